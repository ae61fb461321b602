"""Logs as DuckDB files. One is written whole and never changed in place; one is read as a stranger's."""

import shutil
import tempfile
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

import duckdb

from fwi.audit import schema
from fwi.audit.chain import Record
from fwi.core import limits
from fwi.core.errors import InputError, VerificationError

LOG_NAME = "audit.duckdb"
_BATCH_BYTES = 8 * 2**20
_MOST_EVENTS = 3 * limits.DRAWS + 20


def write_log(path: Path, records: Iterable[Record]) -> None:
    """Make a new file. The caller moves it into place once this returns."""
    if "?" not in str(path.absolute()):
        _write(path, records)
        return
    # DuckDB takes "?" for the start of a URL's query, and would put its write-ahead log in the wrong place.
    with tempfile.TemporaryDirectory() as elsewhere:
        _write(Path(elsewhere, LOG_NAME), records)
        shutil.copyfile(Path(elsewhere, LOG_NAME), path)


def _write(path: Path, records: Iterable[Record]) -> None:
    try:
        with schema.connect() as connection:
            # The oldest storage format, so that any DuckDB from 1.0 on opens it.
            connection.execute(f"ATTACH {schema.literal(str(path.absolute()))} AS log (STORAGE_VERSION 'v1.0.0')")
            connection.execute("USE log")
            schema.create(connection)
            for batch in _batches(records):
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


def find_logs(places: Sequence[Path]) -> list[Path]:
    """The log files named, and those anywhere under the folders named."""
    found: dict[Path, Path] = {}
    for place in places:
        if not place.exists():
            raise InputError(f"{place} does not exist. Name a log file, or a folder that holds some.")
        logs = sorted(path for path in place.rglob("*.duckdb") if path.is_file()) if place.is_dir() else [place]
        if not logs:
            raise InputError(f"There is no log (*.duckdb) in {place}. Name the folder of a run.")
        found |= {log.resolve(): log for log in logs}
    return list(found.values())


def find_log(place: Path) -> Path:
    logs = [place / LOG_NAME] if (place / LOG_NAME).is_file() else find_logs([place])
    if len(logs) > 1:
        raise InputError(f"{place} holds {len(logs)} logs. Name one, such as {logs[0]}.")
    return logs[0]


@contextmanager
def unreadable_as_failure() -> Iterator[None]:
    try:
        yield
    except (duckdb.Error, UnicodeError) as error:
        reason = (str(error).splitlines() or [""])[0][:200]
        raise VerificationError(f"it cannot be read as an fwi log ({reason})") from None


def attach(connection: schema.Connection, path: Path) -> None:
    """Attach as `log`. It stays off the search path, so that none of its macros can stand in for a function."""
    if not path.is_file():
        raise VerificationError("it is not a regular file")
    if path.stat().st_size > limits.LOG_BYTES:
        raise VerificationError(f"it is too large to be honest: the limit is {limits.LOG_BYTES:,} bytes")
    with path.open("rb") as file:
        if file.read(12)[8:] != b"DUCK":
            raise VerificationError("it is not a DuckDB file")
    if Path(f"{path}.wal").exists():
        raise VerificationError(f"something has been writing to it: {path.name}.wal lies beside it")
    connection.execute(f"ATTACH {schema.literal(str(path.absolute()))} AS log (TYPE duckdb, READ_ONLY)")


def check_size(connection: schema.Connection) -> None:
    """Compression lets a small file hold a vast table, so look before fetching."""
    ((events,),) = connection.execute("SELECT count(*) FROM log.main.events").fetchall()
    if events > _MOST_EVENTS:
        raise VerificationError(f"it is too large to be honest: {events:,} events, past {_MOST_EVENTS:,}")
    size = "strlen(payload) + strlen(kind) + strlen(prev_hash) + strlen(hash)"
    ((longest, total),) = connection.execute(f"SELECT max({size}), sum({size}) FROM log.main.events").fetchall()
    if events and (longest > limits.EVENT_BYTES + 200 or total > limits.LOG_BYTES):
        raise VerificationError(f"it is too large to be honest: its events hold {total:,} bytes")


@contextmanager
def read_log(path: Path) -> Iterator[Iterator[Record]]:
    """The rows in order, once the file is shown to hold what fwi writes and no more."""
    with unreadable_as_failure(), schema.connect() as connection:
        attach(connection, path)
        schema.lock(connection)
        schema.check_catalog(connection)
        check_size(connection)
        connection.execute(
            "SELECT seq, kind, strftime(recorded_at, '%Y-%m-%d %H:%M:%S.%f'), payload, prev_hash, hash "
            "FROM log.main.events ORDER BY seq"
        )
        yield (Record(*row) for rows in iter(lambda: connection.fetchmany(256), []) for row in rows)
