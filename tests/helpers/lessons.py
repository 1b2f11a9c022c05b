"""Playing a lesson in the browser, as a student would."""

import json
from contextlib import contextmanager
from functools import cache, partial

from browser import DRAWN, ROOT, SIZED
from layout import assert_fits
from playwright.sync_api import expect

from fockexplore.catalogue.notebooks import code_cells, read_notebook
from fockexplore.widgets import AskChoice, AskClick, AskNumber, Challenge
from fockexplore.widgets.lesson.step import Posed


def number_of(name):
    return int(name.partition("_")[0])


LESSONS = sorted((path.name for path in (ROOT / "notebooks").glob("[0-9]*.ipynb")), key=number_of)
STUDENT = "A Student"


def run_lesson(name):
    """The variables of the cells that Voila runs."""
    scope = {}
    for cell in code_cells(read_notebook(ROOT / "notebooks" / name)):
        exec(cell["source"], scope)
    return scope


@cache
def posed_steps(name):
    lesson = run_lesson(name)["lesson"]
    return [Posed(step, lesson.explorer, STUDENT) for step in lesson.steps + lesson.check]


_REVISIONS = "[...document.querySelectorAll('.fx-grid')].map(grid => grid.dataset.revision).join()"


@contextmanager
def settling(page):
    """Wait, after the block, until the plots on show have been drawn anew."""
    shown = _REVISIONS.replace(".map(", ".filter(grid => grid.clientWidth).map(")
    page.evaluate("document.querySelectorAll('.fx-grid').forEach(g => g.was = g.dataset.revision)")
    yield
    page.wait_for_function(
        f"{shown} && [...document.querySelectorAll('.fx-grid')]"
        ".every(grid => !grid.clientWidth || grid.was !== grid.dataset.revision)"
    )


def act(page, words):
    with settling(page):
        page.locator("button:visible", has_text=words).first.click()


def at_step(page, title):
    expect(page.locator(".fx-step h2")).to_have_text(title)
    page.wait_for_function(DRAWN)


def wait_until_kept(page, condition, title):
    """For the one lesson in the browser's storage, which hears last of any change."""
    page.wait_for_function(
        f"""title => Object.entries(localStorage)
          .filter(([key]) => key.startsWith('fockexplore-progress'))
          .flatMap(([, text]) => Object.values(JSON.parse(text).lessons))
          .some(({{ at, steps }}) => {condition})""",
        arg=title,
        polling=50,
    )


def click_plot(page, point, panel=".fx-panel"):
    """Click at x + iy in the first plot on show, or in that of a panel; or at its nearest edge."""
    plot = page.locator(f"{panel} .fx-plot:visible").first
    page.wait_for_function(SIZED)
    x, y = plot.evaluate(
        "({ _fullLayout: { xaxis, yaxis } }, [x, y]) => "
        "[[xaxis, x], [yaxis, y]].map(([axis, value]) => "
        "axis._offset + Math.min(Math.max(axis.c2p(value), 5), axis._length - 5))",
        [point.real, point.imag],
    )
    with settling(page):
        plot.click(position={"x": x, "y": y})


def _slide(page, control, value):
    handle = page.get_by_role("slider", name=control.description, exact=True).locator(
        "visible=true"
    )
    rungs = [rung for _, rung in getattr(control, "options", ())]
    if rungs:
        moves = rungs.index(value) - float(handle.get_attribute("aria-valuenow"))
    else:
        moves = (
            value - float(handle.get_attribute("aria-valuetext").replace("−", "-"))
        ) / control.step
    for _ in range(abs(round(moves))):
        with settling(page):
            handle.press("ArrowRight" if moves > 0 else "ArrowLeft")


def _play_game(page, posed):
    for move in posed.step.then["moves"].split():
        x, y, shots = map(float, move.split(","))
        click_plot(page, complex(x, y))
        for _ in range(round(shots / posed.explorer.shots)):
            act(page, "Measure here")
    suspects = [name for _, name in posed.explorer.controls["suspect"].options]
    with settling(page):
        page.locator("select:visible").select_option(index=suspects.index(posed.step.then["guess"]))
    act(page, "Name it")


def drag_laser(page, z, reach=3**0.5 + 0.75):
    """To z, in a plane of arrows that reaches so far: by default, that of laser light's waves."""
    box = page.locator(".fx-bench-pad").bounding_box()
    middle, scale = complex(box["x"], box["y"]) + box["width"] / 2 * (1 + 1j), box["width"] / 2
    tip = middle + scale / reach * z.conjugate()
    page.mouse.move(middle.real, middle.imag)
    page.mouse.down()
    page.mouse.move(tip.real, tip.imag, steps=5)
    page.mouse.up()


def meet_challenge(page, posed):
    if posed.step.plots == ["waves"]:
        drag_laser(page, posed.after.z)
    elif posed.step.plots == ["bench"]:
        for _ in range(round(10 * posed.after.r)):
            page.locator(".fx-bench-tip").press("ArrowRight")
    for name, value in posed.step.then.items():
        if name == "points":
            for point in value.split():
                click_plot(page, complex(point.replace("i", "j")))
        elif name in posed.step.controls:
            _slide(page, posed.explorer.controls[name], value)
        elif name == "shots":
            for _ in range(value):
                act(page, "Fire one shot")
        elif name == "moves":
            _play_game(page, posed)
    expect(page.locator(".fx-goal")).to_contain_text("met the goal")


def answer(page, posed, rightly, look=lambda: None):
    """`look` is called if a second try is offered."""
    ask, commit = posed.step.ask, "Commit"
    truth = ask.solve(posed.after)
    match ask:
        case AskNumber():
            page.locator(".fx-step input").fill(f"{truth if rightly else 3 * truth + 7:.6g}")
        case AskChoice():
            shown = [text for text, _ in ask.form(str)["choices"]]
            index = shown.index(truth) - (not rightly)
            page.locator(".fx-choices input").nth(index).check()
        case AskClick():
            click_plot(page, truth[0] if rightly else 1.7 + 0.1j)
            expect(page.locator(".fx-step input").first).not_to_have_value("")
        case Challenge() if rightly:
            meet_challenge(page, posed)
            commit = "Show why"
        case _:
            commit = "Show me"
    act(page, commit)
    if not rightly and isinstance(ask, AskChoice):  # each wrong choice has a reply
        expect(page.locator(".fx-slip")).to_be_visible()
        look()
        act(page, "Show me")
    expect(
        page.locator(".fx-result.fx-right" if rightly else ".fx-result.fx-wrong")
    ).to_be_visible()
    wait_until_kept(page, "steps[title]?.given != null && !steps[title].held", posed.step.title)


def play(page, name, rightly, look):
    """From the first step to free play. `look(posed, solved)` is called at every screen."""
    for posed in posed_steps(name):
        at_step(page, posed.step.title)
        if page.locator(".fx-form[data-kind=name]").count():
            page.locator(".fx-step input").fill(STUDENT)
            act(page, "Begin the check")
            expect(page.locator(".fx-form[data-kind=name]")).to_have_count(0)
        look(posed, False)
        answer(page, posed, rightly, partial(assert_fits, page, posed))
        look(posed, True)
        with settling(page):
            page.locator(".fx-next").click()
    expect(page.locator(".fx-end")).to_contain_text("Lesson finished")


class Student:
    """Stands in for the browser: sends a lesson what its page would, and keeps what it is told."""

    def __init__(self, lesson, record=None, name="", query=""):
        self.lesson, self.record, self.problem = lesson, record, None
        lesson._card.send = self._hear
        self.send("restore", record=record, name=name, query=query)

    def _hear(self, message):
        if message["event"] == "save":
            self.record = json.loads(json.dumps(message["record"]))
            self.changes = message["changes"]
        elif message["event"] == "problem":
            self.problem = message["text"]

    @property
    def step(self):
        return self.lesson._card.card["step"]

    def send(self, event, **content):
        self.problem = None
        self.lesson._receive(None, {"event": event, **content}, [])

    def commit(self, given):
        self.send("commit", step=self.step["title"], given=given)
        return self.step.get("result")
