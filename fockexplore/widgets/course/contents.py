"""The index: the explorer, and two tracks of lessons with the student's progress in each."""

from typing import Any, NamedTuple

import traitlets

from ...figures import thumbnails
from ..frame.plot_view import asset
from ..lesson.progress_store import ProgressStore
from ..lesson.workbooks import TITLES


class Listed(NamedTuple):
    name: str
    """As the lesson calls itself."""
    question: str
    notebook: str


TRACKS = {
    ("The experiment", "What to measure, and how to turn counts into a state. Begin here."): [
        Listed("0. The experiment", "What does a photon counter miss?", "0_the_experiment.ipynb"),
        Listed("1. Displace and count", "What does the laser add?", "1_displace_and_count.ipynb"),
        Listed("4. The tomogram formula", "How does a small ring give ρ?", "4_tomogram.ipynb"),
        Listed("7. Real detectors", "What if photons get lost?", "7_real_detectors.ipynb"),
        Listed("8. Noise", "What is the best use of your shots?", "8_noise.ipynb"),
    ],
    ("The mathematics", "Why it works, and when it fails. Take it after lessons 0, 1 and 4."): [
        Listed(
            "2. One detector is enough", "When are no two states alike?", "2_one_observable.ipynb"
        ),
        Listed("3. An infinite inverse", "Can an inverse be wrong?", "3_infinite_inverse.ipynb"),
        Listed("5. When the series fails", "How long a tail is too long?", "5_series_fails.ipynb"),
        Listed("6. One distribution", "Is a single count s enough?", "6_one_distribution.ipynb"),
        Listed("9. Better sums", "Can the failures be mended?", "9_better_sums.ipynb"),
    ],
}
PAGES = [
    Listed(
        "The explorer",
        "Both formulas on one screen. Choose or type a state, watch the series fail, and mend it.",
        "explorer.ipynb",
    ),
    Listed("A guide to the paper", "Each equation, with its call and picture.", "guide.ipynb"),
    Listed("The lab", "From a file of counts to a state with error bars.", "lab.ipynb"),
]


class Contents(ProgressStore):
    """The course's index."""

    _esm = asset("keeper.js", "workbooks.js", "contents.js")
    _css = asset("theme.css", "keeper.css", "contents.css")
    _tracks: Any = traitlets.List().tag(sync=True)
    _workbooks: Any = traitlets.List().tag(sync=True)
    _pages: Any = traitlets.List().tag(sync=True)

    def __init__(self) -> None:
        tracks = [
            [*heading, [[*one, thumbnails.for_lesson(int(one.name[0]))] for one in lessons]]
            for heading, lessons in TRACKS.items()
        ]
        explorer, *others = PAGES
        pages = [[*explorer, thumbnails.for_explorer()], *([*page, ""] for page in others)]
        super().__init__(_tracks=tracks, _pages=pages, _workbooks=list(TITLES.items()))

    def __repr__(self) -> str:
        return "<Contents: run this cell in Jupyter for the lessons and your progress>"
