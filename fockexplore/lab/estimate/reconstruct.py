"""From data to a state: choose dim, calibrate, fit, and judge the fit."""

from collections.abc import Iterable
from typing import Any

import numpy as np

from ...support import checks
from ...support.progress import named_stage, report
from ..data.dataset import Dataset
from ..data.detector import Detector, checked_detector
from ..data.phases import IN_VOLTS, vacuum_size
from . import methods, thresholds
from .diagnostics.candidates import Table
from .diagnostics.diagnose import diagnose
from .diagnostics.dimension import choose_dim
from .fitted_state import FittedState, add_errors, attach
from .methods import FORMULAS, METHODS
from .model.calibration import Adjustment, checked_names, fitted_with_state, from_vacuum, of_trace
from .model.forward import Model
from .model.normal_equations import NormalEquations

MAX_DIM = 100


def fit_state(
    data: Dataset,
    dim: int | None,
    method: str | None,
    detector: Detector | None,
    calibrate: str | Iterable[str],
    reference: Dataset | None,
    check_model: bool,
    seed: int,
    options: dict[str, Any],
) -> FittedState:
    """The work of `fx.reconstruct`, which explains the arguments."""
    if not isinstance(data, Dataset):
        raise TypeError(
            f"data must be a Dataset, from fx.read, fx.simulate or fx.Dataset; "
            f"got {checks.brief(data)}."
        )
    dim = None if dim is None else checks.integer("dim", dim, 1, MAX_DIM)
    seed, names = (
        checks.integer("seed", seed),
        checked_names(calibrate, data, reference is not None),
    )
    if method is not None and checks.choice("method", method, METHODS) in FORMULAS and names:
        raise ValueError(f"'{method}' cannot be calibrated: use method='mle' or 'lstsq'.")
    report("Setting up")
    model = Model(data, dim or 1, checked_detector(detector or data.detector))
    adjustment, chosen = Adjustment(names), {}
    if reference is not None:
        with named_stage("Calibrating"):
            adjustment = from_vacuum(reference, model, names)
        model = model.with_changes(calibration=adjustment.values)
    elif model.kind.layout.phased and (size := vacuum_size(data.notes)):
        # The vacuum was applied as the files were read, but its noise belongs in the bars.
        adjustment = of_trace(size, {"offset": 0.0, "scale": 1.0}, ("offset", "scale"))
    table = Table(model, adjustment)
    if dim is None:
        with named_stage("Choosing dim"):
            choice = choose_dim(table)
        model = model.with_changes(dim=choice.dim)
        chosen = {"dim_needed": choice.needed, "dim_tried": choice.tried}
    method = method or methods.default_method(model, bool(names))
    options = _checked_options(method, options)
    if adjustment.free:
        with named_stage("Calibrating"):
            found = fitted_with_state(model, names, method != "lstsq")
        adjustment, model = Adjustment(names, found), model.with_changes(calibration=found)
    normal = NormalEquations(model)
    fit = methods.prepare(method, model, normal, seed, options)(model.observed)
    if not model.is_displaced:  # whatever a solver left in the coherences was not measured
        fit = fit._replace(rho=np.diag(fit.rho.diagonal()))
    with named_stage("Checking the fit"):
        statistics, diagnostics, findings = diagnose(normal, method, fit, table, check_model)
    statistics |= chosen
    if reference is None and IN_VOLTS in data.notes:
        diagnostics = {"calibration": IN_VOLTS} | diagnostics
    if reference is not None and reference.warnings:
        diagnostics["reference"] = f"In the reference: {' '.join(reference.warnings)}"
    if chosen and not choice.holds_light:
        diagnostics["dim_untested"] = (
            f"These data do not rule out light in levels above dim {model.dim}, and the error "
            "bars leave that out. Give dim if you know it. Otherwise it would take more data."
        )
    result = FittedState(
        fit.rho,
        method,
        data,
        model.detector,
        seed,
        options,
        statistics,
        diagnostics,
        fit.samples,
    )
    attach(result, adjustment, findings=findings)
    if adjustment.free or fit.samples is not None:
        add_errors(result, model, fit.likeliest)
    if adjustment.free:
        result.diagnostics |= _calibration_diagnostics(result)
    return result


def _checked_options(method: str, options: dict[str, Any]) -> dict[str, Any]:
    if unknown := options.keys() - METHODS[method]:
        takes = ", ".join(METHODS[method]) or "none"
        raise TypeError(f"'{method}' has no option {min(unknown)!r}. Its options are: {takes}.")
    return {k: v.item() if isinstance(v, np.generic) else v for k, v in options.items()}


def _calibration_diagnostics(result: FittedState) -> dict[str, str]:
    """About the parts of the calibration that were fitted with the state, but to little avail."""
    found = result.calibration
    sizes = {name: abs(value) for name, (value, _) in found.items()}
    sizes["offset"] = float(np.abs(result.data.frequencies).max())
    allowed = {name: thresholds.VAGUE_CALIBRATION[name] * sizes[name] for name in found}
    vague = [name for name, (_, error) in found.items() if not error <= allowed[name]]
    if not vague:
        return {}
    listed = " and ".join(f"the {name} ({found[name]!r})" for name in vague)
    return {
        "degenerate": f"These data can hardly tell {listed} from the state: other states fit "
        "nearly as well under other values. To decide, give a measured vacuum as the reference."
    }
