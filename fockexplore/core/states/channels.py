"""What rotation, displacement and loss make of a state that is no mixture.

Each gives exact elements in mpmath, for the series, and blocks in floats, for everything else.
"""

import math
from abc import ABC, abstractmethod
from collections.abc import Iterator
from fractions import Fraction
from functools import lru_cache
from typing import Any

import numpy as np

from ...support.checks import MAX_DIM, Array
from ...support.chunks import chunks
from ...support.matrices import dagger
from ...support.precision import mp
from ..numerics.laguerre import displaced_kets, reach
from ..numerics.levels import DensityOperator
from ..numerics.smoothing import lambda_distribution

# An element is a sum over the levels of the source, and may take this many of them.
MAX_SOURCE_LEVEL = 50_000
_NEGLIGIBLE_WEIGHT = 1e-32
_TOLERANCE = 1e-13


@lru_cache(maxsize=2**10)
def _root_of_unity(top: int, bottom: int, bits: int) -> Any:
    return mp.expjpi(mp.mpf(top) / bottom) if top else mp.one


def phase_factor(half_turns: Fraction, times: int = 1) -> Any:
    """exp(iπ · half_turns · times), which whole turns do not blur."""
    top, bottom = half_turns.as_integer_ratio()
    return _root_of_unity(top * times % (2 * bottom), bottom, mp.prec)


class Channel(ABC):
    keeps_purity = keeps_diagonal = keeps_size = False

    def __init__(self, source: DensityOperator) -> None:
        self.source = source
        self._amplitudes = lru_cache(2**14)(lambda n, bits: self._find_amplitude(n))
        self._supports = lru_cache(8)(self._find_support)

    def amplitude(self, n: int) -> Any:
        return self._amplitudes(n, mp.prec)

    def _find_amplitude(self, n: int) -> Any:
        raise NotImplementedError

    def ket(self, dim: int) -> Array:
        raise NotImplementedError

    @abstractmethod
    def element(self, m: int, n: int) -> Any: ...

    @abstractmethod
    def block(self, dim: int) -> Array: ...

    def band(self, l: int, dim: int) -> Array:
        return self.block(dim).diagonal(-l)

    @abstractmethod
    def distribution(self, z: Array, lam: complex) -> Array:
        """W^λ, from that of the source."""

    @abstractmethod
    def most_lost(self, dim: int) -> float:
        """A bound on the probability of `dim` photons or more."""

    def _find_support(self, digits: int) -> float:
        """The level from which the source is 0 to so many digits; infinite for a long tail."""
        if self.source.size:
            return self.source.size
        if self.source._tails != () and self.source._lost(MAX_DIM) > 1e-20:
            return math.inf
        level, small = self.source._cut(1e-20, MAX_DIM), mp.mpf(10) ** (-2 * digits)
        while any(abs(self.source._element(n, n)) > small for n in range(level, level + 12)):
            if (level := level + 4 + level // 4) > MAX_SOURCE_LEVEL:
                return math.inf
        return level

    def _levels_for(self, level: int, reached: float) -> int:
        """How many levels of the source an element needs, if it is `reached` from so many."""
        if (needed := min(self._supports(mp.dps), reached)) > MAX_SOURCE_LEVEL:
            raise ValueError(
                f"The elements of this state at level {level:,} are sums over more than "
                f"{MAX_SOURCE_LEVEL:,} levels of its long tail. Take fewer terms, or first cut the "
                "state with .truncated(dim)."
            )
        return math.ceil(needed)


class Rotation(Channel):
    """ρ[m, n] gains the phase e^{i·angle·(m−n)}."""

    keeps_purity = keeps_diagonal = keeps_size = True

    def __init__(self, source: DensityOperator, half_turns: Fraction) -> None:
        super().__init__(source)
        self.half_turns = half_turns

    def _phases(self, dim: int) -> Array:
        return np.exp(1j * np.pi * np.array([float(self.half_turns * n % 2) for n in range(dim)]))

    def _find_amplitude(self, n: int) -> Any:
        return phase_factor(self.half_turns, n) * self.source._amplitude(n)

    def element(self, m: int, n: int) -> Any:
        return phase_factor(self.half_turns, m - n) * self.source._element(m, n)

    def ket(self, dim: int) -> Array:
        return self._phases(dim) * self.source._ket(dim)

    def block(self, dim: int) -> Array:
        phases = self._phases(dim)
        return phases[:, None] * self.source._block(dim) * phases.conj()

    def band(self, l: int, dim: int) -> Array:
        return self._phases(l + 1)[l] * self.source._band(l, dim)

    def distribution(self, z: Array, lam: complex) -> Array:
        turned = np.asarray(z * self._phases(2)[1].conjugate())
        return lambda_distribution(self.source, turned, lam, _TOLERANCE)

    def most_lost(self, dim: int) -> float:
        return self.source._lost(dim)


class Displacement(Channel):
    """ρ becomes D(z) ρ D(z)†."""

    keeps_purity = True

    def __init__(self, source: DensityOperator, z: complex) -> None:
        super().__init__(source)
        self._z, self._rows = z, lru_cache(64)(self._find_row)
        self._source_rows = lru_cache(2**10)(self._find_source_row)

    def _find_row(self, m: int, digits: int) -> list[Any]:
        """⟨m|D(z)|n⟩ for each n that matters. They obey the eigenvalue equation of D† a†a D."""
        edge = math.sqrt(m) + abs(self._z)
        count = self._levels_for(m, (edge + math.sqrt(2.5 * digits)) ** 2)
        # Past the edge the row dies out, and the recurrence magnifies its rounding as much.
        with mp.workdps(2 * digits + 20):
            z, row, before = mp.mpc(self._z), [], 0
            x, small = z.real**2 + z.imag**2, mp.mpf(10) ** -(digits + 5)
            here = z**m * mp.exp(-x / 2) / mp.sqrt(mp.factorial(m))
            for n in range(count):
                if n > edge**2 and abs(here) < small:
                    break
                row.append(here)
                after = (m - n - x) * here - z.conjugate() * mp.sqrt(n) * before
                before, here = here, after / (z * mp.sqrt(n + 1))
        return row

    def _find_source_row(self, j: int, count: int, bits: int) -> list[Any]:
        return [self.source._element(j, k) for k in range(count)]

    def _find_amplitude(self, n: int) -> Any:
        row = self._rows(n, mp.dps)
        return mp.fdot(row, map(self.source._amplitude, range(len(row))))

    def element(self, m: int, n: int) -> Any:
        if self.source._pure:
            return self.amplitude(m) * self.amplitude(n).conjugate()
        left, right = self._rows(m, mp.dps), self._rows(n, mp.dps)
        if self.source._diagonal:
            pairs = enumerate(zip(left, right, strict=False))
            return mp.fsum(a * self.source._element(j, j) * b.conjugate() for j, (a, b) in pairs)
        count = self._levels_for(n, 2 ** len(right).bit_length())  # few sizes, to suit the cache
        rows = (self._source_rows(j, count, mp.prec) for j in range(len(left)))
        return mp.fdot(left, (mp.fdot(row, right, conjugate=True) for row in rows))

    def _shift(self, dim: int) -> tuple[Array, int]:
        """`dim` rows of D(z), and the number of its columns: the source's levels that matter."""
        levels = self.source._cut(_NEGLIGIBLE_WEIGHT, reach(abs(self._z), dim))
        return displaced_kets(np.array([self._z]), dim, np.arange(levels))[:, :, 0].T, levels

    def ket(self, dim: int) -> Array:
        shift, levels = self._shift(dim)
        return shift @ self.source._ket(levels)

    def block(self, dim: int) -> Array:
        shift, levels = self._shift(dim)
        if self.source._diagonal:
            return (shift * self.source._band(0, levels)) @ dagger(shift)
        return shift @ self.source._block(levels) @ dagger(shift)

    def distribution(self, z: Array, lam: complex) -> Array:
        return lambda_distribution(self.source, np.asarray(z - self._z), lam, _TOLERANCE)

    def most_lost(self, dim: int) -> float:
        # Levels further below than this do not reach dim, even in 1e-32 of their weight.
        level = int(max(math.sqrt(dim) - abs(self._z) - 7, 0) ** 2)
        return self.source._lost(level) if level else 1.0


def _losses(levels: int, size: int) -> Iterator[Array]:
    """The numbers of photons that may be lost, a few at a time."""
    for part in chunks(levels, size, 10**6):
        yield np.arange(levels)[part]


class Loss(Channel):
    """Each photon survives with the probability η.

    ρ[m, n] becomes Σₖ √(C(m+k, k) C(n+k, k)) η^((m+n)/2) (1−η)ᵏ ρ[m+k, n+k].
    """

    keeps_diagonal = keeps_size = True

    def __init__(self, source: DensityOperator, eta: float) -> None:
        super().__init__(source)
        self._eta = eta

    def _reached_from(self, level: int, digits: int) -> float:
        """Of this many photons, fewer than `level` survive with a chance below 10^−digits."""
        return (math.sqrt(level) + math.sqrt(2.5 * digits)) ** 2 / self._eta

    def needs(self, dim: int) -> int:
        """The levels of the source that the first `dim` need, at the working precision."""
        return self._levels_for(dim - 1, self._reached_from(dim, mp.dps))

    def element(self, m: int, n: int) -> Any:
        top = max(m, n)
        count = self.needs(top + 1) - top
        eta, terms = mp.mpf(self._eta), []
        kernel = mp.sqrt(eta) ** (m + n)
        for k in range(count):
            terms.append((kernel, self.source._element(m + k, n + k)))
            kernel *= (1 - eta) * mp.sqrt((m + k + 1) * (n + k + 1)) / (k + 1)
        return mp.mpc(mp.fdot(terms))

    def _levels(self, dim: int) -> int:
        enough = min(self._reached_from(dim, 16), MAX_DIM + 1)
        return self.source._cut(_NEGLIGIBLE_WEIGHT, math.ceil(enough))

    def _kraus(self, lost: Array, dim: int) -> Array:
        """⟨m|Aₖ|m+k⟩ for the loss of k photons, with axes (k, m)."""
        logs = np.array([math.lgamma(n + 1) for n in range(lost[-1] + dim)])
        k, m = lost[:, None], np.arange(dim)
        ways = logs[m + k] - logs[m] - logs[k]
        return np.exp((ways + m * math.log(self._eta) + k * math.log1p(-self._eta)) / 2)

    def block(self, dim: int) -> Array:
        if self.source._diagonal:
            return np.diag(self.band(0, dim))
        levels, block = self._levels(dim), np.zeros((dim, dim), dtype=complex)
        size = min(dim, levels)
        if self.source._pure:
            ket = np.pad(self.source._ket(levels), (0, size))
            for k in _losses(levels, size):
                left = self._kraus(k, size) * ket[k[:, None] + np.arange(size)]
                block[:size, :size] += left.T @ left.conj()
            return block
        rho = self.source._block(levels)
        for lost, row in enumerate(self._kraus(np.arange(levels), size)):
            held = len(part := rho[lost : lost + size, lost : lost + size])
            block[:held, :held] += np.outer(row[:held], row[:held]) * part
        return block

    def band(self, l: int, dim: int) -> Array:
        levels, band = self._levels(dim), np.zeros(max(dim - l, 0), dtype=complex)
        if (size := min(dim, levels)) > l:
            given = np.pad(self.source._band(l, levels), (0, size + l))
            for k in _losses(levels, size):
                kraus, n = self._kraus(k, size), np.arange(size - l)
                band[n] += (kraus[:, n + l] * kraus[:, n] * given[k[:, None] + n]).sum(axis=0)
        return band

    def distribution(self, z: Array, lam: complex) -> Array:
        wider, blurred = np.asarray(z / math.sqrt(self._eta)), 1 - self._eta * (1 - lam)
        return lambda_distribution(self.source, wider, blurred, _TOLERANCE) / self._eta

    def most_lost(self, dim: int) -> float:
        return self.source._lost(dim)
