import io
from itertools import pairwise, product

import mpmath
import numpy as np
import pytest
import qutip
from coverage_study import (
    ORDINARY,
    ORDINARY_KINDS,
    coverage,
    ordinary_run,
    published_misses_and_bars,
    results,
)

import fockexplore as fx
from fockexplore import widgets
from fockexplore.lab.data.operators.hermitian import basis
from fockexplore.lab.estimate import figures_of_merit as merit
from fockexplore.lab.estimate.record import result_text
from fockexplore.lab.estimate.uncertainty.error_bars import Replicates, plain_state

KET = np.array([0.6, 0.48j, 0.64])


@pytest.fixture(scope="module")
def result():
    return fx.reconstruct(fx.simulate(KET, fx.points.grid(1.5, 5), shots=2000, seed=0), 3, "mle")


@pytest.mark.parametrize(
    ("state", "g2", "parity", "decibels"),
    [
        (fx.states.coherent(1 + 0.5j), 1, np.exp(-2.5), 0),
        (fx.states.thermal(0.5), 2, 0.5, -10 * np.log10(2)),
        (fx.states.fock(3), 2 / 3, -1, -10 * np.log10(7)),
        (fx.states.squeezed(0.5j), 3 + np.sinh(0.5) ** -2, 1, 10 * np.log10(np.e)),
    ],
)
def test_closed_forms(state, g2, parity, decibels):
    rho = state.matrix(70)
    found = merit.g2(rho), merit.parity(rho), merit.squeezing_db(rho)
    assert found == pytest.approx((g2, parity, decibels), abs=1e-9)


def test_a_displacement_leaves_the_squeezing_alone():
    rho = fx.states.squeezed(0.3 + 0.4j, 1 - 0.5j).matrix(70)
    assert merit.squeezing_db(rho) == pytest.approx(10 * np.log10(np.e), abs=1e-9)


@pytest.mark.parametrize("n", [0, 1, 4, 20])
def test_the_negative_volume_of_a_number_state(n):
    zeros = [0, *(np.polynomial.laguerre.laggauss(n)[0] if n else ()), 200]
    pieces = [
        mpmath.quad(lambda x: (-1) ** n * mpmath.laguerre(n, 0, x) * mpmath.exp(-x / 2) / 2, ends)
        for ends in pairwise(zeros)
    ]
    exact = -sum(piece for piece in pieces if piece < 0)
    found = merit.negative_volume(n + 1)(fx.states.fock(n).matrix(n + 1))
    assert found == pytest.approx(float(exact), rel=1e-3, abs=1e-12)


@pytest.mark.parametrize("seed", range(3))
def test_the_negative_volume_against_qutip(seed):
    rho, x = fx.states.random(6, 1 + seed, seed=seed).matrix(6), np.linspace(-4.5, 4.5, 451)
    exact = np.maximum(-qutip.wigner(qutip.Qobj(rho), x, x, g=2), 0).sum() * (x[1] - x[0]) ** 2
    assert merit.negative_volume(6)(rho) == pytest.approx(exact, abs=1e-4)


@pytest.mark.parametrize("angle", [1, -2.5, 3.1])
@pytest.mark.parametrize("target", [fx.states.coherent(1), fx.states.random(4, 2, seed=0)])
def test_the_best_rotation_is_the_one_that_was_made(target, angle):
    data = fx.simulate(target.rotated(angle), fx.points.grid(2, 7), shots=10**4, seed=0)
    result = fx.reconstruct(data, 9 if target.size is None else 4, "mle", warn=False)
    value, error = found = result.fidelity(target, rotate=True)
    assert found.angle == pytest.approx(angle, abs=0.02) and 0 <= 1 - value < 4 * error < 0.03
    assert value == pytest.approx(result.fidelity(target.rotated(found.angle)).value, abs=1e-7)
    assert "at an angle of" in repr(found)


def test_of_equally_good_angles_the_least_is_given():
    cat = fx.states.cat(1.5)
    root = cat.ket(25)[:, None]
    assert merit.best_rotation(cat.rotated(2.9).matrix(25), root) == pytest.approx(
        (1, 2.9 - np.pi), abs=1e-4
    )
    assert merit.best_rotation(np.diag([0.3, 0.7]), np.array([[0], [1]])) == pytest.approx((0.7, 0))


def test_a_function_gets_the_bar_of_the_same_quantity_by_name(result):
    photons = result.estimate(lambda rho: np.trace(rho @ np.diag(range(3))))
    assert photons == pytest.approx(result.mean_photons(), rel=1e-6)
    purity = result.estimate(lambda rho: np.trace(rho @ rho))
    assert purity == pytest.approx(result.purity(), rel=0.02)
    assert fx.load(io.StringIO(result_text(result))).g2() == result.g2()


def test_a_function_sees_only_states_and_cannot_spoil_the_result(result):
    def entropy(rho):
        weights = np.linalg.eigvalsh(rho)
        assert weights.min() > -1e-12 and weights.sum() == pytest.approx(1)
        rho[:] = 0
        return -sum(w * np.log(w) for w in weights if w > 0)

    before = result.purity()
    value, error = result.estimate(entropy)
    assert value < 3 * error < 0.1 and result.purity() == before


@pytest.mark.parametrize(
    ("function", "message"),
    [
        ("g2", "must take a matrix"),
        (np.diag, "one real number"),
        (lambda rho: None, "one real number"),
        (lambda rho: rho[1, 0], "Take its real part"),
    ],
)
def test_a_function_that_gives_no_real_number_is_refused(result, function, message):
    with pytest.raises((TypeError, ValueError), match=message):
        result.estimate(function)


def test_the_vacuum_has_no_g2():
    vacuum = fx.reconstruct(fx.simulate([1], fx.points.grid(1, 3), shots=100, seed=0), 1, "mle")
    with pytest.warns(fx.TrustWarning, match="not finite"):
        assert np.isnan(vacuum.g2()).all()


@pytest.mark.seconds
def test_thermal_light_is_covered_and_has_one_bar_at_any_angle():
    state, covered = fx.states.thermal(0.5), []
    for seed in range(10):
        data = fx.simulate(state, phases=np.arange(12) * np.pi / 12, shots=500, seed=seed)
        fit = fx.reconstruct(data, warn=False)
        value, error = fit.fidelity(state)
        assert tuple(fit.fidelity(state, rotate=True)) == pytest.approx((value, error), rel=1e-4)
        covered.append((1 - value) / error)
    assert 0.5 < np.median(covered) < 1.1 and max(covered) < 2.5


@pytest.mark.slow
def test_the_bars_cover_ordinary_light():
    runs = [
        ordinary_run(family, kind, 700 + seed, is_dim_given=bool(seed))
        for family, kind, seed in product(ORDINARY, ORDINARY_KINDS, range(2))
    ]
    assert 0.55 <= coverage(runs).within_one.mean() <= 0.85


@pytest.mark.seconds
@pytest.mark.parametrize(
    ("family", "quantity"),
    [("squeezed", "squeezing_db"), ("cat", "squeezing_db"), ("thermal", "g2")],
)
def test_the_bars_of_ratios_cover_the_floor_that_noise_adds_to_a_wigner_map(family, quantity):
    (state, dim), z = ORDINARY[family], fx.points.grid(np.sqrt(10), 21)
    truth, exact, covered = getattr(merit, quantity)(state.matrix(30)), fx.wigner(state, z), []
    for noise in np.random.default_rng(0).normal(0, 0.02, (40, *z.shape)):
        fit = fx.reconstruct(fx.Dataset(z, wigner=exact + noise), dim, check_model=False)
        value, error = getattr(fit, quantity)()
        covered.append(abs(value - truth) <= error)
    # Forty runs leave the share uncertain by 7 points.
    assert np.mean(covered) == pytest.approx(0.68, abs=0.19)


def test_the_plain_state_leaves_empty_levels_empty():
    own, rho = basis(4), np.diag([0.72, 0.24, 0.02, 0.02])
    noise = np.diag([0.02, -0.02, 0.02, -0.02])
    replicates = Replicates(own.pack(rho), own.pack(np.array([rho + noise, rho - noise])))
    assert own.unpack(plain_state(replicates, own)) == pytest.approx(np.diag([0.75, 0.25, 0, 0]))


@pytest.mark.seconds
def test_the_bars_cover_the_truth():
    """`python -m benchmarks --only coverage` holds each quantity to this by itself."""
    runs = [
        published_misses_and_bars(*run) for run in results("wigner", 3, "mixed", range(500, 512))
    ]
    # Sixty values leave the share uncertain by 6 points.
    assert coverage(runs).within_one.mean() == pytest.approx(0.68, abs=0.15)


def test_a_result_is_taken_wherever_a_state_is(result):
    assert fx.fidelity(result, KET) == pytest.approx(result.fidelity(KET).value)
    assert result.fidelity(result).value == pytest.approx(1)
    assert fx.wigner(result, 0) == pytest.approx(2 / np.pi * result.parity().value)
    assert fx.simulate(result, [0], shots=None).values == pytest.approx(result.rho.diagonal())
    assert fx.tomogram_series(result, 1, 0, 5).exact == pytest.approx(result.rho[1, 0])
    assert fx.states.mixture([result, [1]]).matrix(3)[2, 2] == pytest.approx(result.rho[2, 2] / 2)
    assert fx.Observable(result).generator.size == 3
    assert widgets.Explorer(state=result).chosen_state().matrix(3) == pytest.approx(result.rho)
    with pytest.raises(ValueError, match="Only kets"):
        fx.states.superposition([result, result])


def test_a_formula_stands_for_the_nearest_state_with_a_warning():
    data = fx.simulate(KET, fx.points.rings([0.4, 0.8, 1.2], 5), shots=200, seed=0)
    linear = fx.reconstruct(data, 3, "single", warn=False)
    with pytest.warns(fx.TrustWarning, match="nearest"):
        assert fx.fidelity(linear, KET) == pytest.approx(linear.fidelity(KET).value)
    with pytest.warns(fx.TrustWarning, match="nearest"):
        assert linear.fidelity(KET, rotate=True).error > 0
    assert linear.estimate(np.trace).value == pytest.approx(np.trace(linear.rho))
