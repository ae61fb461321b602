"""The people or the items, as they grow from the bids' own by what the side files say."""

from collections import Counter
from collections.abc import Iterable, Sequence
from itertools import permutations
from typing import Literal

from attrs import Factory, define

from fwi.assignments.files.headers import column_for, is_label, kind_of, plain_words
from fwi.assignments.files.people import EMAIL
from fwi.core import limits
from fwi.core.errors import did_you_mean, some_of
from fwi.tables.cells import clean, fold, natural_order
from fwi.tables.numeric import is_number
from fwi.tables.problems import quoted
from fwi.tables.table import Sheet, Table


@define
class Side:
    """`labels` are full names or titles. A side file may use those, `emails` or `aliases` in place of a name."""

    role: Literal["agent", "item"]
    noun: str
    names: set[str]
    labels: dict[str, str] = Factory(dict)
    emails: dict[str, str] = Factory(dict)
    aliases: dict[str, str] = Factory(dict)
    # Those who take no part, though some file names them.
    dropped: set[str] = Factory(set)
    # The file that lists them all, if one does.
    roster: str | None = None
    _spellings: dict[str, str] | None = None

    @property
    def key(self) -> str:
        """That of its roster."""
        return f"{self.role}s"

    def find(self, text: str) -> str | None:
        """The name that `text` stands for, in any case. An alias that two share stands for neither."""
        if text in self.names:
            return text
        if self._spellings is None:
            others = {(fold(alias), name) for alias, name in self.aliases.items()}
            others |= {(fold(alias), name) for each in (self.labels, self.emails) for name, alias in each.items()}
            counts = Counter(alias for alias, _ in others)
            self._spellings = {alias: name for alias, name in others if alias and counts[alias] == 1}
            self._spellings |= {fold(name): name for name in self.names}
        return self._spellings.get(fold(text))

    def add(self, names: Iterable[str]) -> None:
        """Call it after a change to the aliases, too."""
        self.names.update(names)
        self._spellings = None
        limits.enforce(len(self.names), limits.AGENTS, "names on one side", "Split the draw.")

    def taking_part(self) -> list[str]:
        """In natural order."""
        return sorted(self.names - self.dropped, key=natural_order)

    def matches(self, table: Table, column: int) -> int:
        """How many of them a column names."""
        return len({self.find(text) for text in set(table.texts(column))} - {None})

    def column_in(self, table: Table, among: Sequence[int]) -> int:
        """The column that names most of them. In a tie, their own names and the header decide."""
        by_header = column_for(self.role, [name if at in among else "" for at, name in enumerate(table.header)])
        # EasyChair's bids go by the first of these two.
        among = [at for at in among if not (fold(table.header[at]) == "person #" and table.find("#") is not None)]

        def fitness(at: int) -> tuple[int, int, bool, bool]:
            own = len(self.names.intersection(table.texts(at)))
            return self.matches(table, at), own, kind_of(table.header[at]) == "serial", at == by_header

        return max(among, key=fitness)

    def with_parts_joined(self, table: Table, among: Sequence[int]) -> Table:
        """The bids may have `A1 - Bees` or `Ann Ash` where a list has two columns. The first then gets the whole."""
        if not 1 < len(among) <= 12 or any(self.matches(table, at) for at in among):
            return table
        by_words = {plain_words(name): name for name in self.names}
        for first, second in permutations(among, 2):
            parts = list(zip(table.texts(first), table.texts(second), strict=True))
            found = {part: by_words.get(plain_words(" ".join(part))) for part in set(parts) if all(part)}
            if 2 * len(set(found.values()) - {None}) <= min(len(self.names), len(found)):
                continue
            if self.role == "agent":
                table = table.with_column(second, [""] * len(table))
                return table.with_column(first, [found.get(part) or " ".join(part).strip() for part in parts])
            self.aliases |= {code: name for (code, _), name in found.items() if name}
            self.add(())
            return table.with_column(first, [found.get(part) or part[0] for part in parts])
        return table

    def complain_of(self, table: Table, column: int, unknown: dict[str, int], remedy: str = "") -> None:
        """One message for all the names that are not known, each given with its first row."""
        if not unknown:
            return
        (name, row), *others = unknown.items()
        hint = did_you_mean(name, self.taking_part()[:5000])
        more = (
            f" Nor {'is' if len(others) == 1 else 'are'} there {some_of([quoted(each) for each, _ in others])}."
            * bool(others)
        )
        where = f"{self.roster} has" if self.roster else "the bids have"
        remedy = f"list it in {self.roster}" if self.roster else remedy or f"list them all in instance.{self.key}"
        table.complain(
            row,
            column,
            f"{where} no {self.noun} {quoted(name)}.{hint}{more} Correct it or, to add one with no bids, {remedy}.",
        )


def starts_with_data(sheet: Sheet, *sides: Side) -> bool:
    """Whether a side file has no header: its first row has a known name, an address or a number, and no label."""
    first = sheet.first_row
    below = [clean(cell) for cell in sheet.grid.rows[1]] if len(sheet.grid.rows) > 1 else first
    if any(side.find(cell) and not is_label(cell) for side in sides for cell in first):
        return True
    if any(is_number(cell) or EMAIL.fullmatch(cell) or cell.startswith("~") for cell in first):
        return True
    return not any(map(is_label, first)) and any(
        side.find(first[0]) or _same_shape(first[0], below[0]) for side in sides
    )


def _same_shape(first: str, second: str) -> bool:
    return first != first.rstrip("0123456789") == second.rstrip("0123456789")


def numbered_columns(sheet: Sheet) -> Table:
    """A sheet with no header, as a table."""
    return sheet.table([f"column {at + 1}" for at in range(len(sheet.first_row))])
