"""The formulas against the statistical estimators, on one budget of shots."""

from functools import cached_property
from typing import Any, ClassVar

import numpy as np

import fockexplore as fx

from ...figures import Figure, hinton, maps, plots
from ...figures.theme import BLUE, GREEN, GREY, PURPLE, restyled, steady_top
from ...support.checks import Array
from ...support.markup import number
from ..frame.base import BaseExplorer
from ..frame.recipes import Recipe
from ..frame.screen import Screen, panel
from ..frame.settings import Choice, Ladder, Slider
from ..frame.state_picker import StatePicker
from . import wording

_WORDS = {"tomogram": "formula 1", "single": "formula 2", "lstsq": "least squares"}
_WORDS |= {"mle": "likelihood", "bayes": "Bayes"}


class Numbers(Recipe):
    state: fx.State
    budget: int
    dim: int
    seed: int
    bayes: str
    rivals: str
    radius: float
    s: int

    @cached_property
    def near(self) -> Array:
        return fx.points.rings([self.radius], 2 * self.dim - 1)

    @cached_property
    def wide(self) -> Array:
        radii = np.linspace(0.3, np.sqrt(self.dim) + 0.3, self.dim + 2)
        return fx.points.rings(radii, 2 * self.dim - 1)

    @cached_property
    def small_ring(self) -> fx.Dataset:
        each = self.budget // self.near.size
        return fx.simulate(self.state, self.near, range(self.dim + 4), shots=each, seed=self.seed)

    @cached_property
    def wide_rings(self) -> fx.Dataset:
        each = self.budget // self.wide.size
        return fx.simulate(self.state, self.wide, range(self.dim + 4), shots=each, seed=self.seed)

    @cached_property
    def method(self) -> str:
        """The last of the methods that are compared."""
        return "bayes" if self.bayes == "on" else "mle"

    @cached_property
    def formula(self) -> fx.Result:
        return fx.reconstruct(self.small_ring, self.dim, "tomogram", warn=False, check_model=False)

    @cached_property
    def results(self) -> dict[str, fx.Result]:
        fits = {"tomogram": self.formula}
        if self.rivals == "all":
            fits["single"] = fx.reconstruct(
                self.wide_rings, self.dim, "single", s=self.s, warn=False, check_model=False
            )
            fits["lstsq"] = fx.reconstruct(
                self.wide_rings, self.dim, "lstsq", warn=False, check_model=False
            )
        for name in dict.fromkeys(["mle", self.method]):
            fits[name] = fx.reconstruct(
                self.wide_rings, self.dim, name, warn=False, check_model=False
            )
        return fits

    @cached_property
    def truth(self) -> Array:
        return self.state.matrix(self.dim)

    @cached_property
    def errors(self) -> dict[str, float]:
        return {name: float(np.linalg.norm(r.rho - self.truth)) for name, r in self.results.items()}

    @cached_property
    def lowest(self) -> dict[str, float]:
        return {name: float(np.linalg.eigvalsh(r.rho)[0]) for name, r in self.results.items()}

    @cached_property
    def lowest_in_runs(self) -> dict[str, list[float]]:
        """The lowest eigenvalue in 40 runs on the small ring, each analysed in both ways."""
        found: dict[str, Any] = {"tomogram": [], "mle": []}
        each = self.budget // self.near.size
        for run in range(40 * self.seed, 40 * self.seed + 40):
            data = fx.simulate(self.state, self.near, range(self.dim + 4), shots=each, seed=run)
            for name, values in found.items():
                fit = fx.reconstruct(data, self.dim, name, warn=False, check_model=False)
                values.append(np.linalg.eigvalsh(fit.rho)[0])
        return found

    @cached_property
    def chance(self) -> float:
        """That of counting no photons, with the laser off."""
        return float(fx.displaced_number(self.state, 0, 0))

    @cached_property
    def frequencies(self) -> Array:
        """The same as 400 runs of the whole budget find it."""
        runs = fx.simulate(self.state, np.zeros(400), 0, shots=self.budget, seed=self.seed)
        return runs.frequencies

    @cached_property
    def scatter(self) -> float:
        return float(self.frequencies.std())

    @cached_property
    def two_settings(self) -> fx.Dataset:
        """How often 100 shots read 0, with the laser off and with it weak."""
        return fx.simulate(self.state, [0, 0.25], 0, shots=100, seed=self.seed)

    @cached_property
    def candidates(self) -> Array:
        """Real 2×2 matrices with trace 1, as ρ[1,0] + i ρ[1,1]."""
        return np.linspace(-0.1, 0.95, 211) + 1j * np.linspace(0.3, 1.1, 161)[:, None]

    @cached_property
    def likelihood(self) -> Array:
        """How likely each makes the counts, relative to the best. The chances are linear in ρ."""
        data, grid = self.two_settings, self.candidates[..., None]
        zero, one, plus = (fx.displaced_number(k, data.z, 0) for k in ([1], [0, 1], [0.5**0.5] * 2))
        p = zero + (one - zero) * grid.imag + (2 * plus - zero - one) * grid.real
        logs = data.values * np.log(p.clip(1e-99)) + (100 - data.values) * np.log(
            (1 - p).clip(1e-99)
        )
        total = np.where(((p >= 0) & (p <= 1)).all(axis=-1), logs.sum(axis=-1), -np.inf)
        return np.exp(total - total.max())

    @cached_property
    def peak(self) -> complex:
        return complex(self.candidates.flat[self.likelihood.argmax()])

    @cached_property
    def likeliest(self) -> complex:
        rho = fx.reconstruct(self.two_settings, 2, "mle", warn=False, check_model=False).rho
        return complex(rho[1, 0].real, rho[1, 1].real)


class Pictures(Screen[Numbers]):
    def drawn(self) -> list[str]:
        return ["errors", "lowest", "plan", "matrices"]

    def _bars(self, values: dict[str, float]) -> list[Any]:
        colors = [PURPLE if name == "tomogram" else BLUE for name in values]
        names = [_WORDS[name].replace("t s", "t<br>s") for name in values]
        written = {"text": [number(v, 2) for v in values.values()], "textposition": "auto"}
        return [plots.bars(names, list(values.values()), color=colors) | written]

    @panel
    def errors(self, found: Numbers) -> Figure:
        errors = found.errors
        shown = plots.chart("Error of the whole matrix", self._bars(errors), log_y=True)
        # A steady axis, so that a smaller error is a shorter bar.
        top = max(np.log10(max(errors.values())) + 0.3, 0)
        return restyled(shown, yaxis={"range": [-4.5, top], "dtick": 1, "tickvals": None})

    @panel
    def lowest(self, found: Numbers) -> Figure:
        rounded = {name: round(value, 9) for name, value in found.lowest.items()}
        return plots.chart("Lowest eigenvalue: below 0 is no state", self._bars(rounded))

    @panel
    def plan(self, found: Numbers) -> Figure:
        others = "likelihood" if found.rivals == "two" else "the others"
        places = [
            maps.marks(found.wide, 5, BLUE, name=others),
            maps.marks(found.near, 5, PURPLE, name="formula 1"),
        ]
        circles = [maps.circle(r, color=GREY) for r in np.abs(found.wide[:, 0])]
        return maps.plane("Where the shots go", 3, circles + places)

    @panel
    def runs(self, found: Numbers) -> Figure:
        numbers = np.arange(1, 401)
        traces = [
            plots.points(numbers, found.frequencies, "one run", BLUE, size=4),
            plots.level([1, 400], found.chance, "true probability"),
        ]
        title, ends = (
            f"400 runs of {found.budget:,} shots",
            (found.chance - 0.06, found.chance + 0.06),
        )
        return plots.chart(title, traces, "run", "share that read 0", y_range=ends)

    def _eigenvalues(self, colors: dict[str, str]) -> Figure:
        found = self.found
        traces = [
            plots.points(np.arange(40), found.lowest_in_runs[name], _WORDS[name], color, size=6)
            for name, color in colors.items()
        ]
        traces.append(plots.level([0, 39], np.linalg.eigvalsh(found.truth)[0]))
        return plots.chart("The lower eigenvalue in 40 runs", traces, "run")

    @panel
    def eigenvalues(self, found: Numbers) -> Figure:
        return self._eigenvalues({"tomogram": PURPLE})

    @panel
    def both_eigenvalues(self, found: Numbers) -> Figure:
        return self._eigenvalues({"tomogram": PURPLE, "mle": BLUE})

    def _landscape(self, *marks: dict[str, Any]) -> Figure:
        levels = np.round(self.found.likelihood * 8) / 8
        shown = maps.colour_map(
            "How likely each matrix makes our counts",
            *maps.sides_of(self.found.candidates),
            levels,
            top=1,
            overlays=[maps.circle(0.5, 0.5j, dash="solid"), *marks],
            names=("ρ₁₀", "ρ₁₁"),
            hover="%{z:.1f} of the peak",
        )
        shown["layout"]["annotations"] = [
            {"text": words, "x": x, "y": 0.45, "showarrow": False}
            for words, x in (("states", 0.25), ("not states", 0.73))
        ]
        return restyled(shown, meta={"click": "click a matrix"})

    @panel
    def likelihood(self, found: Numbers) -> Figure:
        return self._landscape()

    @panel
    def likeliest(self, found: Numbers) -> Figure:
        truth = complex(found.truth[1, 0].real, found.truth[1, 1].real)
        return self._landscape(
            maps.marks(found.peak, 10, PURPLE, name="peak"),
            maps.marks(truth, 10, GREY, name="true"),
            maps.marks(found.likeliest, 10, GREEN, name="likeliest state"),
        )

    @cached_property
    def estimates(self) -> dict[str, Array]:
        return {"true": self.found.truth} | {n: r.rho for n, r in self.found.results.items()}

    def _side_by_side(self, named: dict[str, Array]) -> Figure:
        found, worded = self.found, {_WORDS.get(name, name): rho for name, rho in named.items()}
        top = steady_top(found.truth) if found.dim > 2 else 1
        return hinton.matrices("The estimates", worded, top=top, numbers=found.dim < 4)

    @panel
    def matrices(self, found: Numbers) -> Figure:
        return self._side_by_side(self.estimates).spanning(3)

    @panel
    def formula(self, found: Numbers) -> Figure:
        return self._side_by_side({"true": found.truth, "tomogram": found.formula.rho})

    def download(self, found: Numbers) -> dict[str, Any]:
        rows, columns = np.indices(found.truth.shape)
        return {"m": rows, "n": columns, **self.estimates}

    def describe(self, found: Numbers) -> tuple[str, str]:
        errors = found.errors
        lost = found.state.lost_weight(found.dim)
        sentence = (
            f"With {found.budget:,} shots each, the errors are "
            + ", ".join(f"<b>{number(e, 2)}</b> for {_WORDS[name]}" for name, e in errors.items())
            + f". The best in this run is <b>{_WORDS[min(errors, key=errors.__getitem__)]}</b>."
        )
        if lost > 0.01:
            sentence += f" dim = {found.dim} leaves out {lost:.0%} of the state, which hurts all."
        return sentence, "plain"


class NoiseExplorer(StatePicker, BaseExplorer):
    """Every method on the same state and the same number of shots."""

    budget = Ladder("Shots in all", 10_000, wording.SHOTS[2:])
    dim = Slider("Truncation dim", 3, 2, 6)
    seed = Slider("Run of the experiment", 0, 0, 99)
    bayes = Choice("Bayesian mean", "off", {"off": "Leave out", "on": "Include (slower)"})
    rivals = Choice("", "all", ["all", "two"])
    radius = Slider("Ring radius of formula 1", 0.25, 0.02, 1, 0.01, folded=True)
    s = Slider("Count s of formula 2", 1, 0, 4, folded=True)

    recipe, screen = Numbers, Pictures
    defaults: ClassVar = {"state": "even"}
    shown = ("errors",)
    _promised = ("lowest_in_runs", "eigenvalues", "both eigenvalues")
    presets: ClassVar = {
        "Three levels": {},
        "A thousand shots": {"budget": 1000},
        "A million shots": {"budget": 10**6},
        "Six levels": {"levels": 6, "dim": 6},
        "A mixed state": {"state": "random"},
    }
