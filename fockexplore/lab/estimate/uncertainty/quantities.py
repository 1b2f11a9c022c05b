"""The numbers that users quote, as functions of stacks of the coordinates of ρ."""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from ....support.checks import Array
from ....support.matrices import dagger
from ...data.operators.hermitian import Basis
from .error_bars import Quantities


class Estimate(NamedTuple):
    """A value and its one-sigma error."""

    value: float
    error: float

    def __float__(self) -> float:
        return self.value

    def __repr__(self) -> str:
        if not self.error > 0:
            return f"{self.value:.4f}"
        digits = min(max(1 - math.floor(math.log10(self.error)), 0), 10)
        return f"{self.value:.{digits}f} ± {self.error:.{digits}f}"


class RotatedFidelity(Estimate):
    """The fidelity to `target.rotated(angle)`, at the `angle` in radians where it is greatest."""

    angle: float

    def __repr__(self) -> str:
        return f"{super().__repr__()} at an angle of {self.angle:.3f}"


# An element's own bar already tells whether it could be noise.
COORDINATES = Quantities(lambda x: x, lambda x: x, needs_plain_state=False)
# The share of I/dim that keeps a state, and small steps from it, clear of the edge of the states.
_INTERIOR = 1e-3


def _mean_of(operator: Array) -> Quantities:
    def mean(x: Array) -> Array:
        return x[..., : len(operator)] @ operator

    return Quantities(mean, mean)


def mean_photons(basis: Basis) -> Quantities:
    return _mean_of(np.arange(basis.dim))


def purity(basis: Basis, rho: Array) -> Quantities:
    """The plain state is no guide to it: a mixed state has many small elements that are real."""
    return _mean_of(2 * basis.pack(rho))._replace(
        values=lambda x: (x[..., : basis.dim**2] ** 2).sum(axis=-1), needs_plain_state=False
    )


def fidelity(basis: Basis, rho: Array, root: Array) -> Quantities:
    """Of states, to the target root @ root†."""

    def values(x: Array) -> Array:
        inner = np.linalg.eigvalsh(dagger(root) @ basis.unpack(x[..., : basis.dim**2]) @ root)
        return np.sqrt(np.maximum(inner, 0)).sum(axis=-1) ** 2

    inner, vectors = np.linalg.eigh(dagger(root) @ rho @ root)
    # The slope is infinite where ρ has no weight. The floor keeps it a usable guide.
    sizes = np.sqrt(np.maximum(inner, 1e-4 * inner.max(initial=0) + 1e-100))
    turned = root @ vectors
    slope = sizes.sum() * (turned / sizes) @ dagger(turned)
    return _mean_of(basis.pack(slope))._replace(values=values)


def of_function(basis: Basis, function: Callable[[Array], float], typical: Array) -> Quantities:
    """For any function of ρ. Its changes are differences, taken near the matrix `typical`.

    If that is a state, so is every matrix at which they are taken: an entropy has no other values.
    """
    size = basis.dim**2

    def values(x: Array) -> Array:
        matrices = basis.unpack(x[..., :size].reshape(-1, size))
        return np.array([function(matrix) for matrix in matrices]).reshape(x.shape[:-1])

    inside = (1 - _INTERIOR) * basis.pack(typical) + _INTERIOR * basis.identity / basis.dim

    def changes(moves: Array) -> Array:
        moves = moves[..., :size]
        # A move that is only rounding is not blown up, since it need not keep the trace.
        steps = _INTERIOR / (2 * basis.dim) / np.maximum(np.linalg.norm(moves, axis=-1), 1e-6)
        return (values(inside + steps[..., None] * moves) - values(inside)) / steps

    return Quantities(values, changes)
