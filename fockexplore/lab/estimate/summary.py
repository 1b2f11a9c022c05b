"""A result in words and tables."""

import numpy as np

from ...core.states.base import State
from ...support import trust
from ..data.dataset import data_facts
from ..data.detector import Detector
from ..data.kinds import KINDS
from .fitted_state import FittedState, is_self_calibrated
from .uncertainty.quantities import Estimate

_SHOWN_LEVELS = 8


def _calibration_facts(result: FittedState) -> list[tuple[str, str]]:
    source = "fitted with the state" if is_self_calibrated(result) else "from the vacuum"
    facts = [(name, f"{found!r}, {source}") for name, found in result.calibration.items()]
    scale = result.calibration.get("scale")
    if scale and scale.value + 2 * scale.error < 1 and KINDS[result.data.kind].flaws.loss_rescales:
        note = "A scale below 1 cannot be told from loss in the detector, which would stay in ρ."
        facts.append(("note", note))
    return facts


def fidelity_fact(result: FittedState, target: State) -> tuple[str, str]:
    with trust.collected_warnings():
        found = result.fidelity(target, errors=False)
    return "fidelity" if result.is_state() else "fidelity of the nearest state", repr(found)


def fit_facts(result: FittedState, target: State | None = None) -> list[tuple[str, str]]:
    chosen = f" on s = {result.statistics['s']}" if "s" in result.statistics else ""
    facts = [("method", f"{result.method}{chosen}, dim {result.dim}")]
    if needed := result.statistics.get("dim_needed"):
        tried, spare = result.statistics["dim_tried"], result.dim - needed
        how = f"{needed} fits as well as any up to {tried}, to within the noise"
        if spare > 0:
            how += f"; {spare} added to spare"
        facts.append(("dim", f"chosen from the data: {how}"))
    is_ideal = result.detector == Detector() and result.data.readout_error is None
    facts.append(("detector", "taken as ideal" if is_ideal else repr(result.detector)))
    facts += _calibration_facts(result)
    if target is not None:
        facts += [("target", target.label), fidelity_fact(result, target)]
    facts.append(("purity", repr(result.purity(errors=False))))
    facts.append(("mean photons", repr(result.mean_photons(errors=False))))
    if result.samples is not None and result._replicates is None:
        facts.append(("error bars", "the scatter alone, as saved; compute_errors() adds the bias"))
    if result.samples is None and result.statistics["noise"] is not None:
        facts.append(("error bars", "not computed: ask for .stderr, or give the command --errors"))
    names = {"chi_squared_per_value": "χ² per value", "noise_gain": "noise gain", "r_hat": "R̂"}
    for key, name in ({"noise": "noise on a value"} | names).items():
        if result.statistics.get(key) is not None:
            facts.append((name, f"{result.statistics[key]:.3g}"))
    return facts


def element_rows(result: FittedState, levels: int = _SHOWN_LEVELS) -> list[list[str]]:
    """Rows of element, Re and Im, for the lower triangle of the first `levels` levels."""
    errors = np.zeros_like(result.rho) if result.samples is None else result.stderr
    bands = min(result.dim, levels) if result.data.z.any() else 1
    return [
        [
            f"ρ[{m},{n}]",
            repr(Estimate(result.rho[m, n].real, errors[m, n].real)),
            repr(Estimate(result.rho[m, n].imag, errors[m, n].imag)) if m != n else "",
        ]
        for l in range(bands)
        for n in range(result.dim if l == 0 else min(result.dim, levels) - l)
        for m in [n + l]
    ]


def summary(result: FittedState, target: State | None = None) -> str:
    lines = [
        f"{name:>16}  {value}"
        for name, value in data_facts(result.data, with_warnings=False) + fit_facts(result, target)
    ]
    lines += [
        "",
        *(f"{a:>16}  {b:>22}  {c:>22}" for a, b, c in [["", "Re", "Im"], *element_rows(result)]),
    ]
    if result.dim > _SHOWN_LEVELS and result.data.z.any():
        lines.append(f"{'':>16}  (coherences are listed for the first {_SHOWN_LEVELS} levels)")
    lines += [f"\nWarning: {message}" for message in result.warnings]
    # Labels come from files, and must not steer the terminal.
    return "".join(c if c.isprintable() or c == "\n" else "?" for c in "\n".join(lines))
