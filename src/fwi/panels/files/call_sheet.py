"""Who declined, from a list of people or from a call sheet that has an answer for each."""

import os
from collections.abc import Sequence

from attrs import frozen

from fwi.core.errors import InputError, some_of
from fwi.panels.files.directory import Directory
from fwi.panels.files.exports import NEW_COLUMNS
from fwi.panels.files.statuses import Status, is_about_answers, is_remark, meaning, own_words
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
            names = [clean(name) for name in split(os.path.basename(source))]
            source = names if any(map(self.directory.knows, names)) else source
        if isinstance(source, str | os.PathLike | Frame):
            return self.in_table(self.directory.table_of(open_sheet(source, self.context)))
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

    def in_table(self, table: Table) -> set[int]:
        """Everyone listed, unless a column gives their answers."""
        named, naming = self.directory.people_in(table)
        self.context.problems.check()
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
        if doubtful := likely or varied:
            names = some_of([quoted(table.header[at]) for at in doubtful])
            raise InputError(
                f"{table.name}: it is not plain which column, if any, says who declined ({names}). "
                f"Name it with {remedy}, or give none if everyone listed declined."
            )
        if len(table.header) > 1 and len(self.directory.seated) > 1 and set(people) >= set(self.directory.seated):
            raise InputError(
                f"{table.name} lists every member, and no column says who declined. Add a column 'status' that says "
                "confirmed or declined, or list only those who declined."
            )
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
