"""Which way round a map is."""

import numpy as np
import pandas as pd
import pytest
from made_files import AXIS, SQUARE, assert_is_w, coherent_wigner, npy, npz, read, text, written

import fockexplore as fx
from fockexplore.support.trust import collected_warnings

Z = AXIS + 1j * AXIS[:, None]


def framed(values, corner="", x=AXIS, y=AXIS):
    return text([[corner, *x], *np.column_stack([y, values])])


def warns(content, **options):
    with collected_warnings() as warned:
        read(content, **options)
    return any("which way round" in warning for warning in warned)


@pytest.mark.parametrize(
    ("corner", "rows_are_re"),
    [
        *((c, True) for c in ("re", "Re z", "Re(α)", "x", "re\\im", "x \\ p", "q/p", "I\\Q")),
        *((c, False) for c in ("im", "Im z", "y", "p", "Im\\Re", "p\\x", "Q\\I", "imag")),
        ("Re z \\ Im z", True),
        ("re↓ im→", True),
        ("re → im ↓", False),
    ],
)
def test_a_corner_names_the_rows(corner, rows_are_re):
    assert_is_w(read(framed(SQUARE.T if rows_are_re else SQUARE, corner), kind="wigner"), Z.size)


@pytest.mark.parametrize(("rows", "columns"), [("re", "im"), ("im", "re"), ("x", "p")])
@pytest.mark.parametrize("values", ["W", ["W"]])
def test_pandas_pivots(rows, columns, values):
    names = (rows, columns) if rows != "im" else (columns, rows)
    long = pd.DataFrame({names[0]: Z.real.ravel(), names[1]: Z.imag.ravel(), "W": SQUARE.ravel()})
    table = long.pivot(index=rows, columns=columns, values=values)
    for content in table.to_csv(), table.to_csv(sep=";", decimal=","), written(table.to_excel):
        assert_is_w(read(content, kind="wigner"), Z.size)
    if values == "W":
        assert_is_w(read(table.reset_index().to_csv(), kind="wigner"), Z.size)


def test_a_fault_in_a_pivots_axis_is_placed():
    with pytest.raises(ValueError, match="Row 1, column 3: the entry = 'n/a'"):
        read(framed(SQUARE, "re").replace("-2.0", "n/a", 1), kind="wigner")


def test_a_polar_pivot():
    r, theta = np.linspace(0.25, 2, 8), np.linspace(0, 315, 8)
    values = coherent_wigner(r[:, None] * np.exp(1j * np.radians(theta)))
    for content in framed(values, "r", theta, r), framed(values.T, "theta\\r", r, theta):
        assert_is_w(read(content, kind="wigner", degrees=True), 64)


def test_the_user_overrules_a_corner():
    assert_is_w(read(framed(SQUARE, "re"), kind="wigner", transpose=False), Z.size)
    with pytest.warns(fx.TrustWarning, match="against the corner"):
        assert_is_w(read(framed(SQUARE, "re\\im"), kind="wigner", transpose=False), Z.size)


@pytest.mark.parametrize(
    ("make", "options"),
    [
        (framed, {"kind": "wigner"}),
        (lambda w: framed(w[::-1], y=AXIS[::-1]), {"kind": "wigner"}),
        (text, {"kind": "wigner", "extent": 2.5}),
        (npy, {"kind": "wigner", "extent": 2.5}),
        (lambda w: npz(re=AXIS, im=AXIS, W=w), {}),
    ],
)
def test_a_square_map_warns_if_its_transpose_is_another_state(make, options):
    noise = np.random.default_rng(0).normal(0, 0.02, Z.shape)
    assert warns(make(SQUARE), **options) and warns(make(SQUARE + noise), **options)
    assert_is_w(read(make(SQUARE), transpose=False, **options), Z.size)
    assert_is_w(read(make(SQUARE.T), transpose=True, **options), Z.size)
    # Exchanging Re z and Im z leaves one photon alone, and a coherent state on the diagonal.
    photon = 2 / np.pi * (4 * abs(Z) ** 2 - 1) * np.exp(-2 * abs(Z) ** 2)
    for same in photon, 2 / np.pi * np.exp(-2 * abs(Z - 0.5 - 0.5j) ** 2):
        assert not warns(make(same), **options) and not warns(make(same + noise), **options)


def test_axes_that_differ_turn_with_their_map():
    x, y = np.linspace(-2, 2, 21), np.linspace(-3, 2.5, 21)
    z = x + 1j * y[:, None]
    assert not warns(framed(2 / np.pi * np.exp(-2 * abs(z) ** 2), "", x, y), kind="wigner")
    assert warns(framed(coherent_wigner(z), "", x, y), kind="wigner")


def test_masked_values_and_positions_for_each_value_raise_no_doubt():
    spoilt = 2 / np.pi * np.exp(-2 * abs(Z) ** 2)
    spoilt[0, -3:] = 1
    assert not warns(npz(re=AXIS, im=AXIS, W=spoilt), max_radius=2.5)
    assert_is_w(read(npz(re=Z.real.T, im=Z.imag.T, W=SQUARE.T)), Z.size)


@pytest.mark.parametrize(("centre", "doubt"), [(0.8, True), (0, False)])
def test_numpys_histogram(centre, doubt):
    outcomes = np.random.default_rng(0).normal([[centre], [0]], 0.5**0.5, (2, 20_000))
    counts, x, y = np.histogram2d(*outcomes, np.linspace(-5, 5, 31))
    assert warns(npz(re=x, im=y, counts=counts)) == doubt
    data = read(npz(re=x, im=y, counts=counts), transpose=True)
    assert np.average(data.z, weights=data.values) == pytest.approx(centre, abs=0.02)


@pytest.mark.parametrize(("centre", "least", "most"), [(0.8 + 0.2j, 28, 40), (0.5 + 0.5j, 0, 1)])
def test_a_coarse_map_of_few_shots(centre, least, most):
    even = (1 + np.exp(-2 * abs(Z - centre) ** 2)) / 2
    maps = np.random.default_rng(0).binomial(50, even, (40, *Z.shape)) / 25 - 1
    assert least <= sum(warns(npz(re=AXIS, im=AXIS, parity=one)) for one in maps) <= most


@pytest.mark.parametrize(("rows", "columns"), [(21, 15), (12, 31), (41, 40)])
@pytest.mark.parametrize("noise", [0, 0.02])
def test_the_shape_of_a_matrix_decides_nothing(rows, columns, noise):
    x, y = np.linspace(-2, 2, columns), np.linspace(-2.5, 2.5, rows)
    z, errors = x + 1j * y[:, None], np.random.default_rng(0).normal(0, noise, (rows, columns))
    lopsided = [
        fx.states.coherent(0.8 + 0.2j),
        fx.states.cat(1.2),
        fx.states.squeezed(0.3),
        [0.6, 0, 0.8],
    ]
    for state in lopsided:
        assert warns(framed(fx.wigner(state, z) + errors, "", x, y), kind="wigner")
    for state in [1], [0, 1], fx.states.thermal(0.5), fx.states.coherent(0.4 + 0.4j):
        assert not warns(framed(fx.wigner(state, z) + errors, "", x, y), kind="wigner")
    square = np.linspace(-2, 2, columns) + 1j * np.linspace(-2, 2, rows)[:, None]
    assert warns(text(coherent_wigner(square) + errors), kind="wigner", extent=2)
