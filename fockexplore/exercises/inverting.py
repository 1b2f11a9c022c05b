"""Workbooks C and D: the Toeplitz inverse, and formula 1."""

from collections.abc import Iterator
from typing import Any

import numpy as np

import fockexplore as fx

from ..core.tomogram import prefactor
from ..support.checks import Array
from ..support.matrices import largest_magnitude
from .exercise import PHASE, Exercise, Function, Random, Scene, example_state, lopsided_state

_BAND = ("Band l", 2, 1, 5, 1)
_RATIO = ("Ratio q of c", 0.8, -1.2, 1.2, 0.05)


def _band(rng: Random, l: int, first: int) -> list[int]:
    """Whole numbers, which read differently from their two ends."""
    return [first, *rng.choice([-3, -2, -1, 1, 2], l - 1).tolist(), int(rng.choice([-4, 4, 5]))]


def _pascal_band(l: int) -> list[int]:
    return np.poly(np.ones(l)).round().astype(int).tolist()


def _toeplitz_data(band: list[int], c: Array) -> Array:
    return np.correlate(c, band)


def _toeplitz_inverse(band: list[int], count: int) -> Array:
    return fx.theory.toeplitz_inverse(band, count).astype(float)


def _remainder(band: list[int], c: Array, last: int) -> Any:
    series = fx.theory.toeplitz_series(band, np.asarray(c).tolist(), 0, last)
    return float(series.remainders[-1])


def _lost_sequence(band: list[int], count: int) -> Array:
    roots = np.roots(band[::-1])
    return (roots[np.abs(roots).argmin()] ** np.arange(count)).real


def _is_not_lost(c: Array, band: list[int], count: int) -> str:
    if c.shape != (count,):
        return f"it must give {count} numbers, and gives the shape {c.shape}"
    if not abs(c[0]):
        return "its first number is 0, which is just what the inverse will say"
    if (largest := largest_magnitude(_toeplitz_data(band, c))) > 1e-9 * largest_magnitude(c):
        return f"its data are as large as {largest:.3g}, and must all be 0"
    return ""


def _sequence_cases(rng: Random) -> Iterator[tuple[list[int], Array]]:
    for l, first, length in (1, 1, 3), (2, 1, 5), (2, 2, 7), (3, -3, 9):
        yield _band(rng, l, first), rng.uniform(-2, 2, length).round(1)


def _tomogram_data(rho: Array, l: int) -> Array:
    return fx.tomogram_series(rho, l, 0, len(rho) - 1).table().data


def _tomogram_element(d: Array, l: int, n: int) -> Any:
    return fx.theory.tomogram_weights(l, len(d))[n] @ d


def _finite_element(d: Array, l: int, n: int) -> Any:
    return fx.theory.tomogram_weights(l, n + l + 1, summation="finite")[n, : n + 1] @ d[: n + 1]


def _element_cases(rng: Random) -> Iterator[tuple[Array, int, int]]:
    for dim, l, n in (2, 1, 0), (3, 1, 1), (4, 2, 0), (5, 2, 1), (6, 3, 1), (7, 1, 3), (8, 4, 2):
        yield _tomogram_data(lopsided_state(rng, dim), l), l, n


def _finite_cases(rng: Random) -> Iterator[tuple[Array, int, int]]:
    """The first few data of a state that goes on."""
    for l, n, more in (1, 0, 0), (1, 2, 0), (2, 1, 1), (3, 3, 0), (4, 2, 2):
        yield _tomogram_data(lopsided_state(rng, 12), l)[: n + 1 + more], l, n


def _slips_in(element: Function) -> dict[str, Function]:
    def factor(l: int, n: int) -> float:
        return abs(float(prefactor(l, n)))

    return {
        "the prefactor is missing": lambda d, l, n: element(d, l, n) / factor(l, n),
        "the prefactor is missing, and its sign too": (
            lambda d, l, n: element(d, l, n) / float(prefactor(l, n))
        ),
        "the sign is wrong for odd l. Look at the (−1)ˡ": (
            lambda d, l, n: (-1) ** l * element(d, l, n)
        ),
        "the prefactor lacks its l!": lambda d, l, n: element(d, l, n) / factor(l, 0) ** 2,
    }


def _band_of_the_papers_state(element: Function, l: int, terms: int) -> list[Any]:
    """What is found over the truth, for the 1/n state."""
    state = fx.states.power_law()
    d, band = fx.tomogram_series(state, l, 0, terms).table().data, state.matrix(12).diagonal(-l)
    return [element(d, l, n) / band[n] for n in range(1, 6)]


_OVER_THE_TRUTH = Scene(
    "The 1/n state: ρ[n+l, n] as found, over the truth",
    "element n",
    {"l": _BAND, "terms": ("Last datum", 40, 12, 200, 4)},
    _band_of_the_papers_state,
    np.arange(1, 6),
)

EXERCISES = {
    "toeplitz_data": Exercise(
        _toeplitz_data,
        _sequence_cases,
        Scene(
            "The l-fold differences of cₘ = qᵐ + ½",
            "s",
            {"l": _BAND, "q": _RATIO},
            lambda f, l, q: f(_pascal_band(l), q ** np.arange(14) + 0.5),
        ),
        {"the band is applied backwards": lambda band, c: _toeplitz_data(band[::-1], c)},
    ),
    "toeplitz_inverse": Exercise(
        _toeplitz_inverse,
        lambda rng: [
            (_band(rng, l, first), count)
            for l, first, count in (
                (1, 1, 3),
                (2, 1, 5),
                (1, 2, 4),
                (3, -2, 9),
                (4, 3, 2),
                (1, 2, 1),
            )
        ],
        Scene(
            "The weights for the paper's band",
            "u",
            {"l": _BAND},
            lambda inverse, l: inverse(_pascal_band(l), 10),
        ),
        {
            "it is off by one: the list must begin with b₀": (
                lambda band, count: _toeplitz_inverse(band, count + 1)[1:]
            ),
            "it gives one weight too many": lambda band, count: _toeplitz_inverse(band, count + 1),
            "the minus sign of the recurrence is missing": lambda band, count: _toeplitz_inverse(
                [band[0], *(-entry for entry in band[1:])], count
            ),
            "it takes a₀ to be 1": lambda band, count: _toeplitz_inverse([1, *band[1:]], count),
            "only b₀ is divided by a₀": (
                lambda band, count: _toeplitz_inverse([1, *band[1:]], count) / band[0]
            ),
        },
    ),
    "remainder": Exercise(
        _remainder,
        lambda rng: [(band, c, len(c) - len(band) - 1) for band, c in _sequence_cases(rng)],
        Scene(
            "The remainder for cₘ = qᵐ, with the rows 1, −2",
            "last term",
            {"q": ("Ratio q of c", 0.45, -0.6, 0.6, 0.01)},
            lambda f, q: [f([1, -2], q ** np.arange(24), last) for last in range(20)],
        ),
        {
            "this is the sum itself. Take c₀ away": lambda a, c, k: _remainder(a, c, k) + c[0],
            "it is off by one: the term number `last` belongs to the sum": (
                lambda a, c, last: _remainder(a, c, last - 1) if last else -c[0]
            ),
        },
    ),
    "lost_sequence": Exercise(
        _lost_sequence,
        lambda rng: [([1, -1], 4), *((band, 8) for band, _ in _sequence_cases(rng))],
        Scene(
            "A sequence that the rows 1, a, 1 turn into zeros",
            "m",
            {"a": ("Middle entry a", -1.5, -2, 2, 0.1)},
            lambda lost, a: lost([1, a, 1], 20),
        ),
        fault=_is_not_lost,
    ),
    "tomogram_data": Exercise(
        _tomogram_data,
        lambda rng: [
            (lopsided_state(rng, dim), l) for dim, l in ((2, 1), (3, 1), (4, 2), (3, 0), (6, 3))
        ],
        Scene(
            "The data of five equal levels",
            "photons counted s",
            {"l": ("Band l", 1, 0, 4, 1), "phase": PHASE},
            lambda data, l, phase: data(example_state(phase, 5), l),
        ),
        {
            "the sign is wrong for odd l": lambda rho, l: (-1) ** l * _tomogram_data(rho, l),
            "the division by l! is missing": (
                lambda rho, l: _tomogram_data(rho, l) * float(prefactor(l, 0)) ** 2
            ),
        },
    ),
    "tomogram_element": Exercise(
        _tomogram_element,
        _element_cases,
        _OVER_THE_TRUTH,
        _slips_in(_tomogram_element)
        | {
            "it is off by one: the sum begins with the datum s = n + l, whose weight is 1": (
                lambda d, l, n: _tomogram_element(np.append(d[1:], 0), l, n)
            ),
            "it is off by one: the last datum is left out": (
                lambda d, l, n: _tomogram_element(np.append(d[:-1], 0), l, n)
            ),
        },
    ),
    "finite_element": Exercise(
        _finite_element,
        _finite_cases,
        _OVER_THE_TRUTH,
        _slips_in(_finite_element)
        | {
            "the weights run the wrong way: the weight 1 belongs to the last datum, s = n": (
                lambda d, l, n: _finite_element(d[n::-1], l, n)
            )
        },
    ),
}
