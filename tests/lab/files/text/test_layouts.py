"""Matrices, columns with no names, units, formulas, and the scale of outcomes."""

import io
import re
import zipfile

import numpy as np
import pytest
from made_files import IM, RE, W, assert_is_w, read, text, with_axes, xlsx

import fockexplore as fx
from fockexplore.lab.files.interpret.options import Ambiguous

Z = RE + 1j * IM[:, None]
LISTED = np.column_stack([Z.real.ravel(), Z.imag.ravel(), W.ravel()]).tolist()
AS_WRITTEN = {"kind": "wigner", "transpose": False}
MATRICES = {
    **{f"corner {c}": text(with_axes(c)) for c in ("", "alpha", "Im\\Re", "W", 0, 8, "nan", "#")},
    "tabs": text(with_axes(), "\t"),
    "spaces, no corner": text(with_axes(), "  "),
    "spaces, worded corner": text(with_axes("Im z \\ Re z"), " "),
    "decimal commas": text(with_axes(), ";").replace(".", ","),
    "titles": "Run 7\n# taken on Monday\n\n" + text(with_axes()),
    "trailing commas": text(with_axes()).replace("\n", ",\r\n"),
    "xlsx": xlsx(notes=[["hello"]], map=[["A title"], [], *([None, *r] for r in with_axes(None))]),
}


@pytest.mark.parametrize("name", MATRICES)
def test_a_matrix_is_read_with_its_axes(name):
    assert_is_w(read(MATRICES[name], **AS_WRITTEN))


@pytest.mark.parametrize("corner", ["", "W", 0, "#"])
def test_an_empty_last_column_is_refused_or_noted(corner):
    axis, *rows = with_axes(corner)
    cut = [[*row[:-1], ""] for row in rows]
    with pytest.raises(ValueError, match="Row 2, column 9: the entry is empty"):
        read(text([axis, *cut]), kind="wigner")
    assert_is_w(read(text([axis, *cut]), **AS_WRITTEN, mask="nan"), W[:, :-1].size)
    assert_is_w(data := read(text([[*axis[:-1], ""], *cut]), **AS_WRITTEN), W[:, :-1].size)
    assert "ends in an empty cell" in " ".join(data.notes)
    assert "empty cell" not in " ".join(read(text([axis, *rows]), **AS_WRITTEN).notes)


def test_a_long_comment_of_numbers_is_no_axis():
    assert_is_w(read(text([["# gains", *range(20)], *with_axes()]), **AS_WRITTEN))


def test_a_matrix_with_an_extent():
    for content in (text(W), text(W, " "), xlsx(a=W.tolist())):
        assert_is_w(read(content, kind="wigner", extent=(2, -1.5, -1, 1.5), transpose=False))
        with pytest.warns(fx.TrustWarning, match="which way round"):
            read(content, kind="wigner", extent=(2, -1.5, -1, 1.5))
        with pytest.raises(Ambiguous, match="extent"):
            read(content, kind="wigner")
    assert read(text(W), **AS_WRITTEN, extent=2).z[[0, -1]].tolist() == [-2 - 2j, 2 + 2j]
    for corner in ("", 0):
        with pytest.raises(ValueError, match="Leave 'extent' out"):
            read(text(with_axes(corner)), kind="wigner", extent=2)


def test_an_axis_is_never_taken_for_photon_numbers():
    x = np.arange(5) / 2
    vacuum = 2 / np.pi * np.exp(-2 * (x**2 + x[:, None] ** 2))
    content = text([["alpha", *x], *np.column_stack([x, vacuum])])
    with pytest.warns(fx.TrustWarning, match="taken as a Wigner function"):
        assert read(content).values.tolist() == vacuum.ravel().tolist()
    with pytest.raises(Ambiguous, match="does not say what"):
        read(text([["alpha", *x], *np.column_stack([x, vacuum / 2])]))
    with pytest.warns(fx.TrustWarning, match="could be values"):
        read(text(vacuum), **AS_WRITTEN)
    assert read("alpha,0,1,2\n0,.6,.1,0\n1,.1,0,0", **AS_WRITTEN).z.tolist()[-1] == 2 + 1j
    assert read("re,im,0.0,1.0\n0,0,3,4").s.tolist() == [0, 1]
    with pytest.raises(ValueError, match="No column of values"):
        read("re,im,P0.5,P1.5\n0,0,0.3,0.4")


def test_gaps_in_a_matrix_or_table():
    rows = with_axes()
    rows[2][3], rows[4][8] = "", "NaN"
    with pytest.raises(ValueError, match=r"Row 3, column 4.*empty.*'mask'"):
        read(text(rows), kind="wigner")
    assert_is_w(read(text(rows), **AS_WRITTEN, mask="nan"), 46)
    table = [["re", "im", "W", "bad"], [0, 0, "", "TRUE"], *([*row, 0] for row in LISTED)]
    for mask in ("nan", "bad", np.arange(49) == 0):
        assert_is_w(read(text(table), mask=mask))


def test_columns_with_no_names_or_unknown_ones():
    assert_is_w(read(text(LISTED, "\t"), kind="wigner"))
    assert_is_w(read(text(row[::-1] for row in LISTED), columns={"wigner": 0, "im": 1, "re": "2"}))
    named = text([["A", "B", "C"], *LISTED])
    for content in (text(LISTED), named):
        with pytest.raises(Ambiguous, match="No header") as caught:
            read(content)
        assert_is_w(read(content, **caught.value.guess))
    with pytest.raises(Ambiguous, match=r"'A'.*'B'.*'C'"):
        read(named, kind="wigner")
    for content, message in [
        ("1 2\n3 4\n5\n6 7", "Row 3 has 1 cells"),
        ("1,2\n3,x\n6,7", "Row 2.*'x'"),
        ("1x,2\n3,4\n6,7", "Row 1.*'1x'"),
    ]:
        with pytest.raises(ValueError, match=message):
            read(content, kind="outcomes")


def test_a_row_of_units():
    for units in ("a.u.,a.u.,1", "-,-,-", "[a.u.],,"):
        data = read(f"re,im,W\n{units}\n{text(LISTED)}")
        assert_is_w(data)
        assert "Row 2 was read as the units of the columns." in data.notes
    data = read(xlsx(a=[["r", "theta", "s", "P"], [None, "(°)", None, "%"], [2, 3, 0, 1]]))
    assert (data.z[0], data.values[0]) == pytest.approx((2 * np.exp(np.pi / 60 * 1j), 0.01))
    assert read("r,theta,parity\n1,π,1\n2,0.5,0").z == pytest.approx([2j])
    with pytest.warns(fx.TrustWarning, match="'x1e-3' was not applied"):
        read("re,im,W\n,,x1e-3\n0,0,0.1")
    for content, message in [
        ("re,im\nmV,mV\n1,2", "volts.*'scale'"),
        ("I (V),Q (V)\n1,2", "volts.*'scale'"),
        ("r,theta,parity\n,turns,\n1,1,1", "'turns'"),
        ("re,im,W\nnan,nan,nan\n0,0,0", "Row 2.*NaN"),
        ("re,im,W\n1,1,-\n0,0,0", "Row 2.*not a number"),
    ]:
        with pytest.raises(ValueError, match=message):
            read(content)


def with_stored_values(content, value):
    with (
        zipfile.ZipFile(io.BytesIO(content)) as old,
        zipfile.ZipFile(new := io.BytesIO(), "w") as out,
    ):
        for name in old.namelist():
            out.writestr(
                name, re.sub(rb"</f><v ?/?>(</v>)?", b"</f><v>%b</v>" % value, old.read(name))
            )
    return new.getvalue()


def test_a_formula_with_no_stored_value_is_refused_by_its_cell():
    content = xlsx(a=[["re", "im", "W"], [0, 0, 0.1], ["=A2", "=B2", "=C2"], [1, 0, 0.2]])
    for options in ({}, {"mask": "nan"}):
        with pytest.raises(ValueError, match="cell A3 is a formula with no stored value"):
            read(content, **options)
    assert read(with_stored_values(content, b"0.5")).values.tolist() == [0.1, 0.5, 0.2]
    assert len(read(xlsx(a=[["re", "im", "W", "note"], [0, 0, 0.1, "=C2"]]))) == 1
    rows = with_axes()
    rows[2][1] = "=1/2"
    with pytest.raises(ValueError, match="cell B3"):
        read(xlsx(a=rows), kind="wigner")
    with pytest.raises(ValueError, match="cell A2"):
        read(xlsx(a=[["state", "re", "im"], ["=B2", 0, 0]]))


def test_outcomes_named_x_and_y_are_read_with_a_warning():
    with pytest.warns(fx.TrustWarning, match="taken as Re z and Im z"):
        assert read("x,y\n1,2").z == [1 + 2j]
    assert read("x,y\n1,2", quadratures=False).z == [1 + 2j]
    assert read("x,y,W\n1,2,0.1").z == [1 + 2j]


def test_any_scale_of_the_axes():
    assert read("x,p\n1,2", scale=0.5).z == [0.5 + 1j]
    assert read("I (mV),Q (mV)\n100,200", scale=0.01, conjugate=True).z == [1 - 2j]
    hbar_2 = [[2 * x, 2 * p, w / 4] for x, p, w in LISTED]
    assert_is_w(read(text([["x", "p", "W"], *hbar_2]), scale=0.5))
    assert read("x,p,parity\n1,2,0.5", scale=0.5).values == [0.5]
    for options in ({"scale": 0}, {"scale": 1, "quadratures": True}, {"extent": 2}):
        with pytest.raises(ValueError, match=r"scale|extent"):
            read("re,im\n1,2", **options)


@pytest.mark.parametrize("name", ["chi", "Re(χ)", "chi_re", "Characteristic function", "χ(α)"])
@pytest.mark.parametrize("kind", [None, "parity", "outcomes"])
def test_a_characteristic_function_is_refused_by_its_name(name, kind):
    with pytest.raises(ValueError, match="characteristic function") as caught:
        read(f"re,im,{name}\n0,0,1", kind=kind)
    assert not re.search("parity|[Nn]ame it", str(caught.value))
