"""One step of a lesson: what its author writes, and what that comes to for one student."""

import hashlib
import re
import unicodedata
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from dataclasses import KW_ONLY, dataclass, field
from functools import cached_property
from html import unescape
from typing import Any, Self

from ...figures import Figure, maps
from ...figures.theme import INK, ORANGE, Trace, span_of
from ...figures.typeset import note
from ...support import checks
from ...support.mathml import unknown_tex
from ...typed.ambiguity import as_first_read
from ..frame.base import BaseExplorer, Scope
from ..frame.screen import Screen
from . import prose
from .questions import AskClick, Challenge, Question


@dataclass(frozen=True)
class Step:
    """A screen of a lesson. All text is Markdown with TeX, in which {{name:.3f}} is filled in.

    settings: where the explorer stands, as changes from its opening settings.
    plots, controls: the names of those to show. The controls are locked until the commit.
    ask: the question. Its answer is worked out after the changes `then`, made at the commit.
    reveal: the plots from the commit on, if they are other than `plots`.
    explain: shown from the commit on. hints: shown one at a time, on request.
    readout: a live sentence in place of the explorer's own; "" for none.
    values: more names for the text, as functions of the explorer's numbers.
    vary: for each setting, the values from which the student's name picks one.
    explorer: another explorer than the lesson's.
    optional: it is marked so, and the lesson can be finished without it.
    """

    title: str
    text: str
    _: KW_ONLY
    settings: Mapping[str, Any] = field(default_factory=dict)
    plots: Sequence[str] = ()
    controls: Sequence[str] = ()
    ask: Question | None = None
    then: Mapping[str, Any] = field(default_factory=dict)
    reveal: Sequence[str] = ()
    explain: str = ""
    hints: Sequence[str] = ()
    readout: str | None = None
    values: Mapping[str, Callable[[Any], Any]] = field(default_factory=dict)
    vary: Mapping[str, Sequence[Any]] = field(default_factory=dict)
    explorer: BaseExplorer | None = None
    optional: bool = False

    def __post_init__(self) -> None:
        for name in ("plots", "controls", "reveal", "hints"):
            if isinstance(value := getattr(self, name), str):
                object.__setattr__(self, name, [value])
        if not isinstance(self.ask, Question | None):
            raise TypeError(
                "ask must be an AskNumber, AskComplex, AskChoice, AskClick or Challenge."
            )
        if isinstance(self.ask, AskClick) and not self.plots:
            raise ValueError(f"{self.title!r} asks for a click, so it needs a plot in `plots`.")


class Steps:
    """A lesson's steps, gathered one cell at a time: `steps += Step(…)`.

    A step takes the place of an earlier one with its title, so that its cell can be run again.
    """

    def __init__(self) -> None:
        self._by_title: dict[str, Step] = {}

    def __iadd__(self, step: Step) -> Self:
        if not isinstance(step, Step):
            raise TypeError(f"Add one Step at a time; got {checks.brief(step)}.")
        if step.title in self._by_title:
            print(f"This replaces the step {step.title!r}. Run the Lesson's cell again to see it.")
        self._by_title[step.title] = step
        return self

    def __iter__(self) -> Iterator[Step]:
        return iter(self._by_title.values())

    def __getitem__(self, place: int) -> Step:
        return list(self)[place]

    def __len__(self) -> int:
        return len(self._by_title)


@contextmanager
def blamed_on(step: Step) -> Iterator[None]:
    """Name the step in any error, since its functions are the author's."""
    try:
        yield
    except Exception as error:
        problem = (
            str(error) if isinstance(error, ValueError) else f"{type(error).__name__}: {error}"
        )
        raise ValueError(f"In the step {step.title!r}: {problem}") from error


def plain_name(name: str) -> str:
    """The same for "Ada  Lovelace" and "ada lovelace"."""
    return " ".join(unicodedata.normalize("NFKC", name).casefold().split())


def drawing_name(name: str) -> str:
    """The name from which numbers are drawn. It is the same for "Lovelace, Ada" too."""
    return " ".join(sorted(plain_name(name).replace(",", " ").split())) or plain_name(name)


def number_from(text: str, size: int) -> int:
    """A number of so many bytes that looks random, and is always the same for the same text."""
    return int.from_bytes(hashlib.sha256(text.encode(errors="replace")).digest()[:size])


def _drawn(options: Sequence[Any], *words: str) -> Any:
    return options[number_from("\n".join(words), 8) % len(options)]


def _pin(z: Any, size: int, color: str, symbol: str, name: str) -> Trace:
    pin = maps.marks(z, size, color, name=name, showlegend=True)
    pin["marker"]["symbol"] = symbol
    return pin


def _pins(click: complex | None, answers: Any) -> Iterator[Trace]:
    """The right points, and on top of them the student's."""
    if answers is not None:
        size, symbol = (20, "circle-open") if len(answers) < 4 else (4, "circle")
        yield _pin(answers, size, INK, symbol, "answer")
    if click is not None:
        yield _pin(click, 14, ORANGE, "x", "your click")


class Posed:
    """A step with its numbers drawn and its text filled in."""

    def __init__(self, step: Step, explorer: BaseExplorer, student: str = "") -> None:
        self.step, self.explorer = step, step.explorer or explorer
        self.is_challenge = isinstance(step.ask, Challenge)
        who = plain_name(student)
        drawn = {name: _drawn(of, who, step.title, name) for name, of in step.vary.items()}
        self.settings = {**step.settings, **drawn}
        self.solved_settings = {**self.settings, **step.then}
        self.figures: dict[str, Figure] = {}

    @cached_property
    def before(self) -> Any:
        return self.explorer.numbers_at(**self.settings)

    @cached_property
    def after(self) -> Any:
        return self.explorer.numbers_at(**self.solved_settings)

    def _filled(self, text: str, found: Any) -> str:
        def look_up(name: str) -> Any:
            if name == "answer" and self.step.ask:
                return self.step.ask.solve(self.after)
            return (
                self.step.values[name](found) if name in self.step.values else getattr(found, name)
            )

        return prose.filled(text, look_up)

    def html(self, text: str, solved: bool = False) -> str:
        return prose.html(self._filled(text, self.after if solved else self.before))

    def line(self, text: str) -> str:
        return prose.inline_html(self._filled(text, self.before))

    def result(self, given: str) -> dict[str, Any]:
        assert self.step.ask
        marking = self.step.ask.mark(given, self.after, self.line)
        return marking._asdict() | {"reply": self.html(marking.reply, solved=True)}

    def stored_result(self, given: str) -> dict[str, Any]:
        """As `result`, for an answer that an earlier release may have read in one of two ways."""
        return self.result(as_first_read(given, self.result))

    def is_met(self) -> bool:
        """Whether it is a challenge whose goal the explorer meets now."""
        found, ask = self.explorer.numbers, self.step.ask
        return isinstance(ask, Challenge) and found is not None and bool(ask.answer(found))

    def _is_as_asked(self, ask: AskClick) -> bool:
        """Whether the plot is still the one to which the click and its answer belong."""
        now, asked = self.explorer.settings, self.explorer.settings_at(**self.solved_settings)
        return all(now[name] == asked[name] for name in now.keys() - set(ask.moves or ()))

    def _figures(self, screen: Screen[Any], solved: bool, point: str) -> dict[str, Figure]:
        step = self.step
        names = step.reveal if solved and step.reveal else step.plots
        figures = screen.figures(names)
        if isinstance(step.ask, AskClick) and (not solved or self._is_as_asked(step.ask)):
            click = step.ask.point(point) if point else None
            pins = _pins(click, step.ask.solve(self.after) if solved else None)
            first = figures[names[0]]
            figures[names[0]] = Figure(first, data=[*first["data"], *pins])
        if not names and (step.ask or step.reveal):
            figures["veil"] = note("The picture comes once you have committed to an answer.")
        # Two columns: a wide plot has a row to itself, and so has one that is left over.
        wide = [span_of(shown) > 1 for shown in figures.values()]
        count = len(wide)
        alone = 0 if any(wide[:1]) else count - 1
        for k, shown in enumerate(figures.values()):
            # Its number in the whole explorer's pipeline means nothing here.
            heading = shown["layout"]["title"]
            heading["text"] = re.sub(r"^\d\. ", "", heading["text"])
            odd = count % 2 and k == alone
            shown.spanning(2 if odd or (count == 2 and any(wide)) else 1)
        self.figures = figures
        return figures

    def scope(self, solved: bool, point: str = "", **hooks: Any) -> Scope:
        """What the explorer shows, before the commit or once `solved`. `point` is the click."""
        readout = self.step.readout

        def sentence(found: Any) -> str | None:
            # A student may move to where the readout's number does not exist.
            with suppress(ValueError):
                return readout and prose.inline_html(self._filled(readout, found))
            return None

        return Scope(
            lambda screen: self._figures(screen, solved, point),
            self.step.controls,
            locked=not (solved or self.is_challenge),
            sentence=sentence,
            **hooks,
        )

    def pictures(self, solved: bool) -> dict[str, Figure]:
        """The step's plots, for which the explorer is moved."""
        settings = self.solved_settings if solved else self.settings
        self.explorer.show_only(self.scope(solved or not self.step.ask), **settings)
        if self.explorer.numbers is None:
            raise ValueError(
                re.sub("<small>.*|<.*?>", "", unescape(self.explorer.children[1].value))
            )
        return self.figures

    def rehearse(self) -> Any:
        step, ask = self.step, self.step.ask
        shown = [self.html(text) for text in (step.text, *step.hints)]
        for solved in (False, True):
            self.pictures(solved)
        later = [step.explain, step.readout or "", *(ask.replies() if ask else ())]
        shown += [self.html(text, solved=True) for text in later]
        if ask:
            shown += [self.line(ask.prompt)]
            shown += [words for _, words in ask.form(self.line).get("choices", ())]
        if unknown := unknown_tex("".join(shown)):
            raise ValueError(
                f"This TeX is not known: {', '.join(unknown)}. Check its spelling, or write it "
                "with plain LaTeX and amsmath. An & needs an environment such as aligned."
            )
        if not ask:
            return None
        if self.is_challenge and ask.answer(self.before):
            raise ValueError("The challenge is met before anything is moved. Start further off.")
        self.result(ask.model_answer(self.after))
        return ask.solve(self.after)
