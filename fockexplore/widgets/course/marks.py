"""A folder of hand-ins, as a table for the lecturer. All that is in them is a student's text."""

import csv
import io
from collections import Counter
from pathlib import Path
from typing import NamedTuple

from ...core.support.phrases import counted
from ...lab.atomic import write_atomically
from ..lesson.record import MAX_BYTES, HandIn, Record, hand_in_from
from ..lesson.step import plain_name

_FIRST_COLUMNS = ["name", "file", "saved"]
_HARDEST = 3


class Collected(NamedTuple):
    students: dict[str, HandIn]
    """By the file's name."""
    passed_over: dict[str, str]
    """The reason, by the file's name."""


def _read(path: Path) -> HandIn:
    if not path.is_file():
        raise ValueError("It is not an ordinary file.")
    with path.open("rb") as file:
        hand_in = hand_in_from(file.read(MAX_BYTES + 1))
    if not hand_in.name.strip():
        raise ValueError("It has no name in it.")
    return hand_in


def collect(folder: Path, output: Path) -> Collected:
    """Subfolders are read too, since course platforms make one for each student."""
    if not folder.is_dir():
        raise ValueError(f"There is no folder {folder}. Name the one that holds the hand-ins.")
    found, passed_over = {}, {}
    for path in sorted(folder.rglob("*")):
        name = path.relative_to(folder)
        hidden = any(part.startswith((".", "__MACOSX")) for part in name.parts)
        if not (hidden or path.is_dir() or path.resolve() == output.resolve()):
            try:
                found[name.as_posix()] = _read(path)
            except (ValueError, OSError) as error:
                passed_over[name.as_posix()] = str(error)
    latest: dict[str, str] = {}
    for file in sorted(found, key=lambda file: found[file].saved, reverse=True):
        if (kept := latest.setdefault(plain_name(found[file].name), file)) != file:
            same = found[file] == found[kept]
            passed_over[file] = (
                f"It is a copy of {kept}."
                if same
                else (
                    f"It has the same name in it as {kept}, which was saved no earlier, and counts."
                )
            )
    return Collected({latest[name]: found[latest[name]] for name in sorted(latest)}, passed_over)


def _printable(text: str) -> str:
    return "".join(c if c.isprintable() else "?" for c in text)


def _cell(text: str) -> str:
    """A spreadsheet runs a cell that starts like a formula, and may start a cell at any ;."""
    parts = _printable(text).split(";")
    risky = ("=", "+", "-", "@", "＝", "＋", "－", "＠")
    return ";".join("'" + part if part.lstrip(' "').startswith(risky) else part for part in parts)


def _lessons(collected: Collected) -> list[str]:
    return sorted({name for one in collected.students.values() for name in one.lessons})


def _right(record: Record, check: bool) -> int:
    return sum(e.right and e.given is not None for e in record.questions(check).values())


def table(collected: Collected) -> str:
    lessons, text = _lessons(collected), io.StringIO()
    parts = ("finished", "check mark", "check out of", "predictions right", "predictions out of")
    writer = csv.writer(text, lineterminator="\n")
    writer.writerow(
        _FIRST_COLUMNS + [_cell(f"{name}: {part}") for name in lessons for part in parts]
    )
    for file, hand_in in collected.students.items():
        row: list[object] = [_cell(hand_in.name), _cell(file), _cell(hand_in.saved)]
        for record in (hand_in.lessons.get(name, Record()) for name in lessons):
            row.append("yes" if record.finished else "no")
            for check in (True, False):
                count = len(record.questions(check))
                row += [_right(record, check), count] if count else ["", ""]
        writer.writerow(row)
    return text.getvalue()


def _lesson_summary(name: str, records: list[Record], students: int) -> list[str]:
    finished = [record for record in records if record.finished]
    lines = [f"{name}: {len(finished)} of {students} finished"]
    if most := max((len(record.questions(True)) for record in finished), default=0):
        mean = sum(_right(record, True) for record in finished) / len(finished)
        lines[0] += f", with a mean of {mean:.1f} of {most} in the check"
    answered: Counter[str] = Counter()
    wrong: dict[str, Counter[str]] = {}
    for record in records:
        for title, entry in record.questions(False).items():
            answered[title] += entry.given is not None
            if entry.given is not None and not entry.right:
                wrong.setdefault(title, Counter())[entry.given] += 1
    for title in sorted(wrong, key=lambda t: -wrong[t].total() / answered[t])[:_HARDEST]:
        ((given, times),) = wrong[title].most_common(1)
        usual = "asked to be shown" if given == "shown" else f"said {given[:80]!r}"
        lines.append(
            f"  {wrong[title].total()} of {answered[title]} missed {title!r}; {times} {usual}"
        )
    return lines


def summary(collected: Collected) -> str:
    students = list(collected.students.values())
    lines = [f"{counted(len(students), 'student')}."]
    for name in _lessons(collected):
        records = [one.lessons[name] for one in students if name in one.lessons]
        lines += _lesson_summary(name, records, len(students))
    lines += [f"Not counted: {file}. {why}" for file, why in sorted(collected.passed_over.items())]
    lines.append("Hand-ins are marked as the student works, and are not proof against cheating.")
    return "\n".join(map(_printable, lines))


def mark_folder(folder: Path, output: Path) -> str:
    """Write the table, and give the summary."""
    if output.is_file():
        with output.open("rb") as file:
            if (
                not file.read(200)
                .decode("utf-8-sig", "replace")
                .startswith(",".join(_FIRST_COLUMNS))
            ):
                raise ValueError(
                    f"{output} exists, and is no table of marks. Choose another --output."
                )
    collected = collect(folder, output)
    if not collected.students:
        reasons = (
            f"\n{_printable(f'{file}: {why}')}" for file, why in collected.passed_over.items()
        )
        raise ValueError(f"{folder} holds no hand-in that can be read.{''.join(reasons)}")
    # The byte-order mark makes Excel read the names as UTF-8.
    write_atomically(output, "\ufeff" + table(collected))
    return summary(collected)
