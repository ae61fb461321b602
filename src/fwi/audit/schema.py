"""The table and the views of a log, and the check that a file holds these and nothing else."""

import re
from functools import cache
from pathlib import Path

import duckdb

from fwi.core.errors import VerificationError

Connection = duckdb.DuckDBPyConnection

COLUMNS = (
    "seq BIGINT NOT NULL, kind VARCHAR NOT NULL, recorded_at TIMESTAMP NOT NULL, "
    "payload VARCHAR NOT NULL, prev_hash VARCHAR NOT NULL, hash VARCHAR NOT NULL"
)
LOG_ID = "left(arg_max(hash, seq), 12)"
_ONE_LOG = f"(SELECT *, (SELECT {LOG_ID} FROM events) AS log_id FROM events)"

# Each catalog function, and its column of names.
_CATALOG = {
    "schema": ("duckdb_schemas", "schema_name"),
    "table": ("duckdb_tables", "table_name"),
    "view": ("duckdb_views", "view_name"),
    "macro": ("duckdb_functions", "function_name"),
    "type": ("duckdb_types", "type_name"),
    "sequence": ("duckdb_sequences", "sequence_name"),
    "index": ("duckdb_indexes", "index_name"),
}


def connect() -> Connection:
    """An in-memory database that loads no extension, spills nowhere, and cannot see Python's variables."""
    connection = duckdb.connect(
        config={
            "autoinstall_known_extensions": False,
            "autoload_known_extensions": False,
            "temp_directory": "",
        }
    )
    connection.execute("SET enable_progress_bar = false; SET python_enable_replacements = false")
    return connection


def lock(connection: Connection) -> None:
    """No further file can be read or written through it."""
    connection.execute("SET enable_external_access = false; SET lock_configuration = true")


def literal(text: str) -> str:
    """For ATTACH, which takes no parameters."""
    return "'" + text.replace("'", "''") + "'"


def view_queries(format_: int, **tables: str) -> dict[str, str]:
    """Each view of a format, by name. `tables` stand in for the log's own `events` and `list_scores`."""
    files = (Path(__file__).with_name("views") / f"format{each}.sql" for each in range(1, format_ + 1))
    text = "".join(file.read_text(encoding="utf-8") for file in files)
    views, parts = (dict(re.findall(rf"^-- {kind}: (\w+)\n(.*?);$", text, re.M | re.S)) for kind in ("view", "part"))
    for part, query in (parts | {"events": _ONE_LOG} | tables).items():
        views = {name: view.replace(f"{{{part}}}", query) for name, view in views.items()}
    return views


def check_table(connection: Connection) -> None:
    """That the attached `log` has the real table. A view or a generated column would run the file's own SQL."""
    if _events_table(connection, "log") != _honest_table():
        raise VerificationError("it has no events table like the one that fwi writes")


def check_catalog(connection: Connection, format_: int) -> None:
    """That the attached `log` has the real table and views, and nothing else."""
    views = view_queries(format_)
    expected = {("schema", "main"), ("table", "events"), *(("view", name) for name in views)}
    listing = " UNION ALL ".join(
        f"SELECT '{kind}', {name} FROM system.main.{function}() WHERE database_name = 'log'"
        + (" AND NOT internal" if kind == "type" else "")
        for kind, (function, name) in _CATALOG.items()
    )
    for kind, name in connection.execute(listing).fetchall():
        if (kind, name) not in expected:
            raise VerificationError(f"the file holds a {kind}, {name[:60]!r}, that fwi does not write")
    query = "SELECT view_name, sql FROM system.main.duckdb_views() WHERE database_name = 'log'"
    stored = dict(connection.execute(query).fetchall())
    for name, query in views.items():
        start, _, rest = stored.get(name, "").partition(" AS ")
        same = start == f"CREATE VIEW {name}" and _reworded(connection, rest) == _reworded(connection, query)
        if not same:
            raise VerificationError(f"the view '{name}' {'has been altered' if name in stored else 'is missing'}")


def _reworded(connection: Connection, query: str) -> str:
    """The query as this DuckDB words it, since other versions and storage formats differ. It is only parsed."""
    ((text,),) = connection.execute("SELECT json_deserialize_sql(json_serialize_sql(?::VARCHAR))", [query]).fetchall()
    return str(text)


@cache
def _honest_table() -> list[tuple[str]]:
    with connect() as connection:
        connection.execute(f"CREATE TABLE events ({COLUMNS})")
        return _events_table(connection, "memory")


def _events_table(connection: Connection, database: str) -> list[tuple[str]]:
    return connection.execute(
        "SELECT sql FROM system.main.duckdb_tables() "
        f"WHERE database_name = '{database}' AND schema_name = 'main' AND table_name = 'events'"
    ).fetchall()
