"""From a file's angles, signs and scales to ours."""

import math
import re

import numpy as np

from ....support import checks
from ....support.checks import Array
from ...data.kinds import KINDS
from ...data.phases import (
    FEWEST_IN_A_VACUUM,
    IN_VOLTS,
    SCALED_AS_GIVEN,
    SCALED_BY_VACUUM,
    stray_phases,
)
from ...data.rows import RowError
from .columns import VALUES, is_time, unit_of
from .fields import Fields
from .options import Options

_DENSITIES = {kind.layout.column for kind in KINDS.values() if kind.quantity.is_density}
_ANGLES = {"deg": math.pi / 180, "rad": 1, "mrad": 1e-3, "pi": math.pi}
# Any other unit would be a factor that is left out.
_PLAIN_UNITS = re.compile(r"volts|%|counts?|shots|trials|photons|sqrtphotons?|snu|clicks|events")


def unit_for(role: str, text: str, options: Options) -> tuple[str | None, str | None]:
    """A unit that a file gives, in our spelling, and any doubt about it."""
    unit, scaled = unit_of(text), options.scale or options.vacuum_variance
    if unit is None or role == "theta" or (scaled and role in ("re", "im", "r", "z", "quadrature")):
        return unit, None
    if not _PLAIN_UNITS.fullmatch(unit):
        return unit, f"the unit {checks.brief(text)} was not applied."
    uncalibrated = unit == "volts" and role in VALUES
    return unit, f"{role} is in volts, and was not calibrated." if uncalibrated else None


def _radians(theta: Array, turns: int, fields: Fields, options: Options) -> Array:
    """Without a unit, more than `turns` full turns could as well be degrees."""
    unit = fields.units.get("theta")
    if options.degrees is not None:
        unit = "deg" if options.degrees else "rad"
    large = np.abs(theta) > 2 * math.pi * turns + 0.01
    unsaid = unit is None and not fields.saved
    if unsaid and large.any() and (large := large & ~stray_phases(theta)).any():
        fault = "is more than a full turn in radians. Set 'degrees' to true or false."
        raise RowError(int(large.argmax()), f"theta = {theta[large][0]:g} {fault}")
    if unit is not None and unit not in _ANGLES:
        raise ValueError(f"The angles are in {unit!r}. Set 'degrees' to true or false.")
    words = {"deg": "degrees", "mrad": "milliradians", "pi": "multiples of π"}
    fields.notes += [f"Angles were read as {words[unit]}."] if unit in words else []
    return theta * _ANGLES[unit or "rad"]


def _in_volts(fields: Fields) -> bool:
    return any(fields.units.get(role) == "volts" for role in ("re", "im", "r", "z", "quadrature"))


def _by_vacuum(x: Array, name: str, vacuum: Array, fields: Fields) -> Array:
    """The samples, in the units in which this trace of the vacuum has the variance ½."""
    vacuum = vacuum.real[np.isfinite(vacuum)]
    if len(vacuum) < FEWEST_IN_A_VACUUM or not 0 < (variance := vacuum.var(ddof=1)) < math.inf:
        raise ValueError(
            f"The vacuum {name!r} needs at least {FEWEST_IN_A_VACUUM} samples that vary. Leave it "
            "out, or save it again."
        )
    fields.notes.append(
        f"{SCALED_BY_VACUUM}, from {len(vacuum):,} samples in {name!r}, which is no phase of the "
        f"state. Their variance is {variance:.4g}. Their mean, {vacuum.mean():.4g}, was subtracted."
    )
    return (x - vacuum.mean()) * math.sqrt(0.5 / variance)


def _quadratures(values: dict[str, Array], fields: Fields, options: Options) -> None:
    advice = "homodyne samples, whose scale is given by 'vacuum_variance'"
    options.refuse(advice, "scale", "quadratures", "max_radius")
    if values.keys() & {*VALUES, "shots"}:
        raise ValueError("Homodyne data are read as single samples, with no column of values.")
    phase = _radians(values.pop("theta"), 2, fields, options)
    x = values.pop("quadrature") if "quadrature" in values else values.pop("r")
    if options.vacuum_variance is not None:
        variance = checks.real("vacuum_variance", options.vacuum_variance, 1e-100)
        x = x * math.sqrt(0.5 / variance)
        fields.notes.append(f"{SCALED_AS_GIVEN} as {variance:g}.")
        if fields.vacuum:
            fields.notes.append(f"The vacuum {fields.vacuum[0]!r} was therefore left out.")
    elif fields.vacuum:
        x = _by_vacuum(x, *fields.vacuum, fields)
    elif _in_volts(fields) and fields.traces:
        fields.notes.append(IN_VOLTS)
    elif _in_volts(fields):
        raise ValueError(
            "The quadratures are in volts. Set 'vacuum_variance' to their variance with no signal."
        )
    elif not fields.saved:
        fields.notes.append(
            "These are homodyne samples, and the vacuum's variance was taken as ½. If it is not, "
            "set 'vacuum_variance'."
        )
    if is_time(name := fields.names.get("theta", "")) and len(name) > 1:
        fields.warnings.append(f"{name!r} was taken as the phase, but is named as a time.")
    values["z"] = -x if options.flip_sign else x
    values["phase"] = -phase if options.conjugate else phase


def _rescaled(z: Array, values: dict[str, Array], fields: Fields, options: Options) -> Array:
    if options.scale is not None:
        options.refuse("positions whose 'scale' is given", "quadratures")
        scale = checks.real("scale", options.scale, 1e-100, 1e100)
        z, factor = z * scale, scale**-2
        notes = f"Positions were multiplied by {scale:g}.", f"Values were divided by {scale:g}²"
    elif options.quadratures:
        z, factor = z / math.sqrt(2), 2
        notes = "Positions were divided by √2, from quadratures.", "Values were doubled"
    else:
        return z
    fields.notes.append(notes[0])
    for density in values.keys() & _DENSITIES:
        values[density] = factor * values[density]
        fields.notes.append(f"{notes[1]}, from a density in the file's axes to one in z.")
    return z


def _check_scale(sampled: bool, fields: Fields, options: Options) -> None:
    if options.scale is not None or options.quadratures is not None:
        return
    if _in_volts(fields):
        raise ValueError(
            "The positions are in volts. Set 'scale' to the z that one unit stands for."
        )
    if fields.pair and fields.pair != ("x", "y"):
        raise ValueError(
            "These columns could be Re z and Im z, or quadratures √2 times as large. Set "
            "'quadratures' to true or false, or name them re and im. For other units, such as "
            "ħ = 2 or volts, set 'scale'."
        )
    if fields.pair and sampled:
        fields.warnings.append(
            "x and y were taken as Re z and Im z, in which the vacuum's outcomes have variance ½. "
            "No fit can tell if they are quadratures, √2 times as large. Set 'quadratures' to "
            "true or false, or set 'scale'."
        )


def _displacements(values: dict[str, Array], fields: Fields, options: Options) -> None:
    options.refuse("points of phase space, whose units are given by 'scale'", "vacuum_variance")
    if "theta" in values:
        r, theta = values.pop("r"), _radians(values.pop("theta"), 1, fields, options)
        if (r < 0).any():
            mend = "Add π to theta instead" if values else "If these are homodyne data, say so"
            raise RowError(int(r.argmin()), f"r = {r.min():g} is negative. {mend}.")
        z = r * np.exp(1j * theta)
    elif options.degrees:
        raise ValueError("'degrees' is set, but the file has no theta column. Leave it out.")
    else:
        z = values.pop("z") if "z" in values else values.pop("re") + 1j * values.pop("im")
    binned = "counts" in values and "s" not in values
    _check_scale(binned or not values.keys() & set(VALUES), fields, options)
    z = _rescaled(z, values, fields, options)
    z = z.conj() if options.conjugate else z
    values["z"] = -z if options.flip_sign else z


def apply(values: dict[str, Array], fields: Fields, options: Options) -> None:
    """Turn flat arrays by role into arguments for `Dataset`, and note what was done."""
    for role, unit in fields.units.items():
        if unit == "%" and role in values:
            values[role] = values[role] / 100
            fields.notes.append(f"The {role} values were read as percentages.")
    # An amplitude that can be negative, with a phase and nothing else, is a quadrature.
    signed = values.keys() == {"r", "theta"} and not options.kind and (values["r"] < 0).any()
    if "quadrature" in values or signed or (options.phased and "theta" in values):
        _quadratures(values, fields, options)
    elif options.phased:
        raise ValueError(
            "Homodyne data need a phase and a quadrature, and this file has points of phase "
            "space. For heterodyne outcomes, set 'kind' to outcomes, and give units by 'scale'."
        )
    else:
        _displacements(values, fields, options)
    if options.flip_sign:
        fields.notes.append("The sign of z was flipped.")
    if options.conjugate:
        fields.notes.append("The sense of the phase, and of Im z, was reversed.")
