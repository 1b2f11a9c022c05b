"""What other programs save, and what is said about it."""

import gzip

import pytest
import scipy.io
import scipy.sparse
import xarray as xr
from made_files import IM, RE, W, assert_is_w, hdf5, mat, read, text, with_axes, written

SPARSE = scipy.sparse.csc_array(W)
BY_OCTAVE = "# Created by Octave 7.3.0\n"


def octave(name, matrix):
    head = f"# name: {name}\n# type: matrix\n# rows: {len(matrix)}\n# columns: {len(matrix[0])}\n"
    return f"{head}{text(matrix, ' ')}\n\n"


CASES = {
    "Octave's own text.*-v7": [
        BY_OCTAVE + octave("re", [RE]) + octave("W", W),
        gzip.compress((BY_OCTAVE + octave("re", [RE]) + octave("W", W)).encode()),
    ],
    "Octave's own binary.*-v7": [b"Octave-1-L\0\2\0\0\0re"],
    "sparse matrix.*toarray": [
        written(lambda file: scipy.sparse.save_npz(file, SPARSE)),
        written(lambda file: scipy.sparse.save_npz(file, SPARSE.tocoo())),
        written(lambda file: scipy.io.mmwrite(file, SPARSE)),
        mat(re=RE, im=IM, W=SPARSE),
        mat(run={"re": RE, "im": IM, "W": SPARSE}),
        hdf5(re=RE, im=IM, **{"W/data": SPARSE.data, "W/ir": SPARSE.indices, "W/jc": [0, 48]}),
    ],
    r"Mathematica.*N\[data\]": [
        "{{0., 0., 0.6}, {1., 0., 1.5*^-3}}",
        "(* Created with the Wolfram Language *)\n{{0, 0, 1/2}}",
        "re,im,W\n0,0,0.63`\n",
        "re,im,W\n-1/2,0,0.3\n",
        "re,im,W\nSqrt[2],Sqrt[2],2/Pi\n0,0,0\n",
        "0.`,0.`,0.63`\n1.`,0.`,1.5`*^-3\n",
    ],
    r"write\.table.*row\.names = FALSE": [
        '"re" "im" "W"\n"1" 0 0 0.6\n"2" 1 0 0.1\n',
        "re\tim\tW\n1\t0\t0\t0.6\n2\t1\t0\t0.1\n",
    ],
    "NA, R's mark.*'mask'": ['"","re","im","W"\n"1",0,0,NA\n', "0 0 NA\n1 0 NA\n"],
    r"R's own.*write\.csv": [gzip.compress(b"X\n\0\0\0\3"), gzip.compress(b"RDX3\nX\n")],
}


@pytest.mark.parametrize(
    ("message", "k"), [(message, k) for message, each in CASES.items() for k in range(len(each))]
)
def test_a_file_is_named_with_the_way_to_export_it(message, k):
    for options in {}, {"kind": "wigner"}:
        with pytest.raises(ValueError, match=message):
            read(CASES[message][k], **options)


def test_netcdf_3_and_its_conversion(tmp_path):
    arrays = xr.Dataset({"W": (("im", "re"), W)}, {"re": RE, "im": IM})
    arrays.to_netcdf(old := tmp_path / "old.nc", engine="scipy")
    with pytest.raises(ValueError, match=r"netCDF-3.*engine='h5netcdf'"):
        read(old.read_bytes())
    with xr.open_dataset(old) as opened:
        opened.to_netcdf(new := tmp_path / "new.nc", engine="h5netcdf")
        assert_is_w(read(opened.to_dataframe().to_csv()))
    assert_is_w(read(new.read_bytes()))


def test_what_can_be_read_is():
    assert_is_w(
        read(BY_OCTAVE + octave("W", W), kind="wigner", extent=(2, -1.5, -1, 1.5), transpose=False)
    )
    rows = with_axes()
    for row in rows[1:]:
        row[-1] = "NA"
    assert_is_w(read(text(rows), kind="wigner", mask="nan", transpose=False), 42)
    assert read("re,im,W\n0.,1.,1.5*^-3").values == [0.0015]
