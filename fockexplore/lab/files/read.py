"""Data files to data sets."""

from collections.abc import Iterable
from typing import Any

from ...support.markup import first_few
from ...support.progress import shows_progress
from ..data.dataset import Dataset
from ..estimate.fitted_state import FittedState
from . import bundles, phase_table, readings
from .arrays.containers import arrays_in
from .arrays.named_arrays import array_fields, file_fields
from .interpret import saved
from .interpret.assemble import datasets, tidy_label
from .interpret.fields import Fields
from .interpret.options import Ambiguous, Options, checked_options
from .sources import File, Source, contents, opened
from .text import pages, tables


def read(path: Source | Iterable[Source], state: str | None = None, **options: Any) -> Dataset:
    """Read a table or matrix (text or .xlsx), arrays (.npy, .npz, .mat, HDF5), or a saved data set.

    A file is recognised by its content. `path` may list several that hold one measurement, such as
    a matrix and its axes. `state` picks one label from a file that holds several. What was assumed
    or skipped is listed in the data set's `notes`.

    Options for what the file holds:
      kind: "counts" or "clicks", to say how counts were taken; "outcomes", "histogram" or
        "homodyne"; or what a matrix is, such as "wigner". With "counts" and no column of values,
        each row is one shot and s is its reading.
      columns: {role: name} for names that are not recognised, e.g. {"counts": "APD"}. An array is
        a path with plain indices, "run/signal[..., 1]", and a column with no name a number from 0.
      s: the photon number, for a file without it; for arrays, that of each layer.
      phases: for homodyne samples, the phase of each file, array or row, in their order. A file
        named like "vacuum" needs none, and gives the others their scale.
      extent: for a matrix with no axes: a, for −a to a; or Re z of the first and last columns,
        then Im z of the first and last rows.
      transpose: true if a matrix's rows are Re z, and false if they are Im z. By default they are
        what its corner or its dimensions say; failing those Im z, with a warning if that matters.
      mask: true where a value is left out; the name of such an array or column; or "nan".
      max_radius: leave out the points with a larger |z|.
      sheet: the sheet of a workbook. encoding: the text encoding.

    Options for its conventions:
      flip_sign: its positions are −z (its authors write D(α) ρ D(α)†).
      conjugate: they are z̄, or its phases run the other way.
      quadratures: they are √2 Re z and √2 Im z, and any Wigner or Q values a density in those.
      scale: in any other units, z = scale × position. For ħ = 2 it is 0.5.
      vacuum_variance: that of homodyne samples with no signal, in the file's units (default ½).
      degrees: its angles are in degrees.
    """
    found = read_all(path, **options)
    if state is None and len(found) == 1:
        return found.popitem()[1]
    if state is None or (label := tidy_label(str(state))) not in found:
        if list(found) == [""]:
            raise ValueError(
                f"The file has no state {state!r}: it has no labels. Leave 'state' out."
            )
        labels = first_few(map(repr, found), 40)
        problem = "holds several states" if state is None else f"has no state {state!r}"
        raise ValueError(f"The file {problem}. Set 'state' to one of: {labels}.")
    return found[label]


@shows_progress("Reading")
def read_all(path: Source | Iterable[Source], **options: Any) -> dict[str, Dataset]:
    """Every state in a file, by label. The options are those of `read`."""
    chosen, files = checked_options(options), opened(path)
    if len(files) > 1 or (text := _json_in(files[0].content, chosen.encoding)) is None:
        try:
            fields = _fields_of_all(files, chosen)
        except Ambiguous as error:
            raise readings.offered(
                error, files, lambda other: datasets(_fields_of_all(files, other), other), chosen
            ) from None
        files.clear()  # which frees the bytes early
        return datasets(fields, chosen)
    if any(value is not None and value is not False for value in chosen.said().values()):
        raise ValueError("Reading options apply to tables, not to saved JSON. Drop them.")
    data = saved.dataset_in(text)
    return {tidy_label(data.label): data}


def saved_in(path: Source) -> Dataset | FittedState:
    """The data or the fit that the package wrote to this file."""
    content = contents(path)
    text = _json_in(content, None)
    return read(File("", content)) if text is None else saved.from_text(text)


def _json_in(content: bytes, encoding: str | None) -> str | None:
    # In any Unicode encoding, only marks, zeros and spaces come before the brace.
    if not content[:4096].lstrip(b"\xef\xbb\xbf\xfe\xff\0 \r\n\t").startswith(b"{"):
        return None
    return None if arrays_in(content) is not None else tables.decode(content, encoding)[0]


def _fields(file: File, options: Options) -> Fields:
    if (stored := arrays_in(file.content)) is None:
        return pages.sheet_fields(pages.sheet_of(file.content, options), file.stem, options)
    options.refuse("arrays", "sheet")
    return file_fields(stored, file.stem, options, file.stem)


def _fields_of_all(files: list[File], options: Options) -> Fields:
    if len(files) == 1:
        return _fields(files[0], options)
    files = phase_table.paired(files, options)
    if (bundle := bundles.bundled(files, options)).complete:
        return bundles.joined(files, lambda file: _fields(file, options))
    fields = array_fields(bundle.arrays, "", options)
    fields.warnings += bundle.warnings
    return fields
