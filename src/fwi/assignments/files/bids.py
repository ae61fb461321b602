"""Bids as every bid file is read into."""

import math
from collections.abc import Sequence
from fractions import Fraction

import numpy as np
from attrs import Factory, evolve, frozen

from fwi.core.arrays import Bools, Floats, Ints, ints
from fwi.core.errors import InputError
from fwi.tables.cells import natural_order

CONFLICT = -math.inf
# A blank, or a word such as "no answer": the pair is as if it had no row.
UNLISTED = math.nan


@frozen(eq=False)
class Bids:
    """Entry j is the score, or CONFLICT, of `agents[agent_at[j]]` for `items[item_at[j]]`.

    `refused[j]` says that a score of 0 was given as a word such as "no".
    """

    agents: list[str]
    items: list[str]
    agent_at: Ints
    item_at: Ints
    scores: Floats
    refused: Bools
    agent_header: str = ""
    # By name: what else the file says of each. Side files may call them by these too.
    emails: dict[str, str] = Factory(dict)
    full_names: dict[str, str] = Factory(dict)
    titles: dict[str, str] = Factory(dict)
    # Further names, each with the one that it stands for.
    agent_aliases: dict[str, str] = Factory(dict)

    def listed(self) -> "Bids":
        """Without the entries that are UNLISTED."""
        kept = ~np.isnan(self.scores)
        return evolve(
            self,
            agent_at=self.agent_at[kept],
            item_at=self.item_at[kept],
            scores=self.scores[kept],
            refused=self.refused[kept],
        )


def positions(names: Sequence[str], among: Sequence[str]) -> Ints:
    """Where each of `names` stands in `among`, or −1."""
    position = {name: at for at, name in enumerate(among)}
    return ints([position.get(name, -1) for name in names])


def weighted_sum(parts: Sequence[Bids], weights: Sequence[float]) -> Bids:
    """Over everyone in any part. A conflict in one is a conflict."""
    agents = sorted({name for part in parts for name in part.agents}, key=natural_order)
    items = sorted({name for part in parts for name in part.items}, key=natural_order)
    each = [
        positions(part.agents, agents)[part.agent_at] * len(items) + positions(part.items, items)[part.item_at]
        for part in parts
    ]
    pairs, pair_at = np.unique(np.concatenate(each), return_inverse=True)
    weighted = np.concatenate([part.scores * weight for part, weight in zip(parts, weights, strict=True)])
    scores = np.bincount(pair_at, weighted, len(pairs)).astype(np.float64)
    refused = np.bincount(pair_at, np.concatenate([part.refused for part in parts]), len(pairs)) > 0
    details = [
        {name: text for part in reversed(parts) for name, text in getattr(part, kind).items()}
        for kind in ("emails", "full_names", "titles", "agent_aliases")
    ]
    return Bids(agents, items, *np.divmod(pairs, len(items)), scores, refused, parts[0].agent_header, *details)


def fixed_point(scores: Floats, highest: int, notes: list[str]) -> tuple[Ints, int]:
    """Integers over one unit, with a spread of at most `highest`: exact for decimals and for 1/rank if that fits."""
    distinct = np.unique(np.append(scores, 0.0))
    spread = max(1.0, float(distinct[-1] - distinct[0]))
    if spread > 10**9:
        raise InputError(f"The scores span {spread:g}, past the limit of a billion. Scale them down.")
    finest = 10 ** min(9, int(math.log10(highest / spread)))
    units = [10**digits for digits in range(10)]
    if len(distinct) <= 1000:
        units.insert(0, math.lcm(*(Fraction(score).limit_denominator(1000).denominator for score in distinct.tolist())))
    fitting = (unit for unit in units if unit <= highest / spread)
    unit = next((unit for unit in fitting if np.allclose(distinct, np.round(distinct * unit) / unit, 1e-14, 0)), None)
    if unit is None:
        unit = finest
        notes.append(f"Scores were rounded to multiples of {1 / unit:g}.")
    return np.round(scores * unit).astype(np.int64), unit
