"""Lemma 4: the derivatives in λ that lead from W^λ to formula 2."""

from functools import cached_property
from math import factorial
from typing import Any, ClassVar

import numpy as np

import fockexplore as fx

from ....figures import Figure, plots
from ....figures.theme import INK
from ....figures.typeset import written
from ....support.checks import Array
from ....support.markup import number
from ....support.mathml import mathml
from ....support.matrices import largest_magnitude
from ...frame.base import BaseExplorer
from ...frame.recipes import Recipe
from ...frame.screen import Screen, panel
from ...frame.settings import Slider

_ORDERS = np.arange(13)


class Numbers(Recipe):
    p: int
    q: int
    x: float
    s: int

    @cached_property
    def binomials(self) -> list[int]:
        return [fx.theory.binomial_derivative(k, self.p, self.q) for k in range(13)]

    @cached_property
    def coefficients(self) -> list[float]:
        return [
            float(fx.theory.exponential_derivative(k, self.p, self.q, self.x)) for k in range(13)
        ]

    @cached_property
    def value(self) -> float:
        return self.coefficients[self.s]

    @cached_property
    def measured(self) -> float:
        """The same without the lemma: Cauchy's integral, as a mean round the unit circle."""
        circle = np.exp(2j * np.pi * np.arange(64) / 64)
        heights = (1 - circle) ** self.p * circle**self.q * np.exp(circle * self.x)
        return float(np.mean(heights / circle**self.s).real)

    @cached_property
    def lam(self) -> Array:
        return np.linspace(-0.5, 1, 76)

    @cached_property
    def curve(self) -> Array:
        return (1 - self.lam) ** self.p * self.lam**self.q * np.exp(self.lam * self.x)

    @cached_property
    def taylor(self) -> Array:
        return np.polynomial.polynomial.polyval(self.lam, self.coefficients[: self.s + 1])


class Pictures(Screen[Numbers]):
    @panel
    def formula(self, found: Numbers) -> Figure:
        s = found.s
        terms = [
            rf"{weight:+}\,\frac{{x^{{{s - k}}}}}{{{factorial(s - k)}}}"
            for k, weight in enumerate(found.binomials[: s + 1])
            if weight
        ]
        function = rf"(1-\lambda)^{{{found.p}}}\lambda^{{{found.q}}}e^{{\lambda x}}"
        left = rf"\frac{{1}}{{{s}!}}\,\partial_\lambda^{{{s}}}\left({function}\right)_{{\lambda=0}}"
        tex = f"{left}={''.join(terms).removeprefix('+') or 0}"
        below = f"<div>At x = {number(found.x)} that is <b>{number(found.value)}</b>.</div>"
        return written("Part (b)", mathml(tex, display=True) + below, number(found.value))

    @panel
    def function(self, found: Numbers) -> Figure:
        reach = 1.3 * largest_magnitude(found.curve)
        curves = [
            plots.line(found.lam, found.curve, "the function", INK, "dash"),
            plots.line(found.lam, found.taylor, f"its series through λ<sup>{found.s}</sup>"),
        ]
        title = f"(1 − λ)<sup>{found.p}</sup> λ<sup>{found.q}</sup> e<sup>λx</sup>"
        return plots.chart(title, curves, "λ", y_range=(-reach, reach))

    @panel
    def binomials(self, found: Numbers) -> Figure:
        title = "Part (a): the coefficients without e<sup>λx</sup>"
        return plots.chart(title, [plots.bars(_ORDERS, found.binomials)], "order k")

    @panel
    def coefficients(self, found: Numbers) -> Figure:
        heights = plots.marked_bars(_ORDERS, found.coefficients, found.s)
        return plots.chart("Part (b): the coefficients with it", [heights], "order s")

    def download(self, found: Numbers) -> dict[str, Any]:
        return {"order": _ORDERS, "part_a": found.binomials, "part_b": found.coefficients}

    def describe(self, found: Numbers) -> tuple[str, str]:
        vanishing = " Below the order q it is 0 for every x." if found.s < found.q else ""
        return (
            f"By the lemma, the coefficient of λ<sup>{found.s}</sup> is "
            f"<b>{number(round(found.value, 9))}</b>. An integral round λ = 0 gives "
            f"<b>{number(round(found.measured, 9))}</b>.{vanishing}"
        ), "plain"


class DerivativeExplorer(BaseExplorer):
    """The Taylor coefficients of (1−λ)ᵖ λ^q e^{λx}, by Lemma 4 and by Cauchy's integral."""

    p = Slider("Power p of 1 − λ", 3, 0, 8)
    q = Slider("Power q of λ", 1, 0, 4)
    x = Slider("x = r²", 2.0, 0, 5, 0.1)
    s = Slider("Order s", 3, 0, 12)

    recipe, screen = Numbers, Pictures
    columns = 2
    clickable = ("coefficients",)
    shown = ("value", "measured")
    presets: ClassVar = {
        "Both parts": {},
        "At x = 0, (b) is (a)": {"x": 0},
        "Too low an order": {"q": 4, "s": 2},
    }

    def click(self, panel: str, x: float, y: float) -> None:
        self.slide_to(s=x)
