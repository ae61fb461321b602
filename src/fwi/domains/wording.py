"""What a domain says of itself in summaries and pages."""

from collections.abc import Sequence
from typing import Generic

from attrs import frozen

from fwi.audit.plan import Plan
from fwi.core.arrays import Ints
from fwi.core.errors import some_of
from fwi.core.model import InstanceT, Section


@frozen
class Wording(Generic[InstanceT]):
    """The defaults ask the instance and the prior, as another package's components expect."""

    instance: InstanceT

    @property
    def noun(self) -> str:
        """What one of the ids is called."""
        return self.instance.noun

    @property
    def subject(self) -> str:
        """What a page is called when the organiser gives no title."""
        return "Lottery"

    @property
    def solution_noun(self) -> str:
        """What one solution is called."""
        return "solution"

    @property
    def good(self) -> str:
        """The word for a solution of high value."""
        return "good"

    @property
    def best_name(self) -> str:
        """What a fixed A is."""
        return "the best solution found"

    @property
    def offers_balanced(self) -> bool:
        """Whether `mechanism=balanced` is a remedy for a fixed A."""
        return False

    @property
    def values_differ(self) -> bool:
        """Whether one solution can be worth more than another."""
        return True

    def sections(self, solution: Ints | None) -> list[Section]:
        """The rules in the users' terms and, given a solution, how it meets them. The first line sums them up."""
        return self.instance.sections(solution)

    def prior_summary(self, plan: Plan) -> str:
        """One plain sentence on what the fair lottery does."""
        return plan.prior.summary

    def cautions(self, plan: Plan) -> list[str]:
        """What mixing does to the prior's own promises, in a plan of one draw."""
        return plan.prior.cautions(self.instance, float(plan.settings[0].alpha), plan.settings[0].mixer.name)

    def cost(self, score: float) -> float | None:
        """A score as a cost, where the domain has one."""
        return None

    def cost_lines(self, prior_score: float, drawn_score: int | None) -> list[str]:
        """What the cost means, and how the result compares with the prior's mean."""
        return []

    def chosen_lines(self, solution: Ints) -> list[str]:
        """The result, for the terminal."""
        return [f"Chosen: {some_of(labels(self.instance.label(solution)), 1000)}"]


def labels(members: Sequence[str | list[str]]) -> list[str]:
    """A solution's members as texts; a pair gets an arrow."""
    return [member if isinstance(member, str) else " → ".join(member) for member in members]
