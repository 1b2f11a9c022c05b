"""The licences of all that a site bundles, as one text."""

import json
import re
import zipfile
from collections.abc import Iterable, Iterator
from contextlib import suppress
from importlib.metadata import PackageNotFoundError, distribution
from pathlib import Path

from ..._version import __version__
from ...widgets.frame.assets import asset
from .tools import PINS, Tools

_LICENCE = re.compile(r"(^|/)(licen[cs]e|copying|notice)[^/]*$", re.I)
_PYODIDE = """Pyodide's files are unchanged but for their names, and for Python's library, of which
a part is compiled. Its source is at https://github.com/pyodide/pyodide. It is a build of CPython,
whose licence is the one given under typing_extensions, by Emscripten and with musl (both MIT).
It holds the libraries that CPython uses: bzip2, expat, libffi, mpdecimal, SQLite, xz, zlib and
zstd. Their notices are at https://docs.python.org/3/license.html.

"""
# The bundler sees none of these: one is copied, and two are inside anywidget's script.
_UNSEEN = ("plotly.js-cartesian-dist-min", "solid-js", "@lukeed/uuid")


def _own_licence() -> str:
    if (beside := Path(__file__).parents[3] / "LICENSE").is_file():  # a checkout
        return beside.read_text("utf-8")
    with suppress(PackageNotFoundError):
        if text := distribution("fockexplore").read_text("licenses/LICENSE"):
            return text
    return "BSD-3-Clause"


def _of_wheel(path: Path) -> tuple[str, str]:
    with zipfile.ZipFile(path) as wheel:
        names = [n for n in wheel.namelist() if ".dist-info/" in n and _LICENCE.search(n)]
        texts = [wheel.read(name).decode(errors="replace") for name in names]
        about = wheel.read(next(n for n in wheel.namelist() if n.endswith("-info/METADATA")))
    stated = re.findall("^(?:Licen|Author|Project-URL).*", about.decode(), re.M)
    return " ".join(path.name.split("-")[:2]), "\n\n".join(texts) or "\n".join(stated)


def _of_module(folder: Path) -> tuple[str, str]:
    about = json.loads((folder / "package.json").read_bytes())
    files = sorted(path for path in folder.iterdir() if _LICENCE.search(path.name))
    texts = [path.read_text("utf-8", errors="replace") for path in files if path.is_file()]
    stated = f"Licence: {about.get('license')}. Author: {about.get('author', 'its contributors')}."
    if about.get("author") == "Project Jupyter":  # whose modules have no file for it
        stated += " The Copyright notice and the terms are those given under ipywidgets."
    return f"{about['name']} {about['version']}", "\n\n".join(texts) or stated


def _bundled_modules(modules: Path, inputs: Iterable[str]) -> Iterator[Path]:
    found = (re.search("node_modules/((.*node_modules/)?(@[^/]+/)?[^/]+)", one) for one in inputs)
    for name in sorted({match[1] for match in found if match} | set(_UNSEEN)):
        yield modules / name


def licences(tools: Tools, bundled: Iterable[str]) -> str:
    """`bundled` are the files that went into the page's script."""
    pyodide = _PYODIDE + (PINS / "pyodide-licence.txt").read_text("utf-8")
    parts = [
        (f"fockexplore {__version__}", _own_licence()),
        ("STIX Two Math, the font of the formulas", asset("math-font-licence.txt")),
        (_of_module(tools.modules / "pyodide")[0], pyodide),
        *map(_of_wheel, tools.wheels),
        *map(_of_module, _bundled_modules(tools.modules, bundled)),
    ]
    listed = "".join(f"\n\n{'=' * 79}\n{name}\n\n{text.strip()}" for name, text in parts)
    # Hosts seldom say how a text file is encoded, and the mark tells a browser.
    return f"\ufeffThis site bundles the software below. plotly.js is a part of plotly.{listed}\n"
