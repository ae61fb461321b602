"""A logged draw from Python, with no Hydra."""

from os import PathLike
from pathlib import Path
from typing import Any

from fwi.audit.events import SeedSource
from fwi.audit.plan import DrawSeries
from fwi.core.mix import Draw
from fwi.core.mixers import Mixer, SimpleMix
from fwi.core.model import Instance, Mechanism, Prior
from fwi.core.numbers import Number, proportion
from fwi.planning import make_plan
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
    seeded = lifecycle.own_seed(None if seed is None else str(seed))
    plan = make_plan(instance, prior, mechanism, [DrawSeries(proportion(alpha, "alpha"), mixer)], SeedSource())
    history = lifecycle.start(plan, None, Path(out), seeded)
    assert history.outcome
    solution = instance.label(history.outcome.solution(plan))
    return Draw(solution, history.outcome.coin.side, history.tally.samples, seeded.seed)
