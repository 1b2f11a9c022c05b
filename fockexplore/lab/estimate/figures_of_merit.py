"""The functions of a density matrix that experiments publish."""

import math
from collections.abc import Callable

import numpy as np

from ...support.checks import Array
from ...support.matrices import dagger, populations_of
from ..data.operators.hermitian import basis
from ..data.operators.profiles import kernel_profiles

# Of the polar grid for the negative volume, as multiples of the fringes that a state can have.
_RADII_PER_LEVEL, _ANGLES_PER_LEVEL, _FEWEST_LEVELS = 16, 8, 16
# The search for the best rotation narrows its grid fourfold this many times.
_ZOOMS = 7


def g2(rho: Array) -> float:
    """g⁽²⁾(0) = ⟨n(n − 1)⟩/⟨n⟩², which the vacuum does not have."""
    n, populations = np.arange(len(rho)), populations_of(rho)
    mean = float(n @ populations)
    return float(n * (n - 1) @ populations) / mean**2 if abs(mean) > 1e-12 else math.nan


def parity(rho: Array) -> float:
    """⟨(−1)ⁿ⟩, which is π/2 times W(0)."""
    return float((-1) ** np.arange(len(rho)) @ populations_of(rho))


def squeezing_db(rho: Array) -> float:
    """−10 log₁₀ 2V, for the least variance V = ½ + ⟨n⟩ − |⟨a⟩|² − |⟨a²⟩ − ⟨a⟩²| of a quadrature."""
    n = np.arange(len(rho))
    first = np.sqrt(n[1:]) @ rho.diagonal(-1)
    second = np.sqrt(n[2:] * n[1:-1]) @ rho.diagonal(-2)
    least = 0.5 + n @ populations_of(rho) - abs(first) ** 2 - abs(second - first**2)
    return -10 * math.log10(2 * least) if least > 0 else math.nan


def negative_volume(dim: int) -> Callable[[Array], float]:
    """∫ max(−W, 0) d²z, as a function of matrices of this dim, by the midpoint rule."""
    own, levels = basis(dim), max(dim, _FEWEST_LEVELS)
    count, angles = _RADII_PER_LEVEL * levels, _ANGLES_PER_LEVEL * levels
    step = (math.sqrt(dim) + 2) / count
    radii = step * (np.arange(count) + 0.5)
    profiles = kernel_profiles(own, radii, -1, 1 / math.pi)

    def volume(rho: Array) -> float:
        modes = np.add.reduceat(rho[own.rows, own.columns, None] * profiles, own.starts[:-1])
        wigner = np.fft.irfft(modes, angles, axis=0, norm="forward")
        return float(np.maximum(-wigner, 0).mean(axis=0) @ radii * 2 * math.pi * step)

    return volume


def best_rotation(rho: Array, root: Array) -> tuple[float, float]:
    """The greatest fidelity to the target root @ root† once that is turned, and the angle.

    Of angles that do equally well, as for a cat, the one nearest to 0 is given.
    """
    levels = np.arange(len(rho))

    def fidelities(angles: Array) -> Array:
        turned = np.exp(1j * np.outer(angles, levels))[:, :, None] * root
        inner = np.linalg.eigvalsh(dagger(turned) @ rho @ turned)
        # The root of an eigenvalue that is only rounding would be an error of 1e-8.
        return np.sqrt(np.where(inner > 1e-14, inner, 0)).sum(axis=1) ** 2

    step = math.pi / (4 * len(rho))
    angles = step * np.arange(-4 * len(rho), 4 * len(rho))
    for _ in range(_ZOOMS + 1):
        found = fidelities(angles)
        best = min(angles[found >= found.max() - 1e-13], key=abs)
        angles, step = best + step * np.linspace(-1, 1, 9), step / 4
    return min(float(found.max()), 1), math.remainder(best, 2 * math.pi)
