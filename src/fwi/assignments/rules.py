"""The rules that courses have. An instance has none of them where its array is empty.

- Item i goes to at least `min_sizes[i]` agents.
- It is in the group `groups[i]`, or −1 for none, and group g's items make at most `group_limits[g]` pairs.
- With `only_listed`, every pair of a solution is in `pairs` or is forced.
"""

import numpy as np

from fwi.assignments.instance import AssignmentInstance, among
from fwi.core.arrays import Ints, ints, within
from fwi.core.errors import require

_HIGHEST_BOUND = 10**9


def check_rules(instance: AssignmentInstance) -> None:
    """Raise InvalidPlan unless the rules are well formed. Whether they can be kept is another matter."""
    items, names = len(instance.items), instance.group_names
    require(
        within(instance.min_sizes, 0, _HIGHEST_BOUND) and len(instance.min_sizes) in (0, items),
        "the minimum sizes are not valid",
    )
    require(all(names) and len(set(names)) == len(names), "a group's name is missing or repeated")
    require(
        within(instance.groups, -1, len(names) - 1)
        and within(instance.group_limits, 0, _HIGHEST_BOUND)
        and (len(instance.groups), len(instance.group_limits)) == (items if names else 0, len(names)),
        "the groups or their limits are not valid",
    )


def group_totals(instance: AssignmentInstance, by_item: Ints) -> Ints:
    """For each group, the sum of its items' amounts."""
    if not instance.group_names:
        return ints()
    return ints(np.bincount(instance.groups + 1, by_item, len(instance.group_names) + 1)[1:])


def check_kept(instance: AssignmentInstance, solutions: Ints) -> None:
    """Raise InvalidPlan unless every row keeps the rules."""
    for solution in solutions:
        takers = instance.takers(solution)
        big_enough = not instance.min_sizes.size or (takers >= instance.min_sizes).all()
        require(big_enough, "an assignment leaves an item under its minimum size")
        require(
            (group_totals(instance, takers) <= instance.group_limits).all(), "an assignment exceeds a group's limit"
        )
        listed = not instance.only_listed or (among(solution, instance.pairs) | among(solution, instance.forced)).all()
        require(listed, "an assignment has a pair that is not listed")
