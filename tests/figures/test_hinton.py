import re

import numpy as np

from fockexplore.figures import matrices
from fockexplore.figures.sheet import sheet
from fockexplore.figures.theme import BLUE, GREEN, PURPLE, RED
from fockexplore.widgets import Explorer

RHO = np.array([[0.5, -0.2, 0.1j], [-0.2, 0.4, 0], [-0.1j, 0, 0.1]])


def squares(figure):
    """(row, column) → the area and the colour of what is drawn there."""
    found = {}
    for shape in figure["layout"]["shapes"]:
        if "fillcolor" not in shape:
            continue
        for box in re.findall(r"M(.*?),(.*?)H(.*?)V(.*?)H", shape["path"]):
            left, top, right, bottom = map(float, box)
            place = round((top + bottom) / 2), round((left + right) / 2)
            found[place] = (right - left) * (bottom - top), shape["fillcolor"]
    return found


def test_area_is_magnitude_and_colour_is_phase():
    drawn = squares(matrices("", {"": RHO}))
    assert set(drawn) == set(zip(*np.nonzero(RHO), strict=True))
    for place, (area, _) in drawn.items():
        assert np.isclose(area / drawn[0, 0][0], abs(RHO[place]) / 0.5, rtol=0.01)
    colours = [drawn[place][1] for place in [(0, 0), (0, 2), (0, 1), (2, 0)]]
    assert colours == [BLUE, GREEN, RED, PURPLE]


def test_a_hand_points_along_the_phase_and_hover_gives_the_value():
    figure = matrices("", {"": RHO})
    hands = re.findall(r"M(.*?),(.*?)L(.*?),([-\d.]*)", figure["layout"]["shapes"][-1]["path"])
    x, y, tip_x, tip_y = map(float, hands[0])
    assert (y, x, tip_x) == (0, 2, 2) and tip_y < 0  # rows run downwards, so this is up
    assert figure["data"][0]["text"][2][0] == "[2,0] = −0.1i"


def test_what_is_off_the_scale_is_crossed_and_keyed():
    within, beyond = (matrices("", {"": np.diag([0.5, last])}, top=1) for last in (0.5, 7))
    assert len(beyond["layout"]["shapes"]) == len(within["layout"]["shapes"]) + 1
    assert "×" in beyond["data"][-1]["name"] and "×" not in within["data"][-1]["name"]
    assert squares(beyond)[1, 1][0] < 1


def test_a_sheet_keeps_every_trace_on_axes_of_its_own():
    figures = list(Explorer().figures.values())
    whole = sheet(figures).to_plotly()
    axes = [trace.xaxis for trace in whole.data if trace.type != "table"]
    assert len(set(axes)) == sum("xaxis" in figure["layout"] for figure in figures)
    assert len(whole.data) == sum(len(figure["data"]) or 1 for figure in figures)


def test_a_long_legend_on_a_sheet_ends_above_its_plot():
    whole = sheet([matrices("", {"estimate": RHO})] * 3)
    layout = whole["layout"]
    used = {trace["legend"] for trace in whole["data"] if trace.get("showlegend")}
    assert len(used) == 2 * 3 and {layout[name]["orientation"] for name in used} == {"h"}
    room = min(layout[name]["y"] for name in used) - layout["yaxis"]["domain"][1]
    assert room * layout["height"] > 30
