"""The whole course from the site, played by the player that Voila's pages get."""

import csv

import pytest
from browser import DRAWN, ROOT, eventually
from firefox import Tab, firefox
from layout import assert_fits
from lessons import STUDENT, play, posed_steps
from playwright.sync_api import expect
from static_host import LIVE
from webkit import webkit_session

from fockexplore.catalogue.listings import catalogue
from fockexplore.cli import main
from fockexplore.widgets import AskChoice

pytestmark = pytest.mark.network
COURSE = [one for one in catalogue(ROOT / "notebooks") if one.lesson]


def test_every_lesson_in_one_python_and_then_the_hand_in(page, host, tmp_path):
    """The answers are those of native Python."""

    def look(posed, solved):
        names = (solved and posed.step.reveal) or posed.step.plots or ["veil"]
        shown = "all => all.map(panel => panel.dataset.name)"
        eventually(lambda: page.eval_on_selector_all(".fx-panel", shown), list(names))
        assert_fits(page, posed)
        assert not page.locator(".fx-step merror").count()
        assert "$" not in page.inner_text(".fx-step")
        if not solved and not posed.is_challenge:
            answers = page.locator(".fx-sentence:visible, .fx-presets:visible, .fx-explain")
            expect(answers).to_have_count(0)

    workers = []
    page.on("worker", workers.append)
    page.goto(host.address)
    page.click(".fx-start")
    for lesson in COURSE:
        expect(page).to_have_url(f"{host.address}{lesson.path.stem}.html")
        play(page, lesson.path.name, True, look)
        expect(page.locator(".fx-end")).to_contain_text("2 of 2 right")
        assert not page.locator("merror").count() and "$" not in page.inner_text("body")
        page.locator(".fx-end a", has_text="Next:").click()
    page.get_by_text("Take the lessons").click()
    expect(page.locator(".fx-listed", has_text="Finished · check 2 of 2")).to_have_count(
        len(COURSE)
    )
    assert len(workers) == 1
    page.get_by_text("My progress").click()
    with page.expect_download() as download:
        page.get_by_text("Download hand-in").click()
    download.value.save_as(tmp_path / "hand-ins" / download.value.suggested_filename)
    assert main(["marks", str(tmp_path / "hand-ins"), f"--output={tmp_path / 'marks.csv'}"]) == 0
    with (tmp_path / "marks.csv").open(encoding="utf-8-sig") as marks:
        (row,) = csv.DictReader(marks)
    assert STUDENT in row.values() and str(2 * len(COURSE)) in row.values()


_FILL = """(selector, value) => {
  const field = document.querySelector(selector);
  field.value = value;
  field.dispatchEvent(new Event('input', { bubbles: true }));
}"""


def _play_stop_and_reload(tab, host):
    def click(selector, words=""):
        tab.run("part => part.click()", tab.find(selector, words))

    tab.session.navigate(f"{host.address}3_infinite_inverse.html")
    steps = posed_steps("3_infinite_inverse.ipynb")
    for posed in steps:
        tab.find(".fx-step h2", posed.step.title)
        if posed is steps[-2]:
            tab.run(_FILL, ".fx-step input", STUDENT)
            click(".fx-form button")
            tab.find(".fx-step input[name=number], .fx-choices")
        if isinstance(posed.step.ask, AskChoice):
            click(".fx-choices label", posed.step.ask.solve(posed.after))
        elif not posed.is_challenge:
            tab.run(_FILL, ".fx-step input", f"{posed.step.ask.solve(posed.after):.6g}")
        click(".fx-form button", "Show me" if posed.is_challenge else "Commit")
        tab.find(".fx-result" if posed.is_challenge else ".fx-result.fx-right")
        tab.wait(DRAWN)
        click(".fx-next")
    tab.find(".fx-end", "2 of 2 right")
    click("a", "All lessons")
    tab.find(".fx-listed", "Finished · check 2 of 2")
    click("a", "The lab")
    tab.find(".fx-sentence", "±")
    # Minutes of work, unless it is stopped.
    tab.session.navigate(f"{host.address}lab.html?fx=1&method=bayes&dim=16")
    tab.wait(f"() => {LIVE}")
    tab.find(".fx-worker .widget-label", "Warming up")
    click(".fx-worker button", "Stop")
    tab.find(".fx-sentence", "Stopped.")


@pytest.mark.firefox
def test_in_firefox(host, tmp_path):
    with firefox(tmp_path) as tab:
        _play_stop_and_reload(tab, host)
        tab.wait("() => document.body.dataset.offline")
        host.is_online = False
        tab.session.navigate(f"{host.address}explorer.html?fx=1&l=5&state=power_law")
        tab.find(".fx-sentence", "diverges")


@pytest.mark.webkit
def test_in_webkit(host, tmp_path):
    with webkit_session(tmp_path) as session:
        _play_stop_and_reload(Tab(session), host)
