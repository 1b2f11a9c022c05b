"""Colour maps of functions on phase space."""

from collections.abc import Iterable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ..core.numerics.regions import Disc, Rectangle, Region
from ..support.checks import Array
from .theme import (
    GREY,
    INK,
    ORANGE,
    POSITIVE,
    SIGNED,
    Figure,
    Trace,
    axis,
    figure,
    restyled,
    steady_top,
)

_PARTS_OF_Z = ("Re z", "Im z")


def _trace(z: ArrayLike, **style: Any) -> Trace:
    at = np.ravel(z).astype(complex)
    return {"type": "scatter", "x": at.real, "y": at.imag, "hoverinfo": "skip", **style}


def outline(z: ArrayLike, color: str = INK, dash: str = "solid", **more: Any) -> Trace:
    """A curve through complex points, to lay over a map."""
    return _trace(z, mode="lines", line={"color": color, "width": 1.6, "dash": dash}, **more)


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


def marks(z: ArrayLike, size: ArrayLike = 11, color: str = ORANGE, **more: Any) -> Trace:
    """Dots at complex points, to lay over a map. `more` is for the trace, such as its `name`."""
    marker = {"size": size, "color": color, "line": {"color": INK, "width": int(np.max(size) > 6)}}
    return _trace(z, mode="markers", marker=marker, **more)


def sides_of(z: Array) -> tuple[Array, Array]:
    """The real parts along a grid, and the imaginary parts up it."""
    return z[0].real, z[:, 0].imag


def colour_map(
    title: str,
    x: Array,
    y: Array,
    values: ArrayLike,
    *,
    signed: bool = False,
    top: float | None = None,
    smooth: bool = True,
    overlays: Iterable[Trace] = (),
    names: tuple[str, str] = _PARTS_OF_Z,
    hover: str = "z = %{x:.2f} %{y:+.2f}i<br>%{z:.4g}",
    **more: Any,
) -> Figure:
    """A function of x and y, whose axes have these `names`. With no `hover`, it has none."""
    top, (across, up) = top or steady_top(values), names
    hovering = {"hovertemplate": f"{hover}<extra></extra>"} if hover else {"hoverinfo": "skip"}
    heatmap = {
        "type": "heatmap",
        "x": x,
        "y": y,
        "z": np.asarray(values, dtype=np.float32),
        "zsmooth": "fast" if smooth else False,
        "colorscale": SIGNED if signed else POSITIVE,
        "zmin": -top * signed,
        "zmax": top,
        **hovering,
        **more,
    }
    frame = {"showgrid": False, "zeroline": False, "constrain": "domain", "nticks": 6}
    frame |= {"showline": True, "mirror": True, "linecolor": GREY}
    return figure(
        title,
        [heatmap, *overlays],
        xaxis=axis(across, range=[x[0], x[-1]], **frame),
        yaxis=axis(up, range=[y[0], y[-1]], scaleanchor="x", **frame),
        margin={"l": 42, "r": 12, "t": 40, "b": 44},
    )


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
    x, y = sides_of(z)
    return colour_map(title, x, y, values, signed=signed, top=top, smooth=smooth, overlays=overlays)


def backdrop(title: str, extent: float, fill: float, **style: Any) -> Figure:
    """A square map that holds one value, for its overlays to stand on."""
    ends = np.array([-extent, extent], dtype=float)
    return colour_map(title, ends, ends, np.full((2, 2), fill), hover="", **style)


def plane(
    title: str,
    extent: float,
    overlays: Iterable[Trace] = (),
    step: float | None = 1,
    names: tuple[str, str] = _PARTS_OF_Z,
) -> Figure:
    """Phase space with nothing in it but a grid to aim by. With no `step`, plotly chooses one."""
    shown = backdrop(title, extent, 0, overlays=overlays, names=names, showscale=False, opacity=0)
    grid: dict[str, Any] = {"showgrid": True, "zeroline": True}
    if step:
        grid["dtick"] = step
    return restyled(shown, xaxis=grid, yaxis=grid)
