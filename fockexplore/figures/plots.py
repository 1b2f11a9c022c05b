"""Charts of one quantity against another."""

from collections.abc import Iterable, Mapping, Sequence
from itertools import cycle
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ..support.checks import Array
from ..support.markup import number
from ..support.matrices import largest_magnitude
from .theme import (
    BLUE,
    GREEN,
    GREY,
    INK,
    MARKED,
    ORANGE,
    PALETTE,
    Figure,
    Trace,
    axis,
    figure,
    restyled,
)


class _Default(str):
    """A colour that the caller did not choose, and that a chart may therefore change."""


_BLUE, _ORANGE = _Default(BLUE), _Default(ORANGE)


def _trace(
    kind: str,
    x: ArrayLike,
    y: ArrayLike,
    name: str | None,
    errors: ArrayLike | None = None,
    **style: Any,
) -> Trace:
    style["hovertemplate"] = "%{x}: %{y:.5g}<extra></extra>"
    if name:
        style["name"] = name
    if errors is not None:
        sizes = np.asarray(errors, dtype=float)
        style["error_y"] = {"array": sizes, "thickness": 1.3, "width": 3, "color": INK}
    return {"type": kind, "x": np.asarray(x), "y": np.asarray(y, dtype=float), **style}


def line(
    x: ArrayLike, y: ArrayLike, name: str | None = None, color: str = _BLUE, dash: str = "solid"
) -> Trace:
    """A curve. A short one also shows its points."""
    style = {"color": color, "dash": dash, "width": 2}
    mode = "lines+markers" if np.size(x) <= 25 and dash == "solid" else "lines"
    return _trace("scatter", x, y, name, mode=mode, line=style, marker={"size": 5, "color": color})


def points(
    x: ArrayLike,
    y: ArrayLike,
    name: str | None = None,
    color: str = _ORANGE,
    errors: ArrayLike | None = None,
    size: float = 8,
) -> Trace:
    """A trace of separate markers, for `chart`."""
    marker = {"color": color, "size": size}
    return _trace("scatter", x, y, name, errors, mode="markers", marker=marker)


def bars(
    x: ArrayLike,
    y: ArrayLike,
    name: str | None = None,
    color: str | Sequence[str] = _BLUE,
    errors: ArrayLike | None = None,
) -> Trace:
    """A trace of bars, for `chart`."""
    return _trace("bar", x, y, name, errors, marker={"color": color})


def numbered_bars(
    y: ArrayLike,
    name: str | None = None,
    color: str | Sequence[str] = _BLUE,
    errors: ArrayLike | None = None,
) -> Trace:
    """Bars at 0, 1, 2, …, as for the photon numbers."""
    return bars(np.arange(np.size(y)), y, name, color, errors)


def paired_bars(names: Iterable[str], both: Iterable[ArrayLike]) -> list[Trace]:
    """The `numbered_bars` of two states that are compared."""
    return list(map(numbered_bars, both, names, (BLUE, GREEN)))


def marked_bars(x: Array, y: ArrayLike, chosen: int) -> Trace:
    """Bars, of which the one that the user has chosen stands out."""
    return bars(x, y, color=[ORANGE if at == chosen else BLUE for at in x])


def level(ends: ArrayLike, height: float, name: str | None = "true") -> Trace:
    """A dashed line at the height that is to be reached."""
    return line(ends, [height, height], name, INK, "dash")


def is_dashed(trace: Trace) -> bool:
    return trace.get("line", {}).get("dash") == "dash"


def guide(*, x: float | None = None, y: float | None = None, color: str = ORANGE) -> dict[str, Any]:
    """A dotted line right across a chart, as a shape."""
    ends = {"x0": x, "x1": x, "yref": "paper", "y0": 0, "y1": 1}
    if x is None:
        ends = {"y0": y, "y1": y, "xref": "paper", "x0": 0, "x1": 1}
    return {"type": "line", "line": {"color": color, "dash": "dot", "width": 2}, **ends}


def is_complex(*arrays: Array) -> bool:
    """Whether any imaginary part is large enough to be worth drawing."""
    return any(largest_magnitude(np.imag(a)) > 1e-9 * largest_magnitude(a) for a in arrays)


def _logarithmic(traces: list[Trace], key: str) -> dict[str, Any]:
    """Settings for a log axis that shows at most 16 decades, or a linear one if all is zero."""
    values = np.concatenate([trace[key] for trace in traces])
    if not (positive := values[values > 0]).size:
        return {"range": [-0.1, 1]}
    top = np.log10(values.max())
    bottom = max(np.log10(positive.min()), min(top, 0) - 16)
    if traces[0]["type"] == "bar":
        bottom -= 0.5  # so that the lowest bar has some height
    pad = max(0.06 * (top - bottom), (1.1 - top + bottom) / 2)
    settings = {"type": "log", "range": [bottom - pad, top + pad]}
    if top - bottom < 2.2 and -3 < bottom < top < 4:
        ticks = np.outer(10.0 ** np.arange(-4, 5), [1, 3]).ravel()
        return settings | {"tickvals": ticks.tolist(), "ticktext": [f"{t:g}" for t in ticks]}
    return settings | {"dtick": max(1, int(np.ceil((top - bottom) / 5)))}


def _without_zeros(trace: Trace) -> Trace:
    """On a log axis a line would plunge to each exact zero, and hide its own trend."""
    kept = trace["y"] > 0
    return trace | {"x": trace["x"][kept], "y": trace["y"][kept]} if "line" in trace else trace


def _room_for_long_ticks(up: dict[str, Any], traces: list[Trace]) -> int:
    """The extra pixels that a linear axis needs for labels such as 0.3317 or −1.5×10¹⁰."""
    values = up.get("range") or np.concatenate([trace["y"] for trace in traces])
    top = largest_magnitude(values)
    if not (top > 999 or np.ptp(values) < 0.02):
        return 0
    # Plotly writes the numbers from 0.001 to 9999 in full, and others with an exponent.
    has_exponent = 0 < top < 1e-3 or 1e4 <= top < np.inf
    return 17 + 7 * len(str(int(np.floor(np.log10(top))))) if has_exponent else 18


def _told_apart(traces: Iterable[Trace]) -> list[Trace]:
    """Of lines, points or bars that were given no colour, each after the first gets a new one."""
    traces = list(traces)
    colors = [trace.get("marker", {}).get("color") for trace in traces]
    taken = {color for color in colors if isinstance(color, str)}
    unused, seen = cycle([color for color in PALETTE if color not in taken] or PALETTE), set()
    for k, (trace, color) in enumerate(zip(traces, colors, strict=True)):
        if isinstance(color, _Default):
            if (kind := (trace["type"], color)) in seen:
                new = {"color": next(unused)}
                traces[k] = trace | {p: trace[p] | new for p in ("line", "marker") if p in trace}
            seen.add(kind)
    return traces


def chart(
    title: str,
    traces: Iterable[Trace],
    x: str = "",
    y: str = "",
    *,
    log_x: bool = False,
    log_y: bool = False,
    y_range: tuple[float, float] | None = None,
    shapes: Iterable[dict[str, Any]] = (),
) -> Figure:
    """Lines, points and bars on one pair of axes. `x` and `y` name the axes.

    Traces that were given no colour get different ones.
    """
    traces = _told_apart(traces)
    across, up = axis(x, zeroline=False, showgrid=False), axis(y)
    first = traces[0]["x"]
    if log_x:
        across |= _logarithmic(traces, "x")
    elif first.dtype.kind == "i" and np.ptp(first) < 9:
        across["dtick"] = 1
    if log_y:
        up |= _logarithmic(traces, "y")
        if "type" in up:
            traces = [_without_zeros(trace) for trace in traces]
    elif y_range:
        up["range"] = list(y_range)
    elif max(largest_magnitude(trace["y"]) for trace in traces) < 1e-14:
        up["range"] = [-1, 1]  # do not magnify rounding into a signal
    left = 60 if y else 46
    if not log_y:
        left += _room_for_long_ticks(up, traces)
    margin = {"l": left, "r": 14, "t": 40, "b": 40}
    return figure(title, traces, xaxis=across, yaxis=up, shapes=list(shapes), margin=margin)


def entry(value: Any) -> str:
    """An exact number as it is, unless that would be too long for a cell."""
    if isinstance(value, str):
        return value
    text = f"{value:,}" if isinstance(value, int) else str(value)
    return text.replace("-", "−") if len(text) <= 7 else number(float(value), 3)


def _as_float(value: Any) -> float:
    try:
        return float(value)
    except (ValueError, TypeError):  # a gap, or a word
        return np.nan


def table(
    title: str,
    matrix: Any,
    rows: Sequence[str] = (),
    columns: Sequence[str] = (),
    *,
    row: int | None = None,
    column: int | None = None,
) -> Figure:
    """A matrix written out, with names for its `rows` and `columns`, and one of each marked."""
    values = [[entry(value) for value in line] for line in np.asarray(matrix, dtype=object).T]
    fill = [
        [MARKED if i == row or j == column else "white" for i in range(len(line))]
        for j, line in enumerate(values)
    ]
    names = list(columns)
    if rows:
        values, fill, names = [list(rows), *values], [["white"], *fill], ["", *names]
    cells = {"values": values, "fill": {"color": fill}}
    header = {"values": names} if columns else {"height": 0}
    marks = {"named": bool(rows), "row": row, "column": column}
    shown = figure(title, [{"type": "table", "cells": cells, "header": header, "meta": marks}])
    del shown["data"][0]["showlegend"]
    shown.matrices = {"": np.array([[_as_float(value) for value in line] for line in matrix])}
    return shown


def line_up(title: str, laws: Mapping[str, ArrayLike]) -> Figure:
    """Short distributions, four to a row, each under its name."""
    heights = np.array(list(laws.values()), dtype=float)
    count, length = heights.shape
    rows, columns = np.divmod(np.arange(count), 4)
    x, floors = columns[:, None] * (length + 2) + np.arange(length), 1.4 * (rows[-1] - rows)
    trace = bars(x.ravel(), heights.ravel(), color=GREY)
    trace |= {"base": np.repeat(floors, length), "customdata": heights.ravel()}
    trace |= {"hovertemplate": "%{customdata:.3f}<extra></extra>"}
    shown = chart(title, [trace], "photons counted", y_range=(0, floors[0] + 1.35))
    captions = [
        {"text": name, "x": float(row.mean()), "y": float(floor) + 1.15, "showarrow": False}
        for name, row, floor in zip(laws, x, floors, strict=True)
    ]
    shown["layout"] |= {"barmode": "overlay", "annotations": captions}
    levels = np.unique(floors)
    across = {"tickvals": x[:4, ::2].ravel().tolist(), "tickangle": 0}
    across |= {"ticktext": list(range(0, length, 2)) * min(count, 4)}
    up = {"tickvals": (levels[:, None] + [0, 0.5, 1]).ravel().tolist()}
    up |= {"ticktext": ["0", "0.5", "1"] * len(levels)}
    return restyled(shown, xaxis=across, yaxis=up)
