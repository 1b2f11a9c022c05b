"""Displace the state and count its photons."""

import math
from functools import cached_property
from typing import Any, ClassVar

import numpy as np

import fockexplore as fx

from ...core.numerics.regions import Region
from ...figures import Figure, hinton, maps, plots, series
from ...figures.theme import steady_top
from ...support.checks import Array
from ...support.markup import number
from ...support.matrices import largest_magnitude
from ..frame.base import BaseExplorer
from ..frame.recipes import Recipe
from ..frame.screen import Screen, panel
from ..frame.settings import Choice, Slider
from ..frame.state_picker import StatePicker
from .wording import g


class Numbers(Recipe):
    state: fx.State
    s: int
    x: float
    y: float
    l: int
    shape: str
    size: float

    @cached_property
    def extent(self) -> int:
        """Bright light needs a wider map, and more bars."""
        return max(4, 2 * math.ceil(math.sqrt(self.state.cutoff(0.5)) / 2 + 0.3))

    @cached_property
    def z(self) -> Array:
        return fx.points.grid(self.extent, 15 * min(self.extent, 12) + 1)

    @cached_property
    def point(self) -> complex:
        return complex(self.x, self.y)

    @cached_property
    def distribution(self) -> Array:
        return fx.displaced_number(self.state, self.z, self.s)

    @cached_property
    def husimi(self) -> Array:
        return fx.husimi(self.state, self.z)

    @cached_property
    def wigner(self) -> Array:
        return fx.wigner(self.state, self.z)

    @cached_property
    def counts(self) -> Array:
        return fx.displaced_number(self.state, self.point, range(max(self.extent**2, self.s + 1)))

    @cached_property
    def chance(self) -> float:
        return self.counts[self.s]

    @cached_property
    def regions(self) -> dict[str, Region]:
        across, up = ((middle - self.size, middle + self.size) for middle in (self.x, self.y))
        return {
            "disc": fx.Disc(self.size, self.point),
            "square": fx.Rectangle(across, up),
            "sector": fx.Sector((abs(self.point), abs(self.point) + self.size), (0, np.pi / 2)),
        }

    @cached_property
    def effect(self) -> Array:
        return fx.Observable(self.s).effect(self.regions[self.shape], 8)

    @cached_property
    def probability(self) -> float:
        return fx.Observable(self.s).probability(self.state, self.regions[self.shape])

    @cached_property
    def r(self) -> Array:
        return np.linspace(0, 4, 81)

    @cached_property
    def theta(self) -> Array:
        return np.linspace(0, 2 * np.pi, 97)

    @cached_property
    def ring(self) -> Array:
        return fx.displaced_number(self.state, abs(self.point) * np.exp(1j * self.theta), self.s)

    @cached_property
    def mode(self) -> Array:
        return fx.theory.angular_mode(self.state, self.r, self.s, self.l)


class Pictures(Screen[Numbers]):
    def drawn(self) -> list[str]:
        return ["distribution", "counts", "ring", "rho", "mode", "effect", "husimi", "wigner"]

    def _map(self, *overlays: Any, title: str = "") -> Figure:
        found = self.found
        return maps.phase_space(
            title or f"{g(found.s)}(z): the chance to count {found.s}",
            found.z,
            found.distribution,
            top=max(steady_top(found.distribution), 0.5),
            overlays=[*overlays, maps.marks(found.point)],
        )

    @cached_property
    def outline(self) -> Any:
        return maps.boundary(self.found.regions[self.found.shape])

    @panel
    def distribution(self, found: Numbers) -> Figure:
        return self._map(maps.circle(abs(found.point)), self.outline)

    @panel
    def map(self, found: Numbers) -> Figure:
        return self._map()

    @panel
    def circle(self, found: Numbers) -> Figure:
        return self._map(maps.circle(abs(found.point)))

    @panel
    def region(self, found: Numbers) -> Figure:
        return self._map(self.outline, title=f"{g(found.s)}(z), and a region X")

    @panel
    def plane(self, found: Numbers) -> Figure:
        return maps.plane("The plane of laser settings z", 4)

    @panel
    def near_plane(self, found: Numbers) -> Figure:
        return maps.plane("The plane of laser settings z", 2)

    @panel
    def husimi(self, found: Numbers) -> Figure:
        title = f"Husimi Q = {g(0)}/π"
        dot = [maps.marks(found.point)]
        return maps.phase_space(title, found.z, found.husimi, top=1 / np.pi, overlays=dot)

    @panel
    def wigner(self, found: Numbers) -> Figure:
        dot = [maps.marks(found.point)]
        return maps.phase_space(
            "Wigner function W(z)", found.z, found.wigner, signed=True, top=2 / np.pi, overlays=dot
        )

    @panel
    def counts(self, found: Numbers) -> Figure:
        readings, more = np.arange(len(found.counts)), 1 - found.counts.sum()
        unseen = f" ({more:.0%} is above {readings[-1]})" if more > 0.05 else ""
        return plots.chart(
            f"What the counter reads at z = {number(found.point)}{unseen}",
            [plots.marked_bars(readings, found.counts, found.s)],
            "photons counted s",
            "probability",
            y_range=(0, 1.02),
        )

    @panel
    def effect(self, found: Numbers) -> Figure:
        return hinton.matrices("Effect E(X) of the outlined region", {"": found.effect}, top=1)

    @panel
    def ring(self, found: Numbers) -> Figure:
        return series.round_the_ring(
            f"{g(found.s)} round the dotted circle",
            [plots.line(np.degrees(found.theta), found.ring)],
            y_range=(0, 1.05 * steady_top(found.ring)),
        )

    @cached_property
    def silent(self) -> bool:
        return bool(largest_magnitude(self.found.mode) < 1e-12)

    @panel
    def mode(self, found: Numbers) -> Figure:
        return plots.chart(
            f"Mode l = {found.l}" + (" is zero" if self.silent else " at each radius"),
            series.parts(found.r, found.mode),
            "radius r",
            shapes=[plots.guide(x=min(abs(found.point), 4))],
        )

    @panel
    def rho(self, found: Numbers) -> Figure:
        title = f"ρ, with band l = {found.l} marked"
        return hinton.matrices(title, {"": found.state.matrix(8)}, band=found.l)

    @panel
    def matrix(self, found: Numbers) -> Figure:
        return hinton.matrices("The source's ρ", {"": found.state.matrix(8)})

    def download(self, found: Numbers) -> dict[str, Any]:
        return {"z": found.z, "G": found.distribution, "Q": found.husimi, "W": found.wigner}

    def describe(self, found: Numbers) -> tuple[str, str]:
        empty = f"Band {found.l} of ρ is empty, so mode {found.l} vanishes." if self.silent else ""
        return (
            f"With the point z = {number(found.point)} moved to the origin, the counter reads "
            f"s = {found.s} with probability <b>{found.chance:.4f}</b>. A detector whose outcome "
            "is z itself lands in the outlined region with probability "
            f"<b>{found.probability:.4f}</b>. {empty}"
        ), "plain"


class DisplaceExplorer(StatePicker, BaseExplorer):
    """Gˢ beside Q and Wigner, photon statistics at a point, POM effects, and angular modes."""

    s = Slider("Photons counted s", 1, 0, 8)
    x = Slider("Point: Re z", 0.0, -3.5, 3.5, 0.1)
    y = Slider("Point: Im z", 0.5, -3.5, 3.5, 0.1)
    l = Slider("Angular mode l", 2, 0, 7)
    shape = Choice(
        "Region X",
        "disc",
        {
            "disc": "Disc round the point",
            "square": "Square round the point",
            "sector": "Quarter ring round 0",
        },
        folded=True,
    )
    size = Slider("Size of the region", 1.0, 0.1, 6, 0.1, folded=True)

    recipe, screen = Numbers, Pictures
    columns = 4
    clickable = ("distribution", "husimi", "wigner", "counts", "rho", "map", "circle")
    shown = ("chance", "probability")
    presets: ClassVar = {
        "A cat": {},
        "Laser light": {"state": "coherent", "s": 0, "x": 1.5, "y": 0, "l": 1},
        "One photon": {"state": "fock", "x": 1, "y": 0, "l": 0},
        "A single band": {"state": "superposition", "upper": 3, "s": 0, "x": 1.2, "y": 0, "l": 3},
        "Heat": {"state": "thermal", "l": 1},
    }

    def click(self, panel: str, x: float, y: float) -> None:
        if panel == "counts":
            self.slide_to(s=x)
        elif panel != "rho":
            self.slide_to(x=x, y=y)
        elif cell := hinton.element_at(x, y, 8):
            self.l = cell[0]
