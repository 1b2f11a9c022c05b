"""An array in a file: what its header says of it, and the means to read it."""

import math
from collections.abc import Callable
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from ....support.checks import Array

MAX_UNPACKED_BYTES = 10**9
MAX_ARRAYS = 10_000
MAX_CELLS = 1000

Index: TypeAlias = tuple[Any, ...]

NOT_NUMBERS = "does not hold numbers"
PLACEHOLDER = "is a dimension with no values"
TOO_LARGE = f"unpacks to more than the limit of {MAX_UNPACKED_BYTES // 10**9} GB"
MANY_CELLS = f"has more than the limit of {MAX_CELLS:,} cells: save it as a matrix, by cell2mat"
SPARSE = "is a sparse matrix: save full(A) from MATLAB or Octave, or A.toarray() from SciPy"
MATLAB_NUMBERS = {"double", "single", "logical"}
MATLAB_NUMBERS |= {f"{sign}int{bits}" for sign in ("", "u") for bits in (8, 16, 32, 64)}


class Stored(NamedTuple):
    shape: tuple[int, ...]
    load: Callable[[Index], Array]
    fault: str = ""
    """Why it will not be read, as the end of a sentence."""
    axes: tuple[tuple[str, ...], ...] = ()
    """The names of each dimension, where the file gives any."""
    titles: tuple[str, ...] = ()
    """What else the file calls this array."""
    unit: str = ""
    gaps: bool = False
    """Whether a NaN stands for a value that the file itself marks as missing."""
    notes: tuple[str, ...] = ()
    unfinished: bool = False
    """Whether some of those gaps are parts that were never written."""
    hidden: bool = False
    """Whether it is read only when the user names it."""
    corner: str = ""
    """The words in the first cell of a matrix of text."""
    place: Callable[[tuple[int, ...]], str] | None = None
    """Where an index is in a text or a sheet."""

    @property
    def outside_reach(self) -> bool:
        """Whether it may well hold numbers, but will not be read."""
        return self.fault not in ("", NOT_NUMBERS, PLACEHOLDER)


def held(array: Array) -> Stored:
    """An array that is already in memory."""
    return Stored(array.shape, array.__getitem__, fault_of((), array.dtype))


def refused(fault: str, shape: tuple[int, ...] = ()) -> Stored:
    return Stored(shape, np.empty(0).__getitem__, fault)


def fault_of(shape: tuple[int, ...], dtype: np.dtype[Any], field: str | None = None) -> str:
    if dtype.hasobject:
        return "holds Python objects, whose pickle could run code and is never opened"
    if (dtype[field] if field else dtype).kind not in "biufc":
        return NOT_NUMBERS
    return TOO_LARGE if math.prod(shape) * dtype.itemsize > MAX_UNPACKED_BYTES else ""


def spelt_out(index: Index, ndim: int) -> Index:
    """With an entry for every axis, in place of ... or of those that were left out."""
    given = [k for k in index if k is not ...]
    at = index.index(...) if len(given) < len(index) else len(index)
    return (*given[:at], *[slice(None)] * (ndim - len(given)), *given[at:])
