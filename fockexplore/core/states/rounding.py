"""Whether a matrix is a density matrix, or one that has been rounded."""

import math

import numpy as np

from ...support import trust
from ...support.checks import Array
from ...support.matrices import dagger, largest_magnitude

ROUNDING = 1e-8
# Convex solvers meet their constraints to about this.
_SOLVER_ERROR = 1e-6
# A matrix that was printed with fewer decimals is held to the standard of this many.
_FEWEST_DECIMALS = 3


def _allowance(matrix: Array) -> float:
    """How far rounding to the decimals that the entries have can move an eigenvalue."""
    parts = np.array([matrix.real, matrix.imag])
    for decimals in range(_FEWEST_DECIMALS, 8):
        if largest_magnitude(parts - parts.round(decimals)) < 1e-12:
            # The errors are unrelated, so their norm grows like the root of the size.
            size = np.count_nonzero(matrix.any(axis=0))
            return min(max(10.0**-decimals * math.sqrt(size), _SOLVER_ERROR), 0.01)
    return _SOLVER_ERROR


def checked_matrix(matrix: Array, name: str) -> Array:
    """The matrix, if it is Hermitian and positive. If only nearly so, it is mended, and warns."""
    held = np.flatnonzero(matrix.any(axis=0) | matrix.any(axis=1))
    block = matrix[np.ix_(held, held)]
    skew = largest_magnitude(block - dagger(block))
    if skew > ROUNDING and skew > _allowance(block):
        raise ValueError(f"{name} is not Hermitian: ρ[m, n] must be the conjugate of ρ[n, m].")
    block = (block + dagger(block)) / 2
    lowest = np.linalg.eigvalsh(block).min(initial=0)
    if max(skew, -lowest) <= ROUNDING:
        return matrix
    if -lowest > _allowance(matrix):
        raise ValueError(
            f"{name} is not positive: it has the eigenvalue {lowest:.3g}, which is more than "
            "rounding. For an estimate that is always a state, use 'lstsq', 'mle' or 'bayes'."
        )
    weights, vectors = np.linalg.eigh(block)
    weights = np.maximum(weights, 0)
    mended = np.zeros(matrix.shape, dtype=complex)
    mended[np.ix_(held, held)] = (vectors * weights / weights.sum()) @ dagger(vectors)
    trust.warn(
        f"{name} is a density matrix but for rounding: its lowest eigenvalue is {lowest:.1g}. It "
        "was made Hermitian and positive, with trace 1, which moved no element by more than "
        f"{largest_magnitude(mended - matrix):.1g}."
    )
    return mended
