"""The bench. A page draws it with frontend/bench, and plotly draws its plane of arrows alone."""

from typing import Any

import numpy as np

from ..support.checks import Array
from ..support.markup import number
from . import maps
from .theme import BLUE, GREEN, PURPLE, RED, Figure, legend, restyled


def bench(
    title: str, z: complex, grid: Array, blur: Array, signal: complex | None, **parts: Any
) -> Figure:
    """`signal` is the source's arrow, or None to hide it. `blur` is G⁰ on the `grid`.

    Each of the further `parts` is drawn if it is given:
      spread: the field's standard deviation over half a turn of its phase. The blur comes with it.
      before, tape: how often each reading has come so far, and the readings that are yet to come.
      chances: the probability of each reading.
    """
    arrows = {"laser": (z, RED)}
    if signal is not None:
        arrows |= {"source": (signal, BLUE), "sum": (signal - z, GREEN)}
        parts["signal"] = [signal.real, signal.imag]
    lines = [maps.outline([0, tip], hue, name=name) for name, (tip, hue) in arrows.items()]
    has_blur = "spread" in parts
    shown = maps.phase_space(title, grid, has_blur * blur, overlays=lines)
    shown["data"][0] |= {"showscale": False, "colorscale": [[0, "#ffffff"], [1, PURPLE]]}
    shown["data"] += [legend("blur", PURPLE)] * has_blur
    told = ", ".join(f"{name} {number(np.round(tip, 2))}" for name, (tip, _) in arrows.items())
    parts["description"] = f"Two waves meet at a beam splitter. Their arrows: {told}."
    meta = {"bench": {**parts, "z": [z.real, z.imag]}, "click": "drag the laser"}
    return restyled(shown, meta=meta).spanning(2)
