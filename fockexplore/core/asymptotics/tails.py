"""Whether the series for ρ[n+l, n] converge, from a state's known tail.

Formula 1. With cₘ = √(m!/(m−l)!) ρ[m, m−l] and Δ the forward difference, summation by parts gives
the remainder after u + 1 terms as −Σⱼ C(u+j, j) (−Δ)ʲ c(n+l+u+1), j < l, up to a constant.
For a tail n^−p, cₘ grows like m^(l/2 − 2p). If its phase is steady, each difference takes back
the power that the binomial adds. If its phase turns, nothing is taken back.

Formula 2. The remainder is s boundary terms (see `single_series.py`), whose weights swing slowly
with the size m^−1/4. On a band m^−2p, J takes away a power of m if the phase is steady, and adds
one if it turns. That leaves m^(1/4 − 2p) or m^(s − 1/4 − 2p).

A smooth cut-off averages the remainder of formula 1 over many s. That removes a part whose phase
turns, faster than any power, and leaves a steady part with its power and its limit.
"""

import cmath
import math
from collections.abc import Iterable, Sequence
from fractions import Fraction

import numpy as np

from ...support import checks
from ...support.checks import Array
from ...support.progress import shows_progress
from ..states.base import PowerTail
from .verdicts import ONE_TERM, Judgement, Verdict, by_growth, convergent


def _polynomial_part(l: int, p: Fraction, m: int) -> Fraction:
    """The part of √(m!/(m−l)!) (m(m−l))^−p that is a polynomial in m, for whole l/2 − 2p."""
    degree = int(Fraction(l, 2) - 2 * p)
    # The series of the logarithm in 1/m, and then of its exponential.
    logs = [p * l**k - Fraction(sum(j**k for j in range(l)), 2) for k in range(degree + 1)]
    series = [Fraction(1)]
    for k in range(1, degree + 1):
        series.append(sum((logs[j] * series[k - j] for j in range(1, k + 1)), Fraction(0)) / k)
    return sum((term * m ** (degree - k) for k, term in enumerate(series)), Fraction(0))


def _is_steady(tail: PowerTail, l: int) -> bool:
    """Whether its phase stays the same along band l."""
    return (tail.kerr_turns * l).denominator == 1


def _judge_tail(tail: PowerTail, l: int, n: int) -> tuple[Fraction, Judgement]:
    """The power of s that the remainder grows with, and what follows from it."""
    bound = Fraction(3 * l, 2) - 1 - 2 * tail.p
    steady = _is_steady(tail, l)
    growth = Fraction(l, 2) - 2 * tail.p if steady else bound
    holds = bound < 0
    if steady and growth >= 0 and growth.denominator == 1:
        phase = _half_turn(tail.kerr_turns * l * l).conjugate()
        missed = tail.weight * phase * _polynomial_part(l, tail.p, n + l)
        reason = "the data are blind to a polynomial part of the band"
        offset = -missed / math.sqrt(math.perm(n + l, l))
        verdict = Verdict.WRONG_LIMIT if offset else Verdict.CONVERGES
        return Fraction(0), Judgement(verdict, reason, holds, offset)
    return growth, by_growth(growth, "s", holds, "keeps its size while its phase turns")


def _judge_single_tail(tail: PowerTail, s: int, l: int) -> tuple[Fraction, Judgement]:
    """As `_judge_tail`, for the second formula."""
    if s == 0:
        return Fraction(-1), ONE_TERM
    bound = s - Fraction(1, 4) - 2 * tail.p
    growth = Fraction(1, 4) - 2 * tail.p if _is_steady(tail, l) else bound
    if_level = "swings for ever, and neither grows nor dies away"
    return growth, by_growth(growth, "m", bound < 0, if_level)


def on_band(tails: Iterable[PowerTail], l: int) -> list[PowerTail]:
    """The tails as band l has them: those that turn in step are added up, and may cancel.

    A rotation of the state becomes the phase of a tail's weight.
    """
    groups: dict[tuple[Fraction, Fraction], list[PowerTail]] = {}
    for tail in tails:
        turned = tail._replace(weight=tail.weight * _half_turn(tail.rotation_turns * l))
        groups.setdefault((tail.p, tail.kerr_turns * l % 1), []).append(turned)
    merged = []
    for first, *others in groups.values():
        # Their Kerr phases differ by whole half turns, so each adds or subtracts.
        signs = [1 - 2 * int((first.kerr_turns - tail.kerr_turns) * l * l % 2) for tail in others]
        weight = first.weight + sum(k * tail.weight for k, tail in zip(signs, others, strict=True))
        if abs(weight) > 1e-15 * abs(first.weight):
            merged.append(first._replace(weight=weight))
    return merged


def _half_turn(count: Fraction) -> complex:
    return cmath.exp(1j * math.pi * (count % 2))


def judge_tails(tails: Sequence[PowerTail], l: int, n: int, s: int | None = None) -> Judgement:
    """The verdict for known tails: of formula 1, or given s, of formula 2."""
    parts = [
        _judge_tail(tail, l, n) if s is None else _judge_single_tail(tail, s, l)
        for tail in on_band(tails, l)
    ]
    if not parts:
        reason = "the state's elements fall faster than any power"
        reason = "the heavy tails cancel on this band" if tails else reason
        return convergent(reason)
    # Parts that differ in power or in their rate of turning cannot cancel, but wrong limits add up.
    leading = max(parts, key=lambda part: (part[0], part[1].final_remainder is None))[1]
    if leading.final_remainder is not None:
        offset = sum(part.final_remainder or 0 for _, part in parts)
        verdict = Verdict.WRONG_LIMIT if offset else Verdict.CONVERGES
        leading = leading._replace(verdict=verdict, final_remainder=offset)
    return leading._replace(conditions=all(part.conditions for _, part in parts))


def judge_smoothed_tails(tails: Sequence[PowerTail], l: int, n: int) -> Judgement:
    """The verdict of formula 1 under the smooth cut-off, for known tails."""
    steady = [tail for tail in tails if _is_steady(tail, l)]
    if tails and not steady:
        reason = "the cut-off averages the turning phase away, faster than any power"
        return convergent(reason, conditions=None)
    found = judge_tails(steady, l, n)
    if found.verdict is Verdict.CONVERGES:
        return found
    return found._replace(reason=f"{found.reason}, and no cut-off mends a steady phase")


def _power_laws(ps: Iterable[float], kerr: float) -> list[PowerTail]:
    turns = checks.half_turns("kerr", kerr)
    return [PowerTail(1, checks.fraction(checks.real("p", p, 0.5)), turns) for p in ps]


@shows_progress("Judging the tails")
def phase_diagram(ls: Iterable[int], ps: Iterable[float], kerr: float = 0, n: int = 1) -> Array:
    """The verdicts of formula 1 for `fx.states.power_law(p, kerr)`, with axes (p, l)."""
    tails, n = _power_laws(ps, kerr), checks.integer("n", n)
    bands = [checks.integer("l", l, 1, 100) for l in ls]
    return np.array([[_judge_tail(tail, l, n)[1].verdict for l in bands] for tail in tails])


@shows_progress("Judging the tails")
def single_phase_diagram(
    ss: Iterable[int], ps: Iterable[float], kerr: float = 0, l: int = 1
) -> Array:
    """The verdicts of formula 2 for band l of `fx.states.power_law(p, kerr)`, with axes (p, s).

    >>> single_phase_diagram([2, 3, 4], [11 / 8], kerr=math.pi / 4).tolist()
    [['converges', 'oscillates', 'diverges']]
    """
    tails, l = _power_laws(ps, kerr), checks.integer("l", l, 0, 100)
    counts = [checks.integer("s", s, 0, 50) for s in ss]
    return np.array([[_judge_single_tail(tail, s, l)[1].verdict for s in counts] for tail in tails])
