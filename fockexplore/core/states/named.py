"""The states that have names, and the means to make others."""

import cmath
import math
from collections.abc import Callable, Sequence
from fractions import Fraction
from functools import lru_cache, partial
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ...support import checks
from ...support.checks import Array
from ...support.matrices import dagger
from ...support.precision import mp, precision
from ...support.progress import shows_progress, tracked
from ..numerics import closed_forms
from .base import (
    DIGITS,
    MAX_AMPLITUDE,
    ROUNDING,
    FiniteState,
    InfiniteKet,
    Mixture,
    PowerTail,
    State,
    StateLike,
    ThermalState,
    as_state,
    complex_text,
)
from .channels import phase_factor
from .custom_ket import CustomKet


def fock(n: int) -> State:
    """The number state |n⟩."""
    n = checks.integer("n", n, 0, checks.MAX_DIM - 1)
    return FiniteState(np.eye(1, n + 1, n)[0], f"fock({n})")


def mixture(states: Sequence[StateLike], weights: ArrayLike | None = None) -> State:
    """Σ wₖρₖ. The weights must sum to 1; by default they are equal."""
    parts = [as_state(state) for state in states]
    if not parts:
        raise ValueError("states must hold at least one state.")
    shares = checks.real_array(
        "weights", [1 / len(parts)] * len(parts) if weights is None else weights
    )
    if shares.shape != (len(parts),) or shares.min() < 0 or abs(shares.sum() - 1) > ROUNDING:
        raise ValueError(
            f"weights must be {len(parts)} numbers, none negative, that sum to 1; "
            f"got {checks.brief(weights)}."
        )
    return Mixture([(float(w), part) for w, part in zip(shares, parts, strict=True) if w > 0])


def three_level(weights: ArrayLike = (0.5, 0.3, 0.2)) -> State:
    """The paper's worked example, α₀|0⟩⟨0| + α₁|1⟩⟨1| + α₂|2⟩⟨2|."""
    return mixture([fock(0), fock(1), fock(2)], weights)


def thermal(mean: float) -> State:
    """The thermal state with the given mean photon number."""
    mean = checks.real("mean", mean, 0, 10**6)
    return ThermalState(mean) if mean else fock(0)


def _poissonian(
    alpha: complex, factor: Callable[[int], Any], label: str, closed_form: Any = None
) -> State:
    latest: dict[tuple[int, int], Any] = {}

    def amplitude(n: int) -> Any:
        # Levels are mostly asked for in runs, and a step costs far less than the closed form.
        if (before := latest.pop((n - 1, mp.prec), None)) is not None:
            value = before * (a * _inverse_power(n, 1, 2, mp.prec))
        else:
            value = a**n * mp.exp(-(a.real**2 + a.imag**2) / 2) / mp.sqrt(mp.factorial(n))
        if len(latest) > 8:
            latest.clear()
        latest[n, mp.prec] = value
        return factor(n) * value

    a = mp.convert(alpha if alpha.imag else alpha.real)
    return InfiniteKet(amplitude, label, closed_form=closed_form)


def coherent(alpha: complex) -> State:
    """The coherent state |α⟩ = D(α)|0⟩, whose Q function peaks at z = α."""
    alpha = checks.point("alpha", alpha, MAX_AMPLITUDE)
    closed_form = partial(closed_forms.gaussian, center=alpha, excess=(0, 0))
    return _poissonian(alpha, lambda n: mp.one, f"coherent({complex_text(alpha)})", closed_form)


def cat(alpha: complex, phase: float = 0) -> State:
    """The normalised |α⟩ + exp(i·phase)|−α⟩: even for phase 0, odd for phase π."""
    alpha = checks.point("alpha", alpha, MAX_AMPLITUDE)
    turns = checks.half_turns("phase", phase)
    if abs(alpha) < 1e-15 and turns % 2 == 1:
        return fock(1)  # the limit of the odd cat, where the sum itself vanishes
    with precision(2 * DIGITS):
        relative = phase_factor(turns)
        norm = mp.sqrt(2 + 2 * relative.real * mp.exp(-2 * abs(mp.mpc(alpha)) ** 2))
        factors = (1 + relative) / norm, (1 - relative) / norm
    # The terms of a small odd cat's closed form cancel, and it has few levels anyway.
    closed_form = partial(closed_forms.cat, alpha=alpha, phase=phase) if abs(alpha) > 1 else None
    return _poissonian(
        alpha, lambda n: factors[n % 2], f"cat({complex_text(alpha)}, {phase:g})", closed_form
    )


def kerr(alpha: complex, kerr: float) -> State:
    """A coherent state after a Kerr medium: its amplitudes gain exp(i·kerr·n²)."""
    alpha = checks.point("alpha", alpha, MAX_AMPLITUDE)
    turns = checks.half_turns("kerr", kerr)
    return _poissonian(
        alpha, lambda n: phase_factor(turns, n * n), f"kerr({complex_text(alpha)}, {kerr:g})"
    )


def squeezed(xi: complex, alpha: complex = 0) -> State:
    """D(α)S(ξ)|0⟩ with S(ξ) = exp((ξ̄a² − ξa†²)/2). A real ξ > 0 narrows Re z."""
    xi, alpha = checks.point("xi", xi, 3), checks.point("alpha", alpha, MAX_AMPLITUDE)

    @lru_cache(maxsize=4)
    def start(digits: int) -> tuple[Any, Any, list[Any]]:
        a, r = mp.mpc(alpha), abs(mp.mpc(xi))
        squeeze = mp.sign(mp.mpc(xi)) * mp.tanh(r)
        drive = a + mp.conj(a) * squeeze
        first = mp.exp(-mp.conj(a) * drive / 2) / mp.sqrt(mp.cosh(r))
        return squeeze, drive, [first, drive * first]

    excess = math.expm1(-2 * abs(xi)) / 2, math.expm1(2 * abs(xi)) / 2
    # |ψₙ|² is at most ⟨xᴺ⟩/xⁿ. At x = 1 + 0.9/excess, that is below 2^−2000 from this level on.
    spread = excess[1] + 1e-300
    negligible_from = (9 * abs(alpha) ** 2 / spread + 1390) / math.log1p(0.9 / spread)

    def amplitude(n: int) -> Any:
        if n > negligible_from:
            return mp.zero
        with precision(digits := 100 * (1 + (mp.dps + 10) // 100)):
            squeeze, drive, known = start(digits)
            if not alpha and n > len(known) + 100:
                if n % 2:
                    return mp.zero
                return known[0] * (-squeeze / 2) ** (n // 2) * mp.sqrt(mp.binomial(n, n // 2))
            # The state is annihilated by a + squeeze·a† − drive, which gives this recurrence.
            missing = range(len(known), n + 1)
            for k in tracked(missing, "Finding the state's amplitudes", len(missing)):
                if k > 2 * abs(alpha) ** 2 and max(map(mp.mag, known[-2:])) < -1000:
                    return mp.zero
                known.append(
                    (drive * known[-1] - squeeze * mp.sqrt(k - 1) * known[-2]) / mp.sqrt(k)
                )
        return known[n]

    closed_form = partial(
        closed_forms.gaussian, center=alpha, excess=excess, angle=cmath.phase(xi) / 2
    )
    label = f"squeezed({complex_text(xi)}, {complex_text(alpha)})"
    state = InfiniteKet(amplitude, label, closed_form=closed_form)
    state._excess = excess[1]
    return state


def _zeta(s: float, start: int) -> float:
    """Σ n⁻ˢ from n = `start`, by Euler and Maclaurin. mpmath's is too slow for a search in dim."""
    end, first = float(start), 0.0
    if start < 100 * s:  # the terms still fall too steeply for the formula
        end += 400
        first = float((np.arange(start, end) ** -s).sum())
    rest = end / (s - 1) + 1 / 2 + s / (12 * end) - s * (s + 1) * (s + 2) / (720 * end**3)
    return first + rest * end**-s


class _PowerLaw(InfiniteKet):
    def __init__(self, p: Fraction, turns: Fraction, label: str) -> None:
        with precision(DIGITS):
            scale = 1 / mp.sqrt(mp.zeta(2 * mp.mpf(p.numerator) / p.denominator))
            self._tail = PowerTail(float(scale**2), p, turns)

        def amplitude(n: int) -> Any:
            size = scale * _inverse_power(n, *p.as_integer_ratio(), mp.prec) if n else 0
            return size * phase_factor(turns, n * n)

        super().__init__(amplitude, label, (self._tail,))

    def _lost(self, dim: int) -> float:
        return float(self._tail.weight.real * _zeta(2 * float(self._tail.p), dim))

    def _ket(self, dim: int) -> Array:
        (weight, p, turns, _), n = self._tail, np.arange(1, dim)
        top, bottom = turns.as_integer_ratio()
        half_turns = (n.astype(object) ** 2 * top % (2 * bottom) / bottom).astype(float)
        return np.append(0, weight**0.5 * n ** -float(p) * np.exp(1j * np.pi * half_turns))


def power_law(p: float = 1, kerr: float = 0) -> State:
    """ψₙ ∝ n^−p exp(i·kerr·n²) for n ≥ 1. The default is the paper's 1/n state.

    >>> round(abs(power_law().ket(2)[1].item()) ** 2, 6)  # 6/π²
    0.607927
    """
    exponent, turns = checks.fraction(checks.real("p", p, 0, 100)), checks.half_turns("kerr", kerr)
    if p <= 0.5:
        raise ValueError(f"p must exceed 0.5, or the state cannot be normalised; got {p}.")
    return _PowerLaw(exponent, turns, f"power_law({p:g}, {kerr:g})")


@shows_progress("Drawing the state")
def random(dim: int, rank: int | None = None, *, seed: int | None = None) -> State:
    """A random state from the Ginibre ensemble. Rank 1 is pure; the default rank is `dim`."""
    dim = checks.dimension(dim)
    rank = dim if rank is None else checks.integer("rank", rank, 1, dim)
    factor = np.random.default_rng(seed).normal(size=(dim, rank, 2)) @ np.array([1, 1j])
    factor /= np.linalg.norm(factor)
    array = factor[:, 0] if rank == 1 else factor @ dagger(factor)
    return FiniteState(array, f"random({dim}, rank={rank}, seed={seed})")


def custom(amplitude: Callable[[int], Any], label: str = "a custom state") -> State:
    """An infinite pure state from a function n ↦ ψₙ that is already normalised.

    The norm is checked from the first 5,000 levels and their trend. The tail is unknown, so
    verdicts rest on numerical evidence. Compute ψₙ with mpmath throughout: the series cancel so
    strongly that rounding to float64 shows in them, and then they warn.
    """
    if not callable(amplitude):
        raise TypeError(f"amplitude must be a function of n; got {checks.brief(amplitude)}.")
    return CustomKet(amplitude, str(label))


@lru_cache(maxsize=2**14)
def _inverse_power(n: int, top: int, bottom: int, bits: int) -> Any:
    for factor in 2, 3, 5, 7:
        if n > factor and n % factor == 0:
            first, second = (_inverse_power(k, top, bottom, bits) for k in (factor, n // factor))
            return first * second
    return mp.mpf(n) ** (mp.mpf(-top) / bottom)
