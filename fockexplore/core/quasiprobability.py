"""Section 4 of the paper: the λ-distributions of Cahill and Glauber, and the way back to Gˢ."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from ..support import checks, trust
from ..support.checks import Array
from ..support.matrices import largest_magnitude
from ..support.precision import mp
from ..support.progress import shows_progress
from .numerics.levels import in_parts
from .numerics.smoothing import kernel_columns, lambda_distribution
from .states.base import StateLike, as_state


@shows_progress("Working through the points")
def quasiprobability(
    state: StateLike, z: ArrayLike, lam: complex, *, tolerance: float = 1e-12
) -> Array:
    """The λ-distribution, as defined above equation (4).

        W^λ(z) = (1 − λ) Σₖ λᵏ Gᵏ(z)

    It integrates to 1 against d²z/π. λ = 0 gives πQ, λ = −1 gives πW, and λ = 1 − η is what an
    eight-port detector of efficiency η records.

    Args:
        state: Any state.
        z: Complex points, of any shape. The result has the same shape.
        lam: One value of λ, with |λ| ≤ 1 and λ ≠ 1. A complex λ gives a complex result.
        tolerance: As for `displaced_number`.

    Example:
        >>> import fockexplore as fx
        >>> print(fx.quasiprobability(fx.states.fock(1), 0, lam=0.5).round(9))
        0.25
    """
    state, at, lam = as_state(state), checks.points(z), _checked_lambda(lam)
    if not at.size:
        return np.zeros(at.shape)
    tolerance = checks.real("tolerance", tolerance, 1e-16, 1)
    return in_parts(state, lambda part: lambda_distribution(part, at, lam, tolerance))[()]


def wigner(state: StateLike, z: ArrayLike, *, tolerance: float = 1e-12) -> Array:
    """The Wigner function, which is the case λ = −1 of the distributions in section 4.

        W(z) = (2/π) Σₖ (−1)ᵏ Gᵏ(z)

    Args:
        state: Any state.
        z: Complex points, of any shape. The result has the same shape.
        tolerance: As for `displaced_number`.

    Example:
        >>> import fockexplore as fx
        >>> print(fx.wigner(fx.states.fock(1), 0).round(6))  # −2/π
        -0.63662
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
    """Gˢ from W^λ at a few values of λ, by equation (4).

        Gˢ(z) = (1/s!) ∂ˢ/∂λˢ [W^λ(z) / (1 − λ)] at λ = 0

    The derivative is the coefficient of λˢ in a fitted polynomial. Values of λ on a circle round 0
    turn that fit into Cauchy's integral formula.

    Args:
        values: W^λ, of shape (len(lams), …): at one point z, or at many.
        lams: A flat list of λ. For detectors of efficiency η, take λ = 1 − η.
        s: The photon number.
        degree: That of the polynomial. The default is the highest that `lams` allow.

    Returns:
        The `value`, of shape `np.shape(values)[1:]`; its `drift` when the degree is lowered by
        one; its `noise_gain`; and the polynomial's `coefficients`.

    Example:
        >>> import fockexplore as fx
        >>> lams = [0.1, 0.2, 0.3]
        >>> values = [fx.quasiprobability([0.6, 0.8], 0, lam) for lam in lams]
        >>> print(fx.theory.number_from_lambda(values, lams, s=1).value.round(9))
        0.64
    """
    nodes, heights = checks.finite_array("lams", lams), checks.finite_array("values", values)
    if nodes.ndim != 1 or heights.shape[:1] != nodes.shape or (nodes == 1).any():
        raise ValueError("lams must be a flat list without 1, with one entry of values for each.")
    s, distinct = checks.integer("s", s), len(np.unique(nodes))
    if distinct <= s:
        raise ValueError(f"s = {s} needs at least {s + 1} different λ; got {distinct}.")
    degree = distinct - 1 if degree is None else checks.integer("degree", degree, s, distinct - 1)
    scale = largest_magnitude(nodes) or 1.0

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
        trust.warn(
            f"The extrapolation has not settled: one degree less moves G for s = {s} by "
            f"{np.max(drift):.2g}. It needs less noise, or a longer reach in λ towards 0."
        )
    return Extrapolation(value, drift, float(np.linalg.norm(weights[s])), coefficients)


def literal_kernel(n: int, l: int, r: Any, lam: Any) -> Any:
    """What ρ[n+l, n] contributes to W^λ: equation (8), in the closed form that follows it.

        K^λₙ,ₙ₊ₗ(r) = √(n! (n+l)!) e^{−(1−λ)r²}
                      × Σᵤ (1−λ)^(2u+l+1) λ^(n−u) r^(2u+l) / ((n−u)! (l+u)! u!),  over u = 0, …, n

    Args:
        n: The column of ρ.
        l: The band.
        r: One radius.
        lam: One value of λ.

    Example:
        >>> import fockexplore as fx
        >>> float(fx.theory.literal_kernel(1, 0, 0, -1))  # twice the parity of one photon
        -2.0
    """
    r, lam, factorial = mp.mpf(r), mp.convert(lam), mp.factorial
    total = mp.fsum(
        (1 - lam) ** (2 * u + l + 1)
        * lam ** (n - u)
        * r ** (2 * u + l)
        / (factorial(n - u) * factorial(l + u) * factorial(u))
        for u in range(n + 1)
    )
    return mp.sqrt(factorial(n) * factorial(n + l)) * mp.exp(-(1 - lam) * r**2) * total


@shows_progress("Building the kernel")
def lambda_kernel(r: ArrayLike, lam: complex, dim: int) -> Array:
    """The kernel of equation (8), for all elements at once.

        K^λₙₘ(r) = (1 − λ) Σₖ λᵏ ⟨n|D(r)|k⟩⟨k|D(r)†|m⟩

    Args:
        r: Radii, of any shape.
        lam: One value of λ, with |λ| ≤ 1 and λ ≠ 1.
        dim: The number of levels.

    Returns:
        An array of shape `np.shape(r) + (dim, dim)`.

    Example:
        >>> import fockexplore as fx
        >>> print(fx.theory.lambda_kernel(0, -1, 3).diagonal().round(9))
        [ 2. -2.  2.]
    """
    radii, lam, dim = checks.radii(r), _checked_lambda(lam), checks.dimension(dim)
    kernel = np.empty((radii.size, dim, dim), dtype=type(lam))
    for n, column in enumerate(kernel_columns(radii.ravel(), lam, dim, dim)):
        kernel[:, n:, n] = kernel[:, n, n:] = column.T
    return kernel.reshape((*radii.shape, dim, dim))


def _checked_lambda(lam: complex) -> complex:
    lam = checks.point("lam", lam, 1 + 1e-15)
    if lam == 1:
        raise ValueError(
            "lam must not be 1, where the distribution is spread over the whole plane."
        )
    return lam if lam.imag else lam.real
