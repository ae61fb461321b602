"""The plain lottery: every set of k people is equally likely."""

import numpy as np
from attrs import frozen

from fwi.core.arrays import Floats, Ints, RandomWords
from fwi.core.kernels import below, kernel
from fwi.core.model import Lottery, NothingPrepared, Prior
from fwi.core.stream import Stream
from fwi.panels.instance import PanelInstance
from fwi.panels.unconstrained import equal_chances, unless_constrained


@frozen
class Uniform(Prior[PanelInstance, NothingPrepared]):
    """Everyone's chance is exactly seats / people."""

    name = "uniform"
    instance_type = PanelInstance
    objection = staticmethod(unless_constrained)

    def prepare(self, instance: PanelInstance, stream: Stream) -> NothingPrepared:
        return NothingPrepared()

    def lottery(self, instance: PanelInstance, prepared: NothingPrepared) -> Lottery:
        return _UniformLottery(len(instance.ids), instance.size)


@frozen
class _UniformLottery(Lottery):
    people: int
    seats: int

    @property
    def words(self) -> int:
        return self.seats

    @property
    def expected_shares(self) -> Floats:
        return equal_chances(self.people, self.seats)

    def sample(self, words: RandomWords) -> Ints:
        return np.sort(_floyd(words, self.people), axis=1)


@kernel
def _floyd(words: RandomWords, people: int) -> Ints:
    """Floyd's subset sampling, whose work does not grow with the pool."""
    seats = words.shape[1]
    panels = np.empty(words.shape, np.int64)
    seated = np.zeros(people, np.bool_)
    for row in range(len(words)):
        for seat in range(seats):
            newest = people - seats + seat
            person = below(words[row, seat], newest + 1)
            panels[row, seat] = newest if seated[person] else person
            seated[panels[row, seat]] = True
        for person in panels[row]:
            seated[person] = False
    return panels
