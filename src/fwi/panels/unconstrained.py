"""What the panel priors and mechanisms that know nothing of quotas have in common."""

import numpy as np

from fwi.core.arrays import Floats
from fwi.panels.instance import PanelInstance


def unless_constrained(instance: PanelInstance) -> str | None:
    """The objection of a method that treats every set of people as a valid panel."""
    rules = [
        ("quotas", instance.quotas),
        ("one seat a household", instance.households.any()),
        ("the seats already taken", instance.kept.size),
        ("exclusions", instance.excluded.size),
    ]
    broken = [name for name, present in rules if present]
    return f"cannot respect {' or '.join(broken)}" if broken else None


def equal_chances(people: int, seats: int) -> Floats:
    """The chances under a prior that favours nobody."""
    return np.full(people, seats / people)
