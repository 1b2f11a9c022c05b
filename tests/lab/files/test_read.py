import io
import json
import os
import pickle
import re

import numpy as np
import openpyxl
import pytest
from numpy.testing import assert_allclose

import fockexplore as fx
from fockexplore.lab.files import sources
from fockexplore.lab.files.text import named_columns

CLEAN = """re,im,s,counts,shots
0.5,-0.25,0,1200,2000
0.5,-0.25,1,800,2000
0,1.5,0,150,2000
0,1.5,1,1850,2000
"""
EUROPEAN = CLEAN.replace(",", ";").replace(".", ",")
BODY = CLEAN.split("\n", 1)[1]


def read(content, *arguments, **options):
    content = content.encode() if isinstance(content, str) else content
    return fx.read(io.BytesIO(content), *arguments, **options)


def workbook(**sheets):
    book, buffer = openpyxl.Workbook(write_only=True), io.BytesIO()
    for name, text in sheets.items():
        sheet = book.create_sheet(name)
        for line in text.splitlines():
            sheet.append([float(c) if c[-1:].isdigit() else c for c in line.split(",")])
    book.save(buffer)
    return buffer.getvalue()


def assert_clean(data):
    assert data.kind == "counts"
    assert_allclose(data.z, [0.5 - 0.25j] * 2 + [1.5j] * 2, atol=1e-9)
    assert (data.s.tolist(), data.values.tolist()) == ([0, 1, 0, 1], [1200, 800, 150, 1850])
    assert set(data.shots) == {2000}


SPELLINGS = {
    "clean": CLEAN,
    "bom": CLEAN.encode("utf-8-sig"),
    "utf-16": CLEAN.replace(",", "\t").encode("utf-16"),
    "utf-16 unmarked": CLEAN.encode("utf-16-be"),
    "code page": ("Messung vom März, 20 µs\n" + CLEAN).encode("cp1252"),
    "crlf": CLEAN.replace("\n", "\r\n"),
    "cr": CLEAN.replace("\n", "\r"),
    "decimal comma": "sep=;\n" + EUROPEAN,
    "thousands point": EUROPEAN.replace("2000", "2.000").replace("1200", "1.200"),
    "thousands comma": CLEAN.replace("2000", '"2,000"').replace("1200", "1\u202f200"),
    "whitespace": CLEAN.replace(",", "   "),
    "savetxt": "# made with numpy\n# " + CLEAN.replace(",", " ").replace("2000", "2.000000e+03"),
    "synonyms": " Re(alpha) , Im(α),N,Clicks,TRIALS\n" + BODY,
    "titles": 'Run 7: alpha, 3" lens\n# re and im are in units of z\n\n' + CLEAN,
    "gaps": CLEAN.replace("\n0,1.5,0", "\n,,,,\n\n# drift here\n0,1.5,0"),
    "extra": "\n".join(f"{k or ''},{row},ok," for k, row in enumerate(CLEAN.splitlines())),
    "minus": CLEAN.replace("-", "−"),
    "complex": CLEAN.replace("re,im", "z")
    .replace("0.5,-0.25", "0.5 - 0.25i")
    .replace("0,1.5", "(1.5j)"),
    "wide": "re,im,s=0,s=1,shots\n0.5,-0.25,1200,800,2000\n0,1.5,150,1850,2000",
    "wide without shots": "alpha;0;1\n0,5-0,25i;1200;800\n1,5i;150;1850",
    "polar": "|z|,theta (deg),n0,n1\n0.559016994375,-26.565051177,1200,800\n1.5,90,150,1850",
    "xlsx": workbook(notes="hello", data="A title\n\n" + CLEAN),
}


@pytest.mark.parametrize("name", SPELLINGS)
def test_every_spelling_gives_the_clean_files_data(name):
    assert_clean(read(SPELLINGS[name]))


def test_conventions():
    assert_clean(read("re,im,c0,c1\n-0.5,0.25,1200,800\n0,-1.5,150,1850", flip_sign=True))
    assert_clean(read(CLEAN.replace("counts", "APD"), columns={"counts": "APD"}))
    assert read("r,theta\n2,90", degrees=True).z == pytest.approx([2j])
    scaled = read("x,p,W\n1,0,0.1", quadratures=True)
    assert (scaled.z[0], scaled.values[0]) == pytest.approx((0.5**0.5, 0.2))
    assert read("re,im,P(0),P(1)\n0,0,25%,0.75").values.tolist() == [0.25, 0.75]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (CLEAN.replace("800", "NaN"), "Row 3.*NaN"),
        (CLEAN.replace("800", "-8"), "Row 3.*negative"),
        (CLEAN.replace("1850", "2001"), "Row 5.*exceed shots"),
        (CLEAN.replace("800", "80.5"), "Row 3.*whole"),
        (CLEAN.replace("800", ""), "Row 3.*empty"),
        (CLEAN.replace("800", "n/a"), "Row 3.*not a number"),
        (CLEAN.replace("0.25", "0,25"), "Row 2.*semicolons"),
        (CLEAN.replace("0,1.5,1", "#DIV/0!,1.5,1"), "Row 5.*not a number"),
        (CLEAN[:-12], "Row 5 has"),
        (CLEAN + "Total,,,4000,\n", "Row 6"),
        ("re;im;s;counts;shots\n1;1;0;5;1.000", "Row 2.*thousands"),
        ("re,im,c0,c1\n0,0,1,2\n0,1,3,-4", "Row 3.*negative"),
        ("state,re,im,wigner\na,0,0,0.1\nb,0,0,0.1\nb,0,1,7", "Row 4.*scale"),
        ("state,re,im,wigner\na,0,0,0.1\n,0,0,0.1", "Row 3.*label"),
        ("r,theta,parity\n1,0,0\n1,45,0", "Row 3.*degrees"),
        ("x,p,wigner\n0,0,0.1", "quadratures"),
        ("re,im,signal\n0,0,0.1", "signal"),
        ("re,im,s\n0,0,0\n0,0,1", "Row 3.*one observable"),
        ("re,im,s,counts\n0,0,1,5\n0,1,1,7", "need shots"),
        ("re,im,counts,shots\n0,0,1,5", "column s"),
        ("re,im,0,1,2+\n0,0,1,5,2", "saturation"),
        ("re,im,0,1,>1\n0,0,1,5,2", "saturation"),
        ("Re(-alpha),Im(-alpha),parity\n0,0,1", "flip_sign"),
        ("re,s,counts\n0,0,1", "re and im"),
        ("re,im,n,N,counts\n0,0,1,9,5", "Both"),
        (BODY, "No header"),
        ("re,im,wigner\n", "no rows"),
        ("", "empty"),
        ('{"re": [1]}', "not saved by fockexplore"),
        (pickle.dumps({"re": 1}), "pickle"),
        (pickle.dumps({"re": 1}, protocol=0), "pickle"),
        (bytes(range(256)) * 9, "not a text file"),
        (workbook(a=CLEAN)[:900], "not a readable"),
        (workbook(a=CLEAN, b=CLEAN), "Several sheets"),
    ],
    ids=lambda value: str(value)[:24],
)
def test_refusals_name_the_cause_and_the_row(content, message):
    with pytest.raises(ValueError, match=message):
        read(content)


def test_size_limits(monkeypatch):
    monkeypatch.setattr(named_columns, "MAX_ROWS", 3)
    with pytest.raises(ValueError, match="limit of 3 rows"):
        read(CLEAN)
    monkeypatch.setattr(sources, "MAX_BYTES", 10)
    with pytest.raises(ValueError, match=r"limit of .* MB"):
        read(CLEAN)


def test_a_million_rows():
    assert len(read("re,im\n" + "0.125,-1.5\n" * 10**6)) == 10**6


def test_whatever_is_skipped_is_said():
    assert "'ok'" in " ".join(read(SPELLINGS["extra"]).notes)
    assert "only 'data'" in " ".join(read(SPELLINGS["xlsx"]).notes)
    with pytest.warns(fx.TrustWarning, match="Row 6 looks like data"):
        assert_clean(read(CLEAN + "#1,1,0,5,10\n"))


def test_a_column_that_may_be_the_shots_is_pointed_out():
    with pytest.warns(fx.TrustWarning, match="'total'.*name it shots"):
        read(CLEAN.replace("shots", "total"))


def test_one_row_for_each_shot():
    text = "shot,re,im,n\n1,0,0,1\n2,1,0,3\n3,0,0,0\n4,0,0,1\n"
    data = read(text, kind="counts")
    rows = zip(data.z, data.s, data.values, data.shots, strict=True)
    assert list(rows) == [(0, 0, 1, 3), (0, 1, 2, 3), (1, 3, 1, 1)]
    with pytest.raises(ValueError, match=r"Row 3.*negative"):
        read(text.replace("0,3", "0,-3"), kind="counts")


def test_doubtful_labels_warn():
    text = "state,re,im,parity\nZürich 1,0,0,1\nZürich\xa01,0,1,0\n"
    with pytest.warns(fx.TrustWarning, match="Windows-1252"):
        assert len(read(text.encode("cp1252"), "Zürich 1")) == 2
    with pytest.warns(fx.TrustWarning, match="Row 4 is the only one"):
        read(text + "Total,0,1,1\n", "Zürich 1")


def test_labels():
    text = "state,re,im,parity\n<b>a</b>,0,0,1\nb,0,0,-1\n"
    assert read(text, "b").values.tolist() == [-1]
    assert "&lt;b&gt;a" in read(text, "<b>a</b>")._repr_html_()
    for label in (None, "c"):
        with pytest.raises(ValueError, match="one of: '<b>a</b>', 'b'"):
            read(text, label)


def test_counts_are_told_from_clicks():
    assert read(CLEAN.replace("1850", "1900")).kind == "clicks"
    assert read(CLEAN, kind="clicks").kind == "clicks"
    assert read(CLEAN + BODY).kind == "counts"  # the same settings, measured twice
    assert "share their shots" in read(CLEAN.replace("1850", "1800")).notes[0]


def examples():
    z, detector = fx.points.scattered(2, 12, seed=0), fx.Detector(0.9, 0.01)
    yield fx.simulate([0.6, 0.8j], z, shots=50, detector=detector, seed=0)
    yield fx.simulate([0.6, 0.8j], z, range(2), kind="clicks", shots=50, seed=0)
    yield fx.simulate([0.6, 0.8j], z, kind="parity", shots=50, seed=0)
    yield fx.simulate([0.6, 0.8j], z)
    yield fx.simulate([0.6, 0.8j], s=1, shots=50, seed=0)
    yield fx.simulate([0.6, 0.8j], z, shots=50, detector=fx.Detector(bins=3), seed=0)
    yield fx.simulate([0.6, 0.8j], phases=[0, 99], shots=9, detector=fx.Detector(0.8), seed=0)
    noisy = fx.Detector(noise_photons=1.5)
    yield fx.simulate([1], fx.points.grid(2, 5), kind="histogram", shots=50, detector=noisy, seed=0)
    yield fx.Dataset(z, wigner=z.real / 9, readout_error=0.1, label=' =1+1,"é"\n;x', notes=["a b"])


def assert_same(a, b):
    assert (a.kind, a.label, a.notes, a.detector) == (b.kind, b.label, b.notes, b.detector)
    np.testing.assert_equal(a.columns(), b.columns())


@pytest.mark.parametrize("suffix", [".csv", ".json"])
@pytest.mark.parametrize("data", list(examples()), ids=lambda data: data.kind)
def test_data_sets_come_back_whole(data, suffix, tmp_path):
    data.save(path := tmp_path / f"my data{suffix}")
    assert_same(fx.read(path), data)
    assert_same(fx.load(path), data)
    assert suffix == ".json" or not re.search("(^|[,; ])=", path.read_text(), re.MULTILINE)


@pytest.mark.parametrize("method", ["mle", "bayes"])
def test_results_come_back_whole(method, tmp_path):
    result = fx.reconstruct(next(examples()), 2, method, seed=7)
    result.save(path := tmp_path / "result.json")
    with pytest.raises(ValueError, match="JSON"):
        result.save(tmp_path / "result.csv")
    loaded = fx.load(path)
    assert_same(loaded.data, result.data)
    apart = {"data": None, "_saved": None}
    np.testing.assert_equal(vars(loaded) | apart, vars(result) | apart)
    assert (loaded.stderr == result.stderr).all()


def test_newer_or_damaged_files_are_refused(tmp_path):
    next(examples()).save(path := tmp_path / "data.json")
    with pytest.raises(ValueError, match="Upgrade"):
        read(json.dumps(json.loads(path.read_text()) | {"version": 3}))
    with pytest.raises(ValueError, match="damaged"):
        read(path.read_text()[:-9])


def test_a_failed_save_leaves_the_old_file(tmp_path, monkeypatch):
    def full_disk(descriptor):
        raise OSError("No space left")

    (path := tmp_path / "data.csv").write_text("old")
    monkeypatch.setattr(os, "fsync", full_disk)
    with pytest.raises(OSError, match="No space"):
        next(examples()).save(path)
    assert [file.read_text() for file in tmp_path.iterdir()] == ["old"]


def test_arrays_are_checked_like_files():
    with pytest.raises(ValueError, match="transposing"):
        fx.Dataset.from_grid([0, 1, 2], [0, 1], wigner=np.zeros((3, 2)))
    with pytest.raises(ValueError, match="broadcast"):
        fx.Dataset([0, 1], s=[0, 1, 2], probability=0.1)
    with pytest.raises(ValueError, match="NaN"):
        fx.Dataset([0], parity=[np.nan])
