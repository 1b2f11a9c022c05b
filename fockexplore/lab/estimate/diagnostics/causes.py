"""Which changes of the model explain the data. Each is found by a refit, and so has been tried."""

from itertools import combinations

import numpy as np

from ....support.matrices import populations_of
from ...data.calibration import NOMINAL, Calibration
from .. import thresholds
from ..methods import mle
from ..model.forward import Fit, Model
from ..model.linearised import Linearised
from ..model.normal_equations import NormalEquations
from .advice import Cause, Findings, Sort, small_dim_words
from .candidates import Apparatus, Candidate, Table
from .score_tests import Scores

# In log-likelihood: fine enough for a likelihood ratio that is held against a margin of 8.
_RATIO_TOLERANCE = 0.3


class CauseSearch:
    """The `present` model among its rivals."""

    def __init__(self, table: Table, model: Model) -> None:
        self._table, self._dim, unit = table, model.dim, table.own.fixed.contrast
        # A rival is fitted as a user would fit it: with no reference, unless that fixes the unit.
        low, high = thresholds.PLAIN_CONTRAST
        self._base = NOMINAL if low < unit < high else Calibration(contrast=unit)
        # To build the Hessian, and to factor it.
        work = model.table_size * model.dim**4 + 10 * model.dim**6
        self._is_thorough = work <= thresholds.THOROUGH_WORK
        self.present = table.fit(table.own, model.dim, model.calibration)
        self._rivals: list[Candidate] = []

    def _plain(self, dim: int) -> Candidate:
        """With nothing fitted but the state."""
        return self._table.fit(self._table.own._replace(free=()), dim)

    def _helps(self, fit: Candidate) -> bool:
        """Whether its apparatus does the work, and not its levels alone."""
        unit = self._table.unit()
        return fit.score(unit) < self._plain(fit.dim).score(unit)

    def wider(self, fit: Candidate) -> Candidate:
        wide = fit.dim + thresholds.EXTRA_LEVELS
        return self._table.fit(fit.apparatus, wide, fit.model.calibration)

    def _sort(self, fit: Candidate) -> Sort:
        if fit.apparatus.mistake:
            return Sort.SLIP
        if fit.apparatus.kept < 1:
            return Sort.LOSS
        if fit.dim <= self._dim or fit.apparatus not in (self._table.own, Apparatus()):
            return Sort.FITTED
        # A tail falls off from the present dim. Light further up can pass for a weak signal.
        added = populations_of(fit.rho)[self._dim :]
        is_near = added[: thresholds.EXTRA_LEVELS].sum() >= thresholds.NEAR_SHARE * added.sum()
        return Sort.LEVELS if is_near and not fit.fills_top else Sort.FAR_LEVELS

    def _faults(self, fit: Candidate) -> int:
        """How many things must have gone wrong at once. A contrast above 1 counts as one more."""
        if self._sort(fit) is not Sort.FITTED:
            return 1
        return len(fit.apparatus.free) + (fit.model.calibration.contrast / self._base.contrast > 1)

    def _add_levels(self, fit: Candidate, most: int) -> None:
        """With as many more levels as the state can use."""
        while fit.dim <= self._dim or (fit.fills_top and fit.dim < most):
            fit = self.wider(fit)
        self._rivals.append(fit)

    def _add_room(self, fit: Candidate) -> None:
        """Another calibration makes it another state, which may need more levels than this one."""
        for _ in range(thresholds.WIDENINGS * self._is_thorough):
            wider = self.wider(fit)
            if not wider.beats(fit, self._table.unit(), thresholds.CHANCE_OF_ROOM):
                return
            fit = wider
            if fit.is_credible() and self._helps(fit):
                self._rivals.append(fit)

    def _start(self, free: tuple[str, ...]) -> Calibration:
        """That of the best fit so far which has only some of these parts free."""
        fitted = [fit for fit in self._rivals if self._sort(fit) is Sort.FITTED]
        fewer = [fit for fit in (*fitted, self.present) if set(fit.apparatus.free) <= set(free)]
        found = min(fewer, key=lambda fit: fit.cost).model.calibration if fewer else self._base
        return self._base._replace(**{name: getattr(found, name) for name in free})

    def _add_parts(
        self, free: tuple[str, ...], dim: int, start: Calibration | None = None, scan: bool = False
    ) -> None:
        steps = 15 if self._is_thorough else 3
        fit = self._table.fit(
            Apparatus(free, self._base), dim, start or self._start(free), steps, scan
        )
        if not fit.is_credible():
            return
        is_new = fit.apparatus != self._table.own
        if is_new:
            self._rivals.append(fit)
        # A detector of efficiency η sees the lossy state, at √η z.
        scale = fit.model.calibration.scale
        if free == ("scale",) and scale < 1 and fit.model.kind.flaws.loss_rescales:
            self._rivals.append(self._table.fit(Apparatus((), self._base, kept=scale**2), dim))
        # With fewer parts than the present fit, more levels would only stand in for the others.
        is_single = free in (("contrast",), ("scale",)) and len(self._table.own.free) < 2
        if is_new and is_single and self._faults(fit) == 1:
            self._add_room(fit)

    def _add_calibrations(self, dim: int, favours_levels: bool) -> None:
        """Simple causes first. A scan of the scale, and several parts at once, are slow."""
        table = self._table
        if table.has_reference:
            self._add_parts((), dim)
        else:
            for slip in table.model.kind.flaws.mistakes:
                self._rivals.append(table.fit(Apparatus((), slip.calibration, slip), dim))
        if favours_levels and self._is_explained():
            return
        for name in Calibration._fields:
            self._add_parts((name,), dim)
        for count in (1, 2, 3) if self._is_thorough or table.has_reference else ():
            if self._is_explained():
                return
            for names in combinations(Calibration._fields, count):
                scan = self._is_thorough and "scale" in names and "offset" not in names
                self._add_parts(names, dim, scan=scan)

    def _is_explained(self) -> bool:
        return any(not fit.is_poor for fit in self._near(self._allowed()))

    def _near(self, fits: list[Candidate]) -> list[Candidate]:
        return [fit for fit in fits if self._sort(fit) is not Sort.FAR_LEVELS]

    def _allowed(self) -> list[Candidate]:
        """The rivals that no other fit rules out."""
        unit, near = self._table.unit(), [self.present, *self._near(self._rivals)]

        def rules_out(fit: Candidate, other: Candidate) -> bool:
            # Were the other right, its further freedom would surely have gained it half as much.
            owed = unit * max(other.freedom - fit.freedom, 0) / 2
            return fit.beats(other._replace(cost=other.cost + owed), unit)

        # Far levels can fit most things, and so rule out only a poor fit.
        return [
            rival
            for rival in self._rivals
            if not any(
                rules_out(fit, rival) for fit in (self._rivals if rival.is_poor else []) + near
            )
        ]

    def _described(self, fit: Candidate) -> Cause:
        populations = populations_of(fit.rho)
        return Cause(
            self._sort(fit),
            self._faults(fit),
            fit.dim,
            fit.apparatus,
            fit.model.calibration,
            fit.model.detector.efficiency,
            gain=(self.present.cost - fit.cost) / self._table.unit(),
            photons=float(np.arange(fit.dim) @ populations),
            purity=float(np.vdot(fit.rho, fit.rho).real),
            light_above=float(populations[self._dim :].sum()),
            is_poor=fit.is_poor,
        )

    def _findings(self, rivals: list[Candidate], is_fault: bool) -> Findings:
        """Of these, the ones with the fewest faults: each apparatus at its lowest dim."""
        fewest = min(map(self._faults, self._near(rivals)), default=1)
        kept: dict[object, Cause] = {}
        for cause in sorted(map(self._described, rivals), key=lambda c: (c.sort, c.dim, -c.gain)):
            if cause.faults <= fewest:
                kept.setdefault((cause.sort, cause.apparatus.free, cause.apparatus.mistake), cause)
        table, present = self._table, self._described(self.present)
        advice = table.model.kind.advice.small_dim
        return Findings(
            present, [*kept.values()], is_fault, self._base, table.has_reference, advice
        )

    def of_fault(self, found: Scores, has_failed: bool) -> Findings | None:
        """Once a test has failed, or a weak signal is suspected. A suspicion may prove empty."""
        table, present, dim = self._table, self.present, self._dim
        most_empty = 1 if table.climbed else thresholds.MANY_EMPTY_LEVELS
        more = thresholds.LEVELS_IN_A_SEARCH if self._is_thorough else thresholds.EXTRA_LEVELS
        most = dim + more
        own, faded, _ = table.climbed or table.ladder(most, present.model.calibration)
        if not (has_failed or faded):
            return None
        self._add_levels(max(present, own, key=lambda fit: fit.dim), most)
        # Among many empty levels a free contrast fits their noise, and strays from its value.
        if faded and faded.dim + most_empty < dim:
            dim = faded.dim
        if table.model.kind.flaws.calibrated:
            self._add_calibrations(dim, found.favours_levels and not (faded or table.own.free))
        unit, rivals = table.unit(), self._allowed()
        if table.model.knows_noise and unit > thresholds.STILL_POOR_NOISE:
            # What leaves a poor fit nearly as poor is not its cause.
            rivals = [fit for fit in rivals if fit.cost < thresholds.STILL_POOR_COST * present.cost]
        better = [fit.beats(present, unit) for fit in rivals]
        is_fault = faded or any(better)
        named = [
            fit
            for fit, is_better in zip(rivals, better, strict=True)
            if is_better or (is_fault and self._helps(fit) and fit.differs_from(present))
        ]
        return self._findings(named, is_fault=True)._replace(
            faded=faded and self._described(faded),
            wider=self._described(self.wider(present)) if found.drift.significant else None,
        )

    def of_rivals(self) -> Findings:
        """Once a calibration has been fitted: other causes that the data allow."""
        present, dim = self.present, self._dim
        # Otherwise there may be no fault at all, and so none to be mistaken about.
        if present.beats(self._plain(dim), self._table.unit()):
            # A map's integral goes as contrast / scale², so either can stand in for the other.
            contrast, _, scale = present.model.calibration
            self._add_parts(("contrast",), dim, Calibration(contrast / scale**2))
            self._add_parts(("scale",), dim, Calibration(scale=scale / contrast**0.5))
            if present.fills_top:
                self._add_levels(self._plain(dim), dim + thresholds.LEVELS_OF_A_TAIL)
        near = self._near(self._allowed())
        as_simple = (fit for fit in near if self._faults(fit) <= len(present.apparatus.free))
        return self._findings([*filter(present.differs_from, as_simple)], is_fault=False)


def may_hide_a_weak_signal(local: Linearised, table: Table) -> bool:
    """At a large dim, a weak signal fits well as light in levels that the points hardly see."""
    if table.climbed:
        return bool(table.climbed.faded)
    model, rho = local.model, local.rho
    # A ket's χ² may be higher by twice the freedom that it lacks, where χ² is about one a row.
    most = table.fitter.trial(model, rho).cost * (1 + 2 * model.dim**2 / len(local.observed))
    if (ket := table.faded_ket(model, rho)) and ket.cost < most:
        return True
    top, low = rho.copy(), model.dim - model.dim // 4
    top[:low] = top[:, :low] = 0
    light = np.trace(top).real
    if low < thresholds.FEWEST_UNDER_A_FLOOR or light < thresholds.FAINT_FLOOR:
        return False
    # The χ² of the light up there, and what so much light would give if it were like the rest.
    signals = local.design.forward(model.basis.pack(top)), light * local.predicted
    seen, usual = (signal @ local.weighting.solve(signal) for signal in signals)
    return seen < thresholds.UNSEEN_SHARE * usual


def levels_by_likelihood(model: Model, fit: Fit | None) -> dict[str, str]:
    """A likelihood-ratio test of dim, for samples.

    Their few far points tell more of the top levels than any cells of them do.
    `fit` is that of "mle", if it is at hand.
    """

    def likeliest(model: Model) -> Fit:
        estimator = mle.prepare(model, NormalEquations(model), tolerance=_RATIO_TOLERANCE)
        return estimator(model.observed)

    extra = thresholds.EXTRA_LEVELS
    fit, wider = fit or likeliest(model), likeliest(model.with_changes(model.dim + extra))
    gain = 2 * (wider.statistics["log_likelihood"] - fit.statistics["log_likelihood"])
    rank = np.count_nonzero(np.linalg.eigvalsh(fit.rho) > thresholds.OCCUPIED_EIGENVALUE)
    if gain < extra * (2 * rank + thresholds.PENALTY_PER_LEVEL) + thresholds.SAMPLES_MARGIN:
        return {}
    return {"small_dim": small_dim_words(model.kind.advice.small_dim, len(wider.rho), gain)}
