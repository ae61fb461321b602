"""Equal chances and a well-spread panel: line people up so that neighbours are alike, and seat one a run."""

import numpy as np
from attrs import field, frozen

from fwi.core.arrays import Floats, Ints, RandomWords, ints
from fwi.core.errors import require
from fwi.core.kernels import below, kernel
from fwi.core.model import Lottery, Prior
from fwi.core.stream import Stream
from fwi.panels.instance import PanelInstance
from fwi.panels.unconstrained import equal_chances, unless_constrained


@frozen(eq=False)
class Lineup:
    """Everyone's position in `ids`, in the order of the line."""

    order: Ints = field(converter=ints)


@frozen
class Spread(Prior[PanelInstance, Lineup]):
    """Everyone's chance is exactly seats / people."""

    name = "spread"
    instance_type = PanelInstance
    prepared_type = Lineup
    objection = staticmethod(unless_constrained)

    def prepare(self, instance: PanelInstance, stream: Stream) -> Lineup:
        from fwi.panels.solvers.lining_up import line_up

        return Lineup(line_up(instance, stream))

    def lottery(self, instance: PanelInstance, prepared: Lineup) -> Lottery:
        require(
            np.array_equal(np.sort(prepared.order), np.arange(len(instance.ids))),
            "the order does not hold everyone exactly once",
        )
        return _SpreadLottery(prepared.order, instance.size)


@frozen(eq=False)
class _SpreadLottery(Lottery):
    order: Ints
    seats: int

    @property
    def words(self) -> int:
        return 2 * self.seats

    @property
    def expected_shares(self) -> Floats:
        return equal_chances(len(self.order), self.seats)

    def sample(self, words: RandomWords) -> Ints:
        return np.sort(self.order[_pivotal(words, len(self.order), self.seats)], axis=1)


@kernel
def _pivotal(words: RandomWords, people: int, seats: int) -> Ints:
    """Ordered pivotal sampling. A person has mass `seats` and a run has mass `people`."""
    places = np.empty((len(words), seats), np.int64)
    for row in range(len(words)):
        carried = 0
        for run in range(seats):
            start, end = run * people, (run + 1) * people
            carried_mass, overhang = -start % seats, end % seats
            point = below(words[row, 2 * run], people - overhang)
            winner = carried if point < carried_mass else (start + point) // seats
            if overhang:
                # The person across the cut duels the winner; the loser is carried into the next run.
                carried = end // seats
                if below(words[row, 2 * run + 1], people - seats + overhang) < overhang:
                    winner, carried = carried, winner
            places[row, run] = winner
    return places
