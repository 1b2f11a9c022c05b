"""The fast route to W^λ."""

import math
from collections.abc import Iterator

import numpy as np

from ...support.checks import Array
from ...support.matrices import largest_magnitude
from . import polar
from .laguerre import laguerre_steps, log_power, reach
from .levels import SMALL, DensityOperator, occupied, working_dim
from .wavefunction import wigner_of_ket, wigner_on_grid


def kernel_columns(r: Array, lam: complex, dim: int, bands: int) -> Iterator[Array]:
    """For n = 0, 1, … the Cahill–Glauber kernel K^λ[n+l, n], with axes (l, r)."""
    orders, x = np.arange(bands), r * r
    log_start = log_power(r, orders) + (orders[:, None] + 1) * np.log(1 - lam) - (1 - lam) * x
    return laguerre_steps(log_start, orders, (1 - lam) ** 2 * x, dim, lam)


def lambda_distribution(state: DensityOperator, z: Array, lam: complex, tolerance: float) -> Array:
    """W^λ at points z of any shape."""
    if state._closed_form:
        return np.asarray(state._closed_form(z, lam))

    def enough(at: Array) -> int | None:
        """The levels that are seen from these points, by the k for which λᵏ matters."""
        if abs(lam) >= 1:
            return None
        return reach(
            largest_magnitude(at), math.ceil(math.log(1e-16) / math.log(abs(lam))) if lam else 0
        )

    dim = working_dim(state, tolerance, enough(z))
    held, parts = occupied(state, dim), 2 if lam.imag else 1
    if state._diagonal and dim > SMALL:
        populations, width = state._band(0, dim), 1

        def below_diagonal(n: int) -> Array:
            return populations[n : n + 1]
    else:
        array = state._ket(dim) if state._pure else state._block(dim)
        if lam == -1 and (on_grid := wigner_on_grid(array, z)) is not None:
            return np.pi * on_grid
        if lam == -1 and state._pure and dim > SMALL:
            return np.pi * wigner_of_ket(array, z.ravel()).reshape(z.shape)
        width = max(len(held), 1) if state._pure else polar.bandwidth(array)

        def below_diagonal(n: int) -> Array:
            return array[n:] * array[n].conjugate() if state._pure else array[n:, n]

    def bands(r: Array) -> Array:
        modes, stop = np.zeros((parts, width, len(r)), dtype=complex), min(enough(r) or dim, dim)
        columns = stop if stop > held.start else 0
        for n, column in enumerate(kernel_columns(r, lam, columns, width)):
            if n >= held.start:
                band = below_diagonal(n)[: len(column), None]
                modes[0, : len(column)] += band * column.real
                if parts == 2:
                    modes[1, : len(column)] += band * column.imag
        return modes

    flat, values = z.ravel(), np.empty((parts, z.size))
    # The large cost keeps each step of the recurrence within the processor's cache.
    for index, radii, which in polar.by_radius(flat, 32 * width + dim // 16):
        values[:, index] = polar.sum_bands(bands(radii), which, flat[index])
    return (values[0] + 1j * values[1] if parts == 2 else values[0]).reshape(z.shape)
