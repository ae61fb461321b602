"""An order of the pool in which neighbours are alike."""

import numpy as np

from fwi.core.arrays import Bools, Ints, ints
from fwi.core.stream import Stream
from fwi.panels.instance import PanelInstance
from fwi.panels.space import MISMATCH

_LOOKAHEAD = 32


def line_up(instance: PanelInstance, stream: Stream) -> Ints:
    """Everyone once. People who are the same come in random order."""
    return _pack(instance, _line_up(instance, np.argsort(stream.words(len(instance.ids)), kind="stable")))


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
