"""Fidelity on real measurements and on mixed states, and the coverage of error bars."""

import time

import numpy as np
from coverage_study import study
from lab_data import COUNTING_FILES, FOLDER, fidelities

import fockexplore as fx

from .measure import duration, header, row

ESTIMATORS = ("lstsq", "mle", "bayes")


def real_data() -> None:
    header("file", "the authors' Bayesian mean", *ESTIMATORS, "bayes, slowest state")
    for name, (_, _, published) in COUNTING_FILES.items():
        means = []
        for method in ESTIMATORS:
            values, clock = [], [time.perf_counter()]
            for value in fidelities(name, method):
                values.append(value)
                clock.append(time.perf_counter())
            means.append(f"{np.mean(values):.4f}")
        row(name, published, *means, duration(np.diff(clock).max()))


def simulated_states() -> None:
    header("dim 6, 70 yes/no points, 1,000 shots, 12 states", *ESTIMATORS, "bayes, slowest state")
    z = fx.points.scattered(2.3, 70, seed=0)
    for rank in (1, 2, 6):
        found: dict[str, list[float]] = {method: [] for method in ESTIMATORS}
        slowest = 0.0
        for seed in range(12):
            state = fx.states.random(6, rank, seed=seed)
            data = fx.simulate(state, z, 5, shots=1000, seed=seed)
            for method in ESTIMATORS:
                start = time.perf_counter()
                rho = fx.reconstruct(data, 6, method, progress=False).rho
                slowest = max(slowest, time.perf_counter() - start)
                found[method].append(fx.fidelity(rho, state))
        row(f"rank {rank}", *(f"{np.mean(v):.4f}" for v in found.values()), duration(slowest))


def coverage() -> None:
    header(
        "method",
        "states",
        "elements",
        "fidelity",
        "purity",
        "mean photons",
        "bars at 100× the shots",
    )
    for method in ("tomogram", "single", *ESTIMATORS):
        few, many = (study(method, 4, shots=shots)[2] for shots in (1000, 100_000))
        for pure in (False, True):
            elements, derived, _ = study(method, 60 if pure else 200, pure, resamples=100)
            shares = (f"{share:.0%}" for share in (elements, *derived))
            row(
                method,
                "pure" if pure else "full rank",
                *shares,
                "" if pure else f"÷ {few / many:.1f}",
            )


def run() -> None:
    if FOLDER.is_dir():
        real_data()
    else:
        print("Real measurements are left out: FOCKEXPLORE_LAB_DATA does not name their folder.")
    simulated_states()
    coverage()
