"""The phases of homodyne samples."""

import math

import numpy as np

from ...core.support.checks import Array

_MOST_GROUPS = 48


def stray_phases(phase: Array) -> Array:
    """Those too far from the rest to be phases, such as the marks of a missing value."""
    return np.abs(phase) > 100 * (np.median(np.abs(phase)) + 2 * math.pi)


def phase_groups(phase: Array) -> tuple[Array, Array, Array]:
    """Each phase brought into [0, π), the sign that this gives its quadrature, and its group.

    A few distinct phases are a group each. A scan is cut into even sectors.
    """
    turns = np.floor(phase / math.pi + 1e-9)
    folded = phase - math.pi * turns
    distinct, groups = np.unique(folded.round(8), return_inverse=True)
    if len(distinct) > _MOST_GROUPS:
        sectors = int(np.clip(1.2 * len(phase) ** (1 / 3), 16, _MOST_GROUPS))
        sector = (folded * sectors / math.pi).astype(int).clip(0, sectors - 1)
        groups = np.unique(sector, return_inverse=True)[1]
    return folded, 1 - 2 * (turns % 2), groups


def phase_moments(phase: Array, groups: Array, count: int) -> Array:
    """The mean of exp(ikθ) in each group, with axes (group, k), for k < count."""
    sizes, turn = np.bincount(groups), np.exp(1j * phase)
    moments, power = np.empty((len(sizes), count), complex), np.ones_like(turn)
    for k in range(count):
        moments[:, k] = np.bincount(groups, power.real) + 1j * np.bincount(groups, power.imag)
        power *= turn
    return moments / sizes[:, None]
