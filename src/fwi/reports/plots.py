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
    """`errors` are drawn as a band on either side."""

    label: str
    xs: Sequence[float]
    ys: Sequence[float]
    errors: Sequence[float] | None = None


@frozen
class Panel:
    title: str
    x_label: str
    curves: Sequence[Curve]
    percent: bool = False
    log_x: bool = False


def picture(title: str, panels: Sequence[Panel]) -> bytes:
    """A PNG with the panels two abreast, and one legend."""
    with _scratch_font_cache():
        from matplotlib.figure import Figure

        columns, rows = min(2, len(panels)), (len(panels) + 1) // 2
        figure = Figure(figsize=(7 if columns == 1 else 11, 0.8 + 3.5 * rows), dpi=110, layout="constrained")
        for at, panel in enumerate(panels):
            _draw(figure.add_subplot(rows, columns, at + 1), panel)
        figure.suptitle(title, fontweight="bold", parse_math=False)
        figure.legend(
            *figure.axes[0].get_legend_handles_labels(), loc="outside lower center", ncols=2 * columns, frameon=False
        )
        image = io.BytesIO()
        figure.savefig(image, format="png", metadata={"Software": None})
    return image.getvalue()


def _draw(axes: Any, panel: Panel) -> None:
    for at, curve in enumerate(panel.curves):
        colour = _COLOURS[at % len(_COLOURS)]
        marker = "o" if len(curve.xs) < 15 else None
        axes.plot(
            curve.xs, curve.ys, _DASHES[at % len(_DASHES)], color=colour, marker=marker, markersize=3, label=curve.label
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
