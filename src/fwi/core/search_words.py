"""Random words for the searches that make a plan."""

import numpy as np

from fwi.core.arrays import RandomWords
from fwi.core.kernels import kernel


@kernel
def next_word(state: RandomWords) -> np.uint64:
    """SplitMix64 on a one-word state, for planning searches that need an open-ended supply.

    Never for a draw, whose words all come from the stream.
    """
    state[0] += np.uint64(0x9E3779B97F4A7C15)
    word: np.uint64 = state[0]
    word = (word ^ (word >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    word = (word ^ (word >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return word ^ (word >> np.uint64(31))
