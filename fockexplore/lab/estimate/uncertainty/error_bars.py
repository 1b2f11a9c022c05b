"""Error bars: how far from the truth an estimate like this one falls, bias included.

The parametric bootstrap gives a bias and a variance. Much of the bias comes from positivity, which
shifts each estimate away from the unconstrained fit of its data. That constraint shift is known
for the real estimate too. Regressing the replicates' errors on their shifts therefore tells
whether its bias is larger or smaller than theirs.

A bootstrap takes all of the estimate as real, even what noise has put into nearly empty levels. So
a quantity is also followed to the plain state: the estimate without the elements that could be
noise alone. If it bends on the way, as a ratio or a logarithm does, its slope at the estimate has
understated its bias, and the bar is widened.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from ....support.checks import Array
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
    reach: float = 0
    """How many times its bend on the way to the plain state a bar covers, beyond the bias. It is
    over 1 because the kept elements hold noise too. At 0, the plain state is ignored."""


# Set by simulation. docs/accuracy.md tests them on other seeds.
TUNED_RULE = ErrorRule(
    hidden_bias=0.15, bias_uncertainty=0.8, ridge=0.1, posterior_weight=1 / 3, reach=4.0
)
# Saved bars rest on these numbers. An element within so many of its errors of 0 could be noise.
_COULD_BE_NOISE = 2
# A bar covers this share of the way to the plain state, which has lost some real light as well.
_SHARE_OF_THE_WAY = 0.9
# A bend adds at most so many of the bootstrap's own bars.
_MOST_ADDED = 2


def current_rule() -> ErrorRule:
    """The rule for error bars that are made from now on."""
    return TUNED_RULE


class Replicates(NamedTuple):
    """The bootstrap's fits, as coordinates of ρ followed by the calibration's fitted parts."""

    truth: Array
    estimates: Array
    shifts: Array | None = None
    """The constraint shifts: each estimate less the unconstrained fit of the same data."""
    observed_shift: Array | None = None
    """The same for the real data."""
    profile: Array | None = None
    """Moves of the estimate that the likelihood allows within one sigma, but a bootstrap misses."""


class Quantities(NamedTuple):
    """Some functions of the coordinates of ρ, and a linear map that follows them nearby."""

    values: Callable[[Array], Array]
    changes: Callable[[Array], Array]
    needs_plain_state: bool = True


def one_sigma(bias: Array, variance: Array) -> Array:
    """The bound that a normal error with this bias and variance keeps 68.3% of the time."""
    spread = np.sqrt(np.maximum(variance, 0))
    ratio = np.abs(bias) / np.maximum(spread, 1e-150)
    return np.abs(bias) + spread * np.interp(ratio, np.arange(len(_MARGINS)) / 4, _MARGINS)


def _bias_and_variance(
    replicates: Replicates, quantities: Quantities, at_truth: Array, rule: ErrorRule
) -> tuple[Array, Array]:
    errors = quantities.values(replicates.estimates) - at_truth
    shown, variance = errors.mean(axis=0), errors.var(axis=0, ddof=1)
    # Positivity and the quantity's curvature can cancel in the bias, but not in its uncertainty.
    linear = quantities.changes(replicates.estimates.mean(axis=0) - replicates.truth)
    bias = (shown + linear) / 2
    hidden, bias_variance = rule.hidden_bias * bias, (rule.bias_uncertainty * bias) ** 2
    if replicates.shifts is None or replicates.observed_shift is None:
        return shown + hidden, variance
    # Errors and shifts are taken as jointly normal, and both move with an unknown change of bias.
    shifts = quantities.changes(replicates.shifts)
    covariance = ((errors - shown) * shifts).mean(axis=0) + bias_variance
    slope = covariance / (shifts.var(axis=0) + bias_variance + rule.ridge * variance + 1e-200)
    excess_shift = quantities.changes(replicates.observed_shift) - shifts.mean(axis=0) - hidden
    return shown + hidden + slope * excess_shift, variance + bias_variance - slope * covariance


def plain_state(replicates: Replicates, basis: Basis) -> Array:
    """The replicates' truth, as the nearest state without the elements that could be noise."""
    own, others = np.split(replicates.truth, [basis.dim**2])
    rho = basis.unpack(own)
    squares = np.mean(abs(basis.unpack(replicates.estimates[:, : len(own)]) - rho) ** 2, axis=0)
    clear = rho * (abs(rho) ** 2 >= _COULD_BE_NOISE**2 * squares)
    # Left to `nearest_state`, the missing trace would come back as a floor on the empty levels.
    return np.append(basis.pack(nearest_state(clear / (clear.trace() or 1))), others)


def error_bars(
    replicates: Replicates,
    quantities: Quantities,
    estimate: Array,
    rule: ErrorRule,
    posterior: Array | None = None,
    plain: Array | None = None,
) -> Array:
    """For an `estimate` that need not be the replicates' own; a `posterior` is pooled in."""
    truth, profile = replicates.truth, replicates.profile
    at_truth, at_estimate = quantities.values(truth), quantities.values(estimate)
    bias, variance = _bias_and_variance(replicates, quantities, at_truth, rule)
    bias = bias + at_estimate - at_truth
    if posterior is not None and profile is None:
        # The mean and variance of a mixture of the two distributions of the error.
        draws = quantities.values(posterior)
        own, weight = at_estimate - draws.mean(axis=0), rule.posterior_weight
        rest = 1 - weight
        within = rest * variance + weight * draws.var(axis=0, ddof=1)
        bias, variance = rest * bias + weight * own, within + weight * rest * (bias - own) ** 2
    bars = one_sigma(bias, variance)
    if profile is not None:
        bars = np.maximum(bars, abs(quantities.values(truth + profile) - at_truth).max(axis=0))
    if plain is not None:  # at which a quantity may have no value, as the vacuum has no g⁽²⁾
        change = quantities.values(plain) - at_truth
        bend = abs(change - quantities.changes(plain - truth))
        magnified = abs(bias) + np.minimum(rule.reach * bend, _MOST_ADDED * bars)
        bars = np.fmax(bars, np.maximum(magnified, _SHARE_OF_THE_WAY * abs(change)))
    return bars


def nearest_states(replicates: Replicates, basis: Basis) -> Replicates:
    """From the replicates of a linear formula, those of the state nearest to its estimate."""
    size = basis.dim**2
    own, noise = replicates.truth[:size], (replicates.estimates - replicates.truth)[:, :size]
    truth = basis.pack(nearest_state(basis.unpack(own)))
    estimates = basis.pack(nearest_state(basis.unpack(truth + noise)))
    return Replicates(truth, estimates, estimates - truth - noise, truth - own)
