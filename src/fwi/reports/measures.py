"""Comparing what two lotteries give."""

import numpy as np

from fwi.core.arrays import Floats


def is_worse(heads_value: float, prior_value: float) -> bool:
    """Whether heads is under the prior's mean by more than rounding."""
    return heads_value < prior_value * (1 - 1e-9)


def hardest_hit(before: Floats, after: Floats) -> tuple[int, float]:
    """Who keeps the least part of their prior share, and that part. Among equals, whoever had most."""
    kept = np.minimum(1, np.divide(after, before, out=np.ones(len(before)), where=before > 0))
    worst = int(np.lexsort([-before, kept.round(9)])[0])
    return worst, float(kept[worst])


def gini(shares: Floats) -> float:
    """0 when all are equal; near 1 when one has everything."""
    count, total = len(shares), shares.sum()
    if total == 0:
        return 0.0
    return max(0.0, float((np.sort(shares) * (2 * np.arange(count) - count + 1)).sum() / (count * total)))
