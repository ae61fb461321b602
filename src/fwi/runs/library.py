"""Logged draws from Python. They go through the same service as the command line."""

import logging
import warnings
from datetime import datetime
from os import PathLike, environ
from typing import Any

from fwi.audit.events import About, SeedSource
from fwi.audit.history import History
from fwi.audit.plan import DrawSeries
from fwi.core.errors import InputError
from fwi.core.mix import Draw
from fwi.core.mixers import Mixer, SimpleMix
from fwi.core.model import Instance, Mechanism, Prior
from fwi.core.numbers import Number, proportion
from fwi.domains import outputs_of
from fwi.runs import drawing, lifecycle, saving, schedule, service
from fwi.runs import folder as folders
from fwi.runs.arguments import as_path, as_text, require_parts
from fwi.runs.order import Order, about_of, language_of
from fwi.tables.from_python import origin_of
from fwi.tables.values import convert


def run(
    instance: Instance,
    prior: Prior[Any, Any],
    mechanism: Mechanism[Any],
    *,
    alpha: Number,
    out: str | PathLike[str],
    mixer: Mixer | None = None,
    seed: str | None = None,
    title: str | None = None,
    organiser: str | None = None,
    language: str | None = None,
) -> Draw[Any]:
    """Plan, commit and draw, writing a run's folder. The solution comes back in the instance's ids."""
    require_parts(instance, prior, mechanism, mixer)
    order = Order(prior, mechanism, _series(alpha, mixer), SeedSource(), *_about(title, organiser, language))
    return _result(_start(instance, order, out, as_text(seed, "seed"), drawn=True))


def commit(
    instance: Instance,
    prior: Prior[Any, Any],
    mechanism: Mechanism[Any],
    *,
    alpha: Number,
    out: str | PathLike[str],
    mixer: Mixer | None = None,
    ceremony: str | None = None,
    beacon_at: str | datetime | None = None,
    beacon_round: int | None = None,
    rehearsal: bool = False,
    title: str | None = None,
    organiser: str | None = None,
    language: str | None = None,
) -> str:
    """Plan, and write a run's folder that waits for its seed. Returns the commitment, which is to be published."""
    require_parts(instance, prior, mechanism, mixer)
    if sum(each is not None for each in (ceremony, beacon_at, beacon_round)) > 1:
        raise InputError("Give only one of ceremony=, beacon_at= and beacon_round=.")
    round_, rehearsal = convert(beacon_round, int | None, "beacon_round"), convert(rehearsal, bool, "rehearsal")
    source = schedule.seed_source(round_, beacon_at, as_text(ceremony, "ceremony"), rehearsal)
    order = Order(prior, mechanism, _series(alpha, mixer), source, *_about(title, organiser, language))
    plan = _start(instance, order, out, None, drawn=False).plan
    for warning in outputs_of(plan.instance).privacy_warnings():
        logging.getLogger("fwi").warning(warning)
    return plan.commitment


def draw(
    log: str | PathLike[str],
    *,
    seed: str | None = None,
    beacon_file: str | PathLike[str] | None = None,
    relay: str | None = None,
) -> Draw[Any]:
    """Draw a committed run. With no `seed` or `beacon_file`, its round is fetched. A run is drawn once."""
    seed, file = as_text(seed, "seed"), None if beacon_file is None else as_path(beacon_file, "beacon_file")
    drawn = drawing.draw(as_path(log, "log"), seed, file, as_text(relay, "relay") or environ.get("FWI_RELAY"))
    result = _result(drawn.history)
    for warning in drawn.warnings + ["This run was drawn already. The new seed was NOT used."] * (
        seed not in (None, result.seed)
    ):
        warnings.warn(warning, stacklevel=2)
    return result


def _series(alpha: Number, mixer: Mixer | None) -> tuple[DrawSeries]:
    return (DrawSeries(proportion(alpha, "alpha"), mixer or SimpleMix()),)


def _about(title: str | None, organiser: str | None, language: str | None) -> tuple[About | None, str | None]:
    about = about_of(as_text(title, "title"), as_text(organiser, "organiser"))
    return about, language_of(as_text(language, "language"))


def _start(instance: Instance, order: Order, out: str | PathLike[str], seed: str | None, drawn: bool) -> History:
    folder, seeded = as_path(out, "out"), lifecycle.own_seed(seed) if drawn else None
    folders.require_vacant(folder, lifecycle.RUN_FILES)
    reading, keys = origin_of(instance)
    planned = service.Planned(reading, order.plan(reading))
    settings = saving.of_call(planned.plan, order, keys, seed, drawn)
    return service.write(order, planned, folder, seeded, {saving.SETTINGS: settings})


def _result(history: History) -> Draw[Any]:
    plan, outcome = history.plan, history.outcome
    if outcome is None or history.seeded is None:
        raise InputError("This log holds many draws. Query it with fwi sql.")
    return Draw(
        plan.instance.label(outcome.solution(plan)), outcome.coin.side, history.tally.samples, history.seeded.seed
    )
