"""Welfare and its price to individuals, for every α, from one ensemble that no real draw uses."""

from collections.abc import Callable, Sequence
from fractions import Fraction
from functools import cached_property

import numpy as np
from attrs import frozen

from fwi.audit.plan import Plan
from fwi.core import effort, limits
from fwi.core.errors import InputError
from fwi.core.forecaster import Forecaster
from fwi.core.mixers import EpsilonMix, ExactMix, Mixer, SimpleMix
from fwi.core.progress import stage
from fwi.reports.measures import gini, hardest_hit

GRID = tuple(Fraction(step, 20) for step in range(21))
BEST = "best"
_STEPS = 8 * 10**9


@frozen
class Point:
    """`least_kept` is the smallest share of their prior chance or utility that anyone keeps; `worst_hit` is who."""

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


@frozen(eq=False)
class Frontier:
    plan: Plan
    forecaster: Forecaster
    epsilon_mix: EpsilonMix
    samples: int

    @classmethod
    def of(cls, plan: Plan, epsilon_mix: EpsilonMix, samples: int | None = None) -> "Frontier":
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

    @cached_property
    def mixers(self) -> dict[str, Mixer]:
        """`best` is the best α-fair lottery that A allows. It is the exact mixer until A stops being an improvement."""
        listed: dict[str, Mixer] = {"exact": ExactMix()} if not self.samples else {}
        return {"simple": SimpleMix(), "epsilon": self.epsilon_mix, **listed, BEST: ExactMix()}

    def points(self, alphas: Sequence[Fraction]) -> list[Point]:
        found = []
        with stage("Tracing the frontier", len(alphas)) as advance:
            for alpha in alphas:
                found += [self.point(alpha, name) for name in self.mixers]
                advance(1)
        return found

    def point(self, alpha: Fraction, name: str) -> Point:
        instance, mixed = self.plan.instance, self.forecaster.at(self._moved(alpha, name), self.mixers[name])
        who = np.flatnonzero(instance.candidates)
        before, shares, errors = self.forecaster.prior.shares[who], mixed.shares[who], mixed.share_errors[who]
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
        )

    def smallest_alpha_reaching(self, welfare: float, name: str) -> Fraction | None:
        def reaches(alpha: Fraction) -> bool:
            return self.forecaster.welfare(self._moved(alpha, name), self.mixers[name])[0] >= welfare * (1 - 1e-12)

        return _first(reaches, GRID)

    def largest_alpha_keeping(self, floor: float, name: str) -> Fraction | None:
        return _first(lambda alpha: self.point(alpha, name).lowest >= floor * (1 - 1e-12), GRID[::-1])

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
