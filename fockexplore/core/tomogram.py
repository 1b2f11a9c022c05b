"""The first formula: a band of ρ from all the distributions Gˢ, near the origin.

dₛ = lim e^{r²} r^−l Gˢₗ(r) as r → 0, which equals Σₙ T[s, n] ρ[n+l, n]
ρ[n+l, n] = (−1)ˡ l! √(n!/(n+l)!) Σₛ b(s−n−l) dₛ, over s ≥ n + l
"""

import math
from functools import cache, cached_property
from typing import Any, NamedTuple

import mpmath as mp
import numpy as np
from numpy.typing import ArrayLike

from . import checks
from .checks import Array
from .convergence import Judgement, Verdict, judge_evidence, judge_tails
from .state import InfiniteKet, Mixture, State, StateLike, as_state
from .triangular import pascal_weight

MAX_BAND = 100
MAX_TERMS = 10**9
MAX_LISTED = 10**6


def tomogram_matrix(l: int, dim: int) -> Array:
    """T[s, n] for s, n < dim: what ρ[n+l, n] contributes to dₛ."""
    l, dim = checks.integer("l", l, 0, MAX_BAND), checks.dimension(dim)
    matrix = np.zeros((dim, dim))
    for n in range(dim):
        scale = float(mp.sqrt(math.perm(n + l, l)) / math.factorial(l))
        for s in range(n, min(n + l + 1, dim)):
            matrix[s, n] = (-1) ** (s - n) * math.comb(l, s - n) * scale
    return matrix


def tomogram_weights(l: int, dim: int) -> Array:
    """The matrix that takes d₀ … d(dim−1) to the band ρ[n+l, n], n < dim − l."""
    l, dim = checks.integer("l", l, 0, MAX_BAND), checks.dimension(dim)
    weights = np.zeros((max(dim - l, 0), dim))
    pascal = np.array([pascal_weight(l, u) for u in range(dim - l)], dtype=float)
    for n in range(dim - l):
        weights[n, n + l :] = float(_prefactor(l, n)) * pascal[: dim - l - n]
    return weights


def _prefactor(l: int, n: int) -> Any:
    return (-1) ** l * math.factorial(l) / mp.sqrt(math.perm(n + l, l))


class SeriesTable(NamedTuple):
    """A series, term by term. Every array runs along `index`."""

    index: Array
    data: Array
    weights: Array
    contributions: Array
    partial_sums: Array
    remainders: Array
    """The partial sum less the true element."""
    sufficient_terms: Array | None = None
    """m^(3l/2−1) |ρ[m, m−l]| at m = index. The sufficient condition: it tends to 0."""
    limit_terms: Array | None = None
    """|b(m−n−l−1) cₘ| at m = index. The limit condition: it tends to 0."""


def _has_rounded_amplitudes(state: State) -> bool:
    if isinstance(state, Mixture):
        return any(_has_rounded_amplitudes(part) for _, part in state._parts)
    return (
        isinstance(state, InfiniteKet)
        and state._tails is None
        and any(isinstance(state._amplitude(n), float | complex | np.inexact) for n in (2, 3))
    )


class TomogramSeries:
    """The series for one element ρ[n+l, n]. See `tomogram_series`."""

    def __init__(self, state: State, l: int, n: int, terms: int) -> None:
        self.state, self.l, self.n, self.terms = state, l, n, terms
        with mp.workdps(30):
            self.exact = complex(state._element(n + l, n))
        last = self.table([terms])
        self.value = complex(last.partial_sums[0])
        self.remainder = complex(last.remainders[0])
        if (rounding := self._rounding(last)[0]) > 1e-9:
            checks.distrust(
                f"The amplitudes of {state.label} are floats, and the series magnifies their "
                f"rounding to about {rounding:.1g}. Compute them with mpmath."
            )

    def __repr__(self) -> str:
        return (
            f"<Series for ρ[{self.n + self.l}, {self.n}] through s = {self.terms}: "
            f"{self.value:.10g}, true value {self.exact:.10g}, {self.verdict}>"
        )

    def table(self, s: ArrayLike | None = None) -> SeriesTable:
        """The series at the photon numbers `s`; by default at each from 0 to `terms`."""
        if s is None:
            s = np.arange(checks.integer("terms, to list them all,", self.terms, 0, MAX_LISTED) + 1)
        index = checks.whole_array("s", s, MAX_TERMS).ravel()
        l, n, first = self.l, self.n, self.n + self.l
        element = cache(lambda m: self.state._element(m, m - l) if m >= l else mp.mpc(0))

        @cache
        def difference(order: int, m: int) -> Any:
            """(−Δ)^order of the paper's sequence c, which is 0 below m = l."""
            if order:
                return difference(order - 1, m) - difference(order - 1, m + 1)
            return (-1) ** l * mp.sqrt(math.perm(m, l)) / math.factorial(l) * element(m)

        def row(m: int) -> tuple[Any, ...]:
            # The terms cancel by about m^(l−1), so the sum is found from its remainder instead.
            u = m - first
            weight = pascal_weight(l, u) if u >= 0 else 0
            rest = mp.fdot((math.comb(u + j, j), difference(j, m + 1)) for j in range(l) if u >= 0)
            remainder = -prefactor * rest if u >= 0 else -element(first)
            datum = difference(l, m)
            bound = mp.mpf(m) ** (1.5 * l - 1) * abs(element(m)) if m else 0
            limit = pascal_weight(l, u - 1) * abs(difference(0, m)) if u > 0 and l else 0
            total = element(first) + remainder
            return datum, weight, prefactor * weight * datum, total, remainder, bound, limit

        with mp.workdps(30 + math.ceil(1.5 * l * math.log10(2 * index.max(initial=1) + 2))):
            prefactor = _prefactor(l, n)
            rows = [[complex(mp.mpc(entry)) for entry in row(m)] for m in index.tolist()]
        data, weights, terms, sums, remainders, bounds, limits = np.array(rows).reshape(-1, 7).T
        return SeriesTable(
            index, data, weights.real, terms, sums, remainders, bounds.real, limits.real
        )

    @cached_property
    def partial_sums(self) -> Array:
        """The sum through s, for s = 0, …, terms."""
        return self.table().partial_sums

    def _rounding(self, table: SeriesTable) -> Array:
        """About how much of each remainder is due to amplitudes given as floats."""
        if table.limit_terms is None or not _has_rounded_amplitudes(self.state):
            return np.zeros(len(table.index))
        return table.limit_terms * 2.0 ** (self.l - 53) * float(abs(_prefactor(self.l, self.n)))

    @cached_property
    def _judgement(self) -> Judgement:
        if self.l == 0:
            return Judgement(Verdict.CONVERGES, "a diagonal element is a single term", True, 0)
        if self.state.size:
            return Judgement(Verdict.CONVERGES, "the state is finite, so the series ends", True, 0)
        tails = self.state._tails
        if tails is not None and (judgement := judge_tails(tails, self.l, self.n)):
            return judgement
        starts = 128 * max(8, self.n + self.l) * 2 ** np.arange(5)
        table = self.table(starts[:, None] + np.arange(24))
        remainders, bounds = (np.reshape(a, (5, -1)) for a in (table[5], table[6]))
        return judge_evidence(remainders, bounds, self._rounding(table), int(starts[-1]))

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
        """Whether m^(3l/2−1) ρ[m, m−l] → 0. None when that is unknown."""
        return self._judgement.conditions

    @property
    def limit_condition(self) -> bool | None:
        """Whether b(m−k) cₘ → 0, the condition of the Toeplitz lemma. None when unknown."""
        return self._judgement.conditions


def tomogram_series(state: StateLike, l: int, n: int, terms: int) -> TomogramSeries:
    """The paper's first formula for ρ[n+l, n], on ideal data, summed through s = `terms`.

    The result has `.value`, `.exact`, `.remainder`, `.partial_sums`, `.table()`, the two
    conditions, and a `.verdict` with its `.reason` and `.limit`. The cost of `.value` does not
    grow with `terms`.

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
