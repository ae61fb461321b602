"""Simple-Mix."""

from fractions import Fraction

from attrs import frozen

from fwi.core.arrays import Floats
from fwi.core.mixers.base import Mixer, Pick, Samples
from fwi.core.stream import Stream


@frozen
class SimpleMix(Mixer):
    """On tails, one sample of the prior. Everyone keeps at least 1 − α of their prior chance."""

    name = "simple"
    title = "Simple-Mix"
    blind = True

    def pick(self, prior: Samples, alpha: Fraction, stream: Stream) -> Pick:
        return Pick(0)

    def tails_mass(self, top: Floats, alpha: Fraction) -> Floats:
        return float(1 - alpha) * top
