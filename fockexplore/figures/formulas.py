"""The two formulas with their numbers put in, and the matrices behind them."""

import math
from collections.abc import Callable
from functools import lru_cache
from typing import Any

import numpy as np

from ..core.asymptotics.series import SeriesTable
from ..core.single import single_matrices
from ..core.support.checks import Array
from ..core.tomogram import tomogram_weights
from ..core.triangular import pascal_weight
from .plots import table
from .theme import Figure, number
from .typeset import mathml, written


def _labelled(tex: str, label: str) -> str:
    return rf"\underbrace{{{tex}}}_{{\text{{{label}}}}}"


def _with_latest(title: str, tex: str, plain: str, latest: str, value: complex) -> Figure:
    below = f"<div><mark>{latest}</mark> → sum <b>{number(value)}</b></div>"
    return written(title, mathml(tex, display=True) + below, f"{plain}<br>= {number(value)}")


def first(l: int, n: int, terms: int, latest: complex, value: complex) -> Figure:
    """Formula 1 for ρ[n+l, n], through s = `terms`. `latest` is its last term."""
    start, prefactor = n + l, number(tomogram_weights(l, n + l + 1)[n, n + l], 3)
    factors = [
        _labelled(rf"(-1)^{l}\,{l}!\sqrt{{\frac{{{n}!}}{{{start}!}}}}", f"prefactor {prefactor}"),
        rf"\sum_{{u=0}}^{{{terms - start}}}" if terms >= start else r"\sum_{\text{no u yet}}",
        _labelled(rf"\binom{{u+{l - 1}}}{{{l - 1}}}" if l else r"\delta_{u,0}", "weights b"),
        _labelled(f"d_{{{start}+u}}", "data"),
    ]
    tex = rf"\rho_{{{start},{n}}}\approx " + r"\;".join(factors)
    plain = f"ρ[{start},{n}] ≈ {prefactor} × Σ b<sub>u</sub> d<sub>{start}+u</sub>"
    now = f"the term at s = {terms:,} adds {number(latest, 2)}"
    now = now if terms >= start else f"the first term is at s = {start}"
    return _with_latest(f"Formula 1, for l = {l} and n = {n}", tex, plain, now, value)


def second(s: int, l: int, n: int, terms: int, latest: complex, value: complex) -> Figure:
    order = f"j+{s + l // 2}"
    curve = rf"e^x G^{{({s})}}_{l}" + (r"/\sqrt{x}" if l % 2 else "")
    factors = [
        rf"\sum_{{j=0}}^{{{terms}}}",
        _labelled(f"B_{{{n},j}}", "weights"),
        _labelled(rf"\partial_x^{{\,{order}}}\,({curve})", "data: derivatives at x = r² = 0"),
    ]
    tex = rf"\rho_{{{n + l},{n}}}\approx " + r"\;".join(factors)
    plain = f"ρ[{n + l},{n}] ≈ Σ B[{n},j] × derivative number {order}"
    now = f"the term at j = {terms:,} adds {number(latest, 2)}"
    return _with_latest(f"Formula 2, for s = {s}, l = {l} and n = {n}", tex, plain, now, value)


def rescaled_band(series: SeriesTable, l: int, n: int) -> Array:
    """|c| along a table of formula 1, whose limit terms are that times a weight."""
    weights = [pascal_weight(l, u - 1) if u > 0 else math.inf for u in (series.at - n - l).tolist()]
    return np.asarray(series.limit_terms) / np.array(weights, dtype=float)


def _window(
    title: str,
    entry: Callable[[int, int], Any],
    rows: tuple[str, list[int], int],
    columns: tuple[str, list[int], int | None],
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
        row=ms.index(m) if m in ms else None,
        column=ks.index(k) if k in ks else None,
    )


def _reaching(first: int, count: int, now: int) -> list[int]:
    """`count` indices from `first`; where those end too soon, the last is `now`, after a gap."""
    near = list(range(first, first + count))
    return near if now <= near[-1] else [*near[:-1], -1, now]


def toeplitz_pair(l: int, n: int, now: int) -> tuple[Figure, Figure]:
    """The banded A with d = Ac, and its inverse. Row n + l and the datum `now` are marked."""

    def banded(s: int, m: int) -> int:
        return (-1) ** (m - s) * math.comb(l, m - s) if m >= s else 0

    def inverse(m: int, s: int) -> int:
        return pascal_weight(l, s - m) if s >= m else 0

    top, c, d = l + max(n - 2, 0), "c<sub>{}</sub>", "d<sub>{}</sub>"
    # A looks the same all along its diagonal, so its window follows the datum.
    near = max(top, now - 3)
    banded_part = _window(
        f"d = Ac, where c is band {l}, rescaled",
        banded,
        (d, list(range(near, near + 4)), now),
        (c, list(range(near, near + max(7, l + 4))), None),
        now if now >= 100 else None,
    )
    weights = f"b<sub>u</sub> = C(u+{l - 1}, {l - 1})" if l else "b<sub>u</sub> = 1, 0, 0, …"
    return (
        banded_part,
        _window(
            f"Its inverse: {weights}",
            inverse,
            (c, list(range(top, top + 4)), n + l),
            (d, _reaching(top, 7, now), now),
        ),
    )


@lru_cache(maxsize=64)
def _exact(s: int, l: int, size: int) -> tuple[Array, Array]:
    return single_matrices(s, l, size, exact=True)


def single_pair(s: int, l: int, n: int, now: int) -> tuple[Figure, Figure]:
    """Corners of A and B. Row n of B and the derivative `now` are marked."""
    top = max(n - 2, 0)
    a, b = _exact(s, l, top + 5)
    rows, columns = list(range(top, top + 4)), list(range(top, top + 5))
    far = [*columns[:-1], -1, now] if now > columns[-1] else columns

    def weight(m: int, j: int) -> Any:
        return b[m, j] if j < len(b) else "⋯"

    return (
        _window(
            "A makes the derivatives from the band",
            lambda j, m: a[j, m],
            ("j = {}", rows, now),
            ("n = {}", columns, None),
        ),
        _window("Its inverse B: the weights", weight, ("n = {}", rows, n), ("j = {}", far, now)),
    )
