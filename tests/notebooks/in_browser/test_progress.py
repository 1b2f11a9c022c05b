"""Progress from one visit to the next, hand-ins, the keyboard and screen readers."""

import json

import pytest
from accessibility import AXE, assert_accessible
from browser import DRAWN, ROOT, fockexplore_server, offline_page, open_dashboard
from lessons import STUDENT, act, answer, at_step, posed_steps, settling, wait_until_kept
from playwright.sync_api import expect

from fockexplore.cli import main

pytestmark = pytest.mark.browser
FIRST = "0_the_experiment.ipynb"


def tab_to(page, selector):
    expect(page.locator(f"{selector}:visible").first).to_be_visible()
    for _ in range(40):
        if page.evaluate("selector => document.activeElement.matches(selector)", selector):
            return
        page.keyboard.press("Tab")
    raise AssertionError(f"Tab never reached {selector}.")


def key(page, selector, name="Enter"):
    tab_to(page, selector)
    with settling(page):
        page.keyboard.press(name)


def test_a_lesson_by_keyboard_alone_and_its_hand_in(browser, page, voila, tmp_path, capsys):
    page.goto(voila + "index.ipynb")
    expect(page.locator(".fx-start")).to_contain_text("Start here: Waves and arrows")
    tab_to(page, f".fx-listed[href^='{FIRST}']")
    page.keyboard.press("Enter")
    for posed in posed_steps(FIRST):
        at_step(page, posed.step.title)
        if posed is posed_steps(FIRST)[-2]:
            tab_to(page, "[name=name]")
            page.keyboard.type(STUDENT)
            key(page, "[name=name]")
            expect(page.locator("[name=name]")).to_have_count(0)
        truth = posed.step.ask.solve(posed.after)
        if posed.is_challenge:
            by_slider = "r" in posed.step.controls
            for _ in range(14 if by_slider else 8):
                key(page, *((".noUi-handle", "ArrowRight") if by_slider else (".jupyter-button",)))
            expect(page.locator(".fx-goal")).to_contain_text("met the goal")
            while not page.evaluate("document.activeElement.matches('.fx-form .fx-primary')"):
                page.keyboard.press("Shift+Tab")
        elif isinstance(truth, str):
            tab_to(page, "[type=radio]")
            for _ in range(3):
                page.keyboard.press("Space")
                if page.evaluate("document.activeElement.value") != truth:
                    page.keyboard.press("ArrowDown")
        else:
            tab_to(page, "[name=number]")
            page.keyboard.type(f"{truth:.4f}".replace(".", ","))
        key(page, ".fx-form *")
        expect(page.locator(".fx-result.fx-right")).to_be_focused()
        key(page, ".fx-next")
    tab_to(page, ".fx-keep button")
    with page.expect_download() as download:
        page.keyboard.press("Enter")
    download.value.save_as(file := tmp_path / download.value.suggested_filename)
    assert main(["marks", str(tmp_path)]) == 0
    assert "1 of 1 finished, with a mean of 2.0 of 2" in capsys.readouterr().out

    page.goto(voila + "index.ipynb")
    expect(page.locator(".fx-listed").nth(1)).to_contain_text("Finished · check 2 of 2")
    expect(page.locator(".fx-start")).to_contain_text("Next: Waves and arrows")
    open_dashboard(page, voila + "8_noise.ipynb")
    answer(page, posed_steps("8_noise.ipynb")[0], True)
    page.goto(voila + "index.ipynb")
    expect(page.locator(".fx-start")).to_contain_text("Go on with: Noise")
    with offline_page(browser) as elsewhere:
        elsewhere.goto(voila + "index.ipynb")
        elsewhere.get_by_text("My progress").click()
        chooser = elsewhere.locator("input[type=file]")
        chooser.set_input_files(tmp_path / "marks.csv")
        expect(elsewhere.locator(".fx-progress")).to_contain_text("It is not a hand-in")
        chooser.set_input_files(file)
        expect(elsewhere.locator(".fx-listed").nth(1)).to_contain_text("Finished · check 2 of 2")
        elsewhere.get_by_label("Student ID").fill(" s0042 ")
        with elsewhere.expect_download() as download:
            elsewhere.get_by_text("Download hand-in").click()
        assert json.loads(download.value.path().read_text())["id"] == "s0042"
        open_dashboard(elsewhere, voila + FIRST)
        expect(elsewhere.locator(".fx-end")).to_contain_text("2 of 2 right")
        elsewhere.on("dialog", lambda dialog: dialog.accept())
        elsewhere.get_by_text("My progress").click()
        act(elsewhere, "Forget all")
        at_step(elsewhere, "Fire one shot")
        expect(elsewhere.locator(".fx-done")).to_have_count(0)
    assert json.loads(file.read_text())["name"] == STUDENT


def go_to(tab, title):
    tab.bring_to_front()
    tab.locator(f'.fx-pill[title^="{title}"]').click()
    at_step(tab, title)


def stored(tab):
    return json.loads(tab.evaluate("localStorage.getItem('fockexplore-progress:')"))


@pytest.fixture
def other(page):
    yield (tab := page.context.new_page())
    tab.goto("about:blank")


@pytest.mark.parametrize("is_told", [True, False])
def test_two_tabs_follow_one_progress(page, other, voila, is_told):
    if not is_told:  # as a tab that the browser has frozen, and which wakes with a click
        other.add_init_script(
            "for (const name of ['storage', 'focus']) "
            "addEventListener(name, (event) => event.stopImmediatePropagation(), true)"
        )
    posed = posed_steps(FIRST)[-2]
    for tab in page, other:
        open_dashboard(tab, voila + FIRST)
        go_to(tab, posed.step.title)
    page.locator("[name=name]").fill(STUDENT)
    act(page, "Begin the check")
    answer(page, posed, True)
    if not is_told:
        other.locator("[name=name]").fill("Somebody Else")
        other.get_by_role("button", name="Begin the check").click()
    expect(other.locator(".fx-result.fx-right")).to_be_visible()
    expect(other.locator(".fx-step")).to_have_text(page.inner_text(".fx-step"), use_inner_text=True)
    go_to(other, posed_steps(FIRST)[1].step.title)
    answer(other, posed_steps(FIRST)[1], False)
    expect(page.locator(".fx-done")).to_have_count(2)
    assert stored(page)["name"] == STUDENT

    page.on("dialog", lambda dialog: dialog.accept())
    page.get_by_text("My progress").click()
    act(page, "Forget all")
    other.locator(".fx-pill").nth(2).click()
    expect(other.locator(".fx-done")).to_have_count(0)
    go_to(other, posed.step.title)
    expect(other.locator("[name=name]")).to_be_visible()
    assert "student" not in json.dumps(stored(page)).lower() and not page.crashes


def test_an_answer_that_another_tab_overwrites_is_written_again(page, other, voila):
    first, second = [posed for posed in posed_steps(FIRST) if posed.step.ask][:2]
    open_dashboard(page, voila + FIRST)
    go_to(page, first.step.title)
    other.goto(f"{voila}index.ipynb")
    unaware = stored(page)
    answer(page, first, True)
    wait_until_kept(page, "steps[title].right", first.step.title)
    # What a tab writes that read the storage a moment too early.
    (record,) = unaware["lessons"].values()
    record["steps"][second.step.title]["given"] = "0"
    other.evaluate(
        "text => localStorage.setItem('fockexplore-progress:', text)", json.dumps(unaware)
    )
    expect(page.locator(".fx-done")).to_have_count(2)
    wait_until_kept(other, "steps[title].right", first.step.title)


def test_a_game_outlives_another_tab_a_double_click_and_a_reload(page, other, voila):
    for tab in page, other:
        open_dashboard(tab, voila + "8_noise.ipynb")
        go_to(tab, "The mystery state")
    with settling(page):
        page.get_by_role("slider", name="Aim: Re z").press("ArrowRight")
    act(page, "Measure here")
    expect(other.locator(".fx-sentence:visible")).to_contain_text("spent 20 ")
    act(other, "Measure here")
    expect(page.locator(".fx-sentence:visible")).to_contain_text("spent 40 ")
    page.get_by_role("button", name="Name it").dblclick()
    wait_until_kept(page, "steps[title].settings.guess", "The mystery state")
    page.reload()
    expect(page.locator(".fx-sentence:visible")).to_contain_text("Your 40 shots")


def test_a_typed_answer_outlives_a_reload_and_a_phone_shows_the_plot(page, voila):
    page.set_viewport_size({"width": 390, "height": 800})
    open_dashboard(page, voila + "1_displace_and_count.ipynb")
    go_to(page, "A weak laser")
    page.locator("[name=number]").press_sequentially("-sqrt(2")
    wait_until_kept(page, "steps[title].draft === '-sqrt(2'", "A weak laser")
    page.reload()
    expect(page.locator("[name=number]")).to_have_value("-sqrt(2")
    go_to(page, "One photon")
    page.wait_for_function(
        """() => {
          const plot = document.querySelector('.fx-plot[role=img]');
          const card = document.querySelector('.fx-step');
          const { top, bottom } = plot.getBoundingClientRect();
          const reach = plot._fullLayout.xaxis.c2p(0.25) - plot._fullLayout.xaxis.c2p(0);
          return top >= 0 && bottom <= card.getBoundingClientRect().top && reach >= 14;
        }"""
    )


def test_finish_shows_the_mark_on_a_phone_and_free_play_opens_with_four_plots(page, voila):
    page.set_viewport_size({"width": 390, "height": 800})
    open_dashboard(page, voila + (name := "1_displace_and_count.ipynb"))
    go_to(page, (last := posed_steps(name)[-1]).step.title)
    page.locator("[name=name]").fill(STUDENT)
    act(page, "Begin the check")
    answer(page, last, True)
    act(page, "Finish")
    expect(page.locator(".fx-end")).to_be_in_viewport(ratio=0.95)
    expect(page.locator(".fx-panel:visible")).to_have_count(4)
    page.get_by_role("button", name="More plots (4)").click()
    expect(page.locator("[data-name=wigner] .main-svg").first).to_be_visible()


def test_an_index_whose_server_is_gone_says_that_nothing_was_loaded(page):
    with fockexplore_server() as (_, folder):
        page.goto(folder + "index.ipynb")
        page.get_by_text("My progress").click()
        with page.expect_download() as download:
            page.get_by_role("button", name="Download B.").click()
        assert "YOUR CODE HERE" in download.value.path().read_text("utf-8")
        expect(page.get_by_role("button", name="Open B.")).to_be_hidden()
    page.locator("input[type=file]").set_input_files(ROOT / "tests/fixtures/hand-in1/hand-in.json")
    expect(page.locator(".fx-progress")).to_contain_text("Nothing was loaded")


def test_a_link_opens_free_play_and_leaves_the_steps_within_reach(page, voila):
    open_dashboard(page, voila + "8_noise.ipynb?fx=1&explorer=MysteryGame&game=7&moves=0%2C0%2C20")
    expect(page.locator(".fx-sentence", has_text="Game 7")).to_be_visible()
    expect(page.locator(".fx-step")).to_have_count(0)
    with settling(page):
        page.locator(".fx-pill").nth(1).click()
    at_step(page, "A matrix that is no state")
    wait_until_kept(page, "at === title", "A matrix that is no state")
    page.reload()
    at_step(page, "A matrix that is no state")


@pytest.mark.node
@pytest.mark.parametrize("theme", ["light", "dark"])
def test_axe_finds_nothing_serious(page, voila, theme):
    page.add_init_script(path=AXE)
    for name in ("explorer", "covariance", "lemma_4", "lab"):
        open_dashboard(page, f"{voila}{name}.ipynb?theme={theme}")
        assert_accessible(page, name)
    expect(page.get_by_role("slider", name="Truncation dim")).to_have_attribute(
        "aria-valuetext", "6"
    )
    open_dashboard(page, f"{voila}{(name := '1_displace_and_count.ipynb')}?theme={theme}")
    for index, posed in enumerate(posed_steps(name)[:7]):
        at_step(page, posed.step.title)
        assert_accessible(page, posed.step.title)
        answer(page, posed, rightly=index % 2 == 1)
        assert_accessible(page, posed.step.title)
        act(page, "Next →")
    act(page, "Free play")
    expect(page.locator(".fx-end")).to_be_visible()
    page.get_by_text("My progress").click()
    page.wait_for_function(DRAWN)
    assert_accessible(page)
    page.goto(f"{voila}index.ipynb?theme={theme}")
    expect(page.locator(".fx-start")).to_be_visible()
    assert_accessible(page)
