"""The numbers that users quote, as functions of stacks of the coordinates of ρ."""

import math
from typing import NamedTuple

import numpy as np

from ....core.support.checks import Array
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


COORDINATES = Quantities(lambda x: x, lambda x: x)


def _mean_of(operator: Array) -> Quantities:
    def mean(x: Array) -> Array:
        return x[..., : len(operator)] @ operator

    return Quantities(mean, mean)


def mean_photons(basis: Basis) -> Quantities:
    return _mean_of(np.arange(basis.dim))


def purity(basis: Basis, rho: Array) -> Quantities:
    near = _mean_of(2 * basis.pack(rho))
    return near._replace(values=lambda x: (x[..., : basis.dim**2] ** 2).sum(axis=-1))


def fidelity(basis: Basis, rho: Array, root: Array) -> Quantities:
    """Of states, to the target root @ root†."""

    def values(x: Array) -> Array:
        inner = np.linalg.eigvalsh(root.conj().T @ basis.unpack(x[..., : basis.dim**2]) @ root)
        return np.sqrt(np.maximum(inner, 0)).sum(axis=-1) ** 2

    inner, vectors = np.linalg.eigh(root.conj().T @ rho @ root)
    # The slope is infinite where ρ has no weight. The floor keeps it a usable guide.
    sizes = np.sqrt(np.maximum(inner, 1e-4 * inner.max(initial=0) + 1e-100))
    turned = root @ vectors
    slope = sizes.sum() * (turned / sizes) @ turned.conj().T
    return _mean_of(basis.pack(slope))._replace(values=values)
