"""Take the manual's screenshots. Needs the test extra and Chromium."""

import sys
from pathlib import Path

HERE = Path(__file__).parent
sys.path.insert(0, str(HERE.parent / "tests" / "helpers"))

from browser import chromium, fockexplore_server, offline_page, open_dashboard, push  # noqa: E402
from lessons import answer, at_step, posed_steps, settling  # noqa: E402


def explorer(page):
    push(page, "Wrong value")


def lesson(page):
    posed = posed_steps("1_displace_and_count.ipynb")[3]
    with settling(page):
        page.locator(".fx-pill").nth(3).click()
    at_step(page, posed.step.title)
    answer(page, posed, rightly=True)


def lab(page):
    page.locator(".fx-sentence").first.get_by_text("±").first.wait_for()


with fockexplore_server() as (_, folder), chromium() as browser:
    for prepare, name in (explorer, "explorer"), (lesson, "1_displace_and_count"), (lab, "lab"):
        with offline_page(browser) as page:
            open_dashboard(page, f"{folder}{name}.ipynb")
            prepare(page)
            page.screenshot(
                path=HERE / "pictures" / f"{prepare.__name__}.png", animations="disabled"
            )
