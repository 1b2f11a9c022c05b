"""A table whose header names its columns."""

import re
from collections.abc import Callable, Iterable
from itertools import chain

import numpy as np

from ....support import checks
from ....support.checks import Array
from ....support.markup import first_few
from ...data.rows import MAX_ROWS, RowError, members_of
from ..interpret import saved
from ..interpret.assemble import check_unused, is_by_shot, tidy_label
from ..interpret.columns import Layout, Unsupported, layout, places_of
from ..interpret.conventions import unit_for
from ..interpret.fields import Fields
from ..interpret.options import Options
from . import bulk, numerals
from .bulk import Bulk
from .lines import is_comment
from .plans import measured_rows
from .tables import Table, body

_WHOLE = {"s", "counts", "shots"}
_NO_UNIT = re.compile(r"nan|[-+]?inf(inity)?|n/?a|null|missing|err(or)?|total|sum|mean|#.+", re.I)


def _unit_cell(cells: list[str], k: int) -> str:
    """A spreadsheet may have written the unit 1 as 1.0."""
    return re.sub(r"^1[.,]0*(e\+?0+)?$", "1", "".join(cells[k : k + 1]).strip(), flags=re.I)


def _is_units_row(cells: list[str], plan: Layout) -> bool:
    texts = [_unit_cell(cells, k) for k in plan.numeric]
    if any(_NO_UNIT.fullmatch(t) or (t != "1" and numerals.stands_for_number(t)) for t in texts):
        return False
    worded = any(re.search(r"[^\W\d]|[%°(\[]", text) for text in texts) or "1" not in texts
    return worded and any(texts) and all(t == "1" or not re.match(r"[-+−.,(]*\d", t) for t in texts)


def _take_units(table: Table, plan: Layout, options: Options) -> tuple[Table, dict[str, str]]:
    """The table without any row of units under its header, and the unit of each role."""
    first = next((row for row in table.rows if "".join(row[1]).strip()), (0, [""]))
    (number, cells), units = first, dict(plan.units)
    if (is_comment(cells[0]) and cells[0].strip() != "%") or not _is_units_row(cells, plan):
        return table._replace(rows=chain([first], table.rows)), units
    per_s = [(plan.per_s_quantity or "probability", k) for k in plan.per_s.values()]
    for role, k in [*plan.columns.items(), *per_s]:
        unit, doubt = unit_for(role, "" if role == "state" else _unit_cell(cells, k), options)
        units |= {role: unit} if unit else {}
        table.warnings.extend([f"Row {number}: {doubt}"] if doubt else [])
    table.notes.append(f"Row {number} was read as the units of the columns.")
    return table, units


def _width(table: Table) -> int:
    return max(k for k, name in enumerate(table.header[1]) if name.strip()) + 1


def _fractions(plan: Layout) -> list[int]:
    """The columns that show the file's decimal mark."""
    return [k for role, k in plan.columns.items() if role not in {*_WHOLE, "state", "mask"}]


def _most_rows(plan: Layout) -> int:
    return MAX_ROWS // max(len(plan.per_s), 1)


def _cells(table: Table, plan: Layout) -> tuple[Array, dict[int, list[str]], list[str]]:
    """The row numbers of the data, the cells of each column that is used, and the first row."""
    used: dict[int, list[str]] = {k: [] for k in plan.used}
    labelled = plan.columns.get("state") == 0
    rows = body(table, _width(table), max(used) + 1, _most_rows(plan), labelled)
    numbers, first = [], next(rows)
    for number, cells in chain([first], rows):
        numbers.append(number)
        for k, column in used.items():
            column.append(cells[k])
    return np.array(numbers), used, first[1]


def _in_bulk(table: Table, plan: Layout) -> tuple[Table, Bulk | None]:
    """The table with its rows unspent, and all of them parsed if `_cells` would skip none."""
    first = next(table.rows, (0, []))
    table, label = table._replace(rows=chain([first], table.rows)), plan.columns.get("state")
    numeric = plan.numeric
    # These depend on how the cells are spelt. So does a repeat of a header that holds numbers.
    spelt = "z" in plan.columns or (plan.per_s and not plan.per_s_quantity)
    if table.source is None or spelt or numerals.is_number(table.header[1][numeric[0]]):
        return table, None
    found = bulk.parsed(table.source, first, numeric, label, _width(table), _most_rows(plan))
    counted = _WHOLE & plan.columns.keys() or plan.per_s
    return table, found if found and (not counted or found.shows_mark(_fractions(plan))) else None


def _by_role(
    plan: Layout, column: Callable[[str, int], Array], quantity: str | None
) -> dict[str, Array]:
    """Each with one row for each row of the file. `quantity` is that of any columns for each s."""
    values = {role: column(role, k) for role, k in plan.columns.items() if role != "state"}
    if not (plan.per_s and quantity):
        return values
    return {role: array[:, None] for role, array in values.items()} | {
        quantity: np.column_stack([column(quantity, k) for k in plan.per_s.values()]),
        "s": np.array([list(plan.per_s)]),
    }


def _arrays(
    table: Table, plan: Layout, cells: dict[int, list[str]], units: dict[str, str], gaps: bool
) -> dict[str, Array]:
    names = table.header[1]
    mark = numerals.decimal_mark(cells[k] for k in _fractions(plan))

    def parse(role: str, k: int) -> Array:
        name, column = names[k].strip(), cells[k]
        if role in _WHOLE:
            return numerals.counts(name, column, mark, gaps)
        if role == "mask":
            words = {"true": "1", "false": "0"}
            return numerals.reals(name, [words.get(c.strip().lower(), c) for c in column])
        if units.get(role) == "%":
            column = [cell.strip().removesuffix("%") for cell in column]
        return (numerals.complexes if role == "z" else numerals.reals)(name, column, gaps)

    quantity = plan.per_s_quantity
    if plan.per_s and quantity is None:
        marked = (cell for k in plan.per_s.values() for cell in cells[k])
        fractional = units.get("probability") == "%" or any(
            cell.strip().startswith(("0.", "0,", ".")) and cell.strip(" 0.,") for cell in marked
        )
        quantity = "probability" if fractional else "counts"
        table.notes.append(f"The columns for each s were read as {quantity}.")
    return _by_role(plan, parse, quantity)


def _distinct(cells: Iterable[str]) -> tuple[list[str], Array]:
    places: dict[str, int] = {}
    which = np.array([places.setdefault(cell, len(places)) for cell in cells])
    return list(places), which


def _labels(
    table: Table, names: list[str], which: Array, numbers: Array | range
) -> dict[str, Array]:
    """The rows of each label. Row k has names[which[k]]; the names are in order of first use."""
    for k, name in enumerate(names):
        if name.startswith(numerals.UNSTORED):
            numerals.check_stored(int((which == k).argmax()), name)
    labels, tidied = _distinct(map(tidy_label, names))
    groups = dict(zip(labels, members_of(tidied[which]), strict=True))
    if "" in groups and len(groups) > 1:
        raise RowError(groups[""][0], "the state's label is empty. Fill it in on every row.")
    strays = [members[0] for members in groups.values() if len(members) == 1]
    if strays and len(strays) < len(groups):
        table.warnings.append(
            f"Row {numbers[strays[0]]} is the only one with its label, and so belongs to no other "
            "state. Is it a total, or a slip of the keyboard?"
        )
    return groups


def table_fields(table: Table, options: Options, encoding_notes: Iterable[str]) -> Fields:
    options.refuse("a table with named columns", "extent", "transpose", "phases")
    number, header = (table := measured_rows(table)).header
    try:
        for cell in header:
            numerals.check_stored(0, cell)
        # Counts need no column of values, since each row may be one shot.
        wanted = None if is_by_shot({"s"}, options) else options.value_role
        plan = layout(header, places_of(header, options.roles), wanted)
    except ValueError as error:
        sort = Unsupported if isinstance(error, Unsupported) else ValueError
        raise sort(f"Row {number} (the header): {getattr(error, 'fault', error)}") from None
    if plan.ignored:
        table.notes.append(f"Columns not used: {first_few(map(checks.brief, plan.ignored), 12)}.")
    table, units = _take_units(table, plan, options)
    table, clean = _in_bulk(table, plan)
    numbers: Array | range
    if clean:
        numbers, first = range(clean.first, clean.first + len(clean)), clean[0][1]
    else:
        numbers, cells, first = _cells(table, plan)
    labels: dict[str, Array] = {}
    try:
        if (k := plan.columns.get("state")) is not None:
            names, which = (clean.labels, clean.columns[k]) if clean else _distinct(cells[k])
            labels = _labels(table, names, which.astype(int), numbers)
        if clean:
            arrays = _by_role(plan, lambda _, k: clean.columns[k], plan.per_s_quantity)
        else:
            arrays = _arrays(table, plan, cells, units, gaps=options.mask is not None)
    except RowError as error:
        raise ValueError(f"Row {numbers[error.row]}: {error.fault}") from None
    # A column of words cannot be a missed value.
    unused = [
        n for k, n in plan.unexplained.items() if re.match(r"\W*\d", "".join(first[k : k + 1]))
    ]
    if "counts" in arrays and "shots" not in arrays and unused:
        table.warnings.append(
            f"There is no column of shots, and {checks.brief(unused)} was not used. If that holds "
            "the shots, name it shots."
        )
    (table.notes if "".join(labels).isascii() else table.warnings).extend(encoding_notes)
    fields = Fields(
        arrays,
        lambda index: f"Row {numbers[index[0]]}",
        {role: header[k].strip() for role, k in plan.columns.items()},
        units,
        plan.pair,
        labels,
        saved.settings_in(table.preamble),
        table.notes,
        table.warnings,
    )
    check_unused(unused, "column", fields, options)
    return fields
