"""Composing the groups with Hydra: fwi's own, other packages', and the user's.

Hydra's YAML and its grammar would retype a value such as 007 or 1e5. So it is given a number for
each of the user's values, and merges those; the values, with their lines, are put back afterwards.
"""

import copy
import threading
import warnings
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from importlib.resources import files
from pathlib import Path
from typing import Any

from attrs import frozen
from hydra import compose, initialize_config_module
from hydra.core.config_store import ConfigStore
from hydra.core.global_hydra import GlobalHydra
from hydra.errors import HydraException
from omegaconf import OmegaConf
from omegaconf.errors import OmegaConfBaseException

from fwi import components
from fwi.core.errors import InputError, did_you_mean
from fwi.planning import component_names
from fwi.runs.config.files import read_file
from fwi.runs.config.settings import Setting
from fwi.runs.config.targets import KINDS, maker_path
from fwi.tables.values import unquoted

_EXPERIMENTS = Path(str(files("fwi.conf"))) / "experiment"
_MARK = "@setting "
# Hydra keeps its state in singletons, and the app composes on several threads.
_hydra_lock = threading.RLock()


def experiments() -> list[str]:
    """The built-in ones."""
    return sorted(path.relative_to(_EXPERIMENTS).with_suffix("").as_posix() for path in _EXPERIMENTS.rglob("*.yaml"))


@frozen
class Groups:
    """The user's files, by group and name."""

    own: Mapping[str, Mapping[str, Path]]

    @classmethod
    def found_in(cls, folders: Sequence[Path]) -> "Groups":
        """Each subfolder is a group, and each YAML file in it a choice."""
        own: dict[str, dict[str, Path]] = {}
        for folder in folders:
            paths = sorted(path for pattern in ("*/*.y*ml", "*/*/*.y*ml") for path in folder.glob(pattern))
            if not paths:
                raise InputError(
                    f"--config-dir {folder} {'holds no groups' if folder.is_dir() else 'is not a folder'}. "
                    f"Save a group's file as, for example, {folder / 'experiment' / 'mine.yaml'}."
                )
            for path in paths:
                group, _, name = path.relative_to(folder).with_suffix("").as_posix().partition("/")
                if name in _built_in(group):
                    raise InputError(f"{path} has the name of fwi's own {group} '{name}'. Rename the file.")
                if group != "hydra" and group.isidentifier():
                    own.setdefault(group, {})[name] = path
        return cls(own)

    @property
    def names(self) -> list[str]:
        """The keys that choose from a group."""
        return list(dict.fromkeys(["experiment", *KINDS, *self.own]))

    def choice(self, group: str, value: object) -> str:
        """The name that `value` chooses. Raises InputError if the group has none such."""
        name, names = unquoted(str(value)), [*_built_in(group, str(value)), *self.own.get(group, ())]
        if name not in names:
            hint = " To try several, add --multirun." if "," in name else did_you_mean(name, names)
            raise InputError(f"There is no {group} '{value}'.{hint} The choices are: {', '.join(names)}.")
        return name

    def compose(self, chosen: Mapping[str, str]) -> tuple[dict[str, Any], dict[str, Setting]]:
        """fwi's own values as a tree, and those from the user's files by dotted key."""
        settings: list[Setting] = []
        overrides = [f"{'' if group in KINDS else '+'}{group}='{name}'" for group, name in chosen.items()]
        with _hydra(), warnings.catch_warnings(action="ignore"):
            stored: set[tuple[str, str]] = set()
            for group, name in chosen.items():
                self._store(group, name, settings, stored)
            try:
                tree: Any = OmegaConf.to_container(compose("config", overrides))
            except (HydraException, OmegaConfBaseException, ValueError, RecursionError) as error:
                used = ", ".join(str(self.own[group][name]) for group, name in stored) or "The groups"
                cause = str(error).strip().partition("\n")[0].rstrip(".")
                raise InputError(f"{used}: Hydra cannot compose this: {cause}. Check the defaults list.") from None
            own = dict(_taken_out(tree, settings))
            # Only the root can tell which of the keys that the user's files replaced are fwi's.
            root: Any = OmegaConf.to_container(compose("config")) if own else {}
        for key, value in root.items():
            tree[key] = value | tree[key] if isinstance(value, dict) and key in tree else tree.get(key, value)
        return tree, own

    def _store(self, group: str, name: str, settings: list[Setting], stored: set[tuple[str, str]]) -> None:
        """Offer Hydra one choice, and those that it builds on."""
        store = ConfigStore.instance().store
        if name not in self.own.get(group, ()):
            for kind in KINDS:
                if kind == group and name not in components.BUILT_IN[kind]:
                    store(name, {"_target_": maker_path(kind, name, "")}, group)
            return
        if (group, name) in stored:
            return
        stored.add((group, name))
        file = read_file(self.own[group][name], "" if group == "experiment" else group)
        entries = [_entry(entry, place, group) for entry, place in file.defaults if entry != "_self_"]
        entries += [(key, each.value, each.place) for key, each in file.values.items() if key in self.names]
        node: dict[str, Any] = {"defaults": []}
        for other, value, place in sorted(entries, key=lambda entry: entry[0] in KINDS and entry[0] != group):
            if value is None:
                continue
            try:
                choice = self.choice(other, value)
            except InputError as error:
                raise InputError(f"{place}: {error}") from None
            self._store(other, choice, settings, stored)
            if other in KINDS and other != group:
                node["defaults"].append({f"override /{other}": choice})
            else:
                filed = other in KINDS and choice not in self.own.get(other, ())
                node["defaults"].append(f"/{other}/{choice}@{other if filed else '_global_'}")
        for key, setting in file.values.items():
            if key not in self.names:
                section, _, last = key.partition(".")
                holder = node.setdefault(section, {}) if last else node
                if not isinstance(holder, dict) or isinstance(holder.get(last or key), dict):
                    raise InputError(f"{setting.place}: {section} is both a value and a section. Keep one.")
                holder[last or key] = f"{_MARK}{len(settings)}"
                settings.append(setting)
        store(name, node, group, package="_global_")


def _entry(entry: str | dict[str, str | None], place: str, own_group: str) -> tuple[str, Any, str]:
    """The group and the name in an entry of a defaults list."""
    if isinstance(entry, dict):
        ((group, name),) = entry.items()
        return group.rpartition(" ")[2].strip("/").partition("@")[0], name, place
    path = entry.partition("@")[0].removesuffix(".yaml")
    group, _, name = path[1:].partition("/") if path.startswith("/") else (own_group, "", path)
    return group, name, place


def _built_in(group: str, wanted: str = "") -> list[str]:
    for kind in KINDS:
        if kind == group:
            # Looking through every installed package is slow, and rarely needed.
            return list(components.BUILT_IN[kind]) if wanted in components.BUILT_IN[kind] else component_names(kind)
    return experiments() if group == "experiment" else []


@contextmanager
def _hydra() -> Iterator[None]:
    """Hydra on fwi's own groups. What was there, such as a sweep's launcher, is put back."""
    with _hydra_lock:
        state, store = GlobalHydra.instance(), ConfigStore.instance()
        earlier, state.hydra = state.hydra, None
        try:
            with initialize_config_module("fwi.conf", version_base="1.3"):
                known = {name: copy.copy(each) if isinstance(each, dict) else each for name, each in store.repo.items()}
                try:
                    yield
                finally:
                    store.repo = known
        finally:
            GlobalHydra.instance().hydra = earlier


def _taken_out(tree: dict[str, Any], settings: list[Setting], section: str = "") -> Iterator[tuple[str, Setting]]:
    for name, value in list(tree.items()):
        if isinstance(value, dict):
            yield from _taken_out(value, settings, f"{section}{name}.")
        elif isinstance(value, str) and value.startswith(_MARK):
            del tree[name]
            yield f"{section}{name}", settings[int(value.removeprefix(_MARK))]
