"""Formal inverses of infinite upper triangular matrices, and when they give the right answer.

The top-left block of such an inverse is the inverse of the top-left block, so finite arrays
lose nothing. Integers and `Fraction`s are worked with exactly.
"""

import math
from collections.abc import Callable, Sequence
from fractions import Fraction
from numbers import Rational
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from .support import checks
from .support.checks import Array
from .support.progress import reporting

MAX_TERMS = 100_000


def _entries(name: str, values: Any) -> Array:
    """Fractions when every entry is rational, and otherwise floats."""
    rounded = checks.finite_array(name, values)
    given = np.array(values, dtype=object)
    if not all(isinstance(entry, Rational) for entry in given.flat):
        return rounded
    exact = [Fraction(int(entry.numerator), int(entry.denominator)) for entry in given.flat]
    return np.array(exact, dtype=object).reshape(given.shape)


def _triangular(matrix: ArrayLike) -> Array:
    a = _entries("matrix", matrix)
    if a.ndim != 2 or a.shape[0] != a.shape[1] or np.tril(a, -1).any():
        raise ValueError("matrix must be square, with only zeros below its diagonal.")
    if not np.diag(a).all():
        raise ValueError("matrix has a zero on its diagonal, so it has no formal inverse.")
    return a


def formal_inverse(matrix: ArrayLike) -> Array:
    """The inverse of an upper triangular matrix with no zero on its diagonal."""
    a = _triangular(matrix)
    b = a * 0
    with reporting(True) as progress:
        for row in reversed(range(len(a))):
            progress("Inverting", 1 - (row + 1) / len(a))
            later = np.flatnonzero(a[row])[1:]
            b[row, row] = 1 / a[row, row]
            if len(later):
                b[row, row + 1 :] = -(a[row, later] @ b[later, row + 1 :]) / a[row, row]
    return b


def neumann_sums(matrix: ArrayLike) -> Array:
    """The partial sums Σₖ (I − UA)ᵏ U through k = 0, 1, …, where U = 1/diag(A).

    Sum k has its first k diagonals above the main one right, and the last is the inverse.
    """
    a = _triangular(matrix)
    term = np.diag(1 / np.diag(a))
    step = np.identity(len(a), dtype=int) - term @ a
    sums = [term]
    for _ in range(len(a) - 1):
        term = step @ term
        sums.append(sums[-1] + term)
    return np.array(sums)


def _band(band: ArrayLike) -> Array:
    a = _entries("band", band)
    if a.ndim != 1 or not len(a) or a[0] == 0:
        raise ValueError("band must be a list a₀, a₁, …, aₗ whose first entry is not 0.")
    return a


def toeplitz_matrix(band: ArrayLike, dim: int) -> Array:
    """The upper triangular matrix with band[k] all along its kth diagonal."""
    a, dim = _band(band), checks.dimension(dim)
    padded = np.concatenate([a, [a[0] * 0] * dim])
    gaps = np.arange(dim) - np.arange(dim)[:, None]
    return padded[np.where(gaps < 0, -1, gaps)]


def toeplitz_inverse(band: ArrayLike, count: int) -> Array:
    """The first `count` diagonals b₀, b₁, … of the inverse of a banded Toeplitz matrix.

    >>> [int(b) for b in toeplitz_inverse([1, -1, -1], 7)]
    [1, 1, 2, 3, 5, 8, 13]
    """
    a = _band(band)
    b = [1 / a[0]]
    for u in range(1, checks.integer("count", count, 1, MAX_TERMS + 1)):
        b.append(-sum(a[k] * b[u - k] for k in range(1, min(u + 1, len(a)))) / a[0])
    return np.array(b)


def pascal_weight(l: int, u: int) -> int:
    """bᵤ = C(u+l−1, l−1), the inverse of the paper's band aᵤ = (−1)ᵘ C(l, u)."""
    l, u = checks.integer("l", l), checks.integer("u", u)
    return math.comb(u + l - 1, l - 1) if l else int(u == 0)


class ToeplitzSeries(NamedTuple):
    """An attempt to get cₙ back from d = Ac. Each array runs over u = 0, …, terms."""

    exact: Any
    data: Array
    """d at n + u."""
    weights: Array
    """bᵤ."""
    partial_sums: Array
    remainders: Array
    """The paper's closed form for the partial sum less cₙ. Success means that it tends to 0."""
    limit_terms: Array
    """The largest |aₖ b(m−n−k) cₘ| over k, at m = n + u + l. The limit condition: it tends to 0."""


def toeplitz_series(
    band: ArrayLike, sequence: Callable[[int], Any] | Sequence[Any], n: int, terms: int
) -> ToeplitzSeries:
    """Apply a banded Toeplitz matrix to a sequence c, then sum Σᵤ bᵤ d(n+u) through u = terms.

    `sequence` is a function of m, or a list that continues with zeros.

    >>> series = toeplitz_series([1, -1], lambda m: 1, 0, 20)
    >>> int(series.exact), int(series.partial_sums[-1])
    (1, 0)
    """
    a, n = _band(band), checks.integer("n", n)
    l = len(a) - 1
    count = checks.integer("terms", terms, 0, MAX_TERMS - l) + 1
    at = sequence if callable(sequence) else lambda m: sequence[m] if m < len(sequence) else 0
    c = _entries("sequence", [at(m) for m in range(n, n + count + l)])
    b = toeplitz_inverse(a, count + l)
    data = np.array([a @ c[u : u + l + 1] for u in range(count)])
    remainders = [
        sum(
            b[j + u - k] * a[k] * c[j + u]
            for j in range(1, l + 1)
            for k in range(j, min(l, j + u) + 1)
        )
        for u in range(count)
    ]
    limit_terms = [
        max((abs(a[k] * b[u + l - k] * c[u + l]) for k in range(1, l + 1)), default=0)
        for u in range(count)
    ]
    sums = np.cumsum(b[:count] * data)
    return ToeplitzSeries(c[0], data, b[:count], sums, np.array(remainders), np.array(limit_terms))
