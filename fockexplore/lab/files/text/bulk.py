"""The rows of a clean text, parsed all at once by NumPy.

Reading row by row, in `named_columns` and `blocks`, defines what a file means. This gives the same
numbers or none at all, and leaves every note and refusal to those, but that of too many rows.
"""

import re
from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass
from itertools import count, islice
from typing import Any

import numpy as np

from ....support.checks import Array
from .lines import LONGEST_CELL, Row, Text, pieces

# NumPy or `splitlines` would split at these spaces, and the csv module would not. The two also
# differ on a quotation mark that follows a space.
_DOUBTFUL = [' "', '\t"', *"\v\f\x1c\x1d\x1e\x1f\x85\xa0\u1680\u2028\u2029\u202f\u205f\u3000"]
_DOUBTFUL += map(chr, range(0x2000, 0x200B))
_COMMENT = re.compile(r'[\r\n][ \t"]*[#%/`]')


@dataclass(frozen=True)
class Bulk:
    """One row on every line of a text, from the line `first` on."""

    text: Text
    first: int
    columns: Mapping[int, Array]
    """By their places. That of the labels holds indices into `labels`."""
    labels: list[str]
    mark: str
    """The decimal mark, if any cell has one."""

    def __len__(self) -> int:
        return len(next(iter(self.columns.values())))

    def __iter__(self) -> Iterator[Row]:
        return islice(self.text.rows(self.first), len(self))

    def __getitem__(self, index: int) -> Row:
        return next(self.text.rows(self.first + index))

    def shows_mark(self, places: Collection[int]) -> bool:
        """Whether these columns are sure to settle what 1.000 or 1,000 means in another."""
        first = (cells[k] for _, cells in islice(self, 1000) for k in places)
        return self.mark in "".join(first)


def check_rows(count: int, most: int) -> None:
    if count > most:
        raise ValueError(f"The file is past the limit of {most:,} rows. Split it by state.")


def parsed(
    text: Text, first: Row, numeric: Collection[int], label: int | None, width: int, most: int
) -> Bulk | None:
    """The rows from `first` on, with finite numbers at the places `numeric`. None if in any doubt.

    There may be `most` rows, all as long as the first, and empty beyond `width`.
    """
    content, (number, cells) = text.content, first
    if len(cells) < width or next(text.rows(number), None) != first:
        return None
    start, tail = text.start_of(number), content[-1000:]
    end = len(content) - len(tail) + len(tail.rstrip("\r\n"))
    mark = next((m for m in ".," if m != text.delimiter and content.find(m, start) >= 0), "")
    parts: dict[int, list[Array]] = {k: [] for k in (*numeric, label) if k is not None}
    # Unlike `usecols`, a field for every cell has NumPy check the length of each row.
    dtype = np.dtype([(str(k), float if k in parts else "U1") for k in range(len(cells))])
    labels: dict[str, int] = defaultdict(count().__next__)
    converters: Any = None if label is None else {label: labels.__getitem__}
    seen = 0
    for piece in pieces(content, start, end):
        if len(piece) > LONGEST_CELL or piece.isspace() or any(c in piece for c in _DOUBTFUL):
            return None
        if 0 not in numeric and _COMMENT.search("\n" + piece):
            return None
        lines = (piece.replace(",", ".") if mark == "," else piece).splitlines()
        try:
            rows = np.loadtxt(
                lines,
                dtype,
                None,
                text.delimiter,
                converters,
                ndmin=1,
                encoding=None,
                quotechar='"',
            )
        except ValueError:
            return None
        extra = any((rows[str(k)] != "").any() for k in range(width, len(cells)))
        if extra or len(rows) != len(lines):
            return None
        check_rows(seen := seen + len(rows), most)
        for k, part in parts.items():
            part.append(column := rows[str(k)].copy())
            if not np.isfinite(column).all():
                return None
    columns = {k: np.concatenate(parts.pop(k)) for k in list(parts)}
    return Bulk(text, number, columns, [name.replace(".", mark or ".") for name in labels], mark)
