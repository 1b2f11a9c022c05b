import numpy as np
import pytest
from numpy.testing import assert_allclose
from oracles import photon_statistics
from scipy import sparse, stats

import fockexplore as fx
from fockexplore.lab.data.kinds import KINDS
from fockexplore.lab.data.operators import design, tabled
from fockexplore.lab.data.operators.hermitian import basis

PATTERNS = {
    "square": fx.points.grid(1.5, 7).ravel(),
    "shifted": fx.points.grid(1.5, 7).ravel() + 0.375,
    "turned": fx.points.grid(1.5, 7).ravel() * np.exp(0.3j),
    "rings": (np.array([[0.5], [1.2]]) * np.exp(2j * np.pi * np.arange(7) / 7)).ravel(),
}


@pytest.mark.parametrize("count", [30, 60_000], ids=["bands", "kets"])
def test_structured_designs_agree_with_the_distributions(count):
    rng, coordinates = np.random.default_rng(0), basis(9)
    z, s = fx.points.scattered(3, count, seed=0), rng.integers(3, size=count)
    built = KINDS["counts"].design(coordinates, fx.Detector(), z, s)
    assert isinstance(built, design.BandDesign if count == 30 else design.KetDesign)
    rho, weights = fx.states.random(9, seed=0).matrix(9), rng.normal(size=count)
    expected = fx.displaced_number(rho, z, range(3))[s, np.arange(count)]
    x = coordinates.pack(rho)
    assert_allclose(built.forward(x), expected, atol=1e-13)
    assert_allclose(built.rows(slice(None)) @ x, expected, atol=1e-13)
    assert_allclose(built.adjoint(weights), weights @ built.rows(slice(None)), atol=1e-10)


def test_gram_matrices_from_shared_radii_and_mixed_rows():
    rng = np.random.default_rng(0)
    z = np.repeat([0.5, 1, 2], 20) * np.exp(2j * np.pi * rng.random(60))
    inner = KINDS["counts"].design(basis(5), fx.Detector(), z, rng.integers(2, size=60))
    mixing = sparse.vstack([2 * sparse.identity(60), sparse.random(4, 60, 0.2, random_state=0)])
    for built in inner, design.MixedDesign(inner, mixing, rng.integers(2, size=64)):
        rows, weights = built.rows(slice(None)), rng.random(built.count)
        assert_allclose(built.gram(weights), (rows.T * weights) @ rows, atol=1e-12)


@pytest.mark.parametrize("pattern", PATTERNS)
def test_gram_matrices_of_symmetric_patterns(pattern):
    z = PATTERNS[pattern]
    built = KINDS["counts"].design(basis(7), fx.Detector(), z.repeat(7), np.tile(range(7), len(z)))
    rows = built.rows(slice(None))
    for weights in np.ones(built.count), 1 + abs(z.repeat(7).imag), np.arange(built.count) % 5:
        assert_allclose(built.gram(weights * 1.0), (rows.T * weights) @ rows, atol=1e-12)


@pytest.mark.parametrize(
    ("dim", "points", "efficiency", "expected"),
    [
        (6, 30, 1, tabled.TabledBands),
        (6, 30, 0.7, tabled.TabledBands),
        (40, 400, 1, tabled.TabledKets),
    ],
)
def test_tables_of_points_by_readings_against_qutip(dim, points, efficiency, expected):
    rng, own = np.random.default_rng(0), basis(dim)
    places = fx.points.scattered(1.5, points, seed=0)
    # Shuffled, with some cells missing and some twice.
    point, s = np.divmod(rng.integers(8 * points, size=8 * points), 8)
    built = KINDS["counts"].design(own, fx.Detector(efficiency), places[point], s)
    assert isinstance(built, expected)
    rho = fx.states.random(dim, seed=0).matrix(dim)
    loss = stats.binom.pmf(np.arange(8)[:, None], np.arange(120), efficiency)
    table = np.array([loss @ photon_statistics(rho, z, 120) for z in places[:6]])
    known, weights = np.flatnonzero(point < 6), rng.normal(size=len(s))
    truth = table[point[known], s[known]]
    assert_allclose(built.forward(own.pack(rho))[known], truth, atol=1e-12)
    assert_allclose(built.rows(known) @ own.pack(rho), truth, atol=1e-12)
    assert_allclose(built.adjoint(weights), weights @ built.rows(slice(None)), atol=1e-10)
