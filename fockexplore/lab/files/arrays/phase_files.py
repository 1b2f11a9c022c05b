"""Homodyne samples that are kept in one file, or one array, for each phase."""

import re
from collections.abc import Sequence

import numpy as np

from ....core.support import checks
from ....core.support.checks import Array
from ...data.rows import MAX_ROWS
from ..interpret.fields import Fields
from ..interpret.options import Ambiguous, Options
from .selections import Selection

_IN_NAME = re.compile(r"(.*?)([-+−]?[0-9]+(?:\.[0-9]+)?)([ _]?(deg|°|rad).*)", re.I | re.S)


def phases_in(names: Sequence[str]) -> tuple[Array, str] | None:
    """The phases and their unit, from names like quad_-30deg that differ in nothing else."""
    found = [match for name in names if (match := _IN_NAME.fullmatch(name[:300]))]
    if not found or len(found) < len(names) or len({(m[1], m[3]) for m in found}) > 1:
        return None
    # In quad-30deg and quad-60deg, the minus may be a hyphen; in run_22_5deg, the 5 a decimal.
    hyphens = found[0][1][-1:].isalnum() and all(m[2][0] == "-" for m in found)
    if hyphens or (len(found) == 1 and re.search(r"\d[_p,]$|m$|minus_?$|neg_?$", found[0][1])):
        return None
    unit = "rad" if found[0][4].lower() == "rad" else "deg"
    return np.array([float(m[2].replace("−", "-")) for m in found]), unit


def phase_fields(vectors: list[Selection], options: Options) -> Fields:
    names, units = [vector.text for vector in vectors], {}
    if options.phases is not None:
        phases = checks.real_array("phases", options.phases).ravel()
        if len(phases) != len(vectors):
            raise ValueError(
                f"'phases' has {len(phases)} entries, for {len(vectors)} vectors of samples: "
                f"{checks.brief(names)}. Give one for each, in that order."
            )
    elif found := phases_in(names):
        phases, units["theta"] = found
    else:
        raise Ambiguous(
            f"The names {checks.brief(names)} do not give the phases, as quad_-30deg would. "
            "List those in the same order.",
            {
                "kind": "homodyne",
                "phases": [round(k * 180 / len(names), 2) for k in range(len(names))][:24],
                "degrees": True,
            },
        )
    sizes = [vector.size for vector in vectors]
    checks.integer("The number of samples", sum(sizes), 1, MAX_ROWS)
    starts = np.cumsum([0, *sizes])

    def place(index: tuple[int, ...]) -> str:
        k = int(np.searchsorted(starts, index[0], "right")) - 1
        return f"{names[k]}[{index[0] - starts[k]}]"

    samples = np.concatenate([vector.load().ravel() for vector in vectors])
    pairs = [f"{name} at {phase:g}" for name, phase in zip(names, phases, strict=True)]
    note = f"The phases: {', '.join(pairs[:12])}{', …' if len(pairs) > 12 else ''}."
    arrays = {"theta": np.repeat(phases, sizes), "quadrature": samples}
    return Fields(arrays, place, units=units, notes=[note])
