"""A run's settings, written as a file that `--config` accepts."""

import os
from collections.abc import Callable, Mapping, Sequence
from fractions import Fraction
from pathlib import Path
from pkgutil import resolve_name
from typing import Any

import attrs

from fwi.audit.plan import Plan
from fwi.runs.config import targets
from fwi.runs.config.files import config_text
from fwi.runs.config.groups import experiments
from fwi.runs.job import Job
from fwi.runs.order import Order
from fwi.tables.values import parameters, takes_file

SETTINGS = "private/settings.yaml"
_HEADING = "# This run's settings. To repeat it: fwi {}--config THIS-FILE out=NEW-FOLDER\n"
_TYPES: dict[str, Any] = {
    **dict.fromkeys(("alpha", "frontier.welfare", "frontier.chance", "frontier.utility"), Fraction | None),
    **dict.fromkeys(("beacon.round", "frontier.samples", "rounds", "batches"), int | None),
    **dict.fromkeys(("beacon.rehearsal", "download"), bool),
    **dict.fromkeys(("alphas", "epsilons", "frontier.tolerances"), Sequence[Fraction] | None),
    "sizes": Sequence[int] | None,
}


def composed_text(job: Job) -> str:
    """What `--cfg job` prints: every key in effect, defaults too."""
    config, values = job.config, _experiment(job)
    for kind in targets.KINDS:
        values[f"{kind}._target_"] = targets.public_target(kind, config.names[kind], config.names["instance"])
        own = _instance(job) if kind == "instance" else _fields(config.build(kind))
        values |= {f"{kind}.{name}": value for name, value in own.items()}
    usual = ("alpha", "seed", "out", "about", "beacon")
    rest = [key for key in config.settable() if key.partition(".")[0] in usual or key in config.given]
    return config_text(values | _values(job, rest))


def of_job(job: Job, plan: Plan, drawn: bool) -> bytes:
    """What the user set, and whatever else their own groups and the day's date would leave open."""
    config, values = job.config, _experiment(job)
    alone = "experiment" not in values
    for kind in targets.KINDS:
        if alone or kind in config.chosen or not config.chosen <= {"experiment", *targets.KINDS}:
            values[kind] = config.names[kind]
        own = _instance(job) if kind == "instance" else config.arguments(kind)
        wanted = [name for name in own if alone or f"{kind}.{name}" in config.given]
        values |= {f"{kind}.{name}": own[name] for name in wanted}
    rest = [key for key in config.settable() if key in config.given or (alone and key == "alpha")]
    values |= _values(job, [key for key in rest if key not in ("out", "beacon.at")])
    values |= {"beacon.round": plan.source.round} if plan.source.round else {}
    return (_HEADING.format("" if drawn else "commit ") + config_text(values)).encode()


def of_call(plan: Plan, order: Order, keys: Mapping[str, Any] | None, seed: str | None, drawn: bool) -> bytes:
    """For a run from Python. `keys` are those that `read` was given; None for an instance built by hand."""
    series, source, name = order.series[0], order.source, plan.instance.name
    values: dict[str, Any] = {"instance": name}
    kept = {key: value for key, value in (keys or {}).items() if not hasattr(value, "columns")}
    if kept:
        reader = resolve_name(targets.maker_path("instance", name, name))
        values |= {f"instance.{key}": value for key, value in _with_whole_paths(reader, kept).items()}
    for kind, part in (("prior", order.prior), ("mechanism", order.mechanism), ("mixer", series.mixer)):
        values |= {kind: part.name} | {f"{kind}.{key}": value for key, value in _fields(part).items()}
    rest: dict[str, Any] = {"alpha": series.alpha, "seed": seed, "about.language": order.language}
    rest |= {f"about.{key}": text for key, text in (attrs.asdict(order.about) if order.about else {}).items()}
    rest |= {
        "beacon.round": source.round,
        "beacon.source": source.description,
        "beacon.rehearsal": source.rehearsal or None,
    }
    values |= {key: value for key, value in rest.items() if value is not None}
    frames = [f"instance.{key}" for key in keys or {} if key not in kept]
    lacking = "# The instance was built in Python, and its data is in the log.\n" if keys is None else ""
    lacking += f"# Python gave data frames for {', '.join(frames)}. Name their files here.\n" if frames else ""
    return (_HEADING.format("" if drawn else "commit ") + lacking + config_text(values)).encode()


def _experiment(job: Job) -> dict[str, Any]:
    """A user's own is left out, so that the file needs no --config-dir."""
    name = job.config.verbatim("experiment")
    return {"experiment": name} if name in experiments() else {}


def _instance(job: Job) -> dict[str, Any]:
    return _with_whole_paths(job.config.maker("instance"), job.instance_arguments(fetch=False))


def _with_whole_paths(reader: Callable[..., Any], arguments: Mapping[str, Any]) -> dict[str, Any]:
    types = parameters(reader)
    return {
        key: _whole(each) if isinstance(each, str) and takes_file(types[key]) else each
        for key, each in arguments.items()
    }


def _whole(path: str) -> str:
    return os.fspath(Path(path).expanduser().absolute())


def _fields(part: Any) -> dict[str, Any]:
    return {field.alias: getattr(part, field.name) for field in attrs.fields(type(part)) if field.init}


def _values(job: Job, keys: Sequence[str]) -> dict[str, Any]:
    values = {}
    for key in (key for key in keys if key.partition(".")[0] not in targets.KINDS):
        value = job.config.verbatim(key) if key == "seed" else job.config.get(key, _TYPES.get(key, str | None))
        values[key] = _whole(value) if value and key in ("out", "data_dir", "previous") else value
    return values
