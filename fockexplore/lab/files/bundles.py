"""Several files that hold one measurement between them."""

import math
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from .arrays import numbering, traces
from .arrays.containers import arrays_in
from .arrays.stored import Stored
from .interpret.columns import is_time, is_vacuum, role_of
from .interpret.fields import Fields, end_to_end, unravelled
from .interpret.options import Options
from .sources import File
from .text.labels import unlabelled
from .text.pages import block_arrays, sheet_of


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
    numbered = any("[" in path for path in options.roles.values())
    block = unlabelled(sheet_of(file.content, options).block(), options, numbered)
    return block_arrays(block, file.stem, options), block.warnings


def _titles(files: list[File], options: Options) -> Iterator[str]:
    """Files of one name are told apart by their folders, as in trace(run2), or else by counting."""
    shared = set.intersection(*({*file.folders} for file in files))
    folders = ["_".join(part for part in file.folders if part not in shared) for file in files]
    stems = [file.stem for file in files]
    places = list(zip(stems, folders, strict=True))
    for k, (stem, folder) in enumerate(places, 1):
        counted = f"{stem}({k})"
        asked_for = any(counted in path for path in options.roles.values())
        if stems.count(stem) == 1:
            yield stem
        elif folder and places.count((stem, folder)) == 1 and not asked_for:
            yield f"{stem}({folder})"
        else:
            yield counted


def _has_own_phases(stored: dict[str, Stored], options: Options) -> bool:
    """Whether one file of several could hold phases as well as quadratures."""
    if options.phases is not None:
        return False
    if any(map(is_time, stored)):
        phased = any(role_of(name.rpartition("/")[2]) == "theta" for name in stored)
        return phased and (options.phased or not (options.kind or options.columns))
    paired = any(len(one.shape) == 2 and 2 in one.shape for one in stored.values())
    return options.phased and (len(stored) > 1 or paired)


class Bundle(NamedTuple):
    arrays: dict[str, Stored]
    """Named after their files: "axis" for axis.npy, "run/W" for W in run.h5."""
    warnings: list[str]
    complete: bool
    """Whether each file can be read by itself, so that they are to be `joined`."""


def bundled(files: list[File], options: Options) -> Bundle:
    found: dict[str, Stored] = {}
    warnings, complete = [], True
    titles = list(_titles(files, options))
    named = numbering.phases_in([title for title in titles if not is_vacuum(title)])
    # Where the names give the phases, no column does.
    known = replace(options, phases=named[0]) if named else options
    for file, title in zip(files, titles, strict=True):
        with _naming(file):
            stored, own = _arrays_of(file, options)
            stored = traces.with_clock(stored, title, known)
        complete &= _has_own_phases(stored, options)
        found |= {"/".join(filter(None, (title, name))): one for name, one in stored.items()}
        warnings += [f"{file.name}: {warning}" for warning in own]
    return Bundle(found, warnings, complete)


def joined(files: list[File], read: Callable[[File], Fields]) -> Fields:
    """The rows of all the files, one after another."""
    parts: list[Fields] = []
    for file in files:
        with _naming(file):
            parts.append(part := read(file))
            if part.saved or part.labels:
                raise ValueError("Saved data sets and labelled rows are read one file at a time.")
            if (part.arrays.keys(), part.units) != (parts[0].arrays.keys(), parts[0].units):
                raise ValueError(f"Its columns or units differ from those of {files[0].name}.")
    titles = [file.name for file in files]  # which outlive the files' bytes

    def within(k: int, at: int) -> str:
        return f"{titles[k]}, {parts[k].place(unravelled(at, parts[k].shape))}"

    place = end_to_end([math.prod(part.shape) for part in parts], within)
    flat = [*map(Fields.flat, parts)]
    arrays = {role: np.concatenate([own[role] for own in flat]) for role in flat[0]}
    notes = [f"{len(files)} files were joined.", *dict.fromkeys(n for p in parts for n in p.notes)]
    warnings = [
        f"{f.name}: {warning}" for f, p in zip(files, parts, strict=True) for warning in p.warnings
    ]
    if 0 < len(vacua := [f.name for f in files if is_vacuum(f.stem)]) < len(files):
        warnings.append(
            f"{vacua[0]} is named as a vacuum, but was joined to the samples of the state. Read it "
            "by itself, and give it as the reference."
        )
    gaps = any(part.gaps for part in parts)
    return replace(
        parts[0], arrays=arrays, place=place, notes=notes, warnings=warnings, gaps=gaps, unsure=None
    )
