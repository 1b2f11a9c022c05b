"""Against other libraries. A peer's time counts only if its answer agrees with ours."""

import compileall
import subprocess
import sys
from collections.abc import Callable
from functools import partial
from typing import Any

import cvxpy as cp
import numpy as np
import qutip
from scipy.special import eval_hermite, factorial
from thewalrus.fock_gradients import displacement

import fockexplore as fx

from .measure import duration, header, in_turns, row, timed

AGREEMENT = 1e-9


def report(work: str, ours: Callable[[], Any], peer: str, theirs: Callable[[], Any]) -> None:
    own, other = in_turns(ours, theirs)
    row(work, duration(own), peer, duration(other), f"{other / own:,.1f}×")


def number_distribution() -> None:
    rho, z = fx.states.random(30, seed=0).matrix(30), fx.points.grid(4, 101)

    def loop() -> Any:
        kets = np.array([displacement(abs(a), np.angle(a), 30)[:, 3] for a in z.ravel()])
        return ((kets.conj() @ rho) * kets).sum(axis=1).real.reshape(z.shape)

    ours = partial(fx.displaced_number, rho, z, 3)
    assert np.abs(ours() - loop()).max() < AGREEMENT
    report("G³, 101×101, mixed, dim 30", ours, "a loop over The Walrus", loop)


def grids(dim: int, pure: bool) -> None:
    state = fx.states.random(dim, 1 if pure else dim, seed=0)
    array = state.ket(dim) if pure else state.matrix(dim)
    qobj, z = qutip.Qobj(array), fx.points.grid(np.sqrt(dim) + 3, 201)
    x = z[0].real
    work = f"201×201, {'pure' if pure else 'mixed'}, dim {dim}"
    routes: dict[str, dict[str, Callable[[], Any]]] = {
        "Q": {
            "qfunc": lambda: qutip.qfunc(qobj, x, x, g=2),
            "QFunc": lambda: qutip.QFunc(x, x, g=2)(qobj),
        },
        "Wigner": {
            method: partial(qutip.wigner, qobj, x, x, method=method, g=2)
            for method in ("clenshaw", "iterative", "laguerre", "fft")
        },
    }
    if dim > 30:
        del routes["Wigner"]["laguerre"]  # takes minutes
    for name, function in ("Q", fx.husimi), ("Wigner", fx.wigner):
        ours = partial(function, array, z)
        values, times, errors = ours(), {}, {}
        for method, route in routes[name].items():
            times[method], found = timed(route, 0.7)
            expected = values
            if method == "fft":  # it chooses its own axis for Im z
                found, y = found
                expected = function(array, x + 1j * y[:, None])
            errors[method] = np.abs(found - expected).max()
        best = min((m for m in times if errors[m] < AGREEMENT), key=times.__getitem__)
        report(f"{name}, {work}", ours, f"QuTiP {best}", routes[name][best])
        if (fastest := min(times, key=times.__getitem__)) != best:
            peer = f"QuTiP {fastest}, which errs by {errors[fastest]:.0e}"
            report("the same", ours, peer, routes[name][fastest])


def r_rho_r(kets: Any, counts: Any, good_enough: float) -> None:
    """RρR with two matrix products a step, stopped by an optimum that it is told for free."""
    seen = counts.ravel() > 0
    others = 1000 - counts.sum(axis=1)
    # Unseen outcomes are needed only for the probability of "other".
    used = seen | np.repeat(others > 0, counts.shape[1])
    kets, point, n = kets[used], np.nonzero(used.reshape(counts.shape))[0], counts.ravel()[used]
    bras, rho = kets.conj(), np.eye(kets.shape[1], dtype=complex) / kets.shape[1]
    for _ in range(10**6):
        p = np.einsum("jk,jk->j", kets.view(float), (kets @ rho.T).view(float)) + 1e-300
        rest = np.maximum(1 - np.bincount(point, p, len(others)), 1e-300)
        if n @ np.log(p) + others @ np.log(rest) >= good_enough:
            return
        r = (kets.T * (n / p - (others / rest)[point])) @ bras
        r += (others / rest).sum() * np.eye(len(rho))
        rho = r @ rho @ r
        rho /= np.trace(rho).real
    raise AssertionError("RρR never came near the optimum.")


def estimators(name: str, state: fx.State) -> None:
    z = fx.points.grid(3, 11).ravel()
    data = fx.simulate(state, z, range(30), shots=1000, seed=0)
    # The peers get their operators ready-made; our time includes building them, and diagnostics.
    kets = np.concatenate([fx.displacement(point, 30)[:20].T for point in z])
    lower, strict = np.tril_indices(20), np.tril_indices(20, -1)
    products = kets.conj()[:, :, None] * kets[:, None, :] * (2 - np.eye(20))
    design = np.hstack([products.real[:, *lower], -products.imag[:, *strict]])

    def solve(reduced: bool, accuracy: float) -> Any:
        a, y = design, data.frequencies
        if reduced:  # the same problem with 400 rows
            a = np.linalg.cholesky(design.T @ design).T
            y = np.linalg.solve(a.T, design.T @ y)
        rho = cp.Variable((20, 20), hermitian=True)
        x = cp.hstack([cp.real(rho)[lower], cp.imag(rho)[strict]])
        constraints = [rho >> 0, cp.real(cp.trace(rho)) == 1]
        problem = cp.Problem(cp.Minimize(cp.sum_squares(a @ x - y)), constraints)
        problem.solve(solver=cp.SCS, eps=accuracy)
        return np.sum((design @ x.value - data.frequencies) ** 2)

    fit = partial(fx.reconstruct, data, 20, progress=False, check_model=False)
    ours = partial(fit, "lstsq")
    least = ours().statistics["sum_of_squares"]
    for reduced in (False, True):
        for accuracy in (1e-4, 1e-5, 1e-6, 1e-7, 1e-8):
            theirs = partial(solve, reduced, accuracy)
            if abs(theirs() / least - 1) < 1e-5:
                break
        else:
            raise AssertionError("SCS did not reach our optimum.")
        peer = "CVXPY, SCS, rows first reduced by Cholesky" if reduced else "CVXPY, SCS"
        report(f"lstsq, dim 20, 121×30, {name}", ours, peer, theirs)

    best = fit("mle").statistics["log_likelihood"]
    ours = partial(fit, "mle", tolerance=0.1)
    assert ours().statistics["log_likelihood"] >= best - 0.1
    theirs = partial(r_rho_r, kets, data.values.reshape(121, 30), best - 0.1)
    report(f"mle, the same counts, {name}", ours, "RρR", theirs)


def homodyne(name: str, state: fx.State, dim: int) -> None:
    data = fx.simulate(state, kind="homodyne", shots=100_000, seed=0)
    n, x = np.arange(dim), data.quadrature[:, None]
    waves = eval_hermite(n, x) * np.exp(-(x**2) / 2)
    kets = waves / np.sqrt(2.0**n * factorial(n) * np.sqrt(np.pi))
    kets = kets * np.exp(1j * n * data.phase[:, None])
    bras = kets.conj()

    def densities(rho: Any) -> Any:
        return np.einsum("jk,jk->j", kets.view(float), (kets @ rho.T).view(float))

    fit = partial(fx.reconstruct, data, dim, "mle", progress=False, check_model=False)
    good_enough, ours = np.log(densities(fit().rho)).sum() - 0.1, partial(fit, tolerance=0.1)
    assert np.log(densities(ours().rho)).sum() >= good_enough

    def theirs() -> None:
        rho = np.eye(dim, dtype=complex) / dim
        while np.log(p := densities(rho)).sum() < good_enough:
            r = (kets.T / p) @ bras
            rho = r @ rho @ r
            rho /= np.trace(rho).real

    report(f"mle, 100,000 homodyne samples, dim {dim}, {name}", ours, "RρR", theirs)


def imports() -> None:
    compileall.compile_dir(fx.__path__[0], quiet=1)  # as pip does
    ours, theirs = (
        partial(subprocess.run, [sys.executable, "-Wignore", "-c", f"import {name}"], check=True)
        for name in ("fockexplore", "qutip")
    )
    report("import fockexplore", ours, "import qutip", theirs)


def run() -> None:
    header("work", "fockexplore", "peer", "its time", "ratio")
    number_distribution()
    for dim in (30, 100):
        for pure in (True, False):
            grids(dim, pure)
    estimators("full rank", fx.states.random(20, seed=0))
    estimators("rank 2", fx.states.random(20, 2, seed=0))
    estimators("cat", fx.states.cat(2))
    homodyne("cat", fx.states.cat(1.5), 12)
    homodyne("rank 2", fx.states.random(8, 2, seed=0), 8)
    imports()
