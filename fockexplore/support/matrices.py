"""What is asked of matrices and other arrays throughout, each under its name."""

import numpy as np
from numpy.typing import ArrayLike

from .checks import Array


def dagger(matrix: Array) -> Array:
    """A†, of one matrix or of each in a stack."""
    return matrix.conj().swapaxes(-1, -2)


def populations_of(rho: Array) -> Array:
    """The diagonal of ρ: the probability of each photon number."""
    return rho.diagonal().real


def largest_magnitude(values: ArrayLike) -> float:
    """max |x| over all the entries, or 0 if there are none."""
    return np.abs(values).max(initial=0)
