"""Python's library, the wheels, this package and the scripts, packed for the browser."""

import gzip
import io
import json
import re
import shutil
import zipfile
from collections.abc import Mapping
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import NamedTuple

from .licences import licences
from .tools import Tools, cached

_SITE_PACKAGES = "/lib/python3.14/site-packages"
_PACKAGE = Path(__file__).parents[2]
# Only a course's own notebooks may need plotly's Python, which is a tenth of all.
_FOR_PLOTLY = ("plotly", "_plotly_utils", "narwhals", "packaging")
_NEVER_IMPORTED = re.compile(
    r"(^|/)(tests|labextension|nbextension|_pyinstaller|include|_examples|datasets)/|\.data/"
    r"|^numpy/(f2py|\w+/lib)/|\.(pyi|pxd|pyx|c|h|map)$|(?<!widgetbundle)\.js$"
    r"|_tests\.|\.dist-info/(?!METADATA)"
    r"|/lapack_lite\.|^(_pyrepl|wsgiref|xmlrpc|multiprocessing|dbm)/"
    r"|^((ftp|imap|pop|smtp)lib|mailbox|optparse|pdb|bdb|pickletools|plistlib|trace)\.py"
    r"|^(c?[pP]rofile|pstats|pyclbr|tabnanny|zipapp|modulefinder|compileall|http/cookiejar)\.py"
)
_NOT_FOR_PAGES = shutil.ignore_patterns(
    "__pycache__",
    "serving",
    "cli",
    "preload.py",
    "notebooks",
    "workbooks",
    "voila-template",
    "handout.*",
)


class Runtime(NamedTuple):
    """The files of a site that do not depend on its course."""

    stdlib: bytes
    packages: bytes
    plotly: bytes
    licences: bytes
    script: bytes
    style: bytes
    worker: bytes


def archive(files: Mapping[str, bytes]) -> bytes:
    """As static/python.js reads it. Zip compresses each small file alone, and so less well."""
    paths = sorted(files)
    listed = json.dumps([[path, len(files[path])] for path in paths]).encode()
    return gzip.compress(b"".join([listed, b"\n", *(files[path] for path in paths)]), mtime=0)


def _extract(source: Path, folder: Path) -> None:
    with zipfile.ZipFile(source) as packed:
        packed.extractall(folder, [n for n in packed.namelist() if not _NEVER_IMPORTED.search(n)])


def _files_in(folder: Path) -> dict[str, bytes]:
    paths = sorted(filter(Path.is_file, folder.rglob("*")))
    return {path.relative_to(folder).as_posix(): path.read_bytes() for path in paths}


def _zipped(files: Mapping[str, bytes]) -> bytes:
    """Pyodide wants its library as a zip file. It too is compressed as a whole."""
    with zipfile.ZipFile(packed := io.BytesIO(), "w") as target:
        for name, content in files.items():
            target.writestr(zipfile.ZipInfo(name), content)
    return gzip.compress(packed.getvalue(), mtime=0)


def _pack(tools: Tools, folder: Path) -> None:
    with TemporaryDirectory() as temporary, ThreadPoolExecutor() as beside:
        work = Path(temporary).resolve()
        bundled = beside.submit(tools.run, "bundle", work)
        stdlib, packages = work / "stdlib", work / "packages"
        _extract(tools.modules / "pyodide" / "python_stdlib.zip", stdlib)
        for wheel in tools.wheels:
            _extract(wheel, packages)
        shutil.copytree(_PACKAGE, packages / "fockexplore", ignore=_NOT_FOR_PAGES)
        shutil.copyfile(_PACKAGE / "widgets" / "browser" / "ipython.py", packages / "IPython.py")
        tools.run("compile", work)
        parts: dict[bool, dict[str, bytes]] = {False: {}, True: {}}
        for name, content in _files_in(packages).items():
            parts[name.startswith(_FOR_PLOTLY)][f"{_SITE_PACKAGES}/{name}"] = content
        runtime = Runtime(
            stdlib=_zipped(_files_in(stdlib)),
            packages=archive(parts[False]),
            plotly=archive(parts[True]),
            licences=licences(tools, bundled.result()).encode(),
            script=(work / "page.js").read_bytes(),
            style=(work / "page.css").read_bytes(),
            worker=(work / "worker.js").read_bytes(),
        )
    for name, content in runtime._asdict().items():
        (folder / name).write_bytes(content)


def packed_runtime(tools: Tools) -> Runtime:
    """It is the same for every course, and so is packed once for this package and these wheels."""
    own = (path for path in sorted(_PACKAGE.rglob("*.*")) if path.suffix not in (".pyc", ".ipynb"))
    source = b"".join(path.read_bytes() for path in [*own, *tools.wheels] if path.is_file())
    folder = cached("runtime", source, partial(_pack, tools))
    return Runtime(*((folder / name).read_bytes() for name in Runtime._fields))


def plotly_script(tools: Tools) -> bytes:
    with zipfile.ZipFile(next(w for w in tools.wheels if w.name.startswith("plotly-"))) as wheel:
        return wheel.read("plotly/package_data/plotly.min.js")
