"""Finding the header of a quota sheet, and what each of its columns is for."""

import re
from collections.abc import Callable, Sequence
from typing import Literal

from attrs import frozen

from fwi.core.errors import InputError, did_you_mean, some_of
from fwi.tables.cells import clean, fold, words
from fwi.tables.grid import Grid
from fwi.tables.problems import quoted

Role = Literal["min", "max", "share", "min_flex", "max_flex"]
# What a number with no % sign is: seats; a percentage; that or a fraction; a count of people; or not said.
Unit = Literal["seats", "percent", "share", "people", "unsaid"]


def _set(listed: str) -> frozenset[str]:
    return frozenset(listed.split())


_MIN = _set("min minimum minimal minimo mínimo mín mini lower low least lowest from mindestens untergrenze minimaal")
_MAX = _set("max maximum maximal massimo máximo maximo máx maxi upper high most highest höchstens obergrenze maximaal")
_PERCENT = _set("percent percentage percentages pct perc cent prozent pourcentage porcentaje percentuale procent")
_SHARE = _set("share shares proportion fraction anteil bevölkerungsanteil part proporción aandeel andel")
_SEATS = _set("seats seat places members sitze plätze sièges plazas escaños zetels posti")
_TARGET = _set("target targets quota quotas goal ziel soll quote cible objectif objetivo cuota doel number count")
_PEOPLE = _set("population census residents bevölkerung einwohner zensus recensement población censo bevolking")
_IGNORED = _set(
    "note notes comment comments remark remarks source pool volunteers respondents responses selected actual "
    "bemerkung bemerkungen anmerkung quelle remarque remarques notas fuente opmerking"
)
_COUNTERS = {"#", "no", "no.", "nr", "nr.", "id", "row", "index", "unnamed: 0"}
_RELEASED_LABELS = (("feature", "value"), ("category", "name"), ("category", "feature"))
_KNOWN = ("feature", "value", "category", "name", "min", "max", "min_flex", "max_flex", "share", "percent", "seats")
_STACK = "Put several tables one below the other."
NO_LIMIT = {"no limit", "no max", "no maximum", "no min", "no minimum", "unlimited", "any", "∞"}
_NOT_A_YEAR = re.compile(r"(?<![\d/-])\d{1,3}(?![\d+/-])")
_AMOUNT = re.compile(r"[\d\s.,'/%-]*\d[\d\s.,'/%-]*(seats?|percent)?")


def is_amount(cell: str) -> bool:
    """Whether a cell is meant as a number, a share or a range of them."""
    return len(cell) < 60 and bool(_AMOUNT.fullmatch(fold(cell)))


@frozen
class Layout:
    """`start` is the grid's first row below the header. The other numbers are columns.

    Several `categories` and `values` make a crossed quota. With no `categories`, each stands above its values;
    several `values` are then a crossed quota, whose parts the header names.
    """

    header: list[str]
    start: int
    categories: list[int]
    values: list[int]
    amounts: dict[Role, tuple[int, Unit]]


def find_layout(grid: Grid, name: str, is_category: Callable[[str], bool]) -> Layout:
    """`is_category` tells the names that the people file answers."""
    at = _header_row(grid)
    body = grid.rows[at + 1 :]
    header = _with_row_above(grid, at)
    cells = [[text for row in body if (text := clean("".join(row[c : c + 1])))] for c in range(len(header))]
    numeric = [2 * sum(map(is_amount, texts)) >= len(texts) for texts in cells]
    roles = {
        c: role
        for c, title in enumerate(header)
        if (role := _role(title)) and (fold(title) in _KNOWN or (numeric[c] and c > _names_a_group(title)))
    }
    if not roles:  # In any language, a lone column of % signs is a share.
        marked = [c for c, texts in enumerate(cells) if 2 * sum("%" in text for text in texts) > len(texts)]
        roles = {marked[0]: ("share", "percent")} if len(marked) == 1 and not any(map(is_amount, header)) else {}
    free = [
        c
        for c, title in enumerate(header)
        if c not in roles and cells[c] and _IGNORED.isdisjoint(words(title)) and fold(title) not in _COUNTERS
    ]
    # A column of numbers with no name, ahead of all others, only counts the rows.
    free = free[1:] if len(free) > 2 and numeric[free[0]] and not header[free[0]] else free
    shares = [c for c, (role, unit) in roles.items() if role == "share" and unit in ("percent", "share") and cells[c]]
    # What a share was worked out from, or into, says no more than the share does.
    derived = [
        c for c in roles if shares and roles[c][0] == "share" and _only_working(header[c], roles[c][1], cells[c])
    ]
    amounts = _choose({c: role for c, role in roles.items() if c not in derived}, header, name)
    categories, values = _labels(header, [c for c in free if c < max(roles, default=0)] or free, cells, is_category)
    if not categories and len(values) > 1 and values[-1] > min(roles, default=values[-1]) > values[0]:
        raise InputError(f"{name} seems to have tables side by side. {_STACK}")
    strangers = [c for c in free if c not in (*categories, *values)]
    lopsided = ("min" in amounts) != ("max" in amounts) and any(numeric[c] for c in strangers)
    if not values or lopsided or amounts.keys() <= {"min_flex", "max_flex"}:
        if len(grid.rows[0]) > 2 and all(map(is_category, grid.rows[0])):
            raise InputError(f"{name} has the columns of the people file. Give the file of targets as instance.quotas.")
        hints = "".join(did_you_mean(title, _KNOWN) for title in header[:8] if fold(title) not in _KNOWN)
        raise InputError(
            f"{name}: the header is {some_of([title for title in header if title])}.{hints} "
            "A quota file needs feature,value,min,max for seats, or feature,value,share for shares."
        )
    for c, title in enumerate(header):
        if "flex" in fold(title) and c not in roles:
            raise InputError(f"{name}: the column {quoted(title)} is unknown.{did_you_mean(title, _KNOWN)}")
    return Layout(header, at + 1, categories, values, amounts)


def contradiction(layout: Layout, cells: Sequence[str]) -> Literal["role", "unit"] | None:
    """What a row changes about a column of numbers, if it heads a further table."""
    bounds = [at for role, (at, _) in layout.amounts.items() if "flex" not in role]
    if not all(_role(cells[at]) and not _words_an_amount(cells[at]) for at in bounds):
        return None
    pairs = [
        (role, unit, said)
        for role, (at, unit) in layout.amounts.items()
        if not {*fold(cells[at]).split()} <= {*fold(layout.header[at]).split()} and (said := _role(cells[at]))
    ]
    if any(said[0] != role for role, _, said in pairs):
        return "role"
    as_seats = ("seats", "unsaid")
    changed = ((said[1] in as_seats) != (unit in as_seats) for _, unit, said in pairs)
    return "unit" if any(changed) else None


def says_percent(cell: str) -> bool:
    """Whether a title or a remark speaks of percentages, and gives none."""
    return ("%" in cell and not re.search(r"\d ?%", cell)) or not _PERCENT.isdisjoint(words(cell))


def _words_an_amount(cell: str) -> bool:
    return bool(_NOT_A_YEAR.search(cell)) or fold(cell) in NO_LIMIT


def _names_a_group(title: str) -> bool:
    """A second column called "Target group" holds values, though 16-29 looks like a range of seats."""
    return not {"group", "groups", "band", "category", "name", "gruppe", "groupe", "grupo"}.isdisjoint(words(title))


def _only_working(title: str, unit: Unit, cells: Sequence[str]) -> bool:
    counts_people = unit == "people" or (unit == "unsaid" and not {"number", "count"}.isdisjoint(words(title)))
    unrounded = unit == "seats" and any(re.search("[.,][0-9]*[1-9]", cell) for cell in cells)
    return counts_people or unrounded or not cells


def _role(title: str) -> tuple[Role, Unit] | None:
    parts = set(words(title))
    if parts & _IGNORED or (parts & _MIN and parts & _MAX and "-" not in fold(title)):
        return None
    units: list[tuple[Unit, object]] = [
        ("percent", "%" in fold(title) or parts & _PERCENT),
        ("share", parts & _SHARE),
        ("seats", parts & _SEATS),
        ("people", parts & _PEOPLE),
    ]
    unit: Unit = next((unit for unit, said in units if said), "unsaid")
    low, high = bool(parts & _MIN), bool(parts & _MAX) or parts == {"to"}
    if "flex" in parts:
        return ("min_flex" if low else "max_flex", unit) if low != high else None
    if low != high:
        return "min" if low else "max", "share" if unit == "people" else unit
    return ("share", unit) if unit != "unsaid" or parts & _TARGET or low else None


def _header_row(grid: Grid) -> int:
    """The last row above the numbers that names what they are."""
    best, columns = None, list[int]()
    for at, row in enumerate(grid.rows[:50]):
        under = [cell for c in columns for cell in row[c : c + 1] if cell.strip()]
        # "At least 10%" and "no max" are targets, for all their words.
        worded = any(map(_words_an_amount, under)) and not any(fold(cell) in _KNOWN for cell in row)
        if worded or any(map(is_amount, under)):
            break
        named = [c for c, cell in enumerate(row) if _role(cell) and (c or fold(cell) in _KNOWN)]
        several = len({fold(cell) for cell in row} - {""}) > 1
        if named and several and (under or best is None) and not any(map(is_amount, row[: max(4, named[-1])])):
            best, columns = at, named
    if best is not None:
        return best
    first = next((at for at, row in enumerate(grid.rows) if len(row) > 2 and any(map(is_amount, row[2:]))), 1)
    return max(first - 1, 0)


def _with_row_above(grid: Grid, at: int) -> list[str]:
    """A header may take two rows, with "Percent" merged over "min" and "max"."""
    header = [clean(cell) for cell in grid.rows[at]]
    above = [clean(cell) for cell in grid.rows[at - 1]] if at and grid.numbers[at - 1] + 1 == grid.numbers[at] else []
    if not any(cell and len(cell) < 30 and _role(cell) for cell in above[2:]):
        return header
    above += [""] * len(header)
    for c, title in enumerate(header):
        if c and not above[c] and set(words(title)) & (_MIN | _MAX):
            above[c] = above[c - 1]
    return [" ".join(dict.fromkeys(filter(None, pair))) for pair in zip(above, header, strict=False)]


def _choose(roles: dict[int, tuple[Role, Unit]], header: list[str], name: str) -> dict[Role, tuple[int, Unit]]:
    """One column for each role. Seats come before shares, and a target before the census that it was made from."""
    bounded = {"min", "max"} <= {role for role, _ in roles.values()}

    def rank(c: int) -> tuple[bool, ...]:
        (role, unit), target = roles[c], not _TARGET.isdisjoint(words(header[c]))
        # Beside a minimum and a maximum, only a share adds anything.
        seats = unit in ("seats", "unsaid") and not (bounded and role == "share")
        return fold(header[c]) == role != "share", seats, unit == "seats", target, unit != "people"

    chosen: dict[Role, tuple[int, Unit]] = {}
    for role in dict.fromkeys(role for role, _ in roles.values()):
        rivals = [c for c in roles if roles[c][0] == role]
        if role == "share":
            rivals = [c for c in rivals if not bounded or roles[c][1] not in ("seats", "unsaid")]
        first = [c for c in rivals if rank(c) == max(map(rank, rivals))]
        if len(first) == 1:
            chosen[role] = first[0], roles[first[0]][1]
        elif first and not (bounded and role == "share"):
            if len({fold(header[c]) for c in first}) == 1:
                raise InputError(f"{name} has {len(first)} columns {quoted(header[first[0]])}. Keep one. {_STACK}")
            both = " and ".join(quoted(header[c]) for c in first)
            raise InputError(f"{name}: the columns {both} could each be the {role}. Remove or rename all but one.")
    return chosen


def _labels(
    header: list[str], free: list[int], cells: Sequence[Sequence[str]], is_category: Callable[[str], bool]
) -> tuple[list[int], list[int]]:
    """The columns of the categories, and those of the values."""
    titles = [fold(title) for title in header]
    pair = next(
        ([titles.index(title) for title in pair] for pair in _RELEASED_LABELS if set(pair) <= set(titles)), None
    )
    if pair is None and len(free) < 2:
        return [], free
    hits = {c: sum(is_category(fold(text)) for text in set(cells[c][:200])) for c in pair or free}
    asked = [c for c in free if is_category(titles[c])]
    if pair is None and len(asked) > 1 and not any(hits.values()):
        return [], asked
    category = pair[0] if pair and hits[pair[0]] else max(hits, key=hits.__getitem__)
    others = [c for c in hits if c != category and words(header[c]) != words(header[category])] or [*hits][1:]
    value = next((c for c in others if c > category), others[-1])
    categories, values = ([c for c in free if words(header[c]) == words(header[one])] for one in (category, value))
    crossed = len(categories) == len(values) > 1 and categories != values
    return (categories, values) if crossed else ([category], [value])
