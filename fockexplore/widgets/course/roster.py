"""Who is who: the table of marks, and the rule that gives each hand-in a row in it.

A hand-in is signed with an ID and a name. It belongs to the ID that the table gives its signature,
or else to its own ID, or else to its name. Rows and columns are only ever added, at the end.
"""

import re
from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from urllib.parse import quote, unquote

from ..lesson.record import HandIn, comparable
from ..lesson.step import drawing_name, number_from
from .hand_ins import printable
from .sheets import Sheet, cell, put_cell, read_sheet

NAME, FILE, SAVED, ID, TOTAL, OUT_OF = (
    "name",
    "file",
    "saved",
    "student id",
    "total",
    "total out of",
)
# It holds the row's ID and signatures in a form that no spreadsheet rounds or garbles.
KEY = "fockexplore key"
_ROUNDED = re.compile(r"\d([.,]\d+)?E\+\d+", re.I)
_FORMULA = re.compile(r'[ "]*[=+\-@]')


def as_cell(value: object) -> str:
    """A spreadsheet runs a cell that starts like a formula, and may start a cell at any ;."""
    parts = printable(str(value)).split(";")
    return ";".join("'" + part if _FORMULA.match(comparable(part)) else part for part in parts)


def plain_id(student_id: str) -> str:
    """Less the zeros and the quotation mark in front, which a spreadsheet drops."""
    return re.sub("^'?0*(?=.)", "", comparable(student_id))


def _signature(hand_in: HandIn) -> str:
    signed = f"{plain_id(hand_in.student_id)}\n{comparable(hand_in.name)}"
    return f"{number_from(signed, 5):010x}"


@dataclass(eq=False)
class Row:
    """`number` is the one that a spreadsheet shows. `hand_ins` are by file, earliest first."""

    number: int
    cells: list[str]
    headings: list[str]
    student_id: str = ""
    signatures: list[str] = field(default_factory=list)
    hand_ins: dict[str, HandIn] = field(default_factory=dict)

    def __getitem__(self, heading: str) -> str:
        """Its text in that column, if the table has one."""
        return cell(self.cells, self.headings.index(heading)) if heading in self.headings else ""

    def __str__(self) -> str:
        return f"{self[NAME]} (row {self.number})"

    def is_named_as(self, hand_in: HandIn) -> bool:
        return comparable(self[NAME]) == comparable(as_cell(hand_in.name))

    def agreements(self, file: str, hand_in: HandIn) -> tuple[bool, bool, bool]:
        """Whether it has the hand-in's file, its time and its name."""
        files = self[FILE].lstrip("'").split(" | ")
        return file in files, self[SAVED] == hand_in.saved, self.is_named_as(hand_in)


class Roster:
    """The table in a file, which need not exist yet. `doubts` are sentences for the lecturer."""

    def __init__(self, path: Path) -> None:
        new = Sheet([[NAME, FILE, SAVED, ID, TOTAL, OUT_OF]])
        self.sheet = read_sheet(path) if path.exists() else new
        self.sheet.encoding = new.encoding
        tops = [k for k, row in enumerate(self.sheet.rows) if {NAME, FILE, SAVED} <= set(row)]
        if not tops:
            raise ValueError(f"{path} exists, and is no table of marks. Choose another --output.")
        self._top = tops[0]
        self._headings = self.sheet.rows[self._top]
        below = enumerate(self.sheet.rows[self._top + 1 :], self._top + 2)
        self.rows = [Row(number, cells, self._headings) for number, cells in below]
        self.doubts: list[str] = []

    def put(self, row: Row, cells: Mapping[str, object]) -> None:
        for name, value in cells.items():
            if (heading := as_cell(name)) not in self._headings:
                self.sheet.add_column(heading, self._top)
            put_cell(row.cells, self._headings.index(heading), as_cell(value))

    def _key_of(self, row: Row, found: Mapping[str, HandIn]) -> list[str]:
        """The ID that was last written, and the signatures."""
        if key := row[KEY].split():
            return [unquote(key[0][1:]), *key[1:]]
        # Releases up to 1.2.0 wrote no key, and merged namesakes. So one hand-in stands for a row.
        shown = plain_id(row[ID])
        ranked = [
            ((plain_id(one.student_id) == shown, agreed[0], one.student_id), one)
            for file, one in found.items()
            if sum(agreed := row.agreements(file, one)) > 1
        ]
        if not ranked:
            return [""]
        _, best = max(ranked, key=lambda pair: pair[0])
        return [best.student_id, _signature(best)]

    def _read_row(self, row: Row, found: Mapping[str, HandIn]) -> None:
        written, *row.signatures = self._key_of(row, found)
        shown, row.student_id = row[ID].strip(), written
        if _ROUNDED.fullmatch(shown):
            self.doubts.append(
                f"A spreadsheet has rounded the ID of {row} to {shown}, so it is "
                f"{written or 'unknown'} as before. To change it, first format the column as text."
            )
        elif shown not in (as_cell(written), written.lstrip("0")):
            row.student_id = shown
            if row.signatures:
                self.doubts.append(f"You gave {row} the ID {shown!r}.")

    def _row_for(self, hand_in: HandIn) -> Row:
        signature = _signature(hand_in)
        home = next((row for row in self.rows if signature in row.signatures), None)
        student_id = (home and home.student_id) or hand_in.student_id
        with_id = (
            r for r in self.rows if student_id and plain_id(r.student_id) == plain_id(student_id)
        )
        # The lecturer may have typed a row for somebody who had not handed in yet.
        typed = (
            row
            for row in self.rows
            if not (row.signatures or row.student_id) and row.is_named_as(hand_in)
        )
        if not (row := next(with_id, home) or next(typed, None)):
            self.sheet.rows.append(cells := [""] * len(self._headings))
            self.rows.append(row := Row(len(self.sheet.rows), cells, self._headings))
        row.student_id = row.student_id or student_id
        row.signatures += [] if home else [signature]
        return row

    def seat(self, found: Mapping[str, HandIn]) -> None:
        """Give each hand-in its row. `found` is by file, earliest first."""
        for row in self.rows:
            self._read_row(row, found)
        by_name = sorted(found, key=lambda file: comparable(found[file].name))
        seats = {file: self._row_for(found[file]) for file in by_name}
        for file, hand_in in found.items():
            seats[file].hand_ins[file] = hand_in

    def namesakes(self) -> Iterator[str]:
        rows_of = defaultdict(list)
        for row in self.rows:
            for name in {drawing_name(comparable(one.name)) for one in row.hand_ins.values()}:
                rows_of[name].append(f"{row} with the ID {row.student_id!r}")
        for alike in rows_of.values():
            if len(alike) > 1:
                yield (
                    f"Kept apart, though they may be one student: {' and '.join(alike)}. "
                    "If they are, give their rows the same ID, and run this again."
                )

    def content(self) -> bytes:
        for row in self.rows:
            if row.signatures:
                key = " ".join([f"#{quote(row.student_id, errors='replace')}", *row.signatures])
                self.put(row, {KEY: key} | ({ID: row.student_id} if row.student_id else {}))
        return self.sheet.content()
