"""A composed config: the value of each key, and the objects that Hydra makes of them."""

import inspect
import re
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from pkgutil import resolve_name
from typing import Any

from attrs import frozen
from hydra.errors import InstantiationException
from hydra.utils import instantiate

from fwi import components
from fwi.components import ComponentKind
from fwi.core.errors import FwiError, InputError, did_you_mean
from fwi.runs.config import targets
from fwi.runs.config.groups import Groups, experiments
from fwi.runs.config.interpolation import interpolated
from fwi.runs.config.settings import Setting, Settings
from fwi.runs.config.targets import KINDS
from fwi.tables.values import convert, parameters, takes_file

_INTERNAL = ("example", "protocol")
_PATHS = ("out", "data_dir", "previous")


@frozen
class Config:
    """`given` is what the user set, by dotted key; `composed` is the tree of defaults under it.

    `names` are the components, and `makers` the paths of what makes each. `chosen` are the groups that the user set.
    """

    given: dict[str, Setting]
    composed: dict[str, Any]
    names: dict[ComponentKind, str]
    makers: dict[ComponentKind, str]
    chosen: frozenset[str]

    @classmethod
    def of(cls, settings: Settings | Mapping[str, str], reader: str | None = None) -> "Config":
        """Compose, interpolate, and refuse any key that does not apply. `reader` replaces the instance's own."""
        settings = settings if isinstance(settings, Settings) else Settings.of(settings)
        groups = Groups.found_in(settings.group_folders)
        chosen = _chosen(settings.values, groups)
        composed, from_groups = groups.compose(chosen)
        given = from_groups | {key: each for key, each in settings.values.items() if not _is_target(key, each)}
        names = {kind: _name(kind, composed, given, kind in chosen) for kind in KINDS}
        defaults = _flat(composed)
        given, referred = interpolated(given, defaults | _flat({"instance": composed["example"]}) | chosen)
        makers = {kind: targets.maker_path(kind, name, names["instance"]) for kind, name in names.items()}
        # In a file, to write a key's default is the same as to leave the key out.
        given = {key: each for key, each in given.items() if not _is_default(key, each, defaults)}
        config = cls(given, composed, names, makers | ({"instance": reader} if reader else {}), frozenset(chosen))
        known = {*groups.names, *config.settable()}
        for key in [key for key in given if key not in known]:
            if key not in referred:
                raise InputError(_at(given[key], _unknown_key(key, known, config)))
            del given[key]
        return config

    def maker(self, kind: ComponentKind) -> Callable[..., Any]:
        """The class, or the instance's reader."""
        found: Callable[..., Any] = resolve_name(self.makers[kind])
        return found

    def get(self, key: str, kind: Any) -> Any:
        """The value of a key, as the type `kind`."""
        if key not in self.given:
            return convert(_flat(self.composed)[key], kind, key)
        setting = self.given[key]
        value = convert(setting.text, kind, key)
        return setting.path(value) if isinstance(value, str) and (key in _PATHS or takes_file(kind)) else value

    def verbatim(self, key: str) -> str | None:
        """A text that keeps even its quotes, and may be `null`."""
        value = self.given[key].value if key in self.given else None
        if isinstance(value, list):
            raise InputError(f"{key} is a list, but must be one text. Put quotes around it.")
        return value

    def arguments(self, kind: ComponentKind, defaults: Mapping[str, Any] | None = None) -> dict[str, Any]:
        """A component's arguments. A default that this one has no use for is dropped."""
        arguments, values = {}, self.composed[kind] | dict(defaults or {})
        for name, type_ in parameters(self.maker(kind)).items():
            if f"{kind}.{name}" in self.given:
                arguments[name] = self.get(f"{kind}.{name}", type_)
            elif name in values:
                arguments[name] = convert(values[name], type_, f"{kind}.{name}")
        return arguments

    def build(self, kind: ComponentKind, arguments: Mapping[str, Any] | None = None) -> Any:
        """Have Hydra instantiate a component."""
        arguments = self.arguments(kind) if arguments is None else arguments
        for name, parameter in inspect.signature(self.maker(kind)).parameters.items():
            if parameter.default is parameter.empty and name not in arguments:
                raise InputError(f"{kind}.{name} has no default. Give it a value.")
        # A config node would turn a tuple into a list, ??? into a missing value and ${…} into an interpolation.
        direct = {
            name: each
            for name, each in arguments.items()
            if isinstance(each, tuple) or (isinstance(each, str) and (each == "???" or "${" in each))
        }
        node = {name: each for name, each in arguments.items() if name not in direct}
        try:
            made = instantiate(node | {"_target_": self.makers[kind]}, _partial_=bool(direct), _convert_="all")
        except InstantiationException as error:
            raise error.__cause__ or error from None
        return made(**direct) if direct else made

    @property
    def main_file_key(self) -> str:
        """The instance's first parameter. Giving it drops every setting of the example."""
        return f"instance.{next(iter(parameters(self.maker('instance'))), '')}"

    def settable(self) -> Iterator[str]:
        """Every key that takes a value."""
        yield from (f"{kind}.{name}" for kind in KINDS for name in parameters(self.maker(kind)))
        yield from (key for key in _flat(self.composed) if key.partition(".")[0] not in (*KINDS, *_INTERNAL))

    @contextmanager
    def blaming_lines(self) -> Iterator[None]:
        """Add its line to an error that names a key, or a file, of a config file."""
        try:
            yield
        except FwiError as error:
            message = str(error)
            for key, setting in self.given.items():
                if not setting.place or setting.place in message:
                    continue
                if message.startswith(f"{key} "):
                    error.args = (_at(setting, message),)
                    break
                named = isinstance(setting.value, str) and f"{setting.value} does not exist" in message
                if named or ("." in key and re.search(rf"\b{re.escape(key)}\b(?!=)", message)):
                    error.args = (f"{message} ({key} is set in {setting.place}.)",)
                    break
            raise


def _chosen(values: Mapping[str, Setting], groups: Groups) -> dict[str, str]:
    """The name chosen from each group, by its key or by a file's `_target_`."""
    chosen = {}
    for group in groups.names:
        setting, target = values.get(group), values.get(f"{group}._target_")
        try:
            if setting and setting.value is not None:
                chosen[group] = groups.choice(group, setting.value)
            for kind in KINDS:
                if kind == group and (setting := target) and setting.place:
                    name = targets.name_of(kind, str(setting.value))
                    if chosen.setdefault(kind, name) != name:
                        raise InputError(f"{kind}._target_ is {name}, but {kind} is {chosen[kind]}. Keep one.")
        except InputError as error:
            raise InputError(_at(setting, str(error))) from None
    if not set(chosen) - set(KINDS) and not all(kind in chosen for kind in KINDS[:3]):
        meant = next((key for key in values if did_you_mean(key, ["experiment"])), None)
        hint = f" Did you mean '+experiment={values[meant].value}'?" if meant else ""
        setting = values[meant] if meant else None
        raise InputError(_at(setting, f"{_say_what_to_draw(bool(setting and setting.place))}{hint}"))
    if any(key.startswith("mixer.") for key in values):
        chosen.setdefault("mixer", "epsilon")  # The only one with settings.
    return chosen


def _say_what_to_draw(in_file: bool) -> str:
    return f"Say what to draw with {'experiment:' if in_file else '+experiment='}, one of: {', '.join(experiments())}."


def _name(kind: ComponentKind, composed: dict[str, Any], given: dict[str, Setting], was_chosen: bool) -> str:
    """The component that the composed `_target_` names. It leaves `given`, where a user's group may have put it."""
    key = f"{kind}._target_"
    own = given.pop(key) if key in given and given[key].place else None
    target = own.value if own else (composed.get(kind) or {}).get("_target_")
    if target is None:
        missing = f"The chosen {kind} has no _target_. Start its file with one, or with a defaults list."
        raise InputError(missing if was_chosen else _say_what_to_draw(False))
    try:
        return targets.name_of(kind, str(target))
    except InputError as error:
        raise InputError(_at(own, str(error))) from None


def _is_target(key: str, setting: Setting) -> bool:
    return bool(setting.place) and key in (f"{kind}._target_" for kind in KINDS)


def _is_default(key: str, setting: Setting, defaults: Mapping[str, Any]) -> bool:
    if not setting.place or ("." in key and key.partition(".")[0] in KINDS):
        return False
    known = key in defaults or key in ("experiment", *KINDS) or any(each.startswith(f"{key}.") for each in defaults)
    return known and (setting.value is None or (defaults.get(key) is False and setting.value == "false"))


def _flat(tree: Mapping[str, Any]) -> dict[str, Any]:
    nested = {
        f"{key}.{name}": each for key, part in tree.items() if isinstance(part, dict) for name, each in part.items()
    }
    return {key: value for key, value in tree.items() if not isinstance(value, dict)} | nested


def _at(setting: Setting | None, message: str) -> str:
    return f"{setting.place}: {message}" if setting and setting.place else message


def _unknown_key(key: str, known: set[str], config: Config) -> str:
    section, _, name = key.partition(".")
    if section == "hydra" or section.startswith("hydra/"):
        return f"{key} only applies with --multirun, on the command line. To choose the run's folder, use out=."
    for kind in (kind for kind in KINDS if kind == section):
        makers = {
            other: targets.maker_path(kind, other, config.names["instance"]) for other in components.BUILT_IN[kind]
        }
        having = [f"{kind}={other}" for other, path in makers.items() if name in parameters(resolve_name(path))]
        if having and kind == "instance" and "previous" in config.given:
            own = ", ".join(each for each in sorted(known) if each.startswith("instance."))
            return f"{key} comes from the earlier round, and cannot be changed. A new round takes: {own}."
        if having and kind == "instance":
            experiment = config.given.get("experiment")
            draw = f"+experiment={experiment.value}" if experiment else f"instance={config.names[kind]}"
            return f"{key} does not apply to {draw}. See fwi --help for those that do."
        if having:
            return f"{key} does not apply to this {kind}. It goes with {' or '.join(having)}."
    same_ending = sorted(other for other in known if other.endswith(f".{key.rpartition('.')[2]}"))
    hint = f" Did you mean '{same_ending[0]}'?" if same_ending else did_you_mean(key, sorted(known))
    return f"There is no setting '{key}'.{hint or ' See fwi --help.'}"
