"""The workbooks' cells and solutions."""

import json
from functools import cache

from fockexplore.widgets.lesson.workbooks import TITLES, workbook


def cells(name, solutions):
    """Each cell of code, as its text and nbgrader's metadata."""
    found = json.loads(workbook(name, solutions))["cells"]
    return [
        ("".join(cell["source"]), cell["metadata"].get("nbgrader", {}))
        for cell in found
        if cell["cell_type"] == "code"
    ]


@cache
def solutions():
    """Each exercise's function, and its source."""
    found = {}
    for name in TITLES:
        scope = {}
        for source, metadata in cells(name, True):
            if metadata.get("solution") or "import" in source:
                exec(source, scope)
            if metadata.get("solution"):
                found[metadata["grade_id"]] = scope[metadata["grade_id"]], source, scope
    return found
