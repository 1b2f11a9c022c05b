"""Weighted least squares over density matrices, with parts of the calibration fitted too."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ....support.checks import Array
from ....support.matrices import dagger
from ....support.progress import report
from ...data.calibration import Calibration
from ...data.covariance import Covariance
from ...data.noise import Shots
from ...data.operators.hermitian import nearest_state
from ..solvers.minimise import Optimum, minimise
from .forward import Model
from .linearised import Linearised, Problem, solve_traceless

# From half to twice the nominal scale, finely enough for the fringes of |10⟩.
_SCALES = 1.07 ** np.arange(-12, 12)
# A search makes hundreds of fits, and one that stalls need not be certified.
_PATIENCE = 10
# The edge of the states is rounded off over this share of the noise in an element.
_EDGE_BLUR = 1e-2
# In a weight, a frequency is pooled with this many shots at a typical one.
_PRIOR_SHOTS = 20


class QuadraticObjective:
    """The objective ½ Σ weighted residuals², as a `Problem` sees it. It takes stacks of x."""

    is_quadratic = True

    def __init__(self, local: Linearised, weighting: Covariance, free: Sequence[str] = ()) -> None:
        self.problem = problem = Problem(local, weighting, free)
        self.basis, self._center = local.model.basis, local.x
        left = local.residuals - problem.nuisance_fit(local.residuals) @ problem.slopes
        self._score, self._floor = problem.score(local.residuals), left @ weighting.solve(left) / 2
        self._size = sum(v @ weighting.solve(v) for v in (local.observed, local.predicted))

    def evaluate(self, x: Array) -> tuple[Array, Array]:
        shift = x - self._center
        change = shift @ self.problem.matrix
        return self._floor + (shift * (change / 2 - self._score)).sum(axis=-1), change - self._score

    def hessian(self, x: Array) -> Array:
        return self.problem.matrix

    def tolerance(self, value: float) -> float:
        return 1e-5 * abs(value) + 1e-13 * self._size + 1e-200

    def reward(self, operator: Array) -> None:
        """Take tr(ρ × operator) off the objective. The operator is given in coordinates."""
        self._score = self._score + operator

    def lowest(self, patience: int = 4000) -> Optimum:
        dim = self.basis.dim
        free = self._center + solve_traceless(self.problem.matrix, self._score, dim)
        start = nearest_state(self.basis.unpack(free))
        return minimise(self, start, True, patience)


class Trial(NamedTuple):
    """A model, its best state, and their sum of weighted squared residuals."""

    model: Model
    rho: Array
    cost: float


class Fitter:
    """Fits the same rows under any dim and calibration, with one weighting: so costs compare."""

    def __init__(self, weighting: Covariance) -> None:
        self.weighting = weighting

    def _near(self, model: Model, rho: Array) -> Linearised:
        return Linearised(model, rho, level=0)

    def trial(self, model: Model, rho: Array) -> Trial:
        residuals = model.table.observed - model.table.design.forward(model.basis.pack(rho))
        return Trial(model, rho, float(residuals @ self.weighting.solve(residuals)))

    def state(self, model: Model, rewards: Array | None = None) -> Trial:
        """The best state for the model's own calibration, once `rewards` @ its populations are
        taken off the cost."""
        report("Fitting", 0)
        local = self._near(model, np.eye(model.dim) / model.dim)
        quadratic = QuadraticObjective(local, self.weighting)
        if rewards is not None:
            quadratic.reward(model.basis.pack(np.diag(rewards / 2)))
        return self.trial(model, quadratic.lowest(_PATIENCE).rho)

    def freedom(self, trial: Trial, free: Sequence[str]) -> float:
        """The effective degrees of freedom of a fit, Σ ∂fitᵢ/∂valueᵢ, as Stein's lemma has them.

        They are tr[H (H + K)⁻¹], where H is the curvature of the cost and K that of the edge of
        the states. Between an eigenvalue λ of ρ and an empty direction in which the cost rises at
        the rate g, K is g/λ. Between two empty directions it is infinite, as in the trace.
        """
        own, local = trial.model.basis, self._near(trial.model, trial.rho)
        problem = Problem(local, self.weighting, free)
        # Free parts may explain all that ρ does, and leave only rounding in the matrix.
        least = 1e-6 * trial.model.calibration.contrast**2 / self.weighting.own.mean()
        typical = max(problem.matrix.trace() / own.dim**2, least)
        matrix, slopes = problem.matrix / typical, -own.unpack(problem.score(local.residuals))
        rises = (slopes - np.linalg.eigvalsh(slopes)[0] * np.eye(own.dim)) / typical
        # The positive eigenvalues of this are the λ, and the negative ones the −g.
        signed, vectors = np.linalg.eigh(trial.rho - rises)
        blur = _EDGE_BLUR * np.sqrt(trial.cost / len(local.residuals) / typical) + 1e-12
        edge = own.sandwich(vectors * np.exp(-np.arcsinh(signed / blur)) @ dagger(vectors))
        edge[: own.dim, : own.dim] += 1 / _EDGE_BLUR**2
        edge[np.diag_indices_from(edge)] += 1e-9 + 1e-13 * edge.diagonal().max()
        return float(np.linalg.solve(matrix + edge, matrix).trace()) + len(free)

    def refined(self, best: Trial, free: Sequence[str], steps: int = 30) -> Trial:
        """Gauss–Newton steps in the state and the `free` parts of the calibration together."""
        for _ in range(steps if free else 0):
            report("Fitting", 0)
            local = self._near(best.model, best.rho)
            quadratic = QuadraticObjective(local, self.weighting, free)
            move = quadratic.lowest(_PATIENCE).rho - best.rho
            change = quadratic.problem.nuisance_fit(local.residuals)
            change -= quadratic.problem.nuisance_regression @ best.model.basis.pack(move)
            now = best.model.calibration._asdict()
            # Neither factor may pass through 0, and the scale must stay near its own minimum.
            reach = {"contrast": 0.6 * abs(now["contrast"]), "scale": 0.08 * now["scale"]}
            excess = [
                abs(c) / reach.get(name, np.inf) for name, c in zip(free, change, strict=True)
            ]
            for length in 0.4 ** np.arange(5) / max(1, *excess):
                moved = {k: float(now[k] + length * c) for k, c in zip(free, change, strict=True)}
                model = best.model.with_changes(calibration=Calibration(**now | moved))
                if (new := self.trial(model, best.rho + length * move)).cost < best.cost:
                    break
            else:
                break
            gain, best = best.cost - new.cost, new
            if gain < 0.01 * best.cost / len(local.residuals):
                break
        return best

    def scanned(self, start: Trial, free: Sequence[str], steps: int = 30) -> Trial:
        """As `refined`, but the misfit has several minima in the scale, which are sought out."""
        best = self.refined(start, free, steps)
        if "scale" not in free:
            return best
        others, now = [name for name in free if name != "scale"], start.model.calibration
        models = (start.model.with_changes(calibration=now._replace(scale=s)) for s in _SCALES)
        scan = [self.refined(self.state(model), others, steps=2) for model in models]
        found = self.refined(min(scan, key=lambda trial: trial.cost), free, steps)
        # Where two scales fit alike, the one that lies downhill from the nominal one is kept.
        margin = 10 * found.cost / start.model.table_size
        return found if found.cost < best.cost - margin else best


def weighting_from_values(model: Model) -> Covariance:
    """A weighting that needs no fit, and so favours none.

    Variances from few shots would favour the values that came out extreme, and so a contrast above
    1. Those values are therefore drawn towards the mean of all.
    """
    observed, law = model.table.observed, model.table.noise
    if not model.knows_noise:
        return Covariance(np.ones(len(observed)))
    shots = (law if isinstance(law, Shots) else law.like).shots
    pooled = (shots * observed + _PRIOR_SHOTS * observed.mean()) / (shots + _PRIOR_SHOTS)
    return law.weighting(observed, pooled)
