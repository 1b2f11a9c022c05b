"""Who is who: the table of marks, and the rule that gives each hand-in a row in it.

A hand-in is signed with an ID and a name. It belongs to the ID that the table gives its signature,
or else to its own ID, or else to its name. Rows and columns are only ever added, at the end.
"""

import hashlib
import re
from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from urllib.parse import quote, unquote

from ..lesson.record import HandIn, comparable
from ..lesson.step import drawing_name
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
    return hashlib.sha256(signed.encode(errors="replace")).hexdigest()[:10]


@dataclass(eq=False)
class Row:
    """`number` is the one that a spreadsheet shows. `hand_ins` are by file, earliest first."""

    number: int
    cells: list[str]
    student_id: str = ""
    signatures: list[str] = field(default_factory=list)
    hand_ins: dict[str, HandIn] = field(default_factory=dict)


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
        self.rows = [Row(number, cells) for number, cells in below]
        self.doubts: list[str] = []

    def get(self, row: Row, heading: str) -> str:
        return cell(row.cells, self._headings.index(heading)) if heading in self._headings else ""

    def put(self, row: Row, cells: Mapping[str, object]) -> None:
        for heading, value in zip(map(as_cell, cells), cells.values(), strict=True):
            if heading not in self._headings:
                self.sheet.add_column(heading, self._top)
            put_cell(row.cells, self._headings.index(heading), as_cell(value))

    def called(self, row: Row) -> str:
        return f"{self.get(row, NAME)} (row {row.number})"

    def _agreements(self, row: Row, file: str, hand_in: HandIn) -> tuple[bool, bool, bool]:
        return (
            file in self.get(row, FILE).lstrip("'").split(" | "),
            self.get(row, SAVED) == hand_in.saved,
            comparable(self.get(row, NAME)) == comparable(as_cell(hand_in.name)),
        )

    def _key_of(self, row: Row, found: Mapping[str, HandIn]) -> list[str]:
        """The ID that was last written, and the signatures."""
        if key := self.get(row, KEY).split():
            return [unquote(key[0][1:]), *key[1:]]
        # Releases up to 1.2.0 wrote no key, and merged namesakes. So one hand-in stands for a row.
        shown = plain_id(self.get(row, ID))
        ranked = [
            ((plain_id(one.student_id) == shown, agreed[0], one.student_id), one)
            for file, one in found.items()
            if sum(agreed := self._agreements(row, file, one)) > 1
        ]
        if not ranked:
            return [""]
        _, best = max(ranked, key=lambda pair: pair[0])
        return [best.student_id, _signature(best)]

    def _read_row(self, row: Row, found: Mapping[str, HandIn]) -> None:
        written, *row.signatures = self._key_of(row, found)
        shown, row.student_id = self.get(row, ID).strip(), written
        if _ROUNDED.fullmatch(shown):
            self.doubts.append(
                f"A spreadsheet has rounded the ID of {self.called(row)} to {shown}, so it is "
                f"{written or 'unknown'} as before. To change it, first format the column as text."
            )
        elif shown not in (as_cell(written), written.lstrip("0")):
            row.student_id = shown
            if row.signatures:
                self.doubts.append(f"You gave {self.called(row)} the ID {shown!r}.")

    def _row_for(self, file: str, hand_in: HandIn) -> Row:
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
            if not (row.signatures or row.student_id) and self._agreements(row, file, hand_in)[2]
        )
        if not (row := next(with_id, home) or next(typed, None)):
            self.sheet.rows.append(cells := [""] * len(self._headings))
            self.rows.append(row := Row(len(self.sheet.rows), cells))
        row.student_id = row.student_id or student_id
        row.signatures += [] if home else [signature]
        return row

    def seat(self, found: Mapping[str, HandIn]) -> None:
        """Give each hand-in its row. `found` is by file, earliest first."""
        for row in self.rows:
            self._read_row(row, found)
        by_name = sorted(found, key=lambda file: comparable(found[file].name))
        seats = {file: self._row_for(file, found[file]) for file in by_name}
        for file, hand_in in found.items():
            seats[file].hand_ins[file] = hand_in

    def namesakes(self) -> Iterator[str]:
        rows_of = defaultdict(list)
        for row in self.rows:
            for name in {drawing_name(comparable(one.name)) for one in row.hand_ins.values()}:
                rows_of[name].append(f"{self.called(row)} with the ID {row.student_id!r}")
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
