"""Displacing a state, and what a photon counter then reads."""

from typing import Any, ClassVar

from ...support.tex import tex_number
from ..explorers.displace import DisplaceExplorer
from ..explorers.experiment import ExperimentExplorer
from ..frame.settings import Slider
from ..frame.tunable import Settings
from .component import Component, Point


class _Displaced(Component):
    z = Point("The point that is moved to the origin", 0.0)

    def click(self, panel: str, x: float, y: float) -> None:
        self.z = complex(round(x, 1), round(y, 1))


class Bench(_Displaced):
    """The light and the laser as waves and arrows, and a counter at work. A drag moves z."""

    explorer, plot = ExperimentExplorer, "bench"
    defaults: ClassVar = {"state": "coherent"}
    clickable = (plot,)

    def _variables(self, settings: Settings) -> Settings:
        return settings | {"source": ""}

    def tex(self, found: Any) -> str:
        arrow, z = tex_number(found.arrow), tex_number(found.z)
        return rf"\langle a\rangle - z = ({arrow}) - ({z})"


class _OfCounts(_Displaced):
    explorer = DisplaceExplorer

    s = Slider("The photons that are counted", 1, 0, 50)

    def _variables(self, settings: Settings) -> Settings:
        return {"state": settings["state"], "s": settings["s"], "point": settings["z"]}

    def tex(self, found: Any) -> str:
        s, z, chance = found.s, tex_number(found.point), tex_number(found.chance)
        definition = rf"\langle {s}|D(z)^\dagger\rho\,D(z)|{s}\rangle"
        return rf"G^{{({s})}}(z) = {definition},\qquad G^{{({s})}}({z}) = {chance}"


class PhaseSpace(_OfCounts):
    """Gˢ over phase space: the chance to count s photons. A click moves the mark at z."""

    plot = "map"
    clickable = (plot,)


class PhotonCounts(_OfCounts):
    """The chance of each photon number, once z has been moved to the origin. A click chooses s.

    >>> PhotonCounts(state="|1>").figure["data"][0]["y"][:3].tolist()
    [0.0, 1.0, 0.0]
    """

    plot = "counts"
    clickable = (plot,)

    def click(self, panel: str, x: float, y: float) -> None:
        self.slide_to(s=x)
