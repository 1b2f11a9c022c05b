import re

import nbformat
import pytest
from lessons import LESSONS, Student, posed_steps, run_lesson

from fockexplore.catalogue.notebooks import read_notebook
from fockexplore.cli import main
from fockexplore.serving.linked import readings


def written(tmp_path, *arguments):
    assert main(["handout", *arguments, f"--output={tmp_path / 'page.html'}"]) == 0
    return re.sub(
        "<script.*?</script>", "", (tmp_path / "page.html").read_text("utf-8"), flags=re.S
    )


@pytest.mark.parametrize("name", LESSONS)
@pytest.mark.slow
def test_only_the_solutions_have_the_answers(name, tmp_path):
    plain, solved = (
        written(tmp_path, name.partition("_")[0], *flag) for flag in ([], ["--solutions"])
    )
    for posed in posed_steps(name):
        explained = posed.html(posed.step.explain, solved=True)
        assert explained not in plain and (explained in solved or posed.step.vary)
    assert "Answer:" in solved and "Answer:" not in plain and "$" not in plain.split("<body>")[1]


def test_a_cell_is_drawn_as_in_jupyter_and_a_step_stays_text(tmp_path):
    (tmp_path / "bench.png").write_bytes(b"bench")
    reading = nbformat.v4.new_markdown_cell(
        '## A heading\nH<sub>2</sub> <img width="9" src="bench.png"> ![](attachment:a%20b.png)\n\n'
        "\\begin{align} a &= b_1 \\\\ c &= d_2 \\end{align}\n\n`$HOME` and `$PATH`",
        attachments={"a b.png": {"image/png": "cGFzdGVk"}},
    )
    code = nbformat.v4.new_code_cell(
        "from fockexplore.widgets import *\n"
        "Lesson('Mine', DisplaceExplorer(), [Step('One', 'x<sub>1</sub>')])"
    )
    nbformat.write(nbformat.v4.new_notebook(cells=[code, reading]), path := tmp_path / "mine.ipynb")
    printed, (on_site,) = written(tmp_path, str(path)), readings(read_notebook(path)).values()
    for markup in printed, on_site:
        assert "H<sub>2</sub>" in markup and '<h2 id="A-heading">' in markup
        assert markup.count("<mtr>") == 2 and 'src="data:image/png;base64,cGFzdGVk"' in markup
        assert "<code>$HOME</code> and <code>$PATH</code>" in markup
    assert 'src="data:image/png;base64,YmVuY2g="' in printed
    assert "x&lt;sub&gt;1&lt;/sub&gt;" in printed


def test_bad_requests_are_explained(tmp_path, capsys, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "text.ipynb").write_text("no notebook")
    empty = '{"nbformat": 4, "nbformat_minor": 4, "metadata": {}, "cells": []}'
    (tmp_path / "empty.ipynb").write_text(empty)
    for arguments, message in [
        (["99"], "no lesson 99"),
        (["text.ipynb"], "not a notebook"),
        (["empty.ipynb"], "makes no Lesson"),
        (["0", "--output=empty.ipynb"], ".html"),
    ]:
        assert main(["handout", *arguments]) == 2 and message in capsys.readouterr().err


@pytest.mark.browser
def test_a_handout_draws_offline_and_fits_the_paper(page, tmp_path):
    written(tmp_path, "0", "--solutions")
    page.goto((tmp_path / "page.html").as_uri())
    page.wait_for_selector("body[data-drawn]")
    assert page.locator(".fx-plot .main-svg").count() >= 9
    # The bench stands still, and has nothing to press.
    assert page.locator(".fx-bench .fx-shots").last.text_content() == "500 shots"
    assert not page.locator("button:visible, .fx-bench-tip:visible").count()
    assert page.locator(".fx-panel:not(:has(svg, table, math))").count() == 0
    assert page.evaluate("document.body.scrollWidth") <= 700 and not page.crashes


@pytest.mark.parametrize(
    "listed",
    [
        "Ada King\n\nLi, <Wei>\n",
        'Student,ID\n    Points Possible,\n"King, Ada",1\n"Li, <Wei>",2\n',
        "Optics\nFirst name;Last name;Username\nAda;King;a\n<Wei>;Li;w\n",
    ],
)
def test_each_name_gets_the_check_that_it_draws_on_the_screen(listed, tmp_path):
    (names := tmp_path / "class.csv").write_text(listed)
    sheets = written(tmp_path, "1", f"--names={names}").split("<article>")[1:]
    _, *key = (tmp_path / "page_key.html").read_text("utf-8").split('"key">')[-1].split("<tr>")[1:]
    lesson = run_lesson("1_displace_and_count.ipynb")["lesson"]
    for name, sheet, row in zip(["Ada King", "<Wei> Li"], sheets, key, strict=True):
        student = Student(lesson, name=name)
        for step in lesson.check:
            student.send("go", to=step.title)
            assert student.step["text"] in sheet and student.step["prompt"] in sheet
            student.commit(str(lesson.rehearse(name)[step.title]))
            assert student.step["result"]["truth"] in row
        assert "Answer:" not in sheet and "<Wei>" not in sheet + row
