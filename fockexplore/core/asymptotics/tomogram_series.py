"""Formula 1 on ideal data, at any number of terms."""

import math
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ..numerics.precision import mp, precision
from ..states.base import State, StateLike, as_state
from ..support import checks
from ..support.checks import MAX_BAND, Array
from ..support.progress import reporting
from ..tomogram import _prefactor, _rounded_prefactor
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
                value = self.element(m) / _prefactor(self._l, m - self._l) if m >= self._l else 0
            self._differences[order, m] = value
        return self._differences[order, m]

    def remainder(self, n: int, s: int, prefactor: Any) -> Any:
        """The terms cancel by about s^(l−1), so sums are found from this closed form instead."""
        if (u := s - n - self._l) < 0:
            return -self.element(n + self._l)
        rest = ((math.comb(u + j, j), self.difference(j, s + 1)) for j in range(self._l))
        return -prefactor * mp.fdot(rest)


def _precision(l: int, s: int) -> Any:
    return precision(30 + math.ceil(1.5 * l * math.log10(2 * s + 2)))


class TomogramSeries(Series):
    """The first formula for one element. See `tomogram_series`."""

    def _sums(self, l: int, count: int) -> list[complex]:
        band = _Band(self.state, l)
        with _precision(l, self.terms):
            rests = (band.remainder(n, self.terms, _prefactor(l, n)) for n in range(count))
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
            datum, remainder = band.difference(l, m), band.remainder(n, m, prefactor)
            bound = mp.sqrt(m) ** (3 * l - 2) * band.element(m) if m else 0
            limit = pascal_weight(l, u - 1) * band.difference(0, m) if u > 0 and l else 0
            total = band.element(n + l) + remainder
            return datum, mp.mpf(weight), prefactor * weight * datum, total, remainder, bound, limit

        rows: list[list[complex]] = []
        with reporting(True) as progress, _precision(l, index.max(initial=1)):
            prefactor = _prefactor(l, n)
            for m in index.tolist():
                progress("Listing the terms", len(rows) / len(index))
                rows.append([complex(entry) for entry in row(m)])
        data, weights, terms, sums, remainders, bounds, limits = np.array(rows).reshape(-1, 7).T
        return SeriesTable(
            index, data, weights.real, terms, sums, remainders, np.abs(bounds), np.abs(limits)
        )

    def _gain(self, table: SeriesTable) -> Array:
        return np.asarray(table.limit_terms) * 2.0**self.l * abs(_rounded_prefactor(self.l, self.n))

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
    """The paper's first formula for ρ[n+l, n], on ideal data, summed through s = `terms`.

    The result has `.value`, `.exact`, `.remainder`, `.partial_sums`, `.table()`,
    `.matrix(dim)`, the two conditions, and a `.verdict` with its `.reason` and `.limit`.
    The cost of `.value` does not grow with `terms`.

    >>> import fockexplore as fx
    >>> series = tomogram_series(fx.states.power_law(), l=4, n=1, terms=10_000)
    >>> round(series.value.real, 6), round(series.exact.real, 6), str(series.verdict)
    (0.066067, 0.121585, 'wrong limit')
    """
    return TomogramSeries(
        as_state(state),
        checks.integer("l", l, 0, MAX_BAND),
        checks.integer("n", n, 0, checks.MAX_DIM),
        checks.integer("terms", terms, 0, MAX_TERMS),
    )
