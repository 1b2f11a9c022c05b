"""The static site beside Voila, in turns, in Chromium."""

import compileall
import subprocess
import tempfile
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path
from statistics import median
from typing import Any

from browser import DRAWN, ROOT, chromium, control, fockexplore_server, offline_page, open_dashboard
from lessons import answer, at_step, settling
from static_host import LIVE, open_live, static_host

from fockexplore.serving.site.build import build_site

from .dashboards import CASES, OURS, explorer_in, posed_in, slider_to_paint
from .measure import duration, header, row

PAGES = ["0_the_experiment", "4_tomogram", "8_noise", "explorer", "lab"]
ONWARD = {"0_the_experiment": "1_displace_and_count", "4_tomogram": "8_noise"}
ROUNDS = 5


def _times(page: Any, begin: Callable[[], Any], *conditions: str) -> list[float]:
    """How long after `begin` each condition holds."""
    page.wait_for_timeout(1500)  # for the last page to end; not part of any time
    start, times = time.perf_counter(), []
    begin()
    for condition in conditions:
        page.wait_for_function(condition, polling=20)
        times.append(time.perf_counter() - start)
    return times


def _cold(browser: Any, address: str, *conditions: str) -> list[float]:
    with offline_page(browser) as page:
        return _times(page, lambda: page.goto(address, wait_until="commit"), *conditions)


def _onward(browser: Any, address: str, following: str, *conditions: str) -> list[float]:
    with offline_page(browser) as page:
        open_dashboard(page, address)
        with settling(page):
            page.get_by_role("button", name="Free play").click()
        link = page.locator(".fx-end a", has_text="Next:")
        link.wait_for()
        arrived = f"location.href.includes('{following}') && document.querySelector('.fx-step')"
        both = (f"{arrived} && {condition}" for condition in conditions)
        return _times(page, lambda: link.evaluate("link => link.click()"), *both)


def _in_turns(name: str, site: Callable[..., list[float]], voila: Callable[..., Any]) -> None:
    drawn = f"({DRAWN})()"
    rounds = [site(drawn, LIVE) + voila(drawn) for _ in range(ROUNDS)]
    shown, live, theirs = map(median, zip(*rounds, strict=True))
    ratios = (f"{ours / theirs:.2f}" for ours in (shown, live))
    row(name, *map(duration, (shown, live, theirs)), *ratios)


def loads(browser: Any, site: str, voila: str) -> None:
    columns = "first screen", "live", "Voila", "first screen over Voila", "live over Voila"
    header("with an empty cache", *columns)
    for name in PAGES:
        _in_turns(
            name,
            lambda *ready, name=name: _cold(browser, f"{site}{name}.html", *ready),
            lambda *ready, name=name: _cold(browser, f"{voila}{name}.ipynb", *ready),
        )
    header("the next lesson", *columns)
    for name, to in ONWARD.items():
        _in_turns(
            to,
            lambda *ready, name=name, to=to: _onward(browser, f"{site}{name}.html", to, *ready),
            lambda *ready, name=name, to=to: _onward(browser, f"{voila}{name}.ipynb", to, *ready),
        )


def sliders(browser: Any, site: str, voila: str) -> None:
    header("slider to paint", "site", "Voila", "site over Voila")
    for notebook, title, name in CASES:
        label = explorer_in(notebook, title)._settings[name].label
        with offline_page(browser) as ours, offline_page(browser) as theirs:
            open_live(ours, f"{site}{notebook}.html")
            open_dashboard(theirs, f"{voila}{notebook}.ipynb")
            for page in (ours, theirs) if title else ():
                with settling(page):
                    page.locator(f'.fx-pill[title="{title}"]').click()
                at_step(page, title)
                answer(page, posed_in(notebook, title), rightly=False)
            handles = (control(page, label).locator(".noUi-handle") for page in (ours, theirs))
            times = slider_to_paint(*((handle, OURS) for handle in handles))
        row(f"{notebook}, {name}", *map(duration, times), f"{times[0] / times[1]:.2f}")


def fits(browser: Any, site: str, voila: str) -> None:
    header("the lab's counts, with error bars", "site", "Voila", "site over Voila")
    said = "document.querySelector('.fx-sentence').innerText"
    for method, label, dim in [("bayes", "Bayesian mean", 6), ("lstsq", "Least squares", 15)]:
        times = []
        for address in f"{site}lab.html", f"{voila}lab.ipynb":
            with offline_page(browser) as page:
                page.set_default_timeout(300_000)
                open_dashboard(page, f"{address}?fx=1&method=mle&dim={dim}")
                page.wait_for_function(f"/By mle at dim {dim}.*±/.test({said})")
                choose = partial(control(page, "Method").locator("select").select_option, label)
                times += _times(page, choose, f"/By {method} .*±/.test({said})")
        row(f"{method}, dim {dim}", *map(duration, times), f"{times[0] / times[1]:.1f}")


def sizes(browser: Any, host: Any) -> None:
    header("compressed", "to the first screen", "with all that is kept for offline")
    with offline_page(browser) as page:
        host.sent.clear()
        page.goto(f"{host.address}explorer.html")
        page.wait_for_function("document.body.dataset.offline")
    files = dict(host.sent)
    first = ("explorer", "assets/page", "assets/shared", "assets/plotly")
    parts = sum(size for name, size in files.items() if name.startswith(first)), sum(files.values())
    row("explorer", *(f"{size / 1e6:.1f} MB" for size in parts))


def run() -> None:
    compileall.compile_dir(ROOT / "fockexplore", quiet=1)  # as pip does for users
    with tempfile.TemporaryDirectory() as temporary:
        start = time.perf_counter()
        build_site(built := Path(temporary), ROOT / "notebooks", lambda words: None)
        print(f"The build took {duration(time.perf_counter() - start)}.")
        with (
            static_host(built) as host,
            fockexplore_server(stdout=subprocess.DEVNULL) as (_, voila),
            chromium() as browser,
        ):
            sizes(browser, host)
            loads(browser, host.address, voila)
            sliders(browser, host.address, voila)
            fits(browser, host.address, voila)
