"""A table that gives each file of homodyne samples its phase, by the file's name or number."""

import re
from collections import Counter
from contextlib import suppress
from itertools import islice, permutations

from .arrays import numbering, traces
from .interpret.columns import hinted_role, is_vacuum
from .interpret.options import Options
from .sources import MAX_FILES, File
from .text import tables
from .text.lines import is_comment

_MOST_BYTES, _MOST_COLUMNS = 300 * MAX_FILES, 20
_DIGITS = re.compile("[0-9]+")


def _key(cell: str) -> str:
    """Without any folders, or zeros before a number."""
    return str(int(cell)) if _DIGITS.fullmatch(cell) else re.split(r"[/\\]", cell)[-1]


def _rows_of(files: list[File], cells: list[str]) -> list[int] | None:
    """The row of each file, if this column tells them apart."""
    row_of = {_key(cell): k for k, cell in enumerate(cells)}
    # Any long column that counts would hold the files' numbers. One row may be the vacuum's.
    is_numbered = len(cells) <= len(files) + 1
    rows: list[int] = []
    for file in files:
        numbers = map(_key, _DIGITS.findall(file.stem)[-1:] if is_numbered else ())
        rows += [row_of[key] for key in (file.name, file.stem, *numbers) if key in row_of][:1]
    return rows if len({*rows}) == len(files) and len(row_of) == len(cells) else None


def _phase_column(rows: list[list[str]], samples: list[File]) -> list[str]:
    """Its title, and then its cell for each file of samples."""
    if {len(row) for row in rows} - {*range(2, _MOST_COLUMNS + 1)}:
        return []
    for (title, *cells), (name, *phases) in permutations(zip(*rows, strict=True), 2):
        # A column with no title is pandas' index, which only counts the rows.
        if title and hinted_role(name, True) == "theta" and (own := _rows_of(samples, cells)):
            return [name, *(phases[k].replace(",", ".") for k in own)]
    return []


def _as_list(table: File, samples: list[File], options: Options) -> File | None:
    split = tables.best_split(tables.decode(table.content, options.encoding)[0])
    lines = (cells for _, cells in islice(split.rows(), 2 * MAX_FILES) if any(cells))
    rows = [[*map(str.strip, cells)] for cells in lines if not is_comment(cells[0])]
    column = "\n".join(_phase_column(rows, samples))
    return table._replace(content=column.encode(options.encoding or "utf-8")) if column else None


def paired(files: list[File], options: Options) -> list[File]:
    """With any such table as a plain list of phases, and the samples in the same order."""
    if options.phases is not None or not traces.may_be_traces(options):
        return files
    vacua = [file for file in files if is_vacuum(file.stem)]
    families = Counter(_DIGITS.sub("", file.name) for file in files)
    for table in files:
        if len(table.content) > _MOST_BYTES or families[_DIGITS.sub("", table.name)] > 1:
            continue
        samples = [file for file in files if file is not table and not is_vacuum(file.stem)]
        samples = [samples[k] for k in numbering.ranks_of([f.stem for f in samples]).argsort()]
        with suppress(ValueError):  # It is no text.
            if len(samples) > 1 and (listed := _as_list(table, samples, options)):
                return [*samples, *vacua, listed]
    return files
