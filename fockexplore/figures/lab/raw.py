"""A picture of measured data as they were understood, before any fit."""

from typing import Any

import numpy as np

from ...lab.data.dataset import Dataset
from ...lab.data.kinds import KINDS
from ...lab.data.phases import phase_groups
from ...support.checks import Array
from ...support.matrices import largest_magnitude
from ..maps import backdrop, colour_map, marks
from ..theme import GREY, Figure, restyled, steady_top

_MOST_DOTS = 1500


def thinned(count: int, most: int) -> Array:
    """The indices of some of so many points, at random but always the same."""
    return np.random.default_rng(0).permutation(count)[:most]


def _tiles(title: str, x: Array, y: Array, values: Array, **style: Any) -> Figure:
    """A colour map that shows each value as a whole tile."""
    across, up = ([1.5 * at[0] - at[1] / 2, 1.5 * at[-1] - at[-2] / 2] for at in (x, y))
    shown = colour_map(title, x, y, values, smooth=False, **style)
    return restyled(shown, xaxis={"range": across}, yaxis={"range": up})


def _counted(title: str, x: Array, y: Array, across: Array, up: Array, **style: Any) -> Figure:
    """A histogram with these edges."""
    columns, rows = ((edges[1:] + edges[:-1]) / 2 for edges in (across, up))
    return _tiles(title, columns, rows, np.histogram2d(y, x, (up, across))[0], **style)


def _edges(values: Array, count: int) -> Array:
    reach = max(1.2 * float(np.quantile(np.abs(values), 0.999)), 0.5)
    return np.linspace(-reach, reach, int(np.clip(np.sqrt(count) / 2, 15, 61)))


def _homodyne(phase: Array, quadrature: Array) -> Figure:
    folded, signs, groups = phase_groups(phase)
    up, across = _edges(quadrature, len(phase)), np.linspace(-0.5, 23.5, 25) * np.pi / 24
    if groups.max() < 12:  # a few phases get a wide stripe each
        across = np.linspace(-0.5, 11.5, 13) * np.pi / 12
    over = folded >= across[-1]
    x = np.where(over, -signs, signs) * quadrature
    shown = _counted(
        "Data: samples, by phase",
        (folded - np.pi * over) / np.pi,
        x,
        across / np.pi,
        up,
        names=("phase θ/π", "x"),
        hover="θ = %{x:.2f}π, x = %{y:.2f}<br>%{z}",
    )
    del shown["layout"]["yaxis"]["scaleanchor"]
    return shown


def _values(title: str, z: Array, values: Array, signed: bool) -> Figure:
    """A colour map where the points fill a grid, masked or not, and otherwise coloured dots."""
    z, site = np.unique(z, return_inverse=True)
    values = np.bincount(site, values) / np.bincount(site)
    (x, column), (y, row) = (np.unique(p.round(9), return_inverse=True) for p in (z.real, z.imag))
    if min(len(x), len(y)) > 2 and len(z) > len(x) * len(y) / 2:
        surface = np.full((len(y), len(x)), np.nan)
        surface[row, column] = values
        top = float(largest_magnitude(values)) or 1.0
        top = float(f"{top * 1.05:.2g}")
        return _tiles(title, x, y, surface, signed=signed, top=top)
    some = thinned(len(z), _MOST_DOTS)
    dots, extent = marks(z[some], 9 if len(z) < 150 else 5), 1.15 * largest_magnitude(z) or 1
    shown = backdrop(title, extent, np.nan, signed=signed, top=steady_top(values), overlays=[dots])
    scale = shown["data"][0]
    dots["marker"] |= {
        "color": values[some],
        "colorscale": scale["colorscale"],
        "cmin": scale["zmin"],
        "cmax": scale["zmax"],
        "line": {"color": GREY, "width": 1},
    }
    return shown


def raw_figure(data: Dataset) -> Figure:
    kind = KINDS[data.kind]
    if data.phase is not None and data.quadrature is not None:
        return _homodyne(data.phase, data.quadrature)
    if kind.layout.column is None:
        edges = _edges(data.z, len(data))
        return _counted("Data: outcomes, in bins", data.z.real, data.z.imag, edges, edges)
    if data.s is None:
        signed = kind.quantity.chance[0] > 0
        return _values(f"Data: {kind.layout.column}", data.z, data.values, signed)
    s = np.bincount(data.s, np.abs(data.frequencies) + 1e-9).argmax()
    rows = data.s == s
    return _values(f"Data: share of s = {s}", data.z[rows], data.frequencies[rows], False)
