"""Numbers that must come out the same without scipy, and where integers have 32 bits.

A browser runs `numbers`, so this file imports only numpy and the package.
"""

import io
import tempfile
from pathlib import Path

import numpy as np

import fockexplore as fx
from fockexplore.lab.data.rows import group

# By the first word of a case's name: how far it may move, as a share of its largest number.
TOLERANCES = {
    # Whole numbers, and draws. No chance here is 0 or ½ to rounding, where the last bit decides.
    "exact": 0.0,
    # Sums in floats, of up to 10⁵ terms, with another library's exp and cos.
    "direct": 1e-10,
    # These solve linear systems, whose condition numbers reach 10⁶.
    "solved": 1e-8,
    # An iteration may stop a step sooner or later, a small part of an error bar away.
    "fitted": 1e-4,
    # A Markov chain soon parts from its twin. This is five standard errors of their difference.
    "chain": 0.002,
    # The search takes another path, and is content within 2% of the bound.
    "planned": 0.02,
}
STATE = fx.states.random(3, 2, seed=0)
RINGS = fx.points.rings(np.linspace(0.1, 2.1, 9), 7)
GRID = fx.points.grid(2.3, 7)


def _theory():
    wide, tail = fx.states.coherent(30 + 20j), fx.states.power_law(1.5, 0.3)
    yield "direct G at s = 60,000", fx.displaced_number(STATE, [244.5, 245j], 60_000)
    yield "direct Wigner of a wide ket", fx.wigner(wide.truncated(1500), GRID / 9 + 30 + 20j)
    yield "direct D(z)", fx.displacement(9 + 4j, 300)[::60, ::60]
    yield "direct loss", fx.states.fock(400).lossy(0.3).matrix(130).diagonal()[110:]
    yield "direct tail", [tail.lost_weight(5000), tail.lost_weight(50)]
    yield "direct effect", fx.Observable(2).effect(fx.Sector((0.5, 3), (0, 2)), 4)
    for l in 4, 12:
        table = fx.tomogram_series(fx.states.power_law(), l, 1, 10**9).table(most=12)
        yield f"direct formula 1 to 10⁹ terms, l = {l}", np.log1p(abs(table.partial_sums))
    # Past 46,340 terms, the square of a level has more than 31 bits.
    yield "solved formula 2 to 50,000 terms", fx.single_series(tail, 2, 1, 0, 50_000).matrix(2)
    yield "direct formula 2 at s = 20", fx.single_series(tail, 20, 9, 1, 60).partial_sums[-5:]
    yield "direct matrices of formula 2", np.log1p(np.abs(fx.single_matrices(12, 9, 14)))
    yield "direct weights of formula 1", np.log1p(abs(fx.theory.tomogram_weights(25, 70)[0]))


def _measurements():
    def made(*where, shots=2000, **how):
        return fx.simulate(STATE, *where, shots=shots, seed=1, **how)

    counter = fx.Detector(0.8, dark_counts=0.02)
    yield "counts", made(RINGS, range(7))
    yield "lossy counts", made(GRID, range(5), detector=counter)
    yield "binned counts", made(GRID, detector=fx.Detector(0.9, bins=4))
    yield "clicks", made(GRID, 1, detector=fx.Detector(readout_error=0.03))
    yield "parity", made(GRID, kind="parity")
    yield "histogram", made(fx.points.grid(4, 11), kind="histogram", shots=20_000)
    yield "outcomes", made(detector=fx.Detector(0.9))
    yield "homodyne", made(phases=np.arange(5) * np.pi / 5, shots=500, detector=fx.Detector(0.9))
    yield "probability", made(GRID, 0, shots=None)
    noise = np.random.default_rng(0).normal(0, 0.003, GRID.shape)
    yield "wigner", fx.Dataset(GRID, wigner=fx.wigner(STATE, GRID) + noise)
    yield "husimi", fx.Dataset(GRID, husimi=abs(fx.husimi(STATE, GRID) + noise / 9))


def _fit(data, method, dim=3, **options):
    return fx.reconstruct(data, dim, method, progress=False, warn=False, **options)


def _fits():
    found = dict(_measurements())
    for name, data in found.items():
        if name in ("outcomes", "homodyne"):
            yield f"direct draws of {name}", data.z[:20]
        elif data.shots is not None:
            yield f"exact draws of {name}", data.values
        for method in ("lstsq", "mle") if data.shots is not None or len(data) > 999 else ["lstsq"]:
            fit = _fit(data, method, check_model=method == "lstsq")
            yield f"fitted {method} of {name}", fit.rho
            yield f"exact warnings from {method} of {name}", [len(fit.diagnostics)]
    yield "solved tomogram", _fit(found["counts"], "tomogram").rho
    yield "solved single", _fit(found["counts"], "single", s=1).rho
    yield "solved single of outcomes", _fit(found["outcomes"], "single").rho
    yield "chain bayes", _fit(found["counts"], "bayes", check_model=False, draws=200).rho
    faint = fx.Dataset(GRID, parity=0.8 * found["parity"].values.reshape(GRID.shape))
    yield "fitted contrast", _fit(faint, "lstsq", calibrate="contrast").rho
    yield "exact chosen dim", [_fit(found["lossy counts"], "mle", None).dim]
    smooth = fx.Dataset(z := fx.points.grid(2, 15), wigner=fx.wigner(STATE, z))
    yield "exact warnings of a low dim", [len(_fit(smooth, "lstsq", 2).diagnostics)]


def _large_counts():
    data = fx.simulate(STATE, GRID / 2, range(4), shots=10**10, seed=1)
    yield "exact draws of 10¹⁰ shots", data.values
    fit = _fit(data, "lstsq", check_model=False)
    fit.compute_errors(10, progress=False)
    yield "fitted error bars of 10¹⁰ shots", fit.stderr
    plan = fx.plan(2, 10**12, progress=False)
    yield "exact shots of a plan", [plan.shots.sum(), fx.simulate(STATE, plan, seed=0).shots.sum()]
    yield "planned cost", [plan.cost, plan.bound]
    # Rows are grouped by rank of Re z × number of Im z + rank of Im z. Here some differ by 2³².
    point, s = np.divmod(np.arange(140_000), 2)
    counts = point % 5 + s + 1
    many = fx.Dataset((point.clip(1) + 1j * (point % 2**16)) / 50_000, s=s, counts=counts)
    yield "exact shots of 140,000 rows", [abs(many.shots - (2 * (point % 5) + 3)).sum(), len(many)]
    yield "exact number of their points", [group(many.z.real, many.z.imag).max() + 1]


def _files():
    for name in "counts", "clicks", "rings", "wigner", "outcomes":
        data = fx.read(fx.example_file(name))
        yield f"direct example of {name}", [data.values.sum(), abs(data.z).sum(), len(data)]
    re, im = np.linspace(-2, 2, 9), np.linspace(-1.5, 2.5, 8)
    values = fx.wigner(STATE, re + 1j * im[:, None])
    np.savez(archive := io.BytesIO(), re=re, im=im, wigner=values)
    yield "direct .npz", fx.read(io.BytesIO(archive.getvalue())).values
    data = fx.simulate(STATE, GRID, range(3), shots=10**10, seed=1)
    with tempfile.TemporaryDirectory() as folder:
        for name in "data.csv", "data.json":
            data.save(path := Path(folder) / name)
            yield f"exact {name}", fx.read(path).values
        _fit(data, "lstsq", check_model=False).save(path)
        yield "fitted saved result", fx.load(path).rho


def numbers():
    """For each case, a list of floats."""
    parts = _theory, _fits, _large_counts, _files
    cases = {name: np.ravel(values) for part in parts for name, values in part()}
    return {name: np.append(a.real, a.imag).astype(float).tolist() for name, a in cases.items()}


def disagreements(found, expected):
    """The cases that differ by more than their tolerance, each with that difference."""
    assert found.keys() == expected.keys()
    gaps = {
        name: np.abs(np.subtract(found[name], values)).max() / (np.abs(values).max() or 1)
        for name, values in expected.items()
    }
    return {name: gap for name, gap in gaps.items() if not gap <= TOLERANCES[name.split()[0]]}
