"""The table of names: all that a log or a config can call a component.

Nothing is ever imported by a path from a log. A name is looked up here, or among the entry points
of installed packages (groups `fwi.instance`, `fwi.prior` and `fwi.mechanism`).
"""

from functools import cache
from pkgutil import resolve_name
from typing import Any, Literal

from fwi.core.errors import InputError

ComponentKind = Literal["instance", "prior", "mechanism", "mixer"]

# Each name's class, under `fwi.`. In a name that several domains have, {} is the domain's package.
BUILT_IN: dict[ComponentKind, dict[str, str]] = {
    "instance": {
        "panel": "panels.instance:PanelInstance",
        "assignment": "assignments.instance:AssignmentInstance",
        "explicit": "explicit.instance:ExplicitInstance",
    },
    "prior": {
        "leximin": "panels.priors.fairest:Leximin",
        "nash": "panels.priors.fairest:Nash",
        "uniform": "panels.priors.uniform:Uniform",
        "spread": "panels.priors.spread:Spread",
        "random_replace": "panels.priors.random_replace:RandomReplace",
        "round_robin": "assignments.priors.round_robin:RoundRobin",
        "serial_dictatorship": "assignments.priors.serial_dictatorship:SerialDictatorship",
        "capped": "assignments.priors.capped:Capped",
        "given": "explicit.instance:Given",
    },
    "mechanism": {
        "medoids": "panels.mechanisms.medoids:Medoids",
        "kmeans_pp": "panels.mechanisms.kmeans_pp:KMeansPlusPlus",
        "optimal": "assignments.mechanisms.optimal:Optimal",
        "greedy": "assignments.mechanisms.greedy:Greedy",
        "max_matching": "assignments.mechanisms.max_matching:MaxMatching",
        "best": "explicit.instance:Best",
        "balanced": "{}.mechanisms.balanced:Balanced",
    },
    "mixer": {name: f"core.mixers:{name.title()}Mix" for name in ("simple", "epsilon", "exact")},
}


@cache
def installed(kind: ComponentKind) -> dict[str, Any]:
    """The entry points of other packages. They cannot add a mixer, or take over a name that format 1 had."""
    from importlib.metadata import entry_points

    found = () if kind == "mixer" else entry_points(group=f"fwi.{kind}")
    return {entry.name: entry for entry in found if "{}" in BUILT_IN[kind].get(entry.name, "{}")}


def find(kind: ComponentKind, name: str, instance: str = "") -> type[Any]:
    """The class of this name, for the instance of that name. Raises InputError if there is none."""
    path, package = BUILT_IN[kind].get(name, "{}"), {"assignment": "assignments"}.get(instance, "panels")
    if "{}" in path and name in installed(kind):
        component: type[Any] = installed(kind)[name].load()
    elif name in BUILT_IN[kind]:
        component = resolve_name(f"fwi.{path.format(package)}")
    else:
        from fwi.core.errors import did_you_mean

        hint = did_you_mean(name, [*BUILT_IN[kind], *installed(kind)])
        hint = hint or " If a package provides it, install that package."
        raise InputError(f"There is no {kind} called {name[:80]!r}.{hint}")
    return component
