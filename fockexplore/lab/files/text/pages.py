"""What a text or a sheet holds: a table with a header, a matrix, or columns with no names."""

from dataclasses import replace
from itertools import islice
from typing import NamedTuple

from ....core.support import checks
from ...data.rows import RowError
from ..arrays import matrices
from ..arrays.containers import held
from ..arrays.named_arrays import array_fields
from ..interpret.columns import role_of
from ..interpret.fields import Fields
from ..interpret.options import Ambiguous, Options
from . import numerals, tables, workbooks
from .blocks import Block, best_split, block_in, numeric_width, text_block
from .named_columns import table_fields
from .numerals import is_number
from .tables import Page, Table


class Sheet(NamedTuple):
    """A sheet of a workbook, or the whole of a text."""

    table: Table | None
    page: Page | None
    text: str
    notes: list[str]
    encoding_notes: list[str]

    def block(self) -> Block:
        if block := block_in(self.page) if self.page else text_block(self.text):
            return block
        page = self.page or best_split(self.text).rows
        first = next((" ".join(cells) for _, cells in page() if any(cells)), "")
        raise ValueError(
            "No header row names the positions. Add one with re and im (or r and theta, or a "
            f"complex z), such as 're,im,s,counts,shots'. The first row is {checks.brief(first)}."
        )


def sheets_with_data(pages: dict[str, Page], options: Options) -> list[str]:
    """Those with a header, or if there is none, those with rows of numbers."""
    names = options.roles.values()
    with_header = [name for name, page in pages.items() if tables.find_header(page(), names)]
    return with_header or [name for name, page in pages.items() if numeric_width(page())[0] > 1]


def sheet_of(content: bytes, options: Options) -> Sheet:
    names = options.roles.values()
    if not content.startswith(b"PK\x03\x04"):
        text, notes = tables.decode(content, options.encoding)
        return Sheet(tables.text_table(text, names), None, text, [], notes)
    if not (pages := workbooks.sheets(content)):
        raise ValueError("The workbook has no sheets. Save the data again.")
    if options.sheet is not None:
        name = checks.choice("sheet", options.sheet, pages)
    else:
        name, *others = sheets_with_data(pages, options) or pages
        if others and sheets_with_data(pages, options):
            problem = f"Several sheets hold data: {', '.join([name, *others])}."
            raise Ambiguous(problem, {"sheet": name})
    notes = [f"Of {len(pages)} sheets, only {name!r} was read."] if len(pages) > 1 else []
    return Sheet(tables.find_header(pages[name](), names), pages[name], "", notes, [])


def is_axis_row(header: list[str], options: Options) -> bool:
    """Whether the numbers in a header are Re z, and not photon numbers as in "alpha,0,1,2"."""
    cells = [cell.strip() for cell in header if cell.strip()]
    words = next((k for k, cell in enumerate(cells) if is_number(cell)), len(cells))
    numbers = cells[words:]
    if len(numbers) < 2 or not all(map(is_number, numbers)):
        return False
    if kind := options.named:
        return not kind.layout.needs_s or options.s is not None
    if words > 1:
        return any(cell[0] in "-−" for cell in numbers)
    return not all(map(str.isdigit, numbers))


def _has_margins(block: Block) -> bool:
    edges = block.rows[0][1][1:], (cells[0] for _, cells in islice(block.rows, 1, None))
    try:
        return all(matrices.is_axis(numerals.reals("", list(edge))) for edge in edges)
    except RowError:
        return False


def _matrix(block: Block, options: Options) -> Fields:
    corner = None if is_number(block.corner) and block.corner.lower() != "nan" else block.corner
    margins = options.extent is None or (corner is not None and _has_margins(block))
    named = role_of(block.corner)
    whole = (options.named.layout.column if options.named else named) == "counts"
    numbers = block.numbers(options.mask is not None, margins, whole)
    if options.extent is None and not matrices.has_margins(numbers):
        raise ValueError(
            "A matrix needs Re z in its first row and Im z in its first column, each steadily "
            "rising or falling. Mend them, or remove them and set 'extent'."
        )
    fields = matrices.matrix_fields(numbers, corner if margins else None, named, options)
    fields.place = lambda at: f"Row {block.rows[at[0] + margins][0]}, column {at[1] + margins + 1}"
    fields.notes += block.notes
    if block.trailing:
        fields.notes.append("Every row ends in an empty cell, which was not taken as a column.")
    if block.names:
        fields.notes.append(f"Row {block.names[0]} was taken as a title.")
    fields.warnings += block.warnings
    return fields


def _numbered(table: Table, options: Options) -> Options:
    """The options, with names in place of any columns that were given by their numbers."""
    header = [cell.strip() for cell in table.header[1]]

    def name(text: str) -> str:
        if text in header or not text.isdecimal():
            return text
        return header[checks.integer("A column's number", int(text), 0, len(header) - 1)]

    roles = {role: name(text) for role, text in options.roles.items()}
    return replace(options, mask=roles.pop("mask", options.mask), columns=roles)


def _block_fields(block: Block, options: Options) -> Fields | None:
    """None for numbers that are read as any other array is."""
    if options.columns:
        table = block.table()
        return table_fields(table, _numbered(table, options), [])
    if isinstance(options.mask, str) and not options.masks_gaps:
        options.refuse("numbers with no names", "mask")
    shape = len(block.rows), block.width
    gridded = not options.phased and not (options.named and not options.named.layout.column)
    marked = block.width > 3 and len(block.rows) > 2 and not is_number(block.corner)
    listed = block.width == 3 and is_number(block.corner)  # Re z, Im z and a value
    if options.extent is not None or (gridded and not listed and (marked or _has_margins(block))):
        return _matrix(block, options)
    if block.names and block.width > 1:
        names = [name.strip() for name in block.names[1]]
        guess = matrices.unexplained(shape, options).guess.get("columns", {"re": 0, "im": 1})
        raise Ambiguous(
            f"No header row names the positions: re and im, r and theta, or a complex z. Row "
            f"{block.names[0]} has {checks.brief(names)}.",
            {"columns": {role: names[k] for role, k in guess.items()}},
        )
    if options.phases is None and (roles := matrices.column_roles(block.width, options)):
        columns = {role: f"column {k}" for k, role in enumerate(roles)}
        fields = table_fields(block.table(), replace(options, columns=columns), [])
        return matrices.note_order(roles, fields)
    return None


def sheet_fields(sheet: Sheet, name: str, options: Options) -> Fields:
    """`name` is that of the file, which may give a phase."""
    fields: Fields | None
    if (table := sheet.table) and not is_axis_row(table.header[1], options):
        fields = table_fields(table, _numbered(table, options), sheet.encoding_notes)
    elif not (fields := _block_fields(block := sheet.block(), options)):
        fields = array_fields({name: held(block.numbers(options.mask is not None))}, options)
        fields.notes += block.notes
        fields.warnings += block.warnings
    fields.notes += sheet.notes
    return fields
