"""A lecturer's own course as a site, which also lets us run any code in the browser."""

import base64
import gzip
import json
import re
import shutil

import explorer_numbers
import numpy as np
import portable_cases
import pytest
from browser import DRAWN, ROOT, wait_until
from courses import OWN_EXPLORER, OWN_LESSON, OWN_STEP, write_notebook
from lessons import act
from playwright.sync_api import expect
from static_host import open_live, static_host, wait_until_live

from fockexplore.cli import main

pytestmark = pytest.mark.network
SECRET = "the marks of 2026"
MIXED = """
import js, sys, time
import numpy as np
from IPython.display import SVG, Markdown, display
from ipywidgets import interact
import fockexplore as fx

print("<b>printed</b>", np.random.random())
later = lambda: (print("marks.csv"), open("marks.csv", "w"))
display(Markdown("The *weight* $b_u$"), SVG("fig.svg"))
if hasattr(js, "location"):  # a reader's machine, which is slow enough to report progress
    time.sleep(3)
    print("Working", file=sys.stderr)

@interact(row=(0, 2))
def read(row=0):
    print("read", np.loadtxt("data/late.csv")[row] if row else "nothing")

import plotly.graph_objects as go
display(go.FigureWidget(go.Scatter(y=[1, 3, 2])))

fx.reconstruct(fx.read(fx.example_file("counts")), 6, warn=False).figures()["populations"]
"""
# The build has no worker, so this page comes out with other widgets in a browser.
DICE = """
import js, time, ipywidgets, plotly.graph_objects as go
time.sleep(3 * hasattr(js, "location"))  # until the plot is there, to be closed
display(go.FigureWidget(go.Scatter(y=[1, 3, 2])))
labels = [ipywidgets.Label(word) for word in ["built", "live"][: 1 + hasattr(js, "location")]]
labels[-1]
"""
ON_A_CLICK = """
import json, ipywidgets, explorer_numbers, portable_cases

def run(_):
    found = {"cases": portable_cases.numbers(), "presets": explorer_numbers.by_preset()}
    answer.value = json.dumps(found)

button, answer = ipywidgets.Button(description="Run"), ipywidgets.Textarea()
button.on_click(run)
ipywidgets.VBox([button, answer])
"""


@pytest.fixture(scope="module")
def own(once, command):
    def build(folder):
        (course := folder / "my course").mkdir()
        (course / "data").mkdir()
        for picture in "bench.png", "data/_map.png", "unused.png":
            shutil.copy(ROOT / "docs/pictures/lab.png", course / picture)
        for helper in "explorer_numbers.py", "portable_cases.py":
            shutil.copy(ROOT / "tests/helpers" / helper, course)
        (course / "mine.py").write_text(OWN_EXPLORER, "utf-8")
        (course / "data/late.csv").write_text("5\n6\n7\n")
        for private in "marks.csv", "data/marks.py", ".token", "../above.txt":
            (course / private).write_text(SECRET)
        cells = "from mine import Smoothing", OWN_STEP, OWN_LESSON
        write_notebook(course / "week #2 ü.ipynb", "Smoothing </script>: where?", *cells)
        links = "Mixed\n\n![A map](data/_map.png) [a](.token) [b](../above.txt) $\\vev$"
        links += ' ![pasted](attachment:p q.png) <svg><a href="dice.html"><text>c</text></a></svg>'
        links += ' <img alt="tagged" src="attachment:p%20q.png"> [notes](assets/notes.txt)'
        (course / "assets").mkdir()
        (course / "assets/notes.txt").write_text("first")
        (course / "fig.svg").write_text('<svg xmlns="http://www.w3.org/2000/svg" id="fig"/>')
        write_notebook(course / "mixed.ipynb", links, MIXED, f"open('marks.csv')  # {SECRET}")
        mixed = json.loads((course / "mixed.ipynb").read_text())
        mixed["cells"][-1]["metadata"]["tags"] = ["skip-execution"]
        mixed["cells"][1]["outputs"] = [{"output_type": "stream", "name": "stdout", "text": SECRET}]
        pasted = base64.encodebytes((course / "bench.png").read_bytes()).decode()
        mixed["cells"][0]["attachments"] = {"p q.png": {"image/png": pasted.splitlines(True)}}
        (course / "mixed.ipynb").write_text(json.dumps(mixed))
        write_notebook(course / "numbers.ipynb", "Numbers", ON_A_CLICK)
        write_notebook(course / "dice.ipynb", "Dice", DICE)
        released = json.loads((ROOT / "tests/fixtures/release1/course.json").read_text("utf-8"))
        write_notebook(course / "old.ipynb", "Old", *released["2_one_observable.ipynb"][:2])
        (folder / "printed").write_text(command("site", folder / "site", "--course", course))

    return once("own", build)


@pytest.fixture
def host(own):
    with static_host(own / "site") as serving:
        yield serving
        assert not serving.missed


def test_only_what_the_pages_use_is_published(own):
    printed = (own / "printed").read_text()
    used = (
        "assets/notes.txt, bench.png, data/_map.png, data/late.csv, explorer_numbers.py, "
        "fig.svg, mine.py, portable_cases.py"
    )
    assert f"beside the notebooks: {used}\n" in printed
    assert "links to .token, which is left out" in printed and r"as an error: \vev" in printed
    for path in (path for path in (own / "site").rglob("*") if path.is_file()):
        content = gzip.decompress(path.read_bytes()) if path.suffix == ".bin" else path.read_bytes()
        assert not re.search(re.escape(SECRET).encode() + rb"|unused\.png", content), path
        assert str(own.parent).encode() not in content, path


def test_a_lesson_and_any_notebook(page, host, own):
    page.goto(host.address)
    page.get_by_text("Smoothing </script>", exact=True).first.click()
    page.wait_for_function(DRAWN)
    assert page.locator(".fx-step img").evaluate("picture => picture.naturalWidth")
    page.locator(".fx-step input").fill("-2")
    act(page, "Commit")
    expect(page.locator(".fx-result.fx-right")).to_be_visible()
    page.go_back()
    page.get_by_text("Mixed", exact=True).click()
    expect(page.locator(".fx-output pre").first).to_contain_text("<b>printed</b>")
    for name in "pasted", "tagged":
        assert page.get_by_alt_text(name).evaluate("picture => picture.naturalWidth")
    expect(page.locator(".fx-output svg#fig")).to_be_attached()
    expect(page.locator(".fx-output math")).to_have_count(1)
    expect(page.locator(".js-plotly-plot .bars").first).to_be_visible()
    expect(page.locator(".lm-Widget .scatterlayer .point")).to_have_count(3)
    page.locator(".noUi-handle").press("ArrowRight")
    expect(page.locator(".widget-interact pre")).to_have_text("read 6.0")
    drawn = page.inner_text(".fx-output pre").split()[-1]
    assert drawn not in (own / "site/mixed.html").read_text("utf-8")
    page.go_back()
    page.get_by_text("Old", exact=True).click()
    page.locator(".fx-quiz input").first.check()
    expect(page.locator(".fx-quiz .fx-sentence")).to_contain_text("Not quite.")
    page.go_back()
    page.get_by_text("Dice", exact=True).click()
    expect(page).to_have_title("Dice")
    wait_until_live(page)
    expect(page.locator(".fx-output").last).to_have_text("live")
    expect(page.locator(".scatterlayer .point")).to_have_count(3)


def _numbers_in(table):
    cells = re.split("[,\n]", table)
    return np.array([float(c) for c in cells if re.fullmatch(r"-?\d[\d.e+-]*", c)])


def test_the_browsers_numbers_are_the_native_ones(page, host):
    page.goto(f"{host.address}numbers.html")
    page.get_by_role("button", name="Run").click()
    cases, presets = portable_cases.numbers(), explorer_numbers.by_preset()
    expect(page.locator("textarea")).not_to_have_value("", timeout=300_000)
    found = json.loads(page.locator("textarea").input_value())
    assert not portable_cases.disagreements(found["cases"], cases)
    assert found["presets"].keys() == presets.keys() and len(presets) > 60
    differing = {}
    for name, (sentence, table) in presets.items():
        ours, theirs = _numbers_in(table), _numbers_in(found["presets"][name][1])
        if sentence != found["presets"][name][0]:
            differing[name] = sentence, found["presets"][name][0]
        elif name.startswith("PointsGame"):
            continue  # its table is a plan, of which many are as good; the sentence has its cost
        elif theirs != pytest.approx(ours, rel=1e-6, abs=1e-9):
            differing[name] = np.abs(theirs - ours).max()
    assert not differing


def test_a_rebuilt_site_replaces_the_one_that_a_browser_keeps(page, own, site):
    with static_host(site) as host:
        open_live(page, f"{host.address}explorer.html")
        page.wait_for_function("document.body.dataset.offline")
        (before,) = page.evaluate("caches.keys()")
        host.folder = own / "site"
        page.get_by_text("Take the lessons").click()
        expect(page.locator("h1")).to_contain_text("Lessons")
        wait_until(lambda: before not in page.evaluate("caches.keys()"), "the old site to go")
        host.is_online = False
        page.context.new_cdp_session(page).send("Network.clearBrowserCache")
        open_live(page, f"{host.address}old.html")


def test_a_file_in_the_courses_own_assets_is_fetched_anew(page, own, tmp_path):
    with static_host(site := shutil.copytree(own / "site", tmp_path / "site")) as host:
        page.goto(host.address)
        page.wait_for_function(
            "document.body.dataset.offline && navigator.serviceWorker.controller"
        )
        (site / "assets/notes.txt").write_text("second")
        assert page.evaluate("fetch('assets/notes.txt').then((file) => file.text())") == "second"


def test_notebooks_that_fail_in_the_browser_leave_an_earlier_site_whole(own, tmp_path, capsys):
    out = shutil.copytree(own / "site", tmp_path / "site")
    before = {path: path.read_bytes() for path in out.rglob("*") if path.is_file()}
    (course := tmp_path / "course").mkdir()
    write_notebook(course / "needs.ipynb", "Needs", "x = 1", "import scipy")
    caught = "import ipywidgets\nipywidgets.interact(lambda k: 1 / k, k=0)"
    write_notebook(course / "caught.ipynb", "Caught", caught)
    slip = OWN_STEP.replace("W^0", r"\vev{W}")
    write_notebook(course / "slip.ipynb", "Slip", OWN_EXPLORER, slip, OWN_LESSON)
    assert main(["site", str(out), f"--course={course}"]) == 2
    said = capsys.readouterr().err
    assert re.search("needs.ipynb: Cell 3 fails with .*scipy.*In the browser, a notebook", said)
    assert "caught.ipynb: Cell 2 fails with ZeroDivisionError" in said
    assert re.search(r"slip.ipynb: .*'How low'.*\\vev", said)
    assert {path: path.read_bytes() for path in out.rglob("*") if path.is_file()} == before
