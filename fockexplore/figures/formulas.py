"""The two formulas with their numbers put in, and the matrices behind them."""

import math
from collections.abc import Callable, Sequence
from functools import lru_cache
from typing import Any

import numpy as np

from ..core.asymptotics.loss_series import loss_entry
from ..core.asymptotics.series import Series, SeriesTable
from ..core.asymptotics.single_series import single_series
from ..core.cutoff import smooth_cutoff
from ..core.single import single_matrices
from ..core.triangular import pascal_entry
from ..support.checks import Array
from ..support.markup import number
from ..support.mathml import mathml
from .plots import table
from .theme import Figure
from .typeset import written


def _with_latest(title: str, series: Series, plain: str, latest: str) -> Figure:
    value = number(series.value)
    below = f"<div><mark>{latest}</mark> → sum <b>{value}</b></div>"
    return written(title, mathml(series.latex(), display=True) + below, f"{plain}<br>= {value}")


def first(series: Series, latest: complex) -> Figure:
    """Formula 1, as the series sums it. `latest` is its last term."""
    l, n, (start, terms) = series.l, series.n, series.summed
    title, u, s = "Formula 1", "u", f"{start}+u"
    if series.summation == "finite":
        title, u, s = "The finite sum", f"{n}-s", "s"
    fading, prefactor = "w " * (series.summation == "smooth"), number(series.prefactor, 3)
    plain = f"ρ[{n + l},{n}] ≈ {prefactor} × Σ {fading}b<sub>{u}</sub> d<sub>{s}</sub>"
    now = f"the term at s = {terms:,} adds {number(latest, 2)}"
    now = now if terms >= start else f"the first term is at s = {start}"
    return _with_latest(f"{title}, for l = {l} and n = {n}", series, plain, now)


def second(series: Any, latest: complex) -> Figure:
    s, l, n, fading = series.s, series.l, series.n, "w " * (series.summation == "smooth")
    plain = f"ρ[{n + l},{n}] ≈ Σ {fading}B[{n},j] × derivative number j+{s + l // 2}"
    now = f"the term at j = {series.terms:,} adds {number(latest, 2)}"
    return _with_latest(f"Formula 2, for s = {s}, l = {l} and n = {n}", series, plain, now)


def loss(series: Any, latest: complex) -> Figure:
    l, n = series.l, series.n
    plain = f"ρ[{n + l},{n}] ≈ Σ weight × ρ′[j+{n + l},j+{n}]"
    now = f"the term at j = {series.terms:,} adds {number(latest, 2)}"
    return _with_latest(f"Undoing a loss, for η = {series.efficiency:g}", series, plain, now)


def rescaled_band(series: SeriesTable, l: int, n: int) -> Array:
    """|c| along a table of formula 1, whose limit terms are that times a weight."""
    weights = [pascal_entry(l, u - 1) if u > 0 else math.inf for u in (series.at - n - l).tolist()]
    return np.asarray(series.limit_terms) / np.array(weights, dtype=float)


def _place(index: int | None, among: Sequence[int]) -> int | None:
    return among.index(index) if index in among else None


def _window(
    title: str,
    entry: Callable[[int, int], Any],
    rows: tuple[str, Sequence[int], int | None],
    columns: tuple[str, Sequence[int], int | None],
    origin: int | None = None,
) -> Figure:
    """Part of a matrix. Each side is its name, its indices and the one marked; −1 is a gap.

    Given an `origin`, indices are named from there, as s − 1, s, s + 1.
    """
    (down, ms, m), (across, ks, k) = rows, columns

    def name(form: str, index: int) -> str:
        if origin is not None:
            return form.format(f"s{index - origin:+}".removesuffix("+0").replace("-", "−"))
        return "" if index < 0 else form.format(f"{index:,}")

    return table(
        title,
        [["⋯" if j < 0 else entry(i, j) for j in ks] for i in ms],
        [name(down, i) for i in ms],
        [name(across, j) for j in ks],
        row=_place(m, ms),
        column=_place(k, ks),
    )


def _reaching(first: int, count: int, now: int) -> Sequence[int]:
    """`count` indices from `first`; where those end too soon, the last is `now`, after a gap."""
    near = range(first, first + count)
    return near if now <= near[-1] else [*near[:-1], -1, now]


def _faded(weight: Any, index: int, last: int, smooth: bool) -> Any:
    """The weight of a term, under the cut-off of a `smooth` sum."""
    share = float(smooth_cutoff(index / (last + 1))) if smooth else 1
    return weight if share == 1 else share * float(weight) or 0


def _banded(l: int, distance: int) -> int:
    return (-1) ** distance * math.comb(l, distance) if distance >= 0 else 0


def _weights_in_words(l: int) -> str:
    return f"b<sub>u</sub> = C(u+{l - 1}, {l - 1})" if l else "b<sub>u</sub> = 1, 0, 0, …"


def lower_pair(l: int, n: int, now: int | None) -> tuple[Figure, Figure]:
    """With every dₛ kept, A is lower triangular. Row n of its inverse and the datum are marked."""
    c, d = "−" * (l % 2) + "c<sub>{}</sub>", "d<sub>{}</sub>"
    near = max((now or 0) - 3, 0)
    rows, columns = range(max(n - 3, 0) + l, max(n + 1, 4) + l), range(max(near, l), near + l + 4)
    return (
        _window(
            f"d = Ac, where c is band {l}, rescaled",
            lambda s, m: _banded(l, s + l - m),
            (d, range(near, near + 4), now),
            (c, columns[-8:], None),
        ),
        _window(
            f"Toeplitz inverse: {_weights_in_words(l)}",
            lambda m, s: pascal_entry(l, m - l - s),
            (c, rows, n + l),
            (d, range(max(n + 1, 4)), now),
        ),
    )


def toeplitz_pair(l: int, n: int, now: int, smooth: bool = False) -> tuple[Figure, Figure]:
    """The banded A with d = Ac, and its inverse. Row n + l and the datum `now` are marked."""

    def banded(s: int, m: int) -> int:
        return _banded(l, m - s)

    def inverse(m: int, s: int) -> Any:
        return _faded(pascal_entry(l, s - m), s, now, smooth)

    top, c, d = l + max(n - 2, 0), "c<sub>{}</sub>", "d<sub>{}</sub>"
    # A looks the same all along its diagonal, so its window follows the datum.
    near = max(top, now - 3)
    banded_part = _window(
        f"d = Ac, where c is band {l}, rescaled",
        banded,
        (d, range(near, near + 4), now),
        (c, range(near, near + max(7, l + 4)), None),
        now if now >= 100 else None,
    )
    return (
        banded_part,
        _window(
            "Toeplitz inverse, times the cut-off w"
            if smooth
            else f"Toeplitz inverse: {_weights_in_words(l)}",
            inverse,
            (c, range(top, top + 4), n + l),
            (d, _reaching(top, 7, now), now),
        ),
    )


@lru_cache(maxsize=64)
def _exact(s: int, l: int, size: int) -> tuple[Array, Array]:
    return single_matrices(s, l, size, exact=True)


def single_pair(s: int, l: int, n: int, now: int, smooth: bool = False) -> tuple[Figure, Figure]:
    """Corners of A and B. Row n of B and the derivative `now` are marked."""
    top = max(n - 2, 0)
    a, b = _exact(s, l, top + 5)
    rows, columns = range(top, top + 4), range(top, top + 5)

    def weight(m: int, j: int) -> Any:
        if j < len(b):
            return _faded(b[m, j], j, now, smooth)
        return _faded(float(single_series([1], s, l, m, 0).table([j]).weights[0]), j, now, smooth)

    return (
        _window(
            "A makes the derivatives from the band",
            lambda j, m: a[j, m],
            ("j = {}", rows, now),
            ("n = {}", columns, None),
        ),
        _window(
            "The inverse B, times the cut-off w" if smooth else "The inverse B: the weights",
            weight,
            ("n = {}", rows, n),
            ("j = {}", _reaching(top, 5, now), now),
        ),
    )


def loss_pair(efficiency: float, l: int, n: int, now: int) -> tuple[Figure, Figure]:
    """The loss on band l, and its inverse. Row n and the datum of the term `now` are marked."""

    def entries(eta: float) -> Callable[[int, int], Any]:
        return lambda i, k: float(loss_entry(eta, l, i, k - i)) if k >= i else 0

    top, before, after = max(n - 2, 0), "ρ<sub>{}</sub>", "ρ′<sub>{}</sub>"
    rows = range(top, top + 4)
    return (
        _window(
            f"The loss: ρ′ = Aρ, along band {l}",
            entries(efficiency),
            (after, rows, n + now),
            (before, range(top, top + 5), None),
        ),
        _window(
            "Its inverse: a loss with 1/η",
            entries(1 / efficiency),
            (before, rows, n),
            (after, _reaching(top, 5, n + now), n + now),
        ),
    )
