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
from decimal import Decimal
from fractions import Fraction
from functools import lru_cache
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .asymptotics.series import MAX_BAND, Series, SeriesTable
from .asymptotics.tails import Judgement, Verdict, judge_swings, judge_tails
from .numerics import jacobi
from .numerics.precision import precision
from .numerics.surd import root_of_product
from .states.base import State, StateLike, as_state
from .support import checks
from .support.checks import Array
from .support.progress import reporting, silent
from .triangular import formal_inverse

MAX_S = 50
MAX_SIZE = 200
MAX_TERMS = 100_000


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


def _floats(parts: Array) -> Array:
    if np.isinf(values := jacobi.rounded(parts)).any():
        checks.distrust("The series passes 1e308, where floats end; such numbers are given as inf.")
    return values


def _perms(tops: Array, count: int) -> Array:
    return np.array([math.perm(top, count) for top in tops.tolist()], dtype=object)


class SingleSeries(Series):
    """The second formula for one element. See `single_series`."""

    def __init__(self, state: State, s: int, l: int, n: int, terms: int) -> None:
        self.s = s
        super().__init__(state, l, n, terms)

    def _table(self, at: Array, balanced: bool = True) -> SeriesTable:
        s, l, n, m = self.s, self.l, self.n, at + self.s
        levels = np.unique(at[:, None] + np.arange(2 * s + 1))
        here, last = np.searchsorted(levels, m), int(m.max(initial=0)) + 1
        with reporting(True) as progress, jacobi.decimals(s, last + l):
            exact = jacobi.band(self.state, l, np.array([n]), silent)
            rho, roots = jacobi.band(self.state, l, levels, progress), jacobi.roots(l, levels)
            ws, gs = jacobi.differences(rho * roots, l, s, levels), jacobi.weights(l, s, n, last)
            w, g, rests = next(ws), next(gs), np.zeros((2, len(at)), dtype=object)
            for k, g in enumerate(gs):
                progress("Summing by parts", k / s)
                rests += (m + l + 1) * g[m + 1] * w[:, here] - (m + 1) * g[m] * w[:, here + 1]
                w = next(ws)
            rests[:, at < n] = -exact
            w, g = w[:, here], g[m]
            scales = roots[here] * (-1) ** s * math.factorial(s)
            if not balanced:
                scales = scales * roots[here] / _perms(m + l // 2, l // 2)
            data, weights = _floats(w / scales), (g * scales).astype(float)
            if not balanced and (lost := (data == 0) & (w != 0).any(axis=0)).any():
                checks.distrust(
                    f"From p = {at[lost].min():,}, derivatives fall below the smallest float and "
                    "are given as 0. The sums were found with their true values."
                )
            powers = at.astype(object) ** s * [Decimal(max(p, 1) ** -0.25) for p in at.tolist()]
            outermost = g * _perms(m + s, s) * roots[here + s] * rho[:, here + s] * bool(s)
            bounds, limits = np.abs(_floats(powers * rho[:, here - s])), np.abs(_floats(outermost))
            terms, sums, rests = _floats(g * w), _floats(exact + rests), _floats(rests)
        return SeriesTable(at, data, weights, terms, sums, rests, bounds, limits)

    def table(
        self, p: ArrayLike | None = None, *, most: int | None = None, balanced: bool = False
    ) -> SeriesTable:
        """The derivatives, row n of B, their products and the sums, at the indices `p`.

        By default p runs from 0 to `terms`; `most` thins that out to about so many rows.
        With `balanced=True` the data are rows of Lₛ(J)ρ and the weights are those of its inverse,
        which are of size m^−1/4 for every l. Their products are the same. This form is meant for
        pictures: a datum below 1e-308 is 0 without the warning that a derivative gets.
        """
        return self._table(self._indices("p", p, most, MAX_TERMS), balanced)

    def _sums(self, l: int, count: int) -> Array:
        s, levels = self.s, self.terms + 1 + np.arange(2 * self.s)
        reached, sums = min(count, self.terms + 1), np.zeros(count, dtype=complex)
        with jacobi.decimals(s, self.terms + s + 1 + l):
            sums[:reached] = _floats(jacobi.band(self.state, l, np.arange(reached), silent))
            c = jacobi.band(self.state, l, levels, silent) * jacobi.roots(l, levels)
            # No weight could lift a smaller tail into the range of floats.
            if any(abs(x) > Decimal("1e-900") for x in c.flat):
                ws = jacobi.differences(c, l, s, levels)
                edges = [next(ws)[:, s - 1 : s + 1] for _ in range(s)]
                sums[:reached] += jacobi.remainders(edges, l, self.terms + s, reached)
        return sums

    def derivatives(self, *, printed: bool = False) -> Array:
        """Derivative number p + s + ⌊l/2⌋ at 0, for p = 0, …, terms.

        With `printed=True`, odd bands take the paper's factor √x·eˣ, which gives wrong results.
        """
        s, l = self.s, self.l
        # The printed factor is x times the right one, and (xP)⁽ᵗ⁾(0) = t·P⁽ᵗ⁻¹⁾(0).
        if not (printed and l % 2):
            return self.table().data
        t = s + l // 2 + np.arange(self.terms + 1)
        with precision(30):
            band = [complex(self.state._element(n + l, n)) for n in range(2 * s)]
        first = sum(single_coefficient(s, l, t[0] - 1, n) * c for n, c in enumerate(band))
        return t * np.append(first, self.table().data[:-1])

    def _gain(self, table: SeriesTable) -> Array:
        return np.asarray(table.limit_terms) * 4.0**self.s

    def _judge(self) -> Judgement:
        if self.s == 0:
            return Judgement(Verdict.CONVERGES, "at s = 0 there is one term", True, 0)
        if self.state.size:
            return Judgement(Verdict.CONVERGES, "the state is finite, so the series ends", True, 0)
        if self.state._diagonal and self.l:
            return Judgement(Verdict.CONVERGES, "the state has nothing on this band", True, 0)
        if self.state._tails is not None:
            return judge_tails(self.state._tails, self.l, self.n, self.s)
        # The weights settle into their slow swing only beyond about l²s/6.
        start = max(512, 2 * self.n, self.l**2 * self.s // 2)
        if 32 * start > MAX_TERMS:
            return Judgement(
                Verdict.UNDECIDED, "the tail is unknown, and too far out to test", None
            )
        runs = np.geomspace(start, 32 * start, 5 * 24, endpoint=False).astype(int)
        table = self._table((runs[:, None] + np.arange(4)).ravel())
        bounds, rests = (
            np.asarray(x).reshape(5, -1) for x in (table.sufficient_terms, table.remainders)
        )
        rounding = self._gain(table) * self.state._noise(32 * start)
        return judge_swings(rests, bounds, rounding, 32 * start)


def single_series(state: StateLike, s: int, l: int, n: int, terms: int) -> SingleSeries:
    """The paper's second formula for ρ[n+l, n], on an ideal Gˢ, summed through p = `terms`.

    The result has `.value`, `.exact`, `.remainder`, `.partial_sums`, `.table()`,
    `.matrix(dim)`, `.derivatives()`, the two conditions, and a `.verdict` with its `.reason` and
    `.limit`. The paper proves the formula for finite states. For infinite ones the verdict rests
    on an asymptotic argument of ours, checked numerically.

    >>> round(single_series([0.6, 0.8], s=2, l=1, n=0, terms=3).value.real, 12)
    0.48
    """
    return SingleSeries(
        as_state(state),
        *_checked(s, l),
        checks.integer("n", n, 0, checks.MAX_DIM),
        checks.integer("terms", terms, 0, MAX_TERMS),
    )
