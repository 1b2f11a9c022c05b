"""How much of a state a fast route has to look at."""

from collections.abc import Callable
from functools import reduce

import numpy as np

from ..states.base import SMALL, State
from ..support.checks import Array


def working_dim(state: State, tolerance: float, enough: int | None = None) -> int:
    """A cut of the state that moves the mean of a bounded operator by at most `tolerance`."""
    # Coherences with the lost levels are as large as the square root of the lost weight.
    return state._cut(tolerance if state._diagonal else (tolerance / 3) ** 2, enough)


def occupied(state: State, dim: int) -> range:
    """The levels below `dim`, less those at the bottom that a wide state leaves empty."""
    if dim <= SMALL:
        return range(dim)
    return range(int(np.searchsorted(np.cumsum(np.abs(state._band(0, dim))), 1e-34)), dim)


def in_parts(state: State, linear: Callable[[State], Array]) -> Array:
    """A linear function of a state. A wide mixture is quicker taken part by part."""
    if state.size and state.size <= SMALL:
        return linear(state)
    return reduce(np.add, (weight * linear(part) for weight, part in state._components()))
