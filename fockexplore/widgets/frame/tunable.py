"""A widget with settings, a sentence and plots: what components and dashboards have in common.

Every change takes one way, `change_together`. It finds all the widgets that the change reaches,
lets each of them refuse it, and only then changes and redraws each, once.
"""

import inspect
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from html import escape
from itertools import chain
from typing import Any, ClassVar

import ipywidgets
import traitlets

from ...support import checks, trust
from .page import Page, sentence_html, styled
from .plot_view import PlotView
from .settings import Setting

Settings = dict[str, Any]


class Tunable(Page):
    """Settings are the class's `Setting` traits. They can be observed, and set from Python."""

    defaults: ClassVar[Mapping[str, Any]] = {}
    """Where it opens, for the settings that it inherits."""
    columns: ClassVar[int] = 3
    clickable: ClassVar[tuple[str, ...]] = ()
    _settings: ClassVar[Mapping[str, Setting]] = {}
    __signature__: ClassVar[inspect.Signature]

    def __init_subclass__(cls, **options: Any) -> None:
        """Make each setting a typed keyword, for `?` and for Tab."""
        super().__init_subclass__(**options)
        found = inspect.getmembers_static(cls, lambda member: isinstance(member, Setting))
        cls._settings = dict(sorted(found, key=lambda item: item[1].order))
        _, *own = inspect.signature(cls.__init__).parameters.values()
        if own and own[-1].kind is inspect.Parameter.VAR_KEYWORD:
            keywords = {parameter.name: parameter for parameter in own[:-1]}
            lines = [inspect.cleandoc(cls.__doc__ or ""), "", "Settings:"]
            for name, default in cls._usual().items():
                setting, kind = cls._settings[name], inspect.Parameter.KEYWORD_ONLY
                keyword = inspect.Parameter(name, kind, default=default, annotation=setting.kind)
                keywords[name] = keyword
                lines.append(f"    {name}: {setting.label or 'No control'}. {setting.allowed}")
            own, cls.__doc__ = [*keywords.values()], "\n".join(lines)
        cls.__signature__ = inspect.Signature(own)

    def __init__(self, **settings: Any) -> None:
        layout = settings.pop("layout", None)
        opening = self._checked(self._usual() | settings)
        super().__init__(layout=layout)
        self.add_class("fx-dashboard")
        self._trait_values.update(opening)
        self._sharing: list[dict[Tunable, None]] = []
        self._sentence = styled(ipywidgets.HTML(), "fx-says")
        self._plots = PlotView(self.columns, self._clicked, self._ready)
        self._sentence.observe(lambda change: self._plots.caption(change.new), "value")
        self._arrange()
        self._opening = opening
        try:
            self.reset()
        except Exception:
            self.close()
            raise

    # What subclasses provide.

    def _arrange(self) -> None:
        self.children = [self._plots, self._sentence]

    def _prepare(self, settings: Settings) -> None:
        """Do any work by whose failure these settings are refused. Nothing has changed yet."""

    def _refresh(self) -> None:
        """Show the view for the present settings."""
        raise NotImplementedError

    def _told(self, changes: Settings) -> Settings:
        """What observers, and the widgets that share with this one, hear of these changes."""
        return changes

    def _ready(self) -> None:
        """Called once a browser shows the plots."""

    def click(self, panel: str, x: float, y: float) -> None:
        """Act as on a click at (x, y) in one of the `clickable` plots."""

    def slide_to(self, **places: float) -> None:
        """Move sliders to their positions that are nearest to these places, as for a click."""
        self.set(**nearest_positions(self, places))

    def _clicked(self, panel: str, x: float, y: float) -> None:
        with self._complaining():
            self.click(panel, x, y)

    # Settings.

    @property
    def settings(self) -> dict[str, Any]:
        """The present value of each setting, by name."""
        return {name: self._trait_values[name] for name in self._settings}

    @classmethod
    def _usual(cls) -> Settings:
        declared = {name: setting.default_value for name, setting in cls._settings.items()}
        return {**declared, **cls.defaults}

    def _checked(self, settings: Mapping[str, Any]) -> Settings:
        return {
            name: self._settings[checks.choice("A setting", name, self._settings)].check(value)
            for name, value in settings.items()
        }

    def _new_in(self, checked: Settings) -> Settings:
        return {name: value for name, value in checked.items() if value != self._trait_values[name]}

    def _taken(self, told: Settings) -> Settings:
        """The changes that it makes of another widget's settings."""
        try:
            with trust.collected_warnings():  # the other widget tells of them
                common = {name: told[name] for name in self._settings if name in told}
                return self._new_in(self._checked(common))
        except ValueError as error:
            raise ValueError(f"{error} So says the {type(self).__name__} that shares it.") from None

    def set(self, **settings: Any) -> None:
        """Change several settings with one redraw. If any is invalid, none changes."""
        change_together({self: self._checked(settings)})

    def _assign(self, name: str, value: Any) -> None:
        if changes := self._new_in(self._checked({name: value})):
            self.set(**changes)

    def reset(self) -> None:
        """Go back to the settings that it was made with."""
        self.set(**self._opening)

    def _store(self, checked: Settings) -> None:
        self._trait_values.update(checked)

    def _changed(self) -> None:
        self._refresh()

    def _publish(self, **results: Any) -> None:
        """Store what has been worked out, and only then tell its observers."""
        before = {name: getattr(self, name) for name in results}
        self._trait_values.update(results)
        for name, result in results.items():
            if result is not before[name]:
                self._notify(name, before[name], result)

    def _notify(self, name: str, old: Any, new: Any) -> None:
        self.notify_change(traitlets.Bunch(type="change", owner=self, name=name, old=old, new=new))

    def _say(self, sentence: str, tone: str = "plain", notes: tuple[str, ...] = ()) -> None:
        self._sentence.value = sentence_html(sentence, tone, notes) if sentence or notes else ""

    def _complain(self, problem: str) -> None:
        self._say(escape(problem), "bad", ("The plots still show the last good settings.",))

    @contextmanager
    def _complaining(self) -> Iterator[None]:
        """For what is done on screen, where nobody would see an error."""
        try:
            yield
        except ValueError as error:
            self._complain(str(error))

    def close(self) -> None:
        if self.comm:
            for members in self._sharing:
                members.pop(self, None)
            self._sharing = []
        super().close()


def change_together(asked: Mapping[Tunable, Settings]) -> None:
    """Give widgets their checked settings, and pass those on to all that share with them."""
    plan, reached, news = dict(asked), list(asked), []
    for widget in reached:
        told = widget._told(widget._new_in(plan[widget]))
        own = filter(told.__contains__, widget._settings)
        news += [(widget, name, getattr(widget, name), told[name]) for name in own]
        for partner in chain.from_iterable(widget._sharing):
            if partner not in plan and (changes := partner._taken(told)):
                plan[partner] = changes
                reached.append(partner)
    for widget, checked in plan.items():
        widget._prepare(widget.settings | checked)
    for widget, checked in plan.items():
        widget._store(checked)
    for widget in plan:
        widget._changed()
    for owner, name, old, new in news:
        owner._notify(name, old, new)


class Sharing:
    """What `share` gives."""

    def __init__(self, members: dict[Tunable, None]) -> None:
        self._members = members

    def unlink(self) -> None:
        """Let the widgets go their own ways, from where they stand."""
        self._members.clear()

    def __repr__(self) -> str:
        return f"<Sharing: {', '.join(type(one).__name__ for one in self._members) or 'ended'}>"


def share(*widgets: Tunable) -> Sharing:
    """Keep the settings that components, selectors and explorers have in common equal.

    That includes the whole state. The first one's values win, except that a `StatePlayer` always
    gives the state. A change redraws each widget once, and one that any of them refuses changes
    none. The result has `unlink()`.

    >>> from fockexplore.widgets import LimitConditions, ToeplitzInverse
    >>> inverse, conditions = ToeplitzInverse(l=2), LimitConditions()
    >>> sharing = share(inverse, conditions)
    >>> conditions.l = 5
    >>> inverse.l
    5
    """
    agreed: Settings = {}
    for widget in widgets:
        if not (isinstance(widget, Tunable) and widget.comm):
            raise TypeError(
                "share takes open components, selectors and explorers, as in share(a, b); got "
                f"{checks.brief(widget)}. Join a widget of your own as in "
                'link((slider, "value"), (component, "l")).'
            )
        told = widget._told(widget.settings)
        # What a widget tells without having it as a setting, it cannot take from the others.
        fixed = {name: told[name] for name in told.keys() - widget._settings.keys()}
        agreed = told | agreed | fixed
    taken = {widget: widget._taken(agreed) for widget in widgets}
    change_together({widget: changes for widget, changes in taken.items() if changes})
    members = dict.fromkeys(widgets)
    for widget in members:
        widget._sharing.append(members)
    return Sharing(members)


def nearest_positions(widget: Tunable, places: Mapping[str, float]) -> Settings:
    return {name: getattr(type(widget), name).nearest(at) for name, at in places.items()}
