"""TeX as MathML, which a page sets with no script."""

import re
from functools import lru_cache
from html import escape, unescape

_FOR_TEX = str.maketrans({"<": r"\lt ", ">": r"\gt "})
# What the converter sets otherwise than TeX does, and how it should be. The order matters.
_MENDS = (
    ("<mi>−</mi>", "<mo>&#x02212;</mo>"),
    # It takes \mathsf{E} for the sign of membership in a bag.
    ("<mi>&#x022FF;</mi>", '<mi mathvariant="normal">E</mi>'),
    # In TeX a bare bar never grows, and takes no room of its own.
    ('<mo( stretchy="false")?>&#x0007C;</mo>', '<mo stretchy="false" lspace="0" rspace="0">|</mo>'),
    ("<mi>(&#x027E[89];)</mi>", r'<mo stretchy="false">\1</mo>'),
    ("<mo>&#x00021;</mo>", '<mo lspace="0" rspace="0">!</mo>'),
    ("<mo>&#x0002F;</mo>", '<mo lspace="0" rspace="0">/</mo>'),
    ("<mi>(cos|sin|ln|log)</mi>", r'<mo lspace="0.1em" rspace="0.15em">\1</mo>'),
    # A minus after an opening bracket, a comma or a relation is a sign, and takes less room.
    (
        "((?:&#x00028;|&#x0002C;|&#x0003D;|&#x02248;)</mo>)<mo>&#x02212;</mo>",
        r'\1<mo form="prefix">&#x02212;</mo>',
    ),
)
# The converter knows these environments under other names, and passes over any others in silence.
_SYNONYMS = {"align": "align*", "aligned": "align*", "gathered": "matrix", "gather*": "matrix"}
_ENVIRONMENTS = re.compile(r"([pbBvV]?matrix|align|equation)\*?|smallmatrix|array|cases|split")
_ENVIRONMENT = re.compile(r"\\(begin|end)\s*\{([^}]*)\}")
_UNKNOWN = re.compile(r"<mi(?: [^>]*)?>(\\[A-Za-z]+|[&}])</mi>")
_ERROR = re.compile("<merror><mtext>(.*?)</mtext></merror>")


def _error(tex: str) -> str:
    return f"<merror><mtext>{escape(tex)}</mtext></merror>"


def unknown_tex(markup: str) -> list[str]:
    """The pieces of TeX that could not be set, in markup that holds formulas."""
    return list(dict.fromkeys(map(unescape, _ERROR.findall(markup))))


def _converted(tex: str, display: bool) -> str:
    """What the converter does not know is set as an error, so that it shows and can be found."""
    from latex2mathml.converter import convert

    known = _ENVIRONMENT.sub(lambda m: rf"\{m[1]}{{{_SYNONYMS.get(m[2], m[2])}}}", tex)
    try:
        markup = convert(known.translate(_FOR_TEX), display="block" if display else "inline")
    except Exception as error:  # its errors share no base class
        raise ValueError(f"This TeX cannot be read ({type(error).__name__}): {tex}") from None
    names = dict.fromkeys(name for _, name in _ENVIRONMENT.findall(known))
    errors = [_error(rf"\begin{{{name}}}") for name in names if not _ENVIRONMENTS.fullmatch(name)]
    markup = _UNKNOWN.sub(lambda unknown: _error(unknown[1]), markup)
    return markup.replace("</math>", "".join(errors) + "</math>")


@lru_cache(maxsize=512)
def mathml(tex: str, display: bool = False) -> str:
    """TeX as MathML, which browsers set at once, with no script and no network."""
    markup = _converted(tex, display)
    for pattern, mended in _MENDS:
        markup = re.sub(pattern, mended, markup)
    # The page offers the source of a displayed formula for copying.
    source = f'data-tex="{escape(" ".join(tex.split()))}" ' if display else ""
    return markup.replace("<math ", f"<math {source}", 1)


def read_as(tex: str) -> str:
    """The line that tells people how their typing was understood."""
    return f"Read as {mathml(tex)}"
