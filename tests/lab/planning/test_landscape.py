"""The planner's own transforms, against scipy's."""

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy import fft, linalg, ndimage

from fockexplore.lab.planning.information import _helmert
from fockexplore.lab.planning.landscape import _chebyshev_transform, _highest_nearby


@pytest.mark.parametrize("size", [2, 21, 300])
def test_helmert_and_chebyshev_matrices(size):
    assert_allclose(_helmert(size), linalg.helmert(size, full=True), atol=1e-15)
    expected = fft.dct(np.eye(size), axis=0)
    expected[0] /= 2
    assert_allclose(size * _chebyshev_transform(size), expected, atol=1e-14)


def test_spokes_wrap_round_and_rings_do_not():
    gains = np.random.default_rng(0).random((2, 7, 9))
    expected = ndimage.maximum_filter(gains, (1, 3, 3), mode=("nearest", "nearest", "wrap"))
    assert_array_equal(_highest_nearby(gains), expected)
