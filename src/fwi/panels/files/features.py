"""A people table's columns as features: which to use, and each as numbers."""

import math
import re
from collections import Counter
from collections.abc import Collection, Sequence
from difflib import get_close_matches
from fractions import Fraction

from attrs import evolve

from fwi.core import limits
from fwi.panels.files.matching import Described
from fwi.panels.files.questions import Questions
from fwi.panels.instance import Column
from fwi.panels.space import UNIT
from fwi.tables.cells import fold, is_missing, words
from fwi.tables.numeric import is_number, numbers
from fwi.tables.privacy import has_contact_details, personal_header
from fwi.tables.problems import quoted
from fwi.tables.reading import Doubt, Understood
from fwi.tables.table import Table

_NOT_FEATURES = {
    *("id", "identifier", "uuid", "ticket", "ref", "reference", "index", "household", "#", "url", "ip", "column"),
    *(
        "comment",
        "comments",
        "note",
        "notes",
        "remarks",
        "timestamp",
        "date",
        "dob",
        "birthday",
        "unnamed",
        "uprn",
        "udprn",
    ),
}
_BAND = re.compile(r"[<>≤≥]=? ?\d+|\d+ ?(\+|or more|or over)|\d+-\d+|(under|over) \d+")
_LEAVE_OUT = "Fill it in, remove the row, or leave the column out with instance.features=[…]."


def describe(
    people: Questions,
    for_quotas: Sequence[Described],
    features: Sequence[str] | None,
    categorical: Sequence[int],
    spoken_for: Collection[int],
) -> list[Column]:
    """The quotas' columns and the features. By default the features are the columns that the quotas are about."""
    table, context = people.table, people.context
    limited = [each.source for each in for_quotas if each.source is not None]
    if features is not None:
        chosen = list(dict.fromkeys(at for name in features for at in _columns_named(people, name, limited)))
    else:
        chosen = list(dict.fromkeys(limited)) or _choose_features(table, spoken_for, context.notes)
    further = [at for at in chosen if at not in limited]
    limits.enforce(
        len(for_quotas) + len(further), limits.FEATURES, "features", "Choose fewer with instance.features=[…]."
    )
    context.understood["features"] = Understood([table.header[at] for at in chosen], table.header)
    for at in set(further).intersection(people.births if further else ()):
        text = (
            f"{table.name}: as a feature, {quoted(table.header[at])} puts everyone's birth in the public log. "
            "Leave it out, or give it quotas by age, so that the log has only a band."
        )
        context.warnings.append(Doubt(text, "features", "people"))
    return [
        *(evolve(each.column, feature=each.source in chosen) for each in for_quotas),
        *(_feature_column(table, at, at in categorical, context.notes) for at in further),
    ]


def _columns_named(people: Questions, name: str, limited: Collection[int]) -> list[int]:
    """A quota's name serves for the columns that it was read from."""
    through_quotas = [people.find(part) for part in people.parts(fold(name))]
    if through_quotas and all(at in limited for at in through_quotas):
        return [at for at in through_quotas if at is not None]
    column = people.table.column(name, "instance.features")
    return [] if column is None else [column]


def _choose_features(table: Table, spoken_for: Collection[int], notes: list[str]) -> list[int]:
    """The columns that describe people without identifying them."""
    reasons = {at: reason_against(table, at) for at in range(len(table.header)) if at not in spoken_for}
    chosen = [at for at, reason in reasons.items() if not reason]
    left_out = "; ".join(f"{table.header[at]} ({reason})" for at, reason in reasons.items() if reason)
    if not chosen:
        table.problems.add(
            f"{table.name}: no column describes people{f' (left out: {left_out})' if left_out else ''}. "
            "Name some with instance.features=[…], or give instance.features=[] for a plain lottery."
        )
    notes.append(
        f"Features chosen: {', '.join(table.header[at] for at in chosen)}. "
        + (f"Left out: {left_out}. " if left_out else "")
        + "Choose others with instance.features=[…]."
    )
    return chosen


def is_bookkeeping(header: str) -> bool:
    """Whether a header names an id, a date or a note."""
    parts = words(header)
    return not _NOT_FEATURES.isdisjoint(parts) and not {"size", "household"} <= {*parts}


def reason_against(table: Table, column: int) -> str | None:
    """Why a column is no feature unless it is asked for."""
    header = table.header[column]
    values = [text for text in table.texts(column, fold) if text]
    distinct = list(dict.fromkeys(values))
    if personal_header(header) or has_contact_details(distinct):
        return "personal"
    if is_bookkeeping(header):
        return "an id, date or note"
    if 2 * len(values) < len(table):
        return "mostly blank"
    if _mostly_numbers(values) and not _codes(distinct):
        whole = [int(text) for text in distinct if re.fullmatch("[0-9]{1,18}", text)]
        serial = len(whole) == len(values) > 3 and (max(whole) - min(whole) < len(whole) or min(whole) >= 10**6)
        return "an id" if serial else None
    nearly_all_differ = len(distinct) > max(12, len(values) / 4) or len(distinct) == len(values) > 5
    wordy = sum(len(text) for text in values) > 60 * len(values)
    return "free text or an id" if nearly_all_differ or wordy or len(distinct) > 1000 else None


def _mostly_numbers(values: list[str]) -> bool:
    numeric = {text: is_number(text) for text in set(values)}
    others = [text for text, found in numeric.items() if not found]
    if others and all(map(_BAND.fullmatch, others)) and len(numeric) <= 12:
        return False  # Categories such as 0, 1, 2, 3+.
    return 2 * sum(numeric[text] for text in values) > len(values)


def _codes(values: Collection[str]) -> bool:
    """Numbers with leading zeros are labels."""
    return any(re.fullmatch("0[0-9]+", text) for text in values)


def _feature_column(table: Table, column: int, categorical: bool, notes: list[str]) -> Column:
    """As numbers if it holds them, unless it is to be `categorical`."""
    values = [text for text in table.texts(column, fold) if not is_missing(text.upper())]
    if categorical or _codes(set(values)) or not _mostly_numbers(values):
        table.filled(column, _LEAVE_OUT)
        folded = table.texts(column, fold)
        levels = {level: at for at, level in enumerate(sorted(set(folded)))}
        _question_near_misses(table, column, folded, notes)
        return Column(fold(table.header[column]), [levels[text] for text in folded], tuple(levels))
    remedy = f" If the column holds categories, add instance.categorical=[{table.header[column]}]."
    written = numbers(table, column, remedy=remedy)
    exact = {text: Fraction(text) for text in set(written)}
    low, high = min(exact.values()), max(exact.values())
    scaled = {text: math.floor((x - low) / ((high - low) or 1) * UNIT + Fraction(1, 2)) for text, x in exact.items()}
    notes.append(f"{table.header[column]} is a number from {float(low):g} to {float(high):g}.")
    return Column(fold(table.header[column]), [scaled[text] for text in written])


def _question_near_misses(table: Table, column: int, folded: list[str], notes: list[str]) -> None:
    """With no quota file to list the categories, a slip of the keyboard would become one."""
    people, commonest = Counter(folded), dict[str, str]()
    for value, count in people.most_common():
        meant = commonest.setdefault(value.rstrip(".,;:!") or value, value)
        if meant != value:
            table.complain(folded.index(value), column, f"it has {quoted(value)}. Did you mean {quoted(meant)}?")
        elif count == 1 and len(people) <= 50 and not re.search(r"\d", value):
            for close in get_close_matches(value, [other for other in people if people[other] > 2], 1, 0.85):
                place = table.place(folded.index(value), column)
                notes.append(f"{place}: {quoted(value)} is a category of one person. Did you mean {quoted(close)}?")
