"""The geometry of the public page's pictures. The templates draw them."""

import math
from collections.abc import Callable, Sequence

import numpy as np
from attrs import frozen

from fwi.core.arrays import Floats
from fwi.domains.page import Bar

_WIDTH, _HEIGHT = 340, 160
_MOST_STEPS = 340


@frozen
class Staircases:
    """Two SVG paths in a box of `width` by `height`, and the height and label of each grid line."""

    fair: str
    mixed: str
    ticks: list[tuple[float, str]]
    width: int = _WIDTH
    height: int = _HEIGHT


def staircases(before: Floats, after: Floats, label: Callable[[float], str]) -> Staircases:
    """Each lottery's shares, from the lowest to the highest."""
    highest = max(before.max(), after.max(), 1e-9)
    magnitude = 10 ** math.floor(math.log10(highest / 4))
    tick = next(magnitude * factor for factor in (1, 2, 2.5, 5, 10) if 4 * magnitude * factor >= highest * 0.9999)
    count = math.ceil(highest / tick - 1e-9)
    ticks = [(round(_HEIGHT * (1 - number / count), 1), label(tick * number)) for number in range(count + 1)]
    return Staircases(_path(np.sort(before) / (tick * count)), _path(np.sort(after) / (tick * count)), ticks)


def _path(heights: Floats) -> str:
    shown = heights[np.linspace(0, len(heights) - 1, min(len(heights), _MOST_STEPS)).round().astype(int)]
    ys = (_HEIGHT * (1 - shown)).round(1).tolist()
    steps = (f"H{_WIDTH * at / len(ys):.1f}V{ys[at]}" for at in range(1, len(ys)) if ys[at] != ys[at - 1])
    return f"M0 {ys[0]}{''.join(steps)}H{_WIDTH}"


def bar_scale(bars: Sequence[Bar]) -> Callable[[float], str]:
    """From a part of the whole to a width in SVG. The longest of the bars nearly fills it."""
    longest = max(max(bar.length or 0, bar.marker or 0, *(bar.band or (0,))) for bar in bars) or 1
    return lambda part: f"{97 * part / longest:.1f}%"
