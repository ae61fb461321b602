"""Completing a partial panel in every way, by depth-first search.

Each step seats someone under the quota that has the fewest candidates to spare. Exact quotas fill quickly and rule
most of the pool out, so the search is strongest just where linear programs are weakest.
"""

import numpy as np
from attrs import frozen

from fwi.core.arrays import Floats, Ints, ints
from fwi.core.kernels import kernel
from fwi.panels.solvers.pool_by_kind import PoolByKind

# No search of more open seats than this would end.
DEEPEST = 64
_CALL_STEPS = 60_000


@frozen(eq=False)
class Costs:
    """A cost for each kind. Any valid panel costs at least `offset` plus the `guide` of each of its seats."""

    actual: Floats
    guide: Floats
    offset: float = 0.0


@frozen(eq=False)
class Completions:
    """Valid panels, as a sorted row of kinds each. `finished` says that no branch was left unsearched."""

    panels: Ints
    finished: bool
    steps: int


class Branching:
    """A pool's rules as the kernel takes them. Each kind falls under one rule in each column.

    The first column is the seats, and the last the households. Those who have no rule in a column get a boundless one.
    """

    def __init__(self, kinds: PoolByKind) -> None:
        self.seats, quotas, columns = kinds.seats, len(kinds.instance.quotas), kinds.quota_index.shape[1]
        first_home = 1 + quotas + columns
        by_quota = np.where(kinds.quota_index >= 0, 1 + kinds.quota_index, 1 + quotas + np.arange(columns))
        self.rules = ints(np.column_stack([np.zeros(len(kinds)), by_quota, first_home + kinds.households]))
        self.least = ints(np.concatenate([kinds.lower[: 1 + quotas], np.zeros(columns + 1 + len(kinds.home_seats))]))
        self.most = ints(np.concatenate([kinds.upper[: 1 + quotas], [self.seats] * (columns + 1), kinds.home_seats]))
        # A quota that nobody falls under is put in a column of its own.
        self.column_of = np.full(first_home, columns + 1)
        self.column_of[self.rules[:, :-1]] = np.arange(columns + 1)
        self.lists = np.empty((min(self.seats, DEEPEST) + 1, len(kinds)), np.int64)

    def complete(
        self, seated: Ints, sizes: Ints, costs: Costs, limit: float, steps: int, most: int, improving: bool = False
    ) -> Completions:
        """Up to `most` panels that hold the kinds in `seated`, cost under `limit` and keep within `sizes`.

        When `improving`, each is cheaper than the one before it.
        """
        open_seats = self.seats - len(seated)
        if open_seats > DEEPEST:
            return Completions(np.empty((0, self.seats), np.int64), False, 0)
        taken = np.bincount(self.rules[seated].ravel(), minlength=len(self.least))
        need, room, left = self.least - taken, self.most - taken, sizes - np.bincount(seated, minlength=len(sizes))
        if min(room.min(), left.min()) < 0:
            return Completions(np.empty((0, self.seats), np.int64), True, _CALL_STEPS)
        self.lists[0] = np.argsort(costs.guide, kind="stable")
        found, paid = np.empty((most, open_seats), np.int64), costs.actual[seated].sum()
        count, spent, finished = _descend(
            *(self.rules, self.column_of, need, room, left, costs.actual, costs.guide),
            *(
                float(costs.offset + costs.guide[seated].sum() - paid),
                float(limit - paid),
                improving,
                int(steps),
                found,
            ),
            *(self.lists, np.zeros((5, len(need) + open_seats), np.int64)),
            *(np.zeros((2, len(need)), np.int64), np.zeros((4, len(need) + open_seats))),
        )
        panels = np.sort(np.hstack([np.broadcast_to(seated, (count, len(seated))), found[:count]]), axis=1)
        return Completions(panels, bool(finished), spent + _CALL_STEPS + 40 * len(sizes))


@kernel
def _descend(
    rules: Ints,
    column_of: Ints,
    need: Ints,
    room: Ints,
    left: Ints,
    costs: Floats,
    guide: Floats,
    offset: float,
    limit: float,
    improving: bool,
    steps: int,
    found: Ints,
    lists: Ints,
    stack: Ints,
    tallies: Ints,
    sums: Floats,
) -> tuple[int, int, bool]:
    """Fill `found`; give how many rows, the steps spent, and whether the search ended. The last four are workspace.

    At each depth, `lists` holds the kinds that can still sit, cheapest guide first, and `branch` the rule being
    filled. That rule's kinds before `cursor` have had their turn, and are kept out of deeper lists: so each panel is
    met once. `need`, `room` and `left` are what the rules and kinds have left, given the `chosen` above this depth.
    A branch is cut only if a rule cannot be met, or if the guide proves that it costs `limit` or more.
    """
    length, cursor, branch, chosen, slack = stack[0], stack[1], stack[2], stack[3], stack[4]
    supply, shut = tallies[0], tallies[1]
    guided, beside, cheapest, by_column = sums[0], sums[1], sums[2], sums[3]
    seats, columns, quotas = found.shape[1], rules.shape[1], len(column_of)
    depth = count = spent = 0
    guided[0], arrived = offset, True
    while depth >= 0:
        if arrived and depth == seats:
            cost, valid = 0.0, True
            for rule in range(quotas):
                valid &= need[rule] <= 0
            for seat in range(seats):
                cost += costs[chosen[seat]]
            if valid and cost < limit:
                if count == len(found):
                    return count, spent, False
                for seat in range(seats):
                    found[count, seat] = chosen[seat]
                count += 1
                if improving:
                    limit = cost - 1e-9
            length[depth] = cursor[depth] = 0
        elif arrived:
            if spent > steps:
                return count, spent, False
            for column in range(columns):
                slack[column], by_column[column] = seats - depth, 0.0
            for rule in range(quotas):
                slack[column_of[rule]] -= max(need[rule], 0)
            for rule in range(quotas):
                # Once a column's minimums take all the open seats, its other rules can have none.
                shut[rule] = (room[rule] <= 0) | ((need[rule] <= 0) & (slack[column_of[rule]] <= 0))
                supply[rule], cheapest[rule] = 0, 0.0
            above = max(depth - 1, 0)
            turn, rule = (cursor[above], branch[above]) if depth else (0, 0)
            column, listed, dearest, lowest = column_of[rule], 0, np.inf, 0.0
            offered = length[above] if depth else len(left)
            for at in range(offered):
                kind = lists[above, at]
                if guide[kind] >= dearest:
                    offered = at
                    break
                out = (left[kind] <= 0) | (room[rules[kind, columns - 1]] <= 0)
                out |= (at < turn) & (rules[kind, column] == rule)
                for each in range(1, columns - 1):
                    out |= shut[rules[kind, each]] != 0
                if out:
                    continue
                if not listed:
                    lowest = guide[kind]
                lists[depth, listed] = kind
                listed += 1
                others = min(left[kind], seats - depth - 1 - supply[0])
                if 0 <= others < left[kind]:
                    dearest = limit - guided[depth] - cheapest[0] - others * guide[kind]
                for each in range(columns - 1):
                    own = rules[kind, each]
                    cheapest[own] += guide[kind] * max(0, min(left[kind], need[own] - supply[own]))
                    supply[own] += left[kind]
            spent += columns * (offered + 2 * listed) + 6 * quotas
            tightest, fewest = 0, np.inf
            for rule in range(quotas):
                if need[rule] > 0:
                    by_column[column_of[rule]] += cheapest[rule]
                    spare = (supply[rule] - need[rule] + 1) / need[rule]
                    if spare < fewest or slack[column_of[rule]] < 0:
                        tightest, fewest = rule, spare if slack[column_of[rule]] >= 0 else 0.0
            for column in range(columns - 1):
                by_column[column] += guided[depth] + slack[column] * lowest
                if by_column[column] >= limit:
                    fewest = 0.0
            beside[depth] = by_column[column_of[tightest]] - cheapest[tightest]
            length[depth], cursor[depth], branch[depth] = listed if fewest > 0 else 0, 0, tightest
        else:
            for each in range(columns):
                need[rules[chosen[depth], each]] += 1
                room[rules[chosen[depth], each]] += 1
            left[chosen[depth]] += 1
            cursor[depth] += 1
        rule, at = branch[depth], cursor[depth]
        while at < length[depth] and rules[lists[depth, at], column_of[rule]] != rule:
            at += 1
        arrived = at < length[depth] and beside[depth] + need[rule] * guide[lists[depth, at]] < limit
        if arrived:
            kind = chosen[depth] = lists[depth, at]
            for each in range(columns):
                need[rules[kind, each]] -= 1
                room[rules[kind, each]] -= 1
            left[kind] -= 1
            cursor[depth], guided[depth + 1] = at, guided[depth] + guide[kind]
        depth += 1 if arrived else -1
    return count, spent, True
