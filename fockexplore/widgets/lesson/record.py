"""A student's progress. The browser stores it, and a hand-in is the same JSON as a file."""

import json
import unicodedata
from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from ...support import checks
from .step import drawing_name, plain_name

FORMAT, VERSION = "fockexplore-hand-in", 1
MAX_BYTES = 2 * 10**6
MAX_NAME = 200
_IF_SET = ("draft", "held", "second")


@dataclass
class Entry:
    """One step. Only those that `ask` count; those in the end `check` give the mark."""

    asks: bool = False
    check: bool = False
    given: str | None = None
    right: bool = False
    hints: int = 0
    settings: dict[str, Any] = field(default_factory=dict)
    draft: str = ""
    """What has been typed or clicked, but not yet committed."""
    held: bool = False
    """The answer counts, but the key is held back: for a second try, or to go on playing."""
    second: str = ""
    """The answer of a second try. It is the first, `given`, that counts."""

    @property
    def is_answered(self) -> bool:
        return self.given is not None

    @property
    def is_open(self) -> bool:
        return self.given is None or self.held

    def as_json(self) -> dict[str, Any]:
        stored = vars(self) | {"settings": dict(self.settings)}
        return {key: value for key, value in stored.items() if value or key not in _IF_SET}


class Role(NamedTuple):
    """What a step is to its lesson."""

    asks: bool
    check: bool
    optional: bool


@dataclass
class Record:
    """One lesson. `name` is the one that its check was drawn for, and `at` a step's title."""

    name: str = ""
    at: str = ""
    steps: dict[str, Entry] = field(default_factory=dict)
    play: dict[str, Any] = field(default_factory=dict)

    def as_json(self) -> dict[str, Any]:
        steps = {title: entry.as_json() for title, entry in self.steps.items()}
        return {"name": self.name, "at": self.at, "steps": steps, "play": dict(self.play)}

    def questions(self, check: bool) -> dict[str, Entry]:
        return {title: e for title, e in self.steps.items() if e.asks and e.check == check}

    def out_of(self, check: bool) -> int:
        return len(self.questions(check))

    def answered(self, check: bool) -> list[bool]:
        """For each question that has an answer, whether that was right."""
        return [e.right for e in self.questions(check).values() if e.is_answered]

    def tally(self) -> dict[str, int]:
        """The questions that are still open, and the mark in the check."""
        asked = [entry.is_answered for entry in self.steps.values() if entry.asks]
        mark = {"right": sum(self.answered(True)), "out_of": self.out_of(True)}
        return {"done": asked.count(True), "open": asked.count(False), **mark}

    def fit_to(self, questions: Mapping[str, Role]) -> None:
        """Take on a lesson's steps. An optional one is for practice, unless it counted already.

        An answer to a step that is gone keeps its mark. For each of those, one step that is new to
        the student is left for practice, so that the lesson counts no more questions than it has.
        """
        gone = {title: entry for title, entry in self.steps.items() if title not in questions}
        for entry in gone.values():
            entry.asks = entry.asks and entry.is_answered
        standing = Counter(entry.check for entry in gone.values() if entry.asks)
        self.steps = {title: self.steps.get(title, Entry()) for title in questions} | gone
        for title, (asks, check, optional) in questions.items():
            entry = self.steps[title]
            counts = entry.asks and entry.is_answered if optional else asks
            is_practice = counts and not entry.asks and standing[check] > 0
            standing[check] -= is_practice
            entry.asks, entry.check = counts and not is_practice, check

    @property
    def finished(self) -> bool:
        tally = self.tally()
        return bool(tally["done"]) and not tally["open"]


@dataclass
class HandIn:
    name: str = ""
    saved: str = ""
    lessons: dict[str, Record] = field(default_factory=dict)
    student_id: str = ""

    def as_json(self) -> dict[str, Any]:
        return {
            "format": FORMAT,
            "version": VERSION,
            "name": self.name,
            "saved": self.saved,
            "lessons": {name: record.as_json() for name, record in self.lessons.items()},
        } | ({"id": self.student_id} if self.student_id else {})


def comparable(text: str) -> str:
    """A name or an ID, less what two typings of it may differ by: case, spaces, unseen marks."""
    return plain_name("".join(c for c in text if unicodedata.category(c) != "Cf"))


def _value(stored: Any, key: str, default: Any) -> Any:
    """What is stored under the key, which must have the type of its default. None allows text."""
    if not isinstance(stored, dict):
        raise ValueError(f"It is damaged: it has {checks.brief(stored)} in place of a table.")
    value = stored.get(key, default)
    if type(value) is not type(default) and not (default is None and isinstance(value, str)):
        raise ValueError(f"It is damaged: its {key} is {checks.brief(value)}.")
    return value


def _entry_from(stored: Any) -> Entry:
    return Entry(**{key: _value(stored, key, blank) for key, blank in vars(Entry()).items()})


def record_from(stored: Any) -> Record:
    return Record(
        name=_value(stored, "name", ""),
        at=_value(stored, "at", ""),
        steps={title: _entry_from(entry) for title, entry in _value(stored, "steps", {}).items()},
        play=_value(stored, "play", {}),
    )


def hand_in_from(content: bytes | str) -> HandIn:
    if len(content) > MAX_BYTES:
        raise ValueError(f"It is past the limit of {MAX_BYTES // 10**6} MB, so it is no hand-in.")
    try:
        stored = json.loads(content)
    except (ValueError, RecursionError):
        raise ValueError("It is not a hand-in, or it is cut short. Download it again.") from None
    if not isinstance(stored, dict) or stored.get("format") != FORMAT:
        raise ValueError("It is not a hand-in. That is the file which My progress downloads.")
    if stored.get("version") != VERSION:
        raise ValueError(
            f"It has format version {checks.brief(stored.get('version'))}, and this fockexplore "
            f"reads version {VERSION}. Upgrade fockexplore."
        )
    name, student_id = _value(stored, "name", ""), _value(stored, "id", "").strip()
    if max(len(name), len(student_id)) > MAX_NAME:
        raise ValueError(f"Its name or ID is past the limit of {MAX_NAME} characters.")
    lessons = {key: record_from(record) for key, record in _value(stored, "lessons", {}).items()}
    return HandIn(name, _value(stored, "saved", ""), lessons, student_id)


def changes(before: Mapping[str, Any], after: Mapping[str, Any]) -> list[dict[str, Any]]:
    """How a stored record must change, piece by piece. static/following.js applies these."""
    found = [
        {"part": part, "before": before.get(part, ""), "after": after[part]}
        for part in ("name", "at")
    ]
    found += [
        {"part": part, "key": key, "before": before.get(part, {}).get(key), "after": value}
        for part in ("steps", "play")
        for key, value in after[part].items()
    ]
    return [change for change in found if change["before"] != change["after"]]


def _is_begun(entry: Entry) -> bool:
    return bool(entry.settings or entry.draft or entry.hints)


def _is_further(entry: Entry, other: Entry) -> bool:
    """Whether it alone has an answer, or has gone on to the key from the same first answer."""
    if entry.given == other.given:
        return entry.held < other.held
    return not other.is_answered


def merged(here: HandIn, loaded: HandIn) -> HandIn:
    """All answers of both. Where they differ the file's stands, and of work in hand the newer."""
    mine, other_one = here.name, loaded.name
    if here.student_id and loaded.student_id:
        mine, other_one = here.student_id, loaded.student_id
    if mine and other_one and drawing_name(mine) != drawing_name(other_one):
        raise ValueError(
            f"It is the work of {checks.brief(other_one)}, and this browser holds that of "
            f"{checks.brief(mine)}. Download that if it is wanted, and press Forget all."
        )
    for name, record in here.lessons.items():
        theirs = loaded.lessons.setdefault(name, record)
        theirs.name = theirs.name or record.name
        is_newer = here.saved >= loaded.saved
        for title, entry in record.steps.items():
            other = theirs.steps.setdefault(title, entry)
            is_begun, is_blank = _is_begun(entry), not _is_begun(other)
            if _is_further(entry, other):
                theirs.steps[title] = entry
            elif entry.given == other.given and is_begun and (is_newer or is_blank):
                other.settings, other.draft = entry.settings, entry.draft
                other.hints = max(other.hints, entry.hints)
        for explorer, settings in record.play.items():
            if settings and (is_newer or not theirs.play.get(explorer)):
                theirs.play[explorer] = settings
    loaded.name, loaded.student_id = loaded.name or here.name, loaded.student_id or here.student_id
    return loaded
