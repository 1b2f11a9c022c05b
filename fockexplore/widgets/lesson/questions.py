"""The kinds of answer. Each right answer is a function of the explorer's numbers."""

import re
import zlib
from collections.abc import Callable, Mapping
from dataclasses import KW_ONLY, dataclass, field
from html import escape
from typing import Any, NamedTuple

import numpy as np

from ...support import checks
from ...support.checks import Array
from ...support.mathml import read_as
from ...typed.ambiguity import Ambiguous
from ...typed.answers import parse_complex, parse_number, read_answer
from .prose import written

Render = Callable[[str], str]
_USUALLY_WITHIN = "3%"


def _is_whole(value: complex) -> bool:
    return abs(value) > 0.5 and abs(value - round(value.real)) < 1e-9


def _figures_in(typed: str) -> int:
    """The significant figures of a plain number, or 0 for an expression."""
    plain = re.fullmatch(r"[-+−]?(\d*)(?:[.,](\d*))?\s*(%|e[-+−]?\d+)?", typed.strip())
    if not plain:
        return 0
    digits = plain[1].rstrip("0") if plain[2] is None else plain[1] + plain[2]
    return len(digits.lstrip("0"))


def _coordinate(typed: str, before: str = "", after: str = "") -> float:
    """One of a point's two numbers. If it is in doubt, each reading is that of the whole point."""
    try:
        return parse_number(typed)
    except Ambiguous as doubt:
        raise Ambiguous(*(before + reading + after for reading in doubt.readings)) from None


def _as_said(typed: str) -> str:
    return escape(typed.strip().replace("-", "−"))


class Marking(NamedTuple):
    right: bool
    said: str
    """The student's answer as HTML, as is the `truth`."""
    truth: str
    reply: str = ""
    """What to say to this answer in particular, in Markdown."""


@dataclass(frozen=True)
class Question:
    prompt: str
    answer: Callable[[Any], Any]

    def __post_init__(self) -> None:
        if not callable(self.answer):
            raise TypeError(
                "answer must be a function of the explorer's numbers, such as "
                f"lambda found: found.chance; got {checks.brief(self.answer)}."
            )

    def form(self, render: Render) -> dict[str, Any]:
        """What the page needs to take an answer. It holds nothing of the right one."""
        raise NotImplementedError

    def solve(self, found: Any) -> Any:
        raise NotImplementedError

    def replies(self) -> list[str]:
        return []

    def reading(self, draft: str) -> str:
        """How a typed answer is read, as HTML. Raises ValueError if it cannot be."""
        return ""

    def model_answer(self, found: Any) -> str:
        """The right answer, as a student would give it."""
        return str(self.solve(found))

    def mark(self, given: str, found: Any, render: Render) -> Marking:
        """Raises ValueError, with words for the student, if `given` is no answer at all."""
        raise NotImplementedError


@dataclass(frozen=True)
class AskNumber(Question):
    """Right if it is `within` that much of the answer: a number, or a share such as "10%".

    Unless that is 0, the answer rounded to two figures is right too. By default a whole number must
    be met to within a half.

    `slips` maps a reply to the wrong value that earns it, again as a function of the numbers.
    """

    _: KW_ONLY
    within: float | str = _USUALLY_WITHIN
    slips: Mapping[str, Callable[[Any], Any]] = field(default_factory=dict)

    def form(self, render: Render) -> dict[str, Any]:
        return {"kind": "number"}

    def solve(self, found: Any) -> float:
        value = complex(self.answer(found))
        if abs(value.imag) > 1e-9:
            raise ValueError(f"The answer must be real, so ask for one part of {value}.")
        return value.real

    def replies(self) -> list[str]:
        return list(self.slips)

    def reading(self, draft: str) -> str:
        shown = read_as(read_answer(draft).tex)
        return shown if _figures_in(draft) else f"{shown} = {written(parse_complex(draft))}"

    def _near(self, value: complex, target: complex) -> bool:
        within = self.within
        margin = parse_number(within) * abs(target) if isinstance(within, str) else within
        if within == _USUALLY_WITHIN and _is_whole(target):
            margin = min(margin, 0.49)
        return abs(value - target) <= margin + 1e-12

    def mark(self, given: str, found: Any, render: Render) -> Marking:
        value, truth = parse_number(given), self.solve(found)
        right = self._near(value, truth)
        slips = (r for r, slip in self.slips.items() if self._near(value, np.real(slip(found))))
        plain = given.replace("−", "-").strip(" +-").replace(".", "", 1).isdecimal()
        figures = _figures_in(given) if self.within and not _is_whole(truth) else 0
        if not right and figures in (1, 2) and value == float(f"{truth:.2g}"):
            right = True
        elif not right and figures == 1 and value == float(f"{truth:.1g}"):
            raise ValueError("That may be right as far as it goes. Give one more digit.")
        said = _as_said(given)
        if not plain:
            said += f" = {written(value)}"
        return Marking(right, said, written(truth), "" if right else next(slips, ""))


@dataclass(frozen=True)
class AskComplex(AskNumber):
    """As `AskNumber`, for an answer such as 0.2 − 0.3i. `within` is a distance in the plane."""

    def form(self, render: Render) -> dict[str, Any]:
        return {"kind": "number", "example": "a complex number, such as 0.2 - 0.3i"}

    def solve(self, found: Any) -> Any:
        return complex(self.answer(found))

    def mark(self, given: str, found: Any, render: Render) -> Marking:
        value, truth = parse_complex(given), self.solve(found)
        right = self._near(value, truth)
        slips = (reply for reply, slip in self.slips.items() if self._near(value, slip(found)))
        return Marking(right, _as_said(given), written(truth), "" if right else next(slips, ""))


@dataclass(frozen=True)
class AskChoice(Question):
    """`choices` maps each choice to its reply. `answer` gives the right one, or its index."""

    choices: Mapping[str, str]

    def form(self, render: Render) -> dict[str, Any]:
        # Authors tend to put the right choice last.
        mixed = sorted(self.choices, key=lambda text: zlib.crc32(text.encode()))
        return {"kind": "choice", "choices": [[text, render(text)] for text in mixed]}

    def replies(self) -> list[str]:
        return list(self.choices.values())

    def solve(self, found: Any) -> str:
        right, options = self.answer(found), list(self.choices)
        if isinstance(right, str):
            return checks.choice("The answer", str(right), options)
        return options[checks.integer("The answer's index", int(right), 0, len(options) - 1)]

    def mark(self, given: str, found: Any, render: Render) -> Marking:
        if given not in self.choices:
            raise ValueError("Choose one of the answers.")
        truth = self.solve(found)
        return Marking(given == truth, render(given), render(truth), self.choices[given])


@dataclass(frozen=True)
class AskClick(Question):
    """A click on the step's first plot. `answer` gives x + iy, or an array of all right points.

    `moves` names two sliders that go to the click at the commit.
    """

    _: KW_ONLY
    within: float = 0.3
    moves: tuple[str, str] | None = None

    def form(self, render: Render) -> dict[str, Any]:
        return {"kind": "click"}

    def solve(self, found: Any) -> Array:
        return checks.points(self.answer(found), "The answer").ravel()

    def model_answer(self, found: Any) -> str:
        point = self.solve(found)[0]
        return f"{point.real}; {point.imag}"

    @staticmethod
    def point(given: str) -> complex:
        x, _, y = given.partition(";")
        if not x.strip() or not y.strip():
            raise ValueError("Click the plot, or type both numbers.")
        return complex(_coordinate(x, after=f";{y}"), _coordinate(y, before=f"{x};"))

    def reading(self, draft: str) -> str:
        self.point(draft)
        x, y = (read_answer(part).tex for part in draft.split(";"))
        return read_as(rf"({x},\ {y})")

    def mark(self, given: str, found: Any, render: Render) -> Marking:
        point, targets = self.point(given), self.solve(found)
        nearest = targets[np.abs(targets - point).argmin()]
        said, truth = (
            f"({written(z.real, '.2f')}, {written(z.imag, '.2f')})" for z in (point, nearest)
        )
        if len(targets) > 1:
            truth += ", for example"
        return Marking(bool(abs(nearest - point) <= self.within), said, truth)


@dataclass(frozen=True)
class Challenge(Question):
    """`answer` says whether the explorer's numbers meet the goal, as `then` must."""

    def form(self, render: Render) -> dict[str, Any]:
        return {"kind": "challenge"}

    def solve(self, found: Any) -> str:
        if not self.answer(found):
            raise ValueError("The step's `then` does not meet its challenge. Give one that does.")
        return "met"

    def mark(self, given: str, found: Any, render: Render) -> Marking:
        return Marking(checks.choice("The answer", given, ("met", "shown")) == "met", "", "")
