"""The parts of a reconstruction series, and where it succeeds."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from ..core.checks import Array
from ..core.convergence import Verdict
from ..core.series import SeriesTable
from .maps import marks, matrices, outline, steady_top
from .plots import bars, chart, guide, is_complex, line, points
from .theme import BLUE, GREEN, GREY, INK, ORANGE, PURPLE, SKY, Figure, Trace, axis, figure, number

_MOST_BARS = 60
_VERDICT_COLORS = {
    Verdict.CONVERGES: "#bfe0f5",
    Verdict.WRONG_LIMIT: ORANGE,
    Verdict.OSCILLATES: PURPLE,
    Verdict.DIVERGES: "#9c3a00",
}


def status(holds: bool | None) -> str:
    return {True: "holds", False: "fails", None: "unknown"}[holds]


def _curve(x: Array, y: Array, name: str | None, color: str) -> Trace:
    """A line; but dots where a thinned series jumps about, and a line would invent a pattern."""
    turns = np.count_nonzero(np.diff(np.sign(np.diff(y))))
    jumpy = np.diff(x).max(initial=1) > 1 and turns > 12
    return points(x, y, name, color, size=4) if jumpy else line(x, y, name, color)


def parts(x: Array, values: Array, as_bars: bool = False) -> list[Trace]:
    """One trace for real values, two for complex ones."""
    draw = bars if as_bars else _curve
    if not is_complex(values):
        return [draw(x, np.real(values), None, BLUE)]
    return [draw(x, np.real(values), "Re", BLUE), draw(x, np.imag(values), "Im", GREEN)]


def along_index(
    title: str, index: Array, values: Array, name: str, mark: int | None = None
) -> Figure:
    """Bars for a short series; for a long one, a curve on a logarithmic axis."""
    long = index[-1] > 300
    shown = index > 0 if long else slice(None)
    traces = parts(index[shown], values[shown], len(index) <= _MOST_BARS)
    shapes = [guide(x=mark)] if mark is not None and long <= mark <= index[-1] else []
    return chart(title, traces, name, log_x=long, shapes=shapes)


def partial_sums(
    table: SeriesTable, truth: complex, name: str, title: str = "Partial sums"
) -> Figure:
    long = table.at[-1] > 300
    shown = table.at > 0 if long else slice(None)
    index, sums = table.at[shown], table.partial_sums[shown]
    both = is_complex(np.append(sums, truth))
    traces = [_curve(index, sums.real, "Re" if both else "sum so far", BLUE)]
    ends = [index[0], max(index[-1], 1)]
    traces += [_curve(index, sums.imag, "Im", GREEN)] if both else []
    traces.append(line(ends, [truth.real] * 2, "true", INK, "dash"))
    traces += [line(ends, [truth.imag] * 2, None, INK, "dash")] if both else []
    return chart(title, traces, name, log_x=long)


def decay(
    title: str, index: Array, curves: Sequence[tuple[str | None, Any, str]], name: str
) -> Figure:
    """Magnitudes that ought to tend to 0, as (legend, values, colour), on logarithmic axes."""
    long = index[-1] > 25
    shown = index > 0 if long else slice(None)
    traces = [line(index[shown], np.abs(v[shown]), label, color) for label, v, color in curves]
    for trace in traces[:-1]:
        trace["line"]["width"] = 4.5  # still seen where the last curve lies on top of it
    if not any(trace["y"].any() for trace in traces):
        title += ": exactly 0"
    return chart(title, traces, name, log_x=long, log_y=True)


def conditions(table: SeriesTable, sufficient: bool | None, limit: bool | None) -> Figure:
    curves = [
        (f"sufficient: {status(sufficient)}", table.sufficient_terms, PURPLE),
        (f"limit: {status(limit)}", table.limit_terms, ORANGE),
        ("remainder", table.remainders, BLUE),
    ]
    return decay("Do they tend to 0?", table.at, curves, "m")


def against_truth(truth: Array, estimate: Array, band: int, n: int, folded: bool = False) -> Figure:
    """Truth, estimate and error on the truth's colour scale."""
    worst, dim = number(np.abs(estimate - truth).max(), 2), len(truth)
    named = {"true": truth, "reconstructed": estimate, f"error ≤ {worst}": estimate - truth}
    title = f"Density matrix: band l = {band} " + ("marked" if band < dim else "lies outside it")
    return matrices(
        title, named, band=band, n=n, top=steady_top(truth), numbers=dim < 4, folded=folded
    )


def phase_diagram(ls: Array, ps: Array, verdicts: Array, l: int, p: float) -> Figure:
    order = list(_VERDICT_COLORS)
    steps = [[(k + edge) / 4, _VERDICT_COLORS[v]] for k, v in enumerate(order) for edge in (0, 1)]
    cells: Trace = {"type": "heatmap", "x": ls, "y": ps, "text": verdicts.tolist(), "xgap": 2}
    cells["z"] = np.vectorize(order.index)(verdicts).astype(float)
    cells |= {"colorscale": steps, "zmin": -0.5, "zmax": 3.5, "showscale": False}
    cells["hovertemplate"] = "l = %{x}, p = %{y}: %{text}<extra></extra>"
    key = [
        {"type": "bar", "x": [None], "y": [None], "name": str(v), "marker": {"color": color}}
        for v, color in _VERDICT_COLORS.items()
    ]
    ends = np.array([0, 9])
    border = outline(ends + 1j * (0.75 * ends - 0.5), INK, "dash")
    return figure(
        "Verdict for each l and p (click)",
        [cells, *key, border | {"name": "conditions hold above"}, marks(l + 1j * p, 12, "white")],
        xaxis=axis("band l", range=[ls[0] - 0.5, ls[-1] + 0.5], dtick=1, showgrid=False),
        yaxis=axis("tail exponent p", range=[ps[0] - 0.0625, ps[-1] + 0.0625], showgrid=False),
    )


def beside_truth(title: str, x: Array, truth: Array, found: Array, name: str, label: str) -> Figure:
    """Two sets of bars; the imaginary parts are added where there are any."""
    traces = [bars(x, truth.real, "true", GREY), bars(x, found.real, label)]
    traces += [bars(x, truth.imag, "true Im", SKY)] * is_complex(truth)
    traces += [bars(x, found.imag, f"{label} Im", GREEN)] * is_complex(np.append(truth, found))
    return chart(title, traces, name)


def by_band(ls: Array, errors: Array, l: int) -> Figure:
    colors = [ORANGE if band == l else BLUE for band in ls]
    return chart(
        "Error in each band (click)", [bars(ls, errors, color=colors)], "band l", log_y=True
    )
