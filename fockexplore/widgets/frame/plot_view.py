"""The one widget that draws every plot."""

import hashlib
import time
from collections import deque
from collections.abc import Callable, Collection, Mapping
from typing import Any, ClassVar

import anywidget
import ipywidgets
import numpy as np
import traitlets

from ...figures import Figure
from ...figures.plotly_js import gzipped_script
from ..host import hosting
from .assets import asset, math_font
from .scripted import Scripted


def _for_transport(value: Any) -> Any:
    """The same structure with numeric arrays as binary buffers."""
    if isinstance(value, np.ndarray) and value.dtype.kind in "iuf":
        array = value.astype("<f4" if value.dtype == np.float32 else "<f8")
        return {"dtype": array.dtype.name, "shape": array.shape, "bytes": array.tobytes()}
    if isinstance(value, np.ndarray | np.generic):
        value = value.tolist()
    if isinstance(value, dict):
        return {key: _for_transport(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_for_transport(item) for item in value]
    return value


class _Scripts(anywidget.AnyWidget):
    """The script, style and font of all views. It is never shown, and lives as long as any view."""

    _esm = asset("plots.js")
    _css = asset("theme.css", "dashboard.css", "panels.css", "components.css", "presenting.css")
    _css += math_font()
    _open: ClassVar["_Scripts | None"] = None

    def __init__(self) -> None:
        super().__init__()
        self._users: set[PlotView] = set()

    @classmethod
    def taken_by(cls, view: "PlotView") -> "_Scripts":
        if not (cls._open and cls._open.comm):
            cls._open = cls()
        cls._open._users.add(view)  # noqa: SLF001 (it is of this class)
        return cls._open

    def give_up(self, view: "PlotView") -> None:
        self._users.discard(view)
        if not self._users:
            self.close()
            self.layout.close()


class PlotView(Scripted):
    """A grid of figures. Only those that have changed are redrawn."""

    _esm = asset("plot_view.js")
    _scripts: Any = traitlets.Any().tag(**ipywidgets.widget_serialization)
    _panels: Any = traitlets.Any([])
    _revision = traitlets.Int(0)
    columns = traitlets.Int(3)
    stale = traitlets.Bool(False)
    hover = traitlets.Bool(True)
    # What the LaTeX button copies. Without any, there is no such button.
    tex = traitlets.Unicode()
    # Whether a snapshot stands below the widget.
    has_still = traitlets.Bool(False)
    hosting: Any = traitlets.Dict()

    def __init__(
        self,
        columns: int,
        on_click: Callable[[str, float, float], None],
        on_ready: Callable[[], None],
    ) -> None:
        super().__init__(columns=columns, hosting=hosting(), _scripts=_Scripts.taken_by(self))
        self.figures: dict[str, Figure] = {}
        self.sentence = ""
        self._on_click, self._on_ready = on_click, on_ready
        # One for each of its latest outputs. `interact` may show it again at every move.
        self.at_rest: deque[Callable[[PlotView], None]] = deque(maxlen=4)
        self._in_browser, self._report_due = False, 0.0

    def show(self, figures: Mapping[str, Figure], clickable: Collection[str] = ()) -> None:
        self.figures, panels = dict(figures), []
        for name, figure in figures.items():
            sent = _for_transport(figure)
            digest = hashlib.blake2b(repr(sent).encode(), digest_size=8).hexdigest()
            panels.append(
                {"name": name, "figure": sent, "digest": digest, "clickable": name in clickable}
            )
        with self.hold_sync():
            self._panels, self.stale = panels, False
            self._revision += 1
        self._changed()

    def caption(self, sentence: str) -> None:
        """Note the HTML that goes with the plots, for their snapshot."""
        self.sentence = sentence
        self._changed()

    def _changed(self) -> None:
        if not self._in_browser:
            self._rest()

    def _rest(self) -> None:
        for action in self.at_rest:
            action(self)

    def close(self) -> None:
        super().close()
        self._scripts.give_up(self)
        # A snapshot that it shares with other widgets still refers to it.
        self.figures, self._panels, self.at_rest = {}, [], deque()
        self._on_click, self._on_ready = lambda name, x, y: None, lambda: None

    def report(self, stage: str, fraction: float) -> None:
        """A progress function. The page shows it once it has waited for a moment."""
        if time.monotonic() > self._report_due:
            self._report_due = time.monotonic() + 0.2
            self.send({"event": "progress", "stage": stage, "fraction": float(fraction)})

    def _receive(self, widget: Any, message: dict[str, Any], buffers: Any) -> None:
        match message:
            case {"event": "plotly"}:
                self.send(message, [gzipped_script()])
            case {"event": "ping"}:
                self.send(message)
            case {"event": "rest", "hidden": bool(hidden)}:
                self.has_still = hidden  # a snapshot that cannot be hidden is taken away
                self._rest()
            case {"event": "ready"}:
                self._in_browser = True
                self._on_ready()
            case {
                "event": "click",
                "name": str(name),
                "x": int(x) | float(x),
                "y": int(y) | float(y),
            }:
                self._on_click(name, x, y)
