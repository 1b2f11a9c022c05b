import csv
import json
import random
from contextlib import suppress
from pathlib import Path

import pytest
from lessons import Student, run_lesson

from fockexplore.cli import main
from fockexplore.widgets.lesson import record

# Downloaded from the first page that wrote version 1. Never make it again.
STORED = (Path(__file__).parents[2] / "fixtures" / "hand-in1" / "hand-in.json").read_text("utf-8")
LESSON = "0. The experiment"


def hand_in(name, saved="2026-01-01", **answers):
    stored = json.loads(STORED) | {"name": name, "saved": saved}
    for title, given in answers.items():
        stored["lessons"][LESSON]["steps"][title] |= {"given": given, "right": False}
    return json.dumps(stored)


def marks(folder, capsys):
    assert main(["marks", str(folder)]) == 0
    with (folder / "marks.csv").open(encoding="utf-8-sig") as file:
        return list(csv.DictReader(file)), capsys.readouterr().out


def test_a_stored_hand_in_opens_whole():
    opened = record.hand_in_from(STORED)
    assert opened.as_json() == json.loads(STORED) and opened.lessons[LESSON].finished
    student = Student(
        run_lesson("0_the_experiment.ipynb")["lesson"], json.loads(STORED)["lessons"][LESSON]
    )
    for title, entry in opened.lessons[LESSON].steps.items():
        student.send("go", to=title)
        assert student.step["result"]["right"] == entry.right


def test_marks_and_what_the_class_got_wrong(tmp_path, capsys):
    (tmp_path / "Bo").mkdir()
    (tmp_path / "a.json").write_text(hand_in("Zoë"))
    (tmp_path / "Bo" / "b.json").write_text(
        hand_in("Bo", **{"Many shots": "0.8", "Its diagonal": "9"})
    )
    (tmp_path / "c.json").write_text(hand_in("Cy", **{"Many shots": "0.8", "Its diagonal": None}))
    for _ in range(2):  # the second run meets the first one's table
        rows, said = marks(tmp_path, capsys)
        parts = ("finished", "check mark", "check out of", "predictions right")
        assert [[row["name"], *(row[f"{LESSON}: {part}"] for part in parts)] for row in rows] == [
            ["Bo", "yes", "1", "2", "6"],
            ["Cy", "no", "1", "2", "6"],
            ["Zoë", "yes", "2", "2", "7"],
        ]
        assert "2 of 3 finished, with a mean of 1.5 of 2" in said and "Not counted" not in said
        assert "2 of 3 missed 'Many shots'; 2 said '0.8'" in said


def test_a_name_stays_text(tmp_path, capsys):
    names = ["=1+1", "<b>", "@SUM(A1)", " -2", "a;=1+1", 'x","=1', "two\nlines\x1b[2J", "\ud800"]
    for k, name in enumerate(names):
        (tmp_path / f"+{k}.json").write_text(hand_in(name, **{"Many shots": "\x1b[2J"}))
    rows, said = marks(tmp_path, capsys)
    assert {row["name"] for row in rows} == {
        "'=1+1", "<b>", "'@SUM(A1)", "' -2", "a;'=1+1", 'x","=1', "two?lines?[2J", "?",
    }  # fmt: skip
    assert all(row["file"].startswith("'+") for row in rows) and "\x1b" not in said


def test_bad_files_are_named_and_do_not_stop_the_rest(tmp_path, capsys):
    files = {
        "good.json": (hand_in("Ada", "2026-02-02"), None),
        "good2.json": (hand_in("Ada", "2026-02-02"), "copy of good.json"),
        "early.json": (hand_in("ada", "2026-01-01"), "same name in it as good.json"),
        "cut.json": (STORED[:200], "cut short"),
        "deep.json": ("[" * 100_000, "not a hand-in"),
        "huge.json": (STORED + " " * record.MAX_BYTES, "limit of 2 MB"),
        "other.json": ('{"format": "fockexplore-data"}', "not a hand-in"),
        "essay.pdf": ("%PDF\udcff", "not a hand-in"),
        "newer.json": (STORED.replace('"version": 1', '"version": 2'), "Upgrade"),
        "typed.json": (STORED.replace('"right": true', '"right": "yes"'), "damaged"),
        "nameless.json": (hand_in(" "), "no name"),
    }
    for name, (text, _) in files.items():
        (tmp_path / name).write_bytes(text.encode(errors="surrogateescape"))
    rows, said = marks(tmp_path, capsys)
    assert [row["file"] for row in rows] == ["good.json"]
    for name, (_, why) in list(files.items())[1:]:
        assert why in next(line for line in said.splitlines() if f"Not counted: {name}" in line)


def test_nothing_else_is_overwritten(tmp_path, capsys):
    assert main(["marks", str(tmp_path)]) == main(["marks", str(tmp_path / "none")]) == 2
    (mine := tmp_path / "a.json").write_text(STORED)
    assert main(["marks", str(tmp_path), f"--output={mine}"]) == 2 and mine.read_text() == STORED
    assert "no table of marks" in capsys.readouterr().err


def test_loading_keeps_the_answers_of_both():
    here, loaded = (
        record.hand_in_from(hand_in(name, **{title: None}))
        for name, title in (("", "Many shots"), ("Ada", "Two sources"))
    )
    both = record.merged(here, loaded)
    assert both.name == "Ada" and both.lessons[LESSON].finished
    with pytest.raises(ValueError, match=r"'Bo'.*'Ada'"):
        record.merged(both, record.hand_in_from(hand_in("Bo")))


def test_any_damage_ends_in_a_table_or_a_reason(tmp_path, capsys):
    rng = random.Random(0)
    for k in range(300):
        stored = place = json.loads(hand_in(str(k)))
        while (
            isinstance(inner := place[key := rng.choice(list(place))], dict)
            and inner
            and rng.random() < 0.9
        ):
            place = inner
        place[key] = rng.choice([None, 1, 1.5, True, "", "x", [], {}, {"a": 1}])
        with suppress(ValueError):
            record.hand_in_from(json.dumps(stored))
        (tmp_path / f"{k}.json").write_text(json.dumps(stored))
    rows, said = marks(tmp_path, capsys)
    assert rows and len(rows) + said.count("Not counted") == 300
