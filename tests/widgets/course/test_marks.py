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


def hand_in(name, saved="2026-01-01", student_id="", **answers):
    stored = json.loads(STORED) | {"name": name, "saved": saved, "id": student_id}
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


CHECKS = [t for t, step in json.loads(STORED)["lessons"][LESSON]["steps"].items() if step["check"]]


def write(folder, **texts):
    for name, text in texts.items():
        (folder / f"{name}.json").write_text(text)


def columns(rows, *names):
    return [[row[name] for name in names] for row in rows]


def test_a_later_and_emptier_hand_in_loses_nothing(tmp_path, capsys):
    other = json.loads(hand_in("ADA ", "2026-03-01"))
    other["lessons"] = {"Another": other["lessons"][LESSON]}
    write(
        tmp_path,
        first=hand_in("Ada", "2026-01-01", **{CHECKS[0]: None}),
        second=hand_in("Ada", "2026-02-01", **{CHECKS[1]: None, "Many shots": None}),
        third=json.dumps(other),
    )
    rows, said = marks(tmp_path, capsys)
    assert columns(rows, f"{LESSON}: finished", "total", "total out of") == [["yes", "4", "4"]]
    assert "first.json, second.json, third.json" in said and "Conflict" not in said


def test_the_first_answer_counts_and_the_conflict_is_reported(tmp_path, capsys):
    write(tmp_path, z=hand_in("Ada", **{CHECKS[0]: "99"}), a=hand_in("Ada", "2026-02-01"))
    rows, said = marks(tmp_path, capsys)
    assert columns(rows, "total") == [["1"]]
    assert f"Conflict for Ada, in {LESSON}: {CHECKS[0]!r} has '99' in z.json, which counts" in said


def test_two_versions_of_a_check_do_not_add_up(tmp_path, capsys):
    renamed = hand_in("Ada", "2026-02-01").replace(CHECKS[0], "New").replace(CHECKS[1], "Newer")
    write(tmp_path, old=hand_in("Ada", **{CHECKS[0]: None}), new=renamed)
    rows, said = marks(tmp_path, capsys)
    assert columns(rows, "total", "total out of") == [["2", "2"]]
    assert f"{CHECKS[1]!r} in old.json is from another version" in said


def test_an_id_keeps_namesakes_apart_and_one_student_together(tmp_path, capsys):
    write(
        tmp_path,
        a=hand_in("Li Wei", student_id="001"),
        b=hand_in("Li Wei", student_id="002", **{CHECKS[0]: "9"}),
        c=hand_in("Li Wei"),
        d=hand_in("Ada Lovelace", student_id="s3"),
        e=hand_in("Ada King", "2026-02-01", student_id=" S3"),
        f=hand_in("Ada King", "2026-03-01"),
    )
    rows, said = marks(tmp_path, capsys)
    assert columns(rows, "student id", "file", "total") == [
        ["S3", "d.json | e.json", "2"],
        ["", "f.json", "2"],
        ["001", "a.json", "2"],
        ["002", "b.json", "1"],
        ["", "c.json", "2"],
    ]
    assert "Ada King (row 2) with the ID 'S3' and Ada King (row 3) with the ID ''" in said
    assert "one ID comes with Ada Lovelace and Ada King" in said


def test_an_id_that_is_corrected_in_a_file_leaves_no_marks_behind(tmp_path, capsys):
    write(tmp_path, a=hand_in("Ada", student_id="71"))
    marks(tmp_path, capsys)
    write(tmp_path, a=hand_in("Ada", student_id="17"))
    rows, said = marks(tmp_path, capsys)
    assert columns(rows, "student id", "total") == [["71", ""], ["17", "2"]]
    assert "The marks of Ada (row 2) are in row 3" in said


def test_a_question_that_was_added_is_still_to_be_answered(tmp_path, capsys):
    shorter = json.loads(hand_in("Early"))
    del shorter["lessons"][LESSON]["steps"][CHECKS[1]]
    write(tmp_path, a=json.dumps(shorter), b=hand_in("Late"))
    rows, said = marks(tmp_path, capsys)
    parts = (f"{LESSON}: {part}" for part in ("finished", "check mark", "check out of"))
    assert columns(rows, *parts) == [["no", "1", "2"], ["yes", "2", "2"]]
    assert "1 of 2 finished" in said


def test_the_same_words_in_another_order_are_reported(tmp_path, capsys):
    write(tmp_path, a=hand_in("Wei Li"), b=hand_in("Li, Wei"))
    rows, said = marks(tmp_path, capsys)
    assert len(rows) == 2 and "may be one student: Li, Wei (row 2)" in said


def test_a_check_that_was_never_taken_is_blank(tmp_path, capsys):
    write(
        tmp_path,
        a=hand_in("Absent", **dict.fromkeys(CHECKS)),
        b=hand_in("Wrong", **dict.fromkeys(CHECKS, "9")),
    )
    rows, _ = marks(tmp_path, capsys)
    shown = columns(rows, f"{LESSON}: check mark", f"{LESSON}: check out of", "total")
    assert shown == [["", "", ""], ["0", "2", "0"]]


@pytest.mark.parametrize(
    ("delimiter", "encoding"), [(",", "utf-8-sig"), (";", "cp1252"), ("\t", "utf-16")]
)
def test_what_the_lecturer_added_stays(delimiter, encoding, tmp_path, capsys):
    write(
        tmp_path,
        a=hand_in("Zoë", student_id="007"),
        b=hand_in("Zoë", student_id="008"),
        c=hand_in("李明", "2026-01-02", **{CHECKS[0]: None}),
        d=hand_in("Gone"),
    )
    rows, _ = marks(tmp_path, capsys)
    rows[3]["student id"] = "typed in"
    rows[1]["student id"] = "7"  # as a spreadsheet leaves it
    table = [["group", *rows[0], "essay", "essay"]]
    table += [[f"g{k}", *row.values(), f"é, {k}", "=1+1"] for k, row in enumerate(rows)][::-1]
    table += [["g9", "No Show"]]
    above = [[f"sep={delimiter}"], ["Optics 2"], []]
    with (tmp_path / "marks.csv").open(
        "w", encoding=encoding, errors="replace", newline=""
    ) as file:
        csv.writer(file, delimiter=delimiter).writerows(above + table)
    (tmp_path / "d.json").unlink()
    (tmp_path / "a.json").rename(tmp_path / "renamed.json")
    write(tmp_path, e=hand_in("Al"))
    for _ in range(2):
        assert main(["marks", str(tmp_path)]) == 0
        with (tmp_path / "marks.csv").open(encoding="utf-8-sig") as file:
            found = list(csv.reader(file, delimiter=delimiter))
        assert found[:4] == [*above, table[0]]
        padded = (row + [""] * (len(table[0]) - len(row)) for row in found[4:])
        assert [[row[0], row[1], row[4], *row[-2:]] for row in padded] == [
            ["g3", "李明", "typed in", "é, 3", "=1+1"],
            ["g2", "Zoë", "008", "é, 2", "=1+1"],
            ["g1", "Zoë", "007", "é, 1", "=1+1"],
            ["g0", "Gone", "", "é, 0", "=1+1"],
            ["g9", "No Show", "", "", ""],
            ["", "Al", "", "", ""],
        ]
        assert "the row of Gone (row 8), which fits no hand-in" in capsys.readouterr().out


def test_the_table_of_an_earlier_release_is_carried_over(tmp_path, capsys):
    write(tmp_path, a=hand_in("Ada"))
    old = f"name,file,saved,{LESSON}: finished,{LESSON}: check mark,note\nAda,a.json,,no,0,late\n"
    (tmp_path / "marks.csv").write_text(old, "utf-8-sig")
    rows, _ = marks(tmp_path, capsys)
    assert columns(rows, f"{LESSON}: check mark", "note") == [["2", "late"]]


def test_the_table_of_release_1_2_keeps_its_rows_and_parts_its_namesakes(tmp_path, capsys):
    write(
        tmp_path,
        a=hand_in("Li Wei", "2026-01-01", "202612000001"),
        b=hand_in("Li Wei", "2026-01-02"),
        c=hand_in("李明", "2026-01-03"),
    )
    (tmp_path / "marks.csv").write_text(
        "name,file,saved,student id,total,total out of,note\n"
        "??,c.json,2026-01-03,typed,2,2,first\n"
        "Li Wei,a.json | b.json,2026-01-02,2.02612E+11,2,2,second\n"
    )
    rows, _ = marks(tmp_path, capsys)
    assert columns(rows, "name", "file", "student id", "note") == [
        ["李明", "c.json", "typed", "first"],
        ["Li Wei", "a.json", "202612000001", "second"],
        ["Li Wei", "b.json", "", ""],
    ]


def test_the_spaces_and_joiners_of_a_name_stay(tmp_path, capsys):
    names = [
        "山田\u3000太郎",
        "Jean\xa0Luc",
        "علی\u200cرضا",
        "ශ්\u200dරී",
        "A\u202fB\u200f",
        "\ue000",
    ]
    write(tmp_path, **{str(k): hand_in(name) for k, name in enumerate(names)})
    write(tmp_path, x=hand_in("\xa0\u200c=1"), y=hand_in("a\u202eb"), z=hand_in("Jean Luc", "2025"))
    rows, _ = marks(tmp_path, capsys)
    assert {row["name"] for row in rows} == {*names, "'\xa0\u200c=1", "a?b"} and len(rows) == 8


def test_a_loop_of_links_is_named(tmp_path, capsys):
    write(tmp_path, a=hand_in("Ada"))
    (tmp_path / "loop").symlink_to("loop")
    (tmp_path / "round").symlink_to(tmp_path)
    rows, said = marks(tmp_path, capsys)
    assert len(rows) == 1 and "Not counted: loop. It is a link to nowhere." in said
    assert main(["marks", str(tmp_path), f"--output={tmp_path / 'loop'}"]) == 2
    assert "loop of symbolic links" in capsys.readouterr().err
    assert main(["marks", str(tmp_path / "loop")]) == 2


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
    both = record.merged(record.hand_in_from(hand_in("Ada", student_id="7")), both)
    assert both.as_json()["id"] == "7"
    with pytest.raises(ValueError, match=r"'8'.*'7'"):
        record.merged(both, record.hand_in_from(hand_in("Ada", student_id="8")))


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
    counted = [file for row in rows for file in row["file"].split(" | ")]
    assert counted and len(counted) + said.count("Not counted") == 300
