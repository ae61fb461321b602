"""Who declined, from a list of people or from a call sheet that has an answer for each."""

import os
import re
from collections.abc import Sequence

from attrs import frozen

from fwi.core.errors import InputError, some_of
from fwi.panels.files.directory import Directory
from fwi.panels.files.exports import NEW_COLUMNS
from fwi.panels.files.rows import also_in
from fwi.panels.files.statuses import Status, could_be_answers, is_about_answers, is_remark, meaning, own_words
from fwi.tables.cells import clean, fold
from fwi.tables.frames import Frame, Source
from fwi.tables.privacy import contact_kinds
from fwi.tables.problems import quoted
from fwi.tables.reading import Doubt
from fwi.tables.table import Context, Table, open_sheet
from fwi.tables.values import split


@frozen
class CallSheet:
    """How to read it. `has_keys` is false where the user cannot set these, and must be advised otherwise."""

    directory: Directory
    context: Context
    status_column: str | None = None
    statuses: Sequence[str] = ()
    has_keys: bool = True

    def declined(self, source: Source | Sequence[str]) -> set[int]:
        """The people who give up a seat, or who are not to be offered one."""
        if isinstance(source, str) and not os.path.exists(source.partition("#")[0]):
            source = self._typed(source)
        if isinstance(source, str | os.PathLike | Frame):
            sheet = open_sheet(source, self.context)
            if len(sheet.grid.rows) > 1 or not all(map(self.directory.knows, sheet.first_row)):
                return self.in_table(self.directory.table_of(sheet))
            # One line of ids or addresses is a list, as a mail program gives it.
            source = sheet.first_row
        if self.status_column or self.statuses:
            raise InputError("instance.status_column and instance.statuses are for a call sheet. Leave them out.")
        people = set()
        for name in source:
            try:
                people.add(self.directory.find(clean(name)))
            except InputError as error:
                self.context.problems.add(f"instance.declined: {error}")
        self.context.problems.check()
        return people

    def _typed(self, text: str) -> str | list[str]:
        """What is no file may be ids without their brackets."""
        typed = os.path.basename(text)
        for names in ([clean(name) for name in split(typed)], re.split(r"[\s;,]+", typed.strip())):
            if any(("@" in name and " " not in name) or self.directory.knows(name) for name in names):
                return names
        if not os.path.splitext(typed.partition("#")[0])[1]:
            raise InputError(
                f"instance.declined: {quoted(typed)} is not a file, and is not in {self.directory.name}. "
                "Check the path, or list people as in [P07,P21]."
            )
        return text

    def in_table(self, table: Table) -> set[int]:
        """Everyone listed, unless a column gives their answers."""
        self.context.problems.check()
        named, naming = self.directory.people_in(table)
        self.context.problems.check()
        if rows := self.directory.misnamed(table, named):
            who = self.directory.called([named[rows[0]] or 0])
            self._doubt(
                f"{table.place(rows[0])}{also_in(table, rows)}: {who} has another name in {self.directory.name}. "
                "Correct the id or the name."
            )
        people = [person for person in named if person is not None]
        column = self._answers_column(table, people, naming)
        if column is None:
            if self.statuses:
                raise InputError(f"{table.name} has no column of answers for instance.statuses. Leave the key out.")
            self.context.notes.append(f"{table.name}: everyone listed declined ({self.directory.called(set(people))}).")
            return set(people)
        answers = self._answers(table, column, people)
        gone = {person for person, answer in answers.items() if answer == "declined"}
        self._check_answers(table, column, answers)
        self.context.notes.append(
            f"{table.name}: by the column {quoted(table.header[column])}, {len(gone):,} of the {len(answers):,} "
            f"people listed declined{f' ({self.directory.called(gone)})' if gone else ''}."
        )
        return gone

    def _doubt(self, text: str) -> None:
        """The keys of a first draw have always taken such a list, so they only warn."""
        if self.has_keys:
            raise InputError(text)
        self.context.warnings.append(Doubt(text, file="declined"))

    def _answers_column(self, table: Table, people: list[int], naming: list[int]) -> int | None:
        if self.status_column:
            if fold(self.status_column) == "none" and table.find("none") is None:
                return None
            column = table.column(self.status_column, "instance.status_column")
            self.context.problems.check()
            return column
        if len(table.header) == 1 and meaning(table.header[0], "", {}) == "confirmed":
            raise InputError(f"{table.name} is headed {quoted(table.header[0])}. List those who declined instead.")
        known = {*naming, *contact_kinds(table.header, table.rows)}
        added = [at for at in range(len(table.header)) if at not in known and not self._is_copy(table, at, people)]
        own = own_words(self.statuses)
        sureness = {at: is_about_answers(table.header[at], table.texts(at)) for at in added}
        sureness |= {at: 3 for at in added if not own.keys().isdisjoint(table.texts(at, fold))}
        likely = [at for at in added if sureness[at] == max(1, *sureness.values())]
        if len(likely) == 1:
            return likely[0]
        varied = [at for at in added if not is_remark(table.header[at]) and 1 < len(set(table.texts(at))) < len(table)]
        remedy = "instance.status_column=NAME" if self.has_keys else "fwi replace and instance.status_column=NAME"

        def not_plain(columns: list[int]) -> str:
            names = some_of([quoted(table.header[at]) for at in columns])
            return (
                f"{table.name}: it is not plain which column, if any, says who declined ({names}). "
                f"Name it with {remedy}. If everyone listed declined, NAME is none."
            )

        if likely or varied:
            raise InputError(not_plain(likely or varied))
        if len(table.header) > 1 and len(self.directory.seated) > 1 and set(people) >= set(self.directory.seated):
            raise InputError(
                f"{table.name} lists every member, and no column says who declined. Add a column 'status' that says "
                "confirmed or declined, or list only those who declined."
            )
        # In a short sheet, answers in unknown words may all differ, or all agree.
        if unread := [at for at in added if could_be_answers(table.header[at], table.texts(at))]:
            self._doubt(not_plain(unread))
        return None

    def _is_copy(self, table: Table, column: int, people: list[int]) -> bool:
        """Whether a column only repeats the sign-up form, or fwi's own file."""
        name, texts = fold(table.header[column]), table.texts(column, fold)
        own = [at for at, header in enumerate(self.directory.header) if fold(header) == name]
        same = (texts == [fold(self.directory.rows[person][at]) for person in people] for at in own)
        return any(same) or (name in NEW_COLUMNS and set(texts) <= {"yes", "no"})

    def _answers(self, table: Table, column: int, people: list[int]) -> dict[int, Status | None]:
        own, texts = own_words(self.statuses), table.texts(column)
        meanings = {text: meaning(text, table.header[column], own) for text in texts}
        for word in own.keys() - set(map(fold, texts)):
            self.context.problems.add(f"instance.statuses has {quoted(word)}, which {table.name} does not. Remove it.")
        if unknown := [text for text, known in meanings.items() if text and not known]:
            example = f"instance.statuses=[{unknown[0][:40]}:declined] or [{unknown[0][:40]}:confirmed]"
            table.complain(
                texts.index(unknown[0]),
                column,
                f"it is not plain whether {some_of(list(map(quoted, unknown)))} gives up the seat. Write confirmed or "
                f"declined, or say what it means with {'' if self.has_keys else 'fwi replace and '}{example}.",
            )
        answers: dict[int, Status | None] = {}
        for row, (person, text) in enumerate(zip(people, texts, strict=True)):
            earlier = answers.get(person)
            answers[person] = meanings[text] or earlier
            if earlier not in (None, answers[person]):
                who = self.directory.called([person])
                table.complain(row, column, f"{who} has both confirmed and declined. Keep the row that holds.")
        self.context.problems.check()
        return answers

    def _check_answers(self, table: Table, column: int, answers: dict[int, Status | None]) -> None:
        seated = set(self.directory.seated)
        confirmed = {person for person, answer in answers.items() if answer == "confirmed"}
        if seated and (strangers := confirmed - seated):
            raise InputError(
                f"{table.name} has {self.directory.called(strangers)} as confirmed, with no seat in the earlier round. "
                "Check that it is the latest round, and that this is its call sheet."
            )
        if confirmed and (silent := {person for person in seated if answers.get(person, "") is None}):
            text = (
                f"{table.name}, column {quoted(table.header[column])}: there is no answer for "
                f"{self.directory.called(silent)}, who therefore keep their seats. Write declined to replace them."
            )
            self.context.warnings.append(Doubt(text, file="declined"))
