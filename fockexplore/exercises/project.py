"""Workbook F: a student's own state, and the exercises that lead to it."""

import re
from collections.abc import Iterator
from functools import lru_cache
from math import comb
from pathlib import Path
from typing import Any

import numpy as np

import fockexplore as fx

from ..lab.data.dataset import Dataset
from ..support.checks import Array
from ..widgets.lesson.step import drawing_name, number_from
from .displacing import frequencies, ring_counts
from .exercise import (
    Exercise,
    Function,
    Random,
    Scene,
    between,
    example_state,
    lopsided_state,
    point,
)

DIM, EFFICIENCY = 3, 0.7
_RADII, _ANGLES, _READINGS, _SHOTS = (0.12, 0.7, 1.1), 8, 16, 20_000
_ETA = ("Efficiency η", 0.7, 0.4, 1, 0.05)


def seed_of(student: str) -> int:
    if not isinstance(student, str) or not student.strip():
        raise ValueError('Give your name as text, such as project_file("Ada Lovelace").')
    return number_from(drawing_name(student), 4)


def hidden_state(student: str) -> fx.State:
    return fx.states.random(DIM, 2, seed=seed_of(student))


def measured(student: str) -> Dataset:
    rings, detector = fx.points.rings(_RADII, _ANGLES), fx.Detector(EFFICIENCY)
    plan: dict[str, Any] = {"shots": _SHOTS, "detector": detector, "seed": seed_of(student)}
    return fx.simulate(hidden_state(student), rings, range(_READINGS), **plan)


def project_file(student: str, folder: str | Path = ".") -> Path:
    """Write the counts of a state that is drawn from a name, and give the file's path.

    They are from three rings of eight angles, with a counter of 70% efficiency. A file of that name
    that exists is left as it is.
    """
    data, words = measured(student), re.findall(r"\w+", drawing_name(student))
    path = Path(folder, f"counts-{'-'.join(words)[:40]}-{seed_of(student) % 1000:03}.csv")
    if not path.exists():
        data.save(path)
    return path


def _loss(eta: float, size: int) -> Array:
    arriving = range(size)
    return np.array(
        [[comb(k, s) * eta**s * (1 - eta) ** max(k - s, 0) for k in arriving] for s in arriving]
    )


def _undo_loss(shares: Array, eta: float) -> Array:
    return np.linalg.solve(_loss(eta, len(shares)), shares)


def _formula_estimate(counts: Array, r: float, eta: float, dim: int) -> Array:
    return _from_shares(frequencies(counts).T, r, eta, dim)


def _from_shares(shares: Array, r: float, eta: float, dim: int) -> Array:
    """`shares` has a column for each angle."""
    arriving = _undo_loss(shares, eta)[:dim]
    modes, rho = np.fft.ifft(arriving, axis=1), np.zeros((dim, dim), dtype=complex)
    for l in range(dim):
        weights, n = fx.theory.tomogram_weights(l, dim, summation="finite"), np.arange(dim - l)
        rho[n + l, n] = np.exp(r * r) / r**l * weights @ modes[:, l]
        rho[n, n + l] = rho[n + l, n].conj()
    return rho


def _mirrored(counts: Array, r: float, eta: float, dim: int) -> Array:
    lower = np.tril(_formula_estimate(counts, r, eta, dim))
    return lower + np.tril(lower, -1).T


def _ring_cases(rng: Random) -> Iterator[tuple[Any, ...]]:
    for dim, angles in (2, 4), (3, 8), (4, 9):
        r, eta = between(rng, 0.2, 0.5), between(rng, 0.6, 0.9)
        yield ring_counts(lopsided_state(rng, dim), r, angles, 8, 1000, eta), r, eta, dim


def _lossy_effects(z: complex, readings: int, eta: float, dim: int) -> Array:
    kets = fx.displacement(z, 60)[:dim]
    return np.einsum("sk,mk,nk->smn", _loss(eta, 60)[:readings], kets, kets.conj())


def _ascent(effects: Array, counts: Array) -> Array:
    """Each state on the way of the RρR iteration."""
    way = [np.eye(effects.shape[1], dtype=complex)]
    for _ in range(1500):
        chances = np.einsum("jmn,nm->j", effects, way[-1]).real
        gradient = np.tensordot(counts / np.maximum(chances, 1e-300), effects, 1)
        rho = gradient @ way[-1] @ gradient
        way.append(rho / np.trace(rho))
    return np.array(way)


def _likeliest(effects: Array, counts: Array) -> Array:
    return _ascent(effects, counts)[-1]


def _is_on_the_way(found: Array, effects: Array, counts: Array) -> Any:
    way = _ascent(effects, counts)
    return found.shape == way[0].shape and np.isclose(way, found).all(axis=(1, 2)).any()


@lru_cache(maxsize=4)
def _design(dim: int, eta: float) -> Array:
    points = fx.points.rings([0.7], 2 * dim).ravel()
    return np.concatenate([_lossy_effects(z, 14, eta, dim) for z in [0, *points]])


def _experiment(rho: Array, shots: int, rng: Random) -> tuple[Array, Array]:
    """Effects, and how often each was seen. The readings that never came are left out."""
    effects = _design(len(rho), 0.8)
    counts = rng.poisson(shots * np.einsum("jmn,nm->j", effects, rho).real.clip(0))
    return effects[counts > 0], counts[counts > 0]


def _likelihood_cases(rng: Random) -> Iterator[tuple[Array, Array]]:
    for dim in 2, 3:  # well inside the states, where the iteration is quick
        yield _experiment(0.8 * lopsided_state(rng, dim) + 0.2 * np.eye(dim) / dim, 3000, rng)


def _error_bars(estimate: Function, counts: Array) -> Array:
    rng, shots = np.random.default_rng(0), counts.sum(axis=1)
    runs = rng.multinomial(shots, frequencies(counts), (4000, len(counts)))
    return np.std([estimate(run) for run in runs], axis=0)


def _bars_of_the_real_part(estimate: Function, counts: Array) -> Array:
    return _error_bars(lambda table: estimate(table).real, counts)


def first_shares(counts: Array) -> Array:
    """A simple estimate, on which to try error bars."""
    return frequencies(np.asarray(counts))[:, 0]


def turned_shares(counts: Array) -> Array:
    """The same with phases, as the elements of ρ have."""
    return first_shares(counts) * 1j ** np.arange(len(counts))


EXERCISES = {
    "undo_loss": Exercise(
        _undo_loss,
        lambda rng: [
            (rng.dirichlet(np.ones(size)).round(2), between(rng, 0.55, 0.9)) for size in (2, 3, 6)
        ],
        Scene(
            "What arrived, if two photons were read as by a counter of 70%",
            "photons",
            {"eta": ("The efficiency that is undone", 0.7, 0.4, 1, 0.05)},
            lambda undo, eta: undo(_loss(0.7, 5)[:, 2], eta),
        ),
        {
            "it applies the loss again, and does not undo it": (
                lambda shares, eta: _loss(eta, len(shares)) @ shares
            ),
            "η and 1 − η are swapped": lambda shares, eta: _undo_loss(shares, 1 - eta),
            "the matrix of the loss is transposed": (
                lambda shares, eta: np.linalg.solve(_loss(eta, len(shares)).T, shares)
            ),
        },
    ),
    "formula_estimate": Exercise(
        _formula_estimate,
        _ring_cases,
        Scene(
            "Three equal levels, from one ring of 8 angles and 20,000 shots at each",
            "",
            {"r": ("Ring radius r", 0.25, 0.05, 0.8, 0.05), "eta": _ETA},
            lambda f, r, eta: f(ring_counts(example_state(0.25), r, 8, 10, _SHOTS, eta), r, eta, 3),
        ),
        {
            "the loss is not undone": lambda c, r, eta, dim: _formula_estimate(c, r, 1, dim),
            "the readings are cut to dim before the loss is undone. Higher ones need undoing too": (
                lambda c, r, eta, dim: _from_shares(frequencies(c).T[:dim], r, eta, dim)
            ),
            "the table is cut to dim columns before the shares are taken. Cut it last": (
                lambda c, r, eta, dim: _formula_estimate(c[:, :dim], r, eta, dim)
            ),
            "the part above the diagonal is missing": lambda c, r, eta, dim: np.tril(
                _formula_estimate(c, r, eta, dim)
            ),
            "the part above the diagonal must be the conjugate of that below": _mirrored,
        },
    ),
    "lossy_effects": Exercise(
        _lossy_effects,
        lambda rng: [
            (point(rng, 1), readings, between(rng, 0.6, 0.9), dim)
            for readings, dim in ((1, 2), (3, 2), (5, 3))
        ],
        Scene(
            "The effect of one reading",
            "",
            {"s": ("Reading s", 1, 0, 4, 1), "x": ("Setting z", 0.7, -1.2, 1.2, 0.1), "eta": _ETA},
            lambda effects, s, x, eta: np.asarray(effects(complex(x), 5, eta, 4))[s],
        ),
        {
            "the loss is left out": lambda z, count, eta, dim: _lossy_effects(z, count, 1, dim),
            "it counts no more arriving photons than there are readings, but more can arrive": (
                lambda z, count, eta, dim: np.tensordot(
                    _loss(eta, count), _lossy_effects(z, count, 1, dim), 1
                )
            ),
        },
        tolerance=1e-6,
    ),
    "likeliest": Exercise(
        _likeliest,
        _likelihood_cases,
        Scene(
            "The likeliest state, when the truth is three equal levels",
            "",
            {"shots": ("Shots at each setting", 100, 10, 1000, 10)},
            lambda f, shots: f(*_experiment(example_state(0.25), shots, np.random.default_rng(0))),
        ),
        signs={"it stops on the way to the top. Take more steps": _is_on_the_way},
        tolerance=0.01,
    ),
    "error_bars": Exercise(
        _error_bars,
        lambda rng: [
            (estimate, rng.integers(2, 9, shape) * rng.integers(10, 90, (shape[0], 1)))
            for estimate, shape in ((first_shares, (2, 2)), (turned_shares, (3, 4)))
        ],
        Scene(
            "The error of the share that reads 0",
            "angle number",
            {"shots": ("Shots at each angle", 100, 20, 2000, 20)},
            lambda f, shots: f(first_shares, ring_counts(example_state(0), 0.7, 8, 12, shots)),
        ),
        {
            "these are variances. Take their root": lambda *case: _error_bars(*case) ** 2,
            "the scatter of the imaginary part is lost. `np.std` takes complex numbers": (
                _bars_of_the_real_part
            ),
            "every run is the same. Draw new counts for each": lambda *case: 0 * _error_bars(*case),
        },
        tolerance=0.3,
    ),
}
