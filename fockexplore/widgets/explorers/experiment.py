"""The bench, single shots, and a 2×2 matrix by hand."""

from functools import cached_property
from typing import Any, ClassVar

import numpy as np

import fockexplore as fx

from ...figures import Figure, hinton, maps, plots
from ...figures.bench import bench
from ...figures.theme import BLUE, INK
from ...support.checks import Array
from ...support.markup import counted, number
from ..frame.base import BaseExplorer
from ..frame.page import button
from ..frame.recipes import Recipe
from ..frame.screen import Screen, panel
from ..frame.settings import Choice, Slider
from .wording import g

_SOURCES = {
    "plus": "(|0⟩ + |1⟩)/√2",
    "minus": "(|0⟩ − |1⟩)/√2",
    "uneven": "0.6|0⟩ + 0.8|1⟩",
    "one": "|1⟩",
    "unknown": "unknown",
    "laser": "laser light",
    "dark": "darkness",
}
_MOST_SHOTS = 100_000


class Numbers(Recipe):
    source: str
    r: float
    angle: int
    shots: int
    draw: int

    @cached_property
    def state(self) -> fx.State:
        if self.source == "unknown":
            return fx.states.random(2, rank=1, seed=self.draw)
        if self.source == "laser":
            return fx.states.coherent(1.5 * np.exp(1j * np.pi / 3))
        return fx.states.superposition(
            {"plus": [1, 1], "minus": [1, -1], "uneven": [0.6, 0.8], "one": [0, 1], "dark": [1]}[
                self.source
            ]
        )

    @cached_property
    def grid(self) -> Array:
        return fx.points.grid(self.state.cutoff(0.5) ** 0.5 + 4, 61)

    @cached_property
    def blur(self) -> Array:
        """At each point, the chance of darkness once the laser has cancelled that point."""
        return fx.displaced_number(self.state, self.grid, 0)

    @cached_property
    def arrow(self) -> complex:
        """The mean field ⟨a⟩, which is the centre of the blur."""
        return complex(np.average(self.grid, weights=self.blur).round(6))

    @cached_property
    def spread(self) -> Array:
        """The field's standard deviation at each phase. The blur has a vacuum's ¼ on top."""
        turned = np.outer(np.exp(1j * np.linspace(0, np.pi, 25)), self.grid - self.arrow)
        return np.sqrt(np.abs(np.average(turned.real**2, 1, self.blur.ravel()) - 0.25))

    @cached_property
    def rho(self) -> Array:
        return self.state.matrix(2)

    @cached_property
    def z(self) -> complex:
        return complex(np.round(self.r * np.exp(1j * np.radians(self.angle)), 12))

    @cached_property
    def chances(self) -> Array:
        return fx.displaced_number(self.state, self.z, range(40))

    @cached_property
    def readings(self) -> Array:
        return np.random.default_rng(self.draw).choice(40, self.shots, p=self.chances)

    @cached_property
    def tape(self) -> Array:
        """The readings of a bench that fires by itself. 40 stands for any higher one too."""
        return np.searchsorted(self.chances.cumsum(), np.random.default_rng(self.draw).random(500))

    @cached_property
    def shares(self) -> Array:
        return np.bincount(self.readings, minlength=40) / max(self.shots, 1)

    @cached_property
    def twins(self) -> list[fx.State]:
        return [fx.states.superposition([1, sign]) for sign in (1, -1)]

    @cached_property
    def twin_chances(self) -> list[Array]:
        return [fx.displaced_number(twin, self.z, range(6)) for twin in self.twins]

    @cached_property
    def probes(self) -> Array:
        return self.r * np.array([0, 1, -1, 1j, -1j])

    @cached_property
    def dark(self) -> Array:
        """The chance of no photons at each of the five settings."""
        return fx.displaced_number(self.state, self.probes, 0)


class Pictures(Screen[Numbers]):
    def drawn(self) -> list[str]:
        return ["apparatus", "twins", "rho"]

    def _bench(self, **parts: Any) -> Figure:
        """An unknown source keeps its arrow and its blur to itself."""
        found = self.found
        if is_hidden := found.source == "unknown":
            parts.pop("spread", None)
        title = f"The source: {_SOURCES[found.source]}" if found.source else "The bench"
        arrow = None if is_hidden else found.arrow
        return bench(title, found.z, found.grid, found.blur, arrow, **parts)

    @panel
    def waves(self, found: Numbers) -> Figure:
        return self._bench()

    @panel
    def blur(self, found: Numbers) -> Figure:
        return self._bench(spread=found.spread)

    @cached_property
    def run(self) -> dict[str, Array]:
        return {"before": np.zeros(41), "tape": self.found.tape, "chances": self.found.chances}

    @panel
    def counter(self, found: Numbers) -> Figure:
        return self._bench(**self.run)

    @panel
    def bench(self, found: Numbers) -> Figure:
        return self._bench(spread=found.spread, **self.run)

    @panel
    def apparatus(self, found: Numbers) -> Figure:
        """The bench with the shots that have been fired, of which the last is under way."""
        before, last = np.bincount(found.readings[:-1], minlength=41), found.readings[-1:]
        return self._bench(spread=found.spread, before=before, tape=last)

    @panel
    def twin_apparatus(self, found: Numbers) -> Figure:
        return bench("The source: (|0⟩ ± |1⟩)/√2", found.z, found.grid, found.blur, None)

    def remarks(self, found: Numbers) -> list[str]:
        outside = 1 - found.blur.sum() * abs(found.grid[0, 1] - found.grid[0, 0]) ** 2 / np.pi
        told = f"{outside:.0%} of the blur lies beyond the bench, so the wave is that of the rest."
        return [told] if outside > 0.01 else []

    def _shares(self, *more: Any) -> Figure:
        found = self.found
        traces = [plots.numbered_bars(found.shares[:6], "share of the shots"), *more]
        title = f"Histogram of {counted(found.shots, 'shot')}"
        return plots.chart(title, traces, "photons counted", y_range=(0, 1.05))

    @panel
    def tally(self, found: Numbers) -> Figure:
        return self._shares()

    @panel
    def histogram(self, found: Numbers) -> Figure:
        return self._shares(plots.points(np.arange(6), found.chances[:6], "probability", INK))

    @panel
    def twins(self, found: Numbers) -> Figure:
        traces = plots.paired_bars([_SOURCES["plus"], _SOURCES["minus"]], found.twin_chances)
        title = "Two sources, " + (f"laser at z = {number(found.z, 2)}" if found.r else "laser off")
        return plots.chart(title, traces, "photons counted", "probability", y_range=(0, 1.05))

    @panel
    def plus_matrix(self, found: Numbers) -> Figure:
        named = {_SOURCES["plus"]: found.twins[0].matrix(2)}
        return hinton.matrices("A density matrix", named, top=1, numbers=True)

    @panel
    def twin_matrices(self, found: Numbers) -> Figure:
        plus, minus = found.twins
        named = {_SOURCES["plus"]: plus.matrix(2), _SOURCES["minus"]: minus.matrix(2)}
        return hinton.matrices("Two density matrices", named, top=1, numbers=True)

    @panel
    def probes(self, found: Numbers) -> Figure:
        count = 5 if found.r else 1
        title = f"Measured at five settings: {g(0)}(z)"
        dots = maps.marks(found.probes, 10, BLUE)
        shown = maps.plane(title, max(1.7 * found.r, 0.5), [dots], step=found.r or 1)
        look = {"showarrow": False, "yshift": 15, "bgcolor": "white"}
        shown["layout"]["annotations"] = [
            {"x": z.real, "y": z.imag, "text": f"<b>{value:.3f}</b>", **look}
            for z, value in zip(found.probes[:count], found.dark, strict=False)
        ]
        return shown

    @panel
    def rho(self, found: Numbers) -> Figure:
        return hinton.matrices("The source's ρ", {"": found.rho}, top=1, numbers=True)

    def download(self, found: Numbers) -> dict[str, Any]:
        return {"s": np.arange(40), "probability": found.chances, "share": found.shares}

    def describe(self, found: Numbers) -> tuple[str, str]:
        seen = f" So far <b>{found.shares[0]:.1%}</b> of {found.shots:,} shots have."
        return (
            f"With the laser {f'at z = {number(found.z, 2)}' if found.r else 'off'}, the counter "
            f"reads 0 with probability <b>{found.chances[0]:.3f}</b>."
            + (seen if found.shots else " Fire some shots.")
        ), "plain"


class ExperimentExplorer(BaseExplorer):
    """A source, a laser and a photon counter, shot by shot."""

    source = Choice("Source", "plus", _SOURCES)
    r = Slider("Laser amplitude r", 0.0, 0, 2, 0.05)
    angle = Slider("Laser phase θ in degrees", 0, 0, 355, 5, when=lambda explorer: explorer.r > 0)
    shots = Slider("", 0, 0, _MOST_SHOTS)
    draw = Slider(
        "Run, and which unknown state",
        0,
        0,
        99,
        folded=True,
        when=lambda explorer: explorer.shots > 0 or explorer.source == "unknown",
    )

    recipe, screen = Numbers, Pictures
    clickable = ("waves", "blur", "counter", "bench", "apparatus", "twin apparatus")
    shown = ("chances", "shares")
    _promised = ("arrow", "spread", "waves", "blur", "counter", "bench")
    presets: ClassVar = {
        "Laser off": {},
        "The twins part": {"r": 0.7, "shots": 100},
        "A blind phase": {"r": 0.7, "angle": 90, "shots": 100},
        "An unknown source": {"source": "unknown", "r": 1, "shots": 1000},
        "Laser light, cancelled": {"source": "laser", "r": 1.5, "angle": 60},
    }

    def click(self, panel: str, x: float, y: float) -> None:
        self.slide_to(r=np.hypot(x, y), angle=(np.degrees(np.arctan2(y, x)) + 2.5) % 360 - 2.5)

    def _extras(self) -> tuple[list[Any], list[Any]]:
        self._tools = {
            "fire": button("Fire one shot", self.fire, button_style="primary"),
            "burst": button("Fire 100 shots", lambda: self.fire(100)),
            "clear": button("Clear the shots", lambda: self.set(shots=0)),
        }
        return list(self._tools.values()), []

    def fire(self, shots: int = 1) -> None:
        self.shots = min(self.shots + shots, _MOST_SHOTS)
