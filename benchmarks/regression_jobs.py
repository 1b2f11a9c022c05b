"""Jobs in the words that every release knows. As a script, it times the one named on each line."""

import inspect
import io
import os
import subprocess
import sys
import time
import warnings
from collections.abc import Callable
from functools import cache, partial
from pathlib import Path
from typing import Any

import numpy as np

import fockexplore as fx

FOLDER = Path(os.environ.get("FOCKEXPLORE_LAB_DATA", "no such folder"))
MEASURED = ("counting_minimal_D6", "counting_double_D6", "counting_cats_dephasing0")
_UNTESTED = (
    {"check_model": False} if "check_model" in inspect.signature(fx.reconstruct).parameters else {}
)
reconstruct = partial(fx.reconstruct, progress=False, **_UNTESTED)


def fit(method: str, dim: int, z: Any, s: Any = None, rank: int = 2, **measuring: Any) -> Any:
    options = {"shots": 1000, "seed": 0} | measuring
    data = fx.simulate(fx.states.random(dim, rank, seed=0), z, s, **options)

    def work() -> None:
        assert "not_converged" not in reconstruct(data, dim, method).diagnostics

    return work


def checked(kind: str, contrast: float = 1, **options: Any) -> Callable[[], Any]:
    """A fit as users make it: with the tests of the model, and perhaps no dim."""
    state, z = fx.states.random(5, 2, seed=0), fx.points.grid(2.5, 7 if kind == "counts" else 21)
    where = {"phases": np.arange(8) * np.pi / 8} if kind == "homodyne" else {"z": z}
    data = fx.simulate(state, kind=kind, shots=1000, seed=0, **where)
    if contrast != 1:
        data = fx.Dataset(data.z, parity=contrast * data.values)
    return partial(fx.reconstruct, data, method="mle", progress=False, **options)


def bayes(name: str) -> Callable[[], float]:
    """Four states spread through the file. The work is counted in units of 600 effective draws."""
    states = list(fx.read_all(FOLDER / f"{name}.csv").values())
    chosen = states[:: len(states) // 4]
    return lambda: (
        sum(reconstruct(d, 6, "bayes").statistics["effective_draws"] for d in chosen) / 600
    )


def on_a_grid(function: Callable[..., Any], *arguments: int) -> Callable[[], Any]:
    return partial(function, fx.states.random(30, seed=0), fx.points.grid(6, 201), *arguments)


def reading() -> Callable[[], Any]:
    rows = (f"{k % 100 / 50},{k // 100 / 50},{k % 7},{k % 9},1000\n" for k in range(10_000))
    content = ("re,im,s,counts,shots\n" + "".join(rows)).encode()
    return lambda: fx.read(io.BytesIO(content))


def jobs() -> dict[str, Callable[[], Callable[[], Any]]]:
    grid, scattered = fx.points.grid, partial(fx.points.scattered, seed=0)
    rings, state = fx.points.rings(np.linspace(0.1, 3, 20), 21), fx.states.cat(2)
    found: dict[str, Callable[[], Callable[[], Any]]] = {}
    for name in MEASURED if FOLDER.is_dir() else ():
        found[f"bayes, {name}, for 600 effective draws"] = partial(bayes, name)
    for method in ("lstsq", "mle"):
        fits = partial(partial, fit, method)
        found |= {
            f"{method}, dim 100, rank 2, 242×150 counts": fits(100, scattered(10, 242), range(150)),
            f"{method}, dim 20, full rank, 121×30 counts": fits(20, grid(3, 11), range(30), 20),
            f"{method}, dim 10, efficiency 0.8, 49×15 counts": fits(
                10, grid(2.5, 7), range(15), detector=fx.Detector(0.8)
            ),
            f"{method}, dim 10, 41×41 parity": fits(10, grid(3.5, 41), kind="parity"),
            f"{method}, dim 8, 20,000 outcomes": fits(8, None, shots=20_000),
            f"{method}, dim 4, 48 clicks": fits(4, scattered(2, 48), 3),
        }
    for method in ("tomogram", "single"):
        found[f"{method}, dim 10, 420×10 counts"] = partial(fit, method, 10, rings, range(10))
    for kind in ("counts", "parity", "homodyne"):
        found[f"tested, dim 6, {kind}"] = partial(checked, kind, dim=6)
        found[f"tested, dim chosen, {kind}"] = partial(checked, kind)
    found["tested, dim too small"] = partial(checked, "parity", dim=3)
    found["tested, contrast lost"] = partial(checked, "parity", 0.8, dim=6)
    found["tested, contrast fitted"] = partial(checked, "parity", 0.8, dim=6, calibrate="contrast")
    found["tested, scale fitted"] = partial(checked, "parity", dim=6, calibrate="scale")
    command = [sys.executable, "-Wignore", "-c", "import fockexplore"]
    return found | {
        "G³, 201×201, dim 30": partial(on_a_grid, fx.displaced_number, 3),
        "Wigner, the same": partial(on_a_grid, fx.wigner),
        "Q, the same": partial(on_a_grid, fx.husimi),
        "D(z), dim 300": lambda: partial(fx.displacement, 3 + 1j, 300),
        "formula 1, every partial sum to 300": lambda: (
            lambda: fx.tomogram_series(fx.states.power_law(), 4, 1, 300).table()
        ),
        "formula 2, every partial sum to 40": lambda: (
            lambda: fx.single_series(state, 1, 2, 0, 40).table()
        ),
        "simulate 121×30 counts": lambda: partial(
            fx.simulate, state, grid(3, 11), range(30), shots=1000, seed=0
        ),
        "read 10,000 rows": reading,
        "import fockexplore": lambda: partial(subprocess.run, command, check=True),
    }


if __name__ == "__main__":
    warnings.simplefilter("ignore")
    prepared = cache(lambda name: jobs()[name]())
    for line in sys.stdin:
        work, start = prepared(line.rstrip("\n")), time.perf_counter()
        done = work()
        print((time.perf_counter() - start) / (done if type(done) is float else 1), flush=True)
