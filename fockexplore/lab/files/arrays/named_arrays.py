"""Named arrays, from one file or from several."""

import re
from collections.abc import Collection, Mapping
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ....core.support import checks
from ....core.support.checks import Array
from ...data.kinds import kinds_with
from ...data.rows import MAX_ROWS
from ..interpret.columns import ROLES, VALUES, Layout, Unsupported, as_header, layout, role_of
from ..interpret.fields import Fields, entry
from ..interpret.options import Ambiguous, Options
from . import matrices, phase_files
from .alignment import aligned
from .containers import Stored, held
from .selections import Selection, listing, select

_SETTINGS = ("theta", "s", "shots", "readout_error")


def _guess(found: list[Selection], options: Options) -> dict[str, Any]:
    """Options that would fit the shapes, to show the user."""
    kind, vectors = options.named, [one for one in found if len(one.shape) == 1]
    role = (kind and kind.layout.column) or "wigner"
    head = {"kind": options.kind} if kind else {}
    grids = [] if options.phased else [one for one in found if len(one.shape) > 1]
    for grid in sorted(grids, key=lambda one: _role(one) not in VALUES):
        shape = grid.stored.shape
        for rows, columns in ((0, 1), (1, 0), (-2, -1), (-1, -2)):
            xs = [one for one in vectors if one.shape[0] == shape[columns]]
            ys = [one for one in vectors if one.shape[0] == shape[rows] and one not in xs[:1]]
            if xs and ys:
                x, y = xs[0].text, ys[0].text
                if shape[0] == shape[1] and re.match("im|y|p", x.rpartition("/")[2], re.I):
                    x, y = y, x
                zeros = ", ".join("0" * (len(shape) - 2))
                index = f"[..., {zeros}]" if rows >= 0 else f"[{zeros}]"
                values = grid.text + index if zeros else grid.text
                return head | {"columns": {"re": x, "im": y, role: values}}
    longest = max((one.shape for one in vectors), default=None)
    alike = [one.text for one in vectors if one.shape == longest]
    if len(alike) > 1:
        roles = ["phase", "quadrature"] if options.phased else ["re", "im", role]
        return head | {"columns": dict(zip(roles, alike, strict=False))}
    if grids:
        return head | {"columns": {role: grids[0].text}, "extent": 3}
    return head | {"columns": {"re": "…", "im": "…", role: "…"}}


def _bare(one: Selection, options: Options) -> Fields:
    """One array, which must hold all that is needed."""
    named, shape = _role(one), one.shape
    if len(shape) > 2:
        raise matrices.unexplained(shape, options)
    array = one.load()
    if np.iscomplexobj(array) and (
        named == "z" or (options.named and not options.named.layout.column)
    ):
        return Fields({"z": array}, entry(one.text))
    # Three columns are Re z, Im z and a value, however much they look like a matrix with axes.
    listed = shape[1:] == (3,) and np.isfinite(array[0, 0])
    margins = not listed and matrices.has_margins(array)
    if array.ndim == 2 and options.extent is None:
        for columns in (array.T, array):
            roles = matrices.column_roles(len(columns), options)
            if roles and not (len(roles) > 2 and margins):
                fields = Fields(dict(zip(roles, columns, strict=True)), entry(one.text))
                return matrices.note_order(roles, fields)
    if array.ndim == 2 and (options.extent is not None or margins):
        corner = None if np.isfinite(array[0, 0]) or options.extent is not None else ""
        return matrices.matrix_fields(array, corner, named, options)
    raise matrices.unexplained(shape, options)


def _near(one: Selection, named: Collection[Selection]) -> bool:
    """Whether it lies in the group of an array that the user named, or above one."""
    group = one.name.rpartition("/")[0]
    return not (group and named) or any(other.name.startswith(f"{group}/") for other in named)


def _role(one: Selection) -> str | None:
    return role_of(as_header(one.name))


def _plan(
    found: list[Selection], chosen: dict[str, Selection], options: Options
) -> tuple[Layout, list[Selection]]:
    taken = {one.name for one in chosen.values()}
    named = [one for role, one in chosen.items() if role in options.roles and role != "mask"]
    rest = [one for one in found if one.name not in taken and _near(one, named)]
    # A single number is a setting, such as a state's amplitude alpha, and no list of points.
    rest = [one for one in rest if one.shape or _role(one) in _SETTINGS]
    entries = [*chosen.values(), *rest]
    header = [as_header(one.name) for one in entries]
    given = {role: k for k, role in enumerate(chosen)}
    plan = layout(header, given)
    role = options.named and options.named.layout.column
    if role and not _has_values(plan) and len(others := list(plan.unexplained)) == 1:
        plan = layout(header, given | {role: others[0]})._replace(pair=plan.pair)
    # Files keep settings such as n and repetitions beside their data.
    value = next((role for role in VALUES if role in plan.columns), plan.per_s_quantity)
    kind = options.named or kinds_with(value)[0]
    sure = (
        "s" in plan.columns
        and header[plan.columns["s"]] == "s"
        and bool(kind.layout.default_s == 0)
    )
    used = {"s": kind.layout.needs_s or sure, "shots": kind.layout.takes_shots, "state": False}
    kept = {r: k for r, k in plan.columns.items() if used.get(r, True) or r in chosen}
    return plan._replace(columns=kept), entries


def _has_values(plan: Layout) -> bool:
    return bool(plan.columns.keys() & {*VALUES, "quadrature"} or plan.per_s)


def _loaded(plan: Layout, entries: list[Selection]) -> dict[str, Array]:
    if "state" in plan.columns:
        raise ValueError("Arrays have no labels. Choose a state by its indices, as in 'W[2]'.")
    arrays = {role: entries[k].load() for role, k in plan.columns.items()}
    if parts := [entries[k] for k in plan.per_s.values()]:
        if len({part.shape for part in parts}) > 1 or not plan.per_s_quantity:
            raise ValueError("Arrays for each s need one shape, and names like P0 or counts_0.")
        checks.integer("The number of rows", len(parts) * parts[0].size, 1, MAX_ROWS)
        arrays[plan.per_s_quantity] = np.stack([part.load() for part in parts], axis=-1)
        arrays["s"] = np.array(list(plan.per_s))
    return arrays


def _by_name(
    stored: Mapping[str, Stored],
    found: list[Selection],
    chosen: dict[str, Selection],
    options: Options,
) -> Fields:
    def ambiguous(problem: str) -> Ambiguous:
        return Ambiguous(f"{problem} {listing(stored)}", _guess(found, options))

    try:
        plan, entries = _plan(found, chosen, options)
    except Unsupported:
        raise
    except ValueError:
        raise ambiguous("The names do not tell which arrays are positions and values.") from None
    read = {role: entries[k] for role, k in plan.columns.items()}
    kind = options.named
    if not (_has_values(plan) or options.phased or (kind and not kind.layout.column)):
        size = max(one.size for one in read.values())
        missed = any(entries[k].size >= size for k in plan.unexplained)
        # Values that cannot be read must not leave their axes to pass for outcomes.
        refused = (name for name, one in stored.items() if one.fault)
        if missed or any(
            stored[name].outside_reach or role_of(as_header(name)) in VALUES for name in refused
        ):
            raise ambiguous("No array of values was recognised.")
    arrays, names = _loaded(plan, entries), {role: one.text for role, one in read.items()}
    notes = [f"Arrays read: {', '.join(f'{name!r} as {role}' for role, name in names.items())}."]
    if (fitted := aligned(arrays, options.transpose, notes)) is None:
        shapes = ", ".join(f"{role} {array.shape}" for role, array in arrays.items())
        raise ambiguous(f"These shapes do not fit together: {shapes}.")
    used = {entries[k].name for k in (*plan.columns.values(), *plan.per_s.values())}
    if unused := [name for name in stored if name not in used]:
        notes.append(f"Arrays not used: {', '.join(map(checks.brief, unused[:12]))}.")
    main = next((names[r] for r in (*VALUES, "quadrature", "z", "re", "r") if r in names), "values")
    return Fields(fitted, entry(main), names, plan.units, plan.pair, notes=notes)


def _is_by_phase(data: list[Selection], options: Options) -> bool:
    """Whether each array is the homodyne samples of one phase."""
    if any(len(one.shape) > 1 or _role(one) == "theta" for one in data):
        return False
    if options.phases is not None:
        return len(data) > 1 or np.size(options.phases) == 1
    named = phase_files.phases_in([one.text for one in data]) is not None
    if named and not options.kind:
        return len(data) > 1
    return options.phased and (named or len(data) != 2 or data[0].shape != data[1].shape)


def _without_names(
    data: list[Selection], chosen: dict[str, Selection], options: Options
) -> Fields | None:
    """The layouts in which no array is a position."""
    roles = [role for role in chosen if role != "mask"]
    if options.extent is not None:
        grids = [chosen[role] for role in roles] or [one for one in data if len(one.shape) > 1]
        grids = [one for one in grids if _role(one) in VALUES] or grids
        if len(grids) != 1 or len(grids[0].shape) != 2 or {*roles} - {*VALUES}:
            return None
        named = roles[0] if roles else _role(grids[0])
        return matrices.matrix_fields(grids[0].load(), None, named, options)
    if roles:
        return None
    if _is_by_phase(data, options):
        return phase_files.phase_fields(data, options)
    return _bare(data[0], options) if len(data) == 1 and options.phases is None else None


def _given(name: str, values: ArrayLike) -> Selection:
    return select({name: held(checks.real_array(name, values))}, name)


def array_fields(stored: Mapping[str, Stored], options: Options) -> Fields:
    chosen = {
        checks.choice("A role in columns", role, ROLES): select(stored, text)
        for role, text in options.roles.items()
    }
    mask = chosen.get("mask")
    found = [select(stored, name) for name in stored if not stored[name].fault]
    data = [one for one in found if one.shape and not (mask and mask.text == one.name)]
    if not data:
        raise ValueError(f"No array of numbers can be read. {listing(stored)}")
    if fields := _without_names(data, chosen, options):
        if mask:
            shape = np.broadcast_shapes(*(array.shape for array in fields.arrays.values()))
            if mask.shape != shape:
                raise ValueError(f"The mask has the shape {mask.shape}, and the values {shape}.")
            fields.arrays["mask"] = mask.load()
        return fields
    if options.extent is not None:
        problem = f"'extent' goes with one matrix of values, and no axes. {listing(stored)}"
        raise Ambiguous(problem, _guess(data, options))
    if options.phases is not None:
        chosen["theta"] = _given("phases", options.phases)
        chosen |= {"quadrature": data[0]} if len(data) == 1 and "quadrature" not in chosen else {}
    if options.s is not None and np.ndim(options.s):
        chosen["s"] = _given("s", options.s)
    return _by_name(stored, found, chosen, options)
