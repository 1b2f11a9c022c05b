"""A lesson's text: Markdown with TeX, and {{name:.3f}} for a number that the explorer works out."""

import re
import textwrap
from collections.abc import Callable
from functools import cache, lru_cache
from html import unescape
from numbers import Integral, Number
from pathlib import Path
from string import Formatter
from typing import Any

from ...catalogue.pictures import embedded
from ...figures.theme import number
from ...figures.typeset import mathml

_FIELD = re.compile(r"\{\{([A-Za-z]\w*)((?:\.[A-Za-z]\w*|\[\w+\])*)(?::([^{}]*))?\}\}")
_MATH = re.compile(r"\$\$(.+?)\$\$|(?<!\\)\$(.+?)\$([.,;:?]?)", re.S)
_PICTURE = re.compile('(?<=<img src=")(?!data:)[^"]*')


def written(value: Any, form: str = "") -> str:
    if not isinstance(value, Number) and getattr(value, "ndim", None) != 0:
        return format(value, form)
    if isinstance(value, Integral) and not form:
        return f"{value:,}".replace("-", "−")
    z = complex(value)  # type: ignore[arg-type]
    if not form or abs(z.imag) > 1e-9:
        return number(0 if abs(z) < 1e-12 else z, 3)
    return re.sub(r"^-(?=[0.]*$)", "", format(z.real, form)).replace("-", "−")


def filled(text: str, look_up: Callable[[str], Any]) -> str:
    def field(match: re.Match[str]) -> str:
        try:
            value = Formatter().get_field(f"0{match[2]}", [look_up(match[1])], {})[0]
            return written(value, match[3] or "")
        except (AttributeError, LookupError, TypeError) as error:
            raise ValueError(
                f"{match[0]} cannot be filled in ({error}). Name one of the explorer's numbers, "
                "or of the step's values."
            ) from None

    return _FIELD.sub(field, text)


@cache
def _markdown() -> Any:
    import mistune

    return mistune.create_markdown(escape=True, plugins=["table"])


@lru_cache(maxsize=256)
def _marked_up(text: str) -> str:
    formulas: list[str] = []

    # Formulas are set aside, so that Markdown sees none of their stars and underscores.
    def set_aside(match: re.Match[str]) -> str:
        markup = mathml(match[1] or match[2], bool(match[1]))
        formulas.append(
            f'<span class="fx-joined">{markup}{match[3]}</span>' if match[3] else markup
        )
        return f"\ue000{len(formulas) - 1}\ue001"

    marked = _markdown()(_MATH.sub(set_aside, textwrap.dedent(text).strip()))
    return re.sub("\ue000(\\d+)\ue001", lambda place: formulas[int(place[1])], marked)


def html(text: str) -> str:
    """Any HTML in `text` stays text. A picture from the notebook's folder is embedded."""
    return _PICTURE.sub(lambda at: embedded(unescape(at[0]), Path()) or at[0], _marked_up(text))


def inline_html(text: str) -> str:
    return html(text).strip().removeprefix("<p>").removesuffix("</p>")
