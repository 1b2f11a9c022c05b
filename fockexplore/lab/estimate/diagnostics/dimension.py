"""Choosing dim: the levels that the data show, and then those that they still allow."""

from typing import NamedTuple

import numpy as np

from ....support.matrices import populations_of
from .. import thresholds
from ..methods.mle import Likelihood
from ..model.forward import Model
from ..model.normal_equations import NormalEquations
from ..model.weighted import Fitter
from .candidates import Table, larger_dims


class Choice(NamedTuple):
    dim: int
    needed: int
    """The dim above which no level improved the fit by more than noise would."""
    tried: int
    holds_light: bool
    """Whether the data rule out that much light lies above `dim`."""


def _allows_light_above(model: Model, unit: float, fitter: Fitter) -> bool:
    """Whether a state with `ALLOWED_LIGHT` above this dim fits within one standard deviation.

    The fit is paid for each share that it moves up there, at the rate at which a parabola of χ²
    would rise if that share were just allowed.
    """
    wider = model.with_changes(model.dim + thresholds.EXTRA_LEVELS)
    above = np.arange(wider.dim) >= model.dim
    rate = 2 * unit / thresholds.ALLOWED_LIGHT
    trial = fitter.state(wider, rate * above)
    return bool(populations_of(trial.rho) @ above > thresholds.ALLOWED_LIGHT)


def choose_dim(table: Table) -> Choice:
    """The lowest dim that explains the data, and then more while the data allow light above it.

    That the data do not prove a level is no proof that it is empty. Levels are added only where
    the rows determine them, or where no dim is determined for want of phases or displacements.
    """
    own, faded, tried = table.ladder(thresholds.MOST_CHOSEN_DIM, None)
    model, fitter, unit = table.model, table.fitter, table.unit(thresholds.FINEST_FOR_DIM)
    best = faded or own
    chosen, needed = best.model, best.dim
    affordable = max([needed, *larger_dims(model, needed)])
    most = max(needed + thresholds.MOST_SPARE_LEVELS, thresholds.LEAST_DIM_IN_DOUBT)
    always = model.kind.layout.phased or not model.is_displaced
    # A tail goes on below the noise, where a sharp edge does not.
    populations = populations_of(best.rho)
    tapers = populations[-2:].sum() < thresholds.TAPER * populations[-4:-2].sum()
    least, holds = needed + 1 + tapers, None
    for dim in range(needed + 1, affordable + 1):
        larger = chosen.with_changes(dim)
        is_enough = (holds and dim > least) or dim > most
        if not is_enough and (holds or not always):
            is_enough = NormalEquations(larger).undetermined > 0
        if (is_enough and not _leaves_out_counts(chosen)) or (dim > most and model.is_displaced):
            break
        chosen, holds = larger, holds or not _allows_light_above(larger, unit, fitter)
    if needed == tried:  # The search ended before the data did.
        holds = False
    elif holds is None:
        holds = not _allows_light_above(chosen, unit, fitter)
    return Choice(chosen.dim, needed, max(tried, chosen.dim), holds)


def _leaves_out_counts(model: Model) -> bool:
    """A rare count weighs little in χ², but must not be impossible."""
    return (
        model.counted and model.has_likelihood and Likelihood(model, model.observed).impossible > 0
    )
