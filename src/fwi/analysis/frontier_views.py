"""The frontier as a CSV file, a picture and a summary."""

from collections.abc import Sequence
from fractions import Fraction

from fwi.analysis.comparison import Rival
from fwi.analysis.comparison_views import TITLE, rival_columns, rival_panels, rival_section
from fwi.analysis.frontier import BEST, Frontier, Point
from fwi.core.model import Section
from fwi.core.numbers import percent, plain
from fwi.domains import wording_of
from fwi.reports.plots import Curve, Panel, picture
from fwi.reports.summary import share_text, with_error
from fwi.tables.spreadsheet import csv_bytes

NAMES = ("frontier.csv", "frontier.png")


def frontier_files(frontier: Frontier, points: Sequence[Point], rivals: Sequence[Rival] = ()) -> dict[str, bytes]:
    """The table and the picture, by name. The rows are of the plan's own mechanism; rivals add columns."""
    stake = frontier.plan.instance.stake
    columns = {
        "welfare": "welfare",
        "stderr": "stderr",
        f"lowest_{stake}": "lowest",
        "lowest_stderr": "lowest_stderr",
        f"highest_{stake}": "highest",
        "highest_stderr": "highest_stderr",
        "gini": "gini",
        "least_kept": "least_kept",
        f"worst_hit_{stake}": "worst_hit_share",
        "worst_hit_stderr": "worst_hit_stderr",
    }
    more = {"most_gained": [point.most_gained for point in points]} | rival_columns(rivals, stake)
    rows = (
        [f"{float(point.alpha):.12g}", point.mixer]
        + [f"{getattr(point, field):.12g}" for field in columns.values()]
        + [point.worst_hit, str(point.samples or "")]
        + [f"{numbers[at]:.12g}" for numbers in more.values()]
        for at, point in enumerate(points)
    )
    table = csv_bytes(["alpha", "mixer", *columns, "worst_hit", "samples", *more], rows)
    return dict(zip(NAMES, (table, _picture(frontier, points, rivals)), strict=True))


def _titles(frontier: Frontier) -> dict[str, str]:
    mixer = frontier.epsilon_mix
    how = f"ε = {plain(mixer.epsilon)}" if mixer.samples is None else f"{mixer.samples:,} samples"
    heads = "A" if frontier.plan.heads.fixed else "the heads list"
    return {"simple": "Simple-Mix", "epsilon": f"ε-Mix, {how}", BEST: f"the best α-fair lottery that {heads} allows"}


def _picture(frontier: Frontier, points: Sequence[Point], rivals: Sequence[Rival]) -> bytes:
    plan = frontier.plan

    def panel(title: str, field: str, error: str | None = None, is_percent: bool = False) -> Panel:
        curves = []
        for name, label in _titles(frontier).items():
            own = sorted((point for point in points if point.mixer == name), key=lambda point: point.alpha)
            errors = [getattr(point, error) for point in own] if error else None
            curves.append(
                Curve(label, [float(point.alpha) for point in own], [getattr(point, field) for point in own], errors)
            )
        return Panel(title, "α", curves, is_percent)

    if plan.instance.stake == "chance":
        price = [
            panel("The lowest chance", "lowest", "lowest_stderr", True),
            panel("The highest chance", "highest", "highest_stderr", True),
            panel("Inequality of chances (Gini)", "gini"),
        ]
    else:
        price = [
            panel(f"Utility kept by the worst-hit {wording_of(plan.instance).noun}", "least_kept", None, True),
            panel("The lowest expected utility", "lowest", "lowest_stderr"),
            panel("Inequality of expected utility (Gini)", "gini"),
        ]
    basis = f"{frontier.samples:,} samples, bands of one standard error" if frontier.samples else "exact"
    tolerance = getattr(plan.heads.mechanism, "tolerance", None)
    heads = plan.heads.mechanism.name + (f" at τ = {plain(tolerance)}" if isinstance(tolerance, Fraction) else "")
    title = f"What α buys and costs: {plan.prior.name} mixed with {heads} ({basis})"
    below = [(f"{TITLE}, under Simple-Mix", rival_panels(rivals))] if rivals else []
    return picture(title, [panel("Expected welfare", "welfare", "stderr"), *price], *below)


def frontier_sections(
    frontier: Frontier,
    points: Sequence[Point],
    welfare: float | None,
    floor: float | None,
    rivals: Sequence[Rival] = (),
) -> list[Section]:
    """The summary. `welfare` and `floor` are the two questions on α, which have defaults."""
    plan, forecaster, titles = frontier.plan, frontier.forecaster, _titles(frontier)
    names = ["simple", "epsilon", BEST]
    by_alpha: dict[str, dict[str, Point]] = {}
    for point in points:
        by_alpha.setdefault(plain(point.alpha), {})[point.mixer] = point
    basis = f"Estimated from {frontier.samples:,} samples; ± is one standard error." if frontier.samples else "Exact."
    gains = Section(
        "Expected welfare",
        [f"{basis} epsilon is {titles['epsilon']}; best is {titles[BEST]}."],
        ["α", *names],
        [
            [alpha, *(with_error(row[name].welfare, row[name].stderr) for name in names)]
            for alpha, row in by_alpha.items()
        ],
    )
    is_chance = plan.instance.stake == "chance"

    def price(point: Point) -> str:
        if is_chance:
            return f"{percent(point.lowest)} to {percent(point.highest)}, {point.gini:.3f}"
        return f"{share_text(plan, point.worst_hit_share, point.worst_hit_stderr)} ({percent(point.least_kept)})"

    about = "The lowest to the highest chance, and the Gini."
    if not is_chance:
        noun = wording_of(plan.instance).noun
        about = f"The worst-hit {noun}'s expected utility, and what part of their fair share that is."
    caveat = ["Extremes of estimates overstate the spread; frontier.csv has their errors."] if frontier.samples else []
    costs = Section(
        "What individuals pay",
        [about, *caveat],
        ["α", *names],
        [[alpha, *(price(row[name]) for name in names)] for alpha, row in by_alpha.items()],
    )
    halfway = float(f"{(forecaster.prior.value + forecaster.heads.mean_value) / 2:.5g}")
    half_of_lowest = float(f"{forecaster.prior.shares[plan.instance.candidates].min() / 2:.3g}")
    return [
        gains,
        costs,
        _answers(frontier, halfway if welfare is None else welfare, half_of_lowest if floor is None else floor),
        *([rival_section(rivals)] if rivals else []),
    ]


def _answers(frontier: Frontier, welfare: float, floor: float) -> Section:
    stake = frontier.plan.instance.stake
    rows = []
    for name in frontier.mixers:
        answers = frontier.smallest_alpha_reaching(welfare, name), frontier.largest_alpha_keeping(floor, name)
        rows.append([name, *("none" if alpha is None else plain(alpha) for alpha in answers)])
    return Section(
        "Choosing α",
        [
            f"Ask your own with frontier.welfare= and frontier.{stake}=."
            + (" The answers rest on the estimates above." if frontier.samples else "")
        ],
        [
            "mixer",
            f"smallest α with welfare ≥ {welfare:g}",
            f"largest α with every {stake} ≥ {share_text(frontier.plan, floor)}",
        ],
        rows,
    )
