"""What a list of panels claims: which claims are proved without a solver, and what would refute the others."""

from collections import defaultdict
from fractions import Fraction

import numpy as np

from fwi.core import limits
from fwi.core.arrays import Ints, increasing, ints
from fwi.core.errors import require, some_of
from fwi.core.model import Findings
from fwi.core.numbers import percent
from fwi.core.phrases import phrasebook
from fwi.panels.instance import PanelInstance
from fwi.panels.priors.certified_panels import CertifiedPanels, proved_bound


class ListClaims:
    """With `maximin` the list claims to be leximin, and else to have the highest product. Methods raise InvalidPlan."""

    def __init__(self, pool: PanelInstance, listed: CertifiedPanels, cap: Fraction, maximin: bool) -> None:
        self.pool, self.listed, self.cap, self.maximin = pool, listed, cap, maximin
        self.held = ints(np.bincount(listed.panels.ravel(), np.repeat(listed.weights, pool.size), len(pool.ids)))
        self.total = int(listed.weights.sum())
        self.seated, self.chances = pool.candidates & (self.held > 0), self.held / self.total
        # One panel's share of the longest usual list. `slack` is what rounding and solvers can explain.
        grain = max(1e-4, pool.size / 4e6)
        self.slack, left_out = 2 * float(listed.rounding) + 10 * grain, pool.candidates & ~self.seated
        alike, best = _alike(pool), np.zeros(len(pool.ids), np.int64)
        np.maximum.at(best, alike, self.held * pool.candidates)
        self.spread = Fraction(int((best[alike] - self.held)[pool.candidates].max(initial=0)), self.total)
        # A group may have more people than the list has seats for it. Of the others, it is said that none can sit.
        self.missed = left_out & (best[alike] > 0) & (best[alike] <= 2 * grain * self.total)
        self.barred = left_out & ~self.missed & ~np.isin(np.arange(len(pool.ids)), listed.unsettled)
        require(increasing(listed.unsettled) and np.isin(listed.unsettled, np.flatnonzero(left_out)).all(), _STOPPED)
        require(listed.whole_panels >= listed.stopped_short >= bool(listed.unsettled.size), _STOPPED)

    def findings(self) -> Findings:
        """Check the rounding, the cap, the certificate and like treatment; and that the list refutes nothing itself."""
        pool, listed, cap, say = self.pool, self.listed, self.cap, phrasebook("panels/wording/priors.toml")
        require(listed.panels.size <= 4 * limits.LISTED_SEATS, "the list of panels is too long")
        require(0 <= listed.rounding <= Fraction(1, 100), "the stated rounding is not credible")
        require(self.seated.any(), "the list leaves nothing to chance")
        lowest, highest = (Fraction(int(extreme(self.held[self.seated])), self.total) for extreme in (np.min, np.max))
        require(highest <= cap + listed.rounding, f"the highest chance: got {highest}, want at most {cap}")
        bound = proved_bound(pool, listed.certificate, cap)
        require(bound == listed.bound, f"the bound on the lowest chance: got {listed.bound}, want {bound}")
        weighed = listed.certificate.person_weights[~self.seated]
        require(not weighed.any(), "the certificate weighs people who have no chance")
        spread, low, high = float(self.spread), float(lowest), float(bound)
        require(self.spread <= 2 * listed.rounding, f"people who are alike have chances {spread:.5f} apart")
        short = self.maximin and bound - lowest > listed.rounding
        require(
            listed.whole_panels or not short, f"the lowest chance: got {low:.5f}, want {high:.5f} less the rounding"
        )
        self.test_with(listed.panels, listed.weights)
        facts = {"lowest": low, "shown": percent(low), "bound": high, "gap": max(0, high - low), "spread": spread}
        facts |= {"panels": len(listed.panels), "rounding": float(listed.rounding), "over": float(highest - cap)}
        proved = ["valid" if len(listed.panels) > 1 else "only", "bound" if cap == 1 else "capped_bound"]
        leaves_out = not self.seated[pool.candidates].all()
        proved += ["seated", "alike"] if leaves_out else ["alike"]
        assumed = [] if listed.stopped_short else ["fairest" if self.maximin else "product"] + ["unbeatable"] * short
        warnings = ["stopped"] if listed.stopped_short else ["short"] * short
        said = [
            [say(key, **facts) for key in keys] for keys in (proved, assumed, warnings + ["over"] * (highest > cap))
        ]
        if leaves_out:
            from fwi.panels.priors.left_out import tell_of_left_out

            tell_of_left_out(self, say, *said)
        return Findings(*said)

    def test_with(self, panels: Ints, weights: Ints) -> None:
        """Try moving a little of the prior's weight onto each of these valid panels, and onto their lottery.

        Wherever that keeps within the cap, it must seat nobody who is barred, and must not make the chances fairer.
        """
        near_cap = self.seated & (self.chances > self.cap - self.slack) & (self.cap < 1)
        mixed = np.bincount(panels.ravel(), np.repeat(weights, self.pool.size), len(self.held)) / weights.sum()
        mixed *= (mixed[near_cap] < self.cap - self.slack).all()
        panels = panels[~near_cap[panels].any(axis=1)]
        refuted = self.barred & ((mixed > 0) | (np.bincount(panels.ravel(), minlength=len(mixed)) > 0))
        names = some_of([self.pool.ids[person] for person in np.flatnonzero(refuted)])
        require(not names, f"the prior says that {names} can sit on no panel, but heads seats them")
        if self.listed.stopped_short or self.missed.any():
            return
        if self.maximin:
            worst = self.seated & (self.chances <= self.chances[self.seated].min() + self.slack)
            fairer = (worst[panels].sum(axis=1) == worst.sum()).any() and (self.seated & ~worst).any()
            fairer |= (mixed > self.chances + self.slack)[worst].all() and (self.seated & ~worst).any()
        else:
            # At the highest product, no panel's sum of 1 / chance is more than the number of people.
            fairer = ((self.seated / (self.chances + self.slack))[panels].sum(axis=1) > 1.02 * self.seated.sum()).any()
        require(
            not fairer, "the prior's chances are not the fairest: more weight on panels in this log would be fairer"
        )


_STOPPED = "the record of where the search stopped does not match the list"


def _alike(pool: PanelInstance) -> Ints:
    """A number that candidates share if they fall under the same quotas, and so do those they live with."""
    people = np.flatnonzero(pool.candidates)
    members = list(zip(map(tuple, pool.quota_index[people].tolist()), pool.household_of[people].tolist(), strict=True))
    residents, numbers = defaultdict(list), dict[object, int]()
    for profile, home in members:
        residents[home].append(profile)
    # Numbered, so that a large household is not hashed once for each member.
    shared = {home: tuple(sorted(each)) for home, each in residents.items() if home and len(each) > 1}
    make_up = {home: numbers.setdefault(each, len(numbers)) for home, each in shared.items()}
    groups, numbers = np.zeros(len(pool.ids), np.int64), {}
    groups[people] = [numbers.setdefault((profile, make_up.get(home)), len(numbers)) for profile, home in members]
    return groups
