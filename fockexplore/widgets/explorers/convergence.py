"""Heavy tails, and the ways in which the two series fail."""

from collections.abc import Mapping
from functools import cached_property
from typing import Any, ClassVar

import numpy as np

import fockexplore as fx

from ...core.asymptotics.series import Series, SeriesTable
from ...figures import Figure, formulas, hinton
from ...figures import series as plots
from ...figures.plots import chart, marked_bars
from ...figures.theme import BLUE, BROWN, GREY, restyled
from ...support.checks import Array
from ..frame.base import BaseExplorer
from ..frame.screen import Screen, panel
from ..frame.settings import Choice, Ladder, Slider
from ..frame.tunable import nearest_positions
from . import wording
from .by_hand import SeriesRecipe


class Numbers(SeriesRecipe):
    formula: str
    l: int
    s: int
    p: float
    kerr: float
    terms: int
    n: int

    @staticmethod
    def adjusted(settings: Mapping[str, Any]) -> dict[str, Any]:
        is_slow = settings["formula"] == "single"
        return {"terms": wording.within_reach(settings["terms"])} if is_slow else {}

    @cached_property
    def state(self) -> fx.State:
        return fx.states.power_law(self.p, np.pi * self.kerr)

    @cached_property
    def first(self) -> Series:
        return fx.tomogram_series(self.state, self.l, self.n, self.terms)

    @cached_property
    def second(self) -> Series:
        return fx.single_series(self.state, self.s, self.l, self.n, min(self.terms, 10_001))

    @cached_property
    def series(self) -> Any:
        return self.first if self.formula == "tomogram" else self.second

    @cached_property
    def value(self) -> complex:
        return self.series.value

    @cached_property
    def truth(self) -> complex:
        return self.series.exact

    @cached_property
    def verdict(self) -> fx.Verdict:
        return self.series.verdict

    @cached_property
    def table(self) -> SeriesTable:
        return self.series.table(most=66)

    @cached_property
    def ls(self) -> Array:
        return np.arange(1, 9)

    @cached_property
    def ps(self) -> Array:
        return np.arange(0.625, 3.1, 0.125)

    @cached_property
    def verdicts(self) -> Array:
        return fx.theory.phase_diagram(self.ls, self.ps, np.pi * self.kerr, self.n)

    @cached_property
    def single_verdicts(self) -> Array:
        return fx.theory.single_phase_diagram(range(7), self.ps, np.pi * self.kerr, self.l)

    @cached_property
    def remainders(self) -> list[complex]:
        sums = (fx.tomogram_series(self.state, band, self.n, self.terms) for band in range(1, 9))
        return [one.remainder for one in sums]


class Pictures(Screen[Numbers]):
    @cached_property
    def first(self) -> bool:
        return self.found.formula == "tomogram"

    def drawn(self) -> list[str]:
        return ["limit", "remainder", "bounded sums", "diagram", "sufficient", "second diagram"]

    def _tends_to_zero(self, title: str, legend: str, values: Any, color: str) -> Figure:
        return plots.decay(title, self.found.table.at, [(legend, values, color)], "m")

    @panel
    def sufficient(self, found: Numbers) -> Figure:
        power = 1.5 * found.l - 1 if self.first else found.s - 0.25
        return self._tends_to_zero(
            f"Sufficient condition: {plots.status(found.series.sufficient_condition)}",
            f"m<sup>{power:g}</sup> × band {found.l} of ρ → 0?".replace("-", "−"),
            found.table.sufficient_terms,
            BROWN,
        )

    @panel
    def limit(self, found: Numbers) -> Figure:
        title = f"Limit condition: {plots.status(found.series.limit_condition)}"
        return self._tends_to_zero(title, "weight × band → 0?", found.table.limit_terms, BROWN)

    @panel
    def remainder(self, found: Numbers) -> Figure:
        title = f"Remainder → 0: {plots.status(found.verdict == fx.Verdict.CONVERGES)}"
        return self._tends_to_zero(title, "|sum − truth|", found.table.remainders, BLUE)

    def _sums(self, formula: int, table: SeriesTable) -> Figure:
        found = self.found
        title = f"Formula {formula}: partial sums for {wording.element(found.l, found.n)}"
        return plots.partial_sums(table, found.truth, "last term", title)

    @panel
    def sums(self, found: Numbers) -> Figure:
        return self._sums(1 if self.first else 2, found.table)

    @panel
    def bounded_sums(self, found: Numbers) -> Figure:
        return plots.with_bound(self.sums(found), found.series, found.table)

    @panel
    def blind_sums(self, found: Numbers) -> Figure:
        title = f"What an experimenter has for {wording.element(found.l, found.n)}"
        shown = plots.partial_sums(found.table, None, "last term", title)
        return plots.with_bound(shown, found.series, found.table)

    @cached_property
    def first_table(self) -> SeriesTable:
        series: Any = self.found.first
        return self.found.table if self.first else series.table(most=66)

    @panel
    def first_sums(self, found: Numbers) -> Figure:
        return self._sums(1, self.first_table)

    @panel
    def band(self, found: Numbers) -> Figure:
        table = self.first_table
        curve = ("|cₘ|", formulas.rescaled_band(table, found.l, found.n), GREY)
        shown = plots.decay(f"The rescaled band, for l = {found.l}", table.at, [curve], "m")
        # A steady axis, so that slopes compare.
        return restyled(shown, yaxis={"range": [-8, 4], "dtick": 2, "tickvals": None})

    @panel
    def rho(self, found: Numbers) -> Figure:
        title = f"A corner of ρ, with band l = {found.l} marked"
        return hinton.matrices(title, {"": found.state.matrix(12)}, band=found.l)

    @panel
    def diagram(self, found: Numbers) -> Figure:
        border, chosen = 0.75 * found.ls - 0.5, found.l + 1j * found.p
        title = "Formula 1, for each l and p"
        return plots.phase_diagram(title, "l", found.ls, found.ps, found.verdicts, border, chosen)

    @panel
    def second_diagram(self, found: Numbers) -> Figure:
        title, counts = f"Formula 2 at l = {found.l}, for each s and p", np.arange(7)
        border, chosen = counts / 2 - 0.125, found.s + 1j * found.p
        verdicts = found.single_verdicts
        return plots.phase_diagram(title, "s", counts, found.ps, verdicts, border, chosen)

    @panel
    def bands(self, found: Numbers) -> Figure:
        errors = marked_bars(found.ls, np.abs(found.remainders), found.l)
        return chart("Error of the sum, in each band", [errors], "band l", log_y=True)

    def download(self, found: Numbers) -> dict[str, Any]:
        return found.table._asdict()

    def describe(self, found: Numbers) -> tuple[str, str]:
        return wording.outcome(found.series, "s" if self.first else "m")


class ConvergenceExplorer(BaseExplorer):
    """The two conditions and the remainder for ψₙ ∝ n^−p, and a phase diagram for each formula."""

    l = Slider("Band l", 2, 1, 8)
    p = Slider("Tail exponent p", 1.0, 0.625, 3, 0.125)
    kerr = Slider("Kerr phase / π", 0.0, 0, 1, 0.025)
    terms = Ladder("Terms summed", 10_000, wording.TERMS[10:])
    formula = Choice("Formula", "tomogram", {"tomogram": "1: every s", "single": "2: one s"})
    s = Slider("Photons counted s, for formula 2", 1, 0, 6)
    n = Slider("Element n of the band", 1, 0, 2, folded=True)

    recipe, screen = Numbers, Pictures
    clickable = ("diagram", "second diagram", "bands")
    _promised = ("blind sums", "bounded sums")
    shown = ("value", "truth", "verdict")
    presets: ClassVar = {
        "Conditions fail, yet it converges": {},
        "Conditions hold": {"l": 1},
        "Wrong limit": {"l": 4},
        "Diverges": {"l": 5},
        "Kerr phase: oscillates": {"kerr": 0.25, "terms": 60},
        "Formula 2 succeeds at l = 4": {"l": 4, "formula": "single", "terms": 1000},
        "Formula 2 diverges": {"l": 1, "kerr": 0.25, "s": 3, "formula": "single", "terms": 1000},
    }

    def click(self, panel: str, x: float, y: float) -> None:
        if panel == "second diagram":
            formula, places = "single", {"s": x, "p": y}
        else:
            formula, places = "tomogram", {"l": x, "p": y} if panel == "diagram" else {"l": x}
        self.set(formula=formula, **nearest_positions(self, places))
