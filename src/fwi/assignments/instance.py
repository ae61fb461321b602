"""The assignment instance: a weighted bipartite b-matching with bounds on both sides."""

from functools import cached_property
from typing import ClassVar, Literal

import numpy as np
from attrs import field, frozen

from fwi.core import limits
from fwi.core.arrays import Bools, Floats, Ints, increasing, ints, within
from fwi.core.errors import require
from fwi.core.model import FORMAT_2, Instance, Scale

HIGHEST_SCORE = 2**32
# 2³⁰ / ln 2: exp(score / NASH_UNIT) is the geometric mean.
NASH_UNIT = 1_549_082_005
_TABULATED_PAIRS = 4_000_000

Purpose = Literal["reviewers", "goods", "places"]
Welfare = Literal["utilitarian", "nash", "egalitarian"]


@frozen(eq=False)
class AssignmentInstance(Instance):
    """`ids` are the agents. Agent a with item i is the pair a · len(items) + i.

    A solution has exactly `total` pairs, so where that is the sum of `capacities`, each item's
    capacity is also its demand. A pair scores `bids` if it is in `pairs`, and else `default_bid`,
    in units of 1 / `unit`. `refused` pairs score that too but were turned down, which only breaks ties.
    `rules.py` explains the other fields that came with format 2.
    """

    name: ClassVar[str] = "assignment"
    stake: ClassVar[Literal["chance", "utility"]] = "utility"

    items: tuple[str, ...]
    pairs: Ints = field(converter=ints)
    bids: Ints = field(converter=ints)
    min_loads: Ints = field(converter=ints)
    max_loads: Ints = field(converter=ints)
    capacities: Ints = field(converter=ints)
    total: int
    unit: int = 1
    default_bid: int = 0
    conflicts: Ints = field(factory=ints, converter=ints)
    forced: Ints = field(factory=ints, converter=ints)
    welfare: Welfare = "utilitarian"
    setting: Purpose = "reviewers"
    only_listed: bool = field(default=False, metadata=FORMAT_2)
    refused: Ints = field(factory=ints, converter=ints, metadata=FORMAT_2)
    min_sizes: Ints = field(factory=ints, converter=ints, metadata=FORMAT_2)
    groups: Ints = field(factory=ints, converter=ints, metadata=FORMAT_2)
    group_names: tuple[str, ...] = field(default=(), metadata=FORMAT_2)
    group_limits: Ints = field(factory=ints, converter=ints, metadata=FORMAT_2)

    def __attrs_post_init__(self) -> None:
        self.check_ids()
        agents, items = len(self.ids), len(self.items)
        require(items and all(self.items) and len(set(self.items)) == items, "an item is missing or repeated")
        require(agents <= limits.AGENTS and items <= limits.ITEMS, "there are too many agents or items")
        require(1 <= self.total <= limits.ASSIGNED_PAIRS, "the number of pairs to assign is not valid")
        for listed in (self.pairs, self.conflicts, self.forced, self.refused):
            require(within(listed, 0, self.member_count - 1) and increasing(listed), "a list of pairs is not valid")
        require(
            within(self.bids, 0, HIGHEST_SCORE)
            and len(self.bids) == len(self.pairs)
            and 0 <= self.default_bid <= HIGHEST_SCORE
            and 1 <= self.unit <= limits.JSON_INTEGER
            and (self.only_listed or not (self.bids == self.default_bid).any()),
            "the bids are not valid",
        )
        require(
            within(self.min_loads, 0, items)
            and within(self.max_loads, 0, items)
            and within(self.capacities, 0, agents)
            and (len(self.min_loads), len(self.max_loads), len(self.capacities)) == (agents, agents, items)
            and (self.min_loads <= self.max_loads).all(),
            "the loads or capacities are not valid",
        )
        require(not among(self.forced, self.conflicts).any(), "a pair is both forced and a conflict")
        require(
            (self.loads(self.forced) <= self.max_loads).all() and (self.takers(self.forced) <= self.capacities).all(),
            "the forced pairs exceed a load or a capacity",
        )
        if self.has_rules:
            from fwi.assignments.rules import check_rules

            check_rules(self)

    @property
    def has_rules(self) -> bool:
        """Whether there are groups or minimum sizes, or only listed pairs can be chosen."""
        sizes = len(self.min_sizes), len(self.groups), len(self.group_names), len(self.group_limits)
        return self.only_listed or any(sizes)

    @property
    def width(self) -> int:
        return self.total

    @property
    def member_count(self) -> int:
        return len(self.ids) * len(self.items)

    @property
    def scale(self) -> Scale:
        return Scale("exp", NASH_UNIT) if self.welfare == "nash" else Scale("linear", self.unit)

    @property
    def scoring_steps(self) -> int:
        return 20 * self.total + (0 if self.welfare == "utilitarian" else 100 * len(self.ids))

    @cached_property
    def fixed(self) -> Ints:
        """The pairs that nobody can choose: conflicts, and those already forced."""
        return np.sort(np.concatenate([self.conflicts, self.forced]))

    @cached_property
    def free_bids(self) -> tuple[Ints, Ints]:
        """The listed pairs that can be chosen, and their bids."""
        free = ~among(self.pairs, self.fixed)
        return self.pairs[free], self.bids[free]

    @cached_property
    def counted(self) -> Bools:
        """The agents whom Nash and egalitarian welfare count: those with some pair above 0."""
        if self.default_bid:
            return self.loads(self.pairs[self.bids == 0]) < len(self.items)
        return self.loads(self.pairs[self.bids > 0]) > 0

    @cached_property
    def _bid_table(self) -> Ints:
        table = np.full(self.member_count, self.default_bid)
        table[self.pairs] = self.bids
        return table

    def loads(self, pairs: Ints) -> Ints:
        """How many of `pairs` each agent has."""
        return np.bincount(pairs // len(self.items), minlength=len(self.ids))

    def takers(self, pairs: Ints) -> Ints:
        """How many of `pairs` each item has."""
        return np.bincount(pairs % len(self.items), minlength=len(self.items))

    def bid_of(self, pairs: Ints) -> Ints:
        """Each pair's bid, listed or not."""
        if self.member_count <= _TABULATED_PAIRS:
            return self._bid_table[pairs]
        if not self.pairs.size:
            return np.full(pairs.shape, self.default_bid)
        at = np.minimum(np.searchsorted(self.pairs, pairs), len(self.pairs) - 1)
        return np.where(self.pairs[at] == pairs, self.bids[at], self.default_bid)

    def utilities(self, solution: Ints) -> Ints:
        """Each agent's sum of bids. It is below 2⁵³, so floating point is exact."""
        return ints(np.bincount(solution // len(self.items), self.bid_of(solution), len(self.ids)))

    def scores(self, solutions: Ints) -> Ints:
        if self.welfare == "utilitarian":
            return ints(self.bid_of(solutions).sum(axis=1))
        from fwi.assignments.welfare import equity_score

        return ints([equity_score(self, self.utilities(solution)) for solution in solutions])

    def check_solutions(self, solutions: Ints) -> None:
        super().check_solutions(solutions)
        for solution in solutions:
            loads = self.loads(solution)
            require(((self.min_loads <= loads) & (loads <= self.max_loads)).all(), "an assignment breaks a load")
            require((self.takers(solution) <= self.capacities).all(), "an assignment exceeds a capacity")
            require(not among(solution, self.conflicts).any(), "an assignment has a conflict")
            require(among(self.forced, solution).all(), "an assignment leaves out a forced pair")
        if self.has_rules:
            from fwi.assignments.rules import check_kept

            check_kept(self, solutions)

    def shares(self, solutions: Ints) -> tuple[Ints, Floats]:
        return solutions // len(self.items), self.bid_of(solutions) / self.unit

    def label(self, solution: Ints) -> list[list[str]]:
        pairs = (divmod(pair, len(self.items)) for pair in solution.tolist())
        return [[self.ids[agent], self.items[item]] for agent, item in pairs]

    def traits(self) -> list[str]:
        return ["\n".join(self.items)]


def among(pairs: Ints, ordered: Ints) -> Bools:
    """Which of `pairs` are in a sorted list."""
    if not ordered.size:
        return np.zeros(pairs.shape, bool)
    found: Bools = ordered[np.minimum(np.searchsorted(ordered, pairs), len(ordered) - 1)] == pairs
    return found
