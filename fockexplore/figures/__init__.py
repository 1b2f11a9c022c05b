"""Plots as pure functions: results in, a plotly figure out.

A `Figure` is plotly's own dictionary form, which is far quicker to build than its objects.
"""

from .hinton import matrices
from .lab.planning import plan_figures
from .maps import phase_space
from .plots import bars, chart, line, points
from .sheet import Figures
from .theme import Figure

__all__ = [
    "Figure",
    "Figures",
    "bars",
    "chart",
    "line",
    "matrices",
    "phase_space",
    "plan_figures",
    "points",
]
