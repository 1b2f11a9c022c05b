"""Runs one notebook after another, and carries their widgets' messages to and from the page.

Widgets are numbered in the order in which they are made. So a page that was drawn when the site
was built has the same widgets as the one that runs later, and can simply be connected to it.
"""

import itertools
import json
import sys
from base64 import b64encode
from collections.abc import Callable, Sequence
from contextlib import ExitStack
from pathlib import Path
from types import ModuleType
from typing import Any

import comm
import ipywidgets
from comm.base_comm import BaseComm

from ...catalogue.notebooks import code_cells, read_notebook
from .. import host
from .cells import catch_for_output_widgets, outputs_into, run_cell
from .ipython import Output


def _plain(value: Any) -> Any:
    if isinstance(value, bytes | bytearray | memoryview):
        return {"$bytes": b64encode(value).decode()}
    return value.tolist() if hasattr(value, "tolist") else list(value)


def _as_json(value: Any) -> str:
    try:
        return json.dumps(value, default=_plain, allow_nan=False)
    except ValueError:  # as in Jupyter, what JSON has no number for becomes a word
        return json.dumps(json.loads(json.dumps(value, default=_plain), parse_constant=str))


class Kernel:
    """`post` takes a message for the page, as JSON, and its binary buffers."""

    def __init__(
        self, post: Callable[[str, list[bytes]], None], has_messages_waiting: Callable[[], bool]
    ) -> None:
        self._post, self._is_connected = post, False
        self.widgets: list[Any] = []
        self._numbers = itertools.count()
        self._folder = Path.cwd()
        host.site.is_running, host.site.has_messages_waiting = True, has_messages_waiting
        comm.create_comm = self._create_comm
        ipywidgets.Widget.on_widget_constructed(self.widgets.append)
        catch_for_output_widgets()

    def _create_comm(self, **options: Any) -> BaseComm:
        return _Comm(self._publish, **options | {"comm_id": f"widget-{next(self._numbers)}"})

    def _publish(self, message: dict[str, Any], buffers: Sequence[Any]) -> None:
        if self._is_connected:
            self._post(_as_json(message), [bytes(buffer) for buffer in buffers])

    def _forget_page(self) -> None:
        self._is_connected = False
        for widget in self.widgets:
            widget.close()
        self.widgets.clear()
        self._numbers = itertools.count()
        for name, module in [*sys.modules.items()]:
            if str(getattr(module, "__file__", None)).startswith(f"{self._folder}/"):
                del sys.modules[name]
        sys.modules["__main__"] = ModuleType("__main__")

    def open(self, notebook: str) -> str:
        """Run it, and give as JSON the cells' `outputs`, the widgets' `states` and any `fault`."""
        self._forget_page()
        outputs: dict[int, list[Output]] = {}
        fault = ""
        for cell in code_cells(read_notebook(self._folder / notebook)):
            number = cell["number"]
            try:
                with outputs_into(outputs.setdefault(number, [])):
                    run_cell(cell["source"], f"<cell {number} of {notebook}>")
            except (Exception, SystemExit) as error:
                fault = f"Cell {number} fails with {type(error).__name__}: {error}"
                break
        states = {widget.model_id: widget.get_state() for widget in self.widgets if widget.comm}
        self._is_connected = True
        return _as_json({"outputs": outputs, "states": states, "fault": fault})

    def receive(self, messages: str, buffers: Sequence[Sequence[Any]]) -> None:
        """Take a list of messages. Of several, the page is told only the outcome."""
        listed = json.loads(messages)
        with ExitStack() as together:
            for widget in [*self.widgets] if len(listed) > 1 else ():
                together.enter_context(widget.hold_sync())
            for content, own in zip(listed, buffers, strict=True):
                # One that Python has closed meanwhile is gone.
                if receiver := comm.get_comm_manager().get_comm(content["comm_id"]):
                    receiver.handle_msg({"content": content, "buffers": [*own]})


class _Comm(BaseComm):
    def __init__(self, publish: Callable[[dict[str, Any], Any], None], **options: Any) -> None:
        self._publish = publish
        super().__init__(**options)

    def publish_msg(
        self,
        msg_type: str,
        data: Any = None,
        metadata: Any = None,
        buffers: Any = None,
        **keys: Any,
    ) -> None:
        message = {"type": msg_type, "content": {"comm_id": self.comm_id, "data": data}}
        self._publish(message | {"metadata": metadata}, buffers or ())
