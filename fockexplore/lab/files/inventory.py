"""What files hold, for a user to choose from."""

import math
from collections.abc import Iterator, Mapping
from itertools import islice
from typing import NamedTuple

from . import bundles
from .arrays.containers import arrays_in
from .arrays.stored import Stored
from .interpret.options import Options
from .sources import File
from .text import pages, workbooks

_MOST = 300
_MOST_LAYERS = 16


class Inventory(NamedTuple):
    sheets: list[str]
    """Empty unless there are several."""
    entries: dict[str, str]
    """Columns or arrays: each as `columns=` takes it, and in words."""


def _parts(stored: Mapping[str, Stored]) -> Iterator[tuple[str, str]]:
    """Each array, and its layers along any short first or last axis."""
    for name, one in stored.items():
        if one.fault or one.hidden or math.prod(one.shape) < 2:
            continue
        shape = tuple(int(size) for size in one.shape)
        yield name, f"{name} {shape}"
        if sum(size > 1 for size in shape) > 1 and min(shape[0], shape[-1]) <= _MOST_LAYERS:
            last = shape[-1] <= shape[0]
            for k in range(shape[-1 if last else 0]):
                text = f"{name}[..., {k}]" if last else f"{name}[{k}]"
                yield text, text


def _columns(file: File, options: Options) -> Iterator[tuple[str, str]]:
    sheet = pages.sheet_of(file.content, options)
    if sheet.table and not pages.is_axis_row(sheet.table.header[1], options):
        names = sheet.table.header[1]
    elif (block := sheet.block()).names or block.width <= 8:
        names = block.table().header[1]
    else:
        return
    yield from ((name.strip(), name.strip()) for name in names if name.strip())


def inventory(files: list[File], sheet: str | None = None) -> Inventory:
    """As much as can be told. Why a file cannot be read is left for `read` to say."""
    options, sheets, first = Options(sheet=sheet, mask="nan"), [], files[0]
    try:
        if len(files) > 1:
            entries = _parts(bundles.bundled(files, options).arrays)
        elif (stored := arrays_in(first.content)) is not None:
            entries = _parts({name or first.stem: one for name, one in stored.items()})
        else:
            if first.content.startswith(b"PK\x03\x04"):
                sheets = list(workbooks.sheets(first.content)[0])
                options = Options(sheet=sheet if sheet in sheets else None)
            entries = _columns(first, options)
        found = dict(islice(entries, _MOST))
    except ValueError:
        found = {}
    return Inventory(sheets if len(sheets) > 1 else [], found)
