"""Random instances with every rule, and references that share no code with the solvers."""

import itertools
from collections import Counter

import numpy as np
from scipy.optimize import Bounds, LinearConstraint, milp

from fwi.assignments.instance import AssignmentInstance
from tests.support import names


def random_course(rng, agents, items, rules=True, scores=(0, 0, 1, 1, 2, 3), most=2):
    """Built around a planted assignment, and then sometimes made impossible."""
    pairs = range(agents * items)
    planted = [a * items + i for a in range(agents) for i in rng.sample(range(items), rng.randint(0, min(most, items)))]
    planted = sorted(planted) or [0]
    loads, takers = Counter(pair // items for pair in planted), Counter(pair % items for pair in planted)
    only_listed, default = bool(rules) and rng.random() < 0.4, rng.choice([0, 0, 1])
    bids = {pair: rng.choice(scores) for pair in pairs if rng.random() < (0.97 if pair in planted else 0.6)}
    bids = {pair: bid for pair, bid in bids.items() if only_listed or bid != default}
    forced = [pair for pair in planted if rng.random() < 0.08]
    more = {}

    def nudged(count, sign):
        return max(0, count + sign * rng.choice([0] * 6 + [1] * 4 + [2] * 2 + [-1, -2]))

    if rules and rng.random() < 0.6:
        more["min_sizes"] = [nudged(takers[item], -1) * (rng.random() < 0.7) for item in range(items)]
    if rules and (rng.random() < 0.6 or not (more or only_listed)):
        count = rng.randint(1, max(1, items // 2))
        groups = [rng.randrange(-1, count) for _ in range(items)]
        filled = [sum(takers[item] for item in range(items) if groups[item] == group) for group in range(count)]
        more |= {"groups": groups, "group_names": names("g", count), "group_limits": [nudged(n, 1) for n in filled]}
    return AssignmentInstance(
        ids=names("a", agents),
        items=names("i", items),
        pairs=list(bids),
        bids=list(bids.values()),
        min_loads=[max(0, loads[agent] - rng.randint(0, 2)) for agent in range(agents)],
        max_loads=[min(items, loads[agent] + rng.randint(0, 2)) for agent in range(agents)],
        capacities=[min(agents, takers[item] + rng.randint(0, 2)) for item in range(items)],
        total=max(1, len(forced), len(planted) + rng.choice([0] * 8 + [-1, 1])),
        default_bid=default,
        conflicts=[pair for pair in pairs if rng.random() < (0.01 if pair in planted else 0.15) and pair not in forced],
        forced=forced,
        only_listed=only_listed,
        refused=[pair for pair in pairs if bids.get(pair, default) == default and rng.random() < 0.3],
        **more,
    )


def all_bids(instance):
    bids = np.full(instance.member_count, instance.default_bid)
    bids[instance.pairs] = instance.bids
    return bids


def program(instance):
    """Every rule as a row over all pairs: the matrix, its bounds, and each pair's own."""
    agents, items = len(instance.ids), len(instance.items)
    by_agent, by_item = np.kron(np.eye(agents), np.ones(items)), np.kron(np.ones(agents), np.eye(items))
    by_group = [by_item[instance.groups == group].sum(axis=0) for group in range(len(instance.group_limits))]
    matrix = np.vstack([by_agent, by_item, *by_group, np.ones(agents * items)])
    sizes = instance.min_sizes if instance.min_sizes.size else np.zeros(items)
    lows = np.concatenate([instance.min_loads, sizes, 0 * instance.group_limits, [instance.total]])
    highs = np.concatenate([instance.max_loads, instance.capacities, instance.group_limits, [instance.total]])
    least, most = np.zeros(agents * items), np.full(agents * items, float(not instance.only_listed))
    most[instance.pairs] = 1
    most[instance.conflicts] = 0
    least[instance.forced] = most[instance.forced] = 1
    return matrix, lows, highs, least, most


def best_total(instance, cap=None, floors=None):
    """By an integer program or, with a cap on chances or floors on utilities, a linear one. None if infeasible."""
    matrix, lows, highs, least, most = program(instance)
    bids, rows = all_bids(instance), [LinearConstraint(matrix, lows, highs)]
    if floors is not None:
        rows.append(LinearConstraint(matrix[: len(instance.ids)] * bids, floors))
    most = most if cap is None else np.maximum(least, most * float(cap))
    found = milp(-bids, constraints=rows, bounds=Bounds(least, most), integrality=cap is None and floors is None)
    return -found.fun if found.success else None


def all_solutions(instance):
    matrix, lows, highs, least, most = program(instance)
    chosen = np.array(list(itertools.combinations(np.flatnonzero(most), instance.total)), int).reshape(
        -1, instance.total
    )
    taken = np.zeros((len(chosen), len(most)))
    np.put_along_axis(taken, chosen, 1, axis=1)
    sums = taken @ matrix.T
    return chosen[((lows <= sums) & (sums <= highs)).all(axis=1) & (taken >= least).all(axis=1)].tolist()
