"""Maximum likelihood."""

import math
from functools import partial

import numpy as np

from ....support import checks
from ....support.checks import Array
from ....support.chunks import chunks
from ...data.noise import Scatter
from ...data.operators.design import Design, MixedDesign
from ..model.forward import Estimator, Fit, Model
from ..model.linearised import Linearised
from ..model.misfit import noise_level
from ..model.normal_equations import NormalEquations
from ..model.weighted import QuadraticObjective
from ..solvers.minimise import Optimum, affords_hessian, convergence_diagnostics, minimise
from . import lstsq


class Likelihood:
    """The objective −Σ n log p: multinomial, binomial, or a density for eight-port outcomes."""

    is_quadratic = False

    def __init__(self, model: Model, values: Array, tolerance: float = 0) -> None:
        self.basis, self._tolerance = model.basis, tolerance
        assert not isinstance(model.noise, Scatter)
        mixing, offsets, counts, floors = model.noise.events(values)
        possible = mixing @ model.design.forward(self.basis.identity) + offsets * model.dim > floors
        self.impossible = float(counts[~possible].sum())
        kept = possible & (counts > 0)
        if not kept.any():
            raise ValueError(f"No state of dim {model.dim} can give these counts. Raise dim.")
        self.counts = counts[kept]
        self.design: Design = model.design
        if model.counted or not kept.all():
            self.design = MixedDesign(model.design, mixing[kept], offsets[kept]).compact()
        self._curvature: tuple[Array, Array] | None = None

    def evaluate(self, x: Array) -> tuple[Array, Array]:
        """Takes a stack of x when the design is dense."""
        chances = self.design.forward(x)
        self._latest = x, chances
        safe = np.maximum(chances, 1e-150)
        value = -np.log(safe) @ self.counts
        if x.ndim == 1 and chances.min() <= 0:
            value = np.array(math.inf)
        return value, self.design.adjoint(-self.counts / safe)

    def hessian(self, x: Array) -> Array:
        """Nearly the Hessian: only events whose weight has moved by a third are worked in anew."""
        latest, chances = self._latest
        weights = self.counts / (chances if x is latest else self.design.forward(x)) ** 2
        if self._curvature is not None:
            old, hessian = self._curvature
            moved = np.flatnonzero(np.abs(np.log(weights / old)) > 0.3)
            # Taking back a far larger weight would leave its rounding behind.
            if len(moved) < len(weights) / 5 and (old < 1e4 * weights).all():
                for part in chunks(len(moved), len(x)):
                    rows = self.design.rows(moved[part])
                    hessian += (rows.T * (weights - old)[moved[part]]) @ rows
                old[moved] = weights[moved]
                return hessian
        self._curvature = weights, self.design.gram(weights)
        return self._curvature[1]

    def tolerance(self, value: float) -> float:
        return max(self._tolerance, 1e-11 * self.counts.sum())

    def diagnostics(self) -> dict[str, str]:
        if not self.impossible:
            return {}
        return {
            "small_dim": f"dim looks too small: the fit left out {self.impossible:,.0f} of the "
            f"counts as impossible for every state of dim {self.basis.dim}. Raise dim, or allow "
            "for dark counts or readout error."
        }


def _statistics(optimum: Optimum) -> dict[str, float]:
    return {"log_likelihood": -optimum.value, "gap": optimum.gap, "iterations": optimum.iterations}


def _with_normal_noise(normal: NormalEquations, values: Array) -> Fit:
    """Least squares, weighted where the noise is known or seen to be unequal."""
    model = normal.model.observing(values)
    fit = lstsq.prepare(model, normal)(values)
    for _ in range(2 if model.affords_hessian else 0):
        local = Linearised(model, fit.rho, noise_level(model, normal, fit.rho))
        if local.is_equal:
            break
        optimum = QuadraticObjective(local, local.weighting).lowest()
        fit = Fit(
            optimum.rho, _statistics(optimum), convergence_diagnostics(optimum, "log-likelihood")
        )
    return fit


def prepare(model: Model, normal: NormalEquations, tolerance: float = 1e-3) -> Estimator:
    """`tolerance` is how far the log-likelihood may certifiably be from its maximum."""
    tolerance = checks.real("tolerance", tolerance, 1e-12)
    if not model.has_likelihood:
        return partial(_with_normal_noise, normal)

    def estimate(values: Array) -> Fit:
        likelihood = Likelihood(model, values, tolerance)
        start = 0.99 * lstsq.rough_state(normal, values) + 0.01 * np.eye(model.dim) / model.dim
        newton = affords_hessian(likelihood.design.count, model.dim)
        optimum = minimise(likelihood, start, newton)
        diagnostics = likelihood.diagnostics() | convergence_diagnostics(optimum, "log-likelihood")
        return Fit(optimum.rho, _statistics(optimum), diagnostics)

    return estimate
