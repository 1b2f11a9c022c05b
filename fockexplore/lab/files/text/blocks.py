"""Text or a sheet that holds plain numbers, with no header that is recognised."""

from collections import Counter
from collections.abc import Iterable, Iterator
from itertools import chain, dropwhile, islice, takewhile
from typing import NamedTuple

import numpy as np

from ....support.checks import Array
from ...data.rows import MAX_ROWS, RowError
from ..arrays import matrices
from ..arrays.stored import Stored, held
from ..interpret.columns import is_time, unit_in
from . import bulk, numerals, tables
from .bulk import Bulk
from .lines import Row, Text, is_comment
from .numerals import is_number, stands_for_number
from .tables import Page, Table, is_numeric

_MOST_CELLS = 5 * MAX_ROWS
_MOST_SETTINGS = 25


class Block(NamedTuple):
    """Rows of equal width."""

    rows: list[Row] | Bulk
    names: Row | None
    """A row of words that stands over the columns."""
    notes: list[str]
    warnings: list[str]
    label_corner: str = ""
    """Where labels were taken off both edges, the corner between them."""
    offset: int = 0
    """The place in the file of its first column."""

    @property
    def width(self) -> int:
        return len(self.rows[0][1])

    @property
    def corner(self) -> str:
        return self.rows[0][1][0].strip()

    def first_column(self, start: int = 0, stop: int | None = None) -> Iterator[str]:
        return (cells[0] for _, cells in islice(self.rows, start, stop))

    def table(self) -> Table:
        """With its own names, or else with its columns numbered from 0."""
        header = self.names or (0, [f"column {k + self.offset}" for k in range(self.width)])
        source = self.rows.text if isinstance(self.rows, Bulk) else None
        return Table([], header, iter(self.rows), [], [], source)

    def place(self, index: tuple[int, ...]) -> str:
        columns = "".join(f", column {k + self.offset + 1}" for k in index[1:])
        return f"Row {self.rows[index[0]][0]}{columns}"

    def _numbers(self, gaps: bool, whole: bool) -> Array:
        """Words in the corner of a matrix are NaN. `whole` says that it holds counts."""
        if isinstance(self.rows, Bulk) and not whole:
            return np.column_stack(list(self.rows.columns.values()))
        cells = [cell for _, row in self.rows for cell in row]
        is_worded = not is_number(self.corner) or self.corner.lower() == "nan"
        first = int(is_worded and min(self.width, len(self.rows)) > 2)
        try:
            if whole:
                values = numerals.counts(
                    "the entry", cells[first:], numerals.sure_mark(cells[1:]), gaps
                )
            else:
                values = numerals.reals("the entry", cells[first:], gaps)
        except RowError as error:
            fault = error.fault.replace("or remove the row", "it, or set 'mask' to nan for gaps")
            raise ValueError(
                f"{self.place(divmod(first + error.row, self.width))}: {fault}"
            ) from None
        return np.append([np.nan] * first, values).reshape(-1, self.width)

    def arrays(self, gaps: bool, whole: bool, is_matrix: bool) -> dict[str, Stored]:
        """Its columns by their names, or else all of it under the name ""."""
        numbers = self._numbers(gaps, whole)
        names = [name.strip() for name in self.names[1]] if self.names else []
        is_cornered = np.isnan(numbers[0, 0])
        is_matrix |= (is_cornered and self.width > 3) or matrices.looks_framed(numbers)
        if len(names) > 1 and not is_matrix:
            return dict(zip(names, map(held, numbers.T), strict=True))
        # One name over all the columns, as over those of pandas' pivots, is that of the values.
        title = "".join({*names}) if len({*names} - {""}) == 1 else ""
        corner = self.corner if is_cornered else self.label_corner
        titled = held(numbers)._replace(titles=(title,), unit=unit_in(title))
        return {"": titled._replace(corner=corner, place=self.place)}


def _most_rows(width: int) -> int:
    return min(MAX_ROWS, _MOST_CELLS // width)


def _filled(cells: list[str]) -> int:
    """The width up to the last cell that holds anything."""
    width = len(cells)
    while width and not cells[width - 1].strip():
        width -= 1
    return width


def numeric_width(rows: Iterable[Row]) -> tuple[int, int]:
    """How many of the first rows are all numbers, and their commonest width."""
    widths = Counter(_filled(c) for _, c in islice(rows, tables.HEADER_WITHIN) if is_numeric(c))
    return widths.total(), max(widths, key=lambda width: (widths[width], width), default=0)


def text_block(text: Text) -> Block | None:
    spaced, head = text.delimiter is None, list(islice(text.rows(), tables.HEADER_WITHIN))
    # The first rows settle the titles, the names and the width. The rest need only be like them.
    if len(head) == tables.HEADER_WITHIN and (block := block_in(head.__iter__, spaced)):
        width = block.width
        if rows := bulk.parsed(text, block.rows[0], range(width), None, width, _most_rows(width)):
            return block._replace(rows=rows)
    return block_in(text.rows, spaced)


def _time_header(head: dict[int, list[str]], width: int) -> tuple[int, Row | None]:
    """The last row of an oscilloscope's header, and its names with any units from the row below.

    The settings above them may look like names, or like data.
    """
    last, names = 0, None
    for number, cells in takewhile(lambda row: not is_numeric(row[1]), head.items()):
        cells = tables.uncommented(cells) if cells and is_comment(cells[0]) else cells
        if not _filled(cells) == width > 1:
            continue
        if is_time(cells[0]):
            last, names = number, (number, [cell.strip() for cell in cells[:width]])
        elif names and names[0] == number - 1 and not any(map(is_number, cells)):
            units = zip(names[1], (cell.strip(" ()[]") for cell in cells), strict=False)
            last, names = number, (names[0], [f"{name} ({unit})" for name, unit in units])
    return last, names


def _without_settings(page: Page) -> Page | None:
    """With the settings blanked that an oscilloscope writes to the left of its first samples."""
    rows = [cells for _, cells in islice(page(), 4 * _MOST_SETTINGS) if _filled(cells)]
    blanks = (len(cells) - _filled(cells[::-1]) for cells in rows[_MOST_SETTINGS:])
    if (margin := min(blanks, default=0)) < 2 or not rows[0][0].strip()[:1].isalpha():
        return None
    if not all(is_numeric(cells[margin:]) for cells in rows):
        return None

    def blanked() -> Iterator[Row]:
        for number, cells in islice(rest := page(), _MOST_SETTINGS):
            yield number, [""] * margin + cells[margin:]
        yield from rest

    return blanked


def _with_corner(cells: list[str], width: int) -> list[str]:
    """Between spaces, the corner of a matrix may be several words, or not be seen at all."""
    words, numbers = cells[: 1 - width], cells[1 - width :]
    is_axis = width > 2 and len(numbers) == width - 1 and is_numeric(numbers)
    return [" ".join(words), *numbers] if is_axis and not any(map(is_number, words)) else cells


def _top(head: dict[int, list[str]], width: int, spaced: bool) -> tuple[Row | None, Row]:
    """Any row of names, and the first row of the block. All else above that is a title."""
    header_end, names = _time_header(head, width)
    for number, written in head.items():
        cells = _with_corner(written, width) if spaced else written
        if number <= header_end or not (filled := _filled(cells)):
            continue
        # Anything may stand in the corner of a matrix, a comment's mark or nothing included.
        is_axis = filled > 2 and is_numeric(cells[1:]) and not is_number(cells[0].lstrip("#%/ "))
        if (
            not spaced
            and filled > width > 3
            and _heads_empty_columns(cells, head.get(number + 1, []))
        ):
            break
        if is_comment(cells[0]) and not (is_axis and filled == width):
            continue
        # A row of units under the names is kept, and so refused.
        if (
            is_numeric(cells)
            or _starts_block(cells, filled, width)
            or (names and filled == width > 1)
        ):
            break
        names = names or ((number, cells[:width]) if filled == width else None)
    return names, (number, cells)


def block_in(page: Page, spaced: bool = False) -> Block | None:
    """None if no row is all numbers. Where cells are `spaced`, an empty one cannot be seen."""
    page = (blanked := _without_settings(page)) or page
    head = dict(islice(page(), tables.HEADER_WITHIN))
    if not (width := numeric_width(head.items())[1]):
        return None
    names, first = _top(head, width, spaced)
    if width > 3 and _heads_empty_columns(first[1], head.get(first[0] + 1, [])):
        width = max(width, _filled(first[1]))
    above = [row for row in head.items() if row[0] < first[0] and _filled(row[1])]
    below = dropwhile(lambda row: row[0] <= first[0], page())
    corner, *rest = first[1]
    second, *others = head.get(first[0] + 1) or ["0"]
    # pandas' pivot_table names the columns in the corner, and the rows on a line of their own.
    if width > 2 and not (
        is_number(corner) or is_number(second) or is_comment(second) or _filled(others)
    ):
        corner = f"{second}\\{corner}"
        next(below)
    table = tables.headed(
        above, names or (0, [""] * width), chain([(first[0], [corner.lstrip("#%/"), *rest])], below)
    )
    filled = [*tables.body(table, width, width * spaced, _most_rows(width))]
    margin = next(
        k for k in range(width) if any("".join(cells[k : k + 1]).strip() for _, cells in filled)
    )
    rows = [(number, (cells + [""] * width)[margin:width]) for number, cells in filled]
    if all(len(cells) > width for _, cells in filled):
        table.notes.append("Every row ends in an empty cell, which was not taken as a column.")
    if blanked:
        table.notes.append("The settings beside the first rows were skipped.")
    return Block(rows, names and (names[0], names[1][margin:]), table.notes, table.warnings)


def _is_axis(cells: Iterable[str]) -> bool:
    try:
        return matrices.is_axis(numerals.reals("", list(cells)))
    except RowError:
        return False


def _heads_empty_columns(cells: list[str], below: list[str]) -> bool:
    """Whether a row that is wider than the rest is a matrix's axis, and no title."""
    wide = len(below) >= _filled(cells) or not is_comment(cells[0])
    return wide and is_numeric(below) and _is_axis(cells[1 : _filled(cells)])


def _starts_block(cells: list[str], filled: int, width: int) -> bool:
    """Whether a row with some words in it is data all the same, or a matrix's first row."""
    numbers = sum(map(stands_for_number, cells))
    return filled >= width - 1 and numbers >= max(width / 2, 1) and filled <= width
