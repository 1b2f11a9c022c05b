"""Choosing dim from the data."""

from collections.abc import Iterator
from itertools import chain
from typing import NamedTuple

import numpy as np

from ....core.support.checks import Array
from ....core.support.progress import Progress
from ..methods.mle import Likelihood
from ..model.forward import Model
from ..model.misfit import misfit
from ..model.normal_equations import NormalEquations
from ..model.weighted import Fitter, Trial, weighting_from_values

MOST_CHOSEN = 40
# What a free contrast and offset must gain in χ², before they may stand in for more levels.
_PRICE_OF_CALIBRATION = 20


class Choice(NamedTuple):
    dim: int
    needed: int
    """The dim above which no level improved the fit by more than noise would."""
    tried: int


def price_of_levels(rho: Array, levels: int) -> float:
    """Somewhat more than the χ² that this many further levels gain by fitting noise alone."""
    rank = np.count_nonzero(np.linalg.eigvalsh(rho) > 0.02)
    return levels * (2 * int(rank) + 3)


def is_credible(trial: Trial, present: Model, faintest: float = 0.1) -> bool:
    """Whether a fitted calibration is one, and not a way round the rules that states obey.

    Data that no state explains are best fitted by hardly any signal. And a strong contrast with
    an offset lets a fit subtract white noise from ρ, and so escape positivity.
    """
    found, now = trial.model.calibration, present.calibration
    ratio = found.contrast / now.contrast
    return (
        ratio > faintest
        and 0.4 < found.scale / now.scale < 2.5
        and (ratio < 1.2 or found.offset == now.offset)
    )


def larger_models(model: Model) -> Iterator[Model]:
    """At ever larger dim, for as long as there are rows enough and a fit is quick."""
    rows = len(model.table.observed)
    while (dim := model.dim + 1 + model.dim // 12) <= MOST_CHOSEN and rows * dim**4 <= 1e11:
        if dim**2 - 1 > rows:
            return
        yield (model := model.with_changes(dim=dim))


def noise_unit(trials: list[Trial]) -> float:
    """The cost of one value's noise, as the closest of these fits shows it."""
    best = min(trials, key=lambda trial: trial.cost)
    model, rows = best.model, len(best.model.table.observed)
    rank = int(np.count_nonzero(np.linalg.eigvalsh(best.rho) > 1e-4))
    unit = best.cost / max(rows - rank * (2 * model.dim - rank) + 1, 1)
    if model.knows_noise:
        return max(unit, 1)
    return max(unit, (1e-5 * np.abs(model.observed).max()) ** 2, 1e-200)


def worth_trying(best: Trial) -> float:
    """The dim up to which a part of the state may yet be found, beyond a gap of empty levels."""
    model, observed = best.model, best.model.table.observed
    found = misfit(model, best.rho, np.nan)
    if found.poor or not (model.knows_noise or found.size < np.mean(observed**2) / 2):
        return max(2 * model.dim + 8, np.abs(model.z).max() ** 2)
    # Without shots, fringes finer than the grid look like noise until they are fitted.
    return 0 if model.knows_noise or found.size < 1e-12 else 12


def _best(trials: list[Trial], prices: list[float], unit: float) -> Trial:
    """The smallest trial that no larger one beats by more than its levels' price."""
    best = 0
    for k, trial in enumerate(trials):
        gain = (trials[best].cost - trial.cost) / unit + prices[best] - prices[k]
        if gain > 4 + price_of_levels(trial.rho, trial.model.dim - trials[best].model.dim):
            best = k
    return trials[best]


def choose_dim(model: Model, free: tuple[str, ...], progress: Progress) -> Choice:
    """The lowest dim that explains the data, with a level to spare where the rows allow it.

    A weak signal could be hidden in levels too high for the points to see, so the contrast and
    offset are free in the comparison, at a price.
    """
    fitter = Fitter(weighting_from_values(model), progress, steps=6)
    model = model.with_changes(dim=1)
    doubted = ("contrast", "offset") if model.kind.flaws.calibrated else ()
    trials: list[Trial] = []
    prices: list[float] = []
    for larger in chain([model], larger_models(model)):
        # Points that leave part of the state open can still show how many levels it needs.
        # A few phases always do, and miss only the farthest coherences.
        if trials and not model.kind.layout.phased and NormalEquations(larger).undetermined:
            last = trials[-1]
            if not misfit(last.model, last.rho, np.nan).poor:
                break
        plain = fitter.scanned(fitter.state(larger), free)
        loose = fitter.refined(plain, list(dict.fromkeys(free + doubted)), steps=3)
        unit = noise_unit([*trials, loose])
        price = _PRICE_OF_CALIBRATION + larger.dim**2 / 2
        better = is_credible(loose, plain.model, 0.4) and plain.cost - loose.cost > price * unit
        trials.append(loose if better else plain)
        prices.append(price * better)
        best = _best(trials, prices, unit)
        if larger.dim >= max(best.model.dim + 3, worth_trying(best)):
            break
    needed, tried = best.model.dim, trials[-1].model.dim
    dim = min(needed + 1, tried)
    # A rare count weighs little in χ², but must not be impossible.
    while dim < min(needed + 4, tried) and _leaves_out_counts(model.with_changes(dim)):
        dim += 1
    return Choice(dim, needed, tried)


def _leaves_out_counts(model: Model) -> bool:
    return (
        model.counted and model.has_likelihood and Likelihood(model, model.observed).impossible > 0
    )
