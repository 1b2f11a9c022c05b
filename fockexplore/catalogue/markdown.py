"""Markdown with TeX as HTML: the one renderer of steps, handouts and the site."""

import re
from functools import cache, lru_cache
from typing import Any

from ..support.mathml import mathml

# Code is matched only so that a dollar sign within it is passed over.
_CODE_OR_MATH = re.compile(
    r"(?P<ticks>`+).+?(?P=ticks)"
    r"|(?P<display>(?<!\\)\$\$.+?\$\$|\\\\\[.+?\\\\\])"
    r"|(?P<environment>\\begin\{(?P<name>[a-z]+\*?)\}.*?\\end\{(?P=name)\})"
    r"|(?P<inline>(?<!\\)\$(?:(?!\n\n).)+?(?<!\\)\$|\\\\\(.+?\\\\\))(?P<stop>[.,;:?]?)",
    re.S,
)
_DELIMITERS = re.compile(r"^(\$\$?|\\\\[\[(])|(\$\$?|\\\\[\])])$")
# As in Jupyter.
_PLUGINS = ["table", "strikethrough", "url", "task_lists", "def_list"]


@cache
def _markdown(keeps_html: bool) -> Any:
    import mistune

    renderer = mistune.HTMLRenderer(not keeps_html, allow_harmful_protocols=keeps_html or None)
    return mistune.create_markdown(renderer=renderer, plugins=_PLUGINS)


@lru_cache(maxsize=256)
def rendered(text: str, keeps_html: bool = False) -> str:
    """Any HTML in the text stays text, unless it is a notebook's own cell and so `keeps_html`."""
    formulas: list[str] = []

    # Formulas are set aside, so that Markdown sees none of their stars and underscores.
    def set_aside(match: re.Match[str]) -> str:
        if match["ticks"]:
            return match[0]
        tex = match["display"] or match["environment"] or match["inline"]
        markup = mathml(_DELIMITERS.sub("", tex), not match["inline"])
        stop = match["stop"]
        formulas.append(f'<span class="fx-joined">{markup}{stop}</span>' if stop else markup)
        return f"\ue000{len(formulas) - 1}\ue001"

    marked = _markdown(keeps_html)(_CODE_OR_MATH.sub(set_aside, text))
    return re.sub("\ue000(\\d+)\ue001", lambda place: formulas[int(place[1])], marked)


def rendered_cell(cell: dict[str, Any]) -> str:
    """A Markdown cell of `read_notebook`, with a name for each heading."""

    def named(match: re.Match[str]) -> str:
        name = re.sub("<[^>]*>", "", match[2]).replace(" ", "-")
        return f'<{match[1]} id="{name}">{match[2]}'

    try:
        markup = rendered(cell["source"], keeps_html=True)
        if lost := re.search(r"""src=["']attachment:([^"']+)""", markup):
            raise ValueError(f"It has no attachment {lost[1]}. Paste the picture again.")
    except ValueError as error:
        raise ValueError(f"Cell {cell['number']} cannot be set. {error}") from None
    return re.sub(r"<(h[1-6])>(.*?)(?=</\1>)", named, markup)
