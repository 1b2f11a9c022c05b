"""What is wrong with a notebook of a course, so far as its text shows."""

import re
from collections.abc import Iterator
from urllib.parse import unquote

from ..figures.thumbnails import THUMBNAILS
from .listings import Listing
from .notebooks import INDEX, read_notebook
from .pictures import MAX_BYTES, embedded

_LINK = re.compile(r"\]\(([^):?#]+\.ipynb)")


def faults_in_text(listing: Listing) -> Iterator[str]:
    if listing.fault:
        yield listing.fault
        return
    folder, picture = listing.path.parent, listing.picture
    if picture and picture not in THUMBNAILS and not embedded(picture, folder):
        yield f"Its picture {picture[:80]} is no image of up to {MAX_BYTES // 10**6} MB beside it."
    for cell in read_notebook(listing.path)["cells"]:
        for name in _LINK.findall(cell["source"]) if cell["cell_type"] == "markdown" else ():
            if name != INDEX and not (folder / unquote(name)).is_file():
                yield f"Cell {cell['number']} links to {name}, which is not in the folder."
