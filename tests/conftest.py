"""Each test is marked with what it needs. pyproject.toml lists the markers."""

import os
import shutil
import signal
from importlib.util import find_spec

# Small matrices gain nothing from threads, and parallel test workers would fight over the cores.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

import lab_data
import pytest
from accessibility import AXE
from browser import CHROMIUM, HEADLESS_SHELL, chromium, offline_page
from playwright.sync_api import expect

expect.set_options(timeout=60_000)

# A shell's background job ignores Ctrl-C, and so would the servers that tests start and interrupt.
if signal.getsignal(signal.SIGINT) == signal.SIG_IGN:
    signal.signal(signal.SIGINT, signal.default_int_handler)

# A test that needs one of these is skipped where it is missing, unless --no-skips is given.
IS_INSTALLED = {
    "browser": CHROMIUM,
    "firefox": shutil.which("firefox-esr"),
    "webkit": shutil.which("WebKitWebDriver") and shutil.which("xvfb-run"),
    "libreoffice": shutil.which("soffice"),
    "node": shutil.which("npm") and AXE.exists(),
    "sphinx": find_spec("myst_parser"),
}
# From the longest tests to the shortest.
NEEDS = ["network", *IS_INSTALLED, "slow", "server", "kernel", "seconds", "lab_data"]


def pytest_addoption(parser):
    parser.addoption("--no-skips", action="store_true", help="fail where a program is missing")
    parser.addoption("--few-cases", action="store_true", help="only each test's first and last")
    parser.addoption("--site", help="the folder of a site that is built already")


def _ends_of_each_test(items):
    cases = {}
    for item in items:
        cases.setdefault(item.nodeid.partition("[")[0], []).append(item)
    return [item for own in cases.values() for item in dict.fromkeys([own[0], own[-1]])]


def _rank(item):
    return min(k for k, need in enumerate([*NEEDS, "quick"]) if item.get_closest_marker(need))


@pytest.hookimpl(wrapper=True)
def pytest_collection_modifyitems(config, items):
    if config.getoption("few_cases"):
        items[:] = _ends_of_each_test(items)
    for item in items:
        if "browser" in getattr(item, "fixturenames", ()):
            item.add_marker("browser")
        if item.path.suffix == ".ipynb":
            item.add_marker("kernel")
        if not any(map(item.get_closest_marker, NEEDS)):
            item.add_marker("quick")
    yield  # -m chooses among them here
    # The longest files go first, so that no worker is left alone with one at the end.
    ranks = {item.path: _rank(item) for item in sorted(items, key=_rank, reverse=True)}
    items.sort(key=lambda item: ranks[item.path])


def pytest_runtest_setup(item):
    for need, is_installed in IS_INSTALLED.items():
        if item.get_closest_marker(need) and not is_installed:
            stop = pytest.fail if item.config.getoption("no_skips") else pytest.skip
            stop(f"needs {need}: see docs/contributing.md")
    if item.get_closest_marker("lab_data") and not lab_data.FOLDER.is_dir():
        pytest.skip("FOCKEXPLORE_LAB_DATA does not name the folder of real measurements")


@pytest.fixture(scope="module")
def browser():
    with chromium(HEADLESS_SHELL or CHROMIUM) as launched:
        yield launched


@pytest.fixture
def page(browser):
    with offline_page(browser) as opened:
        yield opened
        assert not opened.outside
