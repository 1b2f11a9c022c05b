"""Least squares over density matrices."""

from __future__ import annotations

import numpy as np

from ....support.checks import Array
from ...data.operators.hermitian import nearest_state
from ..model.forward import Estimator, Fit, Model
from ..model.normal_equations import NormalEquations
from ..solvers.minimise import convergence_diagnostics, minimise
from ..solvers.objective import point_at
from ..solvers.projected import projected_gradient


class Squares:
    """The objective ½‖Ax − y‖² / noise². `evaluate` takes a stack of x when Q is explicit."""

    is_quadratic = True

    def __init__(self, normal: NormalEquations, values: Array, noise: float = 1) -> None:
        self.basis, self._normal, self._weight = normal.model.basis, normal, noise**-2
        # Expanding round the unconstrained fit keeps small residuals from cancelling away.
        self._center = self.basis.pack(normal.solve(values))
        if normal.model.sampled:
            self._slope = normal.apply(self._center) - normal.right_side(values)
            self._size, self._floor = 1.0, 1 / values.sum()
        else:
            residuals = normal.model.design.forward(self._center) - values
            self._slope = normal.right_side(residuals)
            self._size, self._floor = (
                values @ values + 1e-6 * normal.model.calibration.contrast**2,
                residuals @ residuals / 2,
            )

    def evaluate(self, x: Array) -> tuple[Array, Array]:
        shift = x - self._center
        change = self._normal.apply(shift.T).T
        value = self._floor + (shift * (self._slope + change / 2)).sum(axis=-1)
        return self._weight * value, self._weight * (self._slope + change)

    def hessian(self, x: Array) -> Array:
        return self._normal.gram if self._weight == 1 else self._weight * self._normal.gram

    def tolerance(self, value: float) -> float:
        return 1e-6 * abs(value) + 1e-13 * self._size * self._weight


def rough_state(normal: NormalEquations, values: Array) -> Array:
    """A start for a fit. It has lost most of its needless eigenvalues, which would slow one."""
    if normal.explicit:
        return nearest_state(normal.solve(values))
    objective, basis = Squares(normal, values), normal.model.basis
    point, rank = point_at(objective, basis.identity / basis.dim), basis.dim
    for reached in projected_gradient(objective, point):
        point, before = reached.point, rank
        rank = int(np.sum(np.linalg.eigvalsh(basis.unpack(point.x)) > 1e-12))
        if rank > 0.8 * before or rank <= basis.dim / 4:
            break
    return basis.unpack(point.x)


def prepare(model: Model, normal: NormalEquations) -> Estimator:
    def estimate(values: Array) -> Fit:
        objective = Squares(normal, values)
        start = rough_state(normal, values)
        optimum = minimise(objective, start, normal.explicit)
        statistics = {"gap": 2 * optimum.gap, "iterations": optimum.iterations}
        if not model.sampled:
            statistics["sum_of_squares"] = 2 * optimum.value
        return Fit(optimum.rho, statistics, convergence_diagnostics(optimum, "sum of squares"))

    return estimate
