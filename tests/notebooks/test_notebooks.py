"""What nbval cannot see: the lessons' shape, what they give away, and that checks can fail."""

import json
import re
from pathlib import Path

import nbformat
import numpy as np
import pytest
from lessons import LESSONS, STUDENT, Student, number_of, posed_steps, run_lesson

import fockexplore as fx
from fockexplore.catalogue.listings import catalogue
from fockexplore.catalogue.notebooks import code_cells, read_notebook
from fockexplore.support.trust import collected_warnings
from fockexplore.widgets import AskChoice, AskComplex, AskNumber, Explorer
from fockexplore.widgets.frame import dashboard
from fockexplore.widgets.lesson.step import Posed

FOLDER = Path(__file__).parents[2] / "notebooks"
NOTEBOOKS = {path.name: nbformat.read(path, 4) for path in sorted(FOLDER.glob("*.ipynb"))}
each_lesson = pytest.mark.parametrize("name", LESSONS)


def text(name, kind):
    return "\n".join(cell.source for cell in NOTEBOOKS[name].cells if cell.cell_type == kind)


def all_text(step):
    asked = [step.ask.prompt, *step.ask.replies(), *getattr(step.ask, "choices", ())]
    return " ".join([step.text, step.explain, *step.hints, *asked])


@pytest.mark.parametrize("name", NOTEBOOKS)
def test_notebooks_are_stored_clean_and_their_links_lead_somewhere(name):
    nbformat.validate(notebook := NOTEBOOKS[name])
    assert "widgets" not in notebook.metadata
    for cell in notebook.cells:
        assert not cell.get("outputs")
        if "assert " in cell.source or "Step(" in cell.source:
            assert cell.metadata.jupyter.source_hidden and cell.metadata.transient.remove_source
            assert ("skip-execution" in cell.metadata.get("tags", ())) == ("assert " in cell.source)
    assert set(re.findall(r"\]\((?!https:)(.*?)\)", text(name, "markdown"))) <= set(NOTEBOOKS)


def test_the_index_lists_each_lesson_under_its_own_name():
    listed = {one.path.name: one.lesson for one in catalogue(FOLDER) if one.lesson}
    assert listed == {name: run_lesson(name)["lesson"].name for name in LESSONS}
    unlisted = [one.path.name for one in catalogue(FOLDER) if not one.listed]
    assert all(f"({name})" in text("guide.ipynb", "markdown") for name in unlisted)


@each_lesson
@pytest.mark.slow
def test_each_step_is_a_cell_that_can_be_dropped_or_moved(name):
    setup, *steps, last = (cell["source"] for cell in code_cells(read_notebook(FOLDER / name)))
    assert len(steps) == len(posed_steps(name))
    for cell, posed in zip(steps, posed_steps(name), strict=True):
        exec("\n".join([setup, cell, last]), scope := {})
        assert list(scope["lesson"].rehearse()) == [posed.step.title]
        scope["lesson"].close()


@each_lesson
def test_steps_are_small(name):
    assert 6 <= len(posed_steps(name)) <= 9
    for step in (posed.step for posed in posed_steps(name)):
        # The two sliders that aim are one control, to a student.
        controls = set(step.controls) - {"x", "y"} if "measure" in step.controls else step.controls
        assert max(map(len, (step.plots, step.reveal, controls))) <= 3, step.title
        assert len(re.sub(r"\$\$.*?\$\$", "", step.text, flags=re.S).split()) <= 90, step.title
        assert step.text.count("$$") <= 2 and not re.search("<[a-z]+>", all_text(step)), step.title
        if isinstance(step.ask, AskChoice):
            assert sum(not reply for reply in step.ask.choices.values()) <= 1, step.title


NICKNAMES = {
    1: "displacement lesson",
    3: "lesson on inverses",
    4: "tomogram lesson",
    8: "noise lesson",
}
COURSE = {number_of(one.path.name): one for one in catalogue(FOLDER) if one.lesson}


def lessons_named_in(step):
    """Each with the verb that follows it, if the step only looks ahead to it."""
    words = " ".join(all_text(step).split())
    for number, other in COURSE.items():
        named = rf"((?<!\*)\*{other.title}\*|{NICKNAMES.get(number, other.lesson)})"
        for match in re.finditer(f"{named}( builds| does| asks| meets| goes| finds)?", words):
            yield other, match[2]


def is_known(other, own):
    """The mathematics may be taken straight after the tomogram formula."""
    known_to = COURSE[4].order if own.track == "The mathematics" else own.order
    return other.order < own.order and (other.track == own.track or other.order <= known_to)


@each_lesson
def test_a_lesson_leans_only_on_those_before_it_and_names_them_by_no_number(name):
    for posed in posed_steps(name):
        for other, looks_ahead in lessons_named_in(posed.step):
            assert looks_ahead or is_known(other, COURSE[number_of(name)]), posed.step.title
    assert not re.search(
        r"[Ll]essons?\s+\d|first lesson", text(name, "code") + text(name, "markdown")
    )


@each_lesson
def test_each_check_asks_one_thing_from_an_earlier_lesson(name):
    own, last = COURSE[number_of(name)], posed_steps(name)[-1].step
    recalled = [other for other, _ in lessons_named_in(last) if is_known(other, own)]
    assert bool(recalled) == last.title.startswith("Looking back: ")
    assert recalled or own.order == min(one.order for one in COURSE.values())


@each_lesson
def test_every_number_in_a_step_is_computed_set_or_asserted(name):
    number = r"(?<![\w.{])(?:\d+\.\d+|\d\d+)"
    checked = NOTEBOOKS[name].cells[-1].source
    for step in (posed.step for posed in posed_steps(name)):
        vouched = re.findall(number, f"{checked} {step.settings} {step.then}")
        written = re.findall(number, re.sub(r"\{\{.*?\}\}|\\tfrac\d\d", "", all_text(step)))
        assert set(written) <= set(vouched), step.title


@each_lesson
@pytest.mark.seconds
def test_no_answer_is_sent_to_the_page_before_its_commit(name):
    student = Student(run_lesson(name)["lesson"], name=STUDENT)
    for posed in posed_steps(name):
        student.send("go", to=posed.step.title)
        explorer = student.lesson._posed.explorer
        assert not {"result", "explain"} & set(student.step) and not student.step["hints"]
        assert explorer.children[0].layout.display == "none" and not explorer._toolbar.code
        assert list(explorer._plots.figures) == (list(posed.step.plots) or ["veil"])
        if posed.is_challenge:
            assert not student.step["met"]
            continue
        assert not explorer.children[1].value and not explorer._plots.hover
        assert all(
            explorer.controls[c].disabled for c in posed.step.controls if c in explorer.controls
        )
        with collected_warnings():
            truth = posed.step.ask.solve(posed.after)
        if type(posed.step.ask) is AskNumber and (2 * truth) % 1 > 1e-6 < -2 * truth % 1:
            words = [re.sub("<.*?>", " ", json.dumps(student.step, ensure_ascii=False))]
            for figure in explorer._plots.figures.values():
                words += [figure["layout"]["title"]["text"]]
                words += [note["text"] for note in figure["layout"].get("annotations", ())]
            shown = [float(x) for x in re.findall(r"\d+\.\d+", " ".join(words))]
            assert not np.isclose(shown, abs(truth), rtol=0.005).any(), posed.step.title


@each_lesson
@pytest.mark.slow
def test_the_check_is_solvable_for_any_name_has_no_one_answer_and_gives_no_slip_the_mark(name):
    lesson = run_lesson(name)["lesson"]
    for step in lesson.check:
        cases = {}
        for student in ["", "李 明", "=1+1", "\ud800", *(f"Student {k}" for k in range(600))]:
            posed = Posed(step, lesson.explorer, student)
            cases[tuple(map(id, posed.settings.values()))] = posed
        assert len(cases) == np.prod([len(values) for values in step.vary.values()])
        with collected_warnings():
            answers = [posed.rehearse() for posed in cases.values()]
            for posed, answer in zip(cases.values(), answers, strict=True):
                assert posed.result(f"{answer:.3g}")["right"] and not posed.result("0")["right"]
                assert step.ask.slips, step.title
                for slip in (complex(slip(posed.after)) for slip in step.ask.slips.values()):
                    slip = slip if type(step.ask) is AskComplex else slip.real
                    for typed in f"{slip:.3g}", f"{slip:.8g}":
                        marking = posed.result(typed)
                        assert marking["reply"] and not marking["right"], (posed.settings, typed)
        assert len(cases) >= 30 and len({f"{answer:.3g}" for answer in answers}) >= 15, step.title


def run(name):
    exec(text(name, "code"), {})


@pytest.mark.parametrize(
    ("name", "function"),
    [
        *((name, "displaced_number") for name in LESSONS if number_of(name) in (0, 1, 8, 10, 13)),
        ("4_tomogram.ipynb", "tomogram_series"),
        ("5_series_fails.ipynb", "tomogram_series"),
        ("9_better_sums.ipynb", "tomogram_series"),
        ("6_one_distribution.ipynb", "single_series"),
        ("7_real_detectors.ipynb", "tomogram_series"),
        ("11_strong_laser.ipynb", "quasiprobability"),
        ("12_real_experiment.ipynb", "wigner"),
    ],
)
@pytest.mark.filterwarnings("ignore::fockexplore.TrustWarning")
@pytest.mark.seconds
def test_a_broken_formula_fails_a_notebook(name, function, monkeypatch):
    right = getattr(fx, function)
    slips = {
        "displaced_number": lambda state, z, s: right(state, 1j * np.asarray(z), s),
        "tomogram_series": lambda state, l, *rest, **way: right(state, l + 1, *rest, **way),
        "single_series": lambda state, s, l, n, terms: right(state, s + 1, l, n, terms),
        "quasiprobability": lambda state, z, lam: right(state, z, lam**2),
        "wigner": lambda state, z: right(state, np.asarray(z) / 2**0.5),
    }
    monkeypatch.setattr(fx, function, slips[function])
    with pytest.raises((AssertionError, ValueError), match=r"^$|In the step"):
        run(name)


def test_a_broken_callback_fails_a_notebook(monkeypatch):
    run("explorer.ipynb")
    monkeypatch.setattr(dashboard.Dashboard, "_moved", lambda self, name, change: None)
    assert Explorer().operate(l=5).series.l == 2
    with pytest.raises(AssertionError):
        run("explorer.ipynb")
