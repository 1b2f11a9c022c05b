"""Reporting on long work. A progress function that raises an exception stops the work."""

import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import TypeAlias

from . import checks

# Called with what is being done and the fraction of it that is done.
Progress: TypeAlias = Callable[[str, float], None]

_PATIENCE_SECONDS = 1.5


def silent(stage: str, fraction: float) -> None:
    """The progress function for work that nobody watches."""


_watcher: ContextVar[Progress | None] = ContextVar("watcher", default=None)


@contextmanager
def watched(progress: Progress) -> Iterator[None]:
    """Within the block, reports that would have been printed go to `progress`."""
    token = _watcher.set(progress)
    try:
        yield
    finally:
        _watcher.reset(token)


@contextmanager
def reporting(progress: Progress | bool) -> Iterator[Progress]:
    """The caller's function; or for True, a printed line once the work proves slow."""
    if progress is True:
        progress = _watcher.get() or True
    if callable(progress):
        yield progress
        return
    if not isinstance(progress, bool):
        raise TypeError(
            f"progress must be True, False or a function; got {checks.brief(progress)}."
        )
    due, shown = time.monotonic() + _PATIENCE_SECONDS, False
    # A notebook paints standard error red, and would keep an empty red bar once the line is wiped.
    in_notebook = type(sys.stderr).__module__.startswith("ipykernel")
    stream = sys.stdout if in_notebook else sys.stderr
    redraws = in_notebook or stream.isatty()

    def show(stage: str, fraction: float) -> None:
        nonlocal due, shown
        if time.monotonic() >= due:
            due, shown = time.monotonic() + (0.2 if redraws else 5), True
            line = f"{stage}: {fraction:.0%} (interrupt to stop)"
            print(f"\r{line:<70}" if redraws else line, end="" if redraws else "\n", file=stream)
            stream.flush()

    try:
        yield show if progress else silent
    finally:
        if shown and redraws:
            print(f"\r{'':<70}\r", end="", file=stream, flush=True)
