"""The labels that pandas and R put round numbers."""

import numpy as np
import pandas as pd
import pytest
from made_files import AXIS, IM, RE, SQUARE, W, assert_is_w, read, refusal, text, written
from numpy.testing import assert_allclose

EXTENT = (2, -1.5, -1, 1.5)
Z = RE + 1j * IM[:, None]
each_way = pytest.mark.parametrize(
    "edges", [{}, {"index": False}, {"header": False}, {"index": False, "header": False}], ids=str
)


@each_way
def test_default_labels_are_neither_axes_nor_values(edges):
    frame = pd.DataFrame(W)
    for content in frame.to_csv(**edges), written(lambda file: frame.to_excel(file, **edges)):
        assert_is_w(read(content, kind="wigner", extent=EXTENT, transpose=False))
        assert "'extent'" in str(refusal(content, kind="wigner"))


@each_way
def test_default_labels_round_columns(edges):
    frame = pd.DataFrame(np.column_stack([Z.real.ravel(), Z.imag.ravel(), W.ravel()]))
    assert_is_w(read(content := frame.to_csv(**edges), kind="wigner"))
    assert_is_w(read(content, **refusal(content).call))
    first = int("index" not in edges)
    assert_is_w(read(content, columns={"re": first, "im": first + 1, "wigner": first + 2}))
    samples = np.random.default_rng(0).uniform(0, 3, (1200, 2))
    data = read(pd.DataFrame(samples).to_csv(**edges), kind="homodyne")
    assert_allclose([data.phase, data.quadrature], samples.T)


def test_a_named_index_says_which_way_round_a_labelled_matrix_is():
    content = pd.DataFrame(SQUARE.T).rename_axis("re").to_csv()
    assert_is_w(read(content, kind="wigner", extent=2.5), SQUARE.size)


def test_one_axis_is_not_enough():
    for frame in pd.DataFrame(W, index=IM), pd.DataFrame(W, columns=RE):
        assert "'extent'" in str(refusal(frame.to_csv(), kind="wigner"))
        assert_is_w(read(frame.to_csv(), kind="wigner", extent=EXTENT, transpose=False))
    with pytest.raises(ValueError, match="first row of the matrix is an axis"):
        read(pd.DataFrame(W, columns=RE / 2).to_csv(index=False), kind="wigner", extent=1)


def test_the_labels_of_r():
    names, rows = [f'"V{k}"' for k in range(1, 9)], [[f'"{k}"', *r] for k, r in enumerate(W, 1)]
    for content in text([['""', *names], *rows]), text([names, *rows], " "), text([names, *W]):
        assert_is_w(read(content, kind="wigner", extent=EXTENT, transpose=False))


def test_whole_steps_with_a_scale_are_axes():
    steps = np.arange(6)
    content = pd.DataFrame(np.exp(-(steps**2 + steps[:, None] ** 2) / 2)).to_csv()
    data = read(content, kind="parity", scale=0.5)
    assert_allclose(data.values, np.exp(-2 * abs(data.z) ** 2))


def test_a_matrix_and_its_axes_each_from_pandas():
    files = {name: pd.Series(AXIS).to_csv() for name in ("re.csv", "im.csv")}
    files["wigner.csv"] = pd.DataFrame(SQUARE).to_csv()
    assert_is_w(read(files, transpose=False), SQUARE.size)


def test_a_fault_is_placed_as_in_the_file():
    frame = pd.DataFrame(W)
    frame.loc[1, 2] = np.nan
    with pytest.raises(ValueError, match="Row 3, column 4"):
        read(frame.to_csv(), kind="wigner", extent=EXTENT)


def test_a_pivot_as_pandas_prints_it():
    frame = pd.DataFrame(SQUARE.T, pd.Index(AXIS, name="re"), pd.Index(AXIS, name="im"))
    assert_is_w(read(frame.to_string(float_format="%.12f"), kind="wigner"), SQUARE.size)
