"""A logged draw from Python, with no Hydra."""

from os import PathLike
from pathlib import Path
from typing import Any

from fwi import components
from fwi.audit.events import SeedSource
from fwi.audit.plan import Setting, make_plan
from fwi.core.errors import InputError
from fwi.core.mix import Draw
from fwi.core.mixers import Mixer, SimpleMix
from fwi.core.model import Instance, Mechanism, Prior
from fwi.core.numbers import Number, proportion
from fwi.runs import lifecycle


def run(
    instance: Instance,
    prior: Prior[Any, Any],
    mechanism: Mechanism[Any],
    *,
    alpha: Number,
    out: str | PathLike[str],
    mixer: Mixer | None = None,
    seed: str | None = None,
) -> Draw[Any]:
    """Plan, commit and draw, writing a run's folder. The solution comes back in the instance's ids."""
    mixer = mixer or SimpleMix()
    parts: dict[components.Role, Any] = {"instance": instance, "prior": prior, "mechanism": mechanism, "mixer": mixer}
    for role, part in parts.items():
        if part.name not in components.names(role) or components.find(role, part.name) is not type(part):
            raise InputError(
                f"{type(part).__name__} is not registered as the {role} '{part.name}', so its log would not verify. "
                f"Add it to your package's entry points, in the group fwi.{role}."
            )
    seeded = lifecycle.own_seed(None if seed is None else str(seed))
    plan = make_plan(instance, prior, mechanism, [Setting(proportion(alpha, "alpha"), mixer)], SeedSource())
    history = lifecycle.start(plan, None, Path(out), seeded)
    assert history.outcome
    solution = instance.label(history.outcome.solution(plan))
    return Draw(solution, history.outcome.coin.side, history.tally.samples, seeded.seed)
