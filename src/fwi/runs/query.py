"""SQL over many logs as one. Only their rows are taken: the views are ours, never a file's."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

from fwi.audit import schema, store
from fwi.audit.canonical import encode
from fwi.audit.chain import Entry
from fwi.audit.formats import FORMAT
from fwi.audit.plan import PlanReader
from fwi.core.errors import InputError, VerificationError
from fwi.core.weighted_list import ListedLottery


@contextmanager
def combined(logs: Sequence[Path], with_lists: bool = True) -> Iterator[store.Connection]:
    """A copy in memory with no access to files. `events` gains a `log_id`, and `logs` gives each one's path.

    A log need not record the scores of its prior's list. They are worked out `with_lists`, for the view `lists`.
    """
    with store.connect() as connection:
        connection.execute(f"CREATE TABLE events ({schema.COLUMNS}, log_id VARCHAR)")
        connection.execute("CREATE TABLE logs (log_id VARCHAR, path VARCHAR)")
        seen: set[str] = set()
        for path in logs:
            try:
                with store.unreadable_as_failure():
                    _copy(connection, path, seen)
            except VerificationError as error:
                raise InputError(f"{path}: {error}. Move it away, or name the logs to query.") from None
        store.lock(connection)
        connection.execute("CREATE SCHEMA fwi; CREATE TABLE fwi.list_scores (log_id VARCHAR, scores BIGINT[])")
        if with_lists:
            _score_lists(connection)
        for name, query in schema.view_queries(FORMAT, events="events", list_scores="fwi.list_scores").items():
            connection.execute(f"CREATE VIEW {name} AS {query}")
        yield connection


def _copy(connection: store.Connection, path: Path, seen: set[str]) -> None:
    store.attach(connection, path)
    schema.check_table(store.catalog(connection))
    store.check_size(connection)
    ((log_id,),) = connection.execute(f"SELECT coalesce({schema.LOG_ID}, '') FROM log.main.events").fetchall()
    connection.execute("INSERT INTO logs VALUES (?, ?)", [log_id, str(path)])
    if log_id not in seen:  # A copy of a log is the same draw, not a second one.
        connection.execute("INSERT INTO events SELECT *, ? FROM log.main.events ORDER BY seq", [log_id])
    seen.add(log_id)
    connection.execute("DETACH log")


def _score_lists(connection: store.Connection) -> None:
    connection.execute(
        "INSERT INTO fwi.list_scores "
        "SELECT log_id, from_json(payload::JSON ->> '$.list_scores', '[\"BIGINT\"]') AS scores "
        "FROM events WHERE kind = 'forecast' AND scores IS NOT NULL"
    )
    unscored = connection.execute(
        "SELECT log_id, path FROM events JOIN logs USING (log_id) WHERE kind = 'prior' "
        "AND (payload::JSON ->> '$.prepared.panels') IS NOT NULL AND log_id NOT IN (SELECT log_id FROM fwi.list_scores)"
    ).fetchall()
    for log_id, path in dict(unscored).items():
        query = "SELECT kind, payload FROM events WHERE log_id = ? AND seq IN (1, 2) ORDER BY seq"
        reader = PlanReader(FORMAT)
        try:
            instance, prior = (Entry(*row) for row in connection.execute(query, [log_id]).fetchall())
            reader.read_instance(instance)
            lottery = reader.read_prior(prior).lottery
        except ValueError as error:
            raise InputError(
                f"{path}: its list is not valid ({error}). Move it away, or name the logs to query."
            ) from None
        if isinstance(lottery, ListedLottery):
            connection.execute(
                "INSERT INTO fwi.list_scores VALUES (?, ?::JSON::BIGINT[])", [log_id, encode(lottery.scores)]
            )
