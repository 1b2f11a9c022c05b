"""Bias and noise of the three ways to sum formula 1, on simulated counts."""

import numpy as np

import fockexplore as fx
from fockexplore.lab.estimate.methods.tomogram import SUMMATIONS

from .measure import header, row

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


def run() -> None:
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
