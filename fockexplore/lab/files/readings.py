"""The readings that an unclear file allows. Each has been tried, and is physically possible."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import replace
from itertools import product
from typing import Any, TypeAlias

from ...support import trust
from ..data.dataset import Dataset, rows_of
from ..data.kinds import KINDS
from .interpret.columns import hinted_role, is_vacuum
from .interpret.options import Ambiguous, Options
from .inventory import Shape, inventory
from .sources import File

# Options of `fx.read`, beyond those that the user gave.
Guess: TypeAlias = dict[str, Any]
Reader: TypeAlias = Callable[[Options], dict[str, Dataset]]

_MAPS = [KINDS[name] for name in ("wigner", "parity", "husimi", "histogram")]
# A trial reads the files again, so that large ones get few.
_MOST_TRIALS, _TRIED_BYTES = 48, 2 * 10**7
_MOST_NAMES = 12


def _tried(guess: Guess, read: Reader, given: Options) -> Guess:
    """The guess, with any extent set so that the map holds one state."""
    with trust.collected_warnings():
        data = next(iter(read(replace(given, **guess)).values()))
    kind, rows = KINDS[data.kind], rows_of(data)
    if "extent" not in guess:
        kind.check_possible(rows)
        return guess
    if not (weight := kind.weight(rows)) > 0:
        raise Ambiguous("The values do not tell the extent.")
    extent = float(f"{guess['extent'] / weight**0.5:.3g}")
    rest = {name: value for name, value in guess.items() if name != "extent"}
    return _tried(rest, read, replace(given, extent=extent)) | {"extent": extent}


def _namings(shapes: Mapping[str, Shape], roles: tuple[str, ...]) -> Iterator[dict[str, str]]:
    """Arrays for these roles, of which the last is that of the values. A name that suggests a role
    goes to no other, and a phase is never guessed."""
    hints = {name: hinted_role(name, "phase" in roles) for name in shapes if not is_vacuum(name)}

    def names_for(role: str) -> list[str]:
        own = [name for name in hints if hints[name] == role.replace("phase", "theta")]
        spare = [name for name in hints if hints[name] in (None, "z") and role != "phase"]
        # Only the values may be one layer of a larger array.
        return [name for name in own or spare if role == roles[-1] or "[" not in name][:_MOST_NAMES]

    for names in product(*map(names_for, roles)):
        *positions, values = (shapes[name] for name in names)
        sizes = sorted(sum(positions, ()))
        fit = not positions or {*positions} == {values} or sizes == sorted(values)
        if fit and len({name.partition("[")[0] for name in names}) == len(names):
            yield dict(zip(roles, names, strict=True))


def _guesses(own: list[Guess], files: list[File], given: Options) -> Iterator[list[Guess]]:
    """In groups, from those that assume least. `own` are those that came with the refusal."""
    yield [guess for guess in own if "extent" not in guess]  # which depends on the kind
    shapes = inventory(files, given.sheet).entries
    hints = {*map(hinted_role, [*shapes, *(file.stem for file in files)])}
    kinds = [kind for kind in KINDS.values() if kind.layout.column in hints - {None}][:1] or _MAPS
    kinds = [given.named] if given.named else kinds
    yield [guess | {"kind": kind.name} for guess in own or [{}] for kind in kinds]
    positions = ("r", "phase") if {"r", "theta"} <= hints else ("re", "im")
    columns = [kind.layout.column for kind in kinds if kind.layout.column]
    roles = [("phase", "quadrature")] if given.phased else [(*positions, c) for c in columns]
    yield [{"columns": named} for some in roles for named in _namings(shapes, some)]
    # An extent would overrule any vectors of positions that the file has.
    grids = {name: shape for name, shape in shapes.items() if len(shape) == 2}
    if all(len(shapes[name]) > 1 or "[" in name for name in shapes):
        yield [{"columns": named, "extent": 3} for c in columns for named in _namings(grids, (c,))]


def offered(refusal: Ambiguous, files: list[File], read: Reader, given: Options) -> Ambiguous:
    """The refusal, with the readings in the first group of guesses that has any."""
    most = min(_MOST_TRIALS, 4 + _TRIED_BYTES // sum(len(file.content) for file in files))
    faults: list[str] = []
    for group in _guesses(refusal.guesses, files, given):
        readings = []
        for guess in group[:most]:
            try:
                readings.append(_tried(guess, read, given))
            except Ambiguous:
                continue
            except (TypeError, ValueError) as fault:
                faults.append(f" The likeliest reading was tried, and stops at this: {fault}")
        if readings:
            return Ambiguous(refusal.problem, readings, given.said())
    return Ambiguous(refusal.problem + "".join(faults[:1]), refusal.guesses)
