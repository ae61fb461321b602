"""The command line of a command that takes settings."""

import re
from collections.abc import Mapping, Sequence
from pathlib import Path

from attrs import evolve, frozen

from fwi.core.errors import InputError
from fwi.runs.config.files import read_settings
from fwi.runs.config.settings import Settings, parse

_TAKE_A_VALUE = {"--config": "FILE", "--config-dir": "DIR", "--cfg": "job"}


@frozen
class Request:
    """`typed` are the `key=value` words, and `saved` is what they override. `for_hydra` are a sweep's own words."""

    command: str
    typed: Mapping[str, str]
    saved: Settings
    only_show: bool = False
    is_sweep: bool = False
    for_hydra: Sequence[str] = ()

    @classmethod
    def of(cls, command: str, words: Sequence[str]) -> "Request":
        """Options may stand anywhere among the settings."""
        options, rest = _options(words)
        is_sweep = bool({"-m", "--multirun"} & set(rest))
        for_hydra = [word for word in rest if is_sweep and re.match(r"\+*hydra[./]", word)]
        rest = [word for word in rest if word not in ("-m", "--multirun", "--resolve", *for_hydra)]
        if "--resolve" in words and not options["--cfg"]:
            raise InputError("--resolve goes with --cfg job. Add that, or leave it out.")
        if command == "replace":
            rest = _with_previous(rest)
        if set(options["--cfg"]) - {"job"} or (options["--cfg"] and is_sweep):
            raise InputError("--cfg prints the settings of one run. Write --cfg job, without --multirun.")
        if len(options["--config"]) > 1:
            raise InputError(
                "--config is given twice. Keep one; a file can build on another through its defaults list."
            )
        files = [read_settings(Path(name).expanduser()) for name in options["--config"]]
        folders = tuple(Path(name).expanduser() for name in options["--config-dir"])
        saved = evolve(files[0] if files else Settings(), group_folders=folders)
        return cls(command, parse(rest), saved, bool(options["--cfg"]), is_sweep, for_hydra)

    @property
    def settings(self) -> Settings:
        """The config file's, with the command line's on top."""
        return self.saved.overridden(self.typed)


def _options(words: Sequence[str]) -> tuple[dict[str, list[str]], list[str]]:
    options: dict[str, list[str]] = {name: [] for name in _TAKE_A_VALUE}
    rest, waiting = [], iter(words)
    for word in waiting:
        name, equals, value = word.partition("=")
        if name not in options:
            rest.append(word)
        elif value := value if equals else next(waiting, ""):
            options[name].append(value)
        else:
            raise InputError(f"{name} needs a value. Write {name} {_TAKE_A_VALUE[name]}.")
    return options, rest


def _with_previous(words: list[str]) -> list[str]:
    """`fwi replace LOG` is short for `previous=LOG`."""
    logs = [word for word in words if not word.startswith("-") and ("=" not in word or Path(word).exists())]
    logs = [word for word in logs if not re.match(r"~[a-z]", word)]
    if not logs:
        raise InputError("Name the round before, as in: fwi replace my-draw instance.declined=calls.csv")
    return [f"previous={word}" if word == logs[0] else word for word in words]
