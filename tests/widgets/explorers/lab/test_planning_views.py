"""The lab dashboard's planner, and the game of choosing points."""

import numpy as np
import pytest

import fockexplore as fx
from fockexplore.widgets import Lab, PointsGame


@pytest.fixture
def lab():
    made = Lab("Yes/no counts", method="mle")
    yield made
    made.close()


def said(view):
    return view.children[1].value


def test_the_planner_starts_from_the_experiment_and_compares_with_it(lab):
    lab.set(efficiency=0.9)
    lab.wait()
    (planner := lab.plan_next()).wait()
    plan, data = planner.plan, lab.result.data
    assert (plan.kind, plan.dim, plan.detector.efficiency) == ("clicks", 3, 0.9)
    assert set(plan.s) == set(data.s) and lab.plan_next() is planner
    assert f"<b>{plan.cost_of(data) / plan.cost:.2g} times" in said(planner)
    for figure in planner.figures.values():
        figure.to_plotly()


@pytest.mark.filterwarnings("ignore::fockexplore.TrustWarning")
def test_the_guess_follows_the_result_and_the_python_gives_the_table(lab, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    planner = lab.plan_next()
    planner.set(guess="result", kind="parity", readout_error=0.05, max_radius="1.2", shots=5000)
    planner.wait()
    lab.sign = "flipped"
    lab.wait()
    lab.method = "lstsq"
    lab.wait()
    planner.wait()
    np.testing.assert_allclose(planner.plan.guess, lab.result.rho, atol=1e-12)
    exec(planner.python(), {})
    (download,) = planner._downloads().values()
    name, text = download()
    assert (tmp_path / name).read_text() == text and "readout_error=0.05" in text
    lab.read(name)
    with pytest.raises(ValueError, match="not been filled in"):
        lab.wait()


@pytest.mark.seconds
def test_an_open_planner_follows_a_new_experiment_and_keeps_the_users_choices(lab):
    (planner := lab.plan_next()).set(shots=5000, dim=2)
    lab.method = "lstsq"
    lab.wait()
    assert (planner.kind, planner.dim, planner.s) == ("clicks", 2, "2")
    lab.read(fx.example_file("counts"))
    lab.dim = 6
    lab.wait()
    planner.wait()
    plan = planner.plan
    assert (plan.kind, plan.dim, plan.detector) == ("counts", 6, lab.result.detector)
    assert plan.shots.sum() == 5000 and "efficiency 0.85" in said(planner)
    planner.reset()
    assert (planner.kind, planner.s, planner.efficiency) == ("counts", "any", 0.85)


def test_a_mistyped_entry_is_named_by_its_label(lab):
    (planner := lab.plan_next()).controls["max_settings"].value = "abc"
    assert "Most settings must be a whole number" in said(planner)


def test_an_impossible_request_names_its_control_and_keeps_the_last_plan(lab):
    (planner := lab.plan_next()).wait()
    good, planner.max_settings = planner.plan, "4"
    with pytest.raises(ValueError, match="at least 8"):
        planner.wait()
    assert "Raise Most settings" in said(planner) and planner.plan is good
    # A flaw that does not apply to this kind is out of sight, and so must not be used.
    planner.set(kind="counts", readout_error=0.1, max_settings="")
    planner.wait()
    assert planner.plan.detector.readout_error == 0


@pytest.mark.seconds
def test_error_bars_come_however_large_the_fit(lab):
    lab.dim = 31
    lab.read(fx.example_file("wigner"))
    lab.wait()
    assert lab.result.samples is not None and "±" in said(lab)


def test_clicks_place_and_remove_points_which_are_scored():
    game = PointsGame(points="")
    for x, y in (0.52, 0), (-0.5, 0.01), (0, 0), (1, 0):
        game.click("board", x, y)
    assert game.points == "0.5 -0.5 0 1" and "no number of shots is enough" in said(game)
    assert game.figures["errors"]["data"][0]["text"] == ["", "", "undetermined"]
    for x, y in (0.05, 0.05), (1, 0.1), (0, 0.5), (-0.01, -0.5):
        game.click("board", x, y)
    assert game.points == "0.5 -0.5 0.5i -0.5i" and game.numbers.score == 100
    game.click("board", -7, -1)
    assert game.numbers.z[-1] == -2.9 - 1j and game.numbers.score == 80
    game.operate(points="<b>1")
    assert "&lt;b&gt;1" in said(game) and len(game.numbers.z) == 5
    game.close()
