"""Compile what every page imports, which a browser would otherwise compile at each start."""

import importlib.util
import py_compile
import sys
from pathlib import Path

_PACKAGES, _STDLIB = Path("/work/packages"), Path("/work/stdlib")
_IMPORTED = [
    "fockexplore.widgets.browser.kernel",
    "latex2mathml.converter",
    *(
        f"mistune.plugins.{name}"
        for name in ("def_list", "formatting", "table", "task_lists", "url")
    ),
    "mpmath",
    *(f"numpy.{part}" for part in ("fft", "ma", "polynomial", "random")),
]


def _compile(source: Path, installed: str, is_own: bool) -> None:
    """Without their source and docstrings, other people's modules are half as large."""
    # "Show the Python" reads our own source, but none of the lab's, which is the largest part.
    keeps_source = is_own and not source.is_relative_to(_PACKAGES / "fockexplore" / "lab")
    target = importlib.util.cache_from_source(str(source)) if keeps_source else f"{source}c"
    unchecked = py_compile.PycInvalidationMode.UNCHECKED_HASH
    py_compile.compile(str(source), target, installed, True, 0 if keeps_source else 2, unchecked)
    if not keeps_source:
        source.unlink()


def compile_imported() -> None:
    site_packages = next(path for path in sys.path if path.endswith("site-packages"))
    sys.path.append(str(_PACKAGES))
    for name in _IMPORTED:
        importlib.import_module(name)
    files = {str(getattr(module, "__file__", "")) for module in [*sys.modules.values()]}
    own = {str(path) for path in (_PACKAGES / "fockexplore").rglob("*.py")}
    for file in sorted(file for file in files | own if file.endswith(".py")):
        if file.startswith(str(_PACKAGES)):
            _compile(Path(file), file.replace(str(_PACKAGES), site_packages), file in own)
        elif (source := _STDLIB / file.partition(".zip/")[2]).is_file():
            _compile(source, file, False)


if __name__ == "__main__":
    compile_imported()
