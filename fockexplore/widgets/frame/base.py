"""The base of the explorers: a recipe that calls the library, and a screen for what it found."""

import re
from collections.abc import Callable, Mapping, Sequence
from typing import Any, ClassVar, NamedTuple, Self, cast

import traitlets

from ...figures import Figure, Figures
from ...figures.export import plotted_columns
from ...support import checks, trust
from ...support.markup import csv_text
from ...support.progress import reporting
from . import programs, recipes, released_form
from .dashboard import Dashboard
from .page import reveal
from .released_form import View
from .screen import Screen, panels_of
from .state_picker import STATES, StatePicker, parameters_of, state_from

TOO_LARGE = "These settings lead to numbers beyond 1e308. Choose milder ones."


class Scope(NamedTuple):
    """The part of an explorer that a step of a lesson shows."""

    figures: Callable[[Screen[Any]], dict[str, Figure]]
    """Chooses the plots, from those that the screen can make."""
    controls: Sequence[str] = ()
    locked: bool = False
    """Nothing can be moved, and there is no sentence and no hover."""
    sentence: Callable[[Any], str | None] = lambda found: None
    """Given the explorer's numbers, it replaces its sentence, unless it gives None."""
    picks: Mapping[str, Callable[[float, float], None]] = {}
    """By the name of a plot, what takes its clicks while all is locked."""
    watch: Callable[[], None] = lambda: None
    """Called after each change."""


NOTHING = Scope(lambda screen: {}, locked=True)
WHOLE = Scope(lambda screen: screen.figures(screen.drawn()))


def _as_list(names: Sequence[str] | None) -> Any:
    return [names] if isinstance(names, str) else names


class BaseExplorer(Dashboard):
    """Subclass this with some settings, a `Recipe` as `recipe`, and a `Screen` as `screen`.

    After each change, `numbers` is the recipe for the present settings. It can be observed.

    `plots` and `controls` name the only ones to show. Among the controls, "state" brings its
    parameters, and "presets" and "toolbar" can be named too.
    """

    recipe: ClassVar[Callable[..., Any]]
    screen: ClassVar[type[Screen[Any]]]
    shown: ClassVar[tuple[str, ...]] = ()
    """The recipe's variables that the sentence quotes, and that the shown program prints."""
    _promised: ClassVar[tuple[str, ...]] = ()
    """The numbers and plots that later releases keep, besides those that a release has pinned."""
    numbers: Any = traitlets.Any()
    _screen: Screen[Any] | None = None
    _scope: Scope = WHOLE
    _was_scoped = False
    _tools: Mapping[str, Any] = {}
    """Buttons that a step can ask for by name, as it does for controls."""

    def __init_subclass__(cls, **options: Any) -> None:
        super().__init_subclass__(**options)
        plots = panels_of(getattr(cls, "screen", Screen))
        cls.__doc__ = f"{cls.__doc__}\n\nPresets: {list(cls.presets)}\n\nPlots: {list(plots)}"

    def __init__(
        self,
        preset: str | None = None,
        *,
        plots: Sequence[str] | None = None,
        controls: Sequence[str] | None = None,
        **settings: Any,
    ) -> None:
        self._wanted_plots, self._wanted = _as_list(plots), _as_list(controls)
        self._named_controls = self._wanted or []
        if "state" in self._named_controls:
            self._wanted = {*self._named_controls}.union(*map(parameters_of, STATES))
        super().__init__(preset, **settings)

    def _arrange(self) -> None:
        super()._arrange()
        if self._wanted_plots is not None:
            self.remove_class("fx-main")
            self._plots.columns = min(self.columns, len(self._wanted_plots))
        if not any(map(self._has, [*self.controls, *self._tools])):
            self.add_class("fx-no-controls")

    def _prepare(self, settings: dict[str, Any]) -> None:
        """Refuse the name of a plot or a control that it lacks, as it is made."""
        if self._screen is None:
            labelled = [name for name, setting in self._settings.items() if setting.label]
            for name in self._named_controls:
                checks.choice("A control", name, [*labelled, *self._tools, "presets", "toolbar"])
            for name in self._wanted_plots or ():
                checks.choice("A plot", name, self._screen_for(self._work_out(settings)).names())

    @classmethod
    def for_lesson(cls, preset: str | None = None, **settings: Any) -> Self:
        """An explorer that works nothing out until a step asks, so that a lesson opens sooner."""
        made = cls.__new__(cls)
        made._scope = NOTHING  # noqa: SLF001 (it is of this class)
        cls.__init__(made, preset, **settings)
        return made

    def view(self, found: Any) -> View:
        """All that the screen shows, at once. An explorer may override this in place of one."""
        screen = self.screen(found)
        sentence, tone = screen.describe(found)
        return View(sentence, WHOLE.figures(screen), screen.download(found), tone)

    @property
    def _has_view(self) -> bool:
        return type(self).view is not BaseExplorer.view

    def _screen_for(self, found: Any) -> Screen[Any]:
        return released_form.ViewScreen(self.view(found)) if self._has_view else self.screen(found)

    def _parameters(self) -> tuple[str, ...]:
        names = recipes.parameters(type(self).recipe)
        if unknown := [name for name in names if name not in self._settings]:
            raise TypeError(
                f"The recipe takes {unknown[0]!r}, which is no setting. It can take: "
                f"{', '.join(self._settings)}."
            )
        return names

    def _work_out(self, settings: dict[str, Any]) -> Any:
        if isinstance(self, StatePicker):
            settings = settings | {"state": state_from(settings)}
        found = type(self).recipe(**{name: settings[name] for name in self._parameters()})
        return released_form.as_numbers(found)

    def settings_at(self, **settings: Any) -> dict[str, Any]:
        """The opening settings, with these changed."""
        return self._checked(self._opening | settings)

    def numbers_at(self, **settings: Any) -> Any:
        """The `numbers` at the opening settings with these changed. Nothing is drawn or moved."""
        return self._work_out(self._opening | self._checked(settings))

    def _refresh(self) -> None:
        scope = self._scope
        with trust.collected_warnings() as warnings, reporting(self._plots.report):
            try:
                found = self._work_out(self.settings)
                screen = self._screen_for(found)
                if scope is WHOLE and self._wanted_plots is not None:
                    figures = screen.figures(self._wanted_plots)
                else:
                    figures = scope.figures(screen)
                own = "" if scope.locked else scope.sentence(found)
                sentence, tone = screen.describe(screen.found) if own is None else (own, "plain")
            except (ValueError, OverflowError) as error:
                self.numbers, self._plots.stale = None, True
                self._complain(str(error) if isinstance(error, ValueError) else TOO_LARGE)
                return
        with self._plots.hold_sync():
            self._plots.hover = not scope.locked
            self._plots.show(figures, scope.picks if scope.locked else self.clickable)
        self._say(sentence, tone, () if scope.locked else tuple(warnings))
        self._screen, self.numbers = screen, found
        scope.watch()

    @property
    def figures(self) -> dict[str, Any]:
        """By name, every plot that it can make now, on screen or not; or those in `plots`."""
        if not (screen := self._screen):
            return {}
        return screen.figures(screen.names() if self._wanted_plots is None else self._wanted_plots)

    def show_only(self, scope: Scope | None, **settings: Any) -> None:
        """For a lesson: go to the opening settings with these changed, and show a part or all."""
        scope = scope or WHOLE
        for name in scope.controls:
            checks.choice("A control", name, [*self.controls, *self._tools])
        self._scope = scope
        self.set(**self._opening | settings)

    def _in_effect(self) -> dict[str, Any]:
        settings = self.settings
        adjusted = getattr(self.recipe, "adjusted", None)  # which a plain function lacks
        return settings | adjusted(settings) if adjusted else settings

    def _shows(self, name: str) -> bool:
        """Of a control or a tool."""
        if self._scope is not WHOLE:
            return name in self._scope.controls
        return self._has(name) if name in self._tools else super()._shows(name)

    def _sync_controls(self) -> None:
        super()._sync_controls()
        scope, is_whole = self._scope, self._scope is WHOLE
        self._was_scoped |= not is_whole
        reveal(self.children[0], is_whole and self._has("presets"))
        reveal(self._toolbar, is_whole and self._has("toolbar"))
        for name, part in {**self.controls, **self._tools}.items():
            # An explorer that was never in a step leaves its controls as a program has set them.
            if self._was_scoped:
                part.disabled = scope.locked and name in scope.controls
        for name, tool in self._tools.items():
            reveal(tool, self._shows(name))
        if is_whole:
            self.remove_class("fx-scoped")
        else:
            self.add_class("fx-scoped")
            reveal(self._more, False)

    def _sync_toolbar(self) -> None:
        if self._scope is WHOLE:
            super()._sync_toolbar()
        else:
            self._toolbar.code = self._toolbar.query = ""

    def _clicked(self, panel: str, x: float, y: float) -> None:
        if not self._scope.locked:
            super()._clicked(panel, x, y)
        elif panel in self._scope.picks:
            self._scope.picks[panel](x, y)

    def operate(self, preset: str | None = None, **positions: Any) -> Any:
        """Press a preset and move controls as a user would, and return `numbers`. For tests."""
        if preset is not None:
            self._preset_buttons[preset].click()
        for name, position in positions.items():
            self.controls[name].value = position
        return self.numbers

    def python(self) -> str:
        found, recipe, values = self.numbers, type(self).recipe, self._in_effect()
        if not isinstance(recipe, type):
            steps = programs.source(recipe)[0]
        elif found:
            steps = programs.calculation(found, [*vars(found), *self.shown])
        else:
            return "# These settings give no numbers.\n"
        printing = "\n".join(f'print("{name} =", {name})' for name in self.shown)
        code = f"{steps}\n\n{printing}\n\n{self._drawing(found)}".rstrip()
        needed = {"state", *self.shown, *re.findall(r"\bself\.(\w+)", code)}
        lines: list[str] = []
        others = ""
        for name in self._parameters():
            if name == "state" and isinstance(self, StatePicker):
                lines += self.state_code()
            elif name in needed or self._has_view:
                lines.append(f"{name} = {values[name]!r}")
            elif self._settings[name].matters(self):  # it has chosen a branch, or is for the plots
                others += f", {name}={values[name]!r}"
        code = code.replace("figures_from(vars()", f"figures_from(vars(){others}")
        return programs.with_imports("\n".join([*lines, "", re.sub(r"\bself\.", "", code)]))

    def _drawing(self, found: Any) -> str:
        """The end of the shown program, which draws the plots."""
        if self._has_view:
            return released_form.view_program(type(self).view)
        owner = next(kind for kind in type(self).__mro__ if "screen" in vars(kind))
        if owner.__module__.startswith("fockexplore."):
            return programs.drawing(f"{owner.__name__}.figures_from(vars())")
        return programs.screen_program(self.screen(found))

    @classmethod
    def numbers_from(cls, variables: Mapping[str, Any]) -> Any:
        """The recipe with these settings, and with any of its numbers as they are given here."""
        recipe, given = cast(type[recipes.Recipe], cls.recipe), {**cls._usual(), **variables}
        found = recipe(**{name: given[name] for name in recipes.parameters(cls.recipe)})
        vars(found).update({k: given[k] for k in recipes.variables_of(recipe) if k in variables})
        return found

    @classmethod
    def figures_from(cls, variables: Mapping[str, Any], **settings: Any) -> Figures:
        """Its plots, from the variables of its shown program and any further settings."""
        return Figures(WHOLE.figures(cls.screen(cls.numbers_from({**variables, **settings}))))

    def csv(self, *, plots: bool = False) -> str:
        """The table behind the plots. The download has `plots` too: every point that is drawn."""
        if not (screen := self._screen):
            return csv_text({})
        with trust.collected_warnings():  # the page has told of them
            table = dict(screen.download(screen.found))
        drawn = plotted_columns(self._plots.figures) if plots else {}
        if drawn and screen.downloads_measurements:
            below = csv_text(drawn, ragged=True).splitlines(keepends=True)
            return csv_text(table) + "".join(f"#,{line}" for line in below)
        return csv_text(table | drawn, ragged=plots)

    def _downloads(self) -> Mapping[str, Callable[[], tuple[str, str]]]:
        return {"Download data": lambda: (f"{type(self).__name__}.csv", self.csv(plots=True))}
