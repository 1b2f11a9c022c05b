"""From a text and its delimiter to rows of cells."""

import csv
import io
import re
from collections.abc import Iterable, Iterator
from itertools import chain, islice
from typing import NamedTuple, TypeAlias

# The line or spreadsheet row that a record ends on, and its cells.
Row: TypeAlias = tuple[int, list[str]]

LONGEST_CELL = 2**17  # the limit of the csv module
_PIECE = LONGEST_CELL // 2
# A spreadsheet's error values begin with # too, and must not be taken for comments.
_COMMENT = re.compile(r"\s*(#(?!N/A|NV\b|[A-ZÀ-Ý/0¡¿]+[!?])|%|//|```)")


def is_comment(cell: str) -> bool:
    return bool(_COMMENT.match(cell))


def pieces(content: str, start: int, end: int) -> Iterator[str]:
    """Many whole lines at a time, so that a long text is never copied."""
    while start < end:
        stop = content.find("\n", start + _PIECE, end) + 1 or end
        yield content[start:stop]
        start = stop


class Text(NamedTuple):
    content: str
    delimiter: str | None
    """None for any run of spaces and tabs."""

    def start_of(self, line: int) -> int:
        """Where a line begins, counted from 1."""
        starts = chain([0], (match.end() for match in re.finditer(r"\r\n?|\n", self.content)))
        return next(islice(starts, line - 1, None), len(self.content))

    def rows(self, first: int = 1) -> Iterator[Row]:
        # StringIO would take four bytes for each character.
        lines: Iterable[str] = chain.from_iterable(
            io.TextIOWrapper(io.BytesIO(piece.encode()), "utf-8")
            for piece in pieces(self.content, self.start_of(first), len(self.content))
        )
        # A stray quotation mark in a comment must not swallow the rows below it.
        lines = (
            line.replace('"', "") if line.count('"') % 2 and is_comment(line) else line
            for line in lines
        )
        if self.delimiter is None:
            lines = (line.replace("\t", " ").strip() for line in lines)
        reader = csv.reader(lines, delimiter=self.delimiter or " ", skipinitialspace=True)
        try:
            for cells in reader:
                yield first - 1 + reader.line_num, cells
        except csv.Error as error:
            number = first - 1 + reader.line_num
            raise ValueError(f"Row {number}: {error}. Is a quotation mark unclosed?") from None
