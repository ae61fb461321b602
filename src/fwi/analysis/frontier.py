"""Welfare and its price to individuals, for every α, from one ensemble that no real draw uses."""

from collections.abc import Callable, Sequence
from fractions import Fraction
from functools import cached_property

import numpy as np
from attrs import evolve, field, frozen

from fwi.audit.plan import Plan
from fwi.core import effort, limits
from fwi.core.errors import InputError
from fwi.core.forecaster import Expectation, Forecaster
from fwi.core.mixers import EpsilonMix, ExactMix, Mixer, SimpleMix
from fwi.core.progress import stage
from fwi.core.weighted_list import ListedLottery
from fwi.reports.measures import gini, hardest_hit

GRID = tuple(Fraction(step, 20) for step in range(21))
BEST = "best"
_STEPS = 8 * 10**9


@frozen
class Point:
    """`least_kept` is the smallest share of their prior chance or utility that anyone keeps; `worst_hit` is who.

    `most_gained` is the largest multiple of theirs that anyone has, among those who had any.
    """

    alpha: Fraction
    mixer: str
    welfare: float
    stderr: float
    lowest: float
    lowest_stderr: float
    highest: float
    highest_stderr: float
    gini: float
    least_kept: float
    worst_hit: str
    worst_hit_share: float
    worst_hit_stderr: float
    samples: int | None
    most_gained: float


@frozen(eq=False)
class Frontier:
    """A plan's prior and heads under every mixer. `samples` is 0 where the prior is a list, and all is exact."""

    plan: Plan
    forecaster: Forecaster
    epsilon_mix: EpsilonMix
    samples: int
    # What tails gives does not depend on heads, so frontiers on one ensemble share each point, with its heads.
    _traced: dict[tuple[Fraction, str], tuple[Expectation, ListedLottery]] = field(factory=dict)

    @classmethod
    def of(cls, plan: Plan, epsilon_mix: EpsilonMix, samples: int | None = None) -> "Frontier":
        """With an ensemble of `samples`, or of as many as a few seconds allow."""
        instance, lottery = plan.instance, plan.lottery
        usual = effort.affordable_samples(instance, lottery, _STEPS, 20_000)
        if samples is not None and usual:
            if samples < 2:
                raise InputError(f"frontier.samples is {samples}, but must be 2 or more.")
            most = min(
                10**6, 10 * limits.FORECAST_MEMBERS // instance.width, effort.DRAW_STEPS // lottery.steps(instance)
            )
            limits.enforce(samples, most, "samples of this size", "Lower frontier.samples.")
        count = samples if samples and usual else usual
        forecaster = Forecaster.of(instance, lottery, plan.heads.lottery, count, plan.stream.at("frontier"))
        return cls(plan, forecaster, epsilon_mix, count)

    def with_heads_of(self, plan: Plan) -> "Frontier":
        """For a plan with the same prior and another mechanism."""
        return evolve(self, plan=plan, forecaster=evolve(self.forecaster, heads=plan.heads.lottery))

    @cached_property
    def mixers(self) -> dict[str, Mixer]:
        """`best` is the best α-fair lottery that heads allows: the exact mixer, for as long as heads improves on it."""
        listed: dict[str, Mixer] = {"exact": ExactMix()} if not self.samples else {}
        return {"simple": SimpleMix(), "epsilon": self.epsilon_mix, **listed, BEST: ExactMix()}

    def points(self, alphas: Sequence[Fraction]) -> list[Point]:
        """Every mixer at each α."""
        found = []
        with stage("Tracing the frontier", len(alphas)) as advance:
            for alpha in alphas:
                found += [self.point(alpha, name) for name in self.mixers]
                advance(1)
        return found

    def point(self, alpha: Fraction, name: str) -> Point:
        """The mixer of this name at one α."""
        instance, mixed = self.plan.instance, self._mixed(self._moved(alpha, name), name)
        who = np.flatnonzero(instance.candidates)
        before, shares, errors = (
            self._mixed(Fraction(0), "simple").shares[who],
            mixed.shares[who],
            mixed.share_errors[who],
        )
        low, high, (worst, kept) = shares.argmin(), shares.argmax(), hardest_hit(before, shares)
        return Point(
            alpha=alpha,
            mixer=name,
            welfare=mixed.value,
            stderr=mixed.value_error,
            lowest=shares[low],
            lowest_stderr=errors[low],
            highest=shares[high],
            highest_stderr=errors[high],
            gini=gini(shares),
            least_kept=kept,
            worst_hit=instance.ids[who[worst]],
            worst_hit_share=shares[worst],
            worst_hit_stderr=errors[worst],
            samples=None if name == BEST else self.mixers[name].sample_count(alpha),
            most_gained=float((shares[before > 0] / before[before > 0]).max()) if before.any() else 1.0,
        )

    def smallest_alpha_reaching(self, welfare: float, name: str) -> Fraction | None:
        """To the nearest 0.001; None if no α does."""

        def reaches(alpha: Fraction) -> bool:
            return self.forecaster.welfare(self._moved(alpha, name), self.mixers[name])[0] >= welfare * (1 - 1e-12)

        return _first(reaches, GRID)

    def largest_alpha_keeping(self, floor: float, name: str) -> Fraction | None:
        """That leaves everyone at least `floor`, to the nearest 0.001; None if no α does."""
        return _first(lambda alpha: self.point(alpha, name).lowest >= floor * (1 - 1e-12), GRID[::-1])

    def _mixed(self, alpha: Fraction, name: str) -> Expectation:
        key, heads = (alpha, self.mixers[name].name), self.forecaster.heads
        if key not in self._traced:
            self._traced[key] = self.forecaster.at(alpha, self.mixers[name]), heads
        mixed, first = self._traced[key]
        if first is heads:
            return mixed
        value = mixed.value + float(alpha) * (heads.mean_value - first.mean_value)
        shares = mixed.shares + float(alpha) * (heads.expected_shares - first.expected_shares)
        return evolve(mixed, value=value, shares=np.where(shares > 1e-15, shares, 0))

    @cached_property
    def _mass_below_heads(self) -> Fraction:
        """The part of the prior that is worse than heads. Moving any more of it there loses welfare."""
        forecaster, heads = self.forecaster, self.plan.heads
        values = self.plan.instance.scale.values(forecaster.scores)
        worse = forecaster.scores < heads.lottery.scores[0] if heads.fixed else values < heads.lottery.mean_value
        return Fraction(min(1.0, float(forecaster.mass[worse].sum()))).limit_denominator(10**12)

    def _moved(self, alpha: Fraction, name: str) -> Fraction:
        return min(alpha, self._mass_below_heads) if name == BEST else alpha


def _first(holds: Callable[[Fraction], bool], grid: Sequence[Fraction]) -> Fraction | None:
    """Along the grid, and then to the nearest 0.001 by halving the last step."""
    at = next((at for at, alpha in enumerate(grid) if holds(alpha)), None)
    if not at:
        return None if at is None else grid[0]
    fails, passes = int(1000 * grid[at - 1]), int(1000 * grid[at])
    while abs(passes - fails) > 1:
        middle = (passes + fails) // 2
        fails, passes = (fails, middle) if holds(Fraction(middle, 1000)) else (middle, passes)
    return Fraction(passes, 1000)
