"""Exact numbers of the form (p/q)·√k, which is all that the paper's matrices need."""

from __future__ import annotations

import math
from dataclasses import dataclass
from fractions import Fraction
from numbers import Number, Rational
from typing import Any

import numpy as np

from ...support.checks import Array
from ...support.handing_on import library
from ...support.precision import mp
from ...support.tex import tex_matrix, tex_number


@dataclass(frozen=True)
class Surd:
    """coefficient · √radicand, with a square-free radicand above 1."""

    coefficient: Fraction
    radicand: int

    def __float__(self) -> float:
        return float(self.coefficient) * math.sqrt(self.radicand)

    def __repr__(self) -> str:
        top, bottom = self.coefficient.as_integer_ratio()
        front = {1: "", -1: "-"}.get(top, str(top))
        return f"{front}√{self.radicand}" + (f"/{bottom}" if bottom > 1 else "")

    def __mul__(self, other: Any) -> Surd | Fraction:
        if isinstance(other, Surd):
            shared = math.gcd(self.radicand, other.radicand)
            coefficient = self.coefficient * other.coefficient * shared
            return _simplified(coefficient, self.radicand * other.radicand // shared**2)
        if isinstance(other, Rational):
            return _simplified(self.coefficient * Fraction(other), self.radicand)
        return float(self) * other

    def __add__(self, other: Any) -> Surd | Fraction:
        if isinstance(other, Surd) and other.radicand == self.radicand:
            return _simplified(self.coefficient + other.coefficient, self.radicand)
        if isinstance(other, Surd | Rational) and other != 0:
            raise TypeError(f"{self} + {other} has no form (p/q)·√k. Convert with float() first.")
        return self if other == 0 else float(self) + other

    def __neg__(self) -> Surd:
        return Surd(-self.coefficient, self.radicand)

    def __sub__(self, other: Any) -> Surd | Fraction:
        return self + -other

    def __rsub__(self, other: Any) -> Surd | Fraction:
        return -self + other

    def __truediv__(self, other: Any) -> Surd | Fraction:
        return self * (Fraction(1) / other)

    def __rtruediv__(self, other: Any) -> Surd | Fraction:
        return Surd(1 / (self.coefficient * self.radicand), self.radicand) * other

    __rmul__ = __mul__
    __radd__ = __add__

    def _sympy_(self) -> Any:
        return library("sympy").sqrt(self.radicand) * self.coefficient

    def _repr_latex_(self) -> str:
        return f"${tex_number(self)}$"


Number.register(Surd)


class ExactArray(np.ndarray[Any, Any]):
    """An array of `Fraction`s and `Surd`s, which a notebook typesets."""

    def _repr_latex_(self) -> str | None:
        is_matrix = self.size and self.ndim in (1, 2)
        return f"$${tex_matrix(np.atleast_2d(self))}$$" if is_matrix else None

    def __repr__(self) -> str:
        return repr(np.asarray(self))

    def astype(self, *arguments: Any, **options: Any) -> Any:
        return typeset(np.asarray(self).astype(*arguments, **options))

    def __array_wrap__(self, array: Any, *context: Any) -> Any:
        # Otherwise a sum would be an array with no axes, and a comparison would be typeset.
        return typeset(np.asarray(array))[()]


def typeset(array: Array) -> Array:
    """The same array, which shows itself if its entries are exact."""
    return array.view(ExactArray) if array.dtype == object else array


def _simplified(coefficient: Fraction, radicand: int) -> Surd | Fraction:
    return Surd(coefficient, radicand) if coefficient and radicand > 1 else coefficient


def rising_root(l: int, n: int) -> Surd | Fraction:
    """√((n+l)!/n!), exactly."""
    root: Surd | Fraction = Fraction(1)
    for factor in range(n + 1, n + l + 1):
        outside = max(k for k in range(1, math.isqrt(factor) + 1) if factor % (k * k) == 0)
        root = root * _simplified(Fraction(outside), factor // outside**2)
    return root


def to_mpmath(number: Surd | Fraction) -> Any:
    """The number at the working precision."""
    if isinstance(number, Surd):
        return to_mpmath(number.coefficient) * mp.sqrt(number.radicand)
    return mp.mpf(number.numerator) / number.denominator
