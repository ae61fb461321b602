"""Why no panel meets the quotas, in the organiser's terms, and the least change that mends it."""

from collections.abc import Iterator, Sequence

import numpy as np
from attrs import evolve

from fwi.core.arrays import Bools, ints
from fwi.core.errors import some_of
from fwi.panels.instance import PanelInstance, Quota
from fwi.panels.solvers.budget import STEPS_AN_EFFORT, Budget
from fwi.panels.solvers.matrix import Matrix
from fwi.panels.solvers.pool_by_kind import PoolByKind
from fwi.panels.solvers.programs import minimise_whole
from fwi.panels.solvers.seating import some_seating

_RELAXING_NODES = 500


def obstacles(instance: PanelInstance) -> list[str]:
    """One phrase for each proved cause. With none, some panel keeps every rule, or a bounded search could not tell."""
    causes = [*_seat_causes(instance), *_column_causes(instance), *_quota_causes(instance)]
    if causes or not instance.quotas or not _impossible(instance, Budget(STEPS_AN_EFFORT // 4)):
        return causes
    # Drop each rule that the conflict can do without: whole columns first, since that is quicker.
    budget, quotas = Budget(STEPS_AN_EFFORT // 2), instance.quotas
    if instance.households.any() and _impossible(apart := evolve(instance, households=ints()), budget):
        instance = apart
    columns = [[each for each in quotas if each.column == name] for name in dict.fromkeys(q.column for q in quotas)]
    for dropped in map(set, [*columns, *([quota] for quota in quotas)]):
        rest = tuple(quota for quota in instance.quotas if quota not in dropped)
        if budget.left > 0 and rest != instance.quotas and _impossible(fewer := evolve(instance, quotas=rest), budget):
            instance = fewer
    clashing = [f"{quota.column} = {quota.value} ({quota.min} to {quota.max})" for quota in instance.quotas]
    households = ", with one seat a household" if instance.households.any() else ""
    return [f"no {instance.size} people from this pool meet these at once{households}: {some_of(clashing, 20)}"]


def _impossible(instance: PanelInstance, budget: Budget) -> bool:
    """Whether it is proved that there is no panel."""
    kinds = PoolByKind.of(instance)
    answer = some_seating(kinds, np.zeros(len(kinds)), budget.share(1 / 2))
    budget.spend(answer.steps)
    return answer.values is None and answer.settled


def _seatable(instance: PanelInstance, among: Bools) -> int:
    """The most of `among` that one panel can hold, given households, kept seats and exclusions."""
    homes = instance.household_of[among & instance.candidates]
    return int(among[instance.kept].sum() + (homes == 0).sum() + len(np.unique(homes[homes > 0])))


def _seat_causes(instance: PanelInstance) -> Iterator[str]:
    most = _seatable(instance, np.ones(len(instance.ids), bool))
    if most < instance.size:
        yield f"there are {instance.size} seats, but households and exclusions let only {most} people sit together"


def _column_causes(instance: PanelInstance) -> Iterator[str]:
    for column in instance.columns:
        quotas = [quota for quota in instance.quotas if quota.column == column.name]
        least, most = sum(quota.min for quota in quotas), sum(quota.max for quota in quotas)
        if least > instance.size:
            yield f"{column.name}: the minimums add up to {least}, for {instance.size} seats"
        if quotas and len(quotas) == len(column.levels) and most < instance.size:
            yield f"{column.name}: the maximums add up to {most}, for {instance.size} seats"


def _quota_causes(instance: PanelInstance) -> Iterator[str]:
    for at, quota in enumerate(instance.quotas):
        among = np.logical_or.reduce(instance.quota_index == at, axis=1)
        name, present, most = f"{quota.column} = {quota.value}", int(among.sum()), _seatable(instance, among)
        if present < quota.min:
            yield f"{name}: needs {quota.min}, the pool has {present}"
        elif most < quota.min:
            yield f"{name}: needs {quota.min}, but households and exclusions let only {most} of its {present} sit"
        if among[instance.kept].sum() > quota.max:
            yield f"{name}: allows {quota.max}, but {among[instance.kept].sum()} already have seats"


def smallest_relaxation(instance: PanelInstance, flex: Sequence[tuple[int, int]]) -> list[Quota] | None:
    """The nearest quotas found that some panel meets, each within its (min_flex, max_flex); None if none are found.

    A seat added to a maximum counts 1, and one taken from a minimum of m counts 1 + 2/m, to spare small groups.
    Each further seat costs a little more, so that a change is shared out.
    """
    kinds, quotas = PoolByKind.of(instance), instance.quotas
    if not len(kinds) or not quotas:
        return None
    # Each step is a quota, +1 to lower its minimum or −1 to raise its maximum, a cost, and how many seats.
    steps = [(0, 1, 1.0, 0)]
    for at, (quota, (lowest, highest)) in enumerate(zip(quotas, flex, strict=True)):
        steps += [(at, 1, 1 + 2 / (quota.min - done), seats) for done, seats in _doubling(quota.min - lowest)]
        room = min(highest, instance.size) - quota.max
        steps += [(at, -1, 1 + 0.1 * done / (quota.max + done + 1), seats) for done, seats in _doubling(room)]
    which, signs, costs, most = map(np.array, zip(*steps, strict=True))
    slack = Matrix(1 + which, np.arange(len(steps)), 1.0 * signs, (len(kinds.lower), len(steps)))
    costs, rows, most = np.append(np.zeros(len(kinds)), costs), kinds.rows.beside(slack), np.append(kinds.sizes, most)
    solution = minimise_whole(costs, rows, kinds.lower, kinds.upper, 0, most, _RELAXING_NODES, gap=1e-4).values
    if solution is None:
        return None
    lowered, raised = (np.bincount(which, solution[len(kinds) :] * (signs == sign), len(quotas)) for sign in (1, -1))
    return [
        evolve(quota, min=quota.min - int(less), max=quota.max + int(more))
        for quota, less, more in zip(quotas, lowered, raised, strict=True)
    ]


def _doubling(room: int) -> Iterator[tuple[int, int]]:
    """`room` seats in steps, single at first and then growing: the seats before each step, and in it."""
    done = 0
    while done < room:
        seats = min(room - done, max(1, done - 3))
        yield done, seats
        done += seats
