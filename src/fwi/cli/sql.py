"""`fwi sql`."""

import json
import math
import sys
from collections.abc import Iterator, Sequence
from decimal import Decimal
from itertools import islice
from typing import Any

import duckdb

from fwi.cli.console import tell
from fwi.cli.options import Parser
from fwi.core.errors import InputError
from fwi.reports.terminal import table_lines
from fwi.runs import query
from fwi.runs.finding import find_logs
from fwi.runs.folder import AUDITS
from fwi.tables.spreadsheet import write_csv

_TABLE_ROWS = 10_000

Rows = Iterator[Sequence[Any]]


def main(arguments: list[str]) -> int:
    """Run one query over a copy of the logs, and print its rows."""
    parser = Parser(
        "sql", "Query logs as one: draws, coin_flips, samples, selections, chances, lists, events and logs."
    )
    parser.add_argument("query", metavar="QUERY", help="DuckDB's SQL. It runs on a copy, with no access to files")
    parser.add_log("logs", "*")
    parser.add_argument("--format", choices=list(_PRINTERS), default="table")
    # A query read from a file may start with a comment, which would look like an option.
    options = parser.parse_intermixed_args([f" {each}" if "\n" in each else each for each in arguments])
    with query.combined(find_logs(options.logs or [AUDITS]), "lists" in options.query.lower()) as connection:
        try:
            connection.execute(options.query)
            header = [column[0] for column in connection.description or ()]
            rows = (row for batch in iter(lambda: connection.fetchmany(1000), []) for row in batch)
            _PRINTERS[options.format](header, rows if header else iter(()))
        except (duckdb.Error, UnicodeError) as error:
            raise InputError(f"The query failed. {error}") from None
    return 0


def _table(header: list[str], rows: Rows) -> None:
    def text(cell: Any) -> str:
        return "" if cell is None else f"{cell:.7g}" if isinstance(cell, float) else str(cell)

    print(*table_lines(header, [[text(cell) for cell in row] for row in islice(rows, _TABLE_ROWS)]), sep="\n")
    if next(rows, None):
        tell("note", f"Only the first {_TABLE_ROWS:,} rows are shown. For all of them, add --format csv.")


def _csv(header: list[str], rows: Rows) -> None:
    write_csv(sys.stdout, header, rows, "\n")


def _json(header: list[str], rows: Rows) -> None:
    print("[", end="")
    for number, row in enumerate(rows):
        print(
            "," * (number > 0), json.dumps(_plain(dict(zip(header, row, strict=True))), default=str), sep="\n", end=""
        )
    print("\n]")


def _plain(value: Any) -> Any:
    """JSON has no decimals, and nothing infinite."""
    if isinstance(value, dict):
        return {str(key): _plain(each) for key, each in value.items()}
    if isinstance(value, list):
        return [_plain(each) for each in value]
    if isinstance(value, float | Decimal):
        return float(value) if math.isfinite(value) else None
    return value


_PRINTERS = {"table": _table, "csv": _csv, "json": _json}
