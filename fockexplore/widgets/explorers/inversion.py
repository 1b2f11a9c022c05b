"""The formal inverse of an infinite triangular matrix."""

import math
from fractions import Fraction
from functools import cached_property
from typing import Any, ClassVar

import numpy as np

import fockexplore as fx

from ...core.asymptotics.verdicts import Judgement
from ...core.numerics.inverses import ToeplitzSeries
from ...figures import Figure, plots, series
from ...figures.theme import BLUE, GREEN, Trace
from ...support.checks import Array
from ...support.markup import number
from ...typed.sequences import read_list, read_sequence
from ..frame.base import BaseExplorer
from ..frame.recipes import Recipe
from ..frame.screen import Screen, panel
from ..frame.settings import Choice, Slider, Typed, tidied

_SIZE, _MOST_ENTRIES, _MOST_TERMS = 7, 12, 60
# Beyond this ratio of entries, the last weights would pass the range of a float.
_MOST_RATIO = 10**4
# The arithmetic is exact, and slows down with the length of the fractions.
_MOST_DENOMINATOR = 10**15


def _check_band(text: str) -> None:
    first, *others = band = fx.theory.parse_band(text)
    if not first or not 2 <= len(band) <= _MOST_ENTRIES:
        raise ValueError(
            f"The row must be 2 to {_MOST_ENTRIES} numbers with spaces between, the first not 0, "
            "such as 1 -1/2 0.25."
        )
    if max(1 / abs(first), abs(first), *(abs(entry / first) for entry in others)) > _MOST_RATIO:
        raise ValueError(
            f"The row's first entry must be within a factor of {_MOST_RATIO:,} of 1, and no other "
            "may be more than that many times as large."
        )
    if math.lcm(*(entry.denominator for entry in band)) > _MOST_DENOMINATOR:
        raise ValueError(
            "The row is worked with exactly, so its entries need a common denominator below 1e15. "
            "Round them, and write 1.414 for sqrt(2)."
        )


def _check_sequence(text: str) -> None:
    sequence = fx.theory.parse_sequence(text)
    for m in range(_MOST_TERMS + _MOST_ENTRIES + 6):
        sequence(m)


class Band(Typed):
    def check(self, value: Any) -> Any:
        return tidied(super().check(value))


class Numbers(Recipe):
    band: str
    order: int
    sequence: str
    q: float
    typed_sequence: str
    terms: int
    size: int

    @cached_property
    def a(self) -> Any:
        return fx.theory.parse_band(self.band)

    @cached_property
    def ratio(self) -> Fraction:
        return Fraction(self.q).limit_denominator(1000)

    @cached_property
    def rule(self) -> str:
        return {
            "finite": "3 1 4 1 5",
            "geometric": f"({self.ratio})^m",
            "harmonic": "1/(m+1)",
            "offset": f"({self.ratio})^m + 1/2",
            "typed": self.typed_sequence,
        }[self.sequence]

    @cached_property
    def c(self) -> list[Any]:
        if self.sequence == "finite":
            return [3, 1, 4, 1, 5]
        ms = range(self.terms + len(self.a) + 14)
        if self.sequence == "geometric":
            return [self.ratio**m for m in ms]
        if self.sequence == "offset":
            return [self.ratio**m + Fraction(1, 2) for m in ms]
        return [*map(fx.theory.parse_sequence(self.rule), ms)]

    @cached_property
    def judged(self) -> Judgement:
        return fx.theory.toeplitz_verdict(self.a, self.rule)

    @cached_property
    def verdict(self) -> fx.Verdict:
        return self.judged.verdict

    @cached_property
    def matrix(self) -> Array:
        return fx.theory.toeplitz_matrix(self.a, self.size)

    @cached_property
    def inverse(self) -> Array:
        return fx.theory.formal_inverse(self.matrix)

    @cached_property
    def partial_inverse(self) -> Array:
        return fx.theory.neumann_sums(self.matrix)[min(self.order, self.size - 1)]

    @cached_property
    def few(self) -> Array:
        """The finite system: only the first unknowns, and the data that they give."""
        return np.array([*self.c, 0, 0][: self.size], dtype=object)

    @cached_property
    def few_data(self) -> Array:
        return self.matrix @ self.few

    @cached_property
    def attempt(self) -> ToeplitzSeries:
        return fx.theory.toeplitz_series(self.a, self.c, 0, self.terms)

    @cached_property
    def attempts(self) -> list[ToeplitzSeries]:
        return [fx.theory.toeplitz_series(self.a, self.c, n, self.terms) for n in range(6)]

    @cached_property
    def recovered(self) -> float:
        return float(self.attempt.partial_sums[-1])

    @cached_property
    def truth(self) -> float:
        return float(self.attempt.exact)

    def by_hand(self) -> None:
        # The sum for c₀ written out: the data d = Ac, each times its weight.
        hidden = [*self.c, *[0] * (self.terms + len(self.a))]
        total = 0
        for u, weight in enumerate(fx.theory.toeplitz_inverse(self.a, self.terms + 1)):
            total += weight * sum(entry * hidden[u + k] for k, entry in enumerate(self.a))
        print("written out:", float(total))


class Pictures(Screen[Numbers]):
    @cached_property
    def columns(self) -> dict[str, Array]:
        parts = self.found.attempt._asdict()
        listed = {name: np.array(v, dtype=float) for name, v in parts.items() if name != "exact"}
        return {"u": np.arange(self.found.terms + 1), **listed}

    def drawn(self) -> list[str]:
        return ["matrix", "inverse", "sums", "conditions", "weights", "sequence"]

    def _names(self, letter: str) -> list[str]:
        return [f"{letter}<sub>{k}</sub>" for k in range(self.found.size)]

    @panel
    def matrix(self, found: Numbers) -> Figure:
        names = self._names("d"), self._names("c")
        return plots.table("A makes the data: d = Ac", found.matrix, *names)

    @panel
    def inverse(self, found: Numbers) -> Figure:
        order = found.order
        title = f"The powers of I − A added up, from 0 to {order}"
        if found.a[0] != 1:
            title = f"The inverse, right up to diagonal {order}"
        return plots.table(title, found.partial_inverse, self._names("c"), self._names("d"))

    @panel
    def whole_inverse(self, found: Numbers) -> Figure:
        names = self._names("c"), self._names("d")
        return plots.table("Its inverse B: c = Bd", found.inverse, *names, row=0)

    @panel
    def data(self, found: Numbers) -> Figure:
        data = found.few_data.astype(float)
        written = {"text": [number(value) for value in data], "textposition": "auto"}
        return plots.chart("The data d", [plots.numbered_bars(data) | written], "row")

    @panel
    def weights(self, found: Numbers) -> Figure:
        title = "Weights b<sub>u</sub>: the top row of the inverse"
        return series.along_index(title, self.columns["weights"], "u")

    @panel
    def hidden(self, found: Numbers) -> Figure:
        values = np.array([*found.c, *[0] * 16][:16], dtype=float)
        return plots.chart("The hidden sequence c", [plots.numbered_bars(values)], "m")

    @panel
    def endless_data(self, found: Numbers) -> Figure:
        data = self.columns["data"][:16]
        return plots.chart("Its data d", [plots.numbered_bars(data, color=GREEN)], "m")

    @panel
    def sequence(self, found: Numbers) -> Figure:
        pairs = [(attempt.exact, attempt.partial_sums[-1]) for attempt in found.attempts]
        truths, sums = np.array(pairs, dtype=float).T
        title = "c, and what comes back from d = Ac"
        return series.beside_truth(title, truths, sums, "m", "recovered")

    def _sums(self, *more: Trace) -> Figure:
        curve = plots.line(self.columns["u"], self.columns["partial_sums"], "sum so far")
        return plots.chart("Partial sums for c₀", [curve, *more], "last term u")

    @panel
    def sums(self, found: Numbers) -> Figure:
        return self._sums(plots.level([0, found.terms], found.truth, "true c₀"))

    @panel
    def steady_sums(self, found: Numbers) -> Figure:
        return self._sums()

    @panel
    def conditions(self, found: Numbers) -> Figure:
        tests = [
            ("largest product b·c", self.columns["limit_terms"], GREEN),
            ("remainder", self.columns["remainders"], BLUE),
        ]
        return series.decay("Do they tend to 0?", self.columns["u"], tests, "last term u")

    def download(self, found: Numbers) -> dict[str, Any]:
        return self.columns

    def describe(self, found: Numbers) -> tuple[str, str]:
        has_arrived = abs(found.recovered - found.truth) < 1e-3 * (abs(found.truth) or 1)
        match found.verdict:
            case fx.Verdict.CONVERGES if has_arrived:
                story, tone = "The remainder has all but gone: <b>the inverse works</b>.", "good"
            case fx.Verdict.CONVERGES:
                story, tone = "The remainder <b>dies out in the end</b>: sum more terms.", "caution"
            case fx.Verdict.WRONG_LIMIT:
                rest = found.judged.final_remainder
                limit = "" if rest is None else f" on {number(round(found.truth + rest.real, 6))}"
                story = f"The sums settle{limit}: <b>the sequence comes back wrong</b>."
                tone = "bad"
            case fx.Verdict.OSCILLATES:
                story, tone = "The remainder does not go away: <b>it swings for ever</b>.", "bad"
            case fx.Verdict.DIVERGES:
                story, tone = "In the end the remainder <b>grows without bound</b>.", "bad"
            case _:
                story, tone = "What the remainder does in the end is <b>undecided</b>.", "caution"
        if found.sequence == "typed":
            story += f" (That is {found.judged.reason}.)"
        return (
            f"Summed through term u = {found.terms}, the inverse returns c₀ = "
            f"<b>{number(found.recovered)}</b>; the truth is <b>{number(found.truth)}</b>. {story}"
        ), tone


class InversionExplorer(BaseExplorer):
    """Σ(I − A)ᵏ term by term, the weights bᵤ, and an inverse that returns the wrong sequence."""

    band = Band("First row of A (type, then Enter)", "1 -2 1", read_list, _check_band)
    order = Slider("Powers of I − A summed", 2, 0, _SIZE - 1)
    sequence = Choice(
        "Hidden sequence c",
        "geometric",
        {
            "finite": "3, 1, 4, 1, 5, then zeros",
            "geometric": "qᵐ",
            "harmonic": "1/(m + 1)",
            "offset": "qᵐ + 1/2",
            "typed": "Type your own…",
        },
    )
    typed_sequence = Typed(
        "A formula in m, or a list; then Enter",
        "(-1)^m / (m+1)",
        read_sequence,
        _check_sequence,
        when=lambda explorer: explorer.sequence == "typed",
    )
    q = Slider(
        "Ratio q", 0.5, -1.2, 1.2, 0.05, when=lambda e: e.sequence in ("geometric", "offset")
    )
    terms = Slider("Last term u", 20, 1, _MOST_TERMS)
    size = Slider("Size of the matrices shown", _SIZE, 2, _SIZE, folded=True)

    recipe, screen = Numbers, Pictures
    shown = ("recovered", "truth", "verdict")
    _preset_words: ClassVar = {"l = 2: no data at all": "Rows 1 0 −1: no data at all"}
    presets: ClassVar = {
        "Pascal's triangle": {},
        "Fibonacci": {"band": "1 -1 -1", "order": 6, "sequence": "finite"},
        "l = 1: a lost constant": {"band": "1 -1", "order": 6, "sequence": "offset"},
        "l = 2: no data at all": {"band": "1 0 -1", "order": 6, "q": -1},
        "Blowing up": {"band": "1 -2", "order": 6, "q": 0.6},
    }
