"""A folder of hand-ins, merged into one for each student. All in them is a student's text."""

import os
import unicodedata
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path

from ..lesson.record import MAX_BYTES, HandIn, Record, comparable, hand_in_from
from ..lesson.step import drawing_name

# These reverse the text that follows them, and so could disguise a line of the report.
_BIDI_CONTROLS = {"LRE", "RLE", "LRO", "RLO", "PDF", "LRI", "RLI", "FSI", "PDI"}


@dataclass
class Collected:
    students: dict[tuple[str, ...], HandIn] = field(default_factory=dict)
    """By the names of the student's files, earliest first."""
    passed_over: dict[str, str] = field(default_factory=dict)
    """The reason, by the file's name."""
    remarks: list[str] = field(default_factory=list)
    """What was merged, and what the lecturer should look into."""


def printable(text: str) -> str:
    """With "?" for control characters. The spaces and joiners of any script stay."""

    def is_control(character: str) -> bool:
        breaks = unicodedata.category(character) in ("Cc", "Cs", "Zl", "Zp")
        return breaks or unicodedata.bidirectional(character) in _BIDI_CONTROLS

    return "".join("?" if is_control(character) else character for character in text)


def _read(path: Path) -> HandIn:
    if not path.is_file():
        is_link = path.is_symlink() and not path.exists()
        raise ValueError("It is a link to nowhere." if is_link else "It is not an ordinary file.")
    with path.open("rb") as file:
        hand_in = hand_in_from(file.read(MAX_BYTES + 1))
    if not comparable(hand_in.name):
        raise ValueError("It has no name in it.")
    return hand_in


def _by_student(found: dict[str, HandIn], remarks: list[str]) -> list[list[str]]:
    """An ID says who a student is. A file with none goes by its name, if that leaves no doubt."""
    ids_of: defaultdict[str, set[str]] = defaultdict(set)
    for hand_in in found.values():
        if student_id := comparable(hand_in.student_id):
            ids_of[comparable(hand_in.name)].add(student_id)
    files_of = defaultdict(list)
    for file, hand_in in found.items():
        name, student_id = comparable(hand_in.name), comparable(hand_in.student_id)
        if not student_id and len(ids_of[name]) == 1:
            (student_id,) = ids_of[name]
        elif not student_id and ids_of[name]:
            remarks.append(
                f"Conflict: {file} has no ID, and several students are called {hand_in.name}. "
                "It has a row of its own."
            )
        files_of[student_id, "" if student_id else name].append(file)
    first_spelling: dict[str, str] = {}
    for name in (name for _, name in files_of if name):
        if (other := first_spelling.setdefault(drawing_name(name), name)) != name:
            remarks.append(f"Kept apart, though they may be one student: {other} and {name}.")
    return list(files_of.values())


def _merged_lesson(records: dict[str, Record], conflicts: list[str]) -> Record:
    """The first answer to a question stands, as it does in a lesson."""
    whole = Record()
    for check in (False, True):
        parts = {file: record.questions(check) for file, record in records.items()}
        # Versions of a lesson may ask different questions, and only one version can count.
        fullest = max(parts.values(), key=lambda p: sum(e.given is not None for e in p.values()))
        whole.steps |= fullest
        first_in: dict[str, str] = {}
        for file, questions in parts.items():
            for title, entry in questions.items():
                if entry.given is None:
                    continue
                if title not in fullest:
                    conflicts.append(
                        f"{title!r} in {file} is from another version, and is left out"
                    )
                elif first_in.setdefault(title, file) == file:
                    whole.steps[title] = entry
                elif (entry.given, entry.right) != ((kept := whole.steps[title]).given, kept.right):
                    conflicts.append(
                        f"{title!r} has {str(kept.given)[:80]!r} in {first_in[title]}, which "
                        f"counts, and {entry.given[:80]!r} in {file}"
                    )
    return whole


def _merged(hand_ins: dict[str, HandIn], remarks: list[str]) -> HandIn:
    """`hand_ins` are one student's, by file, earliest first."""
    *earlier, latest = hand_ins.values()
    if not earlier:
        return latest
    student_id = next((one.student_id for one in hand_ins.values() if one.student_id), "")
    whole = HandIn(latest.name, latest.saved, student_id=student_id)
    advice = "" if student_id else " If these are namesakes, ask them for their student IDs."
    remarks.append(f"Merged for {whole.name}: {', '.join(hand_ins)}.{advice}")
    names = {drawing_name(comparable(one.name)): one.name for one in hand_ins.values()}
    if len(names) > 1:
        remarks.append(f"Conflict: the ID {student_id} comes with {' and '.join(names.values())}.")
    for lesson in dict.fromkeys(name for one in hand_ins.values() for name in one.lessons):
        records = {file: h.lessons[lesson] for file, h in hand_ins.items() if lesson in h.lessons}
        conflicts: list[str] = []
        whole.lessons[lesson] = _merged_lesson(records, conflicts)
        remarks += [f"Conflict for {whole.name}, in {lesson}: {what}." for what in conflicts]
    return whole


def _files(folder: Path) -> Iterator[tuple[str, Path]]:
    """Subfolders are read too, since course platforms make one for each student."""
    for path in sorted(folder.rglob("*")):
        name = path.relative_to(folder)
        if not (path.is_dir() or any(part.startswith((".", "__MACOSX")) for part in name.parts)):
            yield name.as_posix(), path


def collect(folder: Path, output: Path) -> Collected:
    if not folder.is_dir():
        raise ValueError(f"There is no folder {folder}. Name the one that holds the hand-ins.")
    collected, found = Collected(), {}
    for file, path in _files(folder):
        if os.path.realpath(path) != os.path.realpath(output):
            try:
                found[file] = _read(path)
            except (ValueError, OSError) as error:
                collected.passed_over[file] = str(error)
    found = dict(sorted(found.items(), key=lambda item: item[1].saved))
    students = {}
    for files in _by_student(found, collected.remarks):
        distinct: dict[str, HandIn] = {}
        for file in files:
            if twin := next((name for name in distinct if distinct[name] == found[file]), None):
                collected.passed_over[file] = f"It is a copy of {twin}."
            else:
                distinct[file] = found[file]
        students[tuple(distinct)] = _merged(distinct, collected.remarks)
    collected.students = dict(sorted(students.items(), key=lambda item: comparable(item[1].name)))
    return collected
