"""Reading a log's DuckDB file, as a stranger's."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import duckdb

from fwi import audit
from fwi.audit.canonical import digest, encode
from fwi.audit.chain import Record
from fwi.audit.formats import FORMATS
from fwi.core import limits
from fwi.core.errors import VerificationError

Connection = duckdb.DuckDBPyConnection
# The definition of everything that a file holds, by its kind and name.
Catalog = dict[tuple[str, str], str]

LOG_NAME = "audit.duckdb"
_MOST_EVENTS = 3 * limits.DRAWS + 20
_VIEWS = Path(__file__).with_name("views")


def connect() -> Connection:
    """An in-memory database that loads no extension, spills nowhere, and cannot see Python's variables."""
    extensions = dict.fromkeys(("autoinstall_known_extensions", "autoload_known_extensions"), False)
    connection = duckdb.connect(config={**extensions, "temp_directory": ""})
    return connection.execute("SET enable_progress_bar = false; SET python_enable_replacements = false")


def lock(connection: Connection) -> None:
    """No further file can be read or written through it."""
    connection.execute("SET enable_external_access = false; SET lock_configuration = true")


def literal(text: str) -> str:
    """For ATTACH, which takes no parameters."""
    return "'" + text.replace("'", "''") + "'"


@contextmanager
def unreadable_as_failure() -> Iterator[None]:
    """Whatever DuckDB cannot read fails verification."""
    try:
        yield
    except (duckdb.Error, UnicodeError) as error:
        reason = (str(error).splitlines() or [""])[0][:200]
        raise VerificationError(f"it cannot be read as an fwi log ({reason})") from None


def attach(connection: Connection, path: Path) -> None:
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
    connection.execute(f"ATTACH {literal(str(path.absolute()))} AS log (TYPE duckdb, READ_ONLY)")


def catalog(connection: Connection) -> Catalog:
    """All that the attached `log` holds, as this DuckDB prints it."""
    rows = connection.execute((_VIEWS / "catalog.sql").read_text(encoding="utf-8")).fetchall()
    return {(kind, name): definition for kind, name, definition in rows}


def check_size(connection: Connection) -> None:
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
    with unreadable_as_failure(), connect() as connection:
        attach(connection, path)
        lock(connection)
        # An honest catalog, as known versions of DuckDB print it, is told by its digest. Any other is compared in full.
        held, familiar = catalog(connection), (_VIEWS / "digests.txt").read_text(encoding="utf-8")
        if (mark := digest(encode(sorted(held.items())))) not in familiar:
            audit.schema.check_table(held)
        check_size(connection)
        first = connection.execute("SELECT payload FROM log.main.events ORDER BY seq LIMIT 1").fetchall()
        # A first event that names no known format fails in the rules, which say why.
        for number in FORMATS:
            if first and first[0][0].startswith(f'{{"format":{number},') and f"format {number} {mark}" not in familiar:
                audit.schema.check_views(held, number)
        connection.execute(
            "SELECT seq, kind, strftime(recorded_at, '%Y-%m-%d %H:%M:%S.%f'), payload, prev_hash, hash "
            "FROM log.main.events ORDER BY seq"
        )
        yield (Record(*row) for rows in iter(lambda: connection.fetchmany(256), []) for row in rows)
