"""The package as users get it: in new environments, outside the checkout. Needs the network."""

import json
import os
import shutil
import sqlite3
import tomllib
from contextlib import closing

import nbformat
import pytest
from browser import CHROMIUM, ROOT, chromium, fockexplore_server, offline_page, open_dashboard, push
from environments import copy_of_the_source, new_environment, run
from nbclient import NotebookClient

from fockexplore.exercises.checking import EXERCISES
from fockexplore.serving import course
from fockexplore.widgets.lesson.workbooks import TITLES, workbook

pytestmark = pytest.mark.network


@pytest.fixture
def source(tmp_path):
    return copy_of_the_source(tmp_path)


def assert_responds(url):
    assert CHROMIUM, "These tests need Chromium."
    with chromium() as browser, offline_page(browser) as page:
        open_dashboard(page, url)
        push(page, "Wrong value")
        assert not page.outside


@pytest.fixture(scope="module")
def programs(tmp_path_factory):
    return new_environment(tmp_path_factory.mktemp("installed"))


@pytest.mark.parametrize("route", ["wheel", "git"])
def test_the_commands_work_when_installed(route, source, programs, tmp_path):
    requirement = f"git+{source.as_uri()}"
    if route == "wheel":
        run(programs / "pip", "wheel", "--no-deps", "-w", tmp_path, source)
        (requirement,) = tmp_path.glob("*.whl")
    run(programs / "pip", "uninstall", "--yes", "fockexplore")  # the routes share its dependencies
    run(programs / "pip", "install", requirement)
    shutil.rmtree(source)
    command = programs / "fockexplore"
    run(command, "lessons", "my course", cwd=tmp_path)
    assert len(list((tmp_path / "my course").iterdir())) == len(course.notebooks())
    (tmp_path / "my counts.csv").write_text("re,im,s,counts\n0,0,0,25\n0,0,1,75\n")
    printed = run(
        command, "reconstruct", "my counts.csv", "--dim=2", "--method=mle", "--json", cwd=tmp_path
    )
    assert json.loads(printed)["rho_re"][1][1] == pytest.approx(0.75, abs=1e-3)
    assert list(programs.parent.glob("lib/*/site-packages/fockexplore/py.typed"))
    with fockexplore_server([command], cwd=tmp_path) as (_, folder):
        assert_responds(f"{folder}explorer.ipynb")


def test_the_lowest_admitted_versions(source, tmp_path):
    programs = new_environment(tmp_path)
    project = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
    declared = project["dependencies"] + project["optional-dependencies"]["qutip"]
    lowest = [requirement.replace(">=", "==") for requirement in declared]
    run(programs / "pip", "install", "--only-binary=:all:", *lowest, f"{source}[test]")
    # To try other versions of the libraries, the first and last case of each test are enough.
    chosen = (
        "-m",
        "quick or kernel or (seconds and not lab_data)",
        "--few-cases",
        "tests",
        "workbooks/c_inverse.ipynb",
    )
    long = ["cli", "notebooks", "serving", "widgets/explorers/test_agreement.py"]
    left_out = (f"--ignore=tests/{name}" for name in long)
    run(programs / "pytest", "-q", "-x", *chosen, *left_out, cwd=source)
    with fockexplore_server([programs / "fockexplore"]) as (_, folder):
        assert_responds(f"{folder}explorer.ipynb")


_GRADES = """
select student_id, notebook.name, base_cell.name, auto_score from grade
join base_cell on base_cell.id = grade.cell_id
join notebook on notebook.id = base_cell.notebook_id
join submitted_notebook on submitted_notebook.id = grade.notebook_id
join submitted_assignment on submitted_assignment.id = submitted_notebook.assignment_id
"""


def _untidy(text):
    """Right, but with an import added to the first cell, and a warning from every function."""
    notebook = nbformat.reads(text, 4)
    first = next(cell for cell in notebook.cells if cell.cell_type == "code")
    first.source += "\nfrom warnings import warn"
    for cell in notebook.cells:
        cell.source = cell.source.replace("### BEGIN SOLUTION", "warn('untidy')")
    return nbformat.writes(notebook)


def test_nbgrader_gives_the_marks_that_a_student_sees(source, programs, tmp_path):
    run(programs / "pip", "install", f"{source}[grading]")
    (root := tmp_path / "course").mkdir()
    settings = "c = get_config()\nc.CourseDirectory.course_id = 'light'\n"
    (root / "nbgrader_config.py").write_text(settings)
    run(programs / "fockexplore", "workbooks", root / "source/all", "--solutions")
    # nbgrader starts its kernels by the name `python`.
    path = ["env", f"PATH={programs}{os.pathsep}{os.environ['PATH']}"]
    run(*path, programs / "nbgrader", "generate_assignment", "all", cwd=root)
    hand_ins = {}
    for name in TITLES:
        released, ours = (
            nbformat.read(root / "release/all" / name, 4),
            nbformat.reads(workbook(name), 4),
        )
        for theirs, own in zip(released.cells, ours.cells, strict=True):
            assert theirs.source == own.source
            assert theirs.metadata.get("editable") == own.metadata.get("editable")
        hand_ins["untidy", name] = _untidy(workbook(name, solutions=True))
    inverse = "c_inverse.ipynb"
    hand_ins["untouched", inverse] = workbook(inverse)
    hand_ins["slipped", inverse] = workbook(inverse, True).replace("append(-sum(", "append(sum(")
    seen = {}
    for (student, name), text in hand_ins.items():
        notebook = nbformat.reads(text, 4)
        NotebookClient(
            notebook, allow_errors=True, resources={"metadata": {"path": tmp_path}}
        ).execute()
        for cell in notebook.cells:
            if points := cell.metadata.get("nbgrader", {}).get("points"):
                is_ticked = "✓" in "".join(output.get("text", "") for output in cell.outputs)
                seen[student, name, cell.metadata.nbgrader.grade_id] = points * is_ticked
        (folder := root / "submitted" / student / "all").mkdir(parents=True, exist_ok=True)
        nbformat.write(notebook, folder / name)
    run(*path, programs / "nbgrader", "autograde", "all", cwd=root)
    with closing(sqlite3.connect(root / "gradebook.db")) as database:
        graded = {(s, f"{n}.ipynb", c): score for s, n, c, score in database.execute(_GRADES)}
    assert {key: graded[key] for key in seen} == seen
    assert all(points for (student, *_), points in seen.items() if student == "untidy")
    # The slip is in the weights, and spoils the remainder too.
    totals = [sum(seen[key] for key in seen if key[0] == one) for one in ("untouched", "slipped")]
    assert totals == [0, 2] and len(seen) == len(EXERCISES) + 1 + 2 * 4
