"""Error bars: how far from the truth an estimate like this one falls, bias included.

The experiment is repeated with the estimate as its truth. Positivity pulls each repeat away from
the unconstrained fit of its data, and that biases it. The same pull on the real estimate is
known, and tells whether its bias is larger or smaller than that of the repeats.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from ....core.support.checks import Array
from ...data.operators.hermitian import Basis, nearest_state

# By how much the 68.3% quantile of |t + N(0, 1)| exceeds t, for t = 0, 0.25, … 1.5.
_MARGINS = [1.0, 0.7817, 0.6250, 0.5326, 0.4926, 0.4794, 0.4760]


class ErrorRule(NamedTuple):
    """The tuned constants of an error bar. A result keeps its own, and is saved with them."""

    hidden_bias: float
    """The share by which the bootstrap understates the bias. An estimate lies less tightly against
    the edge of the states than a truth that is on that edge."""
    bias_uncertainty: float
    """The standard deviation of the true bias, relative to the bootstrap's."""
    ridge: float
    """The share of the error's variance that damps the regression, where its predictor is tiny."""
    posterior_weight: float
    """The share of a posterior in a bar. It cannot see its own prior's bias, such as weight in
    empty top levels, so the bootstrap has the rest."""


# Set by simulation. docs/accuracy.md tests them on other seeds.
TUNED_RULE = ErrorRule(hidden_bias=0.15, bias_uncertainty=0.8, ridge=0.1, posterior_weight=1 / 3)


def current_rule() -> ErrorRule:
    """The rule for error bars that are made from now on."""
    return TUNED_RULE


class Repeats(NamedTuple):
    """Vectors of the coordinates of ρ, followed by the parts of the calibration that were found."""

    truth: Array
    estimates: Array
    pulls: Array | None = None
    """Each estimate less the unconstrained fit of the same data."""
    pull: Array | None = None
    """The same for the real data."""
    valley: Array | None = None
    """Moves of the estimate that its data allow within one sigma, and that repeats may miss."""


class Quantities(NamedTuple):
    """Some functions of the coordinates of ρ, and a linear map that follows them nearby."""

    values: Callable[[Array], Array]
    changes: Callable[[Array], Array]


def one_sigma(bias: Array, variance: Array) -> Array:
    """The bound that a normal error with this bias and variance keeps 68.3% of the time."""
    spread = np.sqrt(np.maximum(variance, 0))
    ratio = np.abs(bias) / np.maximum(spread, 1e-150)
    return np.abs(bias) + spread * np.interp(ratio, np.arange(len(_MARGINS)) / 4, _MARGINS)


def _bias_and_variance(
    repeats: Repeats, quantities: Quantities, rule: ErrorRule
) -> tuple[Array, Array]:
    errors = quantities.values(repeats.estimates) - quantities.values(repeats.truth)
    shown, variance = errors.mean(axis=0), errors.var(axis=0, ddof=1)
    # Positivity and the quantity's curvature can cancel in the bias, but not in the doubt of it.
    pressed = (shown + quantities.changes(repeats.estimates.mean(axis=0) - repeats.truth)) / 2
    hidden, doubt = rule.hidden_bias * pressed, (rule.bias_uncertainty * pressed) ** 2
    if repeats.pulls is None or repeats.pull is None:
        return shown + hidden, variance
    # Errors and pulls are taken as jointly normal, and both move with an unknown change of bias.
    pulls = quantities.changes(repeats.pulls)
    together = ((errors - shown) * pulls).mean(axis=0) + doubt
    slope = together / (pulls.var(axis=0) + doubt + rule.ridge * variance + 1e-200)
    surprise = quantities.changes(repeats.pull) - pulls.mean(axis=0) - hidden
    return shown + hidden + slope * surprise, variance + doubt - slope * together


def error_bars(
    repeats: Repeats,
    quantities: Quantities,
    estimate: Array,
    rule: ErrorRule,
    posterior: Array | None = None,
) -> Array:
    """For an `estimate` that need not be the repeats' own; a `posterior` has a say too."""
    bias, variance = _bias_and_variance(repeats, quantities, rule)
    bias = bias + quantities.values(estimate) - quantities.values(repeats.truth)
    if repeats.valley is not None:
        moved = quantities.values(repeats.truth + repeats.valley) - quantities.values(repeats.truth)
        return np.maximum(one_sigma(bias, variance), np.abs(moved).max(axis=0))
    if posterior is None:
        return one_sigma(bias, variance)
    draws = quantities.values(posterior)
    own = quantities.values(estimate) - draws.mean(axis=0)
    say, rest = rule.posterior_weight, 1 - rule.posterior_weight
    pooled = rest * variance + say * draws.var(axis=0, ddof=1) + say * rest * (bias - own) ** 2
    return one_sigma(rest * bias + say * own, pooled)


def nearest_states(repeats: Repeats, basis: Basis) -> Repeats:
    """From the repeats of a linear formula, those of the state nearest to its estimate."""
    size = basis.dim**2
    own, noise = repeats.truth[:size], (repeats.estimates - repeats.truth)[:, :size]
    truth = basis.pack(nearest_state(basis.unpack(own)))
    estimates = basis.pack(nearest_state(basis.unpack(truth + noise)))
    return Repeats(truth, estimates, estimates - truth - noise, truth - own)
