"""The paper's prior: one k-means++ panel, with three quarters of it swapped for near neighbours."""

import numpy as np
from attrs import field, frozen

from fwi.core.arrays import Ints, RandomWords, ints
from fwi.core.kernels import below, kernel
from fwi.core.model import Findings, Instance, Lottery, Prior
from fwi.core.phrases import phrasebook
from fwi.core.stream import Stream
from fwi.panels.instance import PanelInstance
from fwi.panels.unconstrained import unless_constrained


@frozen(eq=False)
class BasePanel:
    """The panel that every sample starts from."""

    base: Ints = field(converter=ints)


@frozen
class RandomReplace(Prior[PanelInstance, BasePanel]):
    """Chances are unequal, and some are 0."""

    name = "random_replace"
    instance_type = PanelInstance
    prepared_type = BasePanel
    objection = staticmethod(unless_constrained)

    def prepare(self, instance: PanelInstance, stream: Stream) -> BasePanel:
        from fwi.panels.solvers.seeding import seed_panel

        return BasePanel(np.sort(seed_panel(instance, stream, greedy=False)))

    def lottery(self, instance: PanelInstance, prepared: BasePanel) -> Lottery:
        instance.check_solutions(prepared.base[None, :])
        neighbours = [_nearest(instance, member, 3 * instance.size // 4) for member in prepared.base.tolist()]
        return _ReplacingLottery(len(instance.ids), prepared.base, ints(neighbours))

    def findings(self, instance: PanelInstance, prepared: BasePanel) -> Findings:
        return Findings(warnings=[phrasebook("panels/wording/priors.toml")("unequal")])


def _nearest(instance: PanelInstance, member: int, count: int) -> Ints:
    """The `count` other people nearest to `member`, nearest first, ties in pool order."""
    distances = instance.space.distances_from(member)[instance.space.point_of]
    distances[member] = np.inf
    close = np.flatnonzero(distances <= np.partition(distances, count)[count])
    return close[np.argsort(distances[close], kind="stable")[:count]]


@frozen(eq=False)
class _ReplacingLottery(Lottery):
    people: int
    base: Ints
    neighbours: Ints

    @property
    def words(self) -> int:
        return 2 * int(self.neighbours.shape[1])

    def steps(self, instance: Instance) -> int:
        return self.words**2 // 4 + super().steps(instance)

    def sample(self, words: RandomWords) -> Ints:
        return np.sort(_replace(words, self.people, self.base, self.neighbours), axis=1)


@kernel
def _replace(words: RandomWords, people: int, base: Ints, neighbours: Ints) -> Ints:
    """`seated` marks the panel as it stands, so that nobody is seated twice. It is clear between rows."""
    seats, count = neighbours.shape
    panels = np.empty((len(words), seats), np.int64)
    seated = np.zeros(people, np.bool_)
    free = np.empty(count + 1, np.int64)
    for row in range(len(words)):
        panel, order = panels[row], np.arange(seats)
        for seat in range(seats):
            panel[seat], seated[base[seat]] = base[seat], True
        for step in range(count):
            other = step + below(words[row, 2 * step], seats - step)
            order[step], order[other] = order[other], order[step]
            seat, available = order[step], 0
            for neighbour in neighbours[seat]:
                free[available] = neighbour
                available += not seated[neighbour]
            if available:
                seated[panel[seat]] = False
                panel[seat] = free[below(words[row, 2 * step + 1], available)]
                seated[panel[seat]] = True
        for person in panel:
            seated[person] = False
    return panels
