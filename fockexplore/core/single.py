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
from .convergence import Judgement, Verdict
from .series import MAX_BAND, Series, SeriesTable
from .state import State, StateLike, as_state
from .surd import root_of_product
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


def _precision(s: int, terms: int) -> Any:
    """A row of B can grow exponentially while the sum stays small. Steps of 64 suit the cache."""
    return mp.workdps(64 * (2 + (terms + 2 * s) * (2 + s) // 256))


@lru_cache(maxsize=2**13)
def _row_of_a(s: int, l: int, t: int, digits: int) -> tuple[int, list[Any]]:
    """The first n at which H(t, n) can differ from 0, and the rational parts from there on."""
    first = max(t - s - l // 2, 0)
    parts = (_rational_part(s, l, t, first + k) for k in range(2 * s + 1))
    return first, [mp.mpf(part.numerator) / part.denominator for part in parts]


def _row_of_b(s: int, l: int, n: int, terms: int) -> tuple[list[Any], list[Any]]:
    """B[n, p] through p = terms, from B·A = I; and what the next 2s columns of that still lack."""
    weights, owed = [mp.mpf(0)] * min(n, terms + 1), [1 / mp.sqrt(math.perm(n + l, l))]
    for p in range(n, terms + 1):
        a = _row_of_a(s, l, p + s + l // 2, mp.mp.dps)[1]
        owed += [mp.mpf(0)] * (2 * s + 1 - len(owed))
        weights.append(owed[0] / a[0])
        owed = [rest - weights[-1] * entry for rest, entry in zip(owed[1:], a[1:], strict=True)]
    return weights, owed


class SingleSeries(Series):
    """The second formula for one element. See `single_series`."""

    def __init__(self, state: State, s: int, l: int, n: int, terms: int) -> None:
        self.s = s
        super().__init__(state, l, n, terms)

    def _scaled(self, l: int, n: int) -> Any:
        return mp.sqrt(math.perm(n + l, l)) * self.state._element(n + l, n)

    def _sums(self, l: int, columns: range) -> list[tuple[complex, complex]]:
        sums = []
        with _precision(self.s, self.terms):
            beyond = [self._scaled(l, self.terms + 1 + k) for k in range(2 * self.s)]
            for n in columns:
                exact = self.state._element(n + l, n)
                owed = _row_of_b(self.s, l, n, self.terms)[1]
                remainder = -mp.fdot(owed, beyond) if n <= self.terms else -exact
                sums.append((complex(exact + remainder), complex(remainder)))
        return sums

    def _derivatives(self, printed: bool) -> list[Any]:
        s, l, found = self.s, self.l, []
        band = [self._scaled(l, n) for n in range(self.terms + 2 * s + 1)]
        # The printed factor is x times the right one, and (xP)⁽ᵗ⁾(0) = t·P⁽ᵗ⁻¹⁾(0).
        shifted = printed and l % 2
        for t in range(s + l // 2, s + l // 2 + self.terms + 1):
            first, a = _row_of_a(s, l, max(t - 1, 0) if shifted else t, mp.mp.dps)
            found.append(mp.fdot(a, band[first : first + len(a)]) * (t if shifted else 1))
        return found

    def derivatives(self, *, printed: bool = False) -> Array:
        """Derivative number p + s + ⌊l/2⌋ at 0, for p = 0, …, terms.

        With `printed=True`, odd bands take the paper's factor √x·eˣ, which gives wrong results.
        """
        with _precision(self.s, self.terms):
            return np.array([complex(value) for value in self._derivatives(printed)])

    def table(self) -> SeriesTable:
        """The derivatives, row n of B, their products and the sums, for p = 0, …, terms."""
        rows, total = [], mp.mpc(0)
        with _precision(self.s, self.terms):
            exact = self.state._element(self.n + self.l, self.n)
            row_of_b = _row_of_b(self.s, self.l, self.n, self.terms)[0]
            for derivative, weight in zip(self._derivatives(False), row_of_b, strict=True):
                total += (term := weight * derivative)
                rows.append([complex(x) for x in (derivative, weight, term, total, total - exact)])
        data, weights, terms, sums, remainders = np.array(rows).T
        return SeriesTable(np.arange(len(rows)), data, weights.real, terms, sums, remainders)

    def _judge(self) -> Judgement:
        if self.state.size or self.s == 0 or (self.state._diagonal and self.l):
            return Judgement(Verdict.CONVERGES, "the series ends", None, 0)
        return Judgement(Verdict.UNDECIDED, "the formula is proved for finite states only", None)


def single_series(state: StateLike, s: int, l: int, n: int, terms: int) -> SingleSeries:
    """The paper's second formula for ρ[n+l, n], on an ideal Gˢ, summed through p = `terms`.

    The result has `.value`, `.exact`, `.remainder`, `.partial_sums`, `.table()`,
    `.matrix(dim)`, `.derivatives()`, `.verdict` and `.reason`. For an infinite state the sums
    are an experiment: the verdict is "undecided".

    >>> round(single_series([0.6, 0.8], s=2, l=1, n=0, terms=3).value.real, 12)
    0.48
    """
    return SingleSeries(
        as_state(state),
        *_checked(s, l),
        checks.integer("n", n, 0, MAX_TERMS),
        checks.integer("terms", terms, 0, MAX_TERMS),
    )
