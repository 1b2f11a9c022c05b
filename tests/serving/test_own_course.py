"""From `fockexplore lessons` to a served course, its handouts and its marks."""

import base64
import csv
import json
import sys

import pytest
from browser import DRAWN, ROOT, free_port, running, wait_until
from courses import OWN_EXPLORER, OWN_LESSON, OWN_STEP, lecturers_course, write_notebook
from lessons import act
from playwright.sync_api import expect

from fockexplore.cli import main


@pytest.fixture
def course(tmp_path):
    return lecturers_course(tmp_path / "my course")


@pytest.mark.browser
def test_the_folder_is_served_and_its_faults_are_named(course, page, tmp_path):
    (course / "index.ipynb").unlink()
    (course / "guide.ipynb").unlink(missing_ok=True)
    (course / "run 1.csv").write_text("1,2")
    links = '[counts](run%201.csv) [the paper](guide.ipynb) <img alt="pasted" src="attachment:a b">'
    write_notebook(course / "links.ipynb", f"Links\n\n{links}", "x = 1")
    linking = json.loads((course / "links.ipynb").read_text())
    pasted = base64.b64encode((ROOT / "docs/pictures/lab.png").read_bytes()).decode()
    linking["cells"][0]["attachments"] = {"a b": {"image/png": pasted}}
    (course / "links.ipynb").write_text(json.dumps(linking))
    (course / "cut.ipynb").write_text("{")
    (course / "marks.csv").write_text("secret")
    write_notebook(course / "raises.ipynb", "Raises: see [this](gone.ipynb)", "x = 1", "x / 0")
    write_notebook(course / "exits.ipynb", "Exits", "import os; os._exit(0)")
    slip = OWN_STEP.replace("W^0", r"\vev{W}"), OWN_LESSON.replace('"Smoothing"', '"Slip"')
    write_notebook(course / "slip.ipynb", "Slip", OWN_EXPLORER, *slip)
    before, log, port = set(course.glob("*.*")), tmp_path / "log", free_port()
    command = [
        sys.executable,
        "-m",
        "fockexplore",
        "serve",
        course,
        f"--port={port}",
        "--no-browser",
    ]
    base = f"http://127.0.0.1:{port}/"
    with log.open("wb") as output, running(command, f"{base}voila/tree", stdout=output):
        page.goto(base)
        expect(page.locator(".fx-listed")).to_have_count(13)
        expect(page.locator(".fx-fault")).to_contain_text("cut.ipynb is left out")
        links = page.locator("a:visible").evaluate_all(
            "all => all.map(a => a.getAttribute('href'))"
        )
        assert all((course / link.replace("%20", " ")).is_file() for link in links)
        page.get_by_text("Smoothing <i>", exact=True).first.click()
        page.wait_for_function(DRAWN)
        card, picture = (page.locator(part) for part in (".fx-step", ".fx-step img"))
        assert picture.evaluate("picture => picture.naturalWidth") > card.bounding_box()["width"]
        assert picture.bounding_box()["width"] < card.bounding_box()["width"]
        assert "&" not in card.inner_text()
        page.locator(".fx-step input").fill("-2")
        act(page, "Commit")
        expect(page.locator(".fx-result.fx-right")).to_be_visible()
        act(page, "Finish")
        expect(page.locator(".fx-end a")).to_have_text("Next: Noise →")
        for unlinked in "marks.csv", "links.ipynb", "bench.png":
            assert page.request.get(f"{base}voila/files/{unlinked}").status == 403
        page.goto(f"{base}voila/render/links.ipynb")
        page.wait_for_function("document.querySelector('[alt=pasted]')?.naturalWidth")
        with page.expect_download() as download:
            page.get_by_role("link", name="counts").click()
        assert download.value.path().read_text() == "1,2"
        assert not page.get_by_role("link", name="the paper").count()
        page.goto(f"{base}voila/render/raises.ipynb")
        expect(page.get_by_text("division by zero")).to_be_visible()
        wait_until(lambda: b"Checked" in log.read_bytes(), "the trial of the notebooks", 200)
    said = log.read_text("utf-8")
    for line in [
        "cut.ipynb: It is not a notebook",
        "raises.ipynb: Cell 1 links to gone.ipynb",
        "raises.ipynb: Cell 3 fails with ZeroDivisionError",
        "exits.ipynb: It ends Python",
        r"slip.ipynb: Cell 3 is faulty. In the step 'How low': This TeX is not known: \vev.",
        "4 of them to mend",
    ]:
        assert line in said
    assert set(course.glob("*.*")) == before


def test_what_is_no_course_is_refused(tmp_path, capsys):
    for folder, words in (tmp_path, "holds no lesson"), (tmp_path / "none", "no folder"):
        assert main(["serve", str(folder)]) == 2 and words in capsys.readouterr().err


@pytest.mark.parametrize("place", ["beside", "within"])
@pytest.mark.seconds
def test_a_handout_takes_an_explorer_of_ones_own(place, course, tmp_path):
    if place == "within":
        (course / "mine.py").unlink()
        code = "%config InlineBackend.x = 1\n" + OWN_EXPLORER, OWN_STEP, OWN_LESSON
        write_notebook(course / "week 2.ipynb", "Smoothing", *code)
    page = tmp_path / "page.html"
    assert main(["handout", "week 2", f"--course={course}", "--solutions", f"--output={page}"]) == 0
    body = page.read_text("utf-8").rpartition("<body>")[2]
    assert "<b>Answer:</b> −2" in body and '<img src="data:image/png' in body
    assert "mine" not in sys.modules
    assert main(["handout", "7", f"--course={course}", f"--output={page}"]) == 2


@pytest.mark.seconds
def test_marks_follow_the_course(course, tmp_path, capsys):
    (folder := tmp_path / "in").mkdir()
    (folder / "a.json").write_bytes(
        (ROOT / "tests/fixtures/hand-in1/whole-course.json").read_bytes()
    )
    assert main(["marks", str(folder), f"--course={course}"]) == 0
    with (folder / "marks.csv").open(encoding="utf-8-sig") as file:
        (row,) = csv.DictReader(file)
    marks = {
        name.split()[0].rstrip(".:"): mark
        for name, mark in row.items()
        if name.endswith("check mark")
    }
    assert list(marks) == ["10", "0", "1", "4", "Smoothing", "8", "13", "11", "12", "3", "5", "6"]
    assert marks["Smoothing"] == marks["10"] == "" and row["total out of"] == "23"
    assert int(row["total"]) == sum(int(mark or 0) for mark in marks.values()) > 0
    assert "Not in the course: the lesson 7. Real detectors." in capsys.readouterr().out
