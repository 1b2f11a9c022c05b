"""Try each notebook of a lecturer's course while it is being served, and name the faulty ones."""

import re
import subprocess
import sys
import threading
from collections.abc import Iterator
from pathlib import Path
from urllib.parse import unquote

from ..catalogue.listings import Listing, course_in
from ..catalogue.notebooks import INDEX, is_as_shipped, markdown_cells, read_notebook
from ..catalogue.pictures import MAX_BYTES, embedded
from ..figures.thumbnails import THUMBNAILS
from ..support.markup import counted

_SECONDS_EACH = 120
_LINK = re.compile(r"\]\(([^):?#]+\.ipynb)")


def faults_in_text(listing: Listing) -> Iterator[str]:
    if listing.fault:
        yield listing.fault
        return
    folder, picture = listing.path.parent, listing.picture
    if picture and picture not in THUMBNAILS and not embedded(picture, folder):
        yield f"Its picture {picture[:80]} is no image of up to {MAX_BYTES // 10**6} MB beside it."
    for cell in markdown_cells(read_notebook(listing.path)["cells"]):
        for name in _LINK.findall(cell["source"]):
            if name != INDEX and not (folder / unquote(name)).is_file():
                yield f"Cell {cell['number']} links to {name}, which is not in the folder."


class Trial(threading.Thread):
    """Each notebook runs in a process of its own, so that none can stop the others."""

    def __init__(self, folder: Path) -> None:
        super().__init__(daemon=True)
        self._listings = course_in(folder)
        if (folder / INDEX).exists():
            self._listings.append(Listing(folder / INDEX, "the index"))
        self._process: subprocess.Popen[bytes] | None = None
        self._stopped, self._lock = False, threading.Lock()

    def _fault_in_running(self, path: Path) -> str:
        command = [sys.executable, "-Pm", "fockexplore.widgets.course.rehearsal", str(path)]
        unused = subprocess.DEVNULL
        with self._lock:
            if self._stopped:
                return ""
            # In a session of its own, or Ctrl-C would look like a fault of the notebook.
            process = subprocess.Popen(
                command, stdin=unused, stdout=subprocess.PIPE, stderr=unused, start_new_session=True
            )
            self._process = process
        try:
            _, mark, fault = process.communicate(timeout=_SECONDS_EACH)[0].rpartition(b"\0")
        except subprocess.TimeoutExpired:
            process.kill()
            return f"It was still running after {_SECONDS_EACH} seconds."
        return fault.decode(errors="replace") if mark else "It ends Python as it runs."

    def _faults(self, listing: Listing) -> list[str]:
        try:
            found = list(faults_in_text(listing))
            if not listing.fault and not is_as_shipped(listing.path):
                found.append(self._fault_in_running(listing.path))
        except (ValueError, OSError) as error:
            found = [str(error)]
        return list(filter(None, found))

    def run(self) -> None:
        faulty = 0
        for listing in sorted(self._listings, key=lambda one: not one.fault):
            found = self._faults(listing)
            if self._stopped:
                return
            faulty += bool(found)
            for fault in found:
                print(f"{listing.path.name}: {fault}", flush=True)
        outcome = f"{faulty} of them to mend. The rest are served" if faulty else "no fault found"
        print(f"Checked {counted(len(self._listings), 'notebook')}: {outcome}.", flush=True)

    def stop(self) -> None:
        with self._lock:
            self._stopped = True
            if self._process:
                self._process.kill()
