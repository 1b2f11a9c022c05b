import numpy as np
import pytest
from numpy.testing import assert_allclose

import fockexplore as fx
from fockexplore.core.asymptotics.homodyne import counted_quadrature, quadrature_density

X = np.linspace(-5, 5, 41)
STATES = [[0.6, 0.8j], fx.states.cat(1.2 + 0.5j, 1.0), fx.states.thermal(0.5)]


@pytest.mark.parametrize("phase", [0, 0.7, 2.5, -4])
def test_a_coherent_state_is_a_gaussian_round_its_projection(phase):
    alpha = 1 + 0.5j
    mean = np.sqrt(2) * (alpha * np.exp(-1j * phase)).real
    expected = np.exp(-((X - mean) ** 2)) / np.sqrt(np.pi)
    assert_allclose(quadrature_density(fx.states.coherent(alpha), X, phase), expected, atol=1e-11)


@pytest.mark.parametrize("state", STATES)
def test_it_is_a_marginal_of_the_wigner_function(state):
    p, phase = np.linspace(-9, 9, 181), 0.9
    surface = fx.wigner(state, (X[:, None] + 1j * p) * np.exp(1j * phase) / np.sqrt(2))
    assert_allclose(quadrature_density(state, X, phase), surface.sum(axis=1) * 0.05, atol=1e-10)


@pytest.mark.parametrize("state", STATES)
def test_it_is_displaced_counting_at_a_strong_displacement(state):
    errors = []
    for radius in (10, 20, 40, 80):
        x, density = counted_quadrature(state, radius, 0.9)
        assert density.sum() * (x[1] - x[0]) == pytest.approx(1, abs=1e-8)
        errors.append(np.abs(density - quadrature_density(state, x, 0.9)).max())
    assert_allclose(np.divide(errors[:-1], errors[1:]), 2, rtol=0.1)
    assert errors[-1] < 0.015


def test_a_state_that_is_too_wide_is_refused():
    with pytest.raises(ValueError, match="at most 600"):
        quadrature_density(fx.states.coherent(30), 0)
