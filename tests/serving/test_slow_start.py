"""A page whose widgets load late, or never come: the moment when a whole class opens it."""

import nbformat
import pytest
from browser import DRAWN, NO_TIME, digests, fockexplore_server, jupyter_server, open_dashboard
from lessons import answer, at_step, posed_steps
from playwright.sync_api import expect
from visits import change_settings, run_cells, run_notebook

from fockexplore.serving import course

pytestmark = pytest.mark.browser

# It loads late whatever the machine, and counts up when Python hears that it is drawn.
ANOTHER_WIDGET = '''
import anywidget, traitlets
class Late(anywidget.AnyWidget):
    _esm = """await new Promise((resolve) => setTimeout(resolve, 50));
    export default { render({ model, el }) {
      model.on("change:count", () => (el.textContent = `heard ${model.get("count")}`));
      model.send({});
    } };"""
    count = traitlets.Int(0).tag(sync=True)
late = Late()
late.on_msg(lambda *_: setattr(late, "count", 1))
late
'''
# On its first `visits`, the kernel has lost the widget by the time that the page asks for it.
LOST_WIDGET = """
import pathlib, ipywidgets
with (log := pathlib.Path("{name}.log")).open("a") as file:
    file.write("x")
display(shown := ipywidgets.HTML("The controls"))
if len(log.read_text()) <= {visits}:
    shown.close()
"""


@pytest.fixture(scope="module")
def root(tmp_path_factory):
    course.copy_notebooks(root := tmp_path_factory.mktemp("slow") / "course")
    cells = {
        "another": ANOTHER_WIDGET,
        "once": LOST_WIDGET.format(name="once", visits=1),
        "twice": LOST_WIDGET.format(name="twice", visits=2),
    }
    for name, code in cells.items():
        notebook = nbformat.v4.new_notebook(cells=[nbformat.v4.new_code_cell(code)])
        notebook.metadata.kernelspec = {"name": "python3", "display_name": "Python 3"}
        nbformat.write(notebook, root / f"{name}.ipynb")
    return root


@pytest.fixture(scope="module")
def jupyter(root, tmp_path_factory):
    with jupyter_server(root, tmp_path_factory.mktemp("home")) as (_, base):
        yield base


def assert_plots_follow_the_sentence(page):
    before = digests(page)
    change_settings(page)
    assert digests(page) != before


def commit_the_first_answer(page, name="4_tomogram.ipynb"):
    posed = posed_steps(name)[0]
    at_step(page, posed.step.title)
    answer(page, posed, rightly=True)


def test_a_lesson_and_a_dashboard_work_with_no_time_to_load(page):
    page.add_init_script(NO_TIME)
    with fockexplore_server() as (_, folder):
        open_dashboard(page, f"{folder}4_tomogram.ipynb")
        commit_the_first_answer(page)
        open_dashboard(page, f"{folder}explorer.ipynb")
        assert_plots_follow_the_sentence(page)
    assert not page.crashes


def test_a_lesson_works_on_a_throttled_processor(page, jupyter):
    page.context.new_cdp_session(page).send("Emulation.setCPUThrottlingRate", {"rate": 4})
    page.set_default_timeout(240_000)
    open_dashboard(page, f"{jupyter}fockexplore/course/4_tomogram.ipynb")
    commit_the_first_answer(page)
    assert not page.crashes


def test_a_lecturers_own_widget_works_with_no_time_to_load(page, jupyter):
    page.add_init_script(NO_TIME)
    page.goto(f"{jupyter}voila/render/another.ipynb")
    expect(page.get_by_text("heard 1")).to_be_visible()


def test_in_jupyterlab_the_widgets_recover_by_themselves(page, jupyter):
    page.add_init_script(NO_TIME)
    run_notebook(page, f"{jupyter}lab/workspaces/late/tree/explorer.ipynb")
    assert_plots_follow_the_sentence(page)
    # The change that Python made while the script was loading has been made up for.
    expect(page.locator(".fx-has-still").first).to_be_attached()
    assert any("Failed to initialize model" in crash for crash in page.crashes)


def test_voila_asks_again_for_a_widget_that_was_lost(page, jupyter):
    page.goto(f"{jupyter}voila/render/once.ipynb", wait_until="commit")
    expect(page.get_by_text("The controls", exact=True)).to_be_visible()


def test_a_widget_that_is_lost_twice_is_explained(page, jupyter, root):
    page.goto(f"{jupyter}voila/render/twice.ipynb", wait_until="commit")
    page.wait_for_function(
        "performance.getEntriesByType('navigation')[0].type === 'reload'"
        " && document.querySelector('.fx-undelivered')"
    )
    assert "model not found" not in page.inner_text("body")
    assert (root / "twice.log").read_text() == "xx"
    page.get_by_role("button", name="Load the page again").click()
    expect(page.get_by_text("The controls", exact=True)).to_be_visible()


def test_a_saved_notebook_says_how_to_get_its_controls_back(page, jupyter):
    run_notebook(page, f"{jupyter}lab/workspaces/saved/tree/covariance.ipynb")
    advice = page.locator(".fx-advice").first
    expect(advice).to_be_attached()
    expect(advice).to_be_hidden()
    page.evaluate("jupyterapp.shell.currentWidget.context.save()")
    page.evaluate("jupyterapp.shell.currentWidget.sessionContext.restartKernel()")
    page.reload()
    expect(page.get_by_text("Error displaying widget: model not found")).to_be_visible()
    expect(advice).to_contain_text("Run All Cells")
    expect(advice).to_be_visible()
    run_cells(page, DRAWN)
    expect(advice).to_be_hidden()
