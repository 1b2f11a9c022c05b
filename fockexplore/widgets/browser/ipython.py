"""The site installs this file as `IPython`. The real one would take seconds more to start.

It has what the widgets call, and the ways to display text that a course's notebook may use.
"""

import os
import sys
import traceback
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from types import SimpleNamespace
from typing import Any

Output = dict[str, Any]
"""One output of a cell, as a notebook stores it."""

_KINDS = {
    "html": "text/html",
    "markdown": "text/markdown",
    "latex": "text/latex",
    "svg": "image/svg+xml",
}


class InteractiveShell:
    """Outputs go to the last of the `receivers`, for which None means that they are cleared."""

    def __init__(self) -> None:
        self.receivers: list[Callable[[Output | None], None]] = []
        self.last_error: BaseException | None = None
        self.events = SimpleNamespace(trigger=lambda name: None)

    def publish(self, output: Output | None) -> None:
        if self.receivers:
            self.receivers[-1](output)

    def showtraceback(self, *arguments: Any, **options: Any) -> None:
        """The widgets call this with an error of a callback, which they have caught."""
        self.last_error = sys.exception()
        traceback.print_exc()


_shell = InteractiveShell()


def get_ipython() -> InteractiveShell:
    return _shell


def _bundle(shown: Any) -> dict[str, Any]:
    if hasattr(shown, "_repr_mimebundle_"):
        bundle = shown._repr_mimebundle_()
        if bundle := bundle[0] if isinstance(bundle, tuple) else bundle:
            return dict(bundle)
    methods = {kind: getattr(shown, f"_repr_{name}_", None) for name, kind in _KINDS.items()}
    rich = {kind: text for kind, method in methods.items() if method and (text := method())}
    return rich | {"text/plain": repr(shown)}


def _displays_itself(shown: Any) -> bool:
    # Raising is how a subclass declines, as plotly's FigureWidget does.
    with suppress(NotImplementedError):
        if hasattr(shown, "_ipython_display_"):
            shown._ipython_display_()
            return True
    return False


def display(*objects: Any, raw: bool = False, **options: Any) -> None:
    for shown in objects:
        if isinstance(shown, type):
            display({"text/plain": repr(shown)}, raw=True)
        elif not _displays_itself(shown):
            data = shown if raw else _bundle(shown)
            _shell.publish({"output_type": "display_data", "data": data})


def clear_output(wait: bool = False) -> None:
    _shell.publish(None)


def _text_of_kind(kind: str, form: str = "{}") -> Callable[..., Any]:
    def shown(data: str = "", filename: str = "") -> Any:
        """As in IPython, the name of a file stands for what it holds."""
        if filename or os.path.isfile(data):
            data = Path(filename or data).read_text("utf-8")
        return SimpleNamespace(_repr_mimebundle_=lambda: {kind: form.format(data)})

    return shown


HTML, Markdown, Latex, SVG = map(_text_of_kind, _KINDS.values())
Math = _text_of_kind("text/latex", "$${}$$")

if __name__ == "IPython":
    for _part in "display", "core", "core.display", "core.interactiveshell":
        sys.modules[f"IPython.{_part}"] = sys.modules[__name__]
    # plotly shows a figure only if this is there, though it uses nothing of it.
    sys.modules["nbformat"] = SimpleNamespace(__version__="5.0")  # type: ignore[assignment]
