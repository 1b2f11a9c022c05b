"""Whether the tomogram series for ρ[n+l, n] converges, from a state's tail or from evidence.

With cₘ = √(m!/(m−l)!) ρ[m, m−l] and Δ the forward difference, summation by parts gives the
remainder after u + 1 terms as −Σⱼ C(u+j, j) (−Δ)ʲ c(n+l+u+1), j < l, up to a constant.
For a tail n^−p, cₘ grows like m^(l/2 − 2p). If its phase is steady, each difference takes back
the power that the binomial adds. If its phase turns, nothing is taken back.
"""

import cmath
import math
from collections.abc import Iterable
from enum import StrEnum
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from . import checks
from .checks import Array
from .state import PowerTail


class Verdict(StrEnum):
    """What a series does as more and more terms are summed."""

    CONVERGES = "converges"
    WRONG_LIMIT = "wrong limit"
    OSCILLATES = "oscillates"
    DIVERGES = "diverges"
    UNDECIDED = "undecided"


class Judgement(NamedTuple):
    verdict: Verdict
    reason: str
    # For the paper's band, b(m−k)·cₘ is asymptotic to a multiple of m^(3l/2−1) ρ[m, m−l], so
    # the sufficient condition and the limit condition hold or fail together.
    conditions: bool | None
    final_remainder: complex | None = None


def _polynomial_part(l: int, p: Fraction, m: int) -> Fraction:
    """The part of √(m!/(m−l)!) (m(m−l))^−p that is a polynomial in m, for whole l/2 − 2p."""
    degree = int(Fraction(l, 2) - 2 * p)
    # The series of the logarithm in 1/m, and then of its exponential.
    logs = [p * l**k - Fraction(sum(j**k for j in range(l)), 2) for k in range(degree + 1)]
    series = [Fraction(1)]
    for k in range(1, degree + 1):
        series.append(sum((logs[j] * series[k - j] for j in range(1, k + 1)), Fraction(0)) / k)
    return sum((term * m ** (degree - k) for k, term in enumerate(series)), Fraction(0))


def _judge_tail(tail: PowerTail, l: int, n: int) -> tuple[Fraction, Judgement]:
    """The power of s that the remainder grows with, and what follows from it."""
    bound = Fraction(3 * l, 2) - 1 - 2 * tail.p
    steady = (tail.kerr_turns * l).denominator == 1
    growth = Fraction(l, 2) - 2 * tail.p if steady else bound
    holds = bound < 0
    if growth < 0:
        reason = f"the remainder falls like s^{float(growth):g}"
        return growth, Judgement(Verdict.CONVERGES, reason, holds, 0)
    if steady and growth.denominator == 1:
        phase = cmath.exp(-1j * math.pi * (tail.kerr_turns * l * l % 2))
        missed = tail.weight * phase * _polynomial_part(l, tail.p, n + l)
        reason = "the data are blind to a polynomial part of the band"
        offset = -missed / math.sqrt(math.perm(n + l, l))
        verdict = Verdict.WRONG_LIMIT if offset else Verdict.CONVERGES
        return Fraction(0), Judgement(verdict, reason, holds, offset)
    if growth == 0:
        reason = "the remainder keeps its size while its phase turns"
        return growth, Judgement(Verdict.OSCILLATES, reason, holds)
    reason = f"the remainder grows like s^{float(growth):g}"
    return growth, Judgement(Verdict.DIVERGES, reason, holds)


def judge_tails(tails: Iterable[PowerTail], l: int, n: int) -> Judgement | None:
    """The verdict for a known tail, or None where equally heavy parts might cancel."""
    merged: dict[tuple[Fraction, Fraction], float] = {}
    for weight, p, turns in tails:
        merged[p, turns % 2] = merged.get((p, turns % 2), 0) + weight
    if not merged:
        reason = "the state's elements fall faster than any power"
        return Judgement(Verdict.CONVERGES, reason, True, 0)
    parts = [_judge_tail(PowerTail(weight, *key), l, n) for key, weight in merged.items()]
    fastest = max(growth for growth, _ in parts)
    leading = [judgement for growth, judgement in parts if growth == fastest]
    if fastest >= 0 and len(leading) > 1:
        return None
    failing = [p for (p, _), part in zip(merged, parts, strict=True) if not part[1].conditions]
    may_cancel = bool(failing) and failing.count(min(failing)) > 1
    return leading[0]._replace(conditions=None if may_cancel else not failing)


def phase_diagram(ls: Iterable[int], ps: Iterable[float], kerr: float = 0, n: int = 1) -> Array:
    """The verdicts for `fx.states.power_law(p, kerr)`, with axes (p, l)."""
    turns, n = checks.half_turns("kerr", kerr), checks.integer("n", n)
    bands = [checks.integer("l", l, 1, 100) for l in ls]
    tails = [PowerTail(1, checks.fraction(checks.real("p", p, 0.5)), turns) for p in ps]
    return np.array([[_judge_tail(tail, l, n)[1].verdict for l in bands] for tail in tails])


def _trend(sizes: Array) -> str:
    """Whether magnitudes taken an octave apart are "falling", "rising", "level" or "unclear"."""
    if sizes[-2:].max() < 1e-200:
        return "falling"
    if sizes.min() == 0:
        return "unclear"
    slopes = np.diff(np.log2(sizes))
    settling = abs(slopes[-1]) < 0.6 * abs(slopes[-2])
    if abs(slopes[-1]) < 1e-9 or (settling and abs(slopes[-1]) < 2e-3):
        return "level"
    # A slope that is itself dying away says nothing about the limit.
    if abs(slopes[-1]) > 0.9 * abs(slopes[-2]) and np.abs(slopes).min() > 0.1:
        return "falling" if slopes.max() < 0 else "rising" if slopes.min() > 0 else "unclear"
    return "unclear"


def judge_evidence(remainders: Array, bounds: Array, rounding: Array, last: int) -> Judgement:
    """The verdict from runs of consecutive terms (columns) taken an octave apart (rows)."""
    sizes = np.abs(remainders).max(axis=1)
    conditions = {"falling": True, "unclear": None}.get(_trend(bounds.max(axis=1)), False)
    trend = _trend(sizes)
    if conditions:
        trend = "falling"
    elif rounding.max() > 1e-4 * sizes.min():
        reason = "rounding in the state's amplitudes hides the remainder"
        return Judgement(Verdict.UNDECIDED, reason, conditions)
    swing = np.abs(remainders - remainders.mean(axis=1, keepdims=True)).max(axis=1)
    verdict = {"falling": Verdict.CONVERGES, "rising": Verdict.DIVERGES}.get(trend)
    if trend == "level" and _trend(swing) in ("level", "falling"):
        verdict = Verdict.OSCILLATES if _trend(swing) == "level" else Verdict.WRONG_LIMIT
    if verdict is None:
        reason = f"the remainder shows no clear trend up to s = {last:,}"
        return Judgement(Verdict.UNDECIDED, reason, conditions)
    reason = f"the remainder is {trend} up to s = {last:,} (evidence, not proof)"
    return Judgement(verdict, reason, conditions, 0 if verdict is Verdict.CONVERGES else None)
