"""A notebook's cells, run in this process as a kernel would run them."""

import sys
from collections.abc import Iterator
from contextlib import ExitStack, chdir, contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from IPython.core.interactiveshell import InteractiveShell
from IPython.utils.capture import capture_output
from traitlets.config import Config

from ...catalogue.notebooks import code_cells, read_notebook
from ..lesson.lesson import Lesson


class _Shell(InteractiveShell):
    def enable_gui(self, gui: Any = None) -> None:
        """`%matplotlib` calls this, and there is no window to open."""

    def showtraceback(self, *arguments: Any, **options: Any) -> None:
        """The caller reports a failure, in a sentence."""


def _forget_modules_in(folder: Path, known: set[str]) -> None:
    """Another course may have a module of the same name."""
    for name in sys.modules.keys() - known:
        if Path(getattr(sys.modules[name], "__file__", None) or "").parent == folder:
            del sys.modules[name]


@contextmanager
def _shell_in(folder: Path) -> Iterator[InteractiveShell]:
    with ExitStack() as undo:
        undo.enter_context(chdir(folder))
        sys.path.insert(0, str(folder))
        undo.callback(sys.path.remove, str(folder))
        undo.callback(_forget_modules_in, folder, set(sys.modules))
        undo.callback(sys.modules.__setitem__, "__main__", sys.modules["__main__"])
        settings = Config(HistoryManager={"enabled": False})
        home = undo.enter_context(TemporaryDirectory())
        shell = _Shell.instance(config=settings, ipython_dir=home)
        undo.callback(_Shell.clear_instance)
        undo.enter_context(capture_output())
        yield shell


@contextmanager
def lesson_of(path: Path, run_all: bool = False) -> Iterator[Lesson | None]:
    """Run the cells until one has made a lesson. Within the block, we are in its folder."""
    cells, lesson = code_cells(read_notebook(path)), None
    with _shell_in(path.absolute().parent) as shell:
        for cell in cells:
            outcome = shell.run_cell(cell["source"])
            if error := outcome.error_before_exec or outcome.error_in_exec:
                if isinstance(error, KeyboardInterrupt):
                    raise error
                raise ValueError(
                    f"Cell {cell['number']} fails with {type(error).__name__}: {error}"
                )
            made = (outcome.result, *shell.user_ns.values())
            lesson = lesson or next((one for one in made if isinstance(one, Lesson)), None)
            if lesson and not run_all:
                break
        try:
            yield lesson
        finally:
            if lesson:
                lesson.close()
