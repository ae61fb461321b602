"""An explicit instance, with its one prior and its one mechanism."""

from typing import ClassVar

import numpy as np
from attrs import field, frozen

from fwi.core import limits
from fwi.core.arrays import Ints, ints, within
from fwi.core.errors import require
from fwi.core.model import Instance, Lottery, Mechanism, NothingPrepared, Prior, Proposal, Scale
from fwi.core.stream import Stream
from fwi.core.weighted_list import ListedLottery


@frozen(eq=False)
class ExplicitInstance(Instance):
    """Solution i is called `ids[i]`, is worth `values[i] / unit`, and has prior weight `weights[i]`."""

    name: ClassVar[str] = "explicit"

    values: Ints = field(converter=ints)
    weights: Ints = field(converter=ints)
    unit: int = 1

    def __attrs_post_init__(self) -> None:
        self.check_ids()
        require(len(self.ids) <= limits.LISTED_SOLUTIONS, "there are too many solutions")
        require(1 <= self.unit <= limits.JSON_INTEGER, "the unit of value is not valid")
        for numbers in (self.values, self.weights):
            require(
                within(numbers, 0, limits.JSON_INTEGER) and len(numbers) == len(self.ids),
                "each solution needs a value and a weight of 0 or more",
            )

    @property
    def width(self) -> int:
        return 1

    @property
    def scale(self) -> Scale:
        return Scale("linear", self.unit)

    def scores(self, solutions: Ints) -> Ints:
        return self.values[solutions[:, 0]]


@frozen
class Given(Prior[ExplicitInstance, NothingPrepared]):
    """The table's own probabilities."""

    name = "given"
    instance_type = ExplicitInstance

    def prepare(self, instance: ExplicitInstance, stream: Stream) -> NothingPrepared:
        return NothingPrepared()

    def lottery(self, instance: ExplicitInstance, prepared: NothingPrepared) -> Lottery:
        return ListedLottery(instance, np.arange(len(instance.ids))[:, None], instance.weights)


@frozen
class Best(Mechanism[ExplicitInstance]):
    """The first solution of the highest value."""

    name = "best"
    instance_type = ExplicitInstance

    def solve(self, instance: ExplicitInstance, stream: Stream) -> Proposal:
        return Proposal([instance.values.argmax()])

    def score_bound(self, instance: ExplicitInstance, proposal: Proposal) -> int:
        require(proposal.solution[0] == instance.values.argmax(), "A is not the table's first best solution")
        return int(instance.values.max())
