"""The linear inverse of ρ → tr[ρ G(z)], for any operator density G, with its errors."""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from ...support import trust
from ...support.checks import Array
from ...support.chunks import chunks
from ...support.matrices import largest_magnitude
from ...support.progress import tracked

# A direction that is measured this much more faintly than the best one is not measured at all.
_FAINTEST = 1e-11


class LinearEstimate(NamedTuple):
    """What `Observable.reconstruct` gives."""

    rho: Array
    stderr: Array
    """Its real part is the error of Re ρ, and its imaginary part that of Im ρ."""
    condition: float
    """The ratio of how strongly the best and the worst direction of ρ are measured."""


def _as_rows(operators: Array) -> Array:
    """Re X + Im X holds all of a Hermitian X, and tr[XY] is the dot product of two such rows."""
    return (operators.real + operators.imag).reshape(len(operators), -1)


def _as_matrices(rows: Array) -> Array:
    dim = math.isqrt(rows.shape[1])
    squares = rows.reshape(len(rows), dim, dim)
    return ((1 + 1j) * squares + (1 - 1j) * squares.swapaxes(1, 2)) / 2


class _Directions:
    """The directions in which rows measure ρ, each with its strength: their singular values."""

    def __init__(self, rows: Array) -> None:
        square = np.linalg.qr(np.pad(rows, ((0, rows.shape[1]), (0, 0))), mode="r")
        _, strengths, directions = np.linalg.svd(square)
        seen = strengths > _FAINTEST * strengths[0]
        self.duals = directions[seen] / strengths[seen, None]
        self._unseen = _as_matrices(directions[~seen])
        self._condition = float(strengths[0] / strengths[-1]) if seen.all() else math.inf

    def estimate(self, amounts: Array, covariance: Array) -> LinearEstimate:
        """From how much there is of each of the `duals`. What they miss has an infinite error."""
        matrices = _as_matrices(self.duals)
        stderr = np.zeros(matrices.shape[1:], dtype=complex)
        for part, errors in (np.real, stderr.real), (np.imag, stderr.imag):
            variances = np.sum(part(matrices) * np.tensordot(covariance, part(matrices), 1), axis=0)
            is_missed = np.abs(part(self._unseen)).max(axis=0, initial=0) > 1e-6
            errors[:] = np.where(is_missed, math.inf, np.sqrt(np.abs(variances)))
        return LinearEstimate(np.tensordot(amounts, matrices, 1), stderr, self._condition)


def from_values(operators: Array, values: Array) -> LinearEstimate:
    """Least squares. The noise of a value is taken from the residuals, if there are any."""
    directions = _Directions(rows := _as_rows(operators))
    orthonormal = rows @ directions.duals.T
    amounts, spare = values @ orthonormal, len(values) - len(directions.duals)
    # A second round takes out the rounding of faint directions.
    amounts += (values - orthonormal @ amounts) @ orthonormal
    variance = np.sum((values - orthonormal @ amounts) ** 2) / spare if spare else math.nan
    rounding = (np.finfo(float).eps * largest_magnitude(values)) ** 2
    return directions.estimate(amounts, (variance + rounding) * np.identity(len(amounts)))


def from_outcomes(
    operators_at: Callable[[Array], Array], z: Array, nodes: Array, weights: Array
) -> LinearEstimate:
    """The mean of G(z)/tr G(z) over the outcomes is a known linear map of ρ, which is inverted.

    Dividing by the trace weighs each region of the plane by about its shot noise. `nodes` and
    `weights` integrate over the plane against d²z/π.
    """

    def rows_at(points: Array, power: float) -> Array:
        operators = operators_at(points)
        traces = np.trace(operators, axis1=1, axis2=2).real + 1e-300
        return _as_rows(operators) / traces[:, None] ** power

    directions = _Directions(rows_at(nodes, 0.5) * np.sqrt(weights)[:, None])
    totals, products = 0.0, 0.0
    for part in tracked(chunks(len(z), directions.duals.shape[1]), "Averaging over the outcomes"):
        amounts = rows_at(z[part], 1) @ directions.duals.T
        totals, products = totals + amounts.sum(axis=0), products + amounts.T @ amounts
    mean = np.asarray(totals) / len(z)
    return directions.estimate(mean, (products / len(z) - np.outer(mean, mean)) / (len(z) - 1))


def doubted(found: LinearEstimate, larger: LinearEstimate) -> LinearEstimate:
    """`found`, with any warning that it needs. `larger` is the same fit with one more level."""
    dim, errors = len(found.rho), found.stderr.view(float)
    if (unmeasured := errors > 0.5).any():
        m, n = np.argwhere(unmeasured)[-1] // [1, 2]
        trust.warn(
            "This generator and these points leave a direction of ρ unmeasured: the error of "
            f"ρ[{m}, {n}] is {errors.reshape(dim, dim, 2)[m, n].max():.2g}, and the condition "
            f"number is {found.condition:.2g}. Take more data over a wider region, a sharper "
            "generator, or a lower dim."
        )
    elif np.isnan(errors).any():
        trust.warn("No value is spare, so nothing tells their noise, and the errors are NaN.")
    if (np.abs(larger.rho[dim].view(float)) > 5 * larger.stderr[dim].view(float) + 1e-9).any():
        trust.warn(
            f"The data show light at level {dim}, which dim {dim} leaves out. That biases every "
            "element, and the errors do not cover it. Raise dim."
        )
    return found
