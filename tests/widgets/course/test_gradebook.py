"""Exports laid out as Canvas, Blackboard and Moodle describe theirs. None of those was run."""

import json

import pytest

from fockexplore.cli import main
from fockexplore.widgets.lesson.record import Entry, HandIn, Record

# Each is the encoding, and then the lines of the export, with what is to be added after a bar.
EXPORTS = {
    "canvas": (
        "utf-8-sig",
        "Student,ID,SIS User ID,SIS Login ID,Section,Essay (41),Current Score|,fockexplore total\n"
        ",,,,,Manual Posting,|,\n"
        "    Points Possible,,,,,10.00,(read only)|,2\n"
        '"King, Ada",202612000002,007,aking,Optics,7.50,75|,2\n'
        '"Ñ, Zoë",2,202612000002,zoe,Optics,,|,0\n'
        '"Student, Test",3,,9f3a,Optics,,|,\n',
    ),
    "blackboard": (
        "utf-16",
        '"Last Name"\t"First Name"\t"Username"\t"Student ID"|\t"fockexplore total"\r\n'
        '"King"\t"Ada"\t"aking"\t"007"|\t"2"\r\n'
        '"Student"\t"Test"\t"test"\t""|\t""\r\n'
        '"Ñ"\t"Zoë"\t"zoe"\t"202612000002"|\t"0"\r\n',
    ),
    "moodle": (
        "cp1252",
        "First name;Last name;ID number;Email address;Course total (Real)|;fockexplore total\n"
        "Zoë;Ñ;202612000002;zoe@example.org;1,50|;0\n"
        "Test;Student;;test@example.org;-|;\n"
        "Ada;King;7;ada@example.org;=1+1|;2\n",
    ),
}


@pytest.fixture
def into(tmp_path, capsys):
    (folder := tmp_path / "hand-ins").mkdir()

    def run(content, *flags, more=(), status=0):
        students = [("Ada King", "007", 2), ("Zoë Ñ", "202612000002", 0), ("No Id", "", 1), *more]
        for k, (name, student_id, mark) in enumerate(students):
            steps = {f"Check {n}": Entry(True, True, "1", n < mark) for n in range(2)}
            signed = HandIn(name, "2026", {"Light": Record(steps=steps)}, student_id)
            (folder / f"{k}.json").write_text(json.dumps(signed.as_json()))
        (export := tmp_path / "export.csv").write_bytes(content)
        assert main(["marks", str(folder), f"--into={export}", *flags]) == status
        return export.read_bytes(), "".join(capsys.readouterr())

    return run


@pytest.mark.parametrize("system", EXPORTS)
def test_only_the_totals_are_added(system, into, tmp_path):
    encoding, text = EXPORTS[system]
    lines = text.splitlines(keepends=True)
    before = "".join(line.partition("|")[0] + line[len(line.rstrip()) :] for line in lines)
    before, after = before.encode(encoding), text.replace("|", "").encode(encoding)
    written, said = into(before)
    assert written == after and (tmp_path / "export before 1.csv").read_bytes() == before
    assert "Not entered: No Id" in said and said.count("No mark for") == 1 and "Test" in said
    written, said = into(after)
    assert written == after and "needs no change" in said
    into(before)
    assert (tmp_path / "export before 2.csv").exists()


def test_a_column_that_the_gradebook_has_is_filled(into):
    heading = "Username,Name,Quiz 10,Quiz 1 (Real),Last\n"
    written, _ = into(f"{heading}007,Ada,5,-,x\n8,Bo,6,1,y\n".encode(), "--column=Quiz 1")
    assert written.decode() == f"{heading}007,Ada,5,2,x\n8,Bo,6,1,y\n"


def test_a_doubtful_mark_is_held_back(into):
    export = b"Name,ID\nAda King,007\nBo King,12\nCy King,21\nDi,5\nDi,5\nMing Li,88\n"
    more = [("Cy King", "12", 1), ("Di", "5", 1), ("李明", "88", 1), ("Ed", "99", 1)]
    written, said = into(export, more=more)
    marks = [line.split(",")[-1] for line in written.decode().splitlines()[1:]]
    assert marks == ["2", "", "", "", "", "1"]
    for words in "the name fits 'Cy King 21'", "2 rows", "0 rows", "though the names differ: 李明":
        assert words in said


@pytest.mark.parametrize("content", [b"", b"Name,ID\nZoe,2.02612E+11\n", b"PK\x03\x04\xff\0\r\0"])
def test_an_export_with_no_id_is_left_as_it_was(content, into):
    written, said = into(content, status=2)
    assert written == content and "as CSV" in said
