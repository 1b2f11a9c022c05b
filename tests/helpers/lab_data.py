"""Access to the real measurements, which are not part of the project."""

import csv
import os
from pathlib import Path

import numpy as np

import fockexplore as fx

FOLDER = Path(os.environ.get("FOCKEXPLORE_LAB_DATA", "no such folder"))
# dim, and the published mean fidelities: unweighted least squares, the authors' Bayesian mean.
COUNTING_FILES = {
    "counting_minimal_D2": (2, 0.9867, 0.9921),
    "counting_minimal_D3": (3, 0.9807, 0.9883),
    "counting_minimal_D4": (4, 0.9575, 0.9734),
    "counting_double_D4": (4, 0.9589, 0.9741),
    "counting_minimal_D5": (5, None, 0.9502),
    "counting_minimal_D6": (6, 0.9289, 0.9388),
    "counting_double_D6": (6, None, 0.9545),
    "counting_cats_dephasing0": (6, 0.9402, 0.9494),
}


def target(label, dim):
    rho = np.zeros((dim, dim), dtype=complex)
    with (FOLDER / "targets.csv").open() as file:
        for row in csv.DictReader(file):
            m, n = int(row["m"]), int(row["n"])
            if row["state"] == label and max(m, n) < dim:
                rho[m, n] = complex(float(row["re"]), float(row["im"]))
    return rho / np.trace(rho)


def fidelities(name, method, **options):
    dim = COUNTING_FILES[name][0]
    for label, data in fx.read_all(FOLDER / f"{name}.csv", **options).items():
        rho = fx.reconstruct(data, dim, method, warn=False, progress=False, check_model=False).rho
        yield fx.fidelity(rho, target(label, dim))


def parity_maps():
    """Measured parity of |1⟩ and |7⟩, as its authors normalise it; and |1⟩ and vacuum in volts."""
    import h5py

    with h5py.File(FOLDER / "nus_parity" / "fock1.h5") as file:
        z, volts = 1.5 * (file["x"][:][:, None] - 1j * file["y"][:]), file["data"][:]
    vacuum, one = (volts[..., k] - volts[..., k + 1] for k in (0, 2))
    maps = {
        "vacuum in volts": fx.Dataset(z, parity=vacuum),
        "fock1 in volts": fx.Dataset(z, parity=one),
    }
    maps["fock1"] = fx.Dataset(z, parity=(one + 1.348e-7) / -1.32659e-4)
    with h5py.File(FOLDER / "nus_parity" / "fock7.h5") as file:
        z, volts = 1.5 * (file["x_disp"][:][:, None] + 1j * file["y_disp"][:]), file["Q"][:]
    maps["fock7"] = fx.Dataset(z, parity=(volts[..., 0] - volts[..., 1] + 3.6375e-7) / 7.5668e-5)
    return maps
