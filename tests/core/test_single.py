from fractions import Fraction
from itertools import product
from math import factorial

import mpmath as mp
import numpy as np
import pytest
from numpy.testing import assert_allclose
from oracles import mode_of_element

import fockexplore as fx

PAPER_A = """1 -2 2 0 0 0 | 0 2 -4 3 0 0 | 0 0 3 -6 4 0
| 0 0 0 4 -8 5 | 0 0 0 0 5 -10 | 0 0 0 0 0 6"""
PAPER_B = """1 1 2/3 1/4 -2/15 -31/72 | 0 1/2 2/3 5/8 7/15 37/144 | 0 0 1/3 1/2 8/15 17/36
| 0 0 0 1/4 2/5 11/24 | 0 0 0 0 1/5 1/3 | 0 0 0 0 0 1/6"""


def derivatives(s, l, n, power):
    """Derivatives 0 to 8 at x = 0 of x^power eˣ G_l(√x), by interpolating the polynomial."""
    with mp.workdps(60):
        nodes = [mp.mpf(k + 1) / 4 for k in range(s + n + l // 2 + 3)]
        values = [x**power * mp.exp(x) * mode_of_element(s, n, l, mp.sqrt(x)) for x in nodes]
        powers = mp.matrix([[x**t for t in range(len(nodes))] for x in nodes])
        coefficients = [*mp.lu_solve(powers, values), *[0] * 9]
        return np.array([float(coefficients[t] * factorial(t)) for t in range(9)])


def test_the_papers_matrices_in_exact_fractions():
    for found, text in zip(
        fx.single_matrices(1, 0, 6, exact=True), (PAPER_A, PAPER_B), strict=True
    ):
        assert found.tolist() == [[Fraction(x) for x in row.split()] for row in text.split("|")]
        assert all(type(entry) is Fraction for entry in found.flat)


def test_the_papers_worked_example():
    a0, a1, a2 = weights = 0.2, 0.3, 0.5
    for n in range(3):
        series = fx.single_series(fx.states.three_level(weights), 1, 0, n, 2)
        assert_allclose(series.table().data, [a0 - 2 * a1 + 2 * a2, 2 * a1 - 4 * a2, 3 * a2])
        assert series.value == pytest.approx(weights[n])


def test_h_is_the_derivative_of_g_and_the_printed_odd_factor_is_not():
    printed_disagrees = 0
    for s, l, n in product(range(4), range(6), range(6)):
        closed_form = [fx.theory.single_coefficient(s, l, t, n) for t in range(9)]
        assert_allclose(closed_form, derivatives(s, l, n, -(l % 2) / 2), rtol=1e-12, atol=1e-20)
        if l % 2:
            printed_disagrees += np.sum(~np.isclose(closed_form, derivatives(s, l, n, 0.5)))
    assert printed_disagrees == 311


@pytest.mark.parametrize("s", range(3))
def test_the_printed_odd_formula_returns_s_instead_of_a_half(s):
    row = fx.single_matrices(s, 1, 6)[1][0]
    assert row @ derivatives(s, 1, 0, 0.5)[s : s + 6] / 2 == pytest.approx(s, abs=1e-12)
    assert row @ derivatives(s, 1, 0, -0.5)[s : s + 6] / 2 == pytest.approx(0.5)
    assert fx.single_series(fx.states.superposition([1, 1]), s, 1, 0, 5).value == pytest.approx(0.5)


@pytest.mark.parametrize(("s", "l"), [(0, 3), (2, 1), (3, 4)])
def test_exact_entries_with_square_roots(s, l):
    a, b = fx.single_matrices(s, l, 7, exact=True)
    assert (a @ b).tolist() == (b @ a).tolist() == np.eye(7, dtype=int).tolist()
    assert_allclose(
        a.astype(float)[0],
        [derivatives(s, l, n, -(l % 2) / 2)[s + l // 2] for n in range(7)],
        atol=1e-12,
    )


def test_b_stays_accurate_where_back_substitution_in_floats_is_lost():
    a, b = fx.single_matrices(12, 0, 40, exact=True)
    with mp.workdps(200):
        inverse = mp.matrix([[mp.mpf(x.numerator) / x.denominator for x in row] for row in a]) ** -1
        expected = np.triu(np.array(inverse.tolist(), dtype=float))
    assert_allclose(fx.single_matrices(12, 0, 40)[1], expected, rtol=1e-14)
    series = fx.single_series(fx.states.random(40, seed=0), 12, 0, 0, 39)
    assert_allclose(series.table().weights, b[0].astype(float), rtol=1e-14)
    assert abs(series.remainder) < 1e-30


@pytest.mark.parametrize(("s", "l"), [(0, 1), (1, 1), (2, 3), (2, 2)])
def test_derivatives_and_remainders_against_g(s, l):
    rho = fx.states.random(6, seed=s).matrix(6)
    series = fx.single_series(rho, s, l, 0, 1)
    for printed, power in (False, -(l % 2) / 2), (True, (l % 2) / 2):
        expected = sum(rho[n + l, n] * derivatives(s, l, n, power) for n in range(6 - l))
        assert_allclose(series.derivatives(printed=printed), expected[s + l // 2 :][:2], atol=1e-12)
    assert series.value == pytest.approx(fx.single_matrices(s, l, 2)[1][0] @ series.derivatives())
    assert series.matrix(6)[0, l] == pytest.approx(series.value.conjugate())
