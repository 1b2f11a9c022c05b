"""Two states that the paper's data cannot tell apart."""

import math
from typing import Any

import numpy as np

from ...support import checks
from ...support.checks import MAX_DIM, Array
from ...support.precision import mp, precision
from .base import State
from .surveyed import weights_from


class _Twin(State):
    _tails = None

    def __init__(self, l: int, sign: int) -> None:
        self.label, self._l, self._sign = f"twin({l}, {sign:+})", l, sign
        shares = (np.arange(MAX_DIM)[:, None] + np.arange(1.0, l + 1)).prod(axis=1) ** -0.5
        # Beyond these, with x = n + (l+1)/2, a share is x^(−l/2) (1 + l(l²−1)/(48x²) + …).
        with precision(20):
            x = MAX_DIM + (l + 1) / 2
            rest = float(mp.zeta(l / 2, x) + l * (l * l - 1) / 48 * mp.zeta(l / 2 + 2, x))
        beyond = weights_from(shares, rest)
        self._total, self._shares, self._beyond = beyond[0], shares / beyond[0], beyond / beyond[0]

    def _share(self, n: int) -> Any:
        return 1 / mp.sqrt(math.perm(n + self._l, self._l)) / self._total if n >= 0 else mp.zero

    def _element(self, m: int, n: int) -> Any:
        if m == n:
            return (self._share(n) + self._share(n - self._l)) / 2
        return self._sign * self._share(min(m, n)) / 2 if abs(m - n) == self._l else mp.zero

    def _lost(self, dim: int) -> float:
        return float(self._beyond[dim] + self._beyond[max(dim - self._l, 0)]) / 2

    def _band(self, l: int, dim: int) -> Array:
        halves = self._shares[: max(dim - l, 0)].astype(complex) / 2
        if l == 0:
            return halves + np.pad(halves, (self._l, 0))[:dim]
        return self._sign * halves if l == self._l else 0 * halves

    def _block(self, dim: int) -> Array:
        block, n = np.diag(self._band(0, dim)), np.arange(max(dim - self._l, 0))
        block[n + self._l, n] = block[n, n + self._l] = self._band(self._l, dim)
        return block


def twin_states(l: int) -> tuple[State, State]:
    """Two states that differ on band l, and share every dₛ with s ≥ l of equation (5).

    They are the mixtures of all (|n⟩ ± |n+l⟩)/√2, with weights in proportion to √(n!/(n+l)!). Their
    rescaled bands are constant, and differences erase that. The weights have a sum only for l ≥ 3.

    >>> import fockexplore as fx
    >>> for twin in fx.theory.twin_states(3):
    ...     print(fx.tomogram_series(twin, 3, 0, 4).table().data.real.round(3) + 0)
    [ 0.049 -0.099  0.049  0.     0.   ]
    [-0.049  0.099 -0.049  0.     0.   ]
    """
    l = checks.integer("l", l, 3, 20)
    return _Twin(l, 1), _Twin(l, -1)
