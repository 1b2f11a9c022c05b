"""The notebooks that ship with the package."""

from collections.abc import Mapping
from pathlib import Path

from ..catalogue.notebooks import shipped_folder
from ..support.atomic import check_folder, write_atomically


def notebooks() -> list[Path]:
    return sorted(shipped_folder().glob("*.ipynb"))


def write_new_files(folder: Path, files: Mapping[str, bytes]) -> tuple[list[Path], list[Path]]:
    """The files that were written, and those that were left because they exist."""
    check_folder(folder)
    folder.mkdir(parents=True, exist_ok=True)
    written, kept = [], []
    for name, content in files.items():
        target = folder / name
        # An interrupted run of an earlier release left the start of a file, which is nobody's work.
        there = target.read_bytes() if target.exists() else b""
        if there != content and content.startswith(there):
            write_atomically(target, content)
            written.append(target)
        else:
            kept.append(target)
    return written, kept


def copy_notebooks(folder: Path) -> tuple[list[Path], list[Path]]:
    return write_new_files(folder, {path.name: path.read_bytes() for path in notebooks()})
