"""Files of homodyne samples and of binned outcomes."""

import numpy as np
import pytest
from made_files import hdf5, mat, npy, npz, read, text, xlsx
from numpy.testing import assert_allclose

import fockexplore as fx
from fockexplore.lab.files.interpret.options import Ambiguous

DEGREES = np.array([-30, 0, 22.5])
X = np.array([[0.5, -0.25, 0.0, 2.0], [1.5, 0.25, -0.75, 1.0], [-0.5, 0.75, 1.25, -2.0]])
PHASE = np.radians(DEGREES).repeat(4)
PAIRS = np.column_stack([PHASE, X.ravel()])
HOMODYNE = {"kind": "homodyne"}
BY_PHASE = {f"quad_{d:g}deg": x for d, x in zip(DEGREES, X, strict=True)}
LAYOUTS = {
    **{
        header: (f"{header}\n{text(PAIRS)}", {})
        for header in ("phase,quadrature", "phase,amplitude", "theta,x", "LO phase (rad),q")
    },
    "reversed, degrees": ("x,θ (°)\n" + text(zip(X.flat, DEGREES.repeat(4), strict=True)), {}),
    "no header": (text(PAIRS, "\t").replace("\n", "\r\n"), HOMODYNE),
    "decimal commas": (text(PAIRS, " ").replace(".", ","), HOMODYNE),
    "two rows": (text(PAIRS.T), HOMODYNE),
    "numbered": (text(PAIRS[:, ::-1]), {"columns": {"phase": 1, "quadrature": 0}}),
    "volts": ("phase,voltage\nrad,V\n" + text(PAIRS * [1, 1e-3]), {"vacuum_variance": 0.5e-6}),
    "other signs": (text(-PAIRS), HOMODYNE | {"flip_sign": True, "conjugate": True}),
    "sheet": (xlsx(a=PAIRS.tolist()), HOMODYNE),
    "npy": (npy(PAIRS), HOMODYNE),
    "vectors": (mat(theta=PHASE, x=X.ravel()), {}),
    "a row a phase": (npz(phases=DEGREES, quadratures=X), {"degrees": True}),
    "a column a phase": (text(X.T), {"phases": DEGREES, "degrees": True}),
    "an array a phase": (npz(**BY_PHASE), {}),
    "a file a phase": ({f"{name}.npy": npy(x) for name, x in BY_PHASE.items()}, {}),
    "a text a phase": (
        {name: "x\n" + text(x[:, None]).replace(".", ",") for name, x in BY_PHASE.items()},
        HOMODYNE,
    ),
    "phases given": ({f"{k}.npy": npy(X[k]) for k in range(3)}, {"phases": np.radians(DEGREES)}),
    "parts": ({"a": text(PAIRS[:5]), "b": npy(PAIRS[5:])}, HOMODYNE),
}


@pytest.mark.parametrize("name", LAYOUTS)
def test_every_layout_gives_the_same_samples(name):
    content, options = LAYOUTS[name]
    data = read(content, **options)
    assert data.kind == "homodyne"
    assert_allclose(
        sorted(zip(data.phase, data.quadrature, strict=True)), sorted(PAIRS.tolist()), atol=1e-12
    )


@pytest.mark.parametrize(
    "names",
    [("a", "b", "c"), ("q-30deg", "q-60deg"), ("q_m30deg", "q_30deg"), ("q_22_5deg", "q_67_5deg")],
)
def test_phases_are_not_guessed_from_unclear_names(names):
    with pytest.raises(Ambiguous, match="do not give the phases"):
        read({f"{name}.npy": npy(np.ones(3 + k)) for k, name in enumerate(names)}, kind="homodyne")


@pytest.mark.parametrize(
    ("content", "options", "message"),
    [
        (text(PAIRS), {}, r"phase and a quadrature.*kind='homodyne'"),
        ("0,1\n45,1\n90,-1", HOMODYNE, "Row 2.*degrees"),
        ("Spannung,Winkel\n" + text(PAIRS), HOMODYNE, "'Spannung'.*'Winkel'"),
        ("phase,x (V)\n0,1", {}, "volts.*'vacuum_variance'"),
        ("phase,x\n0,1", {"scale": 2}, "'vacuum_variance'"),
        ("re,im\n0,1", {"vacuum_variance": 1}, "'scale'"),
        ("phase,x,counts\n0,1,5", {}, "single samples"),
        ({"a": "0,1\n1,1", "b": "2,1\n45,1"}, HOMODYNE, "b, Row 2.*degrees"),
        ({"q0deg": "1\n2", "q9deg": "1\n2\n900"}, {}, r"q9deg\[2\].*units"),
    ],
)
def test_refusals(content, options, message):
    with pytest.raises(ValueError, match=message):
        read(content, **options)


def test_doubtful_phases_warn_once(tmp_path):
    phase = np.linspace(0, 6, 50)
    with pytest.warns(fx.TrustWarning, match="looks like the phase"):
        read(text(zip(np.cos(phase), phase, strict=True)), kind="homodyne")
    phase[7] = 1e8
    with pytest.warns(fx.TrustWarning, match="1 of 50 phases are absurdly large") as caught:
        data = read(text(zip(phase, np.cos(phase), strict=True)), kind="homodyne")
    data.save(tmp_path / "data.csv")
    assert len(caught) == 1 and fx.read(tmp_path / "data.csv").notes == data.notes


def test_binned_outcomes_in_a_table_a_matrix_or_arrays():
    x, y = np.linspace(-5, 5, 11), np.linspace(-4.5, 4.5, 13)
    made = fx.simulate([0.6, 0.8j], x + 1j * y[:, None], kind="histogram", shots=90_000, seed=0)
    counts = made.values.reshape(13, 11)
    edges = {"re": np.arange(12) - 5.5, "im": np.arange(14) * 0.75 - 4.875}
    rows = [
        [f"{b:.2f}".replace(".", ","), *(f"{n:,}".replace(",", ".") for n in row)]
        for b, row in zip(y, counts, strict=True)
    ]
    for data in (
        read("re,im,counts\n" + text(zip(made.z.real, made.z.imag, made.values, strict=True))),
        read(text([["", *range(-5, 6)], *rows], ";"), kind="histogram", transpose=False),
        read(hdf5(**edges, counts=counts)),
    ):
        assert (data.kind, set(data.shots)) == ("histogram", {90_000})
        assert_allclose([data.z, data.values], [made.z, made.values], atol=1e-12)
    assert set(read(hdf5(**edges, counts=counts), max_radius=2).shots) == {90_000}
