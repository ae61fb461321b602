"""Dependent rounding in integers: a whole assignment in which each pair has exactly its planned chance."""

import numpy as np
from attrs import frozen

from fwi.assignments.instance import AssignmentInstance
from fwi.assignments.rules import group_totals
from fwi.core.arrays import Bools, Floats, Ints, RandomWords, ints
from fwi.core.kernels import below, kernel
from fwi.core.model import Instance, Lottery


@frozen(eq=False)
class RoundingLottery(Lottery):
    """The fractional pairs are edges between agents and items.

    A spare item tops each agent up to a whole load, and a spare agent does so for each item.
    Then every vertex's total is whole, and rounding along cycles keeps it. The items of a group have a
    spare agent of their own, which is topped up through one more vertex, so that the group's total is rounded too.
    """

    whole: int
    certain: Ints
    fractional: Ints
    ends: Ints  # edges × 2 vertices: agents, the spare agent, items, the spare item, two for each group
    amounts: Ints
    starts: Ints
    incident: Ints
    instance: AssignmentInstance
    utilities: Floats

    @classmethod
    def of(cls, instance: AssignmentInstance, pairs: Ints, amounts: Ints, whole: int) -> "RoundingLottery":
        """Each of the free `pairs` has the chance `amounts` / `whole`."""
        agents, items, groups = len(instance.ids), len(instance.items), len(instance.group_limits)
        certain, split = np.concatenate([instance.forced, pairs[amounts == whole]]), amounts < whole
        agent, item = np.divmod(pairs, items)
        agent_gaps = -ints(np.bincount(agent, amounts, agents)) % whole
        item_gaps = -ints(np.bincount(item, amounts, items)) % whole
        spare_agent, spare_item = agents, agents + items + 1
        group_at, topped_by, group_gaps = spare_item + 1 + 2 * np.arange(groups), np.full(items, spare_agent), ints()
        if groups:
            topped_by = np.append(group_at, spare_agent)[instance.groups]
            group_gaps = -group_totals(instance, item_gaps) % whole
        edges: list[tuple[Ints | int, Ints | int, Ints]] = [
            (agent[split], agents + 1 + item[split], amounts[split]),
            (np.arange(agents), spare_item, agent_gaps),
            (topped_by, agents + 1 + np.arange(items), item_gaps),
            (group_at, group_at + 1, group_gaps),
            (spare_agent, group_at + 1, -group_gaps % whole),
        ]
        table = np.hstack([ints(np.broadcast_arrays(*kind)) for kind in edges])
        ends, planned = ints(table[:2, table[2] > 0].T), table[2, table[2] > 0]
        order = np.argsort(ends.ravel(), kind="stable")
        starts = ints(np.searchsorted(ends.ravel()[order], np.arange(spare_item + 2 + 2 * groups)))
        scores = np.bincount(agent, amounts / whole * instance.bid_of(pairs), agents)
        utilities = (scores + instance.utilities(instance.forced)) / instance.unit
        return cls(whole, certain, pairs[split], ends, planned, starts, ints(order // 2), instance, utilities)

    @property
    def words(self) -> int:
        return len(self.amounts)

    @property
    def expected_shares(self) -> Floats:
        return self.utilities

    def steps(self, instance: Instance) -> int:
        return 100 * self.words + instance.scoring_steps

    def sample(self, words: RandomWords) -> Ints:
        solutions = np.empty((len(words), self.instance.total), np.int64)
        for solution, row in zip(solutions, words, strict=True):
            solution[:] = self.assignment(self.rounded(row))
        return solutions

    def rounded(self, words: RandomWords) -> Bools:
        """The edges that one sample's words round up."""
        return _round(words, self.amounts.copy(), self.whole, self.ends, self.starts, self.incident) > 0

    def assignment(self, rounded: Bools) -> Ints:
        """The solution in which these edges are rounded up."""
        return np.sort(np.append(self.certain, self.fractional[rounded[: len(self.fractional)]]))


@kernel
def _round(words: RandomWords, amounts: Ints, whole: int, ends: Ints, starts: Ints, incident: Ints) -> Ints:
    """Walk until a vertex repeats, shift along that cycle until an edge is whole, and walk on.

    Invariant: every vertex's total stays as it is, and so does every edge's expected amount.
    """
    vertices = len(starts) - 1
    path, via = np.empty(vertices + 1, np.int64), np.empty(vertices + 1, np.int64)
    depth_of, first_live, used = np.full(vertices, -1), starts[:-1].copy(), 0
    for origin in range(vertices):
        depth, path[0], via[0], depth_of[origin] = 0, origin, -1, 0
        while True:
            vertex, edge = path[depth], -1
            for at in range(first_live[vertex], starts[vertex + 1]):
                if not 0 < amounts[incident[at]] < whole:
                    first_live[vertex] += at == first_live[vertex]
                elif incident[at] != via[depth]:
                    edge = incident[at]
                    break
            if edge < 0:
                break
            depth += 1
            path[depth], via[depth] = ends[edge, 0] + ends[edge, 1] - vertex, edge
            back = depth_of[path[depth]]
            if back < 0:
                depth_of[path[depth]] = depth
                continue
            rise = fall = whole
            for step in range(back + 1, depth + 1):
                amount = amounts[via[step]] if (step - back) % 2 else whole - amounts[via[step]]
                rise, fall = min(rise, whole - amount), min(fall, amount)
            shift = rise if below(words[used], rise + fall) < fall else -fall
            used += 1
            for step in range(back + 1, depth + 1):
                amounts[via[step]] += shift if (step - back) % 2 else -shift
                if step < depth:
                    depth_of[path[step]] = -1
            depth = back
        depth_of[origin] = -1
    return amounts
