"""The table of candidates: fits of one data set, each at some dim and under some apparatus.

One criterion ranks them, and one test tells which of them the data rule out.
"""

from __future__ import annotations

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


class Apparatus(NamedTuple):
    """What a candidate supposes: the parts of the calibration that are `free`, and the rest."""

    free: tuple[str, ...] = ()
    fixed: Calibration = NOMINAL
    mistake: Mistake | None = None
    kept: float = 1
    """The share of the light that is left by a loss which the detector does not state."""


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
        rows = len(self.model.table.observed)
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

    def is_credible(self, faintest: float = thresholds.FAINTEST_CONTRAST) -> bool:
        """Whether its calibration is one, and not a way round the rules that states obey."""
        found, (least, most) = self.model.calibration, thresholds.CREDIBLE_SCALE
        free, base, *_ = self.apparatus
        ratio = found.contrast / base.contrast
        escapes = ratio > thresholds.STRONGEST_CONTRAST_WITH_OFFSET and "offset" in free
        return ratio > faintest and least < found.scale / base.scale < most and not escapes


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
        unit = best.cost / max(len(best.model.table.observed) - best.freedom, 1)
        if self.model.knows_noise:
            return max(unit, 1)
        return max(unit, (finest * np.abs(self.model.observed).max()) ** 2, 1e-200)

    def faded_ket(self, model: Model, rho: Array) -> Candidate | None:
        """The leading ket of ρ at the contrast that suits it, if that is clearly below 1.

        A pure state has so little freedom that it shows a loss which a fit of any rank absorbs.
        """
        are_few = len(model.z) < thresholds.SPARE_ROWS
        if are_few or self.adjustment.names or not model.kind.flaws.calibrated:
            return None
        ket = np.linalg.eigh(rho)[1][:, -1]
        pure, weighting = np.outer(ket, ket.conj()), self.fitter.weighting
        signal = model.predict(pure)
        weighted = weighting.solve(signal)
        information = signal @ weighted
        contrast = float(model.observed @ weighted / information)
        residuals = model.observed - contrast * signal
        cost = float(residuals @ weighting.solve(residuals))
        unit = 1 if model.knows_noise else cost / len(residuals)
        is_clear = (1 - contrast) ** 2 * information > thresholds.CONVINCING_SCORE * unit
        if not (is_clear and thresholds.FAINTEST_KET < contrast < thresholds.BRIGHTEST_KET):
            return None
        faded = model.with_changes(calibration=Calibration(contrast))
        return Candidate(faded, pure, cost, Apparatus(("contrast",)), 2 * model.dim - 1)

    def ladder(self, most: int, found: Calibration | None) -> Ladder:
        """From dim 1 up to `most`. `found` is the user's own calibration, once that is fitted.

        A weak signal can hide in levels too high for the points to see. So wherever the state
        presses against its dim, it is also fitted with a free contrast.
        """
        loose = self.own._replace(free=tuple(dict.fromkeys((*self.own.free, "contrast"))))
        rungs: list[Candidate] = []
        faded: list[Candidate | None] = []
        for dim in chain([1], larger_dims(self.model, 1, most)):
            is_open = not found and "scale" in self.own.free
            rungs.append(rung := self.fit(self.own, dim, found, 6, scan=is_open))
            if is_open and not rung.is_poor:
                found = Calibration(scale=rung.model.calibration.scale)
            faded.append(self.faded_ket(rung.model, rung.rho))
            if self.model.kind.flaws.calibrated and rung.fills_top and loose != self.own:
                fit = self.fit(loose, dim, rung.model.calibration, 3)
                # A state that still fills its top more likely has a tail than a weak signal.
                if fit.is_credible(thresholds.FAINTEST_CONTRAST_FOR_DIM) and not fit.fills_top:
                    faded.append(fit)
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
        if len(model.table.observed) * dim**4 > thresholds.CHOOSING_WORK:
            return
        yield dim


def _worth_trying(best: Candidate) -> float:
    """The dim up to which a part of the state may yet be found, beyond a gap of empty levels."""
    model, observed = best.model, best.model.table.observed
    found = misfit(model, best.rho, np.nan)
    explains_signal = found.size < thresholds.EXPLAINED_SHARE * np.mean(observed**2)
    if found.poor or not (model.knows_noise or explains_signal):
        reach = max(np.abs(model.z).max() ** 2, 0 if model.is_displaced else model.s.max() + 1)
        return max(2 * model.dim + thresholds.LEVELS_PAST_POOR_FIT, reach)
    if model.knows_noise or found.size < thresholds.EXACT_FIT:
        return 0
    return thresholds.LEAST_DIM_IN_DOUBT
