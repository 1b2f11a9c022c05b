"""Writing a site into a folder, in which only what an earlier build wrote may be replaced."""

import hashlib
import json
from collections.abc import Iterable, Mapping
from contextlib import suppress
from pathlib import Path

from ...support.atomic import check_folder, write_atomically

RECORD = ".fockexplore-site.json"
_FORMAT = {"format": "fockexplore-site", "version": 1}


def digest(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()


def short_digest(content: bytes) -> str:
    """For a name that changes with the content."""
    return digest(content)[:12]


def _record_in(folder: Path) -> dict[str, list[str]]:
    """For each file that was written, the digests that it may have."""
    if not (path := folder / RECORD).exists():
        return {}
    with suppress(ValueError, TypeError, KeyError, AttributeError):
        record = json.loads(path.read_bytes())
        if all(record[key] == value for key, value in _FORMAT.items()):
            return {name: [*digests] for name, digests in record["files"].items()}
    raise ValueError(f"{path} is damaged, or from a newer fockexplore. Name a new folder.")


def _write_record(folder: Path, files: Mapping[str, list[str]]) -> None:
    write_atomically(folder / RECORD, json.dumps(_FORMAT | {"files": files}, indent=1))


def _is_plainly_within(folder: Path, name: str) -> bool:
    """Whether no link, and no file in place of a folder, lies on the way to it."""
    root = folder.resolve()
    path = root / name
    parents = (parent for parent in path.parents if parent.is_relative_to(root))
    is_inside = path.resolve() == path and path.is_relative_to(root)
    return is_inside and not any(parent.is_file() for parent in parents)


def _holds(folder: Path, name: str, digests: Iterable[str]) -> bool:
    path = folder / name
    is_file = _is_plainly_within(folder, name) and path.is_file()
    return is_file and digest(path.read_bytes()) in digests


def check_room(folder: Path, names: Iterable[str]) -> None:
    """Refuse if one of these would replace a file that is not as a build left it."""
    check_folder(folder)
    record = _record_in(folder)
    in_the_way = [
        name
        for name in names
        if not _is_plainly_within(folder, name)
        or ((folder / name).exists() and not _holds(folder, name, record.get(name, ())))
    ]
    if in_the_way or (folder / RECORD).is_symlink():
        raise ValueError(
            f"{folder} holds files that fockexplore did not write, or that were changed since: "
            f"{', '.join(in_the_way[:5] or [RECORD])}{', …' if in_the_way[5:] else ''}. "
            "Nothing was written. Move them away, or name another folder."
        )


def write_site(folder: Path, files: Mapping[str, bytes]) -> None:
    """They are written in order, so put first what the others need."""
    record, digests = _record_in(folder), {name: digest(files[name]) for name in files}
    # A file of the user's that is already as it should be stays the user's.
    ours = [name for name in files if name in record or not _holds(folder, name, [digests[name]])]
    check_room(folder, ours)
    folder.mkdir(parents=True, exist_ok=True)
    # If this is cut short, the next build must know both the old files and the new.
    _write_record(folder, record | {name: [*record.get(name, ()), digests[name]] for name in ours})
    for name in ours:
        if not _holds(folder, name, [digests[name]]):
            (folder / name).parent.mkdir(parents=True, exist_ok=True)
            write_atomically(folder / name, files[name])
    for name in record.keys() - files.keys():
        if _holds(folder, name, record[name]):
            (folder / name).unlink()
            with suppress(OSError):  # the folder still holds other files
                (folder / name).parent.rmdir()
    _write_record(folder, {name: [digests[name]] for name in ours})
