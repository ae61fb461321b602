"""SQL over many logs as one. Only their rows are taken: the views are ours, never a file's."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

from fwi.audit import schema, store
from fwi.core.errors import InputError, VerificationError


@contextmanager
def combined(logs: Sequence[Path]) -> Iterator[schema.Connection]:
    """A copy in memory with no access to files. `events` gains a `log_id`, and `logs` gives each one's path."""
    with schema.connect() as connection:
        connection.execute(f"CREATE TABLE events ({schema.COLUMNS}, log_id VARCHAR)")
        connection.execute("CREATE TABLE logs (log_id VARCHAR, path VARCHAR)")
        seen: set[str] = set()
        for path in logs:
            try:
                with store.unreadable_as_failure():
                    _copy(connection, path, seen)
            except VerificationError as error:
                raise InputError(f"{path}: {error}. Move it away, or name the logs to query.") from None
        schema.lock(connection)
        schema.create_views(connection, "events")
        yield connection


def _copy(connection: schema.Connection, path: Path, seen: set[str]) -> None:
    store.attach(connection, path)
    schema.check_table(connection)
    store.check_size(connection)
    ((log_id,),) = connection.execute(f"SELECT coalesce({schema.LOG_ID}, '') FROM log.main.events").fetchall()
    connection.execute("INSERT INTO logs VALUES (?, ?)", [log_id, str(path)])
    if log_id not in seen:  # A copy of a log is the same draw, not a second one.
        connection.execute("INSERT INTO events SELECT *, ? FROM log.main.events ORDER BY seq", [log_id])
    seen.add(log_id)
    connection.execute("DETACH log")
