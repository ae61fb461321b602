"""One use of a config: its folder, its input, and all that it asks to be drawn."""

from collections.abc import Callable, Mapping, Sequence
from fractions import Fraction
from importlib.resources import files
from itertools import count
from pathlib import Path
from typing import Any

from attrs import frozen

from fwi.audit.events import SeedSource
from fwi.audit.plan import DrawSeries
from fwi.core.errors import Infeasible, InputError, SuggestedFile
from fwi.core.numbers import plain, proportion
from fwi.core.progress import stage
from fwi.reports.shell import command_line
from fwi.runs import datasets, schedule
from fwi.runs import folder as folders
from fwi.runs.config.composed import Config
from fwi.runs.config.settings import Settings
from fwi.runs.order import Order, about_of, language_of
from fwi.runs.rounds import EarlierRound
from fwi.tables.reading import Reading
from fwi.tables.spreadsheet import csv_bytes

# Takes "note" or "warning", and a message for the user.
Tell = Callable[[str, str], None]


@frozen
class Job:
    """`earlier` is the round before, where this is a replacement."""

    config: Config
    folder: Path
    tell: Tell
    earlier: EarlierRound | None = None

    @classmethod
    def of(cls, settings: Settings | Mapping[str, str], tell: Tell = lambda label, message: None) -> "Job":
        """Compose the settings. Raises InputError on a key that does not apply."""
        settings = settings if isinstance(settings, Settings) else Settings.of(settings)
        earlier = EarlierRound.named_in(settings, tell)
        config = Config.of(earlier.continued(settings, tell), earlier.reader) if earlier else Config.of(settings)
        with config.blaming_lines():
            out = config.get("out", str | None)
        label = f"round{earlier.previous.round + 1}" if earlier else config.verbatim("experiment") or "draw"
        return cls(config, folders.new_folder_name(label) if out is None else Path(out).expanduser(), tell, earlier)

    def has(self, *sections: str) -> bool:
        """Whether the user set any of these keys, or a key under them."""
        return any(key.partition(".")[0] in sections for key in self.config.given)

    def refuse(self, sections: Sequence[str], reason: str) -> None:
        """A setting that would be ignored is a mistake."""
        for key, setting in self.config.given.items():
            if key.partition(".")[0] in sections:
                raise InputError(f"{key} {reason}" + f" To leave it out this once, add '~{key}'." * bool(setting.place))

    def alpha(self) -> Fraction:
        """The dial."""
        return proportion(plain(self.config.get("alpha", Fraction)), "alpha")

    def alphas(self) -> list[Fraction]:
        """Those of a frontier or a protocol; empty if the user names none."""
        given = self.config.get("alphas", Sequence[Fraction] | None)
        if given == ():
            raise InputError("alphas is empty. Write it like alphas=[0.25,0.5].")
        return list(dict.fromkeys(proportion(plain(alpha), "One of alphas") for alpha in given or ()))

    def seed_source(self) -> SeedSource:
        """What the `beacon.` keys name."""
        get = self.config.get
        named = (get("beacon.round", int | None), get("beacon.at", str | None), get("beacon.source", str | None))
        return schedule.seed_source(*named, get("beacon.rehearsal", bool))

    def order(self, series: Sequence[DrawSeries] = (), source: SeedSource | None = None) -> Order:
        """All but the input, which may be slow to read. By default it is one draw, with the config's own seed."""
        config = self.config
        return Order(
            config.build("prior"),
            config.build("mechanism"),
            tuple(series or [DrawSeries(self.alpha(), config.build("mixer"))]),
            source or self.seed_source(),
            about_of(config.get("about.title", str | None), config.get("about.organiser", str | None)),
            language_of(config.get("about.language", str | None)),
            self.earlier.previous if self.earlier else None,
        )

    @property
    def is_example(self) -> bool:
        """Whether the input is a built-in one."""
        return any(str(value).startswith("bundled:") for value in self._example.values())

    def instance_arguments(self, fetch: bool = True) -> dict[str, Any]:
        """The `instance.` keys in effect, with an example's files by their paths."""
        example = {key: each for key, each in self._example.items() if f"instance.{key}" not in self.config.given}
        return self.config.arguments("instance", {key: self._located(each, fetch) for key, each in example.items()})

    def reading(self, **more: Any) -> Reading:
        """The input, with nothing told and nothing written."""
        arguments = self.instance_arguments() | more
        with stage("Reading the input"):
            made = self.config.build("instance", arguments)
            if self.earlier:
                return self.earlier.followed_by(made)
        return made if isinstance(made, Reading) else Reading(made)

    def read(self, **more: Any) -> Reading:
        """The input, with its notes told. If it is infeasible, the change that would mend it is saved."""
        try:
            reading = self.reading(**more)
        except Infeasible as error:
            if isinstance(error.reading, Reading):
                self._tell_of(error.reading)
            if error.suggestion is None:
                raise
            setting = command_line(f"{error.suggestion.key}={self._save(error.suggestion)}")
            raise Infeasible(f"{error}\nNothing was drawn. To accept it, run again with {setting}") from None
        self._tell_of(reading)
        return reading

    def _tell_of(self, reading: Reading) -> None:
        if not any(str(value).startswith("data:") for value in self._example.values()):
            # Not refused, since release 1 took them and a script may pass them to every run.
            for key in (key for key in ("data_dir", "download", "mirror") if self.has(key)):
                self.tell("warning", f"{key} is only for the paper's data sets, and is not used here. Leave it out.")
        if self.is_example:
            own = self.config.main_file_key
            self.tell("note", f"This is the built-in example, of generated data. Use your own with {own}=FILE.")
            return
        for note in reading.notes:
            self.tell("note", note)
        for doubt in reading.warnings:
            self.tell("warning", doubt.text)

    @property
    def _example(self) -> Mapping[str, Any]:
        return {} if self.config.main_file_key in self.config.given else dict(self.config.composed["example"])

    def _located(self, value: Any, fetch: bool) -> Any:
        """An example's file is `bundled:` in the package, or `data:` under data_dir."""
        place, _, name = str(value).partition(":")
        if place == "bundled":
            return str(files("fwi.examples").joinpath(name))
        if place == "data":
            get = self.config.get
            folder = Path(get("data_dir", str)).expanduser()
            wanted = (name, folder, get("download", bool), get("mirror", str | None))
            return str(datasets.locate(*wanted) if fetch else folder / name)
        return value

    def _save(self, suggestion: SuggestedFile) -> Path:
        content, first = csv_bytes(suggestion.header, suggestion.rows), self.folder / suggestion.name
        paths = (first if number == 1 else first.with_stem(f"{first.stem}_{number}") for number in count(1))
        path = next(path for path in paths if not path.exists() or path.read_bytes() == content)
        folders.add_files(self.folder, {path.name: content})
        return path
