"""The table of candidates: fits of one data set, each at some dim and under some apparatus.

One criterion ranks them, and one test tells which of them the data rule out.
"""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import replace
from functools import cached_property
from itertools import chain
from typing import NamedTuple

import numpy as np

from ....support.checks import Array
from ....support.matrices import populations_of
from ....support.portable.routines import f_tail
from ...data.calibration import NOMINAL, Calibration, Mistake
from .. import thresholds
from ..model.calibration import Adjustment
from ..model.forward import Model
from ..model.misfit import misfit
from ..model.weighted import Fitter, weighting_from_values

# A state that does not fit in one dim needs a level more, and an empty top above that.
_ROOM = 1 + thresholds.EXTRA_LEVELS


class Apparatus(NamedTuple):
    """What a candidate supposes: the parts of the calibration that are `free`, and the rest."""

    free: tuple[str, ...] = ()
    fixed: Calibration = NOMINAL
    mistake: Mistake | None = None
    kept: float = 1
    """The share of the light that is left by a loss which the detector does not state."""


_FADED = Apparatus(("contrast",))


class Candidate(NamedTuple):
    model: Model
    rho: Array
    cost: float
    apparatus: Apparatus
    freedom: float
    """Its effective degrees of freedom, which is about the χ² that it gains from noise alone."""

    @property
    def dim(self) -> int:
        return self.model.dim

    @property
    def is_poor(self) -> bool:
        return misfit(self.model, self.rho, np.nan).poor

    @property
    def fills_top(self) -> bool:
        """Whether the state presses against its dim, and so would use further levels."""
        top = populations_of(self.rho)[-thresholds.EXTRA_LEVELS :].sum()
        return bool(top > thresholds.FULL_TOP)

    @property
    def spare(self) -> float:
        """How many values are left to judge the noise by. Shots give it without any."""
        rows = self.model.table_size
        return thresholds.UNLIMITED_SPARE if self.model.knows_noise else rows - self.freedom

    def score(self, unit: float) -> float:
        """Akaike's criterion, χ² + 2 × freedom, with a charge for each part that is set free.

        Likelihood alone would prefer a floor of high levels to a lost contrast, since the floor's
        further rank fits noise.
        """
        faults = len(self.apparatus.free)
        return self.cost / unit + 2 * self.freedom + thresholds.CHARGE_PER_FAULT * faults

    def beats(self, other: Candidate, unit: float, chance: float = thresholds.SIGNIFICANCE) -> bool:
        """Whether χ² is lower by more than this one's further freedom would give by that chance.

        It is an F test, so a fit that runs through every value proves nothing without shots.
        """
        further = max(self.freedom - other.freedom, 1)
        stretch = self.model.calibration.scale / other.model.calibration.scale
        if abs(stretch - 1) > thresholds.SAME_SCALE:
            further += thresholds.UNSHARED_FREEDOM * min(self.freedom, other.freedom)
        if self.spare < thresholds.SPARE_FOR_F_TEST or self.cost >= other.cost:
            return False
        gain = (other.cost - self.cost) / max(unit, self.cost / self.spare)
        return bool(f_tail(further, self.spare, gain / further) < chance)

    def differs_from(self, other: Candidate) -> bool:
        """Whether it changes the answer."""
        size = min(self.dim, other.dim)
        change = np.linalg.norm(self.rho[:size, :size] - other.rho[:size, :size])
        return bool(change > thresholds.SAME_STATE)

    def is_credible(self) -> bool:
        """Whether its calibration is one, and not a way round the rules that states obey."""
        found, (least, most) = self.model.calibration, thresholds.CREDIBLE_SCALE
        free, base, *_ = self.apparatus
        ratio = found.contrast / base.contrast
        escapes = ratio > thresholds.STRONGEST_CONTRAST_WITH_OFFSET and "offset" in free
        is_seen = ratio > thresholds.FAINTEST_CONTRAST
        return is_seen and least < found.scale / base.scale < most and not escapes


class Ladder(NamedTuple):
    """What fits at growing dim have shown."""

    own: Candidate
    """Under the user's own apparatus: the lowest that no higher one beats."""
    faded: Candidate | None
    """A leaner state with a weaker signal, if the criterion prefers it."""
    tried: int


class Table:
    """Each fit is made once, to the same rows with the same weights, so that costs compare."""

    def __init__(self, model: Model, adjustment: Adjustment) -> None:
        self.model, self.adjustment = model, adjustment
        self.has_reference = adjustment.covariance is not None
        self.own = Apparatus(adjustment.free, adjustment.values if self.has_reference else NOMINAL)
        # Whether a weak signal is looked for, even if no test fails.
        are_few = len(model.z) < thresholds.SPARE_ROWS
        self.may_fade = model.kind.flaws.calibrated and not (are_few or adjustment.names)
        self._fits: dict[tuple[Apparatus, int], Candidate] = {}
        self.climbed: Ladder | None = None

    @cached_property
    def fitter(self) -> Fitter:
        return Fitter(weighting_from_values(self.model))

    def fit(
        self,
        apparatus: Apparatus,
        dim: int,
        start: Calibration | None = None,
        steps: int = 15,
        scan: bool = False,
    ) -> Candidate:
        if scan or (apparatus, dim) not in self._fits:
            detector = self.model.detector
            detector = replace(detector, efficiency=detector.efficiency * apparatus.kept)
            model = self.model.with_changes(dim, start or apparatus.fixed, detector)
            refine = self.fitter.scanned if scan else self.fitter.refined
            trial = refine(self.fitter.state(model), apparatus.free, steps)
            freedom = self.fitter.freedom(trial, apparatus.free)
            self._fits[apparatus, dim] = Candidate(*trial, apparatus, freedom)
        return self._fits[apparatus, dim]

    def unit(self, finest: float = thresholds.FINEST_IN_TESTS) -> float:
        """The cost of one value's noise, as the closest fit shows it.

        Values without shots are trusted to the share `finest` of the largest.
        """
        fits = self._fits.values()
        best = min(fits, key=lambda fit: (fit.spare < thresholds.SPARE_FOR_F_TEST, fit.cost))
        unit = best.cost / max(best.model.table_size - best.freedom, 1)
        if self.model.knows_noise:
            return max(unit, 1)
        return max(unit, (finest * np.abs(self.model.observed).max()) ** 2, 1e-200)

    def _weak_contrast(self, model: Model, state: Array, fitted: Array) -> float | None:
        """The contrast that suits this state, if that is clearly below 1.

        Weights from the values favour rare counts that came out low, and so a weak signal. These
        are therefore from the state that was `fitted`.
        """
        weighting, signal = self.fitter.weighting, model.predict(state)
        if model.knows_noise:
            weighting = model.table.noise.weighting(model.observed, model.predict(fitted))
        weighted = weighting.solve(signal)
        information = signal @ weighted
        contrast = model.observed @ weighted / information
        unit = 1 if model.knows_noise else np.mean((model.observed - contrast * signal) ** 2)
        loss = min(1 - contrast, thresholds.TELLING_LOSS)
        is_clear = loss**2 * information > thresholds.CONVINCING_SCORE * unit
        least, most = thresholds.WEAK_CONTRAST
        return contrast if is_clear and least < contrast < most else None

    def faded_ket(self, model: Model, rho: Array) -> Candidate | None:
        """The leading ket of ρ with a weak signal, if it has one.

        A pure state has so little freedom that it shows a loss which a fit of any rank absorbs.
        """
        ket = np.linalg.eigh(rho)[1][:, -1]
        if not (contrast := self._weak_contrast(model, pure := np.outer(ket, ket.conj()), rho)):
            return None
        trial = self.fitter.trial(model.with_changes(calibration=Calibration(contrast)), pure)
        return Candidate(*trial, _FADED, 2 * model.dim - 1)

    def _faded_state(self, rung: Candidate) -> tuple[Candidate | None, float]:
        """A fit at this dim with a weak signal, if there is one, and the next dim to try it at."""
        model = rung.model
        fit = self.fit(_FADED, model.dim, steps=3)
        # A state that still fills its top more likely has a tail than a weak signal.
        is_lean = not fit.fills_top and self._weak_contrast(model, fit.rho, rung.rho)
        lean = fit if is_lean else None
        if fit.is_poor:
            return lean, model.dim + _ROOM
        return lean, math.inf if lean else 0

    def ladder(self, most: int, found: Calibration | None) -> Ladder:
        """From dim 1 up to `most`. `found` is the user's own calibration, once that is fitted.

        A weak signal can hide in levels too high for the points to see. So wherever the state
        presses against its dim, it is also fitted with a free contrast, until one such fit has
        room to spare.
        """
        rungs: list[Candidate] = []
        faded: list[Candidate | None] = []
        due: float = _ROOM
        for dim in chain([1], larger_dims(self.model, 1, most)):
            is_open = not found and "scale" in self.own.free
            rungs.append(rung := self.fit(self.own, dim, found, 6, scan=is_open))
            if is_open and not rung.is_poor:
                found = Calibration(scale=rung.model.calibration.scale)
            if self.may_fade:
                faded.append(self.faded_ket(rung.model, rung.rho))
                if dim >= due and rung.fills_top:
                    lean, due = self._faded_state(rung)
                    faded.append(lean)
            unit = self.unit(thresholds.FINEST_FOR_DIM)
            own = _lowest_unbeaten(rungs, unit)
            if dim >= max(own.dim + thresholds.LEVELS_PAST_BEST, _worth_trying(own)):
                break
        rivals = [*filter(None, faded)]
        best = min([own, *rivals], key=lambda fit: fit.score(unit))
        is_faded = best.differs_from(own)
        leaner = (fit for fit in rivals if fit.freedom <= best.freedom)
        leanest = (fit for fit in leaner if not best.beats(fit, unit, thresholds.CHANCE_OF_A_LEVEL))
        self.climbed = Ladder(own, next(leanest) if is_faded else None, dim)
        return self.climbed


def _lowest_unbeaten(fits: list[Candidate], unit: float) -> Candidate:
    best = fits[0]
    for fit in fits:
        best = fit if fit.beats(best, unit, thresholds.CHANCE_OF_A_LEVEL) else best
    return best


def larger_dims(model: Model, dim: int, most: int = thresholds.MOST_CHOSEN_DIM) -> Iterator[int]:
    """For as long as a fit is quick. The steps grow with the cost."""
    while dim < most:
        dim = min(dim + (1 if dim < 12 else dim // 5), most)
        if model.table_size * dim**4 > thresholds.CHOOSING_WORK:
            return
        yield dim


def _worth_trying(best: Candidate) -> float:
    """The dim up to which a part of the state may yet be found, beyond a gap of empty levels."""
    model = best.model
    found = misfit(model, best.rho, np.nan)
    explains_signal = found.size < thresholds.EXPLAINED_SHARE * np.mean(model.table.observed**2)
    if found.poor or not (model.knows_noise or explains_signal):
        reach = max(np.abs(model.z).max() ** 2, 0 if model.is_displaced else model.s.max() + 1)
        return max(2 * model.dim + thresholds.LEVELS_PAST_POOR_FIT, reach)
    if model.knows_noise or found.size < thresholds.EXACT_FIT:
        return 0
    return thresholds.LEAST_DIM_IN_DOUBT
