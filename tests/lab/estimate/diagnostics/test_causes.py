"""Rival causes, false alarms, and advice that works when it is followed."""

import re

import faded_maps
import faults
import numpy as np
import pytest
import scant_data

import fockexplore as fx
from fockexplore.lab.estimate.fitted_state import findings_of
from fockexplore.lab.estimate.model.forward import Model
from fockexplore.lab.estimate.model.weighted import Fitter, weighting_from_values

Z = fx.points.grid(2.5, 31)
CONTRAST, ALPHA = 0.7, 0.4 + 0.3j
FADED = fx.Dataset(
    Z, wigner=faults.noisy(CONTRAST * fx.wigner(fx.states.coherent(ALPHA), Z), 0, 0.01)
)
OFFER = r"calibrate=\('(\w+)',\)(?: at dim (\d+))?, which gives ⟨n⟩ = (\S+) .*? of (\d\.\d+)"


def test_both_causes_come_with_their_own_state_and_the_measurement_that_decides():
    message = fx.reconstruct(FADED, 6, warn=False).diagnostics["calibration"]
    offers = {name: rest for name, *rest in re.findall(OFFER, message)}
    # The rival is thermal, with 2n̄ + 1 = 1/c, and lies at α/√c.
    rival = abs(ALPHA) ** 2 / CONTRAST + (1 / CONTRAST - 1) / 2, CONTRAST
    for name, truth in {"contrast": (abs(ALPHA) ** 2, 1), "scale": rival}.items():
        dim, *promised = offers[name]
        followed = fx.reconstruct(FADED, int(dim or 6), calibrate=name, warn=False)
        found = followed.mean_photons().value, followed.purity().value
        assert found == pytest.approx([*map(float, promised)], abs=0.006)
        assert found == pytest.approx(truth, abs=0.07)
    assert "To decide, give a measured vacuum" in message


def test_the_vacuum_does_decide():
    vacuum = fx.Dataset(Z, wigner=faults.noisy(CONTRAST * fx.wigner([1], Z), 1, 0.01))
    result = fx.reconstruct(FADED, 6, reference=vacuum)
    assert result.fidelity(fx.states.coherent(ALPHA)).value > 0.98


@pytest.mark.parametrize("calibrate", [(), ("contrast",), ("scale",)])
@pytest.mark.parametrize(
    "state",
    [fx.states.coherent(-0.7j), fx.states.squeezed(0.3), fx.states.thermal(0.2).displaced(0.5)],
    ids=["coherent", "squeezed", "thermal"],
)
@pytest.mark.slow
def test_fitting_one_cause_does_not_silence_the_other(state, calibrate):
    data = fx.Dataset(
        faults.GRID, parity=faults.noisy(0.75 * faults.parity(state, faults.GRID), 0, 0.01)
    )
    assert faults.causes_named(data, None, calibrate) == {
        "contrast",
        "scale",
    }


def test_a_dim_that_is_too_small_as_well_hides_neither_cause():
    values = 0.8 * faults.parity(fx.states.coherent(1.2), Z)
    data = fx.Dataset(Z, parity=faults.noisy(values, 0, 0.01))
    assert faults.causes_named(data, 6) == {"contrast", "scale"}


def test_exact_values_have_their_rival_too():
    exact = fx.Dataset(faults.GRID, wigner=0.9 * fx.wigner([1], faults.GRID))
    assert faults.causes_named(exact, 3, ("contrast",)) == {"contrast", "scale"}


def test_a_cause_that_the_data_rule_out_is_not_named():
    assert faults.causes_named(faults.faded(0), 4) == {"contrast"}
    assert faults.causes_named(faults.faded(0), 4, ("contrast",)) is None


def test_a_calibration_that_was_right_all_along_has_no_rival():
    sound = fx.Dataset(Z, wigner=faults.noisy(fx.wigner(fx.states.coherent(ALPHA), Z), 0, 0.01))
    assert faults.causes_named(sound, 5, ("contrast",)) is None


@pytest.mark.parametrize(("dim", "shots"), [(3, 1), (6, 3), (12, 1), (12, 10), (12, 100)])
@pytest.mark.seconds
def test_few_shots_raise_no_false_alarm(dim, shots):
    for seed in range(500, 506):
        fit = scant_data.sound_fit("parity", dim, shots, seed)
        assert not scant_data.ALARMS & set(fit.diagnostics)


@pytest.mark.parametrize("seed", [1026, 1039, 1048, 1057])
@pytest.mark.seconds
def test_a_mixed_state_at_ten_shots_is_no_faded_pure_one(seed):
    assert not scant_data.ALARMS & set(scant_data.sound_fit("parity", 12, 10, seed).diagnostics)


@pytest.mark.parametrize("shots", [10, 100])
@pytest.mark.seconds
def test_rare_clicks_do_not_pass_for_a_weak_signal(shots):
    for seed in range(1000, 1015):
        given = scant_data.sound_fit("clicks", 3, shots, seed)
        chosen = fx.reconstruct(given.data, method="mle", warn=False, progress=False)
        assert not scant_data.ALARMS & {*given.diagnostics, *chosen.diagnostics}


@pytest.mark.parametrize("seed", range(6))
@pytest.mark.seconds
def test_three_photons_at_ten_shots_are_no_strong_signal(seed):
    data = fx.simulate(fx.states.fock(3), fx.points.grid(3, 31), kind="parity", shots=10, seed=seed)
    assert fx.reconstruct(data, 12).diagnostics == {}


def test_an_unsuitable_reference_in_volts_gives_the_contrast_to_divide_by():
    def volts(state, contrast, seed):
        values = faults.noisy(contrast * faults.parity(state, faults.GRID), seed, 0.02)
        return fx.Dataset(faults.GRID, parity=-1e-3 * values)

    data = volts(faults.ONE, 0.7, 0)
    warned = fx.reconstruct(data, 3, reference=volts([1], 1, 1), warn=False).diagnostics
    unit = float(
        re.search(r"divide the values by its contrast of ([-\d.e]+\d)", warned["calibration"])[1]
    )
    assert (
        unit == pytest.approx(-1e-3, rel=0.02)
        and "calibrate=('contrast',)" in warned["calibration"]
    )
    followed = fx.reconstruct(
        fx.Dataset(data.z, parity=data.values / unit), 3, calibrate="contrast"
    )
    assert followed.fidelity(faults.ONE).value > 0.97


@pytest.mark.parametrize(
    ("state", "dim", "free"), [([0, 1], 5, ()), ([0, 1], 5, ("contrast",)), (np.eye(3) / 3, 3, ())]
)
@pytest.mark.seconds
def test_the_degrees_of_freedom_are_the_divergence_of_the_fit(state, dim, free):
    z = fx.points.grid(2, 8).ravel()
    values = faults.noisy(faults.parity(state, z), 0, 0.02)

    def fit(values):
        model = Model(fx.Dataset(z, parity=values), dim, fx.Detector())
        fitter = Fitter(weighting_from_values(model))
        trial = fitter.refined(fitter.state(model), free)
        return fitter.freedom(trial, free), trial.model.predict(trial.rho)

    steps = 0.004 * np.eye(len(z))
    slopes = [(fit(values + step)[1] - fit(values - step)[1]) @ step / 2 for step in steps]
    assert fit(values)[0] == pytest.approx(sum(slopes) / 0.004**2, rel=0.05)


@pytest.mark.parametrize("dim", [14, 16])
@pytest.mark.seconds
def test_raising_dim_does_not_silence_a_lost_contrast(dim):
    for data, truth in (FADED, CONTRAST), (faults.faded(0), 0.8):
        message = fx.reconstruct(data, dim, warn=False).diagnostics["calibration"]
        assert float(re.search(r"contrast of (0\.\d+)", message)[1]) == pytest.approx(
            truth, abs=0.04
        )


def test_the_tail_of_a_thermal_state_is_no_lost_contrast():
    values = faults.noisy(faults.parity(fx.states.thermal(2), faults.GRID), 0, 0.01)
    assert fx.reconstruct(fx.Dataset(faults.GRID, parity=values), 14).diagnostics == {}


@pytest.mark.parametrize("spare_levels", [None, 5])
@pytest.mark.slow
def test_a_lost_contrast_is_named_and_a_sound_map_is_not_blamed(spare_levels):
    cases = [(family, seed) for family in faded_maps.FAMILIES for seed in range(100, 105)]
    wrong, named = np.transpose([faded_maps.outcome(*case, True, spare_levels) for case in cases])
    assert wrong.sum() >= 15 and named[wrong].mean() >= 0.9
    assert sum(faded_maps.outcome(*case, False, spare_levels)[1] for case in cases) <= 1


@pytest.mark.parametrize("contrast", [0.8, 0.9])
@pytest.mark.seconds
def test_a_floor_of_high_levels_does_not_hide_a_faded_cat(contrast):
    even = 0.5 + contrast * faults.parity(fx.states.cat(1.5, np.pi), faults.GRID) / 2
    values = np.random.default_rng(3).binomial(500, even) / 250 - 1
    result = fx.reconstruct(fx.Dataset(faults.GRID, parity=values, shots=500), warn=False)
    assert findings_of(result).faded.calibration.contrast == pytest.approx(contrast, abs=0.04)
    assert "contrast" in result.diagnostics["calibration"]
