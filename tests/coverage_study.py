"""How often one-sigma error bars cover the truth. The benchmarks run this at greater length."""

import numpy as np

import fockexplore as fx

DIM = 3
RINGS = fx.points.rings(np.linspace(0.3, 1.8, 6), 5)


def study(method, repeats, pure=False, shots=2000, resamples=200):
    """The covered shares of the elements and of (fidelity, purity, photons); the mean bar."""
    elements, derived, bars = [], [], []
    target = fx.states.superposition([1, 1j, 1])
    for seed in range(repeats):
        state = fx.states.random(DIM, 1 if pure else DIM, seed=seed).matrix(DIM)
        rho = state if pure else 0.7 * state + 0.3 * np.eye(DIM) / DIM
        data = fx.simulate(rho, RINGS, shots=shots, seed=1000 + seed)
        result = fx.reconstruct(data, DIM, method, seed=seed, warn=False, progress=False)
        result.compute_errors(resamples, progress=False)
        miss, bar = result.rho - rho, result.stderr
        elements += list((abs(miss.real) <= bar.real)[np.tril_indices(DIM)])
        elements += list((abs(miss.imag) <= bar.imag)[np.tril_indices(DIM, -1)])
        truths = fx.fidelity(rho, target), np.vdot(rho, rho).real, rho.diagonal().real @ range(DIM)
        estimates = result.fidelity(target), result.purity(), result.mean_photons()
        derived.append(
            [abs(e.value - t) <= e.error for e, t in zip(estimates, truths, strict=True)]
        )
        bars.append(np.abs(bar).mean())
    return np.mean(elements), np.mean(derived, axis=0), np.mean(bars)
