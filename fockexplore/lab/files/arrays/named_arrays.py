"""Named arrays, from one file or from several."""

from collections.abc import Collection, Mapping

import numpy as np
from numpy.typing import ArrayLike

from ....support import checks
from ....support.checks import Array
from ....support.markup import first_few
from ...data.kinds import kinds_with
from ...data.rows import MAX_ROWS
from ..interpret.assemble import check_unused
from ..interpret.columns import (
    ROLES,
    VALUES,
    Layout,
    Unsupported,
    is_time,
    layout,
    measured_in,
    value_in,
)
from ..interpret.fields import Fields, entry
from ..interpret.options import Ambiguous, Options
from . import matrices, traces
from .alignment import align
from .selections import Selection, describe, listing, select
from .stored import Stored, held

_SETTINGS = ("theta", "s", "shots", "readout_error")


def _near(one: Selection, named: Collection[Selection]) -> bool:
    """Whether it lies in the group of an array that the user named, or above one."""
    group = one.name.rpartition("/")[0]
    return not (group and named) or any(other.name.startswith(f"{group}/") for other in named)


def _plan(
    found: list[Selection], chosen: dict[str, Selection], options: Options
) -> tuple[Layout, list[Selection]]:
    taken = {one.name for one in chosen.values()}
    named = [one for role, one in chosen.items() if role in options.roles and role != "mask"]
    rest = [one for one in found if one.name not in taken and _near(one, named)]
    # A single number is a setting, such as a state's amplitude alpha, and no list of points.
    rest = [one for one in rest if one.shape or one.role in _SETTINGS]
    entries = [*chosen.values(), *rest]
    header = [one.header for one in entries]
    given = {role: k for k, role in enumerate(chosen)}
    plan = layout(header, given, options.value_role)
    # Files keep settings such as n and repetitions beside their data.
    kind = options.named or kinds_with(value_in(plan.columns) or plan.per_s_quantity)[0]
    sure = "s" in plan.columns and header[plan.columns["s"]] == "s" and kind.layout.default_s == 0
    used = {"s": kind.layout.needs_s or sure, "shots": kind.layout.takes_shots, "state": False}
    kept = {r: k for r, k in plan.columns.items() if used.get(r, True) or r in chosen}
    dropped = {plan.columns[role]: role for role in plan.columns.keys() - kept.keys()}
    return plan._replace(columns=kept, unexplained=plan.unexplained | dropped), entries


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
    try:
        plan, entries = _plan(found, chosen, options)
    except Unsupported:
        raise
    except ValueError:
        raise Ambiguous("No header or name tells the positions from the values.") from None
    read = {role: entries[k] for role, k in plan.columns.items()}
    arrays, names = _loaded(plan, entries), {role: one.text for role, one in read.items()}
    notes = [f"Arrays read: {', '.join(f'{name!r} as {role}' for role, name in names.items())}."]
    fields = Fields(
        arrays,
        entry(names.get(measured_in(arrays), "values")),
        names,
        plan.units,
        plan.pair,
        notes=notes,
    )
    # Arrays for each s are stacked along a last axis, and share the dimensions of the first.
    parts = [(str(plan.per_s_quantity), entries[k]) for k in plan.per_s.values()]
    describe(fields, [*read.items(), *parts], options)
    sizes = {size for array in arrays.values() for size in (*array.shape, array.size)}
    unused = [entries[k].text for k in plan.unexplained if sizes & {*entries[k].shape}]
    # Values that cannot be read must not leave their axes to pass for outcomes.
    unused += [name for name, one in stored.items() if one.outside_reach and not one.hidden]
    check_unused(unused, "array", fields, options)
    if not align(fields, read | dict(parts[:1]), options):
        shapes = ", ".join(f"{role} {array.shape}" for role, array in arrays.items())
        raise Ambiguous(f"These shapes do not fit together: {shapes}.")
    return fields


def _with_extent(data: list[Selection], roles: list[str], options: Options) -> Fields:
    grids = [one for one in data if len(one.shape) > 1]
    grids = [one for one in grids if one.role in VALUES] or grids
    if len(grids) != 1 or len(grids[0].shape) != 2 or {*roles} - {*VALUES}:
        raise Ambiguous("'extent' goes with one matrix of values, and no axes.")
    return matrices.matrix_fields(grids[0], grids[0].load(), roles, options)


def _given(name: str, values: ArrayLike) -> Selection:
    return select({name: held(checks.real_array(name, values))}, name)


def _laid_out(
    stored: Mapping[str, Stored], mask: Selection | None, title: str, options: Options
) -> Fields:
    found = [select(stored, name) for name, one in stored.items() if not (one.fault or one.hidden)]
    found = [one for one in found if len(one.shape) != 1 or not is_time(one.name)] or found
    data = [one for one in found if one.shape and not (mask and mask.text == one.name)]
    if fields := traces.trace_fields(stored, data, title, options):
        return fields
    chosen = {
        checks.choice("A role in columns", role, ROLES): select(stored, text)
        for role, text in options.roles.items()
    }
    if not (data or chosen):
        raise ValueError(f"No array of numbers can be read. {listing(stored)}")
    roles = [*chosen.keys() - {"mask"}]
    if options.extent is not None:
        return _with_extent([chosen[role] for role in roles] or data, roles, options)
    # A vector beside a single phase is found by the names, as a table would be.
    has_phase = any(one.role == "theta" for one in found if not one.shape)
    is_alone = len(data) == 1 and options.phases is None and not roles
    if is_alone and (len(data[0].shape) > 1 or not has_phase):
        return matrices.lone_fields(data[0], options)
    if options.phases is not None:
        chosen["theta"] = _given("phases", options.phases)
        chosen |= {"quadrature": data[0]} if len(data) == 1 and "quadrature" not in chosen else {}
    if options.s is not None and np.ndim(options.s):
        chosen["s"] = _given("s", options.s)
    return _by_name(stored, found, chosen, options)


def array_fields(stored: Mapping[str, Stored], title: str, options: Options) -> Fields:
    """`title` is the name of the file, if there is only one."""
    mask = select(stored, options.roles["mask"]) if "mask" in options.roles else None
    try:
        fields = _laid_out(stored, mask, title, options)
    except Ambiguous as refusal:
        raise Ambiguous(f"{refusal.problem} {listing(stored)}", refusal.guesses) from None
    if mask and "mask" not in fields.arrays:
        if mask.shape != fields.shape:
            raise ValueError(f"The mask has the shape {mask.shape}, and the values {fields.shape}.")
        describe(fields, [("mask", mask)], options).arrays["mask"] = mask.load()
    if unused := [name for name, one in stored.items() if not (name in fields.used or one.hidden)]:
        fields.notes.append(f"Arrays not used: {first_few(map(checks.brief, unused), 12)}.")
    return fields


def file_fields(stored: dict[str, Stored], title: str, options: Options, nameless: str) -> Fields:
    """Of the arrays in one file. One that has no name goes by `nameless`."""
    stored = traces.with_clock(stored, title, options)
    return array_fields({name or nameless: one for name, one in stored.items()}, title, options)
