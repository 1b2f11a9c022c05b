"""Displaced photon number distributions Gˢ(z) = ⟨s|D(z)† ρ D(z)|s⟩ and their angular modes."""

import numpy as np
from numpy.typing import ArrayLike

from .numerics.counting import _counting
from .numerics.laguerre import radial_elements, reach
from .numerics.levels import in_parts, working_dim
from .states.base import StateLike, as_state
from .support import checks
from .support.checks import Array
from .support.chunks import chunks
from .support.progress import reporting

MAX_S = 100_000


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
