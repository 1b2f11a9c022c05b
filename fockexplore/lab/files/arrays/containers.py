"""The arrays in NumPy, MATLAB and HDF5 files. Each is listed from its header, and read on demand.

Nothing is unpickled, and nothing outside the file is opened.
"""

import io
import math
import zipfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from typing import IO, Any, NamedTuple, TypeAlias

import numpy as np

from ....core.support.checks import Array
from . import matlab

MAX_UNPACKED_BYTES = 10**9
MAX_ARRAYS = 10_000
MAX_CELLS = 1000

Index: TypeAlias = tuple[Any, ...]

_NOT_NUMBERS = "does not hold numbers"
_TOO_LARGE = f"unpacks to more than the limit of {MAX_UNPACKED_BYTES // 10**9} GB"
_MANY_CELLS = f"has more than the limit of {MAX_CELLS:,} cells: save it as a matrix, by cell2mat"
_NESTED = "is a cell or struct within a cell: save it by itself, or with -v7"
_MATLAB_NUMBERS = {"double", "single", "logical"}
_MATLAB_NUMBERS |= {f"{sign}int{bits}" for sign in ("", "u") for bits in (8, 16, 32, 64)}


class Stored(NamedTuple):
    shape: tuple[int, ...]
    load: Callable[[Index], Array]
    fault: str = ""
    """Why it will not be read, as the end of a sentence."""

    @property
    def outside_reach(self) -> bool:
        """Whether it may well hold numbers, but will not be read."""
        return self.fault not in ("", _NOT_NUMBERS)


def held(array: Array) -> Stored:
    """An array that is already in memory."""
    return Stored(array.shape, array.__getitem__, _fault((), array.dtype))


def _refused(fault: str, shape: tuple[int, ...] = ()) -> Stored:
    return Stored(shape, np.empty(0).__getitem__, fault)


def _fault(shape: tuple[int, ...], dtype: np.dtype[Any], field: str | None = None) -> str:
    if dtype.hasobject:
        return "holds Python objects, whose pickle could run code and is never opened"
    if (dtype[field] if field else dtype).kind not in "biufc":
        return _NOT_NUMBERS
    return _TOO_LARGE if math.prod(shape) * dtype.itemsize > MAX_UNPACKED_BYTES else ""


@contextmanager
def _readable(what: str) -> Iterator[None]:
    try:
        yield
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
    if min(shape, default=0) < 0:
        raise ValueError("a length is negative")

    def load(field: str | None, index: Index) -> Array:
        with open_file() as file:
            array = form.read_array(file, allow_pickle=False)
        return (array[field] if field else array)[index]

    for field in dtype.names or [None]:
        path = "/".join(filter(None, (name, field)))
        yield path, Stored(shape, partial(load, field), _fault(shape, dtype, field))


def _npz(content: bytes) -> Iterator[tuple[str, Stored]]:
    archive = zipfile.ZipFile(io.BytesIO(content))
    for name in archive.namelist():
        if name.endswith(".npy") and not name.startswith("__MACOSX/"):
            yield from _npy(partial(archive.open, name), name.removesuffix(".npy"))


def _hdf5_array(name: str, dataset: Any, by_matlab: bool) -> Iterator[tuple[str, Stored]]:
    # Even the shape of a virtual data set may be sought in other files.
    if dataset.is_virtual or dataset.external:
        yield name, _refused("is stored outside the file, and is not followed")
        return
    dtype, shape = dataset.dtype, dataset.shape or ()
    kind = dataset.attrs.get("MATLAB_class", b"double") if by_matlab else b"double"
    kind = kind.decode() if isinstance(kind, bytes) else kind
    empty = "MATLAB_empty" in dataset.attrs
    if kind == "cell" and dtype == np.dtype(object):
        yield from _hdf5_cells(name, dataset)
        return
    if dataset.shape is None or dtype.hasobject or kind not in _MATLAB_NUMBERS or empty:
        yield name, _refused(_NOT_NUMBERS)
        return

    def load(field: str | None, index: Index) -> Array:
        # MATLAB stores its axes in reverse. h5py reads a part alone, but takes no steps backwards.
        part = not by_matlab and all((getattr(k, "step", 1) or 1) > 0 for k in index)
        if not part and math.prod(shape) * dtype.itemsize > MAX_UNPACKED_BYTES:
            raise ValueError(f"{name} {_TOO_LARGE}")
        array = np.asarray(dataset[index if part else ()])
        if dtype.names:
            array = array[field] if field else array["real"] + 1j * array["imag"]
        return array if part else (array.T if by_matlab else array)[index]

    paired = dtype.names == ("real", "imag")
    unpacked = shape if by_matlab else dataset.chunks or ()
    for field in [None] if paired else dtype.names or [None]:
        fault = _fault(unpacked, dtype, "real" if paired else field)
        path = "/".join(filter(None, (name, field)))
        yield path, Stored(shape[::-1] if by_matlab else shape, partial(load, field), fault)


def _hdf5_cells(name: str, dataset: Any) -> Iterator[tuple[str, Stored]]:
    """Each cell is a reference within the file. One level is followed, since they could loop."""
    if name.endswith("}") or max(dataset.size, math.prod(dataset.chunks or ())) > MAX_CELLS:
        yield name, _refused(_NESTED if name.endswith("}") else _MANY_CELLS)
        return
    for k, reference in enumerate(np.ravel(dataset[()]), 1):
        if hasattr(cell := dataset.file[reference], "dtype"):
            yield from _hdf5_array(f"{name}{{{k}}}", cell, True)
        else:
            yield f"{name}{{{k}}}", _refused(_NESTED)


def _hdf5(content: bytes) -> Iterator[tuple[str, Stored]]:
    import h5py

    file, links = h5py.File(io.BytesIO(content), "r"), []

    def note(name: bytes, info: Any) -> bool | None:
        links.append((name, info.type))
        return len(links) > 10 * MAX_ARRAYS or None

    # This walk follows hard links alone. A soft link could lead on to an external one.
    file.id.links.visit(note, info=True)
    if len(links) > 10 * MAX_ARRAYS:
        raise ValueError(f"it has more than the limit of {10 * MAX_ARRAYS:,} entries")
    for path, link in links:
        if (name := path.decode(errors="replace")).startswith(("#refs#", "#subsystem#")):
            continue
        if link == h5py.h5l.TYPE_SOFT:
            yield name, _refused("is a link, and is not followed: name the array that it points to")
        elif link != h5py.h5l.TYPE_HARD:
            yield name, _refused("is a link to another file, and is not followed")
        elif isinstance(found := file[path], h5py.Dataset):
            yield from _hdf5_array(name, found, content.startswith(b"MATLAB"))


def _matlab_fields(name: str, value: Any) -> Iterator[tuple[str, Stored]]:
    if not isinstance(value, np.ndarray):
        yield name, _refused(_NOT_NUMBERS)
    elif value.dtype == object and value.size > MAX_CELLS:
        yield name, _refused(_MANY_CELLS)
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
        if min(shape, default=0) < 0:
            raise ValueError("a length is negative")
        nests = kind in ("struct", "cell")
        if max(size, 8 * math.prod(shape)) > (room if nests else MAX_UNPACKED_BYTES):
            yield name, _refused(_TOO_LARGE, shape)
        elif kind == "cell" and math.prod(shape) > MAX_CELLS:
            yield name, _refused(_MANY_CELLS)
        elif nests:
            room -= size  # its parts have no header of their own, so it is unpacked now
            yield from _matlab_fields(name, load(name, variable, (...,)))
        else:
            fault = "" if kind in _MATLAB_NUMBERS else _NOT_NUMBERS
            yield name, Stored(shape, partial(load, name, variable), fault)


def _reader(content: bytes) -> tuple[str, Iterator[tuple[str, Stored]]] | None:
    if content.startswith(b"\x93NUMPY"):
        return ".npy file", _npy(partial(io.BytesIO, content))
    if content.startswith(b"PK\x03\x04"):
        with _readable(".xlsx workbook or .npz archive"):
            names = zipfile.ZipFile(io.BytesIO(content)).namelist()
        return (".npz archive", _npz(content)) if any(n.endswith(".npy") for n in names) else None
    # The signature may follow a block of the user's own, as MATLAB's does.
    if any(content.startswith(b"\x89HDF\r\n\x1a\n", at) for at in (0, *(512 << np.arange(16)))):
        return "HDF5 or MATLAB 7.3 file", _hdf5(content)
    if content[124:128] in (b"\0\1IM", b"\1\0MI", b"\0\2IM") or matlab.is_version_4(content):
        return "MATLAB file", _matlab(content)
    return None


def arrays_in(content: bytes) -> dict[str, Stored] | None:
    """By their paths, which is "" for that of a .npy file. None for any other sort of file."""
    if (reader := _reader(content)) is None:
        return None
    what, found = reader[0], {}
    with _readable(what):
        for name, stored in reader[1]:
            found[name] = stored._replace(load=_readable(what)(stored.load))
            if len(found) > MAX_ARRAYS:
                break
    if len(found) > MAX_ARRAYS:
        raise ValueError(f"The file is past the limit of {MAX_ARRAYS:,} arrays. Split it by state.")
    return found
