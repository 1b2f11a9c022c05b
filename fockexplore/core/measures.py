"""How alike two states are."""

import numpy as np

from .checks import Array
from .state import State, StateLike, as_state


def matrix_root(rho: Array) -> Array:
    """A thin factor A with AA† = ρ, for a positive matrix."""
    populations = np.diag(rho).real
    if np.count_nonzero(rho) == np.count_nonzero(populations):
        return np.diag(np.sqrt(np.abs(populations)))[:, populations > 0]
    weights, vectors = np.linalg.eigh(rho)
    # The root of an eigenvalue that is only rounding would be an error of 1e-8.
    kept = weights > len(rho) * np.finfo(float).eps * weights[-1]
    return vectors[:, kept] * np.sqrt(weights[kept])


def square_root(state: State, dim: int) -> Array:
    """A thin factor of the state's top-left block."""
    return state._ket(dim)[:, None] if state._pure else matrix_root(state._block(dim))


def overlap(first: Array, second: Array) -> float:
    """The fidelity of AA† and BB†, from their factors."""
    return float(np.linalg.svd(first.conj().T @ second, compute_uv=False).sum() ** 2)


def fidelity(a: StateLike, b: StateLike) -> float:
    """The squared fidelity (tr|√ρ √σ|)², from 0 to 1. QuTiP's `fidelity` is its square root.

    The states may differ in size, and either may be infinite.

    >>> round(fidelity([[0.75, 0], [0, 0.25]], [[0.5, 0], [0, 0.5]]), 12)
    0.933012701892
    """
    first, second = as_state(a, "a"), as_state(b, "b")
    # Only the levels that both states occupy contribute, so the lighter tail sets the cut.
    lighter = min(first, second, key=lambda state: (state._lost(200), state.size or np.inf))
    dim = lighter._cut(1e-26, first.size or second.size)
    return min(overlap(square_root(first, dim), square_root(second, dim)), 1.0)
