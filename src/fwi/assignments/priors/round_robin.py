"""Randomised round-robin."""

from bisect import bisect_left

import numpy as np
from attrs import frozen

from fwi.assignments.instance import AssignmentInstance
from fwi.assignments.priors.preferences import TakingTurns, Witness
from fwi.core.model import Lottery


@frozen
class RoundRobin(TakingTurns):
    """In a new order each round, every agent takes its best open item."""

    name = "round_robin"

    def lottery(self, instance: AssignmentInstance, prepared: Witness) -> Lottery:
        # The rounds that it takes if nobody is ever blocked. Any further ones reuse their words.
        counts, loads = range(len(instance.items)), instance.max_loads
        rounds = bisect_left(counts, instance.total, key=lambda rounds: int(np.minimum(loads, rounds).sum()))
        return self._lottery(instance, prepared, len(instance.ids), rounds, serial=False)
