"""The table and the views that fwi writes, and comparing a file's with them whichever DuckDB reads it.

A file stores each view as a parse tree, which the DuckDB that reads it prints in its own way. So a stored view is never
compared with fixed text, only with an honest view that the same DuckDB has printed.
"""

import lzma
import re
import tempfile
from collections.abc import Iterator
from functools import cache
from pathlib import Path

import duckdb

from fwi.audit import store
from fwi.audit.formats import FORMAT
from fwi.core.errors import VerificationError

COLUMNS = (
    "seq BIGINT NOT NULL, kind VARCHAR NOT NULL, recorded_at TIMESTAMP NOT NULL, "
    "payload VARCHAR NOT NULL, prev_hash VARCHAR NOT NULL, hash VARCHAR NOT NULL"
)
LOG_ID = "left(arg_max(hash, seq), 12)"
_ONE_LOG = f"(SELECT *, (SELECT {LOG_ID} FROM events) AS log_id FROM events)"
_VIEWS = Path(__file__).with_name("views")


def view_queries(format_: int, **tables: str) -> dict[str, str]:
    """Each view of a format, by name. `tables` stand in for the log's own `events` and `list_scores`."""
    text = "".join((_VIEWS / f"format{each}.sql").read_text(encoding="utf-8") for each in range(1, format_ + 1))
    views, parts = (dict(re.findall(rf"^-- {kind}: (\w+)\n(.*?);$", text, re.M | re.S)) for kind in ("view", "part"))
    for part, query in (parts | {"events": _ONE_LOG} | tables).items():
        views = {name: view.replace(f"{{{part}}}", query) for name, view in views.items()}
    return views


def create(connection: store.Connection, path: Path, format_: int) -> None:
    """Make a log with no events, attached as `log` and in use."""
    # The oldest storage format, so that any DuckDB from 1.0 on opens it.
    connection.execute(f"ATTACH {store.literal(str(path.absolute()))} AS log (STORAGE_VERSION 'v1.0.0')")
    connection.execute("USE log")
    connection.execute(f"CREATE TABLE events ({COLUMNS})")
    for name, query in view_queries(format_).items():
        connection.execute(f"CREATE VIEW {name} AS {query}")


def check_table(held: store.Catalog) -> None:
    """That a file has the real table. A view or a generated column would run the file's own SQL."""
    if not any(held.get(("table", "events")) == honest["table", "events"] for honest in _honest_catalogs()):
        raise VerificationError("it has no events table like the one that fwi writes")


def check_views(held: store.Catalog, format_: int) -> None:
    """That a file has the real views of its format, and nothing else but its table."""
    views = view_queries(format_)
    for kind, name in held.keys() - {("schema", "main"), ("table", "events"), *(("view", name) for name in views)}:
        raise VerificationError(f"the file holds a {kind}, {name[:60]!r}, that fwi does not write")
    for name, query in views.items():
        if (stored := held.get(("view", name))) is None:
            raise VerificationError(f"the view '{name}' is missing")
        printed_alike = any(stored == honest["view", name] for honest in _honest_catalogs())
        if not printed_alike and not _parsed_alike(stored, name, query):
            raise VerificationError(f"the view '{name}' has been altered")


def _honest_catalogs() -> Iterator[store.Catalog]:
    """As this DuckDB prints a file from the time of the format, and then a file that it has written itself."""
    yield _printed(released=True)
    yield _printed(released=False)


@cache
def _printed(released: bool) -> store.Catalog:
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, store.LOG_NAME)
        if released:
            path.write_bytes(lzma.decompress((_VIEWS / "empty.duckdb.xz").read_bytes()))
        else:
            with store.connect() as connection:
                create(connection, path, FORMAT)
        with store.connect() as connection:
            store.attach(connection, path)
            return store.catalog(connection)


def _parsed_alike(stored: str, name: str, query: str) -> bool:
    """For a file that a third DuckDB wrote, with another tree for the same query. Both are only parsed, never run."""
    reword = "json_deserialize_sql(json_serialize_sql(?::VARCHAR))"
    start, _, rest = stored.partition(" AS ")
    try:
        with store.connect() as connection:
            same = connection.execute(f"SELECT {reword} = {reword}", [rest, query]).fetchall() == [(True,)]
    except duckdb.Error:
        return False
    return same and start == f"CREATE VIEW {name}"
