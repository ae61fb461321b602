"""A prior as a list of panels, and the bound that its certificate proves."""

from collections import defaultdict
from fractions import Fraction

import numpy as np
from attrs import field, frozen

from fwi.core.arrays import Ints, ints, within
from fwi.core.errors import require
from fwi.core.model import FORMAT_2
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
    `stopped_short` says that it is only the best found. No panel was found for the `unsettled`, yet one may exist.
    """

    panels: Ints
    weights: Ints
    rounding: Fraction
    whole_panels: bool
    certificate: Certificate
    bound: Fraction
    stopped_short: bool = field(default=False, metadata=FORMAT_2)
    unsettled: Ints = field(factory=ints, converter=ints, metadata=FORMAT_2)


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
