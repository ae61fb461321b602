"""The pictures of the frontier and of the paper's experiments."""

import io
import logging
import os
import sys
import tempfile
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Any

from attrs import frozen

# Told apart in greyscale and by the colour-blind too.
_COLOURS = ("#0b62c4", "#d97706", "#15803d", "#9333ea", "#566173")
_DASHES = ("-", "--", "-.", ":")


@frozen
class Curve:
    """`errors` are drawn as a band on either side. A `backdrop` is wide and pale, so that others show on it."""

    label: str
    xs: Sequence[float]
    ys: Sequence[float]
    errors: Sequence[float] | None = None
    backdrop: bool = False


@frozen
class Panel:
    """One plot of a picture."""

    title: str
    x_label: str
    curves: Sequence[Curve]
    percent: bool = False
    log_x: bool = False


def picture(title: str, panels: Sequence[Panel], *below: tuple[str, Sequence[Panel]]) -> bytes:
    """A PNG with the panels two abreast, and one legend. Each part `below` has a title and a legend of its own."""
    with _scratch_font_cache():
        from matplotlib.figure import Figure

        parts = [(title, panels), *below]
        heights = [0.8 + 3.5 * ((len(own) + 1) // 2) for _, own in parts]
        figure = Figure(figsize=(7 if len(panels) == 1 else 11, sum(heights)), dpi=110, layout="constrained")
        places = figure.subfigures(len(parts), 1, squeeze=False, height_ratios=heights, hspace=0.04)
        for place, part in zip(places[:, 0], parts, strict=True):
            _draw_part(place, *part)
        image = io.BytesIO()
        figure.savefig(image, format="png", metadata={"Software": None})
    return image.getvalue()


def _draw_part(place: Any, title: str, panels: Sequence[Panel]) -> None:
    columns = min(2, len(panels))
    for at, panel in enumerate(panels):
        _draw(place.add_subplot((len(panels) + 1) // 2, columns, at + 1), panel)
    place.suptitle(title, fontweight="bold", parse_math=False)
    place.legend(
        *place.axes[0].get_legend_handles_labels(), loc="outside lower center", ncols=2 * columns, frameon=False
    )


def _draw(axes: Any, panel: Panel) -> None:
    for at, curve in enumerate(panel.curves):
        colour = _COLOURS[at % len(_COLOURS)]
        marker = "o" if len(curve.xs) < 15 else None
        style = {"color": "#b8bfca", "linewidth": 5} if curve.backdrop else {"color": colour}
        axes.plot(
            curve.xs, curve.ys, _DASHES[at % len(_DASHES)], marker=marker, markersize=3, label=curve.label, **style
        )
        if curve.errors:
            low, high = (
                [y + sign * error for y, error in zip(curve.ys, curve.errors, strict=True)] for sign in (-1, 1)
            )
            axes.fill_between(curve.xs, low, high, color=colour, alpha=0.15, linewidth=0)
    axes.set(title=panel.title, xlabel=panel.x_label, xscale="log" if panel.log_x else "linear")
    axes.yaxis.set_major_formatter((lambda y, _: f"{100 * y:g}%") if panel.percent else (lambda y, _: f"{y:g}"))
    axes.grid(alpha=0.3)
    axes.spines[["top", "right"]].set_visible(False)


@contextmanager
def _scratch_font_cache() -> Iterator[None]:
    """matplotlib would otherwise leave a cache in the user's home."""
    if "MPLCONFIGDIR" in os.environ or "matplotlib" in sys.modules:
        yield
        return
    logging.getLogger("matplotlib.font_manager").setLevel(logging.ERROR)
    with tempfile.TemporaryDirectory() as folder:
        os.environ["MPLCONFIGDIR"] = folder
        try:
            yield
        finally:
            del os.environ["MPLCONFIGDIR"]
