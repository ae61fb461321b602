"""Random serial dictatorship."""

from attrs import frozen

from fwi.assignments.instance import AssignmentInstance
from fwi.assignments.priors.preferences import TakingTurns, Witness
from fwi.core.model import Lottery


@frozen
class SerialDictatorship(TakingTurns):
    """In one random order, each agent takes its whole bundle."""

    name = "serial_dictatorship"

    def lottery(self, instance: AssignmentInstance, prepared: Witness) -> Lottery:
        # Where every turn is sure to take something, the items run out after `total` turns.
        unhindered = not instance.fixed.size and not instance.min_loads.any() and instance.max_loads.all()
        turns = min(len(instance.ids), instance.total) if unhindered else len(instance.ids)
        return self._lottery(instance, prepared, turns, 1, serial=True)
