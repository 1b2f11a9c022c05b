"""Finding the contrast, offset and scale: together with the state, or from a measured vacuum."""

from __future__ import annotations

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from ....support import checks
from ....support.checks import Array
from ...data.calibration import NOMINAL, Calibration
from ...data.dataset import Dataset
from ...data.kinds import KINDS
from ...data.phases import FEWEST_IN_A_VACUUM, SCALED_AS_GIVEN, SCALED_BY_VACUUM
from .forward import Model
from .linearised import Linearised, Problem
from .misfit import misfit
from .weighted import Fitter, Trial, weighting_from_values


class Adjustment(NamedTuple):
    """The parts of the calibration that were found, and all its values."""

    names: tuple[str, ...] = ()
    values: Calibration = NOMINAL
    covariance: Array | None = None
    """That of the named parts if a reference gave them; None if they were fitted with ρ."""

    @property
    def free(self) -> tuple[str, ...]:
        return self.names if self.covariance is None else ()

    @property
    def found(self) -> Array:
        return np.array([getattr(self.values, name) for name in self.names])

    def draw_errors(self, count: int, rng: np.random.Generator) -> Array:
        """How far the reference's values might be from the right ones."""
        if self.covariance is None:
            return np.zeros((count, len(self.names)))
        values, vectors = np.linalg.eigh(self.covariance)
        return rng.standard_normal((count, len(values))) * np.sqrt(np.abs(values)) @ vectors.T


def checked_names(
    calibrate: str | Iterable[str], data: Dataset, reference: bool
) -> tuple[str, ...]:
    if not isinstance(calibrate, Iterable) or isinstance(calibrate, Dataset):
        raise TypeError(
            "calibrate must list any of 'contrast', 'offset' and 'scale'; got "
            f"{checks.brief(calibrate)}. A measured vacuum is given as reference."
        )
    listed = [calibrate] if isinstance(calibrate, str) else list(calibrate)
    asked = {checks.choice("Each name in calibrate", name, Calibration._fields) for name in listed}
    kind = KINDS[data.kind]
    if reference and kind.layout.phased and "contrast" not in asked:
        return tuple(name for name in ("offset", "scale") if name in asked or not asked)
    if (asked or reference) and not kind.flaws.calibrated:
        alone = ", unless that is a trace of the vacuum" if kind.layout.phased else ""
        raise ValueError(
            f"No fit can calibrate {kind.words}: they have no contrast, and another scale only "
            f"makes them those of another state. Leave out calibrate and reference{alone}."
        )
    return tuple(name for name in Calibration._fields if name in asked or (reference and not asked))


def _reweighted(best: Trial, free: tuple[str, ...]) -> Trial:
    """Weights from the fit, since those from the values favour the counts that came out low."""
    for _ in range(2):
        level = np.sqrt(best.cost / len(best.model.z))
        if (local := Linearised(best.model, best.rho, level)).is_equal:
            break
        fitter = Fitter(local.weighting)
        best = fitter.refined(fitter.trial(best.model, best.rho), free)
    return best


def fitted_with_state(
    model: Model, free: tuple[str, ...], weighted: bool, scan: bool = True
) -> Calibration:
    if not model.affords_hessian:
        raise ValueError(
            f"calibrate needs dim ≤ 48 and rows × dim⁴ ≤ 2e11; these are {len(model.z):,} rows at "
            f"dim {model.dim}. Lower dim, bin the data, or give a measured vacuum as reference."
        )
    fitter = Fitter(weighting_from_values(model) if weighted else model.unweighted)
    best = (fitter.scanned if scan else fitter.refined)(fitter.state(model), free)
    return (_reweighted(best, free) if weighted else best).model.calibration


def scale_profile(local: Linearised, free: tuple[str, ...]) -> Array:
    """The profile likelihood of the scale, as moves of ρ and the calibration, cut to one sigma.

    The scale is stepped, and all else is fitted again. A change of scale can pass for loss or gain,
    so the profile may be flat until positivity ends it, which a bootstrap from one point misses.
    """
    fitter, others = Fitter(local.weighting), [k for k in free if k != "scale"]
    best = fitter.refined(fitter.trial(local.model, local.rho), free, steps=3)

    def vector(trial: Trial) -> Array:
        found = Adjustment(free, trial.model.calibration).found
        return np.append(trial.model.basis.pack(trial.rho), found)

    moves, scale = [], best.model.calibration.scale
    for sign in (-1, 1):
        trial = best
        for step in 0.004 * 1.7 ** np.arange(10):
            moved = trial.model.calibration._replace(scale=scale * np.exp(sign * step))
            trial = fitter.refined(
                fitter.state(trial.model.with_changes(calibration=moved)), others, steps=3
            )
            rise = trial.cost - best.cost
            moves.append((vector(trial) - vector(best)) / np.sqrt(max(rise, 1)))
            if rise > 16:  # four sigma
                break
    return np.array(moves)


def from_vacuum(reference: Dataset, model: Model, names: tuple[str, ...]) -> Adjustment:
    """The calibration under which `reference` is the vacuum, seen through the model's detector."""
    if not isinstance(reference, Dataset):
        raise TypeError(f"reference must be a Dataset; got {checks.brief(reference)}.")
    theirs, ours = KINDS[reference.kind].layout, model.kind.layout
    if (theirs.column, theirs.phased) != (ours.column, ours.phased):
        raise ValueError(
            f"The reference holds {KINDS[reference.kind].words}, but the data are "
            f"{model.kind.words}. Measure the vacuum in the same way as the state."
        )
    scalings = [
        [note for note in data.notes if note.startswith((SCALED_AS_GIVEN, SCALED_BY_VACUUM))]
        for data in (model.data, reference)
    ]
    if scalings[0] != scalings[1]:
        raise ValueError(
            "The data and the reference were scaled differently when they were read. Read each by "
            "itself, with the same 'vacuum_variance' or with none."
        )
    vacuum = Model(reference, 1, model.detector)
    found, level = (_from_trace(vacuum, names), 0) if ours.phased else _from_map(vacuum, names)
    if misfit(vacuum.with_changes(calibration=found.values), np.ones((1, 1)), level).poor:
        raise ValueError(
            f"The reference is not a vacuum under any {', '.join(names)}: its fit is poor. Check "
            "that it is the right data set, centred on z = 0, and check the detector."
        )
    return found


def _from_trace(vacuum: Model, names: tuple[str, ...]) -> Adjustment:
    """Homodyne samples of the vacuum are normal, with a mean of 0 and a variance of ½."""
    x = vacuum.rows.quadrature
    assert x is not None
    if len(x) < FEWEST_IN_A_VACUUM or not np.ptp(x):
        raise ValueError(f"The reference needs at least {FEWEST_IN_A_VACUUM} samples that vary.")
    values = {"offset": float(x.mean()), "scale": float(np.sqrt(0.5 / x.var(ddof=1)))}
    return of_trace(len(x), values, names)


def of_trace(size: int, values: dict[str, float], names: tuple[str, ...]) -> Adjustment:
    """The offset and scale that so many samples of the vacuum gave, with their variances."""
    square = values["scale"] ** 2
    variances = {"offset": 1 / (2 * size * square), "scale": square / (2 * size)}
    found = Calibration(**{name: values[name] for name in names})
    return Adjustment(names, found, np.diag([variances[name] for name in names]))


def _from_map(vacuum: Model, names: tuple[str, ...]) -> tuple[Adjustment, float]:
    """The calibration that fits best, and the noise that is left on a value."""
    rho = np.ones((1, 1))
    fitter = Fitter(weighting := weighting_from_values(vacuum))
    linear = [name for name in names if name != "scale"]

    def best_at(scale: float) -> Trial:
        # With the state known this is linear, so a signal may be inverted, or in volts.
        local = Linearised(vacuum.with_changes(calibration=Calibration(scale=scale)), rho, 0)
        change = Problem(local, weighting, linear).nuisance_fit(local.residuals)
        found = {k: getattr(NOMINAL, k) + float(c) for k, c in zip(linear, change, strict=True)}
        return fitter.trial(vacuum.with_changes(calibration=Calibration(scale=scale, **found)), rho)

    scales = np.geomspace(0.1, 10, 31).tolist() if "scale" in names else [1.0]
    best = fitter.refined(min(map(best_at, scales), key=lambda trial: trial.cost), names)
    best = _reweighted(best, names)
    spare = len(vacuum.z) - len(names)
    residuals = vacuum.observed - best.model.predict(rho)
    level = max(float(np.sqrt(residuals @ residuals / max(spare, 1))), 1e-16)
    local = Linearised(best.model, rho, level)
    slopes = local.slopes(names)
    information = slopes @ local.weighting.solve(slopes).T
    sizes = np.sqrt(information.diagonal()) + 1e-150
    if spare < 1 or np.linalg.cond(information / np.outer(sizes, sizes)) > 1e10:
        raise ValueError(
            f"The reference does not determine {', '.join(names)}. Measure the vacuum at more "
            "radii, or name fewer parts in calibrate."
        )
    return Adjustment(names, best.model.calibration, np.linalg.inv(information)), level
