import re

import faults
import numpy as np
import pytest
from coverage_study import KINDS, STATES, results
from faults import FAULTS, verdicts

import fockexplore as fx

GRID = fx.points.grid(2, 7)


@pytest.mark.parametrize("method", ["lstsq", "mle"])
@pytest.mark.parametrize("shots", [None, 30, 10**7])
@pytest.mark.parametrize("rank", [1, 4])
def test_sound_data_raise_no_doubt(method, shots, rank):
    data = fx.simulate(fx.states.random(4, rank, seed=0), GRID, shots=shots, seed=0)
    assert fx.reconstruct(data, 4, method).diagnostics == {}


@pytest.mark.parametrize(
    "data",
    [
        fx.simulate(fx.states.coherent(1.5), GRID, shots=1000, seed=0),
        fx.simulate(fx.states.coherent(1.5), GRID),
        fx.simulate(fx.states.coherent(1.5), shots=5000, seed=0),
        fx.simulate(fx.states.coherent(1.5), fx.points.grid(3, 15), kind="parity"),
    ],
    ids=lambda data: data.kind,
)
@pytest.mark.parametrize("method", ["lstsq", "mle"])
def test_a_dim_that_is_too_small(data, method):
    with pytest.warns(fx.TrustWarning) as caught:
        result = fx.reconstruct(data, 3, method)
    assert {"poor_fit", "small_dim"} <= set(result.diagnostics)
    assert [str(warning.message) for warning in caught] == list(result.diagnostics.values())
    assert caught[0].filename == __file__


def test_rows_whose_parity_is_near_zero_count_in_chi_squared():
    data = fx.simulate([0.6, 0.8], fx.points.grid(4, 31), kind="parity", shots=1000, seed=0)
    result = fx.reconstruct(data, 3, "mle")
    assert result.statistics["chi_squared_per_value"] == pytest.approx(1, abs=0.14)


def test_a_poor_fit_that_a_larger_dim_would_not_mend():
    data = fx.simulate([0, 1], fx.points.grid(2, 15), 1, shots=1000, seed=0)
    shuffled = np.random.default_rng(0).permutation(data.values)
    result = fx.reconstruct(
        fx.Dataset(data.z, s=1, counts=shuffled, shots=1000), 6, "mle", warn=False
    )
    assert set(result.diagnostics) == {"poor_fit"}


@pytest.mark.parametrize("method", ["lstsq", "mle", "bayes"])
def test_points_on_a_line_do_not_determine_the_imaginary_parts(method):
    data = fx.simulate([0.6, 0, 0.8], np.linspace(-2, 2, 20), shots=500, seed=0)
    assert (
        "3 of its 8" in fx.reconstruct(data, 3, method, warn=False).diagnostics["underdetermined"]
    )


def test_amplified_noise_is_reported_and_nothing_is_clipped():
    data = fx.simulate([0.6, 0, 0.8], fx.points.rings([0.03], 5), shots=1000, seed=0)
    result = fx.reconstruct(data, 3, "tomogram", warn=False)
    assert {"noise_amplified", "not_positive"} <= set(result.diagnostics)
    assert np.abs(result.rho).max() > 1
    with pytest.warns(fx.TrustWarning, match="nearest"):
        result.fidelity([1])


def test_amplified_rounding_is_reported():
    data = fx.simulate(fx.states.random(8, seed=0), fx.points.rings(np.linspace(0.02, 0.3, 9), 15))
    assert (
        "rounding" in fx.reconstruct(data, 8, "tomogram", warn=False).diagnostics["noise_amplified"]
    )


def test_no_spare_values_means_no_error_bars():
    result = fx.reconstruct(fx.simulate([0.6, 0.8], [0, 1, 1j], 0), 2, warn=False)
    assert "no_errors" in result.diagnostics and np.isnan(result.stderr).all()


@pytest.mark.parametrize("name", FAULTS)
@pytest.mark.seconds
def test_a_fault_is_noticed_and_named_first(name):
    noticed, named = np.transpose(list(verdicts(name, range(3))))
    assert noticed.all() and named.sum() >= 2


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.seconds
def test_sound_data_seldom_raise_an_alarm(kind):
    fits = [run[0] for states in STATES for run in results(kind, 3, states, range(8), "mle")]
    assert sum(bool(fit.diagnostics) for fit in fits) <= 1


def test_the_alarm_gives_the_number_and_following_it_gives_the_state():
    data = faults.faded(0)
    warned = fx.reconstruct(data, 6, warn=False).diagnostics
    assert list(warned) == ["calibration", "drift"]
    assert float(re.search(r"contrast of (0\.\d+)", warned["calibration"])[1]) == pytest.approx(
        0.8, abs=0.04
    )
    before, after = map(float, re.search(r"from (\S+) to (\S+) at dim 8", warned["drift"]).groups())
    for dim, photons in (6, before), (8, after):
        found = fx.reconstruct(data, dim, check_model=False).mean_photons(errors=False)
        assert found.value == pytest.approx(photons, abs=0.01)
    value, error = fx.reconstruct(data, 6, calibrate="contrast").mean_photons()
    assert abs(value - 1) < 2 * error < 0.35


def test_half_a_mend_is_not_clean():
    result = fx.reconstruct(faults.on_quadrature_axes(0), 6, calibrate="scale", warn=False)
    assert "quadratures=True" in result.diagnostics["calibration"]


def test_hidden_loss_is_named_before_the_scale_that_it_mimics():
    data = faults.hidden_loss(0)
    message = fx.reconstruct(data, 3, "mle", warn=False).diagnostics["calibration"]
    efficiency = float(re.search(r"efficiency to ([\d.]+):.*calibrate=", message)[1])
    assert efficiency == pytest.approx(0.8, abs=0.02)
    assert fx.reconstruct(data, 3, "mle", detector=fx.Detector(efficiency)).rho[1, 1].real > 0.97
    scaled = fx.reconstruct(data, 3, calibrate="scale", warn=False)
    assert "loss in the detector" in scaled.summary()
    assert "set its efficiency to 0." in scaled.diagnostics["rival_cause"]


def test_a_state_far_above_dim_is_not_taken_for_a_weak_signal():
    values = faults.noisy(faults.parity(fx.states.fock(7), faults.GRID), 0)
    warned = fx.reconstruct(fx.Dataset(faults.GRID, parity=values), 3, warn=False).diagnostics
    assert list(warned) == ["small_dim", "poor_fit"]


def test_a_formula_tests_the_calibration_to_first_order():
    z = fx.points.rings(np.linspace(0.3, 2, 8), 7)
    made = fx.simulate([0.6, 0.8], 0.97 * z, range(2), kind="clicks", shots=10**4, seed=0)
    data = fx.Dataset(made.z / 0.97, s=made.s, counts=made.values, shots=10**4, kind="clicks")
    message = fx.reconstruct(data, 2, "single", warn=False).diagnostics["calibration"]
    assert float(re.search(r"scale of (\S+)", message)[1]) == pytest.approx(0.97, abs=0.005)


def test_values_that_a_file_has_rounded_raise_no_alarm():
    values = fx.wigner([0, 0.6, 0.8], faults.GRID).round(4)
    assert fx.reconstruct(fx.Dataset(faults.GRID, wigner=values), 4).diagnostics == {}
