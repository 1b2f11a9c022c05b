"""The sheets of an .xlsx workbook, as rows of text cells."""

import io
import re
import zipfile
from collections.abc import Iterator
from functools import cache, partial
from typing import Any

from ..arrays.containers import MAX_UNPACKED_BYTES
from .lines import Row
from .numerals import UNSTORED
from .tables import Page


def _broken(error: Exception) -> ValueError:
    return ValueError(f"This is not a readable .xlsx workbook ({error}). Save the data as CSV.")


def _has_formulas(content: bytes) -> bool:
    archive = zipfile.ZipFile(io.BytesIO(content))
    if sum(entry.file_size for entry in archive.infolist()) > MAX_UNPACKED_BYTES:
        raise ValueError(f"it unpacks to more than the limit of {MAX_UNPACKED_BYTES // 10**9} GB")
    parts = (name for name in archive.namelist() if name.endswith(".xml"))
    return any(re.search(rb"[<:]f[ >/]", archive.read(name)) for name in parts)


def _text(stored: Any, written: Any) -> str:
    # A formula that gave empty text has that type. One that was never worked out has none.
    if stored.value is None and written.data_type == "f" and stored.data_type not in ("s", "str"):
        return UNSTORED + written.coordinate
    return "" if stored.value is None else str(stored.value)


def sheets(content: bytes) -> dict[str, Page]:
    import openpyxl

    @cache
    def book(values: bool) -> Any:
        return openpyxl.load_workbook(io.BytesIO(content), read_only=True, data_only=values)

    try:
        formulas, names = _has_formulas(content), [page.title for page in book(True).worksheets]
    except Exception as error:  # openpyxl raises whatever its parsers happen to meet
        raise _broken(error) from None

    def cells(name: str, values: bool) -> Any:
        book(values)[name].reset_dimensions()  # some programs record a wrong size
        return book(values)[name].iter_rows(values_only=not formulas)

    def rows(name: str) -> Iterator[Row]:
        try:
            if formulas:
                both = zip(cells(name, True), cells(name, False), strict=True)
                yield from enumerate((list(map(_text, *pair)) for pair in both), 1)
            else:
                for number, row in enumerate(cells(name, True), 1):
                    yield number, ["" if cell is None else str(cell) for cell in row]
        except Exception as error:
            raise _broken(error) from None

    return {name: partial(rows, name) for name in names}
