"""Workbook E: formula 2, from a polynomial to an element."""

from collections.abc import Iterator
from math import factorial
from typing import Any

import numpy as np

import fockexplore as fx

from ..support.checks import Array
from .exercise import PHASE, Exercise, Function, Random, Scene, example_state, lopsided_state

_R = _X = np.linspace(0, 4, 61)
_COUNT, _BAND = ("Photons counted s", 1, 0, 4, 1), ("Band l", 1, 0, 3, 1)


def _factorials(start: int, count: int) -> Array:
    return np.array([float(factorial(start + k)) for k in range(count)])


def _amplitude_polynomial(m: int, s: int) -> Array:
    low, gap, coefficients = min(m, s), abs(m - s), np.zeros(m + s + 1)
    laguerre = np.polynomial.Laguerre.basis(low + gap).convert(kind=np.polynomial.Polynomial)
    associated = (-1) ** gap * laguerre.deriv(gap).coef
    sign = (-1) ** max(s - m, 0)
    coefficients[gap::2] = sign * (factorial(low) / factorial(low + gap)) ** 0.5 * associated
    return coefficients


def _element_polynomial(s: int, l: int, n: int) -> Array:
    orders = range(n + s + l // 2 + 1)
    return np.array([fx.theory.single_coefficient(s, l, t, n) / factorial(t) for t in orders])


def _matrix_a(s: int, l: int, size: int) -> Array:
    return fx.single_matrices(s, l, size)[0]


def _polynomial_of(rho: Array, s: int, l: int) -> Array:
    band = rho.diagonal(-l)
    parts = [_element_polynomial(s, l, n) for n in range(len(band))]
    return band @ np.array([np.pad(part, (0, len(parts[-1]) - len(part))) for part in parts])


def _single_element(coefficients: Array, s: int, l: int, n: int) -> Any:
    kept = np.asarray(coefficients)[s + l // 2 :]
    inverse = fx.single_matrices(s, l, len(kept))[1]
    return inverse[n] @ (kept * _factorials(s + l // 2, len(kept)))


def _element_cases(rng: Random) -> Iterator[tuple[Any, ...]]:
    for dim, s, l, n in (3, 0, 0, 2), (3, 1, 1, 0), (4, 2, 2, 1), (5, 1, 3, 0), (5, 3, 1, 1):
        yield _polynomial_of(lopsided_state(rng, dim), s, l), s, l, n


def _curve(coefficients: Any, x: Array) -> Array:
    return np.polynomial.polynomial.polyval(x, np.asarray(coefficients, dtype=complex))


def _band_found(element: Function, s: int, l: int, phase: float) -> list[Any]:
    coefficients = _polynomial_of(example_state(phase, 5), s, l)
    return [element(coefficients, s, l, n) for n in range(5 - l)]


EXERCISES = {
    "amplitude_polynomial": Exercise(
        _amplitude_polynomial,
        lambda rng: [
            (1, 0),
            (0, 1),
            (1, 1),
            (3, 2),
            *map(tuple, rng.integers(7, size=(3, 2)).tolist()),
        ],
        Scene(
            "⟨m|D(r)|s⟩: the polynomial times exp(−r²/2)",
            "r",
            {"m": ("Level m", 2, 0, 6, 1), "s": _COUNT},
            lambda f, m, s: _curve(f(m, s), _R) * np.exp(-(_R**2) / 2),
            _R,
        ),
        {
            "m and s are swapped: each a brings a minus sign, and a† none": (
                lambda m, s: _amplitude_polynomial(s, m)
            ),
            "the minus sign that each a brings is missing": (
                lambda m, s: np.abs(_amplitude_polynomial(m, s))
            ),
            "the highest power comes first, but the list must begin with r⁰": (
                lambda m, s: _amplitude_polynomial(m, s)[::-1]
            ),
        },
        is_polynomial=True,
    ),
    "element_polynomial": Exercise(
        _element_polynomial,
        lambda rng: [
            *((1, 0, 1), (0, 1, 0), (1, 1, 0), (1, 2, 1)),
            *map(tuple, rng.integers(5, size=(3, 3)).tolist()),
        ],
        Scene(
            "The polynomial P(x) of the one element ρ[n+l, n] = 1",
            "x = r²",
            {"s": _COUNT, "l": _BAND, "n": ("Element n", 0, 0, 3, 1)},
            lambda f, s, l, n: _curve(f(s, l, n), _X),
            _X,
        ),
        {
            "for odd l it multiplies by r, as the paper's misprint does. Divide by r": (
                lambda s, l, n: np.pad(_element_polynomial(s, l, n), (l % 2, 0))
            ),
            "these are the coefficients in r, and those in x = r² are wanted": (
                lambda s, l, n: np.convolve(
                    _amplitude_polynomial(n, s), _amplitude_polynomial(n + l, s)
                )
            ),
        },
        is_polynomial=True,
    ),
    "matrix_a": Exercise(
        _matrix_a,
        lambda rng: [(1, 0, 3), (1, 1, 3), (2, 2, 4), (*rng.integers(4, size=2).tolist(), 5)],
        Scene("A", "", {"s": _COUNT, "l": _BAND}, lambda f, s, l: f(s, l, 6)),
        {
            "these are coefficients. A derivative of order t is t! times as large": (
                lambda s, l, size: _matrix_a(s, l, size) / _factorials(s + l // 2, size)[:, None]
            )
        },
    ),
    "single_element": Exercise(
        _single_element,
        _element_cases,
        Scene(
            "A band of five equal levels, from one count alone",
            "element n",
            {"s": _COUNT, "l": _BAND, "phase": PHASE},
            _band_found,
        ),
        {
            "B was applied to the coefficients. It needs the derivatives, which have a t! more": (
                lambda p, s, l, n: _single_element(p / _factorials(0, len(p)), s, l, n)
            )
        },
    ),
}
