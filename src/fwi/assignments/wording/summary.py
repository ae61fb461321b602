"""An assignment's rules and result in the summary."""

from collections.abc import Iterator

import numpy as np

from fwi.assignments.instance import AssignmentInstance
from fwi.assignments.wording.nouns import NOUNS, counted, span
from fwi.assignments.wording.outcome import Outcome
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
_LOOKAHEAD = " A choice is open only if every rule can still be kept once it is taken."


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
        looks_ahead = self.instance.has_rules and plan.prior.name in ("round_robin", "serial_dictatorship")
        return _PRIORS.get(plan.prior.name, plan.prior.summary) + _LOOKAHEAD * looks_ahead

    def cautions(self, plan: Plan) -> list[str]:
        alpha, cap = float(plan.settings[0].alpha), float(getattr(plan.prior, "max_chance", 1))
        if plan.prior.name != "capped" or alpha == 0 or cap == 1:
            return super().cautions(plan)
        # Simple-Mix scales the prior down; the others may keep all of a pair's mass.
        highest = alpha + ((1 - alpha) * cap if plan.settings[0].mixer.name == "simple" else min(cap, 1 - alpha))
        heads = "A" if plan.heads.fixed else "the heads list"
        return [
            f"Mixing loosens the cap of {percent(cap)}: a pair in {heads} can have a chance of up to "
            f"{percent(highest)}. {heads.capitalize()} follows the bids, so a bidder can aim for it. "
            "Only alpha=0 keeps the cap."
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
            f"Each {agent} gets {span(np.append(instance.min_loads, instance.max_loads))}; "
            f"each {item} goes to {exactly} {span(instance.capacities)}.",
            *self._course_rules(),
            f"Conflicts: {len(instance.conflicts):,}. Forced pairs: {len(instance.forced):,}. "
            f"Welfare is {instance.welfare}.",
        ]
        if instance.welfare != "utilitarian" and not instance.counted.all():
            lines.append(f"It leaves out the {(~instance.counted).sum():,} {agent}s who score everything 0.")
        rules = Section("The rules", lines)
        return [rules] if solution is None else [rules, *Outcome(instance, solution).sections()]

    def _course_rules(self) -> Iterator[str]:
        instance, agent, item = self.instance, self.noun, self.item_noun
        if instance.group_names:
            groups = counted(len(instance.group_names), "group")
            yield f"The {item}s form {groups}. A group takes at most {span(instance.group_limits)} in all."
        if (sizes := instance.min_sizes[instance.min_sizes > 0]).size:
            yield f"A minimum size of {span(sizes)} holds for {counted(len(sizes), item)}."
        if instance.only_listed:
            apart = ", forced pairs apart" * bool(instance.forced.size)
            yield f"No {agent} is given a {item} that they did not list{apart}."
