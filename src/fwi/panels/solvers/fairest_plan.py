"""Planning `leximin` and `nash`: whether a list is needed at all, and which."""

from fractions import Fraction
from typing import Any

from attrs import evolve

from fwi.core import limits
from fwi.core.errors import Infeasible, InputError
from fwi.core.model import Prior
from fwi.core.numbers import plain
from fwi.panels.instance import PanelInstance
from fwi.panels.priors.certified_panels import CertifiedPanels
from fwi.panels.priors.fairest import FairestPrior, Leximin

# With fewer panels than this, rounding would pass the 1% that a log may state.
_FEWEST_PANELS = 200


def simplest(prior: FairestPrior, instance: PanelInstance) -> Prior[PanelInstance, Any]:
    """With no rules everyone has the same chance, and a list is needed only to make the panels representative."""
    if instance.constrained:
        return prior
    equal = Fraction(instance.size, len(instance.ids))
    if prior.max_chance < equal:
        raise Infeasible(
            f"prior.max_chance={plain(prior.max_chance)} is too low: {len(instance.ids):,} people share "
            f"{instance.size:,} seats. Use prior.max_chance={plain(equal)} or higher."
        )
    if prior.representative and equal < 1 and any(column.feature for column in instance.columns):
        return prior
    from fwi.panels.priors.uniform import Uniform

    return Uniform()


def plan(prior: FairestPrior, instance: PanelInstance) -> CertifiedPanels:
    """The prior's list."""
    from fwi.panels.solvers import fair_shares
    from fwi.panels.solvers.list_planner import list_panels

    if len(instance.kept) >= instance.size:
        raise InputError("Every seat is already taken, so there is nothing to draw. Raise instance.size.")
    remedy = "Lower instance.size, or draw with prior=uniform and no quotas or households."
    limits.enforce(instance.size, limits.LISTED_SEATS // _FEWEST_PANELS, "seats on a listed panel", remedy)
    objective = fair_shares.leximin if isinstance(prior, Leximin) else fair_shares.nash
    listed = list_panels(instance, objective, prior.max_chance, prior.effort)
    if not prior.representative:
        return listed
    from fwi.panels.solvers.polishing import representative_list

    panels, weights = representative_list(instance, listed.panels, listed.weights)
    return evolve(listed, panels=panels, weights=weights)
