"""What belongs to a file lives and dies with it, and a result keeps its own warnings."""

import contextlib
import threading
from html import escape

import faults
import numpy as np
import pytest
from controls import endless_fits
from made_files import text

import fockexplore as fx
from fockexplore.lab.data.dataset import dataset_csv
from fockexplore.lab.data.schedule import blank_csv
from fockexplore.lab.estimate.record import result_text
from fockexplore.widgets import Lab

KET, Z = np.array([0.6, 0.8j]), fx.points.grid(1.5, 5)


def counts_file(seed=0, **options):
    return dataset_csv(fx.simulate(KET, Z, shots=2000, seed=seed, **options)).encode()


@pytest.fixture
def lab():
    made = Lab(method="mle")
    yield made
    made.close()


def message(view):
    with contextlib.suppress(ValueError):
        view.wait()
    return view.children[1].value


@pytest.mark.parametrize(
    "said",
    [
        {"sign": "flipped"},
        {"phases": "0 1"},
        {"extent": "2"},
        {"kind": "clicks"},
        {"efficiency": 0.5},
        {"calibration": "scale"},
        {"max_radius": "1"},
    ],
    ids=lambda said: next(iter(said)),
)
@pytest.mark.slow
def test_what_was_said_of_one_file_does_not_reach_the_next(lab, said):
    lab.read(counts_file(), "first.csv")
    lab.set(dim=2, **said)
    message(lab)
    second = counts_file(1, detector=fx.Detector(0.8))
    lab.read(second, "second.csv")
    assert "fx-good" in message(lab)
    expected = fx.reconstruct(
        fx.simulate(KET, Z, shots=2000, seed=1, detector=fx.Detector(0.8)), 2, "mle"
    )
    np.testing.assert_allclose(lab.result.rho, expected.rho, atol=1e-9)


@pytest.mark.parametrize(("asked", "dim"), [({}, 0), ({"dim": 6}, 6)])
def test_the_examples_dim_is_not_taken_for_the_files(lab, asked, dim):
    lab.set(**asked)
    lab.read(counts_file())
    assert ("chosen from the data" in message(lab), lab.dim) == (not asked, dim)


def test_the_same_file_twice_keeps_what_was_said_of_it(lab):
    lab.read(counts_file(), "first.csv")
    lab.set(dim=2, sign="flipped")
    lab.read(counts_file(), "first.csv")
    lab.wait()
    assert lab.result.rho[1, 0] == pytest.approx(-0.48j, abs=0.02)


@pytest.mark.parametrize("trouble", ["broken", "unclear", "stopped", "mistyped"])
@pytest.mark.seconds
def test_an_earlier_result_keeps_its_name_and_its_warnings(lab, trouble, monkeypatch):
    made = fx.simulate(fx.states.coherent(1.5), Z, shots=2000, seed=0)
    data = fx.Dataset(
        made.z, s=made.s, counts=made.values, shots=2000, label="bright", warnings=["Odd."]
    )
    lab.read(dataset_csv(data).encode(), "first.csv")
    lab.dim = 3
    assert "fx-caution" in message(lab) and len(warnings := lab.result.warnings) > 1
    if trouble == "stopped":
        started = endless_fits(monkeypatch)
        lab.dim = 4
        assert started.wait(30)
        lab._worker.stop()
    elif trouble == "mistyped":
        lab.controls["extent"].value = "wide"
    else:
        lab.read(
            b"re,im,s,counts\n0,0" if trouble == "broken" else text(np.eye(3)).encode(), "b.csv"
        )
    said = message(lab)
    assert "first.csv, state bright" in said and "fx-good" not in said
    assert all(escape(warning[:25]) in said for warning in warnings)
    assert all(escape(warning) in lab._report() for warning in warnings)


def test_a_saved_result_opens_as_it_was_saved(lab, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    lossy = fx.Detector(0.7)
    made = fx.simulate(KET, Z, shots=2000, detector=lossy, seed=0)
    saved = fx.reconstruct(
        fx.Dataset(made.z, s=made.s, counts=made.values, shots=2000), 2, "lstsq", detector=lossy
    )
    saved.compute_errors(20)
    saved.save("result.json")
    assert fx.read("result.json").detector == lossy
    lab.read("result.json")
    assert "fx-good" in message(lab) and (lab.dim, lab.method) == (2, "lstsq")
    assert (
        result_text(lab.result) == result_text(saved) and "fx.load('result.json')" in lab.python()
    )
    lab.dim = 3
    lab.wait()
    assert (lab.result.dim, lab.result.detector) == (3, lossy) and "fx.reconstruct" in lab.python()
    lab.read(counts_file())
    lab.wait()
    assert (lab.dim, lab.method, lab.result.detector) == (0, "mle", fx.Detector())


@pytest.mark.parametrize("asked", [None, 4])
def test_a_filled_plan_is_fitted_at_its_own_dim_unless_another_is_set(lab, asked):
    plan = fx.plan(2, 10_000, kind="clicks")
    counts = iter(fx.simulate(KET, plan, seed=0).values)
    lines = blank_csv(plan).splitlines()
    filled = lines[:3] + [row.replace(",,", f",{next(counts)},") for row in lines[3:]]
    lab.read("\n".join(filled).encode(), "plan.csv")
    if asked:
        lab.dim = asked
    lab.wait()
    assert lab.result.dim == lab.dim == (asked or 2)
    assert asked or np.linalg.norm(lab.result.rho - np.outer(KET, KET.conj())) < 3 * plan.error


def test_the_planner_takes_only_the_users_detector(lab):
    assert lab.result.detector.efficiency == 0.85
    assert (planner := lab.plan_next()).efficiency == 1
    lab.dim = 2
    for content, efficiency in (
        (counts_file(detector=fx.Detector(0.6)), 0.6),
        (dataset_csv(fx.simulate(KET, shots=500, seed=0)).encode(), 1),
    ):
        lab.read(content)
        lab.wait()
        assert planner.efficiency == efficiency


def test_the_table_that_is_downloaded_is_that_of_the_settings(lab, monkeypatch):
    (planner := lab.plan_next()).set(kind="parity", dim=2)
    planner.wait()
    sent, go, plan = [], threading.Event(), fx.plan
    monkeypatch.setattr(planner._toolbar, "send", lambda _, buffers: sent.append(buffers[0]))
    monkeypatch.setattr(fx, "plan", lambda **options: go.wait(30) and plan(**options))
    click = {"event": "download", "label": "Download the table to fill in"}
    planner.dim = 3
    planner._receive(None, click, [])
    assert not sent
    go.set()
    planner.wait()
    assert len(sent) == 1 and b"dim+3" in sent[0]
    planner.max_settings = "2"
    assert "no table to download" in message(planner)
    planner._receive(None, click, [])
    planner.max_settings = ""
    planner.wait()
    assert len(sent) == 1


def test_the_report_names_the_target(lab):
    assert escape(lab.chosen_state().label) in lab._report().split("</head>")[1].split("<div")[0]


def test_each_rival_cause_has_its_button_before_and_after(lab):
    def offered():
        lab.wait()
        return {made.description: made for made in lab._mends if made.layout.display != "none"}

    values = faults.noisy(0.7 * fx.wigner([1], faults.GRID), 0, 0.01)
    lab.read(dataset_csv(fx.Dataset(faults.GRID, wigner=values)).encode())
    lab.dim = 5
    assert set(offered()) == {"Fit the contrast", "Fit the scale of z"}
    button = offered()["Fit the scale of z"]
    button.click()
    button.click()
    assert set(offered()) == {"Fit the contrast"} and list(lab.result.calibration) == ["scale"]
    assert "fx-caution" in message(lab) and "calibrate=" not in message(lab)


def test_a_refused_upload_costs_the_earlier_file_nothing(lab):
    lab.read(counts_file(), "first.csv")
    lab.set(dim=2, efficiency=0.7)
    assert "efficiency 0.7" in message(lab)
    lab.read(b"re,im,s,counts\n0,0", "broken.csv")
    assert "efficiency 0.7" in message(lab)
    lab.read(counts_file(), "first.csv")
    assert "efficiency 0.7" in message(lab) and lab.efficiency == 0.7


BROKEN = b"re,im,s,counts\n0,0"


def unnamed_map():
    z = fx.points.grid(2.5, 15).ravel()
    rows = np.c_[z.real, z.imag, fx.wigner(KET, z)]
    return ("re,im,signal\n" + "".join(f"{a},{b},{c}\n" for a, b, c in rows)).encode()


@pytest.mark.parametrize("refused", [BROKEN, unnamed_map()], ids=["broken", "unclear"])
def test_a_refused_upload_leaves_the_controls_as_they_were(lab, refused):
    lab.read(counts_file(), "first.csv")
    lab.set(dim=2, efficiency=0.7)
    lab.wait()
    before, heard = lab.settings, []
    lab.observe(lambda change: heard.append(change.new), "efficiency")
    for name in "second.csv", "third.csv":
        lab.read(refused, name)
        with pytest.raises(ValueError):
            lab.wait()
        assert lab.settings == before
        assert lab.controls["efficiency"].value == heard[-1] == 0.7


def test_after_a_broken_upload_the_controls_go_on_with_the_earlier_file(lab):
    lab.read(counts_file(), "first.csv")
    lab.set(dim=2, efficiency=0.7, sign="flipped")
    lab.wait()
    lab.read(BROKEN, "broken.csv")
    assert "broken.csv" in message(lab)
    lab.controls["dim"].value = 3
    lab.wait()
    assert (lab.result.dim, lab.result.detector, lab.sign) == (3, fx.Detector(0.7), "flipped")
    assert "first.csv" in message(lab) and "broken.csv" not in message(lab)


@pytest.mark.parametrize(("said", "efficiency"), [({}, 1), ({"efficiency": 0.7}, 0.7)])
def test_an_unclear_file_drops_the_earlier_detector_once_it_is_read(lab, said, efficiency):
    lab.read(counts_file(), "first.csv")
    lab.set(dim=2, efficiency=0.7, dark_counts=0.1)
    lab.wait()
    lab.read(unnamed_map(), "second.csv")
    assert "say what it holds" in message(lab)
    lab.set(**said)
    assert "say what it holds" in message(lab)
    lab.take_suggestion()
    lab.wait()
    assert (lab.result.data.kind, lab.result.detector) == ("wigner", fx.Detector(efficiency))


def test_a_flaw_that_no_control_reaches_is_not_dropped(lab):
    lab.read(counts_file(detector=fx.Detector(0.8, 1.5)))
    lab.set(dim=2)
    lab.wait()
    with pytest.raises(ValueError, match="dark_counts"):
        lab.set(detector="custom")
    assert lab.detector == "file"


def test_setting_the_detector_starts_from_the_files_own(lab):
    lab.read(counts_file(detector=fx.Detector(0.8, 0.05)))
    lab.wait()
    lab.controls["detector"].value = "custom"
    lab.wait()
    assert (lab.efficiency, lab.result.detector) == (0.8, fx.Detector(0.8, 0.05))


def test_a_dim_that_a_button_set_does_not_reach_the_next_file(lab):
    lab.dim = 12
    lab.read(dataset_csv(faults.faded(0)).encode())
    lab.wait()
    lab._mends[0].click()
    lab.wait()
    assert lab.dim < 6
    lab.read(counts_file())
    assert lab.dim == 12


def test_no_table_is_downloaded_while_a_limit_is_refused(lab, monkeypatch):
    (planner := lab.plan_next()).set(kind="parity", dim=2)
    planner.wait()
    sent = []
    monkeypatch.setattr(planner._toolbar, "send", lambda _, buffers: sent.append(buffers[0]))
    planner.controls["max_radius"].value = "1,5 V"
    planner._receive(None, {"event": "download", "label": "Download the table to fill in"}, [])
    assert not sent and "was refused" in planner.children[1].value
