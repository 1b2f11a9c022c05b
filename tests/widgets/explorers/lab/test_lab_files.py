"""The lab dashboard, on files that need something said about them."""

import contextlib
import io

import numpy as np
import pytest
from controls import endless_fits
from made_files import IM, RE, W, assert_is_w, hdf5, npy, text, with_axes, xlsx

import fockexplore as fx
from fockexplore.figures.lab.raw import raw_figure
from fockexplore.support.trust import collected_warnings
from fockexplore.widgets import Lab
from fockexplore.widgets.frame.snapshot import family
from fockexplore.widgets.frame.upload import Upload

SAMPLES = fx.simulate([0.6, 0.8], phases=np.radians([0, 60, 120]), shots=300, seed=0)


@pytest.fixture(scope="module")
def opened():
    lab = Lab(dim=3, method="lstsq", state="none")
    yield lab
    lab.close()


@pytest.fixture
def lab(opened, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    opened.reset()
    opened.wait()
    return opened


def message(lab):
    with contextlib.suppress(ValueError):
        lab.wait()
    return lab.children[1].value


def upload(lab, **files):
    """As a browser does it, and into the present folder too."""
    chooser = next(part for part in family(lab) if isinstance(part, Upload))
    for index, (name, content) in enumerate(files.items()):
        content = content.encode() if isinstance(content, str) else content
        with open(name, "wb") as file:
            file.write(content)
        about = {"name": name, "size": len(content), "index": index, "count": len(files)}
        chooser._receive(chooser, about | {"start": 0}, [content])
    return message(lab)


def shown(lab):
    controls = (part for part in family(lab) if "fx-control" in getattr(part, "_dom_classes", ()))
    return {part.description: part for part in controls if part.layout.display != "none"}


def assert_python_does_the_same(lab):
    lab.wait()
    with contextlib.redirect_stdout(io.StringIO()), collected_warnings():
        exec(lab.python(), scope := {})
    np.testing.assert_allclose(scope["result"].rho, lab.result.rho, atol=1e-12)


def test_arrays_are_picked_from_menus_that_come_only_when_needed(lab):
    plain = set(shown(lab))
    said = upload(lab, run=hdf5(a=RE, b=IM, signal=np.stack([0 * W, W], axis=-1)))
    assert "say what it holds" in said and "(6, 8, 2)" in said and "fx.read" not in said
    shown(lab)["Kind of data"].value = "wigner"
    for label, choice in ("Re z is", "a"), ("Im z is", "b"), ("The values are", "signal[..., 1]"):
        message(lab)
        shown(lab)[label].value = choice
    assert "Conventions: " in message(lab)
    assert_is_w(lab.result.data)
    assert_python_does_the_same(lab)
    assert "48 rows" in upload(lab, other=text(with_axes()))
    lab.reset()
    assert set(shown(lab)) == plain


@pytest.mark.parametrize(
    ("content", "size"),
    [
        (text(zip(SAMPLES.phase, SAMPLES.quadrature, strict=True), "\t"), "900 homodyne"),
        (text(zip(RE, RE**2 / 9, W[0], strict=True)), "8 rows of Wigner"),
        (npy(np.column_stack([RE, RE**2 / 9, W[0]])), "8 rows of Wigner"),
        (text(W), "48 rows of Wigner"),
        (xlsx(a=[["re", "im"], [0, 1], [1, 0]], b=[["re", "im"], [0, 1]]), "2 eight-port"),
    ],
    ids=["homodyne", "columns", "npy", "matrix", "sheets"],
)
@pytest.mark.seconds
def test_a_suggestion_waits_to_be_taken(lab, content, size):
    before = lab.result
    assert "Say what is meant" in upload(lab, data=content) and lab.result is before
    assert len(shown(lab)["Read it as"].options) > 1
    lab.take_suggestion()
    assert size in message(lab)
    assert_python_does_the_same(lab)


def test_several_files_and_their_units(lab):
    parts = SAMPLES.quadrature.reshape(3, -1) * 0.1
    said = upload(lab, **{f"q_{60 * k}deg.npy": npy(part) for k, part in enumerate(parts)})
    assert "q_0deg.npy and 2 more: 900 homodyne samples at 3 phases" in said
    shown(lab)["Vacuum variance (homodyne)"].value = "0.005"
    assert_python_does_the_same(lab)
    np.testing.assert_allclose(lab.result.data.z, SAMPLES.z)


def test_a_doubt_about_the_scale_brings_its_controls(lab):
    z = fx.simulate([1], shots=300, detector=fx.Detector(noise_photons=1), seed=0).z
    assert "fx-caution" in upload(
        lab, data=text([["x", "y"], *zip(2 * z.real, 2 * z.imag, strict=True)])
    )
    shown(lab)["Quadratures"].value = "hbar2"
    lab.set(noise_photons=1)
    assert_python_does_the_same(lab)
    np.testing.assert_allclose(lab.result.data.z, z)
    assert lab.result.detector == fx.Detector(noise_photons=1)


def test_a_map_of_one_reading(lab):
    lab.set(kind="probability")
    assert "give s for all rows" in upload(lab, data=text(with_axes()))
    shown(lab)["s, if the file has none"].value = "1"
    assert_python_does_the_same(lab)
    assert set(lab.result.data.s) == {1} and "Kind of data" in shown(lab)


def test_the_picture_puts_each_value_where_it_was_understood_to_be():
    picture = raw_figure(fx.Dataset.from_grid(RE, IM, wigner=W))["data"][0]
    assert picture["x"].tolist() == sorted(RE.round(9))
    np.testing.assert_allclose(picture["z"], W[:, ::-1], rtol=1e-6)
    picture = raw_figure(fx.Dataset.from_homodyne(1.5 * np.pi, [1, 1, 1]))["data"][0]
    (row,), (column,) = np.nonzero(picture["z"])
    assert (picture["x"][column], picture["y"][row]) == pytest.approx((0.5, -1), abs=0.1)
    dots = raw_figure(fx.Dataset([1, 2j], parity=[0.5, -1]))["data"][1]
    assert dict(zip(dots["y"], dots["marker"]["color"], strict=True)) == {0: 0.5, 2: -1}


def test_either_of_two_readings_can_be_chosen(lab):
    upload(lab, run=hdf5(a=RE, b=IM, signal=W))
    menu = shown(lab)["Read it as"]
    menu.value = menu.options[2][1]
    lab.wait()
    assert set(lab.result.data.z.real) == set(IM) and "Read it as" not in shown(lab)


def test_what_was_read_is_drawn_before_the_fit_ends(lab, monkeypatch):
    started = endless_fits(monkeypatch)
    lab.read(hdf5(re=RE, im=IM, W=W), "run.h5")
    assert started.wait(30)
    assert list(lab._plots.figures) == ["data"] and "W&#x27; as wigner" in lab.children[1].value
    lab._worker.stop()
    assert "Still shown" in message(lab) and "rho" in lab.figures


def test_the_page_names_controls_and_not_options(lab):
    upload(
        lab, data="phase,quadrature\n" + text(zip(SAMPLES.phase, SAMPLES.quadrature, strict=True))
    )
    page = lab.children[1].value + lab._facts.value
    assert "Vacuum variance" in page and "vacuum_variance" not in page
