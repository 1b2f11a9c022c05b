"""Homodyne samples with their phases muddled, or in the wrong units."""

import io

import numpy as np
import pytest
from coverage_study import results

import fockexplore as fx
from fockexplore.lab.estimate.record import result_text

KET = np.array([0.6, 0, 0.8])


def in_volts(data, gain=0.02, offset=0.003):
    return fx.Dataset.from_homodyne(data.phase, gain * data.quadrature + offset)


def vacuum_trace(seed, count=2000, **units):
    x = np.random.default_rng([seed, 5]).normal(0, 0.5**0.5, count)
    return in_volts(fx.Dataset.from_homodyne(0, x), **units)


@pytest.mark.parametrize(("count", "shots"), [(12, 500), (20, 200)])
def test_phases_in_the_order_of_text_are_a_poor_fit(count, shots):
    phases = np.linspace(0, np.pi, count)
    x = fx.simulate(KET, phases=phases, shots=shots, seed=0).quadrature.reshape(count, shots)
    assert fx.reconstruct(fx.Dataset.from_homodyne(phases[:, None], x), 5).diagnostics == {}
    muddled = x[np.argsort([str(k + 1) for k in range(count)])]
    result = fx.reconstruct(fx.Dataset.from_homodyne(phases[:, None], muddled), 5, warn=False)
    assert result.statistics["chi_squared_per_value"] < 1.3  # which alone would pass
    assert list(result.diagnostics) == ["poor_fit"]
    assert "each phase goes with its own samples" in result.diagnostics["poor_fit"]


def test_sound_scans_raise_no_alarm():
    fits = [run[0] for run in results("homodyne", 3, "96% pure", range(500, 520), "mle")]
    assert not any({"poor_fit", "calibration"} & set(fit.diagnostics) for fit in fits)


@pytest.mark.parametrize(
    ("state", "phases", "words"),
    [
        (fx.states.coherent(0.8), np.arange(6) * np.pi / 6, "in every direction"),
        (fx.states.coherent(0.8), [0, np.pi / 2], "in every direction"),
        (fx.states.squeezed(0.6), np.arange(6) * np.pi / 6, "geometric mean"),
    ],
)
def test_a_variance_that_no_state_has_is_named(state, phases, words):
    data = in_volts(fx.simulate(state, phases=phases, shots=2000, seed=0), 0.5**0.5, 0)
    message = fx.reconstruct(data, 5, warn=False).diagnostics["calibration"]
    assert words in message and float(message.split("at most ")[1][:4]) == pytest.approx(
        0.25, abs=0.02
    )


@pytest.mark.parametrize("phases", [[0], [0, 0.2], np.arange(6) * np.pi / 6])
def test_squeezing_is_no_fault_of_units(phases):
    data = fx.simulate(fx.states.squeezed(0.6), phases=phases, shots=3000, seed=0)
    assert "calibration" not in fx.reconstruct(data, 10, warn=False).diagnostics


def test_one_phase_sets_no_bound_on_the_vacuums_variance():
    assert "calibration" not in fx.reconstruct(vacuum_trace(0), 3, warn=False).diagnostics


def test_a_trace_of_the_vacuum_gives_the_units():
    data = in_volts(fx.simulate(KET, phases=np.arange(5) * np.pi / 5, shots=2000, seed=0))
    result = fx.reconstruct(data, reference=vacuum_trace(0, 20_000))
    assert result.fidelity(KET).value > 0.97
    for name, truth in {"offset": 0.003, "scale": 50}.items():
        value, error = result.calibration[name]
        assert abs(value - truth) < 3 * error < 0.1 * truth
    loaded = fx.load(io.StringIO(result_text(result)))
    assert (loaded.comparison().predicted == result.comparison().predicted).all()


def test_the_bars_carry_the_noise_of_a_short_vacuum_trace():
    rho, found = np.array([[0.5, 0.3], [0.3, 0.5]]), []
    for seed in range(40):
        data = in_volts(fx.simulate(rho, phases=[0, 1, 2], shots=3000, seed=seed))
        result = fx.reconstruct(
            data, 2, reference=vacuum_trace(seed, 500), check_model=False, warn=False
        )
        found.append([result.mean_photons(), (result.rho[1, 0].imag, result.stderr[1, 0].imag)])
    values, errors = np.moveaxis(found, -1, 0)
    scatter = np.sqrt(((values - [0.5, 0]) ** 2).mean(axis=0))
    assert errors.mean(axis=0) == pytest.approx(scatter, rel=0.3)
    quick = result.mean_photons().error
    result.compute_errors(40, progress=False)
    assert result.mean_photons().error == pytest.approx(quick, rel=0.35)


@pytest.mark.parametrize(
    ("reference", "message"),
    [
        (fx.simulate([0, 1], phases=[0], shots=2000, seed=0), "not a vacuum"),
        (fx.simulate([1], shots=100, seed=0), "same way"),
        (vacuum_trace(0, 5), "at least 30"),
    ],
)
def test_a_reference_that_is_no_vacuum_trace_is_refused(reference, message):
    with pytest.raises(ValueError, match=message):
        fx.reconstruct(
            fx.simulate(KET, phases=[0, 1, 2], shots=100, seed=0), 3, reference=reference
        )


def test_traces_in_volts_need_their_vacuum_once(tmp_path):
    def saved(name, x):
        rows = "".join(f"{k * 1e-6},{3 * value}\n" for k, value in enumerate(x))
        (path := tmp_path / f"{name}.csv").write_text(f"time (s),voltage (V)\n{rows}")
        return path

    x = fx.simulate([0.6, 0.8], phases=np.radians([0, 60, 120]), shots=800, seed=0).quadrature
    paths = [saved(f"trace_{60 * k}deg", part) for k, part in enumerate(x.reshape(3, -1))]
    vacuum = saved("vacuum", vacuum_trace(0, gain=1, offset=0).quadrature)
    assert "in volts" in fx.reconstruct(fx.read(paths), 2, warn=False).diagnostics["calibration"]
    assert (
        fx.reconstruct(fx.read(paths), 2, reference=fx.read(vacuum)).fidelity([0.6, 0.8]).value
        > 0.95
    )
    for scaled in fx.read([*paths, vacuum]), fx.read(paths, vacuum_variance=4.5):
        with pytest.raises(ValueError, match="scaled differently"):
            fx.reconstruct(scaled, 2, reference=fx.read(vacuum))


def test_a_vacuum_that_is_read_with_the_traces_counts_as_a_reference(tmp_path):
    data = in_volts(fx.simulate([0.6, 0.8], phases=np.radians([0, 60, 120]), shots=3000, seed=0))
    vacuum = vacuum_trace(0, 500)
    traces = {f"x_{60 * k}deg": x for k, x in enumerate(data.quadrature.reshape(3, -1))}
    np.savez(tmp_path / "run.npz", vacuum=vacuum.quadrature, **traces)
    (listed := fx.read(tmp_path / "run.npz")).save(tmp_path / "run.csv")
    expected = fx.reconstruct(data, 3, reference=vacuum).mean_photons()
    for same in listed, fx.read(tmp_path / "run.csv"):
        assert fx.reconstruct(same, 3).mean_photons() == pytest.approx(expected, rel=1e-3)
    bare = fx.Dataset.from_homodyne(listed.phase, listed.quadrature)
    assert expected.error > 3 * fx.reconstruct(bare, 3).mean_photons().error
