"""The one picture of a matrix: a square for each element, whose area is its magnitude.

Its colour is its phase, which a complex element also shows by a hand, as on a dial.
"""

from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ..support.checks import Array
from ..support.markup import number
from .theme import (
    BLUE,
    GREEN,
    GREY,
    INK,
    ORANGE,
    PURPLE,
    RED,
    Figure,
    axis,
    figure,
    legend,
    path,
    steady_top,
)

_KEY = {"+": BLUE, "+i": GREEN, "−": RED, "−i": PURPLE}
_HUES = 12


def _hue(k: int) -> str:
    """Colour k of the wheel that passes through the key's four."""
    wheel = [list(bytes.fromhex(color[1:])) for color in _KEY.values()]
    parts = (np.interp(4 * k / _HUES, range(4), part, period=4) for part in np.transpose(wheel))
    return "#" + bytes(map(round, parts)).hex()


def _boxes(x: ArrayLike, y: ArrayLike, half: ArrayLike = 0.5) -> str:
    """The outlines of squares round these points. By default each is a whole cell."""
    squares: Any = np.broadcast(x, y, half)
    return "".join(
        f"M{a - h:.3f},{b - h:.3f}H{a + h:.3f}V{b + h:.3f}H{a - h:.3f}Z" for a, b, h in squares
    )


def _squares(image: Array, top: float, labelled: bool) -> list[dict[str, Any]]:
    rows, columns = np.nonzero(np.abs(image) > 1e-3 * top)
    values = image[rows, columns]
    sizes, phases = np.abs(values), np.angle(values)
    # A label goes below its square.
    side, lift = (0.66, 0.12) if labelled else (0.86, 0)
    x, y = columns, rows - lift
    half = side / 2 * np.sqrt(np.minimum(sizes / top, 1))
    hues = np.round(phases * _HUES / (2 * np.pi)).astype(int) % _HUES
    shapes = [
        path(_boxes(x[hues == k], y[hues == k], half[hues == k]), INK, 0, fillcolor=_hue(k))
        for k in np.unique(hues).tolist()
    ]
    turned = (len(image) <= 20) & (np.abs(values.imag) > 0.03 * sizes) & (half > 0.1)
    tips = x + 1j * y + half * np.exp(-1j * phases)  # rows run downwards
    dials = zip(x[turned], y[turned], tips[turned], strict=True)
    over = sizes > 1.02 * top
    crosses = zip(x[over] - 0.3, y[over] - 0.3, strict=True)
    marks = "".join(f"M{a},{b}L{tip.real:.3f},{tip.imag:.3f}" for a, b, tip in dials)
    marks += "".join(
        f"M{a},{b}L{a + 0.6},{b + 0.6}M{a + 0.6},{b}L{a},{b + 0.6}" for a, b in crosses
    )
    return [*shapes, path(marks, "#fefefe", 1.6)] if marks else shapes


def _written(value: complex) -> str:
    return number(np.round(value, 2) + 0, 2 if abs(value) < 1 else 3)


def matrices(
    title: str,
    named: Mapping[str, ArrayLike],
    *,
    band: int | None = None,
    n: int | None = None,
    top: float | None = None,
    numbers: bool = False,
    folded: bool = False,
) -> Figure:
    """Square matrices side by side on one scale, with ρ[n+l, n] marked for l = `band`.

    A magnitude of `top` fills its cell, and a larger one is crossed. `numbers` writes the values
    in. `folded` has no effect: real and complex matrices are drawn alike.
    """
    whole = np.array(list(named.values()), dtype=complex)
    (count, dim, _), top = whole.shape, top or steady_top(whole)
    # One image with blank columns between the matrices draws far faster than several subplots.
    image = np.hstack(list(np.pad(whole, ((0, 0), (0, 0), (0, 1)), constant_values=np.nan)))[:, :-1]
    starts, middle = np.arange(count) * (dim + 1), (dim - 1) / 2
    cells: dict[str, Any] = {"type": "heatmap", "z": np.abs(image), "showscale": False}
    cells |= {"opacity": 0, "hoverongaps": False, "hovertemplate": "%{text}<extra></extra>"}
    cells["text"] = [
        [f"[{m},{k % (dim + 1)}] = {number(v)}" if v == v else "" for k, v in enumerate(row)]
        for m, row in enumerate(np.round(image, 12).tolist())
    ]
    shapes = [path(_boxes(starts + middle, middle, dim / 2), GREY, 1)]
    if numbers:  # so that each number is seen to belong to its square
        y, x = np.nonzero(~np.isnan(image))
        shapes.insert(0, path(_boxes(x, y), GREY, 0.6))
    shapes += _squares(image, top, numbers)

    def outlined(ks: ArrayLike, l: int, width: float) -> dict[str, Any]:
        return path(_boxes(starts[:, None] + ks, np.add(ks, l)), ORANGE, width)

    if band is not None and band < dim:
        shapes.append(outlined(np.arange(dim - band), band, 1.2))
        if n is not None and n + band < dim:
            shapes.append(outlined(n, band, 3))
    captions = [
        {"text": name, "x": x + middle, "y": -0.5, "yanchor": "bottom", "showarrow": False}
        for x, name in zip(starts.tolist(), named, strict=True)
        if name
    ]
    margin = {"l": 24, "r": 6, "t": 50 if captions else 36, "b": 20}
    label = {"showarrow": False, "yanchor": "bottom", "borderpad": 0}
    captions += [
        {"text": _written(value), "x": k, "y": m + 0.5, "name": "value", **label}
        for (m, k), value in (np.ndenumerate(image) if numbers else ())
        if abs(value) >= 0.0095
    ]
    key = [legend(name, color) for name, color in _KEY.items()]
    crossed = ", × more" if (np.abs(whole) > 1.02 * top).any() else ""
    key.append(legend(f"area: full = {number(top, 2)}{crossed}", GREY))
    ticks = np.arange(0, dim, 1 + dim * count // 22)
    plain: dict[str, Any] = {"showgrid": False, "zeroline": False, "constrain": "domain"}
    plain |= {"ticks": "", "tickangle": 0}
    across = axis(
        range=[-0.6, image.shape[1] - 0.4],
        tickvals=(starts[:, None] + ticks).ravel().tolist(),
        ticktext=ticks.tolist() * count,
        **plain,
    )
    up = axis(range=[dim - 0.4, -0.6], tickvals=ticks.tolist(), scaleanchor="x", **plain)
    layout = {"shapes": shapes, "annotations": captions, "margin": margin}
    shown = figure(title, [cells, *key], xaxis=across, yaxis=up, **layout)
    shown.matrices = dict(zip(named, whole, strict=True))
    return shown


def element_at(x: float, y: float, dim: int) -> tuple[int, int] | None:
    """The (l, n) of the cell at a click on `matrices`; None between them."""
    m, n = round(y), round(x) % (dim + 1)
    return (abs(m - n), min(m, n)) if n < dim and 0 <= m < dim else None
