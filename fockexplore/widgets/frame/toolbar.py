"""The buttons under a dashboard. Their script also tells a page when its kernel is gone."""

from typing import Any

import traitlets

from ..host import hosting
from .assets import widget_script
from .scripted import Scripted


class Toolbar(Scripted):
    _esm = widget_script(
        "addresses.js", "address_bar.js", "lifeline.js", "presenting.js", "toolbar.js"
    )
    code = traitlets.Unicode()
    query = traitlets.Unicode()
    downloads: Any = traitlets.List()
    hosting: Any = traitlets.Dict()

    def __init__(self, **traits: Any) -> None:
        super().__init__(hosting=hosting(), **traits)

    def _receive(self, widget: Any, message: dict[str, Any], buffers: Any) -> None:
        if message.get("event") == "ping":
            self.send(message)
