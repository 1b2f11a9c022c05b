"""Covariance: moving the state and the region together changes no probability."""

from functools import cached_property
from typing import Any, ClassVar

import fockexplore as fx

from ....figures import Figure, hinton, maps
from ....figures.theme import restyled, steady_top
from ....support.checks import Array
from ....support.markup import number
from ...frame.base import BaseExplorer
from ...frame.recipes import Recipe
from ...frame.screen import Screen, panel
from ...frame.settings import Choice, Slider
from ...frame.state_picker import StatePicker
from ..wording import g


class Numbers(Recipe):
    state: fx.State
    x: float
    y: float
    carried: str
    s: int
    size: float

    @cached_property
    def shift(self) -> complex:
        return complex(self.x, self.y)

    @cached_property
    def source(self) -> fx.State:
        """Covariance holds for any state, so a very wide one may as well be cut."""
        return self.state.truncated(100) if self.state.lost_weight(400) > 1e-28 else self.state

    @cached_property
    def moved(self) -> fx.State:
        return self.source.displaced(self.shift)

    @cached_property
    def regions(self) -> list[fx.Disc]:
        return [fx.Disc(self.size), fx.Disc(self.size, self.shift if self.carried == "yes" else 0)]

    @cached_property
    def before(self) -> float:
        return fx.Observable(self.s).probability(self.source, self.regions[0])

    @cached_property
    def after(self) -> float:
        return fx.Observable(self.s).probability(self.moved, self.regions[1])

    @cached_property
    def z(self) -> Array:
        return fx.points.grid(5, 61)

    @cached_property
    def densities(self) -> list[Array]:
        return [fx.displaced_number(one, self.z, self.s) for one in (self.source, self.moved)]

    @cached_property
    def effect(self) -> Array:
        return fx.Observable(self.s).effect(self.regions[1], 6)

    @cached_property
    def displaced_effect(self) -> Array:
        """D E(X) D†, with enough levels in between that none is missed."""
        shifting = fx.displacement(self.shift, 70)[:6]
        return shifting @ fx.Observable(self.s).effect(self.regions[0], 70) @ shifting.conj().T


class Pictures(Screen[Numbers]):
    def _map(self, which: int, title: str) -> Figure:
        found, top = self.found, steady_top(self.found.densities[0])
        outline = [maps.boundary(found.regions[which])]
        return maps.phase_space(title, found.z, found.densities[which], top=top, overlays=outline)

    @panel
    def before(self, found: Numbers) -> Figure:
        return self._map(0, f"{g(found.s)}(z) of the state, and a region X")

    @panel
    def after(self, found: Numbers) -> Figure:
        shown = self._map(1, f"The same for the state displaced by w = {number(found.shift)}")
        return restyled(shown, meta={"click": "click to set w"})

    @panel
    def effects(self, found: Numbers) -> Figure:
        name = "E(X + w)" if found.carried == "yes" else "E(X)"
        both = {"D(w) E(X) D(w)†": found.displaced_effect, name: found.effect}
        both["their difference"] = found.displaced_effect - found.effect
        top = steady_top([found.displaced_effect, found.effect])
        return hinton.matrices("The same, as operators", both, top=top).spanning(2)

    def download(self, found: Numbers) -> dict[str, Any]:
        return {"z": found.z, "before": found.densities[0], "after": found.densities[1]}

    def describe(self, found: Numbers) -> tuple[str, str]:
        where = "X + w" if found.carried == "yes" else "the same X"
        is_same = abs(found.after - found.before) < 1e-9
        moral = "That is <b>covariance</b>." if found.carried == "yes" else "Move the region too."
        cut = "" if found.source is found.state else " The state was cut to 100 levels."
        return (
            f"An outcome lands in X with probability <b>{found.before:.6f}</b>. For the displaced "
            f"state, it lands in {where} with probability <b>{found.after:.6f}</b>. {moral}{cut}"
        ), "good" if is_same else "caution"


class CovarianceExplorer(StatePicker, BaseExplorer):
    """D(w) E(X) D(w)† = E(X + w), as two maps and as two matrices."""

    x = Slider("Shift: Re w", 1.5, -2, 2, 0.1)
    y = Slider("Shift: Im w", 1.0, -2, 2, 0.1)
    carried = Choice("The region", "yes", {"yes": "Moves with the state", "no": "Stays behind"})
    s = Slider("Generator |s⟩", 0, 0, 4)
    size = Slider("Radius of the region", 1.5, 0.2, 2.5, 0.1, folded=True)

    recipe, screen = Numbers, Pictures
    columns = 2
    clickable = ("after",)
    shown = ("before", "after")
    presets: ClassVar = {
        "Move both": {},
        "Leave the region behind": {"carried": "no"},
        "Another generator": {"state": "fock", "s": 2},
    }

    def click(self, panel: str, x: float, y: float) -> None:
        self.slide_to(x=x, y=y)
