"""What the user's keys ask of the reading of bids, and how it answers."""

from collections.abc import Collection, Sequence
from itertools import islice
from typing import Literal, get_args

from attrs import Factory, define

from fwi.assignments.files.headers import Role, columns_named, looks_like_conflict, looks_like_limit
from fwi.assignments.files.ordinals import label_rank
from fwi.assignments.files.vocabulary import BidVocabulary, is_nothing
from fwi.assignments.instance import Purpose
from fwi.core.errors import InputError, did_you_mean, some_of
from fwi.tables.cells import clean, fold
from fwi.tables.numeric import is_number
from fwi.tables.problems import quoted
from fwi.tables.reading import Doubt, Understood
from fwi.tables.table import Context, Table

Layout = Literal[
    "auto", "long", "wide", "choices", "hotcrp", "easychair", "openreview", "cmt", "moodle", "google", "microsoft"
]
Scores = Literal["auto", "ranks", "ratings"]
Repeats = Literal["refuse", "first", "last"]

_OPTIONS = {"layout": Layout, "scores": Scores, "repeats": Repeats}


@define
class Request:
    """`columns` holds the column keys that were given. `used` gathers the keys that had an effect.

    `listed` has every cell of the files that list the items, folded: evidence of what is an item.
    """

    context: Context
    vocabulary: BidVocabulary
    setting: Purpose = "reviewers"
    layout: Layout = "auto"
    scores: Scores = "auto"
    repeats: Repeats = "refuse"
    header: bool | None = None
    columns: dict[Role, str] = Factory(dict)
    ignore: Sequence[str] = ()
    listed: Collection[str] = ()
    # Whether files list everyone on both sides.
    rostered: bool = False
    file: str = "bids"
    used: set[str] = Factory(set)

    def note(self, text: str) -> None:
        """Say how the file was read."""
        if text not in self.context.notes:
            self.context.notes.append(text)

    def doubt(self, text: str, key: str | None = None, rows: Sequence[int] = ()) -> None:
        """Warn. `key` settles it."""
        self.context.warnings.append(Doubt(text, key, self.file, tuple(rows)))

    def understand(self, key: str, value: str | None, options: Sequence[str] = ()) -> None:
        """Record the value that a key has in effect."""
        if self.file == "bids":
            self.context.understood[key] = Understood(value, tuple(options) or get_args(_OPTIONS.get(key)))

    def narrowed(self, table: Table) -> Table:
        """Without the columns to ignore. Keys that give a column's position now give its name."""

        def by_name(given: str) -> str:
            is_position = given.isdecimal() and table.find(given) is None and 0 < int(given[:6]) <= len(table.header)
            return table.header[int(given) - 1] if is_position else given

        self.columns = {role: by_name(given) for role, given in self.columns.items()}
        if not self.ignore:
            return table
        left_out = {at for given in self.ignore for at in _starting(table, by_name(given), "ignore")}
        kept = [at for at in range(len(table.header)) if at not in left_out]
        if len(kept) < 2:
            raise InputError(f"instance.ignore leaves {table.name} too few columns for bids. Name fewer.")
        self.used.add("ignore")
        return table.only_columns(kept)

    def column(self, table: Table, role: Role) -> int | None:
        """The column that the role's key names, if it was given."""
        if role not in self.columns:
            return None
        self.used.add(f"{role}_column")
        found = table.find(self.columns[role])
        if found is None:
            raise _no_column(table, self.columns[role], f"{role}_column")
        return found

    def question(self, table: Table, role: Role) -> list[int]:
        """The column that the role's key names, or all those whose headers start with it."""
        if role not in self.columns:
            return []
        self.used.add(f"{role}_column")
        return _starting(table, self.columns[role], f"{role}_column")

    def is_bid(self, text: str) -> bool:
        """Whether a cell is a number, a bid word or a rank in words."""
        return (
            text.replace(".", "", 1).isdecimal()
            or is_number(text)
            or text in self.vocabulary
            or label_rank(text) is not None
        )

    def is_no_choice(self, text: str) -> bool:
        """Whether a cell says N/A or the like, and no side file has an item of that name."""
        return is_nothing(text) and not (text.isalpha() and fold(text) in self.listed)

    def answers(self, table: Table, column: int) -> set[str]:
        """What a column's first filled cells hold, apart from N/A. Of many columns, fewer cells are looked at."""
        cells = islice(filter(None, (row[column] for row in table.rows)), 300 if len(table.header) < 50 else 20)
        return {text for text in map(clean, set(cells)) if not is_nothing(text)}

    def holds_bids(self, table: Table, column: int) -> bool:
        """Whether most of a column's different answers are bids, or it has none."""
        answers = self.answers(table, column)
        return 2 * sum(map(self.is_bid, answers)) >= len(answers)

    def leave_out(self, table: Table, used: Collection[int]) -> None:
        """Name the other columns, with a warning for those that look like rules."""
        conflicts, limits, others = list[str](), list[str](), list[str]()
        for at, name in enumerate(table.header):
            if at in used:
                continue
            answers = set(map(fold, self.answers(table, at)))
            if (looks_like_conflict(name) and answers) or answers & {"conflict", "coi"}:
                conflicts.append(name)
            elif looks_like_limit(name) and answers:
                limits.append(name)
            else:
                others.append(quoted(name))
        for names, rule, remedy, key in (
            (conflicts, "conflict", "List the pairs in instance.conflicts.", "conflicts"),
            (limits, "limit", "Give it in instance.loads or instance.capacities.", None),
        ):
            if names:
                looks = f"look like {rule}s, and are" if names[1:] else f"looks like a {rule}, and is"
                self.doubt(f"{table.name}: {columns_named(names)} {looks} not used. {remedy}", key)
        if others:
            self.note(f"{table.name}: these columns hold no bids: {some_of(others)}.")


def _starting(table: Table, name: str, key: str) -> list[int]:
    if (exact := table.find(name)) is not None:
        return [exact]
    found = [at for at, header in enumerate(table.header) if fold(header).startswith(fold(name))]
    if not found:
        raise _no_column(table, name, key)
    return found


def _no_column(table: Table, name: str, key: str) -> InputError:
    hint = did_you_mean(name, table.header) or f" Its columns are: {some_of(table.header, 30)}."
    return InputError(f"{table.name} has no column {quoted(name)}, which instance.{key} names.{hint}")
