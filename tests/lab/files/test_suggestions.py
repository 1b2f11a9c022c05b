"""A refusal shows a call only if that reads the file, and agrees with its names."""

import numpy as np
import pytest
from made_files import AXIS, IM, RE, SQUARE, W, assert_is_w, npy, npz, read, refusal, text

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
