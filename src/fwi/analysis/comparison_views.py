"""The fixed A beside `balanced`, as columns, plots and a table."""

from collections.abc import Sequence
from fractions import Fraction

from fwi.analysis.comparison import Rival
from fwi.analysis.frontier import Point
from fwi.core.model import Section
from fwi.core.numbers import plain
from fwi.domains import wording_of
from fwi.reports.plots import Curve, Panel
from fwi.reports.summary import share_text, with_error

TITLE = "A fixed A beside balanced"
_USUAL_ALPHA = Fraction(1, 4)


def rival_columns(rivals: Sequence[Rival], stake: str) -> dict[str, list[float]]:
    """Each has a number for every row of frontier.csv: that row's α and mixer, with the rival on heads."""
    fields = {
        "welfare": "welfare",
        f"lowest_{stake}": "lowest",
        f"highest_{stake}": "highest",
        "least_kept": "least_kept",
        "most_gained": "most_gained",
    }
    return {
        f"{rival.key}_{column}": [getattr(point, field) for point in rival.points]
        for rival in rivals
        for column, field in fields.items()
    }


def rival_panels(rivals: Sequence[Rival]) -> list[Panel]:
    """The gain and the price of each, under Simple-Mix."""
    instance = rivals[0].frontier.plan.instance

    def curves(field: str) -> list[Curve]:
        alphas = [float(point.alpha) for point in _simple(rivals[0])]
        return [
            Curve(rival.title, alphas, [getattr(point, field) for point in _simple(rival)], backdrop=rival is rivals[0])
            for rival in rivals
        ]

    price = Panel("The most that anyone's chance is multiplied by", "α", curves("most_gained"))
    if instance.stake == "utility":
        price = Panel(f"Utility kept by the worst-hit {wording_of(instance).noun}", "α", curves("least_kept"), True)
    return [Panel("Expected welfare", "α", curves("welfare")), price]


def rival_section(rivals: Sequence[Rival]) -> Section:
    """At the usual α, or the nearest to it above 0 that was traced."""
    frontier, alphas = rivals[0].frontier, [point.alpha for point in _simple(rivals[0])]
    plan, fair = frontier.plan, frontier.forecaster.prior.value
    at = min(range(len(alphas)), key=lambda at: (not alphas[at], abs(alphas[at] - _USUAL_ALPHA)))
    rows = [
        [
            rival.title,
            with_error(point.welfare, point.stderr),
            f"{point.welfare / fair - 1:+z.1%}" if fair > 0 else "",
            f"{share_text(plan, point.lowest)} to {share_text(plan, point.highest)}",
            f"{point.least_kept:.2f} to {point.most_gained:.2f}",
        ]
        for rival in rivals
        for point in [_simple(rival)[at]]
    ]
    lines = [
        f"Under Simple-Mix at α = {plain(alphas[at])}. The last column is what anyone's {plan.instance.stake} in the "
        "fair lottery is multiplied by. Choose with mechanism=balanced mechanism.tolerance=τ, and compare others with "
        "frontier.tolerances=[…]."
    ]
    return Section(TITLE, lines, ["heads", "welfare", "gain", plan.instance.stake, "multiple"], rows)


def _simple(rival: Rival) -> list[Point]:
    return sorted((point for point in rival.points if point.mixer == "simple"), key=lambda point: point.alpha)
