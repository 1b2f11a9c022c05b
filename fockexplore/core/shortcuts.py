"""Faster routes for the two commonest pictures. Each returns None where it does not apply."""

import math

import numpy as np

from .checks import Array
from .displacement import chunks

_POWERS = 8


def vacuum_overlap(ket: Array, z: Array) -> Array | None:
    """G⁰ of a ket at flat points: a polynomial in z̄, summed eight powers at a time."""
    values = np.abs(z)
    if len(ket) > 150 or values.max() > 24:  # the polynomial would leave the range of float64
        return None
    coefficients = ket.conj() / np.cumprod(np.sqrt(np.arange(len(ket)).clip(1)))
    blocks = np.append(coefficients, np.zeros(-len(ket) % _POWERS)).reshape(-1, _POWERS)
    # Fresh memory costs more than the arithmetic here, so one small buffer is used throughout.
    buffer = np.ones((_POWERS + 1 + len(blocks), min(len(z), 4200)), dtype=complex)
    for part in chunks(len(z), 1, buffer.shape[1]):
        at = z[part]
        powers, sums = buffer[: _POWERS + 1, : len(at)], buffer[_POWERS + 1 :, : len(at)]
        for k in range(_POWERS):
            np.multiply(powers[k], at, out=powers[k + 1])
        *lower, total = np.matmul(blocks, powers[:-1], out=sums)
        for block in reversed(lower):
            total *= powers[-1]
            total += block
        values[part] = np.exp(-(values[part] ** 2)) * (total.real**2 + total.imag**2)
    return values


def _wave_functions(q: Array, dim: int) -> Array:
    """⟨q|n⟩, with axes (n, q)."""
    waves = np.zeros((dim + 1, len(q)))
    waves[0] = np.pi**-0.25 * np.exp(-q * q / 2)
    for n in range(1, dim):
        waves[n] = math.sqrt(2 / n) * q * waves[n - 1] - math.sqrt(1 - 1 / n) * waves[n - 2]
    return waves[:dim]


def wigner_on_grid(array: Array, z: Array) -> Array | None:
    """(2/π) ∫ ⟨q+u|ρ|q−u⟩ exp(−2ipu) du at z = (q + ip)/√2, for a ket or a density matrix.

    The integrand is smooth and dies out, so the trapezoid rule is exact to rounding. When Re z is
    evenly spaced, all of q ± u lie on one lattice, and the work is a few matrix products.
    """
    if z.ndim != 2 or min(z.shape) < 16 or len(array) > 400:
        return None
    if z[0, 0].real == z[0, 1].real and z[0, 0].real != z[1, 0].real:
        turned = wigner_on_grid(array, z.T)
        return None if turned is None else turned.T
    q, p = math.sqrt(2) * z[0].real, math.sqrt(2) * z[:, 0].imag
    spacing = (q[-1] - q[0]) / (len(q) - 1)
    even = np.abs(q - q[0] - spacing * np.arange(len(q))).max() < 2e-14
    if not (even and spacing > 0 and (z == z[0].real + 1j * z[:, :1].imag).all()):
        return None
    edge = math.sqrt(2 * len(array) + 1) + 2.5 + 4.5 * len(array) ** -0.25  # of the support
    widest = np.pi / (edge + min(np.abs(p).max(), edge))
    per_column = math.ceil(spacing / widest)
    unit = spacing / per_column
    if edge / unit > 1000:
        return None
    stride, first = int(widest / unit), math.floor((-edge - q[0]) / unit)
    lattice = q[0] + unit * np.arange(first, first + int(2 * edge / unit) + 3)
    waves = _wave_functions(lattice, len(array))
    waves[:, [0, -1]] = 0  # so that an index past either end finds 0
    shifts = np.arange(0, len(lattice) // 2, stride)
    middle = per_column * np.arange(len(q))[:, None] - first
    ahead, behind = (np.clip(middle + sign * shifts, 0, len(lattice) - 1) for sign in (1, -1))
    if array.ndim == 1:
        wave = array.real @ waves + 1j * (array.imag @ waves)
        pairs = wave[ahead] * wave.conj()[behind]
    else:
        pairs = (waves.T @ (array @ waves).view(float)).view(complex)[ahead, behind]
    pairs[:, 0] /= 2
    turns = np.repeat(np.exp(2j * p * stride * unit)[:, None], len(shifts), axis=1)
    turns[:, 0] = (np.abs(p) < edge) * 4 / np.pi * stride * unit
    return np.cumprod(turns, axis=1).view(float) @ pairs.view(float).T
