"""People who answered more than once: `instance.repeats`."""

from collections.abc import Sequence
from datetime import datetime

from attrs import evolve

from fwi.assignments.files.people import People
from fwi.assignments.files.request import Request
from fwi.core.errors import InputError, some_of
from fwi.tables.dates import written_date
from fwi.tables.problems import quoted, rows_named
from fwi.tables.table import Table

REMEDY = "Remove one, or say which counts with instance.repeats=first or instance.repeats=last."


def one_response_each(people: People, request: Request) -> People:
    """With one row for each person."""
    table, rows_of = people.table, dict[int, list[int]]()
    table.problems.check()
    for row, person in enumerate(people.at.tolist()):
        rows_of.setdefault(person, []).append(row)
    repeated = [rows for rows in rows_of.values() if len(rows) > 1]
    if not repeated:
        return people
    names = [quoted(people.names[people.at[rows[0]]]) for rows in repeated]
    if request.repeats == "refuse":
        first, again = repeated[0][:2]
        more = f" So {'is' if len(names) == 2 else 'are'} {some_of(names[1:])}." if names[1:] else ""
        place = table.place(again, people.column)
        raise InputError(f"{place}: {names[0]} is repeated from row {table.numbers[first]}.{more} {REMEDY}")
    times = [at for at, kind in people.kinds.items() if kind == "time"]
    dropped = superseded(table, repeated, times, request)
    kept = [row for row in range(len(table)) if row not in dropped]
    return evolve(people, table=table.only(kept), at=people.at[kept])


def superseded(table: Table, repeated: Sequence[Sequence[int]], times: Sequence[int], request: Request) -> set[int]:
    """Of each set of rows, all but the one that counts: by a time stamp if there is one, and else by row."""
    pick = min if request.repeats == "first" else max
    winners, basis = tuple(pick(rows) for rows in repeated), "the order of the rows"
    # Of a start and a completion time, the second says when the response was given.
    for column in reversed(times):
        texts = table.texts(column)
        readings = {
            tuple(pick((moments[row], row) for row in rows)[1] for rows in repeated)
            for moments in (_moments(texts, day_first) for day_first in (False, True))
            if moments
        }
        if len(readings) > 1 and winners not in readings:
            raise InputError(
                f"{table.name}: which response is the {request.repeats} depends on whether {quoted(texts[0])} has the "
                "day or the month first. Sort the rows by time, or remove those that do not count."
            )
        if readings:
            winners, basis = winners if winners in readings else readings.pop(), quoted(table.header[column])
            break
    dropped = {row for rows in repeated for row in rows} - set(winners)
    request.used.add("repeats")
    request.note(
        f"{table.name}: where someone answered again, the {request.repeats} response counts, by {basis}. "
        f"That leaves out {rows_named([table.numbers[row] for row in sorted(dropped)])}."
    )
    return dropped


def _moments(texts: Sequence[str], day_first: bool) -> list[datetime]:
    """Empty unless every text is a time when read this way."""
    moments = []
    for written in map(written_date, texts):
        if not written or not (day := written.dmy if day_first else written.mdy):
            return []
        moments.append(datetime.combine(day, written.clock))
    return moments
