"""Lotteries that mix fairness and welfare.

The names below are the public API (docs/library.md). They load on first use, to keep `fwi --help` quick.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from fwi.version import VERSION as __version__

if TYPE_CHECKING:
    from fwi.audit.verdict import Verdict, verify
    from fwi.core.arrays import Ints
    from fwi.core.errors import FwiError, Infeasible, InputError, InvalidPlan
    from fwi.core.listed import ListedLottery
    from fwi.core.mix import Draw, mix
    from fwi.core.mixers import EpsilonMix, ExactMix, SimpleMix
    from fwi.core.model import Instance, Lottery, Mechanism, NothingPrepared, Prior, Proposal, Scale
    from fwi.core.stream import Stream, below
    from fwi.runs.library import run

__all__ = [
    "Draw",
    "EpsilonMix",
    "ExactMix",
    "FwiError",
    "Infeasible",
    "InputError",
    "Instance",
    "Ints",
    "InvalidPlan",
    "ListedLottery",
    "Lottery",
    "Mechanism",
    "NothingPrepared",
    "Prior",
    "Proposal",
    "Scale",
    "SimpleMix",
    "Stream",
    "Verdict",
    "__version__",
    "below",
    "mix",
    "run",
    "verify",
]

# Lightest first.
_HOMES = ("core.errors", "core.mix", "core.mixers", "core.model", "core.listed", "audit.verdict", "runs.library")


def __getattr__(name: str) -> Any:
    if name in __all__:
        for home in _HOMES:
            if hasattr(module := import_module(f"fwi.{home}"), name):
                return getattr(module, name)
    raise AttributeError(f"module 'fwi' has no attribute {name!r}")
