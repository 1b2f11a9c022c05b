"""The second formula: all of ρ from a single distribution Gˢ.

With x = r² and h = ⌊l/2⌋, let P(x) = eˣ Gˢₗ(√x), divided by √x when l is odd. Then

    the t-th derivative of P at 0 = Σₙ H(t, n) ρ[n+l, n]
    ρ[n+l, n] = Σₚ B[n, p] × (derivative number p + s + h), where B inverts A[p, n] = H(p+s+h, n)

The paper multiplies by √x for odd l, but its closed form for H belongs to dividing.

A and B are given exactly, but the series is summed without them. With m = p + s, row p of A is
row m of Lₛ(J) times (m+h)!/√(m! (m+l)!). In the terms of `jacobi.py`, summing by parts once for
each factor of Lₛ(J) leaves the remainder Σₖ (m+l+1) gᵏₘ₊₁ wᵏ⁻¹ₘ − (m+1) gᵏₘ wᵏ⁻¹ₘ₊₁.
"""

import math
from fractions import Fraction
from functools import lru_cache
from typing import Any

import numpy as np

from .numerics.surd import root_of_product
from .support import checks
from .support.checks import MAX_BAND, Array
from .triangular import formal_inverse

MAX_S = 50
MAX_SIZE = 200


@lru_cache(maxsize=2**15)
def _rational_part(s: int, l: int, t: int, n: int) -> Fraction:
    """H(t, n) / √((n+l)!/n!), from the paper's closed form, for even and odd l alike."""
    h = l // 2
    if (bottom := l - h + t + n - s) < 0:
        return Fraction(0)
    total = sum(
        math.comb(s, n - u) * math.comb(2 * u + l, u) * math.comb(s - n + u, t - h - u)
        for u in range(max(0, n - s), min(n, t - h) + 1)
    )
    top = (-1) ** (s + h + t + n) * math.factorial(t) * math.factorial(n) * total
    return Fraction(top, math.factorial(bottom) * math.factorial(s))


def _root(l: int, n: int) -> Any:
    return root_of_product(range(n + 1, n + l + 1))


def _checked(s: int, l: int) -> tuple[int, int]:
    return checks.integer("s", s, 0, MAX_S), checks.integer("l", l, 0, MAX_BAND)


def single_coefficient(s: int, l: int, t: int, n: int, *, exact: bool = False) -> Any:
    """H(t, n): what ρ[n+l, n] contributes to the t-th derivative at 0."""
    s, l = _checked(s, l)
    t, n = checks.integer("t", t, 0, 2000), checks.integer("n", n, 0, 2000)
    value = _rational_part(s, l, t, n) * _root(l, n)
    return value if exact else float(value)


def single_matrices(s: int, l: int, dim: int, *, exact: bool = False) -> tuple[Array, Array]:
    """The upper triangular A and its inverse B for band l of Gˢ, as `dim`×`dim` arrays.

    Both are found in exact arithmetic and rounded last. With `exact=True` the entries are
    `Fraction`s or, where a square root remains, objects with `.coefficient` and `.radicand`.

    >>> A, B = single_matrices(s=1, l=0, dim=6, exact=True)
    >>> print(*B[0])
    1 1 2/3 1/4 -2/15 -31/72
    """
    (s, l), dim = _checked(s, l), checks.integer("dim", dim, 1, MAX_SIZE)
    rational = np.array(
        [[_rational_part(s, l, p + s + l // 2, n) for n in range(dim)] for p in range(dim)]
    )
    roots = np.array([_root(l, n) for n in range(dim)])
    inverse_roots = np.array([roots[n] * Fraction(1, math.perm(n + l, l)) for n in range(dim)])
    a, b = rational * roots, inverse_roots[:, None] * formal_inverse(rational)
    return (a, b) if exact else (a.astype(float), b.astype(float))
