"""Dark themes, a restarted kernel, and viewers that have no kernel at all."""

import subprocess
import sys
from functools import partial

import nbformat
import pytest
from browser import ROOT, SIZED, eventually, open_dashboard, push, wait_until
from lessons import act, answer, at_step, posed_steps
from playwright.sync_api import expect
from plotly.offline import get_plotlyjs
from visits import run_notebook

pytestmark = pytest.mark.browser

# The least contrast, as WCAG has it, between some text and the first background behind it.
CONTRAST = """parts => Math.min(...parts.map(part => {
  const light = colour => colour.match(/[\\d.]+/g).slice(0, 3).map(v => (v / 255) ** 2.2)
    .reduce((sum, v, k) => sum + v * [0.2126, 0.7152, 0.0722][k], 0.05);
  let behind = part;
  while (/, 0\\)$/.test(getComputedStyle(behind).backgroundColor)) behind = behind.parentElement;
  const style = getComputedStyle(part);
  const ink = part.matches('text') ? style.fill : style.color;
  const ratio = light(ink) / light(getComputedStyle(behind).backgroundColor);
  return Math.max(ratio, 1 / ratio);
}))"""
# Found and measured in one call: between two, a redraw could take the parts off the page.
READABLE = f"""selector => {{
  const parts = [...document.querySelectorAll(selector)];
  return parts.length > 0 && ({CONTRAST})(parts) > 4.5;
}}"""
PAPER = "getComputedStyle(document.querySelector('.fx-plot .main-svg')).backgroundColor"


def assert_dark_and_readable(page, *more):
    page.wait_for_function(f"{PAPER} === 'rgb(17, 17, 17)'")
    for parts in (".jp-RenderedMarkdown :is(h1, p)", ".fx-title", ".fx-plot text", *more):
        eventually(partial(page.evaluate, READABLE, parts), True, parts)


def command(page, name, **arguments):
    page.evaluate(
        "([name, a]) => jupyterapp.commands.execute(name, a).then(() => {})", [name, arguments]
    )


def test_voilas_dark_theme(page, voila):
    open_dashboard(page, voila + "explorer.ipynb?theme=dark")
    assert_dark_and_readable(page, ".fx-sentence", ".widget-label", ".fx-cells td", "math")


def test_jupyterlabs_theme_is_followed_by_a_lesson_and_a_quiz(page, jupyter, course):
    notebook = nbformat.read(course / "notebooks/0_the_experiment.ipynb", 4)
    showing = next(cell for cell in notebook.cells if cell.id == "lesson")
    showing.source += "\nfrom fockexplore.widgets import Quiz\n"
    showing.source += "display(lesson, Quiz('?', {'a': ''}, 'a'))"
    nbformat.write(notebook, course / "with_quiz.ipynb")
    run_notebook(page, f"{jupyter}lab/tree/with_quiz.ipynb?reset")
    challenge, choice = posed_steps("0_the_experiment.ipynb")[:2]
    at_step(page, challenge.step.title)
    answer(page, challenge, True)
    act(page, "Next →")
    at_step(page, choice.step.title)
    answer(page, choice, False)
    command(page, "apputils:change-theme", theme="JupyterLab Dark")
    assert_dark_and_readable(page, ".fx-quiz label", ".fx-step p")
    command(page, "apputils:change-theme", theme="JupyterLab Light")
    page.wait_for_function(f"{PAPER} === 'rgb(255, 255, 255)'")


def test_a_saved_notebook_shows_its_plots_as_they_stood(page, jupyter, course):
    run_notebook(page, f"{jupyter}lab/tree/notebooks/explorer.ipynb?reset")
    push(page, "Wrong value")
    expect(page.locator(".jp-RenderedPlotly")).to_be_hidden()
    page.wait_for_function(
        "jupyterapp.shell.currentWidget.model.toString().includes('for l = 4 and n = 1')"
    )

    def places():
        return page.eval_on_selector_all(
            ".fx-controls, .fx-panel",
            "all => all.map(part => [part.getBoundingClientRect().left, part.offsetWidth])",
        )

    page.wait_for_function(SIZED)
    before = places()
    page.evaluate("() => jupyterapp.shell.currentWidget.sessionContext.restartKernel()")
    expect(page.locator(".fx-dashboard.jupyter-widgets-disconnected")).to_be_attached()
    eventually(places, before)

    command(page, "docmanager:save")
    path = course / "notebooks/explorer.ipynb"
    wait_until(lambda: "for l = 4" in path.read_text("utf-8"), "the notebook to be saved")
    assert path.stat().st_size < 200_000
    (course / "stored.ipynb").write_bytes(path.read_bytes())
    page.on("dialog", lambda dialog: dialog.accept())
    page.goto(f"{jupyter}lab/workspaces/other?reset")
    page.wait_for_function("window.jupyterapp?.commands.hasCommand('docmanager:open')")
    page.evaluate("jupyterapp.restored")
    command(page, "docmanager:open", path="stored.ipynb", kernelPreference={"shouldStart": False})
    still = page.locator(".jp-RenderedPlotly:visible")
    expect(still).to_contain_text("for l = 4 and n = 1")
    expect(still.locator(".scatterlayer .trace").first).to_be_attached()
    assert "assert" not in page.inner_text(".jp-Notebook:visible")


def exported(notebook, folder):
    arguments = ["--execute", "--to=html", f"--output-dir={folder}", notebook]
    subprocess.run([sys.executable, "-m", "nbconvert", *arguments], check=True, cwd=ROOT)
    return folder / f"{notebook.stem}.html"


def test_an_export_has_the_plots_and_neither_key_nor_checks(browser, tmp_path):
    path = exported(ROOT / "notebooks/0_the_experiment.ipynb", tmp_path)
    source = path.read_text("utf-8")
    for secret in ("rehearse", "AskNumber", "Squaring an amplitude", "Not at all"):
        assert secret not in source
    assert len(source) < 10**6
    page = browser.new_page()
    # The export links to plotly.js on the internet, for which the package's own copy stands in.
    script = {"body": get_plotlyjs(), "headers": {"Access-Control-Allow-Origin": "*"}}
    page.route("https://*/plotly-*.js", lambda route: route.fulfill(**script))
    page.goto(path.as_uri())
    expect(page.locator(".js-plotly-plot .heatmaplayer image").first).to_be_attached()
    expect(page.locator(".js-plotly-plot .scatterlayer .trace").first).to_be_attached()
    page.close()


def test_slow_work_leaves_no_empty_red_bar(tmp_path):
    work = (
        "from fockexplore.support import progress\nprogress._PATIENCE_SECONDS = 0\n"
        "with progress.reporting(True):\n    progress.report('Fitting', 0.5)"
    )
    nbformat.write(
        nbformat.v4.new_notebook(cells=[nbformat.v4.new_code_cell(work)]), tmp_path / "a.ipynb"
    )
    source = exported(tmp_path / "a.ipynb", tmp_path).read_text("utf-8")
    assert 'data-mime-type="text/plain"' in source
    assert 'data-mime-type="application/vnd.jupyter.stderr"' not in source
