"""An array's path with plain indices, such as "run/signal[..., 1]": parsed, and never evaluated."""

import math
import re
from collections.abc import Iterable, Mapping
from typing import NamedTuple

import numpy as np

from ....support import checks
from ....support.checks import Array
from ....support.markup import first_few
from ...data.rows import MAX_ROWS
from ..interpret.columns import as_header, hinted_role, role_of, unit_in
from ..interpret.conventions import unit_for
from ..interpret.fields import Fields
from ..interpret.options import Options
from .stored import Index, Stored, spelt_out

_INDEX = re.compile(r"[-+]?[0-9]{1,18}|(([-+]?[0-9]{1,18})? ?: ?){1,2}([-+]?[0-9]{1,18})?|\.\.\.|…")
_COMMA = re.compile(r"\s*,\s*")
_MOST_LISTED = 30


class Selection(NamedTuple):
    text: str
    name: str
    stored: Stored
    at: Index
    shape: tuple[int, ...]
    """Without the axes of length 1, of which MATLAB gives one to every vector."""

    @property
    def size(self) -> int:
        return math.prod(self.shape)

    @property
    def header(self) -> str:
        """What it would be called as a column: by its name, or else by a title that says more."""
        own, titles = as_header(self.name), map(as_header, self.stored.titles)
        known = (name for name in titles if role_of(name) or name in ("x", "y"))
        return own if hinted_role(own) else next(known, own)

    @property
    def role(self) -> str | None:
        return role_of(self.header)

    @property
    def unit(self) -> str:
        return self.stored.unit or unit_in(self.name)

    @property
    def axes(self) -> tuple[tuple[str, ...], ...]:
        """The names of each of its dimensions. A vector's own name is one of them."""
        shape, own = self.stored.shape, (self.name.rpartition("/")[2],) * (len(self.shape) == 1)
        each = self.stored.axes or [()] * len(shape)
        return tuple(
            names + own
            for names, size, k in zip(each, shape, spelt_out(self.at, len(shape)), strict=True)
            if isinstance(k, slice) and len(range(size)[k]) != 1
        )

    def load(self) -> Array:
        if not 0 < (size := self.size) <= MAX_ROWS:
            raise ValueError(
                f"The array {self.text!r} has {size:,} entries, and the limit is 1 to "
                f"{MAX_ROWS:,}. Name a part of it with indices, or bin the data."
            )
        array = np.asarray(self.stored.load(self.at))
        if array.dtype.kind not in "biufc" or array.size != size:
            raise ValueError(f"The array {self.name!r} is not as its header says. Save it again.")
        with np.errstate(all="ignore"):
            return array.astype(complex if array.dtype.kind == "c" else float).reshape(self.shape)


def describe(fields: Fields, read: Iterable[tuple[str, Selection]], options: Options) -> Fields:
    """Add what the file says of the arrays that were read, each in its role."""
    for role, one in read:
        unit, doubt = unit_for(role, one.unit, options)
        fields.units |= {role: unit} if unit else {}
        fields.used.add(one.name)
        fields.gaps |= one.stored.gaps
        fields.notes += [f"{one.name!r} {note}" for note in one.stored.notes]
        if one.stored.unfinished and np.isnan(one.load()).any():
            fields.warnings.append(
                f"Parts of {one.name!r} were never written, as if its run was broken off. They are "
                "no data, and were left out. If they stand for zeros, write those."
            )
        fields.warnings += [f"In {one.name!r}, {doubt}"] if doubt else []
    return fields


def listing(arrays: Mapping[str, Stored]) -> str:
    """A sentence with every array's name and shape."""
    usable = sorted(arrays.items(), key=lambda item: bool(item[1].fault))
    names = [
        f"{name[:80]!r} " + (f"({one.fault})" if one.fault else str(tuple(map(int, one.shape))))
        for name, one in usable
        if not one.hidden
    ]
    return f"The arrays are: {first_few(names, _MOST_LISTED)}." if names else "There are no arrays."


def _index(part: str, whole: str) -> object:
    if not _INDEX.fullmatch(part):
        raise ValueError(
            f"{checks.brief(whole)} is not a path with plain indices. Between its brackets may "
            "stand whole numbers, slices and ..., as in 'run/signal[..., 1]'."
        )
    if ":" in part:
        return slice(*(int(end) if end.strip() else None for end in part.split(":")))
    return ... if part in ("...", "…") else int(part)


def select(arrays: Mapping[str, Stored], text: str) -> Selection:
    """Where there is only one array, its name may be left out, and "2" means its column 2."""
    name, index = text, (...,)  # type: tuple[str, Index]
    if text not in arrays:
        name = text.strip()
        if len(arrays) == 1 and re.fullmatch("[0-9]+", name):
            name = f"[:, {name}]"
        if name.endswith("]") and "[" in name:
            name, _, inside = name[:-1].rpartition("[")
            index = tuple(
                _index(part, text)
                for part in _COMMA.split(" ".join(inside.split()).removesuffix(","))
            )
    spellings = [name, name.strip(" /"), name.replace(".", "/"), name.rpartition(".")[0]]
    if len(arrays) == 1 and not name:
        spellings += list(arrays)
    if (found := next((one for one in spellings if one in arrays), None)) is None:
        raise ValueError(
            f"There is no array {checks.brief(name)}: give a path and plain indices, with no "
            f"arithmetic. {listing(arrays)}"
        )
    if (stored := arrays[found]).fault:
        raise ValueError(f"The array {found!r} {stored.fault}.")
    if len(stored.shape) == 2 and stored.shape[0] == 1 and [*map(type, index)] == [slice]:
        index = (0, *index)  # MATLAB's vectors are rows, along which a slice is meant
    try:
        shape = np.broadcast_to(False, stored.shape)[index].shape
    except (IndexError, ValueError, OverflowError) as error:
        raise ValueError(
            f"{checks.brief(text)} does not fit the shape {stored.shape}: {error}."
        ) from None
    return Selection(text, found, stored, index, tuple(size for size in shape if size != 1))
