"""Settings: observable traits that check their values and know which control shows them."""

import re
from collections.abc import Callable, Iterable, Mapping
from itertools import count
from typing import Any, Literal

import ipywidgets
import traitlets

from ...support import checks, trust
from ...typed.ambiguity import as_first_read
from ...typed.expressions import Expression
from ...typed.tokens import plain_text

_declared = count()


class Setting(traitlets.TraitType[Any, Any]):
    """`folded` puts the control under "More controls"; `when` says when it has any effect.

    A setting with an empty label has no control.
    """

    # For the help: the type of its keyword, and what else limits it.
    kind: Any = str
    allowed = ""

    def __init__(
        self,
        label: str,
        default: Any,
        *,
        folded: bool = False,
        when: Callable[[Any], bool] | None = None,
    ) -> None:
        super().__init__(default, help=label, allow_none=True)
        self.label, self.folded, self.when, self.order = label, folded, when, next(_declared)

    def matters(self, dashboard: Any) -> bool:
        return self.when is None or self.when(dashboard)

    def _validate(self, obj: Any, value: Any) -> Any:
        return self.check(value)

    def set(self, obj: Any, value: Any) -> None:
        """An assignment takes the one way of every change, once its widget has been made."""
        if "_opening" in vars(obj):
            obj._assign(self.name, value)  # noqa: SLF001 (a setting is a part of its widget)
        else:
            super().set(obj, value)

    def check(self, value: Any) -> Any:
        raise NotImplementedError

    def parse(self, text: str) -> Any:
        """The value that `str(value)` stands for in a link."""
        return text

    def make_control(self) -> Any:
        raise NotImplementedError

    def display(self, control: Any, value: Any) -> None:
        control.value = value

    def go_live(self, control: Any) -> None:
        """Called once a browser has drawn the control."""


class Slider(Setting):
    """A number from `low` to `high`. It is whole when `step` is an int."""

    def __init__(
        self, label: str, default: float, low: float, high: float, step: float = 1, **where: Any
    ) -> None:
        super().__init__(label, default, **where)
        self.low, self.high, self.step = low, high, step
        self.kind, self.allowed = type(step), f"From {low:,} to {high:,}."

    def check(self, value: Any) -> Any:
        if isinstance(self.step, int):
            return checks.integer(str(self.name), value, int(self.low), self.high)
        return round(checks.real(str(self.name), value, self.low, self.high), 12)

    def parse(self, text: str) -> Any:
        try:
            return float(text)
        except ValueError:
            raise ValueError(f"{self.name} must be a number; got {checks.brief(text)}.") from None

    def nearest(self, value: float) -> Any:
        """The position of the control that is closest to a value, such as that of a click."""
        steps = round((min(max(value, self.low), self.high) - self.low) / self.step)
        return self.check(min(self.low + steps * self.step, self.high))

    def make_control(self) -> Any:
        bounds = {"min": self.low, "max": self.high, "step": self.step}
        if isinstance(self.step, int):
            return ipywidgets.IntSlider(**bounds)
        decimals = len(str(self.step).partition(".")[2])
        return ipywidgets.FloatSlider(
            **bounds, readout_format=f".{decimals}f", continuous_update=False
        )

    def display(self, control: Any, value: Any) -> None:
        # A live slider snaps a fraction to its own steps and reports that as a move, which would
        # undo any later change. So it is not live while it is being drawn or set.
        if abs(control.value - value) > 1e-11:
            live, control.continuous_update = control.continuous_update, False
            control.value = value
            control.continuous_update = live

    def go_live(self, control: Any) -> None:
        control.continuous_update = True


class Ladder(Slider):
    """A whole number on a slider with uneven rungs. Python may also set values between them.

    `zero` is what a rung of 0 is called.
    """

    def __init__(
        self, label: str, default: int, rungs: Iterable[int], zero: str = "0", **where: Any
    ) -> None:
        self.rungs, self._zero = list(rungs), zero
        super().__init__(label, default, min(self.rungs), max(self.rungs), **where)

    def _options(self, rungs: Iterable[int]) -> tuple[tuple[str, int], ...]:
        return tuple((f"{rung:,}" if rung else self._zero, rung) for rung in rungs)

    def make_control(self) -> Any:
        return ipywidgets.SelectionSlider(options=self._options(self.rungs)).add_class("fx-ladder")

    def display(self, control: Any, value: Any) -> None:
        if value not in dict(control.options).values():
            place = sum(0 < rung < value for rung in self.rungs) + (self.rungs[0] == 0)
            control.options = self._options([*self.rungs[:place], value, *self.rungs[place:]])
        control.value = value


class Choice(Setting):
    """One of some names. `options` may map each name to the words on screen."""

    def __init__(
        self, label: str, default: str, options: Iterable[str] | Mapping[str, str], **where: Any
    ) -> None:
        super().__init__(label, default, **where)
        self.options = dict(options) if isinstance(options, Mapping) else {o: o for o in options}
        self.kind = Literal[tuple(self.options)]

    def check(self, value: Any) -> Any:
        return checks.choice(str(self.name), value, self.options)

    def _menu(self) -> list[tuple[str, str]]:
        return [(words, name) for name, words in self.options.items()]

    def make_control(self) -> Any:
        return ipywidgets.Dropdown(options=self._menu())


def tidied(text: str) -> str:
    """A typed list, with plain minus signs and one space between its entries."""
    return " ".join(text.replace("−", "-").replace(", ", " ").split())


class Text(Setting):
    """Text that matches `pattern`, which `form` describes."""

    def __init__(self, label: str, default: str, pattern: str, form: str, **where: Any) -> None:
        super().__init__(label, default, **where)
        self._pattern, self._form = re.compile(pattern, re.ASCII), form

    def check(self, value: Any) -> Any:
        if isinstance(value, str) and self._pattern.fullmatch(text := tidied(value)):
            return text
        raise ValueError(f"{self.name} must be {self._form}; got {checks.brief(value)}.")

    def make_control(self) -> Any:
        return ipywidgets.Text(continuous_update=False)


class Typed(Setting):
    """Mathematics, which `read` parses for the page to typeset, and which `accept` may refuse.

    If either raises a ValueError, its words are shown.
    """

    def __init__(
        self,
        label: str,
        default: str,
        read: Callable[[str], Expression],
        accept: Callable[[str], Any],
        **where: Any,
    ) -> None:
        super().__init__(label, default, **where)
        self.read, self._accept = read, accept

    def check(self, value: Any) -> Any:
        plain_text(self.label, value)
        with trust.collected_warnings():  # they come again when the text is used
            self._accept(value)
        return value.strip()

    def parse(self, text: str) -> Any:
        return as_first_read(text, self.read)

    def make_control(self) -> Any:
        return ipywidgets.Text(continuous_update=False).add_class("fx-typed")
