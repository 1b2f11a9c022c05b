"""A folder of hand-ins, and how several of one student's become one. All in them is their text."""

import os
import unicodedata
from collections.abc import Iterator
from pathlib import Path

from ..lesson.record import MAX_BYTES, HandIn, Record, comparable, hand_in_from
from ..lesson.step import drawing_name

# These reverse the text that follows them, and so could disguise a line of the report.
_BIDI_CONTROLS = {"LRE", "RLE", "LRO", "RLO", "PDF", "LRI", "RLI", "FSI", "PDI"}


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


def _merged_lesson(records: dict[str, Record], conflicts: list[str]) -> Record:
    """The first answer to a question stands, as it does in a lesson."""
    whole = Record()
    for check in (False, True):
        parts = {file: record.questions(check) for file, record in records.items()}
        # Versions of a lesson may ask different questions, and only one version can count.
        fullest = max(parts.values(), key=lambda p: sum(e.is_answered for e in p.values()))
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


def merged(hand_ins: dict[str, HandIn], remarks: list[str]) -> HandIn:
    """`hand_ins` are one student's, by file, earliest first."""
    *earlier, latest = hand_ins.values()
    if not earlier:
        return latest
    whole = HandIn(latest.name, latest.saved)
    advice = "" if latest.student_id else " If these are namesakes, ask them for their student IDs."
    remarks.append(f"Merged for {whole.name}: {', '.join(hand_ins)}.{advice}")
    names = {drawing_name(comparable(one.name)): one.name for one in hand_ins.values()}
    if len(names) > 1:
        remarks.append(
            f"Conflict: one ID comes with {' and '.join(names.values())}. If they are not one "
            'student, correct the ID in the table, or else the "id" in the hand-in.'
        )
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


def collect(folder: Path, output: Path) -> tuple[dict[str, HandIn], dict[str, str]]:
    """The hand-ins by file, earliest first, and why each other file was passed over."""
    if not folder.is_dir():
        raise ValueError(f"There is no folder {folder}. Name the one that holds the hand-ins.")
    found: dict[str, HandIn] = {}
    passed_over = {}
    for file, path in _files(folder):
        if os.path.realpath(path) != os.path.realpath(output):
            try:
                hand_in = _read(path)
                if twin := next((name for name in found if found[name] == hand_in), None):
                    raise ValueError(f"It is a copy of {twin}.")
                found[file] = hand_in
            except (ValueError, OSError) as error:
                passed_over[file] = str(error)
    return dict(sorted(found.items(), key=lambda item: item[1].saved)), passed_over
