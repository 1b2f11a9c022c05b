"""An estimated state, and the error bar of each number that it gives."""

import itertools
import math
from collections.abc import Callable
from contextlib import AbstractContextManager
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np

from ...core.asymptotics.series import Series
from ...core.asymptotics.single_series import single_series
from ...core.asymptotics.tomogram_series import tomogram_series
from ...core.states.base import ROUNDING, FiniteState, State, StateLike, as_state
from ...core.states.overlap import matrix_root, overlap, square_root
from ...support import checks, trust
from ...support.checks import Array
from ...support.handing_on import as_qobj
from ...support.matrices import populations_of
from ...support.progress import Progress, report, reporting
from ..data.dataset import Dataset
from ..data.detector import Detector
from ..data.operators.hermitian import basis, nearest_state
from . import figures_of_merit, methods
from .diagnostics.advice import Findings
from .model.calibration import Adjustment
from .model.forward import Model
from .model.linearised import Linearised
from .model.misfit import Comparison, compare
from .thresholds import ALLOWED_LIGHT
from .uncertainty import quantities
from .uncertainty.bootstrap import Fitted, bootstrap_replicates
from .uncertainty.error_bars import (
    ErrorRule,
    Quantities,
    Replicates,
    current_rule,
    error_bars,
    nearest_states,
    plain_state,
)
from .uncertainty.quantities import Estimate, RotatedFidelity

# Another build of LAPACK can move a fidelity by this much.
_SAME_VALUE = 1e-7


class SavedErrors(NamedTuple):
    """The error bars that a file holds. They may be in print, so none is worked out again."""

    stderr: Array
    purity: Estimate
    mean_photons: Estimate
    calibration: dict[str, Estimate]
    fidelity: dict[str, Estimate]
    """By the label of the target, if there was one."""


@dataclass(eq=False, repr=False)
class FittedState:
    """The numbers of a `Result`: the estimate, and its error bars."""

    rho: Array
    method: str
    data: Dataset
    detector: Detector
    seed: int
    options: dict[str, Any]
    statistics: dict[str, Any]
    diagnostics: dict[str, str]
    samples: Array | None = None
    _adjustment: Adjustment = field(default=Adjustment(), init=False)
    _replicates: Replicates | None = field(default=None, init=False)
    _rule: ErrorRule = field(default_factory=current_rule, init=False)
    _saved: SavedErrors | None = field(default=None, init=False)
    _findings: Findings | None = field(default=None, init=False)
    # Error bars are made when they are first asked for, as quietly as the fit was.
    _is_silent: bool = field(default_factory=bool, init=False)

    @property
    def dim(self) -> int:
        return len(self.rho)

    @property
    def warnings(self) -> tuple[str, ...]:
        """Every reason for doubt: the warnings of the data, and then the `diagnostics`."""
        return (*self.data.warnings, *self.diagnostics.values())

    @property
    def calibration(self) -> dict[str, Estimate]:
        """The parts of the calibration that were fitted or taken from a reference."""
        if self._saved:
            return dict(self._saved.calibration)
        names, found = self._adjustment.names, self._adjustment.found
        errors = self._errors(quantities.COORDINATES)[self.dim**2 :] if names else found
        if (covariance := self._adjustment.covariance) is not None:
            errors = np.sqrt(covariance.diagonal())
        return {
            k: Estimate(float(v), float(e)) for k, v, e in zip(names, found, errors, strict=True)
        }

    def compute_errors(self, repeats: int = 200, *, progress: Progress | bool = True) -> None:
        """Base the error bars on a parametric bootstrap with this many full refits.

        Without it, the first request for an error bar takes a much quicker route, in which the
        noise is normal. The two differ where counts are few. "bayes" refits with "mle".
        """
        refits = checks.integer("repeats", repeats, 2, 100_000)
        with self._reporting(progress):
            _bootstrap(self, refits=refits)

    def _reporting(self, progress: Progress | bool = True) -> AbstractContextManager[None]:
        return reporting(not self._is_silent if progress is True else progress, "Error bars")

    def _model(self) -> Model:
        return Model(self.data, self.dim, self.detector, self._adjustment.values)

    def _errors(self, asked: Quantities, of_nearest: bool = False) -> Array:
        """NaN while there are no samples. `of_nearest` is for functions that need a state."""
        own, replicates, rule = basis(self.dim), self._replicates, self._rule
        is_formula = self.method in methods.FORMULAS
        x = np.append(own.pack(self.rho), self._adjustment.found)
        if self.samples is None:
            return asked.values(x) * math.nan
        if replicates is None:  # saved in format 1, which holds the scatter alone
            samples = nearest_state(self.samples) if of_nearest else self.samples
            return asked.values(own.pack(samples)).std(axis=0, ddof=1)
        if of_nearest and is_formula:
            replicates = nearest_states(replicates, own)
            x = replicates.truth
        # A posterior knows nothing of the uncertainty of the calibration.
        pooled = self.method == "bayes" and not self._adjustment.names
        posterior = own.pack(self.samples) if pooled else None
        # A formula has no positivity, and so leaves no floor on the empty levels.
        is_doubted = rule.reach and asked.needs_plain_state and not is_formula
        plain = plain_state(replicates, own) if is_doubted else None
        return error_bars(replicates, asked, x, rule, posterior, plain)

    def _estimate(
        self,
        value: float,
        asked: Quantities,
        errors: bool,
        saved: Estimate | None,
        of_nearest: bool = False,
        unseen: float = 0,
    ) -> Estimate:
        # Two targets can share a label, so the value must agree as well.
        if saved and math.isclose(saved.value, value, abs_tol=_SAME_VALUE):
            return saved
        if errors:
            add_errors(self)
        return Estimate(float(value), float(self._errors(asked, of_nearest) + unseen))

    @property
    def stderr(self) -> Array:
        """One-sigma errors: the real part is that of Re ρ, the imaginary part that of Im ρ."""
        if self._saved:
            return self._saved.stderr.copy()
        add_errors(self)
        if self.samples is None:
            return np.full(self.rho.shape, complex(math.nan, math.nan))
        signed = basis(self.dim).unpack(self._errors(quantities.COORDINATES)[: self.dim**2])
        return signed.real + 1j * np.abs(signed.imag)

    def purity(self, *, errors: bool = True) -> Estimate:
        """tr ρ². With `errors=False`, an error that is not yet known is left as NaN."""
        value = float(np.vdot(self.rho, self.rho).real)
        saved = self._saved.purity if self._saved else None
        return self._estimate(value, quantities.purity(basis(self.dim), self.rho), errors, saved)

    def mean_photons(self, *, errors: bool = True) -> Estimate:
        """tr(ρ a†a)."""
        value = float(np.arange(self.dim) @ populations_of(self.rho))
        saved = self._saved.mean_photons if self._saved else None
        return self._estimate(value, quantities.mean_photons(basis(self.dim)), errors, saved)

    def estimate(self, function: Callable[[Array], Any]) -> Estimate:
        """Any real function of the matrix ρ, with an error bar that takes in its bias.

        The function is called on a few hundred matrices, which are states unless `rho` is not.

        >>> import fockexplore as fx
        >>> data = fx.simulate([0.6, 0.8], fx.points.grid(1, 3), shots=10_000, seed=1)
        >>> value, error = fx.reconstruct(data, 2, "mle").estimate(lambda rho: abs(rho[1, 0]))
        >>> abs(value - 0.48) < 3 * error < 0.01
        True
        """
        if not callable(function):
            raise TypeError(f"function must take a matrix; got {checks.brief(function)}.")
        value, calls = _real_value(function(self.rho.copy())), itertools.count()
        with self._reporting():
            add_errors(self)
            samples = self.rho[None] if self.samples is None else self.samples
            typical = samples.mean(0) if self.is_state() else self.rho
            expected = len(samples) + 400

            def watched(matrix: Array) -> float:
                report("Error bars", min(next(calls) / expected, 1))
                return _real_value(function(matrix))

            error = float(self._errors(quantities.of_function(basis(self.dim), watched, typical)))
        if self.samples is not None and not math.isfinite(value + error):
            trust.warn(
                "The quantity is not finite for the estimate, or for states within its error "
                "bars, and so has no error bar."
            )
        return Estimate(value, error)

    def g2(self) -> Estimate:
        """g⁽²⁾(0) = ⟨n(n − 1)⟩/⟨n⟩²: 0 for one photon, 1 for coherent and 2 for thermal light."""
        return self.estimate(figures_of_merit.g2)

    def parity(self) -> Estimate:
        """⟨(−1)ⁿ⟩, which is π/2 times the Wigner function at the origin."""
        return self.estimate(figures_of_merit.parity)

    def wigner_negativity(self) -> Estimate:
        """The negative volume ∫ max(−W, 0) d²z: 0.213 for one photon. ∫|W| d²z − 1 is twice it."""
        return self.estimate(figures_of_merit.negative_volume(self.dim))

    def squeezing_db(self) -> Estimate:
        """By how many dB the least variance of a quadrature lies below that of the vacuum."""
        return self.estimate(figures_of_merit.squeezing_db)

    def is_state(self) -> bool:
        """Whether `rho` is positive and of trace 1. Only the paper's formulas can fail this."""
        return bool(np.abs(nearest_state(self.rho) - self.rho).max() <= ROUNDING)

    def _as_state(self) -> State:
        """What stands for the result wherever a state is taken."""
        if self.is_state():
            return FiniteState(self.rho, f"the estimate by {self.method} at dim {self.dim}")
        trust.warn("The estimate is not a state, so the nearest one was taken.")
        return FiniteState(nearest_state(self.rho), f"the state nearest to that by {self.method}")

    def fidelity(self, target: StateLike, *, errors: bool = True, rotate: bool = False) -> Estimate:
        """The squared fidelity to a target; if `rho` is not a state, that of the nearest one.

        With `rotate`, the target is first turned in phase space by the `.angle` that suits best.
        """
        target = as_state(target, "target")
        root = square_root(target, self.dim)
        if not self.is_state():
            trust.warn("The estimate is not a state; this is the fidelity of the nearest one.")
        state = nearest_state(self.rho)
        # At the best angle, a change of the angle makes no difference to first order.
        angle = figures_of_merit.best_rotation(state, root)[1] if rotate else 0.0
        root = np.exp(1j * angle * np.arange(self.dim))[:, None] * root
        value = min(overlap(matrix_root(state), root), 1)
        saved = self._saved.fidelity.get(target.label) if self._saved else None
        asked = quantities.fidelity(basis(self.dim), state, root)
        # A dim that was chosen allows some light above it, which could be the target's own.
        is_open = self._rule.reach and "dim_needed" in self.statistics
        above = min(target.lost_weight(self.dim), ALLOWED_LIGHT) if is_open else 0
        found = self._estimate(value, asked, errors, saved, of_nearest=True, unseen=above)
        if rotate:
            found = RotatedFidelity(*found)
            found.angle = angle
        return found

    def comparison(self) -> Comparison:
        """The data beside what `rho` predicts: arrays `z`, `observed`, `predicted` and `noise`."""
        model, noise = self._model(), self.statistics["noise"] or math.nan
        with self._reporting():
            full = compare(model, self.rho, noise)
            if not model.knows_noise:
                spread = np.sqrt(Linearised(model, self.rho, noise).weighting.variances)
                full = full._replace(noise=spread)
        rows = None if model.sampled else len(self.data)
        return Comparison(*(column[:rows] for column in full))

    def series(self, l: int, n: int, terms: int, *, smooth: bool = False) -> Series:
        """For the paper's formulas: the series for ρ[n+l, n], with measured data in its terms.

        Its `.exact` is the estimate itself, since a result does not know the true state. `smooth`
        fades out the second half of the terms of the paper's sum.
        """
        estimate = FiniteState(self.rho, "the estimate")
        method = checks.choice("The result's method", self.method, methods.FORMULAS)
        summation = self.options.get("summation", "sharp")
        if summation == "weighted" or (smooth and summation == "finite"):
            raise ValueError(
                f"A {summation} sum is no series that could be stopped or faded out. Reconstruct "
                "with summation='sharp' for that."
            )
        summation = "smooth" if smooth else summation
        series: Series
        if method == "single":
            series = single_series(estimate, self.statistics["s"], l, n, terms, summation=summation)
        else:
            series = tomogram_series(estimate, l, n, terms, summation=summation)
        series.bound = None  # which knows nothing of noise
        return series

    def to_qutip(self) -> Any:
        """`rho` as a `qutip.Qobj`."""
        return as_qobj(self.rho)


def _real_value(returned: Any) -> float:
    """A trace with a Hermitian operator comes as a complex number, and is welcome."""
    value = np.asarray(returned)
    if value.size != 1 or value.dtype.kind not in "biufc":
        raise TypeError(f"The function must return one real number; got {checks.brief(returned)}.")
    if abs((number := complex(value.item())).imag) > 1e-9 * max(abs(number.real), 1):
        raise ValueError(
            f"The function must return a real number; got {number:.3g}. Take its real part, its "
            "imaginary part or its size."
        )
    return number.real


def is_self_calibrated(result: FittedState) -> bool:
    """Whether parts of the calibration were fitted with the state, and not taken from a vacuum."""
    return bool(result._adjustment.free)


def findings_of(result: FittedState) -> Findings | None:
    """The causes behind its diagnostics. A saved result has only their words."""
    return result._findings


def attach(
    result: FittedState,
    adjustment: Adjustment,
    replicates: Replicates | None = None,
    rule: ErrorRule | None = None,
    saved: SavedErrors | None = None,
    findings: Findings | None = None,
) -> None:
    """Give a result that is being made, or read, what its constructor does not take."""
    result._adjustment, result._replicates = adjustment, replicates
    result._rule, result._saved, result._findings = rule or current_rule(), saved, findings


def _bootstrap(
    result: FittedState,
    model: Model | None = None,
    likeliest: Array | None = None,
    refits: int | None = None,
) -> None:
    if (noise := result.statistics["noise"]) is None:
        return
    rho, posterior = (result.rho if likeliest is None else likeliest), result.method == "bayes"
    fit = Fitted(model or result._model(), result.method, result.options, result._adjustment)
    if posterior and likeliest is None:
        rho = fit.estimate(fit.model)
    result._replicates = bootstrap_replicates(fit, rho, noise, result.seed, refits)
    result._rule, result._saved = current_rule(), None
    if not posterior or result.samples is None:
        result.samples = fit.model.basis.unpack(result._replicates.estimates[:, : result.dim**2])


def add_errors(
    result: FittedState, model: Model | None = None, likeliest: Array | None = None
) -> None:
    """By the quickest route, unless the result has them. The last two arguments save work."""
    if result.samples is None or likeliest is not None:
        with result._reporting():
            _bootstrap(result, model, likeliest)


def add_quick_errors(result: FittedState) -> None:
    """As `add_errors`, except in a problem so large that the only route is to fit it many times."""
    if result.samples is None:
        with result._reporting():
            model = result._model()
            if result.method in methods.FORMULAS or model.affords_hessian:
                add_errors(result, model)
