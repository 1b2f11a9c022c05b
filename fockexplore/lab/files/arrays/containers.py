"""The arrays in NumPy, MATLAB and HDF5 files. Each is listed from its header, and read on demand.

Nothing is unpickled, and nothing outside the file is opened.
"""

import io
import math
import zipfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from itertools import islice
from typing import IO, Any

import numpy as np

from ....support.checks import Array
from ....support.portable.routines import has
from ..interpret.columns import Unsupported
from . import hdf5, matlab
from .stored import (
    MANY_CELLS,
    MATLAB_NUMBERS,
    MAX_ARRAYS,
    MAX_CELLS,
    MAX_UNPACKED_BYTES,
    NOT_NUMBERS,
    SPARSE,
    TOO_LARGE,
    Index,
    Stored,
    fault_of,
    held,
    refused,
)

# What stands beside the "data" of a sparse matrix, as SciPy and MATLAB 7.3 save it.
_SPARSE_PARTS = (("indices", "indptr"), ("format", "shape"), ("ir", "jc"))


@contextmanager
def _readable(what: str) -> Iterator[None]:
    try:
        yield
    except Unsupported:
        raise
    except Exception as error:  # the libraries raise whatever their parsers happen to meet
        raise ValueError(
            f"This is not a readable {what} ({str(error)[:200] or type(error).__name__}). "
            "Is it cut short? Save or copy it again."
        ) from None


def _npy(open_file: Callable[[], IO[bytes]], name: str = "") -> Iterator[tuple[str, Stored]]:
    form = np.lib.format
    with open_file() as file:
        old = form.read_magic(file) == (1, 0)
        shape, _, dtype = (form.read_array_header_1_0 if old else form.read_array_header_2_0)(file)

    def load(field: str | None, index: Index) -> Array:
        with open_file() as file:
            array = form.read_array(file, allow_pickle=False)
        return (array[field] if field else array)[index]

    for field in dtype.names or [None]:
        path = "/".join(filter(None, (name, field)))
        yield path, Stored(shape, partial(load, field), fault_of(shape, dtype, field))


def _npz(content: bytes) -> Iterator[tuple[str, Stored]]:
    archive = zipfile.ZipFile(io.BytesIO(content))
    for name in archive.namelist():
        if name.endswith(".npy") and not name.startswith("__MACOSX/"):
            yield from _npy(partial(archive.open, name), name.removesuffix(".npy"))


def _matlab_fields(name: str, value: Any) -> Iterator[tuple[str, Stored]]:
    if not isinstance(value, np.ndarray):
        yield name, refused(SPARSE if hasattr(value, "toarray") else NOT_NUMBERS)
    elif value.dtype == object and value.size > MAX_CELLS:
        yield name, refused(MANY_CELLS)
    elif value.dtype == object:
        for k, cell in enumerate(value.ravel("F"), 1):
            yield from _matlab_fields(f"{name}{{{k}}}", cell)
    elif value.dtype.names:
        for k, record in enumerate(value.ravel("F")):
            own = name if value.size == 1 else f"{name}({k + 1})"
            for field in value.dtype.names:
                yield from _matlab_fields(f"{own}/{field}", record[field])
    else:
        yield name, held(value)


def _matlab(content: bytes) -> Iterator[tuple[str, Stored]]:
    from scipy.io import loadmat, whosmat

    def load(name: str, variable: matlab.Variable | None, index: Index) -> Array:
        if variable:
            variable.check()
        return loadmat(io.BytesIO(content), variable_names=[name])[name][index]

    listed, room = whosmat(io.BytesIO(content)), MAX_UNPACKED_BYTES
    tagged = [None] * len(listed) if matlab.is_version_4(content) else matlab.variables(content)
    if len({name for name, *_ in listed}) < len(listed):
        raise ValueError("two arrays have one name")
    for (name, shape, kind), variable in zip(listed, tagged, strict=True):
        size = variable.size if variable else 0
        nests = kind in ("struct", "cell")
        if max(size, 8 * math.prod(shape)) > (room if nests else MAX_UNPACKED_BYTES):
            yield name, refused(TOO_LARGE, shape)
        elif kind == "cell" and math.prod(shape) > MAX_CELLS:
            yield name, refused(MANY_CELLS)
        elif nests:
            room -= size  # its parts have no header of their own, so it is unpacked now
            yield from _matlab_fields(name, load(name, variable, (...,)))
        else:
            fault = "" if kind in MATLAB_NUMBERS else SPARSE if kind == "sparse" else NOT_NUMBERS
            yield name, Stored(shape, partial(load, name, variable), fault)


def _require(library: str, what: str) -> None:
    if not has(library):
        raise Unsupported(
            f"This is {what}, and it may well be sound. But this Python has no {library}, as in a "
            "browser, and so cannot read that format. Save the data as text, .npz or .xlsx, or "
            "open the file with fockexplore installed on your computer."
        )


def _reader(content: bytes) -> tuple[str, Iterator[tuple[str, Stored]]] | None:
    if content.startswith(b"\x93NUMPY"):
        return ".npy file", _npy(partial(io.BytesIO, content))
    if content.startswith(b"PK\x03\x04"):
        with _readable(".xlsx workbook or .npz archive"):
            names = zipfile.ZipFile(io.BytesIO(content)).namelist()
        return (".npz archive", _npz(content)) if any(n.endswith(".npy") for n in names) else None
    # The signature may follow a block of the user's own, as MATLAB's does.
    if any(content.startswith(b"\x89HDF\r\n\x1a\n", at) for at in (0, *(512 << np.arange(16)))):
        _require("h5py", "an HDF5, netCDF-4 or MATLAB 7.3 file")
        return "HDF5 or MATLAB 7.3 file", hdf5.arrays(content)
    if content[124:128] in (b"\0\1IM", b"\1\0MI", b"\0\2IM") or matlab.is_version_4(content):
        _require("scipy", "a MATLAB file")
        return "MATLAB file", _matlab(content)
    return None


def arrays_in(content: bytes) -> dict[str, Stored] | None:
    """By their paths, which is "" for that of a .npy file. None for any other sort of file."""
    if (reader := _reader(content)) is None:
        return None
    (what, listed), found = reader, {}
    with _readable(what):
        for name, stored in islice(listed, MAX_ARRAYS + 1):
            if min(stored.shape, default=0) < 0:
                raise ValueError("a length is negative")
            found[name] = stored._replace(load=_readable(what)(stored.load))
    if len(found) > MAX_ARRAYS:
        raise ValueError(f"The file is past the limit of {MAX_ARRAYS:,} arrays. Split it by state.")
    for group in [name[:-4] for name in found if name.rpartition("/")[2] == "data"]:
        if any(all(group + part in found for part in parts) for parts in _SPARSE_PARTS):
            found = {name: one for name, one in found.items() if not name.startswith(group)}
            found[group.rstrip("/")] = refused(SPARSE)
    return found
