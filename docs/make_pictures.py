"""Take the manual's screenshots. Needs the test extra and Chromium."""

import sys
from pathlib import Path

HERE = Path(__file__).parent
sys.path.insert(0, str(HERE.parent / "tests"))

from browser import chromium, fockexplore_server, offline_page, open_dashboard, push  # noqa: E402

# Picture: notebook, preset, and words that show once the page is ready.
PICTURES = {
    "explorer": ("explorer", "Wrong value", "wrong limit"),
    "lesson5": ("5_series_fails", "Kerr phase: oscillates", "for ever"),
    "lab": ("lab", None, "±"),
}

with fockexplore_server() as (_, folder), chromium() as browser:
    for name, (notebook, preset, words) in PICTURES.items():
        with offline_page(browser) as page:
            open_dashboard(page, f"{folder}{notebook}.ipynb")
            if preset:
                push(page, preset)
            page.locator(".fx-sentence").first.get_by_text(words).first.wait_for()
            page.screenshot(path=HERE / "pictures" / f"{name}.png", animations="disabled")
