"""Infinite kets whose norm is not known beforehand, but is found from their first levels."""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from ...support import trust
from ...support.checks import MAX_DIM, Array
from ...support.precision import mp, precision
from ...support.progress import tracked
from ..cutoff import smooth_cutoff
from .base import ROUNDING, InfiniteKet, PowerTail

# The share of the weight that may be in doubt, past which a ket is refused.
_UNSETTLED = 1e-3
_FAR_LEVELS = (20_000, 10**5, 10**6, 10**7, 10**9)


def weights_from(populations: Array, rest: float) -> Array:
    """The weight from each level on. 1 − Σ would stall at the rounding of a float."""
    return np.cumsum(np.append(populations, rest)[::-1])[::-1]


class SurveyedKet(InfiniteKet):
    """A ket that knows its `populations`, and the `rest` of its weight beyond them."""

    def _keep(self, populations: Array, rest: float) -> None:
        self._weight_from = weights_from(populations, rest)

    def _lost(self, dim: int) -> float:
        return float(self._weight_from[min(dim, len(self._weight_from) - 1)])


def _weight_beyond(populations: Array) -> tuple[float, float]:
    """What follows these populations if they fall like a power, and the uncertainty of that.

    A smooth cut-off at N removes any oscillation, and leaves out a sum of powers of N. For N in a
    geometric sequence, each round of Aitken's extrapolation removes the leading power.
    """
    n, ends = np.arange(len(populations)), len(populations) * 2.0 ** np.arange(-4, 0.1, 0.5)
    sums = (smooth_cutoff(n / ends[:, None]) - 1) @ populations
    last_half = float(populations[len(n) // 2 :].sum())
    last_tenth = float(populations[-len(n) // 10 :].sum())
    if last_tenth <= 1e-4 * last_half:  # far faster than a power
        return 0.0, last_tenth
    *_, step_before, last_step = np.diff(sums)
    if not 0 < last_step < step_before:
        return 0.0, np.inf
    found = []
    while len(sums) > 3 and np.diff(sums, 2).all():
        sums = sums[2:] - np.diff(sums)[1:] ** 2 / np.diff(sums, 2)
        found.append((abs(sums[-1] - sums[-2]), sums[-1]))
    uncertainty, rest = min(found, default=(np.inf, 0))
    return max(float(rest), 0), float(uncertainty) + max(-float(rest), 0)


class Survey(NamedTuple):
    norm: Any
    populations: Array
    rest: float
    uncertainty: float
    """Of the norm's square, as a share of it."""


def surveyed(amplitude: Callable[[int], Any], levels: int, name: str, probe: bool) -> Survey:
    """From so many levels. To `probe` is to look far beyond them too, for an unknown tail."""
    with precision(20):
        squares = [
            abs(amplitude(n)) ** 2 for n in tracked(range(levels), "Finding the state's norm")
        ]
        # The weight in an octave, far out, from a run of levels that evens out any pattern.
        far = [
            level * mp.fsum(abs(amplitude(level + k)) ** 2 for k in range(12)) / 12
            for level in (_FAR_LEVELS if probe else ())
        ]
        if far and far[-1] > 0.95 * far[-2]:
            raise ValueError(
                f"{name} cannot be normalised: the sum of |ψ(n)|² does not converge. The "
                "amplitudes must fall faster than 1/√n."
            )
        if not (seen := mp.fsum(squares)):
            raise ValueError(f"{name} is 0 at every level below {levels:,}, so it is no state.")
        populations = np.array([float(square / seen) for square in squares])
        rest, uncertainty = _weight_beyond(populations) if levels == MAX_DIM else (0, 0)
        uncertainty = max(uncertainty, float(max(far, default=0) / seen) - 10 * rest) / (1 + rest)
        if not uncertainty <= _UNSETTLED:
            raise ValueError(
                f"{name} cannot be normalised: the sum of |ψ(n)|² has not settled by n = "
                f"{MAX_DIM:,}. Make the amplitudes fall sooner, or like a plain power of n."
            )
        total = 1 + rest
        return Survey(mp.sqrt(seen * total), populations / total, rest / total, uncertainty)


def normalised(
    amplitude: Callable[[int], Any],
    survey: Survey,
    label: str,
    tails: tuple[PowerTail, ...] | None = None,
) -> SurveyedKet:
    if survey.uncertainty > ROUNDING:
        trust.warn(
            f"The norm of {label} is uncertain by {survey.uncertainty:.1g}, since it was "
            f"extrapolated from n < {MAX_DIM:,}."
        )
    ket = SurveyedKet(lambda n: amplitude(n) / survey.norm, label, tails)
    ket._keep(survey.populations, survey.rest)
    return ket
