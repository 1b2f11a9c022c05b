"""Servers on loopback and a Chromium that can reach nothing else. The benchmarks use these too."""

import os
import shutil
import socket
import subprocess
import sys
import time
import urllib.request
from contextlib import contextmanager, suppress
from pathlib import Path
from urllib.parse import urlsplit

import psutil
from playwright.sync_api import TimeoutError as PageTimeout
from playwright.sync_api import sync_playwright

ROOT = Path(__file__).parents[2]
CHROMIUM = next(
    filter(None, map(shutil.which, ["chromium", "chromium-browser", "google-chrome"])), None
)
# The same engine without the browser's windows, which are costly to make anew for each test.
HEADLESS_SHELL = shutil.which("chromium-headless-shell")
LAPTOP, PHONE = {"width": 1366, "height": 768}, {"width": 420, "height": 900}
_QUIET = ["--disable-background-networking", "--disable-component-update", "--disable-quic"]
# These abort every request that is not for loopback. Playwright's own routing would also lose the
# last message of a closing page, which is the one that ends its kernel.
_OFFLINE = ["--no-proxy-server", "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"]
BINDER_SETTINGS = f"--config={ROOT / 'binder/jupyter_server_config.json'}"
# With these, JupyterLab asks the internet for nothing, and a page can call it as `jupyterapp`.
LAB_FOR_TESTS = [
    "--allow-root",
    "--LabApp.news_url=",
    "--LabApp.check_for_updates_class=jupyterlab.NeverCheckForUpdate",
    "--LabApp.extension_manager=readonly",
    "--LabApp.expose_app_in_browser=True",
    "--JupyterNotebookApp.expose_app_in_browser=True",
]

DRAWN = """() => {
  const grids = [...document.querySelectorAll('.fx-grid')];
  return grids.length && grids.every(grid => grid.dataset.revision && !grid.matches('.fx-stale'));
}"""
# A plot is made anew, a frame late, whenever something else on the page changes its room.
SIZED = """() => [...document.querySelectorAll('.fx-plot[role=img]')].every(plot =>
  !plot.offsetWidth
  || (plot.layout.width === plot.offsetWidth && plot.layout.height === plot.offsetHeight))"""
# With this script, every widget misses anywidget's deadline for loading.
NO_TIME = """{
  const timeout = AbortSignal.timeout.bind(AbortSignal);
  AbortSignal.timeout = (milliseconds) => timeout(milliseconds === 2000 ? 0 : milliseconds);
}"""


def free_port():
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


def wait_until(condition, what, seconds=60):
    deadline = time.monotonic() + seconds
    while not condition():
        assert time.monotonic() < deadline, f"Gave up waiting for {what}."
        time.sleep(0.05)


def eventually(read, expected, what="", seconds=60):
    """As `assert read() == expected`, for a page that takes one action in several messages."""
    deadline = time.monotonic() + seconds
    while (found := read()) != expected:
        assert time.monotonic() < deadline, f"{what} {found!r} is not {expected!r}"
        time.sleep(0.05)


def answers(url):
    try:
        with urllib.request.build_opener(urllib.request.ProxyHandler({})).open(url, timeout=5):
            return True
    except OSError:
        return False


def kernels(process):
    found = []
    for child in psutil.Process(process.pid).children(recursive=True):
        with suppress(psutil.Error):
            if "ipykernel_launcher" in child.cmdline():
                found.append(child)
    return found


@contextmanager
def running(command, url, **options):
    """Start a server, wait until `url` answers, and stop it afterwards."""
    process = subprocess.Popen(command, stdin=subprocess.DEVNULL, **options)
    try:
        wait_until(lambda: process.poll() is not None or answers(url), url)
        assert process.poll() is None, f"{command} ended at once."
        yield process
    finally:
        process.terminate()
        try:
            process.wait(60)
        except subprocess.TimeoutExpired:
            # Jupyter's server can hang as it stops. That ours does not has a test of its own.
            for part in (*kernels(process), process):
                with suppress(psutil.Error):
                    part.kill()
            process.wait()


@contextmanager
def fockexplore_server(command=(sys.executable, "-m", "fockexplore"), **options):
    """The `fockexplore` command. Gives the process and the address of the folder of dashboards."""
    port = free_port()
    command, base = [*command, "--no-browser", f"--port={port}"], f"http://127.0.0.1:{port}"
    with running(command, f"{base}/voila/tree", **options) as process:
        yield process, f"{base}/voila/render/"


@contextmanager
def jupyter_server(root, home, python=sys.executable, arguments=None, token="", **variables):
    """JupyterLab with Voila inside it, under a base URL.

    It has the settings in binder/, unless `arguments` takes their place.
    """
    port = free_port()
    base = f"http://127.0.0.1:{port}/user/student/"
    command = [python, "-Pm", "jupyterlab", "--no-browser", f"--port={port}", "--ip=127.0.0.1"]
    command += ["--ServerApp.base_url=/user/student/", "--log-level=ERROR", *LAB_FOR_TESTS]
    command += [BINDER_SETTINGS] if arguments is None else arguments
    folders = ("JUPYTER_CONFIG_DIR", "JUPYTER_DATA_DIR", "JUPYTER_RUNTIME_DIR", "IPYTHONDIR")
    environment = os.environ | dict.fromkeys(folders, str(home)) | variables
    command += [f"--IdentityProvider.token={token}"]
    with running(command, f"{base}api", cwd=root, env=environment) as process:
        yield process, base


@contextmanager
def chromium(program=CHROMIUM):
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=program, args=_QUIET + _OFFLINE)
        yield browser
        browser.close()


@contextmanager
def offline_page(browser, viewport=LAPTOP):
    """A page that notes in `page.outside` and `page.crashes` what should never happen."""
    context = browser.new_context(viewport=viewport)
    page = context.new_page()
    page.set_default_timeout(60_000)
    page.outside, page.crashes = [], []

    def note(request):
        if request.url.startswith("http") and urlsplit(request.url).hostname != "127.0.0.1":
            page.outside.append(request.url)

    page.on("request", note)
    page.on("pageerror", lambda error: page.crashes.append(str(error)))
    try:
        yield page
    finally:
        page.goto("about:blank")  # leaving is what tells Voila to end the kernel
        context.close()


def open_dashboard(page, url):
    page.goto(url)
    try:
        page.wait_for_function(DRAWN)
    except PageTimeout:
        shown, crashes = page.inner_text("body")[:500], getattr(page, "crashes", [])
        raise AssertionError(f"{url} was never drawn. It shows {shown!r}. {crashes}") from None


def control(page, label):
    return page.locator(".fx-control:visible").filter(has=page.get_by_text(label, exact=True)).first


def digests(page):
    """A fingerprint of each plot as it was last drawn."""
    return page.evaluate(
        "Object.fromEntries([...document.querySelectorAll('.fx-panel')]"
        ".map(panel => [panel.dataset.name, panel.dataset.digest]))"
    )


@contextmanager
def redrawn(page):
    """Wait, after the block, until the first dashboard has drawn a newer view.

    Its sentence, its toolbar and a lesson's card may still be on their way.
    """
    before = page.locator(".fx-grid").first.get_attribute("data-revision")
    yield
    page.wait_for_function(
        "before => document.querySelector('.fx-grid').dataset.revision !== before", arg=before
    )


def press(page, label, key="ArrowRight"):
    with redrawn(page):
        control(page, label).locator(".noUi-handle").press(key)


def choose(page, label, option):
    with redrawn(page):
        control(page, label).locator("select").select_option(label=option)


def push(page, text):
    with redrawn(page):
        page.get_by_role("button", name=text, exact=True).first.click()
