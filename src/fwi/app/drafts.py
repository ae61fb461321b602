"""A draw that is being prepared: `drafts/NAME/draw.yaml`, which `fwi --config` accepts, and its files in `private/`."""

import os
import re
from collections.abc import Hashable, Mapping
from fractions import Fraction
from importlib.resources import files
from itertools import count
from pathlib import Path

import yaml
from attrs import frozen

from fwi.app.kinds import KINDS, ROUND, Kind
from fwi.core.errors import InputError
from fwi.runs.config.files import config_text, read_settings
from fwi.runs.folder import PRIVATE

CONFIG = "draw.yaml"
Value = str | list[str] | None


@frozen
class Draft:
    """`values` are the config file's, by dotted key."""

    folder: Path
    values: Mapping[str, Value]

    @classmethod
    def read(cls, folder: Path) -> "Draft":
        """Raises InputError if someone has edited the file into one that the app cannot continue."""
        settings = read_settings(folder / CONFIG).values
        draft = cls(folder, {key: _unescaped(each.value) for key, each in settings.items() if each.value is not None})
        if "previous" not in draft.values and draft.text("experiment") not in KINDS:
            raise InputError(f"{folder / CONFIG}: the app needs an experiment that is one of {', '.join(KINDS)}.")
        return draft

    @property
    def name(self) -> str:
        """Of its folder, and of the run that it becomes."""
        return self.folder.name

    @property
    def config(self) -> Path:
        """The file for `--config`."""
        return self.folder / CONFIG

    @property
    def kind(self) -> Kind:
        """Which journey it is on."""
        return ROUND if "previous" in self.values else KINDS[self.text("experiment")]

    def text(self, key: str) -> str:
        """A value as a form shows it; empty if the key is not set."""
        value = self.values.get(key) or ""
        return value if isinstance(value, str) else ", ".join(value)

    def path(self, key: str) -> Path | None:
        """The file or folder that a key names."""
        value = self.values.get(key)
        return self.folder / os.path.expanduser(value) if isinstance(value, str) else None

    def files(self) -> dict[str, Path]:
        """Those that it names, by key. The main one is first."""
        paths = {each.key: self.path(each.key) for each in self.kind.fields if each.control == "file"}
        return {key: path for key, path in paths.items() if path}

    def version(self, *without: str) -> Hashable:
        """Changes whenever a setting outside the sections `without` does, or one of the files."""
        values = sorted((key, str(value)) for key, value in self.values.items() if key.split(".")[0] not in without)
        return (*values, *(stamp_of(path) for path in self.files().values() if os.path.isfile(path)))

    def changed(self, changes: Mapping[str, Value]) -> "Draft":
        """Save these values. None removes a key."""
        draft = Draft(self.folder, {key: each for key, each in {**self.values, **changes}.items() if each is not None})
        if draft != self or not self.config.exists():
            unfinished = self.config.with_suffix(".part")
            unfinished.write_text(
                config_text({key: _unquoted(each) for key, each in draft.values.items()}), encoding="utf-8"
            )
            unfinished.replace(self.config)
        return draft

    def keep(self, name: str, content: bytes) -> str:
        """Save a file, and give the value that names it. None is overwritten: a trial may have been drawn from it."""
        (self.folder / PRIVATE).mkdir(mode=0o700, exist_ok=True)
        first = self.folder / PRIVATE / name
        paths = (first if number == 1 else first.with_stem(f"{first.stem}-{number}") for number in count(1))
        path = next(path for path in paths if not os.path.lexists(path) or _holds(path, content))
        if not path.exists():
            path.write_bytes(content)
        return f"{PRIVATE}/{path.name}"

    def with_example(self) -> "Draft":
        """With copies of the files of its experiment's built-in example, and the example's keys."""
        experiment = files("fwi.conf").joinpath("experiment", f"{self.kind.name}.yaml").read_text(encoding="utf-8")
        changes: dict[str, Value] = {}
        for key, value in yaml.load(experiment, yaml.BaseLoader)["example"].items():
            if isinstance(value, str) and value.startswith("bundled:"):
                name = value.removeprefix("bundled:")
                value = self.keep(name, files("fwi.examples").joinpath(name).read_bytes())
            changes[f"instance.{key}"] = value
        return self.changed(changes)


def stamp_of(path: Path) -> tuple[str, int, int]:
    """What tells that a file has changed."""
    status = path.lstat()
    return path.name, status.st_size, status.st_mtime_ns


def _unquoted(value: Value) -> Value | Fraction:
    """A number that is written back digit for digit needs no quotes in the file."""
    is_plain = isinstance(value, str) and re.fullmatch(r"0|[1-9][0-9]{0,8}|0\.[0-9]?[1-9]", value)
    return Fraction(str(value)) if is_plain else value


def _holds(path: Path, content: bytes) -> bool:
    return not path.is_symlink() and path.is_file() and path.read_bytes() == content


def _unescaped(value: str | list[str]) -> str | list[str]:
    """Undo what `config_text` does to keep `${` from being an interpolation."""
    if isinstance(value, list):
        return [str(_unescaped(each)) for each in value]
    return re.sub(r"(\\*)\1\\\$\{", lambda found: found[1] + "${", value)
