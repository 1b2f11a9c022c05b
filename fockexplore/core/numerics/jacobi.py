"""The matrix A of the second formula, as a product of s tridiagonal factors.

On band l, the map ρ → [a†, [a, ρ]] is the Jacobi matrix J of the Laguerre polynomials, and Gˢ is
the G⁰ of Lₛ(J)ρ. Over the zeros xₖ of Lₛ, Lₛ(J) = (−1)ˢ/s! · Πₖ (J − xₖ). On the sequence
cₘ = √((m+l)!/m!) ρ[m+l, m], J has whole entries:

    (Jc)ₘ = (2m+l+1) cₘ − (m+1) cₘ₊₁ − (m+l) cₘ₋₁

The factors cancel by up to (4m)ˢ. They are worked in `Decimal`s, which are far quicker than mpmath.
"""

import decimal
import math
from collections.abc import Iterator
from contextlib import AbstractContextManager
from decimal import Decimal
from functools import lru_cache
from typing import Any

import numpy as np

from ...support.checks import Array
from ...support.portable.routines import solve_banded
from ...support.precision import mp, precision
from ...support.progress import tracked
from .levels import DensityOperator

# Back-substitution in floats loses about half a digit with each factor.
_FLOATS_SERVE = 6
_ZERO = Decimal(0)


def with_digits(digits: int) -> AbstractContextManager[Any]:
    """Within the block, `Decimal`s have so many digits, and any exponent."""
    return decimal.localcontext(decimal.Context(digits, None, decimal.MIN_EMIN, decimal.MAX_EMAX))


def decimals(s: int, level: int) -> AbstractContextManager[Any]:
    """Enough digits for s factors up to a level. Steps of 16 suit the caches."""
    return with_digits(16 * math.ceil((24 + s * math.log10(4 * level + 8)) / 16))


def _digits() -> int:
    return decimal.getcontext().prec


@lru_cache(maxsize=64)
def _zeros(s: int, digits: int) -> list[Decimal]:
    """The zeros of Lₛ by Newton's method, from the smallest up."""
    x = np.array([Decimal(x) for x in np.polynomial.laguerre.laggauss(s)[0]] if s else [])
    for _ in range(math.ceil(math.log2(digits / 8))):
        lower, value = 0 * x, 0 * x + 1
        for k in range(s):
            lower, value = value, ((2 * k + 1 - x) * value - k * lower) / (k + 1)
        x = x - x * value / (s * (value - lower))
    return list(x)


@lru_cache(maxsize=2**14)
def _root(l: int, m: int, digits: int) -> Decimal:
    return Decimal(math.isqrt(math.perm(m + l, l) * 100**digits)).scaleb(-digits)


def rounded(parts: Array) -> Array:
    """Complex floats from an array with axes (real or imaginary part, …)."""
    return np.ascontiguousarray(np.moveaxis(parts, 0, -1), dtype=float).view(complex)[..., 0]


def to_mpmath(parts: Array) -> Any:
    """One complex number from its real and its imaginary part."""
    return mp.mpc(*map(str, parts))


def roots(l: int, levels: Array) -> Array:
    """√((m+l)!/m!) at the levels m."""
    return np.array([_root(l, m, _digits()) for m in levels.tolist()], dtype=object)


@lru_cache(maxsize=2**10)
def _power_of_two(exponent: int, digits: int) -> Decimal:
    return Decimal(2) ** exponent


def _decimal(number: Any, digits: int) -> Decimal:
    sign, mantissa, exponent, _ = number._mpf_
    spare = exponent % 64
    return (int(-mantissa if sign else mantissa) << spare) * _power_of_two(exponent - spare, digits)


def band(state: DensityOperator, l: int, levels: Array) -> Array:
    """ρ[m+l, m] at the levels m, with axes (real or imaginary part, m)."""
    digits, parts = _digits(), []
    with precision(digits):
        for m in tracked(levels.tolist(), "Finding the state's elements"):
            element = state._element(m + l, m)
            parts.append((_decimal(element.real, digits), _decimal(element.imag, digits)))
    return np.array(parts, dtype=object).reshape(-1, 2).T


def differences(c: Array, l: int, s: int, levels: Array) -> Iterator[Array]:
    """w⁰ = c, and wᵏ = (J − xₖ) wᵏ⁻¹ through k = s.

    The levels may have gaps: wᵏ is right where the k levels on either side are there.
    """
    m = levels.astype(object)
    diagonal, above, below = (a + _ZERO for a in (2 * m + l + 1, m + 1, m + l))
    yield c
    for x in _zeros(s, _digits()):
        ahead, behind = above[:-1] * c[:, 1:], below[1:] * c[:, :-1]
        c = (diagonal - x) * c
        c[:, :-1] -= ahead
        c[:, 1:] -= behind
        yield c


def weights(l: int, s: int, n: int, last: int) -> Iterator[Array]:
    """g⁰, which picks ρ[n+l, n] out of c, and gᵏ with gᵏ (J − xₖ) = gᵏ⁻¹, through m = `last`."""
    whole = [Decimal(k) for k in range(2 * last + l + 1)]
    g = [_ZERO] * (last + 1)
    if n <= last:
        g[n] = 1 / _root(l, n, _digits())
    yield np.fromiter(g, object)
    for x in _zeros(s, _digits()):
        source, g, before, here = g, [_ZERO] * min(n + 1, last + 1), _ZERO, _ZERO
        steps = zip(
            whole[2 * n + l + 1 :: 2], whole[n:], whole[n + l + 1 :], source[n:last], strict=False
        )
        for diagonal, below, above, given in steps:
            before, here = here, ((diagonal - x) * here - below * before - given) / above
            g.append(here)
        yield np.fromiter(g, object)


def _back_substituted(
    edges: Array, lost: Array, l: int, zeros: list[Decimal], last: int
) -> list[Decimal]:
    whole = [Decimal(k) for k in range(2 * last + l + 2)]
    found = [_ZERO, *lost[::-1], *[_ZERO] * (last + 1 - len(lost))]
    for x, (here, after) in zip(zeros, edges, strict=True):
        source, found = found, [after, here]
        for m, given in zip(range(last, 0, -1), source[1:], strict=False):
            change = (whole[2 * m + l + 1] - x) * here - whole[m + 1] * after - given
            after, here = here, change / whole[m + l]
            found.append(here)
    return found[::-1]


def remainders(
    edges: list[Array], l: int, last: int, count: int, lost: Array | None = None
) -> Array:
    """The remainders of a band's first elements after row m = `last`, by back-substitution.

    `edges` holds wᵏ at `last` and the next level, for k < s. The cancellation is behind them.
    `lost` holds what a cut-off takes from wˢ in the rows up to `last`, where it is yet to come.
    """
    zeros, edges = _zeros(len(edges), _digits())[::-1], edges[::-1]
    if len(zeros) > _FLOATS_SERVE or lost is not None:
        digits = min(_digits(), 25 + len(zeros)) if lost is None else _digits()
        with decimal.localcontext(prec=digits):
            zeros, parts = [+x for x in zeros], +np.reshape(edges, (-1, 2, 2)).swapaxes(0, 1)
            both = zip(parts, np.zeros((2, 0)) if lost is None else lost, strict=True)
            sums = np.array([_back_substituted(*part, l, zeros, last)[:count] for part in both])
            return -rounded(sums / roots(l, np.arange(count)))
    m, found = np.arange(last + 2, dtype=np.int64), np.zeros(last + 2, dtype=complex)
    # Row m + 1 of the symmetric form of J gives entry m; the last two entries are given.
    system = np.array(
        [-np.sqrt(m * (m + l))] * 2 + [-np.sqrt((m + 1) * (m + l + 1))], complex, order="F"
    )
    system[1:, -1], system[2, -2:] = 0, 1
    for x, edge in zip(zeros, edges, strict=True):
        system[1, :-1] = 2 * m[:-1] + l + 1 - float(x)
        found = solve_banded(system, np.append(found[1:-1], rounded(edge / roots(l, m[-2:]))))
    return -found[:count]
