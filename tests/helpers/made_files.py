"""Files in the containers that laboratories use, made in memory."""

import io

import h5py
import numpy as np
import openpyxl
import pytest
import scipy.io

import fockexplore as fx
from fockexplore.lab.files.interpret.options import Ambiguous
from fockexplore.lab.files.sources import File

# A descending axis, axes of different lengths, and a state that is in no way symmetric.
RE, IM = np.linspace(2, -1.5, 8), np.linspace(-1, 1.5, 6)
ALPHA = 0.7 - 0.4j


def coherent_wigner(z):
    return 2 / np.pi * np.exp(-2 * abs(z - ALPHA) ** 2)


W = coherent_wigner(RE + 1j * IM[:, None])


# A square map, whose transpose is another state.
AXIS = np.linspace(-2.5, 2.5, 11)
SQUARE = coherent_wigner(AXIS + 1j * AXIS[:, None])


def assert_is_w(data, count=W.size):
    assert (data.kind, len(data), len(set(data.z))) == ("wigner", count, count)
    np.testing.assert_allclose(data.values, coherent_wigner(data.z), atol=1e-9)


def read(content, *arguments, **options):
    """`content` is text, bytes, or a dict of those by file name."""
    named = content if isinstance(content, dict) else {"data": content}
    files = [File(k, v.encode() if isinstance(v, str) else v) for k, v in named.items()]
    return fx.read(files, *arguments, **options)


def written(write):
    write(buffer := io.BytesIO())
    return buffer.getvalue()


def npy(array):
    return written(lambda file: np.save(file, array))


def npz(**arrays):
    return written(lambda file: np.savez_compressed(file, **arrays))


def mat(**arrays):
    return written(lambda file: scipy.io.savemat(file, arrays, do_compression=True))


def mat_4(**arrays):
    return written(lambda file: scipy.io.savemat(file, arrays, format="4"))


def hdf5(build=None, **arrays):
    with h5py.File(buffer := io.BytesIO(), "w") as file:
        file.update(arrays)
        if build:
            build(file)
    return buffer.getvalue()


def mat_73(**arrays):
    """As MATLAB writes it: behind a header, with reversed axes and no vectors."""
    with h5py.File(buffer := io.BytesIO(), "w", userblock_size=512) as file:
        for name, value in arrays.items():
            array = np.atleast_2d(value).T
            if np.iscomplexobj(array):
                array = np.rec.fromarrays([array.real, array.imag], names="real,imag")
            file[name] = array
            file[name].attrs["MATLAB_class"] = np.bytes_("double")
        file["title"] = np.array([[104], [105]], "u2")
        file["title"].attrs["MATLAB_class"] = np.bytes_("char")
    return b"MATLAB 7.3 MAT-file".ljust(124) + b"\0\2IM" + buffer.getvalue()[128:]


CONTAINERS = [npz, mat, mat_4, mat_73, hdf5]


def xlsx(**sheets):
    book = openpyxl.Workbook(write_only=True)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    return written(book.save)


def with_axes(corner=""):
    return [
        [corner, *RE.tolist()],
        *([y, *row] for y, row in zip(IM.tolist(), W.tolist(), strict=True)),
    ]


def text(rows, delimiter=","):
    return "".join(delimiter.join(map(str, row)) + "\n" for row in rows)


def refusal(content, **options):
    """The `Ambiguous` error, which holds any call that it suggests."""
    with pytest.raises(Ambiguous) as caught:
        read(content, **options)
    return caught.value
