"""A course's folder as a server reads it."""

from pathlib import Path
from typing import Any

import nbformat
from jupyter_server.services.contents.filemanager import FileContentsManager
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook

from ..catalogue.notebooks import INDEX, shown_source

_KERNEL = {"name": "python3", "display_name": "Python 3", "language": "python"}


def plain_index() -> nbformat.NotebookNode:
    code = "from fockexplore.widgets import Contents\n\nContents('.')"
    cells = [new_markdown_cell("# Lessons"), new_code_cell(code)]
    return new_notebook(cells=cells, metadata={"title": "Lessons", "kernelspec": _KERNEL})


class CourseFiles(FileContentsManager):
    """Where the folder has no index that can be read, this gives one, and writes nothing."""

    def get(self, path: str, *arguments: Any, **options: Any) -> Any:
        try:
            found = super().get(path, *arguments, **options)
        except Exception:  # nbformat's errors share no base class
            if path.strip("/") != INDEX:
                raise
            return {"name": INDEX, "path": INDEX, "type": "notebook", "content": plain_index()}
        if found["type"] == "notebook" and found["content"]:
            for cell in found["content"].cells:
                cell.source = shown_source(cell, Path(self.root_dir, found["path"]).parent)
                cell.pop("attachments", None)
        return found
