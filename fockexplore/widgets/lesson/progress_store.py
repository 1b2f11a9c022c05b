"""The widget behind "My progress", which lessons and the index share."""

import os
from collections.abc import Iterable
from html import escape
from typing import Any
from urllib.parse import quote

import traitlets
from IPython.display import display

from ..frame.scripted import Scripted
from ..host import is_finished_page, is_jupyterlite
from . import record, workbooks

_WITHOUT_LAB = "FOCKEXPLORE_WITHOUT_LAB" in os.environ or is_jupyterlite()


def display_links(links: Iterable[tuple[str, str]], hidden: bool = False) -> None:
    """Show pairs of words and a notebook as plain links, beside a widget that has the same.

    JupyterLab opens only the links that it has rendered itself, so the widget's press these.
    """
    # Voila needs none, and would turn them into downloads.
    if not is_finished_page():
        listed = " · ".join(f'<a href="{quote(to)}">{escape(words)}</a>' for words, to in links)
        block = f'<div class="fx-plain-links"{" hidden" if hidden else ""}>{listed}</div>'
        display({"text/html": block}, raw=True)


class ProgressStore(Scripted):
    """Its script, static/keeper.js, stores the progress. This side reads and serves files."""

    owner = traitlets.Unicode()
    # Otherwise the page asks the server, which would log that as a fault.
    _without_lab = traitlets.Bool(_WITHOUT_LAB)
    max_bytes = traitlets.Int(record.MAX_BYTES)

    def __init__(self, **traits: Any) -> None:
        # A hub's users may share a browser. Binder makes up a new user for every visit.
        on_binder = any(name.startswith("BINDER_") for name in os.environ)
        super().__init__(owner="" if on_binder else os.environ.get("JUPYTERHUB_USER", ""), **traits)

    def _receive(self, widget: Any, message: dict[str, Any], buffers: Any) -> None:
        match message:
            case {"event": "workbook", "name": str(name)} if name in workbooks.TITLES:
                self.send(message | {"text": workbooks.workbook(name)})
            case {"event": "load", "here": str(here), "file": str(content)}:
                try:
                    both = record.merged(record.hand_in_from(here), record.hand_in_from(content))
                    self.send({"event": "loaded", "progress": both.as_json()})
                except ValueError as error:
                    self.send({"event": "loaded", "problem": f"The file was not loaded. {error}"})
