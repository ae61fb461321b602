"""Finding the people whom a list or a sheet names, by id, ticket, e-mail address or name."""

import re
from collections import defaultdict
from collections.abc import Collection, Sequence
from functools import cached_property

from attrs import frozen

from fwi.core.errors import InputError, did_you_mean, some_of
from fwi.tables.cells import clean, fold, words
from fwi.tables.privacy import contact_kinds
from fwi.tables.problems import quoted
from fwi.tables.table import Sheet, Table

_MOST_HINTED = 5000


@frozen
class Naming:
    """One way to name everyone: `names` has a text for each person, and `headers` say that a column uses it."""

    headers: Collection[str]
    names: Sequence[str]

    @cached_property
    def people(self) -> dict[str, list[int]]:
        """Who has each name. A couple may share an e-mail address."""
        found = defaultdict(list)
        for person, name in enumerate(self.names):
            found[_key(name)].append(person)
        return {name: people for name, people in found.items() if name}

    @cached_property
    def _folded(self) -> dict[str, list[int]]:
        found = defaultdict[str, list[int]](list)
        for name, people in self.people.items():
            found[fold(name)] += people
        return dict(found)

    def holders(self, text: str) -> list[int]:
        """Those so named. Case counts only where it tells two people apart."""
        return self.people.get(_key(text)) or self._folded.get(fold(_key(text)), [])


@frozen
class Directory:
    """The pool as the organiser's own files have it. `seated` are those whom the last round chose, if known."""

    name: str
    header: Sequence[str]
    rows: Sequence[Sequence[str]]
    namings: Sequence[Naming]
    seated: Collection[int]
    name_columns: Sequence[int] = ()

    @classmethod
    def of(
        cls,
        name: str,
        header: Sequence[str],
        rows: Sequence[Sequence[str]],
        ids: Sequence[Naming],
        seated: Collection[int],
    ) -> "Directory":
        """People are found by `ids`, the first of which they are called by, and by any column of e-mail addresses."""
        kinds = contact_kinds(header, rows)
        mail, names = ([at for at in kinds if kinds[at] == kind] for kind in ("email", "name"))
        by_mail = [Naming({fold(header[at])}, [clean(row[at]) for row in rows]) for at in mail]
        return cls(name, header, rows, [*ids, *by_mail], seated, names)

    def called(self, people: Collection[int]) -> str:
        """For a message."""
        return some_of([self.namings[0].names[person] for person in sorted(people)])

    def find(self, text: str, namings: Sequence[Naming] = ()) -> int:
        """The one person whom `text` names. Raises InputError, with no place in it, if there is not just one."""
        namings = namings or self.namings
        matches = [match for naming in namings if (match := naming.holders(text))]
        people = {person for match in matches for person in match}
        if not people and "@" in text and not self.rows:
            raise InputError(
                f"{self.name} has no e-mail addresses. Restore that round's private folder, or name people by id."
            )
        if not people:
            hint = did_you_mean(text, [name for naming in namings for name in naming.names[:_MOST_HINTED]])
            raise InputError(f"{quoted(text)} is not in {self.name}.{hint or ' Correct it, or remove it.'}")
        if len(people) > 1 and len(matches) > 1 and "@" not in text:
            raise InputError(
                f"{quoted(text)} is one person's id and another's ticket. Use a file, headed id or ticket."
            )
        if len(people) > 1 and len(seated := people & set(self.seated)) == 1:
            return seated.pop()
        if len(people) > 1:
            raise InputError(f"{quoted(text)} is shared by {self.called(people)}. Name the one you mean by id.")
        return people.pop()

    def knows(self, text: str) -> bool:
        """Whether `text` names anyone."""
        return any(naming.holders(text) for naming in self.namings)

    def table_of(self, sheet: Sheet) -> Table:
        """A sheet whose first row names someone has no header."""
        first = sheet.first_row
        headed = any(fold(cell) in naming.headers for cell in first for naming in self.namings)
        # A mistyped id at the top of a plain list must not pass for its header.
        like_a_name = len(first) == 1 and self._like_a_name(first[0])
        bare = not headed and (like_a_name or any(map(self.knows, first)))
        return sheet.table([f"column {at + 1}" for at in range(len(first))] if bare else None)

    def _like_a_name(self, text: str) -> bool:
        if any(letter.isdigit() or letter == "@" for letter in text):
            return True
        own = {word for name in self.namings[0].names[:_MOST_HINTED] if " " in name for word in words(name)}
        return not own.isdisjoint(words(text))

    def people_in(self, table: Table) -> tuple[list[int | None], list[int]]:
        """Who each row is, and the columns that say so. A row that names nobody is a problem of the table."""
        columns = self._naming_columns(table)
        if not columns and (named := self._name_columns(table)):
            return self._by_name(table, named), named
        if not columns:
            known = max(sorted(self.namings[0].headers), key=lambda header: (header != "ticket", len(header)))
            raise InputError(
                f"{table.name} has no column {quoted(known)} to match people by. "
                "Use the earlier run's private/selected.csv, or a list of ids or e-mail addresses."
            )
        return [self._person(table, row, columns) for row in range(len(table))], list(columns)

    def misnamed(self, table: Table, people: Sequence[int | None]) -> list[int]:
        """The rows whose name has no word in common with that of the person whom their id gives."""
        columns = self._name_columns(table)
        pairs = (
            (row, _full_name(table.rows[row], columns), _full_name(self.rows[person], self.name_columns))
            for row, person in enumerate(people)
            if person is not None and columns
        )
        return [row for row, one, other in pairs if one and other and {*one.split()}.isdisjoint(other.split())]

    def _name_columns(self, table: Table) -> list[int]:
        """Those that hold the members' own names, and not a caller's."""
        own = {fold(self.header[at]) for at in self.name_columns}
        return [at for at, name in enumerate(table.header) if own and fold(name) in {*own, "name", "full name"}]

    def _by_name(self, table: Table, columns: Sequence[int]) -> list[int | None]:
        by_name = Naming((), [_full_name(row, self.name_columns) for row in self.rows])
        people: list[int | None] = []
        for row, cells in enumerate(table.rows):
            found = by_name.holders(_full_name(cells, columns))
            found = [person for person in found if person in self.seated] or found
            people.append(found[0] if len(found) == 1 else None)
            if len(found) != 1:
                whose = f"is shared by {self.called(found)}" if found else f"is not a full name in {self.name}"
                name = quoted(clean(" ".join(cells[at] for at in columns)))
                table.complain(row, None, f"{name} {whose}. Correct it, or add a column of ids or e-mail addresses.")
        return people

    def _naming_columns(self, table: Table) -> dict[int, Sequence[Naming]]:
        columns: dict[int, Sequence[Naming]] = {}
        for naming in self.namings:
            for at, name in enumerate(table.header):
                if fold(name) in naming.headers:
                    columns.setdefault(at, [naming])
        for at, name in enumerate(table.header):
            texts = [text for text in table.texts(at) if text]
            # Beside other columns, numbers under an unknown header may only count the rows.
            telling = len(table.header) == 1 or "id" in words(name) or not all(map(str.isdigit, texts))
            unheaded = at == 0 and name == "column 1"
            alone = len(table.header) == 1 and not self._name_columns(table)
            if alone or ((telling or unheaded) and 2 * sum(map(self.knows, texts)) > len(texts)):
                columns.setdefault(at, self.namings)
        return columns

    def _person(self, table: Table, row: int, columns: dict[int, Sequence[Naming]]) -> int | None:
        filled = [(at, text) for at in columns if (text := clean(table.rows[row][at]))]
        if not filled:
            table.complain(row, None, "it names nobody. Fill in the id, or remove the row.")
            return None
        (at, text), *others = filled
        try:
            person = self.find(text, columns[at])
        except InputError as error:
            table.complain(row, at, str(error))
            return None
        for at, other in others:
            named = {each for naming in columns[at] for each in naming.holders(other)}
            if named and person not in named:
                table.complain(row, at, f"{quoted(other)} is {self.called(named)}, not {text}. Correct one of them.")
        return person


def _full_name(row: Sequence[str], columns: Sequence[int]) -> str:
    """The same for "Booth, Ben" as for "Ben Booth"."""
    return " ".join(sorted(re.findall(r"\w+", fold(" ".join(row[at] for at in columns)))))


def _key(name: str) -> str:
    """A mail program gives an address as Ben Booth <ben@example.org>."""
    if "@" not in name:
        return name
    return name.rpartition("<")[2].removesuffix(">").casefold().removeprefix("mailto:")
