"""An estimated state, with its errors and the reasons to doubt it."""

import base64
import json
import math
from dataclasses import dataclass, field
from os import PathLike
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from ...core.asymptotics.series import Series
from ...core.asymptotics.single_series import single_series
from ...core.asymptotics.tomogram_series import tomogram_series
from ...core.states.base import ROUNDING, FiniteState, State, StateLike, as_state
from ...core.states.overlap import matrix_root, overlap, square_root
from ...core.support import checks, trust
from ...core.support.checks import Array
from ...core.support.progress import Progress, reporting
from .. import markup
from ..atomic import write_atomically
from ..data.dataset import Dataset, data_facts, dataset_record, headline
from ..data.detector import Detector, detector_record
from ..data.kinds import KINDS
from ..data.operators.hermitian import basis, nearest_state
from . import methods
from .model.calibration import Adjustment
from .model.forward import Model
from .model.linearised import Linearised
from .model.misfit import Comparison, compare
from .uncertainty import quantities
from .uncertainty.bootstrap import Fitted, repeats_of
from .uncertainty.error_bars import (
    ErrorRule,
    Quantities,
    Repeats,
    current_rule,
    error_bars,
    nearest_states,
)
from .uncertainty.quantities import Estimate

RESULT_FORMAT, RESULT_VERSION = "fockexplore-result", 2
_SHOWN_LEVELS = 8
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
class Result:
    """What `fx.reconstruct` returns.

    `rho` is the estimate. `diagnostics` maps a code to a reason for doubt, and is empty when
    there is none. `statistics` holds the method's figures. `samples` is a stack of matrices:
    posterior draws for "bayes", and otherwise the estimates from simulated repeats of the
    experiment, or None until an error bar is asked for. An error bar takes in their bias as well
    as their scatter.
    """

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
    _repeats: Repeats | None = field(default=None, init=False)
    _rule: ErrorRule = field(default_factory=current_rule, init=False)
    _saved: SavedErrors | None = field(default=None, init=False)

    @property
    def dim(self) -> int:
        return len(self.rho)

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
        """Base the error bars on this many full refits of simulated repeats of the experiment.

        Without it, the first request for an error bar takes a much quicker route, in which the
        noise is normal. The two differ where counts are few. "bayes" refits with "mle".
        """
        repeats = checks.integer("repeats", repeats, 2, 100_000)
        with reporting(progress) as report:
            _repeat(self, report, refits=repeats)

    def _model(self) -> Model:
        return Model(self.data, self.dim, self.detector, self._adjustment.values)

    def _errors(self, asked: Quantities, of_nearest: bool = False) -> Array:
        """NaN while there are no samples. `of_nearest` is for functions that need a state."""
        own, repeats = basis(self.dim), self._repeats
        x = np.append(own.pack(self.rho), self._adjustment.found)
        if self.samples is None:
            return asked.values(x) * math.nan
        if repeats is None:  # saved in format 1, which holds the scatter alone
            samples = nearest_state(self.samples) if of_nearest else self.samples
            return asked.values(own.pack(samples)).std(axis=0, ddof=1)
        if of_nearest and self.method in methods.FORMULAS:
            repeats = nearest_states(repeats, own)
            x = repeats.truth
        # A posterior knows nothing of the doubt about the calibration.
        pooled = self.method == "bayes" and not self._adjustment.names
        return error_bars(repeats, asked, x, self._rule, own.pack(self.samples) if pooled else None)

    def _estimate(
        self,
        value: float,
        asked: Quantities,
        errors: bool,
        saved: Estimate | None,
        of_nearest: bool = False,
    ) -> Estimate:
        # Two targets can share a label, so the value must agree as well.
        if saved and math.isclose(saved.value, value, abs_tol=_SAME_VALUE):
            return saved
        if errors:
            add_errors(self)
        return Estimate(float(value), float(self._errors(asked, of_nearest)))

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
        value = np.arange(self.dim) @ self.rho.diagonal().real
        saved = self._saved.mean_photons if self._saved else None
        return self._estimate(value, quantities.mean_photons(basis(self.dim)), errors, saved)

    def is_state(self) -> bool:
        """Whether `rho` is positive and of trace 1. Only the paper's formulas can fail this."""
        return bool(np.abs(nearest_state(self.rho) - self.rho).max() <= ROUNDING)

    def fidelity(self, target: StateLike, *, errors: bool = True) -> Estimate:
        """The squared fidelity to a target; if `rho` is not a state, that of the nearest one."""
        target = as_state(target, "target")
        root = square_root(target, self.dim)
        if not self.is_state():
            trust.distrust("The estimate is not a state; this is the fidelity of the nearest one.")
        state = nearest_state(self.rho)
        value = min(overlap(matrix_root(state), root), 1)
        saved = self._saved.fidelity.get(target.label) if self._saved else None
        asked = quantities.fidelity(basis(self.dim), state, root)
        return self._estimate(value, asked, errors, saved, of_nearest=True)

    def comparison(self) -> Comparison:
        """The data beside what `rho` predicts: arrays `z`, `observed`, `predicted` and `noise`."""
        model, noise = self._model(), self.statistics["noise"] or math.nan
        full = compare(model, self.rho, noise)
        if not model.knows_noise:
            spread = np.sqrt(Linearised(model, self.rho, noise).weighting.variances)
            full = full._replace(noise=spread)
        rows = None if model.sampled else len(self.data)
        return Comparison(*(column[:rows] for column in full))

    def series(self, l: int, n: int, terms: int) -> Series:
        """For the paper's formulas: the series for ρ[n+l, n], with measured data in its terms.

        Its `.exact` is the estimate itself, since a result does not know the true state.
        """
        estimate = FiniteState(self.rho, "the estimate")
        if checks.choice("The result's method", self.method, methods.FORMULAS) == "single":
            return single_series(estimate, self.statistics["s"], l, n, terms)
        return tomogram_series(estimate, l, n, terms)

    def to_qutip(self) -> Any:
        """`rho` as a `qutip.Qobj`."""
        try:
            import qutip
        except ImportError as error:
            raise ImportError("to_qutip needs QuTiP: pip install qutip") from error
        return qutip.Qobj(self.rho)

    def save(self, path: str | PathLike[str]) -> None:
        """Write the result and its data as JSON, atomically. `fx.load` gives it back whole."""
        if Path(path).suffix.lower() != ".json":
            raise ValueError(f"A result is saved as JSON: end the name in .json; got {path}.")
        write_atomically(path, result_text(self))

    def summary(self) -> str:
        """The result in words and numbers, with error bars unless those need many refits."""
        add_quick_errors(self)
        return summary(self)

    def __repr__(self) -> str:
        doubts = ", ".join(self.diagnostics) or "no warnings"
        return f"<Result: {self.method}, dim {self.dim}, from {headline(self.data)}; {doubts}>"

    def _repr_html_(self) -> str:
        add_quick_errors(self)
        facts = [("data", headline(self.data)), *fit_facts(self)]
        facts += [("warning", message) for message in self.diagnostics.values()]
        elements = markup.table(["", "Re", "Im"], element_rows(self))
        return f"{markup.facts(facts)}<details><summary>Elements</summary>{elements}</details>"


def attach(
    result: Result,
    adjustment: Adjustment,
    repeats: Repeats | None = None,
    rule: ErrorRule | None = None,
    saved: SavedErrors | None = None,
) -> None:
    """Give a result that is being made, or read, what its constructor does not take."""
    result._adjustment, result._repeats = adjustment, repeats
    result._rule, result._saved = rule or current_rule(), saved


def _repeat(
    result: Result,
    progress: Progress,
    model: Model | None = None,
    likeliest: Array | None = None,
    refits: int | None = None,
) -> None:
    if (noise := result.statistics["noise"]) is None:
        return
    rho, posterior = (result.rho if likeliest is None else likeliest), result.method == "bayes"
    fit = Fitted(model or result._model(), result.method, result.options, result._adjustment)
    if posterior and likeliest is None:
        rho = fit.estimate(fit.model, progress)
    result._repeats = repeats_of(fit, rho, noise, result.seed, refits, progress)
    result._rule, result._saved = current_rule(), None
    if not posterior or result.samples is None:
        result.samples = fit.model.basis.unpack(result._repeats.estimates[:, : result.dim**2])


def add_errors(
    result: Result,
    progress: Progress | bool = True,
    model: Model | None = None,
    likeliest: Array | None = None,
) -> None:
    """By the quickest route, unless the result has them. The last two arguments save work."""
    if result.samples is None or likeliest is not None:
        with reporting(progress) as report:
            _repeat(result, report, model, likeliest)


def add_quick_errors(result: Result, progress: Progress | bool = True) -> None:
    """As `add_errors`, except in a problem so large that the only route is to fit it many times."""
    if result.samples is None:
        model = result._model()
        if result.method in methods.FORMULAS or model.affords_hessian:
            add_errors(result, progress, model)


def _calibration_facts(result: Result) -> list[tuple[str, str]]:
    source = "fitted with the state" if result._adjustment.free else "from the vacuum"
    facts = [(name, f"{found!r}, {source}") for name, found in result.calibration.items()]
    scale = result.calibration.get("scale")
    if scale and scale.value + 2 * scale.error < 1 and KINDS[result.data.kind].loss_rescales:
        note = "A scale below 1 cannot be told from loss in the detector, which would stay in ρ."
        facts.append(("note", note))
    return facts


def fidelity_fact(result: Result, target: State) -> tuple[str, str]:
    with trust.collected_doubts():
        found = result.fidelity(target, errors=False)
    return "fidelity" + " of the nearest state" * (not result.is_state()), repr(found)


def fit_facts(result: Result, target: State | None = None) -> list[tuple[str, str]]:
    chosen = f" on s = {result.statistics['s']}" if "s" in result.statistics else ""
    facts = [("method", f"{result.method}{chosen}, dim {result.dim}")]
    if needed := result.statistics.get("dim_needed"):
        tried, spare = result.statistics["dim_tried"], result.dim - needed
        how = f"{needed} fits as well as any up to {tried}, to within the noise"
        facts.append(
            ("dim", f"chosen from the data: {how}" + f"; {spare} added to spare" * (spare > 0))
        )
    if result.detector != result.data.detector:
        facts.append(("detector", repr(result.detector)))
    elif result.detector == Detector() and result.data.readout_error is None:
        facts.append(("detector", "taken as ideal"))
    facts += _calibration_facts(result)
    if target is not None:
        facts.append(fidelity_fact(result, target))
    facts.append(("purity", repr(result.purity(errors=False))))
    facts.append(("mean photons", repr(result.mean_photons(errors=False))))
    if result.samples is not None and result._repeats is None:
        facts.append(("error bars", "the scatter alone, as saved; compute_errors() adds the bias"))
    if result.samples is None and result.statistics["noise"] is not None:
        facts.append(("error bars", "not computed: ask for .stderr, or give the command --errors"))
    names = {"chi_squared_per_value": "χ² per value", "noise_gain": "noise gain", "r_hat": "R̂"}
    for key, name in ({"noise": "noise on a value"} | names).items():
        if result.statistics.get(key) is not None:
            facts.append((name, f"{result.statistics[key]:.3g}"))
    return facts


def element_rows(result: Result, levels: int = _SHOWN_LEVELS) -> list[list[str]]:
    """Rows of element, Re and Im, for the lower triangle of the first `levels` levels."""
    errors = np.zeros_like(result.rho) if result.samples is None else result.stderr
    return [
        [
            f"ρ[{m},{n}]",
            repr(Estimate(result.rho[m, n].real, errors[m, n].real)),
            repr(Estimate(result.rho[m, n].imag, errors[m, n].imag)) if m != n else "",
        ]
        for l in range(min(result.dim, levels))
        for n in range(result.dim if l == 0 else min(result.dim, levels) - l)
        for m in [n + l]
    ]


def summary(result: Result, target: State | None = None) -> str:
    lines = [
        f"{name:>16}  {value}"
        for name, value in data_facts(result.data) + fit_facts(result, target)
    ]
    lines += [
        "",
        *(f"{a:>16}  {b:>22}  {c:>22}" for a, b, c in [["", "Re", "Im"], *element_rows(result)]),
    ]
    if result.dim > _SHOWN_LEVELS:
        lines.append(f"{'':>16}  (coherences are listed for the first {_SHOWN_LEVELS} levels)")
    lines += [f"\nWarning: {message}" for message in result.diagnostics.values()]
    # Labels come from files, and must not steer the terminal.
    return "".join(c if c.isprintable() or c == "\n" else "?" for c in "\n".join(lines))


def result_record(result: Result, target: State | None = None) -> dict[str, object]:
    """All but the bulk: the data and the samples."""
    record: dict[str, object] = {"method": result.method, "dim": result.dim}
    record |= {"label": result.data.label, "notes": list(result.data.notes)}
    record |= {"rho_re": result.rho.real.tolist(), "rho_im": result.rho.imag.tolist()}
    known = result.samples is not None
    record["stderr_re"] = result.stderr.real.tolist() if known else None
    record["stderr_im"] = result.stderr.imag.tolist() if known else None

    def with_error(estimate: Estimate) -> dict[str, float | None]:
        return {"value": estimate.value, "error": estimate.error if known else None}

    record["purity"] = with_error(result.purity(errors=False))
    record["mean_photons"] = with_error(result.mean_photons(errors=False))
    fidelities = result._saved.fidelity if result._saved else {}
    if target is not None:
        with trust.collected_doubts():
            fidelities = {target.label: result.fidelity(target, errors=False)}
    for label, fidelity in fidelities.items():
        record["fidelity"] = {"target": label, **with_error(fidelity)}
    record["calibration"] = {name: with_error(part) for name, part in result.calibration.items()}
    record |= {
        "detector": detector_record(result.detector),
        "seed": result.seed,
        "options": result.options,
    }
    return record | {"statistics": result.statistics, "diagnostics": result.diagnostics}


def _encoded(array: Array | None, dtype: str = "<f8") -> str | None:
    return None if array is None else base64.b64encode(array.astype(dtype).tobytes()).decode()


def result_text(result: Result, target: State | None = None) -> str:
    record = {"format": RESULT_FORMAT, "version": RESULT_VERSION, **result_record(result, target)}
    record["samples"] = _encoded(result.samples, "<c16")
    repeats, rule = result._repeats, result._rule
    record["repeats"] = repeats and {
        "truth": _encoded(repeats.truth),
        "estimates": _encoded(repeats.estimates),
        "pulls": _encoded(repeats.pulls),
        "pull": _encoded(repeats.pull),
        "valley": _encoded(repeats.valley),
    }
    record["error_rule"] = {
        "hidden_bias": rule.hidden_bias,
        "bias_uncertainty": rule.bias_uncertainty,
        "ridge": rule.ridge,
        "posterior_weight": rule.posterior_weight,
    }
    record["reference_covariance"] = _encoded(result._adjustment.covariance)
    return json.dumps(record | {"data": dataset_record(result.data)})


def matrix_csv(result: Result) -> str:
    m, n = np.indices(result.rho.shape)
    errors = {} if result.samples is None else {"stderr": result.stderr}
    return markup.csv_text({"m": m, "n": n, "rho": result.rho, **errors})
