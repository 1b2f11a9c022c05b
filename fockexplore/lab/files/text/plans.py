"""A plan's table as a laboratory hands it back: filled in wholly, in part or not at all."""

import re

from ....support.checks import Array
from ...data.kinds.parity import EVEN
from ...data.rows import MAX_ROWS, RowError, refuse, whole
from ...data.schedule import PLAN_FORMAT
from ..interpret.columns import VALUES, role_of
from . import numerals
from .lines import Row
from .tables import Table, body

# How the second line of a plan begins.
_ADVICE = "# fockexplore: Under "


def measured_rows(table: Table) -> Table:
    """A plan as an ordinary table of the settings that were measured. Any other is left alone."""
    header = list(table.header[1])
    names = ["_".join(name.lower().split()) for name in header]
    # This column says what it is, even where the first line has been lost.
    even = EVEN in names and not {*map(role_of, header)} & {*VALUES}
    if even and "shots" not in names:
        raise ValueError(f"{EVEN} needs a column named shots, with all the shots of each row.")
    if not any(line.startswith(f"# {PLAN_FORMAT} ") for line in table.preamble):
        if not even and not any(line.startswith(_ADVICE) for line in table.preamble):
            return table
        table.warnings.append(
            f"This is a plan's table, but its first line, # {PLAN_FORMAT} …, is lost, and with it "
            "the detector and the dim. Put that line back, or give the detector to the fit, which "
            "otherwise takes it as ideal."
        )
    places = [k for k, name in enumerate(names) if re.fullmatch(rf"counts(_\d+)?|{EVEN}", name)]
    if not places:
        return table
    rows, left = [], []
    for number, cells in body(table, len(names), 0, MAX_ROWS):
        cells = cells + [""] * (len(names) - len(cells))
        empty = [names[k] for k in places if not cells[k].strip()]
        no_shots = "shots" in names and cells[names.index("shots")].strip() == "0"
        if len(empty) == len(places) or (no_shots and {cells[k].strip() for k in places} == {"0"}):
            left.append(number)
        elif empty:
            raise ValueError(
                f"Row {number}: {empty[0]} is empty. Write 0 if no shot gave that reading."
            )
        else:
            rows.append((number, cells))
    if not rows:
        others = " and the columns after it" if len(places) > 1 else ""
        raise ValueError(
            "This is a plan that has not been filled in. Measure at its settings, and write the "
            f"results under {names[places[0]]}{others}."
        )
    if left:
        table.warnings.append(
            f"{len(left)} of the plan's {len(left) + len(rows)} settings have no counts, the first "
            f"at row {left[0]}, and were left out. The rest may not determine the state."
        )
    if even:
        _as_parity(names, rows)
        header[names.index(EVEN)] = "parity"
    return table._replace(header=(table.header[0], header), rows=iter(rows), source=None)


def _as_parity(names: list[str], rows: list[Row]) -> None:
    """In place, from the numbers of even shots."""
    mark = numerals.decimal_mark(cells[:2] for _, cells in rows)

    def column(name: str, least: int) -> Array:
        written = [cells[names.index(name)] for _, cells in rows]
        return whole(name, numerals.counts(name, written, mark), least, 1e15)

    try:
        even, shots = column(EVEN, 0), column("shots", 1)
        refuse(even > shots, even, f"{EVEN} ({{}}) exceed shots. Are they swapped?")
    except RowError as error:
        raise ValueError(f"Row {rows[error.row][0]}: {error.fault}") from None
    for (_, cells), parity in zip(rows, (2 * even / shots - 1).tolist(), strict=True):
        cells[names.index(EVEN)] = repr(parity).replace(".", mark or ".")
