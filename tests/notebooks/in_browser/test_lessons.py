"""Every lesson, played in Chromium from start to end."""

import pytest
from browser import DRAWN, LAPTOP, eventually, open_dashboard
from layout import RESIZED, assert_fits
from lessons import LESSONS, play, posed_steps
from playwright.sync_api import expect

pytestmark = pytest.mark.browser

IN_VIEW = "card => (({ top, bottom }) => top >= 0 && bottom <= 801)(card.getBoundingClientRect())"


def panels(page, key):
    return page.eval_on_selector_all(".fx-panel", f"all => all.map(panel => panel.dataset.{key})")


def screen(page):
    page.wait_for_function(DRAWN)
    return page.inner_text(".fx-lesson"), panels(page, "digest")


def assert_outlives_a_reload(page, posed):
    page.evaluate("document.activeElement.blur()")
    before = screen(page)
    page.reload()
    expect(page.locator(".fx-step h2")).to_have_text(posed.step.title)
    expect(page.locator(".fx-lesson")).to_have_text(before[0], use_inner_text=True)
    eventually(lambda: screen(page), before)


# The site's tests play every lesson rightly. These have each kind of challenge between them.
@pytest.mark.parametrize(
    "name", ["0_the_experiment.ipynb", "8_noise.ipynb", "10_waves_and_arrows.ipynb"]
)
def test_rightly_with_a_reload_in_the_middle(page, voila, name):
    def look(posed, solved):
        names = (solved and posed.step.reveal) or posed.step.plots or ["veil"]
        expect(page.locator(".fx-step")).to_have_count(1)
        eventually(lambda: panels(page, "name"), list(names))
        assert_fits(page, posed)
        assert not page.locator(".fx-step merror").count() and "$" not in page.inner_text(
            ".fx-step"
        )
        if not solved and not posed.is_challenge:
            answers = page.locator(".fx-sentence:visible, .fx-presets:visible, .fx-explain")
            expect(answers).to_have_count(0)
        if solved and posed is posed_steps(name)[4]:
            assert_outlives_a_reload(page, posed)

    open_dashboard(page, voila + name)
    play(page, name, True, look)
    expect(page.locator(".fx-end")).to_contain_text("2 of 2 right")
    expect(page.locator(".fx-presets").first).to_be_visible()
    assert 0 < page.locator(".fx-panel:visible").count() <= 4
    assert "assert" not in page.inner_text("body") and not page.crashes


@pytest.mark.parametrize("name", LESSONS)
def test_wrongly_with_every_hint_and_on_a_phone(page, voila, name):
    def look(posed, solved):
        for count in range(0 if solved else len(posed.step.hints)):
            page.locator(".fx-hint-button").click()
            expect(page.locator(".fx-hints > div")).to_have_count(count + 1)
        assert_fits(page, posed)
        page.set_viewport_size({"width": 390, "height": 800})
        assert_fits(page, posed, height=10_000)
        eventually(lambda: page.locator(".fx-step").evaluate(IN_VIEW), True, posed.step.title)
        page.set_viewport_size(LAPTOP)
        page.wait_for_function(RESIZED, arg=page.viewport_size["width"])
        if solved and posed is posed_steps(name)[4]:
            assert_outlives_a_reload(page, posed)

    open_dashboard(page, voila + name)
    play(page, name, False, look)
    expect(page.locator(".fx-end")).to_contain_text("0 of 2 right")
    page.set_viewport_size({"width": 390, "height": 800})
    assert_fits(page, posed_steps(name)[-1], height=10_000)
    assert not page.crashes
