"""A lesson on a projector, and its plots and formulas on a slide."""

import struct
from xml.etree import ElementTree

import pytest
from browser import DRAWN, ROOT, SIZED, eventually, open_dashboard
from layout import assert_fits
from lessons import LESSONS, answer, at_step, number_of, posed_steps, settling
from playwright.sync_api import expect

from fockexplore.catalogue.notebooks import read_notebook

pytestmark = pytest.mark.browser

OLD, NEW = {"width": 1024, "height": 768}, {"width": 1920, "height": 1080}
STORED = (
    "JSON.stringify(Object.entries(localStorage).filter(([key]) => key.includes('fockexplore')))"
)
SMALLEST = """selector => Math.min(99, ...[...document.querySelectorAll(selector)]
  .filter(part => part.getBoundingClientRect().width)
  .map(part => parseFloat(getComputedStyle(part).fontSize)))"""
# Both far corners show the slide itself, and no part of the page behind it.
COVERS = """[[2, 2], [innerWidth - 2, innerHeight - 2]]
  .every(corner => document.elementFromPoint(...corner).closest('[data-presenting]'))"""
# Neighbouring labels of an axis with less than a quarter of a letter between them.
CROWDED = """[...document.querySelectorAll('[class$=axislayer-above]')].flatMap(axis => {
  const labels = [...axis.querySelectorAll('text')]
    .filter(text => text.textContent.trim() && text.style.visibility !== 'hidden');
  return labels.slice(1).filter((text, k) => {
    const [one, other] = [labels[k], text].map(part => part.getBoundingClientRect());
    const size = parseFloat(getComputedStyle(text).fontSize);
    const across = Math.max(one.left - other.right, other.left - one.right);
    return one.width && across < size / 4 && Math.abs(one.y - other.y) < size;
  }).map(text => `${text.closest('.fx-panel').dataset.name}: ${text.textContent}`);
})"""
# A swatch that took the style of something else once painted over the title above it.
PAINTS_OVER = """[...document.querySelectorAll('.fx-key i')]
  .some(swatch => getComputedStyle(swatch).boxShadow !== 'none')"""
UNSCROLLED = "card => card.scrollHeight <= card.clientHeight + 1"


def click(page, key="PageDown"):
    with settling(page):
        page.keyboard.press(key)


def assert_legible(page, size):
    """Ticks and text are at least a fiftieth of the screen's height."""
    eventually(lambda: page.evaluate(COVERS), True)
    least = size["height"] / 50
    eventually(
        lambda: page.evaluate(SMALLEST, ".xtick text, .ytick text, .fx-step p") >= least, True
    )


@pytest.mark.parametrize("name", LESSONS)
def test_a_clicker_goes_through_a_lesson_and_nothing_is_recorded(page, voila, name):
    # The lessons take turns on the two projectors.
    page.set_viewport_size(size := NEW if number_of(name) % 2 else OLD)
    open_dashboard(page, f"{voila}{name}?present=1")
    for posed in posed_steps(name):
        at_step(page, posed.step.title)
        for results in 0, 1:
            expect(page.locator(".fx-result")).to_have_count(results)
            assert_fits(page, posed, size["height"])
            assert_legible(page, size)
            eventually(lambda: page.evaluate(CROWDED), [], posed.step.title)
            assert not page.evaluate(PAINTS_OVER)
            eventually(
                lambda: page.locator(".fx-step").evaluate(UNSCROLLED), True, posed.step.title
            )
            click(page)
    expect(page.locator(".fx-presets").first).to_be_visible()
    assert page.evaluate(STORED) == "[]" and not page.crashes


def test_the_lecturers_own_progress_waits_behind_the_slides(page, voila):
    first, second = posed_steps(name := LESSONS[3])[:2]
    open_dashboard(page, voila + name)
    answer(page, first, False)
    before = page.evaluate(STORED)
    with settling(page):
        page.get_by_role("button", name="Present").dblclick()
    expect(page.locator(".fx-result")).to_have_count(0)
    for key, results in ("b", 1), ("PageUp", 0), ("ArrowRight", 1), (".", 0), (" ", 1):
        click(page, key)
        expect(page.locator(".fx-result")).to_have_count(results)
    click(page)
    page.wait_for_url("**present=2")
    page.reload()
    at_step(page, second.step.title)
    click(page)
    # A slider would take Page Down for itself.
    page.locator(".noUi-handle:visible").focus()
    click(page)
    at_step(page, posed_steps(name)[2].step.title)
    assert page.evaluate(STORED) == before
    page.keyboard.press("Escape")
    at_step(page, first.step.title)
    expect(page.locator(".fx-result.fx-wrong")).to_be_visible()
    assert "present" not in page.url and page.evaluate(STORED) == before


def test_a_dashboard_goes_through_its_presets_and_enlarges_any_plot(page, voila):
    page.set_viewport_size(NEW)
    open_dashboard(page, f"{voila}explorer.ipynb?fx=1&explorer=Explorer&l=3&present=1")
    expect(page.locator(".fx-clicker b")).to_contain_text("does the series give back the state?")
    expect(page.locator(".fx-sentence")).to_contain_text("ρ[3,0]")
    for _ in range(3):
        page.keyboard.press("PageDown")
    expect(page.locator(".fx-presets .mod-primary")).to_have_text("Wrong value")
    shown, seen = page.locator(".fx-panel:visible"), set()
    for size, first in (NEW, "formula"), (OLD, "sums"):
        page.set_viewport_size(size)
        expect(shown.first).to_have_attribute("data-name", first)
        assert_legible(page, size)
        seen |= set(shown.evaluate_all("all => all.map(panel => panel.dataset.name)"))
        page.keyboard.press("b")
    assert len(seen) == page.locator(".fx-panel").count()
    expect(shown.first).to_have_attribute("data-name", "formula")
    page.keyboard.press("4")
    expect(shown).to_have_count(1)
    expect(shown).to_have_attribute("data-name", "race")
    page.wait_for_function(f"({DRAWN})() && ({SIZED})()")
    assert shown.bounding_box()["width"] > 950 and shown.bounding_box()["height"] > 700
    page.keyboard.press("Escape")
    expect(shown).to_have_count(4)
    page.keyboard.press("Escape")
    expect(shown).to_have_count(len(seen))
    assert not page.crashes


def saved(page, name, kind):
    panel = page.locator(f".fx-panel[data-name='{name}']")
    panel.hover()
    with page.expect_download() as download:
        panel.get_by_role("button", name=kind).click()
    assert download.value.suggested_filename == f"{name}.{kind.lower()}"
    return download.value.path().read_bytes()


def test_plots_are_saved_with_title_and_key_and_a_formula_is_copied(page, voila):
    page.context.grant_permissions(["clipboard-read", "clipboard-write"])
    open_dashboard(page, f"{voila}explorer.ipynb?theme=dark")
    for name, words in (
        ("sums", ["Partial sums", "sum so far"]),
        ("inverse", ["Toeplitz inverse", "19"]),
    ):
        picture = saved(page, name, "SVG")
        text = "".join(ElementTree.fromstring(picture).itertext())
        assert all(word in text for word in words) and b"rgb(17, 17, 17)" not in picture
    picture = saved(page, "matrices", "PNG")
    assert picture[1:4] == b"PNG" and struct.unpack(">II", picture[16:24]) == (1920, 1280)
    page.locator(".fx-formula").hover()
    page.get_by_role("button", name="Copy LaTeX").click()
    expect(page.get_by_role("button", name="Copied")).to_be_visible()
    assert page.evaluate("navigator.clipboard.readText()").startswith(
        r"\rho_{2,0}\approx \underbrace"
    )
    open_dashboard(page, voila + LESSONS[3])
    page.locator(".fx-step").get_by_role("button", name="Copy LaTeX").press("Enter")
    expect(page.get_by_role("button", name="Copied")).to_be_visible()
    assert page.evaluate("navigator.clipboard.readText()").startswith(r"d_0=c_0-c_1,\qquad")
    page.locator("mjx-container[display]").hover()
    page.locator(".jp-RenderedMarkdown").get_by_role("button", name="Copy LaTeX").click()
    cells = read_notebook(ROOT / "notebooks" / LESSONS[3])["cells"]
    reading = next(cell["source"] for cell in cells if "For reading" in cell["source"])
    eventually(lambda: page.evaluate("navigator.clipboard.readText()"), reading.split("$$")[1])
