"""What the series of the two formulas have in common."""

import copy
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable
from functools import cached_property
from typing import Any, NamedTuple, Self

import numpy as np
from numpy.typing import ArrayLike

from ...support import checks, markup, sketches, trust
from ...support.checks import MAX_BAND, Array
from ...support.precision import mp, precision
from ...support.progress import tracked
from ...support.tables import Tabular
from ...support.tex import labelled
from ..cutoff import smooth_cutoff
from ..numerics import fading
from ..states.base import State
from .verdicts import Judgement, Verdict, judge_evidence

MAX_LISTED = 10**6
# A smooth sum has to look at each term of its second half.
MAX_SMOOTH_TERMS = 100_000


class _SeriesFields(NamedTuple):
    at: Array
    """The index of the term: s for the first formula, p for the second."""
    data: Array
    weights: Array
    """In a smooth sum, these include the cut-off."""
    contributions: Array
    partial_sums: Array
    remainders: Array
    """The partial sum less the true element."""
    sufficient_terms: Array | None = None
    """m^(3l/2−1) |ρ[m, m−l]| or m^(s−1/4) |ρ[m+l, m]|, for m = `at`.

    The sufficient condition: it tends to 0.
    """
    limit_terms: Array | None = None
    """|b(m−n−l−1) cₘ| or |B[n, m] A[m, m+2s] ρ[m+2s+l, m+2s]|, for m = `at`.

    It is the outermost of the products in the remainder. The limit condition: they tend to 0.
    """


class SeriesTable(Tabular, _SeriesFields):
    """A series, term by term. Every array runs along `at`."""

    def _columns(self) -> dict[str, Array]:
        return {name: column for name, column in self._asdict().items() if column is not None}


def warn_of_overflow(values: Array) -> Array:
    if np.isinf(values).any():
        trust.warn("The series passes 1e308, where floats end; such numbers are given as inf.")
    return values


class Series(ABC):
    """A formula for the element ρ[n+l, n], stopped at `terms`.

    `value` is that partial sum, `exact` is the true element, and `remainder` is their difference.
    `summation` says how it is summed. The two conditions are always those of the paper's sharp sum.
    """

    def __init__(self, state: State, l: int, n: int, terms: int, summation: str = "sharp") -> None:
        self.state, self.l, self.n, self.terms, self.summation = state, l, n, terms, summation
        if summation == "smooth":
            checks.integer("In a smooth sum, terms", terms, 0, MAX_SMOOTH_TERMS)
        with precision(30):
            self.exact = complex(state._element(n + l, n))
        last = self._table(np.array([terms]))
        self.value, self.remainder = complex(last.partial_sums[0]), complex(last.remainders[0])
        self._check_rounding([l], n, terms)

    def _check_rounding(self, bands: Iterable[int], n: int, last: int) -> None:
        """Warn where amplitudes that passed through floats spoil the sums."""
        if self.summation == "finite" or not (noise := self.state._noise(last)):
            return
        other, gain = self._sharp(), 0.0
        for other.l in bands:
            # Two rows, since a state may have every second level empty.
            other.n, at = n, np.array([max(last - 1, 0), last])
            gain = max(gain, other._gain(other._table(at)).max())
        if noise * gain > 1e-9:
            trust.warn(
                f"The amplitudes of {self.state.label} passed through floats, and the series "
                f"magnifies their rounding to as much as {noise * gain:.1g}. Compute them with "
                "mpmath throughout: write mp.mpf(n) ** -1.5 for n ** -1.5."
            )

    @property
    def summed(self) -> tuple[int, int]:
        """The first index whose term is in the sum, and the last."""
        return self.n, self.terms

    def _tex_of_cutoff(self, index: str) -> list[str]:
        fading = labelled(rf"w\!\left(\frac{{{index}}}{{{self.terms + 1}}}\right)", "cut-off")
        return [fading] if self.summation == "smooth" else []

    def _sharp(self) -> Self:
        """A copy that sums as the paper does. Its `value` is not worked out again."""
        other = copy.copy(self)
        other.summation = "sharp"
        return other

    @abstractmethod
    def _sums(self, l: int, count: int) -> ArrayLike:
        """The partial sums for the first elements of band l."""

    @abstractmethod
    def _table(self, at: Array) -> SeriesTable: ...

    @abstractmethod
    def table(self, *, most: int | None = None) -> SeriesTable: ...

    @abstractmethod
    def latex(self) -> str:
        """The formula, with this series' numbers put in."""

    @abstractmethod
    def _gain(self, table: SeriesTable) -> Array:
        """About how far a relative error of 1 in the amplitudes would move each remainder."""

    @abstractmethod
    def _judge(self) -> Judgement:
        """The verdict on the sharp sum."""

    def _judge_mended(self) -> Judgement:
        """The verdict on any other summation."""
        raise NotImplementedError

    def _judge_by_runs(
        self, trend_of: Callable[..., str], starts: Array, length: int, index: str, reach: int
    ) -> Judgement:
        """For an unknown tail: from a run of consecutive terms at each start, over five octaves."""
        table: Any = self._table((starts[:, None] + np.arange(length)).ravel())
        remainders, bounds = table.remainders.reshape(5, -1), table.sufficient_terms.reshape(5, -1)
        rounding = self._gain(table) * self.state._noise(reach)
        return judge_evidence(trend_of, remainders, bounds, rounding, f"{index} = {reach:,}")

    def _faded(self) -> Array:
        """The indices of the terms that the cut-off fades. Only a smooth sum has any."""
        return fading.faded_indices(self.terms if self.summation == "smooth" else 0)

    def _cutoff(self, at: Array) -> Array:
        """The share that the sum keeps of each of these terms."""
        if self.summation == "smooth":
            return smooth_cutoff(at / (self.terms + 1))
        return np.ones(len(at))

    def _indices(self, name: str, given: ArrayLike | None, most: int | None, high: int) -> Array:
        """The rows that a table is asked for."""
        if given is not None:
            at = checks.whole_array(name, given, high).ravel()
            if at.max(initial=0) > self.terms:
                self._check_rounding([self.l], self.n, int(at.max()))
            return at
        if most is None or self.terms <= (most := checks.integer("most", most, 6)):
            return np.arange(
                checks.integer("terms, to list them all,", self.terms, 0, MAX_LISTED) + 1
            )
        # The first indices, then neighbouring pairs (which show an oscillation) ever further apart.
        third = most // 3
        far = np.geomspace(third, self.terms, third).round().astype(int)
        return np.unique([np.arange(third), far - 1, far])

    @cached_property
    def _sharp_judgement(self) -> Judgement:
        return self._sharp()._judge()

    @cached_property
    def _judgement(self) -> Judgement:
        return self._sharp_judgement if self.summation == "sharp" else self._judge_mended()

    @property
    def prefactor(self) -> float:
        """The factor in front of the sum. Each term is this times a weight times a datum."""
        return 1.0

    @cached_property
    def partial_sums(self) -> Array:
        """The sum through each index from 0 to `terms`."""
        return self._table(self._indices("", None, None, 0)).partial_sums

    @property
    def verdict(self) -> Verdict:
        """What the series does as `terms` grows without bound."""
        return self._judgement.verdict

    @property
    def reason(self) -> str:
        """The ground for the verdict, in words."""
        return self._judgement.reason

    @property
    def limit(self) -> complex | None:
        """The sum of the whole series, where it exists and is known."""
        remainder = self._judgement.final_remainder
        return None if remainder is None else self.exact + remainder

    @property
    def sufficient_condition(self) -> bool | None:
        """Whether the table's `sufficient_terms` tend to 0. None when that is unknown."""
        return self._sharp_judgement.conditions

    @property
    def limit_condition(self) -> bool | None:
        """Whether each product in the remainder tends to 0. None when that is unknown."""
        return self._sharp_judgement.conditions

    @cached_property
    def bound(self) -> float | None:
        """The most that `value` can be off by, for any state with these populations p.

            |error| ≤ Σₘ |r(m)| √(pₘ pₘ₊ₗ),  where the error is Σₘ r(m) ρ[m+l, m]

        The r do not depend on the state, and p is what a counter reads with the laser off. It is
        None for a sum of measured data, and for `loss_series`, whose counter does not read p.
        """
        return self._bound_at(self.terms)

    def _error_factors(self, last: int) -> tuple[Array, Array]:
        """The levels m at which r can be other than 0, and r there, for the sum through `last`."""
        raise NotImplementedError

    def _kept_shares(self) -> dict[int, Any]:
        """By its index, the share of each term that a smooth sum fades, as a `Decimal`."""
        terms = self.terms if self.summation == "smooth" else 0
        indices, lost = fading.faded_indices(terms), fading.faded_shares(terms)
        return dict(zip(indices.tolist(), 1 - lost, strict=True))

    def _less_the_element(self, levels: Array, factors: Array, top: int) -> tuple[Array, Array]:
        """From the factors in the sum to those in its error. The sum holds no level above `top`."""
        if self.n > top:
            return np.append(levels, self.n), np.append(factors, -1)
        return levels, factors - (levels == self.n).astype(object)

    def _bound_at(self, last: int) -> float:
        levels, factors = self._error_factors(last)
        element, l = self.state._element, self.l
        with precision(20):
            products = (abs(element(m, m) * element(m + l, m + l)) for m in levels.tolist())
            # A factor may be beyond floats where the populations are below them.
            sizes = (mp.mpf(str(abs(factor))) for factor in factors)
            return float(mp.fdot(sizes, map(mp.sqrt, products)))

    def matrix(self, dim: int) -> Array:
        """Every element of the `dim`×`dim` block, each by this formula with as many terms."""
        dim = checks.integer("dim", dim, 1, MAX_BAND + 1)
        rho = np.zeros((dim, dim), dtype=complex)
        self._check_rounding(range(dim), 0, self.terms)
        for l in tracked(range(dim), "Summing each band"):
            n, sums = np.arange(dim - l), self._sums(l, dim - l)
            rho[n, n + l], rho[n + l, n] = np.conj(sums), sums
        return warn_of_overflow(rho)

    def __repr__(self) -> str:
        how = "" if self.summation == "sharp" else f" ({self.summation})"
        return (
            f"<{type(self).__name__} for ρ[{self.n + self.l}, {self.n}] through {self.terms}{how}: "
            f"{self.value:.10g}, true value {self.exact:.10g}, {self.verdict}>"
        )

    def _repr_html_(self) -> str:
        with trust.collected_warnings() as warnings:
            facts = [
                ("state", self.state.label),
                ("sum", markup.number(self.value, 6)),
                ("true value", markup.number(self.exact, 6)),
                ("verdict", f"{self.verdict}: {self.reason}"),
            ]
            at = np.unique(np.geomspace(1, self.terms + 1, 48).round().astype(int) - 1)
            picture = sketches.approach(self._table(at).partial_sums, self.exact)
        facts += [("warning", warning) for warning in warnings]
        caption = f"Partial sums, ever further apart, through {self.terms:,}. The truth is dashed."
        return (
            '<div style="display:flex; flex-wrap:wrap; gap:8px 24px; align-items:center">'
            f"<div>$${self.latex()}$$</div>"
            f'<div style="width:220px; line-height:1.2">{picture}<small>{caption}</small></div>'
            f'</div><div class="tex2jax_ignore mathjax_ignore">{markup.facts(facts)}</div>'
        )
