"""What the names in a header mean."""

import re
import unicodedata
from collections.abc import Container, Mapping
from itertools import filterfalse
from typing import NamedTuple, TypeAlias

from ....support import checks
from ...data.kinds import KINDS, kinds_with
from ...data.kinds.base import SYMBOLS


def _parts_of_z(*words: str) -> list[str]:
    joined = (name for w in words for z in SYMBOLS for name in (w + z, z + w, f"{w}of{z}"))
    return [*words, *joined]


_VALUE_KINDS = {
    k.layout.column: kinds_with(k.layout.column)[0] for k in KINDS.values() if k.layout.column
}
# For each role, its names in order of preference, as `_key` spells them.
_NAMES = {
    "re": _parts_of_z("re", "real", "realpart"),
    "im": _parts_of_z("im", "imag", "imaginary", "imagpart", "imaginarypart"),
    "r": _parts_of_z("r", "radius", "abs", "amplitude", "amp", "magnitude", "modulus"),
    "theta": [*_parts_of_z("theta", "angle", "phase", "phi", "arg"), "lophase", "loangle"],
    "quadrature": ["quadrature", "quad", "xtheta", "qtheta", "xphi", "quadraturevalue"],
    "z": list(SYMBOLS),
    "s": ["s", "n", "photons", "photonnumber", "nphotons", "numberofphotons", "fock", "k"],
    **{column: list(kind.layout.headers) for column, kind in _VALUE_KINDS.items()},
    "shots": ["shots", "shot", "trials", "nshots", "numshots", "ntrials", "repetitions", "reps"],
    "state": ["state", "label", "statelabel", "statename", "name"],
    "readout_error": ["readouterror", "readouterr", "readouterrors"],
    "mask": [],
}
ROLES = tuple(_NAMES)
_ROLES = {name: role for role, names in _NAMES.items() for name in names}
VALUES = tuple(_VALUE_KINDS)
_QUADRATURE_PAIRS = (("x", "y"), ("x", "p"), ("q", "p"), ("i", "q"))
_POSITIONS = (("re", "im"), ("r", "theta"), ("theta", "quadrature"), ("z",))
# The roles that run down and across a map. These are they, unless it is transposed.
Grid: TypeAlias = tuple[str, ...]
GRIDS = (("im", "re"), ("r", "theta"))
# Beside a phase and no other position, these are quadratures too.
_SAMPLES = ("x", "q", "voltage", "sample", "samples")
_GREEK = str.maketrans(
    {"α": "alpha", "β": "beta", "θ": "theta", "φ": "phi", "χ": "chi", "°": "deg", "ℜ": "re"}
)
_CHARACTERISTIC = re.compile(
    r"(re|im|real|imag)?(chi|cf|char(acteristic)?(func(tion)?|fn)?)"
    r"(z|alpha|beta|xi|lambda)?(re|im|real|imag)?"
)
_UNIT = re.compile(r"(.*\S)\s*[(\[]\s*([mµμu]?v|volts?|a\.? ?u\.?|snu|mrad|π|pi)\s*[)\]]", re.I)
# What is often added to an array's name, as in xvec and wigner_data.
_AFFIXES = re.compile(r"(.+?)(vec|vector|axis|data|values|vals|grid|list|array|map|matrix|disp|s)")
_PER_S = re.compile(r"(p|prob|probability|g|c|counts?|clicks|)(?:s|n|)(\d{1,4})(?:photons?)?")
_DIGIT = re.compile("[0-9]")
# Bookkeeping, which cannot be a value that was missed.
_HARMLESS = re.compile(r"|index|idx|id|no|row|run|shot|time.*|date.*|comments?|notes?|unnamed\d*")
_TIME = re.compile(r"(t|time(s|stamps?|base|axis)?|zeit|temps|seconds?)(in)?([mμun]?s(ec)?)?")
_VACUUM = re.compile(r"(?<![a-z])(vac(uum)?|shot[ _-]?noise|blocked)(?![a-z])", re.I)


def _key(name: str) -> str:
    text = unicodedata.normalize("NFKC", name).lower().strip().translate(_GREEK)
    text = re.sub(r"^\|(\w+)\|$", r"abs\1", text)
    # A square or a percentage is another quantity, not a spelling of the same one.
    return re.sub(r"[^\w%^²]|_", "", text)


def unit_of(text: str) -> str | None:
    """A unit in our spelling; None for one that says nothing, such as "a.u."."""
    key = _key(text).replace("π", "pi")
    spellings = {
        "deg": r"(in)?deg(rees?|s)?",
        "rad": r"(in)?rad(ians?|s)?",
        "pi": r"pi(rad)?",
        "volts": r"[mμun]?v(olts?)?",
        "%": r"%|percent",
        "": r"1?|au|arb(itrary)?u?(nits?)?|none|unitless|dimensionless",
    }
    found = (unit for unit, pattern in spellings.items() if re.fullmatch(pattern, key))
    return next(found, key) or None


def _key_and_unit(name: str) -> tuple[str, str | None]:
    if len(name) < 200 and (match := _UNIT.fullmatch(name.strip())):
        return _key(match[1]), unit_of(match[2])
    match = re.fullmatch(r"(.+?)(?:in)?(deg|rad)(?:rees?|ians?)?", key := _key(name))
    return (match[1], match[2]) if match and _ROLES.get(match[1]) == "theta" else (key, None)


def is_characteristic(name: str) -> bool:
    return bool(_CHARACTERISTIC.fullmatch(_key(name.rpartition("/")[2].partition("[")[0])))


def as_header(path: str) -> str:
    """What an array would be called as a column."""
    name = path.rpartition("/")[2]
    known = {*_ROLES, *_SAMPLES, "y", "i"}
    match = _AFFIXES.fullmatch(key := _key(name))
    return match[1] if match and key not in known and match[1] in known else name


def value_in(roles: Container[str | None]) -> str | None:
    """The role of the values, if these hold one."""
    return next((role for role in VALUES if role in roles), None)


def measured_in(roles: Container[str]) -> str:
    """The role that holds what was measured. The others hold settings."""
    return next(role for role in (*VALUES, "quadrature", "z", "re", "r") if role in roles)


def role_of(name: str) -> str | None:
    return _ROLES.get(_key_and_unit(name)[0])


def unit_in(name: str) -> str:
    """The unit that a name ends in, as it is written there."""
    if match := _UNIT.fullmatch(name := name.strip()[-200:]):
        return match[2]
    angle = re.search(r"(deg|rad)(?:rees?|ians?)?$", _key(name))
    return angle[1] if angle and hinted_role(name) == "theta" else ""


def is_time(path: str) -> bool:
    name = re.split(r"[(\[]", path.rpartition("/")[2])[0]
    return bool(_TIME.fullmatch(re.sub("^elapsed|(vec|vector|data|values|array)$", "", _key(name))))


def is_vacuum(name: str) -> bool:
    return bool(_VACUUM.search(name)) and not re.search("sq|displ", name, re.I)


def hinted_role(path: str, phased: bool = False) -> str | None:
    """What a name suggests by any of its words, or "time". Enough for a guess, and no more."""
    if is_time(path) or _key(path.rpartition("/")[2]) in ("index", "idx"):
        return "time"
    letters = dict.fromkeys((*_SAMPLES, "amplitude", "signal"), "quadrature") if phased else {}
    letters = {"x": "re", "i": "re", "y": "im", "p": "im"} | letters
    name = as_header(path.partition("[")[0]).removeprefix("__xarray")  # which is no x array
    words = (word for word in re.findall(r"[^\W\d_]+", name) if len(word) > 1 or word in "xypW")
    keys = (_key_and_unit(as_header(word))[0] for word in (name, *words))
    roles = [role for key in keys if (role := letters.get(key) or _ROLES.get(key))]
    # In alpha_im, the part says more than the whole.
    return min(roles, key=lambda role: role in ("z", "state"), default=None)


def axis_roles(first: str, second: str | None = None) -> Grid | None:
    """The roles of a map's two axes, from the name of the first or from those of both."""
    keys = [_key_and_unit(as_header(name))[0] for name in (first, second) if name is not None]
    letters = {"x": "re", "y": "im", "p": "im"}
    for pair in _QUADRATURE_PAIRS:
        letters |= dict(zip(pair, ("re", "im"), strict=True)) if {*pair} == {*keys} else {}
    roles = tuple(letters.get(key) or _ROLES.get(key) for key in keys)
    if second is None and (first.strip() == "P" or keys[0].startswith(("amp", "mag"))):
        return None  # These may as well name the values.
    pairs = (pair for down, across in GRIDS for pair in ((down, across), (across, down)))
    return next((pair for pair in pairs if pair[: len(roles)] == roles), None)


def _photon_number(name: str) -> re.Match[str] | None:
    """For a column of one s. Punctuation is dropped from names, but 0.5 and −1 are no such."""
    name = re.sub(r"(?<=\d)[.,]0+(?!\d)", "", name)
    other = re.search(r"\d\D+\d|[.,]\d|(^|[=(\s])[-−]\d", name)
    return None if other else _PER_S.fullmatch(_key(name))


def looks_like_header(cells: list[str]) -> bool:
    # No name of a role has a digit, which rules out most rows at once.
    keys = {_key_and_unit(cell)[0] for cell in filterfalse(_DIGIT.search, cells[:2000])}
    if not keys:
        return False
    roles = {_ROLES.get(key) for key in keys}
    filled = sum(bool(cell.strip()) for cell in cells)
    has_values = bool(roles & set(VALUES)) or sum(bool(_photon_number(c)) for c in cells[:2000]) > 1
    # A title may mention "alpha = 2" or "x", but hardly beside the name of a value.
    lone = ("z" in roles and filled == 1) or (bool(roles & {"z", "re", "im", "r"}) and has_values)
    paired = any({*position} <= roles for position in _POSITIONS[:-1])
    paired |= "theta" in roles and filled <= 4 and bool(keys & {*_SAMPLES})
    return lone or paired or any(set(pair) <= keys for pair in _QUADRATURE_PAIRS)


class Unsupported(ValueError):
    """No choice of options would read these data."""


class Layout(NamedTuple):
    columns: dict[str, int]
    per_s: dict[int, int]
    """Where there is one column for each s: its place."""
    per_s_quantity: str | None
    units: dict[str, str]
    pair: tuple[str, str] | None
    """The names of the positions, where those are such as x and p."""
    ignored: list[str]
    unexplained: dict[int, str]
    """Those of the ignored columns that might hold measured values."""

    @property
    def used(self) -> list[int]:
        return [*self.columns.values(), *self.per_s.values()]

    @property
    def numeric(self) -> list[int]:
        return [k for k in self.used if k != self.columns.get("state")]


def _recognised(
    names: list[str], keys: tuple[str, ...], given: Mapping[str, int]
) -> tuple[dict[str, int], tuple[str, str] | None]:
    columns, pair = dict(given), None
    # Once the user has named a position or a value, no other name can stand for it.
    placed = any({*position} <= {*given} for position in _POSITIONS)
    settled = {role for position in _POSITIONS for role in position if placed}
    settled |= {*given, *(VALUES if given.keys() & {*VALUES} else ())}
    free = {key: k for k, key in reversed(list(enumerate(keys))) if k not in given.values()}
    if not placed and not {"re", "r", "z"} & {*columns, *map(_ROLES.get, free)}:
        pair = next((pair for pair in _QUADRATURE_PAIRS if {*pair} <= {*free}), None)
        columns |= {role: free[key] for role, key in zip(("re", "im"), pair or (), strict=False)}
        sample = next((key for key in _SAMPLES if key in free), None)
        roles = {*columns, *map(_ROLES.get, free)}
        if sample and not pair and "theta" in roles and "quadrature" not in roles:
            columns["quadrature"] = free[sample]
    for role, known in _NAMES.items():
        found = [k for k, key in enumerate(keys) if key in known and k not in columns.values()]
        found.sort(key=lambda k: known.index(keys[k]))
        if role in columns or role in settled or not found:
            continue
        if len(found) > 1 and (keys[found[0]] == keys[found[1]] or keys[found[0]] != known[0]):
            raise ValueError(
                f"Both {names[found[0]]!r} and {names[found[1]]!r} could be the {role} column. "
                "Rename or remove one."
            )
        columns[role] = found[0]
    return columns, pair


def places_of(header: list[str], given: Mapping[str, str]) -> dict[str, int]:
    """Of the columns that the user gave, by their names or by their numbers."""
    names = [*map(str.strip, header)]
    places = {str(k): k for k in range(len(names))} | {name: names.index(name) for name in names}
    return {
        role: places[
            name if name in places else checks.choice(f"The column for {role}", name, names)
        ]
        for role, name in given.items()
    }


def layout(header: list[str], given: Mapping[str, int], wanted: str | None) -> Layout:
    """`given` maps roles to places in the header, for names that would not be recognised.

    `wanted` is the role of the values, if it is known. A column that is alone left over gets it.
    """
    names = [name.strip() for name in header]
    keys, units = zip(*map(_key_and_unit, names), strict=True)
    for role in given:
        checks.choice("A role in columns", role, ROLES)
    if {"x", "y", "z"} <= {*keys} and not (given or value_in([*map(_ROLES.get, keys)])):
        keys = tuple(key.replace("z", "height") for key in keys)  # as a surface is plotted
    columns, pair = _recognised(names, keys, given)
    position = next((p for p in _POSITIONS if {*p} <= {*columns}), None)
    if position is None or (position == ("z",) and "theta" in columns):
        raise ValueError(
            "The position needs columns re and im, or r and theta, or one complex z; homodyne "
            f"samples need phase and quadrature. The header has {checks.brief(names)}."
        )
    value = value_in(columns)
    if value == "counts" and "s" not in columns:
        others = (
            role for role in VALUES if role in columns and not _VALUE_KINDS[role].layout.needs_s
        )
        value = next(others, value)
    kept = {*position, value, "s", "shots", "state", "readout_error", "mask"}
    columns = {role: k for role, k in columns.items() if role in kept}

    matches = {k: m for k, name in enumerate(names) if (m := _photon_number(name))}
    matches = {k: match for k, match in matches.items() if k not in columns.values()}
    if value or "s" in columns or "quadrature" in columns:
        matches = {}
    per_s = {int(match[2]): k for k, match in matches.items()}
    quantities = {
        match[1][:1] and ("counts" if match[1][0] == "c" else "probability")
        for match in matches.values()
    }
    # Punctuation is dropped from names, but these marks change what a column means.
    for k in matches:
        if re.search("[+<>≤≥]", names[k]):
            raise ValueError(
                f"{names[k]!r} stands for several photon numbers. If it means k or more, name it "
                "by k alone, and set the detector's saturation to k."
            )
    if len(per_s) < len(matches) or len(quantities) > 1:
        raise ValueError(
            "The columns for each s must be of one kind, with each s once. Remove the rest."
        )
    for role in {*position} - {*given}:
        if re.search(r"(^|\()\s*[-−–]", name := names[columns[role]]):
            raise ValueError(
                f"{name!r} has a minus sign. Remove it, and set 'flip_sign' if these are −z."
            )
    rest = [k for k in range(len(names)) if k not in {*columns.values(), *per_s.values()}]
    unexplained = {k: names[k] for k in rest if not _HARMLESS.fullmatch(keys[k])}
    if not (value or per_s):
        if chi := next(filter(is_characteristic, unexplained.values()), None):
            raise Unsupported(
                f"{chi!r} is a characteristic function, tr[ρ D(z)], and there is no fit for those. "
                "Measure or compute the Wigner function, which is its Fourier transform."
            )
        if wanted and len(unexplained) == 1:
            columns[wanted] = unexplained.popitem()[0]
    return Layout(
        columns,
        per_s,
        next(iter(quantities), None) or None,
        {role: unit for role, k in columns.items() if (unit := units[k])},
        pair,
        [names[k] for k in rest if names[k] and k != columns.get(str(wanted))],
        unexplained,
    )
