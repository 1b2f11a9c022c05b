"""The index of a folder, as its notebooks describe it."""

import json
import shutil
from pathlib import Path

import pytest
from browser import ROOT
from courses import lecturers_course, write_notebook
from lessons import run_lesson

from fockexplore.catalogue.listings import catalogue, links_onward
from fockexplore.serving.trial import faults_in_text
from fockexplore.widgets import Contents, PaperGuide, Step, Steps


def cards(contents):
    return {t["heading"]: [card["title"] for card in t["cards"]] for t in contents._tracks}


def test_the_index_and_the_links_follow_the_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(lecturers_course(tmp_path))
    index = Contents()
    assert cards(index) == {
        "The experiment": [
            "Waves and arrows", "The experiment", "Displace and count", "The tomogram formula",
            "Smoothing <i>", "Noise", "Design a measurement",
        ],
        "In the laboratory": ["A strong laser", "A real experiment"],
        "The mathematics": ["An infinite inverse", "When the series fails", "One distribution"],
    }  # fmt: skip
    own = index._tracks[0]["cards"][4]
    assert own["question"] == "Where is W negative?" and "data:image/png" in own["picture"]
    assert [page["title"] for page in index._pages] == [
        "The explorer",
        "A guide to the paper",
        "The lab",
        "The gallery",
    ]
    onward = run_lesson("4_tomogram.ipynb")["lesson"]._card.onward
    assert onward == [("Next: Smoothing <i>", "week 2.ipynb")]
    assert links_onward(catalogue(Path()), "6. One distribution", {}) == {
        "Next: The explorer": "explorer.ipynb"
    }
    assert links_onward(catalogue(Path()), "Not here", {"On": "there.ipynb"}) == {
        "On": "there.ipynb"
    }
    assert "2_one_observable" not in PaperGuide()._html and "4_tomogram" in PaperGuide()._html


def test_without_metadata_files_go_by_their_numbers(tmp_path):
    for name in "10_c", "9_b", "1_a":
        write_notebook(
            tmp_path / f"{name}.ipynb", name[-1], f"%time 1\nname = '{name}'", "Lesson(name)"
        )
    write_notebook(tmp_path / "notes.ipynb", "Notes")
    assert cards(Contents(tmp_path)) == {"Lessons": ["a", "b", "c"]}
    assert [one.lesson for one in catalogue(tmp_path)] == ["1_a", "9_b", "10_c", None]


def test_of_a_lesson_and_its_duplicate_the_original_stays(tmp_path):
    for name in "4_tomogram.ipynb", "4_tomogram-Copy1.ipynb":
        shutil.copy(ROOT / "notebooks/4_tomogram.ipynb", tmp_path / name)
    assert [one.path.name for one in catalogue(tmp_path) if not one.fault] == ["4_tomogram.ipynb"]


def test_a_copy_from_an_earlier_release_keeps_its_tracks_and_pictures(tmp_path):
    shutil.copytree(ROOT / "notebooks", tmp_path, dirs_exist_ok=True)
    for path in tmp_path.glob("*.ipynb"):
        notebook = json.loads(path.read_bytes())
        notebook["metadata"].pop("fockexplore", None)
        path.write_text(json.dumps(notebook))
    old, new = (catalogue(folder) for folder in (tmp_path, ROOT / "notebooks"))
    assert [(a.title, a.track, a.picture) for a in old] == [
        (a.title, a.track, a.picture) for a in new
    ]


@pytest.mark.parametrize(
    ("code", "settings", "fault"),
    [
        ("1 +", {}, "Cell 2 is not Python"),
        ("", {"order": "first"}, '"order" must be a number'),
        ("", {"tarck": "A"}, "'tarck'"),
        ("Lesson('Good')", {}, "as is that of a.ipynb"),
        ("", {"picture": "none.png"}, "none.png is no image"),
    ],
)
def test_a_fault_is_named_and_spoils_no_other_notebook(code, settings, fault, tmp_path):
    write_notebook(tmp_path / "a.ipynb", "Good", "Lesson('Good')")
    write_notebook(tmp_path / "b.ipynb", "Bad", code, **settings)
    good, bad = catalogue(tmp_path)
    assert not [*faults_in_text(good)] and fault in next(faults_in_text(bad))
    assert cards(Contents(tmp_path)) == {"Lessons": ["Good"]}


@pytest.mark.parametrize(
    "text", ["", "{", "[]", "null", '{"cells": 3}', '{"cells": [{}], "metadata": {}}', "[" * 10**5]
)
def test_a_file_that_is_no_notebook_is_named(text, tmp_path):
    (tmp_path / "x.ipynb").write_text(text)
    assert Contents(tmp_path)._faults[0].startswith("x.ipynb is left out. It is not a notebook")


def test_a_steps_cell_can_be_run_again(capsys):
    steps = Steps()
    for title, text in ("One", "old"), ("Two", ""), ("One", "new"):
        steps += Step(title, text)
    assert [(step.title, step.text) for step in steps] == [("One", "new"), ("Two", "")]
    assert "replaces the step 'One'" in capsys.readouterr().out
    with pytest.raises(TypeError, match="one Step"):
        steps += ["Three"]
