"""Composing a config with Hydra, and instantiating what it names.

Hydra composes the groups. Values are laid on top as they were typed, since its grammar would
retype a seed such as 1e5, and refuse a path with a comma or an accent.
"""

import inspect
from collections.abc import Callable, Iterator, Sequence
from importlib.resources import files
from pathlib import Path
from typing import Any

import attrs
from hydra import compose, initialize_config_module
from hydra.core.config_store import ConfigStore
from hydra.core.global_hydra import GlobalHydra
from hydra.utils import instantiate
from omegaconf import OmegaConf

from fwi import components
from fwi.core.errors import InputError, did_you_mean
from fwi.planning import component_names
from fwi.tables.values import convert, parameters, unquoted

ROLES: tuple[components.ComponentKind, ...] = ("instance", "prior", "mechanism", "mixer")
_CONF = Path(str(files("fwi.conf")))
_INTERNAL = ("example", "protocol")


def experiments() -> list[str]:
    folder = _CONF / "experiment"
    return sorted(path.relative_to(folder).with_suffix("").as_posix() for path in folder.rglob("*.yaml"))


def parse(arguments: Sequence[str]) -> dict[str, str]:
    typed: dict[str, str] = {}
    for argument in arguments:
        key, equals, value = argument.partition("=")
        if not equals or key.startswith("-"):
            raise InputError(
                f"'{argument}' is not a setting. Write key=value, with no dashes or spaces, and put quotes "
                "around a value that has spaces."
            )
        key = key.lstrip("+")
        if typed.setdefault(key, value) != value:
            raise InputError(f"{key} is given twice. Keep one.")
    return typed


@attrs.frozen
class Config:
    """`typed` holds what the user gave, by dotted key; `composed`, the defaults under it."""

    typed: dict[str, str]
    composed: dict[str, Any]
    targets: dict[str, Callable[..., Any]]

    @classmethod
    def of(cls, typed: dict[str, str]) -> "Config":
        composed = _compose(typed)
        domain = composed["instance"]["_target_"].split(".")[1]
        composed["mechanism"]["_target_"] = composed["mechanism"]["_target_"].replace("${domain}", domain)
        targets: dict[str, Callable[..., Any]] = {
            role: instantiate({"_target_": composed[role]["_target_"]}, _partial_=True).func for role in ROLES
        }
        config = cls(typed, composed, targets)
        known = {"experiment", *ROLES, *config.settable()}
        for key in typed:
            if key not in known:
                raise InputError(_unknown_key(key, known, typed))
        return config

    def get(self, key: str, kind: Any) -> Any:
        value: Any = self.composed
        for part in key.split("."):
            value = value[part]
        return convert(self.typed.get(key, value), kind, key)

    def arguments(self, role: str, defaults: dict[str, Any] | None = None) -> dict[str, Any]:
        """A component's arguments. A default that this one has no use for is dropped."""
        given = {key.removeprefix(f"{role}."): text for key, text in self.typed.items() if key.startswith(f"{role}.")}
        values, kinds = self.composed[role] | (defaults or {}) | given, parameters(self.targets[role])
        return {name: convert(value, kinds[name], f"{role}.{name}") for name, value in values.items() if name in kinds}

    def build(self, role: str, arguments: dict[str, Any] | None = None) -> Any:
        arguments = self.arguments(role) if arguments is None else arguments
        for name, parameter in inspect.signature(self.targets[role]).parameters.items():
            if parameter.default is parameter.empty and name not in arguments:
                raise InputError(f"{role}.{name} has no default. Give it a value.")
        return self.targets[role](**arguments)

    @property
    def main_file_key(self) -> str:
        """The instance's first parameter. Giving it drops every setting of the example."""
        return f"instance.{next(iter(parameters(self.targets['instance'])), '')}"

    def settable(self) -> Iterator[str]:
        for key, value in self.composed.items():
            if key in ROLES:
                yield from (f"{key}.{name}" for name in parameters(self.targets[key]))
            elif key not in _INTERNAL:
                yield from (f"{key}.{name}" for name in value) if isinstance(value, dict) else [key]


def _compose(typed: dict[str, str]) -> dict[str, Any]:
    overrides = []
    if "experiment" in typed:
        overrides.append(f"+experiment={_one_of('experiment', typed['experiment'], experiments())}")
    elif not all(role in typed for role in ROLES[:3]):
        meant = next((key for key in typed if did_you_mean(key, ["experiment"])), None)
        hint = f" Did you mean '+experiment={typed[meant]}'?" if meant else ""
        raise InputError(f"Say what to draw with +experiment=, one of: {', '.join(experiments())}.{hint}")
    chosen = {role: _one_of(role, typed[role], component_names(role)) for role in ROLES if role in typed}
    if any(key.startswith("mixer.") for key in typed):
        chosen.setdefault("mixer", "epsilon")  # The only one with settings.
    for role, name in chosen.items():
        if name in components.installed(role):
            _offer_to_hydra(role, name)
        overrides.append(f"{role}={name}")
    GlobalHydra.instance().clear()
    with initialize_config_module("fwi.conf", version_base="1.3"):
        composed: Any = OmegaConf.to_container(compose("config", overrides))
    return dict(composed)


def _offer_to_hydra(role: components.ComponentKind, name: str) -> None:
    """Another package's component needs no YAML. An instance is made by its `read`, if it has one."""
    component = components.find(role, name)
    reader = ".read" if role == "instance" and hasattr(component, "read") else ""
    ConfigStore.instance().store(name, {"_target_": f"{component.__module__}.{component.__qualname__}{reader}"}, role)


def _one_of(what: str, name: str, names: Sequence[str]) -> str:
    if unquoted(name) not in names:
        sweep = " To try several, add --multirun." if "," in name else ""
        hint = sweep or did_you_mean(name, names)
        raise InputError(f"There is no {what} '{name}'.{hint} The choices are: {', '.join(names)}.")
    return unquoted(name)


def _unknown_key(key: str, known: set[str], typed: dict[str, str]) -> str:
    role, _, name = key.partition(".")
    if role == "hydra" or role.startswith("hydra/"):
        return f"{key} only applies with --multirun. To choose the run's folder, use out=."
    makers = _built_in_makers(role) if role in ROLES else {}
    having = [f"{role}={other}" for other, maker in makers.items() if name in parameters(maker)]
    if having and role == "instance":
        return f"{key} does not apply to +experiment={typed.get('experiment')}. See fwi --help for those that do."
    if having:
        return f"{key} does not apply to this {role}. It goes with {' or '.join(having)}."
    same_ending = sorted(other for other in known if other.endswith(f".{key.rpartition('.')[2]}"))
    hint = f" Did you mean '{same_ending[0]}'?" if same_ending else did_you_mean(key, sorted(known))
    return f"There is no setting '{key}'.{hint or ' See fwi --help.'}"


def _built_in_makers(role: str) -> dict[str, Callable[..., Any]]:
    return {
        path.stem: instantiate(OmegaConf.load(path), _partial_=True).func
        for path in sorted((_CONF / role).glob("*.yaml"))
        if path.stem != "balanced"
    }
