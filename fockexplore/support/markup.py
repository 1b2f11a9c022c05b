"""Small pieces of sentences, and of HTML and CSV in which any text stays text."""

import csv
import io
import json
import re
from collections.abc import Iterable, Mapping, Sequence
from html import escape
from itertools import zip_longest
from typing import Any

import numpy as np


def first_few(texts: Iterable[str], most: int) -> str:
    """With commas between them, and the number of any that are left out."""
    texts = list(texts)
    return ", ".join(texts[:most]) + (f", and {len(texts) - most:,} more" if texts[most:] else "")


def counted(count: int, noun: str) -> str:
    """A count with its noun, in the singular or the plural.

    >>> counted(1, "shot"), counted(2000, "shot")
    ('1 shot', '2,000 shots')
    """
    return f"1 {noun}" if count == 1 else f"{count:,} {noun}s"


def _power_of_ten(match: re.Match[str]) -> str:
    return "×10" + (match[1] + match[2]).translate(str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹"))


def number(value: complex, digits: int = 4) -> str:
    """A number for a sentence, with a real minus sign and without a negligible part."""
    value = complex(value)
    real, imaginary = (x if abs(x) > 1e-9 * abs(value) else 0 for x in (value.real, value.imag))
    # Rounded first, so that 120 to two digits stays 120.
    real, imaginary = (float(f"{x:.{digits}g}") for x in (real, imaginary))
    digits = max(digits, 5)
    parts = [f"{real:.{digits}g}"] if real or not imaginary else []
    if imaginary:
        parts.append(f"{imaginary:{'+' if parts else ''}.{digits}g}i")
    text = re.sub(r"e\+?(-?)0*(\d+)", _power_of_ten, "".join(parts))
    return re.sub(r"(?<![\d.])1i$", "i", text).replace("-", "−")


def facts(pairs: Iterable[tuple[str, str]]) -> str:
    rows = "".join(
        f'<tr><th style="text-align:right">{escape(name)}</th>'
        f'<td style="text-align:left">{escape(value)}</td></tr>'
        for name, value in pairs
    )
    return f'<table class="fx-facts">{rows}</table>'


def table(header: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    head = "".join(f"<th>{escape(name)}</th>" for name in header)
    body = "".join(f"<tr>{''.join(f'<td>{escape(c)}</td>' for c in row)}</tr>" for row in rows)
    return f'<table class="fx-table"><tr>{head}</tr>{body}</table>'


def csv_text(columns: Mapping[str, Any], ragged: bool = False) -> str:
    """Columns at full precision, of equal length unless `ragged`. A complex one becomes two."""
    real: dict[str, Any] = {}
    for name, values in columns.items():
        column = np.ravel(values)
        parts = {f"{name}_re": column.real, f"{name}_im": column.imag}
        real.update(parts if np.iscomplexobj(column) else {name: column})
    if not ragged and len({len(column) for column in real.values()}) > 1:
        sizes = ", ".join(f"{name} has {len(column)}" for name, column in real.items())
        raise ValueError(f"A table's columns must be of equal length, but {sizes}.")
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerow(real)
    writer.writerows(zip_longest(*(column.tolist() for column in real.values())))
    return text.getvalue()


def as_script(value: Any) -> str:
    """JSON in which no text can end the script that holds it. Arrays become lists."""
    text = json.dumps(value, separators=(",", ":"), default=lambda array: array.tolist())
    return text.replace("<", r"\u003c")
