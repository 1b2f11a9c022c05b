import faults
import numpy as np
import pytest

import fockexplore as fx

Z = fx.points.grid(3, 17)


def measured(kind, state):
    if kind == "wigner":
        return fx.Dataset(Z, wigner=faults.noisy(fx.wigner(state, Z), 0, 0.01))
    if kind == "exact":
        return fx.simulate(state, Z, kind="parity")
    return fx.simulate(state, Z[::2, ::2], shots=2000, seed=0)


@pytest.mark.parametrize("kind", ["counts", "wigner", "exact"])
@pytest.mark.parametrize(
    ("state", "size"),
    [
        ([1], 1),
        ([0.6, 0, 0.8], 3),
        (fx.states.fock(7), 8),
        (np.diag([0, 0.9] + [0] * 7 + [0.1]), 10),
    ],
    ids=["vacuum", "ket", "seven", "gap"],
)
def test_the_size_of_a_finite_state_is_found(kind, state, size):
    result = fx.reconstruct(measured(kind, state), method="mle", warn=False)
    assert set(result.diagnostics) <= {"noise_amplified"}
    assert (result.statistics["dim_needed"], result.dim) == (size, size + 1)
    assert "chosen from the data" in result.summary()


@pytest.mark.parametrize(
    "data",
    [measured("counts", faults.THERMAL), faults.thermal_parity(0), faults.thermal_outcomes(0)],
    ids=lambda data: data.kind,
)
def test_an_infinite_state_gets_the_levels_that_its_noise_resolves(data):
    result = fx.reconstruct(data, method="mle", warn=False)
    assert 5 <= result.dim <= 18 and not {"small_dim", "calibration"} & set(result.diagnostics)
    value, error = result.mean_photons()
    assert abs(value - 1) < 3 * error < 0.5


def test_a_weak_signal_is_not_hidden_in_high_levels():
    result = fx.reconstruct(faults.faded(0), warn=False)
    assert result.dim <= 4 and "contrast" in result.diagnostics["calibration"]


def test_no_more_levels_than_the_rows_determine():
    state = fx.states.random(3, seed=0)
    data = fx.simulate(state, fx.points.scattered(1.5, 8, seed=1), 2, shots=10**5, seed=0)
    assert fx.reconstruct(data, method="mle", warn=False).dim == 3
    assert "dim_untested" in fx.reconstruct(fx.Dataset([0], parity=-1), warn=False).diagnostics


def test_points_on_a_line_still_show_the_size():
    data = fx.simulate([0.6, 0, 0.8], np.linspace(-2, 2, 20), shots=500, seed=0)
    result = fx.reconstruct(data, method="mle", warn=False)
    assert result.dim == 3 and "underdetermined" in result.diagnostics
