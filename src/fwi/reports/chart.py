"""Everyone's chances as an inline SVG picture."""

import math
from html import escape

import numpy as np

from fwi.core.arrays import Floats

_LEFT, _TOP, _WIDTH, _HEIGHT = 46, 10, 364, 170
_MOST_STEPS = 400


def chances_figure(before: Floats, after: Floats, is_chance: bool, noun: str) -> str:
    """Each lottery's shares as a staircase, from the lowest to the highest."""
    highest = max(before.max(), after.max(), 1e-9)
    magnitude = 10 ** math.floor(math.log10(highest / 4))
    tick = next(magnitude * factor for factor in (1, 2, 2.5, 5, 10) if 4 * magnitude * factor >= highest * 0.9999)
    ticks = math.ceil(highest / tick - 1e-9)
    parts = []
    for number in range(ticks + 1):
        y, label = (
            _TOP + _HEIGHT * (1 - number / ticks),
            f"{100 * tick * number:g}%" if is_chance else f"{tick * number:g}",
        )
        parts.append(f'<path class="grid" d="M{_LEFT} {y:.1f}h{_WIDTH}"/>')
        parts.append(f'<text x="{_LEFT - 6}" y="{y + 4:.1f}" text-anchor="end">{label}</text>')
    for style, shares in (("mixed", after), ("fair", before)):
        parts.append(f'<path class="{style}" d="{_staircase(np.sort(shares) / (tick * ticks))}"/>')
    parts.append(f'<text x="{_LEFT}" y="{_TOP + _HEIGHT + 18}">lowest</text>')
    parts.append(f'<text x="{_LEFT + _WIDTH}" y="{_TOP + _HEIGHT + 18}" text-anchor="end">highest</text>')
    caption = escape(
        f"Each {noun}'s {'chance' if is_chance else 'expected utility'}, in order, all {len(after):,} of them"
    )
    return (
        f'<figure><svg viewBox="0 0 420 204" role="img" aria-label="{caption}">{"".join(parts)}</svg>'
        f'<figcaption>{caption}: <span class="key fair">the fair lottery</span> '
        '<span class="key mixed">this lottery</span></figcaption></figure>'
    )


def _staircase(heights: Floats) -> str:
    shown = heights[np.linspace(0, len(heights) - 1, min(len(heights), _MOST_STEPS)).round().astype(int)]
    ys = (_TOP + _HEIGHT * (1 - shown)).tolist()
    steps = (f"V{y:.1f}H{_LEFT + _WIDTH * (at + 1) / len(ys):.1f}" for at, y in enumerate(ys))
    return f"M{_LEFT} {ys[0]:.1f}{''.join(steps)}"
