"""Displaced photon number distributions Gˢ(z) = ⟨s|D(z)† ρ D(z)|s⟩ and their angular modes."""

import numpy as np
from numpy.typing import ArrayLike

from . import checks, polar
from .checks import Array
from .displacement import radial_elements, reach
from .shortcuts import vacuum_overlap
from .state import State, StateLike, as_state

MAX_S = 100_000


def working_dim(state: State, tolerance: float, enough: int | None = None) -> int:
    """A cut of the state that moves the mean of a bounded operator by at most `tolerance`."""
    tolerance = checks.real("tolerance", tolerance, 1e-16, 1)
    # Coherences with the lost levels are as large as the square root of the lost weight.
    return state._cut(tolerance if state._diagonal else (tolerance / 3) ** 2, enough)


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


def displaced_number(
    state: StateLike, z: ArrayLike, s: ArrayLike, *, tolerance: float = 1e-12
) -> Array:
    """The probability Gˢ(z) of counting s photons after displacing the state by −z.

    Gˢ(z) = ⟨s|D(z)† ρ D(z)|s⟩. It sums to 1 over s, and integrates to 1 against d²z/π.

    `z` is any complex array and `s` any array of photon numbers; the result has the shape
    `np.shape(s) + np.shape(z)`. An infinite state is cut so that no value moves by more than
    `tolerance`.

    >>> import fockexplore as fx
    >>> displaced_number(fx.states.coherent(1 + 1j), 1 + 1j, [0, 1]).round(12).tolist()
    [1.0, 0.0]
    """
    state, at, counts = as_state(state), checks.points(z), checks.whole_array("s", s, MAX_S)
    shape = counts.shape + at.shape
    if not at.size or not counts.size:
        return np.zeros(shape)
    flat, columns = at.ravel(), counts.ravel()
    small = state.size is not None and state.size <= 128
    dim = working_dim(state, tolerance, None if small else reach(np.abs(flat).max(), columns.max()))
    cost = dim * (len(columns) + 3)  # the recurrence has arrays of its own to keep in cache
    if state._pure and columns.tolist() == [0]:
        overlap = vacuum_overlap(state._ket(dim), flat)
        if overlap is not None:
            return overlap.reshape(shape)[()]
    if state._pure:
        ket, values = state._ket(dim)[:, None], np.empty((len(columns), len(flat)))
        for index, radii, which in polar.by_radius(flat, cost):
            modes = ket * radial_elements(radii, dim, columns)
            values[:, index] = np.abs(polar.sum_modes(modes, which, flat[index])) ** 2
    else:
        rho = state._block(dim)
        bands = range(polar.bandwidth(rho))
        values = polar.from_bands(
            flat,
            lambda r: angular_bands(rho, radial_elements(r, dim, columns), bands),
            len(columns),
            cost,
        )
    # A true zero can round to −1e-17, which would break a logarithm or a sampler downstream.
    return np.maximum(values, 0).reshape(shape)[()]


def husimi(state: StateLike, z: ArrayLike, *, tolerance: float = 1e-12) -> Array:
    """The Husimi function Q(z) = G⁰(z)/π, of the shape of `z`."""
    return displaced_number(state, z, 0, tolerance=tolerance) / np.pi


def angular_mode(state: StateLike, r: ArrayLike, s: ArrayLike, l: int) -> Array:
    """Gˢₗ(r) = (1/2π) ∫ exp(ilθ) Gˢ(r e^{iθ}) dθ, which depends on the band ρ[n+l, n] alone.

    The result is complex, of shape `np.shape(s) + np.shape(r)`.
    """
    state, radii, counts = as_state(state), checks.radii(r), checks.whole_array("s", s, MAX_S)
    l = checks.integer("l", l)
    shape = counts.shape + radii.shape
    if not radii.size or not counts.size:
        return np.zeros(shape, dtype=complex)
    # Near the origin the mode is tiny, and is wanted to relative accuracy: cut late.
    dim = working_dim(state, 1e-16, reach(radii.max(), counts.max()) + l)
    elements = radial_elements(radii.ravel(), dim, counts.ravel())
    return angular_bands(state._block(dim), elements, range(l, l + 1)).reshape(shape)[()]


def radial_function(s: int, n: int, m: int, r: ArrayLike) -> Array:
    """fˢₙₘ(r) = ⟨n|D(r)|s⟩⟨s|D(r)†|m⟩, of the shape of `r`."""
    s, radii = checks.integer("s", s, 0, MAX_S), checks.radii(r)
    n, m = (checks.integer(name, k, 0, checks.MAX_DIM - 1) for name, k in (("n", n), ("m", m)))
    column = radial_elements(radii.ravel(), max(n, m) + 1, np.array([s]))[0]
    return (column[n] * column[m]).reshape(radii.shape)[()]
