"""The fast route to equation (1): a recurrence for the normalised Laguerre functions."""

import math
from collections.abc import Iterator
from itertools import islice

import numpy as np

from ...support.checks import Array
from ...support.progress import tracked


def reach(radius: float, s: int = 0) -> int:
    """A photon number beyond which D(z)|s⟩, |z| ≤ radius, has a norm below 1e-15."""
    return math.ceil((radius + math.sqrt(s + 0.5) + 6) ** 2)


def seen_levels(radius: float, s: int) -> int:
    """As `reach`, but tighter for a small radius, where |⟨s+d|D|s⟩| ≤ rᵈ √((s+d)!/s!)/d!."""
    d = np.arange(1, 100)
    bounds = log_power(np.array([radius]), d)[:, 0] + np.cumsum(np.log((s + d) / d)) / 2
    return min([reach(radius, s), *(s + d[bounds < -38][:1]).tolist()])


def window(r: Array, columns: Array) -> range:
    """The photon numbers outside which every D(r)|s⟩ has a norm below 1e-15."""
    gap = max(r.min() - math.sqrt(columns.max() + 0.5), math.sqrt(columns.min()) - r.max())
    return range(int(max(gap - 6, 0) ** 2), reach(r.max(), columns.max()))


def log_power(r: Array, orders: Array) -> Array:
    """log(r^d / √d!) for each order d (rows) and radius r (columns), with 0⁰ = 1."""
    log_r = np.log(r, out=np.full(r.shape, -1e30), where=r > 0)
    log_factorial = np.array([math.lgamma(d + 1) for d in orders.tolist()])
    return orders[:, None] * log_r - log_factorial[:, None] / 2


def laguerre_steps(
    log_start: Array, orders: Array, y: Array, limit: int, lam: complex = 1
) -> Iterator[Array]:
    """Yield start · √(n! d!/(n+d)!) · λⁿ Lₙᵈ(−y/λ) for n = 0, 1, …, for orders d < limit − n.

    The three-term recurrence is carried as a value and a difference. The plain form loses
    accuracy like n² when y is small.
    """
    # A start far below the smallest float can still grow to order one: keep its exponent apart.
    exponent = np.where((log_start.real < -600) & (log_start.real > -1e29), log_start.real, 0)
    rescaling = exponent.any()
    scale = np.exp(exponent) if rescaling else exponent
    value = np.exp(log_start - exponent)
    change = np.zeros_like(value)
    for n in range(limit):
        active = np.searchsorted(orders, limit - n)
        value, change, exponent, scale = (a[:active] for a in (value, change, exponent, scale))
        yield value * scale if rescaling else value
        top = orders[:active, None] + (n + 1.0)
        change *= n * lam
        change += y * value
        change *= 1 / np.sqrt(top * (n + 1))
        value = value * (lam * np.sqrt(top / (n + 1)))
        value += change
        if rescaling and n % 8 == 7:
            size = np.maximum(np.abs(value), 1)
            value, change, exponent = value / size, change / size, exponent + np.log(size)
            scale = np.exp(exponent)


def displacement_steps(r: Array, orders: Array, limit: int) -> Iterator[Array]:
    """Yield ⟨n+d|D(r)|n⟩ for n = 0, 1, …, with axes (d, r), for the orders d < limit − n."""
    return laguerre_steps(log_power(r, orders) - r * r / 2, orders, -r * r, limit)


def radial_elements(r: Array, dim: int, columns: Array, first: int = 0) -> Array:
    """⟨m|D(r)|s⟩ for s in `columns`, first ≤ m < dim and real r ≥ 0, with axes (s, m, r)."""
    levels = np.arange(first, dim)
    gaps = np.abs(levels - columns[:, None])
    needed = np.zeros(gaps.max() + 1, dtype=bool)
    needed[gaps] = True
    orders, position = np.flatnonzero(needed), (np.cumsum(needed) - 1)[gaps]
    elements = np.empty((len(columns), len(levels), len(r)))
    top = int(columns.max()) + 1
    steps = displacement_steps(r, orders, max(dim, top))
    wanted = islice(steps, count := min(dim, top))
    # Most calls take a few steps, deep inside other work, and are not worth a word.
    for n, values in enumerate(tracked(wanted, "Finding D(z)", count) if count > 100 else wanted):
        m = max(n - first, 0)
        for column in np.flatnonzero(columns == n):
            elements[column, m:] = values[position[column, m:]]
        if n >= first:
            above = np.flatnonzero(columns > n)
            elements[above, m] = values[position[above, m]] * (1 - 2 * (gaps[above, m, None] % 2))
    return elements


def displaced_kets(z: Array, dim: int, columns: Array) -> Array:
    """⟨m|D(z)|s⟩ for a flat array of points, with axes (s, m, z)."""
    angle = np.angle(z)
    elements = radial_elements(np.abs(z), dim, columns, 0).astype(complex)
    elements *= np.exp(1j * np.arange(dim)[:, None] * angle)
    elements *= np.exp(-1j * columns[:, None, None] * angle)
    return elements
