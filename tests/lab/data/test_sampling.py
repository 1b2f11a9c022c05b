import numpy as np
import pytest
from scipy.stats import chisquare

import fockexplore as fx
from fockexplore.lab.data.sampling import draw_points

states = fx.states


@pytest.mark.parametrize("s", [0, 3])
@pytest.mark.parametrize(
    "state",
    [states.kerr(2 + 1j, 0.2), states.mixture([states.thermal(2), states.random(5, 2, seed=0)])],
    ids=str,
)
def test_points_follow_the_probabilities_of_sectors(state, s):
    radii, angles = [0, 1, 1.7, 2.4, 3, np.inf], np.linspace(-np.pi, np.pi, 8)
    z = draw_points(state, s, 30_000, np.random.default_rng(s))
    seen = np.histogram2d(np.abs(z), np.angle(z), [radii, angles])[0].ravel()
    expected = [
        len(z) * fx.Observable(s).probability(state, fx.Sector(radii[j : j + 2], angles[k : k + 2]))
        for j in range(5)
        for k in range(7)
    ]
    assert chisquare(seen, expected).pvalue > 1e-3


def test_wide_states_are_not_cut_at_400_levels():
    z = fx.simulate(states.coherent(30j), shots=4000, seed=0).z
    assert z.mean() == pytest.approx(30j, abs=0.06)
    assert z.var() == pytest.approx(1, abs=0.06)
    with pytest.warns(fx.TrustWarning, match="cut at dim 5,000"):
        z = fx.simulate(states.thermal(300), shots=4000, seed=0).z
    assert np.mean(np.abs(z) ** 2) == pytest.approx(301, rel=0.06)
    with pytest.warns(fx.TrustWarning, match="cut at dim 5,000"):
        assert states.power_law().cutoff() == 5000
