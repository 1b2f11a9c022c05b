"""Superpositions of number states, and of any pure states."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ...support import checks
from ...support.precision import mp
from .base import FiniteState, PowerTail, State, as_state, smallest_cut
from .named import fock
from .surveyed import normalised, surveyed


def superposition(states: Any = None, amplitudes: ArrayLike | None = None) -> State:
    """The normalised Σ cₖ|ψₖ⟩, from pure states and their amplitudes, which are equal by default.

    For number states, the amplitudes alone will do: a list of cₙ, or a dict {n: cₙ}.

    >>> superposition({0: 1, 2: 1j}).ket(3).round(3).tolist()
    [(0.707+0j), 0j, 0.707j]
    >>> import fockexplore as fx
    >>> pair = superposition([fx.states.coherent(2), fx.states.coherent(-2)], [1, -1])
    >>> round(fx.fidelity(pair, fx.states.cat(2, np.pi)), 9)
    1.0
    """
    if states is None:
        states, amplitudes = amplitudes, None
    if isinstance(states, Mapping) and amplitudes is None:
        if not any(isinstance(key, State) for key in states):
            levels = [checks.integer("n", n, 0, checks.MAX_DIM - 1) for n in states]
            return _of_levels([states.get(n, 0) for n in range(max(levels, default=0) + 1)])
        parts = [key if isinstance(key, State) else fock(key) for key in states]
        return _of_states(parts, list(states.values()))
    has_states = isinstance(states, Sequence) and any(
        isinstance(one, State) or hasattr(one, "_as_state") for one in states
    )
    if amplitudes is None and not has_states:
        return _of_levels(states)
    parts = [as_state(state) for state in states]
    return _of_states(parts, np.ones(len(parts)) if amplitudes is None else amplitudes)


def _of_levels(amplitudes: ArrayLike) -> State:
    ket = checks.finite_array("amplitudes", amplitudes)
    if ket.ndim != 1 or not ket.any():
        raise ValueError("amplitudes must be a flat list with at least one entry that is not 0.")
    size = checks.dimension(len(ket), "The number of amplitudes")
    return FiniteState(ket / np.linalg.norm(ket), f"a superposition of {size} levels")


def _of_states(states: list[State], amplitudes: ArrayLike) -> State:
    given = checks.finite_array("amplitudes", amplitudes)
    if given.shape != (len(states),) or not given.any():
        raise ValueError(
            f"amplitudes must be {len(states)} numbers, one for each state, not all 0."
        )
    if mixed := [state.label for state in states if not state._pure]:
        raise ValueError(f"Only kets can be superposed, and {mixed[0]} is not held as one.")
    parts = [(complex(c), state) for c, state in zip(given, states, strict=True) if c]
    kets = tuple(state for _, state in parts)
    label = "a superposition of " + " and ".join(state.label for state in kets)

    def amplitude(n: int) -> Any:
        return mp.fsum(c * state._amplitude(n) for c, state in parts)

    levels = max(state.size or smallest_cut(state._lost, 1e-45, checks.MAX_DIM) for state in kets)
    total = np.sum([c * state._ket(levels) for c, state in parts], axis=0)
    if (norm := np.linalg.norm(total)) < 1e-10 * np.linalg.norm(given):
        raise ValueError("These states cancel, and leave no state. Change an amplitude.")
    if all(state.size for state in kets):
        return FiniteState(total / norm, label)
    survey = surveyed(amplitude, levels, "The superposition", probe=False)
    # One heavy tail keeps its form. Two would interfere, and then nothing is known.
    heavy = [(c, state._tails) for c, state in parts if state._tails != ()]
    tails: tuple[PowerTail, ...] | None = None if heavy else ()
    if len(heavy) == 1 and (own := heavy[0][1]):
        share = float(abs(heavy[0][0] / survey.norm) ** 2)
        tails = tuple(tail._replace(weight=share * tail.weight) for tail in own)
    ket = normalised(amplitude, survey, label, tails)
    ket._sources = kets
    return ket
