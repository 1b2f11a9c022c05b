"""Homodyne samples that are kept in one file, or one array, for each phase."""

import re
from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from ....support import checks
from ....support.checks import Array
from ....support.markup import first_few
from ...data.rows import MAX_ROWS
from ..interpret.columns import (
    VALUES,
    as_header,
    hinted_role,
    is_time,
    is_vacuum,
    role_of,
)
from ..interpret.fields import Fields, end_to_end
from ..interpret.options import Ambiguous, Options
from . import numbering
from .matrices import is_even
from .selections import Selection, describe
from .stored import Stored, held

# So many rows are enough to tell a column of times.
HEAD = 400


def may_be_traces(options: Options) -> bool:
    chosen = options.roles.keys() - {"quadrature", "mask"} or options.extent is not None
    return not chosen and (options.phased or not options.kind)


def is_clock(head: Array, count: int, title: str, options: Options) -> bool:
    """Whether a column of `count` numbers, which begins so, is time or an index, and no phase."""
    if len(head) < 20 or np.iscomplexobj(head) or not is_even(head):
        return False
    step = np.ptp(head) / (len(head) - 1)
    if options.phases is not None or step * count < 0.1:  # No phase is scanned by so little.
        return True
    if options.degrees is not None:
        return False
    # Nor does one count the rows far past 360, or take a vacuum through more than two turns.
    return bool((step == 1 and count > 361) or (is_vacuum(title) and step * count > 13))


def with_clock(stored: dict[str, Stored], title: str, options: Options) -> dict[str, Stored]:
    """A file's arrays. Where they are two columns, and the first is time, it is named so."""
    if not may_be_traces(options) or any(one.fault for one in stored.values()):
        return stored
    pair = list(stored.items())
    if len(pair) == 1 and (shape := pair[0][1].shape)[1:] == (2,) and shape[0] <= MAX_ROWS:
        pair = [(str(k), held(column)) for k, column in enumerate(pair[0][1].load((...,)).T)]
    if len(pair) != 2 or len(shape := pair[0][1].shape) != 1 or pair[1][1].shape != shape:
        return stored
    if {hinted_role(name) for name, _ in pair} & {"theta", "im", "time"}:
        return stored
    head = np.asarray(pair[0][1].load((slice(HEAD),))) * 1.0
    if is_clock(head, shape[0], title, options):
        return {"time": pair[0][1], pair[1][0]: pair[1][1]}
    return stored


def _channel(one: Selection) -> str:
    return one.name.rpartition("/")[2]


def _lists_phases(one: Selection) -> bool:
    numbered = re.search("[0-9]", _channel(one))
    return one.role == "theta" or (not numbered and hinted_role(one.name, True) == "theta")


class _Vectors(NamedTuple):
    """Vectors, by what they would be among homodyne traces."""

    samples: list[Selection]
    vacua: list[Selection]
    phase_lists: list[Selection]
    timed: bool
    """Whether there are times beside them."""
    title: str
    """The name of their file, if they all come from one."""

    @property
    def names(self) -> list[str]:
        return [one.text for one in self.samples]


def _sorted_out(data: list[Selection], timed: bool, title: str, options: Options) -> _Vectors:
    lists = [one for one in data if _lists_phases(one)]
    rest = [one for one in data if one not in lists and hinted_role(one.name) != "time"]
    if channel := options.roles.get("quadrature"):
        rest = [one for one in rest if _channel(one) == channel]
    vacua = [one for one in rest if is_vacuum(one.text)]
    if len(vacua) == len(rest):  # Where all are named as a vacuum, that is the state.
        vacua = []
    return _Vectors([one for one in rest if one not in vacua], vacua, lists, timed, title)


def _are_other_data(found: _Vectors, options: Options) -> bool:
    """Whether the names, or the user, give the vectors roles as a table's columns."""
    roles = {one.role for one in found.samples}
    if found.timed:
        return {"re", "im"} <= roles and not options.phased
    if "quadrature" in options.roles and len(found.samples) == 1:
        return True
    return bool(roles & {"re", "im", "z", *VALUES}) and not options.phased


def _are_traces(found: _Vectors, has_setting: bool, options: Options) -> bool:
    """Whether each vector is the samples of one phase. A setting is a phase stored beside them."""
    names, sizes = found.names, [one.size for one in found.samples]
    alone = len(names) == 1
    # Phases that are as many as a vector's samples are one for each sample.
    if lists := found.phase_lists:
        return len(lists) == 1 and not alone and lists[0].size not in sizes
    if options.phases is not None:
        return sizes != [np.size(options.phases)]
    named = numbering.phases_in(names) is not None
    if has_setting and not named:
        return False
    hints = {hinted_role(_channel(one), True) for one in found.samples}
    if alone and is_vacuum(f"{found.title} {names[0]}"):
        return hints <= {None, "quadrature", "theta"}
    if found.timed and hints <= {None, "quadrature"}:
        return True
    if named:
        return options.phased or not alone
    if not options.phased:
        return len(names) > 3 and numbering.are_numbered(names)
    # Two of one length may be phases and quadratures, unless they are numbered files.
    paired = len(sizes) == 2 and sizes[0] == sizes[1]
    return not paired or (numbering.are_numbered(names) and not found.title)


def _paired(names: list[str], phases: Array, fields: Fields) -> Array:
    """The phases that the user gave, which go with the names in the order of both."""
    ranks = numbering.ranks_of(names)
    if numbering.are_named_by(names, phases):
        right, order = np.sort(phases)[ranks], "another order than 'phases'"
    elif numbering.is_steady(ranks) or numbering.is_steady(phases[np.argsort(ranks)]):
        return phases
    else:
        right, order = phases[ranks], "the order of text or of a folder, not of their numbers"
    if (wrong := np.flatnonzero(right != phases)).size:
        fields.warnings.append(
            f"The names are in {order}: {first_few(names, 4)}. So {names[wrong[0]]} was paired "
            f"with the phase {phases[wrong[0]]:.4g}, where its number suggests "
            f"{right[wrong[0]]:.4g}, and the state is then wrong. List them as "
            f"{first_few(np.array(names)[ranks.argsort()], 4)}, or keep their order and "
            f"give phases={right.round(6).tolist()}."
        )
    return phases


def _from_array(listed: Selection, names: list[str], fields: Fields, options: Options) -> Array:
    """The phases that a file or an array lists. Nobody chose the order of the names for those."""
    phases, ranks = listed.load(), numbering.ranks_of(names)
    if np.iscomplexobj(phases) or not np.isfinite(phases).all():
        raise ValueError(f"The phases in {listed.text!r} must be real and finite. Mend them.")
    if len(phases) != len(names):
        raise ValueError(
            f"{listed.text!r} lists {len(phases)} phases, for {len(names)} vectors of samples: "
            f"{checks.brief(names)}. Add or remove some, or give 'phases'."
        )
    describe(fields, [("theta", listed)], options)
    fields.notes.append(f"The phases were read from {listed.text!r}.")
    if numbering.are_named_by(names, phases):
        return np.sort(phases)[ranks]
    if (np.diff(ranks) < 0).any():
        raise Ambiguous(
            f"The names are not in the order of their numbers: {first_few(names, 4)}. So the "
            f"phases in {listed.text!r} would go to the wrong samples. List them in that order, "
            "or give each its phase.",
            [
                {"phases": phases[ranks].round(6).tolist()}
                | ({"degrees": True} if fields.units.get("theta") == "deg" else {})
            ],
        )
    return phases


def _unphased(found: _Vectors, options: Options) -> ValueError:
    """The refusal of vectors whose phases cannot be told."""
    names, channels = found.names, list(dict.fromkeys(map(_channel, found.samples)))
    repeated = options.phases is None or len(names) > len(channels)
    if found.timed and 1 < len(channels) <= 4 and repeated:
        problem = (
            f"There are several channels beside the time: {checks.brief(channels)}. Name one; or "
            "if each is the samples of one phase, give 'phases'."
        )
        return Ambiguous(problem, [{"columns": {"quadrature": name}} for name in channels])
    if options.phases is not None:
        return ValueError(
            f"'phases' has {np.size(options.phases)} entries, for {len(names)} vectors of samples: "
            f"{checks.brief(names)}. Give one for each, in that order, and none for a vacuum."
        )
    problem = (
        f"The names {checks.brief(names)} do not give the phases, as quad_-30deg would. List "
        "those in the same order, as 'phases'."
    )
    if len(names) == 1 or any(map(numbering.has_angle, names)):  # which any guess might contradict
        return Ambiguous(problem)
    phases = (numbering.ranks_of(names) * 180 / len(names)).round(2).tolist()
    problem += " The file cannot tell if they are evenly spread over half a turn, as here."
    return Ambiguous(problem, [{"kind": "homodyne", "phases": phases, "degrees": True}])


def _phases(found: _Vectors, fields: Fields, options: Options) -> Array:
    """From the user, an array of them or the names, in that order."""
    names = found.names
    if (alone := len(names) == 1) and found.title not in names[0]:
        names = [f"{found.title}/{names[0]}"]
    if options.phases is not None:
        if np.size(options.phases) == len(names):
            return _paired(names, checks.real_array("phases", options.phases).ravel(), fields)
    elif found.phase_lists:
        return _from_array(found.phase_lists[0], names, fields, options)
    elif named := numbering.phases_in(names):
        fields.units |= {"theta": named[1]} if named[1] else {}
        return named[0]
    elif alone and (is_vacuum(names[0]) or (found.timed and not numbering.has_angle(names[0]))):
        fields.notes.append(
            "The trace has no phase, and was put at 0. That suits a vacuum, which is the same at "
            "every phase."
        )
        return np.zeros(1)
    raise _unphased(found, options)


def _fields(found: _Vectors, options: Options) -> Fields:
    names, sizes = found.names, [one.size for one in found.samples]
    fields = Fields({}, end_to_end(sizes, lambda k, at: f"{names[k]}[{at}]"), traces=True)
    if found.timed:
        fields.notes.append("A column of times was left aside, since time is no phase.")
    phases, every = _phases(found, fields, options), found.samples + found.vacua
    checks.integer("The number of samples", sum(one.size for one in every), 1, MAX_ROWS)
    if len({one.unit for one in every} - {""}) > 1:
        raise ValueError("The traces are in different units. Save them all in one.")
    describe(fields, [("quadrature", one) for one in every], options)
    samples = np.concatenate([one.load() for one in found.samples])
    fields.arrays = {"theta": np.repeat(phases, sizes), "quadrature": samples}
    if found.vacua:
        fields.vacuum = found.vacua[0].text, np.concatenate([one.load() for one in found.vacua])
    pairs = [f"{name} at {phase:g}" for name, phase in zip(names, phases, strict=True)]
    fields.notes.append(f"The phases: {first_few(pairs, 12)}.")
    return fields


def trace_fields(
    stored: Mapping[str, Stored], data: list[Selection], title: str, options: Options
) -> Fields | None:
    """None unless the arrays are samples, each of one phase. `title` is the file's name."""
    if not may_be_traces(options) or any(len(one.shape) > 1 for one in data):
        return None
    found = _sorted_out(data, any(map(is_time, stored)), title, options)
    if not found.samples or _are_other_data(found, options):
        return None
    has_setting = any(role_of(as_header(name)) == "theta" for name in stored)
    return _fields(found, options) if _are_traces(found, has_setting, options) else None
