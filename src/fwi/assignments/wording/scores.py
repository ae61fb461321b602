"""A pair's score as its agent gave it, and where it stands among that agent's choices."""

import numpy as np

from fwi.assignments.instance import AssignmentInstance, among
from fwi.core.arrays import Bools, Floats, Ints, ints


def given_scores(instance: AssignmentInstance, pairs: Ints) -> Floats:
    """Without the shift that keeps values at 0 or more. An unlisted pair has 0, and a rank has 1/rank."""
    scores: Floats = (instance.bid_of(pairs) - instance.default_bid) / instance.unit
    return scores


def willing(instance: AssignmentInstance, pairs: Ints) -> Bools:
    """Which pairs their agent scored above an unlisted one."""
    above: Bools = instance.bid_of(pairs) > instance.default_bid
    return above


def refused(instance: AssignmentInstance, pairs: Ints) -> Bools:
    """Which pairs their agent turned down, in words or by a negative score."""
    below: Bools = instance.bid_of(pairs) < instance.default_bid
    return below | among(pairs, instance.refused)


def choice_ranks(instance: AssignmentInstance, pairs: Ints) -> Ints:
    """1 for an agent's first choice, 2 for its second, and so on; 0 for a pair that it did not ask for.

    Where students' or agents' scores are all 1/rank, that is the rank. Otherwise equal scores share
    a rank, and the next lower score has the next.
    """
    wanted = instance.bids > instance.default_bid
    listed, gains = instance.pairs[wanted], instance.bids[wanted] - instance.default_bid
    if not listed.size:
        return np.zeros(pairs.shape, np.int64)
    agents, ranks = listed // len(instance.items), np.maximum(1, ints(np.rint(instance.unit / gains)))
    # Long lists are rounded to the unit. Small units are exact, or any rating would pass for a rank.
    reciprocal = np.abs(instance.unit / ranks - gains).max() <= (0.5 if instance.unit >= 10**9 else 0)
    if instance.setting == "reviewers" or not reciprocal or ranks.max() > len(instance.items):
        levels, level_of = np.unique(agents << 33 | 2**32 - gains, return_inverse=True)
        ranks = ints(1 + level_of - np.searchsorted(levels, agents << 33))
    at = np.minimum(np.searchsorted(listed, pairs), len(listed) - 1)
    return np.where(listed[at] == pairs, ranks[at], 0)
