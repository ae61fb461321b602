"""The welfare that each mixer is proved to keep. Reports state it; no rule of a log rests on it."""

import math
from fractions import Fraction

from fwi.core.mixers.base import Mixer


def guarantee(mixer: Mixer, alpha: Fraction, quality: float) -> float:
    """The share of the best α-fair lottery's welfare that is proved, for a mechanism of quality λ."""
    if mixer.blind:
        return min(quality, float(alpha) * quality + float(1 - alpha) ** 2)
    if mixer.needs_list or alpha == 1:
        return quality
    return quality * max(0.0, 1 - math.sqrt(alpha / mixer.kept_weight(alpha)) / 2)
