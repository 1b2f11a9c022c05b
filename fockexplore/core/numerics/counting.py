"""The fast route to Gˢ."""

import numpy as np

from ...support.checks import Array
from ...support.matrices import largest_magnitude
from . import polar
from .closed_forms import vacuum_overlap
from .laguerre import radial_elements, seen_levels, window
from .levels import SMALL, DensityOperator, occupied, working_dim


def angular_bands(rho: Array, elements: Array, bands: range) -> Array:
    """Gˢₗ(r) = Σₙ ρ[n+l, n] ⟨n|D(r)|s⟩⟨n+l|D(r)|s⟩, with axes (s, l, r)."""
    dim = len(rho)
    modes = np.zeros((len(elements), len(bands), elements.shape[2]), dtype=complex)
    buffer, pairs = np.empty_like(elements), modes[..., None].view(float)
    for row, l in enumerate(bands):
        if l < dim:
            band = np.diagonal(rho, -l).astype(complex)[:, None].view(float)
            products = np.multiply(elements[:, : dim - l], elements[:, l:], out=buffer[:, l:])
            np.matmul(products.swapaxes(1, 2), band, out=pairs[:, row])
    return modes


def counting_probabilities(
    state: DensityOperator, z: Array, columns: Array, tolerance: float
) -> Array:
    """Gˢ at flat points, with axes (s, z)."""
    only_vacuum = columns.tolist() == [0]
    if only_vacuum and state._closed_form:
        return state._closed_form(z, 0)[None]
    small = state.size is not None and state.size <= SMALL
    enough = None if small else seen_levels(largest_magnitude(z), int(columns.max()))
    dim = working_dim(state, tolerance, enough)
    ket = state._ket(dim) if state._pure else None
    if ket is not None and only_vacuum and (overlap := vacuum_overlap(ket, z)) is not None:
        return overlap[None]
    rho = state._block(dim) if ket is None and not state._diagonal else None
    populations, held = state._band(0, dim).real, occupied(state, dim)
    values = np.zeros((len(columns), len(z)))
    cost = len(held) * (len(columns) + 3)  # the recurrence has arrays of its own to keep in cache
    cost *= 1 + min(dim, int(columns.max())) // 64  # and many steps need a word between them
    for index, radii, which in polar.by_radius(z, cost):
        seen = held if small else window(radii, columns)
        first, stop = max(held.start, seen.start), min(dim, seen.stop)
        if first >= stop:
            continue
        elements = radial_elements(radii, stop, columns, first)
        if state._diagonal:
            values[:, index] = (populations[first:stop] @ elements**2)[:, which]
        elif ket is not None:
            modes = ket[first:stop, None] * elements
            values[:, index] = np.abs(polar.sum_modes(modes, which, z[index])) ** 2
        elif rho is not None:
            block = rho[first:stop, first:stop]
            modes = angular_bands(block, elements, range(polar.bandwidth(block)))
            values[:, index] = polar.sum_bands(modes, which, z[index])
    return values
