"""A panel's run as tables: who was selected, who remains, the targets, and the lists that the draw is from."""

from collections.abc import Iterable, Iterator, Sequence

import numpy as np

from fwi.core.arrays import Ints
from fwi.core.errors import InputError
from fwi.core.weighted_list import ListedLottery
from fwi.domains.outputs import FinishedRun
from fwi.panels.files.labels import as_written
from fwi.panels.instance import PanelInstance
from fwi.tables.reading import Roster
from fwi.tables.spreadsheet import csv_bytes, xlsx_bytes

Rows = tuple[Sequence[str], Iterable[Sequence[object]]]

# The column that marks a round's newcomers, and its name if the input has one so called.
NEW_COLUMNS = ("new", "new in this round")


def selected(pool: PanelInstance, solution: Ints, roster: Roster | None) -> Rows:
    """With all the input's columns. A later round marks who is new."""
    roster = roster or _ids_alone(pool)
    if not (pool.kept.size or pool.excluded.size):
        return roster.header, (roster.rows[person] for person in solution.tolist())
    kept, column = set(pool.kept.tolist()), NEW_COLUMNS[NEW_COLUMNS[0] in map(str.casefold, roster.header)]
    rows = ([*roster.rows[person], "no" if person in kept else "yes"] for person in solution.tolist())
    return [*roster.header, column], rows


def remaining(pool: PanelInstance, solution: Ints, roster: Roster | None) -> Rows:
    """Everyone who is neither seated nor excluded."""
    roster, placed = roster or _ids_alone(pool), {*solution.tolist(), *pool.excluded.tolist()}
    return roster.header, (row for person, row in enumerate(roster.rows) if person not in placed)


def workbook(run: FinishedRun) -> bytes:
    """For the organiser: it has everyone's details."""
    plan, pool = run.history.plan, _pool(run)
    assert run.history.outcome
    solution = run.history.outcome.solution(plan)
    if run.roster is None:
        run.warn(f"{run.folder / 'private'} has no intact copy of the people file, so the workbook has ids alone.")
    counts = (pool.quota_counts(people[None, :])[0].tolist() for people in (np.arange(len(pool.ids)), solution))
    targets = [[*as_written(pool, q), q.min, q.max, *both] for q, *both in zip(pool.quotas, *counts, strict=True)]
    return xlsx_bytes(
        {
            "Selected": selected(pool, solution, run.roster),
            "Remaining": remaining(pool, solution, run.roster),
            "Targets": (["category", "value", "min", "max", "in the pool", "selected"], targets),
        }
    )


def lists(run: FinishedRun) -> bytes:
    """A row for each panel, numbered as in the log and the view `lists`. It has the public ids alone."""
    plan, pool = run.history.plan, _pool(run)
    sides = {"prior": plan.lottery, "heads": plan.heads.lottery}
    listed = {side: lottery for side, lottery in sides.items() if isinstance(lottery, ListedLottery)}
    if "prior" not in listed:
        if plan.heads.fixed:
            raise InputError(
                f"This draw has no list of panels: prior={plan.prior.name} makes each one as it is drawn. "
                "For the result, use --to xlsx."
            )
        run.warn(f"prior={plan.prior.name} has no list of panels, so only the heads list is written.")
    header = ["side", "entry", "weight", "probability", *(f"seat {seat + 1}" for seat in range(pool.size))]
    return csv_bytes(header, (row for side, lottery in listed.items() for row in _entries(side, lottery)))


def _entries(side: str, lottery: ListedLottery) -> Iterator[list[object]]:
    for entry, (weight, mass) in enumerate(zip(lottery.weights.tolist(), lottery.mass.tolist(), strict=True)):
        yield [side, entry, weight, f"{mass:.12g}", *lottery.instance.label(lottery.solutions[entry])]


def _pool(run: FinishedRun) -> PanelInstance:
    assert isinstance(run.history.plan.instance, PanelInstance)
    return run.history.plan.instance


def _ids_alone(pool: PanelInstance) -> Roster:
    return Roster(["id"], [[id_] for id_ in pool.ids])
