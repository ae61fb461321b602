"""Dependent rounding in integers: a whole assignment in which each pair has exactly its planned chance."""

import numpy as np
from attrs import frozen

from fwi.assignments.instance import AssignmentInstance
from fwi.core.arrays import Floats, Ints, RandomWords, ints
from fwi.core.kernels import below, kernel
from fwi.core.model import Instance, Lottery


@frozen(eq=False)
class RoundingLottery(Lottery):
    """The fractional pairs are edges between agents and items.

    A spare item tops each agent up to a whole load, and a spare agent does so for each item.
    Then every vertex's total is whole, and rounding along cycles keeps it.
    """

    whole: int
    certain: Ints
    fractional: Ints
    ends: Ints  # edges × 2 vertices: agents, the spare agent, items, the spare item
    amounts: Ints
    starts: Ints
    incident: Ints
    total: int
    utilities: Floats

    @classmethod
    def of(cls, instance: AssignmentInstance, pairs: Ints, amounts: Ints, whole: int) -> "RoundingLottery":
        agents, items = len(instance.ids), len(instance.items)
        certain, split = np.concatenate([instance.forced, pairs[amounts == whole]]), amounts < whole
        agent, item = np.divmod(pairs, items)
        agent_gaps = -ints(np.bincount(agent, amounts, agents)) % whole
        item_gaps = -ints(np.bincount(item, amounts, items)) % whole
        short_agents, short_items = np.flatnonzero(agent_gaps), np.flatnonzero(item_gaps)
        left = np.concatenate([agent[split], short_agents, np.full(len(short_items), agents)])
        right = agents + 1 + np.concatenate([item[split], np.full(len(short_agents), items), short_items])
        ends = ints(np.column_stack([left, right]))
        order = np.argsort(ends.ravel(), kind="stable")
        scores = np.bincount(agent, amounts / whole * instance.bid_of(pairs), agents)
        return cls(
            whole,
            certain,
            pairs[split],
            ends,
            np.concatenate([amounts[split], agent_gaps[short_agents], item_gaps[short_items]]),
            ints(np.searchsorted(ends.ravel()[order], np.arange(agents + items + 3))),
            ints(order // 2),
            instance.total,
            (scores + instance.utilities(instance.forced)) / instance.unit,
        )

    @property
    def words(self) -> int:
        return len(self.amounts)

    @property
    def expected_shares(self) -> Floats:
        return self.utilities

    def steps(self, instance: Instance) -> int:
        return 100 * self.words + instance.scoring_steps

    def sample(self, words: RandomWords) -> Ints:
        solutions = np.empty((len(words), self.total), np.int64)
        for solution, row in zip(solutions, words, strict=True):
            rounded = _round(row, self.amounts.copy(), self.whole, self.ends, self.starts, self.incident)
            solution[:] = np.append(self.certain, self.fractional[rounded[: len(self.fractional)] > 0])
        solutions.sort(axis=1)
        return solutions


@kernel
def _round(words: RandomWords, amounts: Ints, whole: int, ends: Ints, starts: Ints, incident: Ints) -> Ints:
    """Walk until a vertex repeats, shift along that cycle until an edge is whole, and walk on."""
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
