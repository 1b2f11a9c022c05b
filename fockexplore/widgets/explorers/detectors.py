"""Eight-port homodyne detection with real counters."""

from functools import cached_property
from typing import Any, ClassVar

import numpy as np

import fockexplore as fx

from ...core.quasiprobability import Extrapolation
from ...figures import Figure, maps, plots, series
from ...figures.apparatus import eight_port
from ...figures.theme import BLUE, GREEN, GREY, INK, restyled
from ...support.checks import Array
from ...support.markup import counted, number
from ...support.trust import collected_warnings
from ..frame.base import BaseExplorer
from ..frame.recipes import Recipe
from ..frame.screen import Screen, panel
from ..frame.settings import Choice, Ladder, Slider
from ..frame.state_picker import StatePicker
from .wording import g

_MOST_DOTS = 500
_EXACT = {"source": "exact"}
_ROUGH = _EXACT | {"efficiency": 0.6, "s": 2}


class Numbers(Recipe):
    state: fx.State
    efficiency: float
    shots: int
    s: int
    count: int
    source: str
    digits: int
    mode: str
    x: float
    y: float
    seed: int
    laser: int

    @cached_property
    def z(self) -> Array:
        return fx.points.grid(4, 41)

    @cached_property
    def point(self) -> complex:
        return complex(self.x, self.y)

    @cached_property
    def detector(self) -> fx.Detector:
        return fx.Detector(self.efficiency)

    @cached_property
    def lossy(self) -> fx.Dataset:
        """The outcomes with vacuum in the spare port."""
        return fx.simulate(self.state, shots=self.shots, detector=self.detector, seed=self.seed)

    @cached_property
    def data(self) -> fx.Dataset:
        if self.mode == "vacuum":
            return self.lossy
        return fx.simulate(self.state, s=self.s, shots=self.shots, seed=self.seed)

    @cached_property
    def density(self) -> Array:
        if self.mode == "vacuum":
            return fx.quasiprobability(self.state, self.z, 1 - self.efficiency)
        return fx.displaced_number(self.state, self.z, self.s)

    @cached_property
    def lams(self) -> Array:
        most, least = (1, 0.5) if self.source == "exact" else (0.7, 0.3)
        return 1 - self.efficiency * np.linspace(most, least, self.count)

    @cached_property
    def exact(self) -> Array:
        return np.array([fx.quasiprobability(self.state, self.point, lam) for lam in self.lams])

    @cached_property
    def votes(self) -> Array:
        """A lower efficiency only blurs more: W there is a mean of Gaussians round the outcomes."""
        blur = (1 / (1 - self.lams) - 1 / self.efficiency)[:, None]
        return np.exp(-(np.abs(self.lossy.z - self.point) ** 2) / blur) / blur

    @cached_property
    def measured(self) -> Array:
        values = self.exact if self.source == "exact" else self.votes.mean(axis=1)
        return np.round(values, self.digits or 16)

    @cached_property
    def fit(self) -> Extrapolation:
        return fx.theory.number_from_lambda(self.measured, self.lams, self.s)

    @cached_property
    def covariance(self) -> Array:
        """That of the fit's coefficients, from how much the single outcomes disagree about them."""
        heights = self.votes / (1 - self.lams[:, None])
        each = np.linalg.inv(np.vander(self.lams, increasing=True)) @ heights
        return np.cov(each, ddof=0) / self.shots

    @cached_property
    def error(self) -> float:
        return float(np.sqrt(self.covariance[self.s, self.s]))

    @cached_property
    def counts(self) -> Array:
        return fx.displaced_number(self.state, self.point, range(60))

    @cached_property
    def readings(self) -> Array:
        """What a lossy counter reads after the displacement."""
        return fx.simulate(self.state, [self.point], range(8), detector=self.detector).values

    @cached_property
    def ring_data(self) -> Array:
        """The data d_s of band 1."""
        return fx.tomogram_series(self.state, 1, 0, 3).table().data

    @cached_property
    def read_data(self) -> Array:
        """The same as a lossy counter finds them, on a ring too small to have a bias."""
        ring = fx.points.rings([1e-4], 8)
        chances = fx.simulate(self.state, ring, range(4), detector=self.detector).values
        return np.round(np.fft.ifft(chances.reshape(8, 4), axis=0)[1] / 1e-4, 7)

    @cached_property
    def short(self) -> fx.State:
        """Quadratures take only some hundred levels, so a heavy tail is cut."""
        return self.state.truncated(100) if self.state.lost_weight(400) > 1e-28 else self.state

    @cached_property
    def counted(self) -> tuple[Array, Array]:
        """The counts behind a strong laser, as a density of the quadrature."""
        return fx.theory.counted_quadrature(self.short, self.laser, 0)

    @cached_property
    def value(self) -> Any:
        return self.fit.value

    @cached_property
    def truth(self) -> float:
        return self.counts[self.s]

    @cached_property
    def gain(self) -> float:
        return self.fit.noise_gain


class Pictures(Screen[Numbers]):
    downloads_measurements = True

    @cached_property
    def vacuum(self) -> bool:
        return self.found.mode == "vacuum"

    @cached_property
    def name(self) -> str:
        lam = 1 - self.found.efficiency
        return f"W<sub>λ</sub> at λ = {lam:.2f}" if self.vacuum else g(self.found.s)

    @cached_property
    def fit(self) -> Extrapolation:
        with (
            collected_warnings()
        ):  # the sentence says more exactly what is amiss, and what would help
            return self.found.fit

    def drawn(self) -> list[str]:
        return ["diagram", "outcomes", "density", "homodyne", "extrapolation", "coefficients"]

    @panel
    def diagram(self, found: Numbers) -> Figure:
        return eight_port(*((0, found.efficiency) if self.vacuum else (found.s, 1)))

    @panel
    def outcomes(self, found: Numbers) -> Figure:
        outcomes = found.data.z
        title = counted(found.shots, "outcome")
        if found.shots <= _MOST_DOTS:
            return maps.plane(title, 4, [maps.marks(outcomes, 6, BLUE)])
        edges = np.linspace(-4.1, 4.1, 42)
        pile = np.histogram2d(outcomes.imag, outcomes.real, [edges, edges])[0]
        return maps.phase_space(title, found.z, pile, smooth=False)

    @panel
    def density(self, found: Numbers) -> Figure:
        dot = [maps.marks(found.point)]
        return maps.phase_space(f"Their density: {self.name}", found.z, found.density, overlays=dot)

    def _strong(self, title: str, counted: tuple[Array, Array], state: fx.State) -> Figure:
        (at, density), x = counted, np.linspace(-4, 4, 161)
        near = np.abs(at) < 4
        traces = [
            plots.bars(at[near], density[near], "counts, rescaled"),
            plots.line(x, fx.theory.quadrature_density(state, x, 0), "the limit", INK, "dash"),
        ]
        title += f": homodyne at r = {self.found.laser}"
        shown = plots.chart(title, traces, "(s − r²) / (√2 r)", "density", y_range=(0, 0.8))
        return restyled(shown, xaxis={"range": [-4, 4]})

    @panel
    def darkness(self, found: Numbers) -> Figure:
        dark = fx.states.fock(0)
        counted = fx.theory.counted_quadrature(dark, found.laser, 0)
        return self._strong("Darkness", counted, dark)

    @panel
    def homodyne(self, found: Numbers) -> Figure:
        title = "The source" if found.short is found.state else "Its first 100 levels"
        return self._strong(title, found.counted, found.short)

    @panel
    def arriving(self, found: Numbers) -> Figure:
        return self._counter([])

    @panel
    def readings(self, found: Numbers) -> Figure:
        name = f"read, at η = {found.efficiency:g}"
        return self._counter([plots.numbered_bars(found.readings, name)])

    @panel
    def read_data(self, found: Numbers) -> Figure:
        title = f"Band 1 of a small ring, as read at η = {found.efficiency:g}"
        return series.along_index(title, found.read_data, "reading s")

    @panel
    def ring_data(self, found: Numbers) -> Figure:
        title = "The data d<sub>s</sub> of band 1"
        name = f"read, at η = {found.efficiency:g}"
        return series.beside_truth(title, found.ring_data, found.read_data, "s", name)

    def _counter(self, more: list[Any]) -> Figure:
        found = self.found
        traces = [plots.numbered_bars(found.counts[:8], "arriving", GREY), *more]
        title = f"Photons at the counter, at z = {number(found.point)}"
        return plots.chart(title, traces, "photons", "probability", y_range=(0, 1.02))

    def _heights(self, fitted: bool) -> Figure:
        found, exact = self.found, self.found.source == "exact"
        lam, value_at = np.linspace(0, found.lams[-1], 50), np.polynomial.polynomial.polyval
        noise = None if exact else found.votes.std(axis=1) / np.sqrt(found.shots) / (1 - found.lams)
        heights, name = found.measured / (1 - found.lams), "exact" if exact else "from the outcomes"
        traces = [plots.points(found.lams, heights, name, BLUE, noise)]
        if fitted:
            fit = value_at(lam, self.fit.coefficients)
            true = plots.line(lam, value_at(lam, found.counts), "true", INK, "dash")
            traces = [plots.line(lam, fit, "fit", GREEN), true, *traces]
            if not exact:
                powers = np.vander(lam, found.count, increasing=True)
                spread = np.sqrt(np.abs((powers @ found.covariance * powers).sum(axis=1)))
                traces.append(plots.line(lam, fit + spread, "± error", GREEN, "dot"))
                traces.append(plots.line(lam, fit - spread, None, GREEN, "dot"))
        title = f"W<sub>λ</sub>/(1 − λ) at z = {number(found.point)}"
        shown = plots.chart(title, traces, "λ = 1 − η")
        return restyled(shown, xaxis={"range": [0, found.lams[-1] + 0.03]})

    @panel
    def heights(self, found: Numbers) -> Figure:
        return self._heights(fitted=False)

    @panel
    def extrapolation(self, found: Numbers) -> Figure:
        return self._heights(fitted=True)

    @panel
    def coefficients(self, found: Numbers) -> Figure:
        title, truth = f"The fit's coefficients are {g('s')}(z)", found.counts[:4]
        fitted = self.fit.coefficients[:4]
        return series.beside_truth(title, truth, fitted, "s", "from the fit")

    def download(self, found: Numbers) -> dict[str, Any]:
        return found.data.columns()

    def describe(self, found: Numbers) -> tuple[str, str]:
        value = float(self.fit.value)
        wanted, miss = f"{g(found.s)}({number(found.point)})", abs(value - found.truth)
        truth = f"the truth is <b>{number(round(found.truth, 10))}</b>"
        if is_exact := found.source == "exact":
            told = (
                f"From <i>exact</i> values at {found.count} efficiencies, {wanted} = "
                f"<b>{number(round(value, 10))}</b>; {truth}. Any error in those values is "
                f"amplified <b>{self.fit.noise_gain:,.0f} times</b>."
            )
        else:
            bar = f" ± {number(found.error, 2)}" if found.shots >= 30 else ""
            port = "" if self.vacuum else " with vacuum in the spare port"
            told = (
                f"From {counted(found.shots, 'outcome')}{port}, {wanted} = "
                f"<b>{number(value, 3)}{bar}</b>; {truth}."
            )
            miss = max(miss, found.error)
        better = {
            "more outcomes": not is_exact and found.shots < 10**5,
            "more digits": bool(found.digits),
            "better counters": found.efficiency < 1,
            "fewer efficiencies": found.count > 4 and (not is_exact or found.digits > 0),
            "more efficiencies": found.count < 8 and is_exact and not found.digits,
        }
        if miss >= 0.05 and any(better.values()):
            told += f" It would help to have {', or '.join(k for k, can in better.items() if can)}."
        tone = "good" if miss < 0.05 else "caution" if miss < 0.2 else "bad"
        return f"The outcomes pile up into {self.name}. {told}", tone


class DetectorExplorer(StatePicker, BaseExplorer):
    """Outcomes piling up, efficiency as λ = 1 − η, and Gˢ by extrapolation in λ."""

    efficiency = Slider("Efficiency η", 0.9, 0.3, 1, 0.01)
    shots = Ladder("Outcomes recorded", 300, [1, 3, 10, 30, 100, 300, 1000, 3000, 10**4, 10**5])
    s = Slider("Wanted: G⁽ˢ⁾ for s", 1, 0, 3)
    count = Slider("Efficiencies in the fit", 5, 4, 8)
    source = Choice(
        "The fit uses", "outcomes", {"outcomes": "The outcomes", "exact": "Exact values"}
    )
    digits = Ladder(
        "Digits known of each value",
        0,
        [*range(2, 11), 0],
        zero="all",
        when=lambda explorer: explorer.source == "exact" or explorer.digits > 0,
    )
    mode = Choice(
        "In the spare port",
        "vacuum",
        {"vacuum": "Vacuum", "number": "|s⟩, with ideal counters"},
        folded=True,
    )
    x = Slider("Point: Re z", 0.5, -3.5, 3.5, 0.1, folded=True)
    y = Slider("Point: Im z", 0.0, -3.5, 3.5, 0.1, folded=True)
    seed = Slider("Run of the experiment", 0, 0, 99, folded=True)
    laser = Ladder("Laser amplitude r", 5, [1, 2, 3, 5, 10, 20], folded=True)

    recipe, screen = Numbers, Pictures
    defaults: ClassVar = {"state": "fock"}
    clickable = ("density", "outcomes")
    shown = ("value", "truth", "gain")
    _preset_words: ClassVar = {"One photon": "One photon, exact values"}
    presets: ClassVar = {
        "One photon": _EXACT,
        "Many outcomes": {"shots": 100_000},
        "Loss fills the hole": {"efficiency": 0.5, "shots": 100_000, "x": 0},
        "A long way to extrapolate": _ROUGH,
        "…with rounded data": _ROUGH | {"digits": 3},
        "A number state in the spare port": {"mode": "number", "shots": 100_000},
    }

    def click(self, panel: str, x: float, y: float) -> None:
        self.slide_to(x=x, y=y)
