"""Committing a plan to a folder, and drawing it."""

import itertools
import secrets
from collections.abc import Callable, Iterable, Iterator, Mapping
from pathlib import Path

from attrs import evolve, frozen

from fwi.audit import chain, rules, store
from fwi.audit.chain import Record
from fwi.audit.events import Seeded, SeedSource
from fwi.audit.history import History
from fwi.audit.plan import Plan
from fwi.audit.recording import chained, commit_entries, draw_entries, write_log
from fwi.core.errors import InputError, VerificationError
from fwi.planning import new_history
from fwi.reports import files
from fwi.runs import folder as folders
from fwi.runs import private, schedule
from fwi.tables.reading import Roster

RUN_FILES = (store.LOG_NAME, folders.PRIVATE, *files.NAMES)
# A report embeds a log of many draws only up to this size.
_EMBEDDED_BYTES = 20 * 2**20

MoreFiles = Callable[[History], Mapping[str, bytes]]


@frozen
class Drawn:
    """What `finish` did. `warnings` are about the private copy of the input."""

    history: History
    folder: Path
    already_drawn: bool
    warnings: list[str]


class _Kept:
    """Passes records through, keeping them for the report unless they grow too large."""

    def __init__(self) -> None:
        self._records: list[Record] = []
        self._size = self._coins = 0

    def passing(self, records: Iterable[Record]) -> Iterator[Record]:
        for record in records:
            self._size += len(record.payload) + 200
            self._coins += record.kind == "coin"
            if not self._too_large:
                self._records.append(record)
            yield record

    @property
    def _too_large(self) -> bool:
        return self._coins > 1 and self._size > _EMBEDDED_BYTES

    @property
    def records(self) -> list[Record]:
        return [] if self._too_large else self._records


def own_seed(text: str | None) -> Seeded:
    """The organiser's text as typed, or a fresh seed from the system."""
    if text is None:
        return Seeded(secrets.token_hex(16))
    if not text or "\0" in text or text != text.encode(errors="replace").decode():
        raise InputError("The seed is empty, or is not valid text. Give one such as seed=42.")
    return Seeded(text)


def start(
    plan: Plan,
    roster: Roster | None,
    folder: Path,
    seeded: Seeded | None,
    more_files: MoreFiles = lambda history: {},
    language: str | None = None,
) -> History:
    """Commit the plan in a new run and, given a seed, draw it too."""
    folders.require_vacant(folder, RUN_FILES)
    history = new_history(plan, seeded, language)
    with folders.locked(folder):
        folders.require_vacant(folder, RUN_FILES)
        with folders.staged(folder) as staging:
            kept = _Kept()
            entries = itertools.chain(commit_entries(history), draw_entries(history))
            write_log(folders.staged_path(staging, store.LOG_NAME), kept.passing(chained(entries)))
            folders.fill(staging, private.commit_files(history, roster) | private.outcome_files(history, roster))
            folders.fill(staging, {**files.public_files(history, kept.records), **more_files(history)})
            # Planning can take long enough for the round to come near.
            schedule.require_time_to_publish(plan.source, chain.now())
    return history


def load(log: Path) -> tuple[History, list[Record]]:
    """A verified log, and the records for its report."""
    kept = _Kept()
    try:
        with store.read_log(log) as records:
            return rules.check(kept.passing(records)), kept.records
    except VerificationError as error:
        raise VerificationError(f"{log} does not verify: {error}.") from None


def finish(log: Path, seed_for: Callable[[SeedSource], Seeded]) -> Drawn:
    """Draw a committed log. One that is drawn already stays as it is, and gets back any files it lacks."""
    log = log.resolve() if log.is_symlink() else log
    folder = log.parent
    with folders.locked(folder):
        history, records = load(log)
        _require_own_folder(log, history)
        roster, warnings = private.saved_roster(folder, history)
        if history.seeded:
            # Private files that were deleted on purpose stay deleted.
            wanted = files.public_files(history, records) | (private.outcome_files(history, roster) if roster else {})
            missing = {
                name: data
                for name, data in wanted.items()
                if folders.interrupted(folder) or not (folder / name).exists()
            }
            if missing:
                with folders.staged(folder) as staging:
                    folders.fill(staging, missing)
            return Drawn(history, folder, True, warnings if roster else [])
        history, kept = evolve(history, seeded=seed_for(history.plan.source)), _Kept()
        with folders.staged(folder) as staging:
            whole = itertools.chain(records, chained(draw_entries(history), records[-1]))
            write_log(folders.staged_path(staging, log.name), kept.passing(whole))
            folders.fill(staging, files.public_files(history, kept.records) | private.outcome_files(history, roster))
    return Drawn(history, folder, False, warnings)


def _require_own_folder(log: Path, history: History) -> None:
    """Drawing writes beside the log, where it must not replace another run's files."""
    published, other_log = log.with_name("commitment.txt"), log.with_name(store.LOG_NAME)
    foreign = published.is_file() and history.plan.commitment.encode() not in published.read_bytes()
    if foreign or (other_log != log and other_log.exists()):
        raise InputError(f"{log.parent} holds another run's files. Move {log.name} to a folder of its own.")
    if not history.seeded and log.with_name("result.json").exists():
        raise InputError(
            f"{log} is not drawn, but a result.json lies beside it. A log is drawn once: restore the drawn log, "
            "or move this one to a folder of its own."
        )
