"""Fidelity on real measurements and on mixed states, and the coverage of error bars, and alarms."""

import time
from collections import Counter
from collections.abc import Iterable
from itertools import product

import faded_maps
import faults
import numpy as np
import scant_data
from coverage_study import (
    DIMS,
    KINDS,
    MORE_KINDS,
    OF_ORDINARY,
    ORDINARY,
    ORDINARY_KINDS,
    PUBLISHED,
    QUANTITIES,
    STATES,
    coverage,
    misses_and_bars,
    ordinary_run,
    published_misses_and_bars,
    results,
)
from lab_data import COUNTING_FILES, FOLDER, fidelities

import fockexplore as fx

from .measure import duration, header, row

ESTIMATORS = ("lstsq", "mle", "bayes")
# The error bars and the tests were tuned on lower seeds.
FIRST_SEED = 1000


def real_data() -> None:
    header("file", "states", "the authors' Bayesian mean", *ESTIMATORS, "margin of bayes")
    for name, (_, _, published) in COUNTING_FILES.items():
        found = [np.array(list(fidelities(name, method))) for method in ESTIMATORS]
        bayes = found[-1]
        margin = f"{bayes.mean() - published:+.4f} ± {bayes.std(ddof=1) / len(bayes) ** 0.5:.4f}"
        row(name, len(bayes), f"{published:.4f}", *(f"{f.mean():.4f}" for f in found), margin)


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
                rho = fx.reconstruct(data, 6, method, progress=False, warn=False).rho
                slowest = max(slowest, time.perf_counter() - start)
                found[method].append(fx.fidelity(rho, state))
        row(f"rank {rank}", *(f"{np.mean(v):.4f}" for v in found.values()), duration(slowest))


def _cell(labels: tuple, fits: list) -> None:
    """Each quantity as % within one bar / % beyond three / the rms bar over the rms error."""
    found = coverage([misses_and_bars(*fit) for fit in fits])
    figures = (f"{100 * a:.0f} / {100 * b:.1f} / {c:.2f}" for a, b, c in zip(*found, strict=True))
    alarms = Counter(code for result, _, _ in fits for code in result.diagnostics)
    row(*labels, len(fits), *figures, ", ".join(f"{k} {n}" for k, n in alarms.items()))


def _seeds(count: int) -> range:
    return range(FIRST_SEED, FIRST_SEED + count)


def default_methods() -> None:
    header("data", "dim", "state", "method", "runs", *QUANTITIES, "diagnostics")
    for cell in ((kind, dim, states) for kind in KINDS for dim in DIMS for states in STATES):
        fits = list(results(*cell, _seeds(60)))
        if (method := fits[0][0].method) != "bayes":
            fits += results(*cell, _seeds(200)[60:])
        _cell((*cell, method), fits)


def more_kinds() -> None:
    header("data", "dim", "state", "method", "runs", *QUANTITIES, "diagnostics")
    for cell in product(MORE_KINDS, (3, 6), STATES):
        _cell((*cell, "mle"), list(results(*cell, _seeds(60), "mle")))


def other_methods() -> None:
    header("data", "dim", "state", "method", "runs", *QUANTITIES, "diagnostics")
    for kind, dim, method in (
        ("rings", 3, "tomogram"),
        ("rings", 3, "single"),
        ("outcomes", 3, "single"),
        ("counts", 6, "lstsq"),
        ("counts", 6, "mle"),
    ):
        fits = list(results(kind, dim, "96% pure", _seeds(100), method))
        _cell((kind, dim, "96% pure", method), fits)


def calibrated() -> None:
    header("calibration", "dim", "runs", *QUANTITIES, "diagnostics")

    def measured(state, seed, contrast=0.8, offset=0.0, scale=1.0):
        values = contrast * faults.parity(state, scale * faults.GRID) + offset
        return fx.Dataset(faults.GRID, parity=faults.noisy(values, seed))

    off = {"offset": 0.01, "scale": 0.95}
    for label, dim, runs, truth, calibrate in (
        ("contrast fitted", 6, 100, {}, ("contrast",)),
        ("scale fitted", 4, 50, {"contrast": 1, "scale": 0.95}, ("scale",)),
        ("all three fitted", 4, 50, off, ("contrast", "offset", "scale")),
        ("all three from a vacuum", 4, 100, off, ()),
    ):
        rho, fits = np.diag([0.04, 0.96] + [0] * (dim - 2)), []
        for seed in _seeds(runs):
            vacuum = None if calibrate else measured([1], seed + runs, **truth)
            options = {
                "calibrate": calibrate,
                "reference": vacuum,
                "warn": False,
                "progress": False,
            }
            fits.append((fx.reconstruct(measured(rho, seed, **truth), dim, **options), rho, [0, 1]))
        _cell((label, dim), fits)


def alarms(runs: int = 20) -> None:
    header("fault", "runs", "noticed", "named first, with the right mend")
    for name in faults.FAULTS:
        row(name, runs, *np.sum(list(faults.verdicts(name, range(2000, 2000 + runs))), axis=0))


def _published(labels: tuple, fits: Iterable) -> None:
    """Each quantity as % within one bar / % beyond three."""
    found = coverage(runs := [published_misses_and_bars(*fit) for fit in fits])
    shares = zip(found.within_one, found.beyond_three, strict=True)
    row(*labels, len(runs), *(f"{100 * one:.0f} / {100 * three:.1f}" for one, three in shares))


def published_quantities(runs: int = 100) -> None:
    header("data", "dim", "state", "runs", *PUBLISHED)
    for cell in product(("counts", "parity", "wigner", "homodyne"), (3, 6), STATES[1:]):
        _published(cell, results(*cell, _seeds(runs), "lstsq" if cell[0] == "wigner" else "mle"))


def published_states(runs: int = 60) -> None:
    """The share within one bar, with dim given and left out, for each kind of data."""
    header("light", "dim", "data", "runs", *OF_ORDINARY)
    for family, is_given in product(ORDINARY, (True, False)):
        for kind in ORDINARY_KINDS:
            found = coverage([ordinary_run(family, kind, seed, is_given) for seed in _seeds(runs)])
            shares = (f"{share:.0%}" for share in found.within_one)
            row(family, "given" if is_given else "chosen", kind, runs, *shares)


def lost_contrast(runs: int = 25) -> None:
    header("parity maps", "dim", "runs", "wrong by three bars", "of those, named", "named in all")
    for is_faded, spare in product((True, False), (None, 5)):
        cases = product(faded_maps.FAMILIES, _seeds(runs))
        wrong, named = np.transpose([faded_maps.outcome(*case, is_faded, spare) for case in cases])
        counts = len(wrong), wrong.sum(), named[wrong].sum(), named.sum()
        row("faded" if is_faded else "sound", "5 to spare" if spare else "chosen", *counts)


def rival_causes(runs: int = 30) -> None:
    header("faded Gaussian maps: dim", "fitted", "runs", "both causes named", "no warning")
    for dim, fitted in product((None, 6), ((), ("contrast",), ("scale",))):
        maps = map(faults.faded_gaussian, range(2000, 2000 + runs))
        named = [faults.causes_named(data, dim, fitted) for data in maps]
        both = named.count({"contrast", "scale"})
        row(dim or "chosen", "".join(fitted) or "nothing", runs, both, named.count(None))


def false_alarms(runs: int = 60) -> None:
    shots = (1, 3, 10, 100, 1000)
    header(f"alarms in {runs} sound sets", "dim", *(f"{count} shots" for count in shots))
    for kind, dim in product(("parity", "clicks", "counts"), (3, 6, 12, 20)):
        cells = ([scant_data.sound_fit(kind, dim, n, seed) for seed in _seeds(runs)] for n in shots)
        alarms = (sum(bool(scant_data.ALARMS & fit.diagnostics.keys()) for fit in c) for c in cells)
        row(kind, dim, *alarms)


def chosen_dims(runs: int = 100) -> None:
    header("data", "runs", "warned", "of those, of dim", "four bars off in silence", "within one")
    for setting in scant_data.SETTINGS:
        fits = list(scant_data.default_fits(setting, _seeds(runs)))
        clean = np.reshape([missed for result, missed in fits if not result.diagnostics], (-1, 3))
        of_dim = sum("dim_untested" in result.diagnostics for result, _ in fits)
        within = f"{(clean <= 1).mean():.0%}" if len(clean) else ""
        row(setting, runs, runs - len(clean), of_dim, (clean > 4).any(axis=1).sum(), within)


def run() -> None:
    if FOLDER.is_dir():
        real_data()
    else:
        print("Real measurements are left out: FOCKEXPLORE_LAB_DATA does not name their folder.")
    simulated_states()
    default_methods()
    more_kinds()
    other_methods()
    calibrated()
    published_quantities()
    published_states()
    alarms()
    lost_contrast()
    rival_causes()
    false_alarms()
    chosen_dims()
