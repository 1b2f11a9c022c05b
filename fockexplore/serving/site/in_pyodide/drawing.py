"""Run each page once, and note which files of the course's folder it reads."""

import json
import os
import sys
from pathlib import Path
from typing import Any

from fockexplore.widgets import Lesson

_COURSE, _SOURCE = Path("/course"), Path("/source")


class Drawer:
    def __init__(self, kernel: Any) -> None:
        self._kernel, self._opened = kernel, set[str]()
        for entry in _SOURCE.iterdir():
            if not (_COURSE / entry.name).exists() and entry.name != "__pycache__":
                (_COURSE / entry.name).symlink_to(entry)
        sys.addaudithook(self._note)

    def _note(self, event: str, details: tuple[Any, ...]) -> None:
        if event == "open" and not isinstance(details[0], int) and not details[2] & os.O_WRONLY:
            self._opened.add(os.path.abspath(os.fsdecode(details[0])))

    def draw(self, notebook: str, is_rehearsed: bool) -> str:
        """The page as JSON. A rehearsal finds the faults and the pictures of a lesson's steps."""
        page = json.loads(self._kernel.open(notebook))
        lessons = [widget for widget in self._kernel.widgets if isinstance(widget, Lesson)]
        try:
            for lesson in lessons if is_rehearsed and not page["fault"] else ():
                lesson.rehearse()
        except ValueError as error:
            page["fault"] = str(error)
        paths = [path for path in map(Path, self._opened) if path.is_relative_to(_COURSE)]
        page["opened"] = [path.relative_to(_COURSE).as_posix() for path in paths]
        page["imports_plotly"] = "plotly" in sys.modules
        return json.dumps(page)
