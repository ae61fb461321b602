"""An assignment's rules and result in the summary."""

import numpy as np

from fwi.assignments.instance import AssignmentInstance
from fwi.assignments.wording.nouns import NOUNS
from fwi.audit.plan import Plan
from fwi.core.arrays import Ints
from fwi.core.model import Section
from fwi.core.numbers import percent
from fwi.domains.wording import Wording, labels

_PAIRS_SHOWN = 8
_PRIORS = {
    "round_robin": "In a new random order each round, everyone takes their best choice that is still open.",
    "serial_dictatorship": "In one random order, everyone takes their best choices among those still open.",
    "capped": "The total score is as high as it can be when no pair's chance is above a cap.",
}


class AssignmentWording(Wording[AssignmentInstance]):
    """Reviewers and papers, agents and goods, or students and places."""

    solution_noun = "assignment"
    offers_balanced = True

    @property
    def noun(self) -> str:
        return NOUNS[self.instance.setting][0]

    @property
    def item_noun(self) -> str:
        """What one of the items is called."""
        return NOUNS[self.instance.setting][1]

    @property
    def subject(self) -> str:
        return f"Lottery for {self.item_noun}s"

    def prior_summary(self, plan: Plan) -> str:
        return _PRIORS.get(plan.prior.name, plan.prior.summary)

    def cautions(self, plan: Plan) -> list[str]:
        alpha, cap = float(plan.settings[0].alpha), float(getattr(plan.prior, "max_chance", 1))
        if plan.prior.name != "capped" or alpha == 0 or cap == 1:
            return super().cautions(plan)
        # Simple-Mix scales the prior down; the others may keep all of a pair's mass.
        highest = alpha + ((1 - alpha) * cap if plan.settings[0].mixer.name == "simple" else min(cap, 1 - alpha))
        return [
            f"Mixing loosens the cap of {percent(cap)}: a pair in A can have a chance of up to {percent(highest)}. "
            "A follows the bids, so a bidder can aim for it. Only alpha=0 keeps the cap."
        ]

    def chosen_lines(self, solution: Ints) -> list[str]:
        more = [f"… and {len(solution) - _PAIRS_SHOWN:,} more pairs."] * (len(solution) > _PAIRS_SHOWN)
        return [*labels(self.instance.label(solution[:_PAIRS_SHOWN])), *more]

    def sections(self, solution: Ints | None) -> list[Section]:
        instance = self.instance
        agent, item = self.noun, self.item_noun
        exactly = "exactly" if instance.total == instance.capacities.sum() else "at most"
        lines = [
            f"{len(instance.ids):,} {agent}s and {len(instance.items):,} {item}s make {instance.total:,} pairs.",
            f"Each {agent} gets {_span(instance.min_loads.min(), instance.max_loads.max())}; "
            f"each {item} goes to {exactly} {_span(instance.capacities.min(), instance.capacities.max())}.",
            f"Conflicts: {len(instance.conflicts):,}. Forced pairs: {len(instance.forced):,}. "
            f"Welfare is {instance.welfare}.",
        ]
        if instance.welfare != "utilitarian" and not instance.counted.all():
            lines.append(f"It leaves out the {(~instance.counted).sum():,} {agent}s who score everything 0.")
        rules = Section("The rules", lines)
        return [rules] if solution is None else [rules, self._load_section(solution)]

    def _load_section(self, solution: Ints) -> Section:
        instance = self.instance
        loads, takers = instance.loads(solution), instance.takers(solution)
        received = (
            np.bincount(solution % len(instance.items), instance.bid_of(solution), len(instance.items)) / instance.unit
        )
        worst = int(np.where(takers > 0, received, np.inf).argmin())
        tied = int(((received == received[worst]) & (takers > 0)).sum()) - 1
        lines = [
            f"Each {self.noun} got {_span(loads.min(), loads.max())}: the spread is {np.ptp(loads)}.",
            f"The worst-served {self.item_noun} is {instance.items[worst]}, with a total score of {received[worst]:g}"
            + (f" ({tied:,} more have the same)." if tied else "."),
        ]
        rows = [[str(load), f"{count:,}"] for load, count in zip(*np.unique(loads, return_counts=True), strict=True)]
        return Section("Loads", lines, ["load", f"{self.noun}s"], rows)


def _span(low: int, high: int) -> str:
    return str(low) if low == high else f"{low} to {high}"
