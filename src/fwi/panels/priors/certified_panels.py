"""A prior as a list of panels, and what can be proved of it without a solver."""

from collections import defaultdict
from fractions import Fraction

import numpy as np
from attrs import field, frozen

from fwi.core import limits
from fwi.core.arrays import Ints, ints, within
from fwi.core.errors import require, some_of
from fwi.core.model import Findings
from fwi.core.numbers import percent
from fwi.panels.instance import PanelInstance

_LARGEST_PRICE = 2**53


@frozen(eq=False)
class Certificate:
    """Dual prices. Any integers give a true bound; the relaxation's optimal ones give the least."""

    person_weights: Ints = field(converter=ints)
    seat_price: int
    quota_prices: Ints = field(converter=ints)


@frozen(eq=False)
class CertifiedPanels:
    """`rounding` is how far a chance may be from the optimum that was aimed at.

    `whole_panels` says that this optimum is not simply the relaxation's, which no lottery reaches.
    """

    panels: Ints
    weights: Ints
    rounding: Fraction
    whole_panels: bool
    certificate: Certificate
    bound: Fraction


def proved_bound(instance: PanelInstance, certificate: Certificate, cap: Fraction) -> Fraction:
    """No lottery within `cap` gives more than this to everyone who has a weight.

    The lowest chance is at most the weighted mean chance. Each person's weight is split into the
    prices of a seat and of their quotas, whose totals the rules limit, and a remainder.
    """
    weights, prices = certificate.person_weights, certificate.quota_prices
    require(
        within(weights, 0, _LARGEST_PRICE)
        and within(prices, -_LARGEST_PRICE, _LARGEST_PRICE)
        and (len(weights), len(prices)) == (len(instance.ids), len(instance.quotas))
        and weights.any(),
        "the certificate does not match the pool",
    )
    remainders = weights - certificate.seat_price - np.append(prices, 0)[instance.quota_index].sum(axis=1)
    total = Fraction(certificate.seat_price * instance.size + sum(remainders[instance.kept].tolist()))
    for quota, price in zip(instance.quotas, prices.tolist(), strict=True):
        total += price * (quota.max if price > 0 else quota.min)
    gaining = instance.candidates & (remainders > 0)
    homes: dict[int, list[int]] = defaultdict(list)
    for home, remainder in zip(instance.household_of[gaining].tolist(), remainders[gaining].tolist(), strict=True):
        homes[home].append(remainder)
    total += cap * sum(homes.pop(0, ()))
    for members in homes.values():
        for filled, remainder in enumerate(sorted(members, reverse=True)):
            total += remainder * max(Fraction(0), min(cap, 1 - filled * cap))
    return total / sum(weights.tolist())


def examine(instance: PanelInstance, listed: CertifiedPanels, cap: Fraction, maximin: bool) -> Findings:
    """Check the list's claims. With `maximin`, it claims that its lowest chance is the highest possible."""
    require(listed.panels.size <= 4 * limits.LISTED_SEATS, "the list of panels is too long")
    require(0 <= listed.rounding <= Fraction(1, 100), "the stated rounding is not credible")
    total, weight_of = int(listed.weights.sum()), np.zeros(len(instance.ids), np.int64)
    np.add.at(weight_of, listed.panels.ravel(), np.repeat(listed.weights, instance.size))
    seated = instance.candidates & (weight_of > 0)
    require(seated.any(), "the list leaves nothing to chance")
    lowest, highest = (Fraction(int(extreme(weight_of[seated])), total) for extreme in (np.min, np.max))
    require(highest <= cap + listed.rounding, f"the highest chance: got {highest}, want at most {cap}")
    bound = proved_bound(instance, listed.certificate, cap)
    require(bound == listed.bound, f"the bound on the lowest chance: got {listed.bound}, want {bound}")
    require(
        not listed.certificate.person_weights[~seated].any(),
        "the certificate weighs people who have no chance",
    )
    spread = Fraction(_widest_gap_among_alike(instance, weight_of), total)
    require(spread <= 2 * listed.rounding, f"people who are alike have chances {float(spread):.5f} apart")
    short = bound - lowest > listed.rounding
    require(
        not (maximin and short) or listed.whole_panels,
        f"the lowest chance: got {float(lowest):.5f}, want {float(bound):.5f} less the stated rounding",
    )
    proved = [
        f"All {len(listed.panels):,} listed panels keep every rule."
        if len(listed.panels) > 1
        else "The list has one panel, which keeps every rule.",
        f"The list's lowest chance is {float(lowest):.3%}. No lottery "
        f"{'within the cap ' if cap < 1 else ''}can make it more than {float(bound):.3%}.",
        f"People whom the rules treat alike have chances within {float(spread):.5f} of each other.",
    ]
    assumed = [f"That the chances above the lowest are the fairest, to within {float(listed.rounding):.5f}."]
    warnings = []
    if maximin and short:
        warnings.append(
            f"Whole panels cannot reach the bound: the lowest chance is {percent(float(lowest))}, "
            f"which is {float(bound - lowest):.5f} under it."
        )
        assumed.append("That no lottery of whole panels has a higher lowest chance than this list.")
    if highest > cap:
        warnings.append(f"Rounding leaves the highest chance {float(highest - cap):.6f} above prior.max_chance.")
    left_out = [instance.ids[person] for person in np.flatnonzero(instance.candidates & ~seated)]
    if left_out:
        within_cap = " of a lottery within the cap" if cap < 1 else ""
        warnings.append(
            f"Under these quotas, {len(left_out):,} can sit on no panel{within_cap}: {some_of(left_out, 50)}."
        )
        assumed.append(f"That no valid panel holds the {len(left_out):,} who are on none in the list.")
    return Findings(proved, assumed, warnings)


def _widest_gap_among_alike(instance: PanelInstance, weight_of: Ints) -> int:
    """People are alike when they fall under the same quotas, and so do those they live with."""
    people = np.flatnonzero(instance.candidates)
    profiles = [tuple(row) for row in instance.quota_index[people].tolist()]
    homes = instance.household_of[people].tolist()
    residents = defaultdict(list)
    for profile, home in zip(profiles, homes, strict=True):
        residents[home].append(profile)
    # Numbered, so that a large household is not hashed once for each member.
    numbers: dict[tuple[tuple[int, ...], ...], int] = {}
    make_up = {
        home: numbers.setdefault(tuple(sorted(members)), len(numbers))
        for home, members in residents.items()
        if home and len(members) > 1
    }
    alike = defaultdict(list)
    for profile, home, weight in zip(profiles, homes, weight_of[people].tolist(), strict=True):
        alike[profile, make_up.get(home)].append(weight)
    return int(max(max(weights) - min(weights) for weights in alike.values()))
