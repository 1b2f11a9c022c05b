"""Least squares over density matrices, and the unconstrained fit that other methods lean on."""

from __future__ import annotations

from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from ...core.support.checks import Array
from ...core.support.progress import Progress
from ..data.hermitian import nearest_state
from ..data.kinds.base import SampledKind
from .model import Estimator, Fit, Model
from .optimise import affords_hessian, doubts_about, minimise
from .solvers.objective import point_at
from .solvers.projected import projected_gradient

if TYPE_CHECKING:
    from scipy.sparse import csr_matrix


class NormalEquations:
    """½‖Ax − y‖² = ½ xᵀQx − bᵀx + c.

    For raw outcomes this is the distance between the model's density and theirs, with the
    cross term estimated by the sample mean.
    """

    def __init__(self, model: Model) -> None:
        self.model = model
        self.explicit = affords_hessian(len(model.z) * (not model.sampled), model.dim)

    @cached_property
    def _blocks(self) -> Array | csr_matrix:
        model = self.model
        assert isinstance(model.kind, SampledKind)
        return model.kind.gram(model.basis, model.detector, model.rows)

    @cached_property
    def gram(self) -> Array:
        """Q, which is worth forming only where it is `explicit`."""
        if self.model.sampled:
            return self._blocks if isinstance(self._blocks, np.ndarray) else self._blocks.toarray()
        return self.model.design.gram(np.ones(len(self.model.z)))

    @property
    def takes_stacks(self) -> bool:
        return self.explicit or self.model.sampled

    def right_side(self, values: Array) -> Array:
        weights = values / values.sum() if self.model.sampled else values
        return self.model.design.adjoint(weights)

    def apply(self, x: Array) -> Array:
        if self.takes_stacks:
            return (self.gram if self.explicit else self._blocks) @ x
        return self.model.design.adjoint(self.model.design.forward(x))

    @cached_property
    def _inverse(self) -> tuple[Array, int]:
        """R, where RᵀR is Q's pseudo-inverse on traceless matrices; and the directions Q misses."""
        from scipy import linalg

        dim, size = self.model.dim, self.gram.diagonal().max() or 1.0
        pinned = self.gram.copy()
        pinned[:dim, :dim] += size / dim
        root, failed = linalg.lapack.dpotrf(pinned.T, lower=True)
        if not failed:
            root = linalg.lapack.dtrtri(root, lower=True, overwrite_c=True)[0]
        if failed or np.einsum("jk,jk->k", root, root).max() * size > 1e12:
            values, vectors = np.linalg.eigh(pinned)
            seen = values > 1e-14 * values[-1]
            root = (vectors[:, seen] / np.sqrt(values[seen])).T
        along = root[:, :dim].sum(axis=1)
        root = linalg.blas.dger(-1 / (along @ along), along, along @ root, a=root, overwrite_a=True)
        return root, dim * dim - len(root)

    def _move(self, push: Array) -> Array:
        return self._inverse[0] @ push @ self._inverse[0]

    @property
    def undetermined(self) -> int:
        """How many real parameters of ρ the rows say nothing about (at least, for a huge dim)."""
        if self.explicit:
            return self._inverse[1]
        return max(self.model.dim**2 - 1 - len(self.model.z), 0)

    @property
    def noise_gain(self) -> float | None:
        """The largest error of an element, without positivity, for unit noise on each value."""
        if not self.explicit or self.undetermined or self.model.sampled:
            return None
        variances = np.einsum("jk,jk->k", self._inverse[0], self._inverse[0])
        return float((np.sqrt(variances) / self.model.basis.scale).max())

    def solve(self, values: Array) -> Array:
        """The best Hermitian matrix of trace 1; without an explicit Q, just I/dim."""
        basis, design = self.model.basis, self.model.design
        x = basis.identity / basis.dim
        if self.explicit:
            x = x + self._move(self.right_side(values) - self.gram @ x)
            if not self.model.sampled:
                # One step of refinement wins back the digits that squaring A has cost.
                x += self._move(design.adjoint(values - design.forward(x)))
        return basis.unpack(x)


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
    def estimate(values: Array, progress: Progress) -> Fit:
        objective = Squares(normal, values)
        start = rough_state(normal, values)
        optimum = minimise(objective, start, normal.explicit, progress)
        statistics = {"gap": 2 * optimum.gap, "iterations": optimum.iterations}
        if not model.sampled:
            statistics["sum_of_squares"] = 2 * optimum.value
        return Fit(optimum.rho, statistics, doubts_about(optimum, "sum of squares"))

    return estimate
