"""How a lottery from a table is told to people."""

from fwi.audit.plan import Plan
from fwi.domains.wording import Wording
from fwi.explicit.instance import ExplicitInstance


class ExplicitWording(Wording[ExplicitInstance]):
    """Its ids are solutions."""

    @property
    def noun(self) -> str:
        return "solution"

    def prior_summary(self, plan: Plan) -> str:
        return plan.prior.summary or "Each solution has the probability that the organiser's table gives it."


WORDING = ExplicitWording
