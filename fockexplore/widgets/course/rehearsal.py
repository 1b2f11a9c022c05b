"""Run a notebook and rehearse its lesson. As a program, this prints what went wrong."""

import sys
from pathlib import Path
from typing import Any

from ...catalogue.notebooks import code_cells, read_notebook
from ..lesson.lesson import Lesson
from .running import lesson_of


def _rehearse(lesson: Lesson, cells: list[dict[str, Any]]) -> None:
    try:
        lesson.rehearse()
    except ValueError as error:
        titles = [step.title for step in lesson.steps + lesson.check]
        title = next((title for title in titles if f"step {title!r}" in str(error)), None)
        holders = (c for c in cells if any(f"{q}{title}{q}" in c["source"] for q in "\"'"))
        place = next((f"Cell {cell['number']} is faulty. " for cell in holders), "")
        raise ValueError(f"{place}{error}") from None


def fault_in_running(path: Path) -> str:
    """What goes wrong when the notebook is run and its lesson rehearsed, or "" if nothing does."""
    try:
        with lesson_of(path, run_all=True) as lesson:
            if lesson:
                _rehearse(lesson, code_cells(read_notebook(path)))
    except ValueError as error:
        return str(error)
    return ""


if __name__ == "__main__":
    # On a line of its own, and marked, since a cell may have written to the same stream.
    sys.stdout.buffer.write(f"\n\0{fault_in_running(Path(sys.argv[1]))}".encode(errors="replace"))
