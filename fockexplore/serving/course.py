"""The notebooks that ship with the package."""

from pathlib import Path


def shipped_folder() -> Path:
    package = Path(__file__).parents[1]
    # A wheel holds them inside the package; a checkout holds them beside it.
    inside = package / "notebooks"
    return inside if inside.is_dir() else package.parent / "notebooks"


def notebooks() -> list[Path]:
    return sorted(shipped_folder().glob("*.ipynb"))


def copy_notebooks(folder: Path) -> tuple[list[Path], list[Path]]:
    """The files that were written, and those that were left because they exist."""
    if folder.exists() and not folder.is_dir():
        raise ValueError(f"{folder} is a file. Name a folder, new or existing.")
    folder.mkdir(parents=True, exist_ok=True)
    written, kept = [], []
    for source in notebooks():
        try:
            with (target := folder / source.name).open("xb") as file:
                file.write(source.read_bytes())
            written.append(target)
        except FileExistsError:
            kept.append(target)
    return written, kept
