"""Equal chances and a well-spread panel: line people up so that neighbours are alike, and seat one a run."""

import numpy as np
from attrs import field, frozen

from fwi.core.arrays import Bools, Floats, Ints, Words, ints, kernel
from fwi.core.errors import require
from fwi.core.kernels import below
from fwi.core.model import Lottery, Prior
from fwi.core.stream import Stream
from fwi.panels.base import equal_chances, unless_constrained
from fwi.panels.instance import PanelInstance
from fwi.panels.space import MISMATCH

_LOOKAHEAD = 32


@frozen(eq=False)
class Lineup:
    order: Ints = field(converter=ints)


@frozen
class Spread(Prior[PanelInstance, Lineup]):
    name = "spread"
    instance_type = PanelInstance
    prepared_type = Lineup
    summary = (
        "People are lined up so that neighbours are alike, and one is seated from each stretch of the line. "
        "Everyone has the same chance."
    )
    objection = staticmethod(unless_constrained)

    def prepare(self, instance: PanelInstance, stream: Stream) -> Lineup:
        shuffled = np.argsort(stream.words(len(instance.ids)), kind="stable")
        return Lineup(_pack(instance, _line_up(instance, shuffled)))

    def lottery(self, instance: PanelInstance, prepared: Lineup) -> Lottery:
        require(
            np.array_equal(np.sort(prepared.order), np.arange(len(instance.ids))),
            "the order does not hold everyone exactly once",
        )
        return _SpreadLottery(prepared.order, instance.size)


def _line_up(instance: PanelInstance, people: Ints) -> Ints:
    """Split again and again on the feature that varies most, until a part is a fraction of a run."""
    line, parts = [], [people]
    while parts:
        part = parts.pop()
        first = _split(instance, part) if 4 * len(part) * instance.size > len(people) else None
        if first is None:
            line.append(part)
        else:
            parts += [part[~first], part[first]]
    return np.concatenate(line)


def _split(instance: PanelInstance, part: Ints) -> Bools | None:
    space = instance.space
    points = space.point_of[part]
    widest, first = 0.0, None
    for row in space.numeric:
        values = ints(row[points])
        variance = (len(part) * int((values**2).sum()) - int(values.sum()) ** 2) / len(part) ** 2
        if variance > widest:
            widest, first = variance, values * len(part) <= values.sum()
    for codes in space.categorical:
        counts = np.bincount(codes[points])
        variance = MISMATCH * int((counts * (len(part) - counts)).max()) / len(part) ** 2
        if variance > widest:
            widest, first = variance, codes[points] == counts.argmax()
    return first


def _pack(instance: PanelInstance, line: Ints) -> Ints:
    """Reorder nearby groups so that few small ones lie across a cut, where both runs may miss them."""
    space, run = instance.space, len(line)
    groups: dict[int, list[int]] = {}
    group_of = np.searchsorted(space.group_starts, space.point_of[line], "right")
    for person, group in zip(line.tolist(), group_of.tolist(), strict=True):
        groups.setdefault(group, []).append(person)
    waiting, packed = list(groups.values())[::-1], list[int]()
    while waiting:
        room = run - len(packed) * instance.size % run
        choice = -1
        if _straddling_loss(len(waiting[-1]) * instance.size, room, run):
            nearby = range(-1, -1 - min(_LOOKAHEAD, len(waiting)), -1)
            choice = min(nearby, key=lambda at: _straddling_loss(len(waiting[at]) * instance.size, room, run))
        packed += waiting.pop(choice)
    return ints(packed)


def _straddling_loss(mass: int, room: int, run: int) -> int:
    """A group's mass times the extra chance that it gets no seat, when its run has `room` left."""
    if mass <= room or mass - room >= run:
        return 0
    return mass * ((run - room) * (run - mass + room) - run * max(0, run - mass))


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

    def sample(self, words: Words) -> Ints:
        return np.sort(self.order[_pivotal(words, len(self.order), self.seats)], axis=1)


@kernel
def _pivotal(words: Words, people: int, seats: int) -> Ints:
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
