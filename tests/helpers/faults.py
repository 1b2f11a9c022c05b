"""Wrong models that laboratories really have, with fresh noise for each seed."""

import numpy as np

import fockexplore as fx
from fockexplore.lab.estimate.fitted_state import findings_of

ONE, THERMAL = fx.states.fock(1), fx.states.thermal(1)
GRID = fx.points.grid(2.5, 21)


def parity(state, z):
    return np.pi / 2 * fx.wigner(state, z)


def noisy(values, seed, noise=0.03):
    return values + np.random.default_rng([seed, 11]).normal(0, noise, values.shape)


def faded(seed, contrast=0.8):
    return fx.Dataset(GRID, parity=noisy(contrast * parity(ONE, GRID), seed))


def shifted(seed):
    return fx.Dataset(GRID, parity=noisy(parity(ONE, GRID) + 0.03, seed))


def on_quadrature_axes(seed):
    axes = fx.points.grid(4, 21)
    return fx.Dataset(axes, wigner=noisy(fx.wigner(ONE, axes / np.sqrt(2)) / 2, seed))


def stretched(seed):
    return fx.Dataset(1.05 * GRID, parity=noisy(parity(fx.states.fock(5), GRID), seed, 0.05))


def parity_named_wigner(seed):
    return fx.Dataset(GRID, wigner=noisy(parity(np.diag([0.15, 0.6, 0.25]), GRID), seed, 0.06))


def hidden_loss(seed):
    data = fx.simulate(
        ONE, fx.points.grid(1.5, 5), shots=1000, detector=fx.Detector(0.8), seed=seed
    )
    return fx.Dataset(data.z, s=data.s, counts=data.values, shots=data.shots)


def thermal_parity(seed):
    return fx.Dataset(GRID, parity=noisy(parity(THERMAL, GRID), seed, 0.02))


def thermal_counts(seed):
    return fx.simulate(THERMAL, fx.points.grid(1.5, 5), shots=300, seed=seed)


def thermal_outcomes(seed):
    return fx.simulate(THERMAL, shots=5000, seed=seed)


def dim_outcomes(seed):
    return fx.simulate(ONE, shots=2000, detector=fx.Detector(0.2), seed=seed)


# name → the data, the dim, and what the first diagnostic should be: its code, and words in it.
FAULTS = {
    "contrast 0.8, dim 6": (faded, 6, "calibration", "calibrate=('contrast',)"),
    "contrast 0.8, dim 10": (faded, 10, "calibration", "calibrate=('contrast',)"),
    "offset 0.03": (shifted, 4, "calibration", "calibrate=('offset',)"),
    "W on quadrature axes": (on_quadrature_axes, 6, "calibration", "√2 times Re z"),
    "axes 5% too large": (stretched, 10, "calibration", "calibrate=('scale',)"),
    "parity given as W": (parity_named_wigner, 4, "calibration", "look like parity"),
    "efficiency 0.8, not given": (hidden_loss, 3, "calibration", "set its efficiency to 0."),
    "thermal at dim 4, parity": (thermal_parity, 4, "small_dim", "Raise dim"),
    "thermal at dim 4, counts": (thermal_counts, 4, "small_dim", "Raise dim"),
    "thermal at dim 4, outcomes": (thermal_outcomes, 4, "small_dim", "raise dim"),
    "outcomes at efficiency 0.2": (dim_outcomes, 4, "noise_amplified", "Even with positivity"),
}


def verdicts(name, seeds):
    """For each seed: whether the fault's code was raised, and whether first and rightly put."""
    make, dim, code, words = FAULTS[name]
    for seed in seeds:
        warned = fx.reconstruct(make(seed), dim, "mle", warn=False, progress=False).diagnostics
        yield code in warned, next(iter(warned), "") == code and words in warned[code]


def faded_gaussian(seed):
    """A map of a Gaussian state with a lost contrast, which stretched axes explain as well."""
    rng = np.random.default_rng([seed, 12])
    alpha = rng.uniform(0, 1.2) * np.exp(2j * np.pi * rng.random())
    states = fx.states.coherent(alpha), fx.states.squeezed(0.3, alpha)
    state = (*states, fx.states.thermal(0.3).displaced(alpha))[rng.integers(3)]
    z, contrast = fx.points.grid(rng.uniform(2.5, 3), rng.choice([21, 41])), rng.uniform(0.6, 0.9)
    values = noisy(contrast * parity(state, z), seed, rng.choice([0.01, 0.03]))
    if rng.integers(2):
        return fx.Dataset(z, parity=values)
    return fx.Dataset(z, wigner=2 / np.pi * values)


def causes_named(data, dim=None, calibrate=()):
    """The parts that the warnings offer to fit, and those that were fitted; None if clean."""
    result = fx.reconstruct(data, dim, calibrate=calibrate, warn=False, progress=False)
    findings = findings_of(result)
    offered = {free[0] for free, _ in findings.refits if len(free) == 1} if findings else set()
    return offered & {"contrast", "scale"} | set(calibrate) if result.warnings else None
