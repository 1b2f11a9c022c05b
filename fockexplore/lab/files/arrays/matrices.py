"""One plain array of numbers: a matrix with its axes or an extent, or columns in a set order."""

from typing import Any

import numpy as np

from ....support import checks
from ....support.checks import Array
from ..interpret import orientation
from ..interpret.columns import VALUES, hinted_role, role_of
from ..interpret.fields import Fields, Unsure, entry
from ..interpret.options import Ambiguous, Options
from .numbering import has_angle
from .selections import Selection, describe

# What so many columns without names most often are.
_USUAL: dict[int, list[dict[str, Any]]] = {
    2: [{"kind": "homodyne"}, {"kind": "outcomes"}],
    5: [{"columns": {"re": 0, "im": 1, "s": 2, "counts": 3, "shots": 4}}],
}


def is_axis(values: Array) -> bool:
    """Whether they steadily rise or fall."""
    with np.errstate(all="ignore"):
        steps = np.diff(values.real)
    return len(values) > 1 and bool((steps > 0).all() or (steps < 0).all())


def is_even(axis: Array, slack: float = 0.25) -> bool:
    with np.errstate(all="ignore"):
        steps = np.diff(axis.real)
        return is_axis(axis) and bool(np.ptp(steps) <= slack * abs(steps.mean()))


def has_margins(matrix: Array) -> bool:
    """Whether its first row and first column could be axes."""
    return matrix.ndim == 2 and is_axis(matrix[0, 1:]) and is_axis(matrix[1:, 0])


def axes_of_extent(extent: object, rows: int, columns: int) -> tuple[Array, Array]:
    """Re z of each column, and Im z of each row."""
    ends = checks.real_array("extent", extent).ravel()  # type: ignore[arg-type]
    left, right, low, high = four = np.resize(ends * [-1, 1] if ends.size == 1 else ends, 4)
    if ends.size not in (1, 2, 4) or left == right or low == high or abs(four).max() > 1e100:
        raise ValueError(
            "extent must be one number a, for −a to a; or Re z of the first and last columns, "
            f"then Im z of the first and last rows. Got {checks.brief(extent)}."
        )
    return np.linspace(left, right, columns), np.linspace(low, high, rows)


def _role(values: Array, names: list[str], options: Options, warnings: list[str]) -> str:
    """What the values are. Unless that is said, only a Wigner function can be told by its range."""
    if role := options.value_role or next((r for r in map(role_of, names) if r in VALUES), None):
        return role
    if options.kind:
        raise ValueError(f"A matrix holds values on a grid, and {options.kind} data have none.")
    seen = np.nan_to_num(values.real)
    fits = abs(seen).max() < 0.7 and (seen.max() > 0.4 or seen.min() < -0.15)
    if fits and hinted_role(names[-1]) not in {*VALUES} - {"wigner"}:
        warnings.append(
            "The matrix was taken as a Wigner function, since its values are outside the range "
            "of a Q function. Set 'kind' to confirm that, or if they are parity."
        )
        return "wigner"
    raise Ambiguous(
        f"This is a matrix of shape {values.shape}, and does not say what its values are: the kind "
        "may be wigner, husimi, parity, probability or histogram."
    )


def looks_framed(matrix: Array) -> bool:
    """Whether its first row and column are even enough to be axes and hardly anything else."""
    return min(matrix.shape) > 3 and is_even(matrix[0, 1:]) and is_even(matrix[1:, 0])


def _starts_with_axis(lines: Array) -> bool:
    """Whether the first of them rises in exact steps, as no measured values do."""
    long = len(lines) > 1 and lines.shape[1] > 5
    return long and is_even(lines[0], 0.02) and not is_even(lines[1])


def matrix_fields(one: Selection, matrix: Array, chosen: list[str], options: Options) -> Fields:
    """`chosen` holds the role that the user gave this array, if any."""
    corner = one.stored.corner
    said = orientation.in_corner(corner) or orientation.in_dimensions(one.axes)
    # Beside s, a corner of p is a probability. Any other that names an axis names no values.
    names = [*chosen, corner * (not said or options.s is not None), *one.stored.titles, one.header]
    cornered = bool(np.isnan(matrix[0, 0])) and has_margins(matrix)
    place = one.stored.place or entry(one.text)
    down, across = roles = orientation.chosen(said, options)
    fields = Fields({}, place)
    if options.extent is None:
        x, y, values = matrix[0, 1:], matrix[1:, 0], matrix[1:, 1:]
        unsure = Unsure(roles, margins=(y.real, x.real))
        fields.place = lambda at: place((at[0] + 1, at[1] + 1))
        fields.notes.append("The matrix has its axes in its first row and its first column.")
        if not (cornered or looks_framed(matrix)):
            fields.warnings.append(
                "The first row and column were taken as axes, but could be values. If they are, "
                "set 'extent'."
            )
    elif cornered or looks_framed(matrix):
        raise ValueError("The matrix has axes in its first row and column. Leave 'extent' out.")
    elif (row := _starts_with_axis(matrix)) or _starts_with_axis(matrix.T):
        raise ValueError(
            f"The first {'row' if row else 'column'} of the matrix is an axis, and the other axis "
            "is missing. Save it with both, or with neither."
        )
    elif "r" in roles:
        raise ValueError("The matrix runs over r and theta, which 'extent' cannot give. Save them.")
    else:
        values, turn = matrix, -1 if down == "re" else 1
        real, imag = axes_of_extent(options.extent, *matrix.shape[::turn])
        x, y = (real, imag)[::turn]
        unsure = Unsure(roles)
        fields.notes.append(
            f"The matrix has the shape {values.shape}. Re z runs from "
            f"{real[0]:g} to {real[-1]:g}, and Im z from {imag[0]:g} to {imag[-1]:g}."
        )
    orientation.remark(roles, said, unsure, fields, options)
    role = _role(values, names, options, fields.warnings)
    fields.arrays = {across: x[None], down: y[:, None], role: values}
    return describe(fields, [(role, one)], options)


def _usual_order(options: Options) -> tuple[str, ...]:
    """What columns without names are, if the kind that the user gave settles it."""
    if options.phased:
        return "theta", "quadrature"
    if not options.named or (options.named.layout.needs_s and options.s is None):
        return ()
    return "re", "im", *filter(None, [options.value_role])


def _column_fields(
    one: Selection, array: Array, roles: tuple[str, ...], options: Options
) -> Fields:
    is_upright = array.shape[1] == len(roles)
    columns = array.T if is_upright else array
    place = one.stored.place if is_upright else None
    fields = Fields(dict(zip(roles, columns, strict=True)), place or entry(one.text))
    listed = ", ".join(roles).replace("theta", "phase")
    fields.notes.append(f"There are no names, so the columns were taken as {listed}.")
    first, second = columns[:2].real
    if options.phased and first.min() < 0 <= second.min() and len(first) > 20:
        fields.warnings.append(
            "The second column is never negative, and looks like the phase. If it is, give "
            "columns={'phase': 1, 'quadrature': 0}."
        )
    return describe(fields, [(roles[-1], one)], options)


def lone_fields(one: Selection, options: Options) -> Fields:
    """Of one array, which must hold all that is needed."""
    if len(shape := one.shape) > 2:
        raise _unexplained(one, options)
    array, roles = one.load(), _usual_order(options)
    if np.iscomplexobj(array) and (one.role == "z" or options.valueless):
        return describe(Fields({"z": array}, entry(one.text)), [("z", one)], options)
    if len(shape) == 2 and not orientation.in_dimensions(one.axes):
        # Three columns are Re z, Im z and a value, however much they look like a matrix with axes.
        is_list = options.valueless or (shape[1] == 3 and np.isfinite(array[0, 0]))
        if has_margins(array) and not is_list:
            return matrix_fields(one, array, [], options)
        if len(roles) in shape:
            return _column_fields(one, array, roles, options)
    raise _unexplained(one, options)


def _unexplained(one: Selection, options: Options) -> Ambiguous:
    """The refusal of an array whose layout cannot be told."""
    shape, size = one.shape, f"The numbers have the shape {one.shape}"
    if len(shape) == 1:
        # A name may give the phase, or show that these are no samples.
        samples = hinted_role(one.header, True) in (None, "quadrature") and not options.value_role
        phases = {} if has_angle(one.header) else {"phases": [0.0]}
        return Ambiguous(
            f"{size}. For homodyne samples give their 'phases', or read the files of all phases "
            "together.",
            [{"kind": "homodyne", **phases}] * samples,
        )
    if options.phased:
        return Ambiguous(
            f"{size}. If each column or row is the samples of one phase, give 'phases'. Otherwise "
            "give the numbers of the phase's and the quadrature's columns, from 0, as 'columns'."
        )
    if len(shape) == 2 and shape[1] <= 6 and shape[0] != shape[1]:
        return Ambiguous(
            f"No header names the columns. {size}. Add one, such as 're,im,s,counts,shots' or "
            "for a phase and a quadrature 'phase,x'; or number the 'columns' from 0.",
            () if options.kind else _USUAL.get(shape[1], ()),
        )
    return Ambiguous(
        f"{size}, and no axes that rise or fall steadily in a first row and column. Give the "
        "'extent' of a matrix, or read it together with the files of its axes.",
        [{"extent": 3}],
    )
