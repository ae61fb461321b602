"""Comparing a saved quota file with the log. Its labels are the organiser's, which the log may spell otherwise."""

from collections.abc import Sequence

from fwi.audit.history import History
from fwi.core.errors import VerificationError, some_of
from fwi.domains.claims import Target
from fwi.runs.checks import phrase
from fwi.runs.checks.tables import read_table, unguarded
from fwi.runs.checks.values import Checked, contradict, rounds_to

_COLUMNS = ("feature", "value", "min", "max")


def check_targets(name: str, targets: Sequence[Target], data: bytes, history: History) -> Checked:
    """It has a row for each quota and no other, with its bounds. A blank bound is no limit."""
    from fwi.tables.cells import fold

    header, rows = read_table(data, _COLUMNS)
    seats, left = history.plan.instance.width, {(fold(t.label[0]), fold(t.label[1])): t for t in targets}
    labels, unmatched = set(left), []

    def fits(target: Target, low: str, high: str) -> bool:
        return rounds_to(low or "0", target.min, 0) and (
            rounds_to(high, target.max, 0) if high else target.max >= seats
        )

    for line, row in rows:
        feature, value, low, high = (unguarded(row[header.index(column)]).strip() for column in _COLUMNS)
        place, label = f"line {line} ({feature[:40]} = {value[:40]})", (fold(feature), fold(value))
        if label not in labels:
            unmatched.append((place, low, high))
        elif (target := left.pop(label, None)) is None:
            raise VerificationError(f"{place}: that quota is there twice")
        elif not fits(target, low, high):
            contradict(place, f"{low}–{high}", f"{target.min}–{target.max}")
    # Rows with an open side fit the most quotas, so they choose last.
    for place, low, high in sorted(unmatched, key=lambda row: not row[2]):
        if (key := next((key for key, target in left.items() if fits(target, low, high)), None)) is None:
            raise VerificationError(f"{place}: the log has no such quota")
        del left[key]
    for target in left.values():
        raise VerificationError(f"the quota for {target.column} = {target.value} is missing")
    others = [title for title in header if title and title not in _COLUMNS]
    rest = [phrase("table_rest", name=name, columns=some_of(others))] * bool(others)
    rest += [phrase("labels_rest", name=name, places=some_of([row[0] for row in unmatched], 3))] * bool(unmatched)
    return Checked(phrase("table", name=name, rows=len(rows)), rest)
