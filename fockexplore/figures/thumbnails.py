"""Small pictures that a lesson can name for the index, drawn from the library's own numbers."""

from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike

from ..core import states
from ..core.asymptotics.tomogram_series import tomogram_series
from ..core.distributions import displaced_number
from ..core.observables import Observable
from ..core.quasiprobability import wigner
from ..core.states.base import State
from ..core.triangular import pascal_entry
from ..support.sketches import curve, goal_line, sketch
from .theme import BLUE, GREEN, GREY, ORANGE, RED


def _dots(z: ArrayLike, radii: ArrayLike, color: str = BLUE) -> str:
    """At z pixels from the middle."""
    return "".join(
        f'<circle cx="{100 + at.real:.1f}" cy="{45 - at.imag:.1f}" r="{r:.1f}" fill="{color}"/>'
        for at, r in zip(*np.broadcast_arrays(np.ravel(z), np.ravel(radii)), strict=True)
        if r > 0.3
    )


def _apparatus() -> str:
    ink = 'fill="none" stroke="currentColor" stroke-width="2"'
    return (
        f'<path d="M48,35H150" stroke="{BLUE}" stroke-width="4"/>'
        f'<path d="M100,80V35" stroke="{RED}" stroke-width="4"/>'
        f'<path d="M12,20h36v30h-36zM86,49l28,-28M150,20h20a15,15 0 0 1 0,30h-20z" {ink}/>'
        + _dots(66 + 10j, 7, ORANGE)
    )


def _husimi(state: State, size: float, color: str) -> str:
    z = np.linspace(-3.6, 3.6, 25) + 1j * np.linspace(-1.5, 1.5, 11)[:, None]
    return _dots(25 * z, size * np.sqrt(displaced_number(state, z, 0)), color)


def _zeros() -> str:
    factor = Observable(3).characteristic(np.linspace(0, 5, 60)).real
    return goal_line(0, -0.5, 1) + curve(factor, -0.5, 1)


def _pascal() -> str:
    return "".join(
        f'<text x="{38 + 31 * k}" y="{20 + 20 * row}" font-size="16" text-anchor="middle" '
        f'fill="{BLUE if k >= row else GREY}">{pascal_entry(4, k - row)}</text>'
        for row in range(4)
        for k in range(5)
    )


def _ring() -> str:
    turns = np.exp(2j * np.pi * np.arange(12) / 12)
    chances = displaced_number(states.superposition([1, 1]), 0.4 * turns, 0)
    return _dots(32 * turns, 9 * chances) + _dots(0, 2, GREY)


def _wrong_limit() -> str:
    series = tomogram_series(states.power_law(), 4, 1, 30)
    truth = series.exact.real
    return goal_line(truth, 0, truth) + curve(series.partial_sums.real, 0, truth)


def _one_distribution() -> str:
    r = np.linspace(0, 3.6, 60)
    parts = enumerate([GREY, GREEN, BLUE])
    return "".join(
        curve(displaced_number(states.fock(n), r, 2), 0, 0.5 + n / 4, hue) for n, hue in parts
    )


def _outcomes() -> str:
    rng = np.random.default_rng(0)
    return _dots(17 * np.sqrt(rng.gamma(2, size=140)) * np.exp(2j * np.pi * rng.random(140)), 1.6)


def _noise() -> str:
    shots = np.random.default_rng(3).integers(2, size=70)
    shares = np.cumsum(shots) / np.arange(1, 71)
    return goal_line(0.5, 0.15, 0.85) + curve(shares[3:], 0.15, 0.85)


def _oscillation(summation: str) -> str:
    """Partial sums that jump for ever, and what another way of summing makes of them."""
    state = states.power_law(1, np.pi / 4)
    return "".join(
        curve(tomogram_series(state, 2, 1, 30, summation=way).partial_sums.real, -0.35, 0.75, color)
        for way, color in (("sharp", GREY), (summation, BLUE))
    )


THUMBNAILS: dict[str, Callable[[], str]] = {
    "apparatus": _apparatus,
    "waves": lambda: "".join(
        curve(height * np.sin(np.linspace(0, 19, 80)), -1, 1, color)
        for height, color in ((0.9, BLUE), (-0.65, RED), (0.25, GREEN))
    ),
    "budget": lambda: curve(np.cosh(np.linspace(-2, 2, 30)), 0.5, 4, GREEN),
    "parity": lambda: curve(wigner(states.fock(3), np.linspace(-3, 3, 80)), -0.65, 0.3),
    "lossy": lambda: _husimi(states.fock(1).lossy(0.7), 7, GREEN),
    "cat": lambda: _husimi(states.cat(1.8), 5.5, BLUE),
    "zeros": _zeros,
    "pascal": _pascal,
    "ring": _ring,
    "wrong limit": _wrong_limit,
    "distributions": _one_distribution,
    "outcomes": _outcomes,
    "noise": _noise,
    "finite sum": lambda: _oscillation("finite"),
    "smooth sum": lambda: _oscillation("smooth"),
    "vacuum": lambda: _husimi(states.fock(0), 4, GREY),
}


def thumbnail(name: str) -> str:
    return sketch(THUMBNAILS[name]())
