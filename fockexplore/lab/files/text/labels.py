"""The labels that pandas and R put round a table of numbers, which are neither axes nor data."""

from collections.abc import Iterable
from dataclasses import replace
from itertools import islice

from ..interpret.options import Options
from .blocks import Block
from .bulk import Bulk
from .numerals import is_number, stands_for_number

# Up to so many whole numbers in a row may as well be a coarse axis.
_FEW = 4


def _counts(cells: Iterable[str]) -> bool:
    """Whether they are 0, 1, 2, … or 1, 2, 3, …, and are written as whole numbers."""
    first = next(rest := (cell.strip() for cell in cells), "")
    return first in ("0", "1") and all(c == str(k) for k, c in enumerate(rest, int(first) + 1))


def _labelled_edges(block: Block, options: Options) -> tuple[bool, bool]:
    """Whether its first row holds labels, and whether its first column does."""
    rows, top, cornered = block.rows, block.rows[0][1], not is_number(block.corner)

    def unlike_axis(count: int) -> bool:
        return options.extent is not None or (count > _FEW and options.scale is None)

    down = _counts(block.first_column(cornered))
    if cornered and not stands_for_number(top[1]):  # an index before a matrix's own corner
        return False, down
    if cornered:
        across = _counts(top[1:])
        if across and down and not block.corner and options.scale is None:
            return True, True
        # One axis is of no use without the other, so that both edges go.
        either = (across and unlike_axis(len(top) - 1)) or (down and unlike_axis(len(rows) - 1))
        return either, either
    if block.names:
        return False, down and not block.names[1][0].strip()
    fractions = not rows[1][1][-1].strip().lstrip("-").isdigit()
    if block.corner == "0" and _counts(top) and (fractions or unlike_axis(len(top))):
        return True, False
    return False, down and block.width > 2 and unlike_axis(len(rows))


def unlabelled(block: Block, options: Options, numbered: bool) -> Block:
    """Where the user has `numbered` the columns, all of those stay."""
    if block.width < 2 or len(rows := block.rows) < 2:
        return block
    across, down = _labelled_edges(block, options)
    down &= not numbered
    if not (across or down):
        return block
    if down or not isinstance(rows, Bulk):
        rows = [(number, cells[down:]) for number, cells in islice(rows, across, None)]
    else:
        columns = {k: column[1:] for k, column in rows.columns.items()}
        rows = replace(rows, first=rows.first + 1, columns=columns)
    edges = " and ".join(["row"] * across + ["column"] * down)
    note = f"The first {edges} held labels that only count the entries, as from pandas or R."
    return block._replace(
        rows=rows,
        names=block.names and (block.names[0], block.names[1][down:]),
        notes=[*block.notes, note],
        label_corner=block.corner,
        offset=down,
    )
