"""The totals of a table of marks, put into the export of a lecturer's own gradebook."""

import re
from collections import Counter
from itertools import count
from pathlib import Path

from ...support.atomic import write_atomically
from ...support.markup import counted
from ..lesson.record import comparable
from .hand_ins import printable
from .roster import ID, NAME, OUT_OF, TOTAL, Roster, plain_id
from .sheets import POSSIBLE, Sheet, cell, put_cell, read_sheet


def _words(*texts: str) -> set[str]:
    return set(re.findall(r"\w+", comparable(" ".join(texts))))


def _id_column(sheet: Sheet, ids: set[str]) -> tuple[int, int]:
    """The row of headings, and the column that holds the most of these IDs."""
    held = {(k, plain_id(text)) for row in sheet.rows for k, text in enumerate(row)}
    matches = Counter(place for place, student_id in sorted(held) if student_id in ids)
    if not matches:
        raise ValueError(
            "No column of the gradebook holds an ID from the table of marks. Export it as CSV, "
            "with the students' IDs, and do not save it from a spreadsheet, which rounds long ones."
        )
    ((place, _),) = matches.most_common(1)
    filled = (k for k, row in enumerate(sheet.rows) if cell(row, place) and any(row[1:]))
    return next(filled, 0), place


def _objection(name: str, own: list[list[str]], everyone: list[list[str]]) -> str:
    """Why a student's mark cannot go into the rows that have their ID."""
    if len(own) != 1:
        return f"{counted(len(own), 'row')} of the gradebook with that ID"
    words = _words(name)
    best = max([*own, *everyone], key=lambda row: len(words & _words(*row)))
    # A mistyped ID can be that of another student.
    return (
        ""
        if best is own[0]
        else f"that ID is of {_called(own[0])}, and the name fits {_called(best)}"
    )


def _called(row: list[str]) -> str:
    return repr(" ".join(filter(None, row[:3])))


def _write_with_copy(export: Path, content: bytes) -> str:
    if content == (before := export.read_bytes()):
        return f"{export} needs no change."
    names = (export.with_stem(f"{export.stem} before {number}") for number in count(1))
    write_atomically(copy := next(name for name in names if not name.exists()), before)
    write_atomically(export, content)
    return f"Wrote {export}. It was kept as {copy.name}."


def fill_gradebook(table: Path, export: Path, heading: str) -> str:
    """Match by ID alone, change one column alone, and say who was not matched on either side.

    The column is the first whose heading holds `heading`, since gradebooks add to a column's name.
    """
    roster, sheet = Roster(table), read_sheet(export)
    marked = {row: plain_id(row[ID]) for row in roster.rows if row[OUT_OF]}
    top, id_column = _id_column(sheet, set(marked.values()) - {""})
    headings, below = sheet.rows[top], sheet.rows[top + 1 :]
    named = [k for k, text in enumerate(headings) if _words(heading) <= _words(text)]
    column = named[0] if named else sheet.add_column(heading, top)
    unmatched, lines = below, []
    for row in below:
        if comparable(cell(row, 0)) == POSSIBLE:
            possible = (one[OUT_OF] for one in marked)
            put_cell(row, column, cell(row, column) or max(possible, key=int))
            unmatched = below[below.index(row) + 1 :]
    for student, student_id in marked.items():
        name, total = student[NAME], student[TOTAL]
        own = [row for row in below if plain_id(cell(row, id_column)) == student_id]
        if objection := _objection(name, own, below) if student_id else "no ID":
            lines.append(f"Not entered: {student}, ID {student_id!r}: {objection}.")
            continue
        (theirs,) = own
        unmatched = [row for row in unmatched if row is not theirs]
        put_cell(theirs, column, total or cell(theirs, column))
        if not _words(name) & _words(*theirs):
            lines.append(f"Entered by ID, though the names differ: {name} as {_called(theirs)}.")
    lines += [f"No mark for {_called(row)} of the gradebook." for row in unmatched if any(row)]
    lines.append(f"Matched by {headings[id_column]!r}. The totals are in {headings[column]!r}.")
    return "\n".join(map(printable, [*lines, _write_with_copy(export, sheet.content())]))
