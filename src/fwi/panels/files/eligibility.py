"""Who may be drawn: `instance.eligible`, and columns that look as if they should say."""

import re
from collections import Counter
from collections.abc import Collection, Sequence
from difflib import get_close_matches

from fwi.core.errors import InputError, did_you_mean, some_of
from fwi.panels.files.features import is_bookkeeping
from fwi.panels.files.labels import BLANK
from fwi.panels.files.matching import ask, holders
from fwi.panels.files.questions import Questions
from fwi.panels.files.rows import also_in, as_typed, numbers_of
from fwi.tables.cells import fold, words
from fwi.tables.problems import quoted
from fwi.tables.reading import Doubt
from fwi.tables.table import Context, Table

_YES = frozenset({"yes", "y", "true", "1", "ja", "oui", "sí", "si", "wahr", "vrai", "✓", "✔"})
_NO = frozenset({"no", "n", "false", "0", "nein", "non", "nee", "falsch", "faux"})
_ELIGIBILITY = re.compile(r"(in|non)?[eé]l[ie]gib.*|(teilnahme|wahl)?berechtigt|disqualif.*")
# These may be about anything, unless their answers are yes and no.
_WILLING = re.compile(
    r"attend.*|(un)?availab.*|consent.*|agree|confirm|verfügbar|disponible|einwilligung|beschikbaar|qualifie[sd]"
)
_AGAINST = re.compile(r"(in|non)[eé]l[ie]gib.*|disqualif.*|withdr[ae]w.*|exclude[d]?|opt(ed)?|unavailable|cannot|not")


def eligible_rows(people: Questions, conditions: Sequence[str]) -> tuple[list[bool], set[int]]:
    """Who meets the conditions, and the columns that those use. Any value of a column will do; every column must."""
    table, wanted = people.table, dict[str, list[str]]()
    for condition in conditions:
        name, value = _split(people, condition)
        wanted.setdefault(name, []).append("" if value == BLANK else value)
    eligible, used = [True] * len(table), set()
    for name, values in wanted.items():
        alike = {each for same in (_YES, _NO) if same.intersection(values) - {"0", "1"} for each in same}
        question = ask(people, name, values)
        held = holders(people, question, values)
        passed = {answer for answer, found in held.items() if found != [] or answer in alike}
        refused = Counter(answer or BLANK for answer in question.answers if answer not in passed)
        if not passed:
            known = [answer for answer, _ in refused.most_common()]
            negated = re.match("!|<>|not ", values[0]) and " List the answers that admit someone."
            hint = negated or did_you_mean(values[0], known[:500]) or f" It has: {some_of(known)}."
            raise InputError(f"instance.eligible: nobody in {table.name} has {name} = {' or '.join(values)}.{hint}")
        _question_slips(people, question.column, question.answers, refused, values)
        eligible = [so_far and answer in passed for so_far, answer in zip(eligible, question.answers, strict=True)]
        used.add(question.column)
        if refused:
            counts = some_of([f"{answer} ({count:,})" for answer, count in refused.most_common()], 5)
            people.context.notes.append(f"Not eligible by {table.header[question.column]}: {counts}.")
    if conditions:
        people.context.problems.check()
        if not any(eligible):
            raise InputError(f"instance.eligible: nobody in {table.name} meets all the conditions. Check them.")
        people.context.notes.append(f"{sum(eligible):,} of {len(table):,} are eligible. Only they are in the pool.")
    return eligible, used


def _split(people: Questions, condition: str) -> tuple[str, str]:
    """A header may hold a colon too."""
    splits = [(fold(condition[: at.start()]), fold(condition[at.end() :])) for at in re.finditer("[:=]", condition)]
    exact = [(name, value) for name, value in splits if people.table.find(name) is not None]
    for name, value in exact or splits:
        if people.find(name) is not None:
            return name, value
    if not splits:
        raise InputError(f"instance.eligible has {quoted(condition)}. Give a column and a value, as in [eligible:yes].")
    people.table.column(splits[0][0], "instance.eligible")
    people.context.problems.check()
    return splits[0]


def _question_slips(
    people: Questions, column: int, answers: Sequence[str | None], refused: Collection[str], values: Sequence[str]
) -> None:
    """Someone who wrote "yes please" would be left out unnoticed."""
    for answer in list(refused)[:50]:
        close = [value for value in values if words(answer)[:1] == [value] or sorted(answer) == sorted(value)]
        close += [value for value in get_close_matches(answer, values, 1, 0.85) if not answer.endswith(value)]
        if close and not any(map(str.isdigit, answer)):
            table, rows = people.table, [row for row, each in enumerate(answers) if each == answer]
            text = (
                f"{table.place(rows[0], column)}: {quoted(answer)}{also_in(table, rows)} is not {quoted(close[0])}, "
                "and so is not eligible. If it should be, correct it or add it to instance.eligible."
            )
            people.context.warnings.append(Doubt(text, "eligible", "people", numbers_of(table, rows)))


def likely_conditions(table: Table) -> dict[int, str]:
    """Columns that look like eligibility and would leave someone out, each with the answer that seems to admit."""
    found = {}
    for column, header in enumerate(table.header):
        parts = words(header)
        plain, against = (any(map(pattern.fullmatch, parts)) for pattern in (_ELIGIBILITY, _AGAINST))
        willing = any(map(_WILLING.fullmatch, parts)) or (against and not {"not", "cannot"} & {*parts})
        if not (plain or willing or parts == ["status"]):
            continue
        answers = [answer for answer, _ in Counter(table.texts(column, fold)).most_common()]
        leading = {answer: re.split(r"[\s,.;:!-]", answer)[0] for answer in answers}
        named = [answer for answer in answers if any(map(_AGAINST.fullmatch, words(answer)))]
        # A single box is ticked with any word, or left blank.
        box = len(answers) == 2 and "" in answers and not is_bookkeeping(header)
        binary = box or any(first in _YES | _NO for first in leading.values())
        if len(answers) > 8 or not (plain or (binary and willing) or (named and parts == ["status"])):
            continue
        admit, refuse = (_NO | {""}, _YES) if against else (_YES, _NO)
        admitting = [answer for answer in answers if leading[answer] in admit]
        others = [answer for answer in answers if leading[answer] not in refuse and answer not in named]
        admitting += sorted(others, key=lambda answer: not answer)
        if not admitting or any(answer != admitting[0] and answer not in admit for answer in answers):
            found[column] = admitting[0] if admitting else "no" if against else "yes"
    return found


def condition_for(table: Table, column: int, answer: str) -> str:
    """As `instance.eligible` takes it."""
    return f"{table.header[column]}:{answer or BLANK}"


def warn_of_unused(table: Table, likely: dict[int, str], used: Collection[int], context: Context) -> None:
    """Otherwise the ineligible would be seated unremarked."""
    for column, admitting in likely.items():
        rows = [row for row, answer in enumerate(table.texts(column, fold)) if answer != admitting]
        if column not in used and rows:
            text = (
                f"{table.name}: the column {quoted(table.header[column])} looks like eligibility, but is not used, so "
                f"anyone can be drawn. To leave out the {len(rows):,} with another answer, add "
                f"{as_typed('eligible', [condition_for(table, column, admitting)])}."
            )
            context.warnings.append(Doubt(text, "eligible", "people", numbers_of(table, rows)))
