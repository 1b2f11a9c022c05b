"""What can be said of a series: by proof, or for an unknown tail, from its remainders' trend."""

from collections.abc import Callable
from enum import StrEnum
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from ...support.checks import Array


class Verdict(StrEnum):
    """What a series does as more and more terms are summed.

    It is one of the strings "converges", "wrong limit", "oscillates", "diverges" and "undecided".
    """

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


def convergent(reason: str, conditions: bool | None = True) -> Judgement:
    return Judgement(Verdict.CONVERGES, reason, conditions, 0)


SERIES_ENDS = convergent("the state is finite, so the series ends")
ONE_TERM = convergent("at s = 0 there is one term")
OUT_OF_REACH = Judgement(Verdict.UNDECIDED, "the tail is unknown, and too far out to test", None)
HIDDEN_BY_ROUNDING = Judgement(
    Verdict.UNDECIDED, "rounding in the state's amplitudes hides the remainder", None
)
# Sums are worked to 30 decimals or more, and then rounded to floats. Less than this is rounding.
_DECIMALS, _FLOAT_ROUNDING = 1e-25, 1e-13
# For each trend, its verdict and the word for it.
_VERDICTS = {
    "falling": (Verdict.CONVERGES, "falling"),
    "rising": (Verdict.DIVERGES, "rising"),
    "swinging": (Verdict.OSCILLATES, "level"),
    "settling": (Verdict.WRONG_LIMIT, "level"),
}


def by_growth(growth: Fraction, index: str, holds: bool, if_level: str) -> Judgement:
    """The verdict on a remainder that goes like a power of its index."""
    power = f"{index}^{float(growth):g}"
    if growth < 0:
        return convergent(f"the remainder falls like {power}", holds)
    if growth > 0:
        return Judgement(Verdict.DIVERGES, f"the remainder grows like {power}", holds)
    return Judgement(Verdict.OSCILLATES, f"the remainder {if_level}", holds)


def _trend(sizes: Array, rounding: float = 1e-200) -> str:
    """Whether magnitudes taken an octave apart are "falling", "rising", "level" or "unclear".

    Those that are no more than `rounding` count as 0.
    """
    if sizes[-2:].max() <= rounding:
        return "falling"
    if sizes.min() == 0:
        return "unclear"
    slopes = np.diff(np.log2(sizes))
    before, last = np.abs(slopes[-2:])
    if last < 1e-9 or last < min(0.6 * before, 2e-3):
        return "level"
    # A slope that is itself dying away says nothing about the limit.
    if last > 0.9 * before and np.abs(slopes).min() > 0.1:
        return "falling" if slopes.max() < 0 else "rising" if slopes.min() > 0 else "unclear"
    return "unclear"


def _by_trend(trend: str, subject: str, reach: str, conditions: bool | None) -> Judgement:
    if trend not in _VERDICTS:
        reason = f"{subject} shows no clear trend up to {reach}"
        return Judgement(Verdict.UNDECIDED, reason, conditions)
    verdict, word = _VERDICTS[trend]
    reason = f"{subject} is {word} up to {reach} (evidence, not proof)"
    return Judgement(verdict, reason, conditions, 0 if verdict is Verdict.CONVERGES else None)


def steady_trend(remainders: Array, conditions: bool | None) -> str:
    """That of formula 1. A level remainder either goes on swinging, or settles."""
    sizes = np.abs(remainders).max(axis=1)
    if (trend := _trend(sizes)) != "level":
        return trend
    swing = np.abs(remainders - remainders.mean(axis=1, keepdims=True)).max(axis=1)
    trend = _trend(swing, _FLOAT_ROUNDING * sizes.max())
    return {"level": "swinging", "falling": "settling"}.get(trend, "unclear")


def steep_trend(remainders: Array, conditions: bool | None) -> str:
    """That of formula 2, whose remainder swings so slowly that only a steep trend shows."""
    sizes = np.abs(remainders).max(axis=1)
    earlier, later = sizes[:-1], sizes[1:]
    if (later < earlier / 1.3).all():
        return "falling"
    return "rising" if conditions is False and (later > earlier * 1.3).all() else "unclear"


def judge_evidence(
    trend_of: Callable[[Array, bool | None], str],
    remainders: Array,
    bounds: Array,
    rounding: Array,
    reach: str,
) -> Judgement:
    """The verdict from runs of consecutive terms (columns) taken an octave apart (rows)."""
    conditions = {"falling": True, "unclear": None}.get(_trend(bounds.max(axis=1)), False)
    if conditions:
        return _by_trend("falling", "the remainder", reach, conditions)
    sizes = np.abs(remainders).max(axis=1)
    if rounding.max() > 1e-4 * sizes.min():
        return HIDDEN_BY_ROUNDING._replace(conditions=conditions)
    has_gone = sizes[-2:].max() < _DECIMALS
    trend = "falling" if has_gone else trend_of(remainders, conditions)
    return _by_trend(trend, "the remainder", reach, conditions)


def judge_smoothed(errors: Array, last: int) -> Judgement:
    """The verdict on formula 1 from the errors of five smooth sums, each twice as long."""
    sizes = np.abs(errors)
    # An error that falls faster than any power does so unevenly, and ends in rounding.
    trend = _trend(sizes, max(1e-4 * sizes[0], _DECIMALS))
    if trend == "level" and abs(errors[-1] - errors[-2]) < 1e-2 * sizes[-1]:
        trend = "settling"
    return _by_trend(trend, "the smooth sum's error", f"s = {last:,}", None)
