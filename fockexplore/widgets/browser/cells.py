"""Running a notebook's cells, and catching what they display, where there is no Jupyter."""

import ast
import io
import linecache
import re
import sys
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, redirect_stderr, redirect_stdout
from typing import Any

import IPython
import ipywidgets
from IPython.display import display

from ...support.mathml import mathml
from ..lesson import prose
from .ipython import Output


class _Printed(io.TextIOBase):
    def __init__(self, receive: Callable[[Output], None]) -> None:
        self._receive = receive

    def write(self, text: str) -> int:
        self._receive({"output_type": "stream", "name": "stdout", "text": text})
        return len(text)


def _for_the_page(output: Output) -> Output:
    """The page has no Markdown and no TeX of its own."""
    data = output.get("data", {})
    if markup := data.get("text/html"):
        typeset = re.sub(r"<div>\$\$([^<]*)\$\$</div>", lambda tex: mathml(tex[1], True), markup)
        return output | {"data": data | {"text/html": typeset}}
    text = data.get("text/markdown") or data.get("text/latex")
    return output | {"data": data | {"text/html": prose.html(text)}} if text else output


@contextmanager
def outputs_into(outputs: list[Output]) -> Iterator[None]:
    """Within the block, whatever is displayed, or printed to stdout, is added to the list."""

    def receive(output: Output | None) -> None:
        if output is None:
            outputs.clear()
        elif outputs and "name" in output and outputs[-1].get("name") == "stdout":
            outputs[-1] = output | {"text": outputs[-1]["text"] + output["text"]}
        else:
            outputs.append(_for_the_page(output))

    shell: Any = IPython.get_ipython()
    printed: Any = _Printed(receive)
    shell.receivers.append(receive)
    try:
        # No page shows stderr. A slow machine prints progress there, and would otherwise seem
        # to have made another page than the one that was built.
        with redirect_stdout(printed), redirect_stderr(io.StringIO()):
            yield
    finally:
        shell.receivers.pop()


def catch_for_output_widgets() -> None:
    """In Jupyter it is the front end that fills an `Output`, such as that of `interact`."""
    blocks: list[ExitStack] = []

    def enter(widget: Any) -> None:
        outputs, block = list(widget.outputs), ExitStack()
        blocks.append(block)
        block.callback(lambda: setattr(widget, "outputs", tuple(outputs)))
        block.enter_context(outputs_into(outputs))

    ipywidgets.Output.__enter__ = enter
    ipywidgets.Output.__exit__ = lambda widget, *error: blocks.pop().close()


def run_cell(source: str, name: str) -> None:
    """Run it in `__main__`. This raises even an error that `interact` has caught."""
    shell: Any = IPython.get_ipython()
    shell.last_error = None
    _run_and_display(source, name)
    if shell.last_error:
        raise shell.last_error


def _run_and_display(source: str, name: str) -> None:
    """As in Jupyter, the value of the last line is displayed."""
    # "Show the Python" reads the source of a recipe that a cell has defined.
    linecache.cache[name] = len(source), None, source.splitlines(keepends=True), name
    tree, variables = ast.parse(source, name), vars(sys.modules["__main__"])
    variables.setdefault("display", display)  # which Jupyter offers with no import
    last: Any = None
    if tree.body and isinstance(tree.body[-1], ast.Expr) and not source.rstrip().endswith(";"):
        last = tree.body.pop()
    exec(compile(tree, name, "exec"), variables)
    value = eval(compile(ast.Expression(last.value), name, "eval"), variables) if last else None
    if value is not None:
        display(value)
