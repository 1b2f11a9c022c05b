"""How good plans are, whether their predicted error is met, and what they gain in a real fit."""

import time
from itertools import product
from unittest.mock import patch

import lab_data
import numpy as np
import plan_oracle

import fockexplore as fx
from fockexplore.lab.data.kinds import PLANNED
from fockexplore.lab.data.schedule import Schedule
from fockexplore.lab.planning import search

from .measure import duration, header, row

FLIPS = fx.Detector(readout_error=0.02)
FLAWED = {
    "clicks": fx.Detector(0.8, 0.02, 0.02),
    "counts": fx.Detector(0.8, 0.02, bins=8),
    "parity": fx.Detector(0.9, 0.02, 0.02),
}
RUNS = {"mle": 400, "bayes": 30}
# Only the posterior mean is wanted, for which short chains are enough.
OPTIONS = {"bayes": {"draws": 100}}


def planned(*arguments, **options):
    return fx.plan(*arguments, **options, progress=False)


def published(dim):
    path = lab_data.FOLDER / f"counting_minimal_D{dim}.csv"
    return next(iter(fx.read_all(path).values())).z if path.exists() else None


def best_grid(plan, s):
    """The square of (dim + 1)² points with equal shots, at the extent that costs least."""
    grids = [fx.points.grid(extent, plan.dim + 1).ravel() for extent in np.arange(0.5, 3, 0.05)]
    return min(grids, key=lambda z: plan.cost_of(z, s))


def costs():
    print("\nCost of yes/no counts at I/dim, readout error 0.02; s = dim − 1 unless it is free.")
    header("dim", "published", "grid", "plan, as many points", "plan (bound)", "s free (bound)")
    for dim in 4, 6:
        same, free = (planned(dim, 10**6, s=s, detector=FLIPS) for s in (dim - 1, None))
        capped = planned(dim, 10**6, s=dim - 1, detector=FLIPS, max_settings=dim**2 - 1)
        others = published(dim), best_grid(same, dim - 1)
        row(
            dim,
            *("no data" if z is None else f"{same.cost_of(z, dim - 1):,.1f}" for z in others),
            f"{capped.cost:.1f}",
            *(f"{plan.cost:.1f} ({plan.bound:.1f})" for plan in (same, free)),
        )


def _wider(kind):
    """Lets a search go half as far again in |z|, and ask about twice the photon numbers."""
    own = PLANNED[kind].scope

    def scope(dim, detector, s, radius):
        usual = own(dim, detector, s, radius)
        more = np.arange(2 * len(usual.readings)) if PLANNED[kind].chooses_s else None
        return own(dim, detector, more, 1.5 * usual.radius)

    return patch.object(PLANNED[kind], "scope", scope)


def free_plans():
    print("\nFree plans for 10⁶ shots.")
    header("kind", "detector", "dim", "settings", "over its bound", "over a wider bound", "time")
    for kind, flawed, dim in product(PLANNED, (False, True), (4, 10)):
        detector, start = FLAWED[kind] if flawed else None, time.process_time()
        plan = planned(dim, 10**6, kind, detector=detector)
        took = duration(time.process_time() - start)
        with _wider(kind):
            wider = planned(dim, 10**6, kind, detector=detector)
        excess = (f"{plan.cost / bound - 1:.1%}" for bound in (plan.bound, wider.bound))
        row(kind, "flawed" if flawed else "ideal", dim, len(plan), *excess, took)


def tight_plans():
    print("\nFew settings or few shots, against five times the search.")
    header("kind", "dim", "limit", "cost", "over its bound", "over the long search", "time")
    cases = [("clicks", dim, dim - 1, dim**2 - 1, 10**6) for dim in (4, 6, 10)]
    cases += [("clicks", 6, None, 35, 10**6), ("parity", 6, None, 35, 10**6)]
    cases += [("counts", 6, None, 5, 10**6), ("counts", 6, None, 7, 10**6)]
    cases += [("clicks", 4, None, None, shots) for shots in (15, 30, 100)]
    for kind, dim, s, most, shots in cases:
        request = {"detector": None if kind == "counts" else FLIPS, "max_settings": most}
        start, plan = time.process_time(), planned(dim, shots, kind, s, **request)
        took = duration(time.process_time() - start)
        with patch.object(search, "EFFORT", 5 * search.EFFORT):
            longer = planned(dim, shots, kind, s, **request)
        excess = (f"{plan.cost / least - 1:.1%}" for least in (plan.bound, longer.cost))
        limit = f"{most} settings" if most else f"{shots} shots"
        row(f"{kind}, s = {s}" if s else kind, dim, limit, f"{plan.cost:,.1f}", *excess, took)


def predictions(runs=1000):
    print(f"\nSquared error of the linear estimate over the predicted one, in {runs} runs.")
    header(
        "kind", "dim", "shots", "I/dim, ideal", "a mixed guess, flawed", "a pure state, no guess"
    )
    for kind, (dim, shots) in product(PLANNED, [(3, 200), (6, 10**5)]):
        blind, guess = planned(dim, shots, kind), fx.states.random(dim, seed=1)
        informed = planned(dim, shots, kind, detector=FLAWED[kind], guess=guess)
        cells = []
        pure = fx.states.random(dim, 1, seed=2).matrix(dim)
        for plan, rho in (blind, blind.guess), (informed, informed.guess), (blind, pure):
            estimate = plan_oracle.linear_estimator(plan)
            misses = [estimate(fx.simulate(rho, plan, seed=seed)) - rho for seed in range(runs)]
            ratios = np.sum(np.abs(misses) ** 2, axis=(1, 2)) / plan.error**2
            cells.append(f"{ratios.mean():.3f} ± {ratios.std() / np.sqrt(runs):.3f}")
        row(kind, dim, f"{shots:,}", *cells)


def _equal_shots(plan, z, s):
    """Other points as a schedule, on the plan's budget."""
    shots = search.whole_shots(np.full(len(z), 1 / len(z)), int(plan.shots.sum()))
    listed = PLANNED[plan.kind].scope(plan.dim, plan.detector, None, np.abs(z).max()).readings
    readings = np.tile(listed if s is None else s, (len(z), 1))
    return Schedule(plan.kind, plan.detector, z, shots, readings)


def _losses(schedule, dim, rank, method):
    """For each of the same random states: the squared error, and the infidelity."""
    found, quiet = [], {"warn": False, "progress": False, "check_model": False}
    for seed in range(RUNS[method]):
        state = fx.states.random(dim, rank, seed=seed)
        data = fx.simulate(state, schedule, seed=seed)
        rho = fx.reconstruct(data, dim, method, **quiet, **OPTIONS.get(method, {})).rho
        found.append([np.sum(np.abs(rho - state.matrix(dim)) ** 2), 1 - fx.fidelity(rho, state)])
    return np.array(found)


def _ratio(rival, own):
    """Of the means, with its standard error. The runs are paired by their states."""
    ratio = rival.mean() / own.mean()
    return f"{ratio:.2f} ± {np.std(rival - ratio * own, ddof=1) / own.mean() / len(own) ** 0.5:.2f}"


def _compare(label, dim, plans, rivals, methods):
    for method, (states, rank) in product(methods, {"pure": 1, "mixed": dim}.items()):
        theirs = {name: _losses(rival, dim, rank, method) for name, rival in rivals.items()}
        for name, plan in plans.items():
            own, cells = _losses(plan, dim, rank, method), []
            for rival in "published", "grid":
                losses = theirs.get(rival)
                cells += ["" if losses is None else _ratio(losses[:, k], own[:, k]) for k in (0, 1)]
            row(label + name, dim, method, states, f"{own[:, 0].mean() ** 0.5:.3f}", *cells)


def gains(methods=("mle", "bayes")):
    print("\nA rival's mean loss over the plan's, on 1,000 shots for each unknown.")
    losses = (f"{rival}: {loss}" for rival in ("published", "grid") for loss in ("error²", "1 − F"))
    header("plan", "dim", "method", "states", "its error", *losses)
    for dim in 4, 6:
        shots, s = 1000 * (dim**2 - 1), dim - 1
        same, free = (planned(dim, shots, s=asked, detector=FLIPS) for asked in (s, None))
        points = {"published": published(dim), "grid": best_grid(same, s)}
        rivals = {name: _equal_shots(same, z, s) for name, z in points.items() if z is not None}
        _compare("clicks", dim, {", same s": same, ", s free": free}, rivals, methods)
    for kind in "parity", "counts":
        plan = planned(6, 35_000, kind, detector=None if kind == "counts" else FLIPS)
        _compare(
            kind, 6, {"": plan}, {"grid": _equal_shots(plan, best_grid(plan, None), None)}, ["mle"]
        )


def guesses(runs=400):
    print("\nSquared error of mle without a guess, over that with one: dim 4, 15,000 shots.")
    header("kind", "state", "the right guess", "a wrong guess (the vacuum)")
    ket = fx.states.superposition([1, 0, 0, 1])
    states = {"|0⟩ + |3⟩": ket.matrix(4), "mixed": fx.states.random(4, seed=1).matrix(4)}
    for kind, (name, rho) in product(PLANNED, states.items()):
        errors = []
        for guess in None, rho, [1]:
            plan = planned(
                4, 15_000, kind, detector=None if kind == "counts" else FLIPS, guess=guess
            )
            each = (fx.simulate(rho, plan, seed=seed) for seed in range(runs))
            fits = [fx.reconstruct(d, 4, "mle", warn=False, check_model=False).rho for d in each]
            errors.append(np.sum(np.abs(np.array(fits) - rho) ** 2, axis=(1, 2)))
        row(kind, name.replace("|", "\\|"), *(_ratio(errors[0], own) for own in errors[1:]))


def run():
    for part in costs, free_plans, tight_plans, predictions, gains, guesses:
        part()
