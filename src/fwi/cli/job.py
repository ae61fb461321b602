"""What every command on an experiment shares: its folder, its input, and the source of its seed."""

import re
from collections.abc import Sequence
from datetime import datetime, timedelta
from fractions import Fraction
from importlib.resources import files
from itertools import count
from pathlib import Path
from typing import Any

from attrs import frozen

from fwi.audit import chain, seeds
from fwi.audit.events import SeedSource
from fwi.audit.plan import DrawSeries, Plan, mixing_event
from fwi.cli.config import Config
from fwi.cli.console import tell
from fwi.core.errors import Infeasible, InputError, SuggestedFile
from fwi.core.numbers import plain, proportion
from fwi.core.progress import stage
from fwi.planning import make_plan
from fwi.runs import datasets, schedule
from fwi.runs import folder as folders
from fwi.tables.reading import Reading
from fwi.tables.spreadsheet import csv_bytes

_SECONDS = {"s": 1, "m": 60, "h": 3600, "d": 86400}


@frozen
class Done:
    """What to print, and the same in one line for a sweep."""

    text: str
    headline: str


@frozen
class Job:
    config: Config
    folder: Path

    @classmethod
    def of(cls, config: Config) -> "Job":
        out = config.get("out", str | None)
        name = config.typed.get("experiment", "draw")
        return cls(config, folders.new_folder_name(name) if out is None else Path(out).expanduser())

    def refuse(self, prefixes: Sequence[str], reason: str) -> None:
        """A setting that would be ignored is a mistake."""
        for key in self.config.typed:
            if key.partition(".")[0] in prefixes:
                raise InputError(f"{key} {reason}")

    def alpha(self) -> Fraction:
        return proportion(plain(self.config.get("alpha", Fraction)), "alpha")

    def alphas(self) -> list[Fraction]:
        given = self.config.get("alphas", Sequence[Fraction] | None)
        if given == ():
            raise InputError("alphas is empty. Write it like alphas=[0.25,0.5].")
        return list(dict.fromkeys(proportion(plain(alpha), "One of alphas") for alpha in given or ()))

    def read(self, **more: Any) -> Reading:
        config = self.config
        example = {} if config.main_file_key in config.typed else config.composed["example"]
        used = {key: self._located(value) for key, value in example.items() if f"instance.{key}" not in config.typed}
        try:
            with stage("Reading the input"):
                made = config.build("instance", config.arguments("instance", used) | more)
        except Infeasible as error:
            if error.suggestion is None:
                raise
            advice = (
                f"Nothing was drawn. To accept it, run again with {error.suggestion.key}={self._save(error.suggestion)}"
            )
            raise Infeasible(f"{error}\n{advice}") from None
        reading = made if isinstance(made, Reading) else Reading(made)
        if any(str(value).startswith("bundled:") for value in example.values()):
            tell(
                "note",
                f"This is the built-in example, of generated data. Use your own with {config.main_file_key}=FILE.",
            )
        else:
            for note in reading.notes:
                tell("note", note)
        return reading

    def plan(self, settings: Sequence[DrawSeries], source: SeedSource, **more: Any) -> tuple[Plan, Reading]:
        # Settings are checked before the input, which may be slow to read.
        mixing_event(tuple(settings))
        prior, mechanism = self.config.build("prior"), self.config.build("mechanism")
        reading = self.read(**more)
        with stage("Planning"):
            return make_plan(reading.instance, prior, mechanism, settings, source), reading

    def seed_source(self) -> SeedSource:
        get = self.config.get
        round_, at, ceremony = (
            get("beacon.round", int | None),
            get("beacon.at", str | None),
            get("beacon.source", str | None),
        )
        rehearsal = get("beacon.rehearsal", bool)
        if sum(each is not None for each in (round_, at, ceremony)) > 1:
            raise InputError("Give only one of beacon.at=, beacon.round= and beacon.source=.")
        round_ = round_ if at is None else schedule.first_round_from(_moment(at))
        if round_ is None and rehearsal:
            raise InputError("beacon.rehearsal=true goes with beacon.round= or beacon.at=. Add one.")
        if round_ is None:
            return SeedSource("ceremony", ceremony.encode(errors="replace").decode()) if ceremony else SeedSource()
        source = SeedSource("beacon", None, seeds.CHAIN, round_, rehearsal)
        seeds.check_source(source)
        schedule.require_time_to_publish(source, chain.now())
        return source

    def _located(self, value: Any) -> Any:
        """An example's file is `bundled:` in the package, or `data:` under data_dir."""
        place, _, name = str(value).partition(":")
        if place == "bundled":
            return str(files("fwi.examples").joinpath(name))
        if place == "data":
            get = self.config.get
            folder = Path(get("data_dir", str)).expanduser()
            return str(datasets.locate(name, folder, get("download", bool), get("mirror", str | None)))
        return value

    def _save(self, suggestion: SuggestedFile) -> Path:
        content, first = csv_bytes(suggestion.header, suggestion.rows), self.folder / suggestion.name
        paths = (first if number == 1 else first.with_stem(f"{first.stem}_{number}") for number in count(1))
        path = next(path for path in paths if not path.exists() or path.read_bytes() == content)
        folders.add_files(self.folder, {path.name: content})
        return path


def _moment(text: str) -> datetime:
    """A time with no zone is this computer's local time."""
    relative = re.fullmatch(r"\+(\d{1,5})([smhd])", text)
    if relative:
        return chain.now() + timedelta(seconds=int(relative[1]) * _SECONDS[relative[2]])
    try:
        return datetime.fromisoformat(text.replace(" UTC", "Z")).astimezone()
    except (ValueError, OverflowError):
        raise InputError(
            f"beacon.at is '{text}', which is not a time. Write it like 2027-03-01T12:00Z, or +2h or +3d from now."
        ) from None
