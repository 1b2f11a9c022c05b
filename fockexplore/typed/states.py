"""A typed ket, mixture or formula for ψₙ. `fx.states.parse` makes a state of it."""

import re

from .ambiguity import Ambiguous
from .expressions import Expression
from .grammar import parse, parse_numeric
from .sequences import formula
from .tokens import mistake, plain_text

_FORMS = "Type a ket such as |0> + i|2>, a mixture such as |0><0| + |1><1|, or psi(n) = 1/(n+1)."
_FORMULA = r"(?i)\s*(psi|ψ|c)\s*(\(\s*n\s*\)|\[n\]|_?n|_\{n\}|ₙ)\s*="
_NAME = r"\s*(?:[^\W\d]\w*|\|[^|<>]*>)\s*="
_ALPHA = r"(?:[,;]\s*(?:with|where|for)?|with|where|for)\s*α\s*="
_PHOTONS = r"\s*([1-9][0-9]*)\s*"
_AMPLITUDE = r"(?!\s*[0-9]+\s*[|>])[^|<>=α]+"


def _refuse_mixed_labels(text: str, start: int) -> None:
    """In |2> + |-2>, the first ket could hold two photons, or be a coherent state as well."""
    name, kets = text[:start], text[start:]
    photons, amplitude = (
        rf"(?<=\|){label}(?=>)|(?<=<){label}(?=\|)" for label in (_PHOTONS, _AMPLITUDE)
    )
    if re.search(photons, kets) and re.search(amplitude, kets):
        raise Ambiguous(*(name + re.sub(photons, rf"{symbol}=\1\2", kets) for symbol in "αn"))


def read_state(typed: str) -> Expression:
    """A ket, an operator, or for a formula a number that varies with n."""
    text = plain_text("The state", typed)
    if not text.strip():
        raise ValueError(f"The state is empty. {_FORMS}")
    named_as_formula = re.match(_FORMULA, text)
    name = named_as_formula or re.match(_NAME, text)
    start = name.end() if name else 0
    if named_as_formula or not re.search(r"[|<]", text[start:]):
        found = formula(text, start, "n")
        if not found.varies and not named_as_formula:
            raise ValueError(f"{typed.strip()} is a number, and not a state. {_FORMS}")
        return found._replace(bare_tex=rf"\psi_n\propto {found.bare_tex}", is_bracketed=False)
    stop, alpha, ending = None, None, ""
    if given := re.search(_ALPHA, text):
        amplitude = parse_numeric(text, given.end())
        stop, alpha, ending = given.start(), amplitude.settled(), rf",\ \alpha={amplitude.tex}"
    found = parse(text, start, stop, alpha=alpha)
    if found.sort not in ("ket", "operator"):
        raise mistake(text, start, f"this is a {found.sort}, and not a state. {_FORMS}")
    _refuse_mixed_labels(text, start)
    return found._replace(bare_tex=found.bare_tex + ending, is_bracketed=False)
