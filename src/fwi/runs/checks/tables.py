"""Comparing a public CSV file with the log. A spreadsheet may have sorted it, rounded it and saved it its own way."""

import csv
import io
import re
from collections.abc import Callable, Iterable, Mapping, Sequence

from fwi.audit.history import History
from fwi.core.errors import VerificationError, some_of
from fwi.runs.checks import phrase
from fwi.runs.checks.values import Checked, contradict, rounds_to, text_of

# A number may have been rounded, but to no fewer than three significant digits.
_ROUNDING = 0.005

Key = tuple[str, ...]


def check_chances(data: bytes, history: History) -> Checked:
    """`chances.csv`: each id's chance or utility under the prior and the mix, with their errors."""
    instance, forecast = history.plan.instance, history.forecast
    if forecast is None:
        raise VerificationError("a log of many draws has no chances")
    columns = {
        "id": instance.ids,
        f"prior_{instance.stake}": forecast.prior_shares,
        instance.stake: forecast.shares,
        "stderr": forecast.share_errors,
        "prior_stderr": forecast.prior_share_errors,
    }
    return _compare("chances.csv", data, columns, 1)


def check_table(name: str, data: bytes, honest: bytes, key_columns: int | None) -> Checked:
    """Any other table, against the one that this release would write. By default all the columns name a row."""
    header, *rows = csv.reader(io.StringIO(honest.decode("utf-8-sig"), newline=""))
    columns = {title: [unguarded(row[at]) for row in rows] for at, title in enumerate(header)}
    return _compare(name, data, columns, key_columns or len(header))


def _compare(name: str, data: bytes, honest: Mapping[str, Sequence[str]], key_columns: int) -> Checked:
    """The file has each honest row once and no other, and agrees in each column that it has."""
    keys = list(honest)[:key_columns]
    header, rows = read_table(data, keys)
    given = {at: [row[at] for _, row in rows] for at in range(len(header))}
    lines = [line for line, _ in rows]
    order = _matched(lines, [given[header.index(key)] for key in keys], [honest[key] for key in keys])
    for at, title in enumerate(header):
        if title in honest and (title not in keys or header.index(title) != at):
            for line, cell, row in zip(lines, given[at], order, strict=True):
                if cell != (want := honest[title][row]) and not _same_value(cell, want):
                    label = ", ".join(honest[key][row] for key in keys)
                    contradict(f"line {line} ({label[:80]}), column {title}", cell, want)
    unknown = [title or "with no heading" for at, title in enumerate(header) if title not in honest and any(given[at])]
    rest = [phrase("table_rest", name=name, columns=some_of(unknown))] if unknown else []
    return Checked(phrase("table", name=name, rows=len(rows)), rest)


def read_table(data: bytes, keys: Sequence[str]) -> tuple[list[str], list[tuple[int, list[str]]]]:
    """The header, and each row that is not blank with its line. All have one length."""
    text = text_of(data)
    first_line = 1 + bool(hint := re.match(r"sep=.(\r\n?|\n)", text))
    for delimiter in ",;\t":
        reader = csv.reader(io.StringIO(text[hint.end() if hint else 0 :], newline=""), delimiter=delimiter)
        try:
            header = [title.strip().lower() for title in next(filter(any, reader), [])]
            if set(keys) <= set(header):
                rows = [(reader.line_num + first_line - 1, row) for row in reader if any(row)]
                break
        except csv.Error as error:
            raise VerificationError(f"line {reader.line_num}: it cannot be read as CSV ({error})") from None
    else:
        raise VerificationError(f"line {first_line}: it is not a header with {' and '.join(keys)}")
    width = max([len(header), *(len(row) for _, row in rows)])
    for row in (header, *(row for _, row in rows if len(row) < width)):
        row += [""] * (width - len(row))
    return header, rows


def _matched(lines: Sequence[int], given: Sequence[Sequence[str]], honest: Sequence[Sequence[str]]) -> Sequence[int]:
    """For each row of the file, the honest row with its key."""
    if all(list(want) == got for got, want in zip(given, honest, strict=True)):
        return range(len(lines))
    left: dict[Key, int] = {key: row for row, key in enumerate(zip(*honest, strict=True))}
    restored = [map(_restorer(want), got) for got, want in zip(given, honest, strict=True)]
    order, known = [], set(left)
    for line, key in zip(lines, zip(*restored, strict=True), strict=True):
        if key not in left:
            fault = "is there twice" if key in known else "is not in the log"
            raise VerificationError(f"line {line}: the row for {', '.join(key)[:100]!r} {fault}")
        order.append(left.pop(key))
    for key in left:
        raise VerificationError(f"the row for {', '.join(key)[:100]!r} is missing")
    return order


def _restorer(names: Iterable[str]) -> Callable[[str], str]:
    """Undoes what a spreadsheet does to a name, as when 007 becomes 7, where only one name can have been meant."""
    known, by_number = set(names), dict[str, str | None]()
    for name in known:
        by_number[_as_number(name)] = None if _as_number(name) in by_number else name

    def restore(cell: str) -> str:
        name = unguarded(cell)
        name = name.strip() if name not in known and name.strip() in known else name
        return name if name in known else cell if cell in known else by_number.get(_as_number(name)) or name

    return restore


def _as_number(name: str) -> str:
    found = re.fullmatch(r"\s*\+?0*(\d+)(?:[.,](\d*?)0*)?\s*", name)
    return f"{found[1]}.{found[2] or ''}" if found else name


def unguarded(cell: str) -> str:
    """Without the apostrophe that keeps a spreadsheet from running it."""
    return cell[1:] if cell[:1] == "'" and re.match(r"'+\s*[=+\-@]", cell) else cell


def _same_value(cell: str, want: str) -> bool:
    try:
        return rounds_to(cell, float(want), _ROUNDING * abs(float(want)))
    except ValueError:
        return unguarded(cell) == want
