"""The exact mixer."""

import math
from bisect import bisect_right
from fractions import Fraction
from itertools import accumulate

import numpy as np
from attrs import frozen

from fwi.core.arrays import Floats
from fwi.core.mixers.base import Mixer, Pick, Samples
from fwi.core.stream import WORD_RANGE, Stream, below


@frozen
class ExactMix(Mixer):
    """On tails, drop the worst α of an explicit prior's mass and draw from the rest."""

    name = "exact"
    title = "the exact mixer"
    needs_list = True

    def pick(self, prior: Samples, alpha: Fraction, stream: Stream) -> Pick:
        scores, weights = prior.weighted_scores()
        first, second = stream.words(2).tolist()
        best_first = np.argsort(-scores, kind="stable").tolist()
        ends = list(accumulate(weights[entry] for entry in best_first))
        point = math.floor(first * (1 - alpha) * ends[-1] / WORD_RANGE)
        # The first word finds a score, the second an entry with it, so that ties share any cut.
        tied = np.flatnonzero(scores == scores[best_first[bisect_right(ends, point)]]).tolist()
        ends = list(accumulate(weights[entry] for entry in tied))
        return Pick(tied[bisect_right(ends, below(second, ends[-1]))], (first, second), from_list=True)

    def tails_mass(self, top: Floats, alpha: Fraction) -> Floats:
        return np.minimum(top, float(1 - alpha))
