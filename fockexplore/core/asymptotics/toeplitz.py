"""Whether Lemma 3's inverse returns a typed sequence, judged from its remainder far out.

No early term can tell: for the band 1 −3 3 −1 and cₘ = 0.95ᵐ, the remainder grows for forty terms
and then dies out. A far weight is found by squaring, so a term in the millions costs little.
"""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from ...support.matrices import largest_magnitude
from ...support.precision import mp, precision
from ...support.progress import shows_progress
from ...typed.sequences import read_sequence
from .verdicts import Judgement, Verdict, convergent

# The remainder is looked at in runs of consecutive terms, an octave apart.
_RUN, _OCTAVES, _LAST_OCTAVE = 24, 4, 24
# The products in it may cancel, so it takes as many digits as they have, up to this many.
_MOST_DIGITS = 600
# In powers of 2 an octave: a remainder that changes by less is level, and by more has a trend.
_LEVEL, _TREND = 1e-3, 0.05


def _shifted(polynomial: list[Any], a: list[Any]) -> list[Any]:
    """x times a polynomial, modulo the characteristic polynomial of the weights' recurrence."""
    top, lower = polynomial[-1] / a[0], [0, *polynomial[:-1]]
    return [low - top * entry for low, entry in zip(lower, a[:0:-1], strict=True)]


def _squared(polynomial: list[Any], a: list[Any]) -> list[Any]:
    total = [mp.zero] * len(polynomial)
    for coefficient in reversed(polynomial):
        shifted = _shifted(total, a)
        total = [one + coefficient * other for one, other in zip(shifted, polynomial, strict=True)]
    return total


def _powers(a: list[Any], last: int) -> list[list[Any]]:
    """x^(2ʲ) for j up to `last`. The top coefficient of x^(u+l−1) is a₀ bᵤ."""
    found = [_shifted([mp.one] + [mp.zero] * (len(a) - 2), a)]
    while len(found) <= last:
        found.append(_squared(found[-1], a))
    return found


def _products(
    a: list[Any], c: Callable[[int], Any], power: list[Any], start: int, count: int
) -> list[list[Any]]:
    """The products of Remark 1 for K = start, …, start + count − 1, where `power` is x^start."""
    l, weights = len(a) - 1, []
    for _ in range(count + l - 1):  # from b(start − l + 1) on
        weights.append(power[-1] / a[0])
        power = _shifted(power, a)
    tail = [c(start + m) for m in range(count + l)]
    pairs = [(j, k) for k in range(1, l + 1) for j in range(1, k + 1)]
    return [
        [weights[u + j - k + l - 1] * a[k] * tail[u + j] for j, k in pairs] for u in range(count)
    ]


def _reach(band: Sequence[Any], c: Callable[[int], Any], guard: int) -> tuple[int, int]:
    """The last octave at which the products can be followed, and the digits that cancel in them."""
    octave, digits = 0, 0
    with precision(guard):
        a = [mp.mpmathify(entry) for entry in band]
        for j, power in enumerate(_powers(a, _LAST_OCTAVE)):
            try:
                products = _products(a, c, power, 2**j, 2)
            except ValueError:  # the formula overflows
                break
            size = max(abs(product) for row in products for product in row)
            if size > mp.mpf(10) ** _MOST_DIGITS:
                break
            octave = j
            if max(map(abs, map(mp.fsum, products))) < 1e-10 * size:
                digits = max(digits, int(mp.log10(size + 1)))
    return octave, digits


def _slopes(sizes: list[Any]) -> np.ndarray:
    return np.diff([float(mp.log(size, 2)) for size in sizes])


def _verdict(runs: list[list[Any]], floor: Any) -> Verdict:
    sizes = [max(map(abs, run)) for run in runs]
    if sizes[-1] <= floor:
        return Verdict.CONVERGES
    slopes = _slopes([size + floor for size in sizes])
    if slopes.max() < -_TREND:
        return Verdict.CONVERGES
    if slopes.min() > _TREND:
        return Verdict.DIVERGES
    swings = [max(abs(x - mp.fsum(run) / _RUN) for x in run) + floor for run in runs]
    steepest, swinging = largest_magnitude(slopes), swings[-1] / sizes[-1]
    if steepest < _LEVEL and swinging < _LEVEL:
        return Verdict.WRONG_LIMIT
    is_steady = max(steepest, largest_magnitude(_slopes(swings))) < _TREND
    return Verdict.OSCILLATES if is_steady and swinging > _LEVEL else Verdict.UNDECIDED


def _limit(values: list[Any]) -> complex | None:
    """That of four values an octave apart, by Aitken's rule, if its two estimates of it agree."""
    steps = np.diff(values)
    # Values that have settled have no bend to divide by.
    earlier, later = values[2:] - steps[1:] ** 2 / (np.diff(steps) + mp.mpf("1e-60"))
    return complex(later) if abs(later - earlier) <= 1e-7 * abs(later) else None


@shows_progress("Judging the series")
def toeplitz_verdict(band: Sequence[Any], sequence: str) -> Judgement:
    """What the partial sums of `toeplitz_series` for c₀ do in the end.

    `sequence` is text, as for `parse_sequence`. The result has a `verdict`, its `reason`, and for a
    series with a limit, the `final_remainder`, which is None unless it is settled to seven digits.
    It rests on terms up to 2²⁴: evidence, not proof.

    >>> [str(toeplitz_verdict([1, -1], c).verdict) for c in ("0.999^m", "0.5^m + 1/2", "(-1)^m")]
    ['converges', 'wrong limit', 'oscillates']
    """
    c = read_sequence(sequence).value
    if len(band) < 2:
        return convergent("a band of one entry leaves no remainder", conditions=None)
    # Where the band has a multiple root, each order of it costs the digits of the term's index.
    guard = 60 + 16 * len(band)
    octave, digits = _reach(band, c, guard)
    if octave < _OCTAVES:
        return Judgement(Verdict.UNDECIDED, "because the terms grow too fast to be followed", None)
    with precision(guard + 2 * digits):
        a = [mp.mpmathify(entry) for entry in band]
        powers, octaves = _powers(a, octave), range(octave + 1 - _OCTAVES, octave + 1)
        runs = [[*map(mp.fsum, _products(a, c, powers[j], 2**j, _RUN))] for j in octaves]
        scale = min(max(abs(c(m)) for m in range(_RUN)) or 1, 1)
        verdict = _verdict(runs, scale * mp.mpf("1e-40"))
        final: complex | None = 0 if verdict is Verdict.CONVERGES else None
        if verdict is Verdict.WRONG_LIMIT:
            final = _limit([run[0] for run in runs])
    return Judgement(verdict, f"judged from the remainder up to term {2**octave:,}", None, final)
