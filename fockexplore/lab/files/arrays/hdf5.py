"""The arrays in an HDF5 file, as h5py, netCDF-4, Octave and MATLAB 7.3 write it."""

import io
import math
from collections import defaultdict
from collections.abc import Iterator
from functools import partial
from typing import Any

import numpy as np

from ....support.checks import Array
from ..interpret.columns import Unsupported
from . import attributes
from .stored import (
    MANY_CELLS,
    MATLAB_NUMBERS,
    MAX_ARRAYS,
    MAX_CELLS,
    NOT_NUMBERS,
    PLACEHOLDER,
    SPARSE,
    TOO_LARGE,
    Index,
    Stored,
    fault_of,
    refused,
    spelt_out,
)

_MOST_LINKS = 10 * MAX_ARRAYS
_NESTED = "is a cell or struct within a cell: save it by itself, or with -v7"
_FILTERS = {307: "bzip2", 32001: "Blosc", 32004: "LZ4", 32008: "Bitshuffle", 32013: "ZFP"}
_FILTERS |= {32015: "Zstandard", 32026: "Blosc2"}


def _chunk_counts(dataset: Any) -> list[int]:
    return [-(-size // step) for size, step in zip(dataset.shape, dataset.chunks, strict=True)]


def _is_written(dataset: Any, index: Index) -> Array:
    """For each entry of this part, whether its chunk was written. No axis is dropped."""
    written, steps = np.zeros(_chunk_counts(dataset), bool), np.array(dataset.chunks)

    def mark(chunk: Any) -> None:
        written[tuple(chunk.chunk_offset // steps)] = True

    dataset.id.chunk_iter(mark)
    spans = zip(dataset.shape, spelt_out(index, dataset.ndim), steps, strict=True)
    return written[np.ix_(*(np.atleast_1d(range(size)[k]) // step for size, k, step in spans))]


def _with_gaps(stored: Stored, dataset: Any, shape: tuple[int, ...]) -> Stored:
    """With NaN where nothing was written: HDF5 gives zeros, which would pass for measurements.

    `shape` is that of its dimensions, which may be more.
    """
    if dataset.size and not dataset.id.get_storage_size():
        return stored._replace(fault="was never written")
    holes = dataset.chunks and dataset.id.get_num_chunks() < math.prod(_chunk_counts(dataset))

    def with_holes(index: Index) -> Array:
        written = _is_written(dataset, index)
        values = np.where(written.ravel(), np.ravel(stored.load(index)), np.nan)
        if holes and np.isnan(values[-1]):  # The last chunk that was begun ends in zeros too.
            values[np.flatnonzero(np.nan_to_num(values)).max(initial=-1) + 1 :] = np.nan
        return values.reshape(written.shape)

    def padded(index: Index) -> Array:
        ends = [(0, size - own) for size, own in zip(shape, dataset.shape, strict=True)]
        return np.pad(with_holes((...,)), ends, constant_values=np.nan)[index]

    if shape != dataset.shape:
        fault = fault_of(shape, np.dtype(float))
        return stored._replace(shape=shape, load=padded, fault=fault, gaps=True, unfinished=True)
    return stored._replace(load=with_holes, gaps=True, unfinished=True) if holes else stored


def _part(name: str, dataset: Any, index: Index) -> Array:
    from h5py import h5z

    try:
        return np.asarray(dataset[index])
    except OSError:
        settings = dataset.id.get_create_plist()
        for code in (settings.get_filter(k)[0] for k in range(settings.get_nfilters())):
            if not h5z.filter_avail(code):
                raise Unsupported(
                    f"The array {name!r} is compressed with {_FILTERS.get(code, f'filter {code}')}"
                    ", which HDF5 reads only with a plugin. Save it with compression='gzip'; or "
                    "in Python, install hdf5plugin and import it first."
                ) from None
        raise


def _array(name: str, dataset: Any, reverse: bool) -> Iterator[tuple[str, Stored]]:
    """MATLAB and Octave store their axes in `reverse`."""
    # Even the shape of a virtual data set may be sought in other files.
    if dataset.is_virtual or dataset.external:
        yield name, refused("is stored outside the file, and is not followed")
        return
    dtype, shape = dataset.dtype, dataset.shape or ()
    kind, *_ = (reverse and attributes.texts(dataset.attrs, "MATLAB_class")) or ["double"]
    empty = "MATLAB_empty" in dataset.attrs
    if kind == "cell" and dtype == np.dtype(object):
        yield from _cells(name, dataset)
        return
    if dataset.shape is None or dtype.hasobject or kind not in MATLAB_NUMBERS or empty:
        yield name, refused(NOT_NUMBERS)
        return

    def load(field: str | None, index: Index) -> Array:
        # h5py reads a part alone, but takes no steps backwards.
        part = not reverse and all((getattr(k, "step", 1) or 1) > 0 for k in index)
        if not part and fault_of(shape, dtype) == TOO_LARGE:
            raise ValueError(f"{name} {TOO_LARGE}")
        array = _part(name, dataset, index if part else ())
        if dtype.names:
            array = array[field] if field else array["real"] + 1j * array["imag"]
        return array if part else (array.T if reverse else array)[index]

    paired = dtype.names == ("real", "imag")
    unpacked = shape if reverse else dataset.chunks or ()
    for field in [None] if paired else dtype.names or [None]:
        fault = fault_of(unpacked, dtype, "real" if paired else field)
        path = "/".join(filter(None, (name, field)))
        yield path, Stored(shape[::-1] if reverse else shape, partial(load, field), fault)


def _cells(name: str, dataset: Any) -> Iterator[tuple[str, Stored]]:
    """Each cell is a reference within the file. One level is followed, since they could loop."""
    if name.endswith("}") or max(dataset.size, math.prod(dataset.chunks or ())) > MAX_CELLS:
        yield name, refused(_NESTED if name.endswith("}") else MANY_CELLS)
        return
    for k, reference in enumerate(np.ravel(dataset[()]), 1):
        if hasattr(cell := dataset.file[reference], "dtype"):
            yield from _array(f"{name}{{{k}}}", cell, True)
        else:
            yield f"{name}{{{k}}}", refused(_NESTED)


def _by_octave(datasets: dict[str, Any]) -> Iterator[tuple[str, Stored]]:
    """Octave keeps W in W/value, beside W/type. By that path, it is as it is stored."""
    for path, dataset in datasets.items():
        group, _, last = path.rpartition("/")
        for name, stored in _array(path, dataset, False):
            yield name, stored._replace(hidden=True)
        if last != "type" or dataset.is_virtual or dataset.external or dataset.shape != ():
            continue
        name, sort = group.replace("/value/", "/"), str(dataset[()])
        if "sparse" in sort or "range" in sort:
            yield name, refused(SPARSE if "sparse" in sort else "is a range: save it with -v7")
        elif "string" not in sort and f"{group}/value" in datasets:
            yield from _array(name, datasets[f"{group}/value"], True)


def _scales(dataset: Any, axis: int, paths: dict[Any, str]) -> list[str]:
    """The paths of the arrays that are attached to a dimension."""
    try:
        return [paths[dataset.file[one].id] for one in dataset.attrs["DIMENSION_LIST"][axis]]
    except (LookupError, ValueError, TypeError):  # There are none, or they have been deleted.
        return []


def _self_described(datasets: dict[str, Any]) -> Iterator[tuple[str, Stored]]:
    """With the names of their dimensions, and with what their attributes say."""
    paths = {dataset.id: path for path, dataset in datasets.items() if not dataset.is_virtual}
    found: dict[str, Stored] = {}
    labelled = defaultdict(list)
    for path, dataset in datasets.items():
        parts = dict(_array(path, dataset, False))
        found |= parts
        if path not in parts or parts[path].fault:
            continue
        if "".join(attributes.texts(dataset.attrs, "NAME")).startswith("This is a netCDF dim"):
            found[path] = refused(PLACEHOLDER)
            continue
        axes, shape = [], list(dataset.shape)
        for k, label in enumerate(attributes.axis_labels(dataset)):
            scales = _scales(dataset, k, paths)
            axes.append(tuple(filter(None, [label, *(s.rpartition("/")[2] for s in scales)])))
            for scale in scales:
                labelled[scale].append(label)
                # Along netCDF's unlimited dimension, an array ends where its writing ended.
                if dataset.maxshape[k] is None and "_Netcdf4Dimid" in datasets[scale].attrs:
                    shape[k] = max(shape[k], datasets[scale].size)
        stored = attributes.described(parts[path]._replace(axes=tuple(axes)), dataset)
        found[path] = _with_gaps(stored, dataset, tuple(shape))
    for path, stored in found.items():
        yield path, stored._replace(titles=(*stored.titles, *labelled[path]))


def arrays(content: bytes) -> Iterator[tuple[str, Stored]]:
    import h5py

    file, links = h5py.File(io.BytesIO(content), "r"), []
    datasets: dict[str, Any] = {}

    def note(name: bytes, info: Any) -> bool | None:
        links.append((name, info.type))
        return len(links) > _MOST_LINKS or None

    # This walk follows hard links alone. A soft link could lead on to an external one.
    file.id.links.visit(note, info=True)
    if len(links) > _MOST_LINKS:
        raise ValueError(f"it has more than the limit of {_MOST_LINKS:,} entries")
    by_octave = False
    for path, link in links:
        if (name := path.decode(errors="replace")).startswith(("#refs#", "#subsystem#")):
            continue
        if link == h5py.h5l.TYPE_SOFT:
            yield name, refused("is a link, and is not followed: name the array that it points to")
        elif link != h5py.h5l.TYPE_HARD:
            yield name, refused("is a link to another file, and is not followed")
        elif not isinstance(found := file[path], h5py.Dataset):
            by_octave |= "OCTAVE_NEW_FORMAT" in found.attrs
        elif len(datasets) <= MAX_ARRAYS:
            datasets[name] = found
    if content.startswith(b"MATLAB"):
        for name, dataset in datasets.items():
            yield from _array(name, dataset, True)
    else:
        yield from (_by_octave if by_octave else _self_described)(datasets)
