"""A panel's pool, rules and result in the summary."""

import numpy as np

from fwi.audit.plan import Plan
from fwi.core.arrays import Ints
from fwi.core.model import Section
from fwi.core.numbers import percent
from fwi.domains.wording import Wording
from fwi.panels.instance import PanelInstance

_FAIREST = {
    "leximin": "The lowest chance is as high as the rules allow, then the next lowest, and so on.",
    "nash": "The product of everyone's chances is as high as the rules allow.",
}
_PRIORS = _FAIREST | {
    "uniform": "Every possible panel is equally likely, so everyone has the same chance.",
    "spread": "People are lined up so that neighbours are alike, and one is seated from each stretch of the line. "
    "Everyone has the same chance.",
    "random_replace": "Three quarters of one fixed panel are replaced at random by people like them.",
}


class PanelWording(Wording[PanelInstance]):
    """People, seats, quotas and cost."""

    noun = "person"
    subject = "Panel lottery"
    solution_noun = "panel"
    good = "representative"
    best_name = "the most representative panel found"
    offers_balanced = True

    @property
    def values_differ(self) -> bool:
        return any(column.feature for column in self.instance.columns)

    def prior_summary(self, plan: Plan) -> str:
        tuned = " Among such lotteries, this one's panels are as representative as could be found."
        summary = _PRIORS.get(plan.prior.name, plan.prior.summary)
        if getattr(plan.prepared, "stopped_short", False):
            summary = summary.replace("the rules allow", "the search could make it")
        return summary + tuned * getattr(plan.prior, "representative", False)

    def cautions(self, plan: Plan) -> list[str]:
        cap, series = getattr(plan.prior, "max_chance", 1), plan.settings[0]
        # Balanced keeps the cap on heads, and a blind mixer keeps it on tails.
        kept = plan.heads.mechanism.name == "balanced" and series.mixer.blind
        if plan.prior.name not in _FAIREST or cap == 1 or series.alpha == 0 or kept:
            return super().cautions(plan)
        return [f"The cap of {percent(float(cap))} binds the prior alone: mixing can take a chance above it."]

    def cost(self, score: float) -> float:
        return abs(score) / self.instance.scale.unit

    def cost_lines(self, prior_score: float, drawn_score: int | None) -> list[str]:
        whom = "the population is to its" if self.instance.weights.size else "people are to their"
        lines = [f"A panel's cost is how unlike {whom} nearest member. Lower cost is higher value."]
        if drawn_score is not None and prior_score:
            change = drawn_score / prior_score - 1
            lines.append(
                f"This panel is {'less' if change > 0 else 'more'} representative than the fair lottery's average: "
                f"its cost is {abs(change):.1%} {'higher' if change > 0 else 'lower'}."
            )
        return lines

    def sections(self, solution: Ints | None) -> list[Section]:
        pool = self.instance
        features = ", ".join(column.name for column in pool.columns if column.feature)
        compared = f", compared on: {features}" if features else ""
        lines = [f"{pool.size:,} seats for a pool of {len(pool.ids):,} people{compared}."]
        if pool.households.any():
            sharing = np.count_nonzero(pool.households)
            lines.append(f"At most one person a household is seated; {sharing:,} people share one.")
        if pool.kept.size:
            lines.append(f"Seats kept from an earlier draw: {len(pool.kept):,}.")
        if pool.excluded.size:
            lines.append(f"People excluded from this draw: {len(pool.excluded):,}.")
        return [Section("The pool", lines), *([self._quota_section(solution)] if pool.quotas else [])]

    def _quota_section(self, solution: Ints | None) -> Section:
        pool = self.instance
        in_pool = pool.quota_counts(np.arange(len(pool.ids))[None, :])[0]
        header = ["quota", "value", "pool share", "range"]
        rows = [
            [quota.column, quota.value, percent(count / len(pool.ids)), f"{quota.min}–{quota.max}"]
            for quota, count in zip(pool.quotas, in_pool.tolist(), strict=True)
        ]
        if solution is not None:
            header.append("seats")
            for row, seats in zip(rows, pool.quota_counts(solution[None, :])[0].tolist(), strict=True):
                row.append(str(seats))
        return Section("Quotas", (), header, rows)
