"""A refusal shows the readings that work, are physically possible, and agree with the names."""

import numpy as np
import pytest
from made_files import AXIS, IM, RE, SQUARE, W, assert_is_w, npy, npz, read, refusal, text

import fockexplore as fx

Z = (RE + 1j * IM[:, None]).ravel()


@pytest.mark.parametrize(
    ("content", "count"),
    [
        (npz(scan_im=AXIS, scan_re=AXIS, signal=SQUARE), SQUARE.size),
        (npz(time=np.arange(48), scan_im=Z.imag, signal=W.ravel(), scan_re=Z.real), 48),
        (text([["scan_im", "signal", "scan_re"], *zip(Z.imag, W.flat, Z.real, strict=True)]), 48),
    ],
    ids=["a grid", "vectors", "a table"],
)
def test_a_call_follows_the_names(content, count):
    error = refusal(content)
    assert error.call == {"columns": {"re": "scan_re", "im": "scan_im", "wigner": "signal"}}
    assert_is_w(read(content, transpose=False, **error.call), count)


def test_a_call_names_the_kind_and_the_phase_that_the_names_do():
    assert refusal(npz(a=RE, b=IM, parity_mean=W)).call["columns"]["parity"] == "parity_mean"
    assert refusal({"run3_parity.npy": npy(np.pi / 2 * SQUARE)}).call == {
        "kind": "parity",
        "extent": 2.5,
    }
    assert refusal({"q_30deg.npy": npy(RE)}).call == {"kind": "homodyne"}
    assert refusal({"phases.npy": npy(RE)}).call is None


def test_a_call_keeps_the_options_that_were_given():
    error = refusal(content := npz(a=-RE, b=-IM, c=W), flip_sign=True)
    assert "fx.read(path, flip_sign=True, columns={" in str(error)
    assert_is_w(read(content, **error.call))


def test_no_extent_is_suggested_against_a_files_own_axes():
    assert refusal(npz(re=RE[1:], im=IM, W=W)).call is None


def test_no_call_is_shown_that_fails():
    error = refusal(npz(a=RE, b=IM, c=900 * W))
    assert error.call is None and "fx.read" not in str(error)
    assert "far outside the range" in str(error)


X = np.random.default_rng(0).normal(size=(30, 4))


@pytest.mark.parametrize(
    ("content", "options"),
    [
        (text(X), {"kind": "homodyne"}),
        (npz(phase=0.5, run1=X[:, 0], run2=X[:, 1]), {"kind": "homodyne"}),
        ("vacuum,voltage\n" + text(X[:, :2]), {"kind": "homodyne"}),
        (npz(vacuum=X[:, 0], a=X[:, 1]), {}),
        ("time since trigger,signal\n" + text(X[:, :2]), {"kind": "homodyne"}),
        (npy(X[:, 0]), {"kind": "wigner"}),
    ],
    ids=["columns", "runs", "a vacuum's column", "a vacuum's array", "times", "another kind"],
)
def test_no_call_takes_samples_for_phases_or_positions_or_changes_the_kind(content, options):
    assert refusal(content, **options).call is None


def test_xarrays_name_for_a_nameless_array_suggests_no_role():
    content = npz(re=RE, im=IM, __xarray_dataarray_variable__=W)
    assert_is_w(read(content, **refusal(content).call))


def test_numbered_columns_are_offered_a_phase_each():
    call = refusal("run1,run2,run3,run4\n" + text(X), kind="homodyne").call
    assert call == {"kind": "homodyne", "phases": [0, 45, 90, 135], "degrees": True}


GRID = AXIS + 1j * AXIS[:, None]
ONE_PHOTON = (4 * abs(GRID) ** 2 - 1) * np.exp(-2 * abs(GRID) ** 2)


def framed(values):
    return text([["", *AXIS], *np.column_stack([AXIS, values])])


@pytest.mark.parametrize(
    ("values", "kinds"),
    [
        (ONE_PHOTON, ["parity"]),
        (np.exp(-2 * abs(GRID) ** 2), ["parity"]),
        (np.exp(-(abs(GRID) ** 2)) / np.pi, ["wigner", "parity", "husimi"]),
        (np.rint(900 * np.exp(-(abs(GRID) ** 2))), ["histogram"]),
        (1e-3 * ONE_PHOTON, []),
    ],
    ids=["negative", "high", "low", "whole", "faint"],
)
def test_only_the_kinds_that_the_values_allow_are_offered(values, kinds):
    assert [reading["kind"] for reading in refusal(framed(values)).readings] == kinds


def test_a_map_that_would_hold_several_states_is_not_offered():
    error = refusal(npz(a=3 * AXIS, b=3 * AXIS, c=SQUARE))
    assert not error.readings and "would hold 9 states" in str(error)


def test_volts_are_named_as_too_small_until_a_vacuum_calibrates_them():
    channels = 2e-3 * np.stack([1 + ONE_PHOTON, 1 - ONE_PHOTON], axis=-1)
    error = refusal(content := npz(x=AXIS, y=AXIS, Q=channels))
    assert not error.readings and "far too small" in str(error)
    with pytest.warns(fx.TrustWarning, match="far too small"):
        read(content, columns={"husimi": "Q[..., 0]"})
    data = fx.Dataset(GRID, parity=2e-3 * ONE_PHOTON)
    assert "far too small" in fx.reconstruct(data, 3, warn=False).diagnostics["calibration"]
    vacuum = fx.Dataset(GRID, parity=2e-3 * np.exp(-2 * abs(GRID) ** 2))
    assert fx.reconstruct(data, 3, reference=vacuum).rho[1, 1].real > 0.999


def test_a_hot_state_is_faint_but_wide():
    z = 4 * GRID
    assert not read(npz(z=z, W=2 / np.pi / 41 * np.exp(-2 * abs(z) ** 2 / 41))).warnings


def test_axes_whose_names_tell_nothing_are_offered_both_ways():
    error = refusal(content := npz(dac1=RE, dac2=IM, signal=W), kind="wigner")
    assert [reading["columns"]["re"] for reading in error.readings] == ["dac1", "dac2"]
    assert str(error).count("fx.read(path") == 2
    own, other = (read(content, **reading) for reading in error.readings)
    assert_is_w(own)
    np.testing.assert_allclose(other.z, 1j * own.z.conj())


@pytest.mark.parametrize(
    "content",
    [
        npz(X=RE, Y=IM, Z=W),
        npz(x=Z.real, y=Z.imag, z=W.ravel()),
        text([["x", "y", "z"], *zip(Z.real, Z.imag, W.flat, strict=True)]),
    ],
    ids=["axes", "vectors", "a table"],
)
def test_the_height_of_a_surface_is_no_position(content):
    assert refusal(content).call == {"kind": "wigner"}
    assert_is_w(read(content, kind="wigner"))


@pytest.mark.parametrize("name", ["state", "n", "shots", "fidelity"])
def test_positions_are_no_outcomes_while_numbers_of_their_size_are_unused(name):
    content = npz(I=X[:, 0], Q=X[:, 1], **{name: X[:, 2] > 0})
    assert f"['{name}'] would be left unused" in str(refusal(content, quadratures=False))
    with pytest.warns(fx.TrustWarning, match=f"'{name}'. was not used"):
        read(content, quadratures=False, kind="outcomes")
    assert len(read(content, kind="outcomes", columns={"re": "I", "im": "Q"})) == len(X)


def test_arrays_that_are_not_used_are_listed_in_every_layout():
    extent = (2, -1.5, -1, 1.5)
    for data in (
        read(npz(re=RE, im=IM, W=W, old=W)),
        read(npz(W=W, old=W), extent=extent, transpose=False),
    ):
        assert "Arrays not used: 'old'." in data.notes
