"""Finding notebooks, and reading their cells."""

import ast
import json
import re
from contextlib import suppress
from itertools import product
from pathlib import Path
from typing import Any
from urllib.parse import quote

INDEX = "index.ipynb"


def shipped_folder(name: str = "notebooks") -> Path:
    package = Path(__file__).parents[1]
    # A wheel holds it inside the package; a checkout holds it beside that.
    inside = package / name
    return inside if inside.is_dir() else package.parent / name


def is_as_shipped(path: Path) -> bool:
    original = shipped_folder() / path.name
    return original.is_file() and path.is_file() and original.read_bytes() == path.read_bytes()


def notebook_paths(folder: Path) -> list[Path]:
    """The folder's notebooks by name, with 2_b.ipynb before 10_a.ipynb."""

    def naturally(path: Path) -> list[Any]:
        parts = re.split("([0-9]+)", path.stem.casefold())
        return [int(part) if k % 2 else part for k, part in enumerate(parts)]

    return sorted((p for p in folder.glob("*.ipynb") if not p.name.startswith(".")), key=naturally)


def shown_source(cell: dict[str, Any], folder: Path) -> str:
    """A cell's text, with its pasted pictures in it, and no link to a dropped notebook of ours."""

    def unless_dropped(link: re.Match[str]) -> str:
        is_dropped = (shipped_folder() / link[2]).exists() and not (folder / link[2]).exists()
        return link[1] if is_dropped and link[2] != INDEX else link[0]

    source = "".join(cell["source"])
    if cell["cell_type"] != "markdown":
        return source
    # In reverse, a name comes before any that is its beginning.
    for name, bundle in sorted((cell.get("attachments") or {}).items(), reverse=True):
        for (kind, lines), spelling in product(bundle.items(), (name, quote(name))):
            content = "".join("".join(lines).split())
            source = source.replace(f"attachment:{spelling}", f"data:{kind};base64,{content}")
    return re.sub(r"\[([^][]*)\]\((\w+\.ipynb)[^)]*\)", unless_dropped, source)


def read_notebook(path: Path) -> dict[str, Any]:
    """Its `metadata` and `cells`, each with its source as one string and its `number` from 1."""
    try:
        notebook = json.loads(path.read_bytes())
        cells = [
            {
                "cell_type": cell["cell_type"],
                "source": shown_source(cell, path.parent),
                "number": number,
                "tags": list(cell.get("metadata", {}).get("tags", ())),
            }
            for number, cell in enumerate(notebook["cells"], 1)
        ]
        return {"metadata": dict(notebook["metadata"]), "cells": cells}
    except OSError as error:
        raise ValueError(f"It cannot be read ({error.strerror}).") from None
    except (ValueError, TypeError, KeyError, AttributeError, RecursionError) as error:
        where = f": its JSON breaks at line {error.lineno}" if hasattr(error, "lineno") else ""
        raise ValueError(f"It is not a notebook{where}. Restore it from a copy.") from None


def markdown_cells(cells: list[dict[str, Any]]) -> list[dict[str, Any]]:
    return [cell for cell in cells if cell["cell_type"] == "markdown"]


def code_cells(notebook: dict[str, Any]) -> list[dict[str, Any]]:
    """The code cells that Voila runs."""
    cells = (cell for cell in notebook["cells"] if cell["cell_type"] == "code")
    return [cell for cell in cells if "skip-execution" not in cell["tags"]]


def _parsed(cell: dict[str, Any]) -> ast.Module:
    with suppress(SyntaxError, ValueError):
        return ast.parse(cell["source"])
    from IPython.core.inputtransformer2 import TransformerManager

    try:
        return ast.parse(TransformerManager().transform_cell(cell["source"]))  # it may hold magics
    except (SyntaxError, ValueError) as error:
        raise ValueError(f"Cell {cell['number']} is not Python: {error}.") from None


def lesson_arguments(cells: list[dict[str, Any]]) -> dict[str, str] | None:
    """The arguments of the notebook's call of `Lesson` that are plain strings, if it has one."""
    texts: dict[str, str] = {}
    for node in (node for cell in cells for node in ast.walk(_parsed(cell))):
        match node:
            case ast.Assign([ast.Name(variable)], ast.Constant(str(text))):
                texts[variable] = text
            case ast.Call(ast.Name("Lesson") | ast.Attribute(attr="Lesson"), arguments, keywords):
                given = dict(zip(["name"], arguments, strict=False))
                given |= {keyword.arg: keyword.value for keyword in keywords if keyword.arg}
                values = {
                    name: texts.get(v.id) if isinstance(v, ast.Name) else getattr(v, "value", None)
                    for name, v in given.items()
                }
                return {name: text for name, text in values.items() if isinstance(text, str)}
    return None
