"""Displaced photon number distributions Gˢ(z) = ⟨s|D(z)† ρ D(z)|s⟩ and their angular modes."""

from collections.abc import Callable
from functools import reduce

import numpy as np
from numpy.typing import ArrayLike

from .displacement import chunks, radial_elements, reach, seen_levels, window
from .numerics import polar
from .numerics.closed_forms import vacuum_overlap
from .states.base import SMALL, State, StateLike, as_state
from .support import checks
from .support.checks import Array
from .support.progress import reporting

MAX_S = 100_000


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


def _counting(state: State, z: Array, columns: Array, tolerance: float) -> Array:
    """Gˢ at flat points, with axes (s, z)."""
    only_vacuum = columns.tolist() == [0]
    if only_vacuum and state._closed_form:
        return state._closed_form(z, 0)[None]
    small = state.size is not None and state.size <= SMALL
    enough = None if small else seen_levels(np.abs(z).max(), int(columns.max()))
    dim = working_dim(state, tolerance, enough)
    ket = state._ket(dim) if state._pure else None
    if ket is not None and only_vacuum and (overlap := vacuum_overlap(ket, z)) is not None:
        return overlap[None]
    rho = state._block(dim) if ket is None and not state._diagonal else None
    populations, held = state._band(0, dim).real, occupied(state, dim)
    values = np.zeros((len(columns), len(z)))
    cost = len(held) * (len(columns) + 3)  # the recurrence has arrays of its own to keep in cache
    cost *= 1 + min(dim, int(columns.max())) // 64  # and many steps need a word between them
    with reporting(True) as progress:
        for index, radii, which in polar.by_radius(z, cost, progress):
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
                modes[:, 0] /= 2
                values[:, index] = 2 * polar.sum_modes(modes, which, z[index]).real
    return values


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
    tolerance = checks.real("tolerance", tolerance, 1e-16, 1)
    values = in_parts(state, lambda part: _counting(part, at.ravel(), counts.ravel(), tolerance))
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
    band, modes = state._band(l, dim), np.zeros((counts.size, radii.size), dtype=complex)
    with reporting(True) as progress:
        for part in chunks(radii.size, dim * counts.size):
            progress("Working through the radii", part.start / radii.size)
            elements = radial_elements(radii.ravel()[part], dim, counts.ravel())
            modes[:, part] = band @ (elements[:, : len(band)] * elements[:, l:])
    return modes.reshape(shape)[()]


def radial_function(s: int, n: int, m: int, r: ArrayLike) -> Array:
    """fˢₙₘ(r) = ⟨n|D(r)|s⟩⟨s|D(r)†|m⟩, of the shape of `r`."""
    s, radii = checks.integer("s", s, 0, MAX_S), checks.radii(r)
    n, m = (checks.integer(name, k, 0, checks.MAX_DIM - 1) for name, k in (("n", n), ("m", m)))
    column = radial_elements(radii.ravel(), max(n, m) + 1, np.array([s]))[0]
    return (column[n] * column[m]).reshape(radii.shape)[()]
