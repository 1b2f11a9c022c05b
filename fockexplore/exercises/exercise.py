"""What an exercise consists of."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from ..core import states
from ..support.checks import Array

Function: TypeAlias = Callable[..., Any]
Random: TypeAlias = "np.random.Generator"


class Scene(NamedTuple):
    """A live picture. `numbers(function, **sliders)` gives a row of numbers, or a square matrix."""

    title: str
    across: str
    """The name of the axis of a row."""
    sliders: Mapping[str, tuple[str, float, float, float, float]]
    """Each has a label, a default, two ends and a step."""
    numbers: Function
    at: Array | None = None
    """Where a row's numbers stand, if they are a curve. Otherwise they are bars at 0, 1, 2, …"""


@dataclass(frozen=True)
class Exercise:
    right: Function
    """The library's version. Its parameters are the exercise's."""
    cases: Callable[[Random], Iterable[tuple[Any, ...]]]
    """Fresh arguments, the smallest first."""
    scene: Scene
    slips: Mapping[str, Function] = field(default_factory=dict)
    """A sentence, and the wrong function that earns it."""
    signs: Mapping[str, Callable[..., Any]] = field(default_factory=dict)
    """For a slip with no one result: a sentence, and a test of a result and its arguments."""
    tolerance: float = 1e-7
    """As a share of the largest number in the right answer."""
    is_polynomial: bool = False
    """Whether zeros at the end make no difference."""
    fault: Callable[..., str] | None = None
    """Where there are many right answers: given one and the arguments, what is wrong with it."""


def lopsided_state(rng: Random, dim: int) -> Array:
    """A complex density matrix with no symmetry for a slip to hide behind."""
    return states.random(dim, seed=int(rng.integers(2**32))).matrix(dim)


def point(rng: Random, radius: float = 1.2) -> complex:
    """A setting that is well away from both axes."""
    angle = rng.uniform(0.3, 1.2) + np.pi / 2 * rng.integers(4)
    return complex(np.round(rng.uniform(0.5, 1) * radius * np.exp(1j * angle), 2))


def between(rng: Random, low: float, high: float) -> float:
    """A number with two decimals, which a verdict can quote exactly."""
    return round(rng.uniform(low, high), 2)


def example_state(phase: float, levels: int = 3) -> Array:
    """The state of the pictures: equal parts of a few levels, turned by `phase` half turns."""
    return states.superposition(np.ones(levels)).rotated(np.pi * phase).matrix(levels)


PHASE = ("Phase of the state / π", 0.25, 0, 2, 0.05)
