import math

import pytest
from lessons import Student

from fockexplore.widgets import (
    AskChoice,
    AskClick,
    AskComplex,
    AskNumber,
    Challenge,
    DisplaceExplorer,
    Lesson,
    PointsGame,
    Step,
)
from fockexplore.widgets.lesson.record import Entry, HandIn, Record, merged, record_from

LASER = {"state": "coherent", "alpha": 1, "s": 0, "x": 0, "y": 0}


def chance(found):
    return found.chance


def steps():
    slips = {"You doubled it.": lambda found: 2 * found.chance}
    choices = {"low": "", "high <b>": "Look *again*."}
    common = {"settings": LASER, "plots": ["map"], "controls": ["x"]}
    return [
        Step(
            "Number",
            r"At $z={{x}}$ <img src=x>",
            ask=AskNumber("?", chance, slips=slips),
            then={"x": 2},
            reveal=["map", "counts"],
            hints=["One.", "Two."],
            explain="It is {{answer:.4f}}.",
            **common,
        ),
        Step("Choice", "", ask=AskChoice("?", lambda f: f.chance > 0.5, choices), **common),
        Step("Click", "", ask=AskClick("?", lambda found: [1, -1]), **common),
        Step("Goal", "", ask=Challenge("?", lambda f: f.chance > 0.99), then={"x": 1}, **common),
    ]


def made(some=None):
    vary = {"x": [k / 10 for k in range(30)]}
    check = Step("Own", "{{x}}", settings=LASER, vary=vary, ask=AskNumber("?", chance))
    return Lesson("Mine", DisplaceExplorer(), some or steps(), [check])


def at(title, **visit):
    student = Student(made(), **visit)
    student.send("go", to=title)
    return student, student.lesson.explorer


def test_nothing_moves_or_speaks_until_the_commit():
    student, explorer = at("Number")
    assert explorer.controls["x"].disabled and not explorer._plots.hover
    assert explorer.children[1].value == explorer._toolbar.code == ""
    assert list(explorer._plots.figures) == ["map"] and "counts" not in vars(explorer.numbers)
    assert [n for n, c in explorer.controls.items() if c.layout.display != "none"] == ["x"]
    explorer._clicked("map", 1.0, 1.0)
    assert explorer.x == 0 and "&lt;img" in student.step["text"] and "<math" in student.step["text"]
    assert student.commit("37%")["right"] and f"{1 / math.e:.4f}" in student.step["explain"]
    assert explorer.x == 2 and not explorer.controls["x"].disabled and explorer.children[1].value
    assert list(explorer._plots.figures) == ["map", "counts"]


def test_a_typing_slip_is_no_answer_and_the_first_answer_stands():
    student, _ = at("Number")
    assert student.commit("<b>") is None and "Write it like" in student.problem
    assert student.commit("0.4") is None and "one more digit" in student.problem
    assert not student.commit("5")["right"] and not student.commit("1/e")["right"]


def test_a_known_slip_gets_its_reply_and_a_second_try_before_the_key():
    student, explorer = at("Number")
    assert student.commit("2/e") is None and "doubled" in student.step["first"]["reply"]
    assert "0.36" not in str(student.step) and explorer.controls["x"].disabled
    again = Student(made(), student.record)
    assert again.step == student.step
    assert again.commit("1/(") is None and again.problem and "ask" in again.step
    assert again.commit("1/e")["right"] and "explain" in again.step
    kept = again.record["steps"]["Number"]
    assert (kept["given"], kept["right"], kept["second"]) == ("2/e", False, "1/e")
    assert Student(made(), again.record).step == again.step
    assert not student.commit("0.7358")["right"] and "ask" not in student.step  # no third try


def test_in_a_check_the_first_answer_counts():
    slips = {"You doubled it.": lambda found: 2 * found.chance}
    check = Step("Own", "", settings=LASER, ask=AskNumber("?", chance, slips=slips))
    student = Student(Lesson("Mine", DisplaceExplorer(), [], [check]))
    student.commit("2/e")
    assert student.commit("1/e")["right"]
    assert student.lesson._card.card["tally"] == {"done": 1, "open": 0, "right": 0, "out_of": 1}


def test_a_slip_that_an_earlier_release_stored_keeps_its_key():
    record = Record(at="Number", steps={"Number": Entry(asks=True, given="2/e")}).as_json()
    assert Student(made(), record).step["result"]["truth"] == "0.368"


def test_a_loaded_file_does_not_take_back_a_second_try():
    waiting, tried = Entry(True, given="2", held=True), Entry(True, given="2", second="1")
    for entries in (waiting, tried), (tried, waiting):
        both = merged(*(HandIn("Ada", "", {"L": Record(steps={"A": one})}) for one in entries))
        assert both.lessons["L"].steps["A"] == tried


def test_an_optional_step_is_not_needed_and_a_mark_that_it_earned_stands():
    def lesson(optional):
        asks = {"settings": LASER, "ask": AskNumber("?", chance)}
        both = [Step("A", "", **asks), Step("B", "", optional=optional, **asks)]
        return Lesson("Mine", DisplaceExplorer(), both)

    new, old = Student(lesson(True)), Student(lesson(False))
    new.commit("1/e")
    assert record_from(new.record).finished
    old.send("go", to="B")
    old.commit("1/e")
    later = Student(lesson(True), old.record)
    assert later.step["optional"] and record_from(later.record).answered(False) == [True]


def test_free_play_has_one_explorer_at_a_time_and_keeps_the_choice():
    def lesson():
        game = Step("A game", "", explorer=PointsGame.for_lesson())
        return Lesson("Mine", DisplaceExplorer(), [Step("First", ""), game])

    def shown(student):
        explorers = student.lesson._explorers
        return [type(one) for one in explorers if one.layout.display != "none"]

    (student := Student(lesson())).send("go", to="Free play")
    assert shown(student) == [DisplaceExplorer]
    student.send("play", **{"with": "A game"})
    assert shown(student) == shown(Student(lesson(), student.record)) == [PointsGame]
    assert shown(Student(lesson(), query="?fx=1&explorer=PointsGame&dim=3")) == [PointsGame]


def test_hints_come_one_at_a_time():
    student, _ = at("Number")
    for count in (1, 2, 2):
        student.send("hint", step="Number")
        assert len(student.step["hints"]) == count
    assert not student.step["more_hints"]


def test_a_wrong_choice_has_its_own_reply():
    student, _ = at("Choice")
    assert student.commit("") is None
    assert student.commit("high <b>") is None and "truth" not in student.step["first"]
    result = student.commit("shown")
    assert (result["right"], result["truth"], result["said"]) == (False, "low", "high &lt;b&gt;")
    assert "<em>again</em>" in result["reply"]


@pytest.mark.parametrize(("x", "right"), [(-0.9, True), (1.2, True), (0.0, False)])
def test_a_click_is_pinned_and_then_marked(x, right):
    student, explorer = at("Click")
    explorer._clicked("map", x, 0.1)
    assert explorer.x == 0 and explorer._plots.figures["map"]["data"][-1]["name"] == "your click"
    assert student.commit(student.step["draft"])["right"] == right


def test_a_challenge_watches_the_explorer():
    student, explorer = at("Goal")
    assert student.commit("met") is None and "not met" in student.problem
    explorer.operate(x=1)
    assert student.step["met"] and student.commit("met")["right"] and explorer.x == 1
    student, explorer = at("Goal")
    explorer.operate(x=1)
    explorer.operate(x=2)
    student.send("go", to="Number")  # with no press of any button
    assert student.record["steps"]["Goal"]["right"]
    student.send("go", to="Goal")
    assert student.step["met"] and student.commit("met")["right"] and explorer.x == 2
    student, explorer = at("Goal")
    assert not student.commit("shown")["right"] and explorer.x == 1


def test_the_check_is_drawn_from_the_name():
    def text(name):
        student, _ = at("Own")
        assert student.step["ask"] == {"kind": "name"} and student.commit("1") is None
        student.send("name", name=name)
        return student.step["text"]

    assert text("Ada Lovelace") == text(" ada  LOVELACE")
    assert len({text(f"Student {k}") for k in range(8)}) > 4


def test_a_new_kernel_takes_up_where_the_last_left_off():
    student, explorer = at("Number", name="Ada")
    student.commit("1/e")
    explorer.operate(x=-1.5)
    again = Student(made(), student.record)
    assert again.step == student.step and again.lesson.explorer.settings == explorer.settings
    student.send("go", to="Free play")
    explorer.operate(s=5)
    again = Student(made(), student.record)
    assert again.step is None and again.lesson.explorer.s == 5


def test_progress_outlives_an_edit_of_the_lesson():
    student, _ = at("Number")
    student.commit("1/e")
    student.send("go", to="Choice")
    student.commit("low")
    student.record["steps"]["Choice"]["settings"] = {"gone": 1}
    edited = Step("Choice", "", ask=AskChoice("?", lambda found: 0, {"a": "", "b": ""}))
    again = Student(made([edited]), student.record)
    assert again.step["changed"]["said"] == again.record["steps"]["Choice"]["given"] == "low"
    assert again.record["steps"]["Number"]["asks"] and again.record["steps"]["Number"]["right"]
    renumbered = Step("Number", "", ask=AskNumber("?", lambda found: 0.2))
    again = Student(made([renumbered]), student.record)
    assert again.step["changed"] == {"said": "1/e", "right": True} and "result" not in again.step


def test_a_link_opens_free_play_with_everything_showing():
    student = Student(made(), query="?fx=1&explorer=DisplaceExplorer&s=3")
    explorer = student.lesson.explorer
    assert student.step is None and explorer.s == 3 and len(explorer._plots.figures) == 8
    assert not any(control.disabled for control in explorer.controls.values())
    assert "s=3" in explorer._toolbar.query


def test_a_rehearsal_gives_the_answers_and_leaves_the_student_alone():
    student, explorer = at("Goal")
    explorer.operate(x=0.5)
    before = student.record
    assert student.lesson.rehearse()["Number"] == pytest.approx(1 / math.e)
    assert student.record == before and explorer.x == 0.5


@pytest.mark.parametrize(
    ("step", "message"),
    [
        (Step("A", "{{chanse}}"), "chanse.*cannot be filled"),
        (Step("A", "", plots=["mapp"]), "A plot must be one of"),
        (Step("A", "", controls=["ex"]), "A control must be one of"),
        (Step("A", "", settings={"s": 99}), "s must be between"),
        (Step("A", "$x^1^2$"), "TeX cannot be read"),
        (Step("A", "", ask=Challenge("", lambda found: found.s == 2)), "does not meet"),
        (Step("A", "", ask=Challenge("", lambda found: True)), "met before"),
        (Step("A", "", ask=AskChoice("", lambda found: "c", {"a": ""})), "must be one of"),
    ],
)
def test_a_lecturers_slips_are_named_with_their_step(step, message):
    with pytest.raises(ValueError, match=f"In the step 'A'.*{message}"):
        Lesson("", DisplaceExplorer(), [Step("First", ""), step]).rehearse()


def test_slips_in_making_a_lesson():
    with pytest.raises(TypeError, match="function of the explorer's numbers"):
        AskNumber("?", 0.37)
    with pytest.raises(ValueError, match="title of its own"):
        Lesson("", DisplaceExplorer(), [Step("A", ""), Step("A", "")])
    with pytest.raises(TypeError, match="such as Explorer"):
        Lesson("", DisplaceExplorer, [Step("A", "")])


def test_a_draft_outlives_a_reload_and_goes_with_the_commit():
    student, explorer = at("Click")
    explorer._clicked("map", 0.9, 0.1)
    again = Student(made(), student.record)
    assert again.step["draft"] == "0.90; 0.10"
    assert again.lesson.explorer._plots.figures["map"]["data"][-1]["name"] == "your click"
    again.send("draft", step="Click", text="0.9; -")
    assert Student(made(), again.record).step["draft"] == "0.9; -"
    assert again.commit("1; 0")["right"] and "draft" not in again.record["steps"]["Click"]


def test_the_pins_of_a_click_go_when_the_plot_becomes_another():
    student, explorer = at("Click")
    student.commit("1; 0")
    for x, pinned in (0.5, False), (0, True):
        explorer.operate(x=x)
        names = [trace.get("name") for trace in explorer._plots.figures["map"]["data"]]
        assert ("answer" in names) == pinned


def test_the_name_is_asked_once_and_its_order_does_not_matter():
    one, _ = at("Own", name="Ada Lovelace")
    other, _ = at("Own")
    other.send("follow", record=other.record, name="Lovelace, Ada")
    assert other.step["ask"]["kind"] == "number" and other.step["text"] == one.step["text"]


def test_a_tab_follows_another_and_then_saves_only_its_own_changes():
    (first, _), (second, _) = at("Number"), at("Choice")
    first.commit("1/e")
    second.send("follow", record=first.record, name="")
    assert second.step["title"] == "Choice" and second.lesson._card.card["tally"]["done"] == 1
    second.commit("low")
    assert [change.get("key") for change in second.changes] == ["Choice"]
    second.send("follow", record=first.record, name="", count=0)  # sent before that save arrived
    assert second.step["result"]
    second.send("follow", record=None, name="")
    assert second.step["title"] == "Number" and second.lesson._card.card["tally"]["done"] == 0


@pytest.mark.parametrize(
    ("truth", "given", "marked"),
    [
        (72, "70", False),
        (72, "72.0", True),
        (72, "360/5", True),
        (123, "120", False),
        (123.4, "120", True),
        (0.959, "1.000", False),
        (0.959, "1", None),
        (0.959, "0.96", True),
        (2981, "3e3", False),
        (2980.96, "3e3", True),
    ],
)
def test_how_near_is_near_enough(truth, given, marked):
    student = Student(made([Step("A", "", ask=AskNumber("?", lambda found: truth))]))
    assert (student.commit(given) or {}).get("right") == marked


@pytest.mark.parametrize(
    ("given", "marked"),
    [
        ("0.3 − 0.4i", True),
        ("(3-4j)/10", True),
        ("0,3-0,4 I", True),
        ("0.3+0.4i", False),
        ("|1>", None),
    ],
)
def test_a_complex_answer(given, marked):
    student = Student(made([Step("A", "", ask=AskComplex("?", lambda found: 0.3 - 0.4j))]))
    assert (student.commit(given) or {}).get("right") == marked


def test_an_older_hand_in_does_not_roll_back_work_in_hand():
    def hand_in(saved, moves):
        steps = {"Game": Entry(asks=True, settings={"moves": moves})}
        return HandIn("Ada", saved, {"8": Record(steps=steps, play={"Game": {"moves": moves}})})

    for here, loaded in (("2", "new"), ("1", "old")), (("1", "old"), ("2", "new")):
        both = merged(hand_in(*here), hand_in(*loaded)).lessons["8"]
        assert both.steps["Game"].settings == both.play["Game"] == {"moves": "new"}


def test_an_answer_is_typeset_as_it_is_read_before_the_commit():
    student, _ = at("Number")
    card = student.lesson._card
    student.send("draft", step="Number", text="1/(2e)")
    assert "<mfrac>" in card.reading and card.reading.endswith("= 0.184")
    student.send("draft", step="Number", text="1/2 e^-1")
    assert "“1/(2 e^-1)” or “(1/2) e^-1”" in card.reading
    assert student.commit("1/2 e^-1") is None and "two ways" in student.problem
    assert student.record["steps"]["Number"]["draft"] == "1/2 e^-1"
    student.send("draft", step="Number", text="1/(")
    assert card.reading == ""
    student.send("go", to="Click")
    student.send("draft", step="Click", text="1/2; 0")
    assert "<mfrac>" in card.reading


@pytest.mark.parametrize(
    ("title", "given", "said"),
    [("Number", "2/2e", "= 0.368"), ("Click", "3/1pi; 0", "(0.95, 0.00)")],
)
def test_a_mark_stands_that_was_earned_with_text_which_is_now_refused(title, given, said):
    record = Record(at=title, steps={title: Entry(asks=True, given=given, right=True)}).as_json()
    student = Student(made(), record)
    assert student.step["result"]["right"] and said in student.step["result"]["said"]
    assert student.record["steps"][title]["given"] == given


def test_free_play_that_was_stored_with_such_text_comes_back_as_it_was_read():
    play = {"DisplaceExplorer": {"state": "typed", "typed_state": "psi(n) = e^-n/2", "s": 3}}
    explorer = Student(made(), Record(at="Free play", play=play).as_json()).lesson.explorer
    assert (explorer.typed_state, explorer.s) == ("psi(n) = (e^-n)/2", 3)
