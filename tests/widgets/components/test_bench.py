"""What the bench is given to draw, against closed forms and QuTiP."""

import numpy as np
import pytest
import qutip

import fockexplore as fx
from fockexplore import widgets


def parts(bench):
    return bench.figure["layout"]["meta"]["bench"]


@pytest.mark.parametrize(
    "state",
    [
        qutip.coherent(80, 1 - 2j),
        qutip.fock(80, 3),
        qutip.thermal_dm(80, 1),
        qutip.displace(80, 0.5j) * qutip.squeeze(80, 0.4 * np.exp(0.9j)) * qutip.fock(80, 0),
    ],
    ids=["coherent", "number", "thermal", "squeezed"],
)
def test_the_wave_and_its_ribbon_are_the_fields_mean_and_deviation(state):
    drawn, a = parts(widgets.Bench(state)), qutip.destroy(80)
    assert complex(*drawn["signal"]) == pytest.approx(qutip.expect(a, state), abs=1e-3)
    turned = [a * np.exp(1j * phase) for phase in np.linspace(0, np.pi, 25)]
    variances = [qutip.variance((one + one.dag()) / 2, state).real for one in turned]
    np.testing.assert_allclose(drawn["spread"] ** 2, variances, rtol=2e-3)


def test_the_readings_are_poissons_and_end_where_the_laser_cancels():
    bench = widgets.Bench(fx.states.coherent(1 + 1j))
    bench.click("bench", -0.52, 1.04)
    poisson = np.exp(-2.25) * np.cumprod([1, *(2.25 / np.arange(1, 40))])
    np.testing.assert_allclose(parts(bench)["chances"], poisson, atol=1e-13)
    assert parts(bench)["tape"].mean() == pytest.approx(2.25, abs=3 * 1.5 / 500**0.5)
    bench.z = 1 + 1j
    assert not parts(bench)["tape"].any()
    bench.z = 60
    assert (parts(bench)["tape"] == 40).all()


def test_it_shares_and_says_what_it_leaves_out():
    bench, space = widgets.Bench("cat", z=1j), widgets.PhaseSpace()
    widgets.share(bench, space)
    assert space.z == 1j and not bench._sentence.value
    space.state = fx.states.power_law()
    assert "of the blur lies beyond" in bench._sentence.value


def test_an_unknown_source_is_not_given_away():
    figures = widgets.ExperimentExplorer(source="unknown").figures
    for name in "apparatus", "blur", "twin apparatus":
        assert not {"signal", "spread"} & set(figures[name]["layout"]["meta"]["bench"])
        assert not figures[name]["data"][0]["z"].any()


@pytest.mark.parametrize(("x", "y", "r", "angle"), [(0, -1, 1, 270), (3, -0.01, 2, 0)])
def test_a_drag_moves_the_explorers_sliders(x, y, r, angle):
    (explorer := widgets.ExperimentExplorer()).click("bench", x, y)
    assert (explorer.r, explorer.angle) == (r, angle)
