"""The table of names: all that a log or a config can call a component.

Nothing is ever imported by a path from a log. A name is looked up in `components.toml`, or among the entry
points of installed packages (groups `fwi.instance`, `fwi.prior` and `fwi.mechanism`).
"""

import tomllib
from functools import cache
from pathlib import Path
from pkgutil import resolve_name
from typing import Any, Literal

from fwi.core.errors import InputError

ComponentKind = Literal["instance", "prior", "mechanism", "mixer"]

BUILT_IN: dict[ComponentKind, dict[str, str]] = tomllib.loads(Path(__file__).with_suffix(".toml").read_text("utf-8"))  # type: ignore[assignment]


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
