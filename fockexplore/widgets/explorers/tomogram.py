"""The first formula, from a ring of measurements to the density matrix."""

import math
from collections.abc import Mapping
from functools import cached_property
from typing import Any, ClassVar

import numpy as np

import fockexplore as fx

from ...core.asymptotics.sensitivity import RingErrors
from ...figures import Figure, formulas, hinton, maps, plots, series
from ...figures.theme import BLUE, GREEN, INK, RED, restyled, steady_top
from ...support.checks import Array
from ...support.markup import number
from ..frame.base import BaseExplorer
from ..frame.recipes import Recipe
from ..frame.screen import Screen, panel
from ..frame.settings import Choice, Ladder, Slider
from ..frame.state_picker import StatePicker
from . import wording


class Numbers(Recipe):
    state: fx.State
    radius: float
    shots: int
    angles: int
    l: int
    s: int
    dim: int
    seed: int
    rival: str

    def __init__(self, **settings: Any) -> None:
        super().__init__(**settings)
        self.raised = self.dim > settings["dim"]

    @staticmethod
    def adjusted(settings: Mapping[str, Any]) -> dict[str, Any]:
        return {"dim": max(settings["dim"], settings["l"] + 1, settings["s"] + 1)}

    @cached_property
    def ring(self) -> Array:
        return fx.points.rings([self.radius], self.angles)

    @cached_property
    def data(self) -> fx.Dataset:
        plan: dict[str, Any] = {"kind": "counts", "shots": self.shots or None, "seed": self.seed}
        return fx.simulate(self.state, self.ring, range(self.dim), **plan)

    @cached_property
    def result(self) -> fx.Result:
        return fx.reconstruct(
            self.data, self.dim, "tomogram", aliasing=True, warn=False, check_model=False
        )

    @cached_property
    def value(self) -> complex:
        return self.result.rho[self.l, 0]

    @cached_property
    def truth(self) -> complex:
        return self.state.matrix(self.dim)[self.l, 0]

    @cached_property
    def measured(self) -> Array:
        return self.data.frequencies.reshape(self.angles, self.dim)

    @cached_property
    def waves(self) -> Array:
        return np.exp(1j * self.l * np.angle(self.ring[0]))

    @cached_property
    def modes(self) -> Array:
        """The same by hand: a Fourier sum round the ring, for each s."""
        return self.waves @ self.measured / self.angles

    @cached_property
    def d(self) -> Array:
        """Scaled, it stands in for the limit d_s."""
        return np.exp(self.radius**2) / self.radius**self.l * self.modes

    @cached_property
    def ideal_d(self) -> Array:
        return fx.tomogram_series(self.state, self.l, 0, self.dim - 1).table().data

    @cached_property
    def theta(self) -> Array:
        return np.linspace(0, 2 * np.pi, 97)

    @cached_property
    def radii(self) -> Array:
        return np.geomspace(0.02, 1, 40)

    @cached_property
    def curve(self) -> Array:
        return fx.displaced_number(self.state, self.radius * np.exp(1j * self.theta), self.s)

    @cached_property
    def errors(self) -> RingErrors:
        rings, total = [*self.radii, self.radius], self.angles * self.shots or 1
        return fx.theory.ring_errors(self.state, self.l, 0, self.dim, rings, total)

    @cached_property
    def bias(self) -> Array:
        return self.errors.bias

    @cached_property
    def noise(self) -> Array:
        return self.errors.noise if self.shots else np.zeros_like(self.errors.noise)

    @cached_property
    def runs(self) -> Array:
        """What formula 1 gives for the band's first element in 300 runs of this experiment."""
        law = fx.displaced_number(self.state, self.ring[0], range(self.dim)).T
        law = np.column_stack([law, np.abs(1 - law.sum(axis=1))])
        fired = self.shots or 10**15  # as good as exact
        tables = np.random.default_rng(self.seed).multinomial(fired, law, (300, self.angles))
        sums = self.waves @ tables[..., :-1] / (self.angles * fired)
        first_row = fx.theory.tomogram_weights(self.l, self.dim)[0]
        return np.exp(self.radius**2) / self.radius**self.l * sums @ first_row

    @cached_property
    def miss(self) -> float:
        """Their distance from the truth, as the root of the mean square."""
        return float(np.linalg.norm(self.runs - self.truth) / np.sqrt(300))

    @cached_property
    def least_squares(self) -> Array:
        """Each count is linear in ρ at any radius, so the same data can be fitted with no limit."""
        kets = np.array([fx.displacement(z, self.dim) for z in self.ring[0]])
        effects = np.einsum("zms,zns->zsmn", kets.conj(), kets).reshape(-1, self.dim**2)
        fitted, *_ = np.linalg.lstsq(effects, self.measured.ravel(), rcond=None)
        return fitted.reshape(self.dim, self.dim)

    def by_hand(self) -> None:
        # Formula 1 written out, for the first element of the band.
        weights = [fx.theory.pascal_weight(self.l, u) for u in range(self.dim - self.l)]
        total = sum(b * datum for b, datum in zip(weights, self.d[self.l :], strict=True))
        print("written out:", (-1) ** self.l * math.sqrt(math.factorial(self.l)) * total)


class Pictures(Screen[Numbers]):
    downloads_measurements = True

    def drawn(self) -> list[str]:
        if self.found.rival == "lstsq":
            return ["matrices", "ring", "least squares", "tradeoff"]
        return ["ring", "limit", "data", "matrices", "tradeoff"]

    @panel
    def plan(self, found: Numbers) -> Figure:
        dots = [maps.circle(found.radius), maps.marks(found.ring)]
        return maps.plane(f"{found.angles} laser settings on a ring", 1.2, dots)

    @panel
    def counts(self, found: Numbers) -> Figure:
        shares = np.column_stack([found.measured, 1 - found.measured.sum(axis=1)])
        cells = np.rint(shares * found.shots).astype(int) if found.shots else shares.round(4)
        rows = [f"θ = {360 * k / found.angles:.4g}°" for k in range(found.angles)]
        columns = [*(f"s = {s}" for s in range(found.dim)), "more"]
        title = "How many shots gave each reading" if found.shots else "The chance of each reading"
        return plots.table(title, cells.tolist(), rows, columns)

    @panel
    def formula(self, found: Numbers) -> Figure:
        whole = fx.tomogram_series(found.state, found.l, 0, found.dim - 1)
        return formulas.first(whole, whole.table().contributions[-1]).spanning(2)

    @panel
    def ring(self, found: Numbers) -> Figure:
        seen = found.measured[:, found.s]
        spread = np.sqrt(seen * (1 - seen) / found.shots) if found.shots else None
        angles = np.degrees(np.angle(found.ring[0])) % 360
        curves = [
            plots.line(np.degrees(found.theta), found.curve, "true", INK, "dash"),
            plots.points(angles, seen, "measured", BLUE, errors=spread),
        ]
        title = f"1. Measure {wording.g(found.s)} round the ring"
        return series.round_the_ring(title, curves)

    @panel
    def limit(self, found: Numbers) -> Figure:
        s = found.s
        curves = [
            plots.line(found.radii, found.errors.data[s, :-1].real, "ring without noise"),
            plots.level([0, 1], found.ideal_d[s].real, "the limit"),
            plots.points([found.radius], [found.d[s].real], "this ring"),
        ]
        title = f"2. Take mode {found.l}, scale it, let r → 0"
        return plots.chart(title, curves, "ring radius r", f"Re d<sub>{s}</sub>")

    @panel
    def data(self, found: Numbers) -> Figure:
        title = "3. The data d<sub>s</sub>, for every s"
        return series.beside_truth(title, found.ideal_d, found.d, "s", "measured")

    @panel
    def limits(self, found: Numbers) -> Figure:
        title = f"The data d<sub>s</sub> of band {found.l}, as r → 0"
        return series.along_index(title, found.ideal_d, "photons counted s")

    @panel
    def rho(self, found: Numbers) -> Figure:
        named = {"": found.state.matrix(found.dim)}
        return hinton.matrices("The source's ρ", named, band=found.l, numbers=True)

    def _against_truth(self, title: str, estimate: Array) -> Figure:
        found = self.found
        truth = found.state.matrix(found.dim)
        return series.against_truth(title, truth, estimate, found.l, 0).spanning(2)

    @panel
    def matrices(self, found: Numbers) -> Figure:
        return self._against_truth("4. Sum with the weights b, to get ρ", found.result.rho)

    @panel
    def least_squares(self, found: Numbers) -> Figure:
        return self._against_truth("Least squares, from the same data", found.least_squares)

    @panel
    def runs(self, found: Numbers) -> Figure:
        element, off = wording.element(found.l, 0), found.runs - found.truth
        marks = [maps.marks(off, 4, BLUE, name="one run"), maps.circle(found.miss)]
        title, parts = f"The error of {element} in 300 runs", ("real part", "imaginary part")
        shown = maps.plane(title, steady_top(off), marks, step=None, names=parts)
        return restyled(shown, margin={"l": 60})

    @panel
    def tradeoff(self, found: Numbers) -> Figure:
        curves = [plots.line(found.radii, found.bias[:-1], "bias", RED)]
        if found.shots:
            curves.append(plots.line(found.radii, found.noise[:-1], "noise", GREEN))
        error = abs(found.value - found.truth)
        curves.append(plots.points([found.radius], [error], "this run's error", BLUE))
        return plots.chart(
            f"Errors of {wording.element(found.l, 0)}, given enough angles",
            curves,
            "ring radius r",
            log_x=True,
            log_y=True,
            shapes=[plots.guide(x=found.radius)],
        )

    def download(self, found: Numbers) -> dict[str, Any]:
        return found.data.columns()

    def describe(self, found: Numbers) -> tuple[str, str]:
        error = abs(found.value - found.truth)
        if "aliasing" in found.result.diagnostics:
            cause = f"<b>Too few angles:</b> bands can alias with fewer than {2 * found.dim - 1}."
        elif (lost := found.state.lost_weight(found.dim)) > 0.01:
            cause = f"<b>dim {found.dim} is too small:</b> it leaves out {lost:.0%} of the state."
        else:
            bias, noise = number(found.bias[-1], 2), number(found.noise[-1], 2)
            cause = f"This ring has a bias of <b>{bias}</b> and noise of <b>{noise}</b>."
        if found.rival == "lstsq":
            cause += f" Least squares gives <b>{number(found.least_squares[found.l, 0], 3)}</b>."
        if found.raised:
            cause += f" (dim was raised to {found.dim} to hold l and s.)"
        return (
            f"One ring of radius {found.radius:g} gives {wording.element(found.l, 0)} = "
            f"<b>{number(found.value, 3)}</b>; the truth is <b>{number(found.truth, 3)}</b>. "
            f"{cause}"
        ), "good" if error < 0.08 else "caution" if error < 0.2 else "bad"


class TomogramExplorer(StatePicker, BaseExplorer):
    """Rings near the origin, then dₛ, then ρ; bias against noise; aliasing."""

    radius = Slider("Ring radius r", 0.2, 0.02, 1, 0.01)
    shots = Ladder("Shots at each angle", 10_000, [*wording.SHOTS, 0], zero="∞")
    angles = Slider("Angles on the ring", 8, 1, 24)
    l = Slider("Band l", 2, 0, 5)
    s = Slider("Count s shown in steps 1 and 2", 2, 0, 5, folded=True)
    dim = Slider("Truncation dim", 3, 2, 6, folded=True)
    seed = Slider("Run of the experiment", 0, 0, 99, folded=True, when=lambda e: e.shots > 0)
    rival = Choice(
        "Compare with", "none", {"none": "Nothing", "lstsq": "Least squares"}, folded=True
    )

    recipe, screen = Numbers, Pictures
    defaults: ClassVar = {"state": "even"}
    clickable = ("tradeoff",)
    shown = ("value", "truth")
    _promised = ("runs", "miss")
    presets: ClassVar = {
        "A good ring": {},
        "Too small: noise": {"radius": 0.02},
        "Too large: bias": {"radius": 0.7},
        "No noise": {"radius": 0.02, "shots": 0},
        "Too few angles": {"angles": 3, "shots": 0},
        "Against least squares": {"radius": 0.8, "shots": 0, "rival": "lstsq"},
    }

    def click(self, panel: str, x: float, y: float) -> None:
        self.slide_to(radius=x)
