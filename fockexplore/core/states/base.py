"""What a state is: a density operator, possibly infinite, that knows its exact elements."""

from __future__ import annotations

from abc import ABC, abstractmethod
from bisect import bisect_left
from collections.abc import Callable, Sequence
from fractions import Fraction
from functools import lru_cache, partial
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from ...support import checks, trust
from ...support.checks import MAX_DIM, Array
from ...support.handing_on import as_qobj
from ...support.precision import mp, precision
from ...support.progress import shows_progress
from ...support.tex import tex_matrix, tex_sum
from ..numerics.closed_forms import gaussian
from .channels import Channel, Displacement, Loss, Rotation
from .rounding import ROUNDING, checked_matrix

# A State, a ket, a density matrix, nested lists or a QuTiP Qobj.
StateLike: TypeAlias = Any

DIGITS = 50
MAX_AMPLITUDE = 60
# A state shows this many terms, or rows. To be quick, an infinite one seeks them only so far.
_TERMS_SHOWN, _FARTHEST_SHOWN = 6, 200
# A smaller element may be rounding, and is not shown.
_NOISE = 1e-13


def complex_text(z: complex) -> str:
    return f"{z if z.imag else z.real:g}"


class PowerTail(NamedTuple):
    """A part of a state with amplitudes √weight · n^−p · exp(iπ φₙ).

    The phase is φₙ = kerr_turns · n² + rotation_turns · n.
    """

    weight: complex
    p: Fraction
    kerr_turns: Fraction
    rotation_turns: Fraction = Fraction(0)


def smallest_cut(lost: Callable[[int], float], weight: float, top: int) -> int:
    """The smallest dim that loses no more than `weight`, or else `top`."""
    high = min(16, top)
    while lost(high) > weight and high < top:
        high = min(high + high // 2, top)
    return bisect_left(range(high), True, 1, key=lambda dim: lost(dim) <= weight)


class State(ABC):
    """A state of one mode of light. Make one with a function of `fx.states`.

    `label` describes it. `size` is the number of photon-number levels that it spans, or None
    when there are infinitely many.
    """

    label: str
    size: int | None = None
    # Whether it is held as a ket, and whether it has no coherences.
    _pure = False
    _diagonal = False
    # W^λ as a function of z and λ, where there is a formula for it.
    _closed_form: Callable[[Array, complex], Array] | None = None
    # The parts that decay no faster than a power of n; None when nothing is known.
    _tails: tuple[PowerTail, ...] | None = ()
    # For a state that is made from no others, its `_noise_photons`.
    _excess = 0.0
    # The states that it was made from.
    _sources: tuple[State, ...] = ()

    @abstractmethod
    def _element(self, m: int, n: int) -> Any:
        """ρ[m, n] as an mpmath number, at the working precision."""

    @abstractmethod
    def _lost(self, dim: int) -> float:
        """The probability of `dim` photons or more."""

    def _amplitude(self, n: int) -> Any:
        """ψₙ as an mpmath number, where the state is `_pure`."""
        raise NotImplementedError

    def _ket(self, dim: int) -> Array:
        """The first `dim` amplitudes, where the state is `_pure`."""
        raise NotImplementedError

    def _block(self, dim: int) -> Array:
        """The top-left block of ρ."""
        ket = self._ket(dim)
        return np.outer(ket, ket.conj())

    def _band(self, l: int, dim: int) -> Array:
        """ρ[n+l, n] within the block, without building the block."""
        ket = self._ket(dim)
        return ket[l:] * ket[: max(dim - l, 0)].conj()

    def _components(self) -> Sequence[tuple[float, State]]:
        """Weights and states, none a mixture, that add up to this one."""
        return [(1, self)]

    def _noise(self, level: int) -> float:
        """The relative error of the elements near a level, if they passed through floats."""
        return max((source._noise(level) for source in self._sources), default=0)

    def _noise_photons(self) -> float:
        """The N for which a light tail falls like (N/(1+N))ᵐ. It is 0 for a faster fall.

        That is the noise of the state's widest quadrature beyond the vacuum's, in photons. So
        moving the state keeps it, and a loss scales it.
        """
        return max((source._noise_photons() for source in self._sources), default=self._excess)

    @property
    def _reaches_far(self) -> bool:
        """Whether elements are quick to find at levels in the tens of thousands."""
        return all(source._reaches_far for source in self._sources)

    @shows_progress("Building the state")
    def ket(self, dim: int) -> Array:
        """The first `dim` amplitudes of a pure state, not renormalised."""
        dim = checks.dimension(dim)
        if not self._pure:
            raise ValueError(f"{self.label} is not held as a ket. Use .matrix(dim).")
        return self._ket(dim)

    @shows_progress("Building the state")
    def matrix(self, dim: int) -> Array:
        """The exact top-left `dim`×`dim` block of ρ, not renormalised."""
        return self._block(checks.dimension(dim))

    def _as_held(self, dim: int) -> Array:
        return self.ket(dim) if self._pure else self.matrix(dim)

    def lost_weight(self, dim: int) -> float:
        """The probability of `dim` photons or more: 1 − the trace of `matrix(dim)`."""
        return self._lost(checks.dimension(dim))

    @shows_progress("Finding the cut-off")
    def cutoff(self, tolerance: float = 1e-12) -> int:
        """The smallest dim that loses no more weight than `tolerance`.

        Where 5,000 levels are too few, this warns and returns 5,000.
        """
        return self._cut(checks.real("tolerance", tolerance, 1e-40, 1))

    def _cut(self, weight: float, enough: int | None = None) -> int:
        """As `cutoff`, for a caller that cannot see levels from `enough` upwards."""
        top = min(self.size or MAX_DIM, enough or MAX_DIM, MAX_DIM)
        dim = smallest_cut(self._lost, weight, top)
        if dim != enough and self._lost(dim) > weight:
            trust.warn(
                f"{self.label} has a heavy tail: no cut up to dim {MAX_DIM:,} meets the tolerance. "
                f"It was cut at dim {dim:,}, which leaves out weight {self._lost(dim):.1e} from "
                "the values that reach so far. Choose a cut yourself with .truncated(dim)."
            )
        return dim

    @shows_progress("Building the state")
    def truncated(self, dim: int) -> State:
        """The first `dim` levels, renormalised: the paper's Kₙ = PₙKPₙ / tr[PₙKPₙ]."""
        block = self._as_held(dim)
        norm = np.linalg.norm(block) if self._pure else np.trace(block).real
        if norm == 0:
            raise ValueError(
                f"{self.label} has no weight below {dim} photons, so it cannot be cut there. Raise "
                "dim, or take a state with fewer photons."
            )
        return FiniteState(block / norm, f"{self.label} cut to dim {dim}")

    def rotated(self, angle: float) -> State:
        """The state turned anticlockwise in phase space, so that |α⟩ becomes |α e^{i·angle}⟩."""
        angle = checks.real("angle", angle)
        return self._through(lambda part: part._turned(angle), f"rotated({angle:g})")

    @shows_progress("Displacing the state")
    def displaced(self, z: complex) -> State:
        """D(z) ρ D(z)†, which is the state moved by z in phase space. |z| is at most 60."""
        if not (z := checks.point("z", z, MAX_AMPLITUDE)):
            return self
        return self._through(lambda part: part._moved(z), f"displaced({complex_text(z)})")

    @shows_progress("Applying the loss")
    def lossy(self, eta: float) -> State:
        """The state after a loss that each photon survives with the probability `eta`."""
        if (eta := checks.real("eta", eta, 0, 1)) in (0, 1):
            return self if eta else FiniteState(np.ones(1), f"{self.label}.lossy(0)")
        return self._through(lambda part: part._attenuated(eta), f"lossy({eta:g})")

    def _turned(self, angle: float) -> State:
        return Moved(self, checks.half_turns("angle", angle), 0)

    def _moved(self, z: complex) -> State:
        return Moved(self, Fraction(0), z)

    def _attenuated(self, eta: float) -> State:
        return Attenuated(self, eta)

    def _through(self, change: Callable[[State], State], words: str) -> State:
        parts = [(weight, change(part)) for weight, part in self._components()]
        state: State = parts[0][1] if len(parts) == 1 else Mixture(parts)
        state.label = f"({self.label}).{words}" if " + " in self.label else f"{self.label}.{words}"
        return state

    def to_qutip(self, dim: int | None = None) -> Any:
        """The first `dim` levels as a `qutip.Qobj`: a ket where it is one, and not renormalised.

        Without `dim`, it takes its `size`, or else its `cutoff()`. A cut that loses weight warns.
        """
        dim = (self.size or self.cutoff()) if dim is None else dim
        if (lost := self.lost_weight(dim)) > ROUNDING:
            trust.warn(
                f"dim {dim:,} leaves out weight {lost:.2g} of {self.label}, and the rest was not "
                "renormalised. Raise dim, or take .truncated(dim) first."
            )
        return as_qobj(self._as_held(dim))

    def _tex(self) -> str:
        """Its largest terms, as a ket or a mixture of number states; or else a corner of ρ."""
        if not (self._pure or self._diagonal):
            corner = self._block(min(self.size or MAX_DIM, _TERMS_SHOWN))
            return tex_matrix(corner * (np.abs(corner) > _NOISE), len(corner) != self.size)
        dim = self.size or smallest_cut(self._lost, 0.5, _FARTHEST_SHOWN) + 2 * _TERMS_SHOWN
        coefficients = self._ket(dim) if self._pure else self._band(0, dim)
        sizes = np.abs(coefficients)
        count = len(sizes[sizes > _NOISE])
        levels = np.sort(np.argsort(-sizes, kind="stable")[: min(count, _TERMS_SHOWN)])
        form = r"|{0}\rangle" if self._pure else r"|{0}\rangle\langle {0}|"
        terms = ((coefficients[n], form.format(n)) for n in levels)
        return tex_sum(terms, not self.size or count > _TERMS_SHOWN)

    def _repr_latex_(self) -> str | None:
        symbol, tex = r"|\psi\rangle" if self._pure else r"\rho", self._tex()
        # Of very bright light no term was found, and its label says more.
        return None if tex == r"\cdots" else f"$${symbol} = {tex}$$"

    def __repr__(self) -> str:
        return f"<State: {self.label[:120]}{'…' * (len(self.label) > 120)}>"


class FiniteState(State):
    """A ket or a density matrix with finitely many levels."""

    size: int

    def __init__(self, array: Array, label: str) -> None:
        self.label, self.size = label, len(array)
        self._array = np.array(array, dtype=complex)
        self._pure = array.ndim == 1
        self._populations = np.abs(array) ** 2 if self._pure else np.abs(np.diag(array))
        self._diagonal = np.count_nonzero(array) == (
            1 if self._pure else np.count_nonzero(self._populations)
        )

    def _element(self, m: int, n: int) -> Any:
        if max(m, n) >= self.size:
            return mp.mpc(0)
        if self._pure:
            return mp.mpc(self._array[m]) * mp.mpc(self._array[n].conjugate())
        return mp.mpc(self._array[m, n])

    def _amplitude(self, n: int) -> Any:
        return mp.mpc(self._array[n] if n < self.size else 0)

    def _lost(self, dim: int) -> float:
        return float(self._populations[dim:].sum())

    def _resized(self, dim: int) -> Array:
        corner = (slice(min(dim, self.size)),) * self._array.ndim
        resized = np.zeros((dim,) * self._array.ndim, dtype=complex)
        resized[corner] = self._array[corner]
        return resized

    def _ket(self, dim: int) -> Array:
        return self._resized(dim)

    def _block(self, dim: int) -> Array:
        return super()._block(dim) if self._pure else self._resized(dim)

    def _band(self, l: int, dim: int) -> Array:
        if self._pure:
            return super()._band(l, dim)
        band = np.diagonal(self._array[:dim, :dim], -l)
        return np.pad(band, (0, max(dim - l, 0) - len(band)))


class InfiniteKet(State):
    """A pure state given by its normalised amplitudes as a function of n."""

    _pure = True

    def __init__(
        self,
        amplitude: Callable[[int], Any],
        label: str,
        tails: tuple[PowerTail, ...] | None = (),
        closed_form: Callable[[Array, complex], Array] | None = None,
    ) -> None:
        self.label, self._tails = label, tails
        self._closed_form = closed_form
        self._remembered = lru_cache(2**14)(lambda n, bits: mp.convert(amplitude(n)))
        self._floats: list[complex] = []
        self._beyond = [mp.mpf(1)]

    def _amplitude(self, n: int) -> Any:
        return self._remembered(n, mp.prec)

    def _extend(self, dim: int) -> None:
        with precision(DIGITS):
            del self._beyond[len(self._floats) + 1 :]  # after an interruption
            for n in range(len(self._floats), dim):
                amplitude = self._amplitude(n)
                self._beyond.append(self._beyond[-1] - amplitude.real**2 - amplitude.imag**2)
                self._floats.append(complex(amplitude))

    def _element(self, m: int, n: int) -> Any:
        return self._amplitude(m) * self._amplitude(n).conjugate()

    def _lost(self, dim: int) -> float:
        self._extend(dim)
        return max(float(self._beyond[dim]), 0.0)

    def _ket(self, dim: int) -> Array:
        self._extend(dim)
        return np.array(self._floats[:dim])


class ThermalState(State):
    _diagonal = True

    def __init__(self, mean: float) -> None:
        self.label, self._mean, self._excess = f"thermal({mean:g})", mean, mean
        self._ratio = mean / (1 + mean)
        self._closed_form = partial(gaussian, center=0, excess=(mean, mean))

    def _element(self, m: int, n: int) -> Any:
        mean = mp.mpf(self._mean)
        return (mean / (1 + mean)) ** n / (1 + mean) if m == n else mp.zero

    def _lost(self, dim: int) -> float:
        return float(self._ratio**dim)

    def _block(self, dim: int) -> Array:
        return np.diag(self._band(0, dim))

    def _band(self, l: int, dim: int) -> Array:
        populations = self._ratio ** np.arange(dim - l) / (1 + self._mean)
        return populations * complex(l == 0)

    def _attenuated(self, eta: float) -> State:
        return ThermalState(self._mean * eta)


class Mixture(State):
    def __init__(self, parts: Sequence[tuple[float, State]]) -> None:
        self._parts = parts
        self._sources = sources = tuple(state for _, state in parts)
        self.label = " + ".join(f"{weight:g} × {state.label}" for weight, state in parts)
        sizes = [state.size or 0 for state in sources]
        self.size = max(sizes) if all(sizes) else None
        self._diagonal = all(state._diagonal for state in sources)
        self._tails = tuple(
            tail._replace(weight=weight * tail.weight)
            for weight, state in parts
            for tail in state._tails or ()
        )
        if any(state._tails is None for state in sources):
            self._tails = None

    def _element(self, m: int, n: int) -> Any:
        return mp.fsum(weight * state._element(m, n) for weight, state in self._parts)

    def _lost(self, dim: int) -> float:
        return sum(weight * state._lost(dim) for weight, state in self._parts)

    def _block(self, dim: int) -> Array:
        return np.sum([weight * state._block(dim) for weight, state in self._parts], axis=0)

    def _band(self, l: int, dim: int) -> Array:
        return np.sum([weight * state._band(l, dim) for weight, state in self._parts], axis=0)

    def _components(self) -> Sequence[tuple[float, State]]:
        return [(w * v, part) for w, state in self._parts for v, part in state._components()]


class Transformed(State):
    """What a channel makes of a state."""

    def __init__(self, source: State, channel: Channel) -> None:
        self.label, self._sources, self._channel = source.label, (source,), channel
        self.size = source.size if channel.keeps_size else None
        self._pure = source._pure and channel.keeps_purity
        self._diagonal = source._diagonal and channel.keeps_diagonal
        self._closed_form = channel.distribution
        self._populations = np.zeros(0)
        # A light tail stays light. Only a rotation leaves a heavy one in a form that is known.
        self._tails = () if source._tails == () else None
        if isinstance(channel, Rotation) and source._tails:
            turns = channel.half_turns
            self._tails = tuple(
                tail._replace(rotation_turns=tail.rotation_turns + turns) for tail in source._tails
            )

    @property
    def _reaches_far(self) -> bool:
        (source,) = self._sources
        is_short = isinstance(self._channel, Rotation) or source._lost(MAX_DIM // 5) < 1e-40
        return is_short and source._reaches_far

    def _element(self, m: int, n: int) -> Any:
        return self._channel.element(m, n)

    def _amplitude(self, n: int) -> Any:
        return self._channel.amplitude(n)

    def _ket(self, dim: int) -> Array:
        return self._channel.ket(dim)

    def _block(self, dim: int) -> Array:
        return super()._block(dim) if self._pure else self._channel.block(dim)

    def _band(self, l: int, dim: int) -> Array:
        return super()._band(l, dim) if self._pure else self._channel.band(l, dim)

    def _lost(self, dim: int) -> float:
        (source,), bound = self._sources, self._channel.most_lost(dim)
        if isinstance(self._channel, Rotation) or bound < 1e-15:
            return bound
        if len(self._populations) < dim:
            self._populations = self._band(0, dim).real
        total = source._lost(1) + source._band(0, 1)[0].real
        # Below the rounding of this difference, only the bound can tell how little is lost.
        return min(max(float(total - self._populations[:dim].sum()), 1e-15), bound)


class Moved(Transformed):
    """A state that is turned, and then displaced by z. Any more of either is added to those two.

    A ket keeps the `phase` that this gives it, since it may yet be superposed with another.
    """

    def __init__(self, origin: State, half_turns: Fraction, z: complex, phase: float = 0) -> None:
        self._origin, self._half_turns, self._z, self._phase = origin, half_turns, z, phase
        if not z:
            super().__init__(origin, Rotation(origin, half_turns))
            return
        turned = Moved(origin, half_turns, 0) if half_turns else origin
        super().__init__(turned, Displacement(turned, z))

    def _amplitude(self, n: int) -> Any:
        return super()._amplitude(n) * mp.expj(self._phase)

    def _ket(self, dim: int) -> Array:
        return super()._ket(dim) * np.exp(1j * self._phase)

    def _turned(self, angle: float) -> State:
        more = checks.half_turns("angle", angle)
        z = self._z * complex(mp.expjpi(float(more)))
        return Moved(self._origin, self._half_turns + more, z, self._phase)

    def _moved(self, z: complex) -> State:
        """D(z) D(w) = exp(i Im(z w̄)) D(z + w)."""
        phase = self._phase + (z * self._z.conjugate()).imag
        return Moved(self._origin, self._half_turns, self._z + z, phase)

    def _attenuated(self, eta: float) -> State:
        if self._origin._pure:
            return super()._attenuated(eta)
        return Moved(self._origin._attenuated(eta), self._half_turns, self._z * eta**0.5)


class Attenuated(Transformed):
    """A state after a loss. Further changes are made before the loss, where a ket is still one."""

    def __init__(self, source: State, eta: float) -> None:
        super().__init__(source, Loss(source, eta))
        self._source, self._eta = source, eta

    def _noise_photons(self) -> float:
        return self._eta * self._source._noise_photons()

    def _turned(self, angle: float) -> State:
        return self._source._turned(angle)._attenuated(self._eta)

    def _moved(self, z: complex) -> State:
        # After a heavy loss, the earlier shift would be so long that this is no saving.
        if abs(earlier := z / self._eta**0.5) > abs(z) + 6:
            return super()._moved(z)
        return self._source._moved(earlier)._attenuated(self._eta)

    def _attenuated(self, eta: float) -> State:
        return self._source._attenuated(self._eta * eta)


def as_state(state: StateLike, name: str = "state") -> State:
    """Check a ket, a density matrix, a QuTiP object or a reconstruction's result, and wrap it.

    Nothing is rescaled, except that a matrix which rounding has spoilt is mended, with a warning.
    """
    if isinstance(state, State):
        return state
    if hasattr(state, "_as_state"):
        return state._as_state()
    if isinstance(state, str):
        raise TypeError(
            f"{name} must hold numbers, or be a state such as fx.states.fock(1); "
            f"got {checks.brief(state)}. fx.states.as_state reads text."
        )
    if hasattr(state, "full") and hasattr(state, "dims"):
        if len(state.dims[0]) > 1 or state.isbra:
            raise ValueError(f"{name} must be a ket or density matrix of one mode: {state.dims}.")
        state = state.full()
    array = checks.finite_array(name, state)
    if array.ndim == 2 and array.shape[1] == 1 and len(array) > 1:
        array = array[:, 0]
    if array.ndim not in (1, 2) or len(set(array.shape)) != 1 or not array.size:
        raise ValueError(
            f"{name} must be a State, a ket or a square density matrix; got shape {array.shape}. "
            "For a number state, write fx.states.fock(n)."
        )
    checks.dimension(len(array), f"The dimension of {name}")
    weight = np.trace(array).real if array.ndim == 2 else np.vdot(array, array).real
    if abs(weight - 1) > 0.01:
        raise ValueError(f"{name} has total probability {weight:.6g}, not 1. Normalise it.")
    if array.ndim == 2:
        weight = np.trace(array := checked_matrix(array, name)).real
    if abs(weight - 1) > ROUNDING:
        trust.warn(f"{name} has total probability {weight:.9g}; it was used as it is.")
    return FiniteState(array, f"a state of dim {len(array)}")
