"""The λ-distributions W^λ = (1 − λ) Σ λᵏ Gᵏ, and the way back from them to Gˢ."""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from .numerics.levels import in_parts
from .numerics.smoothing import _smoothed, kernel_columns
from .states.base import StateLike, as_state
from .support import checks, trust
from .support.checks import Array


def _checked_lambda(lam: complex) -> complex:
    lam = checks.point("lam", lam, 1 + 1e-15)
    if lam == 1:
        raise ValueError(
            "lam must not be 1, where the distribution is spread over the whole plane."
        )
    return lam if lam.imag else lam.real


def lambda_kernel(r: ArrayLike, lam: complex, dim: int) -> Array:
    """K^λₙₘ(r) = (1 − λ) Σₖ λᵏ ⟨n|D(r)|k⟩⟨k|D(r)†|m⟩, of shape `np.shape(r) + (dim, dim)`."""
    radii, lam, dim = checks.radii(r), _checked_lambda(lam), checks.dimension(dim)
    kernel = np.empty((radii.size, dim, dim), dtype=type(lam))
    for n, column in enumerate(kernel_columns(radii.ravel(), lam, dim, dim)):
        kernel[:, n:, n] = kernel[:, n, n:] = column.T
    return kernel.reshape((*radii.shape, dim, dim))


def quasiprobability(
    state: StateLike, z: ArrayLike, lam: complex, *, tolerance: float = 1e-12
) -> Array:
    """W^λ(z) = (1 − λ) Σₖ λᵏ Gᵏ(z) for |λ| ≤ 1, of the shape of `z`.

    It integrates to 1 against d²z/π. λ = 0 gives πQ, λ = −1 gives πW, and λ = 1 − η is what an
    eight-port detector of efficiency η records. A complex λ gives a complex result.
    """
    state, at, lam = as_state(state), checks.points(z), _checked_lambda(lam)
    if not at.size:
        return np.zeros(at.shape)
    tolerance = checks.real("tolerance", tolerance, 1e-16, 1)
    return in_parts(state, lambda part: _smoothed(part, at, lam, tolerance))[()]


def wigner(state: StateLike, z: ArrayLike, *, tolerance: float = 1e-12) -> Array:
    """The Wigner function W(z) = (2/π) × displaced parity, of the shape of `z`.

    >>> round(float(wigner([0, 1], 0)) * np.pi, 12)
    -2.0
    """
    return quasiprobability(state, z, -1, tolerance=tolerance) / np.pi


class Extrapolation(NamedTuple):
    """Gˢ found from W^λ, with the means to judge it."""

    value: Array
    drift: Array
    """How far the value moves when the polynomial loses one degree: a gauge of its bias."""
    noise_gain: float
    """The error of the value for unit, independent noise on each W^λ."""
    coefficients: Array
    """The fitted polynomial for W^λ/(1 − λ), lowest power first: estimates of G⁰, G¹, …"""


def number_from_lambda(
    values: ArrayLike, lams: ArrayLike, s: int, *, degree: int | None = None
) -> Extrapolation:
    """Gˢ from W^λ at a few λ, as the coefficient of λˢ in a polynomial fit to W^λ/(1 − λ).

    `values[k]` is W^λ at `lams[k]`, at one point or many. For detectors of efficiency η take
    λ = 1 − η. Points on a circle round λ = 0 turn the fit into Cauchy's integral formula.
    The default degree is the highest that the points allow.
    """
    nodes, heights = checks.finite_array("lams", lams), checks.finite_array("values", values)
    if nodes.ndim != 1 or heights.shape[:1] != nodes.shape or (nodes == 1).any():
        raise ValueError("lams must be a flat list without 1, with one entry of values for each.")
    s, distinct = checks.integer("s", s), len(np.unique(nodes))
    if distinct <= s:
        raise ValueError(f"s = {s} needs at least {s + 1} different λ; got {distinct}.")
    degree = distinct - 1 if degree is None else checks.integer("degree", degree, s, distinct - 1)
    scale = np.abs(nodes).max() or 1.0

    def fit(order: int) -> Array:
        powers = np.arange(order + 1)
        inverse = np.linalg.pinv((nodes[:, None] / scale) ** powers * (1 - nodes[:, None]))
        return inverse / scale ** powers[:, None]

    weights = fit(degree)
    coefficients = np.tensordot(weights, heights, 1)
    value = coefficients[s].real
    coarser = np.tensordot(fit(degree - 1)[s], heights, 1).real if degree > s else 0
    drift = np.abs(value - coarser)
    if np.max(drift) > 0.05:
        trust.distrust(
            f"The extrapolation has not settled: one degree less moves G for s = {s} by "
            f"{np.max(drift):.2g}. It needs less noise, or a longer reach in λ towards 0."
        )
    return Extrapolation(value, drift, float(np.linalg.norm(weights[s])), coefficients)
