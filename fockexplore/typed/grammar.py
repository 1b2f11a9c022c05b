"""From tokens to an expression, by recursive descent. Each part is typeset as it is read."""

import operator
import re
from collections.abc import Callable
from typing import Any

from ..support.checks import MAX_DIM
from ..support.precision import mp
from . import expressions
from .ambiguity import (
    Ambiguous,
    Factor,
    Open,
    bracketed,
    refuse_ambiguous_numerals,
    refuse_ambiguous_product,
)
from .expressions import CONSTANTS, FUNCTIONS, MAX_ARGUMENT, Coherent, Expression
from .tokens import Token, mistake, tokens

MAX_DEPTH = 20
# A formula is worked out at thousands of levels, and these operations are the slow ones.
MAX_POWERS_AND_FUNCTIONS = 20

_BRACKETS = {"(": ")", "[": "]", "{": "}"}
_KETS = "a ket or bra holds a whole photon number, as |2> or <2|, or an amplitude, as |α=1.5>."


class _Parser:
    def __init__(self, text: str, start: int, stop: int, variable: str, alpha: Any) -> None:
        self._text, self._variable, self._alpha = text, variable, alpha
        self._tokens, self._place = tokens(text, start, stop), 0
        self._depth, self._slow, self._takes_angles = 0, 0, False
        self._opens: list[Open] = []

    @property
    def _next(self) -> Token:
        return self._tokens[self._place]

    @property
    def _last(self) -> Token:
        """The one that was taken last."""
        return self._tokens[self._place - 1]

    def _pop(self) -> Token:
        self._place += 1
        return self._last

    def _take(self, *signs: str) -> Token | None:
        return self._pop() if self._next.sort == "sign" and self._next.text in signs else None

    def _mistake(self, token: Token, problem: str) -> ValueError:
        return mistake(self._text, token.start, problem)

    def _unexpected(self) -> ValueError:
        token = self._next
        if token.text == "α":
            problem = "α has no value. End with “, α = 1.5”, or type the ket as |α=1.5>."
        elif token.text.isalpha():
            known = ", ".join(filter(None, [self._variable, *CONSTANTS, *FUNCTIONS]))
            problem = f"{token.text[:20]!r} is not known. You can use {known}."
        elif token.text in _BRACKETS.values():
            problem = "this bracket closes nothing, or closes too soon."
        elif token.text in ("|", "<", ">"):
            problem = _KETS
        else:
            problem = "a number, a bracket or a state is expected here."
        return self._mistake(token, problem)

    # Making expressions.

    def _applied(
        self,
        token: Token,
        tex: str,
        function: Callable[..., Any],
        *parts: Expression,
        sort: str = "number",
    ) -> Expression:
        """The function of these parts. If it fails, the error points at its token."""
        varies = any(part.varies for part in parts)

        def at(variable: Any) -> Any:
            values, problem = [part.at(variable) for part in parts], "this is infinite"
            try:
                found = function(*values)
                if sort != "number" or mp.isfinite(found):
                    return found
            except OverflowError:
                problem = f"the power or argument is beyond {MAX_ARGUMENT:g}"
            except (ZeroDivisionError, ValueError):
                pass
            if not varies:
                raise self._mistake(token, f"{problem}.")
            name, level = self._variable, int(variable)
            mend = f" To start later, end with “, {name} >= {level + 1}”." if level < 10 else ""
            raise self._mistake(token, f"{problem} at {name} = {level:,}.{mend}")

        return Expression(sort, at, tex, varies)

    def _slowly(
        self, token: Token, tex: str, function: Callable[..., Any], *parts: Expression
    ) -> Expression:
        if any(part.sort != "number" for part in parts):
            raise self._mistake(token, "powers and functions take numbers, and not states.")
        found = self._applied(token, tex, function, *parts)
        self._slow += found.varies
        if self._slow > MAX_POWERS_AND_FUNCTIONS:
            most = MAX_POWERS_AND_FUNCTIONS
            raise self._mistake(token, f"a formula may have {most} powers and functions at most.")
        return found

    def _times(self, token: Token, tex: str, left: Expression, right: Expression) -> Expression:
        if left.sort == right.sort == "number":
            return self._applied(token, tex, operator.mul, left, right)
        if "number" in (left.sort, right.sort):
            terms, factor = (right, left) if left.sort == "number" else (left, right)
            return self._applied(token, tex, expressions.scaled, terms, factor, sort=terms.sort)
        if (left.sort, right.sort) == ("ket", "bra"):
            return self._applied(token, tex, expressions.outer, left, right, sort="operator")
        problem = "only a ket times a bra can be multiplied, in one mode. Is a + or − missing?"
        raise self._mistake(token, problem)

    def _scaled(
        self, token: Token, tex: str, part: Expression, by: Callable[[], Any]
    ) -> Expression:
        return self._times(token, tex, part, self._applied(token, "", by))

    def _divided(self, token: Token, top: Expression, bottom: Expression) -> Expression:
        if bottom.sort != "number":
            raise self._mistake(token, "one cannot divide by a state.")
        tex = rf"\frac{{{top.bare_tex}}}{{{bottom.bare_tex}}}"
        return self._times(token, tex, top, self._applied(token, "", lambda x: 1 / x, bottom))

    # The grammar, from what binds most loosely to what binds most tightly.

    def whole(self) -> Expression:
        found = self._sum()
        if self._next.sort != "end":
            raise self._unexpected()
        return found

    def _sum(self) -> Expression:
        total = self._product()
        while sign := self._take("+", "-"):
            term = self._product()
            if term.sort != total.sort:
                if self._next.text in ("|", "<", ">"):  # a ket that is not closed
                    raise self._unexpected()
                problem = f"{total.sort}s and {term.sort}s cannot be added."
                raise self._mistake(sign, f"{problem} Is a |n> or <n| missing?")
            tex = total.tex + sign.text + term.tex
            if sign.text == "-":
                term = self._scaled(sign, "", term, lambda: -mp.one)
            add = operator.add if term.sort == "number" else expressions.added
            total = self._applied(sign, tex, add, total, term, sort=term.sort)
        return total

    def _factor(self, joint: str, typed: list[Factor]) -> Expression:
        """The next factor of a product. How it was typed is added to the list."""
        first, around, self._opens = self._place, self._opens, []
        before, after = self._tokens[first - 1 - len(joint)], self._tokens[first - len(joint)]
        found = self._signed()
        own, is_spaced = self._tokens[first : self._place], before.stop < after.start
        typed.append(Factor(joint, is_spaced, own, found.sort == "number", self._opens))
        self._opens = around
        return found

    def _product(self) -> Expression:
        typed: list[Factor] = []
        found = self._factor("", typed)
        while True:
            token = self._next
            if self._take("/"):
                found = self._divided(token, found, self._factor("/", typed))
            elif self._take("*"):
                factor = self._factor("*", typed)
                found = self._times(token, rf"{found.tex}\cdot {factor.tex}", found, factor)
            elif self._starts_a_factor(token):
                self._refuse_a_stray_number(token)
                factor = self._factor("", typed)
                gap = r"\cdot " if token.sort == "number" or token.text == "frac" else r"\,"
                found = self._times(token, found.tex + gap + factor.tex, found, factor)
            else:
                refuse_ambiguous_product(self._text, typed, self._variable)
                return found

    def _starts_a_factor(self, token: Token) -> bool:
        alpha = None if self._alpha is None else "α"
        starts = (self._variable or None, alpha, "frac", *_BRACKETS, *CONSTANTS, *FUNCTIONS)
        return token.sort in ("ket", "bra", "number") or token.text in starts

    def _refuse_a_stray_number(self, token: Token) -> None:
        """1 2 and n2 are no products, and nor is the mixed number 1½. But i0.5 is one."""
        before = self._last
        is_glued = before.stop == token.start and before.text in ("e", "pi", "°", self._variable)
        is_mixed = before.sort == "number" and re.match(
            r"frac\{[0-9]+\}\{[0-9]+\}", self._text[token.start :]
        )
        if is_mixed or (token.sort == "number" and (before.sort == "number" or is_glued)):
            raise self._mistake(token, "a sign such as + or * is missing.")

    def _signed(self) -> Expression:
        sign = self._take("+", "-")
        found = self._power()
        if sign and sign.text == "-":
            return self._scaled(sign, f"-{found.tex}", found, lambda: -mp.one)
        return found

    def _deeper(self, read: Callable[[], Expression]) -> Expression:
        if self._depth >= MAX_DEPTH:
            raise self._mistake(self._next, f"this is nested more than {MAX_DEPTH} deep.")
        self._depth += 1
        found = read()
        self._depth -= 1
        return found

    def _operand(
        self, head: Token, is_exponent: bool, read: Callable[[], Expression]
    ) -> Expression:
        """An exponent or an argument. If no bracket ends it, what follows may be a part of it."""
        first, around = self._place, self._takes_angles
        self._takes_angles = around or head.text == "e" or not is_exponent
        found, self._takes_angles = self._deeper(read), around
        if self._tokens[first].text not in _BRACKETS:
            self._opens.append(Open(head, self._tokens[first : self._place], is_exponent))
        return found

    def _power(self) -> Expression:
        head, base, last = self._next, self._suffixed(), self._last
        if not (token := self._take("^")):
            return base
        opens = [*self._opens]
        exponent = self._operand(head, True, self._signed)
        if opens and head.text in FUNCTIONS.keys() - {"sqrt"}:  # as in sin n^2
            end = self._last
            raise Ambiguous(
                bracketed(self._text, head, last), bracketed(self._text, opens[-1].operand[0], end)
            )
        is_built_up = not base.is_bracketed and re.search(r"\^|frac", base.tex)
        tex = f"{{{base._replace(is_bracketed=True).tex if is_built_up else base.tex}}}"
        return self._slowly(
            token, f"{tex}^{{{exponent.bare_tex}}}", expressions.power, base, exponent
        )

    def _suffixed(self) -> Expression:
        found = self._atom()
        if token := self._take("!"):
            return self._slowly(token, f"{found.tex}!", expressions.factorial, found)
        if token := self._take("%"):
            return self._scaled(token, rf"{found.tex}\%", found, lambda: mp.one / 100)
        if token := self._take("°"):
            # An answer may name its unit, and an angle in a function is converted.
            unit = mp.degree if self._takes_angles else mp.one
            return self._scaled(token, rf"{found.tex}^\circ ", found, lambda: +unit)
        return found

    def _atom(self) -> Expression:
        if not self._starts_a_factor(self._next):
            raise self._unexpected()
        token = self._pop()
        if token.sort == "number":
            return self._number(token)
        if token.sort != "sign":
            return self._ket_or_bra(token)
        if token.text in _BRACKETS:
            return self._bracket(token)
        if token.text in FUNCTIONS:
            return self._function(token)
        if token.text == "frac":
            return self._divided(token, self._deeper(self._atom), self._deeper(self._atom))
        if token.text == self._variable:
            return Expression("number", lambda variable: variable, token.text, varies=True)
        constant, tex = CONSTANTS.get(token.text, (self._alpha, r"\alpha "))
        return Expression("number", lambda _: +constant, tex)

    def _number(self, token: Token) -> Expression:
        digits, _, exponent = token.text.partition("e")
        if len(exponent.lstrip("+-")) > 3:
            raise self._mistake(token, "an exponent after e has at most three digits.")
        tex = rf"{digits}\times 10^{{{int(exponent)}}}" if exponent else digits
        return Expression("number", lambda _: mp.mpf(token.text), tex)

    def _bracket(self, token: Token) -> Expression:
        inner = self._deeper(self._sum)
        if self._take(_BRACKETS[token.text]):
            return inner._replace(is_bracketed=True)
        if self._next.sort == "end" or self._next.text in _BRACKETS.values():
            raise self._mistake(token, "this bracket is not closed.")
        raise self._unexpected()

    def _function(self, token: Token) -> Expression:
        if re.match(r"sqrt\[[^]]*\]\s*\{", self._text[token.start :]):
            raise self._mistake(token, "write a higher root as a power, such as 8^(1/3).")
        read = self._atom if self._next.text in _BRACKETS else self._suffixed
        function, tex = FUNCTIONS[token.text]
        argument = self._operand(token, False, read)
        return self._slowly(token, tex % argument.bare_tex, function, argument)

    def _ket_or_bra(self, token: Token) -> Expression:
        label: int | Coherent
        if re.search(r"^\s*0[0-9]|[,;]|[0-9]\s+[0-9]", token.text):
            raise self._mistake(token, "there is one mode only, so a ket holds one number.")
        if photons := re.fullmatch(r"\s*(?:n\s*=\s*)?([0-9]+)\s*", token.text):
            label, tex = int(photons[1]), photons[1]
            if label >= MAX_DIM:
                raise self._mistake(token, f"a photon number is at most {MAX_DIM - 1:,}.")
        elif re.search("[0-9αiπ]", token.text):
            written = re.sub(r"^\s*α\s*=", "", token.text)
            start = token.stop - 1 - len(written)
            amplitude = parse(self._text, start, token.stop - 1, alpha=self._alpha)
            label = Coherent(complex(amplitude.settled()))
            tex = amplitude.tex if "alpha" in amplitude.tex else rf"\alpha={amplitude.tex}"
        else:
            raise self._mistake(token, _KETS)
        if token.sort == "ket":
            return Expression("ket", lambda _: {(label, None): mp.one}, rf"|{tex}\rangle ")
        return Expression("bra", lambda _: {(None, label): mp.one}, rf"\langle {tex}|")


def parse(
    text: str, start: int = 0, stop: int | None = None, variable: str = "", alpha: Any = None
) -> Expression:
    """The expression in plain text[start:stop]. It may use one `variable`, and a given α."""
    stop = len(text) if stop is None else stop
    refuse_ambiguous_numerals(text, start, stop)
    return _Parser(text, start, stop, variable, alpha).whole()


def parse_numeric(
    text: str, start: int = 0, stop: int | None = None, variable: str = ""
) -> Expression:
    """As `parse`, for a place where no ket or bra may stand."""
    if (found := parse(text, start, stop, variable)).sort != "number":
        raise mistake(text, start, "a number is expected here, and not a state.")
    return found
