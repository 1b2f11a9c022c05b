import io
import pickle
import zipfile

import h5py
import numpy as np
import pytest
import scipy.io
from made_files import (
    CONTAINERS,
    IM,
    RE,
    W,
    assert_is_w,
    hdf5,
    mat,
    mat_73,
    npy,
    npz,
    read,
    text,
    xlsx,
)

import fockexplore as fx
from fockexplore.lab.files.arrays import containers
from fockexplore.lab.files.interpret.options import Ambiguous
from fockexplore.lab.files.inventory import inventory
from fockexplore.lab.files.sources import File

Z = RE + 1j * IM[:, None]
everywhere = pytest.mark.parametrize("container", CONTAINERS)


@everywhere
def test_arrays_named_like_columns_need_no_options(container):
    assert_is_w(read(container(re=RE, im=IM, wigner=W, n=30.0, alpha=0.7)))
    assert_is_w(read(container(xvec=RE, yvec=IM, W=W)))
    assert_is_w(read(container(re=Z.real, im=Z.imag, wigner=W)))
    assert_is_w(read(container(z=Z.ravel(), wigner=W.ravel())))
    turned = read(container(re=RE, im=IM, wigner=W.T))
    assert_is_w(turned)
    assert "transposed" in " ".join(turned.notes)


@everywhere
def test_the_rows_of_a_square_array_are_im_z_unless_that_is_denied(container):
    with pytest.warns(fx.TrustWarning, match="which way round"):
        assert_is_w(read(content := container(re=RE[:6], im=IM, wigner=W[:, :6])), 36)
    assert_is_w(read(content, transpose=False), 36)
    assert_is_w(read(container(re=RE[:6], im=IM, wigner=W[:, :6].T), transpose=True), 36)


@pytest.mark.parametrize("container", [c for c in CONTAINERS if c.__name__ != "mat_4"])
def test_a_refusal_lists_the_arrays_and_shows_a_call_that_works(container):
    content = container(a=RE, b=IM, signal=np.stack([W, 0 * W], axis=-1))
    with pytest.raises(Ambiguous, match=r"'signal' \(6, 8, 2\).*fx.read\(path, columns=") as caught:
        read(content)
    assert caught.value.guess == {"columns": {"re": "a", "im": "b", "wigner": "signal[..., 0]"}}
    assert_is_w(read(content, **caught.value.guess))
    assert str(pickle.loads(pickle.dumps(caught.value))) == str(caught.value)
    columns = {"re": "a[::-1]", "im": "b[...]", "wigner": " signal[:, ::-1, -2] "}
    assert_is_w(read(content, columns=columns))


def test_groups_structs_and_records():
    runs = {f"run{k}/{n}": a for k in (1, 2) for n, a in (("re", RE), ("im", IM), ("W", W / k))}
    with pytest.raises(Ambiguous, match="'run2/W'"):
        read(hdf5(**runs))
    assert_is_w(read(hdf5(**runs), columns={"wigner": "/run1/W"}))
    nested = mat(run={"re": RE, "im": IM, "deep": {"signal": W}, "who": "me"})
    assert_is_w(read(nested, columns={"wigner": "run.deep.signal"}))
    table = np.rec.fromarrays([Z.real.ravel(), Z.imag.ravel(), W.ravel()], names="re,im,W")
    assert_is_w(read(npy(table)))
    assert_is_w(read(hdf5(table=table)))


def cells(*parts):
    return np.fromiter(parts, object)


def mat_73_with_cells(**arrays):
    """A cell holds references to arrays that are kept apart."""

    def put(file, name, value):
        array = np.atleast_2d(value).T
        if cell := array.dtype == object:
            parts = [put(file, f"#refs#/{name}_{k}", part) for k, part in enumerate(array.flat)]
            array = np.array(parts, h5py.ref_dtype).reshape(array.shape)
        file[name] = array
        file[name].attrs["MATLAB_class"] = np.bytes_("cell" if cell else "double")
        return file[name].ref

    with h5py.File(buffer := io.BytesIO(mat_73()), "r+") as file:
        for name, value in arrays.items():
            put(file, name, value)
    return buffer.getvalue()


@pytest.mark.parametrize("container", [mat, mat_73_with_cells])
def test_matlabs_cells_are_counted_as_matlab_counts_them(container, monkeypatch):
    content = container(c=cells(RE, W, IM, 0 * W).reshape(2, 2))  # down the columns
    assert_is_w(read(content, columns={"re": "c{1}", "im": "c{2}", "wigner": "c{3}[:, :]"}))
    samples = read(container(x=cells(RE, IM)), phases=[0, 1])
    assert samples.quadrature.tolist() == [*RE, *IM]
    assert samples.phase.tolist() == [0] * len(RE) + [1] * len(IM)
    for module in "containers", "hdf5":
        monkeypatch.setattr(f"fockexplore.lab.files.arrays.{module}.MAX_CELLS", 3)
    with pytest.raises(ValueError, match=r"'c' has more than the limit .* cell2mat"):
        read(content, columns={"wigner": "c"})
    assert_is_w(read(container(re=RE, im=IM, W=W, log=cells(1, 2, 3, 4))))


def test_a_cell_within_a_cell():
    arrays = {"re": RE, "im": IM, "c": cells(cells(W, W), 1.0)}
    assert_is_w(read(mat(**arrays), columns={"wigner": "c{1}{2}"}))
    with pytest.raises(ValueError, match=r"'c\{1\}' \(is a cell or struct within a cell.*-v7"):
        read(mat_73_with_cells(**arrays), columns={"wigner": "c{1}{2}"})


def test_axes_in_files_of_their_own(tmp_path):
    for name, array in ("xvector", RE), ("yvector", IM), ("wigner_data", W):
        np.save(tmp_path / name, array)
    assert_is_w(fx.read(tmp_path.glob("*.npy")))
    files = {"a.txt": text(RE[:, None]), "b.csv": text([IM]), "c.dat": npy(W)}
    assert_is_w(read(files, columns={"re": "a.txt", "im": "b", "wigner": "c"}))
    with pytest.raises(ValueError, match=r"b\.csv: Row 1, column 2.*'x'"):
        read(files | {"b.csv": "1,x,3\n4,5,6"})


def test_one_array_alone():
    assert_is_w(read(npy(W), kind="wigner", extent=(2, -1.5, -1, 1.5), transpose=False))
    assert_is_w(read(npy(W.T), kind="wigner", extent=(2, -1.5, -1, 1.5), transpose=True))
    listed = np.column_stack([W.ravel(), Z.real.ravel(), Z.imag.ravel()])
    assert_is_w(read(npy(listed), columns={"wigner": 0, "re": 1, "im": "[:, 2]"}))
    assert_is_w(read(npy(listed[:, [1, 2, 0]]), kind="wigner"))
    assert read(npy(Z.ravel()), kind="outcomes").z.tolist() == Z.ravel().tolist()
    with pytest.raises(Ambiguous, match=r"\(6, 8\).*extent"):
        read(npy(W), kind="wigner")


@pytest.mark.parametrize("s_first", [False, True])
@pytest.mark.parametrize("where", [{"z": Z}, {"re": RE, "im": IM}, {"z": Z.ravel()}])
def test_an_axis_for_s(where, s_first):
    z, s = where.get("z", Z), np.arange(3)
    counts = np.rint(1000 * fx.displaced_number([0.6, 0.8j], z, s))
    stored = counts if s_first else np.moveaxis(counts, 0, -1)
    shots = np.full(z.shape, 1003)
    for data in (
        read(npz(**where, s=s, counts=stored, shots=shots)),
        read(npz(**where, counts=stored, shots=1003), s=range(3)),
        read(npz(**where, shots=1003, **{f"counts_{k}": counts[k] for k in s})),
    ):
        expected = fx.displaced_number([0.6, 0.8j], data.z, s)[data.s, np.arange(len(data))]
        np.testing.assert_allclose(data.values, 1000 * expected, atol=0.5001)
        assert (len(data), set(data.shots)) == (counts.size, {1003})


def test_masks():
    bad = abs(Z) > 1.8
    kept, spoilt = np.count_nonzero(~bad), np.where(bad, np.nan, W)
    content = npz(re=RE, im=IM, wigner=spoilt.T, broken=bad.T)
    for mask in (bad.T, "broken", "nan"):
        assert_is_w(data := read(content, mask=mask), kept)
        assert f"{bad.sum()} of 48 values were masked." in data.notes
    assert_is_w(read(npz(re=RE, im=IM, wigner=np.where(bad, 1, W)), max_radius=1.8), kept)
    for options, message in [
        ({}, r"wigner\[0, 0\].*'mask'"),
        ({"mask": bad}, r"shape \(8, 6\)"),
        ({"mask": np.ones((8, 6), bool)}, "Every point"),
    ]:
        with pytest.raises(ValueError, match=message):
            read(content, **options)


def test_masks_that_would_change_the_other_rows_are_refused():
    with pytest.raises(ValueError, match="max_radius"):
        read(npz(z=Z), max_radius=1)
    with pytest.raises(ValueError, match="shots are then unknown"):
        read("re,im,s,counts\n0,0,0,5\n0,0,1,5\n0,0,2,5", mask=[False, False, True])


@pytest.mark.parametrize(
    "path",
    [
        "W * 2",
        "W[0] - W[1]",
        "__import__('os').getpid()",
        "W[1+1]",
        "W[[0, 1]]",
        "W[None]",
        "W[]",
        "W[9]",
        "W[0, 0, 0]",
        "W[::0]",
        "W[..., ...]",
        "W[3:3]",
        "W[" + "9" * 99 + "]",
    ],
)
def test_a_path_takes_plain_indices_and_nothing_else(path):
    with pytest.raises(ValueError, match=r"plain indices|does not fit|0 entries"):
        read(npz(re=RE, im=IM, W=W), columns={"wigner": path})


class Trap:
    sprung = False

    def __reduce__(self):
        return setattr, (Trap, "sprung", True)


def test_nothing_is_unpickled():
    objects = np.array([Trap()], dtype=object)
    for content in (npy(objects), npz(re=RE, im=RE, wigner=objects)):
        with pytest.raises(ValueError, match="pickle"):
            read(content)
    assert_is_w(read(npz(re=RE, im=IM, wigner=W, settings=objects), columns={"wigner": "wigner"}))
    assert not Trap.sprung


@pytest.mark.parametrize("way", ["link", "soft", "storage", "virtual"])
def test_hdf5_never_leads_outside_the_file(way, tmp_path):
    (other := tmp_path / "other.h5").write_bytes(hdf5(W=W))
    (raw := tmp_path / "raw").write_bytes(W.tobytes())

    def build(file):
        if way == "link":
            file["wigner"] = h5py.ExternalLink(other, "W")
        elif way == "soft":
            file["away"] = h5py.ExternalLink(other, "/")
            file["wigner"] = h5py.SoftLink("/away/W")
        elif way == "storage":
            file.create_dataset("wigner", W.shape, float, external=[(raw, 0, W.nbytes)])
        else:
            layout = h5py.VirtualLayout(W.shape, float)
            layout[:] = h5py.VirtualSource(other, "W", W.shape)
            file.create_virtual_dataset("wigner", layout)

    content = hdf5(build, re=RE, im=RE)
    for options in ({}, {"columns": {"wigner": "wigner"}}, {"columns": {"wigner": "away/W"}}):
        with pytest.raises(ValueError, match="not followed"):
            read(content, **options)


def header_alone(shape):
    header = {"descr": "<f8", "fortran_order": False, "shape": shape}
    np.lib.format.write_array_header_1_0(buffer := io.BytesIO(), header)
    return buffer.getvalue()


def test_a_huge_array_is_refused_from_its_header(monkeypatch):
    with zipfile.ZipFile(buffer := io.BytesIO(), "w") as archive:
        archive.writestr("wigner.npy", header_alone((10**6, 10**6)))

    def build(file):
        file.create_dataset("wigner", (10**6, 10**6), float, chunks=(9, 9))[:6, :8] = W

    sparse = hdf5(build)
    for content in (
        header_alone((10**6, 10**6)),
        header_alone((2000, 2000)),
        buffer.getvalue(),
        sparse,
    ):
        with pytest.raises(ValueError, match="limit"):
            read(content, kind="wigner", extent=3)
    assert_is_w(
        read(
            sparse, columns={"wigner": "wigner[:6, :8]"}, extent=(2, -1.5, -1, 1.5), transpose=False
        )
    )
    monkeypatch.setattr(containers, "MAX_UNPACKED_BYTES", 300)
    monkeypatch.setattr("scipy.io.loadmat", None)
    for content in (mat(wigner=W), mat(run={"wigner": W})):
        with pytest.raises(ValueError, match="limit"):
            read(content, kind="wigner", extent=3)


@pytest.mark.parametrize(
    ("arrays", "message"),
    [
        ({"x": RE, "y": RE, "data": np.ones((8, 8))}, "No array of values"),
        ({"x": RE, "p": IM, "W": W}, "quadratures"),
        ({"re": RE, "im": IM, "wigner": W[1:]}, r"do not fit.*wigner \(5, 8\)"),
        ({"re": RE, "im": IM, "wigner": 1j * W}, "must be real"),
        ({"re": RE, "im": IM, "wigner": 9 * W}, r"wigner\[0, 2\].*scale"),
        ({"re": RE, "im": IM, "chi": W}, "'chi' is a characteristic function"),
        ({"title": "nothing"}, "No array of numbers"),
    ],
)
def test_refusals(arrays, message):
    with pytest.raises(ValueError, match=message):
        read(npz(**arrays))


@everywhere
def test_a_file_that_is_cut_short(container):
    content = container(re=RE, im=IM, wigner=W)
    with pytest.raises(ValueError, match="not a readable"):
        read(content[:-40])


def test_a_damaged_matlab_tag_is_refused_before_scipy_crashes_on_it():
    scipy.io.savemat(buffer := io.BytesIO(), {"re": RE, "im": IM, "W": W})
    for at, value in (176, 46), (176, 14), (145, 8):  # the type of the data; the complex flag
        content = bytearray(buffer.getvalue())
        content[at] = value
        with pytest.raises(ValueError, match="tags are damaged"):
            read(bytes(content))


def test_what_a_file_holds():
    def held(content, **options):
        return inventory([File("f.x", content)], **options)

    found = held(hdf5(x=RE, data=np.stack([W, W], axis=-1), title="a"))
    assert list(found.entries) == ["data", "data[..., 0]", "data[..., 1]", "x"]
    assert found.entries["x"] == (8,)
    assert list(held(b"A;B;C\n1;2;3\n").entries) == ["A", "B", "C"]
    assert list(held(b"1 2\n3 4\n").entries) == ["column 0", "column 1"]
    book = xlsx(one=[["re", "im"], [1, 2]], two=[["r", "theta"], [1, 2]])
    assert held(book) == (["one", "two"], {})
    assert list(held(book, sheet="two").entries) == ["r", "theta"]
    assert held(b"\x93NUMPY") == ([], {})
