"""Loading a dashboard and moving a slider, in Chromium, against the plain ways of doing so."""

import shutil
import subprocess
import sys
import tempfile
import time
from itertools import cycle
from pathlib import Path
from statistics import median
from typing import Any

import nbformat
from browser import DRAWN, ROOT, chromium, control, free_port, offline_page, running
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


def slider_to_paint(page: Any, handle: Any, painted: str, moves: int = 12) -> float:
    element, times = handle.element_handle(), []
    for key, _ in zip(cycle(["ArrowRight", "ArrowLeft"]), range(moves), strict=False):
        times.append(page.evaluate(MOVE, [element, key, painted]))
        if times[-1] is None:
            raise Stalled("The plots were not redrawn.")
        page.wait_for_timeout(150)  # the pause of a hand; not part of any time
    return median(times[2:])


def in_python(explorer: Any, name: str) -> float:
    start, step, times = getattr(explorer, name), explorer._settings[name].step, []
    for move in range(20):
        before = time.perf_counter()
        setattr(explorer, name, start + step * (1 - move % 2))
        times.append(time.perf_counter() - before)
    return median(times)


def load(browser: Any, url: str, ready: str) -> tuple[float, float]:
    """The median time with an empty browser cache, and the megabytes over the websocket."""
    times, sizes = [], []
    for _ in range(3):
        with offline_page(browser) as page:
            sizes.clear()
            page.on("websocket", lambda ws: ws.on("framereceived", lambda f: sizes.append(len(f))))
            start = time.perf_counter()
            page.goto(url)
            page.wait_for_function(ready)
            times.append(time.perf_counter() - start)
    return median(times), sum(sizes) / 1e6


def _write(path: Path, source: str) -> None:
    kernel = {"name": "python3", "display_name": "Python 3", "language": "python"}
    cells = [nbformat.v4.new_code_cell(source)]
    nbformat.write(nbformat.v4.new_notebook(cells=cells, metadata={"kernelspec": kernel}), path)


def _interact(browser: Any, url: str, count: int) -> float:
    for _ in range(4):  # this kind of page sometimes never draws
        with offline_page(browser) as page:
            try:
                page.goto(url)
                painted = _THEIRS.format(count=count)
                page.wait_for_function(f"{painted} !== null", timeout=30_000)
                return slider_to_paint(page, page.locator(".noUi-handle"), painted, 8)
            except Stalled:
                continue
    return float("nan")


def run() -> None:
    with tempfile.TemporaryDirectory() as temporary, chromium() as browser:
        root, port = Path(shutil.copytree(ROOT / "notebooks", Path(temporary, "n"))), free_port()
        _write(root / "slider.ipynb", "import ipywidgets\nipywidgets.IntSlider()")
        for _, kind, name in CASES:
            _write(root / f"{kind}.ipynb", _INTERACT.format(kind=kind, name=name))
        command = [sys.executable, "-m", "voila", str(root), "--no-browser", f"--port={port}"]
        command += ["--Voila.ip=127.0.0.1", "--template=fockexplore"]
        base = f"http://127.0.0.1:{port}/voila"
        with running(command, f"{base}/tree", stderr=subprocess.DEVNULL):
            header("slider to paint", "fockexplore", "in Python", "through interact", "ratio")
            for notebook, kind, name in CASES:
                explorer = getattr(widgets, kind)()
                with offline_page(browser) as page:
                    page.goto(f"{base}/render/{notebook}.ipynb")
                    page.wait_for_function(DRAWN)
                    handle = control(page, explorer._settings[name].label).locator(".noUi-handle")
                    ours = slider_to_paint(page, handle, OURS)
                theirs = _interact(browser, f"{base}/render/{kind}.ipynb", len(explorer.figures))
                times = ours, in_python(explorer, name), theirs
                row(f"{kind}, {name}", *map(duration, times), f"{theirs / ours:.1f}×")

            header("load", "time", "ratio to one slider", "websocket")
            shown = "document.querySelector('.noUi-handle')?.offsetWidth"
            plain, size = load(browser, f"{base}/render/slider.ipynb", shown)
            row("a page with one slider", duration(plain), "", f"{size:.2f} MB")
            for notebook in [*(case[0] for case in CASES), "lab"]:
                seconds, size = load(browser, f"{base}/render/{notebook}.ipynb", DRAWN)
                row(notebook, duration(seconds), f"{seconds / plain:.2f}×", f"{size:.2f} MB")
