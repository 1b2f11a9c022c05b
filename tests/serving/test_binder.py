"""Binder's package versions, then binder/postBuild, then a server started as Binder starts one."""

import json
import re
import threading
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path
from urllib.parse import parse_qs, urlsplit

import pytest
from browser import ROOT, jupyter_server, kernels, offline_page, open_dashboard
from courses import lecturers_course
from environments import copy_of_the_source, first_on_path, new_environment, run
from lessons import at_step
from playwright.sync_api import expect
from visits import (
    assert_fits_a_file,
    assert_opens_a_workbook,
    assert_says,
    change_settings,
    come_back,
    link,
    notice,
    run_notebook,
    soon,
)

pytestmark = pytest.mark.network
PINS = Path(__file__).with_name("binder-pins.txt")
REQUEST, TOKEN = "v2/gh/a-lecturer/a-course/0123abc", "this-sessions-token"


class Launcher(BaseHTTPRequestHandler):
    """BinderHub's last step: send the visitor to the link's urlpath in a session, with a token."""

    def do_GET(self):
        asked = urlsplit(self.path)
        if asked.path != f"/{REQUEST}":
            return self.send_error(404)
        (page,) = parse_qs(asked.query)["urlpath"]
        self.send_response(302)
        self.send_header("Location", f"{self.server.session}{page}&token={TOKEN}")
        self.end_headers()


@pytest.fixture(scope="module")
def binder():
    with ThreadingHTTPServer(("127.0.0.1", 0), Launcher) as server:
        server.address = f"http://127.0.0.1:{server.server_port}/"
        threading.Thread(target=server.serve_forever, daemon=True).start()
        yield server
        server.shutdown()


@pytest.fixture(scope="module")
def image(tmp_path_factory):
    """The folder of programs, and the repository."""
    folder = tmp_path_factory.mktemp("binder")
    programs, source = new_environment(folder), copy_of_the_source(folder)
    run(programs / "pip", "install", "-r", PINS)
    run("binder/postBuild", cwd=source, env=first_on_path(programs))
    return programs, source


@pytest.fixture(scope="module")
def session(image, binder, tmp_path_factory):
    """Starts a server with Binder's variables, and the settings that postBuild has installed."""
    programs, source = image
    given = {
        "BINDER_LAUNCH_HOST": binder.address,
        "BINDER_PERSISTENT_REQUEST": REQUEST,
        "JUPYTERHUB_BASE_URL": "/",
        "PATH": first_on_path(programs)["PATH"],
    }

    def start(*arguments, **variables):
        home = tmp_path_factory.mktemp("home")
        return jupyter_server(
            source, home, programs / "python", arguments, TOKEN, **given, **variables
        )

    return start


@pytest.fixture(scope="module")
def base(session, binder):
    with session() as (_, binder.session):
        yield binder.session


def dashboard(base, name):
    return f"{base}voila/render/notebooks/{name}?token={TOKEN}"


def test_the_image_is_kept_off_ipykernel_7_0(image):
    listed = json.loads(run(image[0] / "pip", "list", "--format=json"))
    versions = {package["name"]: package["version"] for package in listed}
    assert not versions["ipykernel"].startswith("7.0.")
    assert f"notebook=={versions['notebook']}" in PINS.read_text().split()


# The other tests here open the index, the explorer and the lab.
@pytest.mark.parametrize(
    "name", ["0_the_experiment", "8_noise", "covariance", "gallery", "guide", "lemma_4"]
)
def test_each_kind_of_page_is_served(page, base, name):
    page.goto(dashboard(base, f"{name}.ipynb"))
    drawings = ".fx-dashboard :is(.fx-grid[data-revision], svg):visible, .fx-guide section"
    expect(page.locator(drawings).first).to_be_visible()
    assert not page.crashes and "Traceback" not in page.inner_text("body")


def test_a_lecturers_course_in_the_repository_opens_by_the_manuals_link(page, image, base):
    lecturers_course(image[1] / "my-course")
    manual = (ROOT / "docs/your-course.md").read_text("utf-8")
    (path,) = parse_qs(re.search(r"^\?(urlpath=.*)", manual, re.M)[1])["urlpath"]
    page.goto(f"{base}{path}?token={TOKEN}")
    expect(page.locator(".fx-listed")).to_have_count(12)
    page.locator(".fx-listed", has_text="Smoothing").click()
    at_step(page, "How low")
    assert page.locator(".fx-step img").evaluate("picture => picture.naturalWidth")


@pytest.mark.parametrize("view", ["lab/tree", "notebooks"])
def test_a_workbook_opens_from_the_index(page, base, view):
    assert_opens_a_workbook(page, dashboard(base, "index.ipynb"), view)


def test_the_lab_fits_a_file(page, base):
    assert_fits_a_file(page, dashboard(base, "lab.ipynb"))


def test_the_lab_fits_a_file_under_ipykernel_7_0_too(page, image, session, tmp_path):
    programs, older = image[0], tmp_path / "older"
    run(programs / "pip", "install", "--no-deps", f"--target={older}", "ipykernel==7.0.1")
    version = "import ipykernel; print(ipykernel.__version__)"
    assert run(programs / "python", "-c", version, env={"PYTHONPATH": older}).strip() == "7.0.1"
    with session(PYTHONPATH=str(older)) as (_, base):
        assert_fits_a_file(page, dashboard(base, "lab.ipynb"))


@pytest.mark.parametrize("front_end", ["notebooks", "lab/tree"])
def test_notebook_7_and_jupyterlab(page, binder, base, front_end):
    assert page.goto(f"{base}tree?token={TOKEN}").status == 200
    page.on("dialog", lambda dialog: dialog.accept())
    # Without "reset", JupyterLab brings the notebook of an earlier test to the front.
    run_notebook(page, f"{base}{front_end}/notebooks/lab.ipynb?reset")
    assert_fits_a_file(page)
    run_notebook(page, f"{base}{front_end}/notebooks/explorer.ipynb?reset")
    said, address = change_settings(page), link(page)
    assert address.startswith(binder.address)
    page.evaluate("jupyterapp.shell.currentWidget.sessionContext.shutdown()")
    expect(notice(page)).to_contain_text("Run All Cells")
    page.goto(address)
    assert_says(page, said)


def test_a_link_and_a_page_outlive_their_session(browser, page, session, base):
    with session() as (_, first):
        open_dashboard(page, dashboard(first, "explorer.ipynb"))
        said, address = change_settings(page), link(page)
    assert TOKEN not in address
    with offline_page(browser) as other:
        other.goto(f"{address}&utm_source=mail")
        assert_says(other, said)
    expect(notice(page)).to_contain_text("Your session has ended")
    come_back(page)
    assert_says(page, said)
    assert page.url.startswith(base)


def test_a_page_that_is_read_keeps_its_kernel_and_a_forgotten_one_comes_back(page, session):
    # As on mybinder.org, an open tab does not by itself keep a kernel.
    culling = ["cull_connected=True", "cull_idle_timeout=25", "cull_interval=1"]
    page.clock.install()
    with session(*(f"--MappingKernelManager.{setting}" for setting in culling)) as (server, base):
        open_dashboard(page, dashboard(base, "explorer.ipynb"))
        said = change_settings(page)
        (mine,) = kernels(server)
        page.request.get(dashboard(base, "index.ipynb"))
        assert len(kernels(server)) == 2

        def one_is_culled_while_reading():
            page.mouse.wheel(0, 1)
            return len(kernels(server)) < 2

        soon(page, one_is_culled_while_reading, "a kernel to be culled")
        assert kernels(server) == [mine] and not notice(page).count()

        page.clock.fast_forward("21:00")
        soon(page, lambda: "Python has stopped" in page.inner_text("body"), "the notice")
        come_back(page)
        assert_says(page, said)
