"""Writing a log: its events, their chain, and the DuckDB file. Verifying needs none of this."""

import itertools
import json
import shutil
import tempfile
from collections.abc import Iterable, Iterator
from pathlib import Path

import duckdb

from fwi.audit import chain, schema, store
from fwi.audit import events as ev
from fwi.audit.chain import GENESIS, Entry, Record
from fwi.audit.drawing import all_draws
from fwi.audit.formats import FORMAT, FORMATS
from fwi.audit.history import History
from fwi.audit.store import LOG_NAME
from fwi.core import limits

_BATCH_BYTES = 8 * 2**20


def commit_entries(history: History) -> Iterator[Entry]:
    """The events that need no seed."""
    yield Entry.of(history.opened)
    yield from history.plan.entries
    yield Entry.of(ev.Committed(history.plan.commitment))
    if history.forecast:
        yield Entry.of(history.forecast)
    if history.paused:
        yield Entry.of(ev.Paused())


def draw_entries(history: History) -> Iterator[Entry]:
    """Make the draws, filling the history's tally on the way."""
    if history.seeded:
        yield Entry.of(history.seeded)
        for outcome, entries in all_draws(history.plan, history.seeded.seed):
            history.tally.add(outcome)
            yield from entries
        yield Entry.of(ev.Closed(history.plan.draws))


def chained(entries: Iterable[Entry], last: Record | None = None) -> Iterator[Record]:
    """The entries as rows that follow `last`, each with the present time."""
    for kind, payload in entries:
        seq, prev_hash = (last.seq + 1, last.hash) if last else (0, GENESIS)
        record = Record(seq, kind, chain.now().strftime("%Y-%m-%d %H:%M:%S.%f"), payload, prev_hash, "")
        last = record._replace(hash=record.own_hash)
        yield last


def write_log(path: Path, records: Iterable[Record]) -> None:
    """Make a new file, with the views of its first event's format. The caller moves it into place."""
    if "?" not in str(path.absolute()):
        _write(path, iter(records))
        return
    # DuckDB takes "?" for the start of a URL's query, and would put its write-ahead log in the wrong place.
    with tempfile.TemporaryDirectory() as elsewhere:
        _write(Path(elsewhere, LOG_NAME), iter(records))
        shutil.copyfile(Path(elsewhere, LOG_NAME), path)


def _write(path: Path, records: Iterator[Record]) -> None:
    first = next(records)
    format_ = json.loads(first.payload)["format"]
    try:
        with store.connect() as connection:
            schema.create(connection, path, format_ if format_ in FORMATS else FORMAT)
            for batch in _batches(itertools.chain([first], records)):
                columns = [list(column) for column in zip(*batch, strict=True)]
                connection.execute(f"INSERT INTO events SELECT {', '.join(['unnest(?)'] * len(columns))}", columns)
            connection.execute("CHECKPOINT log")
    except duckdb.Error as error:
        raise OSError(f"DuckDB could not write the log: {str(error).splitlines()[0]}") from None


def _batches(records: Iterable[Record]) -> Iterator[list[Record]]:
    batch, size, written = list[Record](), 0, 0
    for record in records:
        length = len(record.payload) if record.payload.isascii() else len(record.payload.encode())
        limits.enforce(length, limits.EVENT_BYTES, f"bytes in the {record.kind} event", "Use a smaller input.")
        written += length + 200
        limits.enforce(written, limits.LOG_BYTES // 2, "bytes of events", "Make fewer draws in one run.")
        batch.append(record)
        size += length + 200
        if size > _BATCH_BYTES:
            yield batch
            batch, size = [], 0
    if batch:
        yield batch
