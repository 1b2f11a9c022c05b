"""What open dashboards cost a server, on loopback."""

import subprocess
import time
from contextlib import ExitStack
from statistics import median
from typing import Any

import psutil
from browser import (
    chromium,
    control,
    fockexplore_server,
    kernels,
    offline_page,
    open_dashboard,
    push,
    wait_until,
)
from ipywidgets.widgets import widget

from fockexplore.widgets import Explorer

from .dashboards import CASES, MOVE, OURS
from .measure import duration, header, row

_STUDENTS = 10


def _megabytes(process: psutil.Process) -> float:
    """Memory that the process shares with no other."""
    return process.memory_full_info().uss / 1e6


def _processor_time(processes: list[psutil.Process]) -> float:
    return sum(sum(process.cpu_times()[:2]) for process in processes)


def _handle(page: Any, label: str) -> Any:
    return control(page, label).locator(".noUi-handle").element_handle()


def ten_at_once(browser: Any, server: Any, folder: str) -> None:
    with ExitStack() as stack:
        pages = [stack.enter_context(offline_page(browser)) for _ in range(_STUDENTS)]
        for page in pages:
            open_dashboard(page, f"{folder}explorer.ipynb")
        running = kernels(server)
        row(
            "processor time to start a kernel and its page",
            duration(_processor_time(running) / _STUDENTS),
        )
        row("memory of each of ten explorers", f"{median(map(_megabytes, running)):.0f} MB")
        row("memory of the server", f"{_megabytes(psutil.Process(server.pid)):.0f} MB")
        everything, times = [*running, psutil.Process(server.pid)], []
        handles, before = [_handle(page, "Band l") for page in pages], _processor_time(everything)
        later = f"""([at, ...move]) => {{
            const due = new Promise((resolve) => setTimeout(resolve, at - Date.now()));
            window.moved = due.then(() => ({MOVE})(move));
        }}"""
        for key in ["ArrowRight", "ArrowLeft"] * 5:
            moment = 1000 * (time.time() + 1)
            for page, handle in zip(pages, handles, strict=True):
                page.evaluate(later, [moment, handle, key, OURS])
            times += [page.evaluate("window.moved") for page in pages]
        row("slider to paint, ten at the same instant: median", duration(median(times)))
        row("the same: slowest of 100", duration(max(times)))
        row(
            "processor time for a move, kernel and server",
            duration((_processor_time(everything) - before) / len(times)),
        )
    left = time.perf_counter()
    wait_until(lambda: not kernels(server), "the kernels to end")
    row("from closing the last tab until no kernel is left", duration(time.perf_counter() - left))


def each_dashboard(browser: Any, server: Any, folder: str) -> None:
    sizes = []
    for notebook in [*(case[0] for case in CASES), "lab"]:
        with offline_page(browser) as page:
            open_dashboard(page, f"{folder}{notebook}.ipynb")
            if notebook[0].isdigit():
                push(page, "Free play")
            for preset in page.locator(".fx-presets").first.locator("> button").all():
                preset.click()
                page.wait_for_timeout(700)
            sizes.append(kernels(server)[0].memory_info().rss / 1e6)
        wait_until(lambda: not kernels(server), "the kernel to end")
    row(
        "resident memory of a kernel after every preset, over all pages",
        f"{min(sizes):.0f} to {max(sizes):.0f} MB",
    )


def a_thousand_moves(browser: Any, server: Any, folder: str) -> None:
    with offline_page(browser) as page:
        open_dashboard(page, f"{folder}explorer.ipynb")
        (kernel,), handle, sizes = kernels(server), _handle(page, "Amplitude α"), []
        for move in range(1, 1101):
            # Forty different states, which is more than any cache holds.
            key = "ArrowRight" if (move + 19) // 40 % 2 else "ArrowLeft"
            page.evaluate(MOVE, [handle, key, OURS])
            if move % 500 == 100:
                sizes.append(f"{_megabytes(kernel):.1f}")
    row("kernel memory after 100, 600 and 1,100 moves", f"{', '.join(sizes)} MB")
    explorer = Explorer()
    before = len(widget._instances)
    for move in range(1000):
        explorer.alpha = move % 60 / 20
    row("live widgets before and after 1,000 moves", f"{before}, {len(widget._instances)}")


def run() -> None:
    header("quantity", "measured")
    with fockexplore_server(stdout=subprocess.DEVNULL) as served, chromium() as browser:
        for measurement in (ten_at_once, each_dashboard, a_thousand_moves):
            measurement(browser, *served)
