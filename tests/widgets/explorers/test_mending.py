"""The explorer's three sums, its diagnosis of noisy data, and what can be typed."""

from math import comb
from urllib.parse import parse_qsl

import numpy as np
import pytest
from controls import EXPLORERS, sentence
from lessons import Student, run_lesson

import fockexplore as fx
from fockexplore import widgets
from fockexplore.widgets.explorers.main.diagnosis import shares_of_error
from fockexplore.widgets.lesson.guide import SECTIONS

FAILING = ["Wrong value", "Oscillates", "Diverges", "Truncated too early", "Noise amplified"]
FAILING += ["Only formula 1 works", "Undoing a loss"]
NOISY = {"state": "even", "dim": 3, "data": "noisy"}


@pytest.mark.parametrize("preset", widgets.Explorer.presets)
def test_one_click_mends_each_failing_preset(preset):
    explorer = widgets.Explorer(preset)
    button, before = explorer._tools["mend"], abs(explorer.numbers.value - explorer.numbers.truth)
    assert bool(button.description) == (preset in FAILING)
    button.click()
    if preset in FAILING:
        assert abs(explorer.numbers.value - explorer.numbers.truth) < before / 8
        assert preset == "Noise amplified" or "fx-good" in explorer.children[1].value


def test_the_formula_the_matrices_and_the_verdict_follow_the_summation():
    explorer = widgets.Explorer("Wrong value", n=3, summation="finite")
    a, inverse = (explorer.figures[name].matrices[""] for name in ("A", "inverse"))
    assert a[:, 0].tolist() == [1, -4, 6, -4] and not np.triu(a, 1).any()
    assert inverse[3].tolist() == [comb(6 - s, 3) for s in range(4)]
    assert "finite sum" in explorer.figures["formula"]["layout"]["title"]["text"]
    assert "exact" in sentence(explorer)
    assert explorer.numbers.value == pytest.approx(6 / np.pi**2 / 21, rel=1e-14)
    explorer.summation = "smooth"
    assert "cut-off" in explorer.figures["formula"]["layout"]["meta"]["html"]
    assert "wrong limit" in sentence(explorer)
    explorer.set(formula="single", summation="finite", terms=10**6)
    assert "no finite sum" in sentence(explorer)
    assert (explorer.controls["summation"].value, explorer.controls["terms"].value) == (
        "sharp",
        1e4,
    )


def test_the_race_of_formula_2_plots_the_weights_of_table_b():
    explorer = widgets.Explorer(formula="single", s=3, l=1, n=1, terms=3)
    race = next(t for t in explorer.figures["race"]["data"] if "weights" in t.get("name", ""))
    assert race["y"][-1] == pytest.approx(abs(fx.single_matrices(3, 1, 4)[1][1, 3]))
    assert race["y"][-1] == pytest.approx(1.803, abs=1e-3)


@pytest.mark.parametrize(
    ("settings", "cause", "words"),
    [
        ({"radius": 0.02}, "noise", "noise"),
        ({"radius": 0.8, "shots": 10**8}, "ring", "bias of the ring"),
        ({"l": 1, "terms": 1, "shots": 10**8}, "terms", "too few terms"),
        ({"levels": 6, "l": 1, "shots": 10**8}, "dim", "leaves out 50%"),
        ({"levels": 6, "formula": "single", "shots": 10**8}, "dim", "leaves out 50%"),
    ],
)
def test_an_error_is_blamed_on_its_cause(settings, cause, words):
    explorer = widgets.Explorer(**NOISY | settings)
    found = explorer.numbers
    assert words in sentence(explorer) and ("amplifies" in sentence(explorer)) == (cause == "noise")
    assert shares_of_error(found)[cause] == pytest.approx(found.value - found.truth, rel=0.2)


def test_a_click_picks_any_element_of_the_largest_matrix():
    explorer = widgets.Explorer(dim=12)
    for row, column in (11, 0), (11, 11), (10, 9), (2, 11):
        explorer.click("matrices", column, row)
        assert (explorer.n + explorer.l, explorer.n) == (max(row, column), min(row, column))


def test_playing_shows_an_oscillation_and_goes_on_after_a_pause():
    explorer = widgets.Explorer("Oscillates")
    frames = explorer._build_up()
    values = [explorer.numbers.value.real for _ in zip(range(6), frames, strict=False)]
    assert (np.diff(np.sign(np.diff(values))) != 0).all()
    paused = explorer.terms
    rest = [explorer.terms for _ in explorer._build_up()]
    assert rest[0] == paused + 1 and rest[-1] == 40 and {k % 2 for k in rest[-4:]} == {0, 1}


@pytest.mark.parametrize(
    ("settings", "words"),
    [
        ({"band": "1 -3 3 -1", "q": 0.95}, "dies out in the end"),
        ({"sequence": "finite", "terms": 2}, "dies out in the end"),
        ({"sequence": "finite"}, "the inverse works"),
        ({"sequence": "offset", "terms": 3}, "settle on 1:"),
        ({"sequence": "offset", "band": "1 -1", "q": 0.95, "terms": 10}, "settle on 1:"),
        ({"band": "1 -1", "q": -1}, "swings for ever"),
        ({"band": "1 -2", "q": 0.55, "terms": 1}, "grows without bound"),
        ({"sequence": "typed", "typed_sequence": "m^2", "band": "1 -3 3 -1"}, "the inverse works"),
        ({"sequence": "typed", "typed_sequence": "sqrt(m+1)", "band": "1 -1"}, "without bound"),
    ],
)
def test_lesson_threes_verdict_is_that_of_the_whole_series(settings, words):
    assert words in sentence(widgets.InversionExplorer(**settings))


def test_a_typed_generator():
    explorer = widgets.CompletenessExplorer(generator="typed", typed_generator="|0><0| + 3|1><1|")
    assert explorer.numbers.circles == pytest.approx([0.75**-0.5])
    assert len(explorer.operate(typed_generator="|40>").circles) == 40
    explorer.operate(typed_generator="psi(n) = 1/(n+1)")
    assert "real part" in sentence(explorer) and explorer.controls["cut"].layout.display is None
    explorer.operate(typed_generator="|41>")
    assert "at most 40 photons" in sentence(explorer)


@pytest.mark.parametrize(
    "kind",
    [kind for kind in [*EXPLORERS, widgets.Lab] if issubclass(kind, widgets.StatePicker)],
    ids=lambda kind: kind.__name__,
)
def test_a_typed_state_works_wherever_a_state_is_picked_and_a_link_carries_it(kind):
    made, twin, text = kind(), kind(), "3|0⟩ + (2 − 2√3 i)|1⟩"
    made.controls["state"].value = "typed"
    assert made.controls["typed_state"].layout.display is None
    made.controls["typed_state"].value = text
    twin.open_link(made.link())
    assert twin.chosen_state().ket(2) == pytest.approx([0.6, 0.4 - 0.4j * 3**0.5])
    for one in made, twin:
        getattr(one, "wait", lambda: None)()
    assert repr(text) in twin.python() and "last good" not in sentence(twin)
    made.controls["typed_state"].value = "|0> + <img src=x>"
    assert "▸&lt;img" in made.children[1].value and made.typed_state == text
    made.close(), twin.close()


def test_a_typed_states_warning_is_shown_each_time():
    rounded = "0.333|0><0| + 0.667|1><1| + 0.4713(|0><1| + |1><0|)"
    for _ in range(2):
        assert "but for rounding" in sentence(widgets.Explorer(state="typed", typed_state=rounded))


def test_a_link_to_a_lessons_second_explorer_opens_that():
    scope = run_lesson("6_one_distribution.ipynb")
    lesson, first, second = scope["lesson"], scope["explorer"], scope["tails"]
    student = Student(lesson, query="?fx=1&explorer=ConvergenceExplorer&formula=single&s=3")
    assert first.layout.display == "none" != second.layout.display
    assert second.s == 3
    student.send("go", to=lesson.steps[0].title)
    assert second.layout.display == "none" != first.layout.display


STATEMENTS = [statement for section in SECTIONS.values() for statement in section]


def test_the_guide_has_every_numbered_statement():
    numbers = {f"Equation ({k})" for k in range(1, 14)} | {f"Lemma {k}" for k in range(1, 5)}
    assert {s.number for s in STATEMENTS} == numbers | {"Corollary 1", "Covariance"}


@pytest.mark.parametrize("statement", STATEMENTS, ids=lambda statement: statement.number)
def test_each_call_of_the_guide_runs_and_each_link_opens(statement):
    exec(f"found = {statement.call}", scope := {"fx": fx, "cat": fx.states.cat(1.5)})
    assert scope["found"] is not None
    notebook, query = statement.link.split("?")
    explorer = run_lesson(notebook)["explorer"]
    explorer.open_link(query)  # which refuses a link that is another explorer's
    assert explorer.numbers is not None
    assert {name for name, _ in parse_qsl(query)[2:]} <= set(explorer.settings)
