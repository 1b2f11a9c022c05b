"""What a text or a sheet holds: a table with a header, a matrix, or columns with no names."""

from typing import NamedTuple

from ....support import checks
from ..arrays.named_arrays import file_fields
from ..arrays.stored import Stored
from ..interpret.columns import as_header, role_of
from ..interpret.fields import Fields
from ..interpret.options import Ambiguous, Options
from . import tables, workbooks
from .blocks import Block, block_in, numeric_width, text_block
from .labels import unlabelled
from .lines import Text
from .named_columns import table_fields
from .numerals import is_number
from .tables import Page, Table


class Sheet(NamedTuple):
    """A sheet of a workbook, or the whole of a text."""

    table: Table | None
    page: Page
    text: Text | None
    notes: list[str]
    encoding_notes: list[str]

    def block(self) -> Block:
        if block := text_block(self.text) if self.text else block_in(self.page):
            return block
        first = next((cells for _, cells in self.page() if any(cells)), "")
        raise ValueError(
            "No header row names the positions. Add one with re and im (or r and theta, or a "
            f"complex z), such as 're,im,s,counts,shots'. The first row is {checks.brief(first)}."
        )


def sheets_with_data(pages: dict[str, Page], options: Options) -> list[str]:
    """Those with a header, or if there is none, those with rows of numbers."""
    names = options.roles.values()
    with_header = [name for name, page in pages.items() if tables.find_header(page(), names)]
    return with_header or [name for name, page in pages.items() if numeric_width(page())[0] > 1]


def _header(page: Page, text: Text | None, options: Options) -> Table | None:
    table = tables.find_header(page(), options.roles.values())
    return (
        table._replace(source=text)
        if table and not _is_axis_row(table.header[1], options)
        else None
    )


def sheet_of(content: bytes, options: Options) -> Sheet:
    if not content.startswith(workbooks.SIGNATURE):
        decoded, notes = tables.decode(content, options.encoding)
        text = tables.best_split(decoded, options.roles.values())
        return Sheet(_header(text.rows, text, options), text.rows, text, [], notes)
    pages = workbooks.sheets(content)
    if not pages:
        raise ValueError("The workbook has no sheets. Save the data again.")
    if options.sheet is not None:
        name = checks.choice("sheet", options.sheet, pages)
    else:
        if len(filled := sheets_with_data(pages, options)) > 1:
            problem = f"Several sheets hold data: {', '.join(filled)}. Choose the 'sheet'."
            raise Ambiguous(problem, [{"sheet": name} for name in filled])
        name = [*filled, *pages][0]
    notes = [f"Of {len(pages)} sheets, only {name!r} was read."] if len(pages) > 1 else []
    return Sheet(_header(pages[name], None, options), pages[name], None, notes, [])


def _is_axis_row(header: list[str], options: Options) -> bool:
    """Whether the numbers in a header are Re z, and not photon numbers as in "alpha,0,1,2"."""
    cells = [cell.strip() for cell in header if cell.strip()]
    # One axis and no other role cannot head a table, whatever is amiss with its numbers.
    lone = not options.columns and not any(map(role_of, cells[1:])) and len(cells) > 4
    if lone and role_of(cells[0]) in ("re", "im"):
        return True
    words = next((k for k, cell in enumerate(cells) if is_number(cell)), len(cells))
    numbers = cells[words:]
    if len(numbers) < 2 or not all(map(is_number, numbers)):
        return False
    if kind := options.named:
        return not kind.layout.needs_s or options.s is not None
    if words > 1:
        return any(cell[0] in "-−" for cell in numbers)
    return not all(map(str.isdigit, numbers))


def block_arrays(block: Block, name: str, options: Options) -> dict[str, Stored]:
    """`name` is that of the file, which may say that the values are counts."""
    roles = options.value_role, role_of(block.corner), role_of(as_header(name))
    return block.arrays(options.mask is not None, "counts" in roles, options.extent is not None)


def _block_fields(block: Block, name: str, options: Options) -> Fields:
    if options.columns:
        fields = table_fields(block.table(), options, ())
    else:
        # Such a letter may as well name a quadrature, or anything else.
        nameless = "values" if len(name) == 1 and name.islower() else name
        arrays = block_arrays(block, name, options)
        fields = file_fields(arrays, name, options, nameless)
    fields.notes[:0] = block.notes
    fields.warnings += block.warnings
    return fields


def sheet_fields(sheet: Sheet, name: str, options: Options) -> Fields:
    """`name` is that of the file, which may give a phase, or say what the values are."""
    if sheet.table:
        fields = table_fields(sheet.table, options, sheet.encoding_notes)
    else:
        block = unlabelled(sheet.block(), options, numbered=bool(options.columns))
        fields = _block_fields(block, name, options)
    fields.notes += sheet.notes
    return fields
