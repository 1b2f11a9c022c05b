import numpy as np
import pytest
from numpy.testing import assert_allclose

import fockexplore as fx
from fockexplore.lab.data.noise import Shots
from fockexplore.lab.data.operators.design import DenseDesign
from fockexplore.lab.data.operators.hermitian import basis

STATE, POINTS = fx.states.random(3, 2, seed=0), fx.points.grid(1.5, 4)


def as_probabilities(data, values=None):
    values = data.frequencies if values is None else values
    return fx.Dataset(data.z, s=data.s, probability=values, shots=data.shots)


def test_the_covariance_is_that_of_a_multinomial():
    chances, runs = np.array([0.5, 0.2, 0.1, 0.3, 0.6]), np.array([0, 0, 0, 1, 1])
    exact = (np.diag(chances) - np.outer(chances, chances) * (runs == runs[:, None])) / 50
    found, rng = Shots(np.full(5, 50), runs).covariance(chances), np.random.default_rng(0)
    assert_allclose(found.solve(exact), np.eye(5), atol=1e-12)
    assert_allclose(np.cov(found.draw(20_000, rng).T), exact, atol=1.5e-4)
    rows = rng.normal(size=(5, 4))
    assert_allclose(
        found.information(DenseDesign(basis(2), rows)), rows.T @ np.linalg.inv(exact) @ rows
    )
    padded = found.scaled(1, 0.002)
    assert padded.mean_misfit(found) == pytest.approx(
        np.trace(np.linalg.solve(exact + 0.002 * np.eye(5), exact))
    )


@pytest.mark.parametrize("layout", ["complete", "without zeros", "first readings", "clicks"])
@pytest.mark.parametrize("method", ["lstsq", "mle"])
def test_probabilities_with_shots_are_their_counts(layout, method):
    s, kind = (
        range(2) if layout == "first readings" else range(14),
        "clicks" if layout == "clicks" else "counts",
    )
    made = fx.simulate(STATE, POINTS, s, kind=kind, shots=300, seed=0)
    kept = made.values >= (layout == "without zeros")
    counts = fx.Dataset(made.z[kept], s=made.s[kept], counts=made.values[kept], shots=300)
    assert counts.kind == kind
    a, b = (fx.reconstruct(data, 3, method) for data in (counts, as_probabilities(counts)))
    assert_allclose(a.rho, b.rho, atol=1e-9)
    assert_allclose(a.stderr, b.stderr, atol=1e-7)


def test_probabilities_that_were_rounded_still_share_their_shots():
    counts = fx.simulate(STATE, POINTS, shots=30_001, seed=0)
    rounded = as_probabilities(counts, counts.frequencies.round(5))
    a, b = (fx.reconstruct(data, 3, "mle") for data in (counts, rounded))
    assert a.statistics["log_likelihood"] == pytest.approx(b.statistics["log_likelihood"], rel=1e-4)
    assert_allclose(a.stderr, b.stderr, rtol=0.02)


@pytest.mark.parametrize("kind", ["counts", "parity"])
def test_a_value_a_hair_past_its_range_keeps_the_shots(kind):
    plain = fx.simulate([0, 1], fx.points.grid(1, 5), kind=kind, shots=500, seed=0)
    values = plain.frequencies.copy()
    values[values.argmin()] -= 1e-6
    stray = (
        as_probabilities(plain, values)
        if kind == "counts"
        else fx.Dataset(plain.z, parity=values, shots=500)
    )
    a, b = (fx.reconstruct(data, 2, "mle") for data in (plain, stray))
    assert "1 value(s) lie outside" in b.summary()
    assert_allclose(a.rho, b.rho, atol=1e-6)
    assert_allclose(a.stderr, b.stderr, rtol=0.01)


def test_corrected_probabilities_keep_their_shots_and_say_so():
    z, detector = fx.points.scattered(4, 100, seed=0), fx.Detector(readout_error=0.03)
    raw = fx.simulate(STATE, z, 2, shots=1000, detector=detector, seed=0)
    corrected = as_probabilities(raw, (raw.frequencies - 0.03) / 0.94)
    assert corrected.values.min() < -0.005
    exact, found = fx.reconstruct(raw, 3, "mle"), fx.reconstruct(corrected, 3, warn=False)
    assert (found.method, list(found.diagnostics)) == ("mle", ["corrected"])
    assert (abs(found.rho - exact.rho) < 0.5 * abs(exact.stderr)).all()
    assert abs(found.stderr) == pytest.approx(abs(exact.stderr), rel=0.25)
