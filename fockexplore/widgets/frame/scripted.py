"""The base of the widgets that a script of our own draws."""

from typing import Any

import anywidget
import traitlets


class Scripted(anywidget.AnyWidget):
    """Its script shares every trait that a subclass declares, and sends messages to `_receive`."""

    def __init_subclass__(cls, **options: Any) -> None:
        super().__init_subclass__(**options)
        for member in vars(cls).values():
            if isinstance(member, traitlets.TraitType):
                member.tag(sync=True)

    def __init__(self, **traits: Any) -> None:
        super().__init__(**traits)
        self.on_msg(self._receive)

    def _receive(self, widget: Any, message: dict[str, Any], buffers: Any) -> None:
        """Act on a message from the script."""
