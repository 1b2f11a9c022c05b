"""Calculations that double as the code shown to students, so that the two cannot drift apart."""

import ast
import inspect
import re
import textwrap
from collections.abc import Callable, Mapping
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
        self.asked = settings
        vars(self).update(settings | self.adjusted(settings))

    def by_hand(self) -> None:
        """The sum that a library call hides, written out. It runs only in the shown program."""

    @staticmethod
    def adjusted(settings: Mapping[str, Any]) -> dict[str, Any]:
        """The settings that must give way to the others. Their controls show these values."""
        return {}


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


class _TakenBranches(ast.NodeTransformer):
    """Drops each branch that names a variable which was not worked out, and so was not taken."""

    def __init__(self, unused: set[str]) -> None:
        self._unused = unused

    def is_untaken(self, *nodes: ast.AST) -> bool:
        parts = (part for node in nodes for part in ast.walk(node))
        return any(isinstance(part, ast.Name) and part.id in self._unused for part in parts)

    def visit_If(self, node: ast.If) -> Any:
        self.generic_visit(node)
        if self.is_untaken(*node.body):
            return node.orelse
        return node.body if self.is_untaken(*node.orelse) else node

    def visit_IfExp(self, node: ast.IfExp) -> Any:
        self.generic_visit(node)
        if self.is_untaken(node.body):
            return node.orelse
        return node.body if self.is_untaken(node.orelse) else node


def program(found: Recipe) -> str:
    """The variables that have been worked out, as assignments in the order of their working."""
    members = inspect.getmembers(type(found), lambda member: isinstance(member, cached_property))
    variables, lines = dict(members), []
    pruner = _TakenBranches(variables.keys() - vars(found).keys())
    for name in [name for name in list(vars(found)) if name in variables]:
        body, result = source(variables[name].func)
        code = f"{body}\n{name} = {result}".lstrip("\n").replace("self.", "")
        if pruner.is_untaken(tree := ast.parse(code)):
            code = ast.unparse(pruner.visit(tree))
        lines.append(code)
    if type(found).by_hand is not Recipe.by_hand:
        written_out = inspect.getsource(type(found).by_hand).partition("\n")[2]
        lines += ["", textwrap.dedent(written_out).rstrip().replace("self.", "")]
    return "\n".join(lines)
