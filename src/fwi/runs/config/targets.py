"""What a `_target_` may name. A config file can come from a stranger, so only registered components are admitted."""

from functools import cache

from fwi import components
from fwi.components import ComponentKind
from fwi.core.errors import InputError

KINDS: tuple[ComponentKind, ...] = ("instance", "prior", "mechanism", "mixer")
DOMAINS = {name: path.partition(".")[0] for name, path in components.BUILT_IN["instance"].items()}
_READERS = {"panel": "read_panel", "assignment": "read_assignment", "explicit": "read_lottery"}


def maker_path(kind: ComponentKind, name: str, instance: str) -> str:
    """What Hydra instantiates: the class, or for an instance its reader, if it has one."""
    if kind == "instance" and name in _READERS:
        return f"fwi.{DOMAINS[name]}.files.reader.{_READERS[name]}"
    component = components.find(kind, name, instance)
    reader = ".read" if kind == "instance" and hasattr(component, "read") else ""
    return f"{component.__module__}.{component.__qualname__}{reader}"


def public_target(kind: ComponentKind, name: str, instance: str) -> str:
    """The name to write in a file: for what is built in, that of the public API."""
    path = components.BUILT_IN[kind].get(name, "{}")
    if "{}" in path and name in components.installed(kind):
        return maker_path(kind, name, instance)
    package = path.format(DOMAINS.get(instance, "panels")).partition(".")[0]
    return f"fwi.{package}.{'read' if kind == 'instance' else path.partition(':')[2]}".replace(".core.", ".")


def name_of(kind: ComponentKind, target: str) -> str:
    """The registered name that a `_target_` stands for. Nothing is imported to find out."""
    if name := _built_in(kind).get(target):
        return name
    for name, entry in components.installed(kind).items():
        if target in (name, entry.value.replace(":", "."), maker_path(kind, name, "")):
            return name
    example = public_target(kind, next(iter(components.BUILT_IN[kind])), "")
    raise InputError(
        f"{kind}._target_ is '{target[:80]}', which is no registered {kind}. Name one such as {example}. "
        f"Another package registers its own as entry points."
    )


@cache
def _built_in(kind: ComponentKind) -> dict[str, str]:
    targets: dict[str, str] = {}
    for name, path in components.BUILT_IN[kind].items():
        for package in ("panels", "assignments"):
            module, _, class_name = path.format(package).partition(":")
            public = f"fwi.{module.partition('.')[0]}".removesuffix(".core")
            spellings = [f"fwi.{module}.{class_name}", f"{public}.{class_name}"]
            targets |= dict.fromkeys([*spellings, *([f"{public}.read"] if kind == "instance" else [])], name)
    return targets
