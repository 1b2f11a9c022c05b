"""The views of a plan."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np

from ...support.checks import Array
from ...support.matrices import largest_magnitude, populations_of
from .. import maps, plots
from ..sheet import Figures
from ..theme import BLUE, BROWN, GREEN, GREY, INK, PURPLE, RED, SKY, Figure, Trace

if TYPE_CHECKING:  # so that importing the figures loads none of the lab
    from ...lab.planning.plan import Plan

_COLORS = BLUE, GREEN, PURPLE, SKY, RED, BROWN


def _dots(plan: Plan, chosen: Array, color: str, **more: Any) -> Trace:
    largest, shots = np.clip(110 / np.sqrt(len(plan)), 8, 22), plan.shots[chosen]
    sizes = np.maximum(largest * np.sqrt(shots / plan.shots.max()), 3)
    hover = "z = %{x:.3f} %{y:+.3f}i<br>%{customdata:,} shots<extra></extra>"
    more |= {"customdata": shots, "hovertemplate": hover, "hoverinfo": "all"}
    dots = maps.marks(plan.z[chosen], sizes, color, **more)
    dots["marker"] |= {"opacity": 0.85, "line": {"width": 0}}
    return dots


def _range_of_s(band: Array) -> str:
    return f"s = {band[0]}–{band[-1]}" if len(band) > 1 else f"s = {band[0]}"


def settings_figure(plan: Plan) -> Figure:
    """Each setting is a dot whose area is its shots. Neighbouring s may share a colour."""
    if plan.s is None:
        traces = [_dots(plan, np.arange(len(plan)), BLUE)]
    else:
        asked = np.unique(plan.s)
        bands = np.array_split(asked, min(len(asked), len(_COLORS)))
        traces = [
            _dots(plan, np.isin(plan.s, band), color, name=_range_of_s(band))
            for band, color in zip(bands, _COLORS, strict=False)
        ]
    extent = 1.15 * largest_magnitude(plan.z)
    return maps.plane("Where to measure (a dot's area is its shots)", extent, traces, step=None)


def error_figure(plan: Plan, rival: float | None = None) -> Figure:
    """The error against the budget; and that of settings with the cost `rival`."""
    budget = int(plan.shots.sum())
    shots = np.geomspace(max(budget / 100, len(plan)), 100 * budget, 41)
    traces = [plots.line(shots, np.sqrt(plan.cost / shots), "this plan")]
    if rival is not None and np.isfinite(rival):
        traces.append(plots.line(shots, np.sqrt(rival / shots), "the data's settings", GREY))
    traces.append(plots.points([budget], [plan.error], "your budget"))
    return plots.chart("What more shots buy", traces, "shots", "error", log_x=True, log_y=True)


def elements_figure(plan: Plan) -> Figure:
    """The predicted error of each population, and the largest in each row of coherences."""
    errors = plan.stderr_of(plan.z, plan.s, plan.shots)
    others = np.maximum(errors.real, errors.imag) * (1 - np.eye(plan.dim))
    traces = [
        plots.numbered_bars(populations_of(errors), "ρ[n,n]", INK),
        plots.numbered_bars(others.max(axis=1), "the worst coherence ρ[n,m]", GREY),
    ]
    return plots.chart("The error bars to expect", traces, "n")


def plan_figures(plan: Plan, rival: float | None = None) -> Figures:
    """A plan's settings, its error against the budget, and the errors of the elements.

    `rival` is the cost of other settings, to draw beside it.
    """
    return Figures(
        settings=settings_figure(plan),
        budget=error_figure(plan, rival),
        elements=elements_figure(plan),
    )
