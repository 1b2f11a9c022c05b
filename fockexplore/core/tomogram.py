"""Section 4.2 of the paper, or formula 1: a band of ρ from every Gˢ, near the origin.

`asymptotics/tomogram_series.py` sums it for infinite states, and `lab/estimate/methods/tomogram.py`
applies it to measured counts.
"""

import math
from collections.abc import Sequence
from fractions import Fraction
from typing import Any

import numpy as np

from ..support import checks
from ..support.checks import MAX_BAND, Array
from ..support.precision import mp, precision
from ..support.progress import shows_progress
from .numerics.surd import rising_root, typeset
from .states.base import State
from .triangular import pascal_weight


def literal_datum(state: State, l: int, s: int) -> Any:
    """What a small ring tells about band l, by equation (5).

        dₛ = lim e^{r²} r^−l Gˢₗ(r) as r → 0
           = Σₙ (−1)^(s−n) √((n+l)!/n!) ρ[n+l, n] / ((s−n)! (n+l−s)!),  over n = s−l, …, s

    Args:
        state: Any state.
        l: The band.
        s: The number of photons that are counted. The paper takes s ≥ l only.

    Example:
        >>> import fockexplore as fx
        >>> plus = fx.states.superposition([1, 1])
        >>> [round(float(fx.theory.literal_datum(plus, 1, s).real), 9) for s in range(3)]
        [0.5, -0.5, 0.0]
    """
    factorial = mp.factorial
    return mp.fsum(
        (-1) ** (s - n)
        * mp.sqrt(factorial(n + l) / factorial(n))
        * state._element(n + l, n)
        / (factorial(s - n) * factorial(n + l - s))
        for n in range(max(s - l, 0), s + 1)
    )


def sufficient_term(element: Any, l: int, m: int) -> Any:
    """The term of equation (6). If it tends to 0 as m grows, formula 1 is sure to converge.

        m^(3l/2 − 1) ρ[m, m−l]

    Args:
        element: ρ[m, m−l].
        l: The band.
        m: The row, at least 1.

    Example:
        >>> float(sufficient_term(1 / (100 * 98), 2, 100)) > 1  # the 1/n state fails it at l = 2
        True
    """
    return mp.sqrt(m) ** (3 * l - 2) * element


def literal_formula_1(d: Sequence[Any], l: int, n: int) -> Any:
    """An element of ρ from the data alone, by equation (7).

        ρ[n+l, n] = (−1)ˡ l! √(n!/(n+l)!) Σₛ C(s−n−1, l−1) dₛ,  over s = n+l, n+l+1, …

    Args:
        d: The data d₀, d₁, …, of shape (terms + 1,). The sum stops where they do.
        l: The band, at least 1. On the diagonal, ρ[n, n] is simply dₙ.
        n: The element's place along the band.

    Example:
        >>> import fockexplore as fx
        >>> d = [fx.theory.literal_datum(fx.states.power_law(), 2, s) for s in range(101)]
        >>> print(round(float(fx.theory.literal_formula_1(d, l=2, n=1).real), 9))  # 2/π² is 0.2026…
        0.19771516
    """
    checks.integer("l", l, 1)
    series = mp.fsum(math.comb(s - n - 1, l - 1) * d[s] for s in range(n + l, len(d)))
    return prefactor(l, n) * series


def literal_finite_sum(d: Sequence[Any], l: int, n: int) -> Any:
    """An element of ρ from the first n + 1 data of equation (5). This sum is not in the paper.

        ρ[n+l, n] = l! √(n!/(n+l)!) Σₛ b(n−s) dₛ,  over s = 0, …, n

    With the rows s < l that the paper drops, equation (5) is lower triangular. So the weights b of
    equation (7), run the other way, invert it for every state, and no limit is taken.

    Args:
        d: The data d₀, d₁, …, of shape (n + 1,) or longer.
        l: The band.
        n: The element's place along the band.

    Example:
        >>> import fockexplore as fx
        >>> d = [fx.theory.literal_datum(fx.states.power_law(), 4, s) for s in range(2)]
        >>> print(round(float(fx.theory.literal_finite_sum(d, l=4, n=1).real), 9))  # 6/(5π²)
        0.12158542
    """
    return abs(prefactor(l, n)) * mp.fsum(pascal_weight(l, n - s) * d[s] for s in range(n + 1))


def prefactor(l: int, n: int) -> Any:
    """The factor in front of the sum in equation (7), at the working precision.

        (−1)ˡ l! √(n!/(n+l)!)

    Args:
        l: The band.
        n: The element's place along the band.

    Example:
        >>> float(prefactor(1, 3))
        -0.5
    """
    return (-1) ** l * math.factorial(l) / mp.sqrt(math.perm(n + l, l))


@shows_progress("Building the matrix")
def tomogram_matrix(l: int, dim: int, *, exact: bool = False) -> Array:
    """Equation (5) as a matrix, for which dₛ = Σₙ T[s, n] ρ[n+l, n].

        T[s, n] = (−1)^(s−n) √((n+l)!/n!) / ((s−n)! (n+l−s)!) for s − l ≤ n ≤ s, and 0 elsewhere

    Args:
        l: The band.
        dim: The number of rows and columns. The result has the shape (dim, dim).
        exact: As for `single_matrices`.

    Example:
        >>> import fockexplore as fx
        >>> fx.theory.tomogram_matrix(1, 2).round(3).tolist()
        [[1.0, 0.0], [-1.0, 1.414]]
    """
    l, dim = checks.integer("l", l, 0, MAX_BAND), checks.dimension(dim)
    matrix = np.full((dim, dim), Fraction(0) if exact else 0.0)
    for n in range(dim):
        with precision(20):
            scale: Any = 1 / abs(float(prefactor(l, n)))
        if exact:
            scale = rising_root(l, n) / math.factorial(l)
        for s in range(n, min(n + l + 1, dim)):
            matrix[s, n] = (-1) ** (s - n) * math.comb(l, s - n) * scale
    return typeset(matrix)


@shows_progress("Building the weights")
def tomogram_weights(l: int, dim: int, *, summation: str = "sharp") -> Array:
    """Equation (7) as a matrix, which takes d₀, …, d(dim−1) to band l of a finite state.

        weights[n, s] = (−1)ˡ l! √(n!/(n+l)!) b(s−n−l) for s ≥ n + l, with b from `pascal_weight`

    Args:
        l: The band.
        dim: The size of the state. The result has the shape (dim − l, dim).
        summation: "sharp" for the paper's sum, or "finite" for the one over s ≤ n.

    Example:
        >>> import fockexplore as fx
        >>> print(fx.theory.tomogram_weights(1, 2) @ [0.5, -0.5])
        [0.5]
    """
    l, dim = checks.integer("l", l, 0, MAX_BAND), checks.dimension(dim)
    is_finite = checks.choice("summation", summation, ("sharp", "finite")) == "finite"
    weights = np.zeros((max(dim - l, 0), dim))
    pascal = np.array([pascal_weight(l, u) for u in range(dim - l)], dtype=float)
    with precision(20):
        for n in range(dim - l):
            factor = float(prefactor(l, n))
            if is_finite:
                weights[n, : n + 1] = abs(factor) * pascal[n::-1]
            else:
                weights[n, n + l :] = factor * pascal[: dim - l - n]
    return weights
