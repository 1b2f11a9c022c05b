"""Which axis of an array of values each vector of positions belongs to."""

from collections.abc import Iterator
from typing import TypeAlias

import numpy as np

from ....core.support.checks import Array
from ..interpret.columns import VALUES

Shape: TypeAlias = tuple[int, ...]

# The roles that run down and across a grid.
_GRIDS = (("im", "re"), ("r", "theta"))
_POSITIONS = ("re", "im", "r", "theta", "z")


def _point_layouts(shapes: dict[str, Shape]) -> Iterator[tuple[Shape, dict[str, Shape]]]:
    """The shape of the points, and that of each position within it: as a list, then as a grid."""
    where = {role: shapes[role] for role in _POSITIONS if role in shapes}
    if len(own := set(where.values()) - {()}) <= 1:
        yield max(own, default=()), where
    for down, across in _GRIDS:
        if len(where.get(down, ())) == len(where.get(across, ())) == 1:
            rows, columns = where[down][0], where[across][0]
            yield (rows, columns), {down: (rows, 1), across: (1, columns)}


def _orders(points: int, has_s: bool, grid: bool, transpose: bool) -> list[Shape]:
    """Which axes of the values are those of the points and then of s, the likeliest first."""
    plain = tuple(range(points))
    turns = [plain[::-1]] if transpose else [plain, plain[::-1]] if grid else [plain]
    if not has_s:
        return turns
    return [order for t in turns for order in ((*t, points), (*(k + 1 for k in t), 0))]


def _bin_centres(arrays: dict[str, Array], values: Array, notes: list[str]) -> None:
    edges = [arrays.get(role, values) for role in ("re", "im")]
    if all(e.ndim == 1 for e in edges) and sorted(len(e) - 1 for e in edges) == sorted(
        values.shape
    ):
        arrays |= {"re": edges[0][:-1] / 2 + edges[0][1:] / 2}
        arrays |= {"im": edges[1][:-1] / 2 + edges[1][1:] / 2}
        notes.append("The axes were taken as the edges of the bins.")


def aligned(given: dict[str, Array], transpose: bool, notes: list[str]) -> dict[str, Array] | None:
    """The arrays, such that they broadcast to the values as those are stored; or None."""
    arrays = dict(given)
    main = next((role for role in (*VALUES, "quadrature") if role in arrays), None)
    if main is None:  # outcomes
        return arrays if len({a.shape for a in arrays.values()} - {()}) <= 1 else None
    values = arrays[main]
    if main == "counts" and "s" not in arrays:
        _bin_centres(arrays, values, notes)
    shapes = {role: array.shape for role, array in arrays.items()}
    s = shapes.get("s", ())
    for points, where in _point_layouts(shapes):
        # The last axis is that of s, or that of the samples at one phase.
        samples = main == "quadrature" and values.ndim == len(points) + 1
        extra = samples or (len(s) == 1 and values.ndim == len(points) + 1)
        if values.ndim != len(points) + extra:
            continue
        grid = len(set(where.values()) - {()}) > 1
        orders = _orders(len(points), extra, grid, transpose and len(points) == 2)
        for order in orders[::-1] if transpose and len(points) == 1 else orders:
            shape = tuple(values.shape[k] for k in order)
            if shape[: len(points)] != points or (extra and not samples and shape[-1:] != s):
                continue
            known = {role: own + (1,) * extra for role, own in where.items()}
            known |= {"s": s} if extra and not samples else {}
            if (found := _in_order(arrays, known, order, points, values.shape)) is None:
                continue
            if grid:
                down, across = next(pair for pair in _GRIDS if pair[0] in where)
                turned = order[0] > order[1]
                why = "" if transpose else ", the only way in which it fits"
                notes.append(
                    f"The array was transposed{why}: its rows are {across}."
                    if turned
                    else f"The rows of the array are {down}, and its columns {across}."
                )
            return found
    return None


def _in_order(
    arrays: dict[str, Array], known: dict[str, Shape], order: Shape, points: Shape, stored: Shape
) -> dict[str, Array] | None:
    shape, found = tuple(stored[k] for k in order), {}
    at_points = tuple(stored[k] for k in sorted(order[: len(points)]))
    for role, array in arrays.items():
        if role in known and array.ndim:
            spread = np.broadcast_to(array.reshape(known[role]), shape)
            found[role] = spread.transpose(np.argsort(order))
        elif array.shape in ((), stored):
            found[role] = array
        elif array.shape == at_points:  # such as shots, or a mask
            found[role] = np.expand_dims(array, order[-1])
        else:
            return None
    return found
