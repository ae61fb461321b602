"""`instance.conflicts`, a plain list, and `instance.constraints`, which forces pairs too."""

from fwi.assignments.files.beside.pairs import PairFiles, Pairs
from fwi.assignments.files.headers import column_for, is_label, looks_like_conflict, plain_words, role_of
from fwi.assignments.files.layouts.long import is_flagged
from fwi.assignments.files.opening import open_file
from fwi.core.errors import InputError, some_of
from fwi.tables.cells import fold
from fwi.tables.frames import Source
from fwi.tables.numeric import is_number, spelled
from fwi.tables.problems import quoted
from fwi.tables.reading import Doubt
from fwi.tables.table import Sheet, Table

_CONSTRAINTS = {"-1": -1, "conflict": -1, "0": 0, "1": 1, "forced": 1}


def read_conflicts(files: PairFiles, source: Source) -> Pairs:
    """Every row is one, unless a column of yes and no says which are."""
    if (sheet := files.open(source, "conflicts")) is None:
        return set()
    table, agent, item = files.columns(sheet, "conflicts")
    for at in [at for at in range(len(table.header)) if at not in (agent, item)]:
        values, name = set(table.texts(at, _constraint)), table.header[at]
        if set(plain_words(name)) - {"is", "has", "of", "interest"} in ({"conflict"}, {"conflicted"}, {"coi"}):
            if values != {""} or table.find("preference") is not None:
                table = table.only([row for row, text in enumerate(table.texts(at)) if is_flagged(text)])
        elif _says_more(name, values):
            raise InputError(
                f"{table.name}: every row of instance.conflicts is a conflict, but {quoted(name)} has "
                f"{some_of(sorted(values), 4)}. Remove the column, or give the file as instance.constraints."
            )
    pairs = files.pairs(files.one_pair_a_row(table, agent, item, "conflicts"), agent, item, "conflicts")
    return files.counted({pair for pair in pairs if pair}, table, agent, item, "barred")


def _says_more(header: str, values: set[str]) -> bool:
    """Whether a column holds scores or constraints, so that some rows may be no conflicts."""
    if values <= {"-1", "conflict", ""}:
        return False
    if header == "column 3":
        return values <= {*_CONSTRAINTS, "yes", "maybe", "no"} or all(map(is_number, values))
    return role_of(header) == "score" or fold(header) == "action"


def read_constraints(files: PairFiles, source: Source) -> tuple[Pairs, Pairs]:
    """The conflicts and the forced pairs."""
    table, (agent, item, kind) = _constraint_table(open_file(source, files.context), files.layout == "easychair")
    found: dict[tuple[str, str], tuple[int, int]] = {}
    pairs = files.pairs(table, agent, item, "constraints")
    for row, (pair, text) in enumerate(zip(pairs, table.texts(kind, _constraint), strict=True)):
        if text not in _CONSTRAINTS:
            table.complain(row, kind, f"got {quoted(text)}, want -1 (conflict), 0 (nothing) or 1 (forced).")
        elif pair and _CONSTRAINTS[text]:
            earlier, sign = found.setdefault(pair, (row, _CONSTRAINTS[text]))
            if sign != _CONSTRAINTS[text]:
                table.complain(row, None, f"it contradicts row {table.numbers[earlier]}. Remove one.")
    barred, forced = ({pair for pair, (_, sign) in found.items() if sign == wanted} for wanted in (-1, 1))
    return barred, forced


def _constraint(cell: str) -> str:
    number = spelled(cell, ".")
    return f"{float(number):g}" if number else fold(cell)


def _constraint_table(sheet: Sheet, reviewer_first_in_bids: bool) -> tuple[Table, list[int]]:
    first = sheet.first_row
    agent, item = column_for("agent", first), column_for("item", first)
    other_keys = "A plain list of conflicts goes in instance.conflicts, and an assignment to keep in instance.keep."
    wanted = (
        f"{sheet.name}: its first row is {some_of(first)}. It needs paper,reviewer,constraint, with -1 for a conflict "
        f"and 1 for a forced pair. {other_keys}"
    )
    if len(first) != 3:
        raise InputError(wanted)
    if is_number(first[2]) or (fold(first[2]) in _CONSTRAINTS and not any(map(is_label, first[:2]))):
        text = f"{sheet.name} has no header. Its columns were taken as paper, reviewer, constraint."
        if reviewer_first_in_bids and is_number(first[0]) and is_number(first[1]):
            text += " The bids have the reviewer first: add a header to say which this file has."
            sheet.context.warnings.append(Doubt(text, None, "constraints"))
        else:
            sheet.context.notes.append(text)
        return sheet.table(["paper", "reviewer", "constraint"]), [1, 0, 2]
    if agent is None or item is None or looks_like_conflict(first[3 - agent - item]):
        raise InputError(wanted)
    table, kind = sheet.table(), 3 - agent - item
    # An assignment's scores of 0 and 1 would pass for constraints.
    if fold(first[kind]) in ("score", "action") and not {"-1", "conflict", "forced"} & set(
        table.texts(kind, _constraint)
    ):
        raise InputError(wanted)
    return table, [agent, item, kind]
