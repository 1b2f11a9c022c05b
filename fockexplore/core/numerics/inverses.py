"""The inverses of `triangular`, for whatever users give them: checked, and watched for rounding.

Integers and `Fraction`s are worked with exactly. With floats an inverse can magnify rounding
without bound. So the work is done again with the last bits of its input disturbed, and if that
moves the result, these functions warn.
"""

from collections.abc import Callable, Sequence
from fractions import Fraction
from itertools import islice
from numbers import Rational
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from ...support import checks, trust
from ...support.checks import Array
from ...support.progress import shows_progress, tracked
from ...support.tables import Tabular
from .. import triangular
from .surd import Surd, typeset

# An entry is spoilt if it is uncertain by this share of itself.
_TOLERANCE = 1e-6
# An entry that ought to be 0 is held against this share of the largest one before it in its row.
_FLOOR = 1e-6
MAX_TERMS = 100_000
# The Neumann sums take dim³ numbers and dim⁴ steps, and an exact step is a slow one.
MAX_NEUMANN_DIM, MAX_EXACT_NEUMANN_DIM = 500, 60


@shows_progress("Summing the powers")
def neumann_sums(matrix: ArrayLike) -> Array:
    """The Neumann series for the inverse of a triangular matrix: Lemma 2 and Corollary 1.

        B = Σₖ (I − UA)ᵏ U,  where U is the diagonal matrix with the entries 1/A[m, m]

    Args:
        matrix: A, of shape (dim, dim): upper triangular, with no zero on its diagonal. dim is
            at most 500, or 60 for integers and `Fraction`s.

    Returns:
        The partial sums, of shape (dim, dim, dim). Sum k is right on the main diagonal and on the
        k diagonals above it, so the last is the inverse.

    Example:
        >>> import fockexplore as fx
        >>> fx.theory.neumann_sums([[1, -1], [0, 1]]).astype(int).tolist()
        [[[1, 0], [0, 1]], [[1, 1], [0, 1]]]
    """
    a = _triangular(matrix)
    if len(a) > (most := MAX_EXACT_NEUMANN_DIM if a.dtype == object else MAX_NEUMANN_DIM):
        raise ValueError(
            f"All the Neumann sums of a matrix of dim {len(a):,} are too many to work out. Take "
            f"its corner of dim {most} or less, or call formal_inverse for the last sum alone."
        )
    sums = np.cumsum(terms := _powers(a), axis=0, out=terms)
    _warn_of_rounding("The Neumann series", sums[-1], lambda a: _powers(a).sum(axis=0), a)
    return typeset(sums)


def _powers(a: Array) -> Array:
    return np.array([*tracked(triangular.neumann_terms(a), "Summing the powers", len(a))])


@shows_progress("Inverting")
def formal_inverse(matrix: ArrayLike) -> Array:
    """The formal inverse of Corollary 1, found by back-substitution.

        B[m, m] = 1/A[m, m],  and B[m, n] = −Σₖ A[m, k] B[k, n] / A[m, m] over m < k ≤ n

    Args:
        matrix: A, of shape (dim, dim): upper triangular, with no zero on its diagonal.

    Returns:
        B, of the same shape. It is exact if A holds integers, `Fraction`s or this package's roots.

    Example:
        >>> import fockexplore as fx
        >>> print(*fx.theory.formal_inverse([[2, 1], [0, 3]])[0])
        1/2 -1/6
    """
    return _watched_inverse(_back_substituted, _triangular(matrix))


def _watched_inverse(invert: Callable[[Array], Array], a: Array) -> Array:
    with np.errstate(all="ignore"):
        _warn_of_rounding("The inverse", b := invert(a), invert, a)
    return typeset(b)


def _back_substituted(a: Array) -> Array:
    return np.array([*tracked(triangular.inverse_rows(a), "Inverting", len(a))][::-1])


def toeplitz_matrix(band: ArrayLike, dim: int) -> Array:
    """The banded Toeplitz matrix of Lemma 3.

        A[s, n] = aₙ₋ₛ for s ≤ n ≤ s + l, and 0 elsewhere

    Args:
        band: a₀, …, aₗ, with a₀ ≠ 0.
        dim: The size of the result, which has the shape (dim, dim).

    Example:
        >>> import fockexplore as fx
        >>> fx.theory.toeplitz_matrix([1, -1], 3).astype(int).tolist()
        [[1, -1, 0], [0, 1, -1], [0, 0, 1]]
    """
    a, dim = _band(band), checks.dimension(dim)
    padded = np.concatenate([a, [a[0] * 0] * dim])
    gaps = np.arange(dim) - np.arange(dim)[:, None]
    return typeset(padded[np.where(gaps < 0, -1, gaps)])


def toeplitz_inverse(band: ArrayLike, count: int) -> Array:
    """The diagonals of a banded Toeplitz matrix's inverse, B[n, s] = bₛ₋ₙ: Lemma 3, part (a).

        b₀ = 1/a₀,  and bᵤ = −Σₖ aₖ bᵤ₋ₖ / a₀ over k = 1, …, min(u, l)

    Args:
        band: a₀, …, aₗ, with a₀ ≠ 0.
        count: How many to give. The result has the shape (count,).

    Example:
        >>> import fockexplore as fx
        >>> print(*fx.theory.toeplitz_inverse([1, -1, -1], 7))
        1 1 2 3 5 8 13
    """
    a, count = _band(band), checks.integer("count", count, 1, MAX_TERMS + 1)
    if a.dtype == float and abs(a[0]) == 1 and (a == a.round()).all():
        # As for the paper's band, every weight is then a whole number, and is quickly found.
        whole = _weights(np.array([Fraction(entry) for entry in a.tolist()]), count)
        if max(map(abs, whole)) < 1e308:
            return whole.astype(float)
    return _watched_inverse(lambda a: _weights(a, count), a)


def _weights(a: Array, count: int) -> Array:
    diagonals = islice(triangular.inverse_diagonals(a), count)
    return np.array([*tracked(diagonals, "Inverting", count)])


class _ToeplitzFields(NamedTuple):
    exact: Any
    data: Array
    """d at n + u."""
    weights: Array
    """bᵤ."""
    partial_sums: Array
    remainders: Array
    """The paper's closed form for the partial sum less cₙ. Success means that it tends to 0."""
    limit_terms: Array
    """The largest |aₖ b(m−n−k) cₘ| over k, at m = n + u + l. The limit condition: it tends to 0."""


class ToeplitzSeries(Tabular, _ToeplitzFields):
    """An attempt to get cₙ back from d = Ac. Each array runs over u = 0, …, terms."""

    def _columns(self) -> dict[str, Array]:
        columns = {"u": np.arange(len(self.data)), **self._asdict()}
        del columns["exact"]
        return columns


@shows_progress("Summing")
def toeplitz_series(
    band: ArrayLike, sequence: Callable[[int], Any] | Sequence[Any], n: int, terms: int
) -> ToeplitzSeries:
    """Apply a banded Toeplitz matrix to a sequence, and try to undo that: Lemma 3, part (b).

        dₛ = Σₖ aₖ cₛ₊ₖ,  and Σᵤ bᵤ dₙ₊ᵤ = cₙ + R over u = 0, …, K
        R = Σⱼ Σₖ b(j+K−k) aₖ c(j+n+K),  over 1 ≤ j ≤ k ≤ l  (Remark 1)

    Args:
        band: a₀, …, aₗ, with a₀ ≠ 0.
        sequence: c, as a function of m, or as a list that continues with zeros.
        n: The entry of c that is sought.
        terms: K.

    Returns:
        The `exact` cₙ, and the arrays `data`, `weights`, `partial_sums`, `remainders` and
        `limit_terms`, each of shape (terms + 1,). The limit condition is that the last tends to 0.

    Example:
        >>> import fockexplore as fx
        >>> series = fx.theory.toeplitz_series([1, -1], lambda m: 1, 0, 20)
        >>> print(series.exact, series.partial_sums[-1])  # a constant is lost
        1 0
    """
    a, n = _band(band), checks.integer("n", n)
    l = len(a) - 1
    count = checks.integer("terms", terms, 0, MAX_TERMS - l) + 1
    at = sequence if callable(sequence) else lambda m: sequence[m] if m < len(sequence) else 0
    c = _entries("sequence", [at(m) for m in range(n, n + count + l)])
    with np.errstate(all="ignore"):
        series = _undone(a, c)
        _warn_of_rounding("The series", _sums(series), lambda a, c: _sums(_undone(a, c)), a, c)
    return series


def _sums(series: ToeplitzSeries) -> Array:
    """cₙ and then the partial sums, in two rows: as added up, and from the remainders."""
    rows = series.partial_sums, series.remainders + series.exact
    return np.array([[series.exact, *row] for row in rows])


def _undone(a: Array, c: Array) -> ToeplitzSeries:
    l = len(a) - 1
    count, b = len(c) - l, _weights(a, len(c))
    data = np.array([triangular.banded_datum(a, c, u) for u in range(count)])
    remainders = [triangular.remainder(a, b, c, u) for u in range(count)]
    limit_terms = [triangular.limit_term(a, b, c, u + l) for u in range(count)]
    sums = np.cumsum(b[:count] * data)
    return ToeplitzSeries(c[0], data, b[:count], sums, np.array(remainders), np.array(limit_terms))


def _entries(name: str, values: Any) -> Array:
    """Exact numbers when every entry is one, and otherwise floats."""
    rounded = checks.finite_array(name, values)
    given = np.array(values, dtype=object)
    if not all(isinstance(entry, Rational | Surd) for entry in given.flat):
        return rounded
    return np.vectorize(_exact, otypes=[object])(given)


def _exact(entry: Any) -> Fraction | Surd:
    """numpy's integers would overflow within a `Fraction`."""
    return (
        entry if isinstance(entry, Surd) else Fraction(int(entry.numerator), int(entry.denominator))
    )


def _triangular(matrix: ArrayLike) -> Array:
    a = _entries("matrix", matrix)
    if a.ndim != 2 or a.shape[0] != a.shape[1] or np.tril(a, -1).any():
        raise ValueError("matrix must be square, with only zeros below its diagonal.")
    if not np.diag(a).all():
        raise ValueError("matrix has a zero on its diagonal, so it has no formal inverse.")
    return a


def _band(band: ArrayLike) -> Array:
    a = _entries("band", band)
    if a.ndim != 1 or not len(a) or a[0] == 0:
        raise ValueError("band must be a list a₀, a₁, …, aₗ whose first entry is not 0.")
    return a


def _disturbed(values: Array, rng: "np.random.Generator") -> Array:
    """Each float moved by a unit or two in its last place. Fractions stay as they are."""
    if values.dtype == object:
        return values
    return values * (1 + rng.choice([-2, -1, 1, 2], values.shape) * 2.0**-52)


def _warn_of_rounding(name: str, found: Array, work: Callable[..., Array], *inputs: Array) -> None:
    """`found` is `work(*inputs)`. Warn if the last bits of the inputs decide it."""
    if all(values.dtype == object for values in inputs):
        return
    found, rng = found.astype(complex), np.random.default_rng(0)
    if not np.isfinite(found).all():
        trust.warn(f"{name} passes 1e308, where floats end. Give integers or Fractions instead.")
        return
    again = work(*(_disturbed(values, rng) for values in inputs)).astype(complex)
    change, sizes = np.abs(again - found), np.abs(found)
    scale = np.maximum(sizes, _FLOOR * np.maximum.accumulate(sizes, axis=-1))
    if (spoilt := ~(change <= _TOLERANCE * scale + 1e-300)).any():
        trust.warn(
            f"{name} is spoilt by rounding: the last bit of the input moves it by as much as "
            f"{change[spoilt].max():.1g}. Integers and Fractions would be exact."
        )
