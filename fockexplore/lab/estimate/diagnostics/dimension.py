"""Choosing dim from the data, by χ² with a penalty for each level, as an information criterion."""

from collections.abc import Iterator
from itertools import chain
from typing import NamedTuple

import numpy as np

from ....core.support.checks import Array
from ....core.support.progress import Progress
from .. import thresholds
from ..methods.mle import Likelihood
from ..model.forward import Model
from ..model.misfit import misfit
from ..model.normal_equations import NormalEquations
from ..model.weighted import Fitter, Trial, weighting_from_values


class Choice(NamedTuple):
    dim: int
    needed: int
    """The dim above which no level improved the fit by more than noise would."""
    tried: int


def penalty_of_levels(rho: Array, levels: int) -> float:
    """Somewhat more than the χ² that this many further levels gain by fitting noise alone."""
    rank = np.count_nonzero(np.linalg.eigvalsh(rho) > thresholds.OCCUPIED_EIGENVALUE)
    return levels * (2 * int(rank) + thresholds.PENALTY_PER_LEVEL)


def is_credible(
    trial: Trial, present: Model, faintest: float = thresholds.FAINTEST_CONTRAST
) -> bool:
    """Whether a fitted calibration is one, and not a way round the rules that states obey."""
    found, now = trial.model.calibration, present.calibration
    ratio = found.contrast / now.contrast
    least_scale, most_scale = thresholds.CREDIBLE_SCALE
    return (
        ratio > faintest
        and least_scale < found.scale / now.scale < most_scale
        and (ratio < thresholds.STRONGEST_CONTRAST_WITH_OFFSET or found.offset == now.offset)
    )


def larger_models(model: Model) -> Iterator[Model]:
    """At ever larger dim, for as long as there are rows enough and a fit is quick."""
    rows = len(model.table.observed)
    # The steps grow with dim, where each trial is dearer.
    while (dim := model.dim + 1 + model.dim // 12) <= thresholds.MOST_CHOSEN_DIM:
        if dim**2 - 1 > rows or rows * dim**4 > thresholds.CHOOSING_WORK:
            return
        yield (model := model.with_changes(dim=dim))


def noise_unit(trials: list[Trial]) -> float:
    """The cost of one value's noise, as the closest of these fits shows it."""
    best = min(trials, key=lambda trial: trial.cost)
    model, rows = best.model, len(best.model.table.observed)
    rank = int(np.count_nonzero(np.linalg.eigvalsh(best.rho) > thresholds.NONZERO_EIGENVALUE))
    unit = best.cost / max(rows - rank * (2 * model.dim - rank) + 1, 1)
    if model.knows_noise:
        return max(unit, 1)
    return max(unit, (thresholds.FINEST_FOR_DIM * np.abs(model.observed).max()) ** 2, 1e-200)


def worth_trying(best: Trial) -> float:
    """The dim up to which a part of the state may yet be found, beyond a gap of empty levels."""
    model, observed = best.model, best.model.table.observed
    found = misfit(model, best.rho, np.nan)
    explains_signal = found.size < thresholds.EXPLAINED_SHARE * np.mean(observed**2)
    if found.poor or not (model.knows_noise or explains_signal):
        return max(2 * model.dim + thresholds.LEVELS_PAST_POOR_FIT, np.abs(model.z).max() ** 2)
    if model.knows_noise or found.size < thresholds.EXACT_FIT:
        return 0
    return thresholds.LEAST_DIM_WITHOUT_SHOTS


def _best(trials: list[Trial], penalties: list[float], unit: float) -> Trial:
    """The smallest trial that no larger one beats by more than its levels' penalty."""
    best = 0
    for k, trial in enumerate(trials):
        gain = (trials[best].cost - trial.cost) / unit + penalties[best] - penalties[k]
        added = trial.model.dim - trials[best].model.dim
        if gain > thresholds.LARGER_DIM_MARGIN + penalty_of_levels(trial.rho, added):
            best = k
    return trials[best]


def choose_dim(model: Model, free: tuple[str, ...], progress: Progress) -> Choice:
    """The lowest dim that explains the data, with a level to spare where the rows allow it.

    A weak signal could be hidden in levels too high for the points to see, so the contrast and
    offset are free in the comparison, with a penalty.
    """
    fitter = Fitter(weighting_from_values(model), progress, steps=6)
    model = model.with_changes(dim=1)
    nuisance = ("contrast", "offset") if model.kind.flaws.calibrated else ()
    trials: list[Trial] = []
    penalties: list[float] = []
    for larger in chain([model], larger_models(model)):
        # Points that leave part of the state open can still show how many levels it needs.
        # A few phases always do, and miss only the farthest coherences.
        if trials and not model.kind.layout.phased and NormalEquations(larger).undetermined:
            last = trials[-1]
            if not misfit(last.model, last.rho, np.nan).poor:
                break
        plain = fitter.scanned(fitter.state(larger), free)
        loose = fitter.refined(plain, list(dict.fromkeys(free + nuisance)), steps=3)
        unit = noise_unit([*trials, loose])
        penalty = (
            thresholds.FREE_CONTRAST_PENALTY
            + larger.dim**2 * thresholds.FREE_CONTRAST_PENALTY_PER_ELEMENT
        )
        credible = is_credible(loose, plain.model, thresholds.FAINTEST_CONTRAST_FOR_DIM)
        better = credible and plain.cost - loose.cost > penalty * unit
        trials.append(loose if better else plain)
        penalties.append(penalty if better else 0)
        best = _best(trials, penalties, unit)
        if larger.dim >= max(best.model.dim + thresholds.LEVELS_PAST_BEST, worth_trying(best)):
            break
    needed, tried = best.model.dim, trials[-1].model.dim
    dim = min(needed + 1, tried)
    most = min(needed + thresholds.LEVELS_FOR_RARE_COUNTS, tried)
    while dim < most and _leaves_out_counts(model.with_changes(dim)):
        dim += 1
    return Choice(dim, needed, tried)


def _leaves_out_counts(model: Model) -> bool:
    return (
        model.counted and model.has_likelihood and Likelihood(model, model.observed).impossible > 0
    )
