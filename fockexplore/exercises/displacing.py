"""Workbooks A and B: displacing and counting, and from a table of counts to the data."""

from collections.abc import Iterator
from typing import Any

import numpy as np

import fockexplore as fx

from ..support.checks import Array
from ..support.matrices import dagger
from .exercise import (
    PHASE,
    Exercise,
    Function,
    Random,
    Scene,
    between,
    example_state,
    lopsided_state,
    point,
)

_NO_ROOM = (
    "the generator was exponentiated with no room to spare, so the levels near the cut are wrong. "
    "Work in a much larger matrix, and cut afterwards"
)
_RADII = np.linspace(-2.5, 2.5, 41)


def _exponent(z: complex, dim: int) -> Array:
    lowering = np.diag(np.sqrt(np.arange(1, dim)), 1)
    return z * lowering.T - np.conj(z) * lowering


def _cramped(z: complex, dim: int) -> Array:
    angles, vectors = np.linalg.eigh(-1j * _exponent(z, dim))
    return (vectors * np.exp(1j * angles)) @ dagger(vectors)


def _displacement(z: complex, dim: int) -> Array:
    return fx.displacement(z, dim)


def _displaced_number(rho: Array, z: complex, s: int) -> Any:
    return fx.displaced_number(rho, z, s)


def _sandwiched(shift: Array, rho: Array, s: int) -> Any:
    return (dagger(shift) @ rho @ shift)[s, s]


def _without_the_conjugate(rho: Array, z: complex, s: int) -> Any:
    ket = _displacement(z, 9)[: len(rho), s]
    return (ket @ rho @ ket).real


def _counting_cases(rng: Random) -> Iterator[tuple[Any, ...]]:
    for dim, s in (2, 0), (2, 1), (3, 0), (3, 2), (4, 1), (2, 3), (4, 5):
        yield lopsided_state(rng, dim), point(rng), s
    yield lopsided_state(rng, 3), 0j, 1


def _effect(points: Array, area: float, s: int, dim: int) -> Array:
    kets = np.array([fx.displacement(z, max(dim, s + 1))[:dim, s] for z in points])
    return area / np.pi * kets.T @ kets.conj()


def _effect_of_a_disc(effect: Function, radius: float, s: int) -> Any:
    grid = fx.points.grid(4.5, 19).ravel()
    return effect(grid[np.abs(grid) <= radius], 0.25, s, 5)


def frequencies(counts: Array) -> Array:
    return counts / counts.sum(axis=1, keepdims=True)


def _angular_mode(values: Array, l: int) -> Any:
    return np.fft.ifft(values, axis=0)[l % len(values)]


def _scaled_mode(values: Array, r: float, l: int) -> Array:
    return np.exp(r * r) / r**l * _angular_mode(values, l)


def _ring_data(counts: Array, r: float, l: int) -> Array:
    return _scaled_mode(frequencies(counts), r, l)


def ring_counts(
    rho: Array,
    r: float,
    angles: int,
    readings: int,
    shots: int,
    efficiency: float = 1,
    seed: int = 0,
) -> Array:
    """A table with a row for each angle, and a column for each reading."""
    ring, detector = fx.points.rings([r], angles), fx.Detector(efficiency)
    data = fx.simulate(rho, ring, range(readings), shots=shots, detector=detector, seed=seed)
    return data.values.reshape(angles, readings).astype(int)


def _table(rng: Random, angles: int, readings: int) -> Array:
    return rng.integers(1, 60, (angles, readings))


def _ring_cases(rng: Random) -> Iterator[tuple[Any, ...]]:
    for angles, readings, l in (3, 2, 1), (4, 3, 1), (5, 5, 2), (4, 3, 0), (8, 4, 3):
        yield _table(rng, angles, readings), between(rng, 0.2, 0.6), l


def _modes_of_a_ring(angular_mode: Function, phase: float, r: float) -> list[Any]:
    values = fx.displaced_number(example_state(phase), fx.points.rings([r], 12)[0], 0)
    return [angular_mode(values, l) for l in range(5)]


EXERCISES = {
    "displacement": Exercise(
        _displacement,
        lambda rng: [*((point(rng), dim) for dim in (2, 3, 6)), (point(rng, 2), 4), (0j, 3)],
        Scene(
            "D(z)",
            "",
            {"x": ("Re z", 0.8, -2, 2, 0.1), "y": ("Im z", 0.4, -2, 2, 0.1)},
            lambda displacement, x, y: displacement(complex(x, y), 6),
        ),
        {
            _NO_ROOM: _cramped,
            "this is D(−z). Is a† below the diagonal, and does it come with z": (
                lambda z, dim: _displacement(-z, dim)
            ),
            "`np.exp` exponentiates each entry. Exponentiate the matrix's eigenvalues": (
                lambda z, dim: np.exp(_exponent(z, dim))
            ),
            "it has z/√2 in the place of z": lambda z, dim: _displacement(z / 2**0.5, dim),
        },
    ),
    "displaced_number": Exercise(
        _displaced_number,
        _counting_cases,
        Scene(
            "G⁽ˢ⁾ along the real axis",
            "Re z",
            {"s": ("Photons counted s", 1, 0, 5, 1), "phase": PHASE},
            lambda g, s, phase: [g(example_state(phase), complex(x), s) for x in _RADII],
            _RADII,
        ),
        {
            "this is the value at −z. The dagger belongs on the left: D† ρ D": (
                lambda rho, z, s: _displaced_number(rho, -z, s)
            ),
            "z is conjugated, or ρ is transposed": lambda rho, z, s: _displaced_number(rho.T, z, s),
            "s is off by one": lambda rho, z, s: _displaced_number(rho, z, s + 1),
            "a conjugate is missing: the bra is the ket's conjugate": _without_the_conjugate,
            _NO_ROOM: lambda rho, z, s: _sandwiched(_cramped(z, len(rho)), rho, s),
        },
        {
            "the result is an array. `*` multiplies entry by entry: ⟨v|ρ|v⟩ needs `@`": (
                lambda found, rho, z, s: found.shape in (rho.shape, rho.shape[:1])
            )
        },
    ),
    "effect": Exercise(
        _effect,
        lambda rng: [
            (np.array([point(rng) for _ in range(count)]), between(rng, 0.1, 0.5), s, dim)
            for count, s, dim in ((1, 0, 2), (2, 1, 3), (5, 2, 4), (3, 4, 2))
        ],
        Scene(
            "The effect of a disc",
            "",
            {"radius": ("Radius", 1.0, 0.5, 4.5, 0.25), "s": ("Generator |s⟩", 0, 0, 2, 1)},
            _effect_of_a_disc,
        ),
        {
            "the factor 1/π is missing": lambda z, area, s, dim: _effect(z, np.pi * area, s, dim),
            "the area of a cell is missing": lambda z, area, s, dim: _effect(z, 1, s, dim),
        },
    ),
    "frequencies": Exercise(
        frequencies,
        lambda rng: [(_table(rng, *shape),) for shape in ((2, 2), (3, 3), (3, 2), (4, 6))],
        Scene(
            "The share of each reading, at the first angle",
            "photons counted s",
            {"r": ("Ring radius r", 0.5, 0.1, 1.5, 0.1), "shots": ("Shots", 100, 10, 2000, 10)},
            lambda f, r, shots: np.asarray(f(ring_counts(example_state(0), r, 4, 16, shots)))[0],
        ),
        {
            "it divides by the sum of a column. The shots of one angle are a row": (
                lambda counts: counts / counts.sum(axis=0)
            ),
            "it divides by all the shots, and not by those of one angle": (
                lambda counts: counts / counts.sum()
            ),
            "each column is divided by the sum of a row. Sum with keepdims=True": (
                lambda counts: counts / counts.sum(axis=1)
            ),
        },
    ),
    "angular_mode": Exercise(
        _angular_mode,
        lambda rng: [
            (rng.random(count).round(2), l) for count, l in ((3, 1), (4, 1), (5, 0), (9, 3))
        ],
        Scene(
            "The modes of G⁽⁰⁾, for a state of three levels",
            "mode l",
            {"phase": PHASE, "r": ("Ring radius r", 0.8, 0.1, 2, 0.1)},
            _modes_of_a_ring,
        ),
        {
            "this is a sum, and the mode is a mean": lambda v, l: len(v) * _angular_mode(v, l),
            "the angles end at 2π, which is the first angle again. Leave that end out": (
                lambda v, l: np.mean(v * np.exp(1j * l * np.linspace(0, 2 * np.pi, len(v))))
            ),
        },
    ),
    "ring_data": Exercise(
        _ring_data,
        _ring_cases,
        Scene(
            "The data dₛ, from 10,000 shots at each of 8 angles",
            "photons counted s",
            {"r": ("Ring radius r", 0.2, 0.02, 1, 0.02), "l": ("Band l", 1, 0, 2, 1)},
            lambda f, r, l: f(ring_counts(example_state(0.25), r, 8, 10, 10_000), r, l),
        ),
        {
            "the factor exp(r²) is missing": lambda c, r, l: _ring_data(c, r, l) / np.exp(r * r),
            "it has exp(−r²), but that factor must be divided out": (
                lambda c, r, l: _ring_data(c, r, l) / np.exp(2 * r * r)
            ),
            "it divides by r, and band l needs r to the power l": (
                lambda c, r, l: _ring_data(c, r, l) * r ** (l - 1)
            ),
            "it uses the counts, and not their shares": _scaled_mode,
        },
    ),
}
