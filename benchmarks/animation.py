"""The bench's frames in a second, beside those of an empty animation in the same browser."""

import subprocess
from statistics import median

from browser import LAPTOP, chromium, fockexplore_server, offline_page, open_dashboard
from lessons import at_step

from .measure import header, row

_RATE = """async () => {
  const start = await new Promise(requestAnimationFrame);
  let [frames, now] = [0, start];
  for (; now < start + 2000; frames++) now = await new Promise(requestAnimationFrame);
  return 1000 * frames / (now - start);
}"""
# The window, the end of the address, and how many times slower the processor is made.
_CASES = {
    "a laptop": (LAPTOP, "", 1),
    "a phone's width, four times slower": ({"width": 390, "height": 800}, "", 4),
    "a laptop, four times slower": (LAPTOP, "", 4),
    "presented at 1920×1080": ({"width": 1920, "height": 1080}, "?present=7", 1),
}


def run() -> None:
    header("the bench, at its busiest", "frames a second", "an empty animation", "ratio", "lowest")
    with fockexplore_server(stdout=subprocess.DEVNULL) as (_, folder), chromium() as browser:
        for name, (size, query, slowdown) in _CASES.items():
            with offline_page(browser, size) as page, offline_page(browser, size) as empty:
                open_dashboard(page, f"{folder}10_waves_and_arrows.ipynb{query}")
                page.locator(".fx-pill").nth(6).click()
                at_step(page, "Light with no phase")
                page.locator(".fx-bench-tip").press("ArrowRight")
                page.wait_for_function(
                    "parseInt(document.querySelector('.fx-shots').textContent) > 25"
                )
                for tab in page, empty:
                    tab.context.new_cdp_session(tab).send(
                        "Emulation.setCPUThrottlingRate", {"rate": slowdown}
                    )
                pairs = []
                for _ in range(5):
                    moving = page.evaluate(_RATE)
                    page.get_by_role("button", name="Pause").click()
                    pairs.append((moving, empty.evaluate(_RATE)))
                    page.get_by_role("button", name="Play", exact=True).click()
            ratios = [ours / most for ours, most in pairs]
            rates = (f"{median(column):.0f}" for column in zip(*pairs, strict=True))
            row(name, *rates, f"{median(ratios):.2f}", f"{min(ratios):.2f}")
