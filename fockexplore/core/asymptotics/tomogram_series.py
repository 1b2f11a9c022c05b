"""The fast route to equation (7) on ideal data, and its verdict.

Summed as printed (`tomogram.literal_formula_1`), the terms cancel by about s^(l−1), and the work
grows with their number. So a partial sum is found as the true element plus the remainder of the
paper's Remark 1, which holds only the l elements that follow the last term.
"""

import math
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ..numerics.precision import mp, precision
from ..states.base import State, StateLike, as_state
from ..support import checks
from ..support.checks import MAX_BAND, Array
from ..support.progress import reporting
from ..tomogram import prefactor, sufficient_term
from ..triangular import pascal_weight
from .evidence import judge_evidence
from .series import Series, SeriesTable
from .tails import judge_tails
from .verdicts import Judgement, Verdict

MAX_TERMS = 10**9


class _Band:
    """The paper's sequence c for one band, and its differences, at the working precision."""

    def __init__(self, state: State, l: int) -> None:
        self._state, self._l = state, l
        self._elements: dict[int, Any] = {}
        self._differences: dict[tuple[int, int], Any] = {}

    def element(self, m: int) -> Any:
        if m not in self._elements:
            self._elements[m] = self._state._element(m, m - self._l) if m >= self._l else mp.mpc(0)
        return self._elements[m]

    def difference(self, order: int, m: int) -> Any:
        """(−Δ)^order c at m. Order l gives the datum dₘ."""
        if (order, m) not in self._differences:
            if order:
                value = self.difference(order - 1, m) - self.difference(order - 1, m + 1)
            else:
                value = self.element(m) / prefactor(self._l, m - self._l) if m >= self._l else 0
            self._differences[order, m] = value
        return self._differences[order, m]

    def remainder(self, n: int, s: int, factor: Any) -> Any:
        """The sum through s less ρ[n+l, n]. `factor` is the prefactor of equation (7)."""
        if (u := s - n - self._l) < 0:
            return -self.element(n + self._l)
        rest = ((math.comb(u + j, j), self.difference(j, s + 1)) for j in range(self._l))
        return -factor * mp.fdot(rest)


def _precision(l: int, s: int) -> Any:
    return precision(30 + math.ceil(1.5 * l * math.log10(2 * s + 2)))


class TomogramSeries(Series):
    """The first formula for one element. See `tomogram_series`."""

    def _sums(self, l: int, count: int) -> list[complex]:
        band = _Band(self.state, l)
        with _precision(l, self.terms):
            rests = (band.remainder(n, self.terms, prefactor(l, n)) for n in range(count))
            return [complex(band.element(n + l) + rest) for n, rest in enumerate(rests)]

    def table(self, s: ArrayLike | None = None, *, most: int | None = None) -> SeriesTable:
        """The series at the photon numbers `s`; by default at each from 0 to `terms`.

        `most` thins a long series out to about that many rows.
        """
        return self._table(self._indices("s", s, most, MAX_TERMS))

    def _table(self, index: Array) -> SeriesTable:
        l, n, band = self.l, self.n, _Band(self.state, self.l)

        def row(m: int) -> tuple[Any, ...]:
            u = m - n - l
            weight = pascal_weight(l, u) if u >= 0 else 0
            datum, remainder = band.difference(l, m), band.remainder(n, m, factor)
            bound = sufficient_term(band.element(m), l, m) if m else 0
            limit = pascal_weight(l, u - 1) * band.difference(0, m) if u > 0 and l else 0
            total = band.element(n + l) + remainder
            return datum, mp.mpf(weight), factor * weight * datum, total, remainder, bound, limit

        rows: list[list[complex]] = []
        with reporting(True) as progress, _precision(l, index.max(initial=1)):
            factor = prefactor(l, n)
            for m in index.tolist():
                progress("Listing the terms", len(rows) / len(index))
                rows.append([complex(entry) for entry in row(m)])
        data, weights, terms, sums, remainders, bounds, limits = np.array(rows).reshape(-1, 7).T
        return SeriesTable(
            index, data, weights.real, terms, sums, remainders, np.abs(bounds), np.abs(limits)
        )

    def _gain(self, table: SeriesTable) -> Array:
        with precision(20):
            factor = abs(float(prefactor(self.l, self.n)))
        return np.asarray(table.limit_terms) * 2.0**self.l * factor

    def _judge(self) -> Judgement:
        if self.l == 0:
            return Judgement(Verdict.CONVERGES, "a diagonal element is a single term", True, 0)
        if self.state.size:
            return Judgement(Verdict.CONVERGES, "the state is finite, so the series ends", True, 0)
        if self.state._tails is not None:
            return judge_tails(self.state._tails, self.l, self.n)
        starts = 128 * max(8, self.n + self.l) * 2 ** np.arange(5)
        table = self._table((starts[:, None] + np.arange(24)).ravel())
        remainders = table.remainders.reshape(5, -1)
        bounds = np.asarray(table.sufficient_terms).reshape(5, -1)
        last = int(starts[-1])
        return judge_evidence(remainders, bounds, self._gain(table) * self.state._noise(last), last)


def tomogram_series(state: StateLike, l: int, n: int, terms: int) -> TomogramSeries:
    """Formula 1, the paper's equation (7), on the ideal data of a known state.

        ρ[n+l, n] = (−1)ˡ l! √(n!/(n+l)!) Σₛ C(s−n−1, l−1) dₛ,  over s = n+l, …, terms

    Args:
        state: Any state.
        l: The band, at most 100.
        n: The element's place along the band.
        terms: The last s that is summed, at most 10⁹. At most 10⁶ can be listed one by one.

    Returns:
        A series, with its `value`, the `exact` element, and a `verdict` on the limit.

    Example:
        >>> import fockexplore as fx
        >>> series = fx.tomogram_series(fx.states.power_law(), l=4, n=1, terms=10_000)
        >>> print(f"{series.value.real:.6f}, not {series.exact.real:.6f}: {series.verdict}")
        0.066067, not 0.121585: wrong limit
    """
    return TomogramSeries(
        as_state(state),
        checks.integer("l", l, 0, MAX_BAND),
        checks.integer("n", n, 0, checks.MAX_DIM),
        checks.integer("terms", terms, 0, MAX_TERMS),
    )
