"""Numbers as people and spreadsheets write them."""

import re
import unicodedata
from collections.abc import Callable, Iterable, Sequence
from itertools import filterfalse

import numpy as np

from ....support import checks
from ....support.checks import Array
from ...data.rows import RowError
from .foreign import FROM_MATHEMATICA

_GROUPED = re.compile(r"[1-9]\d{0,2}([.,])\d{3}((?:\1\d{3})*)((?!\1)[.,]0*)?")
# Starts a workbook's cell that holds a formula and no value. No text file can hold it.
UNSTORED = "\0"
RECALCULATE = (
    "Open the workbook in a spreadsheet program, have it calculate all formulas (in LibreOffice, "
    "Ctrl+Shift+F9), and save it again."
)
_SPACED = re.compile(r"\d{1,3}([ '’]\d{3})+([.,]0*)?")
_GAPS = ("", "#N/A", "NA")
# Precision marks, lists, fractions and exact numbers.
_MATHEMATICA = re.compile(
    r"[-+(]*([\d.]+`.*|\{+-?\d.*|\d+/\d+|[\d.]+ ?\*10\^.*|Indeterminate|"
    r"[\d.*/() ]*(Sqrt\[\d.*|Pi([*/)].*)?|E\^.*))"
)


def _tidy(cell: str) -> str:
    text = unicodedata.normalize("NFKC", cell).strip().lstrip("'")
    return re.sub("[−–‐‑]", "-", text).replace("\u200b", "").replace("\u200e", "")


def _real(cell: str) -> float:
    try:
        return float(cell)
    except ValueError:
        pass
    text = re.sub(r"(?<=[\d.])(?:[dD]|\*\^)(?=[-+]?\d)", "e", _tidy(cell).replace(",", "."))
    return float(text[:-1]) / 100 if text.endswith("%") else float(text)


def _complex(cell: str) -> complex:
    text = re.sub(r"\s*([-+*])\s*", r"\1", _tidy(cell).replace(",", ".").lower())
    # "(0,5)" could be a pair or a decimal, so brackets are only taken with a unit inside.
    if "(" in text and not re.search("[ij]", text):
        raise ValueError
    text = re.sub(r"\s*\*?(?:im|i|j)(\)?)$", r"j\1", text.replace("+-", "-"))
    return complex(re.sub(r"[ij]\*?([\d.]+(?:e[-+]?\d+)?)$", r"\1j", text))


def decimal_mark(columns: Iterable[Sequence[str]]) -> str | None:
    """The mark that these columns of fractions use, if they show one and agree on it."""
    text = "".join("".join(column) for column in columns)
    marks = [mark for mark in ".," if mark in text]
    return marks[0] if len(marks) == 1 else None


def sure_mark(cells: Iterable[str]) -> str | None:
    """The same among counts and fractions, where such cells as 1,000 show nothing."""
    return decimal_mark([[*filterfalse(_GROUPED.fullmatch, map(str.strip, cells))]])


def _count(cell: str, mark: str | None) -> float:
    text = _tidy(cell)
    if _SPACED.fullmatch(text):
        text = re.sub("[ '’]", "", text)
    elif match := _GROUPED.fullmatch(text):
        certain = bool(match[2] or match[3])
        if not certain and mark is None:
            raise LookupError
        if certain or match[1] != mark:
            text = text.replace(match[1], "")
    if text.endswith("%"):
        raise ValueError
    return _real(text)


def is_number(cell: str) -> bool:
    try:
        _real(cell)
    except ValueError:
        return False
    return True


def stands_for_number(cell: str) -> bool:
    """Whether it is a number, or what some program writes in the place of one."""
    text = cell.strip()
    return is_number(text) or text[:1] == UNSTORED or text == "NA" or _is_mathematica(text)


def _is_mathematica(text: str) -> bool:
    return text != "Pi" and bool(_MATHEMATICA.fullmatch(text[:200]))


def _fault(cell: str) -> str:
    if (text := cell.strip()) == "NA":
        return "is NA, R's mark of a missing value. Set 'mask' to nan to leave out gaps."
    if _is_mathematica(text):
        return f"= {checks.brief(cell)} is no plain decimal. {FROM_MATHEMATICA}"
    fault = f"= {checks.brief(cell)} is not a number" if text else "is empty"
    return f"{fault}. Mend or remove the row."


def check_stored(row: int, cell: str) -> None:
    if cell.startswith(UNSTORED):
        raise RowError(
            row,
            f"cell {cell[1:]} is a formula with no stored value: it was never calculated. "
            + RECALCULATE,
        )


def _parse(name: str, cells: Sequence[str], convert: Callable[[str], complex], gaps: bool) -> Array:
    values: list[complex] = []
    for row, cell in enumerate(cells):
        try:
            values.append(np.nan if gaps and cell.strip() in _GAPS else convert(cell))
        except LookupError:
            fault = "could have a decimal mark or a thousands mark. Write it with neither."
            raise RowError(row, f"{name} = {checks.brief(cell)} {fault}") from None
        except ValueError:
            check_stored(row, cell)
            raise RowError(row, f"{name} {_fault(cell)}") from None
    return _finite(name, cells, np.array(values), gaps)


def _finite(name: str, cells: Sequence[str], values: Array, gaps: bool) -> Array:
    if not gaps and not (finite := np.isfinite(values)).all():
        row = int(finite.argmin())
        fault = f"= {checks.brief(cells[row])} is NaN or infinite. Mend or remove the row."
        raise RowError(row, f"{name} {fault}")
    return values


def reals(name: str, cells: Sequence[str], gaps: bool = False) -> Array:
    """With `gaps`, which a mask may yet cover, an empty cell is NaN and NaN is let through."""
    try:
        values = np.array(cells, dtype=float)
    except ValueError:
        return _parse(name, cells, _real, gaps)
    return _finite(name, cells, values, gaps)


def complexes(name: str, cells: Sequence[str], gaps: bool = False) -> Array:
    return _parse(name, cells, _complex, gaps)


def counts(name: str, cells: Sequence[str], mark: str | None, gaps: bool = False) -> Array:
    """Whole numbers, in which 1,000 or 1.000 is a thousand unless that is the decimal mark."""
    if "".join(cells).isascii() and all(map(str.isdigit, cells)):
        return reals(name, cells)
    return _parse(name, cells, lambda cell: _count(cell, mark), gaps)
