"""How often error bars cover the truth. The tests run a slice of this, and the benchmarks all."""

from typing import NamedTuple

import numpy as np
from scipy import stats

import fockexplore as fx
from fockexplore.lab.estimate import figures_of_merit as merit
from fockexplore.support.trust import collected_warnings

KINDS = ("counts", "clicks", "parity", "wigner", "frequencies", "outcomes")
MORE_KINDS = ("homodyne", "histogram", "amplified", "bins")
DIMS = (3, 6, 10)
STATES = ("pure", "96% pure", "mixed")
QUANTITIES = ("fidelity", "purity", "mean photons", "populations", "coherences")
PUBLISHED = ("g2", "parity", "negativity", "squeezing", "rotated fidelity")
# The independent values in one run, at the least: it has several populations and coherences.
VALUES_IN_A_RUN = np.array([1, 1, 1, 2, 4])


def planted(states, dim, rng):
    """A state, and the ket in it: a number state or a random one. Its top levels may be empty."""
    levels = int(rng.integers(max(2, dim // 2), dim + 1))
    ket = np.zeros(dim, complex)
    if rng.random() < 1 / 3:
        ket[rng.integers(1, levels)] = 1
    else:
        ket[:levels] = rng.normal(size=(levels, 2)) @ [1, 1j]
    ket /= np.linalg.norm(ket)
    rank = int(rng.integers(1, levels + 1)) if states == "96% pure" else levels
    factor = np.zeros((dim, rank), complex)
    factor[:levels] = rng.normal(size=(levels, rank, 2)) @ [1, 1j]
    if states == "96% pure":
        factor -= np.outer(ket, ket.conj() @ factor)
    rest = factor @ factor.conj().T / np.vdot(factor, factor).real
    share = {"pure": 1, "96% pure": 0.96, "mixed": 0.3}[states]
    return share * np.outer(ket, ket.conj()) + (1 - share) * rest, ket


def measured(kind, rho, rng):
    dim, seed = len(rho), int(rng.integers(2**31))
    reach, counting = np.sqrt(dim), {"shots": 1000, "seed": seed}
    if kind == "outcomes":
        return fx.simulate(rho, shots=5000, seed=seed)
    if kind == "homodyne":
        return fx.simulate(rho, kind=kind, shots=5000, detector=fx.Detector(0.8), seed=seed)
    if kind == "histogram":
        return fx.simulate(rho, fx.points.grid(reach + 2, 21), kind=kind, shots=50_000, seed=seed)
    if kind == "amplified":
        z, noisy = fx.points.grid(reach + 4, 21), fx.Detector(noise_photons=1)
        return fx.simulate(rho, z, kind="histogram", shots=10**6, detector=noisy, seed=seed)
    if kind == "bins":
        z = fx.points.scattered(0.7 * reach, 3 * dim, seed=0)
        return fx.simulate(rho, z, detector=fx.Detector(0.9, bins=10), **counting)
    if kind == "wigner":
        z = fx.points.grid(reach, 21)
        return fx.Dataset(z, wigner=fx.wigner(rho, z) + rng.normal(0, 0.02, z.shape))
    if kind == "clicks":
        z, detector = (
            fx.points.scattered(reach, 3 * dim**2, seed=0),
            fx.Detector(readout_error=0.02),
        )
        return fx.simulate(rho, z, dim - 1, detector=detector, **counting)
    if kind == "parity":
        return fx.simulate(
            rho, fx.points.scattered(reach, 4 * dim**2, seed=0), kind=kind, **counting
        )
    if kind == "rings":
        return fx.simulate(rho, fx.points.rings(np.linspace(0.3, 1.8, 6), 2 * dim - 1), **counting)
    z = fx.points.scattered(0.7 * reach, 3 * dim, seed=0)
    data = fx.simulate(rho, z, range(dim + 3), **counting)
    return data if kind == "counts" else fx.Dataset(data.z, s=data.s, probability=data.frequencies)


def misses_and_bars(result, rho, target):
    """For each quantity, its distances from the truth and its error bars."""
    truths = fx.fidelity(rho, target), np.vdot(rho, rho).real, rho.diagonal().real @ range(len(rho))
    with collected_warnings():
        estimates = result.fidelity(target), result.purity(), result.mean_photons()
    pairs = [([e.value - truth], [e.error]) for e, truth in zip(estimates, truths, strict=True)]
    miss, bar, below = result.rho - rho, result.stderr, np.tril_indices(len(rho), -1)
    pairs.append((miss.diagonal().real, bar.diagonal().real))
    pairs.append((miss[below].view(float), bar[below].view(float)))
    return [np.abs(pair) for pair in pairs]


def published_misses_and_bars(result, rho, ket):
    """The same for each of `PUBLISHED`. The target is the ket, turned by a radian."""
    target = ket * np.exp(-1j * np.arange(len(ket)))
    truths = [merit.g2(rho), merit.parity(rho), merit.negative_volume(len(rho))(rho)]
    truths += [merit.squeezing_db(rho), merit.best_rotation(rho, target[:, None])[0]]
    with collected_warnings():
        found = [result.g2(), result.parity(), result.wigner_negativity(), result.squeezing_db()]
    found.append(result.fidelity(target, rotate=True))
    return [np.abs([[e.value - truth], [e.error]]) for e, truth in zip(found, truths, strict=True)]


# The light that laboratories most often make, and a dim that holds each.
ORDINARY = {
    "coherent": (fx.states.coherent(1), 8),
    "squeezed": (fx.states.squeezed(0.5).lossy(0.8), 10),
    "cat": (fx.states.cat(1.3).lossy(0.9), 10),
    "thermal": (fx.states.thermal(0.5), 8),
}
ORDINARY_KINDS = ("wigner", "homodyne", "counts")
OF_ORDINARY = ("fidelity", "purity", "mean photons", "g2", "squeezing", "negativity")


def ordinary_run(family, kind, seed, is_dim_given):
    """The miss and the bar of each of `OF_ORDINARY`, against the state with all its levels."""
    (state, dim), z = ORDINARY[family], fx.points.grid(np.sqrt(10), 21)
    if kind == "wigner":
        noise = np.random.default_rng(seed).normal(0, 0.02, z.shape)
        data = fx.Dataset(z, wigner=fx.wigner(state, z) + noise)
    elif kind == "homodyne":
        data = fx.simulate(state, phases=np.arange(12) * np.pi / 12, shots=500, seed=seed)
    else:
        data = fx.simulate(state, fx.points.grid(1.5, 5), shots=1000, seed=seed)
    fit = fx.reconstruct(
        data, dim if is_dim_given else None, warn=False, progress=False, check_model=False
    )
    rho = state.matrix(30)
    truths = [1, np.vdot(rho, rho).real, rho.diagonal().real @ range(30), merit.g2(rho)]
    truths += [merit.squeezing_db(rho), merit.negative_volume(30)(rho)]
    found = [fit.fidelity(state), fit.purity(), fit.mean_photons(), fit.g2()]
    found += [fit.squeezing_db(), fit.wigner_negativity()]
    return [np.abs([[e.value - truth], [e.error]]) for e, truth in zip(found, truths, strict=True)]


class Coverage(NamedTuple):
    """Arrays with an entry for each quantity."""

    within_one: np.ndarray
    beyond_three: np.ndarray
    width: np.ndarray
    """The rms error bar over the rms error."""


def coverage(runs):
    """From the `misses_and_bars` of several runs."""
    pooled = (np.hstack(pairs) for pairs in zip(*runs, strict=True))
    figures = [
        (np.mean(miss <= bar), np.mean(miss > 3 * bar), np.linalg.norm(bar) / np.linalg.norm(miss))
        for miss, bar in pooled
    ]
    return Coverage(*np.transpose(figures))


def results(kind, dim, states, seeds, method=None, **options):
    """For each seed, a reconstruction, the true state and its ket."""
    for seed in seeds:
        rng = np.random.default_rng(
            [seed, (*KINDS, "rings", *MORE_KINDS).index(kind), dim, STATES.index(states)]
        )
        rho, ket = planted(states, dim, rng)
        data = measured(kind, rho, rng)
        yield fx.reconstruct(data, dim, method, warn=False, progress=False, **options), rho, ket


def study(*cell, **options):
    return coverage([misses_and_bars(*run) for run in results(*cell, **options)])


def covers(runs, widest):
    """Whether the bars are 1 to `widest` sigma wide, to within 2.5 standard errors."""
    found, count = coverage(runs), len(runs) * VALUES_IN_A_RUN
    least, most = (2 * stats.norm.cdf(width) - 1 for width in (1, widest))
    of_share, of_width = 2.5 * np.sqrt(least * (1 - least) / count), 2.5 / np.sqrt(2 * count)
    return np.all(
        (found.within_one >= least - of_share)
        & (found.within_one <= most + of_share)
        & (found.width >= 1 - of_width)
        & (found.width <= widest * (1 + of_width))
        & (found.beyond_three <= 0.01 + 2.5 * np.sqrt(0.01 / count))
    )


def assert_covers(runs, widest=1.2, fault=1.4):
    """The bars pass, and the runs are enough to catch bars that are off by the factor `fault`."""
    assert covers(runs, widest), coverage(runs)
    for factor in fault, 1 / fault:
        assert not covers([[pair * [[1], [factor]] for pair in run] for run in runs], widest)


def usual_runs(kind, dim, method, seeds):
    """Exactly pure states are left out: their bars are known to be too wide."""
    return [
        misses_and_bars(*run)
        for states in ("96% pure", "mixed")
        for run in results(kind, dim, states, range(seeds), method, check_model=False)
    ]


def nearly_pure_runs(count, refits=None):
    """Here the scatter alone would cover ⟨n⟩ less than a fifth of the time."""
    rho, z, runs = np.diag([0.05, 0.95] + [0] * 6), fx.points.grid(2.5, 21), []
    for noise in np.random.default_rng(0).normal(0, 0.02, (count, *z.shape)):
        data = fx.Dataset(z, wigner=fx.wigner(rho, z) + noise)
        result = fx.reconstruct(data, 8, check_model=False)
        if refits:
            result.compute_errors(refits, progress=False)
            assert len(result.samples) == refits
        runs.append(misses_and_bars(result, rho, [0, 1]))
    return runs
