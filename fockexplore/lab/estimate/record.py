"""A result as JSON and CSV. Users' files hold these keys, so none may ever change."""

import base64
import json

import numpy as np

from ...core.states.base import State
from ...support import markup, trust
from ...support.checks import Array
from ..data.dataset import dataset_record
from ..data.detector import detector_record
from .fitted_state import FittedState
from .uncertainty.quantities import Estimate

RESULT_FORMAT, RESULT_VERSION = "fockexplore-result", 2


def result_record(result: FittedState, target: State | None = None) -> dict[str, object]:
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
        with trust.collected_warnings():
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


def result_text(result: FittedState, target: State | None = None) -> str:
    record = {"format": RESULT_FORMAT, "version": RESULT_VERSION, **result_record(result, target)}
    record["samples"] = _encoded(result.samples, "<c16")
    replicates, rule = result._replicates, result._rule
    record["repeats"] = replicates and {
        "truth": _encoded(replicates.truth),
        "estimates": _encoded(replicates.estimates),
        "pulls": _encoded(replicates.shifts),
        "pull": _encoded(replicates.observed_shift),
        "valley": _encoded(replicates.profile),
    }
    record["error_rule"] = constants = rule._asdict()
    if not rule.reach:  # A result of an earlier release is saved again as it was.
        del constants["reach"]
    record["reference_covariance"] = _encoded(result._adjustment.covariance)
    return json.dumps(record | {"data": dataset_record(result.data)})


def matrix_csv(result: FittedState) -> str:
    m, n = np.indices(result.rho.shape)
    errors = {} if result.samples is None else {"stderr": result.stderr}
    return markup.csv_text({"m": m, "n": n, "rho": result.rho, **errors})
