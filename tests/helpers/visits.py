"""What a visitor does on any server: share a link, run a notebook, fit a file, lose a kernel."""

import re

import lab_data
from browser import DRAWN, open_dashboard, push, wait_until
from playwright.sync_api import expect

import fockexplore as fx


def sentence(page):
    return page.locator(".fx-dashboard .fx-sentence").first


def notice(page):
    return page.locator(".fx-lifeline[role=alert]")


def soon(page, condition, what):
    """Wait for a condition while the page's clock, which must be installed, runs ahead."""
    wait_until(lambda: condition() or page.clock.fast_forward(15_000), what, 120)


def change_settings(page):
    """Move the explorer away from its defaults, and give what it then says."""
    toolbar = page.locator(".fx-drawer textarea").first
    before = toolbar.input_value()
    push(page, "Wrong value")
    expect(sentence(page)).to_contain_text("wrong")
    expect(toolbar).not_to_have_value(before)  # it hears last, and makes the links
    return sentence(page).inner_text()


def assert_says(page, words):
    page.wait_for_function(DRAWN)
    expect(sentence(page)).to_have_text(words, use_inner_text=True)


def link(page):
    page.get_by_role("button", name="Link", exact=True).click()
    return page.get_by_label("Link to these settings").input_value()


def run_notebook(page, url, until=DRAWN):
    """Open a notebook in JupyterLab or Notebook 7, and run the cells that Voila would."""
    page.goto(url)
    page.wait_for_function(
        "window.jupyterapp?.shell.currentWidget?.sessionContext?.session?.kernel?.status === 'idle'"
    )
    run_cells(page, until)


def run_cells(page, until=DRAWN):
    page.evaluate("""async () => {
        const notebook = jupyterapp.shell.currentWidget.content;
        for (const [place, { model }] of notebook.widgets.entries()) {
            if (model.type !== 'code' || model.metadata.tags?.includes('skip-execution')) continue;
            notebook.activeCellIndex = place;
            await jupyterapp.commands.execute('notebook:run-cell');
        }
    }""")
    page.wait_for_function(until)


def come_back(page):
    """Take the notice's way back, and wait for a server if one must be started."""
    with page.expect_navigation(url=re.compile(r"/(render|course)/.*ipynb"), timeout=180_000):
        notice(page).get_by_role("link").click()


def assert_fits_a_file(page, url=None):
    """Upload counts to the lab, measured ones where they are to be had, and get error bars."""
    measured = lab_data.FOLDER / "counting_minimal_D3.csv"
    path = measured if measured.exists() else fx.example_file("clicks")
    if url:
        open_dashboard(page, url)
    file = {"name": "mine.csv", "mimeType": "text/csv", "buffer": path.read_bytes()}
    page.locator("input[type=file]").set_input_files(file)
    expect(sentence(page)).to_contain_text(re.compile(r"mine\.csv.*\d ± \d", re.S))
    expect(page.locator(".fx-grid .errorbar .yerror").first).to_be_attached()


def assert_opens_a_workbook(page, index, view="lab/tree"):
    """From the index to a copy of one's own, in which a stub gives one line, and a picture."""
    page.goto(index)
    page.get_by_role("button", name="Open B.").click()
    page.wait_for_url(re.compile("lab/.*tree/my-workbooks/b_rings.ipynb"))
    if view != "lab/tree":
        page.goto(re.sub("lab/.*tree", view, page.url))
    page.wait_for_function(
        "window.jupyterapp?.shell.currentWidget?.sessionContext?.session?.kernel?.status === 'idle'"
    )
    for cell in 1, 3, 4, 5:
        page.evaluate(
            """async (index) => {
                jupyterapp.shell.currentWidget.content.activeCellIndex = index;
                await jupyterapp.commands.execute('notebook:run-cell');
            }""",
            cell,
        )
    failure = page.locator("[data-mime-type$='.stderr']").first
    expect(failure).to_have_text(re.compile(r"^✗ frequencies is not written yet[^\n]*\s*$"))
    expect(sentence(page)).to_contain_text("not written yet")
