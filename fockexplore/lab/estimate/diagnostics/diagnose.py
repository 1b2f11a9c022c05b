"""Reasons to doubt an estimate, in plain words."""

import numpy as np

from ....core.support.checks import Array
from ....core.support.progress import Progress, silent
from ...data.noise import Scatter
from ...data.operators.hermitian import nearest_state
from ..methods import FORMULAS, mle
from ..model.calibration import Adjustment
from ..model.forward import Fit, Model
from ..model.linearised import Linearised
from ..model.misfit import misfit, noise_level
from ..model.normal_equations import NormalEquations
from ..solvers.minimise import affords_hessian
from ..uncertainty.bootstrap import Repeater
from ..uncertainty.error_bars import current_rule, error_bars
from ..uncertainty.quantities import COORDINATES
from .causes import explain, explain_roughly, levels_by_likelihood
from .score_tests import EXTRA_LEVELS, scores

# An error of an element that makes it of little use.
_LARGE_ERROR = 0.1


def _judge_fit(
    normal: NormalEquations,
    fit: Fit,
    method: str,
    noise: float,
    adjustment: Adjustment | None,
    progress: Progress,
) -> tuple[float, dict[str, str]]:
    """The estimate's misfit, and doubts about the model. No `adjustment` means no tests of it."""
    model, rho = normal.model, fit.rho
    is_best = method == "mle" or (method == "lstsq" and not model.knows_noise)
    can_refit = affords_hessian(20 * len(model.z), model.dim + EXTRA_LEVELS)
    own = found = misfit(model, rho, noise)
    if method in FORMULAS:
        found = misfit(model, rho := nearest_state(rho), noise)
    if found.poor and can_refit and not is_best:
        rho = mle.prepare(model, normal, tolerance=0.1)(model.observed, progress).rho
        found = misfit(model, rho, noise)
    doubts, poor, top = {}, found.poor, rho[-1, -1].real
    can_test = affords_hessian(len(model.table.observed), model.dim + EXTRA_LEVELS)
    if adjustment is not None and can_test and noise > 1e-9 * np.abs(model.observed).max():
        local = Linearised(model, rho, noise)
        tested = scores(local, adjustment)
        # What further parameters explain was not noise.
        poor |= (
            not local.is_known and tested.level < 0.4 and len(model.z) > (model.dim + 2) ** 2 + 20
        )
        if method in FORMULAS or not can_refit:
            doubts = explain_roughly(local, tested)
        elif poor or tested.failed:
            doubts = explain(local, adjustment, tested, poor, progress)
        if model.sampled and can_refit and top > 0.02 and "small_dim" not in doubts:
            doubts = levels_by_likelihood(model, fit if is_best else None, progress) or doubts
    elif poor and not can_test and top > 0.1 / model.dim:
        doubts["small_dim"] = f"dim looks too small: the highest level holds {top:.1%}. Raise dim."
    if poor:
        if model.knows_noise:
            symptom = f"the residuals are {np.sqrt(found.size):.1f} times the shot noise"
        else:
            symptom = (
                f"the residuals (rms {np.sqrt(found.size):.2g}) follow a pattern, unlike noise"
            )
        advice = "" if doubts else f" {model.kind.advice.poor_fit}"
        doubts["poor_fit"] = f"The fit is poor: {symptom}.{advice}"
    return own.size, doubts


def _noise_of_samples(model: Model, rho: Array, weighted: bool) -> dict[str, str]:
    """Without positivity, samples hardly ever fix the high levels. So its help is counted in."""
    if model.dim == 1 or not model.affords_hessian:
        return {}
    local = Linearised(model, rho, 0)
    repeats = Repeater(local, weighted, Adjustment(), np.random.default_rng(0)).quick(
        24, silent, 40
    )
    worst = (error_bars(repeats, COORDINATES, local.x, current_rule()) / model.basis.scale).max()
    gain = worst * np.sqrt(model.rows.values.sum())
    if worst <= _LARGE_ERROR or gain <= 3:
        return {}
    return {
        "noise_amplified": f"Noise is amplified {gain:,.0f} times. Even with positivity, expect "
        f"errors of about {worst:.1g} in the elements. Lower dim, or take more samples."
    }


def diagnose(
    normal: NormalEquations,
    method: str,
    fit: Fit,
    adjustment: Adjustment,
    check_model: bool,
    progress: Progress,
) -> tuple[dict[str, float | None], dict[str, str]]:
    """The statistics of a fit, and all doubts about it as {code: message}."""
    model, formula = normal.model, method in FORMULAS
    noise = noise_level(model, normal, fit.rho, len(adjustment.free))
    size, doubts = _judge_fit(
        normal,
        fit,
        method,
        noise,
        adjustment if check_model else None,
        lambda _, done: progress("Checking the fit", done),
    )
    statistics: dict[str, float | None] = {"noise": None if np.isnan(noise) else noise}
    statistics |= fit.statistics
    if model.knows_noise:
        statistics["chi_squared_per_value"] = size
    if model.knows_noise and isinstance(model.noise, Scatter):
        outside = model.noise.like.excess(model.observed)
        doubts["corrected"] = (
            f"{np.count_nonzero(outside)} value(s) lie outside their range, by up to "
            f"{outside.max():.2g} counts, and so are not plain frequencies. Their noise is taken "
            "as normal, from the shots and a floor. Raw counts with a Detector would be exact."
        )
    if not formula:
        statistics["noise_gain"] = normal.noise_gain
        if model.kind.quantity.from_samples and check_model:
            doubts |= _noise_of_samples(model, fit.rho, method != "lstsq")
        if normal.undetermined:
            settings = "phases" if model.kind.layout.phased else "points"
            doubts["underdetermined"] = (
                f"The {settings} do not determine a state of dim {model.dim}: they say nothing "
                f"about {normal.undetermined} of its {model.dim**2 - 1} parameters. Other states "
                "may fit as well, and the error bars cannot be trusted. Lower dim, or measure at "
                f"more {settings}."
            )
    gain = statistics["noise_gain"]
    if gain and formula and noise < 1e-13 and gain * noise > 1e-7:
        doubts["noise_amplified"] = (
            f"Even rounding is amplified {gain:.1g} times. Expect errors of up to "
            f"{gain * noise:.1g} in the elements. Wider rings would do better."
        )
    elif (
        gain
        and (formula or not model.kind.quantity.from_samples)
        and gain > 3
        and gain * noise > _LARGE_ERROR
    ):
        effect = "Expect errors" if formula else "Only positivity holds back errors"
        advice = (
            "'mle' or 'bayes' would do better" if formula else "Lower dim, or spread the points"
        )
        doubts["noise_amplified"] = (
            f"Noise is amplified {gain:,.0f} times. {effect} of up to {gain * noise:.2g} in the "
            f"elements. {advice}."
        )
    if gain and fit.statistics.get("bias", 0) > max(1e-7, np.nan_to_num(0.3 * gain * noise)):
        doubts["bias"] = (
            f"Taking r → 0 from these rings can leave a bias of up to {statistics['bias']:.2g}, "
            "which the error bars do not include. More rings, or smaller ones, reduce it."
        )
    lowest, trace = np.linalg.eigvalsh(fit.rho)[0], np.trace(fit.rho).real
    if lowest < -1e-8:
        doubts["not_positive"] = (
            f"The estimate is not positive: its lowest eigenvalue is {lowest:.2g}. The formula is "
            "linear, and nothing was clipped. 'lstsq', 'mle' and 'bayes' always give a state."
        )
    if abs(trace - 1) > 0.01:
        doubts["trace"] = f"The estimate has trace {trace:.3g}, not 1. It was not renormalised."
    if np.isnan(noise):
        doubts["no_errors"] = (
            "There can be no error bars: the values have no shots, and none are to spare for "
            "judging their noise. Give shots, add points, or lower dim."
        )
    return statistics, doubts | fit.doubts
