"""The site's pages before Python has come, after it has, and when it cannot."""

import json
import re

import h5py
import pytest
from accessibility import AXE, assert_accessible
from browser import (
    DRAWN,
    NO_TIME,
    ROOT,
    choose,
    control,
    digests,
    open_dashboard,
    press,
    push,
    redrawn,
)
from layout import assert_fits
from lessons import act, answer, at_step, posed_steps, wait_until_kept
from playwright.sync_api import expect
from static_host import open_live, static_host, wait_until_live

import fockexplore as fx
from fockexplore import widgets
from fockexplore.widgets.lesson.record import hand_in_from
from fockexplore.widgets.lesson.workbooks import workbook

pytestmark = pytest.mark.network
LESSON, STEPS = "3_infinite_inverse.html", posed_steps("3_infinite_inverse.ipynb")


def sentence(page):
    return page.locator(".fx-sentence").first


def downloaded(page, button):
    with page.expect_download() as download:
        button.click()
    return download.value.path()


def test_every_page_is_drawn_with_no_python(page, host):
    host.gives_python.clear()
    for notebook in sorted((ROOT / "notebooks").glob("*.ipynb")):
        page.goto(f"{host.address}{notebook.stem}.html")
        if notebook.stem in ("index", "guide"):
            expect(page.locator(".fx-course a, .fx-guide a").last).to_have_attribute(
                "href", re.compile(r"\.html")
            )
        else:
            page.wait_for_function(DRAWN)
            first = ".fx-source" if notebook.stem == "gallery" else ".fx-panel"
            expect(page.locator(first).first).to_be_in_viewport()
        expect(page.locator(".fx-python")).to_contain_text("Python is loading")
        assert not page.locator("a[href*='.ipynb'], merror").count()
    page.goto(host.address)
    saved = downloaded(page, page.get_by_label("Download C. The Toeplitz inverse"))
    assert saved.read_text("utf-8") == workbook("c_inverse.ipynb")


def test_the_gallery_answers_and_is_typeset_even_with_no_time_to_load(page, host):
    page.add_init_script(NO_TIME)
    open_live(page, f"{host.address}gallery.html")
    expect(page.locator(".fx-output .jp-RenderedMarkdown math")).to_have_count(3)
    assert "$" not in page.inner_text("body")
    slider = page.locator(".widget-slider:not(.fx-control) .noUi-handle").first
    slider.press("ArrowRight")
    expect(page.locator("[data-name=inverse]")).to_contain_text("C(u+2, 2)")
    page.locator(".fx-player .jupyter-button").first.click()
    expect(page.locator(".fx-player")).to_contain_text("frame 31 of 31")


@pytest.mark.node
def test_axe_finds_nothing_serious_while_python_loads(page, host):
    host.gives_python.clear()
    page.add_init_script(path=AXE)
    for address, drawn in ("index.html", ".fx-start"), (f"{LESSON}?theme=dark", ".fx-step"):
        page.goto(host.address + address)
        expect(page.locator(drawn)).to_be_visible()
        assert_accessible(page, address, within="html")


def test_nothing_that_is_typed_before_python_comes_is_lost(page, host):
    host.gives_python.clear()
    open_dashboard(page, host.address + LESSON)
    field = page.locator(".fx-step input")
    field.press_sequentially("12")
    page.reload()
    expect(field).to_have_value("12")
    field.press("End")
    field.press("3")
    host.gives_python.set()
    wait_until_live(page)
    page.keyboard.press("4")
    expect(field).to_have_value("1234")
    wait_until_kept(page, "steps[title].draft === '1234'", STEPS[0].step.title)
    page.reload()
    wait_until_live(page)
    expect(field).to_have_value("1234")
    # A student who comes back, and answers the step that shows, is not taken elsewhere.
    act(page, "Skip")
    wait_until_kept(page, "at === title", STEPS[1].step.title)
    page.evaluate("navigator.serviceWorker.getRegistration().then((one) => one?.unregister())")
    with page.context.new_page() as other:
        other.route("**/packages-*", lambda route: None)
        open_dashboard(other, host.address + LESSON)
        expect(other.locator(".fx-python")).to_contain_text("you go on where you were")
        other.locator(".fx-step input").fill("77")
        other.get_by_role("button", name="Commit").dblclick()
        other.unroute("**/packages-*")
        wait_until_live(other)
        expect(other.locator(".fx-result")).to_contain_text("You said: 77")
    act(page, "Back")
    expect(page.locator(".fx-result")).to_contain_text("You said: 77")


def test_an_answer_outlives_a_tab_that_closes_before_python_comes(page, host):
    host.gives_python.clear()
    with page.context.new_page() as hasty:
        open_dashboard(hasty, host.address + LESSON)
        hasty.locator(".fx-step input").fill("77")
        hasty.get_by_role("button", name="Commit").click()
    host.gives_python.set()
    open_live(page, host.address + LESSON)
    expect(page.locator(".fx-result")).to_contain_text("You said: 77")


def test_a_link_waits_for_python_and_back_finds_the_settings_and_the_file(page, host):
    host.gives_python.clear()
    open_dashboard(page, f"{host.address}explorer.html")
    control(page, "Band l").locator(".noUi-handle").press("ArrowRight")
    page.get_by_role("button", name="Link", exact=True).click()
    expect(link := page.locator(".fx-drawer textarea")).to_have_value(re.compile("as soon as"))
    host.gives_python.set()
    expect(link).to_have_value(re.compile("&l=3"))
    page.get_by_text("Take the lessons").click()
    page.locator(".fx-page", has_text="The lab").click()
    page.locator(".fx-upload input").first.set_input_files(fx.example_file("wigner"))
    expect(sentence(page)).to_contain_text(re.compile("wigner.csv.*±"))
    choose(page, "Method", "Least squares")
    expect(page).to_have_url(re.compile("lstsq"))
    said = sentence(page).inner_text()
    page.go_back()
    page.get_by_text("My progress").wait_for()
    page.go_forward()
    expect(sentence(page)).to_have_text(said, use_inner_text=True)
    page.go_back()
    page.go_back()
    expect(sentence(page)).to_contain_text("ρ[3,0]")


def test_the_explorer_from_a_bare_host(page, site):
    with static_host(site, is_well_kept=False) as host:
        host.gives_python.clear()
        open_dashboard(page, f"{host.address}explorer.html")
        page.get_by_role("button", name="Wrong value").click()
        control(page, "Band l").locator(".noUi-handle").press("ArrowRight")
        expect(page.locator(".fx-plots.fx-waiting")).to_be_visible()
        host.gives_python.set()
        native = widgets.Explorer("Wrong value", l=3)
        expect(control(page, "Terms summed")).to_contain_text("1,000")
        expect(control(page, "Band l")).to_contain_text("3")
        expect(sentence(page)).to_contain_text(f"{native.numbers.value.real:.4g}")
        expect(page.locator(".fx-plots.fx-waiting")).to_have_count(0)
        page.get_by_role("button", name="Show the Python").click()
        expect(page.locator(".fx-drawer textarea")).to_have_value(native.python())
        with redrawn(page):
            control(page, "State").locator("select").select_option(label="Type your own…")
        page.locator(".fx-typed input").fill("3|1> + 4|4>")
        page.keyboard.press("Enter")
        expect(sentence(page)).to_contain_text("the truth is 0.48")
        table = downloaded(page, page.get_by_role("button", name="Download data"))
        assert table.read_text("utf-8").startswith("at,data_re")
        (panel := page.locator(".fx-panel:has(.fx-cells)").first).hover()
        picture = downloaded(page, panel.get_by_role("button", name="SVG"))
        assert "column-cell" in picture.read_text("utf-8")
        page.get_by_role("button", name="Link", exact=True).click()
        link = page.locator(".fx-drawer textarea").input_value()
        assert link.startswith(f"{host.address}explorer.html?fx=1")
        page.set_viewport_size({"width": 390, "height": 800})
        open_live(page, f"{link}&theme=dark")
        expect(sentence(page)).to_contain_text("the truth is 0.48")
        expect(page.locator("body")).to_have_css("background-color", "rgb(17, 17, 17)")
        assert_fits(page, STEPS[0], height=10_000)
        # The look goes along, and so do the settings of the guide's links, and Back.
        page.get_by_text("the guide to the paper").click()
        page.locator(".fx-guide a[href*='explorer.html']").first.click()
        expect(page).to_have_url(re.compile("explorer.html.fx=1.*theme=dark"))
        page.go_back()
        expect(page.locator(".fx-guide")).to_be_visible()
        page.go_back()
        expect(sentence(page)).to_contain_text("the truth is 0.48")


def test_presenting_and_loading_a_hand_in(page, host):
    open_dashboard(page, f"{host.address}{LESSON}?present=2")
    expect(page.locator("[data-presenting] .fx-step h2")).to_have_text(STEPS[1].step.title)
    page.keyboard.press("PageDown")
    expect(page.locator(".fx-result")).to_contain_text("The answer: 4")
    page.keyboard.press("Escape")
    at_step(page, STEPS[0].step.title)
    page.get_by_text("All lessons").first.click()
    page.get_by_text("My progress").wait_for()
    expect(page.locator(".fx-listed", has_text="Not started")).to_have_count(14)
    stored = ROOT / "tests/fixtures/hand-in1/whole-course.json"
    page.locator("input[type=file]").set_input_files(stored)
    expect(page.locator(".fx-listed", has_text="Finished")).to_have_count(9)
    # A lesson has gained a question since the last visit.
    page.evaluate("""() => {
        const progress = JSON.parse(localStorage["fockexplore-progress:"]);
        progress.lessons["0. The experiment"].written = 1;
        localStorage["fockexplore-progress:"] = JSON.stringify(progress);
    }""")
    page.reload()
    expect(page.locator(".fx-listed", has_text="Finished")).to_have_count(8)


def test_the_lab(page, host, tmp_path):
    open_live(page, f"{host.address}lab.html")
    expect(sentence(page)).to_contain_text("±")
    page.wait_for_function("document.body.dataset.offline")
    asked, chooser = len(host.sent), page.locator("input[type=file]")
    chooser.set_input_files(fx.example_file("wigner"))
    expect(sentence(page)).to_contain_text(re.compile("wigner.csv: 961 rows of Wigner.*±"))
    result = fx.load(downloaded(page, page.get_by_role("button", name="Download result")))
    native = fx.reconstruct(fx.read(fx.example_file("wigner")))
    assert result.rho == pytest.approx(native.rho, abs=1e-5)
    report = downloaded(page, page.get_by_role("button", name="Download report"))
    with h5py.File(tmp_path / "run.h5", "w") as file:
        file["wigner"] = [[0.1, 0.2], [0.3, 0.4]]
    chooser.set_input_files(tmp_path / "run.h5")
    expect(sentence(page)).to_contain_text(re.compile("browser.*sound|sound.*browser"))
    push(page, next(iter(widgets.Lab.presets)))
    page.get_by_role("button", name="Plan the next measurement").click()
    expect(page.locator(".fx-planner .fx-sentence")).to_contain_text("Spend")
    assert len(host.sent) == asked
    with page.context.new_page() as other:
        other.goto(report.rename(tmp_path / "report.html").as_uri())
        expect(other.locator(".js-plotly-plot .cartesianlayer")).to_have_count(6)


def test_stop_ends_a_fit_and_other_buttons_do_not(page, host):
    # Minutes of work, unless it is stopped.
    open_live(page, f"{host.address}lab.html?fx=1&method=bayes&dim=16")
    stage = page.locator(".fx-worker > .widget-label")
    expect(stage).to_contain_text("Warming up")
    page.get_by_role("button", name="More controls").click()
    expect(page.get_by_role("button", name="Fewer controls")).to_be_visible()
    expect(stage).to_be_visible()
    page.get_by_role("button", name="Stop").click()
    expect(sentence(page)).to_contain_text("Stopped.")
    expect(stage).to_be_hidden()
    before = digests(page)
    choose(page, "Method", "Least squares")
    expect(sentence(page)).to_contain_text("at dim 16")
    assert digests(page) != before


def test_a_frame_that_is_denied_storage_offers_the_hand_in(page, host, tmp_path):
    open_dashboard(page, f"{host.address}explorer.html")
    press(page, "Band l")
    page.get_by_role("button", name="Link", exact=True).click()
    page.get_by_role("button", name="Embed in a page").click()
    snippet = page.locator(".fx-drawer textarea").input_value()
    sandbox = 'sandbox="allow-scripts allow-forms allow-downloads" width="1300" height="700"'
    lesson = f'<iframe src="{host.address}{LESSON}?embed" {sandbox}></iframe>'
    (tmp_path / "index.html").write_text(snippet)
    (tmp_path / "lesson.html").write_text(lesson)
    (tmp_path / "plain.html").write_text(lesson.replace(sandbox, 'width="900" height="700"'))
    with static_host(tmp_path) as course:
        page.goto(f"{course.address}plain.html")
        expect(warning := page.frame_locator("iframe").locator(".fx-warning")).to_contain_text(
            "kept apart"
        )
        expect(warning.get_by_role("link")).to_have_attribute("href", host.address + LESSON)
        page.goto(course.address)
        frame = page.frame_locator("iframe")
        expect(frame.locator(".fx-sentence")).to_contain_text("ρ[3,0]")
        expect(frame.locator("h1")).to_be_hidden()
        page.goto(f"{course.address}lesson.html")
        expect(frame.locator(".fx-warning")).to_contain_text("will not store your progress")
        inner = page.frames[1]
        wait_until_live(inner)
        inner.locator(".fx-step input").fill("5")
        act(inner, "Commit")
        inner.get_by_text("My progress").click()
        inner.get_by_label("Your name").fill("Ada")
        inner.get_by_text("My progress").click()
        text = downloaded(page, inner.locator(".fx-warning button")).read_text("utf-8")
    (record,) = hand_in_from(text).lessons.values()
    assert record.steps[STEPS[0].step.title].given == "5"


def test_after_one_visit_it_works_offline(page, host):
    page.goto(host.address)
    page.wait_for_function("document.body.dataset.offline")
    host.is_online = False
    page.context.new_cdp_session(page).send("Network.clearBrowserCache")
    open_live(page, host.address + LESSON)
    answer(page, STEPS[0], rightly=True)
    page.get_by_text("All lessons").first.click()
    saved = downloaded(page, page.get_by_label("Download C. The Toeplitz inverse"))
    assert json.loads(saved.read_text("utf-8"))["cells"]
    assert sum(dict(host.sent).values()) <= 15e6


def test_a_failure_is_explained(page, host, site):
    host.gives_python.clear()
    open_dashboard(page, f"{host.address}explorer.html")
    host.is_online = False
    host.gives_python.set()
    expect(page.locator(".fx-python")).to_contain_text("could not be fetched")
    host.is_online = True
    page.get_by_role("button", name="Try again").click()
    push(page, "Diverges")
    open_dashboard(page, (site / "explorer.html").as_uri())
    expect(page.locator(".fx-python")).to_contain_text("cannot start from a file")


def test_what_is_bundled_has_its_licence_and_no_answers(site):
    sections = (site / "licences.txt").read_text("utf-8-sig").split("=" * 79 + "\n")
    found = {section.split()[0]: section for section in sections}
    for name in "fockexplore", "pyodide", "numpy", "plotly", "@jupyter-widgets/controls", "jquery":
        assert re.search("Copyright|Mozilla Public License", found[name]), name
    assert "BEGIN SOLUTION" not in (site / "workbooks/c_inverse.ipynb").read_text("utf-8")
