"""The Wigner function from wave functions: (2/π) ∫ ⟨q+u|ρ|q−u⟩ exp(−2ipu) du at z = (q + ip)/√2.

The integrand is smooth and dies out, so the trapezoid rule is exact to rounding.
"""

import math

import numpy as np

from ...support.checks import Array
from ...support.chunks import chunks
from ...support.matrices import largest_magnitude
from ...support.progress import tracked

_BLOCK = 32


def _edge(dim: int) -> float:
    """Where the first `dim` wave functions have died out, in q and in p alike."""
    return math.sqrt(2 * dim + 1) + 2.5 + 4.5 * dim**-0.25


def _wave(ket: Array, q: Array) -> Array:
    """⟨q|ψ⟩ and ⟨−q|ψ⟩, without holding all the ⟨q|n⟩ or letting exp(−q²/2) underflow."""
    # With ⟨q|n⟩ = sizes[n] · yₙ, the recurrence is yₙ₊₁ = slopes[n] · q · yₙ − yₙ₋₁.
    ket = np.append(ket, np.zeros(-len(ket) % _BLOCK))
    n, sizes = np.arange(len(ket)), np.ones(len(ket) + 2)
    sizes[2:] = np.cumprod(np.sqrt((n + 1) / (n + 2)).reshape(-1, 2), axis=0).ravel()
    slopes, ket = np.sqrt(2 / (n + 1)) * sizes[:-2] / sizes[1:-1], ket * sizes[:-2]
    parts = np.array([ket.real, ket.imag, ket.real * (-1) ** n, ket.imag * (-1) ** n])
    y, exponent, total = np.zeros((_BLOCK + 2, len(q))), -q * q / 2, np.zeros((4, len(q)))
    y[1], rows = np.pi**-0.25, list(y)
    for block in chunks(len(ket), 1, _BLOCK):
        np.multiply(slopes[block, None], q, out=y[2:])
        for before, here, after in zip(rows, rows[1:], rows[2:], strict=False):
            after *= here
            after -= before
        total += parts[:, block] @ y[1:-1] * np.exp(np.maximum(exponent, -600))
        size = np.abs(y[-1]) + np.abs(y[-2])
        y[:2], exponent = y[-2:] / size, exponent + np.log(size)
    return total[::2] + 1j * total[1::2]


def _turns(angles: Array, count: int) -> Array:
    """exp(i · angle · k) for k < count, with axes (angle, k), from few exponentials."""
    coarse, fine = (np.exp(1j * np.outer(angles, k)) for k in (range(0, count, 64), range(64)))
    return (coarse[:, :, None] * fine[:, None]).reshape(len(angles), -1)[:, :count]


def wigner_of_ket(ket: Array, z: Array) -> Array:
    """W of a wide ket at flat points. Fourier's shift theorem moves ψ to each distinct q."""
    edge, values = _edge(len(ket)), np.zeros(len(z))
    inside = np.flatnonzero(math.sqrt(2) * np.abs(z) < edge)
    if not len(inside):
        return values
    half = 64 * math.ceil(edge * edge / np.pi / 64)
    right, left = _wave(ket, edge / half * np.arange(half + 1))
    spectrum = np.fft.fftshift(np.fft.fft(np.append(right[:-1], left[:0:-1]), norm="forward"))
    qs, column = np.unique(math.sqrt(2) * z[inside].real, return_inverse=True)
    p = math.sqrt(2) * z[inside].imag
    count = 256 * math.ceil(half * (1 + largest_magnitude(p) / edge) / 256)
    step, k = edge / count, np.arange(count)
    for part in tracked(chunks(len(qs), 4 * count), "Finding W"):
        moved = spectrum * _turns(np.pi / edge * qs[part], 2 * half)
        # The frequencies are counted from the lowest, which adds half · π/edge to p.
        wave = np.fft.ifft(moved, 2 * count, norm="forward")
        pairs = wave[:, :count] * wave.take(-k, axis=1).conj()
        pairs *= step * k < edge - np.abs(qs[part, None])  # beyond, ψ would wrap round
        pairs[:, 0] /= 2
        here = np.flatnonzero((column >= part.start) & (column < part.stop))
        ps, row = np.unique(p[here] + half * np.pi / edge, return_inverse=True)
        table = np.concatenate([
            _turns(2 * step * ps[some], count).view(float) @ pairs.view(float).T
            for some in chunks(len(ps), count)
        ])  # fmt: skip
        values[inside[here]] = 4 / np.pi * step * table[row, column[here] - part.start]
    return values


def _wave_functions(q: Array, dim: int) -> Array:
    """⟨q|n⟩, with axes (n, q)."""
    waves = np.zeros((dim + 1, len(q)))
    waves[0] = np.pi**-0.25 * np.exp(-q * q / 2)
    for n in range(1, dim):
        waves[n] = math.sqrt(2 / n) * q * waves[n - 1] - math.sqrt(1 - 1 / n) * waves[n - 2]
    return waves[:dim]


def wigner_on_grid(array: Array, z: Array) -> Array | None:
    """W of a small ket or density matrix on a grid; None where that does not serve.

    When Re z is evenly spaced, all of q ± u lie on one lattice, and the work is a few matrix
    products.
    """
    if z.ndim != 2 or min(z.shape) < 16 or len(array) > 400:
        return None
    if z[0, 0].real == z[0, 1].real and z[0, 0].real != z[1, 0].real:
        turned = wigner_on_grid(array, z.T)
        return None if turned is None else turned.T
    q, p = math.sqrt(2) * z[0].real, math.sqrt(2) * z[:, 0].imag
    spacing = (q[-1] - q[0]) / (len(q) - 1)
    even = largest_magnitude(q - q[0] - spacing * np.arange(len(q))) < 2e-14
    if not (even and spacing > 0 and (z == z[0].real + 1j * z[:, :1].imag).all()):
        return None
    edge = _edge(len(array))
    widest = np.pi / (edge + min(largest_magnitude(p), edge))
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
