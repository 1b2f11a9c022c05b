"""Workbook G: from a cavity's volts to its parity, and on to its state."""

from collections.abc import Iterator
from typing import Any

import numpy as np

import fockexplore as fx

from ..support.checks import Array
from .exercise import PHASE, Exercise, Random, Scene, example_state, lopsided_state, point

_LINE, _GRID = np.linspace(-2, 2, 41), fx.points.grid(1.5, 7).ravel()


def _parity_operator(z: complex, dim: int) -> Array:
    return fx.displacement(2 * z, dim) * (-1) ** np.arange(dim)


def _parities(rho: Array, z: Array) -> Array:
    return np.pi / 2 * fx.wigner(rho, z)


def _calibrated(z: Array, vacuum: Array, volts: Array) -> Array:
    height, offset = np.polyfit(np.exp(-2 * np.abs(z) ** 2), vacuum, 1)
    return (volts - offset) / height


def _volts(rho: Array, z: Array, height: float, noise: Array) -> tuple[Array, ...]:
    return z, *(height * np.array([_parities(np.eye(1), z), _parities(rho, z)]) + 20 + noise)


def _volts_cases(rng: Random) -> Iterator[tuple[Any, ...]]:
    for count, height in (4, 90), (9, -170):
        z = np.array([point(rng, 0.2 * k) for k in range(count)])
        yield _volts(lopsided_state(rng, 3), z, height, rng.normal(0, 4, (2, count)))


def _linear_state(z: Array, parities: Array, dim: int) -> Array:
    rows = [_parity_operator(one, dim).T.ravel() for one in z]
    return np.linalg.lstsq(rows, parities, rcond=None)[0].reshape(dim, dim)


EXERCISES = {
    "parity_operator": Exercise(
        _parity_operator,
        lambda rng: [(point(rng), dim) for dim in (2, 3, 7)],
        Scene(
            "The parity of three equal levels, along the real axis",
            "Re z",
            {"phase": PHASE},
            lambda f, phase: [np.sum(f(complex(x), 3) * example_state(phase).T) for x in _LINE],
            _LINE,
        ),
        {
            "this is the parity at −z. The dagger belongs on the right": (
                lambda z, dim: _parity_operator(-z, dim)
            ),
            "the sum over s stops at dim, but the displacement brings more photons": (
                lambda z, dim: (
                    (fx.displacement(z, dim) * (-1) ** np.arange(dim)) @ fx.displacement(-z, dim)
                )
            ),
        },
        tolerance=1e-6,
    ),
    "calibrated": Exercise(
        _calibrated,
        _volts_cases,
        Scene(
            "One photon along the real axis, from volts",
            "Re z",
            {"height": ("Microvolts for a parity of 1", -175, -205, 205, 10)},
            lambda f, height: f(*_volts(np.diag([0, 1]), _LINE, height, np.sin(99 * _LINE))),
            _LINE,
        ),
        {
            "the bell is exp(−|z|²), which is the chance of no photons. The parity has a 2": (
                lambda z, vacuum, volts: _calibrated(z / 2**0.5, vacuum, volts)
            )
        },
    ),
    "linear_state": Exercise(
        _linear_state,
        lambda rng: [
            (_GRID, _parities(lopsided_state(rng, dim), _GRID) + rng.normal(0, 0.02, 49), dim)
            for dim in (2, 3, 4)
        ],
        Scene(
            "Three equal levels, from 49 parities",
            "",
            {"contrast": ("Contrast", 1.0, 0.3, 1, 0.05), "phase": PHASE},
            lambda f, contrast, phase: f(
                _GRID, contrast * _parities(example_state(phase), _GRID), 3
            ),
        ),
        tolerance=1e-5,
    ),
}
