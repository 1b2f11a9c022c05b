"""The parts of a reconstruction series, and where it succeeds."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from ..core.asymptotics.series import Series, SeriesTable
from ..core.asymptotics.verdicts import Verdict
from ..support.checks import Array
from ..support.markup import number
from ..support.matrices import largest_magnitude
from .hinton import matrices
from .maps import marks, outline
from .plots import (
    bars,
    chart,
    guide,
    is_complex,
    is_dashed,
    level,
    line,
    numbered_bars,
    points,
)
from .theme import (
    BLUE,
    BROWN,
    GREEN,
    GREY,
    INK,
    PURPLE,
    RED,
    SKY,
    Figure,
    Trace,
    axis,
    figure,
    legend,
    restyled,
    steady_top,
)

_MOST_BARS = 60
_LINEAR_UP_TO = 25
_VERDICT_COLORS = {
    Verdict.CONVERGES: "#bfe0f5",
    Verdict.WRONG_LIMIT: BROWN,
    Verdict.OSCILLATES: PURPLE,
    Verdict.DIVERGES: RED,
}


def status(holds: bool | None) -> str:
    return {True: "holds", False: "fails", None: "unknown"}[holds]


def _curve(x: Array, y: Array, name: str | None, color: str) -> Trace:
    """A line; but dots where a thinned series jumps about, and a line would invent a pattern."""
    turns = np.count_nonzero(np.diff(np.sign(np.diff(y))))
    jumpy = np.diff(x).max(initial=1) > 1 and turns > 12
    return points(x, y, name, color, size=4) if jumpy else line(x, y, name, color)


def _index_axis(index: Array, linear_up_to: int = _LINEAR_UP_TO) -> tuple[bool, Array]:
    """Whether it is logarithmic, and which indices it can then show: it has no place for 0."""
    long = index[-1] > linear_up_to
    return long, index >= int(long)


def parts(x: Array, values: Array, as_bars: bool = False) -> list[Trace]:
    """One trace for real values, two for complex ones."""
    draw = bars if as_bars else _curve
    if not is_complex(values):
        return [draw(x, np.real(values), None, BLUE)]
    return [draw(x, np.real(values), "Re", BLUE), draw(x, np.imag(values), "Im", GREEN)]


def along_index(title: str, values: Array, name: str, index: Array | None = None) -> Figure:
    """Bars for a short series; for a long one, a curve on a logarithmic axis."""
    index = np.arange(len(values)) if index is None else index
    long, shown = _index_axis(index, 300)
    traces = parts(index[shown], values[shown], len(index) <= _MOST_BARS)
    return chart(title, traces, name, log_x=long)


def partial_sums(table: SeriesTable, truth: complex | None, name: str, title: str) -> Figure:
    """With no `truth`, nothing in the picture tells of it."""
    long, shown = _index_axis(table.at)
    index, sums = table.at[shown], table.partial_sums[shown]
    both = is_complex(np.append(sums, truth or 0))
    traces = [_curve(index, sums.real, "Re" if both else "sum so far", BLUE)]
    ends = [index[0], max(index[-1], 1)]
    traces += [_curve(index, sums.imag, "Im", RED)] if both else []
    if truth is not None:
        traces.append(level(ends, truth.real))
        traces += [level(ends, truth.imag, None)] if both else []
    heights = np.concatenate([trace["y"] for trace in traces])
    low, high = min(heights.min(), 0), max(heights.max(), 0)
    pad = 0.08 * (high - low) if high - low > 1e-14 else 1
    return chart(title, traces, name, log_x=long, y_range=(low - pad, high + pad))


def with_bound(shown: Figure, series: Series, table: SeriesTable) -> Figure:
    """Adds to `partial_sums` the band round their real part in which the truth must lie."""
    at, terms = table.at, series.terms
    # A smooth sum that is cut within its fade is no sum that anyone would use.
    is_whole = (series.summation != "smooth") | (at <= terms / 2) | (at == terms)
    kept = is_whole & (at <= terms) & (at >= shown["data"][0]["x"][0])
    if series.bound is None or not kept.any():
        return shown
    at, sums = at[kept], table.partial_sums[kept].real
    bounds = np.array([*map(series._bound_at, at[:-1].tolist()), series.bound])  # noqa: SLF001
    band: Trace = {
        "type": "scatter",
        "name": "± bound",
        # Out along its upper edge, and back along the lower one.
        "x": np.append(at, at[::-1]),
        "y": np.append(sums + bounds, (sums - bounds)[::-1]),
        "mode": "lines",
        "line": {"color": SKY, "width": 1},
        "marker": {"color": SKY},
        "fill": "toself",
        "fillcolor": "rgba(86, 180, 233, 0.2)",
        "showlegend": True,
        "hoverinfo": "skip",
    }
    shown["data"].append(band)
    # Room to see the band open or close, round sums that hardly move.
    low, high = shown["layout"]["yaxis"]["range"]
    return restyled(shown, yaxis={"range": [low, high + (high - low) / 4]})


def with_rival(shown: Figure, table: SeriesTable, name: str) -> Figure:
    """Adds the real part of another series to a picture of `partial_sums`, on its scales."""
    kept = table.at >= shown["data"][0]["x"][0]
    if kept.any():
        rival = line(table.at[kept], table.partial_sums[kept].real, name, GREY, "dot")
        shown["data"].insert(0, rival | {"showlegend": True})
    return shown


def so_far(shown: Figure, now: int) -> Figure:
    """A picture of a series up to term `now`, on the scales of the whole, so that it builds up."""
    across = shown["layout"]["xaxis"]
    if "range" not in across:
        across["range"] = [-0.5, max(trace["x"][-1] for trace in _drawn(shown)) + 0.5]
    for trace in _drawn(shown):
        if not is_dashed(trace):
            kept = trace["x"] <= now
            trace["x"], trace["y"] = trace["x"][kept], trace["y"][kept]
            if "symbol" in trace["marker"]:
                trace["marker"]["symbol"] = trace["marker"]["symbol"][: kept.sum()]
    shown["layout"]["shapes"].append(guide(x=now))
    return shown


def _drawn(shown: Figure) -> list[Trace]:
    return [trace for trace in shown["data"] if trace.get("meta") != "legend" and len(trace["x"])]


def race(title: str, index: Array, runners: Sequence[tuple[str, Array, str]], name: str) -> Figure:
    """Magnitudes on logarithmic axes, as (legend, values, colour). A negative one is hollow."""
    (long, drawable), traces = _index_axis(index), []
    for label, values, color in runners:
        kept = drawable & (np.abs(values) > 0)
        trace = _curve(index[kept], np.abs(values[kept]), label, color)
        # The real part of an imaginary term is rounding, and has no sign worth drawing.
        signs = ["circle-open" if v.real < -1e-9 * abs(v) else "circle" for v in values[kept]]
        rim = {"width": 1.5, "color": color}
        trace["marker"] = {"size": 7, "color": color, "symbol": signs, "line": rim}
        if "line" in trace:
            trace["mode"], trace["line"]["width"] = "lines+markers", 1
        traces.append(trace)
    ends = line([max(index[0], long), index[-1]], [1, 1], None, GREY, "dash")
    ends["line"]["width"], ends["meta"] = 0, "axes"  # it only gives the axes their reach
    shown = chart(title, [ends, *traces], name, "magnitude", log_x=long, log_y=True)
    hollow = legend("Re < 0" if is_complex(*(v for _, v, _ in runners)) else "negative", INK)
    hollow["marker"]["symbol"] = "circle-open"
    shown["data"].append(hollow)
    return shown


def round_the_ring(title: str, curves: Sequence[Trace], **style: Any) -> Figure:
    """Curves against the angle in degrees."""
    return restyled(chart(title, curves, "angle θ in degrees", **style), xaxis={"dtick": 90})


def decay(
    title: str, index: Array, curves: Sequence[tuple[str | None, Any, str]], name: str
) -> Figure:
    """Magnitudes that ought to tend to 0, as (legend, values, colour), on logarithmic axes."""
    long, shown = _index_axis(index)
    traces = [line(index[shown], np.abs(v[shown]), label, color) for label, v, color in curves]
    for trace in traces[:-1]:
        trace["line"]["width"] = 4  # still seen where the last curve lies on top of it
    if not any(trace["y"].any() for trace in traces):
        title += " All exactly 0" if title.endswith("?") else ": exactly 0"
    return chart(title, traces, name, log_x=long, log_y=True)


def conditions(
    table: SeriesTable, sufficient: bool | None, limit: bool | None, name: str, l: int
) -> Figure:
    curves = [
        (f"sufficient: {status(sufficient)}", table.sufficient_terms, BROWN),
        (f"limit: {status(limit)}", table.limit_terms, BROWN),
        ("remainder", table.remainders, BLUE),
    ]
    shown = decay(f"Conditions, l = {l}: do they tend to 0?", table.at, curves, name)
    shown["data"][0]["line"]["width"] = 2
    shown["data"][1]["line"] |= {"dash": "dot", "width": 3}
    return shown


def against_truth(title: str, truth: Array, estimate: Array, band: int, n: int) -> Figure:
    """Truth, estimate and error on the truth's scale, with ρ[n+l, n] marked for l = `band`."""
    worst = number(largest_magnitude(estimate - truth), 2)
    named = {"true": truth, "reconstructed": estimate, f"error ≤ {worst}": estimate - truth}
    return matrices(title, named, band=band, n=n, top=steady_top(truth), numbers=len(truth) < 4)


def phase_diagram(
    title: str, name: str, xs: Array, ps: Array, verdicts: Array, border: Array, chosen: complex
) -> Figure:
    """Verdicts over `xs` and the tail exponents `ps`. `chosen` is a point x + ip.

    `border` is the p at each x above which the conditions hold.
    """
    order = list(_VERDICT_COLORS)
    steps = [[(k + edge) / 4, _VERDICT_COLORS[v]] for k, v in enumerate(order) for edge in (0, 1)]
    cells = {
        "type": "heatmap",
        "x": xs,
        "y": ps,
        "z": np.vectorize(order.index)(verdicts).astype(float),
        "text": verdicts.tolist(),
        "xgap": 2,
        "colorscale": steps,
        "zmin": -0.5,
        "zmax": 3.5,
        "showscale": False,
        "hovertemplate": f"{name} = %{{x}}, p = %{{y}}: %{{text}}<extra></extra>",
    }
    key = [legend(str(v), color) for v, color in _VERDICT_COLORS.items() if v in verdicts]
    # A staircase, since only whole values of x exist.
    stairs = (xs + 1j * (border + 0.0625))[:, None] + [-0.5, 0.5]
    bound = outline(stairs, INK, "dash", name="conditions hold above this")
    return figure(
        title,
        [cells, *key, bound, marks(chosen, 12)],
        xaxis=axis(
            name, range=[xs[0] - 0.5, xs[-1] + 0.5], dtick=1, showgrid=False, zeroline=False
        ),
        yaxis=axis("tail exponent p", range=[ps[0] - 0.0625, ps[-1] + 0.0625], showgrid=False),
    )


def beside_truth(title: str, truth: Array, found: Array, name: str, label: str) -> Figure:
    """Two sets of bars; the imaginary parts are added where there are any."""
    traces = [numbered_bars(truth.real, "true", GREY), numbered_bars(found.real, label)]
    if is_complex(truth):
        traces.append(numbered_bars(truth.imag, "true Im", SKY))
    if is_complex(np.append(truth, found)):
        traces.append(numbered_bars(found.imag, f"{label} Im", GREEN))
    return chart(title, traces, name)
