"""The files that a course's text links to. A site publishes these, and a server sends no others."""

import re
from contextlib import suppress
from html.parser import HTMLParser
from pathlib import Path
from typing import Any
from urllib.parse import unquote, urlsplit

from tornado.web import HTTPError, StaticFileHandler

from ..catalogue.markdown import rendered_cell
from ..catalogue.notebooks import code_cells, markdown_cells, notebook_paths, read_notebook

_LINK_IN_A_STEP = re.compile(r"(?<![!\w\]])\[[^][]+\]\(([\w%./-]+\.\w+)\)")


def readings(notebook: dict[str, Any]) -> dict[int, str]:
    """The HTML of each Markdown cell, by its number."""
    return {cell["number"]: rendered_cell(cell) for cell in markdown_cells(notebook["cells"])}


class References(HTMLParser):
    """A notebook's `text`, the `files` that it shows or links to, and what it loads `elsewhere`."""

    def __init__(self, notebook: dict[str, Any]) -> None:
        super().__init__()
        code = "\n".join(cell["source"] for cell in code_cells(notebook))
        self.files = set(map(unquote, _LINK_IN_A_STEP.findall(code)))
        self.elsewhere: set[str] = set()
        self.text = "".join(readings(notebook).values())
        self.feed(self.text)

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        for name, value in attrs:
            if name not in ("src", "href", "poster") or not value:
                continue
            address = urlsplit(value)
            if address.netloc and tag != "a":
                self.elsewhere.add(address.netloc)
            elif address.path and not address.scheme and not address.path.startswith("/"):
                self.files.add(unquote(address.path))


def within(folder: Path, name: str) -> str | None:
    """The file's path from the folder, or None unless it is there, in plain sight."""
    with suppress(OSError, ValueError):
        path = (folder / name).resolve().relative_to(folder.resolve())
        is_hidden = any(part.startswith(".") or part == "__pycache__" for part in path.parts)
        if (folder / path).is_file() and not is_hidden:
            # A link within the folder keeps the name by which the page knows it.
            is_plain = ".." not in Path(name).parts and not Path(name).is_absolute()
            return (Path(name) if is_plain else path).as_posix()
    return None


class LinkedFileHandler(StaticFileHandler):
    def validate_absolute_path(self, root: str, absolute_path: str) -> str | None:
        """The notebooks are read at each request, so that a link works as soon as it is saved."""
        folder, linked = Path(root), set[str | None]()
        for path in (paths := notebook_paths(folder)):
            with suppress(ValueError):  # the page of a faulty notebook says what is wrong
                linked.update(
                    within(folder, name) for name in References(read_notebook(path)).files
                )
        # A notebook of the course is a page, and its file holds the answers.
        if within(folder, self.path) not in linked - {None, *(path.name for path in paths)}:
            raise HTTPError(403, reason="No notebook of the course links to this file")
        return super().validate_absolute_path(root, absolute_path)

    def set_extra_headers(self, path: str) -> None:
        self.set_header("Cache-Control", "no-cache")

    def compute_etag(self) -> None:
        """Tornado would keep a file's first hash for good. Its date tells of an edit."""
