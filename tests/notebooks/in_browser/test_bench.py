"""The bench in Chromium: its motion, and each way to move the laser."""

import pytest
from accessibility import AXE, assert_accessible
from browser import eventually, open_dashboard
from lessons import act, at_step, drag_laser
from playwright.sync_api import expect

pytestmark = pytest.mark.browser
LESSON = "10_waves_and_arrows.ipynb"
# How many different pictures the next 20 frames show.
PICTURES = """async () => {
  const seen = new Set();
  for (let k = 0; k < 20; k++) {
    await new Promise(requestAnimationFrame);
    seen.add(document.querySelector('.fx-bench > svg:nth-child(3)').innerHTML);
  }
  return seen.size;
}"""


def open_step(page, voila, title, query=""):
    open_dashboard(page, voila + LESSON + query)
    page.locator(f'.fx-pill[title^="{title}"]').click()
    at_step(page, title)


def shots(page):
    return int(page.locator(".fx-shots").text_content().split()[0])


def test_it_moves_with_no_message_to_python_and_can_be_paused(page, voila):
    sent = []
    page.on("websocket", lambda socket: socket.on("framesent", lambda frame: sent.append(frame)))
    open_step(page, voila, "Count the photons")
    eventually(lambda: shots(page) >= 1, True)
    before = len(sent)
    eventually(lambda: shots(page) >= 4, True)
    assert page.evaluate(PICTURES) > 15 and len(sent) == before > 0
    expect(page.locator(".fx-bench-tip")).to_be_hidden()  # until the commit
    page.get_by_role("button", name="Pause").click()
    assert page.evaluate(PICTURES) == 1
    act(page, "Skip")
    expect(page.get_by_role("button", name="Play", exact=True)).to_have_count(1)
    page.get_by_role("button", name="Play", exact=True).click()
    assert page.evaluate(PICTURES) > 15 and not page.crashes


def test_reduced_motion_gets_a_still_with_its_whole_histogram(page, voila):
    page.emulate_media(reduced_motion="reduce")
    open_step(page, voila, "Light with no phase")
    eventually(lambda: shots(page), 500)
    assert page.evaluate(PICTURES) == 1
    for key in ["ArrowUp"] * 3 + ["ArrowLeft"] * 4:
        page.get_by_role("slider", name="The laser's arrow").press(key)
    expect(page.locator(".fx-sentence")).to_contain_text("0.195")  # e^(−¼)/4, at a length of ½
    assert shots(page) == 500 and page.evaluate(PICTURES) == 1


def test_a_drag_cancels_the_light_and_the_win_is_kept(page, voila):
    open_step(page, voila, "Cancel the light")
    drag_laser(page, 0.75 + 1.3j)
    expect(page.locator(".fx-sentence")).to_contain_text("amplitude 0.00")
    drag_laser(page, -2.3)
    expect(page.locator(".fx-bench-tip")).to_have_attribute(
        "aria-valuetext", "length 2.00, angle 180 degrees"
    )
    page.locator(".fx-pill").first.click()
    expect(page.locator(".fx-pill").nth(1)).to_have_text("2 ✓")


def test_a_finger_drags_the_laser_and_not_the_page(page, voila):
    page.set_viewport_size({"width": 390, "height": 800})
    touch = page.context.new_cdp_session(page)
    touch.send("Emulation.setTouchEmulationEnabled", {"enabled": True})
    open_step(page, voila, "Cancel the light")
    pad = page.locator(".fx-bench-pad")
    eventually(lambda: pad.bounding_box()["y"] < 250, True)
    box = pad.bounding_box()
    for kind, share in ("touchStart", 0), ("touchMove", 0.5), ("touchMove", 1):
        x, y = 0.5 + 0.151 * share, 0.5 - 0.262 * share
        point = {"x": box["x"] + x * box["width"], "y": box["y"] + y * box["height"]}
        touch.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": [point]})
    touch.send("Input.dispatchTouchEvent", {"type": "touchEnd", "touchPoints": []})
    expect(page.locator(".fx-goal")).to_contain_text("met the goal")
    assert pad.bounding_box()["y"] == box["y"]


@pytest.mark.node
@pytest.mark.parametrize("theme", ["light", "dark"])
def test_it_is_accessible_and_is_saved_on_white(page, voila, theme):
    page.add_init_script(path=AXE)
    open_step(page, voila, "Light with no phase", f"?theme={theme}")
    assert_accessible(page)
    page.locator(".fx-panel").hover()
    with page.expect_download() as download:
        page.get_by_role("button", name="SVG").click()
    picture = download.value.path().read_text("utf-8")
    assert "beam%20splitter" in picture and "500%20shots" in picture and "e6eaee" not in picture
