"""Small SVG pictures with no axes, which need no script."""

import numpy as np
from numpy.typing import ArrayLike

from .matrices import largest_magnitude

_WIDTH, _HEIGHT = 200, 90


def curve(y: ArrayLike, low: float, high: float, color: str = "#0072b2", dashes: str = "") -> str:
    """Through evenly spaced heights, on a scale from `low` to `high`."""
    up = _HEIGHT - 10 - (_HEIGHT - 20) * (np.asarray(y) - low) / (high - low)
    across = np.linspace(14, _WIDTH - 14, len(up))
    points = " ".join(f"{a:.1f},{b:.1f}" for a, b in zip(across, up, strict=True))
    style = f'fill="none" stroke="{color}" stroke-width="2.5" stroke-dasharray="{dashes}"'
    return f'<polyline points="{points}" {style}/>'


def goal_line(height: float, low: float, high: float) -> str:
    """Dashed and grey, as the truth is in a plot."""
    return curve([height, height], low, high, "#98a2ad", "4 4")


def sketch(body: str) -> str:
    return f'<svg viewBox="0 0 {_WIDTH} {_HEIGHT}" aria-hidden="true">{body}</svg>'


def approach(values: ArrayLike, goal: complex) -> str:
    """Complex values on their way to a dashed goal. An imaginary part is drawn in red."""
    path = np.append(values, goal)
    heights = np.array([path.real, path.imag]).clip(-1e300, 1e300)
    low, high = min(heights.min(), 0), max(heights.max(), 1e-12)
    is_complex = largest_magnitude(heights[1]) > 1e-9 * (high - low)
    parts = zip(heights[: 1 + is_complex], ("#0072b2", "#d55e00"), strict=False)
    return sketch(
        "".join(
            goal_line(part[-1], low, high) + curve(part[:-1], low, high, color)
            for part, color in parts
        )
    )
