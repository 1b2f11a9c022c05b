"""A notebook as a page: its text, and its widgets as they first stand."""

import re
from html import escape
from pathlib import Path
from string import Template
from typing import Any

from ...support.markup import as_script
from ..linked import readings
from .course_files import Notebook
from .tools import STATIC

_TEMPLATE = STATIC / "page.html"


def share_texts(drawn: dict[str, Any], texts: list[str]) -> None:
    """Move the widgets' scripts and styles, which are the same on every page, into one list."""
    for state in drawn["states"].values():
        for name in sorted(state.keys() & {"_esm", "_css"}):
            if state[name] not in texts:
                texts.append(state[name])
            state[name] = {"$text": texts.index(state[name])}


def page(
    name: str, notebook: Notebook, drawn: dict[str, Any], build: str, assets: dict[str, str]
) -> str:
    texts, cells = readings(notebook), []
    outputs, states = drawn["outputs"], drawn["states"]
    for cell in notebook["cells"]:
        if "show-source" in cell["tags"]:
            cells.append(f'<pre class="fx-source">{escape(cell["source"])}</pre>')
        if (number := cell["number"]) in texts:
            inner = f'<div class="jp-RenderedMarkdown">{texts[number]}</div>'
            cells.append(f'<div class="fx-reading" cell-index="{number}">{inner}</div>')
        elif (shown := outputs.get(str(number))) is not None:
            awaited = ' class="fx-awaited"' if "model_id" in str(shown) else ""
            cells.append(f'<div{awaited} cell-index="{number}"></div>')
    has_plots = any("_panels" in state for state in states.values())
    content = {"notebook": name, "build": build, "has_plots": has_plots}
    content |= {"outputs": outputs, "states": states}
    heading = re.search("<h1[^>]*>([^<:]+)", "".join(texts.values()))
    title = notebook["metadata"].get("title")
    return Template(_TEMPLATE.read_text("utf-8")).substitute(
        assets,
        title=escape(str(title)) if title else heading[1] if heading else escape(Path(name).stem),
        preload=f'<link rel="preload" as="script" href="{assets["plotly"]}">' if has_plots else "",
        cells="\n".join(cells),
        content=as_script(content),
    )
