"""Drawings of the apparatus: the eight-port detector, and a cavity with its qubit."""

from .theme import BLUE, GREEN, GREY, INK, ORANGE, RED, Figure, axis, figure, path
from .typeset import drawing


def eight_port(parameter: int, efficiency: float) -> Figure:
    """Four beam splitters at the corners of a square; two pairs of counters give Re z and Im z."""
    # The middle of each, and how far its left end lies above that.
    splitters = [(0, 0, 0.3), (4, -2, 0.3), (4, 0, -0.3), (0, -2, -0.3)]
    counters = [(5.1, 0), (4, 0.9), (-1.1, -2), (0, -2.9)]
    ink = {"fillcolor": INK, "line": {"color": INK, "width": 1}}
    shapes = [
        path("M-1.4,0L0,0", BLUE, 3),
        path("M0,1L0,0", GREEN, 3),
        path("M5.4,-2L4,-2", RED, 3),
        path("M4,-3L4,-2", GREY),
        path("M0,0L5.1,0M0,0L0,-2.9", BLUE),
        path("M4,-2L4,0.9M4,-2L-1.1,-2", RED),
        path("M1.75,-2.2H2.25V-1.8H1.75Z", INK, 1, fillcolor="white"),
        *(path(f"M{x - 0.3},{y + rise}L{x + 0.3},{y - rise}", INK, 3) for x, y, rise in splitters),
        *(
            {"type": "circle", "x0": x - 0.2, "x1": x + 0.2, "y0": y - 0.2, "y1": y + 0.2, **ink}
            for x, y in counters
        ),
    ]
    labels = [
        ("source", -1.2, 0.35, BLUE),
        (f"|{parameter}⟩ in the spare port" if parameter else "darkness", 0, 1.3, GREEN),
        ("laser", 5.2, -1.65, RED),
        ("darkness", 4, -3.3, INK),
        ("90°", 2, -1.5, INK),
        ("difference<br>→ Re z", 5.5, 0.9, INK),
        ("difference<br>→ Im z", -1.5, -2.9, INK),
        (f"● counters, η = {efficiency:g}" if efficiency < 1 else "● counters", 2, -0.75, INK),
    ]
    notes = [
        {"text": text, "x": x, "y": y, "showarrow": False, "font": {"color": color}}
        for text, x, y, color in labels
    ]
    return figure(
        "Eight-port homodyne detector",
        [],
        shapes=shapes,
        annotations=notes,
        xaxis=axis(range=[-2.7, 6.7], visible=False),
        yaxis=axis(range=[-3.6, 1.6], visible=False, scaleanchor="x"),
        margin={"l": 4, "r": 4, "t": 34, "b": 4},
    )


def cavity() -> Figure:
    """A microwave cavity with its qubit, and the three stages of a shot."""
    body = f"""
      <rect x="150" y="34" width="330" height="130" rx="14" fill="none" stroke="currentColor"
        stroke-width="7"/>
      <path d="M154,99Q315,-5 476,99Q315,203 154,99Z" fill="{BLUE}" opacity="0.25"/>
      <text x="290" y="105">the light</text>
      <text x="315" y="20">a superconducting box: the cavity</text>
      <path d="M10,99q11,-30 22,0t22,0t22,0t22,0t22,0h26" fill="none" stroke="{RED}"
        stroke-width="3"/>
      <text x="72" y="145" fill="{RED}">1. displace</text>
      <circle cx="425" cy="99" r="19" fill="{ORANGE}"/>
      <path d="M425,118V178" stroke="{ORANGE}" stroke-width="3"/>
      <text x="425" y="197">2. ask the qubit</text>
      <path d="M444,99H560l-14,-8v16l14,-8" fill="none" stroke="currentColor" stroke-width="2"/>
      <text x="620" y="105" font-weight="600">yes or no</text>
      <text x="600" y="145">3. read it, in volts</text>"""
    description = (
        "A pulse displaces the light in a cavity. A qubit in the cavity is asked about its "
        "photons, and the answer, yes or no, is read as a voltage."
    )
    return drawing("The apparatus", description, (690, 206), f'<g font-size="17">{body}</g>')
