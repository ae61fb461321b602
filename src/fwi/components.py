"""The table of names: all that a log or a config can call a component.

Nothing is ever imported by a path from a log. A name is looked up here, or among the entry points
of installed packages (groups `fwi.instance`, `fwi.prior` and `fwi.mechanism`).
"""

from collections.abc import Iterator
from functools import cache
from importlib.metadata import EntryPoint, entry_points
from typing import Any, Literal

from fwi.core.errors import InputError, did_you_mean
from fwi.core.model import Component, Instance

Role = Literal["instance", "prior", "mechanism", "mixer"]

BUILT_IN: dict[Role, dict[str, str]] = {
    "instance": {
        "panel": "fwi.panels.instance:PanelInstance",
        "assignment": "fwi.assignments.instance:AssignmentInstance",
        "explicit": "fwi.explicit.instance:ExplicitInstance",
    },
    "prior": {
        "leximin": "fwi.panels.listed_priors:Leximin",
        "nash": "fwi.panels.listed_priors:Nash",
        "uniform": "fwi.panels.uniform:Uniform",
        "spread": "fwi.panels.spread:Spread",
        "random_replace": "fwi.panels.random_replace:RandomReplace",
        "round_robin": "fwi.assignments.round_robin:RoundRobin",
        "serial_dictatorship": "fwi.assignments.serial_dictatorship:SerialDictatorship",
        "capped": "fwi.assignments.capped:Capped",
        "given": "fwi.explicit.instance:Given",
    },
    "mechanism": {
        "medoids": "fwi.panels.medoids:Medoids",
        "kmeans_pp": "fwi.panels.kmeans_pp:KMeansPlusPlus",
        "optimal": "fwi.assignments.optimal:Optimal",
        "greedy": "fwi.assignments.greedy:Greedy",
        "max_matching": "fwi.assignments.max_matching:MaxMatching",
        "best": "fwi.explicit.instance:Best",
    },
    "mixer": {
        "simple": "fwi.core.mixers:SimpleMix",
        "epsilon": "fwi.core.mixers:EpsilonMix",
        "exact": "fwi.core.mixers:ExactMix",
    },
}


@cache
def installed(role: Role) -> dict[str, EntryPoint]:
    """What other packages register. They cannot take over a built-in name, or add a mixer."""
    found = () if role == "mixer" else entry_points(group=f"fwi.{role}")
    return {entry.name: entry for entry in found if entry.name not in BUILT_IN[role]}


def names(role: Role) -> list[str]:
    return [*BUILT_IN[role], *sorted(installed(role))]


def find(role: Role, name: str) -> type[Any]:
    if name in BUILT_IN[role]:
        entry = EntryPoint(name, BUILT_IN[role][name], f"fwi.{role}")
    elif name in installed(role):
        entry = installed(role)[name]
    else:
        hint = did_you_mean(name, names(role)) or " If a package provides it, install that package."
        raise InputError(f"There is no {role} called {name[:80]!r}.{hint}")
    component: type[Any] = entry.load()
    return component


def require_suitable(role: Role, component: Component, instance: Instance) -> None:
    """Refuse a prior or mechanism that cannot serve the instance, naming those that can."""
    objection = _objection(type(component), instance)
    if objection:
        suitable = " or ".join(f"{role}={name}" for name in _suitable(role, instance))
        raise InputError(f"{role}={component.name} {objection}. Use {suitable}.")


def _objection(component: type[Component], instance: Instance) -> str | None:
    if not isinstance(instance, component.instance_type):
        return f"is for {component.instance_type.name} draws, not {instance.name} draws"
    return component.objection(instance)


def _suitable(role: Role, instance: Instance) -> Iterator[str]:
    return (name for name in names(role) if not _objection(find(role, name), instance))
