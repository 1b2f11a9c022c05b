"""Several files that hold one measurement between them."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager

import numpy as np

from .arrays.containers import Stored, arrays_in, held
from .interpret.fields import Fields
from .interpret.options import Options
from .sources import File
from .text.pages import sheet_of


@contextmanager
def _naming(file: File) -> Iterator[None]:
    try:
        yield
    except ValueError as error:
        raise ValueError(f"{file.name}: {error}") from None


def _arrays_of(file: File, options: Options) -> tuple[dict[str, Stored], list[str]]:
    """By their paths within the file, and any warnings about them."""
    if (stored := arrays_in(file.content)) is not None:
        return stored, []
    block = sheet_of(file.content, options).block()
    numbers, warnings = block.numbers(options.mask is not None), block.warnings
    if not block.names or block.width == 1:
        return {"": held(numbers)}, warnings
    names = [name.strip() for name in block.names[1]]
    return {name: held(column) for name, column in zip(names, numbers.T, strict=True)}, warnings


def bundled(files: list[File], options: Options) -> tuple[list[dict[str, Stored]], list[str]]:
    """The arrays of each file, named after it: "axis" for axis.npy, "run/W" for W in run.h5."""
    found, warnings = [], []
    stems = [file.stem for file in files]
    for k, (file, stem) in enumerate(zip(files, stems, strict=True)):
        with _naming(file):
            stored, own = _arrays_of(file, options)
        stem = stem if stems.count(stem) == 1 else f"{stem}({k + 1})"
        found.append({"/".join(filter(None, (stem, name))): one for name, one in stored.items()})
        warnings += [f"{file.name}: {warning}" for warning in own]
    return found, warnings


def has_own_phases(stored: dict[str, Stored]) -> bool:
    """Whether one file of several could hold phases as well as quadratures."""
    return len(stored) > 1 or any(len(one.shape) == 2 and 2 in one.shape for one in stored.values())


def joined(files: list[File], read: Callable[[File], Fields]) -> Fields:
    """The rows of all the files, one after another."""
    parts, columns = [], []
    for file in files:
        with _naming(file):
            parts.append(part := read(file))
            if part.saved or part.labels:
                raise ValueError("Saved data sets and labelled rows are read one file at a time.")
            if (part.arrays.keys(), part.units) != (parts[0].arrays.keys(), parts[0].units):
                raise ValueError(f"Its columns or units differ from those of {files[0].name}.")
        columns.append(np.broadcast_arrays(*(part.arrays[role] for role in parts[0].arrays)))
    starts = np.cumsum([0, *(own[0].size for own in columns)])

    def place(index: tuple[int, ...]) -> str:
        k = int(np.searchsorted(starts, index[0], "right")) - 1
        within = np.unravel_index(index[0] - starts[k], columns[k][0].shape)
        return f"{files[k].name}, {parts[k].place(tuple(map(int, within)))}"

    arrays = {
        role: np.concatenate([own[k].ravel() for own in columns])
        for k, role in enumerate(parts[0].arrays)
    }
    notes = [f"{len(files)} files were joined.", *dict.fromkeys(n for p in parts for n in p.notes)]
    warnings = [
        f"{f.name}: {warning}" for f, p in zip(files, parts, strict=True) for warning in p.warnings
    ]
    return Fields(arrays, place, parts[0].names, parts[0].units, notes=notes, warnings=warnings)
