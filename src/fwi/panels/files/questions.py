"""Finding, for a name in a quota file or a key, the column of the people file that answers it."""

import re
from functools import cached_property, lru_cache
from typing import Literal

from attrs import Factory, define, frozen

from fwi.panels.files.ages import Calendar, holds_births, names_age, read_ages
from fwi.tables.cells import fold, words
from fwi.tables.dates import written_date
from fwi.tables.problems import quoted
from fwi.tables.table import Context, Table

Form = Literal["text", "age", "year"]

# What a form wraps around the subject of a question.
_FILLER = re.compile(
    "what|which|where|is|are|do|you|your|the|a|an|of|in|on|to|at|please|select|choose|tick|all|that|apply|live|best"
    "|describes?|belong|group|band|bracket|range|category|how|did|was"
)
_RELATIVES = {"child", "children", "partner", "spouse"}
_JOINS = (
    " ?× ?",
    " x ",
    r" ?\* ?",
    " by ",
    " ?& ?",
    r" ?\+ ?",
    " and ",
    " ?/ ?",
    r" ?\| ?",
    ", ?",
    ": ?",
    "_x_",
    "[-_]",
)


@frozen(eq=False)
class Question:
    """A column's folded answers. From birth dates they are ages, and None is one that was refused.

    `unsure` says what settles an age that is known only to within a year.
    """

    column: int
    answers: list[str] | list[str | None]
    about_age: bool = False
    unsure: str = ""


@define(slots=False)
class Questions:
    """The people table, asked by name."""

    table: Table
    context: Context
    calendar: Calendar = Factory(Calendar)
    _asked: dict[tuple[int, Form], Question] = Factory(dict)
    _found: dict[str, int | None] = Factory(dict)
    _told: set[str] = Factory(set)

    @cached_property
    def births(self) -> list[int]:
        """The columns that hold birth dates."""
        return [at for at in range(len(self.table.header)) if holds_births(self.table, at)]

    def find(self, name: str) -> int | None:
        """By its name; or by its subject, so that "gender" finds "What is your gender?" and "age" birth dates."""
        if name not in self._found:
            column = self.table.find(name)
            if column is None:
                alike = [at for at, header in enumerate(self.table.header) if _subject(name) in _subjects(header)]
                column = alike[0] if len(alike) == 1 else None
            if _subject(name) == ("age",) and (column is None or self.calendar.age_on):
                own = [at for at in self.births if _RELATIVES.isdisjoint(words(self.table.header[at]))]
                column = own[0] if len(own) == 1 else column
            self._found[name] = column
        return self._found[name]

    def parts(self, name: str) -> list[str]:
        """The names that `name` stands for: itself, or several as in "gender x area". Empty if it is unknown."""
        if self.find(name) is not None:
            return [name]
        splits = ([part.strip() for part in re.split(join, name)] for join in _JOINS)
        return next((parts for parts in splits if all(self.find(part) is not None for part in parts)), [])

    def has_answer(self, name: str, value: str) -> bool:
        """Whether anyone gave exactly this folded answer."""
        column = self.find(name)
        return column is not None and value in self._answers(column, "text").answers

    def ask(self, name: str, births_as: Form = "age") -> Question:
        """The answers to a name that `find` knows."""
        column = self.find(name)
        assert column is not None
        form = births_as if column in self.births else "text"
        if column != self.table.find(name) and form != "age" and name not in self._told:
            self._told.add(name)
            self.context.notes.append(f"{name} is read from the column {quoted(self.table.header[column])}.")
        return self._answers(column, form)

    def _answers(self, column: int, form: Form) -> Question:
        if (column, form) not in self._asked:
            if form == "age":
                ages = read_ages(self.table, column, self.calendar, self.context)
                question = Question(column, ages.texts, True, ages.remedy)
            else:
                about_age = names_age(self.table.header[column]) and column not in self.births
                question = Question(column, self.table.texts(column, _year if form == "year" else fold), about_age)
            self._asked[column, form] = question
        return self._asked[column, form]


def _year(cell: str) -> str:
    written = written_date(cell)
    return str(min(written.meanings(None)).year) if written and not written.short_year else fold(cell)


@lru_cache(4096)
def _subjects(header: str) -> set[tuple[str, ...]]:
    """With a hint in brackets, and without."""
    return {_subject(header), _subject(re.sub(r"\(.*?\)", "", header))} - {()}


@lru_cache(4096)
def _subject(header: str) -> tuple[str, ...]:
    plain = re.sub(r"^\s*q?\d+[.):]\s*", "", header, flags=re.I)
    subject = ["age" if names_age(word) else word for word in words(plain) if not _FILLER.fullmatch(word)]
    return (*subject, *re.findall(r"\d+", plain)) if subject else ()
