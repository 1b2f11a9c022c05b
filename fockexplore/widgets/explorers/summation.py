"""The finite sum, and the smooth cut-off."""

import math
from functools import cached_property
from typing import Any, ClassVar

import numpy as np

import fockexplore as fx

from ...core.asymptotics.series import Series
from ...figures import Figure, formulas, hinton, plots, series
from ...figures.theme import BLUE, GREEN, GREY, INK, PURPLE
from ...support.checks import Array
from ...support.markup import number
from ..frame.base import BaseExplorer
from ..frame.recipes import Recipe
from ..frame.screen import Screen, panel
from ..frame.settings import Choice, Ladder, Slider
from ..frame.state_picker import StatePicker
from . import wording

_TERMS = [10, 20, 21, 50, 100, 200, 500, 1000]
_WAYS = {
    "sharp": ("the paper's sum", GREY),
    "finite": ("finite sum", BLUE),
    "weighted": ("all the data", GREEN),
}
_TURNING = {"state": "power_law", "kerr": 0.25}


class Numbers(Recipe):
    state: fx.State
    l: int
    n: int
    formula: str
    s: int
    terms: int

    @cached_property
    def finite(self) -> Any:
        return fx.tomogram_series(self.state, self.l, self.n, self.n, summation="finite")

    @cached_property
    def d(self) -> Array:
        return self.finite.table(range(10)).data

    @cached_property
    def e(self) -> Array:
        """The rescaled band: each running total undoes one difference."""
        totals = self.d
        for _ in range(self.l):
            totals = np.cumsum(totals)
        return totals

    @cached_property
    def twins(self) -> tuple[fx.State, fx.State]:
        return fx.theory.twin_states(max(self.l, 3))

    @cached_property
    def twin_data(self) -> list[Array]:
        return [fx.tomogram_series(one, max(self.l, 3), 0, 9).table().data for one in self.twins]

    @cached_property
    def gains(self) -> dict[str, Array]:
        return fx.theory.noise_gains(self.l, 10)

    @cached_property
    def lengths(self) -> list[int]:
        return [*(k for k in (10, 20, 50, 100, 200, 500) if k < self.terms), self.terms]

    @cached_property
    def sums(self) -> dict[str, list[Series]]:
        found: dict[str, Any] = {"sharp": [], "smooth": []}
        for way, k in ((way, k) for way in found for k in self.lengths):
            if self.formula == "tomogram":
                one: Any = fx.tomogram_series(self.state, self.l, self.n, k, summation=way)
            else:
                one = fx.single_series(self.state, self.s, self.l, self.n, k, summation=way)
            found[way].append(one)
        return found

    @cached_property
    def truth(self) -> complex:
        return self.finite.exact

    @cached_property
    def sharp_value(self) -> complex:
        return self.sums["sharp"][-1].value

    @cached_property
    def smooth_value(self) -> complex:
        return self.sums["smooth"][-1].value

    @cached_property
    def finite_value(self) -> complex:
        return self.finite.value

    def by_hand(self) -> None:
        # The finite sum written out. Its weights are b(u) = C(u+l−1, l−1), run backwards.
        b, first_data = fx.theory.pascal_weight, self.finite.table().data
        total = sum(b(self.l, self.n - k) * first_data[k] for k in range(self.n + 1))
        root = math.sqrt(math.factorial(self.n) / math.factorial(self.n + self.l))
        print("written out:", math.factorial(self.l) * root * total)


class Pictures(Screen[Numbers]):
    def drawn(self) -> list[str]:
        return ["data", "inverse", "sums", "errors", "gains", "twin data"]

    @panel
    def data(self, found: Numbers) -> Figure:
        title = f"The data d<sub>s</sub> of band {found.l}"
        return series.along_index(title, found.d, "photons counted s")

    @panel
    def matrix(self, found: Numbers) -> Figure:
        return formulas.lower_pair(found.l, found.n, None)[0]

    @panel
    def inverse(self, found: Numbers) -> Figure:
        return formulas.lower_pair(found.l, found.n, None)[1]

    @panel
    def twins(self, found: Numbers) -> Figure:
        plus, minus = found.twins
        named = {"the state with +": plus.matrix(9), "the state with −": minus.matrix(9)}
        return hinton.matrices("Two states that differ on one band", named).spanning(2)

    @panel
    def twin_data(self, found: Numbers) -> Figure:
        l = max(found.l, 3)
        traces = plots.paired_bars(["with +", "with −"], np.real(found.twin_data))
        title = f"Twin states' data on band {l}. The paper keeps s ≥ {l}"
        return plots.chart(title, traces, "photons counted s", shapes=[plots.guide(x=l - 0.5)])

    @panel
    def gains(self, found: Numbers) -> Figure:
        traces = [
            plots.line(np.arange(10 - found.l), found.gains[way], name, color)
            for way, (name, color) in _WAYS.items()
        ]
        title = "Noise in c<sub>n+l</sub> over noise in a datum, at dim 10"
        return plots.chart(title, traces, "element n", log_y=True)

    @cached_property
    def index(self) -> str:
        return wording.SYMBOLS[self.found.formula].index

    @panel
    def sums(self, found: Numbers) -> Figure:
        sharp = found.sums["sharp"][-1]
        table = sharp.table(most=66)
        title = f"The paper's partial sums for {wording.element(found.l, found.n)}"
        return series.partial_sums(table, found.truth, f"last term {self.index}", title)

    @panel
    def bare_sums(self, found: Numbers) -> Figure:
        shown = self.figure("sums")
        shown["data"] = [curve for curve in shown["data"] if not plots.is_dashed(curve)]
        return shown

    @panel
    def cutoff(self, found: Numbers) -> Figure:
        last = found.terms
        index = np.linspace(0, 1.2 * last, 121)
        traces = [
            plots.line([0, last, last, 1.2 * last], [1, 1, 0, 0], "sharp", INK, "dash"),
            plots.line(index, fx.theory.smooth_cutoff(index / (last + 1)), "smooth", PURPLE),
        ]
        return plots.chart("The share that each term keeps", traces, f"term {self.index}")

    @panel
    def errors(self, found: Numbers) -> Figure:
        traces = [
            plots.line(found.lengths, [abs(one.remainder) for one in found.sums[way]], way, color)
            for way, color in (("sharp", GREY), ("smooth", BLUE))
        ]
        title = "Error of the whole sum"
        return plots.chart(title, traces, f"last term {self.index}", log_x=True, log_y=True)

    def download(self, found: Numbers) -> dict[str, Any]:
        return {"s": np.arange(10), "d": found.d, "e": found.e}

    def describe(self, found: Numbers) -> tuple[str, str]:
        sharp, smooth = found.sums["sharp"][-1], found.sums["smooth"][-1]
        return (
            f"{wording.element(found.l, found.n)} is <b>{number(found.truth)}</b>, and the finite "
            f"sum gives <b>{number(found.finite_value)}</b>. Through {self.index} = "
            f"{found.terms:,}, formula {1 + (found.formula == 'single')} gives "
            f"<b>{number(found.sharp_value)}</b> when stopped sharply (verdict: {sharp.verdict}), "
            f"and <b>{number(found.smooth_value)}</b> when faded out (verdict: {smooth.verdict})."
        ), "plain"


class SummationExplorer(StatePicker, BaseExplorer):
    """The lower triangular system, twin states, each sum's noise, and a series tamed."""

    l = Slider("Band l", 4, 1, 6)
    n = Slider("Element n of the band", 1, 0, 3)
    terms = Ladder("Terms summed", 200, _TERMS)
    formula = Choice("The series", "tomogram", {"tomogram": "Formula 1", "single": "Formula 2"})
    s = Slider("Photons counted s", 3, 1, 4, when=lambda explorer: explorer.formula == "single")

    recipe, screen = Numbers, Pictures
    defaults: ClassVar = {"state": "power_law"}
    shown = ("truth", "finite_value", "sharp_value", "smooth_value")
    presets: ClassVar = {
        "Only the finite sum works": {},
        "An oscillation averaged": _TURNING | {"l": 2},
        "Formula 1 tamed": _TURNING | {"l": 3, "terms": 1000},
        "Formula 2 tamed": _TURNING | {"l": 1, "formula": "single", "terms": 1000},
    }
