"""Why a single observable determines the state."""

from functools import cached_property
from typing import Any, ClassVar

import numpy as np

import fockexplore as fx

from ...core.states.base import StateLike
from ...figures import Figure, hinton, maps, plots
from ...figures.theme import BLUE, GREY, INK, RED
from ...support.checks import Array
from ...support.markup import counted, first_few, number
from ...support.matrices import populations_of
from ...support.trust import collected_warnings
from ...typed.states import read_state
from ..frame.base import BaseExplorer
from ..frame.recipes import Recipe
from ..frame.screen import Screen, panel
from ..frame.settings import Choice, Ladder, Slider, Typed

_MOST_LEVELS = 41
_PAIRS = {
    "sign": ("|0⟩ + |1⟩", "|0⟩ − |1⟩"),
    "cat": ("|0⟩ + |2⟩", "|0⟩ or |2⟩, mixed"),
    "laser": ("coherent", "its phase forgotten"),
}


class Numbers(Recipe):
    generator: str
    typed_generator: str
    s: int
    mean: float
    cut: int
    shots: int
    pair: str
    x: float
    y: float
    drift: str
    ripple: float

    @cached_property
    def whole(self) -> fx.State:
        return {
            "number": fx.states.fock(self.s),
            "thermal": fx.states.thermal(self.mean),
            "coherent": fx.states.coherent(1),
            "squeezed": fx.states.squeezed(0.5),
            "cat": fx.states.cat(1.5),
            "typed": fx.states.parse(self.typed_generator),
        }[self.generator]

    @cached_property
    def observable(self) -> fx.Observable:
        is_cut = self.cut and not self.whole.size
        return fx.Observable(self.whole.truncated(self.cut) if is_cut else self.whole)

    @cached_property
    def z(self) -> Array:
        return fx.points.grid(3.5, 61)

    @cached_property
    def r(self) -> Array:
        return np.linspace(0, 7, 141)

    @cached_property
    def characteristic(self) -> Array:
        return self.observable.characteristic(self.z)

    @cached_property
    def circles(self) -> Array:
        return self.observable.zero_circles()

    @cached_property
    def profile(self) -> Array:
        return self.observable.characteristic(self.r).real

    @cached_property
    def factor(self) -> float:
        """What the detector multiplies the chosen ripple by."""
        return float(self.observable.characteristic(self.ripple).real)

    @cached_property
    def limit(self) -> Array:
        levels = next((n for n in range(1, 100) if self.whole.lost_weight(n) <= 1e-6), 100)
        uncut = fx.Observable(self.whole.truncated(levels))
        return uncut.characteristic(self.r).real

    @cached_property
    def sizes(self) -> range:
        lowest = np.flatnonzero(self.whole.matrix(60).diagonal())[0]
        return range(lowest + 1, max(lowest + 2, 13))

    @cached_property
    def gaps(self) -> list[Array]:
        return [self.whole.truncated(n).matrix(60) - self.whole.matrix(60) for n in self.sizes]

    @cached_property
    def norms(self) -> list[float]:
        return [np.abs(np.linalg.eigvalsh(gap)).sum() for gap in self.gaps]

    @cached_property
    def disc(self) -> Array:
        return fx.Observable(0).effect(fx.Disc(1), 60)

    @cached_property
    def errors(self) -> list[float]:
        """The trace norm bounds the error of any probability, here that of a unit disc."""
        return [abs(np.trace(gap @ self.disc)) for gap in self.gaps]

    @cached_property
    def laser(self) -> fx.State:
        return fx.states.coherent(1).truncated(12)

    @cached_property
    def first(self) -> StateLike:
        if self.pair == "laser":
            return self.laser
        return fx.states.superposition({"sign": [1, 1], "cat": [1, 0, 1]}[self.pair])

    @cached_property
    def second(self) -> StateLike:
        if self.pair == "sign":
            return fx.states.superposition([1, -1])
        return np.diag(self.first.matrix(self.first.size).diagonal())

    @cached_property
    def seen(self) -> list[Array]:
        """A laser whose phase drifts averages over all angles, which leaves only the diagonal."""
        both = [fx.states.mixture([state]).matrix(12) for state in (self.first, self.second)]
        return [np.diag(rho.diagonal()) for rho in both] if self.drift == "drifting" else both

    @cached_property
    def still(self) -> list[Array]:
        return [fx.displaced_number(rho, 0, range(12)) for rho in self.seen]

    @cached_property
    def moved(self) -> list[Array]:
        return [fx.displaced_number(rho, self.x + 1j * self.y, range(70)) for rho in self.seen]

    @cached_property
    def distance(self) -> float:
        return np.abs(self.moved[0] - self.moved[1]).sum() / 2

    @cached_property
    def difference(self) -> Array:
        one, other = (self.observable.density(rho, self.z) for rho in self.seen)
        return one - other

    @cached_property
    def outcomes(self) -> Array:
        return self.observable.sample(self.seen[0], self.shots or 100, seed=1)

    @cached_property
    def estimate(self) -> Any:
        return self.observable.reconstruct(self.outcomes, min(self.first.size, 4))

    @cached_property
    def error_bar(self) -> float:
        """The largest of any element."""
        return np.abs(self.estimate.stderr).max()


class Pictures(Screen[Numbers]):
    @cached_property
    def point(self) -> complex:
        return complex(self.found.x, self.found.y)

    @cached_property
    def is_round(self) -> bool:
        """Whether the generator has no coherences, so that its factor depends on |w| alone."""
        generator = self.found.observable.generator
        return not np.triu(generator.matrix(generator.size or 14), 1).any()

    @cached_property
    def is_cut(self) -> bool:
        return self.found.observable.generator is not self.found.whole

    def drawn(self) -> list[str]:
        if self.found.shots:
            return ["characteristic", "profile", "outcomes", "estimate", "error bars"]
        third = "approach" if self.is_cut else "ripple"
        return ["characteristic", "profile", third, "still", "moved", "difference"]

    @panel
    def characteristic(self, found: Numbers) -> Figure:
        return maps.colour_map(
            "The factor in the plane of ripples",
            *maps.sides_of(found.z),
            found.characteristic.real,
            signed=True,
            top=1,
            overlays=[maps.circle(r) for r in found.circles],
            names=("Re w", "Im w"),
            hover="w = %{x:.2f} %{y:+.2f}i<br>%{z:.4g}",
        )

    @panel
    def profile(self, found: Numbers) -> Figure:
        cut = self.is_cut
        curves = [plots.line(found.r, found.profile, f"cut to {found.cut} levels" if cut else None)]
        if cut:
            name = "not cut" if found.whole.lost_weight(100) <= 1e-6 else "cut to 100"
            curves.append(plots.line(found.r, found.limit, name, INK, "dash"))
        if len(found.circles):
            curves.append(plots.points(found.circles, 0 * found.circles, "zero", RED))
        return plots.chart(
            "The factor for each ripple" if self.is_round else "Its real part, along Re w",
            curves,
            "fineness w",
            y_range=(min(-0.5, found.profile.min() - 0.05), 1.05),
            shapes=[plots.guide(x=found.ripple)],
        )

    def _ripple(self, blurred: bool) -> Figure:
        across, w = np.linspace(-3, 3, 241), self.found.ripple
        wave = np.exp(2j * w * across)
        curves = [plots.line(across, wave.real, "in the state", GREY, "dash")]
        if blurred:
            seen = (self.found.observable.characteristic(w) * wave).real
            curves.append(plots.line(across, seen, "as detected"))
        title = f"A ripple of fineness w = {w:g}"
        return plots.chart(title, curves, "distance across the ripple", y_range=(-1.05, 1.05))

    @panel
    def ripple(self, found: Numbers) -> Figure:
        return self._ripple(blurred=True)

    @panel
    def sharp_ripple(self, found: Numbers) -> Figure:
        return self._ripple(blurred=False)

    @panel
    def approach(self, found: Numbers) -> Figure:
        curves = [
            plots.line(found.sizes, found.norms, "bound ‖Kₙ − K‖₁", GREY),
            plots.line(found.sizes, found.errors, "error of a probability"),
        ]
        here = [plots.guide(x=found.cut)]
        title = "Cut generators approach K"
        return plots.chart(title, curves, "levels kept n", log_y=True, shapes=here)

    def _statistics(self, title: str, both: list[Array]) -> Figure:
        traces = plots.paired_bars(_PAIRS[self.found.pair], (law[:12] for law in both))
        return plots.chart(title, traces, "photons counted", "probability", y_range=(0, 1))

    @panel
    def still(self, found: Numbers) -> Figure:
        return self._statistics("Laser off", found.still)

    @panel
    def moved(self, found: Numbers) -> Figure:
        steady = found.drift == "steady"
        title = f"Laser at z = {number(self.point)}" if steady else "Laser at a drifting angle"
        return self._statistics(title, found.moved)

    @panel
    def difference(self, found: Numbers) -> Figure:
        dot = [maps.marks(self.point)]
        title = "The first map less the second"
        return maps.phase_space(title, found.z, found.difference, signed=True, overlays=dot)

    @panel
    def plane(self, found: Numbers) -> Figure:
        return maps.plane("The plane of laser settings z", 3.5)

    @panel
    def near_plane(self, found: Numbers) -> Figure:
        return maps.plane("The plane of laser settings z", 2)

    @panel
    def states(self, found: Numbers) -> Figure:
        size = min(found.first.size, 6)
        both = (fx.states.mixture([state]).matrix(size) for state in (found.first, found.second))
        named = dict(zip(_PAIRS[found.pair], both, strict=True))
        return hinton.matrices("The two density matrices", named, numbers=size < 4)

    @panel
    def outcomes(self, found: Numbers) -> Figure:
        first = found.outcomes[:1000]  # more would only hide each other
        title = f"The first {len(first):,} outcomes, for {_PAIRS[found.pair][0]}"
        return maps.plane(title, 6, [maps.marks(first, 3, BLUE)], step=3)

    @cached_property
    def truth(self) -> Array:
        dim = len(self.found.estimate.rho)
        return self.found.seen[0][:dim, :dim]

    @panel
    def estimate(self, found: Numbers) -> Figure:
        named = {"true": self.truth, "from the outcomes": found.estimate.rho}
        return hinton.matrices("The state comes back", named, top=1).spanning(2)

    @panel
    def error_bars(self, found: Numbers) -> Figure:
        rho, errors, _ = found.estimate
        traces = [
            plots.numbered_bars(populations_of(self.truth), "true", GREY),
            plots.numbered_bars(populations_of(rho), "found", BLUE, populations_of(errors)),
        ]
        return plots.chart("Its populations, with error bars", traces, "photons")

    def download(self, found: Numbers) -> dict[str, Any]:
        return {
            "z": found.z,
            "characteristic": found.characteristic,
            "difference": found.difference,
        }

    def describe(self, found: Numbers) -> tuple[str, str]:
        count = len(found.circles)
        if found.drift == "drifting":
            return (
                "With a drifting phase only the diagonal of ρ is seen, at any z: this detector is "
                "<b>not enough</b>, and the two states look the same."
            ), "bad"
        zeros = f"has <b>{counted(count, 'zero circle') if count else 'no zero circles'}</b>"
        listed = first_few((f"{r:.3f}" for r in found.circles), 8)
        radii = f" (at {listed})" if count else ""
        if not self.is_round:
            radii += ", though it may vanish at other points (the map shows only its real part)"
        # Any other generator on offer has an analytic factor.
        is_sure = found.generator != "typed" or found.observable.generator.size
        lemma = (
            f"The detector's factor {zeros}{radii}. "
            f"{'Its zeros cover no area, so' if is_sure else 'If its zeros cover no area,'} "
            "this one detector determines the state."
        )
        if found.shots:
            bar, condition = number(found.error_bar, 2), number(found.estimate.condition, 2)
            return (
                f"{lemma} From {found.shots:,} shots it does so with error bars of up to "
                f"<b>{bar}</b>, and the condition number is {condition}."
            ), "good" if found.error_bar < 0.1 else "caution"
        seen = found.distance > 1e-9
        return (
            f"{lemma} At z = {number(self.point)} the two states' photon statistics "
            + (
                f"<b>differ by {found.distance:.3f}</b> (at most 1)."
                if seen
                else "are <b>still the same</b>: try another point."
            )
        ), "good" if seen else "caution"


def _check_generator(text: str) -> None:
    generator = fx.states.parse(text)
    if (generator.size or 0) > _MOST_LEVELS:
        raise ValueError(f"Here a generator has at most {_MOST_LEVELS - 1} photons.")
    if not generator.size and not generator.matrix(12).any():
        raise ValueError("A formula is cut to 12 levels at most, so it must begin below n = 12.")


def _is_infinite(explorer: Any) -> bool:
    if explorer.generator != "typed":
        return explorer.generator != "number"
    with collected_warnings():
        return not fx.states.parse(explorer.typed_generator).size


class CompletenessExplorer(BaseExplorer):
    """tr[K D(w)] and its zeros, two states told apart, and one got back from its outcomes."""

    generator = Choice(
        "Generator K",
        "number",
        {
            "number": "Number state |s⟩",
            "thermal": "Thermal",
            "coherent": "Coherent, α = 1",
            "squeezed": "Squeezed, r = 0.5",
            "cat": "Cat, α = 1.5",
            "typed": "Type your own…",
        },
    )
    typed_generator = Typed(
        "Ket, mixture or psi(n) = …; then Enter",
        "2|0><0| + |1><1|",
        read_state,
        _check_generator,
        when=lambda explorer: explorer.generator == "typed",
    )
    s = Slider("Photons s", 2, 0, 8, when=lambda explorer: explorer.generator == "number")
    mean = Slider("Mean photons", 1.0, 0, 3, 0.25, when=lambda e: e.generator == "thermal")
    cut = Ladder("Levels kept n", 2, [*range(1, 13), 0], zero="all", when=_is_infinite)
    pair = Choice("Two states", "sign", {name: " against ".join(p) for name, p in _PAIRS.items()})
    x = Slider("Displacement: Re z", 0.5, -3, 3, 0.1, when=lambda explorer: not explorer.shots)
    y = Slider("Displacement: Im z", 0.0, -3, 3, 0.1, when=lambda explorer: not explorer.shots)
    ripple = Slider("Fineness w of a ripple", 1.0, 0, 5, 0.05)
    shots = Ladder("Shots", 0, [0, 100, 300, 1000, 3000, 10_000], zero="none", folded=True)
    drift = Choice("The laser's phase", "steady", ["steady", "drifting"], folded=True)

    recipe, screen = Numbers, Pictures
    clickable = ("difference",)
    _promised = ("mean", "shots", "error_bar", "outcomes", "estimate", "error bars")
    shown = ("circles", "distance")
    presets: ClassVar = {
        "Two zero circles": {},
        "No zeros at all": {"s": 0},
        "A truncated generator": {"generator": "thermal"},
        "A blind direction": {"x": 0, "y": 0.5},
        "Superposition or mixture?": {"pair": "cat", "x": 0.7},
        "Get the state back": {"generator": "squeezed", "cut": 0, "pair": "cat", "shots": 1000},
    }

    def click(self, panel: str, x: float, y: float) -> None:
        self.slide_to(x=x, y=y)
