"""Take the manual's screenshots. Needs the test extra and Chromium."""

import sys
import tempfile
from pathlib import Path

from playwright.sync_api import Browser, Page

HERE = Path(__file__).parent
sys.path.insert(0, str(HERE.parent / "tests" / "helpers"))

from browser import (  # noqa: E402
    SIZED,
    chromium,
    fockexplore_server,
    offline_page,
    open_dashboard,
    push,
)
from courses import write_notebook  # noqa: E402
from lessons import answer, at_step, posed_steps, settling  # noqa: E402

IMPORTS = "from ipywidgets import HBox\nfrom fockexplore.widgets import *\nimport fockexplore as fx"
# Each picture of the gallery, and the widgets that stand side by side in it.
GALLERY = {
    "bench": 'Bench(state="coherent", z=0.5 + 1j)',
    "counting": 'PhaseSpace(state="cat", s=1, z=1), PhotonCounts(state="cat", s=1, z=1)',
    "inverse": "ToeplitzInverse(l=4), LimitConditions()",
    "sums": "PartialSums(l=4, terms=1000)",
    "matrix": 'DensityMatrix(state="power_law", l=4, n=1, terms=1000)',
    "controls": 'StateSelector(state="cat"), StatePlayer([fx.states.fock(n) for n in range(9)])',
}


def explorer(page: Page) -> None:
    push(page, "Wrong value")


def lesson(page: Page) -> None:
    posed = posed_steps("1_displace_and_count.ipynb")[3]
    with settling(page):
        page.locator(".fx-pill").nth(3).click()
    at_step(page, posed.step.title)
    answer(page, posed, rightly=True)


def lab(page: Page) -> None:
    page.locator(".fx-sentence").first.get_by_text("±").first.wait_for()


def dashboards(browser: Browser) -> None:
    with fockexplore_server() as (_, folder):
        for prepare, name in (explorer, "explorer"), (lesson, "1_displace_and_count"), (lab, "lab"):
            with offline_page(browser) as page:
                open_dashboard(page, f"{folder}{name}.ipynb")
                prepare(page)
                page.mouse.move(0, 0)
                path = HERE / "pictures" / f"{prepare.__name__}.png"
                page.screenshot(path=path, animations="disabled")


def gallery(browser: Browser, course: Path) -> None:
    cells = [f"HBox([{parts}]).add_class('picture-{name}')" for name, parts in GALLERY.items()]
    write_notebook(course / "parts.ipynb", "Parts", IMPORTS, *cells)
    command = sys.executable, "-m", "fockexplore", "serve", str(course)
    with (
        fockexplore_server(command) as (_, folder),
        offline_page(browser, {"width": 900, "height": 3000}) as page,
    ):
        page.emulate_media(reduced_motion="reduce")  # the bench then has its whole histogram
        open_dashboard(page, f"{folder}parts.ipynb")
        page.wait_for_function(SIZED)
        for name in GALLERY:
            page.locator(f".picture-{name}").screenshot(path=HERE / "pictures" / f"{name}.png")


if __name__ == "__main__":
    with chromium() as launched, tempfile.TemporaryDirectory() as scratch:
        dashboards(launched)
        gallery(launched, Path(scratch))
