"""Colour maps: functions on phase space, and matrices."""

from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ..core.checks import Array
from ..core.regions import Disc, Rectangle, Region
from .plots import is_complex
from .theme import GREY, INK, ORANGE, POSITIVE, SIGNED, Figure, Trace, axis, figure


def _scale(top: float, signed: bool) -> dict[str, Any]:
    return {"colorscale": SIGNED if signed else POSITIVE, "zmin": -top * signed, "zmax": top}


def steady_top(values: ArrayLike) -> float:
    """The next round number above all magnitudes, so that a scale does not drift with a slider."""
    top = float(np.abs(values).max())
    if top < 1e-12:
        return 1.0
    decade = 10 ** np.floor(np.log10(top))
    return float(decade * next(step for step in (1, 2, 3, 5, 10) if top <= 1.001 * step * decade))


def outline(z: ArrayLike, color: str = INK, dash: str = "solid") -> Trace:
    """A curve through complex points, to lay over a map."""
    style = {"color": color, "width": 1.6, "dash": dash}
    path = np.asarray(z)
    place = {"x": path.real, "y": path.imag}
    return {"type": "scatter", "mode": "lines", "line": style, "hoverinfo": "skip", **place}


def circle(radius: float, center: complex = 0, color: str = INK, dash: str = "dot") -> Trace:
    return outline(center + radius * np.exp(1j * np.linspace(0, 2 * np.pi, 61)), color, dash)


def boundary(region: Region) -> Trace:
    if isinstance(region, Disc):
        return circle(region.radius, region.center, dash="solid")
    if isinstance(region, Rectangle):
        return outline(
            np.take(region.re, [0, 1, 1, 0, 0]) + 1j * np.take(region.im, [0, 0, 1, 1, 0])
        )
    arc, (inner, outer) = np.exp(1j * np.linspace(*region.angles, 30)), region.radii
    return outline(
        region.center + np.concatenate([inner * arc, outer * arc[::-1], inner * arc[:1]])
    )


def marks(z: ArrayLike, size: ArrayLike = 11, color: str = ORANGE) -> Trace:
    """Dots at complex points, to lay over a map."""
    at = np.ravel(z)
    marker = {"size": size, "color": color, "line": {"color": INK, "width": int(np.max(size) > 6)}}
    place = {"x": at.real.astype(float), "y": at.imag.astype(float)}
    return {"type": "scatter", "mode": "markers", "marker": marker, "hoverinfo": "skip", **place}


def phase_space(
    title: str,
    z: Array,
    values: ArrayLike,
    *,
    signed: bool = False,
    top: float | None = None,
    smooth: bool = True,
    overlays: Iterable[Trace] = (),
) -> Figure:
    """A function on a grid such as `fx.points.grid` makes, with equal scales on both axes."""
    x, y = z[0].real, z[:, 0].imag
    heatmap = {
        "type": "heatmap",
        "x": x,
        "y": y,
        "z": np.asarray(values, dtype=np.float32),
        "zsmooth": "fast" if smooth else False,
        "hovertemplate": "z = %{x:.2f} + %{y:.2f}i<br>%{z:.4g}<extra></extra>",
        **_scale(top or steady_top(values), signed),
    }
    frame = {"showgrid": False, "zeroline": False, "constrain": "domain", "nticks": 6}
    frame |= {"showline": True, "mirror": True, "linecolor": GREY}
    return figure(
        title,
        [heatmap, *overlays],
        xaxis=axis("Re z", range=[x[0], x[-1]], **frame),
        yaxis=axis("Im z", range=[y[0], y[-1]], scaleanchor="x", **frame),
        margin={"l": 38, "r": 6, "t": 40, "b": 38},
    )


def _cell_outlines(cells: Iterable[tuple[int, int]], color: str, width: float) -> dict[str, Any]:
    path = "".join(f"M{n - 0.5},{m - 0.5}H{n + 0.5}V{m + 0.5}H{n - 0.5}Z" for m, n in cells)
    return {"type": "path", "path": path, "line": {"color": color, "width": width}}


def _cell_text(value: float) -> str:
    text = f"{value:.2f}" if abs(value) < 100 else f"{value:.0e}"
    return text.replace("-", "−") if abs(value) >= 0.005 else ""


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
    """Square matrices side by side on one colour scale, with ρ[n+l, n] marked for l = `band`.

    Complex ones are taken as Hermitian: Re is drawn on and below the diagonal, and Im above it.
    `folded` does that even when all are real, so that the layout holds still.
    """
    arrays = {name: np.asarray(matrix) for name, matrix in named.items()}
    whole = np.array(list(arrays.values()))
    folded = folded or is_complex(whole)
    shown = np.tril(whole.real) + np.triu(whole.imag, 1) if folded else whole.real.astype(float)
    scale, dim, count = _scale(top or steady_top(shown), True), whole.shape[1], len(arrays)
    # One image with blank columns between the matrices draws far faster than several subplots.
    image = np.hstack(list(np.pad(shown, ((0, 0), (0, 0), (0, 1)), constant_values=np.nan)))[:, :-1]
    rows, columns = np.indices(image.shape)
    heatmap = {"type": "heatmap", "z": image, "hoverongaps": False, **scale}
    heatmap["hovertemplate"] = "%{z:.4g}<extra></extra>"
    if numbers:
        text = [[_cell_text(v) for v in row] for row in image]
        heatmap |= {"text": text, "texttemplate": "%{text}", "textfont": {"size": 11}}
    shapes, starts = [], np.arange(count) * (dim + 1)
    frames = "".join(f"M{x - 0.5},-0.5H{x + dim - 0.5}V{dim - 0.5}H{x - 0.5}Z" for x in starts)
    shapes.append({"type": "path", "path": frames, "line": {"color": GREY, "width": 1}})
    if band is not None and band < dim:
        cells = [(k + band, x + k) for x in starts for k in range(dim - band)]
        shapes.append(_cell_outlines(cells, ORANGE, 1.5))
        if n is not None and n + band < dim:
            shapes.append(_cell_outlines([(n + band, x + n) for x in starts], INK, 2.5))
    ticks = np.arange(0, dim, 1 + dim * count // 22)
    plain: dict[str, Any] = {
        "showgrid": False,
        "zeroline": False,
        "constrain": "domain",
        "ticks": "",
        "tickangle": 0,
    }
    across = axis(
        "Im above the diagonal, Re on and below" if folded else "",
        range=[-0.6, columns.max() + 0.6],
        tickvals=(starts[:, None] + ticks).ravel().tolist(),
        ticktext=ticks.tolist() * count,
        **plain,
    )
    across["title"]["font"] = {"size": 11}
    up = axis(range=[rows.max() + 0.6, -0.6], tickvals=ticks.tolist(), scaleanchor="x", **plain)
    captions = [
        {"text": name, "x": x + (dim - 1) / 2, "y": -0.5, "yanchor": "bottom", "showarrow": False}
        for x, name in zip(starts.tolist(), arrays, strict=True)
        if name
    ]
    margin = {"l": 24, "r": 6, "t": 54 if captions else 40, "b": 38 if folded else 22}
    return figure(
        title, [heatmap], xaxis=across, yaxis=up, shapes=shapes, annotations=captions, margin=margin
    )


def element_at(x: float, y: float, dim: int) -> tuple[int, int] | None:
    """The (l, n) of the cell at a click on `matrices`; None between them."""
    m, n = round(y), round(x) % (dim + 1)
    return (abs(m - n), min(m, n)) if n < dim and 0 <= m < dim else None
