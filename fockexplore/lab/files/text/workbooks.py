"""The sheets of an .xlsx workbook, as rows of text cells."""

import io
import re
import zipfile
from collections.abc import Iterator
from functools import cache, partial
from typing import Any, NamedTuple

from ..arrays.stored import MAX_UNPACKED_BYTES, TOO_LARGE
from .foreign import refuse_foreign
from .lines import Row
from .numerals import UNSTORED
from .tables import Page

SIGNATURE = b"PK\x03\x04"


def _broken(error: Exception) -> ValueError:
    cause = str(error)[:200]
    return ValueError(f"This is not a readable .xlsx workbook ({cause}). Save the data as CSV.")


class Formulas(NamedTuple):
    present: bool
    uncalculated: bool
    """XlsxWriter stores 0 for them all, and asks whoever opens the workbook to calculate them."""


def _formulas_in(content: bytes) -> Formulas:
    archive = zipfile.ZipFile(io.BytesIO(content))
    if sum(entry.file_size for entry in archive.infolist()) > MAX_UNPACKED_BYTES:
        raise ValueError(f"it {TOO_LARGE}")
    present, asks, values = False, False, set()
    for part in (archive.read(name) for name in archive.namelist() if name.endswith(".xml")):
        asks |= b'fullCalcOnLoad="1"' in part or b'calcOnSave="0"' in part
        if re.search(rb"[<:]f[ >/]", part):
            present = True
            values.update(re.findall(rb"(?:</f>|<f [^<>]*/>)<v>([^<]+)", part))
    return Formulas(present, asks and values == {b"0"})


def _text(uncalculated: bool, stored: Any, written: Any) -> str:
    # A formula that gave empty text has that type. One that was never worked out has none.
    empty = stored.value is None and stored.data_type not in ("s", "str")
    if written.data_type == "f" and (empty or uncalculated):
        return UNSTORED + written.coordinate
    return "" if stored.value is None else str(stored.value)


def sheets(content: bytes) -> dict[str, Page]:
    import openpyxl

    refuse_foreign(content)

    @cache
    def book(values: bool) -> Any:
        return openpyxl.load_workbook(io.BytesIO(content), read_only=True, data_only=values)

    try:
        formulas, names = _formulas_in(content), [page.title for page in book(True).worksheets]
    except Exception as error:  # openpyxl raises whatever its parsers happen to meet
        raise _broken(error) from None

    def cells(name: str, values: bool) -> Any:
        book(values)[name].reset_dimensions()  # some programs record a wrong size
        return book(values)[name].iter_rows(values_only=not formulas.present)

    text = partial(_text, formulas.uncalculated)

    def rows(name: str) -> Iterator[Row]:
        try:
            if formulas.present:
                both = zip(cells(name, True), cells(name, False), strict=True)
                yield from enumerate((list(map(text, *pair)) for pair in both), 1)
            else:
                for number, row in enumerate(cells(name, True), 1):
                    yield number, ["" if cell is None else str(cell) for cell in row]
        except Exception as error:
            raise _broken(error) from None

    return {name: partial(rows, name) for name in names}
