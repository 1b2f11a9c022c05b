"""One lesson in Debian's Firefox."""

import os

import pytest
from browser import FIREFOX, firefox, offline_page, open_dashboard
from layout import assert_fits
from lessons import at_step, play, posed_steps
from playwright.sync_api import expect

LESSON = "1_displace_and_count.ipynb"


@pytest.mark.browser
@pytest.mark.thorough
@pytest.mark.skipif(not FIREFOX and not os.environ.get("CI"), reason="no firefox-esr on the PATH")
def test_a_lesson_is_played_kept_and_presented(voila):
    with firefox() as browser, offline_page(browser) as page:
        open_dashboard(page, voila + LESSON)
        assert "Firefox/" in page.evaluate("navigator.userAgent")
        play(page, LESSON, True, lambda posed, solved: assert_fits(page, posed))
        page.reload()
        expect(page.locator(".fx-end")).to_contain_text("2 of 2 right")
        open_dashboard(page, f"{voila}{LESSON}?present=2")
        at_step(page, (posed := posed_steps(LESSON)[1]).step.title)
        page.keyboard.press("PageDown")
        expect(page.locator(".fx-result")).to_contain_text("The answer")
        assert_fits(page, posed)
        assert not page.crashes and not page.outside
