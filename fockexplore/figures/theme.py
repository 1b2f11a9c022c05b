"""The one look of every plot. The colours are Okabe and Ito's colour-blind-safe set.

Orange marks what the user has chosen, and the truth is dashed or grey. frontend/plots/figures.js
has the twin of each colour for a dark page.
"""

import json
import sys
from collections.abc import Mapping
from tempfile import NamedTemporaryFile
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from ..support.matrices import largest_magnitude

Trace: TypeAlias = dict[str, Any]

INK, GREY, GRID = "#1f2933", "#98a2ad", "#e9edf1"
BLUE, SKY, GREEN = "#0072b2", "#56b4e9", "#009e73"
ORANGE, RED, PURPLE = "#e69f00", "#d55e00", "#cc79a7"
BROWN, MARKED = "#8c6d46", "#fdecc2"
PALETTE = (BLUE, RED, GREEN, PURPLE, SKY, BROWN, ORANGE, INK)
FONT = "system-ui, -apple-system, 'Segoe UI', sans-serif"

POSITIVE = [[0, "#ffffff"], [0.3, "#a9d3ee"], [0.65, "#2b8ac4"], [1, "#06365c"]]
SIGNED = [[0, "#7d2a00"], [0.2, RED], [0.5, "#ffffff"], [0.8, "#2b8ac4"], [1, "#06365c"]]


class Figure(dict[str, Any]):
    """A plotly figure as {"data": …, "layout": …}."""

    matrices: Mapping[str, Any] = {}
    """The numbers behind a picture of matrices, of which the traces hold only rounded ones."""

    def to_plotly(self) -> Any:
        """The same figure as a `plotly.graph_objects.Figure`, to restyle or export."""
        import plotly.graph_objects as go

        return go.Figure(self["data"], {"template": "none", **self["layout"]})

    def show(self) -> None:
        """Draw it in a notebook, or from a script in the browser."""
        import plotly.io
        from IPython import get_ipython
        from IPython.display import display

        if plotly.io.renderers.default == "browser":
            self.to_plotly().show()
        elif get_ipython():
            display(self)
        else:  # with nowhere to draw, plotly would print megabytes of its script
            with NamedTemporaryFile("w", encoding="utf-8", suffix=".html", delete=False) as page:
                page.write(self.to_plotly().to_html())
            print(f"No browser was found, so the plots are in {page.name}", file=sys.stderr)

    def _repr_mimebundle_(self, **choices: Any) -> dict[str, Any]:
        """What a notebook stores of it: plotly's own form, and HTML for an exported page."""
        import plotly.io
        from plotly.offline import get_plotlyjs_version

        figure = self.to_plotly()
        plain = json.loads(plotly.io.to_json(figure, validate=False))
        # A link to plotly.js, since a copy would add 5 MB to the notebook. It is written out,
        # because "cdn" reads that whole script for its digest, and a site is built without it.
        link = f"https://cdn.plot.ly/plotly-{get_plotlyjs_version()}.min.js"
        html = plotly.io.to_html(plain, include_plotlyjs=link, full_html=False, validate=False)
        # The user's renderers may ask for more forms, but their HTML can hold that copy.
        asked = figure._repr_mimebundle_()
        return {"application/vnd.plotly.v1+json": plain} | asked | {"text/html": html}

    def _repr_pretty_(self, printer: Any, is_cycle: bool) -> None:
        printer.text(f"<Figure: {self['layout'].get('title', {}).get('text', 'several plots')}>")

    def spanning(self, columns: int) -> "Figure":
        """Ask a dashboard for this many columns of its grid."""
        return restyled(self, meta={"span": columns})


def restyled(shown: Figure, **parts: Mapping[str, Any]) -> Figure:
    """The figure, with further settings in these parts of its layout, such as its `xaxis`."""
    for name, settings in parts.items():
        shown["layout"].setdefault(name, {}).update(settings)
    return shown


def span_of(shown: Figure) -> int:
    """The columns that it has asked for."""
    return shown["layout"].get("meta", {}).get("span", 1)


def axis(title: str = "", **extra: Any) -> dict[str, Any]:
    return {
        "title": {"text": title, "standoff": 4},
        "gridcolor": GRID,
        "zerolinecolor": GREY,
        "exponentformat": "power",
        "fixedrange": True,
        **extra,
    }


def figure(title: str, traces: list[Trace], **layout: Any) -> Figure:
    defaults = {
        "title": {"text": title, "font": {"size": 14}},
        "font": {"family": FONT, "size": 12, "color": INK},
        "margin": {"l": 48, "r": 10, "t": 40, "b": 38},
        "paper_bgcolor": "white",
        "plot_bgcolor": "white",
        "hovermode": "closest",
        "dragmode": False,
        "showlegend": any("name" in trace for trace in traces),
        "legend": {"orientation": "h", "y": -0.2},
    }
    for trace in traces:
        trace.setdefault("showlegend", "name" in trace)
    return Figure(data=traces, layout=defaults | layout)


def legend(name: str, color: str) -> Trace:
    """An entry of the legend, for what is not drawn as a trace of its own."""
    marker = {"color": color, "symbol": "square", "size": 10}
    blank = {"x": [None], "y": [None], "mode": "markers", "hoverinfo": "skip"}
    return {"type": "scatter", "name": name, "marker": marker, "meta": "legend", **blank}


def path(outline: str, color: str, width: float = 2, **more: Any) -> dict[str, Any]:
    """A shape, from an SVG path."""
    return {"type": "path", "path": outline, "line": {"color": color, "width": width}, **more}


def steady_top(values: ArrayLike) -> float:
    """The next round number above all magnitudes, so that a scale does not drift with a slider."""
    top = float(largest_magnitude(values))
    if top < 1e-12:
        return 1.0
    decade = 10 ** np.floor(np.log10(top))
    return float(decade * next(step for step in (1, 2, 3, 5, 10) if top <= 1.001 * step * decade))
