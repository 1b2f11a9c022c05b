"""Components in a lecturer's own notebook: under Voila, in JupyterLab, and once it is exported."""

import subprocess
import sys
from xml.etree import ElementTree

import nbformat
import pytest
from accessibility import AXE, assert_accessible
from browser import PHONE, SIZED, eventually, open_dashboard, wait_until
from playwright.sync_api import expect
from plotly.offline import get_plotlyjs
from visits import notice, run_notebook, soon

pytestmark = pytest.mark.browser

IMPORTS = "from ipywidgets import *\nfrom fockexplore.widgets import *\nimport fockexplore as fx"
LECTURE = """
import warnings
with warnings.catch_warnings(action="ignore"):  # it misses matplotlib
    import qutip
slider = IntSlider(2, min=1, max=6, description="l")
inverse, conditions = ToeplitzInverse(state=qutip.coherent(30, 2)), LimitConditions()
share(inverse, conditions)
link((slider, "value"), (inverse, "l"))
VBox([slider, HBox([inverse, conditions])])
"""


def write(course, name, *sources):
    cells = [*map(nbformat.v4.new_code_cell, [IMPORTS, *sources])]
    kernel = {"name": "python3", "display_name": "Python 3", "language": "python"}
    nbformat.write(
        nbformat.v4.new_notebook(cells=cells, metadata={"kernelspec": kernel}), course / name
    )
    return name


def panel(page, name):
    return page.locator(f".fx-panel[data-name='{name}']").first


def save(page, path, words):
    page.wait_for_function(f"jupyterapp.shell.currentWidget.model.toString().includes('{words}')")
    page.evaluate("jupyterapp.commands.execute('docmanager:save').then(() => {})")
    wait_until(lambda: words in path.read_text("utf-8"), "the notebook to be saved")


@pytest.mark.node
def test_the_gallery_shows_its_code_and_every_part_of_it_answers(page, voila):
    page.context.grant_permissions(["clipboard-read", "clipboard-write"])
    page.add_init_script(path=AXE)
    open_dashboard(page, voila + "gallery.ipynb")
    expect(page.locator(".fx-source").nth(3)).to_contain_text("fw.share(selector, space, counts)")
    assert "assert" not in page.inner_text("body")
    assert_accessible(page)

    page.locator(".fx-selector select").select_option(label="Coherent |α⟩")
    before = panel(page, "counts").get_attribute("data-digest")
    panel(page, "map").locator(".fx-plot").click()
    expect(panel(page, "counts")).not_to_have_attribute("data-digest", before)

    page.locator(".fx-player .jupyter-button").first.click()
    expect(page.locator(".fx-player")).to_contain_text("t = 1.5, frame 31 of 31")

    slider = page.locator(".widget-slider:not(.fx-control) .noUi-handle").first
    verdict = page.locator('[id="cell-id=cell-13"] div.widget-label')
    expect(verdict).not_to_have_text("wrong limit")
    slider.press("ArrowRight")
    slider.press("ArrowRight")
    expect(verdict).to_have_text("wrong limit")
    expect(panel(page, "inverse")).to_contain_text("C(u+3, 3)")
    panel(page, "inverse").hover()
    panel(page, "inverse").get_by_role("button", name="Copy LaTeX").click()
    expect(page.get_by_role("button", name="Copied")).to_be_visible()
    assert "1 & 4 & 10 & 20" in page.evaluate("navigator.clipboard.readText()")
    with page.expect_download() as download:
        panel(page, "conditions").get_by_role("button", name="SVG").press("Enter")
    assert "l = 4" in "".join(ElementTree.parse(download.value.path()).getroot().itertext())

    page.set_viewport_size(PHONE)
    page.wait_for_function(
        "[...document.querySelectorAll('.fx-panel .main-svg, .fx-control, .fx-source')]"
        ".every(part => part.getBoundingClientRect().right <= 420)"
    )
    assert not page.crashes


def test_twenty_components_share_one_copy_of_everything(page, jupyter, course):
    kinds = "[ToeplitzInverse, PartialSums, LimitConditions, PhaseSpace, PhotonCounts]"
    name = write(course, "twenty.ipynb", f"for kind in {kinds} * 4:\n    display(kind())")
    frames = []
    page.on("websocket", lambda socket: socket.on("framereceived", lambda f: frames.append(f)))
    open_dashboard(page, f"{jupyter}voila/render/{name}")
    expect(page.locator(".fx-panel")).to_have_count(20)
    received = b"".join(frame if isinstance(frame, bytes) else frame.encode() for frame in frames)
    assert received.count(b"@font-face") == received.count(b"function loadPlotly") == 1
    assert sum(len(frame) > 10**6 for frame in frames) <= 1


def test_components_fit_their_boxes_and_are_drawn_in_a_hidden_tab(page, jupyter, course):
    source = """
narrow = PartialSums(layout={"width": "300px", "height": "400px"})
tabs = Tab([PhaseSpace(), Explorer(plots=["sums"], controls=[])], titles=["One", "Two"])
VBox([HBox([narrow, PhotonCounts()]), tabs], layout={"width": "800px"})
"""
    page.goto(f"{jupyter}voila/render/{write(course, 'boxes.ipynb', source)}")
    expect(panel(page, "map").locator(".main-svg").first).to_be_visible()
    sizes = "all => all.map(part => [part.offsetWidth, part.offsetHeight])"
    first, second, _ = page.locator(".fx-component").evaluate_all(sizes)
    assert first == [300, 400] and 490 <= second[0] <= 500
    page.get_by_text("Two", exact=True).click()
    hidden = page.locator(".widget-tab [data-name=sums]")
    expect(hidden.locator(".scatterlayer .trace").first).to_be_attached()
    page.wait_for_function(SIZED)
    assert hidden.bounding_box()["width"] > 740


def test_a_drag_drops_the_work_that_it_has_overtaken(page, jupyter, course):
    source = """
import time
slider, sums, drawn = IntSlider(1, min=1, max=60), PartialSums(terms=1), Label().add_class("drawn")
def note(change):
    time.sleep(0.3)
    drawn.value += f" {change.new.terms}"
sums.observe(note, "series")
dlink((slider, "value"), (sums, "terms"))
VBox([slider, sums, drawn])
"""
    open_dashboard(page, f"{jupyter}voila/render/{write(course, 'drag.ipynb', source)}")
    # In one task, so that no answer can come between two moves, however slow the machine is.
    page.locator(".noUi-handle").evaluate(
        """handle => { for (let move = 0; move < 40; move++)
             handle.dispatchEvent(new KeyboardEvent('keydown', { key: 'ArrowRight' })); }"""
    )
    expect(page.locator(".drawn")).to_contain_text("41")
    assert len(page.inner_text(".drawn").split()) <= 2


def test_a_page_of_components_says_when_its_python_has_gone(page, jupyter, course):
    source = "import os\nstop = Button(description='End')\nstop.on_click(lambda _: os._exit(1))\n"
    name = write(course, "ended.ipynb", source + "VBox([stop, PartialSums(), PhaseSpace()])")
    page.clock.install()
    open_dashboard(page, f"{jupyter}voila/render/{name}")
    page.get_by_role("button", name="End").click()
    soon(page, notice(page).count, "the notice")
    expect(notice(page)).to_contain_text("Python has stopped")


def test_a_lecture_that_is_saved_in_jupyterlab_still_shows_in_exported_html(
    page, browser, jupyter, course, tmp_path
):
    others = [
        "HBox([Explorer(plots=['race'], controls=['l'])])",
        "PhotonCounts(z=1).figure",
        "HBox([Label('no plots here')])",
        "fx.tomogram_series(fx.states.power_law(), 4, 1, 100)",
    ]
    name = write(course, "lecture.ipynb", *others, LECTURE)
    run_notebook(page, f"{jupyter}lab/tree/{name}?reset")
    expect(panel(page, "inverse")).to_contain_text("C(u+1, 1)")
    slider = page.locator(".widget-slider:not(.fx-control) .noUi-handle")
    slider.press("ArrowRight")
    expect(panel(page, "conditions")).to_contain_text("l = 3")
    # People reload, and JupyterLab then forgets which output Python may update.
    save(page, course / name, "l = 3")
    page.on("dialog", lambda dialog: dialog.accept())
    page.reload()
    page.wait_for_function("window.jupyterapp?.shell.currentWidget?.content?.widgets?.length")
    page.evaluate("jupyterapp.shell.currentWidget.content.scrollToItem(5)")
    expect(panel(page, "conditions").locator(".main-svg").first).to_be_attached()
    slider.press("ArrowRight")
    slider.press("ArrowRight")
    expect(panel(page, "conditions")).to_contain_text("l = 5")
    # The snapshots are hidden while the widgets live, and the single figure is not.
    eventually(page.locator(".jp-OutputArea-child:visible .jp-RenderedPlotly").count, 1)
    save(page, course / name, "l = 5")

    arguments = ["--to=html", f"--output-dir={tmp_path}", course / name]
    subprocess.run([sys.executable, "-m", "nbconvert", *arguments], check=True)
    exported = browser.new_page()
    # The export links to plotly.js on the internet, for which the package's own copy stands in.
    script = {"body": get_plotlyjs(), "headers": {"Access-Control-Allow-Origin": "*"}}
    exported.route("https://*/plotly-*.js", lambda route: route.fulfill(**script))
    exported.goto((tmp_path / "lecture.html").as_uri())
    race, counts, lecture = (exported.locator(".js-plotly-plot").nth(k) for k in range(3))
    expect(race).to_contain_text("The race")
    expect(exported.locator(".fx-sentence")).to_contain_text("It converges")
    expect(counts.locator(".barlayer .trace")).to_be_attached()
    for words in "C(u+4, 4)", "Conditions, l = 5", "126":
        expect(lecture).to_contain_text(words)
    expect(exported.locator("polyline").last).to_be_visible()
    exported.close()
