"""What the user asked for, as it was typed, and where."""

import os
from collections.abc import Mapping, Sequence
from pathlib import Path

from attrs import evolve, field, frozen

from fwi.core.errors import InputError
from fwi.tables.values import unquoted


@frozen
class Setting:
    """One key's value. If it is from a file, `place` is the line, and `folder` is where its paths start."""

    value: str | list[str] | None
    place: str = ""
    folder: Path | None = None

    @property
    def text(self) -> str | list[str] | None:
        """As it would be typed on a command line, which loses a pair of quotes and reads `null` as nothing."""
        if not self.place or self.value is None:
            return self.value
        return list(map(_protected, self.value)) if isinstance(self.value, list) else _protected(self.value)

    def path(self, text: str) -> str:
        """The file that `text`, the value or a part of it, names."""
        return text if self.folder is None or text.startswith("~") else os.path.join(self.folder, text)


def _protected(text: str) -> str:
    return f'"{text}"' if text == "null" or unquoted(text) != text else text


@frozen
class Settings:
    """By dotted key. `group_folders` hold the user's own Hydra groups."""

    values: Mapping[str, Setting] = field(factory=dict)
    group_folders: Sequence[Path] = ()

    @classmethod
    def of(cls, typed: Mapping[str, str | list[str] | None]) -> "Settings":
        """From values as a command line has them. A list may also be given as one."""
        return cls().overridden(typed)

    def overridden(self, typed: Mapping[str, str | list[str] | None]) -> "Settings":
        """With these laid on top. `~key` removes a key, and choosing a group undoes a file's `_target_`."""
        dropped = {key[1:] for key in typed if key.startswith("~")}
        for key in dropped.difference(self.values, (name.partition(".")[0] for name in self.values)):
            raise InputError(f"~{key} removes a key of the config file, which has none called {key}. Leave it out.")
        dropped |= {f"{key}._target_" for key in typed}
        kept = {key: each for key, each in self.values.items() if not dropped & {key, key.partition(".")[0]}}
        return evolve(self, values=kept | {key: Setting(value) for key, value in typed.items() if key[:1] != "~"})


def parse(arguments: Sequence[str]) -> dict[str, str]:
    """The `key=value` words of a command line."""
    typed: dict[str, str] = {}
    for argument in arguments:
        key, equals, value = argument.partition("=")
        if not (equals or key.startswith("~")) or key.startswith("-"):
            raise InputError(
                f"'{argument}' is not a setting. Write key=value, with no dashes or spaces, and put quotes "
                "around a value that has spaces."
            )
        key = key.lstrip("+")
        if typed.setdefault(key, value) != value:
            raise InputError(f"{key} is given twice. Keep one.")
    return typed
