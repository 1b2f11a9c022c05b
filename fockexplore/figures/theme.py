"""The one look of every plot. The colours are Okabe and Ito's colour-blind-safe set."""

from typing import Any, TypeAlias

Trace: TypeAlias = dict[str, Any]

INK, GREY, GRID = "#1f2933", "#98a2ad", "#e9edf1"
BLUE, SKY, GREEN = "#0072b2", "#56b4e9", "#009e73"
ORANGE, RED, PURPLE = "#e69f00", "#d55e00", "#cc79a7"
FONT = "system-ui, -apple-system, 'Segoe UI', sans-serif"

POSITIVE = [[0, "#ffffff"], [0.3, "#a9d3ee"], [0.65, "#2b8ac4"], [1, "#06365c"]]
SIGNED = [[0, "#7d2a00"], [0.2, RED], [0.5, "#ffffff"], [0.8, "#2b8ac4"], [1, "#06365c"]]


class Figure(dict[str, Any]):
    """A plotly figure as {"data": …, "layout": …}."""

    def to_plotly(self) -> Any:
        """The same figure as a `plotly.graph_objects.Figure`, to restyle or export."""
        import plotly.graph_objects as go

        return go.Figure(self["data"], {"template": "none", **self["layout"]})

    def _ipython_display_(self) -> None:
        self.to_plotly().show()

    def spanning(self, columns: int) -> "Figure":
        """Ask a dashboard for this many columns of its grid."""
        self["layout"]["meta"] = {"span": columns}
        return self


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


def number(value: complex, digits: int = 4) -> str:
    """A number for a sentence, with a real minus sign and without a negligible part."""
    value = complex(value)
    real, imaginary = (x if abs(x) > 1e-9 * abs(value) else 0 for x in (value.real, value.imag))
    parts = [f"{real:.{digits}g}"] * bool(real or not imaginary)
    parts += [f"{imaginary:{'+' if parts else ''}.{digits}g}i"] * bool(imaginary)
    return "".join(parts).replace("-", "−")
