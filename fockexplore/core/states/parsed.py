"""A state from a line of text."""

from functools import lru_cache
from typing import Any

import numpy as np

from ...support.checks import MAX_DIM
from ...support.precision import precision
from ...support.progress import shows_progress
from ...typed.expressions import Coherent, Expression
from ...typed.states import read_state
from . import base
from .base import FiniteState, State, StateLike
from .named import coherent, fock, mixture
from .rounding import checked_matrix
from .superposed import superposition
from .surveyed import Survey, normalised, surveyed

MAX_MIXED_LEVEL = 999
_NO_STATE = "The terms add up to 0, which is no state. Change a coefficient."
_NO_MIXTURE = "A mixture needs terms such as |0><0| with positive weights."


@lru_cache(maxsize=16)
def _survey(text: str) -> Survey:
    amplitude, first = read_state(text), range(12)
    with precision(20):
        if any(map(amplitude.value, first)) and not any(map(amplitude.settled, first)):
            raise ValueError(_NO_STATE)  # as sin(πn) is, but for rounding
    return surveyed(amplitude.value, MAX_DIM, "The formula", probe=True)


def _coefficients(found: Expression) -> dict[tuple[Any, Any], complex]:
    """By row and column, and scaled so that the largest is 1."""
    terms = found.settled()
    if not (largest := max(map(abs, terms.values()))):
        raise ValueError(_NO_STATE)
    return {key: complex(coefficient / largest) for key, coefficient in terms.items()}


def _mixed_number_states(terms: dict[tuple[Any, Any], complex]) -> State:
    if (highest := max(map(max, terms))) > MAX_MIXED_LEVEL:
        raise ValueError(f"In a mixture, a photon number is at most {MAX_MIXED_LEVEL}.")
    matrix = np.zeros((highest + 1, highest + 1), dtype=complex)
    for element, coefficient in terms.items():
        matrix[element] = coefficient
    if not (trace := np.trace(matrix).real) > 1e-12:
        raise ValueError(_NO_MIXTURE)
    return FiniteState(checked_matrix(matrix / trace, "The mixture"), "")


def _with_coherent_states(terms: dict[tuple[Any, Any], complex], is_ket: bool) -> State:
    parts = [coherent(m.alpha) if isinstance(m, Coherent) else fock(m) for m, _ in terms]
    weights = np.array([*terms.values()])
    if is_ket:
        return parts[0] if weights.tolist() == [1] else superposition(parts, weights)
    if any(m != n for m, n in terms) or (weights != np.abs(weights)).any():
        raise ValueError(f"{_NO_MIXTURE} With coherent states, it can have no others.")
    return mixture(parts, weights.real / weights.real.sum())


@shows_progress("Reading the state")
def parse(text: str) -> State:
    """A typed ket, mixture or formula for ψₙ, normalised. The text is parsed, and never run.

        3|0> - 4i|2>
        |α=1.5> + |α=-1.5>
        0.25|0><0| + 0.75|2><2|
        psi(n) = 1/n^2, n >= 1

    Numbers may use + - * / ^ !, brackets, i, pi, e, sqrt, exp, log, sin, cos, tan and their like,
    plain or in LaTeX. Text with two ordinary readings is refused with both. The text has at
    most 500 characters and 20 levels of nesting, and an exponent or angle is at most 1e30.
    A formula has at most 20 powers and functions of n, and its norm is found from 5,000 levels.

    >>> parse("3|0⟩ − 4i|2⟩").ket(3).round(3).tolist()
    [(0.6+0j), 0j, -0.8j]
    """
    found, label = read_state(text), " ".join(text.split())
    if found.sort == "number":
        return normalised(found.value, _survey(text), label)
    terms, is_ket = _coefficients(found), found.sort == "ket"
    if any(isinstance(side, Coherent) for key in terms for side in key):
        state = _with_coherent_states(terms, is_ket)
    elif is_ket:
        state = superposition({n: amplitude for (n, _), amplitude in terms.items()})
    else:
        state = _mixed_number_states(terms)
    state.label = label
    return state


def as_state(x: StateLike | str) -> State:
    """A `State` from a ket, a density matrix, a QuTiP `Qobj`, a `Result`, or text for `parse`.

    Numbers are not rescaled, except that a matrix which rounding has spoilt is mended, and warns.

    >>> as_state([0.6, 0.8]).ket(2).tolist() == as_state("3|0> + 4|1>").ket(2).round(9).tolist()
    True
    """
    return parse(x) if isinstance(x, str) else base.as_state(x)
