"""Once a test has failed: which change of the model explains the data, found by refitting."""

from itertools import combinations
from typing import NamedTuple

import numpy as np

from ....core.support.progress import Progress
from ...data.calibration import NOMINAL, Calibration, Mistake
from .. import thresholds
from ..methods import mle
from ..model.calibration import Adjustment
from ..model.forward import Fit, Model
from ..model.linearised import Linearised
from ..model.normal_equations import NormalEquations
from ..model.weighted import Fitter, Trial
from .dimension import is_credible, larger_models, noise_unit, penalty_of_levels, worth_trying
from .score_tests import Scores

# In log-likelihood: fine enough for a likelihood ratio that is held against a margin of 8.
_RATIO_TOLERANCE = 0.3


class _Cause(NamedTuple):
    trial: Trial
    gain: float
    """By how much the cost falls, at no lower a dim than the present one."""
    penalty: float
    """Roughly the χ² that its parameters would gain without being the cause."""
    names: tuple[str, ...] = ()
    mistake: Mistake | None = None

    def total(self, unit: float) -> float:
        return self.trial.cost / unit + self.penalty


def _photons(trial: Trial) -> float:
    return float(np.arange(trial.model.dim) @ trial.rho.diagonal().real)


def _evidence(found: Calibration, names: tuple[str, ...], gain: float) -> str:
    words = {
        "contrast": f"a contrast of {found.contrast:.3g}",
        "offset": f"an offset of {found.offset:.2g}",
        "scale": f"a scale of {found.scale:.3g} on z",
    }
    *first, last = (words[name] for name in names)
    listed = f"{', '.join(first)} and {last}" if first else last
    return f"χ² falls by {gain:,.0f} with {listed}"


class _ModelComparison:
    """Refits under rival models, which are ranked by χ² plus a penalty for their parameters."""

    def __init__(
        self, local: Linearised, adjustment: Adjustment, grave: bool, progress: Progress
    ) -> None:
        """Only a `grave` fault, in a problem that is small enough, gets the thorough search."""
        self.model, self._adjustment = local.model, adjustment
        dim, weighting = self.model.dim, local.weighting
        if local.is_known:
            # Halfway between the data and a fit that is under suspicion.
            halfway = (local.observed + local.predicted) / 2
            weighting = self.model.table.noise.weighting(local.observed, halfway)
        elif not local.is_equal:
            weighting = self.model.unweighted
        work = len(local.observed) * dim**4 + 10 * dim**6  # to build the Hessian, and to factor it
        self._thorough = grave and work <= thresholds.THOROUGH_WORK
        self._fitter = Fitter(weighting, progress, steps=15 if self._thorough else 3)
        self.present = self._fitter.trial(self.model, local.rho)
        finest = thresholds.FINEST_IN_TESTS * np.abs(local.observed).max()
        self._finest = finest**2 / weighting.own.mean()
        self._known = local.is_known

    def refit(self) -> None:
        self.present = self._fitter.refined(self._fitter.state(self.model), self._adjustment.free)

    def wider(self, dim: int) -> Trial:
        trial = self._fitter.state(self.model.with_changes(dim=dim))
        return self._fitter.refined(trial, self._adjustment.free)

    def unit(self, trials: list[Trial]) -> float:
        if self._known:
            return noise_unit(trials)
        rows = len(self.model.table.observed)
        spare = max(rows - self.model.dim**2, rows * thresholds.LEAST_SPARE_SHARE)
        return max(min(trial.cost for trial in trials) / spare, self._finest)

    def more_levels(self, next_up: Trial) -> list[_Cause]:
        """A state may lie far above dim, so the search goes on while there is reason to."""
        trials = [next_up]
        for model in larger_models(next_up.model) if self._thorough else ():
            if model.dim > min(
                worth_trying(trials[-1]), self.model.dim + thresholds.LEVELS_IN_A_SEARCH
            ):
                break
            trials.append(self.wider(model.dim))
        return [_Cause(t, self.present.cost - t.cost, self._penalty_of(t)) for t in trials]

    def _penalty_of(self, wider: Trial) -> float:
        """Levels that the points hardly see free the trace, and then all others fit more noise."""
        low, high = self.model.dim, wider.model.dim
        return max(penalty_of_levels(wider.rho, high - low), high**2 - low**2)

    def _leanest(self, trial: Trial, names: tuple[str, ...], penalty: float) -> _Cause:
        """At the lowest dim that serves: in empty levels, any parameter finds noise to fit."""
        added = [name for name in names if name not in self._adjustment.free]
        unit, gain, best = self.unit([trial]), self.present.cost - trial.cost, None
        while True:
            dim = trial.model.dim
            # A further parameter, or an offset, loosens positivity: more so at a larger dim.
            loosening = dim**2 * thresholds.PENALTY_PER_ELEMENT
            own = (thresholds.FURTHER_PART_PENALTY + loosening) * max(len(added) - 1, 0)
            if "offset" in added:
                own += thresholds.OFFSET_PENALTY + loosening
            cause = _Cause(trial, gain, penalty + own, names)
            best = cause if best is None or cause.total(unit) < best.total(unit) else best
            lower = dim - 1 - dim // 6  # larger dims are left in larger steps
            hopeless = cause.total(unit) > best.total(unit) + thresholds.HOPELESS_MARGIN
            if lower < 2 or hopeless or not self._thorough:
                return best
            smaller = self._fitter.state(trial.model.with_changes(dim=lower))
            trial = self._fitter.refined(smaller, names, steps=4)
            penalty -= dim**2 - lower**2

    def calibrations(self) -> list[_Cause]:
        fitter, free, model = self._fitter, self._adjustment.free, self.model
        others = [name for name in Calibration._fields if name not in free]
        trials: dict[tuple[str, ...], Trial] = {}
        for count in range(1, len(others) + 1 if self._thorough else 2):
            for added in combinations(others, count):
                names = tuple(name for name in Calibration._fields if name in free + added)
                within = [trial for fewer, trial in trials.items() if set(fewer) < set(names)]
                start = min([self.present, *within], key=lambda trial: trial.cost)
                scan = self._thorough and "offset" not in added
                trials[names] = (fitter.scanned if scan else fitter.refined)(start, names)
        causes = [
            self._leanest(trial, names, thresholds.CALIBRATION_PENALTY)
            for names, trial in trials.items()
        ]
        for mistake in model.kind.flaws.mistakes if self._adjustment.covariance is None else ():
            trial = fitter.state(model.with_changes(calibration=mistake.calibration))
            cause = self._leanest(trial, (), thresholds.KNOWN_MISTAKE_PENALTY)
            causes.append(cause._replace(mistake=mistake))
        return [cause for cause in causes if cause.mistake or is_credible(cause.trial, model)]

    def calibration_words(self, cause: _Cause, gain: float) -> str:
        found, kind = cause.trial.model.calibration, self.model.kind
        if cause.mistake:
            names = tuple(k for k, v in found._asdict().items() if v != getattr(NOMINAL, k))
            return f"{cause.mistake.words}: {_evidence(found, names, gain)}. {cause.mistake.mend}"
        # The leanest fit may have shed real population, so the figures come from a roomier one.
        dim = min(cause.trial.model.dim + thresholds.ROOMIER_LEVELS, self.model.dim)
        roomier = cause.trial.model.with_changes(dim)
        trial = self._fitter.refined(self._fitter.state(roomier), cause.names)
        found = trial.model.calibration
        words = _evidence(found, cause.names, gain)
        advice = f"with calibrate={cause.names!r}"
        if self._adjustment.covariance is not None:
            low, high = thresholds.PLAIN_CONTRAST
            first = "Fit" if low < found.contrast < high else "Divide by that contrast, and fit"
            return f"The reference does not suit these data: {words}. {first} {advice} instead."
        text = f"The calibration looks off: {words}."
        for mistake in kind.flaws.mistakes if "scale" in cause.names else ():
            scale = mistake.calibration.scale
            if scale != NOMINAL.scale and abs(found.scale / scale - 1) < thresholds.SAME_SCALE:
                return f"{text} {mistake.words}. {mistake.mend} If that is not so, fit {advice}."
        if "scale" in cause.names and found.scale < 1 and kind.flaws.loss_rescales:
            efficiency = self.model.detector.efficiency * found.scale**2
            loss = (
                f"If the detector loses photons, set its efficiency to {efficiency:.3g}: that fits "
                "just as well, and a fitted scale would leave the loss in the state."
            )
            if kind.layout.needs_s:
                return f"{text} {loss} If it does not, fit {advice}."
            return f"{text} Fit {advice}. {loss}"
        return f"{text} Fit {advice}, or give a measured vacuum as the reference."


def _small_dim_words(model: Model, dim: int, gain: float) -> str:
    return (
        f"dim looks too small: at dim {dim}, χ² falls by {gain:,.0f}. {model.kind.advice.small_dim}"
    )


def _ranked(levels: list[_Cause], others: list[_Cause], unit: float) -> list[_Cause]:
    """The likeliest cause, and the best of the other sort if that is nearly as likely."""
    best = [min(group, key=lambda cause: cause.total(unit)) for group in (levels, others) if group]
    wider, other = best[0], best[-1]
    # Stretched axes make a state look like a larger one. If that is a state, no fit can tell.
    stretched = other.trial.model.calibration.scale < wider.trial.model.calibration.scale
    margin, convincing = thresholds.RIVAL_MARGIN, wider.penalty + thresholds.CONVINCING_GAIN
    if stretched and wider.gain / unit > max(other.gain / unit - margin, convincing):
        return best
    best.sort(key=lambda cause: cause.total(unit))
    return [cause for cause in best if cause.total(unit) <= best[0].total(unit) + margin]


def explain_roughly(local: Linearised, found: Scores) -> dict[str, str]:
    """From the score tests alone, with no refit."""
    to_beat: float = thresholds.CONVINCING_SCORE
    if found.calibration.significant:
        jointly = thresholds.JOINT_DISCOUNT * found.all_parts.gain
        to_beat = max(to_beat, found.one_part.gain, jointly)
    if found.failed and not found.suffices and found.more_levels.gain > to_beat:
        wide = local.model.dim + thresholds.EXTRA_LEVELS
        return {"small_dim": _small_dim_words(local.model, wide, found.more_levels.gain)}
    if not found.calibration.significant:
        return {}
    name, value = found.suspect
    evidence = _evidence(Calibration(**{name: value}), (name,), found.calibration.gain)
    return {
        "calibration": f"The calibration looks off: to first order, {evidence}. Fit with "
        f"method='mle' and calibrate={(name,)!r}."
    }


def explain(
    local: Linearised, adjustment: Adjustment, found: Scores, poor: bool, progress: Progress
) -> dict[str, str]:
    """The diagnostics of dim and the calibration, the likeliest cause first."""
    if "small_dim" in (rough := explain_roughly(local, found)):
        return rough
    grave = poor or found.calibration.gain > thresholds.GRAVE_GAIN
    model, comparison = local.model, _ModelComparison(local, adjustment, grave, progress)
    wide = model.dim + thresholds.EXTRA_LEVELS
    comparison.refit()
    present, next_up = comparison.present, comparison.wider(wide)
    levels = comparison.more_levels(next_up)
    others = comparison.calibrations() if model.kind.flaws.calibrated else []
    unit = comparison.unit([present, *(cause.trial for cause in levels + others)])

    diagnostics: dict[str, str] = {}
    for cause in _ranked(levels, others, unit):
        gain = cause.gain / unit
        if found.suffices and len(cause.names) == len(adjustment.free) + 1:
            # Among many empty levels, a free contrast spends much of its gain on their noise.
            gain = max(gain, found.one_part.gain)
        if gain < max(thresholds.CONVINCING_GAIN, cause.penalty):
            continue
        # What leaves a poor fit nearly as poor is not its cause.
        gains_little = cause.trial.cost > thresholds.STILL_POOR_COST * present.cost
        if poor and local.is_known and unit > thresholds.STILL_POOR_NOISE and gains_little:
            continue
        lead = "Or else: " if diagnostics else ""
        if cause.trial.model.dim > model.dim:
            diagnostics["small_dim"] = lead + _small_dim_words(
                local.model, cause.trial.model.dim, gain
            )
        else:
            diagnostics["calibration"] = lead + comparison.calibration_words(cause, gain)
    before, after = _photons(present), _photons(next_up)
    if (
        found.drift.significant
        and next(iter(diagnostics), "") != "small_dim"
        and abs(after - before) > thresholds.DRIFT * (before + 1)
    ):
        diagnostics["drift"] = (
            f"The result drifts with dim: the mean photon number goes from {before:.3g} to "
            f"{after:.3g} at dim {wide}, far more than noise and positivity explain. The error "
            "bars do not include that."
        )
    return diagnostics


def levels_by_likelihood(model: Model, fit: Fit | None, progress: Progress) -> dict[str, str]:
    """A likelihood-ratio test of dim, for samples.

    Their few far points tell more of the top levels than any cells of them do.
    `fit` is that of "mle", if it is at hand.
    """

    def likeliest(model: Model) -> Fit:
        estimator = mle.prepare(model, NormalEquations(model), tolerance=_RATIO_TOLERANCE)
        return estimator(model.observed, progress)

    extra = thresholds.EXTRA_LEVELS
    fit, wider = fit or likeliest(model), likeliest(model.with_changes(model.dim + extra))
    gain = 2 * (wider.statistics["log_likelihood"] - fit.statistics["log_likelihood"])
    if gain < penalty_of_levels(fit.rho, extra) + thresholds.SAMPLES_MARGIN:
        return {}
    return {"small_dim": _small_dim_words(model, len(wider.rho), gain)}
