"""Build a JupyterLite site that holds a folder of notebooks, and has fockexplore installed."""

import argparse
import hashlib
import json
import shutil
import subprocess
import sys
import tempfile
import tomllib
from pathlib import Path

from jupyterlite_pyodide_kernel.constants import PYODIDE_KERNEL_PLUGIN_ID, PYODIDE_VERSION
from packaging.requirements import Requirement
from packaging.utils import parse_wheel_filename

REPOSITORY = Path(__file__).resolve().parents[1]
FURTHER_REQUIREMENTS = [
    "numpy>=2.6.0rc1",  # the first with a wheel for browsers
    "nbformat",  # plotly shows no figure without it
    "jsonschema<4.18",  # for nbformat; later ones need a part that is compiled
]
FOR_THE_KERNEL = ["ipython", "jedi", "micropip"]
# The page takes these from the same wheels as Python, so that the two sides cannot differ.
WITH_FRONT_ENDS = ["anywidget", "jupyterlab_widgets", "plotly"]


def run(*command: str | Path, cwd: Path | None = None) -> None:
    if status := subprocess.run(command, cwd=cwd).returncode:
        sys.exit(status)  # the program has said why


def dependencies() -> list[str]:
    """Those for a browser. pip would judge their markers by the computer that it runs on."""
    project = tomllib.loads((REPOSITORY / "pyproject.toml").read_text("utf-8"))["project"]
    return [
        f"{needed.name}{needed.specifier}"
        for needed in map(Requirement, project["dependencies"])
        if not needed.marker or needed.marker.evaluate({"sys_platform": "emscripten"})
    ]


def add_packages(pyodide: Path) -> list[str]:
    """Put wheels beside the runtime, list them in its lock file, and give their names."""
    lock_file = pyodide / "pyodide-lock.json"
    lock = json.loads(lock_file.read_text("utf-8"))
    # The lock file that Pyodide brings lists the versions that the kernel is made for.
    tested = [f"{name}=={lock['packages'][name]['version']}" for name in FOR_THE_KERNEL]
    browser = [
        f"--platform=pyemscripten_{lock['info']['abi_version']}_wasm32",
        f"--python-version={lock['info']['python']}",
        "--only-binary=:all:",
    ]
    pip = [sys.executable, "-m", "pip", "--quiet"]
    # pip 23 admits a release candidate only if the first line for its package does.
    wanted = [*FURTHER_REQUIREMENTS, *dependencies(), *tested]
    run(*pip, "download", "--dest", pyodide, *browser, *wanted)
    run(*pip, "wheel", "--no-deps", "--wheel-dir", pyodide, REPOSITORY)
    lock["packages"] = {}
    for wheel in sorted(pyodide.glob("*.whl")):
        name, version, _, _ = parse_wheel_filename(wheel.name)
        lock["packages"][name] = {
            "name": name,
            "version": str(version),
            "file_name": wheel.name,
            "sha256": hashlib.sha256(wheel.read_bytes()).hexdigest(),
            "install_dir": "site",
            "package_type": "package",
            # All are loaded as the kernel starts, so none has to call for another.
            "depends": [],
            "imports": [],
        }
    lock_file.write_text(json.dumps(lock), "utf-8")
    return list(lock["packages"])


def build(npm: str, notebooks: Path, site: Path, work: Path) -> None:
    # npm has the runtime alone. JupyterLite looks for it in static/ before it turns to a CDN.
    run(npm, "install", "--prefix", work, "--no-audit", "--no-fund", f"pyodide@{PYODIDE_VERSION}")
    pyodide = shutil.copytree(work / "node_modules/pyodide", work / "static/pyodide")
    # By default plotly would put all of its script into the notebook.
    at_start = {"packages": add_packages(pyodide), "env": {"PLOTLY_RENDERER": "plotly_mimetype"}}
    plugins = {PYODIDE_KERNEL_PLUGIN_ID: {"loadPyodideOptions": at_start}}
    front_ends = [str(next(pyodide.glob(f"{name}-*.whl"))) for name in WITH_FRONT_ENDS]
    settings = {
        "jupyter-lite.json": {"jupyter-config-data": {"litePluginSettings": plugins}},
        "jupyter_lite_config.json": {
            "LiteBuildConfig": {
                "contents": [str(notebooks)],
                "output_dir": str(site),
                "federated_extensions": front_ends,
                "no_sourcemaps": True,
            }
        },
    }
    for name, content in settings.items():
        (work / name).write_text(json.dumps(content), "utf-8")
    run(sys.executable, "-m", "jupyterlite_core", "build", cwd=work)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("notebooks", type=Path, help="every file in this folder is published")
    parser.add_argument("site", type=Path, help="a new folder for the site")
    given = parser.parse_args()
    if not given.notebooks.is_dir():
        parser.error(f"{given.notebooks} is not a folder.")
    # A file left from an earlier build, such as a solution, would be published again.
    if given.site.exists():
        parser.error(f"{given.site} exists. Remove it, or name a new folder.")
    if not (npm := shutil.which("npm")):
        parser.error("npm is needed to fetch Pyodide. Install Node.js, which brings it.")
    with tempfile.TemporaryDirectory() as work:
        build(npm, given.notebooks.resolve(), given.site.resolve(), Path(work))
    print(f"The site is in {given.site}.")


if __name__ == "__main__":
    main()
