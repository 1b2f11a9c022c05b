import shutil

import pytest
from browser import ROOT, fockexplore_server, jupyter_server


@pytest.fixture
def page(page):
    yield page
    assert not page.locator("[data-mime-type$='.stderr'], .jp-mod-error").count()
    assert "Traceback" not in page.inner_text("body")


@pytest.fixture(scope="module")
def voila():
    with fockexplore_server() as (_, folder):
        yield folder


@pytest.fixture(scope="module")
def course(tmp_path_factory):
    root = tmp_path_factory.mktemp("a course")
    shutil.copytree(ROOT / "notebooks", root / "notebooks")
    return root


@pytest.fixture(scope="module")
def jupyter(course, tmp_path_factory):
    with jupyter_server(course, tmp_path_factory.mktemp("home")) as (_, base):
        yield base
