"""k-means++ seeding with people as centres, in exact arithmetic."""

import math

import numpy as np

from fwi.core.arrays import Floats, Ints, RandomWords
from fwi.core.kernels import below, kernel
from fwi.core.stream import Stream
from fwi.panels.instance import PanelInstance
from fwi.panels.solvers.distances import fill_distances
from fwi.panels.space import Codes


def seed_panel(instance: PanelInstance, stream: Stream, greedy: bool) -> Ints:
    """The members in the order they were seated, so that each prefix is a smaller k-means++ panel."""
    if len(instance.space.weights) == 1:
        return np.argsort(stream.words(len(instance.ids)), kind="stable")[: instance.size]
    space, trials = instance.space, 2 + int(math.log(instance.size)) if greedy else 1
    words = stream.words(instance.size * trials).reshape(instance.size, trials)
    return _seed(space.numeric, space.categorical, space.weights, space.point_of, words)


@kernel
def _seed(numeric: Floats, categorical: Codes, weights: Ints, point_of: Ints, words: RandomWords) -> Ints:
    """`nearest` is always each point's distance to the members seated so far."""
    panel = np.empty(len(words), np.int64)
    seated = np.zeros(len(point_of), np.bool_)
    nearest, trial, best = np.full(len(weights), np.inf), np.empty(len(weights)), np.empty(len(weights))
    ends = np.empty(len(point_of), np.int64)
    for seat in range(len(words)):
        total = 0
        for person in range(len(point_of)):
            total += int(nearest[point_of[person]]) if seat else 0
            ends[person] = total
        lowest = -1
        for word in words[seat]:
            if total:
                person = int(np.searchsorted(ends, np.int64(word % np.uint64(total)), "right"))
            else:  # The first seat, or everyone already has a twin on the panel.
                person = np.flatnonzero(~seated)[below(word, len(seated) - seat)]
            fill_distances(numeric, categorical, point_of[person], trial)
            cost = 0
            for point in range(len(weights)):
                trial[point] = min(trial[point], nearest[point])
                cost += int(trial[point]) * weights[point]
            if lowest < 0 or cost < lowest:
                lowest, panel[seat] = cost, person
                trial, best = best, trial
        nearest, best = best, nearest
        seated[panel[seat]] = True
    return panel
