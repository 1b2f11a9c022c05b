"""The explorer's settings, presets and buttons."""

from collections.abc import Iterator
from contextlib import suppress
from typing import Any, ClassVar

from ....figures import hinton
from ....support.trust import collected_warnings
from ...frame.base import BaseExplorer
from ...frame.page import button, styled
from ...frame.player import Player
from ...frame.settings import Choice, Ladder, Slider
from ...frame.state_picker import StatePicker
from .. import wording
from .diagnosis import Mend, mend_for
from .pictures import Pictures, plotted_rows
from .recipe import Numbers

_HEAVY = {"state": "power_law", "n": 1, "terms": 1000}
_TURNING = _HEAVY | {"kerr": 0.25, "l": 1, "s": 3}


def _is_of_the_paper(explorer: Any) -> bool:
    return explorer.formula != "loss"


def _noisy(explorer: Any) -> bool:
    return explorer.data == "noisy" and _is_of_the_paper(explorer)


def _shows_formula_2(explorer: Any) -> bool:
    if explorer.formula == "tomogram":
        return explorer.summation == "sharp" and not _noisy(explorer)
    return explorer.formula == "single"


class Explorer(StatePicker, BaseExplorer):
    """Does the series give back the state? Vary the state, l, s and the truncation, and watch.

    >>> explorer = Explorer("Wrong value")
    >>> explorer.l = 5
    >>> str(explorer.numbers.series.verdict)
    'diverges'
    """

    formula = Choice(
        "Formula",
        "tomogram",
        {
            "tomogram": "1: every s, near z = 0",
            "single": "2: one s, all z",
            "loss": "Undo a counter's loss",
        },
    )
    efficiency = Slider("Efficiency η", 0.3, 0.1, 1, 0.05, when=lambda e: not _is_of_the_paper(e))
    summation = Choice(
        "Summation",
        "sharp",
        {"sharp": "The paper's: stop sharply", "smooth": "Smooth cut-off", "finite": "Finite sum"},
        when=_is_of_the_paper,
    )
    l = Slider("Band l", 2, 0, 11)
    s = Slider("Photons counted s", 1, 0, 6, when=_shows_formula_2)
    dim = Slider("Truncation dim", 6, 2, 12, folded=True)
    terms = Ladder("Terms summed", 20, wording.TERMS)
    n = Slider("Element n of the band", 0, 0, 11, folded=True)
    data = Choice(
        "Data",
        "ideal",
        {"ideal": "Ideal", "noisy": "Measured, with noise"},
        folded=True,
        when=_is_of_the_paper,
    )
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

    recipe, screen = Numbers, Pictures
    columns = 3
    clickable = ("matrices",)
    _promised = ("efficiency",)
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
        "Undoing a loss": {"formula": "loss", "state": "thermal", "mean": 3, "l": 0, "dim": 4},
    }
    _preset_words: ClassVar = {"Converges though the condition fails": "Converges anyway"}

    _mend: Mend | None = None
    _paused: tuple[dict[str, Any], list[int]] = ({}, [])
    """The settings of the last frame that was played, and the frames still to come."""

    def _extras(self) -> tuple[list[Any], list[Any]]:
        self.add_class("fx-main")
        mend = styled(button("", self.mend), "fx-mend")
        self._tools = {"play": Player(self._build_up), "mend": mend}
        return [], [self._tools["play"]]

    def _arrange(self) -> None:
        super()._arrange()
        self.children = [*self.children[:2], self._tools["mend"], *self.children[2:]]

    def _refresh(self) -> None:
        super()._refresh()
        self._mend = None
        if isinstance(self.numbers, Numbers) and self._shows("mend"):
            with collected_warnings(), suppress(ValueError):  # they are of other settings
                self._mend = mend_for(self.numbers)
        mend = self._tools["mend"]
        mend.description = f"Mend it: {self._mend.words}" if self._mend else ""
        (mend.remove_class if self._mend else mend.add_class)("fx-idle")

    def mend(self) -> None:
        """Make the change that mends a failing sum, if one is on offer."""
        if self._mend:
            self.set(**self._mend.settings)

    def _frames(self) -> list[int]:
        """Each term up to 20, and then neighbouring pairs, which show an oscillation."""
        first = {"tomogram": self.n + self.l, "single": self.n, "loss": 0}[self.formula]
        in_effect = self._in_effect()
        last = max(in_effect["terms"], 20)
        if in_effect["summation"] == "finite":  # until the whole matrix is exact
            first, last = 0, max(self.n, self.dim - 1)
        return [row for row in plotted_rows(last).tolist() if first <= row < last] + [last]

    def _build_up(self) -> Iterator[None]:
        """From the first term, or from where a pause left the sum."""
        settings, left = self._paused
        frames = left if left and settings == self.settings else self._frames()
        for done, terms in enumerate(frames, 1):
            self.terms = terms
            self._paused = self.settings, frames[done:]
            yield
            if self.terms != terms:  # the user has taken over
                return

    def click(self, panel: str, x: float, y: float) -> None:
        if panel == "matrices" and (cell := hinton.element_at(x, y, self.dim)):
            self.slide_to(l=cell[0], n=cell[1])
