"""The paper's three figures, and their numbers, from logs of many draws."""

from collections.abc import Sequence

from attrs import frozen

from fwi.audit.history import History
from fwi.audit.plan import DrawSeries
from fwi.core.arrays import ints
from fwi.core.mixers import EpsilonMix
from fwi.core.model import Section
from fwi.core.numbers import plain
from fwi.reports.plots import Curve, Panel, picture
from fwi.tables.spreadsheet import csv_bytes

MIXING_NAMES = ("results.csv", "figure1.png", "figure2.png")
SIZES_NAMES = ("figure3.csv", "figure3.png")
_HEADER = ("alpha", "mixer", "epsilon", "mean", "std")


@frozen
class Measured:
    """A setting's mean value, and the standard deviation of its batches' means: 0 for a single batch."""

    setting: DrawSeries
    mean: float
    std: float

    @property
    def epsilon(self) -> str:
        """As text; empty unless ε sets the number of samples."""
        mixer = self.setting.mixer
        return plain(mixer.epsilon) if isinstance(mixer, EpsilonMix) and mixer.samples is None else ""

    @property
    def label(self) -> str:
        """The name of its curve."""
        if not isinstance(self.setting.mixer, EpsilonMix):
            return self.setting.mixer.title
        return f"ε-Mix, ε = {self.epsilon}" if self.epsilon else f"ε-Mix, {self.setting.mixer.samples:,} samples"

    @property
    def row(self) -> list[str]:
        """Its line of the table."""
        alpha, mixer = f"{float(self.setting.alpha):.12g}", self.setting.mixer.name
        return [alpha, mixer, self.epsilon, f"{self.mean:.12g}", f"{self.std:.12g}"]


def measure(history: History) -> list[Measured]:
    """Each series of a log, in order."""
    values, start, found = history.plan.instance.scale.values(ints(history.tally.scores)), 0, []
    for setting in history.plan.settings:
        means = values[start : start + setting.draws].reshape(setting.batches, setting.rounds).mean(axis=1)
        found.append(Measured(setting, float(means.mean()), float(means.std(ddof=1)) if len(means) > 1 else 0.0))
        start += setting.draws
    return found


def _by_label(history: History) -> dict[str, list[Measured]]:
    groups: dict[str, list[Measured]] = {}
    for each in sorted(measure(history), key=lambda each: each.setting.alpha):
        groups.setdefault(each.label, []).append(each)
    return groups


def mixing_files(history: History, title: str) -> dict[str, bytes]:
    """Figures 1 and 2, and their table, by name."""

    def figure(number: int, heading: str, field: str) -> bytes:
        curves = [
            Curve(label, [float(each.setting.alpha) for each in own], [getattr(each, field) for each in own])
            for label, own in _by_label(history).items()
        ]
        return picture(f"Figure {number}: {title}", [Panel(heading, "α", curves)])

    table = csv_bytes(_HEADER, (each.row for each in measure(history)))
    figures = figure(1, "Mean value", "mean"), figure(2, "Standard deviation of the batches' means", "std")
    return dict(zip(MIXING_NAMES, (table, *figures), strict=True))


def mixing_section(history: History) -> Section:
    """Their numbers, for the terminal."""
    groups = _by_label(history)
    rows = [
        [plain(same[0].setting.alpha), *(f"{each.mean:.5g} ± {each.std:.2g}" for each in same)]
        for same in zip(*groups.values(), strict=True)
    ]
    return Section("Mean value", ["± is the standard deviation of the batches' means."], ["α", *groups], rows)


def _by_size(histories: Sequence[History]) -> list[tuple[int, str, Measured]]:
    """Each log has a setting at α = 1, which is the mechanism, and one at α = 0, which is the prior."""
    return [
        (
            history.plan.instance.width,
            history.plan.heads.mechanism.name if each.setting.alpha else history.plan.prior.name,
            each,
        )
        for history in histories
        for each in measure(history)
    ]


def sizes_files(histories: Sequence[History], title: str) -> dict[str, bytes]:
    """Figure 3 and its table, by name, from a log for each panel size."""
    points, curves = sorted(_by_size(histories), key=lambda point: point[0]), []
    for method in dict.fromkeys(name for _, name, _ in points):
        own = [(size, each) for size, name, each in points if name == method]
        curves.append(
            Curve(method, [size for size, _ in own], [each.mean for _, each in own], [each.std for _, each in own])
        )
    table = csv_bytes([*_HEADER, "k", "method"], ([*each.row, size, name] for size, name, each in points))
    figure = picture(f"Figure 3: {title}", [Panel("Mean value", "seats, k", curves, log_x=True)])
    return dict(zip(SIZES_NAMES, (table, figure), strict=True))


def sizes_section(histories: Sequence[History]) -> Section:
    """Its numbers, for the terminal."""
    rows = [[str(size), name, f"{each.mean:.4f} ± {each.std:.4f}"] for size, name, each in _by_size(histories)]
    return Section("Mean value", ["± is the standard deviation of the batches' means."], ["k", "method", "value"], rows)
