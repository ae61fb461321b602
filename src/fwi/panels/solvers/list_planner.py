"""From fair expected seats to an explicit list of whole panels that delivers them."""

import math
from fractions import Fraction

import numpy as np

from fwi.core import limits
from fwi.core.arrays import Bools, Floats, Ints, ints
from fwi.core.progress import stage
from fwi.core.stream import Stream
from fwi.panels.instance import PanelInstance
from fwi.panels.priors.certified_panels import Certificate, CertifiedPanels, proved_bound
from fwi.panels.solvers.dealing import deal
from fwi.panels.solvers.fair_shares import Objective, raise_level, within_cap
from fwi.panels.solvers.pool_by_kind import PoolByKind
from fwi.panels.solvers.programs import minimise_whole
from fwi.panels.solvers.regions import Mixtures, Relaxation
from fwi.panels.solvers.seating import cheapest_seating
from fwi.panels.solvers.weighting import fit_weights, seat_people

_USUAL_PANELS = 10_000
_PRICE_UNIT = 10**10


def list_panels(instance: PanelInstance, objective: Objective, cap: Fraction, stream: Stream) -> CertifiedPanels:
    """Deal the relaxation's optimum into panels, and reweight them if some were left broken.

    Where that cannot reach it either, optimise over whole panels.
    """
    kinds = PoolByKind.of(instance)
    relaxation, possible = Relaxation(kinds), np.ones(len(kinds), bool)

    def fairest(margin: float = 0.0) -> Floats:
        with stage("Finding the fairest chances"):
            seats = objective(relaxation, possible, within_cap(relaxation, float(cap), margin)).seats
        return np.where(seats > 1e-6, seats / kinds.sizes, 0.0)

    while True:
        chances = fairest()
        count = _panel_count(kinds, chances, cap)
        dealt = _whole_seats(kinds, chances, count, cap)
        panels = np.empty((0, kinds.seats), np.int64) if dealt is None else deal(kinds, dealt, count, stream)
        if len(panels) == count:
            return _finish(kinds, panels, np.ones(count, np.int64), chances, cap, not possible.all())
        # Aiming just under a cap keeps the rounding from passing it.
        for aim in [fairest(margin=1.1 / count), chances] if chances.max() > cap - 1.1 / count else [chances]:
            if reweighted := _reweighted(kinds, panels, aim, chances, count, stream):
                return _finish(kinds, *reweighted, chances, cap, not possible.all())
        seatings = _covering_seatings(kinds, panels)
        seatable = np.logical_or.reduce(seatings > 0)
        if not (chances > 0)[~seatable].any() or not (possible & ~seatable).any():
            return _mix_whole_panels(Mixtures(kinds, seatings), objective, seatable, count, cap, stream)
        # The relaxation gave seats to people whom no whole panel holds. Try again without them.
        relaxation, possible = Relaxation(kinds, closed=~seatable), seatable


def _panel_count(kinds: PoolByKind, chances: Floats, cap: Fraction) -> int:
    """Enough that rounding costs the lowest chance under 0.4%, as far as the log's size allows."""
    wanted = max(_USUAL_PANELS, 1000 * math.ceil(0.25 / chances[chances > 0].min()))
    count = min(wanted, limits.LISTED_SEATS // kinds.instance.size)
    return count - count % cap.denominator if 10 * cap.denominator < count else count


def _whole_seats(kinds: PoolByKind, chances: Floats, count: int, cap: Fraction) -> Ints | None:
    """On how many of `count` panels each candidate sits, keeping `count` times each rule."""
    exact, sizes = chances * count, kinds.sizes
    down, up = np.floor(exact + 1e-4), np.ceil(exact - 1e-4)
    for leeway in (0, 1):
        least = np.maximum(down - leeway, chances > 0)
        most = np.minimum(up + leeway, math.floor(cap * count)) * (chances > 0)
        # Counted from `least`, so that the solver's numbers stay small.
        used = kinds.rows @ (least * sizes)
        lower, upper = count * kinds.lower - used, count * kinds.upper - used
        extra = minimise_whole(1 - (exact - down), kinds.rows, lower, upper, 0, (most - least) * sizes, gap=0.2)
        if extra is not None:
            kind_of = kinds.kind_of[kinds.people]
            each, left_over = np.divmod(extra, sizes)
            place = np.arange(len(kind_of)) - kinds.starts[kind_of]
            return ints((least + each)[kind_of] + (place < left_over[kind_of]))
    return None


def _reweighted(
    kinds: PoolByKind, panels: Ints, aim: Floats, chances: Floats, count: int, stream: Stream
) -> tuple[Ints, Ints] | None:
    """The valid panels with weights fitted to `aim`, if those deliver `chances` to within a few panels."""
    if not len(panels):
        return None
    with stage("Weighting the panels"):
        weights = fit_weights(kinds.kind_of[panels], aim * kinds.sizes * count)
    weights *= count / max(weights.sum(), 1e-9)
    got = np.bincount(kinds.kind_of[panels].ravel(), np.repeat(weights, kinds.seats), len(kinds)) / kinds.sizes
    if np.abs(got - aim * count).max() > 0.1 or np.abs(got - chances * count).max() > 3:
        return None
    places, pieces = seat_people(kinds.kind_of[panels], weights, kinds.starts, stream.at("turns").words(1).copy())
    return kinds.people[places], pieces


def _covering_seatings(kinds: PoolByKind, panels: Ints) -> Ints:
    """Some of the valid panels as seats by kind, with more until every kind that can sit is on one."""
    sample = kinds.kind_of[panels[:: 1 + len(panels) // (4 * len(kinds))]]
    seatings = [np.bincount(panel, minlength=len(kinds)) for panel in sample]
    missing: Bools = np.bincount(sample.ravel(), minlength=len(kinds)) == 0
    while missing.any():
        seating = cheapest_seating(kinds, np.where(missing, -1.0, 0.0), gap=0.5)
        if not seating[missing].any():
            break
        seatings.append(seating)
        missing &= seating == 0
    return np.unique(ints(seatings), axis=0)


def _mix_whole_panels(
    region: Mixtures, objective: Objective, seatable: Bools, count: int, cap: Fraction, stream: Stream
) -> CertifiedPanels:
    kinds = region.kinds
    with stage("Searching among whole panels"):
        shares = objective(region, seatable, within_cap(region, float(cap), margin=1.01 / count))
    panels = ints([np.repeat(np.arange(len(kinds)), seating) for seating in region.seatings])
    places, weights = seat_people(panels, shares.extras * count, kinds.starts, stream.at("turns").words(1).copy())
    return _finish(kinds, kinds.people[places], weights, shares.seats / kinds.sizes, cap, True)


def _finish(
    kinds: PoolByKind, panels: Ints, weights: Ints, chances: Floats, cap: Fraction, whole_panels: bool
) -> CertifiedPanels:
    merged: dict[bytes, int] = {}
    for panel, weight in zip(kinds.with_kept(panels), weights.tolist(), strict=True):
        merged[panel.tobytes()] = merged.get(panel.tobytes(), 0) + weight
    people = len(kinds.kind_of)
    delivered = np.bincount(panels.ravel(), np.repeat(weights, kinds.seats), people) / weights.sum()
    error = np.abs(delivered[kinds.people] - np.repeat(chances, kinds.sizes)).max()
    certificate = _certify(kinds, delivered > 0, float(cap))
    return CertifiedPanels(
        panels=np.frombuffer(b"".join(merged), np.int64).reshape(len(merged), -1).copy(),
        weights=ints(list(merged.values())),
        rounding=Fraction(math.ceil(error * 10**5 + 0.5), 10**5),
        whole_panels=whole_panels,
        certificate=certificate,
        bound=proved_bound(kinds.instance, certificate, cap),
    )


def _certify(kinds: PoolByKind, seated: Bools, cap: float) -> Certificate:
    """The relaxation's prices for the lowest chance among those who sit on some listed panel."""
    relaxation = Relaxation(kinds)
    counted = np.logical_or.reduceat(seated[kinds.people], kinds.starts[:-1])
    shares = raise_level(relaxation, np.zeros(len(kinds)), 1.0 * kinds.sizes * counted, within_cap(relaxation, cap))
    weights = np.zeros(len(seated), np.int64)
    weights[kinds.people] = np.repeat(np.round(_PRICE_UNIT * np.maximum(shares.blocking, 0)), kinds.sizes)
    prices = ints(np.round(-_PRICE_UNIT * shares.row_prices))
    return Certificate(weights * seated, int(prices[0]), prices[kinds.quota_rows])
