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
        rho = fx.reconstruct(data, dim, method, warn=False, progress=False).rho
        yield fx.fidelity(rho, target(label, dim))
