"""What files hold, for a user to choose from."""

import math
from collections.abc import Iterator, Mapping
from contextlib import suppress
from itertools import islice
from typing import NamedTuple, TypeAlias

from . import bundles
from .arrays.containers import arrays_in
from .arrays.stored import Stored
from .interpret.options import Options
from .sources import File
from .text import pages, workbooks

Shape: TypeAlias = tuple[int, ...]

_MOST = 300
_MOST_LAYERS = 16
# A block with no names that is any wider is a matrix.
_MOST_COLUMNS = 8


class Inventory(NamedTuple):
    sheets: list[str]
    entries: dict[str, Shape]
    """Arrays and their shapes, by the text that `columns=` takes. A column of text has no shape."""


def _parts(stored: Mapping[str, Stored]) -> Iterator[tuple[str, Shape]]:
    """Each array, and its layers along a short first or last axis."""
    for name, one in stored.items():
        if one.fault or one.hidden or math.prod(one.shape) < 2:
            continue
        shape = tuple(int(size) for size in one.shape if size > 1)
        yield name, shape
        first, last = one.shape[0], one.shape[-1]
        if 1 < (layers := min(first, last)) < min(max(shape), _MOST_LAYERS + 1):
            form, rest = ("[..., {}]", shape[:-1]) if last == layers else ("[{}]", shape[1:])
            yield from ((name + form.format(k), rest) for k in range(layers))


def _columns(file: File, sheet: str | None) -> list[str]:
    page = pages.sheet_of(file.content, Options(sheet=sheet))
    if page.table:
        return page.table.header[1]
    block = page.block()
    return block.table().header[1] if block.names or block.width <= _MOST_COLUMNS else []


def inventory(files: list[File], sheet: str | None = None) -> Inventory:
    """As much as can be told. Why a file cannot be read is left for `read` to say."""
    sheets, first, entries = [], files[0], {}
    with suppress(ValueError):
        if len(files) > 1:
            entries = dict(_parts(bundles.bundled(files, Options(sheet=sheet, mask="nan")).arrays))
        elif (stored := arrays_in(first.content)) is not None:
            entries = dict(_parts({name or first.stem: one for name, one in stored.items()}))
        else:
            if first.content.startswith(workbooks.SIGNATURE):
                sheets = list(workbooks.sheets(first.content))
            names = map(str.strip, _columns(first, sheet if sheet in sheets else None))
            entries = dict.fromkeys(filter(None, names), ())
    return Inventory(sheets, dict(islice(entries.items(), _MOST)))
