"""From fair expected seats to an explicit list of whole panels that delivers them."""

import math
from fractions import Fraction
from typing import TYPE_CHECKING

import numpy as np
from attrs import evolve

from fwi.core import limits
from fwi.core.arrays import Bools, Floats, Ints, ints
from fwi.core.progress import stage
from fwi.panels.instance import PanelInstance
from fwi.panels.priors.certified_panels import Certificate, CertifiedPanels, proved_bound
from fwi.panels.solvers.budget import STEPS_AN_EFFORT, Budget
from fwi.panels.solvers.dealing import deal
from fwi.panels.solvers.fair_shares import Levels, Objective, within_cap
from fwi.panels.solvers.pool_by_kind import PoolByKind
from fwi.panels.solvers.programs import minimise_whole
from fwi.panels.solvers.regions import Relaxation

# The modules for unequal weights and whole panels load compiled code, so they are imported where they are needed.
if TYPE_CHECKING:
    from fwi.panels.solvers.mixtures import Mixtures

_USUAL_PANELS = 10_000
_PRICE_UNIT = 10**10
_ROUNDING_NODES = 200


def list_panels(instance: PanelInstance, objective: Objective, cap: Fraction, effort: int = 1) -> CertifiedPanels:
    """Deal the relaxation's optimum into panels, and reweight them if some were left broken.

    Where that cannot reach it either, optimise over whole panels. Nothing here reads ids or the order of the rows.
    """
    relaxation = Relaxation(kinds := PoolByKind.of(instance))
    chances = _fairest(relaxation, objective, cap)
    listed, panels = _dealt_list(relaxation, objective, chances, cap)
    if listed:
        return listed
    from fwi.panels.solvers.mixtures import Mixtures
    from fwi.panels.solvers.search import PanelSearch

    merged = kinds.merged()
    with stage("Looking for a panel for everyone"):
        region = Mixtures(PanelSearch(merged, Budget(effort * STEPS_AN_EFFORT)))
        region.cover(merged.kind_of[panels])
    relaxation = Relaxation(kinds, region.seatable[merged.kind_of[kinds.firsts]], region.stopped_short)
    if chances[~relaxation.possible].any():
        # The relaxation gave seats to people whom no whole panel holds. Try again without them.
        chances = _fairest(relaxation, objective, cap)
        # Dealing is worth another try only where it found panels easily.
        if not region.complete and len(panels) >= len(kinds):
            listed = _dealt_list(relaxation, objective, chances, cap)[0]
    listed = listed or _mix_whole_panels(relaxation, region, objective, chances, cap)
    unproved = merged.people[np.repeat(region.search.sizes > 0, merged.sizes)]
    unsettled = np.setdiff1d(unproved, listed.panels) if region.stopped_short else ints()
    return evolve(listed, whole_panels=True, stopped_short=region.stopped_short, unsettled=unsettled)


def _fairest(relaxation: Relaxation, objective: Objective, cap: Fraction, margin: float = 0.0) -> Floats:
    """Each kind's chance when the rules hold on average."""
    with stage("Finding the fairest chances"):
        seats = objective(relaxation, relaxation.possible, within_cap(relaxation, float(cap), margin), None).seats
    return np.where(seats > 1e-6, seats / relaxation.kinds.sizes, 0.0)


def _dealt_list(
    relaxation: Relaxation, objective: Objective, chances: Floats, cap: Fraction
) -> tuple[CertifiedPanels | None, Ints]:
    """A list that delivers the chances, if dealing finds one; and the valid panels that were dealt."""
    kinds = relaxation.kinds
    count = _panel_count(kinds, chances, cap)
    dealt = _whole_seats(kinds, chances, count, cap)
    panels = np.empty((0, kinds.seats), np.int64) if dealt is None else deal(kinds, dealt, count)
    if len(panels) == count:
        return _finish(kinds, panels, np.ones(count, np.int64), chances, cap), panels
    # Aiming just under a cap keeps the rounding from passing it.
    near_cap = chances.max() > cap - 1.1 / count
    for aim in [_fairest(relaxation, objective, cap, 1.1 / count), chances] if near_cap else [chances]:
        if reweighted := _reweighted(kinds, panels, aim, chances, count):
            return _finish(kinds, *reweighted, chances, cap), panels
    return None, panels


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
        costs, room = 1 - (exact - down), (most - least) * sizes
        extra = minimise_whole(costs, kinds.rows, lower, upper, 0, room, _ROUNDING_NODES, gap=0.2).values
        if extra is not None:
            kind_of = kinds.kind_of[kinds.people]
            each, left_over = np.divmod(extra, sizes)
            place = np.arange(len(kind_of)) - kinds.starts[kind_of]
            return ints((least + each)[kind_of] + (place < left_over[kind_of]))
    return None


def _reweighted(kinds: PoolByKind, panels: Ints, aim: Floats, chances: Floats, count: int) -> tuple[Ints, Ints] | None:
    """The valid panels with weights fitted to `aim`, if those deliver `chances` to within a few panels."""
    if not np.bincount(kinds.kind_of[panels].ravel(), minlength=len(kinds))[chances > 0].all():
        return None
    from fwi.panels.solvers.weighting import fit_weights, seat_people

    with stage("Weighting the panels"):
        weights = fit_weights(kinds.kind_of[panels], aim * kinds.sizes * count)
    weights *= count / max(weights.sum(), 1e-9)
    got = np.bincount(kinds.kind_of[panels].ravel(), np.repeat(weights, kinds.seats), len(kinds)) / kinds.sizes
    if np.abs(got - aim * count).max() > 0.1 or np.abs(got - chances * count).max() > 3:
        return None
    return seat_people(kinds, kinds.kind_of[panels], weights)


def _mix_whole_panels(
    relaxation: Relaxation, region: "Mixtures", objective: Objective, ideal: Floats, cap: Fraction
) -> CertifiedPanels:
    from fwi.panels.solvers.weighting import seat_people, share_among_households

    kinds, merged = relaxation.kinds, region.kinds
    count = _panel_count(kinds, ideal, cap)
    with stage("Searching among whole panels"):
        planned_cap = within_cap(region, float(cap), margin=1.01 / count)
        if planned_cap != cap:
            ideal = _fairest(relaxation, objective, Fraction(planned_cap))
        shares = objective(region, region.seatable, planned_cap, ideal[kinds.kind_of[merged.firsts]])
    patterns = share_among_households(kinds, merged, region.panels[shares.extras], shares.weights * count)
    chances = (shares.seats / merged.sizes)[merged.kind_of[kinds.firsts]]
    return _finish(kinds, *seat_people(kinds, *patterns), chances, cap)


def _finish(kinds: PoolByKind, panels: Ints, weights: Ints, chances: Floats, cap: Fraction) -> CertifiedPanels:
    """The list with each panel once, its rounding measured against `chances`, and its certificate."""
    merged: dict[bytes, int] = {}
    for panel, weight in zip(kinds.with_kept(panels), weights.tolist(), strict=True):
        key = panel.tobytes()
        merged[key] = merged.get(key, 0) + weight
    people = len(kinds.kind_of)
    delivered = np.bincount(panels.ravel(), np.repeat(weights, kinds.seats), people) / weights.sum()
    error = np.abs(delivered[kinds.people] - np.repeat(chances, kinds.sizes)).max()
    certificate = _certify(kinds, delivered > 0, float(cap))
    return CertifiedPanels(
        panels=np.frombuffer(b"".join(merged), np.int64).reshape(len(merged), -1).copy(),
        weights=ints(list(merged.values())),
        rounding=Fraction(math.ceil(error * 10**5 + 0.5), 10**5),
        whole_panels=False,
        certificate=certificate,
        bound=proved_bound(kinds.instance, certificate, cap),
    )


def _certify(kinds: PoolByKind, seated: Bools, cap: float) -> Certificate:
    """The relaxation's prices for the lowest chance among those who sit on some listed panel."""
    relaxation = Relaxation(kinds)
    counted = np.logical_or.reduceat(seated[kinds.people], kinds.starts[:-1])
    shares = Levels(relaxation, within_cap(relaxation, cap)).rise(1.0 * kinds.sizes * counted)
    weights = np.zeros(len(seated), np.int64)
    weights[kinds.people] = np.repeat(np.round(_PRICE_UNIT * np.maximum(shares.blocking, 0)), kinds.sizes)
    prices = ints(np.round(-_PRICE_UNIT * shares.row_prices))
    return Certificate(weights * seated, int(prices[0]), prices[kinds.quota_rows])
