"""Photon number probabilities, with or without the shots behind them."""

import numpy as np

from ....support.checks import Array
from ..detector import Detector
from ..rows import Rows, shared_runs
from .base import Settled
from .counter import CounterKind, has_flips, with_unlisted_readings


class Probability(CounterKind):
    name, words = "probability", "photon number probabilities"
    layout = CounterKind.layout._replace(
        column="probability",
        headers=("probability", "probabilities", "prob", "p", "g", "ps", "pn", "population"),
    )
    quantity = CounterKind.quantity._replace(bounds=(0, 1), plausible=(-0.5, 1.5))

    def rounding(self, rows: Rows, runs: Array) -> float:
        """What the last printed digits can add up to, and the hair by which a value is below 0."""
        values, most = np.maximum(rows.values, 0), np.bincount(runs).max()
        below = float(np.bincount(runs, values - rows.values).max())
        if rows.shots is not None and (abs(np.rint(n := values * rows.shots) - n) < 1e-6).all():
            return 1e-12 + below
        exact = (k for k in range(2, 12) if (abs(values.round(k) - values) < 1e-14).all())
        return min(most / 2, 1.5 * np.sqrt(most)) * 10.0 ** -next(exact, 12) + below

    def _runs(self, rows: Rows, detector: Detector) -> tuple[Array, Array] | None:
        """As for counts: the runs of shared shots, and the rows of those that are complete.

        None if each row must be a yes/no experiment of its own.
        """
        runs = shared_runs(rows)
        if runs.max() + 1 == len(rows) or has_flips(rows, detector):
            return None
        left, slack = 1 - np.bincount(runs, rows.values)[runs], self.rounding(rows, runs)
        return None if left.min() < -slack else (runs, left <= slack)

    def settle(self, rows: Rows, detector: Detector, named: bool) -> Settled:
        notes = super().settle(rows, detector, named).notes
        if rows.shots is not None and (found := self._runs(rows, detector)) and not found[1].all():
            notes += (
                "Rows at one point are taken to share their shots. If each row was a yes/no "
                "experiment of its own, give its counts, and set kind to 'clicks'.",
            )
        return Settled(self, rows, notes)

    def completed(self, rows: Rows, dim: int, detector: Detector) -> tuple[Rows, Array]:
        if (found := self._runs(rows, detector)) is None:
            return super().completed(rows, dim, detector)
        if rows.shots is None:
            return rows, found[0]
        return with_unlisted_readings(rows, *found, dim, detector)
