"""The views of a reconstruction, for the lab dashboard and the report."""

import numpy as np

from ...core.quasiprobability import wigner
from ...core.states.base import FiniteState, State
from ...lab.data.kinds import KINDS
from ...lab.estimate.fitted_state import FittedState
from ...lab.points import grid
from ...support.checks import Array
from ...support.matrices import populations_of
from ..hinton import matrices
from ..maps import phase_space
from ..plots import bars, chart, line, points
from ..sheet import Figures
from ..theme import BLUE, GREEN, INK, Figure, restyled
from .raw import raw_figure, thinned

_MOST_POINTS = 600
_MOST_COHERENCES = 15


def _coherences(result: FittedState, errors: Array | None) -> Figure:
    rows, columns = np.tril_indices(result.dim, -1) if result.dim > 1 else np.zeros((2, 1), int)
    largest = np.sort(np.argsort(-np.abs(result.rho[rows, columns]))[:_MOST_COHERENCES])
    at = rows[largest], columns[largest]
    names = [f"[{m},{n}]" for m, n in zip(*at, strict=True)]
    traces = [
        bars(
            names, part(result.rho[at]), label, color, None if errors is None else part(errors[at])
        )
        for part, label, color in ((np.real, "Re", BLUE), (np.imag, "Im", GREEN))
    ]
    title = "Largest coherences" if len(rows) > _MOST_COHERENCES else "Coherences"
    slant = {"tickangle": -60 if len(names) > 6 else 0}
    return restyled(chart(f"{title} ρ[m,n]", traces), xaxis=slant, margin={"b": 46})


def _compared(result: FittedState) -> list[Array]:
    """The comparison, for the rows that the method used."""
    columns = list(result.comparison())
    if result.method == "single" and KINDS[result.data.kind].layout.needs_s:
        return [column[result.data.s == result.statistics["s"]] for column in columns]
    return columns


def fit_figure(result: FittedState) -> Figure:
    _, observed, predicted, _ = _compared(result)
    shown = thinned(len(observed), _MOST_POINTS)
    ends = [min(observed.min(), predicted.min()), max(observed.max(), predicted.max())]
    traces = [
        line(ends, ends, None, INK, "dash"),
        points(predicted[shown], observed[shown], size=5),
    ]
    return chart("Data against fit", traces, "fit", "data")


def result_figures(result: FittedState, target: State | None = None) -> Figures:
    """ρ, its populations and coherences with error bars, the data, its W, and the residuals."""
    errors = None if result.samples is None else result.stderr
    levels, named = np.arange(result.dim), {"estimate": result.rho}
    spread = None if errors is None else populations_of(errors)
    populations = [bars(levels, populations_of(result.rho), "estimate", errors=spread)]
    if target is not None:
        named["target"] = target.matrix(result.dim)
        populations.append(points(levels, populations_of(named["target"]), "target"))
    z = grid(np.round(np.sqrt(result.dim) + 0.8), 61 if result.dim < 16 else 121)
    # A formula's estimate is drawn as it is, even when it is not a state.
    surface = wigner(FiniteState(result.rho, "the estimate"), z)

    where, observed, predicted, noise = _compared(result)
    kind = KINDS[result.data.kind]
    shown = thinned(len(where), _MOST_POINTS)
    known = np.isfinite(noise).all() and noise.min() > 1e-12
    residuals = (observed - predicted) / (noise if known else 1)
    scatter = points(np.abs(where[shown]), residuals[shown], color=INK, size=5)
    title = "Residuals over noise" if known else "Residuals"
    if len(where) > len(shown):
        title += " (a sample)"
    named_figures = {
        "rho": matrices("Density matrix", named, numbers=result.dim + len(named) <= 5),
        "populations": chart("Photon statistics", populations, "n"),
        "coherences": _coherences(result, errors),
        "data": raw_figure(result.data),
        "wigner": phase_space("Wigner function", z, surface, signed=True, top=2 / np.pi),
        "residuals": chart(title, [scatter], "|x|/√2" if kind.layout.phased else "|z|"),
    }
    return Figures(named_figures)
