"""Parity maps with shot noise, of pure and of Gaussian states, whose contrast may be lost."""

import numpy as np

import fockexplore as fx
from fockexplore.lab.estimate.fitted_state import findings_of

FAMILIES = ("cat", "number", "superposition", "Gaussian")


def some_state(family, rng):
    turn, top = np.exp(2j * np.pi * rng.random()), int(rng.integers(1, 5))
    if family == "cat":
        return fx.states.cat(rng.uniform(1, 1.8) * turn, np.pi * rng.integers(2))
    if family == "number":
        return fx.states.fock(top)
    if family == "superposition":
        return fx.states.superposition(
            np.eye(top + 1)[rng.integers(top)] + turn * np.eye(top + 1)[top]
        )
    return fx.states.squeezed(rng.choice([0, 0.3]), rng.uniform(0, 1.2) * turn)


def outcome(family, seed, is_faded, spare_levels=None):
    """Whether the fidelity misses 1 by three bars, and whether a contrast is named as a cause.

    dim is chosen from the data, or else has so many levels more than the state needs.
    """
    rng = np.random.default_rng([seed, FAMILIES.index(family), is_faded])
    state, contrast = some_state(family, rng), rng.uniform(0.6, 0.9) if is_faded else 1
    z, shots = fx.points.grid(rng.uniform(2.3, 3), 21), rng.choice([200, 500, 2000])
    even = rng.binomial(shots, np.clip(0.5 + contrast * np.pi / 4 * fx.wigner(state, z), 0, 1))
    data = fx.Dataset(z, parity=2 * even / shots - 1, shots=shots)
    dim = None if spare_levels is None else state.cutoff(1e-3) + spare_levels
    result = fx.reconstruct(data, dim, "mle", warn=False, progress=False)
    (value, error), findings = result.fidelity(state), findings_of(result)
    is_named = findings and (findings.faded or ("contrast",) in dict(findings.refits))
    return 1 - value > 3 * error, bool(is_named)
