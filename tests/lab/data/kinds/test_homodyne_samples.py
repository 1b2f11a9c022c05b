import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import stats

import fockexplore as fx
from fockexplore.core.asymptotics.homodyne import quadrature_density
from fockexplore.lab.estimate.model.forward import Model
from fockexplore.lab.estimate.model.normal_equations import NormalEquations

ALPHA = 0.8 - 0.5j
KET = np.array([0.6, 0.48j, -0.64])


def coherent_samples(phase, eta=1.0, variance=0.5, seed=0):
    """From the closed form, with none of the package's code."""
    mean = np.sqrt(2 * eta) * (ALPHA * np.exp(-1j * phase)).real
    return np.random.default_rng(seed).normal(mean, np.sqrt(0.5)) * np.sqrt(2 * variance)


@pytest.mark.parametrize("eta", [1, 0.6])
@pytest.mark.parametrize("size", [9, 3000])
def test_the_operators_give_a_lossy_coherent_states_gaussian(eta, size):
    phase, x = np.random.default_rng(0).uniform(-4, 4, (2, size))
    x[0] = 0
    model = Model(fx.Dataset.from_homodyne(phase, x), 22, fx.Detector(eta))
    mean = np.sqrt(2 * eta) * (ALPHA * np.exp(-1j * phase)).real
    rho = fx.states.coherent(ALPHA).matrix(22)
    assert_allclose(model.predict(rho), stats.norm.pdf(x, mean, np.sqrt(0.5)), atol=1e-9)


def test_the_cells_and_the_gram_matrix_are_integrals_of_the_density():
    phases, rho = np.array([0.3, 1.0, 4.0]), np.outer(KET, KET.conj())
    phase = phases.repeat([1000, 2000, 3000])
    model = Model(
        fx.Dataset.from_homodyne(phase, np.tile(np.linspace(-7, 7, 1000), 6)), 3, fx.Detector()
    )
    x, table, grid = model.basis.pack(rho), model.table, np.linspace(-9, 9, 1801)
    densities = quadrature_density(rho, grid, phases[:, None])
    squares = (densities**2).sum(axis=1) * 0.01 @ [1, 2, 3] / 6
    assert x @ NormalEquations(model).gram @ x == pytest.approx(squares, rel=1e-10)
    chances = table.design.forward(x)
    assert_allclose(np.bincount(table.noise.runs, chances), 1, atol=1e-9)
    assert np.sum(chances**2 / table.area) == pytest.approx(squares, rel=0.02)


def test_simulated_samples_follow_the_closed_forms():
    data = fx.simulate(
        fx.states.coherent(ALPHA), kind="homodyne", shots=20_000, detector=fx.Detector(0.7), seed=0
    )
    mean = np.sqrt(1.4) * (ALPHA * np.exp(-1j * data.phase)).real
    assert stats.kstest(data.quadrature - mean, stats.norm(0, np.sqrt(0.5)).cdf).pvalue > 0.01
    one = fx.simulate([0, 1], phases=[0, 2], shots=10_000, seed=0)
    assert stats.kstest(one.quadrature**2, stats.gamma(1.5).cdf).pvalue > 0.01
    assert repr(one) == "<Dataset: 20,000 homodyne samples at 2 phases>"


@pytest.mark.parametrize("method", ["mle", "lstsq"])
@pytest.mark.parametrize("phase", [np.linspace(0, 3, 6000), np.arange(9).repeat(700) * np.pi / 9])
def test_a_state_is_recovered_through_loss_in_any_units(method, phase):
    x, lossy = coherent_samples(phase, 0.8, 1e-6), fx.Detector(0.8)
    data = fx.Dataset.from_homodyne(phase, x, vacuum_variance=1e-6, detector=lossy)
    result = fx.reconstruct(data, 7, method)
    fidelity = result.fidelity(fx.states.coherent(ALPHA))
    assert 1 - 3 * fidelity.error < fidelity.value and fidelity.error < 0.05
    assert "vacuum is ½" in result.summary()


def test_refits_agree_with_the_quick_error_bars():
    result = fx.reconstruct(
        fx.simulate(np.diag([0.5, 0.3, 0.2]), kind="homodyne", shots=2000, seed=1), 3
    )
    quick = result.stderr.real
    result.compute_errors(60, progress=False)
    assert_allclose(result.stderr.real, quick, rtol=0.35)


def test_a_coarse_digitiser_is_no_poor_fit():
    phase = np.arange(8).repeat(5000) * np.pi / 8
    x = np.round(coherent_samples(phase) / 0.07) * 0.07
    assert (x == 0).any()
    assert fx.reconstruct(fx.Dataset.from_homodyne(phase, x), 8).diagnostics == {}


def test_diagnostics_name_what_homodyne_data_get_wrong():
    def warned(phase, variance, dim):
        data = fx.Dataset.from_homodyne(phase, coherent_samples(phase, 1, variance))
        return fx.reconstruct(data, dim, warn=False).diagnostics

    scan = np.linspace(0, np.pi, 4000)
    assert "'vacuum_variance'" in warned(scan, 0.25, 6)["poor_fit"]
    assert "'vacuum_variance'" in warned(scan, 1, 5)["small_dim"]
    assert "more phases" in warned(np.repeat([0, 1.5], 1000), 0.5, 5)["underdetermined"]
    with pytest.warns(fx.TrustWarning, match=r"2 of 4,000 phases are absurdly large.*1e\+09"):
        fx.Dataset.from_homodyne(np.where(scan < 0.001, 1e9, scan), 0 * scan)


def test_dim_is_chosen_past_the_number_of_phases():
    data = fx.simulate(fx.states.fock(4), phases=[0, 1, 2], shots=1000, seed=0)
    result = fx.reconstruct(data, warn=False)
    assert result.statistics["dim_needed"] == 5 and result.rho[4, 4].real > 0.9


def test_refusals():
    data = fx.simulate([1], phases=0, shots=9, seed=0)
    for method in ("single", "tomogram"):
        with pytest.raises(ValueError, match="homodyne samples: use method='lstsq' or 'mle'"):
            fx.reconstruct(data, 2, method)
    for flaw in ("dark_counts", "bins", "noise_photons"):
        with pytest.raises(ValueError, match=f"{flaw} does not apply"):
            fx.reconstruct(data, 2, detector=fx.Detector(**{flaw: 1}))
    with pytest.raises(ValueError, match="real quadratures"):
        fx.Dataset([1j], phase=[0])
    with pytest.raises(ValueError, match="no phase"):
        fx.Dataset([1], wigner=[0], phase=[0])
    with pytest.raises(ValueError, match="phases go with homodyne"):
        fx.simulate([1], [0], kind="parity", phases=[0])
