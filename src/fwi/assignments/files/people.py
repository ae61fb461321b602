"""Which column is the person, and what else the table says of them."""

import re
from collections.abc import Collection, Sequence

import numpy as np
from attrs import evolve, frozen

from fwi.assignments.files.bids import Bids
from fwi.assignments.files.headers import Kind, about_someone_else, column_for, kind_of
from fwi.assignments.files.names import index_names
from fwi.assignments.files.request import Request
from fwi.core.arrays import Ints
from fwi.core.errors import InputError, some_of
from fwi.tables.cells import clean, fold
from fwi.tables.problems import quoted, rows_named
from fwi.tables.table import Table

EMAIL = re.compile(r"[^\s@,;]+@[^\s@,;]+\.\w+")
TIME = re.compile(r"\d{1,4}[-/.] ?\d{1,2}[-/.] ?\d{1,4}\.?,?[ T]+\d{1,2}[:.]\d\d")
# From the surest way of telling people apart to the least sure.
IDENTITIES: tuple[Kind, ...] = ("id", "email", "username", "name", "serial")


def column_kinds(table: Table, among: Collection[int]) -> dict[int, Kind]:
    """Those of `among` that are about the person or the response, by their cells or else their headers."""
    kinds: dict[int, Kind] = {}
    for at in among:
        sample = [text for row in table.rows[:30] if (text := clean(row[at])[:320])]
        kind = kind_of(table.header[at])
        if sample and 2 * sum(bool(EMAIL.fullmatch(text)) for text in sample) > len(sample):
            kind = "detail" if about_someone_else(table.header[at]) else "email"
        elif sample and all(map(TIME.match, sample)):
            kind = "time"
        if kind:
            kinds[at] = kind
    return kinds


def full_names(table: Table, kinds: dict[int, Kind]) -> list[str]:
    """For each row, from a column of names or from first and last names. Empty if there are none."""
    whole, first, last = ([at for at in kinds if kinds[at] == kind] for kind in ("name", "first", "last"))
    # Beside "Prénom" or "Vorname", a column called "Nom" or "Name" is the surname.
    parts = [*first[:1], *(last or whole)[:1]] if first else [*whole[:1], *last[:1]]
    if len(parts) == len(whole[:1]):
        parts = [at for at in whole if any(table.texts(at))][:1]
    return [" ".join(filter(None, row)) for row in zip(*(table.texts(at) for at in parts), strict=True)]


@frozen
class People:
    """`at` gives each row's position in `names`. `kinds` are the columns about the person or the response."""

    table: Table
    column: int
    names: list[str]
    at: Ints
    kinds: dict[int, Kind]

    @property
    def header(self) -> str:
        """The name of their column."""
        return self.table.header[self.column]

    def describe(self, bids: Bids) -> Bids:
        """With the people's header, and their other names and addresses."""
        table = self.table.only(np.unique(self.at, return_index=True)[1].tolist())

        def by_name(texts: Sequence[str]) -> dict[str, str]:
            return {name: text for name, text in zip(self.names, texts, strict=False) if text}

        emails: dict[str, str] = {}
        aliases: dict[str, str] = {}
        for at, kind in self.kinds.items():
            texts = by_name(table.texts(at)) if kind in IDENTITIES and at != self.column else {}
            if kind == "email":
                emails = {name: text for name, text in texts.items() if "@" in text} | emails
            elif kind in ("id", "username") and len(set(texts.values())) == len(texts):
                aliases |= {text: name for name, text in texts.items()}
        names = by_name(full_names(table, self.kinds))
        return evolve(bids, agent_header=self.header, emails=emails, full_names=names, agent_aliases=aliases)


def find_people(table: Table, request: Request, among: Collection[int], usual: int | None = None) -> People:
    """`among` are the columns that hold no bids. `usual` is the one that the layout has, if it has one."""
    kinds = column_kinds(table, among)
    column = request.column(table, "agent")
    if column is None:
        column = _surest(table, kinds, among, usual)
        if kinds.get(column) in ("name", "first", "last") and {"first", "last"} & set(kinds.values()):
            whole = table.with_column(column, full_names(table, kinds))
            kinds = {at: kind for at, kind in kinds.items() if kind not in ("name", "first", "last")}
            _warn_of_disagreement(whole, column, kinds, request)
            people = people_in(whole, request, column, kinds)
            request.note(f"In {table.name}, people go by their first and last names together.")
            request.understand("agent_column", None, table.header)
            return people
        _warn_of_disagreement(table, column, kinds, request)
    return people_in(table, request, column, kinds)


def people_in(table: Table, request: Request, column: int, kinds: dict[int, Kind]) -> People:
    """Where the column is settled."""
    texts = table.filled(column, "Fill it in, remove the row, or name another column with instance.agent_column=.")
    request.understand("agent_column", table.header[column], table.header)
    return People(table, column, *index_names(table, texts, lambda row: (row, column)), kinds)


def _surest(table: Table, kinds: dict[int, Kind], among: Collection[int], usual: int | None) -> int:
    order = [*IDENTITIES[:-1], "last", "first", "serial"]
    known = sorted((at for at in kinds if kinds[at] in order), key=lambda at: order.index(kinds[at]))
    texts = {at: table.texts(at, fold) for at in known}
    # An anonymous form has a column of addresses that all say so.
    known = [at for at in known if any(texts[at]) and (kinds[at] != "email" or "@" in "".join(texts[at]))]
    complete = [at for at in known if all(texts[at]) and kinds[at] != "serial"]
    if complete and (address := address_for_name(table, complete[0], kinds)) is not None:
        return address
    if usual is None:
        usual = column_for("agent", [name if at in among else "" for at, name in enumerate(table.header)])
        usual = table.find("id") if usual is None and "time" not in kinds.values() else usual
        usual = None if usual is not None and about_someone_else(table.header[usual]) else usual
    if usual is not None and usual in among:
        own = table.texts(usual, fold)
        if _one_to_one(own, texts[complete[0]]) if complete else (usual in known or not known) and any(own):
            return usual
    if complete or known:
        best = (complete or known)[0]
        rivals = [at for at in complete if kinds[at] == kinds[best] and not _one_to_one(texts[at], texts[best])]
        if not rivals:
            return best
        unclear = [best, *rivals]
    else:
        unclear = [at for at in among if at not in kinds]
        if unclear and unclear == [min(at for at in range(len(table.header)) if at not in kinds)]:
            return unclear[0]
    if not unclear and "time" in kinds.values():
        return min(at for at in kinds if kinds[at] == "time")
    if not unclear:
        raise InputError(
            f"{table.name} has no column that says who chooses. Add one, or name it with instance.agent_column=."
        )
    listed = some_of([quoted(table.header[at]) for at in unclear])
    raise InputError(
        f"{table.name}: it is not clear which of {listed} is the person. Name it with instance.agent_column=."
    )


def address_for_name(table: Table, column: int, kinds: dict[int, Kind]) -> int | None:
    """The column of addresses, where `column` has a header such as `Reviewer` over names that two people share."""
    address = next((at for at in kinds if kinds[at] == "email" and at != column), None)
    written = "".join(set(table.texts(column))) if address is not None else ""
    if address is None or " " not in written or re.search(r"\d", written):
        return None
    names, addresses = table.texts(column, fold), table.texts(address, fold)
    finer = len(set(names)) < len(set(addresses)) == len(set(zip(names, addresses, strict=True)))
    return address if finer and all(addresses) else None


def _one_to_one(first: list[str], second: list[str]) -> bool:
    return all(first) and len(set(first)) == len(set(second)) == len(set(zip(first, second, strict=True)))


def _warn_of_disagreement(table: Table, column: int, kinds: dict[int, Kind], request: Request) -> None:
    """Someone who answers again under another address has two chances, and two who share one have one."""
    others = [at for at in kinds if kinds[at] in IDENTITIES[:-1] and at != column]
    own = table.texts(column, fold) if others else []
    for at in others:
        theirs, rows = table.texts(at, fold), set[int]()
        sides = [(theirs, own)] if kinds[at] == "name" else [(theirs, own), (own, theirs)]
        for keys, values in sides:
            first: dict[str, int] = {}
            for row, key in enumerate(keys):
                if theirs[row] not in ("", "anonymous") and values[first.setdefault(key, row)] != values[row]:
                    rows |= {first[key], row}
        if rows:
            numbers = [table.numbers[row] for row in sorted(rows)]
            request.doubt(
                f"{table.name}, {rows_named(numbers)}: {quoted(table.header[column])} and {quoted(table.header[at])} "
                "disagree on who is the same person. The first was followed; instance.agent_column= names another.",
                "agent_column",
                numbers,
            )
            return
