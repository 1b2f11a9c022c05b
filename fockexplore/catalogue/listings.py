"""The title, track, order and picture of each notebook in a course."""

import math
import re
from collections import Counter
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from ..support import checks
from .notebooks import (
    INDEX,
    code_cells,
    lesson_arguments,
    markdown_cells,
    notebook_paths,
    read_notebook,
    shipped_folder,
)

_KEY = "fockexplore"
_SETTINGS: dict[str, Any] = {
    **dict.fromkeys(("title", "question", "track", "track_about", "picture"), (str, "text")),
    "order": (int | float, "a number"),
    "listed": (bool, "true or false"),
}


@dataclass(frozen=True)
class Listing:
    """One notebook of a course."""

    path: Path
    title: str
    question: str = ""
    track: str = ""
    track_about: str = ""
    picture: str = ""
    order: float = math.inf
    listed: bool = True
    lesson: str | None = None
    """The name under which its progress is stored. A notebook that is no lesson has none."""
    workbook: str | None = None
    questions: int = 0
    """How many are written out in it. The index sees by this that a lesson has grown."""
    fault: str = ""


def stated_settings(path: Path, metadata: dict[str, Any]) -> dict[str, Any]:
    own = metadata.get(_KEY)
    if own is None and (ours := shipped_folder() / path.name).is_file():
        # A copy from an earlier release has no such metadata, and takes that of its original.
        own = read_notebook(ours)["metadata"].get(_KEY)
    if not isinstance(own := {} if own is None else own, dict):
        raise ValueError(f'Its metadata "{_KEY}" must be a table, such as {{"order": 35}}.')
    for name, value in own.items():
        kind, words = _SETTINGS[checks.choice(f'A key of its metadata "{_KEY}"', name, _SETTINGS)]
        if not isinstance(value, kind) or value != value:  # JSON may hold NaN
            raise ValueError(
                f'In its metadata, "{name}" must be {words}; got {checks.brief(value)}.'
            )
    return own


def _heading(notebook: dict[str, Any]) -> tuple[str, str]:
    """The title and the question in the first heading, as in "# Noise: what is it good for?"."""
    text = "\n".join(c["source"] for c in markdown_cells(notebook["cells"]))
    heading = re.search("^# +(.*)", text, re.M)
    title, _, question = (heading[1].strip() if heading else "").partition(": ")
    return title, question[:1].upper() + question[1:]


def _listing(path: Path, check_syntax: bool) -> Listing:
    found = Listing(path, path.stem.replace("_", " "))
    try:
        notebook = read_notebook(path)
        title, question = _heading(notebook)
        stated = notebook["metadata"].get("title")
        title = stated if stated and isinstance(stated, str) else title
        found = replace(found, title=title or found.title, question=question)
        found = replace(found, **stated_settings(path, notebook["metadata"]))
        cells = code_cells(notebook)
        code = "".join(cell["source"] for cell in cells)
        found = replace(found, questions=code.count("ask=") - code.count("optional=True"))
        cells = [c for c in cells if check_syntax or "Lesson(" in c["source"]]
        if (arguments := lesson_arguments(cells)) is None:
            return replace(found, lesson=found.title if found.track else None)
        name = arguments.get("name", found.title)
        return replace(found, lesson=name, workbook=arguments.get("workbook"))
    except ValueError as error:
        return replace(found, fault=str(error))


def _with_duplicates_marked(listings: list[Listing]) -> list[Listing]:
    """A new lesson often begins as a copy, in which the old title or name is easily left."""
    titles, first_with = Counter(one.title for one in listings), dict[str, str]()
    for k, one in enumerate(listings):
        if titles[one.title] > 1 and not one.fault:
            listings[k] = replace(one, title=_heading(read_notebook(one.path))[0] or one.title)
        if (
            one.lesson
            and (other := first_with.setdefault(one.lesson, one.path.name)) != one.path.name
        ):
            fault = (
                f"Its Lesson is called {one.lesson!r}, as is that of {other}, so the two would "
                "share their progress and marks. Give it a name of its own."
            )
            listings[k] = replace(listings[k], fault=fault)
    return listings


def catalogue(folder: Path, check_syntax: bool = True) -> list[Listing]:
    """The folder's notebooks but its index, in the course's order: track by track."""
    if not folder.is_dir():
        raise ValueError(f"There is no folder {folder}. Name the one that holds the notebooks.")
    paths = [path for path in notebook_paths(folder) if path.name != INDEX]
    listings = sorted((_listing(path, check_syntax) for path in paths), key=lambda one: one.order)
    tracks = list(dict.fromkeys(one.track for one in listings if one.lesson))
    listings.sort(key=lambda one: tracks.index(one.track) if one.lesson else len(tracks))
    return _with_duplicates_marked(listings)


def course_in(folder: Path) -> list[Listing]:
    """As `catalogue`, for a folder that is to be served or published, and so cannot be empty."""
    if not (listings := catalogue(folder)):
        raise ValueError(f"{folder} holds no lesson. Copy ours there with: fockexplore lessons DIR")
    return listings


def on_the_index(course: list[Listing]) -> list[Listing]:
    return [one for one in course if one.listed and not one.fault]


def links_onward(course: list[Listing], lesson: str, own: dict[str, str]) -> dict[str, str]:
    """The links at the end of a lesson, by their words: the next in its course, and its `own`."""
    listed = on_the_index(course)
    place = next((k for k, one in enumerate(listed) if one.lesson == lesson), None)
    if place is None:
        return own
    links = {words: notebook for words, notebook in own.items() if Path(notebook).is_file()}
    following = [
        one for one in listed[place + 1 : place + 2] if one.path.name not in links.values()
    ]
    return {f"Next: {one.title}": one.path.name for one in following} | links
