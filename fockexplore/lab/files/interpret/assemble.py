"""From a file's fields to data sets: masks, conventions, and one data set for each label."""

import math
import unicodedata
from dataclasses import replace
from typing import Any

import numpy as np

from ....support import checks, trust
from ....support.checks import Array
from ...data.dataset import Dataset, rows_of
from ...data.kinds import KINDS
from ...data.rows import MAX_ROWS, RowError, group, members_of
from . import conventions, orientation, unfinished
from .columns import VALUES, is_characteristic, measured_in
from .fields import Fields, unravelled
from .options import Ambiguous, Options


def tidy_label(text: str) -> str:
    return " ".join(unicodedata.normalize("NFC", text).split())


def is_by_shot(roles: set[str], options: Options) -> bool:
    """Whether each row is one shot, and s its reading."""
    kind = options.named
    return bool(kind and kind.layout.tallies_shots and "s" in roles and not roles & set(VALUES))


def _tallied(arrays: dict[str, Array]) -> tuple[Array, dict[str, Array]]:
    """From one row for each shot: the first row of each reading at each point, and its counts."""
    z, s = arrays["z"], arrays["s"]
    point = group(z.real, z.imag)
    _, first, counts = np.unique(group(point, s), return_index=True, return_counts=True)
    tally = {role: column[first] for role, column in arrays.items()}
    return first, tally | {"counts": counts, "shots": np.bincount(point)[point[first]]}


def _gaps(values: dict[str, Array]) -> Array:
    return np.any([np.isnan(column) for column in values.values()], axis=0)


def _masked(values: dict[str, Array], shape: tuple[int, ...], options: Options) -> Array:
    """Which of the flat rows the user leaves out."""
    if "mask" in values:
        return values.pop("mask") != 0
    if options.masks_gaps:
        return _gaps(values)
    if options.mask is None:
        return np.zeros(math.prod(shape), bool)
    mask = np.asarray(options.mask)
    if mask.dtype != bool or mask.shape not in (shape, shape[:1], (math.prod(shape),)):
        raise ValueError(
            f"mask must be true where a point is left out, with the values' shape {shape}; "
            f"got {mask.dtype} of shape {mask.shape}."
        )
    return np.repeat(mask.ravel(), math.prod(shape) // mask.size)


def _check_mask(masked: Array, values: dict[str, Array], options: Options) -> None:
    """Some masks would change what the remaining rows mean."""
    if not values.keys() & set(VALUES) and not is_by_shot(set(values), options):
        options.refuse("single outcomes, whose distribution it would change", "max_radius")
    if masked.any() and {"counts", "s"} <= values.keys() and "shots" not in values:
        where = [values[role] for role in ("re", "im", "r", "theta", "z") if role in values]
        point = group(*(part for column in where for part in (column.real, column.imag)))
        if np.intersect1d(point[masked], point[~masked]).size:
            raise ValueError(
                "The mask takes some of the counts at a point, whose shots are then unknown. "
                "Give shots, or mask whole points."
            )


def _real(values: dict[str, Array], fields: Fields) -> dict[str, Array]:
    for role, column in values.items():
        name = fields.names.get(role, role)
        if not (finite := np.isfinite(column)).all():
            fault = "is empty, NaN or infinite. Mend it, or set 'mask' to nan to leave out gaps."
            raise RowError(int(finite.argmin()), f"{name} {fault}")
        unreal = role != "z" and np.iscomplexobj(column)
        if unreal and np.abs(column.imag).max() > 1e-9 * np.abs(column.real).max():
            raise ValueError(f"{name!r} holds complex numbers, and {role} must be real.")
    return {role: column if role == "z" else column.real for role, column in values.items()}


def _add_s(fields: Fields, options: Options) -> None:
    if options.s is not None and not (np.ndim(options.s) and "s" in fields.names):
        if "s" in fields.arrays:
            raise ValueError("'s' is set, but the file gives s itself. Leave the option out.")
        fields.arrays["s"] = np.array(checks.integer("s", options.s))
    is_counted = {"counts", "shots"} <= {*fields.arrays} and not fields.saved
    if "s" not in fields.arrays and (options.named.layout.needs_s if options.named else is_counted):
        raise ValueError(
            "Each value needs the photon number. Add a column s, or set 's' for all rows. For "
            "eight-port outcomes in bins, set 'kind' to histogram."
        )


def _describe(values: dict[str, Array], fields: Fields, options: Options) -> None:
    if is_by_shot(set(values), options):
        fields.notes.append("Each row was taken as one shot.")
    elif not values.keys() & {*VALUES, "s", "phase"}:
        fields.notes.append("Positions alone are taken as eight-port outcomes, with s = 0.")
    for role in values.keys() & set(VALUES):
        if is_characteristic(name := fields.names.get(role, "")):
            fields.warnings.append(
                f"{name!r} is named like a characteristic function, and was read as {role}. If it "
                "is one, the result is wrong."
            )


def _measured(
    values: dict[str, Array], kept: Array, shape: tuple[int, ...], fields: Fields
) -> Array:
    """What was measured and not set, in the file's shape. It is searched for a run of zeros."""
    role = measured_in(values)
    grid = np.full(shape, np.nan)
    grid.flat[kept] = values[role].real
    # Where each row is one shot, its position is a setting, and 0 is the commonest reading.
    if not fields.saved and (role in VALUES or "s" not in values):
        fields.warnings += unfinished.doubts(fields.names.get(role, role), grid)
    return grid


def check_unused(unused: list[str], noun: str, fields: Fields, options: Options) -> None:
    """Positions alone are outcomes only if no numbers of their size are left over."""
    roles = {*fields.arrays}
    if not unused or roles & {*VALUES, "quadrature"} or is_by_shot(roles, options):
        return
    if not options.valueless:
        raise Ambiguous(
            f"No {noun} of values was recognised, and {checks.brief(unused)} would be left unused. "
            f"A state is found from displacements z, and a value at each: {', '.join(VALUES)}. "
            "A qubit's readout alone has no displacement. If the positions themselves are "
            "eight-port outcomes of the light, set 'kind' to outcomes."
        )
    if not options.columns:
        fields.warnings.append(
            f"The positions were taken as outcomes, and {checks.brief(unused)} was not used. If it "
            "holds what was measured there, the result is wrong. If not, name the 'columns'."
        )


def _dataset(arguments: dict[str, Any], label: str, fields: Fields, options: Options) -> Dataset:
    arguments |= fields.saved
    arguments["notes"] = [*fields.saved.get("notes", ()), *fields.notes]
    arguments["warnings"] = [*fields.saved.get("warnings", ()), *fields.warnings]
    arguments |= {"label": label, "kind": options.kind or fields.saved.get("kind")}
    return Dataset(**arguments)


def _some(kept: Array) -> Array:
    if not len(kept):
        raise ValueError("Every point is masked. A mask is true where a point is left out.")
    return kept


def _taken(values: dict[str, Array], rows: Array | slice) -> dict[str, Array]:
    return {role: column[rows] for role, column in values.items()}


def _states(fields: Fields, kept: Array, shape: tuple[int, ...]) -> list[tuple[str, Array | slice]]:
    """Each label that has any of the kept rows, and which of them."""
    if not fields.labels:
        return [(fields.saved.get("label", ""), slice(None))]
    owner = np.zeros(shape[0], int)
    for number, members in enumerate(fields.labels.values()):
        owner[members] = number
    parts = members_of(owner[kept // math.prod(shape[1:])])
    return [(label, rows) for label, rows in zip(fields.labels, parts, strict=False) if len(rows)]


def datasets(fields: Fields, options: Options) -> dict[str, Dataset]:
    _add_s(fields, options)
    size = checks.integer("The number of rows", math.prod(shape := fields.shape), 1, MAX_ROWS)
    values = fields.flat()
    fields.arrays.clear()  # so that each column of a long file is freed once it is converted
    masked = _masked(values, shape, options)
    if fields.gaps and (missing := _gaps(values) & ~masked).any():
        masked |= missing
        fields.notes.append(f"The file marks {missing.sum():,} values as missing.")
    # The flat places in the file of the rows that are being checked.
    places = kept = np.flatnonzero(~masked).astype(np.int32)
    _check_mask(masked, values, options)
    is_binned = "counts" in values and not values.keys() & {"s", "shots"} and not fields.labels
    total, found = np.nansum(values.get("counts", 0)).real, {}
    try:
        values = _real(_taken(values, _some(kept)) if len(kept) < size else values, fields)
        measured = _measured(values, kept, shape, fields)
        with np.errstate(over="ignore", invalid="ignore"):  # `Dataset` refuses what overflows
            conventions.apply(values, fields, options)
        if options.max_radius is not None:
            near = np.abs(values["z"]) <= checks.real("max_radius", options.max_radius, 0)
            measured.flat[kept[~near]] = np.nan
            kept, values = _some(kept[near]), _taken(values, near)
        if len(kept) < size:
            fields.notes.append(f"{size - len(kept):,} of {size:,} values were masked.")
            if is_binned:  # what fell in masked bins was still an outcome
                values["shots"] = np.full(len(kept), total)
                options = replace(options, kind=options.kind or "histogram")
        _describe(values, fields, options)
        if fields.unsure:
            orientation.check(measured, fields.unsure, fields)
        for label, rows in _states(fields, kept, shape):
            places, arguments = kept[rows], _taken(values, rows)
            if is_by_shot(set(values), options):
                first, arguments = _tallied(arguments)
                places = places[first]
            found[tidy_label(label)] = _dataset(arguments, label, fields, options)
    except RowError as error:
        index = unravelled(places[error.row], shape)
        raise ValueError(f"{fields.place(index)}: {error.fault}") from None
    # A reference can yet mend the size of the values, so that the fit has the last word on it.
    data, *_ = found.values()
    for message in filter(None, [*fields.warnings, KINDS[data.kind].too_faint(rows_of(data))]):
        trust.warn(message)
    return found
