"""What a site publishes of a course's folder: the notebooks' pages, and the files that they use."""

import ast
import json
import re
from collections.abc import Iterable, Iterator
from contextlib import suppress
from pathlib import Path
from typing import Any

from ...catalogue.listings import course_in, stated_settings
from ...catalogue.notebooks import INDEX, code_cells, read_notebook
from ..linked import within
from ..notebook_files import plain_index

MAX_FILE_BYTES = 50 * 10**6
# A call such as np.loadtxt('a.csv') or open('a.csv'), but not open('a.csv', 'w').
_READING = re.compile(r"[\w.]*(load\w*|read\w*|genfromtxt|fromfile|\bopen)\((?!.*'[wax]b?'[,)])")
Notebook = dict[str, Any]


def _as_published(path: Path) -> Notebook:
    """Without outputs, and without the cells that a page does not run, which hold answers."""
    notebook = read_notebook(path)
    run = {cell["number"] for cell in code_cells(notebook)}
    for cell in notebook["cells"]:
        if cell["cell_type"] != "markdown" and cell["number"] not in run:
            cell |= {"cell_type": "raw", "source": ""}  # so that the others keep their numbers
    stated = notebook["metadata"]
    metadata = {"title": stated.get("title"), "fockexplore": stated_settings(path, stated)}
    return {"metadata": metadata, "cells": notebook["cells"]}


def published_notebooks(folder: Path) -> dict[str, Notebook]:
    listings = course_in(folder)
    refuse({one.path.name: one.fault for one in listings})
    notebooks = {one.path.name: _as_published(one.path) for one in listings}
    if not (folder / INDEX).exists():
        index = plain_index()
        cells = [c | {"number": k, "tags": []} for k, c in enumerate(index["cells"], 1)]
        return {INDEX: index | {"cells": cells}} | notebooks
    try:
        return {INDEX: _as_published(folder / INDEX)} | notebooks
    except ValueError as error:
        refuse({INDEX: str(error)})
        raise


def refuse(faults: dict[str, str]) -> None:
    """A page that fails must not reach a class, so one fault stops the whole build."""
    if listed := "".join(f"\n{name}: {fault}" for name, fault in faults.items() if fault):
        raise ValueError(
            f"Nothing was written. Mend these notebooks, or move them out of the course.{listed}"
        )


def for_python(notebook: Notebook) -> bytes:
    """Of its text, the index needs no more than the heading."""
    cells = [
        cell | {"source": re.findall("^# .*\n?", cell["source"], re.M)}
        if cell["cell_type"] == "markdown"
        else cell
        for cell in notebook["cells"]
    ]
    return json.dumps({"metadata": notebook["metadata"], "cells": cells}).encode()


def _named_in(source: str | bytes) -> Iterator[str]:
    """The files that code may open or import only later, once a control is moved."""
    with suppress(SyntaxError, ValueError):
        for node in ast.walk(ast.parse(source)):
            match node:
                case ast.Call(args=[ast.Constant(str(name)), *_]):
                    yield from [name] if _READING.match(ast.unparse(node)) else []
                case ast.alias(name=str(module)) | ast.ImportFrom(module=str(module)):
                    path = module.replace(".", "/")
                    yield from (f"{path}.py", f"{path}/__init__.py")


def content_of(folder: Path, name: str) -> bytes:
    if (size := (folder / name).stat().st_size) > MAX_FILE_BYTES:
        raise ValueError(
            f"A page uses {name}, which is {size / 1e6:.0f} MB, and the limit for a site is "
            f"{MAX_FILE_BYTES // 10**6} MB a file. Make it smaller, or link to it on another host."
        )
    return (folder / name).read_bytes()


def _code_of(notebooks: dict[str, Notebook]) -> list[str]:
    return [cell["source"] for one in notebooks.values() for cell in code_cells(one)]


def used_by_python(
    folder: Path, notebooks: dict[str, Notebook], opened: Iterable[str]
) -> dict[str, bytes]:
    """The files that the pages opened as they ran, and those that their code reads or imports."""
    waiting = [*opened, *(name for source in _code_of(notebooks) for name in _named_in(source))]
    used: dict[str, bytes] = {}
    while waiting:
        name = within(folder, waiting.pop())
        if name and name not in used and name not in notebooks:
            used[name] = content_of(folder, name)
            waiting += _named_in(used[name]) if name.endswith(".py") else ()
    return used


def may_use_plotly(notebooks: dict[str, Notebook], used: dict[str, bytes]) -> bool:
    """Whether their code might import plotly's Python, which the dashboards do without."""
    code = _code_of(notebooks)
    code += [used[name].decode(errors="replace") for name in used if name.endswith(".py")]
    return any(re.search(r"plotly|\.show\(|\bdisplay\(", source) for source in code)
