"""Typed formulas for a sequence, and typed lists of numbers."""

import re
from collections.abc import Callable
from fractions import Fraction
from typing import Any

from ..support.precision import mp, precision
from .ambiguity import Ambiguous
from .expressions import Expression
from .grammar import parse_numeric
from .tokens import plain_text

_INNER_COMMA = "(?<=[0-9]),(?=[0-9])"
_PARTING_COMMA = ",(?![0-9])|(?<![0-9]),|,[0-9]+,"
_DIGITS = 120
# Beyond these sizes, exact arithmetic would be slow, and the result would not fit a float.
_LARGEST, _SMALLEST = 1e250, mp.mpf("1e-400")


def formula(text: str, start: int, variable: str) -> Expression:
    """A function of the variable, from plain text[start:], which may end like ", n >= 1"."""
    bound = rf"{variable}\s*(>=|>)\s*([0-9]{{1,4}})"
    ending = re.search(rf"[,;]?\s*(?:\(\s*)?(?:for\s*)?\b{bound}\s*\)?\s*$", text)
    found = parse_numeric(text, start, ending.start() if ending else None, variable)
    if not ending:
        return found
    first = int(ending[2]) + (ending[1] == ">")
    return Expression(
        "number",
        lambda index: found.at(index) if index >= first else mp.zero,
        rf"{found.bare_tex},\ {variable}\geq {first}",
        found.varies,
    )


def _entries(text: str) -> list[Expression]:
    """A comma between two digits is a decimal one where spaces or semicolons part the entries."""
    # 1,2,3 is three numbers, and 1 2,5 is two. But 0,5,1 and 1, 2,5 could be either.
    if re.search(r";|[^\s,[]\s+[^\s,\]]", text):
        entry, sign_of_doubt = rf"(?:[^\s,;\[\]]|{_INNER_COMMA})+", _PARTING_COMMA
    else:
        entry, sign_of_doubt = r"[^\s,;\[\]]+", r"(?<![0-9,.])0,[0-9]|,\s"
    if re.search(_INNER_COMMA, text) and re.search(sign_of_doubt, text):
        raise Ambiguous(re.sub(_INNER_COMMA, ", ", text), re.sub(_INNER_COMMA, ".", text))
    if not (entries := [parse_numeric(text, *one.span()) for one in re.finditer(entry, text)]):
        raise ValueError("The list is empty. Type numbers with spaces between them, as 1 -2 1.")
    return entries


def read_list(typed: str) -> Expression:
    """A list of numbers, as a function of the index m. It continues with zeros."""
    entries = _entries(plain_text("The list", typed))
    return Expression(
        "number",
        lambda m: entries[int(m)].at(m) if m < len(entries) else mp.zero,
        r",\ ".join(entry.tex for entry in entries),
    )


def read_sequence(typed: str) -> Expression:
    """A formula in m, or a list."""
    text = plain_text("The sequence", typed)
    name = re.match(r"\s*c\s*(\(m\)|_?m|_\{m\}|ₘ)\s*=", text)
    if not name and not re.search("[mMᵐ]", text) and len(_entries(text)) > 1:
        found = read_list(text)
        return found._replace(bare_tex=rf"c={found.tex},\ 0,\ \ldots")
    found = formula(text, name.end() if name else 0, "m")
    return found._replace(bare_tex=f"c_m={found.bare_tex}", is_bracketed=False)


def _as_fraction(value: Any, what: str) -> Fraction:
    """The simple fraction that `value` is, if any, and otherwise all its digits."""
    if abs(value.imag) > abs(value) * mp.eps:
        raise ValueError(f"{what} is complex. Use real numbers.")
    if abs(value) > _LARGEST:
        raise ValueError(f"{what} is beyond {_LARGEST:g}. Use smaller numbers.")
    if abs(value) < _SMALLEST:
        return Fraction(0)
    negative, mantissa, exponent, _ = value.real._mpf_
    exact = (-1) ** negative * int(mantissa) * Fraction(2) ** exponent
    simple = exact.limit_denominator(10 ** (_DIGITS // 3))
    return simple if abs(simple - exact) * 10**_DIGITS <= abs(exact) else exact


def parse_sequence(text: str) -> Callable[[int], Fraction]:
    """A real sequence cₘ for `toeplitz_series`, from a formula in m or from a list of numbers.

    A list continues with zeros. The values are `Fraction`s, and are right to 120 digits.

    >>> [str(parse_sequence("(-1)^m / (m+1)")(m)) for m in range(3)]
    ['1', '-1/2', '1/3']
    """
    term = read_sequence(text).value

    def sequence(m: int) -> Fraction:
        with precision(_DIGITS + 10):
            return _as_fraction(term(m), f"The sequence at m = {m}")

    return sequence


def parse_band(text: str) -> list[Fraction]:
    """A band a₀, …, aₗ for `toeplitz_series`, from numbers between spaces, commas or semicolons.

    >>> print(*parse_band("1, −3/2 0.5"))
    1 -3/2 1/2
    """
    entries = _entries(plain_text("The list", text))
    with precision(_DIGITS):
        return [_as_fraction(entry.value(), f"Entry {k}") for k, entry in enumerate(entries, 1)]
