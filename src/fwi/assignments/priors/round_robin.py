"""Randomised round-robin: in a new order each round, every agent takes its best open item."""

from bisect import bisect_left

import numpy as np
from attrs import field, frozen

from fwi.assignments.instance import AssignmentInstance
from fwi.assignments.priors.picking import PickingLottery, check_ties
from fwi.assignments.priors.preferences import Ties, preferences_of
from fwi.core.model import Lottery, NothingPrepared, Prior
from fwi.core.stream import Stream


@frozen
class RoundRobin(Prior[AssignmentInstance, NothingPrepared]):
    name = "round_robin"
    instance_type = AssignmentInstance

    ties: Ties = field(default="least_wanted", validator=check_ties)

    def prepare(self, instance: AssignmentInstance, stream: Stream) -> NothingPrepared:
        return NothingPrepared()

    def lottery(self, instance: AssignmentInstance, prepared: NothingPrepared) -> Lottery:
        # The rounds that it takes if nobody is ever blocked. Any further ones reuse their words.
        rounds = bisect_left(
            range(len(instance.items)),
            instance.total,
            key=lambda rounds: int(np.minimum(instance.max_loads, rounds).sum()),
        )
        return PickingLottery(instance, preferences_of(instance, self.ties), len(instance.ids), rounds, False)
