"""The second formula: all of ρ from a single distribution Gˢ.

With x = r² and h = ⌊l/2⌋, let P(x) = eˣ Gˢₗ(√x), divided by √x when l is odd. Then

    the t-th derivative of P at 0 = Σₙ H(t, n) ρ[n+l, n]
    ρ[n+l, n] = Σₚ B[n, p] × (derivative number p + s + h), where B inverts A[p, n] = H(p+s+h, n)

The paper multiplies by √x for odd l, but its closed form for H belongs to dividing.
"""

import math
from fractions import Fraction
from functools import lru_cache
from typing import Any

import mpmath as mp
import numpy as np

from . import checks
from .checks import Array
from .convergence import Verdict
from .state import State, StateLike, as_state
from .surd import root_of_product
from .tomogram import MAX_BAND, SeriesTable
from .triangular import formal_inverse

MAX_S = 50
MAX_SIZE = 200
MAX_TERMS = 1000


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
    t, n = checks.integer("t", t, 0, 2 * MAX_TERMS), checks.integer("n", n, 0, 2 * MAX_TERMS)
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


def _precise(value: Fraction) -> Any:
    return mp.mpf(value.numerator) / value.denominator


class SingleSeries:
    """The second formula for one element ρ[n+l, n]. See `single_series`."""

    def __init__(self, state: State, s: int, l: int, n: int, terms: int) -> None:
        self.state, self.s, self.l, self.n, self.terms = state, s, l, n, terms
        # Row n of B can grow exponentially while the sum stays small.
        with mp.workdps(40 + (terms + 2 * s) * (2 + s) // 4):
            self.exact = complex(state._element(n + l, n))
            self._table = self._tabulate()
        self.partial_sums = self._table.partial_sums
        self.value = complex(self.partial_sums[-1])
        self.remainder = complex(self._table.remainders[-1])
        if state.size or s == 0 or (state._diagonal and l):
            self.verdict, self.reason = Verdict.CONVERGES, "the series ends"
        else:
            self.verdict = Verdict.UNDECIDED
            self.reason = "the formula is proved for finite states only"

    def __repr__(self) -> str:
        return (
            f"<Series for ρ[{self.n + self.l}, {self.n}] from G^{self.s} through p = {self.terms}: "
            f"{self.value:.10g}, true value {self.exact:.10g}, {self.verdict}>"
        )

    def table(self) -> SeriesTable:
        """The derivatives, row n of B, their products and the sums, for p = 0, …, terms."""
        return self._table

    def _tabulate(self) -> SeriesTable:
        s, l, n, count = self.s, self.l, self.n, self.terms + 1
        band = [
            mp.sqrt(math.perm(k + l, l)) * self.state._element(k + l, k)
            for k in range(count + 2 * s)
        ]
        exact = self.state._element(n + l, n)
        # Row n of B solves B·A = I one column at a time; `owed` is what each column still lacks.
        owed = {n: 1 / mp.sqrt(math.perm(n + l, l))}
        rows, total = [], mp.mpc(0)
        for p in range(count):
            a = [_precise(_rational_part(s, l, p + s + l // 2, p + k)) for k in range(2 * s + 1)]
            weight = owed.pop(p, 0) / a[0]
            for k in range(1, 2 * s + 1):
                owed[p + k] = owed.get(p + k, 0) - weight * a[k]
            derivative = mp.fdot(a, band[p : p + 2 * s + 1])
            total += weight * derivative
            row = derivative, weight, weight * derivative, total, total - exact
            rows.append([complex(entry) for entry in row])
        data, weights, terms, sums, remainders = np.array(rows).T
        return SeriesTable(np.arange(count), data, weights.real, terms, sums, remainders)


def single_series(state: StateLike, s: int, l: int, n: int, terms: int) -> SingleSeries:
    """The paper's second formula for ρ[n+l, n], on an ideal Gˢ, summed through p = `terms`.

    The result has `.value`, `.exact`, `.remainder`, `.partial_sums`, `.table()`, `.verdict` and
    `.reason`. For an infinite state the sums are an experiment: the verdict is "undecided".

    >>> round(single_series([0.6, 0.8], s=2, l=1, n=0, terms=3).value.real, 12)
    0.48
    """
    return SingleSeries(
        as_state(state),
        *_checked(s, l),
        checks.integer("n", n, 0, MAX_TERMS),
        checks.integer("terms", terms, 0, MAX_TERMS),
    )
