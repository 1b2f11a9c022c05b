import contextlib
import io

import faults
import numpy as np
import pytest
from controls import endless_fits

import fockexplore as fx
from fockexplore.lab.data import examples
from fockexplore.lab.data.dataset import dataset_csv
from fockexplore.widgets import Lab

TWO_STATES = "state,re,im,s,probability\n" + "".join(
    f"{label},{z.real},{z.imag},0,{fx.displaced_number(ket, z, 0)}\n"
    for label, ket in (("<img src=x>", [0.6, 0.8]), ("other", [0, 1]))
    for z in fx.points.scattered(1.5, 12, seed=0)
)


@pytest.fixture
def lab():
    made = Lab()
    yield made
    made.close()


def message(lab):
    lab._worker.wait()
    return lab.children[1].value


@pytest.mark.seconds
def test_the_examples_match_their_descriptions(lab):
    for preset in lab.presets:
        lab.use(preset)
        assert "Simulated" in message(lab)
        expected = 0.85 if lab.example == "wigner" else 1
        ket = lab.chosen_state().ket(lab.dim)
        assert np.vdot(ket, lab.result.rho @ ket).real == pytest.approx(expected, abs=0.02)
        for figure in lab.figures.values():
            figure.to_plotly()


def test_the_example_files_can_be_made_again(tmp_path):
    examples.write_all(tmp_path)
    assert {p.name for p in tmp_path.iterdir()} == {p.name for p in examples.FOLDER.iterdir()}
    assert all(
        fx.read(p).kind == fx.read(examples.FOLDER / p.name).kind for p in tmp_path.iterdir()
    )


@pytest.mark.parametrize("upload", [False, True])
@pytest.mark.seconds
def test_the_python_reproduces_the_result(lab, upload, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    if upload:
        (path := tmp_path / "it's mine.csv").write_text(TWO_STATES)
        lab.read(path)
    lab.set(dim=2, sign="flipped", detector="custom", efficiency=0.9)
    lab.wait()
    scope = {}
    with (
        contextlib.redirect_stdout(io.StringIO()),
        pytest.warns(fx.TrustWarning) if not upload else contextlib.nullcontext(),
    ):
        exec(lab.python(), scope)
    assert (scope["result"].rho == lab.result.rho).all()
    assert (scope["result"].stderr == lab.result.stderr).all()


def test_labels_are_chosen_and_stay_text(lab):
    lab.dim = 2
    lab.read(TWO_STATES.encode(), "<b>.csv")
    assert "&lt;img src=x&gt;" in message(lab)
    assert not any("<img" in getattr(child, "value", "") for child in lab.children)
    assert "<img src=x" not in lab._downloads()["Download report"]()[1].split("</head>")[1]
    lab._labels.value = "other"
    lab.wait()
    assert lab.result.rho[1, 1] == pytest.approx(1)


def test_a_bad_file_leaves_the_last_result_and_can_be_mended_by_a_setting(lab):
    good, drawn = lab.result, lab.figures["rho"]
    lab.read(
        b"r,theta,parity\n" + b"".join(b"0.5,%d,0.6\n" % k for k in range(0, 360, 30)), "mine.csv"
    )
    assert "Row 3" in message(lab) and "counts.csv" in message(lab)
    assert lab.result is good and lab.figures["rho"] is drawn
    assert "example_file('counts')" in lab.python()
    lab.set(angles="degrees", dim=2)
    assert "mine.csv" in message(lab) and lab.result.data.kind == "parity"


@pytest.mark.seconds
def test_a_program_hears_of_a_refused_file_and_keeps_its_settings():
    lab = Lab(method="lstsq", efficiency=0.7, dim=2)
    lab.read(b"x,p,wigner\n0,0,0.1")
    with pytest.raises(ValueError, match="quadratures"):
        lab.wait()
    lab.read(TWO_STATES.encode())
    lab.wait()
    assert (lab.result.method, lab.result.detector) == ("lstsq", fx.Detector(0.7))
    lab.detector = "file"
    lab.dark_counts = 0.1
    lab.wait()
    assert lab.result.detector == fx.Detector(0.7, 0.1)
    lab.close()


def test_a_wrong_calibration_offers_the_button_that_mends_it(lab):
    assert lab._mends[0].layout.display == "none"
    lab.dim = 0
    lab.read(dataset_csv(faults.faded(0)).encode())
    assert "Press the button" in message(lab) and "chosen from the data" in message(lab)
    assert (lab._mends[0].description, lab._mends[0].layout.display) == ("Fit the contrast", None)
    lab._mends[0].click()
    assert "contrast <b>0." in message(lab) and not lab.result.diagnostics
    assert "calibrate=('contrast',)" in lab.python() and lab._mends[0].layout.display == "none"


def test_a_measured_vacuum_is_kept_as_the_reference(lab, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    vacuum = faults.noisy(0.8 * faults.parity([1], faults.GRID), 1)
    fx.Dataset(faults.GRID, parity=vacuum).save("vacuum.csv")
    faults.faded(0).save("state.csv")
    lab.read("state.csv")
    lab.dim = 3
    assert "upload a measured vacuum" in message(lab) and lab._vacuum_place.layout.display is None
    lab._vacuum_upload._on_files(["state.csv"])
    assert "state.csv was not taken as the vacuum" in message(lab) and lab.calibration == "none"
    lab._vacuum_upload._on_files(["vacuum.csv"])
    assert "vacuum in vacuum.csv" in message(lab) and lab.result.rho[1, 1].real > 0.95
    assert "vacuum in vacuum.csv" in lab._report()
    exec(lab.python(), scope := {})
    assert scope["result"].summary() == lab.result.summary()


def test_an_unsuitable_method_is_explained(lab):
    lab.method = "tomogram"
    assert "Least squares" in message(lab) and lab.result.method == "mle"


def test_work_can_be_stopped(lab, monkeypatch):
    started = endless_fits(monkeypatch)
    lab.dim = 9
    assert started.wait(30) and lab._plots.stale
    lab._worker.children[0].click()
    assert "Stopped" in message(lab) and lab.result.dim == 6


def test_the_downloaded_result_loads(lab):
    loaded = fx.load(io.StringIO(lab._downloads()["Download result"]()[1]))
    assert (loaded.rho == lab.result.rho).all()


@pytest.mark.seconds
def test_a_random_walk_over_the_controls(lab):
    rng = np.random.default_rng(1)
    lab.use("Yes/no counts")
    for _ in range(40):
        name = str(rng.choice(list(lab.controls)))
        control = lab.controls[name]
        options = (
            [v for _, v in control.options[:8]]
            if hasattr(control, "options")
            else [getattr(control, "min", ""), getattr(control, "max", "2")]
        )
        options = ["|1>", "psi(n) = 2^-n"] if name == "typed_state" else options
        lab.set(**{"method": "mle", name: options[rng.integers(len(options))]})
        lab._worker.stop() if rng.random() < 0.5 else message(lab)
        assert "Error:" not in message(lab) and "nan" not in message(lab)
