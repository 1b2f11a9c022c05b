"""A class's marks: a row for each student, and what the class found hardest."""

from collections import Counter
from collections.abc import Mapping
from pathlib import Path

from ...support.atomic import checked_target, write_atomically
from ...support.markup import counted
from ..lesson.record import HandIn, Record
from .hand_ins import collect, merged, printable
from .roster import FILE, NAME, OUT_OF, SAVED, TOTAL, Roster, Row, plain_id

_HARDEST = 3


def _is_finished(record: Record, in_check: int) -> bool:
    """A question may have been added to the check since the student was there."""
    return record.finished and record.out_of(True) >= in_check


def _score(part: str, word: str, answers: list[bool], out_of: int) -> dict[str, object]:
    """What was never begun is left blank, so that it does not look like wrong answers."""
    right, possible = (sum(answers), out_of) if answers else ("", "")
    return {f"{part} {word}": right, f"{part} out of": possible}


def _marks(hand_in: HandIn, in_checks: Mapping[str, int]) -> dict[str, object]:
    cells: dict[str, object] = {}
    marks, possible = list[bool](), 0
    for lesson, in_check in in_checks.items():
        record = hand_in.lessons.get(lesson, Record())
        checked, predicted = record.answered(True), record.answered(False)
        out_of = max(in_check, record.out_of(True))
        marks, possible = marks + checked, possible + out_of
        cells[f"{lesson}: finished"] = "yes" if _is_finished(record, in_check) else "no"
        cells |= _score(f"{lesson}: check", "mark", checked, out_of)
        cells |= _score(f"{lesson}: predictions", "right", predicted, record.out_of(False))
    return {TOTAL: sum(marks) if marks else "", OUT_OF: possible} | cells


def _enter(roster: Roster, students: Mapping[Row, HandIn], in_checks: Mapping[str, int]) -> None:
    """Write each student's marks into their row, and account for the rows that get none."""
    seated = {plain_id(row.student_id): row for row in students if row.student_id}
    # A hand-in whose ID was corrected has left its old row.
    moved = {(file, one.saved): row for row in students for file, one in row.hand_ins.items()}
    for row in roster.rows:
        before = row[TOTAL]
        latest = row[FILE].split(" | ")[-1], row[SAVED]
        if hand_in := students.get(row):
            about = {NAME: hand_in.name, FILE: " | ".join(row.hand_ins), SAVED: hand_in.saved}
            roster.put(row, about | _marks(hand_in, in_checks))
            if before.isdecimal() and int(before) > (now := int(row[TOTAL] or 0)):
                roster.doubts.append(f"The total of {row} falls from {before} to {now}.")
        elif first := seated.get(plain_id(row.student_id), moved.get(latest)):
            roster.put(row, dict.fromkeys([FILE, SAVED, *_marks(HandIn(), in_checks)], ""))
            roster.doubts.append(f"The marks of {row} are in row {first.number}.")
        elif row[NAME]:
            roster.doubts.append(f"Kept as it was: the row of {row}, which fits no hand-in.")


def _questions_in_checks(students: list[HandIn]) -> dict[str, int]:
    """The number of questions in the check of each lesson that anybody has opened."""
    most: Counter[str] = Counter()
    for one in students:
        for name, record in one.lessons.items():
            most[name] = max(most[name], record.out_of(True))
    return dict(sorted(most.items()))


def _lesson_summary(name: str, records: list[Record], students: int, in_check: int) -> list[str]:
    finished = [record for record in records if _is_finished(record, in_check)]
    lines = [f"{name}: {len(finished)} of {students} finished"]
    if most := max((record.out_of(True) for record in finished), default=0):
        mean = sum(sum(record.answered(True)) for record in finished) / len(finished)
        lines[0] += f", with a mean of {mean:.1f} of {most} in the check"
    answered: Counter[str] = Counter()
    wrong: dict[str, Counter[str]] = {}
    for record in records:
        for title, entry in record.questions(False).items():
            answered[title] += entry.is_answered
            if entry.given is not None and not entry.right:
                wrong.setdefault(title, Counter())[entry.given] += 1
    for title in sorted(wrong, key=lambda t: -wrong[t].total() / answered[t])[:_HARDEST]:
        ((given, times),) = wrong[title].most_common(1)
        usual = "asked to be shown" if given == "shown" else f"said {given[:80]!r}"
        lines.append(
            f"  {wrong[title].total()} of {answered[title]} missed {title!r}; {times} {usual}"
        )
    return lines


def mark_folder(folder: Path, output: Path, course: Mapping[str, int] | None = None) -> str:
    """Write the table, and give the summary.

    `course` has the lessons that count, in order, each with the number of questions in its check.
    """
    found, passed_over = collect(folder, output)
    roster = Roster(checked_target(output))
    left_out = [f"Not counted: {file}. {why}" for file, why in passed_over.items()]
    if not found:
        lines = [f"{folder} holds no hand-in that can be read.", *left_out]
        raise ValueError("\n".join(map(printable, lines)))
    roster.seat(found)
    students = {row: merged(row.hand_ins, roster.doubts) for row in roster.rows if row.hand_ins}
    handed_in = _questions_in_checks(list(students.values()))
    in_checks = {name: n or handed_in.get(name, 0) for name, n in (course or handed_in).items()}
    _enter(roster, students, in_checks)
    write_atomically(output, roster.content())

    lines = [f"{counted(len(students), 'student')}."]
    for name, in_check in in_checks.items():
        records = [one.lessons[name] for one in students.values() if name in one.lessons]
        lines += _lesson_summary(name, records, len(students), in_check)
    lines += [f"Not in the course: the lesson {one}." for one in handed_in if one not in in_checks]
    lines += [*roster.doubts, *roster.namesakes(), *left_out]
    lines.append("Hand-ins are marked as the student works, and are not proof against cheating.")
    return "\n".join(map(printable, lines))
