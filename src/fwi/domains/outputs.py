"""The files that a domain adds to a run's folder, and those that it exports."""

from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any, ClassVar, Generic

from attrs import frozen

from fwi.audit.history import History
from fwi.core.arrays import Ints
from fwi.core.model import InstanceT
from fwi.tables.reading import Roster


@frozen
class FinishedRun:
    """What an exporter has. `roster` is None if `private/` has no intact copy of the input."""

    history: History
    roster: Roster | None
    folder: Path
    # For what the user should know of the export.
    warn: Callable[[str], None]


@frozen
class Export:
    """`make` raises InputError where this run cannot be written in the format."""

    make: Callable[[FinishedRun], bytes]
    suffix: str
    about: str
    needs_result: bool = True


@frozen
class Outputs(Generic[InstanceT]):
    """By default a domain adds nothing."""

    # Whether the organiser loses something when the private copy of the input has gone.
    needs_roster: ClassVar[bool] = False

    instance: InstanceT

    def public_files(self, solution: Ints) -> dict[str, bytes]:
        """By name. They derive from the log alone."""
        return {}

    def private_files(self, history: History, solution: Ints, roster: Roster | None) -> dict[str, bytes]:
        """By name, under `private/`."""
        return {}

    def receipts(self, history: History, roster: Roster | None) -> dict[str, bytes]:
        """By name, under `private/`: what to send each person between the commit and the draw."""
        return {}

    def privacy_warnings(self) -> list[str]:
        """What publishing the log gives away."""
        return []

    def commitment_lines(self) -> list[str]:
        """More paragraphs for `commitment.txt`."""
        return []

    def result_lines(self, solution: Ints) -> list[str]:
        """More to say of the result in the terminal."""
        return []

    def exports(self) -> Mapping[str, Export]:
        """By the name that `fwi export --to` takes."""
        return {}

    def result_fields(self, solution: Ints) -> dict[str, Any]:
        """More keys for `result.json`."""
        return {}
