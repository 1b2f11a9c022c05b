import os
import signal

# Small matrices gain nothing from threads, and parallel test workers would fight over the cores.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

import pytest
from browser import CHROMIUM, chromium, offline_page
from playwright.sync_api import expect

expect.set_options(timeout=60_000)

# A shell's background job ignores Ctrl-C, and so would the servers that tests start and interrupt.
if signal.getsignal(signal.SIGINT) == signal.SIG_IGN:
    signal.signal(signal.SIGINT, signal.default_int_handler)


def _ends_of_each_test(items):
    cases = {}
    for item in items:
        cases.setdefault(item.nodeid.partition("[")[0], []).append(item)
    return [item for own in cases.values() for item in dict.fromkeys([own[0], own[-1]])]


def pytest_collection_modifyitems(items):
    """The longest files go first, so that no worker is left alone with one at the end."""
    # To try other versions of the libraries, the first and last case of each test are enough.
    if os.environ.get("FOCKEXPLORE_TEST_FEW_CASES"):
        items[:] = _ends_of_each_test(items)
    ranks = {item.path: 2 for item in items}
    for rank, marker in (1, "browser"), (0, "install"):
        ranks |= {item.path: rank for item in items if item.get_closest_marker(marker)}
    items.sort(key=lambda item: ranks[item.path])


def pytest_runtest_setup(item):
    if item.get_closest_marker("thorough") and not os.environ.get("FOCKEXPLORE_TEST_ALL"):
        pytest.skip("takes long; set FOCKEXPLORE_TEST_ALL=1")
    if item.get_closest_marker("exhaustive") and os.environ.get("FOCKEXPLORE_TEST_ALL") != "2":
        pytest.skip("is too long even for CI; set FOCKEXPLORE_TEST_ALL=2")


@pytest.fixture(scope="module")
def browser():
    if not CHROMIUM and not os.environ.get("CI"):
        pytest.skip("no Chromium on the PATH")
    assert CHROMIUM, "CI must have Chromium."
    with chromium() as launched:
        yield launched


@pytest.fixture
def page(browser):
    with offline_page(browser) as opened:
        yield opened
        assert not opened.outside
