"""The fast route to equations (10) and (12) on ideal data, and their verdict.

`single.literal_formula_2` builds the matrix B. Here the series is summed without A or B. With
m = p + s, row p of A is row m of Lₛ(J) times (m+h)!/√(m! (m+l)!). In the terms of `jacobi.py`,
summing by parts once for each factor of Lₛ(J) leaves the true element plus the remainder

    Σₖ (m+l+1) gᵏₘ₊₁ wᵏ⁻¹ₘ − (m+1) gᵏₘ wᵏ⁻¹ₘ₊₁

A smooth sum is that, less the share of each term that the cut-off fades out.
"""

import math
from decimal import Decimal

import numpy as np
from numpy.typing import ArrayLike

from ...support import checks, trust
from ...support.checks import Array
from ...support.precision import precision
from ...support.progress import shows_progress, tracked
from ...support.tex import labelled
from ..numerics import fading, jacobi
from ..single import MAX_S, single_coefficient
from ..states.base import State, StateLike, as_state
from .series import Series, SeriesTable, warn_of_overflow
from .tails import judge_tails
from .verdicts import (
    ONE_TERM,
    OUT_OF_REACH,
    SERIES_ENDS,
    Judgement,
    convergent,
    steep_trend,
)

MAX_TERMS = 100_000
SUMMATIONS = ("sharp", "smooth")


def _floats(parts: Array) -> Array:
    return warn_of_overflow(jacobi.rounded(parts))


def _perms(tops: Array, count: int) -> Array:
    return np.array([math.perm(top, count) for top in tops.tolist()], dtype=object)


class SingleSeries(Series):
    """The second formula for one element. See `single_series`."""

    def __init__(
        self, state: State, s: int, l: int, n: int, terms: int, summation: str = "sharp"
    ) -> None:
        self.s = s
        super().__init__(state, l, n, terms, summation)

    def _table(self, at: Array, balanced: bool = True) -> SeriesTable:
        s, l, n, m = self.s, self.l, self.n, at + self.s
        is_smooth = self.summation == "smooth"
        faded, kept = self._faded(), self._cutoff(at)
        # A smooth sum stands still after its last term.
        ends = np.minimum(at, self.terms) if is_smooth else at
        levels = np.unique(np.concatenate([at, ends, faded])[:, None] + np.arange(2 * s + 1))
        here, last = np.searchsorted(levels, m), int(levels.max(initial=s)) - s + 1
        edge, beyond = np.searchsorted(levels, ends + s), ends + s + 1
        with jacobi.decimals(s, last + l):
            exact = jacobi.band(self.state, l, np.array([n]))
            rho, roots = jacobi.band(self.state, l, levels), jacobi.roots(l, levels)
            ws, gs = jacobi.differences(rho * roots, l, s, levels), jacobi.weights(l, s, n, last)
            w, g, rests = next(ws), next(gs), np.zeros((2, len(at)), dtype=object)
            for g in tracked(gs, "Summing by parts", s):
                rests += (beyond + l) * g[beyond] * w[:, edge]
                rests -= beyond * g[beyond - 1] * w[:, edge + 1]
                w = next(ws)
            rests[:, ends < n] = -exact
            if is_smooth:
                parts = w[:, np.searchsorted(levels, faded + s)] * g[faded + s]
                rests -= fading.running_totals(
                    parts * fading.faded_shares(self.terms), self.terms, at
                )
            w, g = w[:, here], g[m]
            scales = roots[here] * (-1) ** s * math.factorial(s)
            if not balanced:
                scales = scales * roots[here] / _perms(m + l // 2, l // 2)
            data, weights = _floats(w / scales), (g * scales).astype(float)
            if not balanced and (lost := (data == 0) & (w != 0).any(axis=0)).any():
                trust.warn(
                    f"From p = {at[lost].min():,}, derivatives fall below the smallest float and "
                    "are given as 0. The sums were found with their true values."
                )
            powers = at.astype(object) ** s * [Decimal(max(p, 1) ** -0.25) for p in at.tolist()]
            outermost = g * _perms(m + s, s) * roots[here + s] * rho[:, here + s]
            if s == 0:  # the series has one term, and no remainder
                outermost = 0 * outermost
            bounds, limits = np.abs(_floats(powers * rho[:, here - s])), np.abs(_floats(outermost))
            terms, sums, rests = _floats(g * w), _floats(exact + rests), _floats(rests)
        return SeriesTable(at, data, kept * weights, kept * terms, sums, rests, bounds, limits)

    @shows_progress("Summing")
    def table(
        self, p: ArrayLike | None = None, *, most: int | None = None, balanced: bool = False
    ) -> SeriesTable:
        """The derivatives, row n of B, their products and the sums, at the indices `p`.

        By default p runs from 0 to `terms`; `most` thins that out to about so many rows.
        With `balanced=True` the data are rows of Lₛ(J)ρ and the weights are those of its inverse,
        which are of size m^−1/4 for every l. Their products are the same. This form is meant for
        pictures: a datum below 1e-308 is 0 without the warning that a derivative gets.
        """
        return self._table(self._indices("p", p, most, MAX_TERMS), balanced)

    def _sums(self, l: int, count: int) -> Array:
        s, faded = self.s, self._faded()
        levels = self.terms + 1 + np.arange(-len(faded), 2 * s)
        reached, sums = min(count, self.terms + 1), np.zeros(count, dtype=complex)
        with jacobi.decimals(s, self.terms + s + 1 + l):
            sums[:reached] = _floats(jacobi.band(self.state, l, np.arange(reached)))
            c = jacobi.band(self.state, l, levels) * jacobi.roots(l, levels)
            # No weight could lift a smaller tail into the range of floats.
            if any(abs(x) > Decimal("1e-900") for x in c.flat):
                ws = jacobi.differences(c, l, s, levels)
                edges = [next(ws)[:, len(faded) + s - 1 :][:, :2] for _ in range(s)]
                lost = None
                if len(faded):
                    lost = next(ws)[:, s:][:, : len(faded)] * fading.faded_shares(self.terms)
                sums[:reached] += jacobi.remainders(edges, l, self.terms + s, reached, lost)
        return sums

    @shows_progress("Differentiating")
    def derivatives(self, *, printed: bool = False) -> Array:
        """Derivative number p + s + ⌊l/2⌋ at 0, for p = 0, …, terms.

        With `printed=True`, odd bands take the paper's factor √x·eˣ, which gives wrong results.
        """
        s, l = self.s, self.l
        # The printed factor is x times the right one, and (xP)⁽ᵗ⁾(0) = t·P⁽ᵗ⁻¹⁾(0).
        if not (printed and l % 2):
            return self.table().data
        t = s + l // 2 + np.arange(self.terms + 1)
        with precision(30):
            band = [complex(self.state._element(n + l, n)) for n in range(2 * s)]
        first = sum(single_coefficient(s, l, t[0] - 1, n) * c for n, c in enumerate(band))
        return t * np.append(first, self.table().data[:-1])

    def latex(self) -> str:
        s, l, n = self.s, self.l, self.n
        curve = rf"e^x G^{{({s})}}_{{{l}}}" + (r"/\sqrt{x}" if l % 2 else "")
        derivative = rf"\partial_x^{{\,j+{s + l // 2}}}\,({curve})"
        factors = [
            rf"\sum_{{j=0}}^{{{self.terms}}}",
            *self._tex_of_cutoff("j"),
            labelled(f"B_{{{n},j}}", "weights"),
            labelled(derivative, "data: derivatives at x = r² = 0"),
        ]
        return rf"\rho_{{{n + l},{n}}}\approx " + r"\;".join(factors)

    def _error_factors(self, last: int) -> tuple[Array, Array]:
        """r is Lₛ(J) applied to the weights, less 1 at n. Uncut weights leave nothing."""
        s, l = self.s, self.l
        with jacobi.decimals(s, last + 2 * s + l):
            kept = self._kept_shares()
            # J reaches one level to each side, so s levels at each end only feed the others.
            first = min([last + 1, *kept])
            levels = np.arange(max(first - s, 0), last + 3 * s + 1)
            *_, g = jacobi.weights(l, s, self.n, last + 3 * s)
            shares = [kept.get(p, 1) * (p <= last) for p in (levels - s).tolist()]
            # With the square of these, the J of `jacobi.py` is symmetric.
            roots = jacobi.roots(l, levels)
            *_, (sums,) = jacobi.differences(
                np.array([g[levels] * shares * roots**2]), l, s, levels
            )
            inner = (levels >= first) & (levels <= last + 2 * s)
            return self._less_the_element(levels[inner], (sums / roots)[inner], last + 2 * s)

    def _gain(self, table: SeriesTable) -> Array:
        return np.asarray(table.limit_terms) * 4.0**self.s

    def _judge(self) -> Judgement:
        if self.s == 0:
            return ONE_TERM
        if self.state.size:
            return SERIES_ENDS
        if self.state._diagonal and self.l:
            return convergent("the state has nothing on this band")
        if self.state._tails is not None:
            return judge_tails(self.state._tails, self.l, self.n, self.s)
        # The weights settle into their slow swing only beyond about l²s/6.
        start = max(512, 2 * self.n, self.l**2 * self.s // 2)
        if (reach := 32 * start) > MAX_TERMS or not self.state._reaches_far:
            return OUT_OF_REACH
        starts = np.geomspace(start, reach, 5 * 24, endpoint=False).astype(int)
        return self._judge_by_runs(steep_trend, starts, 4, "m", reach)

    def _judge_mended(self) -> Judgement:
        if self.s == 0 or self.state.size:
            return self._sharp_judgement
        reason = (
            "for every state, the error of a smooth sum is proved to fall like m^-0.5 or faster"
        )
        return convergent(reason, conditions=None)


@shows_progress("Summing")
def single_series(
    state: StateLike, s: int, l: int, n: int, terms: int, *, summation: str = "sharp"
) -> SingleSeries:
    """Formula 2, the paper's equations (10) and (12), on the ideal Gˢ of a known state.

        ρ[n+l, n] = Σₚ B[n, p] P^(p+s+h)(0),  over p = 0, …, terms

    Here h = ⌊l/2⌋, and P(x) = eˣ Gˢₗ(√x), divided by √x if l is odd. The paper proves the formula
    for finite states. For infinite ones, the verdict on the sharp sum rests on an asymptotic
    argument of ours, and docs/proof.md proves that the smooth sum converges.

    Args:
        state: Any state.
        s: The number of photons that are counted, at most 50.
        l: The band, at most 100.
        n: The element's place along the band.
        terms: The last p that is summed, at most 100,000.
        summation: "sharp" stops the series as the paper does. "smooth" fades out the second half of
            its terms, and then converges for every state.

    Returns:
        A series, as from `tomogram_series`, which also has its `derivatives()`.

    Example:
        >>> import fockexplore as fx
        >>> round(fx.single_series([0.6, 0.8], s=2, l=1, n=0, terms=3).value.real, 12)
        0.48
    """
    return SingleSeries(
        as_state(state),
        checks.integer("s", s, 0, MAX_S),
        checks.integer("l", l, 0, checks.MAX_BAND),
        checks.integer("n", n, 0, checks.MAX_DIM),
        checks.integer("terms", terms, 0, MAX_TERMS),
        checks.choice("For formula 2, summation", summation, SUMMATIONS),
    )
