"""Seeded and bounded: whatever is given, the readers end in a result or a clear refusal."""

import os

import numpy as np
import pytest
from made_files import (
    CONTAINERS,
    IM,
    RE,
    W,
    assert_is_w,
    coherent_wigner,
    npy,
    npz,
    read,
    text,
    with_axes,
    xlsx,
)

import fockexplore as fx
from fockexplore.lab.data.kinds import KINDS
from fockexplore.lab.files.inventory import inventory
from fockexplore.lab.files.sources import File
from fockexplore.support.trust import collected_warnings

ROUNDS = int(os.environ.get("FOCKEXPLORE_FUZZ_ROUNDS", "600"))
TEXTS = [
    text(np.round(with_axes(0), 2)),
    text(np.round(with_axes(0), 2), " ").replace("0.0 ", "", 1),
    text(W.round(2), ";"),
    "0.5\t-1.25\r\n3.1\t0.75\r\n6.2\t0\r\n",
    "1.5\n-0.5\n0.25\n",
    "state,r,theta,s,counts,shots\n,,deg,,,\na,1,90,0,5,10\na,1,90,1,5,10\n",
    "# run\nphase;quadrature\n0,5;1,5\n1,5;-0,5\n",
    "re,im,counts\n0,0,5\n0,1,2\n1,0,3\n1,1,0\n",
    "alpha,0,1,2\n0.5+1i,3,4,5\n1,0,0,9\n",
]
PIECES = [*',;\t |\n\r"#%-+.[]():\0', "", "nan", "1e999", "1e308", "9" * 30, "²", "٣", "re", "x"]
PIECES += ["im", "phase", "W", "s", "deg", "V", "0", "1", "\n\n", "...", "i", "{"]
CHOICES = {
    "kind": list(KINDS),
    "extent": [2, (0, 1, 0, 1), (1, 1), 1e308],
    "mask": ["nan", "W", "0", [True, False]],
    "s": [0, 2],
    "phases": [0.5, [0, 1, 2]],
    "scale": [0.5, 1e-90, 1e90],
    "vacuum_variance": [0.25, 1e-90],
    "max_radius": [0, 1],
    "columns": [{"re": 0, "im": 1}, {"phase": 1, "quadrature": 0}, {"wigner": "W"}, {"z": "9"}],
    **{name: [True] for name in ("transpose", "degrees", "quadratures", "conjugate")},
}


def pick(rng, choices):
    return choices[rng.integers(len(choices))]


def options(rng):
    names = ["kind"] * rng.integers(2) + [pick(rng, list(CHOICES)) for _ in range(rng.integers(3))]
    return {name: pick(rng, CHOICES[name]) for name in names}


def spoilt(rng, content):
    for _ in range(rng.integers(4)):
        at = rng.integers(len(content) + 1)
        content = content[:at] + pick(rng, PIECES) + content[at + pick(rng, [0, 0, 1, 3, 40]) :]
    return content


def is_read(files, **given):
    """A refusal is ours, and not one of numpy's, if it is written in sentences."""
    with collected_warnings():
        inventory([File(name, content) for name, content in files.items()])
        try:
            data = read(files, **given)
        except ValueError as error:
            assert str(error).endswith((".", "?")) and len(str(error)) < 3000, (error, files, given)
            return False
    assert isinstance(data, fx.Dataset) and np.isfinite([data.z, data.values]).all()
    return True


@pytest.mark.seconds
def test_spoilt_texts():
    rng, results = np.random.default_rng(0), []
    for _ in range(ROUNDS):
        count = pick(rng, [1, 1, 1, 2])
        files = {f"q{k}deg": spoilt(rng, pick(rng, TEXTS)).encode() for k in range(count)}
        results.append(is_read(files, **options(rng)))
    assert 0.03 < np.mean(results) < 0.9


def test_spoilt_paths():
    rng, files = np.random.default_rng(1), {"a": npz(re=RE, im=IM, **{"a/W": W[..., None]})}
    paths = (spoilt(rng, "a/W[::1, ..., 0]") for _ in range(ROUNDS // 3))
    assert 0.1 < np.mean([is_read(files, columns={"wigner": path}) for path in paths]) < 0.9


@pytest.mark.seconds
def test_any_names_and_shapes():
    rng, results = np.random.default_rng(2), []
    groups = [["re", "x", "r", "z", "phase"], ["im", "y", "theta", "quad"]]
    groups += [["W", "counts", "P", "data", "P0"], ["s", "P1", "n"], ["shots", "label", "q_30deg"]]
    shapes = [(), (0,), (1,), (2,), (3,), (3,), (3,), (3, 3), (3, 2), (2, 3), (3, 3, 2), (4,)]
    for _ in range(ROUNDS):
        names = [pick(rng, group) for group in groups[: rng.integers(1, 6)]]
        arrays = {
            n: rng.integers(2, size=pick(rng, shapes)) * pick(rng, [1, 1, 1, 1j]) for n in names
        }
        files = (
            {"a": npz(**arrays)} if rng.random() < 0.7 else {n: npy(a) for n, a in arrays.items()}
        )
        results.append(is_read(files, **options(rng)))
    assert 0 < np.mean(results) < 0.9


def test_spoilt_bytes():
    rng, results = np.random.default_rng(3), []
    sound = [npy(np.array(with_axes(0))), npz(re=RE, im=IM, W=W), xlsx(a=with_axes())]
    for _ in range(ROUNDS // 6):
        content = bytearray(pick(rng, sound))
        content[rng.integers(pick(rng, [130, len(content)]))] = rng.integers(256)
        cut = bytes(content[: pick(rng, [None, None, -9, 100])])
        results.append(is_read({"a": cut}, kind="wigner"))
    assert 0.03 < np.mean(results) < 0.9


@pytest.mark.parametrize("seed", range(20))
def test_any_grid_comes_back_from_any_container(seed):
    rng = np.random.default_rng(seed)
    sizes = rng.choice(np.arange(3, 12), 2, replace=False)
    x, y = (np.sort(rng.uniform(-2, 2, n))[:: pick(rng, [1, -1])] for n in sizes)
    values, scale = coherent_wigner(x + 1j * y[:, None]), rng.uniform(0.1, 10)
    arrays = {"re": x / scale, "im": y / scale, "wigner": pick(rng, [values, values.T]) * scale**2}
    assert_is_w(read(pick(rng, CONTAINERS)(**arrays), scale=scale), values.size)
    rows = [["", *x], *np.column_stack([y, values])]
    assert_is_w(read(text(rows, pick(rng, ",;\t| ")), kind="wigner", transpose=False), values.size)
