"""From a folder of notebooks to the files of a site."""

import gzip
import json
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any
from urllib.parse import quote

from ...catalogue.notebooks import is_as_shipped, shipped_folder
from ...support.markup import as_script
from ...support.mathml import unknown_tex
from ...support.progress import reporting
from ...widgets.frame.assets import math_font
from ...widgets.lesson.workbooks import TITLES, workbook
from ..linked import References, within
from . import course_files, pages
from .archives import Runtime, archive, packed_runtime, plotly_script
from .course_files import Notebook
from .folder import check_room, digest, short_digest, write_site
from .tools import STATIC, Tools

# Hosts that do not know .mjs would give it a type that browsers refuse to run.
_PYODIDE_FILES = {
    "pyodide.js": "pyodide.mjs",
    "pyodide.asm.js": "pyodide.asm.mjs",
    "pyodide.asm.wasm": "pyodide.asm.wasm",
}
_CARTESIAN = "plotly.js-cartesian-dist-min/plotly-cartesian.min.js"
# Chromium then compiles the script on another thread, and the first screen comes a fifth sooner.
_AT_ONCE = b"//# allFunctionsCalledOnLoad\n"
_WIDGET_MODULES = ("@jupyter-widgets/", "anywidget")
_WHAT_THE_BROWSER_HAS = (
    " In the browser, a notebook has numpy, mpmath, plotly, ipywidgets and anywidget, "
    "but no other package and none of IPython's magics."
)
# Every visitor fetches all that is kept for offline use, so larger linked files are left out of it.
_KEPT_BYTES = 2 * 10**6
Say = Callable[[str], None]


def _page_name(notebook: str) -> str:
    return f"{notebook.removesuffix('.ipynb')}.html"


def _course_archive(notebooks: dict[str, Notebook], others: dict[str, bytes]) -> bytes:
    files = {name: course_files.for_python(one) for name, one in notebooks.items()} | others
    return archive({f"/course/{name}": content for name, content in files.items()})


def _fault(drawn: dict[str, Any]) -> str:
    if fault := drawn["fault"]:
        is_missing = any(word in fault for word in ("ModuleNotFound", "ImportError", "SyntaxError"))
        return f"{fault.rstrip('.')}.{_WHAT_THE_BROWSER_HAS}" if is_missing else fault
    modules = {state["_model_module"] for state in drawn["states"].values()}
    unknown = sorted(module for module in modules if not module.startswith(_WIDGET_MODULES))
    return f"It has a widget of {unknown[0]}, which a site cannot show." if unknown else ""


def _drawn(
    tools: Tools, runtime: Runtime, course: Path, notebooks: dict[str, Notebook]
) -> dict[str, dict[str, Any]]:
    """Each page as the browser's Python first makes it."""
    with TemporaryDirectory() as temporary:
        work = Path(temporary).resolve()
        (stdlib := work / "stdlib.zip").write_bytes(gzip.decompress(runtime.stdlib))
        archives = [work / "packages.bin", work / "plotly.bin", work / "course.bin"]
        contents = runtime.packages, runtime.plotly, _course_archive(notebooks, {})
        for path, content in zip(archives, contents, strict=True):
            path.write_bytes(content)
        listed = [[name, not is_as_shipped(course / name)] for name in notebooks]
        orders = {"stdlib": stdlib, "archives": archives, "course": course.resolve()}
        drawn = tools.run("draw", work, notebooks=listed, **orders)
    course_files.refuse({name: _fault(one) for name, one in drawn.items()})
    return dict(drawn)


def _linked_files(course: Path, notebooks: dict[str, Notebook], say: Say) -> dict[str, bytes]:
    """The pictures and downloads that the notebooks' text leads to. `say` hears its flaws."""
    files, faults = {}, {}
    for name, notebook in notebooks.items():
        try:
            found = References(notebook)
        except ValueError as error:
            faults[name] = str(error)
            continue
        if unknown := unknown_tex(found.text):
            say(f"{name} has TeX that is not known, and is shown as an error: {' '.join(unknown)}")
        for host in sorted(found.elsewhere):
            say(f"{name} shows something from {host}, so its page asks that host for it.")
        for target in sorted(found.files - {*notebooks, *map(_page_name, notebooks)}):
            if not (path := within(course, target)):
                say(f"{name} links to {target}, which is left out: it is not in the course.")
            elif path not in notebooks:
                files[path] = course_files.content_of(course, path)
    course_files.refuse(faults)
    return files


class _Assets(dict[str, bytes]):
    """Files that are named after their content, so that no cache can mix two builds."""

    def add(self, name: str, content: bytes) -> str:
        stem, _, ending = name.partition(".")
        self[path := f"assets/{stem}-{short_digest(content)}.{ending}"] = content
        return path

    def add_pyodide(self, source: Path) -> str:
        folder = f"assets/pyodide-{json.loads((source / 'package.json').read_bytes())['version']}/"
        self.update({folder + k: (source / v).read_bytes() for k, v in _PYODIDE_FILES.items()})
        return folder


def _pages_and_assets(
    tools: Tools,
    packed: Runtime,
    notebooks: dict[str, Notebook],
    drawn: dict[str, dict[str, Any]],
    archives: dict[str, bytes],
) -> dict[str, bytes]:
    assets, texts = _Assets(), list[str]()
    runtime: dict[str, Any] = {
        "pyodide": assets.add_pyodide(tools.modules / "pyodide"),
        "stdlib": assets.add("stdlib.bin", packed.stdlib),
        "archives": [assets.add(f"{name}.bin", content) for name, content in archives.items()],
        "plotly": assets.add("plotly.js", _AT_ONCE + (tools.modules / _CARTESIAN).read_bytes()),
    }
    # The worker counts what it fetches, but cannot count the script that it imports.
    runtime["bytes"] = sum(len(assets[path]) for path in assets if "/pyodide.asm.js" not in path)
    runtime["wholePlotly"] = assets.add("whole-plotly.js", plotly_script(tools))
    runtime["worker"] = assets.add("worker.js", packed.worker)
    voila_style = (shipped_folder("voila-template") / "page.css").read_bytes()
    style = packed.style + voila_style + math_font().encode()
    named = {"plotly": runtime["plotly"], "style": assets.add("page.css", style)}
    named["script"] = assets.add("page.js", packed.script)
    for one in drawn.values():
        pages.share_texts(one, texts)
    build = short_digest(" ".join([*assets, *texts]).encode())
    shared = as_script({"build": build, "runtime": runtime, "texts": texts})
    named["shared"] = assets.add("shared.js", f"globalThis.fockexploreBuild = {shared};".encode())
    return assets | {
        _page_name(name): pages.page(name, notebook, drawn[name], build, named).encode()
        for name, notebook in notebooks.items()
    }


def _service_worker(files: dict[str, bytes], assets: list[str]) -> bytes:
    name = short_digest(json.dumps({path: digest(files[path]) for path in files}).encode())
    # As a browser writes them in an address.
    listed = [quote(path, safe="/!$&'()*+,;=:@[]") for path in files]
    build = as_script({"name": name, "files": listed, "assets": assets})
    return f"const BUILD = {build};\n".encode() + (STATIC / "offline.js").read_bytes()


def build_site(folder: Path, course: Path, say: Say) -> None:
    """Nothing in `folder` is touched until every page has been drawn."""

    @contextmanager
    def stage(words: str) -> Iterator[None]:
        say(f"{words}…")
        with reporting(True, words.split()[0]):
            yield

    notebooks = course_files.published_notebooks(course)
    check_room(folder, map(_page_name, notebooks))
    linked = _linked_files(course, notebooks, say)
    with stage("Fetching the runtime, unless it is in the cache"):
        tools = Tools.fetched()
    with stage("Packing Python for the browser"):
        runtime = packed_runtime(tools)
    with stage(f"Drawing {len(notebooks)} pages"):
        drawn = _drawn(tools, runtime, course, notebooks)
    opened = (name for one in drawn.values() for name in one["opened"])
    used = course_files.used_by_python(course, notebooks, opened)
    archives = {"packages": runtime.packages, "course": _course_archive(notebooks, used)}
    has_imported_plotly = any(one["imports_plotly"] for one in drawn.values())
    if has_imported_plotly or course_files.may_use_plotly(notebooks, used):
        archives["plotly"] = runtime.plotly
    files = {"licences.txt": runtime.licences}
    files |= {f"workbooks/{name}": workbook(name).encode() for name in TITLES}
    files |= _pages_and_assets(tools, runtime, notebooks, drawn, archives)
    if taken := sorted(linked.keys() & {*files, "offline.js"}):
        raise ValueError(f"A page links to {taken[0]}, a name that the site needs. Rename it.")
    small = {name: content for name, content in linked.items() if len(content) <= _KEPT_BYTES}
    offline = _service_worker(small | files, [name for name in files if name.startswith("assets/")])
    # GitHub Pages would otherwise drop files whose names begin with an underscore.
    write_site(folder, linked | files | {"offline.js": offline, ".nojekyll": b""})
    if published := sorted({*linked, *used}):
        say(f"Published from {course}, beside the notebooks: {', '.join(published)}")
    say(
        f"Wrote {len(notebooks)} pages to {folder}. Any static host can serve that folder. "
        f'To try it: python -m http.server --bind 127.0.0.1 --directory "{folder}"'
    )
