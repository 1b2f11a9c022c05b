"""The diagnostics of an estimate: each reason not to trust it, as a code and a sentence."""

from typing import NamedTuple

import numpy as np

from ....support.checks import Array
from ....support.markup import counted
from ...data.noise import Scatter
from ...data.operators.hermitian import nearest_state
from .. import thresholds
from ..methods import FORMULAS, mle
from ..model.calibration import Adjustment
from ..model.forward import Fit, Model
from ..model.linearised import Linearised
from ..model.misfit import misfit, noise_level
from ..model.normal_equations import NormalEquations
from ..solvers.minimise import affords_hessian
from ..uncertainty.bootstrap import ParametricBootstrap
from ..uncertainty.error_bars import current_rule, error_bars
from ..uncertainty.quantities import COORDINATES
from .advice import Findings, first_order_words
from .candidates import Table
from .causes import CauseSearch, levels_by_likelihood, may_hide_a_weak_signal
from .score_tests import score_tests

# A warning needs only the size of the errors, so a small and roughly solved bootstrap serves.
_ROUGH_REPLICATES, _ROUGH_STEPS = 24, 40
# In log-likelihood: near enough to the optimum for its residuals to be tested.
_REFIT_TOLERANCE = 0.1


class Diagnosis(NamedTuple):
    statistics: dict[str, float | None]
    diagnostics: dict[str, str]
    """Each reason for doubt, as {code: message}."""
    findings: Findings | None
    """The causes that some of those messages were made from."""


def _test_model(
    model: Model, rho: Array, method: str, noise: float, table: Table, poor: bool
) -> tuple[bool, dict[str, str], Findings | None]:
    """Whether the fit is poor after all, and what is wrong with dim or the calibration."""
    wide, rows = model.dim + thresholds.EXTRA_LEVELS, model.table_size
    searches = method not in FORMULAS and affords_hessian(
        thresholds.REFITS_IN_A_SEARCH * rows, wide
    )
    findings, adjustment = None, table.adjustment
    if noise > thresholds.EXACT_DATA * np.abs(model.observed).max():
        local = Linearised(model, rho, noise)
        # Positivity makes the tests keener, but on few shots they then need a refit to confirm.
        tested = score_tests(local, adjustment, with_positivity=searches)
        # What further parameters explain was not noise.
        if not local.is_known and rows > wide**2 + thresholds.SPARE_ROWS:
            poor |= tested.level < thresholds.POOR_NOISE_SHARE
        if not searches:
            return poor, first_order_words(model, tested), None
        has_failed = poor or tested.failed
        if has_failed or (table.may_fade and may_hide_a_weak_signal(local, table)):
            findings = CauseSearch(table, model).of_fault(tested, has_failed)
    diagnostics = findings.diagnostics() if findings else {}
    if adjustment.free and searches and not diagnostics:
        findings = CauseSearch(table, model).of_rivals()
        diagnostics = findings.diagnostics()
    return poor, diagnostics, findings


def _judge_fit(
    normal: NormalEquations, fit: Fit, method: str, noise: float, table: Table | None
) -> Diagnosis:
    """The estimate's misfit, and the model's diagnostics. `table=None` skips its tests."""
    model, rho = normal.model, fit.rho
    is_best = method == "mle" or (method == "lstsq" and not model.knows_noise)
    wide = model.dim + thresholds.EXTRA_LEVELS
    can_refit = affords_hessian(thresholds.REFITS_IN_A_SEARCH * len(model.z), wide)
    own = found = misfit(model, rho, noise)
    if method in FORMULAS:
        found = misfit(model, rho := nearest_state(rho), noise)
    if found.poor and can_refit and not is_best:
        rho = mle.prepare(model, normal, tolerance=_REFIT_TOLERANCE)(model.observed).rho
        found = misfit(model, rho, noise)
    diagnostics: dict[str, str] = {}
    poor, top = found.poor, rho[-1, -1].real
    can_test = affords_hessian(model.table_size, wide)
    findings, is_raw = None, table and "contrast" not in table.adjustment.names
    if is_raw and (fault := model.kind.wrong_units(model.rows)):
        diagnostics["calibration"] = fault
    elif table and can_test:
        poor, diagnostics, findings = _test_model(model, rho, method, noise, table, poor)
        is_open = not poor and "small_dim" not in diagnostics
        if model.sampled and can_refit and is_open and top > thresholds.TOP_LEVEL_OF_SAMPLES:
            likeliest = fit if is_best else None
            diagnostics = levels_by_likelihood(model, likeliest) or diagnostics
    elif poor and not can_test and top > thresholds.TOP_LEVEL_UNTESTED / model.dim:
        diagnostics["small_dim"] = f"dim may be too small: the highest level holds {top:.1%}."
    if poor:
        if found.worst_phase is not None:
            symptom = (
                "it disagrees with the histograms of single phases, most at a phase of "
                f"{found.worst_phase:.3g} rad"
            )
        elif model.knows_noise:
            symptom = f"the residuals are {np.sqrt(found.size):.1f} times the shot noise"
        else:
            symptom = (
                f"the residuals (rms {np.sqrt(found.size):.2g}) follow a pattern, unlike noise"
            )
        advice = model.kind.advice.poor_fit
        if diagnostics:
            advice = f"If nothing above mends it, {advice[0].lower()}{advice[1:]}"
        diagnostics["poor_fit"] = f"The fit is poor: {symptom}. {advice}"
    return Diagnosis(
        {"chi_squared_per_value": own.size} if model.knows_noise else {}, diagnostics, findings
    )


def _noise_of_samples(model: Model, rho: Array, weighted: bool) -> dict[str, str]:
    """Without positivity, samples hardly ever fix the high levels. So its help is counted in."""
    if model.dim == 1 or not model.affords_hessian:
        return {}
    local = Linearised(model, rho, 0)
    bootstrap = ParametricBootstrap(local, weighted, Adjustment(), np.random.default_rng(0))
    replicates = bootstrap.quick(_ROUGH_REPLICATES, _ROUGH_STEPS)
    worst = (error_bars(replicates, COORDINATES, local.x, current_rule()) / model.basis.scale).max()
    gain = worst * np.sqrt(model.rows.values.sum())
    if worst <= thresholds.LARGE_ERROR or gain <= thresholds.LARGE_NOISE_GAIN:
        return {}
    return {
        "noise_amplified": f"Noise is amplified {gain:,.0f} times. Even with positivity, expect "
        f"errors of about {worst:.1g} in the elements. More samples would reduce them."
    }


def _underdetermined_words(model: Model, unseen: int) -> str:
    if model.is_displaced:
        settings = "phases" if model.kind.layout.phased else "points"
        return (
            f"The {settings} do not determine a state of dim {model.dim}: they say nothing about "
            f"{unseen} of its {model.dim**2 - 1} parameters. Other states may fit as well, and the "
            f"error bars cannot be trusted. It would take more {settings}."
        )
    words = (
        "With no displacement, the data give the photon statistics alone. The coherences are not "
        "measured: ρ holds 0 in their place, so its purity and fidelities are not measured either."
    )
    if (unseen := unseen - model.dim * (model.dim - 1)) > 0:
        words += (
            f" The readings also leave {counted(unseen, 'combination')} of the {model.dim} "
            "populations open, so trust broad averages such as ⟨n⟩ more than any single level."
        )
    return words


def diagnose(
    normal: NormalEquations, method: str, fit: Fit, table: Table, check_model: bool
) -> Diagnosis:
    model, formula = normal.model, method in FORMULAS
    noise = noise_level(model, normal, fit.rho, len(table.adjustment.free))
    judged = _judge_fit(normal, fit, method, noise, table if check_model else None)
    statistics = {
        "noise": None if np.isnan(noise) else noise,
        **fit.statistics,
        **judged.statistics,
    }
    diagnostics = judged.diagnostics
    if model.knows_noise and isinstance(model.noise, Scatter):
        outside = model.noise.like.excess(model.observed)
        diagnostics["corrected"] = (
            f"{np.count_nonzero(outside)} value(s) lie outside their range, by up to "
            f"{outside.max():.2g} counts, and so are not plain frequencies. Their noise is taken "
            "as normal, from the shots and a floor. Raw counts with a Detector would be exact."
        )
    if not formula:
        statistics["noise_gain"] = normal.noise_gain
        if model.kind.quantity.from_samples and check_model and "calibration" not in diagnostics:
            diagnostics |= _noise_of_samples(model, fit.rho, method != "lstsq")
        if normal.undetermined or not (model.is_displaced or model.dim == 1):
            diagnostics["underdetermined"] = _underdetermined_words(model, normal.undetermined)
    gain = statistics["noise_gain"]
    is_exact = noise < thresholds.ROUNDING_NOISE
    if gain and formula and is_exact and gain * noise > thresholds.VISIBLE_ERROR:
        diagnostics["noise_amplified"] = (
            f"Even rounding is amplified {gain:.1g} times. Expect errors of up to "
            f"{gain * noise:.1g} in the elements. Wider rings would do better."
        )
    elif (
        gain
        and (formula or not model.kind.quantity.from_samples)
        and gain > thresholds.LARGE_NOISE_GAIN
        and gain * noise > thresholds.LARGE_ERROR
    ):
        effect = "Expect errors" if formula else "Only positivity holds back errors"
        advice = "'mle' and 'bayes' use positivity" if formula else "These points see them poorly"
        diagnostics["noise_amplified"] = (
            f"Noise is amplified {gain:,.0f} times. {effect} of up to {gain * noise:.2g} in the "
            f"elements. {advice}."
        )
    negligible_bias = np.nan_to_num(thresholds.BIAS_SHARE * (gain or 0) * noise)
    if gain and fit.statistics.get("bias", 0) > max(thresholds.VISIBLE_ERROR, negligible_bias):
        diagnostics["bias"] = (
            f"Taking r → 0 from these rings can leave a bias of up to {statistics['bias']:.2g}, "
            "which the error bars do not include. More rings, or smaller ones, reduce it."
        )
    lowest, trace = np.linalg.eigvalsh(fit.rho)[0], np.trace(fit.rho).real
    if lowest < thresholds.NEGATIVE_EIGENVALUE:
        diagnostics["not_positive"] = (
            f"The estimate is not positive: its lowest eigenvalue is {lowest:.2g}. The formula is "
            "linear, and nothing was clipped. 'lstsq', 'mle' and 'bayes' always give a state."
        )
    if abs(trace - 1) > thresholds.TRACE_ERROR:
        diagnostics["trace"] = (
            f"The estimate has trace {trace:.3g}, not 1. It was not renormalised."
        )
    if np.isnan(noise):
        diagnostics["no_errors"] = (
            "There can be no error bars: the values have no shots, and none are to spare for "
            "judging their noise. Give shots, or add points."
        )
    return Diagnosis(statistics, diagnostics | fit.diagnostics, judged.findings)
