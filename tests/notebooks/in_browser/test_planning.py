"""Planning in Chromium: the lab's planner, and the student's own points."""

import pytest
from browser import control, open_dashboard
from lessons import act, at_step, click_plot
from playwright.sync_api import expect

pytestmark = pytest.mark.browser


def test_the_lab_plans_and_its_link_reopens_the_plan(page, voila):
    open_dashboard(page, voila + "lab.ipynb")
    page.get_by_role("button", name="Plan the next measurement").click()
    planner = page.locator(".fx-planner")
    expect(planner.locator(".fx-sentence")).to_contain_text("times the shots")
    control(page, "Measurement").locator("select").select_option(label="Parity")
    expect(planner.locator(".fx-sentence")).not_to_contain_text("times the shots")
    expect(planner.locator(".fx-plot[role=img]")).to_have_count(3)
    with page.expect_download() as download:
        planner.get_by_role("button", name="Download the table").click()
    first, _, header, *rows = download.value.path().read_text().splitlines()
    assert "kind=parity" in first and "efficiency=1.0" in first  # and not the example's 0.85
    assert header == "re,im,even_shots,shots"
    assert sum(int(row.split(",")[-1]) for row in rows) == 100_000

    planner.get_by_role("button", name="Link").click()
    page.wait_for_function(
        "document.querySelector('.fx-planner textarea').value.includes('kind=parity')"
    )
    open_dashboard(page, planner.locator("textarea").input_value())
    expect(planner.locator(".fx-sentence")).to_contain_text(f"these {len(rows)} settings")
    expect(planner.locator(".fx-plot").first).to_be_in_viewport(ratio=0.9)
    assert not page.crashes


def test_a_student_places_points_and_then_sees_the_plan(page, voila):
    open_dashboard(page, voila + "8_noise.ipynb")
    page.locator(".fx-pill", has_text="7").click()
    at_step(page, "A plan of your own")
    for point in 0.5, -0.3 + 0.4j, -0.3 - 0.4j:
        click_plot(page, complex(point))
    expect(page.locator(".fx-sentence:visible")).to_contain_text("Score: 98")
    expect(page.locator(".fx-panel[data-name=both]")).to_have_count(0)
    act(page, "Show why")
    expect(page.locator(".fx-panel[data-name=both]")).to_contain_text("the plan")
    expect(page.locator(".fx-explain")).to_contain_text("just 3 points")
    assert not page.crashes
