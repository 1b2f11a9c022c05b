"""The fast route to equation (7) on ideal data, and its verdict.

Summed as printed (`tomogram.literal_formula_1`), the terms cancel by about s^(l−1), and the work
grows with their number. So a partial sum is found as the true element plus the remainder of the
paper's Remark 1, which holds only the l elements that follow the last term.

A smooth sum is the sharp one, less the share of each term that the cut-off fades out. The finite
sum is added up as it stands.
"""

import math
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager
from functools import cache, partial
from itertools import accumulate
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ...support import checks
from ...support.checks import MAX_BAND, Array
from ...support.markup import number
from ...support.precision import mp, precision
from ...support.progress import shows_progress, tracked
from ...support.tex import labelled
from ..numerics import fading, jacobi
from ..states.base import State, StateLike, as_state
from ..tomogram import prefactor, sufficient_term
from ..triangular import pascal_entry
from .series import MAX_SMOOTH_TERMS, Series, SeriesTable, warn_of_overflow
from .tails import judge_smoothed_tails, judge_tails
from .verdicts import (
    HIDDEN_BY_ROUNDING,
    OUT_OF_REACH,
    SERIES_ENDS,
    Judgement,
    Verdict,
    convergent,
    judge_smoothed,
    steady_trend,
)

MAX_TERMS = 10**9
SUMMATIONS = ("sharp", "smooth", "finite")


class _Band:
    """The paper's sequence c for one band, and its differences, at the working precision."""

    def __init__(self, state: State, l: int) -> None:
        self._state, self.l = state, l
        self.element, self.difference = cache(self._element), cache(self._difference)

    def _element(self, m: int) -> Any:
        return self._state._element(m, m - self.l) if m >= self.l else mp.mpc(0)

    def _difference(self, order: int, m: int) -> Any:
        """(−Δ)^order c at m. Order l gives the datum dₘ."""
        if order:
            return self.difference(order - 1, m) - self.difference(order - 1, m + 1)
        return self.element(m) / prefactor(self.l, m - self.l) if m >= self.l else 0

    def remainder(self, n: int, factor: Any, s: int) -> Any:
        """The sum through s less ρ[n+l, n]. `factor` is the prefactor of equation (7)."""
        if (u := s - n - self.l) < 0:
            return -self.element(n + self.l)
        rest = ((math.comb(u + j, j), self.difference(j, s + 1)) for j in range(self.l))
        return -factor * mp.fdot(rest)

    def finite_remainders(self, n: int) -> list[Any]:
        """The finite sum through each s ≤ n, less ρ[n+l, n]."""
        l, factor = self.l, abs(prefactor(self.l, n))
        terms = (factor * pascal_entry(l, n - s) * self.difference(l, s) for s in range(n + 1))
        *early, last = (total - self.element(n + l) for total in accumulate(terms))
        # What the whole sum leaves is the rounding of the working precision.
        return [*early, mp.chop(last, 1e-25)]


def _precision(l: int, s: int) -> Any:
    return precision(30 + math.ceil(1.5 * l * math.log10(2 * s + 2)))


def _decimals(l: int, s: int) -> AbstractContextManager[Any]:
    return jacobi.decimals(math.ceil(1.5 * l) + 2, s)


def _faded_terms(state: State, l: int, ns: range, terms: int) -> Iterator[Array]:
    """For each n, the terms of equation (7) times 1 − w, with axes (real or imaginary part, s)."""
    s = fading.faded_indices(terms)
    end = terms + 1
    lowest = end - len(s) - l
    levels = np.arange(lowest, end)
    band, held = np.zeros((2, len(levels)), dtype=object), levels[levels >= 0]
    band[:, levels >= 0] = jacobi.band(state, l, held) * jacobi.roots(l, held)
    faded = np.diff(band, l) * fading.faded_shares(terms) * (-1) ** l
    distances = range(lowest - ns[-1], end - ns[0] - l)
    weights = np.array([pascal_entry(l, u) for u in distances], dtype=object)
    for n, root in zip(ns, jacobi.roots(l, np.array(ns)), strict=True):
        yield faded * (weights[ns[-1] - n :][: len(s)] / root)


class TomogramSeries(Series):
    """The first formula for one element. See `tomogram_series`."""

    def _sums(self, l: int, count: int) -> list[complex]:
        band, ns, last = _Band(self.state, l), range(count), np.array([self.terms])
        with _precision(l, max(self.terms, count)):
            rests = enumerate(self._remainders(band, ns, last))
            return [complex(band.element(n + l) + rest(self.terms)) for n, rest in rests]

    @shows_progress("Summing")
    def table(self, s: ArrayLike | None = None, *, most: int | None = None) -> SeriesTable:
        """The series at the photon numbers `s`; by default at each from 0 to `terms`.

        `most` thins a long series out to about that many rows.
        """
        return self._table(self._indices("s", s, most, MAX_TERMS))

    def _remainders(self, band: _Band, ns: range, index: Array) -> list[Callable[[int], Any]]:
        """For each n, a function from each s of `index` to the sum through s, less ρ[n+l, n]."""
        l, terms = band.l, self.terms

        def sharp(n: int) -> Callable[[int], Any]:
            return partial(band.remainder, n, prefactor(l, n))

        def finite(n: int) -> Callable[[int], Any]:
            rests = band.finite_remainders(n)
            return lambda s: rests[min(s, n)]

        def smooth(n: int, faded: Array) -> Callable[[int], Any]:
            totals, rest = fading.running_totals(faded, terms, index).T, sharp(n)
            lost = dict(zip(index.tolist(), totals, strict=True))
            return lambda s: rest(min(s, terms)) - jacobi.to_mpmath(lost[s])

        if self.summation != "smooth":
            return [*map(sharp if self.summation == "sharp" else finite, ns)]
        with _decimals(l, terms):
            return [*map(smooth, ns, _faded_terms(self.state, l, ns, terms))]

    def _table(self, index: Array) -> SeriesTable:
        l, n, band = self.l, self.n, _Band(self.state, self.l)
        is_finite, kept = self.summation == "finite", self._cutoff(index)

        def row(m: int, share: float) -> tuple[Any, ...]:
            u = m - n - l
            weight = mp.mpf(pascal_entry(l, n - m if is_finite else u)) * share
            datum, remainder = band.difference(l, m), remainder_at(m)
            bound = sufficient_term(band.element(m), l, m) if m else 0
            limit = pascal_entry(l, u - 1) * band.difference(0, m) if l else 0
            total = band.element(n + l) + remainder
            return datum, weight, factor * weight * datum, total, remainder, bound, limit

        rows: list[list[complex]] = []
        with _precision(l, index.max(initial=max(n, 1))):
            factor, (remainder_at,) = self._factor(), self._remainders(band, range(n, n + 1), index)
            for m, share in tracked(
                zip(index.tolist(), kept.tolist(), strict=True), "Listing the terms"
            ):
                rows.append([complex(entry) for entry in row(m, share)])
        columns = warn_of_overflow(np.array(rows).reshape(-1, 7).T)
        data, weights, terms, sums, remainders, bounds, limits = columns
        return SeriesTable(
            index, data, weights.real, terms, sums, remainders, np.abs(bounds), np.abs(limits)
        )

    def _factor(self) -> Any:
        factor = prefactor(self.l, self.n)
        return abs(factor) if self.summation == "finite" else factor

    @property
    def prefactor(self) -> float:
        with precision(20):
            return float(self._factor())

    @property
    def summed(self) -> tuple[int, int]:
        if self.summation == "finite":
            return 0, min(self.terms, self.n)
        return self.n + self.l, self.terms

    def latex(self) -> str:
        l, n, (start, last) = self.l, self.n, self.summed
        root, relation = rf"{l}!\sqrt{{\frac{{{n}!}}{{{n + l}!}}}}", r"\approx "
        if self.summation == "finite":
            limits, u, s, top = rf"_{{s=0}}^{{{last}}}", f"{n}-s", "s", f"{n + l - 1}-s"
            relation = "=" if last == n else relation
        else:
            root, u, s, top = rf"(-1)^{{{l}}}\,{root}", "u", f"{start}+u", f"u+{l - 1}"
            limits = rf"_{{u=0}}^{{{last - start}}}" if last >= start else r"_{\text{no u yet}}"
        factors = [
            labelled(root, f"prefactor {number(self.prefactor, 3)}"),
            rf"\sum{limits}",
            *self._tex_of_cutoff(s),
            labelled(rf"\binom{{{top}}}{{{l - 1}}}" if l else rf"\delta_{{{u},0}}", "weights b"),
            labelled(f"d_{{{s}}}", "data"),
        ]
        return rf"\rho_{{{n + l},{n}}}{relation}" + r"\;".join(factors)

    def _error_factors(self, last: int) -> tuple[Array, Array]:
        """r is the l-th difference of the weights, less 1 at n. Uncut weights leave nothing."""
        l, n = self.l, self.n
        # The finite sum has the weights run backwards, and has no sign in front.
        way, origin = (-1, n) if self.summation == "finite" else (1, n + l)
        with _decimals(l, max(last, n)):
            kept = self._kept_shares()
            first = max(min([last + 1, *kept]) - l, 0)
            levels = np.arange(first, last + 1)
            weights = [
                pascal_entry(l, way * (s - origin)) * kept.get(s, 1) * (s <= last)
                for s in range(first, last + l + 1)
            ]
            factors = np.diff(np.array(weights, dtype=object), l) * way**l
            factors = factors * jacobi.roots(l, levels) / jacobi.roots(l, np.array([n]))
            return self._less_the_element(levels, factors, last)

    def _gain(self, table: SeriesTable) -> Array:
        return np.asarray(table.limit_terms) * 2.0**self.l * abs(self.prefactor)

    def _judge(self) -> Judgement:
        if self.l == 0:
            return convergent("a diagonal element is a single term")
        if self.state.size:
            return SERIES_ENDS
        if self.state._tails is not None:
            return judge_tails(self.state._tails, self.l, self.n)
        if not self.state._reaches_far:
            return OUT_OF_REACH
        starts = 128 * max(8, self.n + self.l) * 2 ** np.arange(5)
        return self._judge_by_runs(steady_trend, starts, 24, "s", int(starts[-1]))

    def _judge_mended(self) -> Judgement:
        state, l, n = self.state, self.l, self.n
        if self.summation == "finite":
            reason = f"the sum ends at s = {n}, and is exact for every state"
            return convergent(reason, conditions=None)
        if state.size or l == 0:
            return self._sharp_judgement
        if state._tails is not None:
            return judge_smoothed_tails(state._tails, l, n)
        if l <= 2:
            reason = "for l ≤ 2 the smooth sum converges for every state"
            return convergent(reason, conditions=None)
        # A smooth sum is an average of sharp ones, so it keeps any limit that they have.
        sharp = self._sharp_judgement
        if sharp.verdict in (Verdict.CONVERGES, Verdict.WRONG_LIMIT) or not state._reaches_far:
            return sharp
        ends = [32 * max(8, n + l) * 2**octave for octave in range(5)]
        if (last := ends[-1]) > MAX_SMOOTH_TERMS:
            return OUT_OF_REACH
        if state._noise(last):
            return HIDDEN_BY_ROUNDING
        errors = [TomogramSeries(state, l, n, end, "smooth").remainder for end in ends]
        return judge_smoothed(np.array(errors), last)


@shows_progress("Summing")
def tomogram_series(
    state: StateLike, l: int, n: int, terms: int, *, summation: str = "sharp"
) -> TomogramSeries:
    """Formula 1, the paper's equation (7), on the ideal data of a known state.

        ρ[n+l, n] = (−1)ˡ l! √(n!/(n+l)!) Σₛ C(s−n−1, l−1) dₛ,  over s = n+l, …, terms

    Args:
        state: Any state.
        l: The band, at most 100.
        n: The element's place along the band.
        terms: The last s that is summed, at most 10⁹. At most 10⁶ can be listed one by one.
        summation: "sharp" stops the series as the paper does. "smooth" fades out the second half of
            its terms, of which it takes at most 100,000. "finite" sums over s ≤ n instead, and is
            exact for every state once `terms` reaches n.

    Returns:
        A series, with its `value`, the `exact` element, and a `verdict` on the limit.

    Example:
        >>> import fockexplore as fx
        >>> series = fx.tomogram_series(fx.states.power_law(), l=4, n=1, terms=10_000)
        >>> print(f"{series.value.real:.6f}, not {series.exact.real:.6f}: {series.verdict}")
        0.066067, not 0.121585: wrong limit
        >>> mended = fx.tomogram_series(fx.states.power_law(), 4, 1, 10_000, summation="finite")
        >>> print(f"{mended.value.real:.6f}: {mended.verdict}")
        0.121585: converges
    """
    return TomogramSeries(
        as_state(state),
        checks.integer("l", l, 0, MAX_BAND),
        checks.integer("n", n, 0, checks.MAX_DIM),
        checks.integer("terms", terms, 0, MAX_TERMS),
        checks.choice("summation", summation, SUMMATIONS),
    )
