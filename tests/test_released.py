"""What releases have promised: the interface, and the files and links that users have stored."""

import json
import re
import shutil
from pathlib import Path
from urllib.parse import parse_qsl

import interface
import numpy as np
import pytest
from browser import ROOT
from lessons import LESSONS, Student, posed_steps, run_lesson

import fockexplore as fx
from fockexplore import widgets
from fockexplore.lab.estimate.uncertainty import error_bars
from fockexplore.widgets.course.marks import mark_folder
from fockexplore.widgets.lesson.record import hand_in_from, record_from

# Written by version 1.0.0. Never make these again: a new format gets a folder of its own.
FORMAT_1 = Path(__file__).with_name("fixtures") / "format1"
FORMAT_2 = FORMAT_1.with_name("format2")
RELEASE_1_3 = FORMAT_1.with_name("release1.3")


@pytest.mark.seconds
def test_names_and_signatures():
    pinned, present = set(interface.PINNED.read_text("utf-8").splitlines()), set(interface.lines())
    assert not pinned - present, "Programs rely on these. Keep them working."
    assert not present - pinned, "To make these public for good, run python tests/interface.py."


def test_a_new_number_or_plot_is_public_only_if_it_is_declared(monkeypatch):
    explorer = widgets.DerivativeExplorer()
    before = set(interface.plots_and_numbers(explorer))
    monkeypatch.setattr(explorer.recipe, "scratch", 1, raising=False)
    monkeypatch.setattr(explorer.recipe, "answer", 2, raising=False)
    assert set(interface.plots_and_numbers(explorer)) == before
    monkeypatch.setattr(explorer, "_promised", ("answer",))
    added = set(interface.plots_and_numbers(explorer)) - before
    assert added == {"DerivativeExplorer.numbers.answer"}
    monkeypatch.setattr(explorer, "_promised", ("misspelt",))
    with pytest.raises(AssertionError, match="misspelt"):
        list(interface.plots_and_numbers(explorer))


@pytest.mark.parametrize("name", LESSONS)
def test_a_lesson_uses_only_what_is_promised_since_people_copy_it(name):
    source = (ROOT / "notebooks" / name).read_text("utf-8")
    used = set(re.findall(r"(?:\.|\{\{)(\w+)", source))
    pinned = set(interface.PINNED.read_text("utf-8").splitlines())
    for posed in posed_steps(name):
        kind = type(posed.explorer).__name__
        numbers = used & {key for key in dir(posed.explorer.recipe) if key[0] != "_"}
        assert {f"{kind}.numbers.{key}" for key in numbers} <= pinned
        assert {f"{kind} plot {p!r}" for p in (*posed.step.plots, *posed.step.reveal)} <= pinned


def is_widened(released, present):
    """Whether a line of the interface now has more arguments, choices or range."""
    if found := re.fullmatch(r"(.*: )([\d.]+) to ([\d.]+)", released):
        ends = re.fullmatch(re.escape(found[1]) + r"([\d.]+) to ([\d.]+)", present)
        low, high = map(float, found.group(2, 3))
        return bool(ends) and float(ends[1]) <= low and float(ends[2]) >= high
    added = r"(\*, )?\w+(=[^,]+)?" if " method " in released else r"(\*, )?\w+=[^,]+|\*\*\w+"
    if found := re.fullmatch(r"(.*?)((, \*\*\w+)?\))", released):
        start, end = map(re.escape, found.group(1, 2))
        return bool(re.fullmatch(rf"{start}((, )?({added}))+{end}", present))
    (name, _, before), (same, _, now) = (
        line.partition(": one of ") for line in (released, present)
    )
    return bool(before) and name == same and set(before.split(", ")) <= set(now.split(", "))


@pytest.mark.parametrize("release", ["1.1.0", "1.2.0", "1.3.0"])
def test_the_released_interface_has_only_been_added_to(release):
    pinned = interface.PINNED.with_name(f"interface-{release}.txt")
    released = pinned.read_text("utf-8").splitlines()
    present = interface.PINNED.read_text("utf-8").splitlines()
    changed = [line for line in released if line not in present]
    narrowed = [old for old in changed if not any(is_widened(old, new) for new in present)]
    # It takes amplitudes by place and by name as before, which tests/core/states checks.
    assert narrowed == (["fx.states.superposition(amplitudes)"] if release == "1.1.0" else [])


@pytest.mark.parametrize("name", ["data.csv", "data.json", "result.json"])
def test_saved_data(name):
    data = fx.read(FORMAT_1 / name)
    assert (data.kind, data.label) == ("counts", "cavité, run 3")
    assert data.detector == fx.Detector(0.9, 0.01, saturation=4)
    assert data.notes[0] == "Made up for the tests."
    assert data.z.tolist() == np.repeat([0, 0.5, 0.5j, -0.7 + 0.1j], 3).tolist()
    assert data.s.tolist() == [0, 1, 2] * 4 and data.shots.tolist() == [100] * 12
    assert data.values.tolist() == [42, 57, 1, 79, 10, 8, 37, 38, 19, 10, 42, 30]


@pytest.mark.parametrize("suffix", [".csv", ".json"])
def test_saved_data_of_format_2(suffix):
    data = fx.read(FORMAT_2 / f"homodyne{suffix}")
    assert (data.kind, data.detector) == ("homodyne", fx.Detector(0.8))
    assert (data.phase.tolist(), data.quadrature.tolist()) == ([0, 1.5, 99], [0.25, 0, -1.5])
    data = fx.read(FORMAT_2 / f"histogram{suffix}")
    assert (data.kind, data.detector) == ("histogram", fx.Detector(noise_photons=2))
    assert (data.z.tolist(), data.values.tolist()) == ([0, 1, 1j], [5, 3, 1])
    assert data.shots.tolist() == [12] * 3
    assert fx.read(FORMAT_2 / f"bins{suffix}").detector == fx.Detector(bins=4)


@pytest.mark.parametrize("name", ["data.csv", "data.json"])
def test_what_format_1_can_hold_is_still_saved_in_it(name, tmp_path):
    fx.read(FORMAT_1 / name).save(tmp_path / name)
    assert (tmp_path / name).read_text() == (FORMAT_1 / name).read_text()


def test_a_saved_result():
    path = FORMAT_1 / "result.json"
    result, stored = fx.load(path), json.loads(path.read_text())
    assert (result.method, result.seed, result.options) == ("mle", 7, {"tolerance": 0.01})
    assert result.rho.real.tolist() == stored["rho_re"]
    assert result.rho.imag.tolist() == stored["rho_im"]
    assert (result.statistics, result.diagnostics) == (stored["statistics"], stored["diagnostics"])
    assert len(result.samples) == 5
    np.testing.assert_allclose(result.stderr.imag, stored["stderr_im"], rtol=1e-12)
    assert result.purity().error == pytest.approx(stored["purity"]["error"], rel=1e-12)
    assert result.calibration == {} and "the scatter alone" in result.summary()
    result.compute_errors(5)
    assert "the scatter alone" not in result.summary()


@pytest.mark.parametrize("name", ["fitted.json", "reference.json"])
def test_a_saved_calibrated_result(name):
    result, stored = fx.load(FORMAT_2 / name), json.loads((FORMAT_2 / name).read_text())
    assert result.rho.real.tolist() == stored["rho_re"]
    assert (result.statistics, result.diagnostics) == (stored["statistics"], stored["diagnostics"])
    np.testing.assert_allclose(result.stderr.real, stored["stderr_re"], rtol=1e-9)
    assert list(result.calibration) == ["contrast", "offset", "scale"]
    for part, found in (result.calibration | {"purity": result.purity()}).items():
        assert found._asdict() == pytest.approx((stored["calibration"] | stored)[part], rel=1e-9)


# The fidelity to 0.6|0⟩ + 0.8i|1⟩ and its error, which no file holds, as release 1.1.0 gives them.
FIDELITIES = {
    FORMAT_1 / "result.json": (0.4396014911718331, 0.07951464275358266),
    FORMAT_2 / "bayes.json": (0.9793918081240895, 0.016683122256606637),
    FORMAT_2 / "fitted.json": (0.9997430754735481, 0.013673397286651272),
    FORMAT_2 / "mle.json": (0.9754552938562014, 0.013160625124360418),
    FORMAT_2 / "reference.json": (0.9995985704994019, 0.007254985142629856),
    FORMAT_2 / "tomogram.json": (0.9669646258477255, 0.02854032695267246),
}
each_result = pytest.mark.parametrize("path", FIDELITIES, ids=lambda path: path.name)


def retune(monkeypatch):
    monkeypatch.setattr(error_bars, "TUNED_RULE", error_bars.ErrorRule(2, 3, 1, 0.9))


@each_result
@pytest.mark.filterwarnings("ignore::fockexplore.TrustWarning")
def test_saved_error_bars_outlive_a_new_tuning(path, monkeypatch):
    retune(monkeypatch)
    result, stored = fx.load(path), json.loads(path.read_text())
    assert result.stderr.real.tolist() == stored["stderr_re"]
    assert result.stderr.imag.tolist() == stored["stderr_im"]
    assert result.purity()._asdict() == stored["purity"]
    assert result.mean_photons()._asdict() == stored["mean_photons"]
    calibration = {name: part._asdict() for name, part in result.calibration.items()}
    assert calibration == stored.get("calibration", {})
    assert result.fidelity([0.6, 0.8j]) == pytest.approx(FIDELITIES[path], rel=1e-6)


def test_saved_error_bars_are_read_and_not_worked_out(tmp_path):
    stored = json.loads((FORMAT_2 / "mle.json").read_text())
    stored["stderr_im"][1][0] = stored["purity"]["error"] = stored["fidelity"]["error"] = 0.25
    (path := tmp_path / "edited.json").write_text(json.dumps(stored))
    result = fx.load(path)
    assert result.stderr[1, 0].imag == result.purity().error == 0.25
    assert result.fidelity(fx.states.fock(1)).error == 0.25 > result.fidelity([1]).error
    result.compute_errors(8, progress=False)
    assert result.purity().error < 0.1 and result.stderr[1, 0].imag < 0.1


def test_a_result_keeps_the_tuning_that_it_was_made_with(tmp_path, monkeypatch):
    data, target = fx.read(FORMAT_2 / "mle.json"), [0.6, 0.8j]
    usual = fx.reconstruct(data, 2, "mle").fidelity(target)
    with monkeypatch.context() as later_release:
        retune(later_release)
        retuned = (result := fx.reconstruct(data, 2, "mle")).fidelity(target)
        result.save(path := tmp_path / "result.json")
    assert fx.load(path).fidelity(target) == retuned != usual


@each_result
def test_a_result_is_saved_again_under_the_same_keys_with_the_same_values(path, tmp_path):
    fx.load(path).save(copy := tmp_path / "copy.json")
    stored, again = json.loads(path.read_text()), json.loads(copy.read_text())
    assert {key: again[key] for key in stored} == stored | {"version": 2}
    rule = {"hidden_bias": 0.15, "bias_uncertainty": 0.8, "ridge": 0.1, "posterior_weight": 1 / 3}
    assert again["error_rule"] == rule


def test_files_of_release_1_2_0_keep_their_warnings():
    folder = FORMAT_1.with_name("release1.2")
    for name in "warned.csv", "warned.json", "warned-result.json":
        assert "which way round" in fx.read(folder / name).warnings[0]
    result = fx.load(folder / "warned-result.json")
    assert "which way round" in result.warnings[0]
    assert result.parity() == pytest.approx((-0.274162834305333, 0.002969294611946848), rel=1e-6)


def test_a_result_of_release_1_3_0_keeps_the_reach_of_its_bars(monkeypatch):
    retune(monkeypatch)
    result = fx.load(RELEASE_1_3 / "result.json")
    assert result.g2() == pytest.approx((1.6335024309111559, 1.2668361948086175), rel=1e-6)
    fidelity = result.fidelity(fx.states.thermal(0.2))
    assert fidelity == pytest.approx((0.988550450545375, 0.009425758324199816), rel=1e-6)


@pytest.mark.parametrize("folder", ["hand-in1", "release1.3"])
def test_a_hand_in_is_saved_again_under_the_same_keys(folder):
    stored = (FORMAT_1.with_name(folder) / "hand-in.json").read_text("utf-8")
    assert hand_in_from(stored).as_json() == json.loads(stored)


def test_a_table_of_marks_of_release_1_3_0_keeps_its_row_for_a_later_hand_in(tmp_path):
    table = Path(shutil.copy(RELEASE_1_3 / "marks.csv", tmp_path))
    stored = (RELEASE_1_3 / "hand-in.json").read_text("utf-8")
    (tmp_path / "hand-in.json").write_text(stored.replace("T10:", "T11:"), "utf-8")
    mark_folder(tmp_path, table)
    assert table.read_bytes() == (RELEASE_1_3 / "marks.csv").read_bytes().replace(b"T10:", b"T11:")


LINKS = [
    pytest.param(link, id=f"{folder.name}-{link.split('&')[1]}")
    for folder in (FORMAT_1, RELEASE_1_3)
    for link in (folder / "links.txt").read_text().split()
]


@pytest.mark.parametrize("link", LINKS)
def test_links(link):
    stored = dict(parse_qsl(link, keep_blank_values=True)[1:])
    dashboard = getattr(widgets, stored.pop("explorer"))()
    defaults = dashboard.settings
    dashboard.open_link(link)
    assert dashboard.settings != defaults
    assert {name: str(dashboard.settings[name]) for name in stored} == stored
    dashboard.close()


def test_the_address_of_an_embedded_dashboard():
    explorer = widgets.Explorer()
    explorer.open_link("explorer.html?fx=1&explorer=Explorer&l=3&embed=1&theme=dark")
    assert explorer.l == 3


@pytest.mark.parametrize("name", LESSONS[:9])
@pytest.mark.seconds
def test_a_finished_course_keeps_its_marks_though_its_steps_have_changed(name):
    text = (FORMAT_1.with_name("hand-in1") / "whole-course.json").read_text("utf-8")
    lesson = run_lesson(name)["lesson"]
    stored = json.loads(text)["lessons"][lesson.name]
    before, student = record_from(stored), Student(lesson, stored, name="Lovelace Ada")
    assert before.steps.keys() - {step.title for step in lesson.steps + lesson.check}
    student.send("go", to=lesson.check[0].title)
    assert student.step["practice"] and student.commit("-77")
    after = record_from(Student(run_lesson(name)["lesson"], student.record).record)
    assert after.finished and after.tally() == before.tally() and after.name == before.name
    for title, entry in before.steps.items():
        assert (after.steps[title].given, after.steps[title].right) == (entry.given, entry.right)
