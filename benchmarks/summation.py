"""The ways to sum: bias and noise on simulated counts, and the time of a smooth sum."""

from functools import partial

import numpy as np

import fockexplore as fx
from fockexplore.lab.estimate.methods.tomogram import SUMMATIONS

from .measure import duration, header, in_turns, row

RUNS, SHOTS = 100, 10_000
STATES = {
    "random mixed": fx.states.random(4, seed=1),
    "random pure": fx.states.random(4, 1, seed=2),
    "mostly vacuum": fx.states.coherent(0.5).truncated(4),
    "coherent(1.2), 6% beyond dim": fx.states.coherent(1.2),
}
PLANS = {
    "r = 0.15": ([0.15], fx.Detector()),
    "r = 0.4": ([0.4], fx.Detector()),
    "r = 0.2, 0.4, 0.6": ([0.2, 0.4, 0.6], fx.Detector()),
    "r = 0.4, η = 0.7": ([0.4], fx.Detector(0.7)),
}
DIM = 4


def _coherences(data: fx.Dataset, summation: str) -> np.ndarray:
    fit = fx.reconstruct(data, DIM, "tomogram", summation=summation, check_model=False, warn=False)
    return fit.rho[np.tril_indices(DIM, -1)]


def on_counts() -> None:
    """Each cell is bias / noise, as a root mean square over the elements off the diagonal."""
    header(f"state, dim {DIM}", f"rings of 8 angles, {SHOTS:,} shots a point", *SUMMATIONS)
    for name, state in STATES.items():
        truth = state.matrix(DIM)[np.tril_indices(DIM, -1)]
        for plan, (radii, detector) in PLANS.items():
            z, cells = fx.points.rings(radii, 8), []
            runs = [
                fx.simulate(state, z, range(DIM), shots=SHOTS, detector=detector, seed=seed)
                for seed in range(RUNS)
            ]
            for summation in SUMMATIONS:
                found = np.array([_coherences(data, summation) for data in runs])
                variance = found.var(axis=0, ddof=1).mean()
                # The mean of the runs still holds a share of their noise.
                bias = np.mean(np.abs(found.mean(axis=0) - truth) ** 2) - variance / RUNS
                cells.append(f"{max(bias, 0) ** 0.5:.3f} / {variance**0.5:.3f}")
            row(name, plan, *cells)


def _matrix(series: partial, terms: int, summation: str) -> None:
    series(terms, summation=summation).matrix(6)


def smooth_times() -> None:
    header("a 6×6 matrix of the Kerr 1/n state", "terms", "smooth", "over the sharp sum's time")
    state = fx.states.power_law(1, np.pi / 4)
    formulas = {
        "formula 1": partial(fx.tomogram_series, state, 3, 1),
        "formula 2, s = 3": partial(fx.single_series, state, 3, 1, 1),
    }
    for name, series in formulas.items():
        for terms in 1000, 10_000:
            works = (partial(_matrix, series, terms, way) for way in ("smooth", "sharp"))
            smooth, sharp = in_turns(*works)
            row(name, f"{terms:,}", duration(smooth), f"{smooth / sharp:.0f}")


def run() -> None:
    on_counts()
    smooth_times()
