"""The explorer's settings, presets and buttons."""

from collections.abc import Iterator
from typing import Any, ClassVar

from ....figures import hinton
from ...frame.base import BaseExplorer
from ...frame.player import Player
from ...frame.settings import Choice, Ladder, Slider
from ...frame.state_picker import StatePicker
from .. import wording
from .pictures import Pictures, plotted_rows
from .recipe import Numbers

_HEAVY = {"state": "power_law", "n": 1, "terms": 1000}
_TURNING = _HEAVY | {"kerr": 0.25, "l": 1, "s": 3}


def _noisy(explorer: Any) -> bool:
    return explorer.data == "noisy"


class Explorer(StatePicker, BaseExplorer):
    """Does the series give back the state? Vary the state, l, s and the truncation, and watch.

    >>> explorer = Explorer("Wrong value")
    >>> explorer.l = 5
    >>> str(explorer.numbers.series.verdict)
    'diverges'
    """

    formula = Choice(
        "Formula", "tomogram", {"tomogram": "1: every s, near z = 0", "single": "2: one s, all z"}
    )
    l = Slider("Band l", 2, 0, 8)
    s = Slider("Photons counted s", 1, 0, 6, when=lambda e: not _noisy(e) or e.formula == "single")
    dim = Slider("Truncation dim", 6, 2, 12)
    terms = Ladder("Terms summed", 20, wording.TERMS)
    n = Slider("Element n of the band", 0, 0, 8, folded=True)
    data = Choice("Data", "ideal", {"ideal": "Ideal", "noisy": "Measured, with noise"}, folded=True)
    shots = Ladder("Shots at each point", 10_000, wording.SHOTS, folded=True, when=_noisy)
    radius = Slider(
        "Ring radius r",
        0.1,
        0.02,
        1,
        0.01,
        folded=True,
        when=lambda explorer: _noisy(explorer) and explorer.formula == "tomogram",
    )
    seed = Slider("Run of the experiment", 0, 0, 99, folded=True, when=_noisy)

    recipe, _screen_type = Numbers, Pictures
    columns = 3
    clickable = ("matrices",)
    shown = ("value", "truth")
    presets: ClassVar = {
        "Converges": {},
        "Converges though the condition fails": _HEAVY,
        "Wrong value": _HEAVY | {"l": 4},
        "Oscillates": _HEAVY | {"kerr": 0.25, "terms": 40},
        "Diverges": _HEAVY | {"l": 5, "dim": 7, "terms": 10_000},
        "Truncated too early": {"state": "coherent", "alpha": 2.5, "l": 3, "terms": 10, "dim": 10},
        "Noise amplified": {"state": "even", "dim": 3, "terms": 4, "data": "noisy", "radius": 0.02},
        "One distribution": {"formula": "single", "state": "random", "levels": 6, "terms": 8},
        "Only formula 2 works": _HEAVY | {"l": 4, "formula": "single"},
        "Only formula 1 works": _TURNING | {"formula": "single"},
    }

    def _extras(self) -> tuple[list[Any], list[Any]]:
        self.add_class("fx-main")
        self._tools = {"play": Player(self._build_up)}
        return [], list(self._tools.values())

    def _build_up(self) -> Iterator[None]:
        """From the first term, or from where a pause left the sum, to the end of its axis."""
        start = self.n + self.l if self.formula == "tomogram" else self.n
        end = plotted_rows(self.terms)[-1]
        end = self.dim + 1 if _noisy(self) else end
        start = self.terms + 1 if self.terms < end else start
        for terms in (rung for rung in wording.TERMS if start <= rung <= end):
            self.terms = terms
            yield
            if self.terms != terms:  # the user has taken over
                return

    def click(self, panel: str, x: float, y: float) -> None:
        if panel == "matrices" and (cell := hinton.element_at(x, y, self.dim)):
            self.set(l=Explorer.l.nearest(cell[0]), n=Explorer.n.nearest(cell[1]))
