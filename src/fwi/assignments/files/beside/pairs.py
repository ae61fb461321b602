"""Any list of pairs: which column is which, and what becomes of names that the bids lack."""

import re
from collections.abc import Sequence
from difflib import get_close_matches
from itertools import permutations, product

from attrs import evolve, frozen

from fwi.assignments.files.beside.sides import Side, numbered_columns, starts_with_data
from fwi.assignments.files.beside.spread import columns_like, is_outcome, refuse_matrix
from fwi.assignments.files.headers import kind_of, role_of
from fwi.assignments.files.opening import open_file
from fwi.assignments.files.request import Layout
from fwi.core.errors import InputError, some_of
from fwi.tables.cells import fold
from fwi.tables.frames import Source
from fwi.tables.grid import SeveralSheets
from fwi.tables.numeric import is_number
from fwi.tables.problems import quoted
from fwi.tables.reading import Doubt
from fwi.tables.table import Context, NoRows, Sheet, Table

Pairs = set[tuple[str, str]]


@frozen
class PairFiles:
    """What the lists of pairs are read against. `layout` is the bids'."""

    agents: Side
    items: Side
    layout: Layout
    context: Context

    @property
    def exact_ids(self) -> bool:
        """Whether a program wrote the names, so that an unknown one is no slip of the pen."""
        return self.layout in ("hotcrp", "easychair", "openreview", "cmt")

    def open(self, source: Source, key: str) -> Sheet | None:
        """None, with a warning, for a file that has no rows."""
        try:
            try:
                sheet = open_file(source, self.context)
            except SeveralSheets as several:
                if key != "keep" or "Assignment" not in several.titles:
                    raise
                sheet = open_file(source, self.context, "Assignment")
            if not starts_with_data(sheet, self.agents, self.items):
                sheet.table()
        except NoRows as error:
            self.context.warnings.append(Doubt(f"{error} instance.{key} has no effect.", None, key))
            return None
        return sheet

    def columns(self, sheet: Sheet, key: str) -> tuple[Table, int, int]:
        """The table, and its columns of agents and of items."""
        nouns = f"{self.agents.noun},{self.items.noun}"
        if len(sheet.first_row) < 2:
            raise InputError(f"{sheet.name} has one column. It needs two: {nouns}.")
        refuse_matrix(sheet, self.agents, self.items)
        headerless = starts_with_data(sheet, self.agents, self.items)
        table = numbered_columns(sheet) if headerless else sheet.table()
        self.context.problems.check()
        named = [[at for at, name in enumerate(table.header) if role_of(name) == role] for role in ("agent", "item")]
        parts = [at for at, name in enumerate(table.header) if kind_of(name) in ("first", "last")]
        if not any(self.agents.matches(table, at) for at in named[0]):
            joined = self.agents.with_parts_joined(table, parts)
            table, named[0] = joined, named[0] if joined is table else parts
        columns = range(min(len(table.header), 12))
        if len(table.header) == 2 and len(named[0]) + len(named[1]) == 1:
            named = [each or [1 - sum(named[0] + named[1])] for each in named]
        outcomes = [at for at, name in enumerate(table.header) if is_outcome(name)]
        if key == "keep" and len(outcomes) == 1 and named[0] and outcomes[0] not in named[0]:
            texts = set(table.texts(outcomes[0])) - {""}
            named[1] = outcomes if any(self.items.find(text) and not is_number(text) for text in texts) else named[1]
        if all(named):
            return table, self.agents.column_in(table, named[0]), self.items.column_in(table, named[1])
        known = [
            [sum(map(bool, map(side.find, table.texts(at)))) for at in columns] for side in (self.agents, self.items)
        ]
        # Without a header, the pair is in the first two columns that can hold it.
        options = [
            (agent, item)
            for agent, item in permutations(columns if not headerless or len(columns) > 3 else range(2), 2)
            if agent in (named[0] or columns) and item in (named[1] or columns)
        ]
        fit = {(agent, item): known[0][agent] + known[1][item] for agent, item in options}
        usual = (0, 1) if self.layout == "easychair" else (1, 0)
        if headerless and self.exact_ids and known[0][usual[0]] and known[1][usual[1]]:
            return table, *usual
        best, *others = sorted(options, key=lambda option: -fit[option])
        rivals = [option for option in others if fit[option] == fit[best] and option == best[::-1]]
        if not fit[best] or (rivals and not _symmetric(table, *best)):
            raise InputError(f"{table.name}: it is not clear which column is which. Add a header, such as {nouns}.")
        return table, *best

    def one_pair_a_row(self, table: Table, agent: int, item: int, key: str) -> Table:
        """A row may list several names, in one cell or in several, and none for someone who has none."""
        rows, numbers, names = [], [], []
        for at, other, side in ((agent, item, self.agents), (item, agent, self.items)):
            texts = zip(*map(table.texts, columns_like(table, at, other, side, key, self.context)), strict=True)
            names.append([[name for text in row for name in _listed(text, side)] for row in texts])
        for cells, number, who, what in zip(table.rows, table.numbers, *names, strict=True):
            for pair in product(who, what):
                rows.append(
                    [pair[0] if at == agent else pair[1] if at == item else cell for at, cell in enumerate(cells)]
                )
                numbers.append(number)
        return evolve(table, rows=rows, numbers=numbers)

    def pairs(self, table: Table, agent: int, item: int, key: str) -> list[tuple[str, str] | None]:
        """For each row. None where one of the two takes no part."""
        both = [self._names(table, at, side, key) for at, side in ((agent, self.agents), (item, self.items))]
        return [(who, what) if who and what else None for who, what in zip(*both, strict=True)]

    def _names(self, table: Table, column: int, side: Side, key: str) -> list[str | None]:
        texts = table.filled(column)
        found = {text: side.find(text) for text in set(texts)}
        unknown: dict[str, int] = {}
        for row, text in enumerate(texts):
            if text and found[text] is None:
                unknown.setdefault(text, row)
        listed, rows = some_of(list(unknown)), [table.numbers[row] for row in unknown.values()]
        if unknown and key == "keep" and side.role == "agent" and not any(found.values()):
            raise InputError(
                f"{table.name} names none of the bids' {side.noun}s: it has {listed}. If those are a run's tickets, "
                "give its private/assignment.csv."
            )
        joins = not side.roster and (self.layout == "openreview" or (key == "keep" and not _slips(list(unknown), side)))
        if unknown and joins:
            side.add(unknown)
            found |= {text: text for text in unknown}
            text = f"{table.name} names {side.noun}s that have no bids, who now take part: {listed}."
            self.context.warnings.append(Doubt(text, side.key, key, rows))
        elif (
            unknown and key == "conflicts" and self.exact_ids and any(found.values()) | all(map(str.isdecimal, unknown))
        ):
            remedy = "" if side.roster else f" To add them, list everyone in instance.{side.key}."
            text = f"{table.name} names {side.noun}s that take no part, so their rows have no effect: {listed}.{remedy}"
            self.context.warnings.append(Doubt(text, side.key, key, rows))
        else:
            side.complain_of(table, column, unknown)
        if key != "conflicts" and (gone := sorted(side.dropped.intersection(found.values()))):
            text = f"{table.name} names {side.noun}s that take no part, so their rows have no effect: {some_of(gone)}."
            self.context.warnings.append(Doubt(text, side.key, key))
        return [None if found[text] in side.dropped else found[text] for text in texts]

    def counted(self, pairs: Pairs, table: Table, agent: int, item: int, verb: str) -> Pairs:
        """Note how the file was read."""
        self.context.notes.append(
            f"In {table.name}, {quoted(table.header[agent])} is the {self.agents.noun} and "
            f"{quoted(table.header[item])} the {self.items.noun}: "
            f"{len(pairs):,} {'pair is' if len(pairs) == 1 else 'pairs are'} {verb}."
        )
        return pairs


def _listed(text: str, side: Side) -> list[str]:
    if not text or side.find(text):
        return [text] * bool(text)
    for marks in (";", ",", "[;,\\s]+"):
        parts = [part.strip() for part in re.split(marks, text) if part.strip()]
        if parts and all(map(side.find, parts)):
            return parts
    return [text]


def _symmetric(table: Table, first: int, second: int) -> bool:
    pairs = set(zip(table.texts(first), table.texts(second), strict=True))
    return pairs == {pair[::-1] for pair in pairs}


def _slips(unknown: Sequence[str], side: Side) -> bool:
    """Whether a name is nearly a known one, and not just the next in a series."""
    known = {re.sub(r"\d", "", fold(name)) for name in side.taking_part()[:2000]}
    letters = [re.sub(r"\d", "", fold(name)) for name in unknown[:20]]
    return any(
        text not in known and get_close_matches(text, known, 1, 0.92 if "@" in text else 0.8) for text in letters
    )
