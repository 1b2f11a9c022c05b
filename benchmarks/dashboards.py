"""Loading a dashboard and moving a slider, in Chromium, against the plain ways of doing so."""

import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from statistics import median
from typing import Any

import nbformat
from browser import (
    DRAWN,
    chromium,
    control,
    fockexplore_server,
    free_port,
    offline_page,
    open_dashboard,
    running,
)
from playwright.sync_api import TimeoutError as Stalled

from fockexplore import widgets

from .measure import duration, header, row

# Notebook, explorer, and the setting whose slider is moved.
CASES = [
    ("explorer", "Explorer", "l"),
    ("1_displace_and_count", "DisplaceExplorer", "s"),
    ("2_one_observable", "CompletenessExplorer", "s"),
    ("3_infinite_inverse", "InversionExplorer", "q"),
    ("4_tomogram", "TomogramExplorer", "radius"),
    ("5_series_fails", "ConvergenceExplorer", "l"),
    ("6_one_distribution", "SingleExplorer", "s"),
    ("7_real_detectors", "DetectorExplorer", "efficiency"),
    ("8_noise", "NoiseExplorer", "seed"),
]
_INTERACT = """
from types import SimpleNamespace
from ipywidgets import interact
from fockexplore.widgets import {kind}, StatePicker
explorer, moves = {kind}(), iter(range(10**6))
explorer._busy = True  # only its recipe and its figures are used
slider = explorer._settings["{name}"]._control()
slider.value = explorer.{name}

@interact(value=slider)
def draw(value):
    explorer.{name}, move, arguments = value, next(moves), explorer._arguments()
    arguments["{name}"] = explorer.{name}
    if isinstance(explorer, StatePicker):
        arguments["state"] = explorer.chosen_state()
    for figure in explorer.view(SimpleNamespace(**explorer.recipe(**arguments))).figures.values():
        figure.to_plotly().update_layout(meta=move, height=260).show("plotly_mimetype")
"""
# From a key press on a slider until the frame in which `painted` first holds has been shown.
MOVE = """async ([handle, key, painted]) => {
  const state = new Function(`return ${painted}`), before = state(), start = performance.now();
  handle.dispatchEvent(new KeyboardEvent('keydown', { key, bubbles: true }));
  while (state() === before || state() === null) {
    if (performance.now() - start > 20000) return null;
    await new Promise((resolve) => setTimeout(resolve, 2));
  }
  await new Promise((resolve) => requestAnimationFrame(() => setTimeout(resolve)));
  return (performance.now() - start) / 1000;
}"""
OURS = "document.querySelector('.fx-grid').dataset.revision"
_THEIRS = """((moves) => moves.length === {count} && new Set(moves).size === 1 ? moves[0] : null)(
  [...document.querySelectorAll('.js-plotly-plot')]
    .filter((plot) => plot.querySelector('.main-svg'))
    .map((plot) => plot.layout.meta))"""


def slider_to_paint(*sliders: tuple[Any, str]) -> list[float]:
    """The median time for each (handle, painted). They move in turns, to meet the same machine."""
    times = []
    for key in ["ArrowRight", "ArrowLeft"] * 6:
        for handle, painted in sliders:
            handle.page.wait_for_timeout(600)  # until the pages are at rest; not part of any time
            times.append(handle.page.evaluate(MOVE, [handle.element_handle(), key, painted]))
            if times[-1] is None:
                # Only the rival's page is tried again: a stall of ours must end the run.
                assert painted != OURS, f"{handle.page.url} did not redraw its plots."
                raise Stalled("The plots were not redrawn.")
    return [median(times[k :: len(sliders)][2:]) for k in range(len(sliders))]


def in_python(explorer: Any, name: str) -> float:
    start, step, times = getattr(explorer, name), explorer._settings[name].step, []
    for move in range(20):
        before = time.perf_counter()
        setattr(explorer, name, start + step * (1 - move % 2))
        times.append(time.perf_counter() - before)
    return median(times)


def load(browser: Any, url: str, ready: str) -> tuple[float, float]:
    """The time until `ready` holds, and the megabytes over the websocket."""
    sizes: list[int] = []
    with offline_page(browser) as page:
        page.wait_for_timeout(1000)  # for the last page's kernel to end; not part of any time
        page.on("websocket", lambda ws: ws.on("framereceived", lambda f: sizes.append(len(f))))
        start = time.perf_counter()
        page.goto(url)
        page.wait_for_function(ready)
        return time.perf_counter() - start, sum(sizes) / 1e6


def _write(path: Path, source: str) -> None:
    kernel = {"name": "python3", "display_name": "Python 3", "language": "python"}
    cells = [nbformat.v4.new_code_cell(source)]
    nbformat.write(nbformat.v4.new_notebook(cells=cells, metadata={"kernelspec": kernel}), path)


def _against_interact(browser: Any, handle: Any, url: str, count: int) -> list[float]:
    for _ in range(4):  # this kind of page sometimes never draws
        with offline_page(browser) as page:
            try:
                page.goto(url)
                painted = _THEIRS.format(count=count)
                page.wait_for_function(f"{painted} !== null", timeout=30_000)
                return slider_to_paint((handle, OURS), (page.locator(".noUi-handle"), painted))
            except Stalled:
                continue
    raise Stalled(f"{url} never drew its plots.")


@contextmanager
def plain_voila(*options: str) -> Iterator[str]:
    """Voila on the pages that we compare with. Gives the address of their folder."""
    with tempfile.TemporaryDirectory() as temporary:
        root, port = Path(temporary), free_port()
        _write(root / "slider.ipynb", "import ipywidgets\nipywidgets.IntSlider()")
        for _, kind, name in CASES:
            _write(root / f"{kind}.ipynb", _INTERACT.format(kind=kind, name=name))
        command = [sys.executable, "-m", "voila", str(root), "--no-browser", f"--port={port}"]
        command += ["--Voila.ip=127.0.0.1", "--template=fockexplore", *options]
        base = f"http://127.0.0.1:{port}/voila"
        with running(command, f"{base}/tree", stderr=subprocess.DEVNULL):
            yield f"{base}/render/"


def sliders(browser: Any, folder: str, plain: str) -> None:
    header("slider to paint", "fockexplore", "in Python", "through interact", "ratio")
    for notebook, kind, name in CASES:
        explorer = getattr(widgets, kind)()
        with offline_page(browser) as page:
            open_dashboard(page, f"{folder}{notebook}.ipynb")
            handle = control(page, explorer._settings[name].label).locator(".noUi-handle")
            url = f"{plain}{kind}.ipynb"
            ours, theirs = _against_interact(browser, handle, url, len(explorer.figures))
        times = ours, in_python(explorer, name), theirs
        row(f"{kind}, {name}", *map(duration, times), f"{theirs / ours:.1f}×")


def loads(browser: Any, folder: str, plain: str, trimmed: str) -> None:
    header("load, with an empty cache", "time", "÷ one slider", "÷ the same, trimmed", "websocket")
    shown = "document.querySelector('.noUi-handle')?.offsetWidth"
    others = [(f"{server}slider.ipynb", shown) for server in (plain, trimmed)]
    for notebook in [*(case[0] for case in CASES), "lab"]:
        # In turns, so that all meet the same moods of the machine.
        pages = [(f"{folder}{notebook}.ipynb", DRAWN), *others] * 3
        times, sizes = zip(*(load(browser, *page) for page in pages), strict=True)
        ours, *theirs = (median(times[k::3]) for k in range(3))
        ratios = (f"{ours / seconds:.2f}×" for seconds in theirs)
        row(notebook, duration(ours), *ratios, f"{sizes[0]:.2f} MB")


def run() -> None:
    with (
        fockexplore_server(stdout=subprocess.DEVNULL) as (_, folder),
        plain_voila() as plain,
        # Spared the extension that our server leaves out.
        plain_voila("--VoilaConfiguration.extension_denylist=jupyterlab-plotly") as trimmed,
        chromium() as browser,
    ):
        sliders(browser, folder, plain)
        loads(browser, folder, plain, trimmed)
