"""The runtime and the wheels, fetched once through pip and npm, and the steps that need Node.js."""

import json
import os
import re
import shutil
import subprocess
import sys
import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from importlib.util import find_spec
from pathlib import Path
from tempfile import TemporaryDirectory, TemporaryFile
from typing import Any

from .folder import short_digest

PINS, STATIC = Path(__file__).with_name("pins"), Path(__file__).with_name("static")
_BROWSER_WHEELS = ["--platform=pyemscripten_2026_0_wasm32", "--python-version=3.14"]
_OLDEST_NODE = 18
_SECONDS_FOR_A_NOTEBOOK = 120


def _cache() -> Path:
    given = os.environ.get
    home = given("XDG_CACHE_HOME") or given("LOCALAPPDATA") or Path.home() / ".cache"
    return Path(given("FOCKEXPLORE_CACHE") or Path(home, "fockexplore")).absolute()


def _program(name: str) -> str:
    if not (found := shutil.which(name)):
        raise ValueError(
            f"Building a site needs {name}, which is not on the PATH. Install Node.js "
            f"{_OLDEST_NODE} or later, with npm. Students will need neither."
        )
    return found


def _node() -> str:
    printed = subprocess.run([node := _program("node"), "--version"], capture_output=True).stdout
    if (version := re.match(rb"v(\d+)", printed)) and int(version[1]) < _OLDEST_NODE:
        raise ValueError(
            f"Building a site needs Node.js {_OLDEST_NODE} or later, and {node} is version "
            f"{int(version[1])}. Upgrade it."
        )
    return node


def _pip() -> list[str]:
    if find_spec("pip"):
        return [sys.executable, "-m", "pip"]
    if found := shutil.which("pip") or shutil.which("pip3"):
        return [found]
    raise ValueError("Building a site needs pip. Install it with: python -m ensurepip")


def _failure(command: Sequence[str], folder: Path, watch: Callable[[], None] = lambda: None) -> str:
    """Run it, and give the end of what it printed if it fails. `watch` can end it by raising."""
    with TemporaryFile() as log:
        unused = subprocess.DEVNULL
        process = subprocess.Popen(command, cwd=folder, stdin=unused, stdout=log, stderr=log)
        try:
            while process.poll() is None:
                time.sleep(0.05)
                watch()
        finally:
            process.kill()
            process.wait()
        log.seek(0)
        lines = [line[:300] for line in log.read().decode(errors="replace").splitlines() if line]
    return ("\n".join(lines[-8:]) or "Nothing.") if process.returncode else ""


def _requirements() -> Path:
    path = Path(os.environ.get("FOCKEXPLORE_WHEELS") or PINS / "requirements.txt").absolute()
    if not path.is_file():
        raise ValueError(f"FOCKEXPLORE_WHEELS names {path}, which is no file of requirements.")
    return path


def _fetch_wheels(folder: Path) -> str:
    options = ["--no-deps", "--only-binary=:all:", "--retries=1", "--disable-pip-version-check"]
    wanted = ["--requirement", str(_requirements()), *_BROWSER_WHEELS]
    return _failure([*_pip(), "download", "--quiet", *options, *wanted], folder)


def _fetch_modules(folder: Path) -> str:
    for name in "package.json", "package-lock.json":
        shutil.copyfile(PINS / name, folder / name)
    options = ["--ignore-scripts", "--no-audit", "--no-fund", "--no-update-notifier"]
    patience = ["--fetch-retries=1", "--fetch-retry-mintimeout=1000", "--loglevel=error"]
    return _failure([_program("npm"), "ci", *options, *patience], folder)


def cached(name: str, made_from: bytes, fill: Callable[[Path], None]) -> Path:
    """A folder of the cache, which is either whole or not there."""
    if (folder := _cache() / f"{name}-{short_digest(made_from)}").is_dir():
        return folder
    folder.parent.mkdir(parents=True, exist_ok=True)
    with TemporaryDirectory(dir=folder.parent) as temporary:
        (draft := Path(temporary, "draft")).mkdir()
        fill(draft)
        if not folder.is_dir():  # another build may have been quicker
            draft.rename(folder)
    return folder


def _fetched(tool: str, pins: Path, fetch: Callable[[Path], str]) -> Path:
    def fill(folder: Path) -> None:
        if failure := fetch(folder):
            raise ValueError(
                f"{tool} could not fetch the site's runtime, so nothing was written. Check the "
                f"network and {tool}'s settings, and run this again. Its pins are in {pins}. "
                f"{tool} said:\n{failure}"
            )

    return cached(tool, pins.read_bytes(), fill)


@dataclass(frozen=True)
class Tools:
    node: str
    modules: Path
    wheels: Sequence[Path]

    @classmethod
    def fetched(cls) -> "Tools":
        node = _node()
        modules = _fetched("npm", PINS / "package-lock.json", _fetch_modules) / "node_modules"
        wheels = _fetched("pip", _requirements(), _fetch_wheels).glob("*.whl")
        return cls(node, modules, sorted(wheels))

    def run(self, task: str, work: Path, **orders: Any) -> Any:
        """One task of static/build.mjs, in the folder `work`."""

        def watch() -> None:
            running = work / "running"
            if running.exists() and time.time() - running.stat().st_mtime > _SECONDS_FOR_A_NOTEBOOK:
                raise ValueError(
                    f"{running.read_text('utf-8')} was still running after "
                    f"{_SECONDS_FOR_A_NOTEBOOK} seconds. Shorten it, or move it out of the course."
                )

        job = work / f"{task}-job.json"
        job.write_text(json.dumps(orders | {"work": work, "modules": self.modules}, default=str))
        script = STATIC / "build.mjs"
        if failure := _failure([self.node, str(script), task, str(job)], work, watch):
            raise ValueError(
                f"Node.js failed to {task} the site, so nothing was written. If the cache is "
                f"damaged, delete {_cache()}. Node.js said:\n{failure}"
            )
        return json.loads((work / f"{task}.json").read_bytes())
