"""One plain array of numbers: a matrix with its axes or an extent, or columns in a set order."""

import re

import numpy as np

from ....core.support import checks
from ....core.support.checks import Array
from ..interpret.columns import VALUES
from ..interpret.fields import Fields, entry
from ..interpret.options import Ambiguous, Options


def is_axis(values: Array) -> bool:
    """Whether they steadily rise or fall."""
    with np.errstate(all="ignore"):
        steps = np.diff(values.real)
    return len(values) > 1 and bool((steps > 0).all() or (steps < 0).all())


def _is_even(axis: Array) -> bool:
    with np.errstate(all="ignore"):
        steps = np.diff(axis.real)
        return is_axis(axis) and bool(np.ptp(steps) <= 0.25 * abs(steps.mean()))


def has_margins(matrix: Array) -> bool:
    """Whether its first row and first column could be axes."""
    return matrix.ndim == 2 and is_axis(matrix[0, 1:]) and is_axis(matrix[1:, 0])


def axes_of_extent(extent: object, rows: int, columns: int) -> tuple[Array, Array]:
    """Re z of each column, and Im z of each row."""
    ends = checks.real_array("extent", extent).ravel()  # type: ignore[arg-type]
    ends = ends * [-1, 1] if ends.size == 1 else ends
    ends = np.tile(ends, 2) if ends.size == 2 else ends
    if ends.size != 4 or ends[0] == ends[1] or ends[2] == ends[3] or np.abs(ends).max() > 1e100:
        raise ValueError(
            "extent must be one number a, for −a to a; or Re z of the first and last columns, "
            f"then Im z of the first and last rows. Got {checks.brief(extent)}."
        )
    return np.linspace(ends[0], ends[1], columns), np.linspace(ends[2], ends[3], rows)


def _role(values: Array, named: str | None, options: Options, warnings: list[str]) -> str:
    """What the values are. Unless that is said, only a Wigner function can be told by its range."""
    if role := (options.named.layout.column if options.named else named in VALUES and named):
        return role
    if options.kind:
        raise ValueError(f"A matrix holds values on a grid, and {options.kind} data have none.")
    seen = values.real[np.isfinite(values)]
    if seen.size and np.abs(seen).max() < 0.7 and (seen.max() > 0.4 or seen.min() < -0.15):
        warnings.append(
            "The matrix was taken as a Wigner function, since its values are outside the range "
            "of a Q function. Set 'kind' to confirm that, or if they are parity."
        )
        return "wigner"
    raise Ambiguous(
        f"This is a matrix of shape {values.shape}, and does not say what its values are: the kind "
        "may be wigner, husimi, parity, probability or histogram.",
        {"kind": "wigner"} | ({} if options.extent is None else {"extent": options.extent}),
    )


def matrix_fields(matrix: Array, corner: str | None, named: str | None, options: Options) -> Fields:
    """`corner` is the text in the first cell, if that is no number; `named` a role it suggests."""
    notes: list[str] = []
    warnings: list[str] = []
    even = has_margins(matrix) and _is_even(matrix[0, 1:]) and _is_even(matrix[1:, 0])
    across, down = ("Im z", "Re z") if options.transpose else ("Re z", "Im z")
    if options.extent is None:
        x, y, values = matrix[0, 1:], matrix[1:, 0], matrix[1:, 1:]
        notes.append(f"The matrix has {across} in its first row, and {down} in its first column.")
        if corner is None and not (even and min(values.shape) > 2):
            warnings.append(
                "The first row and column were taken as axes, but could be values. If they are, "
                "set 'extent'."
            )
        if not options.transpose and re.match(r"(re|x).*\\\s*(im|y|p)", corner or "", re.I):
            warnings.append(f"The corner, {checks.brief(corner)}, says otherwise. Set 'transpose'.")
    elif corner is not None or (even and min(matrix.shape) > 3):
        raise ValueError("The matrix has axes in its first row and column. Leave 'extent' out.")
    else:
        values, turn = matrix, -1 if options.transpose else 1
        x, y = axes_of_extent(options.extent, *matrix.shape[::turn])[::turn]
        notes.append(
            f"The matrix has {len(values)} rows and {values.shape[1]} columns. "
            f"{across} runs from {x[0]:g} to {x[-1]:g} along each row, and {down} from {y[0]:g} "
            f"to {y[-1]:g} down each column."
        )
    role = _role(values, named, options, warnings)
    first, second = ("im", "re") if options.transpose else ("re", "im")
    arrays = {first: x[None], second: y[:, None], role: values}
    return Fields(arrays, entry("values"), notes=notes, warnings=warnings)


def column_roles(width: int, options: Options) -> tuple[str, ...] | None:
    """What this many columns without names are, for the kind that the user gave."""
    kind = options.named
    if options.phased:
        order: tuple[str, ...] = ("theta", "quadrature")
    elif kind is None or (kind.layout.needs_s and options.s is None):
        return None
    else:
        order = ("re", "im", *filter(None, [kind.layout.column]))
    return order if len(order) == width else None


def note_order(roles: tuple[str, ...], fields: Fields) -> Fields:
    listed = ", ".join(roles).replace("theta", "phase")
    fields.notes.append(f"There are no names, so the columns were taken as {listed}.")
    if "quadrature" in roles:
        phase, x = fields.arrays["theta"].real, fields.arrays["quadrature"].real
        if (phase < 0).any() and (x >= 0).all() and len(x) > 20:
            fields.warnings.append(
                "The second column is never negative, and looks like the phase. If it is, give "
                "columns={'phase': 1, 'quadrature': 0}."
            )
    return fields


def unexplained(shape: tuple[int, ...], options: Options) -> Ambiguous:
    """The refusal of an array whose layout cannot be told."""
    kind, size = options.named, f"The numbers have the shape {shape}"
    if len(shape) == 1:
        return Ambiguous(
            f"{size}. For homodyne samples give their phase, or read the files of all phases "
            "together.",
            {"kind": "homodyne", "phases": [0.0]},
        )
    if len(shape) > 2:
        return Ambiguous(
            f"{size}, and no axes. Choose a matrix by its indices, and give its extent or the "
            "files of its axes.",
            {"columns": {"wigner": f"[:, :{', 0' * (len(shape) - 2)}]"}, "extent": 3},
        )
    if shape[1] == 2 and kind is None:
        return Ambiguous(
            f"No header names the columns. {size}: they may be a phase and a quadrature (kind "
            "homodyne), or Re z and Im z (kind outcomes).",
            {"kind": "homodyne"},
        )
    if shape[1] <= 6 or options.phased or (kind and not kind.layout.column):
        roles = ["phase", "quadrature"] if options.phased else ["re", "im"]
        if kind is None:
            roles += ["wigner"] if shape[1] == 3 else ["s", "counts", "shots"]
        elif kind.layout.column:
            roles += (
                ["s", kind.layout.column]
                if kind.layout.needs_s and options.s is None
                else [kind.layout.column]
            )
        return Ambiguous(
            f"No header names the columns. {size}. Add a header such as 're,im,s,counts,shots', "
            "or number the columns from 0.",
            {"columns": dict(zip(roles, range(shape[1]), strict=False))},
        )
    return Ambiguous(
        f"{size}, and the first row and column are not axes. Give the extent of the matrix, or "
        "read it together with the files of its axes.",
        {"kind": options.kind or "wigner", "extent": 3},
    )
