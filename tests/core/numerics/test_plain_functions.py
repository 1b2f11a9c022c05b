"""What the package works out with numpy alone, against scipy and mpmath."""

import mpmath
import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import special

from fockexplore.core.numerics.regions import _legendre_rule
from fockexplore.core.states.named import _zeta


@pytest.mark.parametrize("n", [12, 13, 41, 100, 401])
def test_the_gauss_legendre_rule(n):
    nodes, weights = _legendre_rule(n)
    assert_allclose(nodes, special.roots_legendre(n)[0], rtol=0, atol=1e-15)
    for k in {0, 1, min(20, n // 2), n // 2, n - 1}:
        with mpmath.workdps(40):
            x = mpmath.findroot(lambda x: mpmath.legendre(n, x), (nodes[k], nodes[k] + 1e-12))
            exact = 2 * (1 - x**2) / (n * mpmath.legendre(n - 1, x)) ** 2
        assert weights[k] == pytest.approx(float(exact), rel=1e-12, abs=0)


@pytest.mark.parametrize("s", [1.0001, 1.5, 2, 7.3, 20, 60, 200])
def test_the_hurwitz_zeta_function(s):
    starts = np.array([1, 2, 30, 400, 5000, 10**6])
    assert_allclose([_zeta(s, n) for n in starts.tolist()], special.zeta(s, starts), 1e-14, 1e-300)
