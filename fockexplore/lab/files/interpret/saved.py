"""Reading back the data sets and results that were saved, by this release or an earlier one."""

import base64
import json
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from typing import Any
from urllib.parse import parse_qs

import numpy as np

from ....support import checks
from ....support.checks import Array
from ...data.calibration import Calibration
from ...data.dataset import DATA_FORMAT, DATA_VERSION, WARNINGS_TAG, Dataset
from ...data.detector import DETECTOR_KEYS, detector_from
from ...data.schedule import PLAN_FORMAT, PLAN_VERSION
from ...estimate.fitted_state import FittedState, SavedErrors, attach
from ...estimate.methods import METHODS
from ...estimate.model.calibration import Adjustment
from ...estimate.record import RESULT_FORMAT, RESULT_VERSION
from ...estimate.uncertainty.error_bars import ErrorRule, Replicates
from ...estimate.uncertainty.quantities import Estimate

_TABLES = {DATA_FORMAT: DATA_VERSION, PLAN_FORMAT: PLAN_VERSION}
# A result that does not state its error rule was saved under this one. Never retune it.
_UNSTATED_RULE = ErrorRule(
    hidden_bias=0.15, bias_uncertainty=0.8, ridge=0.1, posterior_weight=1 / 3
)


def _check_version(version: object, newest: int) -> None:
    if version not in range(1, newest + 1):
        raise ValueError(
            f"The file has format version {checks.brief(version)}, and this fockexplore reads "
            f"up to version {newest}. Upgrade fockexplore."
        )


@contextmanager
def _undamaged() -> Iterator[None]:
    try:
        yield
    except (KeyError, TypeError, AttributeError, RecursionError, json.JSONDecodeError) as error:
        raise ValueError(
            f"This saved file is damaged or cut short ({type(error).__name__}: {error}). "
            "Save it again."
        ) from None


def _arguments(record: dict[str, Any]) -> dict[str, Any]:
    arguments = {name: record[name] for name in ("kind", "label", "notes")}
    arguments["warnings"] = record.get("warnings", ())
    return arguments | {"detector": detector_from(record["detector"])}


def settings_in(preamble: Iterable[str]) -> dict[str, Any]:
    """Arguments for `Dataset` from the first lines of a saved CSV file; none for other files."""
    arguments: dict[str, Any] = {}
    for line in preamble:
        match line.split():
            case ["#", tag, version, settings] if tag in _TABLES and not arguments:
                _check_version(int(version) if version.isdecimal() else version, _TABLES[tag])
                fields = parse_qs(settings, keep_blank_values=True)
                notes, known = fields.pop("note", []), ["kind", "label", *DETECTOR_KEYS]
                for name in fields:
                    checks.choice(f"A name in the line that begins # {tag}", name, known)
                with _undamaged():
                    record: dict[str, Any] = {key: fields.pop(key)[0] for key in ("kind", "label")}
                    record["detector"] = {name: float(texts[0]) for name, texts in fields.items()}
                    arguments = _arguments(record | {"notes": notes})
            case ["#", tag, settings] if tag == WARNINGS_TAG and arguments:
                arguments["warnings"] = parse_qs(settings).get("note", [])
    return arguments


def _dataset(record: dict[str, Any]) -> Dataset:
    columns = dict(record["columns"])
    if "phase" in columns:
        return Dataset(columns.pop("quadrature"), **columns, **_arguments(record))
    z = checks.real_array("re", columns.pop("re")) + 1j * checks.real_array("im", columns.pop("im"))
    return Dataset(z, **columns, **_arguments(record))


def _array(text: str, *shape: int, dtype: str = "<f8") -> Array:
    return np.frombuffer(base64.b64decode(text), dtype).reshape(shape)


def _decoded(text: str | None, *shape: int, dtype: str = "<f8") -> Array | None:
    return None if text is None else _array(text, *shape, dtype=dtype)


def _replicates(stored: dict[str, Any] | None, size: int) -> Replicates | None:
    if stored is None:
        return None
    return Replicates(
        _array(stored["truth"], size),
        _array(stored["estimates"], -1, size),
        shifts=_decoded(stored["pulls"], -1, size),
        observed_shift=_decoded(stored["pull"], size),
        profile=_decoded(stored["valley"], -1, size),
    )


def _rule(stored: dict[str, Any] | None) -> ErrorRule:
    if stored is None:
        return _UNSTATED_RULE
    rule = ErrorRule(**{name: checks.real(name, value) for name, value in stored.items()})
    checks.real("posterior_weight", rule.posterior_weight, 0, 1)
    return rule


def _estimate(stored: dict[str, Any]) -> Estimate:
    return Estimate(float(stored["value"]), float(stored["error"]))


def _saved_errors(record: dict[str, Any], dim: int) -> SavedErrors | None:
    if record["stderr_re"] is None:
        return None
    stderr = np.empty((dim, dim), complex)
    stderr.real, stderr.imag = (
        np.array(record[key], float).reshape(dim, dim) for key in ("stderr_re", "stderr_im")
    )
    fidelity = record.get("fidelity")
    return SavedErrors(
        stderr,
        _estimate(record["purity"]),
        _estimate(record["mean_photons"]),
        {name: _estimate(part) for name, part in record.get("calibration", {}).items()},
        {str(fidelity["target"]): _estimate(fidelity)} if fidelity else {},
    )


def _result(record: dict[str, Any]) -> FittedState:
    dim = checks.dimension(record["dim"])
    real, imaginary = (checks.real_array(key, record[key]) for key in ("rho_re", "rho_im"))
    result = FittedState(
        (real + 1j * imaginary).reshape(dim, dim),
        checks.choice("method", record["method"], METHODS),
        _dataset(record["data"]),
        detector_from(record["detector"]),
        checks.integer("seed", record["seed"]),
        dict(record["options"]),
        dict(record["statistics"]),
        dict(record["diagnostics"]),
        _decoded(record["samples"], -1, dim, dim, dtype="<c16"),
    )
    adjustment, replicates = Adjustment(), None
    if record["version"] > 1:
        found = {k: checks.real(k, part["value"]) for k, part in record["calibration"].items()}
        covariance = _decoded(record["reference_covariance"], len(found), len(found))
        adjustment = Adjustment(tuple(found), Calibration(**found), covariance)
        replicates = _replicates(record["repeats"], dim**2 + len(found))
    attach(
        result, adjustment, replicates, _rule(record.get("error_rule")), _saved_errors(record, dim)
    )
    return result


def from_text(text: str) -> Dataset | FittedState:
    with _undamaged():
        record = json.loads(text)
        if record.get("format") not in (DATA_FORMAT, RESULT_FORMAT):
            raise ValueError(
                "This JSON was not saved by fockexplore. Give the data as a CSV table."
            )
        if record["format"] == DATA_FORMAT:
            _check_version(record["version"], DATA_VERSION)
            return _dataset(record)
        _check_version(record["version"], RESULT_VERSION)
        return _result(record)


def dataset_in(text: str) -> Dataset:
    """A result's data come with the detector that it was fitted for."""
    if isinstance(saved := from_text(text), Dataset):
        return saved
    saved.data.detector = saved.detector
    return saved.data
