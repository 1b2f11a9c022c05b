"""Which axis of an array of values each vector of positions belongs to."""

from collections.abc import Iterable
from itertools import combinations, product
from typing import TypeAlias

import numpy as np

from ....support.checks import Array
from ..interpret import orientation
from ..interpret.columns import GRIDS, Grid, axis_roles, role_of, value_in
from ..interpret.fields import Fields, Unsure
from ..interpret.options import Options
from .selections import Selection

# The axes of the values that another array runs along, in the order of its own.
Axes: TypeAlias = tuple[int, ...]


def _fitting(array: Array, shape: tuple[int, ...], order: Iterable[int]) -> list[Axes]:
    spans = combinations(order, array.ndim)
    return [axes for axes in spans if array.shape == tuple(shape[k] for k in axes)]


def _first_cover(choices: dict[str, list[Axes]], ndim: int, spare: int) -> dict[str, Axes] | None:
    """The positions and s must between them run along every axis once, but for so many `spare`.

    Positions that share their axes are a list of points, and those that do not are a grid.
    """
    for spans in product(*choices.values()):
        along = dict(zip(choices, spans, strict=True))
        s = along.pop("s", ())
        points = tuple(sorted(sum({*along.values()}, ())))
        covered = sum({points, s}, ())
        if ndim - spare <= len(covered) == len({*covered}):
            return along | {"s": s, "points": points}
    return None


def _tied(arrays: dict[str, Array], read: dict[str, Selection], main: str) -> dict[str, Axes]:
    """The axis of the values that the file ties each vector to. Other arrays are turned to fit."""
    axes = read[main].axes
    tied: dict[str, Axes] = {}
    for role, one in read.items():
        shared = ([k for k, names in enumerate(axes) if {*names} & {*own}] for own in one.axes)
        places = [found[0] for found in shared if len(found) == 1]
        if len(one.shape) == 1 and not places:  # A dimension's label may say what it is.
            roles = [{(axis_roles(n) or [role_of(n)])[0] for n in names} for names in axes]
            places = [k for k, own in enumerate(roles) if role in own]
        if len(places) == len(one.shape) == 1:
            tied[role] = (places[0],)
        elif len(set(places)) == len(one.shape) == arrays[role].ndim:
            arrays[role] = arrays[role].transpose(np.argsort(places))
    return tied


def _bin_centres(arrays: dict[str, Array], notes: list[str]) -> None:
    edges = {role: arrays[role] for role in ("re", "im") if np.ndim(arrays.get(role, 0)) == 1}
    bins = sorted(len(e) - 1 for e in edges.values())
    if len(bins) == 2 and bins == sorted(arrays["counts"].shape):
        arrays |= {role: e[:-1] / 2 + e[1:] / 2 for role, e in edges.items()}
        notes.append("The axes were taken as the edges of the bins.")


def _spread(array: Array, axes: Axes, ndim: int) -> Array:
    others = [k for k in range(ndim) if k not in axes]
    return np.expand_dims(array.transpose(np.argsort(axes)), others)


def _remark(
    grid: Grid, along: dict[str, Axes], tied: dict[str, Axes], fields: Fields, options: Options
) -> None:
    """Say which way round the map was taken."""
    (down,), (across,) = along[grid[0]], along[grid[1]]
    roles, said = grid[:: 1 if down < across else -1], None
    if told := tied.keys() & grid:
        agrees = all(along[role] == tied[role] for role in told)
        said = orientation.Said(roles[:: 1 if agrees else -1], orientation.DIMENSIONS)
    elif roles != grid and not options.transpose:
        fields.notes.append("The array was transposed, the only way in which it fits.")
    is_square = fields.arrays[grid[0]].size == fields.arrays[grid[1]].size
    orientation.remark(
        roles, said, Unsure(grid, (down, across)) if is_square else None, fields, options
    )


def align(fields: Fields, read: dict[str, Selection], options: Options) -> bool:
    """Have the arrays broadcast to the values as those are stored. False if they cannot."""
    arrays = fields.arrays
    main = value_in(arrays) or "quadrature"
    if main not in arrays:  # outcomes
        return len({a.shape for a in arrays.values()} - {()}) <= 1
    shape, turn = arrays[main].shape, -1 if options.transpose else 1
    tied = _tied(arrays, read, main) if len(read[main].shape) > 1 else {}
    if main == "counts" and "s" not in arrays:
        _bin_centres(arrays, fields.notes)
    grid = next((pair for pair in GRIDS if {np.ndim(arrays.get(k, 0)) for k in pair} == {1}), ())
    # The first role takes the first axis that fits it. That is all that `transpose` changes.
    roles = [k for k in (*grid[::turn], "re", "im", "r", "theta", "z", "s") if k in arrays]
    order = range(len(shape))[:: 1 if grid else turn]
    choices = {role: _fitting(arrays[role], shape, order) for role in roles}
    # Only the user's word overrules the file's, and only on which way round a map is.
    for role in tied.keys() & choices.keys() - {*(() if options.transpose is None else grid)}:
        choices[role] = [*{tied[role]} & {*choices[role]}]
    if not (along := _first_cover(choices, len(shape), spare=main == "quadrature")):
        return False
    for role, array in arrays.items():
        # Shots or a mask have one entry in all, or for each point, or for each value.
        spans = {0: (), len(along["points"]): along["points"], len(shape): range(len(shape))}
        axes = tuple(along.get(role, spans.get(array.ndim, ())))
        if array.shape != tuple(shape[k] for k in axes):
            return False
        arrays[role] = _spread(array, axes, len(shape))
    if not grid or along[grid[0]] == along[grid[1]]:
        return True
    _remark(grid, along, tied, fields, options)
    return along[grid[0]] > along[grid[1]] or not options.transpose
