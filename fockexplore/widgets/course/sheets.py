"""A lecturer's table as rows of text, which can be written back in the form that it came in."""

import codecs
import csv
import io
import re
from dataclasses import dataclass, field
from pathlib import Path

from ...support.decoding import decoded

# Canvas has a row of that name under its headings.
POSSIBLE = "points possible"
_NAME = re.compile(r"student|((first|last|given|family|full|student|sur) ?)?name", re.I)


@dataclass
class Sheet:
    """Every line is a row, titles and blank lines too, so that no cell ever moves."""

    rows: list[list[str]] = field(default_factory=list)
    delimiter: str = ","
    # The byte-order mark makes Excel read the names as UTF-8.
    encoding: str = "utf_8_sig"
    line_end: str = "\n"
    quotes_all: bool = False

    def add_column(self, heading: str, top: int) -> int:
        """Put it to the right of everything, with its heading in the row `top`. Gives its place."""
        place = max(map(len, self.rows))
        for row in filter(None, self.rows[top:]):
            put_cell(row, place, "")
        self.rows[top][place] = heading
        return place

    def content(self) -> bytes:
        quoting = csv.QUOTE_ALL if self.quotes_all else csv.QUOTE_MINIMAL
        form = {"delimiter": self.delimiter, "lineterminator": self.line_end, "quoting": quoting}
        csv.writer(text := io.StringIO(), **form).writerows(self.rows)  # type: ignore[arg-type]
        return text.getvalue().encode(self.encoding)


def read_sheet(path: Path) -> Sheet:
    text, encoding = decoded(content := path.read_bytes())
    try:
        by_delimiter = {
            mark: list(csv.reader(io.StringIO(text, newline=""), delimiter=mark)) for mark in ",;\t"
        }
    except csv.Error:
        raise ValueError(f"{path} is no table of text. Save it as CSV.") from None
    delimiter, rows = max(by_delimiter.items(), key=lambda item: sum(map(len, item[1])))
    return Sheet(
        rows,
        delimiter,
        "utf_8_sig" if content.startswith(codecs.BOM_UTF8) else encoding,
        "\r\n" if "\r\n" in text else "\n",
        quotes_all=f'"{delimiter}"' in text.partition("\n")[0],
    )


def cell(row: list[str], place: int) -> str:
    """A row that was typed by hand may stop short."""
    return "".join(row[place : place + 1])


def put_cell(row: list[str], place: int, text: str) -> None:
    row += [""] * (place + 1 - len(row))
    row[place] = text


def class_list(path: Path) -> list[str]:
    """The names in the columns that are headed as names, or else one on each line."""
    rows = [row for row in read_sheet(path).rows if any(row)]
    for top, headings in enumerate(rows):
        if places := [k for k, text in enumerate(headings) if _NAME.fullmatch(text.strip())]:
            rows = [[cell(row, k) for k in places] for row in rows[top + 1 :]]
            break
    names = [" ".join(" ".join(row).split()) for row in rows]
    if not (names := [name for name in names if name.casefold() not in ("", POSSIBLE)]):
        raise ValueError(f"{path} holds no name. Write one on each line.")
    return names
