"""Past the end of the paper: undoing a counter's loss is an infinite triangular inverse too.

On band l, a loss of efficiency η is the upper triangular matrix of `loss_entry`, and its formal
inverse is the same matrix with 1/η. Put uₖ = √(C(n+k, n) C(n+l+k, n+l)) (1−η)ᵏ ρ[n+l+k, n+k], and
U(x) = Σₖ uₖ xᵏ. The element is U(0), and the series is Taylor's for it, taken about x = 1. So it
converges if U has no singularity within 1 of that point, and diverges if it has.

Its remainder after term j is ± Σₖ C(k−1, j) uₖ over k > j. That tends to 0 if 2ᵏ uₖ does, which is
the sufficient condition. For η > ½ it holds for every state.
"""

import cmath
import math
from collections.abc import Iterable
from decimal import Decimal
from fractions import Fraction
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ...support import checks
from ...support.checks import MAX_BAND, Array
from ...support.markup import number
from ...support.precision import mp, precision
from ...support.progress import shows_progress, tracked
from ...support.tex import labelled
from ..numerics import jacobi
from ..states.base import Mixture, PowerTail, State, StateLike, as_state
from ..states.channels import Loss
from .series import Series, SeriesTable, warn_of_overflow
from .tails import on_band
from .verdicts import (
    OUT_OF_REACH,
    SERIES_ENDS,
    Judgement,
    Verdict,
    by_growth,
    convergent,
    steady_trend,
)

MAX_TERMS = 1000
# Every sum is right to this many decimals, however strongly its terms cancel.
_DECIMALS = 35


def loss_entry(eta: Any, l: int, n: int, j: int) -> Any:
    """What ρ[n+l+j, n+j] gives to ρ[n+l, n] under a loss. With 1/η, it is the inverse's weight.

        η^(n+l/2) √(C(n+j, n) C(n+l+j, n+l)) (1−η)ʲ

    Example:
        >>> [float(loss_entry(1 / mp.mpf(0.25), 0, 0, j)) for j in range(4)]
        [1.0, -3.0, 9.0, -27.0]
    """
    eta = mp.mpf(eta)
    ways = math.comb(n + j, n) * math.comb(n + l + j, n + l)
    return eta**n * mp.sqrt(ways * eta**l) * (1 - eta) ** j


def _leading_parts(state: State, l: int) -> list[State]:
    """Of the parts of a mixture, those whose light tail falls most slowly on band l."""
    noisy = [(weight, part) for weight, part in state._components() if part._noise_photons()]
    for photons in sorted({part._noise_photons() for _, part in noisy}, reverse=True):
        alike = Mixture([pair for pair in noisy if pair[1]._noise_photons() == photons])
        # A symmetry empties a band at every level, or at every second one.
        with precision(60):
            held, most = (
                mp.fsum(abs(alike._element(m + band, m)) for m in range(40, 44)) for band in (l, 0)
            )
        if held > 1e-40 * most * (photons / (1 + photons)) ** (l / 2):
            return [part for _, part in alike._components()]
    return []


def _has_superposed_tails(state: State) -> bool:
    return len(state._sources) > 1 or any(map(_has_superposed_tails, state._sources))


def _chopped(total: Any) -> Any:
    return mp.chop(total, 10.0**-_DECIMALS)


class LossSeries(Series):
    """The series that undoes a loss, for one element. See `loss_series`."""

    def __init__(self, state: State, efficiency: float, l: int, n: int, terms: int) -> None:
        self.efficiency, self._eta = efficiency, checks.fraction(efficiency)
        super().__init__(state, l, n, terms)

    @property
    def bound(self) -> None:  # type: ignore[override]
        return None

    @property
    def summed(self) -> tuple[int, int]:
        return 0, self.terms

    @property
    def limit_condition(self) -> bool | None:
        """Whether the terms tend to 0, which here decides. None when that is unknown."""
        return None if self.verdict is Verdict.UNDECIDED else self.verdict is Verdict.CONVERGES

    def _digits(self, l: int, n: int, last: int) -> int:
        """Enough for the largest weight. Steps of 16 suit the caches."""
        with precision(15):
            inverse = 1 / self.efficiency
            weights = (abs(loss_entry(inverse, l, n, j)) for j in (0, last))
            growth = max(weights) * math.comb(n + l + last, last)
        return 16 * math.ceil((_DECIMALS + 5 + float(mp.log10(growth + 1))) / 16)

    def _after_loss(self, l: int, count: int, digits: int) -> list[Any]:
        """ρ′[i+l, i] for i < `count`, all at once.

        They are the Taylor coefficients of the band's generating function at 1 − η, and each round
        of running totals gives one more of those.
        """
        if not (self.state._pure or self.state._diagonal):
            # Each element of such a state is a long sum already, so few are asked for.
            lossy = self.state.lossy(self.efficiency)
            return [lossy._element(i + l, i) for i in tracked(range(count), "Applying the loss")]
        with jacobi.with_digits(digits):
            levels = np.arange(max(Loss(self.state, self.efficiency).needs(count + l) - l, count))
            eta = Decimal(self._eta.numerator) / self._eta.denominator
            lost, roots = max(1 - eta, Decimal(10) ** -digits), jacobi.roots(l, levels)
            scaled = jacobi.band(self.state, l, levels) * roots * lost ** levels.astype(object)
            totals, found = scaled[:, ::-1], []
            for i in tracked(range(count), "Applying the loss"):
                totals = np.cumsum(totals[:, : len(levels) - i], axis=1)
                parts = totals[:, -1] * ((eta / lost) ** i * eta.sqrt() ** l / roots[i])
                found.append(jacobi.to_mpmath(parts))
        return found

    def _weights(self, l: int, n: int, last: int) -> list[Any]:
        inverse = mp.mpf(self._eta.denominator) / self._eta.numerator
        return [loss_entry(inverse, l, n, j) for j in range(last + 1)]

    def _sums(self, l: int, count: int) -> list[complex]:
        with precision(digits := self._digits(l, count - 1, self.terms)):
            data = self._after_loss(l, count + self.terms, digits)
            sums = (mp.fdot(self._weights(l, n, self.terms), data[n:]) for n in range(count))
            return [complex(_chopped(total)) for total in sums]

    @shows_progress("Summing")
    def table(self, j: ArrayLike | None = None, *, most: int | None = None) -> SeriesTable:
        """The series at the indices `j`; by default at each from 0 to `terms`.

        `most` thins a long series out to about that many rows.
        """
        return self._table(self._indices("j", j, most, MAX_TERMS))

    def _table(self, at: Array) -> SeriesTable:
        l, n, last = self.l, self.n, int(at.max(initial=0))
        with precision(digits := self._digits(l, n, last)):
            data = np.array(self._after_loss(l, n + last + 1, digits)[n:])
            terms = data * (weights := np.array(self._weights(l, n, last)))
            sums, element = np.cumsum(terms)[at], self.state._element
            chop = np.vectorize(_chopped, otypes=[object])
            sums, rests = chop(sums), chop(sums - element(n + l, n))
            scale = mp.mpf(self.efficiency) ** (n + l / 2)
            sufficient = [
                2**k * loss_entry(self.efficiency, l, n, k) * element(n + l + k, n + k) / scale
                for k in at.tolist()
            ]
            columns = [data[at], weights[at], terms[at], sums, rests, sufficient]
            data, weights, terms, sums, remainders, bounds = warn_of_overflow(
                np.array(columns, dtype=complex)
            )
        return SeriesTable(
            at, data, weights.real, terms, sums, remainders, np.abs(bounds), np.abs(terms)
        )

    def latex(self) -> str:
        l, n, eta = self.l, self.n, f"{self.efficiency:g}"
        front = ""
        if row := n + l:
            ways = rf"\sqrt{{\binom{{j+{n}}}{{{n}}}\binom{{j+{row}}}{{{row}}}}}"
            front = rf"{eta}^{{-{n + l / 2:g}}}{ways}"
        weights = labelled(rf"{front}\left(1-\frac{{1}}{{{eta}}}\right)^j", "weights")
        indices = ",".join(f"j+{k}" if k else "j" for k in (row, n))
        data = labelled(rf"\rho'_{{{indices}}}", "data: after the loss")
        return rf"\rho_{{{row},{n}}}\approx \sum_{{j=0}}^{{{self.terms}}}\;{weights}\;{data}"

    def _gain(self, table: SeriesTable) -> Array:
        return np.asarray(table.limit_terms)

    def _by_ratio(self, ratio: Any, power: Fraction, holds: bool, cause: str) -> Judgement:
        """For terms that go like j^power × ratioʲ, and change their sign or phase."""
        if abs(ratio - 1) < 1e-14:
            found = by_growth(power, "j", holds, "keeps its size while its sign changes")
            return found._replace(reason=f"{cause}, and {found.reason}")
        reason = f"{cause}, so in the end each term is {number(ratio, 3)} times the one before"
        if ratio < 1:
            return convergent(reason, conditions=holds)
        return Judgement(Verdict.DIVERGES, reason, holds)

    def _judge_heavy(self, tail: PowerTail) -> Judgement:
        """U is singular at e^{iφ}/(1−η), where φ is the turn of the phase from level to level."""
        lost, turn = 1 - self.efficiency, 2 * math.pi * (tail.kerr_turns * self.l % 1)
        power = self.n + Fraction(self.l, 2) - 2 * tail.p
        holds = self._eta == Fraction(1, 2) and power < 0
        ratio = lost / abs(cmath.exp(1j * turn) - lost)
        return self._by_ratio(ratio, power, holds, "the tail falls only like a power")

    def _judge_light(self, parts: Iterable[State]) -> Judgement:
        """U is singular at 1/(q(1−η)), for a tail like qᵐ."""
        photons = max((part._noise_photons() for part in parts), default=0)
        if not photons:
            reason = "on this band the state falls faster than any geometric sequence"
            return convergent(reason)
        ratio = photons * (1 - self.efficiency) / (1 + photons * self.efficiency)
        # On the border, thermal light has terms like jⁿ, and squeezed light half a power less.
        power = self.n + Fraction(self.l, 2) - Fraction(not self.state._diagonal, 2)
        cause = f"the tail falls like {number(photons / (1 + photons), 3)}^m"
        return self._by_ratio(ratio, power, ratio < 1 - 1e-14, cause)

    def _judge_by_evidence(self) -> Judgement:
        if self.efficiency < 0.1 or not self.state._reaches_far:
            return OUT_OF_REACH
        return self._judge_by_runs(steady_trend, 8 * 2 ** np.arange(5), 4, "j", 128)

    def _judge(self) -> Judgement:
        state = self.state
        if state.size:
            return SERIES_ENDS
        if self._eta > Fraction(1, 2):
            reason = "with an efficiency above ½ the weights die out, and every state comes back"
            return convergent(reason)
        parts = _leading_parts(state, self.l)
        # Superposed tails interfere, so only their populations are known.
        if state._tails is None or (self.l and any(map(_has_superposed_tails, parts))):
            return self._judge_by_evidence()
        found = [self._judge_light(parts), *map(self._judge_heavy, on_band(state._tails, self.l))]
        order = [Verdict.CONVERGES, Verdict.OSCILLATES, Verdict.DIVERGES]
        # Of equal verdicts, that on a heavy tail says most.
        worst = max(reversed(found), key=lambda one: order.index(one.verdict))
        return worst._replace(conditions=all(one.conditions for one in found))


@shows_progress("Summing")
def loss_series(state: StateLike, efficiency: float, l: int, n: int, terms: int) -> LossSeries:
    """An element of ρ from the state ρ′ after a loss, by the formal inverse of that loss.

        ρ[n+l, n] = η^(−n−l/2) Σⱼ √(C(n+j, n) C(n+l+j, n+l)) (1 − 1/η)ʲ ρ′[n+l+j, n+j]

    It converges for every state if η > ½, and for thermal light of mean n̄ if n̄ (1 − 2η) < 1.

    Args:
        state: Any state, before the loss.
        efficiency: η, the chance that a photon is counted, from 0.01 to 1.
        l: The band, at most 100.
        n: The element's place along the band, at most 1,000.
        terms: The last j that is summed, at most 1,000.

    Returns:
        A series, as from `tomogram_series`.

    Example:
        >>> import fockexplore as fx
        >>> for mean in 2, 2.5, 3:
        ...     series = fx.loss_series(fx.states.thermal(mean), 0.3, l=0, n=0, terms=20)
        ...     print(f"{series.value.real:.4f}, for {series.exact.real:.4f}: {series.verdict}")
        0.3535, for 0.3333: converges
        0.5714, for 0.2857: oscillates
        2.2951, for 0.2500: diverges
    """
    return LossSeries(
        as_state(state),
        checks.real("efficiency", efficiency, 0.01, 1),
        checks.integer("l", l, 0, MAX_BAND),
        checks.integer("n", n, 0, 1000),
        checks.integer("terms", terms, 0, MAX_TERMS),
    )
