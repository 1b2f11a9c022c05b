"""Matrix elements of the displacement operator D(z) = exp(z a† − z̄ a)."""

import numpy as np

from .numerics.laguerre import displaced_kets
from .support import checks
from .support.checks import Array
from .support.progress import reporting


def displacement(z: complex, dim: int) -> Array:
    """The exact top-left `dim`×`dim` block of D(z).

    It is a piece of a unitary operator, and so is not itself unitary.

    >>> round(displacement(1, 10)[9, 9].real.item(), 12)
    0.187869395259
    """
    dim = checks.dimension(dim)
    at = np.array([checks.point("z", z)])
    with reporting(True) as progress:
        return displaced_kets(at, dim, np.arange(dim), progress)[:, :, 0].T.copy()
