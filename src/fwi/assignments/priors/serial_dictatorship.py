"""Random serial dictatorship: in one random order, each agent takes its whole bundle."""

from attrs import field, frozen

from fwi.assignments.instance import AssignmentInstance
from fwi.assignments.priors.picking import PickingLottery, check_ties
from fwi.assignments.priors.preferences import Ties, preferences_of
from fwi.core.model import Lottery, NothingPrepared, Prior
from fwi.core.stream import Stream


@frozen
class SerialDictatorship(Prior[AssignmentInstance, NothingPrepared]):
    name = "serial_dictatorship"
    instance_type = AssignmentInstance

    ties: Ties = field(default="least_wanted", validator=check_ties)

    def prepare(self, instance: AssignmentInstance, stream: Stream) -> NothingPrepared:
        return NothingPrepared()

    def lottery(self, instance: AssignmentInstance, prepared: NothingPrepared) -> Lottery:
        # Where every turn is sure to take something, the items run out after `total` turns.
        unhindered = not instance.fixed.size and not instance.min_loads.any() and instance.max_loads.all()
        turns = min(len(instance.ids), instance.total) if unhindered else len(instance.ids)
        return PickingLottery(instance, preferences_of(instance, self.ties), turns, 1, True)
