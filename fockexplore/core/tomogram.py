"""The first formula: a band of ρ from all the distributions Gˢ, near the origin.

dₛ = lim e^{r²} r^−l Gˢₗ(r) as r → 0, which equals Σₙ T[s, n] ρ[n+l, n]
ρ[n+l, n] = (−1)ˡ l! √(n!/(n+l)!) Σₛ b(s−n−l) dₛ, over s ≥ n + l
"""

import math
from typing import Any

import numpy as np

from .numerics.precision import mp, precision
from .support import checks
from .support.checks import MAX_BAND, Array
from .triangular import pascal_weight


def tomogram_matrix(l: int, dim: int) -> Array:
    """T[s, n] for s, n < dim: what ρ[n+l, n] contributes to dₛ."""
    l, dim = checks.integer("l", l, 0, MAX_BAND), checks.dimension(dim)
    matrix = np.zeros((dim, dim))
    for n in range(dim):
        scale = 1 / abs(_rounded_prefactor(l, n))
        for s in range(n, min(n + l + 1, dim)):
            matrix[s, n] = (-1) ** (s - n) * math.comb(l, s - n) * scale
    return matrix


def tomogram_weights(l: int, dim: int) -> Array:
    """The matrix that takes d₀ … d(dim−1) to the band ρ[n+l, n], n < dim − l."""
    l, dim = checks.integer("l", l, 0, MAX_BAND), checks.dimension(dim)
    weights = np.zeros((max(dim - l, 0), dim))
    pascal = np.array([pascal_weight(l, u) for u in range(dim - l)], dtype=float)
    for n in range(dim - l):
        weights[n, n + l :] = _rounded_prefactor(l, n) * pascal[: dim - l - n]
    return weights


def _prefactor(l: int, n: int) -> Any:
    return (-1) ** l * math.factorial(l) / mp.sqrt(math.perm(n + l, l))


def _rounded_prefactor(l: int, n: int) -> float:
    with precision(20):
        return float(_prefactor(l, n))
