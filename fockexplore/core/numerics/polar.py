"""Phase-space functions as sums over angular modes, with each radius worked out once."""

from collections.abc import Iterator

import numpy as np

from ...support.checks import Array
from ...support.chunks import chunks
from ...support.progress import tracked


def distinct_radii(z: Array) -> tuple[Array, Array]:
    """The sorted radii among the flat points z, and which of them each point has.

    Radii that agree to 14 digits count as one: mirror points of a grid differ by rounding.
    """
    r = np.abs(z)
    # Asking for indices selects a merge sort, which is quick on the sorted runs of a grid.
    _, first, which = np.unique(r.view(np.int64) >> 5, return_index=True, return_inverse=True)
    return r[first], which


def by_radius(z: Array, cost: int) -> Iterator[tuple[Array | slice, Array, Array]]:
    """Groups of points: their indices, their distinct radii, and which radius each has."""
    radii, which = distinct_radii(z)
    parts = list(chunks(len(radii), cost))
    if len(parts) == 1:
        yield slice(None), radii, which
        return
    order = np.argsort(which)
    ranked = which[order]
    for part in tracked(parts, "Working through the points"):
        start, stop = np.searchsorted(ranked, [part.start, part.stop])
        yield order[start:stop], radii[part], ranked[start:stop] - part.start


def sum_modes(modes: Array, which: Array, z: Array) -> Array:
    """Σₗ modes[..., l, which] · exp(−ilθ), by Horner's rule."""
    r = np.abs(z)
    turn = np.divide(z.conj(), r, out=np.ones_like(z), where=r > 1e-300)
    total = modes[..., -1, :].take(which, axis=-1)
    term = np.empty_like(total)
    for l in range(modes.shape[-2] - 2, -1, -1):
        total *= turn
        total += modes[..., l, :].take(which, axis=-1, out=term, mode="clip")
    return total


def sum_bands(bands: Array, which: Array, z: Array) -> Array:
    """G₀ + 2 Re Σₗ Gₗ exp(−ilθ). The `bands` have axes (function, l, r), and are spoilt."""
    bands[:, 0] /= 2
    return 2 * sum_modes(bands, which, z).real


def bandwidth(rho: Array) -> int:
    """How many bands ρ[n+l, n] must be summed before all further ones are zero."""
    rows, columns = np.nonzero(rho)
    return int((rows - columns).max(initial=0)) + 1
