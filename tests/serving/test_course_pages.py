"""The course as the server extension serves it."""

import shutil

import pytest
from browser import DRAWN, ROOT, jupyter_server
from playwright.sync_api import expect
from visits import link

from fockexplore.serving import course

pytestmark = pytest.mark.browser


def test_a_lecturers_copy_is_served_whatever_the_home_folder_holds(page, tmp_path):
    course.copy_notebooks(edited := tmp_path / "my course")
    index = (edited / "index.ipynb").read_text("utf-8")
    (edited / "index.ipynb").write_text(
        index.replace("# fockexplore", "# Optics 2 ![](lab.png)"), "utf-8"
    )
    shutil.copy(ROOT / "docs/pictures/lab.png", edited)
    (edited / "marks.csv").write_text("secret")
    course.copy_notebooks(home := tmp_path / "home")
    (home / "numpy.py").write_text("raise SystemExit")
    with jupyter_server(home, tmp_path / "settings", FOCKEXPLORE_COURSE=str(edited)) as (_, base):
        pages = f"{base}fockexplore/course/"
        page.goto(f"{pages}index.ipynb")
        expect(page.get_by_role("heading", name="Optics 2")).to_be_visible()
        page.locator("a[href*='explorer.ipynb']").first.click()
        page.wait_for_function(DRAWN)
        assert link(page).startswith(f"{pages}explorer.ipynb?fx=1&")
        assert page.request.get(f"{pages}lab.png").ok
        for name in "marks.csv", "missing.ipynb", "..%2Fhome%2Findex.ipynb":
            assert page.goto(pages + name).status in (403, 404)
        page.goto(f"{base}voila/tree")
        expect(page.get_by_text("explorer.ipynb")).to_be_visible()
        assert page.goto(f"{base}voila/render/missing.ipynb").status == 404


def test_a_missing_course_is_explained(page, tmp_path):
    with jupyter_server(tmp_path, tmp_path, FOCKEXPLORE_COURSE=f"{tmp_path}/none") as (_, base):
        page.goto(f"{base}fockexplore/course/index.ipynb")
        expect(page.get_by_role("heading")).to_contain_text("FOCKEXPLORE_COURSE names no folder")
