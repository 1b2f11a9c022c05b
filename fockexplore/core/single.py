"""Section 4.3 of the paper, or formula 2: all of ρ from a single distribution Gˢ.

With x = r² and h = ⌊l/2⌋, let

    P(x) = eˣ Gˢₗ(√x)       for even l
    P(x) = eˣ Gˢₗ(√x) / √x  for odd l

Then the paper's even and odd cases are one. For odd l it multiplies by √x, which is a misprint:
its closed form for H belongs to dividing.

`asymptotics/single_series.py` sums the formula for infinite states, and
`lab/estimate/methods/single.py` applies it to measured counts.
"""

from collections.abc import Sequence
from fractions import Fraction
from functools import lru_cache
from math import comb, factorial
from typing import Any

import numpy as np

from ..support import checks
from ..support.checks import MAX_BAND, Array
from ..support.precision import mp
from ..support.progress import shows_progress
from .numerics.inverses import formal_inverse
from .numerics.surd import rising_root, to_mpmath, typeset
from .states.base import State

MAX_S = 50
MAX_SIZE = 200


def binomial_derivative(k: int, p: int, q: int) -> int:
    """Lemma 4, part (a).

        (1/k!) dᵏ/dλᵏ [(1−λ)ᵖ λ^q] at λ = 0  =  (−1)^(k+q) C(p, k−q)

    Args:
        k: The order of the derivative.
        p: The power of 1 − λ.
        q: The power of λ.

    Example:
        >>> [binomial_derivative(k, 2, 1) for k in range(5)]  # λ − 2λ² + λ³
        [0, 1, -2, 1, 0]
    """
    k, p, q = (checks.integer(name, x, 0, 10_000) for name, x in (("k", k), ("p", p), ("q", q)))
    return (-1) ** (k + q) * comb(p, k - q) if k >= q else 0


def exponential_derivative(s: int, p: int, q: int, x: Any) -> Any:
    """Lemma 4, part (b). Applied to the kernel of equation (8), it gives the closed form of H.

        (1/s!) dˢ/dλˢ [(1−λ)ᵖ λ^q e^{λx}] at λ = 0  =  Σₖ (−1)^(k+q) C(p, k−q) x^(s−k) / (s−k)!

    Args:
        s: The order of the derivative.
        p: The power of 1 − λ.
        q: The power of λ.
        x: One number.

    Example:
        >>> float(exponential_derivative(1, 1, 0, 3))  # x − 1
        2.0
    """
    return mp.fsum(
        binomial_derivative(k, p, q) * mp.mpf(x) ** (s - k) / factorial(s - k)
        for k in range(q, min(s, p + q) + 1)
    )


def literal_derivative(state: State, s: int, l: int, t: int) -> Any:
    """A derivative of P at the origin, by equation (9) for even l and equation (11) for odd l.

        P⁽ᵗ⁾(0) = Σₙ H(t, n) ρ[n+l, n],  over n = max(0, t−h−s), …, s−h+t

    Args:
        state: Any state.
        s: The number of photons that are counted.
        l: The band.
        t: The order of the derivative.

    Example:
        >>> import fockexplore as fx
        >>> state = fx.states.three_level([0.5, 0.3, 0.2])
        >>> [round(float(fx.theory.literal_derivative(state, 1, 0, t).real), 9) for t in (1, 2, 3)]
        [0.3, -0.2, 0.6]
    """
    h = l // 2
    return mp.fsum(
        to_mpmath(single_coefficient(s, l, t, n, exact=True)) * state._element(n + l, n)
        for n in range(max(0, t - h - s), s - h + t + 1)
    )


def literal_formula_2(derivatives: Sequence[Any], s: int, l: int, n: int) -> Any:
    """An element of ρ from the data alone, by equation (10) for even l and equation (12) for odd l.

        ρ[n+l, n] = Σₚ B[n, p] P^(p+s+h)(0),  over p = 0, 1, …

    Args:
        derivatives: P^(p+s+h)(0) for p = 0, …, terms, of shape (terms + 1,).
        s: The number of photons that are counted.
        l: The band.
        n: The element's place along the band, at most `terms`.

    Example:
        Equation (13), the paper's worked example, with the populations 0.5, 0.3 and 0.2.

        >>> import fockexplore as fx
        >>> derivatives = [0.3, -0.2, 0.6]
        >>> [round(float(fx.theory.literal_formula_2(derivatives, 1, 0, n)), 9) for n in range(3)]
        [0.5, 0.3, 0.2]
    """
    _, b = single_matrices(s, l, len(derivatives), exact=True)
    return mp.fsum(to_mpmath(b[n, p]) * derivative for p, derivative in enumerate(derivatives))


def single_coefficient(s: int, l: int, t: int, n: int, *, exact: bool = False) -> Any:
    """What ρ[n+l, n] contributes to the t-th derivative, in equation (9) and equation (11).

        H(t, n) = (−1)^(s+h+t+n) t! √(n! (n+l)!) / (l−h+t+n−s)!
                  × Σᵤ C(2u+l, u) C(s−n+u, t−h−u) / ((n−u)! (u−n+s)!)

    Here h = ⌊l/2⌋, and u runs from max(0, n−s) to min(n, t−h).

    Args:
        s: The number of photons that are counted.
        l: The band.
        t: The order of the derivative.
        n: The element's place along the band.
        exact: As for `single_matrices`.

    Example:
        >>> import fockexplore as fx
        >>> fx.theory.single_coefficient(s=1, l=1, t=1, n=1, exact=True)
        -3√2/2
    """
    s, l = checks.integer("s", s, 0, MAX_S), checks.integer("l", l, 0, MAX_BAND)
    t, n = checks.integer("t", t, 0, 2000), checks.integer("n", n, 0, 2000)
    value = _rational_part(s, l, t, n) * rising_root(l, n)
    return value if exact else float(value)


@shows_progress("Building the matrices")
def single_matrices(s: int, l: int, dim: int, *, exact: bool = False) -> tuple[Array, Array]:
    """The matrix A of formula 2, and the inverse B that equation (10) and equation (12) use.

        A[p, n] = H(p+s+h, n),  and B = A⁻¹ by Corollary 1

    Both are found in exact arithmetic and rounded last.

    Args:
        s: The number of photons that are counted, at most 50.
        l: The band.
        dim: The size of the blocks, at most 200.
        exact: Give `Fraction`s, or objects with a `coefficient` and a `radicand`, and no floats.
            A notebook typesets such a matrix, and `sympy.Matrix` takes it exactly.

    Returns:
        A and B, both upper triangular and of shape (dim, dim).

    Example:
        >>> import fockexplore as fx
        >>> A, B = fx.single_matrices(s=1, l=0, dim=6, exact=True)
        >>> print(*B[0])
        1 1 2/3 1/4 -2/15 -31/72
    """
    s, l = checks.integer("s", s, 0, MAX_S), checks.integer("l", l, 0, MAX_BAND)
    dim = checks.integer("dim", dim, 1, MAX_SIZE)
    rational = np.array(
        [[_rational_part(s, l, p + s + l // 2, n) for n in range(dim)] for p in range(dim)]
    )
    roots = np.array([rising_root(l, n) for n in range(dim)])
    a, b = rational * roots, 1 / roots[:, None] * formal_inverse(rational)
    return (typeset(a), typeset(b)) if exact else (a.astype(float), b.astype(float))


@lru_cache(maxsize=2**15)
def _rational_part(s: int, l: int, t: int, n: int) -> Fraction:
    """H(t, n) / √((n+l)!/n!). The sum stays whole, since s!/((n−u)! (u−n+s)!) is C(s, n−u)."""
    h = l // 2
    if (bottom := l - h + t + n - s) < 0:
        return Fraction(0)
    total = sum(
        comb(s, n - u) * comb(2 * u + l, u) * comb(s - n + u, t - h - u)
        for u in range(max(0, n - s), min(n, t - h) + 1)
    )
    top = (-1) ** (s + h + t + n) * factorial(t) * factorial(n) * total
    return Fraction(top, factorial(bottom) * factorial(s))
