"""The dashboards in Chromium, with no network."""

import math
import re
from functools import partial

import faults
import numpy as np
import pytest
from browser import (
    DRAWN,
    PHONE,
    choose,
    control,
    digests,
    eventually,
    fockexplore_server,
    kernels,
    offline_page,
    open_dashboard,
    press,
    push,
    redrawn,
    wait_until,
)
from lessons import click_plot
from made_files import IM, RE, W, assert_is_w
from playwright.sync_api import expect
from visits import run_notebook

import fockexplore as fx
from fockexplore.cli import main
from fockexplore.serving.course import notebooks
from fockexplore.widgets import Explorer
from fockexplore.widgets.frame.state_picker import STATES
from fockexplore.widgets.frame.upload import MAX_BYTES

pytestmark = pytest.mark.browser


@pytest.fixture(params=["standalone", "extension"])
def folder(request):
    """Where the dashboards are, under each of Voila's two modes."""
    if request.param == "standalone":
        return request.getfixturevalue("voila")
    return f"{request.getfixturevalue('jupyter')}voila/render/notebooks/"


def sentence(page):
    return page.locator(".fx-dashboard .fx-sentence").first


def assert_typeset(page):
    expect(page.locator("mjx-container").first).to_be_attached()
    page.wait_for_function(
        "[...document.querySelectorAll('.jp-RenderedMarkdown')].every(c => "
        "!c.textContent.includes('$'))"
    )
    assert not page.locator("mjx-merror").count()


@pytest.mark.parametrize("name", ["explorer.ipynb", "lab.ipynb"])
def test_every_dashboard_loads_typesets_fits_and_responds(page, folder, name):
    open_dashboard(page, folder + name)
    assert_typeset(page)
    assert "assert" not in page.inner_text("body")
    fetched = "performance.getEntriesByName(document.querySelector('[src$=\"/plotly.js\"]').src)"
    assert page.evaluate(f"{fetched}[0].responseStatus") == 200
    page.wait_for_function(
        """[...document.querySelector('.fx-grid').children].every(panel =>
          panel.getBoundingClientRect().bottom <= 768 && panel.querySelector('svg, table, math'))"""
    )
    before = sentence(page).inner_text()
    page.locator(".fx-presets button").nth(2).click()
    expect(sentence(page)).not_to_have_text(before, use_inner_text=True)
    page.set_viewport_size(PHONE)
    page.wait_for_function(
        "[...document.querySelectorAll('.fx-panel, .fx-panel .main-svg, .fx-control, "
        ".jp-RenderedMarkdown')].every(part => part.getBoundingClientRect().right <= 420)"
    )
    assert not page.crashes


OFF_THE_INDEX = ("index", "covariance", "lemma_4")


def test_the_index_links_lead_to_the_dashboards(page, folder):
    page.goto(folder + "index.ipynb")
    expect(page.locator(".fx-listed svg")).to_have_count(14)
    links = page.locator("#rendered_cells a:not([class*=nchor], [href^='https:'])")
    eventually(
        lambda: set(links.evaluate_all("links => links.map(link => link.href.split('?')[0])")),
        {folder + path.name for path in notebooks() if path.stem not in OFF_THE_INDEX},
    )
    page.get_by_role("link", name="A guide to the paper").click()
    page.get_by_role("link", name="What the misprint does").click()
    expect(sentence(page)).to_contain_text("misprinted factor")
    marked = page.locator(".fx-title[data-statement]:visible")
    expect(marked).to_contain_text("The polynomial")
    assert "Equation (11)" in marked.evaluate(
        "title => getComputedStyle(title, '::before').content"
    )
    page.goto(folder + "index.ipynb")
    page.get_by_role("link", name="The explorer").click()
    page.wait_for_function(DRAWN)


def test_a_typed_state_is_mended_and_a_reload_keeps_what_followed_a_link(page, voila):
    open_dashboard(page, voila + "explorer.ipynb?fx=1&explorer=Explorer&state=typed&l=4&n=1")
    field = page.locator(".fx-typed input")
    field.fill("psi(n) = 1/n")
    field.press("Enter")
    expect(sentence(page)).to_contain_text("1▸/n")
    field.fill("psi(n) = 1/n, n >= 1")
    field.press("Enter")
    expect(sentence(page)).to_contain_text("wrong limit")
    page.get_by_role("button", name="Mend it").dblclick()
    expect(sentence(page)).to_contain_text("finite sum for ρ[5,1] is 0.1216")
    page.wait_for_function("location.search.includes('summation=finite')")
    page.reload()
    expect(sentence(page)).to_contain_text("finite sum for ρ[5,1] is 0.1216")
    expect(field).to_have_value("psi(n) = 1/n, n >= 1")
    assert not page.crashes


def test_the_link_of_a_second_explorer_opens_on_it(page, voila):
    open_dashboard(page, voila + "6_one_distribution.ipynb?fx=1&explorer=ConvergenceExplorer&s=3")
    expect(page.locator("[data-name='diagram']")).to_be_in_viewport()
    expect(page.locator("[data-name=polynomial]")).not_to_be_in_viewport()


def changed_plots(page, before):
    return {name for name, now in digests(page).items() if now != before[name]}


def assert_each_control_changes_its_plots(page):
    series = {"formula", "race", "sums", "conditions", "matrices"}
    everything = series | {"A", "inverse"}
    steps = [
        (lambda: choose(page, "State", STATES["coherent"][0]), series),
        (lambda: press(page, "Amplitude α"), series),
        (lambda: press(page, "Band l"), everything),
        (lambda: press(page, "Element n of the band"), series | {"inverse"}),
        (lambda: press(page, "Photons counted s"), {"sums"}),
        (lambda: press(page, "Terms summed"), everything),
        (lambda: press(page, "Truncation dim"), {"matrices"}),
        (lambda: choose(page, "Formula", "2: one s, all z"), everything),
        (lambda: press(page, "Photons counted s"), everything),
        (lambda: choose(page, "Data", "Measured, with noise"), series),
        (lambda: press(page, "Shots at each point"), series),
    ]
    page.get_by_role("button", name="More controls").click()
    for step, (action, dependent) in enumerate(steps):
        before = digests(page)
        action()
        eventually(partial(changed_plots, page, before), dependent, f"step {step}")


def test_the_explorer_under_voila(page, voila):
    open_dashboard(page, voila + "explorer.ipynb")
    assert_each_control_changes_its_plots(page)
    push(page, "Reset")
    for name, (words, _) in STATES.items():
        if name != Explorer.state.default_value:
            choose(page, "State", words)
        for slider in page.locator(".fx-control:visible .noUi-handle").all():
            for key, end in ("Home", "aria-valuemin"), ("End", "aria-valuemax"):
                if slider.get_attribute("aria-valuenow") != slider.get_attribute(end):
                    with redrawn(page):
                        slider.press(key)
                    assert "last good settings" not in sentence(page).inner_text()
        push(page, "Reset")
        expect(sentence(page)).to_contain_text("ρ[2,0] is 0.3317")
    assert not page.crashes


def test_the_explorer_under_jupyterlab(page, jupyter):
    index = f"{jupyter}lab/tree/notebooks/index.ipynb?reset"
    run_notebook(page, index, until="document.querySelector('.fx-page')")
    page.get_by_role("link", name="The explorer").click()
    expect(page.get_by_role("heading", name="does the series give back")).to_be_visible()
    page.wait_for_function(
        "window.jupyterapp.shell.currentWidget.sessionContext.session?.kernel?.status === 'idle'"
    )
    page.evaluate("""async () => {
        window.jupyterapp.shell.currentWidget.content.activeCellIndex = 1;
        await window.jupyterapp.commands.execute('notebook:run-cell');
    }""")
    page.wait_for_function(DRAWN)
    assert_each_control_changes_its_plots(page)
    assert_typeset(page)
    page.get_by_role("button", name="Link", exact=True).click()
    # Quick changes from Python must stand, even between the slider's steps.
    page.evaluate(
        "code => jupyterapp.shell.currentWidget.sessionContext.session.kernel"
        ".requestExecute({ code }).done.then(() => {})",
        "for alpha in (0.35, 0.7, 2.05, 1.23): explorer.alpha = alpha",
    )
    expect(page.locator(".fx-drawer textarea")).to_have_value(re.compile("alpha=1.23&"))
    press(page, "Truncation dim", "Home")
    expect(page.locator(".fx-drawer textarea")).to_have_value(re.compile("alpha=1.23&.*dim=2&"))
    link, before = page.locator(".fx-drawer textarea").input_value(), sentence(page).inner_text()
    assert link.startswith(f"{jupyter}voila/render/notebooks/explorer.ipynb?fx=1")
    page.on("dialog", lambda dialog: dialog.accept())
    open_dashboard(page, link)
    expect(sentence(page)).to_have_text(before, use_inner_text=True)


def test_ten_loads_in_a_row_have_no_frozen_plot(page, voila):
    def pictures():
        return page.eval_on_selector_all(
            ".fx-plot[role=img]",
            "plots => plots.map(plot => plot.querySelector('.cartesianlayer').innerHTML)",
        )

    for _ in range(10):
        open_dashboard(page, voila + "explorer.ipynb")
        before = pictures()
        push(page, "Diverges")
        assert all(old != new for old, new in zip(before, pictures(), strict=True))


def test_plots_follow_a_slider_while_it_is_dragged(page, voila):
    open_dashboard(page, voila + "explorer.ipynb")
    press(page, "Band l")
    control(page, "Amplitude α").locator(".noUi-handle").hover()
    page.mouse.down()
    with redrawn(page):
        page.mouse.move(200, 250, steps=5)


def test_axes_follow_their_data_through_every_preset(page, voila):
    open_dashboard(page, voila + "explorer.ipynb")
    for name in [*Explorer.presets, "Converges"][1:]:
        push(page, Explorer._preset_words.get(name, name))
        assert page.eval_on_selector_all(
            ".fx-plot[role=img]",
            """plots => plots.every(({ data, _fullLayout: { xaxis } }) => !data[0].x?.length
                || xaxis.d2l(data[0].x.at(-1)) <= xaxis.range[1] + 1e-9)""",
        ), name


def test_clicks_code_downloads_and_links(page, voila):
    open_dashboard(page, voila + "5_series_fails.ipynb")
    push(page, "Free play")
    # The card goes after the plots have come, and they are then made anew in the room it leaves.
    expect(page.locator(".fx-end")).to_be_visible()
    click_plot(page, 4 + 1j, "[data-name=diagram]")
    expect(sentence(page)).to_contain_text("wrong limit 0.06609")
    page.get_by_role("button", name="Show the Python").click()
    expect(page.locator(".fx-drawer textarea")).to_have_value(re.compile("l = 4"))
    with page.expect_download() as download:
        page.get_by_role("button", name="Download data").click()
    assert download.value.path().read_text().startswith("at,data_re")
    page.get_by_role("button", name="Link", exact=True).click()
    expect(page.locator(".fx-drawer textarea")).to_have_value(re.compile("^http.*l=4"))
    open_dashboard(page, link := page.locator(".fx-drawer textarea").input_value())
    expect(sentence(page)).to_contain_text("wrong limit 0.06609")
    expect(control(page, "Band l")).to_contain_text("4")
    open_dashboard(page, link.replace("l=4", "l=<img src=x>"))
    expect(sentence(page)).to_contain_text("l must be a number; got '<img src=x>'")


def test_uploads(page, folder, tmp_path):
    def upload(name, content):
        (path := tmp_path / name).write_bytes(content)
        page.locator("input[type=file]").set_input_files(path)

    open_dashboard(page, folder + "lab.ipynb")
    expect(sentence(page)).to_contain_text("±")
    expect(page.locator("[data-name=populations] .errorbar .yerror")).to_have_count(6)
    example = digests(page)
    # Past the 10 MB at which a server drops a single message.
    padding = b"# " + b"-" * 100 + b"\n"
    upload("good.csv", fx.example_file("wigner").read_bytes() + padding * 260_000)
    expect(sentence(page)).to_contain_text("good.csv: 961 rows of Wigner")
    expect(sentence(page)).to_contain_text("±")
    wait_until(lambda: digests(page) != example, "the plots of the file")
    expect(sentence(page)).to_contain_text("at dim 3, chosen from the data")
    expect(page.locator("[data-name=populations] .errorbar .yerror")).to_have_count(3)
    page.wait_for_function(DRAWN)
    good = digests(page)
    upload("bad.csv", b"re,im,s,counts,shots\n0,0,1,12,10\n")
    expect(sentence(page)).to_contain_text("Row 2: counts (12) exceed shots")
    upload("huge.csv", bytes(MAX_BYTES + 1))
    expect(sentence(page)).to_contain_text("limit for an upload is 50 MB")
    assert digests(page) == good
    with page.expect_download() as download:
        page.get_by_role("button", name="Download result").click()
    assert fx.load(download.value.path()).data.kind == "wigner"
    label = "<img src=x onerror=window.hacked=1>"
    upload("labels.csv", f"state,re,im,parity\n{label},0,0,1\n<b>b</b>,0,0,-1\n".encode())
    expect(sentence(page)).to_contain_text(label)
    choose(page, "State in the file", "<b>b</b>")
    expect(sentence(page)).to_contain_text("state <b>b</b>")
    assert not page.evaluate("window.hacked") and not page.locator(".fx-dashboard img").count()


def test_a_matrix_is_uploaded_with_its_axes(page, voila, tmp_path):
    paths = [tmp_path / name for name in ("wigner.npy", "x.npy", "y.npy")]
    for path, array in zip(paths, (W, RE, IM), strict=True):
        np.save(path, array)
    open_dashboard(page, voila + "lab.ipynb")
    page.locator("input[type=file]").set_input_files(paths)
    expect(sentence(page)).to_contain_text("wigner.npy and 2 more: 48 rows of Wigner")
    with page.expect_download() as download:
        page.get_by_role("button", name="Download result").click()
    assert_is_w(fx.load(download.value.path()).data)


def test_the_advice_to_upload_a_vacuum_can_be_followed(page, voila, tmp_path):
    faults.faded(0).save(state := tmp_path / "state.csv")
    empty = faults.noisy(0.8 * faults.parity([1], faults.GRID), 1)
    fx.Dataset(faults.GRID, parity=empty).save(vacuum := tmp_path / "empty.csv")
    open_dashboard(page, voila + "lab.ipynb")
    page.get_by_label("Choose a file").set_input_files(state)
    expect(sentence(page)).to_contain_text("upload a measured vacuum")
    page.get_by_label("Choose a measured vacuum").set_input_files(vacuum)
    expect(sentence(page)).to_contain_text("the vacuum in empty.csv")
    expect(sentence(page)).to_contain_text("state.csv")


def test_the_report_draws_offline(page, tmp_path):
    path = tmp_path / "report.html"
    assert main(["reconstruct", str(fx.example_file("wigner")), "--dim=3", f"--output={path}"]) == 0
    page.goto(path.as_uri())
    expect(page.locator(".js-plotly-plot .cartesianlayer")).to_have_count(6)
    page.wait_for_function(
        """() => {
          const [first, beside, , below] = [...document.querySelectorAll('.main-svg:first-child')]
            .map(plot => plot.getBoundingClientRect());
          return first.right <= beside.left + 1 && first.bottom <= below.top + 1;
        }"""
    )
    assert not page.crashes


def test_tabs_share_nothing_and_take_their_kernels_with_them(browser, page):
    with fockexplore_server() as (process, voila):
        open_dashboard(page, voila + "explorer.ipynb")
        (mine,) = kernels(process)
        with offline_page(browser) as other:
            open_dashboard(other, voila + "explorer.ipynb")
            push(other, "Diverges")
            assert len(kernels(process)) == 2
        press(page, "Photons counted s")
        expect(sentence(page)).to_contain_text("ρ[2,0] is 0.3317")
        wait_until(lambda: kernels(process) == [mine], "the closed tab's kernel to end")


def marked_row(page, name):
    return page.locator(f"[data-name={name}] .fx-used td").all_inner_texts()


def test_the_weights_on_screen_are_pascals_triangle(page, voila):
    open_dashboard(page, voila + "explorer.ipynb")
    triangle = [[1]]
    while len(triangle) < 30:
        triangle.append(
            [a + b for a, b in zip([0, *triangle[-1]], [*triangle[-1], 0], strict=True)]
        )
    press(page, "Band l", "Home")
    for l in range(1, 7):
        press(page, "Band l")
        weights = [str(triangle[u + l - 1][l - 1]) for u in range(6)]
        assert marked_row(page, "inverse") == [*weights, "⋯", f"{triangle[19][l - 1]:,}"]
        band = [int(cell.replace("−", "-")) for cell in marked_row(page, "A")]
        assert band[3 : l + 4] == [(-1) ** k * entry for k, entry in enumerate(triangle[l])]
        prefactor = f"{(-1) ** l * math.sqrt(math.factorial(l)):.3g}".replace("-", "−")
        expect(page.locator("[data-name=formula] mtext").first).to_contain_text(prefactor)
    push(page, "One distribution")
    press(page, "Band l", "Home")
    assert marked_row(page, "inverse")[:4] == ["1", "1", "2/3", "1/4"]  # the paper's example
    press(page, "Photons counted s")
    assert marked_row(page, "inverse")[:4] != ["1", "1", "2/3", "1/4"]


def test_the_sum_can_be_played_and_paused(page, voila):
    open_dashboard(page, voila + "explorer.ipynb")
    # Each term is shown only briefly, so the page itself keeps what it has said.
    page.locator(".fx-dashboard").evaluate(
        """dashboard => {
          window.said = '';
          const note = () => (said += dashboard.querySelector('.fx-sentence')?.textContent);
          new MutationObserver(note).observe(dashboard, { childList: true, subtree: true });
        }"""
    )
    page.get_by_role("button", name="More controls").click()
    page.get_by_role("button", name="Play the sum").click()
    page.wait_for_function("/Through s = 2 .*Through s = 3 /s.test(said)")
    page.get_by_role("button", name="Pause").click()
    press(page, "Truncation dim")  # whatever was under way has now arrived
    now, *others = (
        page.locator(f"[data-name={name}] .fx-plot").evaluate(
            "plot => plot.layout.shapes.at(-1).x0"
        )
        for name in ("race", "sums", "conditions")
    )
    assert 3 <= now < 20 and others == [now, now]
    expect(sentence(page)).to_contain_text(f"Through s = {now} ")
    expect(page.locator("[data-name=formula] mark")).to_contain_text(f"= {now} adds")
    expect(page.locator("[data-name=inverse] th.fx-now")).to_have_text(f"d{now}")
    expect(page.locator("[data-name=A] .fx-used th")).to_have_text(f"d{now}")


def test_slow_work_shows_its_progress(page):
    with fockexplore_server() as (process, folder):
        open_dashboard(page, folder + "8_noise.ipynb?fx=1&explorer=NoiseExplorer&dim=6&levels=6")
        expect(control(page, "Truncation dim")).to_contain_text("6")
        # Held up, so that the work is slow on any machine.
        (kernel,) = kernels(process)
        kernel.suspend()
        try:
            control(page, "Bayesian mean").locator("select").select_option(index=1)
            expect(page.locator(".fx-notice:visible").first).to_contain_text("Working")
            page.evaluate(
                """() => { const bar = [...document.querySelectorAll('.fx-notice progress')]
                     .find(bar => bar.offsetWidth);
                   new MutationObserver(() => window.seen ||= bar.offsetWidth && bar.position >= 0)
                     .observe(bar, { attributes: true }); }"""
            )
        finally:
            kernel.resume()
        page.wait_for_function("window.seen")
        expect(sentence(page)).to_contain_text("Bayes")
        expect(page.locator(".fx-notice:visible")).to_have_count(0)
