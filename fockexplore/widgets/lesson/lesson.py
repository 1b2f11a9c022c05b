"""Steps over an explorer, an end check, and free play."""

from collections.abc import Iterable, Mapping
from contextlib import ExitStack, suppress
from copy import deepcopy
from functools import partial
from html import escape
from pathlib import Path
from typing import Any

import ipywidgets
import traitlets

from ...catalogue.listings import catalogue, links_onward
from ...figures.typeset import note
from ...support import checks, trust
from ...typed.ambiguity import Ambiguous, as_first_read
from ..frame.assets import asset, widget_script
from ..frame.base import NOTHING, BaseExplorer, Scope
from ..frame.controls import stored_settings
from ..frame.links import dashboard_of
from ..frame.page import Page, reveal, styled
from ..frame.snapshot import family
from ..frame.tunable import nearest_positions
from .progress_store import ProgressStore, display_links
from .questions import AskClick, Question
from .record import MAX_NAME, Entry, Record, Role, changes, record_from
from .step import Posed, Step, blamed_on, drawing_name
from .workbooks import TITLES

FREE_PLAY = "Free play"
# While presenting, a check draws its numbers from this name.
_THE_ROOM = "the room"


class _Card(ProgressStore):
    _esm = widget_script(
        "keeper.js", "following.js", "workbooks.js", "latex.js", "presenting.js", "card.js"
    )
    _css = asset("keeper.css", "lesson.css")
    lesson = traitlets.Unicode()
    written = traitlets.Int()
    onward: Any = traitlets.List()
    workbook: Any = traitlets.List()
    explorers: Any = traitlets.List()
    card: Any = traitlets.Dict()
    reading = traitlets.Unicode()


def _reading(posed: Posed, draft: str) -> str:
    """HTML that shows how an answer is read, while it is being typed."""
    try:
        return posed.step.ask.reading(draft) if posed.step.ask and draft else ""
    except Ambiguous as doubt:
        return escape(str(doubt))
    except ValueError:  # it may be half typed
        return ""


def _has_changed(posed: Posed, entry: Entry) -> bool:
    """Whether the question has been edited, so that the answer would no longer get its mark."""
    if entry.given is None:
        return False
    try:
        posed.stored_result(entry.second or entry.given)
        return bool(posed.stored_result(entry.given)["right"] != entry.right)
    except (ValueError, AssertionError):
        return True


def _plain(settings: Mapping[str, Any], base: Mapping[str, Any]) -> dict[str, Any]:
    """The settings that differ from `base`, and that JSON can hold."""
    return {k: v for k, v in settings.items() if isinstance(v, str | int | float) and v != base[k]}


class Lesson(Page):
    """`steps`, then the questions of the `check`, then the whole explorer.

    `name` is what progress is stored under, and heads the lesson's columns of marks.
    Free play links to the next lesson in the folder. `onward` maps the words of further links to
    notebooks beside this one.
    `workbook` names one of the workbooks, such as "b_rings.ipynb", to offer there too.
    """

    def __init__(
        self,
        name: str,
        explorer: BaseExplorer,
        steps: Iterable[Step],
        check: Iterable[Step] = (),
        *,
        onward: Mapping[str, str] | None = None,
        workbook: str | None = None,
    ) -> None:
        if not isinstance(explorer, BaseExplorer):
            raise TypeError(
                f"explorer must be one, such as Explorer(); got {checks.brief(explorer)}."
            )
        self.name, self.explorer = str(name), explorer
        self.steps, self.check = tuple(steps), tuple(check)
        everything = self.steps + self.check
        if not everything or not all(isinstance(step, Step) for step in everything):
            raise TypeError("steps and check must be lists of Step, with at least one in all.")
        self._by_title = {step.title: step for step in everything}
        if len(self._by_title) < len(everything) or FREE_PLAY in self._by_title:
            raise ValueError("Progress is kept by title, so give each step a title of its own.")
        self._titles = [*self._by_title, FREE_PLAY]
        self._roles: dict[str, Role] = {}
        # In free play, each further explorer goes by the first step that has it.
        self._explorers = {explorer: "The explorer"}
        for place, step in enumerate(everything):
            self._roles[step.title] = Role(bool(step.ask), place >= len(self.steps), step.optional)
            self._explorers.setdefault(step.explorer or explorer, step.title)
        self._openings = {one: one.settings_at() for one in self._explorers}
        course = catalogue(Path(), check_syntax=False)
        links = links_onward(course, self.name, dict(onward or {}))
        written = sum(one.questions for one in course if one.lesson == self.name)
        self._card = _Card(
            lesson=self.name,
            onward=list(links.items()),
            written=written,
            explorers=list(self._explorers.values()),
        )
        if workbook is not None:
            title = TITLES[checks.choice("workbook", workbook, TITLES)]
            self._card.workbook = [workbook, f"Workbook {title}"]
        self._card.on_msg(self._receive)
        self._frame = styled(ipywidgets.Box([self._card, *self._explorers]), "fx-frame")
        super().__init__([self._frame])
        styled(self, "fx-dashboard", "fx-lesson")
        for one in self._explorers:
            one.remove_class("fx-dashboard")
            one.add_class("fx-stage")
            one.observe(partial(self._played, one), list(one.settings))
        self._restored, self._moving, self._pins = False, False, 0
        self._posed: Posed | None = None
        self._base: dict[str, Any] = {}
        # The record as the browser is believed to hold it, and the name as the student wrote it.
        self._stored: dict[str, Any] = {}
        self._student, self._saves = "", 0
        # While presenting, this holds the student's own record, and a scratch one is in use.
        self._set_aside: Record | None = None
        self._adopt(Record())
        self._untouched = self._record.as_json()

    def _ipython_display_(self) -> None:
        display_links(self._card.onward, hidden=True)
        super()._ipython_display_()

    def _adopt(self, record: Record, redraw: bool = True) -> None:
        record.fit_to(self._roles)
        if record.at not in self._titles:
            record.at = self._titles[0]
        self._record = record
        if redraw:
            self._go(record.at)
        else:
            self._publish()

    @property
    def _entry(self) -> Entry:
        """That of the step which is open."""
        return self._record.steps[self._record.at]

    # Moving about.

    def _go(self, title: str) -> None:
        self._record.at, self._moving = title, True
        try:
            if title == FREE_PLAY:
                self._open_free_play()
            else:
                self._open_step(self._by_title[title], self._entry)
        finally:
            self._moving = False
        self._publish()

    def _open_free_play(self) -> None:
        self._posed, played = None, self._played_with()
        self._uncover(played)
        self._show(played, None, {}, self._record.play.get(type(played).__name__))

    def _played_with(self) -> BaseExplorer:
        named = {words: one for one, words in self._explorers.items()}
        return named.get(str(self._record.play.get(FREE_PLAY)), self.explorer)

    def _uncover(self, chosen: BaseExplorer) -> None:
        for one in self._explorers:
            reveal(one, one is chosen)
            if one is not chosen:
                one.show_only(NOTHING)

    def _open_step(self, step: Step, entry: Entry) -> None:
        if step.vary and not self._record.name:
            self._record.name = drawing_name(self._student)
        self._posed = posed = Posed(step, self.explorer, self._record.name)
        self._uncover(posed.explorer)
        if self._needs_name():
            veil = {"veil": note("The numbers of the check are drawn from your name.").spanning(2)}
            posed.explorer.show_only(Scope(lambda screen: veil, locked=True))
            return
        entry.held = entry.held and not _has_changed(posed, entry)
        solved = not (entry.is_open and step.ask)
        picks, point = {}, ""
        if isinstance(step.ask, AskClick):
            with suppress(ValueError):  # a draft may be half typed
                point = as_first_read(entry.given or entry.draft, step.ask.point)
                point = "" if self._set_aside and solved else point
            picks[step.plots[0]] = partial(self._pin, step.title)
        scope = posed.scope(solved, point, picks=picks, watch=self._watch)
        settings = posed.solved_settings if solved and entry.given != "met" else posed.settings
        self._base = self._openings[posed.explorer] | settings
        self._show(posed.explorer, scope, settings, None if scope.locked else entry.settings)

    def _pin(self, title: str, x: float, y: float) -> None:
        self._record.steps[title].draft = f"{x:.2f}; {y:.2f}"
        self._pins += 1
        self._go(title)

    @staticmethod
    def _show(one: BaseExplorer, scope: Scope | None, settings: dict[str, Any], own: Any) -> None:
        """`own` are settings that the student left, which an edited lesson may no longer take."""
        if own:
            with suppress(ValueError, TypeError):
                return one.show_only(scope, **settings | stored_settings(one, own))
        one.show_only(scope, **settings)

    def _needs_name(self) -> bool:
        return bool(self._posed and self._posed.step.vary and not self._record.name)

    def _watch(self) -> None:
        if self._posed and not self._moving:
            self._entry.settings = _plain(self._posed.explorer.settings, self._base)
            self._publish()

    def _played(self, one: BaseExplorer, change: Any) -> None:
        if not self._posed and not self._moving:
            self._record.play[type(one).__name__] = _plain(one.settings, self._openings[one])
            self._save()

    def _commit(self, posed: Posed, given: str) -> None:
        entry = self._entry
        if not (entry.is_open and posed.step.ask) or self._needs_name():
            return
        if entry.held:
            if given not in (entry.given, "shown"):
                posed.result(given)  # this refuses what is no answer
                entry.second = given
            entry.held = False
        else:
            if posed.is_challenge and given == "met":
                raise ValueError("The goal is not met yet.")
            result = posed.result(given)
            entry.given, entry.right = given, result["right"]
            entry.held = bool(result["reply"]) and not entry.right
        entry.settings, entry.draft = entry.settings if entry.given == "met" else {}, ""
        if isinstance(ask := posed.step.ask, AskClick) and ask.moves:
            point = ask.point(given)
            places = dict(zip(ask.moves, (point.real, point.imag), strict=True))
            entry.settings = nearest_positions(posed.explorer, places)
        self._go(posed.step.title)

    # Presenting.

    def _present(self, on: bool, step: int) -> None:
        """`step` counts from 1. Without one, the slides begin where the lesson stands."""
        titles, own = self._titles, self._set_aside
        if on and not own:
            self._set_aside = self._record
            at = titles[step - 1] if 0 < step <= len(titles) else self._record.at
            self._adopt(Record(_THE_ROOM, at, play=deepcopy(self._record.play)))
        elif own and not on:
            self._set_aside = None
            self._adopt(own)

    def _slide(self, move: str) -> None:
        """Forward reveals an open question before it goes on, and back covers an answer first."""
        if (posed := self._posed) and (ask := posed.step.ask):
            entry, title = self._entry, posed.step.title
            if entry.is_open and move != "back":
                self._commit(
                    posed, "shown" if posed.is_challenge else ask.model_answer(posed.after)
                )
                return
            if not entry.is_open and move != "forward":
                self._record.steps[title] = Entry(entry.asks, entry.check)
                self._go(title)
                return
        titles = self._titles
        place = titles.index(self._record.at) + (1 if move == "forward" else -1)
        if move != "reveal" and 0 <= place < len(titles):
            self._go(titles[place])

    # What the page is told.

    def _question_card(self, posed: Posed, ask: Question) -> dict[str, Any]:
        """While the question is open."""
        step, entry = posed.step, self._entry
        card = {
            "ask": ask.form(posed.line),
            "hints": [posed.html(hint) for hint in step.hints[: entry.hints]],
            "more_hints": entry.hints < len(step.hints),
            "draft": entry.draft,
            "met": entry.right,
        }
        if entry.given is not None:
            card["first"] = first = posed.stored_result(entry.given)
            del first["truth"]
        if isinstance(ask, AskClick) and posed.figures:
            layout = posed.figures[step.plots[0]]["layout"]
            axes = [layout[f"{k}axis"]["title"]["text"] or k for k in "xy"]
            card |= {"axes": axes, "pins": self._pins}
        return card

    def _answer_card(self, posed: Posed, given: str) -> dict[str, Any]:
        """Once the key is out. The answer of a second try is shown beside the first."""
        second = self._entry.second
        result = posed.stored_result(second or given)
        if self._set_aside and given != "met":
            result |= {"shown": True, "right": True}
        return (
            {"result": result, "first": posed.stored_result(given)}
            if second
            else {"result": result}
        )

    def _step_card(self, posed: Posed) -> dict[str, Any]:
        step, entry, ask = posed.step, self._entry, posed.step.ask
        card: dict[str, Any] = {
            "title": step.title,
            "check": entry.check,
            "optional": step.optional,
            "practice": bool(ask) and not (entry.asks or step.optional),
        }
        if self._needs_name():
            return card | {"text": "", "ask": {"kind": "name"}}
        card["text"] = posed.html(step.text)
        if ask:
            card["prompt"] = posed.line(ask.prompt)
        if _has_changed(posed, entry):
            card["changed"] = {"said": entry.given, "right": entry.right}
        elif ask and entry.is_open:
            return card | self._question_card(posed, ask)
        elif entry.given is not None:
            card |= self._answer_card(posed, entry.given)
        return card | {"explain": posed.html(step.explain, solved=True)}

    def _count_a_met_goal(self, posed: Posed) -> None:
        """The step stays as it is, since the student's hand may still be on a slider."""
        entry = self._entry
        if not entry.is_answered and not self._needs_name() and posed.is_met():
            entry.given, entry.right, entry.held = "met", True, True

    def _publish(self) -> None:
        step, reading = None, ""
        if posed := self._posed:
            self._count_a_met_goal(posed)
            with trust.collected_warnings():  # the explorer shows them, beside its own numbers
                step = self._step_card(posed)
            reading = _reading(posed, step.get("draft", ""))
        marks = [
            {
                "title": title,
                "check": entry.check,
                "optional": self._roles[title].optional,
                "done": entry.is_answered,
                "right": entry.right,
            }
            for title, entry in self._record.steps.items()
            if title in self._roles
        ]
        with self._card.hold_sync():
            self._card.card = {
                "steps": marks,
                "step": step,
                "tally": self._record.tally(),
                "slide": self._titles.index(self._record.at) + 1 if self._set_aside else 0,
                "played": self._explorers[self._played_with()],
            }
            self._card.reading = reading
        self._save()

    def _save(self) -> None:
        if self._set_aside:
            return
        # Until the browser has said what it holds, saving would overwrite that.
        if self._restored and (changed := changes(self._stored, record := self._record.as_json())):
            message: dict[str, Any] = {"event": "save", "record": record, "changes": changed}
            self._saves += 1
            message |= {"is_new": not self._stored, "student": self._student, "count": self._saves}
            self._stored = record
            self._card.send(message)

    def _read(self, stored: Any, name: str) -> Record:
        record = record_from(stored or {})
        self._restored, self._student = True, name
        self._stored = record.as_json() if stored else {}
        return record

    def _follow(self, stored: Any, name: str) -> None:
        """Take on what another tab has done, and stay at the same step, unless all is forgotten."""

        def on_screen(record: Record) -> Any:
            return record.name, record.steps.get(at, record.play)

        at = self._record.at
        before = on_screen(self._record) if stored else None
        record = self._read(stored, name)
        record.at, drawn_for = at if stored else "", record.name
        # Nothing is saved, or two versions of one lesson would correct each other for ever.
        self._restored = False
        self._adopt(record, redraw=on_screen(record) != before or self._needs_name())
        self._restored = True
        self._stored = record.as_json() | {"name": drawn_for} if stored else {}

    def _restore(self, stored: Any, name: str, query: str) -> None:
        if self._set_aside and not query:
            return
        record = self._record if self._set_aside else self._read(stored, name)
        if query:
            kinds = {type(one).__name__: one for one in reversed(self._explorers)}
            linked = kinds.get(dashboard_of(query), self.explorer)
            record.at, record.play[FREE_PLAY] = FREE_PLAY, self._explorers[linked]
        # A first visit already shows the right step.
        if stored or query or self._record.as_json() != self._untouched or self._needs_name():
            self._adopt(record)
        if query:
            linked.follow_link(query)

    def _receive(self, widget: Any, message: dict[str, Any], buffers: Any) -> None:
        match message:
            # The static site shows the first step until Python has restored the student's place.
            case {"early": True, "step": str(title)} if title in self._by_title:
                if title != self._record.at and not self._set_aside:
                    self._go(title)
        posed, at = self._posed, self._record.at
        try:
            match message:
                case {"event": "restore", "record": stored, "name": str(name), "query": str(query)}:
                    self._restore(stored, name, query)
                case {"event": "follow", "record": stored, "name": str(name)}:
                    # If a save is still on its way, the page will write again once it has that.
                    if message.get("count", self._saves) == self._saves and not self._set_aside:
                        self._follow(stored, name)
                case {"event": "present", "on": bool(on), "step": int(step) | float(step)}:
                    self._present(on, int(step))
                case {"event": "slide", "move": str(move)} if self._set_aside:
                    with trust.collected_warnings():
                        self._slide(move)
                case {"event": "go", "to": str(title)} if title in self._titles:
                    self._go(title)
                case {"event": "play", "with": str(words)} if words in self._card.explorers:
                    self._record.play[FREE_PLAY] = words
                    self._go(FREE_PLAY)
                case {"event": "name", "name": str(name)} if self._needs_name():
                    if not 0 < len(name.strip()) <= MAX_NAME:
                        raise ValueError(f"Type your name, in at most {MAX_NAME} characters.")
                    self._student = name.strip()
                    self._card.send({"event": "named", "name": self._student})
                    self._go(at)
                case {"step": title} if posed and title == at:
                    self._act_on(posed, message)
        except ValueError as error:
            self._card.send({"event": "problem", "text": str(error)})

    def _act_on(self, posed: Posed, message: dict[str, Any]) -> None:
        """Do what the student has done at the step that is open."""
        entry = self._entry
        match message:
            case {"event": "draft", "text": str(text)} if entry.is_open:
                entry.draft = text[:MAX_NAME]
                self._save()
                self._card.reading = _reading(posed, text)
            case {"event": "hint"}:
                entry.hints = min(entry.hints + 1, len(posed.step.hints))
                self._publish()
            case {"event": "commit", "given": str(given)}:
                with trust.collected_warnings():
                    self._commit(posed, given)

    def rehearse(self, student: str = "") -> dict[str, Any]:
        """Work through every step as `student` would see it, and give the right answers by title.

        It raises on any step that cannot be shown or solved. A student's progress is not touched.
        """
        answers, self._moving = {}, True
        with ExitStack() as unseen:
            for part in family(self):
                unseen.enter_context(part.hold_sync())
            unseen.callback(self._go, self._record.at)
            unseen.enter_context(trust.collected_warnings())
            for title, step in self._by_title.items():
                with blamed_on(step):
                    answers[title] = Posed(step, self.explorer, drawing_name(student)).rehearse()
        return answers
