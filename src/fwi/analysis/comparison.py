"""The fixed A beside `balanced` at a few tolerances, all on one prior and one ensemble."""

from collections.abc import Sequence
from fractions import Fraction
from typing import Any, NamedTuple

from attrs import evolve, frozen

from fwi import components
from fwi.analysis.frontier import Frontier, Point
from fwi.audit.plan import Heads, Plan
from fwi.core.arrays import ints
from fwi.core.errors import InputError
from fwi.core.model import Baseline, Findings, Mechanism, Proposal
from fwi.core.numbers import plain
from fwi.core.parallel import in_order
from fwi.core.progress import stage
from fwi.core.weighted_list import ListedLottery

# Past this many ids or places in a solution, each list takes too long to be made unasked.
_LARGE = 5_000


class _Usual(NamedTuple):
    fixed: str
    tolerances: tuple[Fraction, ...]
    one_core_each: bool  # so that several are best planned side by side


_USUAL = {
    "panel": _Usual("medoids", (Fraction(0), Fraction(1, 2), Fraction(1)), False),
    "assignment": _Usual("optimal", (Fraction(0), Fraction(1, 10), Fraction(1, 2)), True),
}


@frozen
class Rival:
    """One thing that heads could give, and its frontier. `tolerance` is None for the fixed A."""

    tolerance: Fraction | None
    frontier: Frontier
    points: Sequence[Point]

    @property
    def title(self) -> str:
        """For people."""
        name = self.frontier.plan.heads.mechanism.name
        return f"a fixed A ({name})" if self.tolerance is None else f"{name}, τ = {plain(self.tolerance)}"

    @property
    def key(self) -> str:
        """What its columns in frontier.csv begin with."""
        return "fixed" if self.tolerance is None else f"balanced_{float(self.tolerance):.12g}"


def rival_mechanisms(plan: Plan, asked: Sequence[Fraction] | None, notes: list[str]) -> list[Mechanism[Any]]:
    """The fixed A's mechanism, then `balanced` by rising tolerance; or none. `notes` gains any reason for none."""
    instance, own = plan.instance, plan.heads.mechanism
    usual = _USUAL.get(instance.name)
    balanced = components.find("mechanism", "balanced", instance.name) if usual else None
    objection = balanced.objection(instance) if balanced else f"is not for {instance.name} draws"
    if objection and asked:
        raise InputError(f"frontier.tolerances is for mechanism=balanced, which {objection}. Leave it out.")
    if objection or not (usual and balanced) or asked == ():
        return []
    if asked is None and max(len(instance.ids), instance.width) > _LARGE:
        example = ",".join(map(plain, usual.tolerances))
        notes.append(
            f"To set a fixed A beside balanced, which is slow at this size, add frontier.tolerances=[{example}]."
        )
        return []
    tolerances = {*(asked or usual.tolerances), *([own.tolerance] if isinstance(own, balanced) else [])}
    fixed = own if plan.heads.fixed else components.find("mechanism", usual.fixed)()
    return [fixed, *(balanced(tolerance=tolerance) for tolerance in sorted(tolerances))]


def rivals(frontier: Frontier, mechanisms: Sequence[Mechanism[Any]], alphas: Sequence[Fraction]) -> list[Rival]:
    """Plan with each mechanism, and trace its frontier."""
    if not mechanisms:
        return []
    run = in_order if _USUAL[frontier.plan.instance.name].one_core_each else map
    found: list[Rival] = []
    with stage("Comparing what heads could give", len(mechanisms)) as advance:
        for plan in run(lambda mechanism: _with_mechanism(frontier.plan, mechanism), mechanisms):
            own = frontier.with_heads_of(plan)
            found.append(
                Rival(getattr(plan.heads.mechanism, "tolerance", None) if found else None, own, own.points(alphas))
            )
            advance(1)
    return found


def _with_mechanism(plan: Plan, mechanism: Mechanism[Any]) -> Plan:
    """Heads as a run would plan it. It is never committed, so it is not recorded and read back, which takes as long."""
    if mechanism == plan.heads.mechanism:
        return plan
    baseline = Baseline(plan.instance, plan.prior, plan.prepared, plan.lottery, plan.stream)
    found = mechanism.propose_for(baseline, plan.stream.at("mechanism"))
    listed = (found.solution[None, :], ints([1])) if isinstance(found, Proposal) else (found.solutions, found.weights)
    heads = Heads(mechanism, ListedLottery(plan.instance, *listed), isinstance(found, Proposal), None, Findings())
    return evolve(plan, heads=heads)
