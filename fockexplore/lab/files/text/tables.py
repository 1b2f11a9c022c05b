"""From the bytes of a file to rows of text cells, whatever program saved it."""

import re
from collections.abc import Callable, Collection, Iterator
from itertools import chain, islice
from typing import NamedTuple, TypeAlias

from ....support import checks
from ....support.decoding import LEGACY, decoded
from ..interpret.columns import looks_like_header
from .bulk import check_rows
from .foreign import SAVE_AS, refuse_foreign
from .lines import Row, Text, is_comment
from .numerals import stands_for_number

HEADER_WITHIN = 1000
DELIMITERS = (",", ";", "\t", "|", None)
_TOO_MANY_CELLS = (
    " Use semicolons between decimal commas. R's write.table and pandas' to_string add a cell by "
    "naming the rows: save with write.csv(x, 'data.csv', row.names = FALSE), or with to_csv."
)
_MOST_SCORED = 50
_DIGIT = re.compile("[0-9]")
_CUT_DECIMAL = re.compile(r"-0,\d+|[^,]*,0\d+")
_NOT_UNICODE = (
    "The file is not UTF-8, and was read as Windows-1252. That affects labels, not numbers; the "
    "encoding option overrides it."
)

# Gives the rows of a sheet or a text, from the top each time that it is called.
Page: TypeAlias = Callable[[], Iterator[Row]]


class Table(NamedTuple):
    preamble: list[str]
    """The text above the header."""
    header: Row
    rows: Iterator[Row]
    notes: list[str]
    warnings: list[str]
    """Notes that also deserve a warning, such as on rows that may be data and were not read."""
    source: Text | None = None
    """The text that the rows come from, if they are its rows unchanged."""


def splittings(content: str) -> list[Text]:
    """By each delimiter. Those that do not occur all give the same rows, so one stands for them."""
    absent = [mark for mark in DELIMITERS if mark and mark not in content]
    return [Text(content, mark) for mark in DELIMITERS if mark not in absent[1:]]


def decode(content: bytes, encoding: str | None) -> tuple[str, list[str]]:
    """The text, and a note if its encoding had to be assumed."""
    refuse_foreign(content)
    try:
        text, found = (content.decode(encoding), None) if encoding else decoded(content)
    except (UnicodeError, LookupError) as error:
        raise ValueError(
            f"The file cannot be read as {encoding}: {error}. Save it as UTF-8."
        ) from None
    text = text.lstrip("\ufeff").rstrip("\x1a\0")
    if "\0" in text:
        raise ValueError(f"This is not a text file. {SAVE_AS}")
    return text, [_NOT_UNICODE] if found in LEGACY else []


def uncommented(cells: list[str]) -> list[str]:
    first = cells[0].strip().lstrip("#%/ ")
    return [first, *cells[1:]] if first else cells[1:]


def find_header(rows: Iterator[Row], names: Collection[str] = ()) -> Table | None:
    """The first row that names the columns. In a comment, it counts only if numbers follow.

    `names` are those that the user gave, which need not be any that are recognised.
    """

    worded = not all(name.isdigit() for name in names)

    def is_header(cells: list[str]) -> bool:
        return (worded and {*names} <= {c.strip() for c in cells}) or looks_like_header(cells)

    above: list[Row] = []
    commented: Row | None = None
    for number, cells in islice(rows, HEADER_WITHIN):
        if not "".join(cells).strip():
            continue
        remark = is_comment(cells[0])
        if remark and is_header(uncommented(cells)):
            commented = number, uncommented(cells)
        elif not remark and is_header(cells):
            return headed(above, (number, cells), rows)
        elif commented and not remark and is_numeric(cells, spare=1):
            return headed(above, commented, chain([(number, cells)], rows))
        above.append((number, cells))
    return None


def is_numeric(cells: list[str], spare: int = 0) -> bool:
    """Whether the cells that hold anything are numbers, but for so many `spare` ones."""
    texts = [*filter(str.strip, cells)][:_MOST_SCORED]
    return sum(map(stands_for_number, texts)) >= max(len(texts) - spare, 1 + bool(spare))


def headed(above: list[Row], header: Row, rows: Iterator[Row]) -> Table:
    width = len(header[1])
    skipped = [row for row in above if row[0] != header[0]]
    preamble = [" ".join(cells).strip() for _, cells in skipped]
    titles = [line for line in preamble if not line.startswith(("# fockexplore", "sep="))]
    notes = [f"{len(titles)} row(s) of titles or comments above the header were skipped."]
    warnings = [
        f"Row {number} holds numbers but stands above the header, and was not read."
        for number, cells in skipped
        if is_numeric(cells, spare=1) and width / 2 <= len([*filter(None, cells)]) <= width
    ]
    return Table(preamble, header, rows, notes if titles else [], warnings[:1])


def body(table: Table, width: int, least: int, most: int, labelled: bool = False) -> Iterator[Row]:
    """Up to `most` rows of data, each with `least` to `width` cells. What is skipped is noted.

    In a `labelled` table, each row begins with a label.
    """
    header, skipped, count = [*map(str.strip, table.header[1])], [], 0
    for number, cells in table.rows:
        if not "".join(cells).strip():
            continue
        if is_comment(cells[0]) or [*map(str.strip, cells)] == header:
            skipped.append(number)
            # A mark that fills a cell of its own heads a remark, and hides no row.
            unmarked = uncommented(cells)
            if width <= len(cells) == len(unmarked) and is_numeric(unmarked, spare=width // 2):
                if labelled:
                    raise ValueError(
                        f"Row {number}: {checks.brief(cells[0])} could be a label or start a "
                        "comment. Rename the label, or delete the row."
                    )
                table.warnings[4:] = [f"Row {number} looks like data but is commented out."]
            continue
        extra = "".join(cells[width:]).partition("#")[0].strip()
        if extra or len(cells) < least:
            raise ValueError(
                f"Row {number} has {len(cells)} cells, but the table has {width}: "
                f"{checks.brief(cells)}. Mend or remove it.{_TOO_MANY_CELLS * bool(extra)}"
            )
        check_rows(count := count + 1, most)
        yield number, cells
    if not count:
        raise ValueError("There are no rows of data below the header. Save the data again.")
    if skipped:
        table.notes.append(
            f"{len(skipped)} comment or header row(s) among the data were skipped, the first at "
            f"row {skipped[0]}."
        )


def _score(split: Text, names: Collection[str]) -> tuple[int, int]:
    """The true delimiter leaves a header, if there is one, and numbers with nothing stuck on."""
    try:
        rows = list(islice(split.rows(), HEADER_WITHIN + 1))
    except ValueError:
        return -1, 0
    table = find_header(iter(rows), names)
    body = [cells for _, cells in (table.rows if table else rows) if _DIGIT.search("".join(cells))]
    scored = chain.from_iterable(cells[:_MOST_SCORED] for cells in body[-_MOST_SCORED:])
    cells = [*filter(_DIGIT.search, scored)]
    numbers = sum(map(stands_for_number, cells))
    # In 1,05 and -0,5 the comma is a decimal mark.
    is_cut = split.delimiter == "," and any(map(_CUT_DECIMAL.fullmatch, map(",".join, body)))
    return bool(table and (numbers or not body)), 0 if is_cut else 2 * numbers - len(cells)


def best_split(text: str, names: Collection[str] = ()) -> Text:
    if not text.strip():
        raise ValueError("The file is empty. Save the data again.")
    start = text[: text.find("\n", 2**17) + 1 or None]
    return Text(text, max(splittings(start), key=lambda split: _score(split, names)).delimiter)
