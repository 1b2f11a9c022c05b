"""The second formula, from one distribution."""

from functools import cached_property
from typing import Any, ClassVar

import numpy as np

import fockexplore as fx

from ...figures import Figure, maps, plots, series
from ...figures.theme import BLUE, GREY, INK
from ...support.checks import Array
from ...support.markup import number
from ...support.matrices import largest_magnitude
from ..frame.base import BaseExplorer
from ..frame.recipes import Recipe
from ..frame.screen import Screen, panel
from ..frame.settings import Choice, Ladder, Slider
from ..frame.state_picker import StatePicker
from . import wording

_PAIR = {"state": "superposition", "l": 1, "s": 2}


class Numbers(Recipe):
    state: fx.State
    s: int
    l: int
    factor: str
    dim: int
    shots: int
    seed: int

    @cached_property
    def power(self) -> int:
        return (self.l % 2) * (1 if self.factor == "printed" else -1)

    @cached_property
    def radii(self) -> Array:
        return np.linspace(0.2, np.sqrt(self.dim) + np.sqrt(self.s), 2 * self.dim)

    @cached_property
    def rings(self) -> Array:
        return fx.points.rings(self.radii, 2 * self.dim + 1)

    @cached_property
    def data(self) -> fx.Dataset:
        return fx.simulate(self.state, self.rings, self.s, shots=self.shots or None, seed=self.seed)

    @cached_property
    def series(self) -> Any:
        last = self.dim - self.l - 1
        if self.shots:
            result = fx.reconstruct(self.data, self.dim, "single", warn=False, check_model=False)
            return result.series(self.l, 0, last)
        return fx.single_series(self.state, self.s, self.l, 0, last)

    @cached_property
    def waves(self) -> Array:
        return np.exp(1j * self.l * np.angle(self.rings))

    @cached_property
    def modes(self) -> Array:
        return (self.waves * self.data.frequencies.reshape(self.rings.shape)).mean(axis=1)

    @cached_property
    def measured(self) -> Array:
        return self.modes * np.exp(self.radii**2) * self.radii**self.power

    @cached_property
    def r(self) -> Array:
        return np.linspace(0.01, 2, 80)

    @cached_property
    def polynomial(self) -> Array:
        mode = fx.theory.angular_mode(self.series.state, self.r, self.s, self.l)
        return mode * np.exp(self.r**2) * self.r**self.power

    @cached_property
    def true_polynomial(self) -> Array:
        mode = fx.theory.angular_mode(self.state, self.r, self.s, self.l)
        return mode * np.exp(self.r**2) * self.r**self.power

    @cached_property
    def derivatives(self) -> Array:
        return self.series.derivatives(printed=self.factor == "printed")

    @cached_property
    def matrices(self) -> tuple[Array, Array]:
        return fx.single_matrices(self.s, self.l, self.dim - self.l, exact=True)

    @cached_property
    def A(self) -> Array:
        return self.matrices[0]

    @cached_property
    def B(self) -> Array:
        return self.matrices[1]

    @cached_property
    def band(self) -> Array:
        return self.B.astype(float) @ self.derivatives

    @cached_property
    def truth(self) -> Array:
        return self.state.matrix(self.dim).diagonal(-self.l)

    @cached_property
    def conditioning(self) -> list[list[float]]:
        return [[fx.theory.single_conditioning(k, d) for d in range(2, 13)] for k in range(5)]

    def by_hand(self) -> None:
        # Formula 2 written out, for the band's first element: a row of B times the derivatives.
        terms = [float(b) * datum for b, datum in zip(self.B[0], self.derivatives, strict=True)]
        print("written out:", sum(terms))


class Pictures(Screen[Numbers]):
    def __init__(self, found: Numbers) -> None:
        super().__init__(found)
        self.n = np.arange(found.dim - found.l)
        self.orders = self.n + found.s + found.l // 2

    @cached_property
    def condition(self) -> float:
        return fx.theory.single_conditioning(self.found.s, self.found.dim)

    def drawn(self) -> list[str]:
        return ["polynomial", "derivatives", "band", "A", "B", "conditioning"]

    @panel
    def distribution(self, found: Numbers) -> Figure:
        z = fx.points.grid(4, 61)
        values = fx.displaced_number(found.state, z, found.s)
        return maps.phase_space(f"The one distribution, {wording.g(found.s)}(z)", z, values)

    @panel
    def polynomial(self, found: Numbers) -> Figure:
        x = found.r**2
        curves = [plots.line(x, found.polynomial.real, "fit" if found.shots else None)]
        if found.shots:
            near = found.radii <= 2
            curves.append(plots.line(x, found.true_polynomial.real, "true", INK, "dash"))
            seen = found.radii[near] ** 2, found.measured[near].real
            curves.append(plots.points(*seen, "measured", BLUE))
        part = "Re " if plots.is_complex(found.polynomial) else ""
        factor = {0: "", 1: " · √x", -1: " / √x"}[found.power]
        title = f"1. The polynomial P(x) = {part}eˣ {wording.g(found.s, found.l)}{factor}"
        return plots.chart(title, curves, "x = r²")

    @panel
    def derivatives(self, found: Numbers) -> Figure:
        title = "2. Its derivatives at x = 0"
        return series.along_index(title, found.derivatives, "order", self.orders)

    @panel
    def band(self, found: Numbers) -> Figure:
        title = f"3. Times B: band {found.l} of ρ"
        return series.beside_truth(title, found.truth, found.band, "n", "found")

    def _names(self) -> tuple[list[str], list[str]]:
        elements = [f"ρ<sub>{n + self.found.l},{n}</sub>" for n in self.n]
        return [f"order {order}" for order in self.orders], elements

    @panel
    def A(self, found: Numbers) -> Figure:
        return plots.table("A: from the band to the derivatives", found.A, *self._names())

    @panel
    def B(self, found: Numbers) -> Figure:
        return plots.table("B: its inverse", found.B, *self._names()[::-1])

    @panel
    def conditioning(self, found: Numbers) -> Figure:
        dims = np.arange(2, 13)
        others = [
            plots.line(dims, row, "other s" if k == 0 else "", GREY, "dot")
            for k, row in enumerate(found.conditioning)
        ]
        mine = [
            plots.line(dims, found.conditioning[found.s], f"s = {found.s}", BLUE),
            plots.points([found.dim], [self.condition]),
        ]
        return plots.chart("Condition number of the fit", others + mine, "dim", log_y=True)

    def download(self, found: Numbers) -> dict[str, Any]:
        table = {"n": self.n, "derivative": found.derivatives}
        return table | {"found": found.band, "true": found.truth}

    def describe(self, found: Numbers) -> tuple[str, str]:
        error = largest_magnitude(found.band - found.truth)
        tone = "good" if error < 0.02 else "bad"
        if found.l % 2 and found.factor == "printed":
            cause = "This uses the paper's <b>misprinted factor</b>."
        elif found.shots:
            cause = f"The condition number of the fit is <b>{self.condition:,.0f}</b>."
        elif found.state.size is None:
            cause = (
                f"The state is infinite, and dim cuts the series after {len(self.n)} terms. "
                f"With ever more terms it <b>{found.series.verdict}</b>."
            )
            tone = "caution" if found.series.verdict == fx.Verdict.CONVERGES else "bad"
        elif found.state.size > found.dim:
            cause = "The state does not fit in this dim: <b>raise it</b>."
        else:
            cause = "The state is finite, so the formula is <b>exact</b>."
        return (
            f"From {wording.g(found.s)} alone, {wording.element(found.l, 0)} = "
            f"<b>{number(np.round(found.band[0], 10))}</b>; the truth is "
            f"<b>{number(found.truth[0])}</b>. The largest error in the band is "
            f"{number(round(error, 10), 2)}. {cause}"
        ), tone


class SingleExplorer(StatePicker, BaseExplorer):
    """The polynomial, its derivatives, A and B in exact fractions, and the conditioning."""

    s = Slider("Photons counted s", 1, 0, 4)
    l = Slider("Band l", 0, 0, 3)
    factor = Choice(
        "Odd bands",
        "corrected",
        {"corrected": "Corrected: eˣ / √x", "printed": "As printed: eˣ · √x"},
        when=lambda explorer: explorer.l % 2 == 1,
    )
    dim = Slider("Truncation dim", 6, 4, 12)
    shots = Ladder("Shots at each point", 0, [*wording.SHOTS, 0], zero="∞")
    seed = Slider("Run of the experiment", 0, 0, 99, folded=True, when=lambda e: e.shots > 0)

    recipe, screen = Numbers, Pictures
    defaults: ClassVar = {"state": "three_level"}
    shown = ("band", "truth")
    presets: ClassVar = {
        "The paper's example": {},
        "Odd band, as printed": _PAIR | {"factor": "printed"},
        "Odd band, corrected": _PAIR,
        "Noise at s = 0": {"s": 0, "dim": 10, "shots": 10_000},
        "Noise at s = 3": {"s": 3, "dim": 10, "shots": 10_000},
        "An infinite state": {"state": "thermal", "dim": 8},
    }
