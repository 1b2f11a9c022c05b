from math import factorial

import numpy as np
import pytest
from numpy.testing import assert_allclose
from oracles import photon_statistics

import fockexplore as fx

TOMOGRAM_RINGS = np.linspace(0.1, 1.2, 14)


@pytest.mark.parametrize("radii", [TOMOGRAM_RINGS, np.linspace(0.05, 0.6, 12)])
@pytest.mark.parametrize("dim", range(1, 9))
def test_tomogram_from_exact_rings(dim, radii):
    state = fx.states.random(dim, seed=dim)
    data = fx.simulate(state, fx.points.rings(radii, 2 * dim - 1))
    result = fx.reconstruct(data, dim, "tomogram", warn=False)
    assert_allclose(result.rho, state.matrix(dim), atol=1e-8, rtol=0)
    assert not result.diagnostics


@pytest.mark.parametrize("s", range(4))
@pytest.mark.parametrize("dim", [1, 2, 5, 12])
def test_single_from_exact_rings(dim, s):
    state = fx.states.random(dim, seed=dim + s)
    data = fx.simulate(state, fx.points.rings(np.linspace(0.2, 4, 20), 2 * dim - 1), s)
    assert_allclose(fx.reconstruct(data, dim, "single").rho, state.matrix(dim), atol=1e-8, rtol=0)


@pytest.mark.parametrize("method", ["tomogram", "single", "lstsq"])
def test_data_made_by_qutip_at_uneven_angles(method):
    rho, rng = fx.states.random(3, seed=0).matrix(3), np.random.default_rng(0)
    z = np.linspace(0.2, 1.5, 6)[:, None] * np.exp(2j * np.pi * rng.random((6, 8)))
    z = rng.permutation(np.append(z, 0))
    values = [photon_statistics(rho, point, 40)[:3] for point in z]
    data = fx.Dataset(z[:, None], s=range(3), probability=values)
    assert_allclose(fx.reconstruct(data, 3, method).rho, rho, atol=1e-9)


@pytest.mark.parametrize("l", range(3))
def test_single_is_b_times_the_derivatives_of_the_fitted_polynomial(l):
    s, dim, r = 1, 3, np.linspace(0.3, 2.5, 8)
    data = fx.simulate([0.6, 0, 0.8j], fx.points.rings(r, 5), s, shots=500, seed=0)
    mode = (data.frequencies * np.exp(1j * l * np.angle(data.z))).reshape(8, 5).mean(axis=1)
    h = np.array(
        [[fx.theory.single_coefficient(s, l, t, n) for n in range(dim - l)] for t in range(6)]
    )
    taylor = np.column_stack([r ** (2 * t + l % 2) / factorial(t) for t in range(6)])
    derivatives = h @ np.linalg.lstsq(np.exp(-r * r)[:, None] * taylor @ h, mode, rcond=None)[0]
    expected = fx.single_matrices(s, l, dim - l)[1] @ derivatives[s + l // 2 :][: dim - l]
    assert_allclose(fx.reconstruct(data, dim, "single", warn=False).rho.diagonal(-l), expected)


@pytest.mark.parametrize("method", ["tomogram", "single"])
def test_the_formulas_undo_a_detector(method):
    state, detector = fx.states.random(3, seed=2), fx.Detector(0.7, 0.05, 0.02, saturation=2)
    data = fx.simulate(
        state, fx.points.rings(TOMOGRAM_RINGS, 5), range(3), kind="clicks", detector=detector
    )
    assert_allclose(fx.reconstruct(data, 3, method).rho, state.matrix(3), atol=1e-6)


def test_one_ring_trades_bias_against_noise():
    state = fx.states.superposition([1, 1, 1])

    def error(r, shots):
        data = fx.simulate(state, fx.points.rings([r], 8), shots=shots, seed=0)
        result = fx.reconstruct(data, 3, "tomogram", warn=False)
        if shots is None:
            assert "bias" in result.diagnostics
            assert np.abs(result.rho - state.matrix(3)).max() < result.statistics["bias"]
        return abs(result.rho[2, 0] - 1 / 3)

    assert error(0.04, None) / error(0.02, None) == pytest.approx(4, rel=0.01)
    assert error(0.02, 10**4) > 10 * error(0.2, 10**4)
    assert error(0.6, 10**4) > error(0.2, 10**4)


def test_a_higher_s_amplifies_noise_less():
    data = fx.simulate([1], fx.points.rings(np.linspace(0.2, 4.5, 24), 23), range(4))
    gains = [fx.reconstruct(data, 12, "single", s=s).statistics["noise_gain"] for s in range(4)]
    assert gains == sorted(gains, reverse=True) and gains[0] > 100 * gains[3]
    assert fx.reconstruct(data, 12, "single").statistics["s"] == 3


@pytest.mark.parametrize(("s", "efficiency"), [(0, 1), (0, 0.8), (2, 1)])
def test_single_from_raw_outcomes(s, efficiency):
    state = fx.states.random(3, seed=1)
    data = fx.simulate(state, s=s, shots=50_000, detector=fx.Detector(efficiency), seed=4)
    result = fx.reconstruct(data, 3, "single", warn=False)
    assert np.abs(result.stderr).max() < 0.03
    assert (np.abs(result.rho - state.matrix(3)) < 3.5 * np.abs(result.stderr)).all()


@pytest.mark.parametrize("method", ["tomogram", "single"])
@pytest.mark.parametrize(
    ("z", "kind", "cause"),
    [
        (fx.points.scattered(2, 80, seed=0), "counts", "scattered"),
        (fx.points.rings(TOMOGRAM_RINGS, 4), "counts", "5 angles"),
        (fx.points.rings(TOMOGRAM_RINGS, 5), "parity", "parity"),
    ],
)
def test_unsuitable_data_name_the_method_to_use(method, z, kind, cause):
    with pytest.raises(ValueError, match=f"{cause}.*lstsq"):
        fx.reconstruct(fx.simulate([0, 0, 1], z, kind=kind), 3, method)


def test_a_missing_s_or_too_few_rings():
    data = fx.simulate([0, 0, 1], fx.points.rings([0.3, 0.6], 5), [0, 2])
    with pytest.raises(ValueError, match=r"s = 1.*lstsq"):
        fx.reconstruct(data, 3, "tomogram")
    with pytest.raises(ValueError, match=r"3 rings.*lstsq"):
        fx.reconstruct(data, 3, "single")


def test_aliasing_on_request():
    data = fx.simulate(fx.states.superposition([1, 1, 1]), fx.points.rings([0.01], 3), range(3))
    result = fx.reconstruct(data, 3, "tomogram", aliasing=True, warn=False)
    assert "aliasing" in result.diagnostics
    assert abs(result.rho[2, 0]) > 10


def test_rounded_positions_still_make_rings():
    state = fx.states.random(3, seed=0)
    data = fx.simulate(state, fx.points.rings(np.linspace(0.3, 2, 8), 7), 1)
    rounded = fx.Dataset(data.z.round(4), s=1, probability=data.values)
    with pytest.warns(fx.TrustWarning, match="one ring"):
        assert_allclose(fx.reconstruct(rounded, 3, "single").rho, state.matrix(3), atol=1e-3)
