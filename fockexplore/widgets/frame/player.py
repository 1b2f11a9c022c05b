"""A button that plays a setting through its values."""

from collections.abc import Callable, Iterator
from typing import Any

from .assets import widget_script
from .scripted import Scripted


class Player(Scripted):
    """`frames` makes an iterator, each step of which draws one frame. The browser sets the pace."""

    _esm = widget_script("player.js")

    def __init__(self, frames: Callable[[], Iterator[None]]) -> None:
        super().__init__()
        self._frames = frames
        self._playing: Iterator[None] = iter(())

    def _receive(self, widget: Any, message: dict[str, Any], buffers: Any) -> None:
        if message["event"] == "start":
            self._playing = self._frames()
        self.send({"more": next(self._playing, "ended") is None})
