"""Several figures as one, for viewers that have plotly but no kernel, and for paper."""

from collections.abc import Iterable, Iterator
from typing import Any

from .theme import FONT, INK, Figure, Trace, span_of

_ROW = 330
# Of a row's height: room for the title and legend above a plot, and for its axis below.
_ABOVE, _BELOW = 84, 48
# The width that a sheet is taken to have, and the height of a line of a legend.
_WIDTH, _LINE = 900, 17
# Sizes of type, and a letter's width as a share of its size.
_TYPE, _SMALLEST_TYPE, _LETTER = 12, 8, 0.66
_LEGEND = {"orientation": "h", "font": {"size": 10}, "bgcolor": "rgba(0,0,0,0)"}


def _anchored(items: Iterable[dict[str, Any]], x: str, y: str) -> list[dict[str, Any]]:
    """Shapes, annotations or images, tied to one subplot's axes."""
    return [
        item
        | {
            ref: f"{name} domain" if item.get(ref) == "paper" else name
            for ref, name in (("xref", x), ("yref", y))
        }
        for item in items
    ]


def _lines_of_key(traces: Iterable[Trace], room: float) -> Iterator[tuple[Trace, int]]:
    """Each trace, with the line of the legend on which its name falls."""
    line = used = 0
    for trace in traces:
        width = 40 + 6 * len(trace["name"]) if trace.get("showlegend") else 0
        if used + width > room and used:
            line, used = line + 1, 0
        used += width
        yield trace, line


def _legible_notes(shown: Figure, width: float) -> list[dict[str, Any]]:
    """Its annotations. A matrix's numbers shrink to fit their cells, or are left to the hover."""
    notes = shown["layout"].get("annotations", [])
    numbers = [note for note in notes if note.get("name") == "value"]
    if not numbers:
        return notes
    rows, columns = shown["data"][0]["z"].shape
    cell = min(width / columns, (_ROW - _ABOVE - _BELOW) / rows)
    size = min(cell / _LETTER / max(len(note["text"]) for note in numbers), _TYPE)
    fitted = [note | {"font": {"size": size}} for note in numbers] if size >= _SMALLEST_TYPE else []
    return [note for note in notes if note not in numbers] + fitted


def sheet(figures: Iterable[Figure], columns: int = 3) -> Figure:
    places, cell = [], 0
    for shown in figures:
        span = min(span_of(shown), columns)
        if cell % columns + span > columns:
            cell += -cell % columns  # on to the next row
        places.append((shown, *divmod(cell, columns), span))
        cell += span
    height, columns = _ROW * max(-(-cell // columns), 1), min(columns, max(cell, 1))
    data: list[dict[str, Any]] = []
    layout: dict[str, Any] = {
        "shapes": [],
        "annotations": [],
        "images": [],
        "height": height,
        "font": {"family": FONT, "size": _TYPE, "color": INK},
        "template": {},
        "margin": {"l": 10, "r": 10, "t": 10, "b": 10},
    }
    for k, (shown, row, column, span) in enumerate(places, 1):
        own, suffix = shown["layout"], str(k) if k > 1 else ""
        x, y, top = f"x{suffix}", f"y{suffix}", 1 - row * _ROW / height
        across = [(column + 0.2) / columns, (column + span - 0.1) / columns]
        up = [max(top - (_ROW - _BELOW) / height, 0), top - _ABOVE / height]
        head = {"x": (column + span / 2) / columns, "xanchor": "center", "yanchor": "top"}
        key_top = top - 20 / height
        below_title = head | {"y": key_top}
        for trace, line in _lines_of_key(shown["data"], _WIDTH * span / columns):
            # plotly wraps a legend only at the width of the whole sheet, so each line is its own.
            legend = f"legend{100 * k + line}"
            layout[legend] = {**head, **_LEGEND, "y": key_top - line * _LINE / height}
            place: dict[str, Any] = {"xaxis": x, "yaxis": y, "legend": legend}
            if trace["type"] == "table":
                room = {"x": [column / columns + 0.01, across[1]], "y": [up[0], below_title["y"]]}
                place = {"domain": room}
            elif trace["type"] == "heatmap":
                bar = {"orientation": "h", "len": 0.5 / columns, "thickness": 8, "nticks": 3}
                place["colorbar"] = {**below_title, **bar, "ypad": 2}
                if trace.get("showscale", True):  # the colour bar has the room under the title
                    key_top = up[1]
            data.append(trace | place)
        if "xaxis" in own:
            layout[f"xaxis{suffix}"] = own["xaxis"] | {"domain": across, "anchor": y}
            layout[f"yaxis{suffix}"] = own["yaxis"] | {"domain": up, "anchor": x}
            if "scaleanchor" in own["yaxis"]:
                layout[f"yaxis{suffix}"]["scaleanchor"] = x
            if not shown["data"]:  # plotly draws no axes that no trace uses
                data.append({"type": "scatter", "x": [], "y": [], "xaxis": x, "yaxis": y})
        for kind in ("shapes", "images"):
            layout[kind] += _anchored(own.get(kind, ()), x, y)
        notes = _legible_notes(shown, _WIDTH * (across[1] - across[0]))
        layout["annotations"] += _anchored(notes, x, y)
        title = {"text": f"<b>{own['title']['text']}</b>", "xref": "paper", "yref": "paper"}
        layout["annotations"].append({**head, **title, "y": top, "showarrow": False})
    return Figure(data=data, layout=layout)


class Figures(dict[str, Figure]):
    """Figures by name. A notebook shows them together."""

    def to_plotly(self) -> Any:
        """All of them as one `plotly.graph_objects.Figure`."""
        return sheet(self.values()).to_plotly()

    def show(self) -> None:
        """Draw them in a notebook, or from a script in the browser."""
        sheet(self.values()).show()

    def _ipython_display_(self) -> None:
        self.show()
