"""The index of a folder of notebooks, with the student's progress in each lesson."""

import os
from html import escape
from pathlib import Path
from typing import Any

import traitlets

from ...catalogue.listings import Listing, catalogue, on_the_index
from ...catalogue.notebooks import notebook_paths, shipped_folder
from ...catalogue.pictures import embedded
from ...figures.thumbnails import THUMBNAILS, thumbnail
from ..frame.assets import asset, widget_script
from ..frame.snapshot import show_with_advice
from ..lesson.progress_store import ProgressStore, display_links
from ..lesson.workbooks import TITLES


def _picture(listing: Listing) -> str:
    if listing.picture in THUMBNAILS:
        return thumbnail(listing.picture)
    if listing.picture and (source := embedded(listing.picture, listing.path.parent)):
        return f'<img alt="" src="{escape(source)}">'
    return thumbnail("vacuum") if listing.lesson else ""


class Contents(ProgressStore):
    """The index of the notebooks in `folder`, which is by default that of the running notebook."""

    _esm = widget_script("keeper.js", "workbooks.js", "contents.js")
    _css = asset("theme.css", "keeper.css", "contents.css")
    _tracks: Any = traitlets.List()
    _workbooks: Any = traitlets.List()
    _pages: Any = traitlets.List()
    _faults: Any = traitlets.List()

    def __init__(self, folder: str | os.PathLike[str] | None = None) -> None:
        place = Path(folder or "").expanduser()
        # A program that runs outside any course gets the index of the one that ships.
        found = catalogue(place if folder or notebook_paths(place) else shipped_folder())
        listed = on_the_index(found)
        self._links = {
            Path(os.path.relpath(place), one.path.name).as_posix(): one.title for one in listed
        }
        tracks: dict[str, dict[str, Any]] = {}
        pages = []
        for one, notebook in zip(listed, self._links, strict=True):
            card: dict[str, Any] = {
                "title": one.title,
                "question": one.question,
                "picture": _picture(one),
            }
            card |= {"notebook": notebook, "lesson": one.lesson or "", "written": one.questions}
            if one.lesson:
                heading = one.track or (
                    "More lessons" if any(o.track for o in listed) else "Lessons"
                )
                track = tracks.setdefault(heading, {"heading": heading, "about": "", "cards": []})
                track["about"] = track["about"] or one.track_about
                track["cards"].append(card)
            else:
                pages.append(card)
        offered = {one.workbook for one in listed}
        super().__init__(
            _tracks=list(tracks.values()),
            _pages=pages,
            _workbooks=[[name, title] for name, title in TITLES.items() if name in offered],
            _faults=[f"{one.path.name} is left out. {one.fault}" for one in found if one.fault],
        )

    def __repr__(self) -> str:
        return "<Contents: run this cell in Jupyter for the lessons and your progress>"

    def _ipython_display_(self) -> None:
        show_with_advice(self)
        display_links((title, notebook) for notebook, title in self._links.items())
