"""Seeded histories of a class, in which no mark may be lost, doubled or given to another."""

import csv
import json
import random
import re
import subprocess
from dataclasses import dataclass, field

import pytest

from fockexplore.widgets.course.marks import mark_folder
from fockexplore.widgets.lesson.record import Entry, HandIn, Record

NAMES = ["Li Wei", "Li Wei", "Li Wei", "Zoë Ñ", "李明", "=Eve", "Ada King", "King, Bo"]
IDS = ["00{}7", "20261200000{}", "2026120000000000{}1", "s{}x", "1{}E3"]


@dataclass
class Person:
    name: str
    student_id: str
    may_leave_id_out: bool
    marks: dict = field(default_factory=dict)


def as_excel_saves(path, rng):
    """Numbers lose their zeros or their last digits, and letters outside Windows-1252 are lost."""

    def saved(text):
        if re.fullmatch(r"\d+(E\d)?", text):
            return f"{float(text):.5E}" if "E" in text or len(text) > 11 else str(int(text))
        return text

    rows = [[*map(saved, row)] for row in read(path)]
    with path.open("w", encoding="cp1252", errors="replace", newline="") as file:
        csv.writer(file, delimiter=rng.choice(",;")).writerows(rows)


def read(path):
    lines = path.read_text("utf-8-sig").splitlines()
    return list(csv.reader(lines, delimiter=";" if ";" in lines[0] else ","))


class History:
    def __init__(self, folder, seed):
        self.rng, self.folder, self.table = random.Random(seed), folder, folder / "marks.csv"
        # Two namesakes who both give no ID cannot be told apart by anyone.
        self.people = [
            Person(name, self.rng.choice(IDS).format(k), name not in NAMES[:k])
            for k, name in enumerate(NAMES)
        ]
        self.owners, self.seats, self.day = {}, [], 0

    def hand_in(self):
        rng, person = self.rng, self.rng.choice(self.people)
        self.day += 1
        lesson = f"Lesson {rng.randrange(4)}"
        person.marks.setdefault(lesson, rng.random() < 0.7)
        lessons = {
            name: Record(steps={"Check": Entry(True, True, "1", right)})
            for name, right in person.marks.items()
            if name == lesson or rng.random() < 0.5
        }
        ids = (
            [person.student_id] * 3 + [f"{person.student_id}slip"] + [""] * person.may_leave_id_out
        )
        if rng.random() < 0.1:
            person.name += f" {person.student_id}son"
        signed = HandIn(person.name, f"2026-03-01T10:{self.day:02}:00Z", lessons, rng.choice(ids))
        (self.folder / (file := f"{self.day}.json")).write_text(json.dumps(signed.as_json()))
        self.owners[file] = person

    def rename_a_file(self):
        file = self.rng.choice(list(self.owners))
        (self.folder / file).rename(self.folder / f"x{file}")
        self.owners[f"x{file}"] = self.owners.pop(file)

    def correct_ids(self, share):
        headings, *rows = read(self.table)
        for row, person in zip(rows, self.seats, strict=True):
            if self.rng.random() < share:
                row[headings.index("student id")] = person.student_id
        with self.table.open("w", encoding="utf-8-sig", newline="") as file:
            csv.writer(file).writerows([headings, *rows])

    def mark(self):
        """Each file counts once, and a row holds one person's for ever."""
        mark_folder(self.folder, self.table)
        headings, *lines = read(self.table)
        rows = [dict(zip(headings, line, strict=True)) for line in lines]
        files = [row["file"].split(" | ") if row["file"] else [] for row in rows]
        assert sorted(file for own in files for file in own) == sorted(self.owners)
        self.seats += [self.owners[own[0]] for own in files[len(self.seats) :]]
        for own, row, person in zip(files, rows, self.seats, strict=True):
            assert all(self.owners[file] is person for file in own)
            assert bool(own) == bool(row["total"])
        return rows

    def run(self, rounds, save):
        for _ in range(rounds):
            for _ in range(self.rng.randrange(1, 7)):
                self.hand_in()
            self.rename_a_file()
            self.mark()
            self.correct_ids(share=0.3)
            if self.rng.random() < 0.7:
                save(self.table, self.rng)
        self.mark()
        self.correct_ids(share=1)
        totals = [(row["student id"], int(row["total"])) for row in self.mark() if row["total"]]
        earned = [(one.student_id, sum(one.marks.values())) for one in self.people if one.marks]
        assert sorted(totals) == sorted(earned)


@pytest.mark.parametrize("seed", range(40))
def test_with_a_table_that_is_saved_as_by_excel(seed, tmp_path):
    History(tmp_path, seed).run(6, as_excel_saves)


@pytest.mark.libreoffice
@pytest.mark.parametrize("seed", range(2))
def test_with_a_table_that_is_saved_by_libreoffice(seed, tmp_path):
    def save(path, rng):
        profile = f"-env:UserInstallation={(tmp_path / 'profile').as_uri()}"
        flags = ["--headless", "--convert-to", "csv", "--outdir", tmp_path / "saved"]
        subprocess.run(["soffice", profile, *flags, path], check=True, timeout=200)
        (tmp_path / "saved" / path.name).replace(path)

    (folder := tmp_path / "class").mkdir()
    History(folder, seed).run(5, save)
