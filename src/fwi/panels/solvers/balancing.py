"""The heads list of `balanced`: start from a list with the prior's chances, and polish it within their bands."""

import math
from fractions import Fraction

import numpy as np
from attrs import evolve

from fwi.core import effort, limits
from fwi.core.arrays import Floats, Ints, ints
from fwi.core.model import Baseline, ListProposal
from fwi.core.weighted_list import ListedLottery
from fwi.panels.instance import PanelInstance
from fwi.panels.mechanisms.balanced import alike_groups, misses, prior_samples, prior_weights
from fwi.panels.solvers.favouring import favoured, is_short
from fwi.panels.solvers.lining_up import line_up
from fwi.panels.solvers.polishing import USUAL_PANELS, in_units, merged, polish, representative_list, share_out
from fwi.panels.solvers.roll import STREAM, Roll

# A pattern is repeated as often as leaves this many different ones, and this part of the bands after rounding.
_COPIES, _PATTERNS, _BAND_KEPT = (40, 25, 16, 10, 8, 5, 4, 2), 600, 0.85
# People who are alike may be this many panels apart, by rounding alone.
_ROUNDING = 2
# These two keep the stated rounding under the 1% that a log may have.
_FEWEST_PANELS, _MOST_EVENED = 500, 0.004


def balanced_list(baseline: Baseline, tolerance: Fraction) -> ListProposal:
    """With the least rounding that covers it as its certificate."""
    pool = baseline.instance
    remedy = "Use mechanism=medoids with alpha=0."
    limits.enforce(pool.size, limits.LISTED_SEATS // _FEWEST_PANELS, "seats with mechanism=balanced", remedy)
    panels, weights = _starting_list(baseline)
    remedy = "Compare people on fewer columns with instance.features=[…], or use mechanism=medoids."
    limits.enforce(len(panels), effort.DRAW_STEPS // max(1, pool.scoring_steps), "panels to score", remedy)
    if tolerance and pool.candidates.any():
        cap = getattr(baseline.prior, "max_chance", Fraction(1))
        panels, weights = _within_bands(pool, panels, weights, tolerance, cap)
    elif not getattr(baseline.prior, "representative", False):
        panels, weights = representative_list(pool, panels, weights)
    miss = max(misses(baseline, tolerance, panels, weights).values())
    return ListProposal(panels, weights, [math.ceil(miss * int(weights.sum()))])


def _starting_list(baseline: Baseline) -> tuple[Ints, Ints]:
    if isinstance(lottery := baseline.lottery, ListedLottery):
        finer = max(1, min(USUAL_PANELS, limits.LISTED_SEATS // lottery.instance.width) // int(lottery.weights.sum()))
        return lottery.solutions[lottery.weights > 0], finer * lottery.weights[lottery.weights > 0]
    panels = prior_samples(baseline) if prior_weights(baseline)[2] else _equal_chances(baseline.instance)
    return panels, np.ones(len(panels), np.int64)


def _equal_chances(pool: PanelInstance) -> Ints:
    """Panels that take people at even steps along a line of neighbours. Chances are exactly equal where that fits."""
    people, most = len(pool.ids), limits.LISTED_SEATS // pool.size
    cycle = people // math.gcd(people, pool.size)
    count = min(cycle * -(-USUAL_PANELS // cycle), most - most % cycle if cycle <= most else most)
    order = np.argsort(alike_groups(pool), kind="stable")
    columns = tuple(evolve(column, values=column.values[order]) for column in pool.columns)
    line = order[line_up(evolve(pool, columns=columns), STREAM)]
    return np.sort(line[np.arange(count * pool.size) * people // (count * pool.size)].reshape(pool.size, count).T)


def _within_bands(
    pool: PanelInstance, panels: Ints, weights: Ints, tolerance: Fraction, cap: Fraction
) -> tuple[Ints, Ints]:
    """Polish by groups, then share each group's seats among its people.

    Households can make that impossible. Those groups are then held to the prior's chances, and at worst all are.
    """
    roll = Roll.of(pool, panels)
    start, start_weights, unit = in_units(roll.numbered(panels), weights)
    fair = roll.weight_of(start, start_weights)
    shares = _shares(roll, fair, unit)
    bands = _bands(roll, fair, shares, tolerance, cap, int(weights.sum()))
    for _ in range(3):
        for seated, seated_weights in _improved(roll, start, start_weights, unit, bands):
            due = shares * roll.by_group(roll.weight_of(seated, seated_weights))[roll.group]
            shared = share_out(roll, seated, seated_weights, due)
            stuck = np.abs(roll.weight_of(shared, seated_weights) - due) > _ROUNDING * unit
            if not stuck.any():
                return merged(roll, shared, seated_weights)
        held = roll.group[np.isin(roll.home, roll.home[stuck])]
        bands[:, held] = roll.by_group(fair)[held]
    return representative_list(pool, panels, weights)


def _shares(roll: Roll, fair: Ints, unit: int) -> Floats:
    """Each person's part of their group's weight: as under the prior, but equal where only rounding parts them."""
    firsts = roll.starts[:-1]
    level = np.maximum.reduceat(fair, firsts) - np.minimum.reduceat(fair, firsts) <= _ROUNDING * unit
    return np.where(level[roll.group], 1 / np.diff(roll.starts)[roll.group], fair / roll.by_group(fair)[roll.group])


def _bands(roll: Roll, fair: Ints, shares: Floats, tolerance: Fraction, cap: Fraction, total: int) -> Ints:
    """The least and most weight for each group, such that each of its people is within their own limits."""
    leeway = ints([math.floor(min(tolerance * own, total)) for own in fair.tolist()])
    # A household has one seat on a panel at most, and its people may all want to rise.
    at_home = np.bincount(roll.home, fair)[roll.home]
    most = np.minimum(np.minimum(fair + leeway, math.floor(cap * total)), np.floor(fair / at_home * total))
    # Evening out people whom rounding parted counts as rounding too, and grows with their chance.
    evened = np.abs(shares * roll.by_group(fair)[roll.group] - fair)
    most = np.minimum(most, np.floor(fair * (_MOST_EVENED * total / np.maximum(evened, 1e-9))))
    low = np.maximum.reduceat(np.ceil(np.maximum(fair - leeway, 0) / shares - 1e-6), roll.starts[:-1])
    high = np.minimum.reduceat(np.floor(most / shares + 1e-6), roll.starts[:-1])
    return ints([np.minimum(low, roll.by_group(fair)), np.maximum(high, roll.by_group(fair))])


def _improved(roll: Roll, start: Ints, weights: Ints, unit: int, bands: Ints) -> list[tuple[Ints, Ints]]:
    """Lists within the bands, best first."""
    polished = _polished(roll, start, weights, unit, bands)
    if not is_short(roll, start, unit):
        return [polished]
    better = favoured(roll, np.vstack([start, polished[0]]), bands, int(weights.sum()), unit)
    return [better, polished] if better else [polished]


def _polished(roll: Roll, seated: Ints, weights: Ints, unit: int, bands: Ints) -> tuple[Ints, Ints]:
    """Where the bands are wide, polish a sample of the list and repeat each pattern, which is many times quicker."""
    total = int(weights.sum())
    for copies in _COPIES:
        count = total // (unit * copies)
        if count < _PATTERNS:
            continue
        low, high = ints(-(-bands[0].astype(object) * count // total)), ints(bands[1].astype(object) * count // total)
        if (low > high).any() or (high - low).sum() / count < _BAND_KEPT * (bands[1] - bands[0]).sum() / total:
            continue
        sample = seated[np.searchsorted(np.cumsum(weights), np.arange(count) * (total // count), "right")]
        ones = np.ones(count, np.int64)
        patterns = polish(roll, sample, ones, _room(roll, sample, ones, ints([low, high])))
        if _room(roll, patterns, ones, ints([low, high])).min() >= 0:
            return np.repeat(patterns, copies, axis=0), np.full(count * copies, unit)
        break
    return polish(roll, seated, weights, _room(roll, seated, weights, bands)), weights


def _room(roll: Roll, seated: Ints, weights: Ints, bands: Ints) -> Ints:
    held = roll.by_group(roll.weight_of(seated, weights))
    return ints([held - bands[0], bands[1] - held])
