"""Displaced parity in a superconducting cavity, from the qubit's question to the volts.

The volts are simulated. Their grid, size, sign and noise imitate the map of |0⟩ + i|2⟩ + |4⟩ in
Valadares, Dorogov et al., arXiv:2602.18122.
"""

from functools import cached_property
from typing import Any, ClassVar

import numpy as np

import fockexplore as fx

from ...figures import Figure, maps, plots
from ...figures.apparatus import cavity
from ...figures.theme import BLUE, INK, RED, legend
from ...support.checks import Array
from ...support.markup import number
from ..frame.base import BaseExplorer
from ..frame.recipes import Recipe
from ..frame.screen import Screen, panel
from ..frame.settings import Slider
from ..frame.state_picker import StatePicker

_EVEN_AND_ODD = [BLUE, RED] * 6


class Numbers(Recipe):
    state: fx.State
    x: float
    y: float
    contrast: float
    seed: int
    delay: float

    @cached_property
    def z(self) -> Array:
        return fx.points.grid(2.85, 41)

    @cached_property
    def point(self) -> complex:
        return complex(self.x, self.y)

    @cached_property
    def counts(self) -> Array:
        return fx.displaced_number(self.state, self.point, range(12))

    @cached_property
    def parity(self) -> float:
        """The chance of an even number, less that of an odd one."""
        return float(np.pi / 2 * fx.wigner(self.state, self.point))

    @cached_property
    def parities(self) -> Array:
        return np.pi / 2 * fx.wigner(self.state, self.z)

    @cached_property
    def bell(self) -> Array:
        """The parity of the vacuum."""
        return np.exp(-2 * np.abs(self.z) ** 2)

    @cached_property
    def volts(self) -> Array:
        """Simulated microvolts, for the vacuum and for the state. The amplifier inverts them."""
        noise = np.random.default_rng(self.seed).normal(0, 4.5, (2, 41, 41))
        return -0.6 - 175 * np.array([self.bell, self.contrast * self.parities]) + noise

    @cached_property
    def scale(self) -> Array:
        """The microvolts for a parity of 1, and their offset, from the vacuum alone."""
        return np.polyfit(self.bell.ravel(), self.volts[0].ravel(), 1)

    @cached_property
    def measured(self) -> Array:
        return (self.volts[1] - self.scale[1]) / self.scale[0]

    @cached_property
    def area(self) -> float:
        """The integral of the measured Wigner function. That of any state is 1."""
        return float(2 / np.pi * self.measured.sum() * (2.85 / 20) ** 2)


class Pictures(Screen[Numbers]):
    def drawn(self) -> list[str]:
        return ["vacuum volts", "volts", "measured", "counts", "spectrum", "hands"]

    @panel
    def apparatus(self, found: Numbers) -> Figure:
        return cavity().spanning(2)

    @panel
    def spectrum(self, found: Numbers) -> Figure:
        """A Lorentzian line for each photon number, as high as that number is likely."""
        lowered = np.linspace(-0.7, 6.7, 371)
        flips = found.counts @ (1 / (1 + 400 * (lowered - np.arange(12)[:, None]) ** 2))
        title, across = "How often a slow pulse flips the qubit", "its frequency, in steps down"
        return plots.chart(title, [plots.line(lowered, flips)], across, y_range=(0, 1.02))

    @panel
    def hands(self, found: Numbers) -> Figure:
        photons = np.arange(5)
        tips = (1.4 - 0.2 * photons) * np.exp(2j * np.pi * found.delay * photons)
        hands = [maps.outline([0, tip], _EVEN_AND_ODD[n]) for n, tip in enumerate(tips)]
        ends = maps.marks(tips, 20) | {"mode": "markers+text", "text": photons.tolist()}
        return maps.plane(
            "The qubit's hand, for 0 to 4 photons", 1.6, [*hands, ends], names=("", "")
        )

    @panel
    def counts(self, found: Numbers) -> Figure:
        bars = plots.numbered_bars(found.counts, color=_EVEN_AND_ODD)
        traces = [bars, legend("even", BLUE), legend("odd", RED)]
        title = f"The photons at z = {number(found.point)}"
        return plots.chart(title, traces, "photons s", "probability", y_range=(0, 1.02))

    def _map(self, title: str, values: Array, top: float) -> Figure:
        look: dict[str, Any] = {"signed": True, "top": top, "smooth": False}
        dot = maps.marks(self.found.point, 7, INK)
        return maps.phase_space(title, self.found.z, values, overlays=[dot], **look)

    @panel
    def parity(self, found: Numbers) -> Figure:
        return self._map("The parity: even minus odd", found.parities, 1)

    @panel
    def vacuum_volts(self, found: Numbers) -> Figure:
        return self._map("The vacuum, in µV (simulated)", found.volts[0], 180)

    @panel
    def volts(self, found: Numbers) -> Figure:
        return self._map("The state, in µV (simulated)", found.volts[1], 180)

    @panel
    def measured(self, found: Numbers) -> Figure:
        return self._map("The measured parity (simulated)", found.measured, 1)

    def download(self, found: Numbers) -> dict[str, Any]:
        vacuum, state = found.volts
        return {"z": found.z, "simulated vacuum µV": vacuum, "simulated state µV": state}

    def describe(self, found: Numbers) -> tuple[str, str]:
        return (
            f"At z = {number(found.point)} the true parity is <b>{number(round(found.parity, 4))}"
            f"</b>. With the scale that the vacuum gives, the simulated volts make a Wigner "
            f"function whose integral is <b>{found.area:.3f}</b>. That of a state is 1."
        ), "plain"


class CavityExplorer(StatePicker, BaseExplorer):
    """A qubit asks a cavity for its parity. Simulated volts become a Wigner function."""

    x = Slider("Point: Re z", 0.0, -2.8, 2.8, 0.1)
    y = Slider("Point: Im z", 0.0, -2.8, 2.8, 0.1)
    contrast = Slider("Contrast", 0.9, 0.3, 1, 0.01)
    seed = Slider("Run of the experiment", 0, 0, 99, folded=True)
    delay = Slider("Wait, in turns per photon", 0.1, 0, 1, 0.05, folded=True)

    recipe, screen = Numbers, Pictures
    clickable = ("parity", "vacuum volts", "volts", "measured")
    defaults: ClassVar = {"state": "typed", "typed_state": "√2|0> + i√3|2> + √3|4>"}
    shown = ("parity", "area")
    _promised = (
        *("apparatus", "spectrum", "hands", "counts", "parity", "vacuum volts", "volts"),
        *("measured", "point", "parities", "scale", "area", "z", "state", "contrast", "delay"),
        *("x", "y", "seed"),
    )
    presets: ClassVar = {
        "Like the published map": {},
        "One photon": {"state": "fock", "contrast": 0.8},
        "A cat": {"state": "cat"},
        "Laser light": {"state": "coherent"},
    }

    def click(self, panel: str, x: float, y: float) -> None:
        self.slide_to(x=x, y=y)
