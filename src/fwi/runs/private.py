"""The files in private/: the input's own columns, kept from the commit until the draw."""

import csv
import hashlib
import io
import json
from pathlib import Path

from fwi.audit.history import History
from fwi.domains import outputs_of
from fwi.tables.cells import unguarded
from fwi.tables.reading import Roster
from fwi.tables.spreadsheet import csv_bytes

PEOPLE, TICKETS, SOURCE = "private/people.csv", "private/tickets.csv", "private/source.json"


def commit_files(history: History, roster: Roster | None) -> dict[str, bytes]:
    """The copy of the input, the key to the tickets and, where the draw is still to come, the receipts."""
    files = {} if history.seeded else outputs_of(history.plan.instance).receipts(history, roster)
    if roster is None:
        return files
    files[PEOPLE] = csv_bytes(roster.header, roster.rows)
    if roster.own_ids:
        files[TICKETS] = csv_bytes(["ticket", "id"], zip(history.plan.instance.ids, roster.own_ids, strict=True))
    source = roster.source.resolve() if roster.source and roster.source.is_file() else None
    note = {
        "commitment": history.plan.commitment,
        "path": source and str(source),
        "sha256": source and _file_digest(source),
        "copy_sha256": hashlib.sha256(files[PEOPLE]).hexdigest(),
    }
    return files | {SOURCE: (json.dumps(note, indent=1) + "\n").encode()}


def saved_roster(folder: Path, history: History) -> tuple[Roster | None, list[str]]:
    """The copy made at the commit, if it is intact, and what the organiser should know of it."""
    try:
        note = json.loads((folder / SOURCE).read_bytes())
        copy = (folder / PEOPLE).read_bytes()
        intact = (note["commitment"], note["copy_sha256"]) == (
            history.plan.commitment,
            hashlib.sha256(copy).hexdigest(),
        )
        source, digest = note["path"] and Path(note["path"]), note["sha256"]
    except (OSError, ValueError, KeyError, TypeError):
        intact = False
    if not intact:
        expected = outputs_of(history.plan.instance).needs_roster or (folder / TICKETS).exists()
        lost = f"{folder / PEOPLE} has changed or gone since the commit. New private files have ids alone."
        return None, [lost] if expected else []
    header, *rows = _rows(copy)
    state = source and ("has gone" if not source.is_file() else "has changed" if _file_digest(source) != digest else "")
    changed = (
        f"The people file {source} {state} since the commit. The draw and the private files use it as it was then."
    )
    return Roster(header, rows, own_ids=_own_ids(folder, history)), [changed] if state else []


def _rows(data: bytes) -> list[list[str]]:
    rows = list(csv.reader(io.StringIO(data.decode("utf-8-sig"), "")))
    return [[unguarded(cell) for cell in row] for row in rows] if b"'" in data else rows


def _own_ids(folder: Path, history: History) -> list[str] | None:
    """From the key to the tickets, if it is there and still has this log's tickets."""
    try:
        own = {row[0]: row[1] for row in _rows((folder / TICKETS).read_bytes())[1:]}
        return [own[ticket] for ticket in history.plan.instance.ids]
    except (OSError, ValueError, LookupError, csv.Error):
        return None


def outcome_files(history: History, roster: Roster | None) -> dict[str, bytes]:
    """The result with the input's own columns; nothing before the draw."""
    instance, outcome = history.plan.instance, history.outcome
    if outcome is None:
        return {}
    return outputs_of(instance).private_files(history, outcome.solution(history.plan), roster)


def _file_digest(path: Path) -> str | None:
    try:
        with path.open("rb") as file:
            return hashlib.file_digest(file, "sha256").hexdigest()
    except OSError:
        return None
