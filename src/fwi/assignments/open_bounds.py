"""What is left of an assignment's bounds once its forced pairs are taken."""

from fractions import Fraction
from typing import Self

import numpy as np
from attrs import frozen

from fwi.assignments.instance import AssignmentInstance
from fwi.core.arrays import Ints


@frozen(eq=False)
class OpenBounds:
    """Flow is counted in 1/`whole` of a pair, and each pair carries at most `most`."""

    instance: AssignmentInstance
    most: int
    whole: int
    min_loads: Ints
    max_loads: Ints
    capacities: Ints
    total: int

    @classmethod
    def of(cls, instance: AssignmentInstance, cap: Fraction = Fraction(1)) -> Self:
        whole, loads = cap.denominator, instance.loads(instance.forced)
        return cls(
            instance,
            cap.numerator,
            whole,
            whole * np.maximum(instance.min_loads - loads, 0),
            whole * (instance.max_loads - loads),
            whole * (instance.capacities - instance.takers(instance.forced)),
            whole * (instance.total - len(instance.forced)),
        )

    @property
    def agents(self) -> int:
        return len(self.instance.ids)

    @property
    def items(self) -> int:
        return len(self.instance.items)
