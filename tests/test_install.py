"""The package as users get it: in new environments, outside the checkout. Needs the network."""

import csv
import json
import os
import shutil
import tomllib
from pathlib import Path

import nbformat
import pytest
from browser import CHROMIUM, ROOT, chromium, fockexplore_server, offline_page, open_dashboard, push
from environments import SLOW, copy_of_the_source, new_environment, run

from fockexplore.serving import course
from fockexplore.widgets.lesson.workbooks import workbook

pytestmark = SLOW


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


@pytest.mark.parametrize("route", ["wheel", pytest.param("git", marks=pytest.mark.exhaustive)])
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
    lowest = [requirement.replace(">=", "==") for requirement in project["dependencies"]]
    run(programs / "pip", "install", "--only-binary=:all:", *lowest, f"{source}[test]")
    slow = ["notebooks/in_browser", "serving", "cli", "test_install", "test_lab_data"]
    slow += [
        "notebooks/test_notebooks",
        "widgets/explorers/test_agreement",
        "lab/estimate/uncertainty",
        "lab/estimate/diagnostics/test_causes",
        "lab/estimate/diagnostics/test_dimension",
        "lab/estimate/test_figures_of_merit",
        "widgets/explorers/lab/test_one_file_at_a_time",
    ]
    skipped = [f"--ignore-glob=tests*/{name}*" for name in slow]
    chosen = (
        "-k",
        "not extremes and not walk",
        "-m",
        "not thorough",
        "tests",
        "workbooks/c_inverse.ipynb",
    )
    few_cases = os.environ | {"FOCKEXPLORE_TEST_FEW_CASES": "1"}
    run(programs / "pytest", "-q", "-x", *chosen, *skipped, cwd=source, env=few_cases)
    with fockexplore_server([programs / "fockexplore"]) as (_, folder):
        assert_responds(f"{folder}explorer.ipynb")


@pytest.mark.exhaustive
def test_a_workbook_goes_through_nbgrader(source, programs, tmp_path):
    run(programs / "pip", "install", f"{source}[grading]")
    (root := tmp_path / "course").mkdir()
    settings = "c = get_config()\nc.CourseDirectory.course_id = 'light'\n"
    (root / "nbgrader_config.py").write_text(settings)
    run(programs / "fockexplore", "workbooks", tmp_path / "all", "--solutions")
    (folder := root / "source/inverse").mkdir(parents=True)
    solved = Path(shutil.copy(tmp_path / "all/c_inverse.ipynb", folder))
    # nbgrader starts its kernels by the name `python`.
    nbgrader = ["env", f"PATH={programs}{os.pathsep}{os.environ['PATH']}", programs / "nbgrader"]
    run(*nbgrader, "generate_assignment", "inverse", cwd=root)
    released = nbformat.read(root / "release/inverse/c_inverse.ipynb", 4)
    ours = nbformat.reads(workbook("c_inverse.ipynb"), 4)
    assert [cell.source for cell in released.cells] == [cell.source for cell in ours.cells]
    text = solved.read_text("utf-8")
    hand_ins = {
        "solved": text,
        "untouched": workbook("c_inverse.ipynb"),
        "slipped": text.replace("b.append(-sum(", "b.append(sum("),
    }
    for student, notebook in hand_ins.items():
        (folder := root / "submitted" / student / "inverse").mkdir(parents=True)
        (folder / "c_inverse.ipynb").write_text(notebook, encoding="utf-8")
    run(*nbgrader, "autograde", "inverse", cwd=root)
    run(*nbgrader, "export", cwd=root)
    with (root / "grades.csv").open() as grades:
        marks = {
            row["student_id"]: (row["score"], row["max_score"]) for row in csv.DictReader(grades)
        }
    # The slip is in the weights, and spoils the remainder too.
    assert marks == {
        "solved": ("4.0", "4.0"),
        "untouched": ("0.0", "4.0"),
        "slipped": ("2.0", "4.0"),
    }
