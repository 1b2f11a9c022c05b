"""What the lab dashboard was given, and was asked to fit."""

from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, NamedTuple

import fockexplore as fx

from ....lab.estimate.reconstruct import MAX_DIM
from ....lab.estimate.record import RESULT_FORMAT
from ....lab.files.interpret.options import Ambiguous
from ....lab.files.sources import File, title_of
from ....support.trust import collected_warnings
from .messages import listed
from .settings import settings_behind

# A plan for dim 20 takes a tenth of this. Larger files are not read in the foreground.
_LARGEST_PLAN_BYTES = 300_000


class Job(NamedTuple):
    """All that a result depends on."""

    files: tuple[File, ...]
    uploaded: bool
    read_options: dict[str, Any]
    label: str | None
    fit_options: dict[str, Any]
    vacuum: "Vacuum | None"

    @property
    def name(self) -> str:
        return title_of([file.name for file in self.files])

    def reading(self) -> str:
        """The call that reads its data."""
        names = [file.name for file in self.files]
        own = repr(names if len(names) > 1 else names[0])
        source = own if self.uploaded else f"fx.example_file({Path(self.name).stem!r})"
        options = ({"state": self.label} if self.label else {}) | self.read_options
        return f"fx.read({source}{listed(options)})"


class Vacuum(NamedTuple):
    """A data set that was kept as the reference, and the call that reads it."""

    data: fx.Dataset
    name: str
    reading: str


class Unsettled(NamedTuple):
    """The two values of a setting that an upload changes only if it can be read."""

    if_read: Any
    if_refused: Any


@dataclass
class OpenFile:
    """An upload, and all that lives and dies with it."""

    files: tuple[File, ...] = ()
    asked: frozenset[str] = frozenset()
    """The settings that it calls for, which are brought forward."""
    unclear: Ambiguous | None = None
    parsed: tuple[object, dict[str, fx.Dataset]] = (None, {})
    """The files and options that were last read, and what they gave."""
    displaced: dict[str, Any] = field(default_factory=dict)
    """What the settings were before it stated its own."""
    unsettled: dict[str, Unsettled] = field(default_factory=dict)
    is_refused: bool = False
    """Whether it could not be read, so that the result on screen is still an earlier file's."""
    saved: fx.Result | None = None
    """The result that it holds, which is shown as it was saved until the job changes."""
    saved_job: Job | None = None

    def stated_settings(self) -> dict[str, Any]:
        """A saved result states how it was fitted, and a plan its dim."""
        first = self.files[0]
        is_result = RESULT_FORMAT.encode() in first.content[:99]
        if len(self.files) > 1 or not (is_result or len(first.content) < _LARGEST_PLAN_BYTES):
            return {}
        # Any fault is met again, and shown, when the file is read in the background.
        with suppress(ValueError), collected_warnings():
            if isinstance(found := fx.load(first), fx.Result):
                self.saved = found
                return settings_behind(found)
            return {"dim": found.planned_dim} if 0 < (found.planned_dim or 0) <= MAX_DIM else {}
        return {}
