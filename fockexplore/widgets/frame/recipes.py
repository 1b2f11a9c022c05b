"""Calculations that double as the code shown to students, so that the two cannot drift apart."""

import ast
import inspect
import re
import textwrap
from collections.abc import Callable
from functools import cached_property, lru_cache
from typing import Any

# Annotations, which a student has no use for.
_FOR_TOOLS = re.compile(r"(?<=\w): (dict\[str, \w+\]|Any)(?= =)|^ *\w+: Any\n", re.M)


class Recipe:
    """A recipe whose variables have types, and are each worked out only when asked for.

    Its annotated attributes are named after settings. Each variable is a `cached_property` with
    one `return`, at its end.
    """

    def __init__(self, **settings: Any) -> None:
        vars(self).update(settings)


@lru_cache(maxsize=128)
def parameters(recipe: Callable[..., Any]) -> tuple[str, ...]:
    if isinstance(recipe, type):
        return tuple(name for base in recipe.__mro__ for name in inspect.get_annotations(base))
    return tuple(inspect.signature(recipe).parameters)


@lru_cache(maxsize=512)
def source(recipe: Callable[..., Any]) -> tuple[str, str]:
    """The body of a function up to its final `return`, and the expression that it returns."""
    try:
        text = textwrap.dedent(inspect.getsource(recipe))
    except OSError:
        return "# The source of this recipe is not available.", "None"
    function = ast.parse(text).body[0]
    assert isinstance(function, ast.FunctionDef)
    first, last = function.body[0], function.body[-1]
    if not isinstance(last, ast.Return) or last.value is None:
        raise TypeError(f"{recipe.__name__} must end with a return statement.")
    lines = text.splitlines()
    body = _FOR_TOOLS.sub("", textwrap.dedent("\n".join(lines[first.lineno - 1 : last.lineno - 1])))
    body = re.sub(r'\A"""(.*)"""', r"# \1", body)
    return body, textwrap.dedent("\n".join(lines[last.lineno - 1 :])).removeprefix("return ")


def program(found: Recipe) -> str:
    """The variables that have been worked out, as assignments in the order of their working."""
    lines = []
    for name in list(vars(found)):
        if isinstance(variable := getattr(type(found), name, None), cached_property):
            body, result = source(variable.func)
            if body:
                lines.append(body)
            lines.append(f"{name} = {result}")
    return "\n".join(lines).replace("self.", "")
