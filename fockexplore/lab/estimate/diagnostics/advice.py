"""The causes that were found, as data and then in words: the evidence, the mend, and the state."""

from collections.abc import Callable
from enum import IntEnum
from typing import NamedTuple, TypeAlias

from ...data.calibration import NOMINAL, Calibration
from .. import thresholds
from ..model.forward import Model
from .candidates import Apparatus
from .score_tests import Scores

# The parts of the calibration to fit, and another dim to fit them at, if any.
Refit: TypeAlias = tuple[tuple[str, ...], int | None]
Spelling: TypeAlias = Callable[[tuple[str, ...], int | None], str]


class Sort(IntEnum):
    """Of causes, in the order in which they are named: the commoner ones first."""

    LEVELS = 0
    SLIP = 1
    LOSS = 2
    FITTED = 3
    FAR_LEVELS = 4


class Cause(NamedTuple):
    """A model that the data allow, and the state that it gives."""

    sort: Sort
    faults: int
    dim: int
    apparatus: Apparatus
    calibration: Calibration
    efficiency: float
    gain: float
    """By how much its χ² is below that of the present model."""
    photons: float
    purity: float
    light_above: float
    """The share of its light that is above the present dim."""
    is_poor: bool


def _state(cause: Cause) -> str:
    return f"⟨n⟩ = {cause.photons:.3g} and a purity of {cause.purity:.2f}"


def _outcome(cause: Cause) -> str:
    return f"gives {_state(cause)}{', but the fit stays poor' if cause.is_poor else ''}."


def _values(found: Calibration, names: tuple[str, ...], base: Calibration = NOMINAL) -> str:
    words = {
        "contrast": f"a contrast of {found.contrast / base.contrast:.3g}",
        "offset": f"an offset of {found.offset / base.contrast:.2g}",
        "scale": f"a scale of {found.scale:.3g} on z",
    }
    *first, last = [words[name] for name in names] or ["no calibration"]
    return f"{', '.join(first)} and {last}" if first else last


def small_dim_words(advice: str, dim: int, gain: float) -> str:
    return f"dim looks too small: at dim {dim}, χ² falls by {gain:,.0f}. {advice}"


def _in_python(free: tuple[str, ...], dim: int | None) -> str:
    fit = f"Fit with calibrate={free!r}" if free else "Fit without one"
    return f"{fit} at dim {dim}" if dim else fit


class Findings(NamedTuple):
    present: Cause
    causes: list[Cause]
    is_fault: bool
    """Whether the causes are preferred to the present model, and do not just fit as well."""
    base: Calibration
    has_reference: bool
    advice_on_dim: str
    faded: Cause | None = None
    """A leaner state with a weaker signal, if the criterion prefers it."""
    wider: Cause | None = None
    """The present model with more levels, if a test says that the result drifts."""

    def _refit(self, cause: Cause) -> Refit:
        return cause.apparatus.free, None if cause.dim == self.present.dim else cause.dim

    @property
    def refits(self) -> list[Refit]:
        return [self._refit(cause) for cause in self.causes if cause.sort is Sort.FITTED]

    def _words(self, cause: Cause, spelt: Spelling) -> str:
        found, free = cause.calibration, cause.apparatus.free
        is_better = self.is_fault and cause.dim >= self.present.dim and cause.gain >= 1
        lead = f"χ² falls by {cause.gain:,.0f} with" if is_better else "the data fit as well with"
        if mistake := cause.apparatus.mistake:
            names = tuple(k for k, v in found._asdict().items() if v != getattr(NOMINAL, k))
            words = f"{mistake.words}: {lead} {_values(found, names)}. {mistake.mend}"
        elif cause.sort is Sort.LOSS:
            efficiency = f"{cause.efficiency:.3g}"
            words = (
                f"If the detector loses photons, set its efficiency to {efficiency}: {lead} that."
            )
        elif cause.sort is Sort.FITTED:
            words = f"{lead.replace('the', 'The', 1)} {_values(found, free, self.base)}."
            return f"{words} {spelt(*self._refit(cause))}, which {_outcome(cause)}"
        else:
            words = f"{cause.light_above:.0%} of the light may lie in higher levels: {lead} dim "
            words += f"{cause.dim}{'' if self.is_fault else ' and nothing calibrated'}."
        return f"{words} That {_outcome(cause)}"

    def _listed(self, causes: list[Cause], spelt: Spelling) -> str:
        """With the measurement that would tell them apart, or confirm a single one."""
        listed = " Or else: ".join(self._words(cause, spelt) for cause in causes)
        # Unless it is at fault, the present model is one of the causes too.
        are_several = len(self.causes) > 1 or not self.is_fault
        if are_several and any(cause.sort is Sort.LOSS for cause in causes):
            return (
                f"{listed} A vacuum looks the same under loss as on other axes. To decide, measure "
                "the efficiency, or the size of z, by other means."
            )
        purpose = "decide" if are_several else "check"
        decider = f" To {purpose}, give a measured vacuum as the reference."
        return listed if self.has_reference else listed + decider

    def _lead(self) -> str:
        if self.has_reference:
            lead = "The reference does not suit these data, so leave it out"
            if self.base != NOMINAL:
                lead += f", and divide the values by its contrast of {self.base.contrast:.4g}"
            return lead
        if self.faded:
            return (
                f"The signal looks weak: at a contrast of {self.faded.calibration.contrast:.2f}, a "
                f"simpler state explains the data, with {_state(self.faded)}"
            )
        return "The calibration looks off"

    def _of_fault(self, spelt: Spelling) -> dict[str, str]:
        # Levels that the points hardly see are a last resort, but likelier than several faults.
        has_simpler = self.faded or any(
            cause.sort is not Sort.FAR_LEVELS and (cause.faults <= 1 or self.has_reference)
            for cause in self.causes
        )
        diagnostics, others = {}, []
        for cause in self.causes:
            if cause.sort is Sort.LEVELS or (cause.sort is Sort.FAR_LEVELS and not has_simpler):
                words = small_dim_words(self.advice_on_dim, cause.dim, cause.gain)
                diagnostics["small_dim"] = f"{words} That {_outcome(cause)}"
            else:
                others.append(cause)
        if others or self.faded:
            lead = f"Or else: {self._lead()}" if diagnostics else self._lead()
            if len(others) > 1:
                lead += f". The data cannot tell {len(others)} causes apart"
            diagnostics["calibration"] = f"{lead}. {self._listed(others, spelt).strip()}"
        before, wider = self.present.photons, self.wider
        drifts = wider and abs(wider.photons - before) > thresholds.DRIFT * (before + 1)
        if wider and drifts and "small_dim" not in diagnostics:
            diagnostics["drift"] = (
                f"The result drifts with dim: the mean photon number goes from {before:.3g} to "
                f"{wider.photons:.3g} at dim {wider.dim}, far more than noise and positivity "
                "explain. The error bars do not include that."
            )
        return diagnostics

    def diagnostics(self, spelt: Spelling = _in_python) -> dict[str, str]:
        """`spelt` tells how to ask for a refit."""
        if self.is_fault or not self.causes:
            return self._of_fault(spelt)
        fitted = _values(self.present.calibration, self.present.apparatus.free)
        return {
            "rival_cause": f"This fit has {fitted}, and gives {_state(self.present)}, but it is "
            f"not the only one. {self._listed(self.causes, spelt)}"
        }


def first_order_words(model: Model, found: Scores) -> dict[str, str]:
    """Where refits are too dear, or the method is a formula: from the score tests alone."""
    if found.favours_levels:
        wide = model.dim + thresholds.EXTRA_LEVELS
        return {
            "small_dim": small_dim_words(model.kind.advice.small_dim, wide, found.more_levels.gain)
        }
    if not found.calibration.significant:
        return {}
    name, value = found.suspect
    return {
        "calibration": f"The calibration looks off: to first order, χ² falls by "
        f"{found.calibration.gain:,.0f} with {_values(Calibration(**{name: value}), (name,))}. No "
        "refit was tried, and another cause may do as well. A measured vacuum would tell."
    }
