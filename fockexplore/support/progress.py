"""Reporting on long work. A progress function that raises an exception stops the work.

No function passes progress on. A public call opens `reporting`, and the work within finds its
watcher for itself, through `tracked` for a loop or `report` for anything else.
"""

import os
import sys
import threading
import time
from collections.abc import Callable, Generator, Iterable, Iterator
from contextlib import ExitStack, closing, contextmanager, suppress
from contextvars import ContextVar, copy_context
from dataclasses import dataclass
from functools import wraps
from typing import ClassVar, NamedTuple, ParamSpec, TypeAlias, TypeVar, cast

from . import checks

# Called with what is being done and the fraction of it that is done.
Progress: TypeAlias = Callable[[str, float], None]

_PATIENCE_SECONDS = 1.5
_TICK_SECONDS = 0.25

_Arguments = ParamSpec("_Arguments")
_Returned = TypeVar("_Returned")
_Item = TypeVar("_Item")


class _Part(NamedTuple):
    """The part of the whole work that is under way. Only the outermost stage is named."""

    stage: str = ""
    start: float = 0
    share: float = 1

    def divided(self, stage: str, done: int, count: int) -> "_Part":
        share = self.share / count
        return _Part(self.stage or stage, self.start + done * share, share)


_WHOLE = _Part()


@dataclass
class _Watcher:
    tell: Progress
    part: _Part = _WHOLE


_watcher: ContextVar[_Watcher | None] = ContextVar("watcher", default=None)


class _Line:
    """A printed line, which appears once the work proves slow.

    One call of LAPACK can take minutes and report nothing. So one thread, which lives while any
    line is open, keeps them all ticking.
    """

    _lock: ClassVar = threading.RLock()
    _open: ClassVar[set["_Line"]] = set()
    _ticker: ClassVar[threading.Thread | None] = None

    def __init__(self, stage: str) -> None:
        self._start, self._words, self._shown = time.monotonic(), stage, False
        self._due = self._start + _PATIENCE_SECONDS
        # A notebook paints standard error red, and keeps an empty red bar once the line is wiped.
        in_notebook = type(sys.stderr).__module__.startswith("ipykernel")
        self._stream = sys.stdout if in_notebook else sys.stderr
        self._redraws = in_notebook or self._stream.isatty()
        self._context = copy_context()  # which tells a notebook whose cell this is
        with self._lock:
            self._open.add(self)
            if not (_Line._ticker and _Line._ticker.is_alive()):
                _Line._ticker = threading.Thread(target=self._tick, daemon=True)
                # A browser has no threads. There the line moves only when the work reports.
                with suppress(RuntimeError):
                    _Line._ticker.start()

    @classmethod
    def _tick(cls) -> None:
        while True:
            time.sleep(_TICK_SECONDS)
            with cls._lock:
                if not cls._open:
                    cls._ticker = None
                    return
                for line in [*cls._open]:
                    line._context.run(line._show)

    def report(self, stage: str, fraction: float) -> None:
        self._words = f"{stage}: {fraction:.0%}"
        self._show()

    def _show(self) -> None:
        if (now := time.monotonic()) >= self._due:
            self._due, self._shown = now + (0.2 if self._redraws else 5), True
            line = f"{self._words} after {now - self._start:.0f} s (interrupt to stop)"
            self._write(f"\r{line:<70}" if self._redraws else f"{line}\n")

    def _write(self, text: str) -> None:
        print(text, end="", file=self._stream, flush=True)

    def close(self) -> None:
        with self._lock:
            self._open.discard(self)
        if self._shown and self._redraws:
            self._write(f"\r{'':<70}\r")


if hasattr(os, "register_at_fork"):  # a child must not inherit a lock that the ticker holds
    os.register_at_fork(
        before=_Line._lock.acquire,
        after_in_parent=_Line._lock.release,
        after_in_child=_Line._lock.release,
    )


@contextmanager
def reporting(progress: Progress | bool, stage: str = "Working") -> Iterator[None]:
    """Within the block, all work reports to this function, or for False to nobody.

    For True it reports to whoever watches already, or else on a line once it proves slow.
    """
    if not (callable(progress) or isinstance(progress, bool)):
        raise TypeError(
            f"progress must be True, False or a function; got {checks.brief(progress)}."
        )
    with ExitStack() as ending:
        if progress is True and not _watcher.get():
            progress = ending.enter_context(closing(_Line(stage))).report
        if progress is not True:
            ending.callback(_watcher.reset, _watcher.set(_Watcher(progress or _ignore)))
        yield


def _ignore(stage: str, fraction: float) -> None:
    """The progress function for work that nobody watches."""


def report(stage: str, fraction: float = 0) -> None:
    """Say how far the work has come, which is also the moment at which it can be stopped."""
    if watcher := _watcher.get():
        part = watcher.part
        watcher.tell(part.stage or stage, part.start + fraction * part.share)


def tracked(
    items: Iterable[_Item], stage: str, count: int | None = None
) -> Generator[_Item, None, None]:
    """The items, each reported as it is taken. Work on an item reports within that item's share.

    Give their `count` if they are not to be listed first.
    """
    if count is None:
        count = len(items := list(items))
    # A generator shares its caller's context, so it must not set the watcher there.
    line = None if _watcher.get() else _Line(stage)
    watcher = _Watcher(line.report) if line else cast(_Watcher, _watcher.get())
    whole = watcher.part
    try:
        for done, item in enumerate(items):
            watcher.part = part = whole.divided(stage, done, count)
            watcher.tell(part.stage, part.start)
            yield item
    finally:
        watcher.part = whole
        if line:
            line.close()


@contextmanager
def named_stage(stage: str) -> Iterator[None]:
    """All the work within the block reports under this name."""
    with closing(steps := tracked([stage], stage)):
        next(steps)
        yield


def shows_progress(
    stage: str,
) -> Callable[[Callable[_Arguments, _Returned]], Callable[_Arguments, _Returned]]:
    """For a public function that can be slow, in one long step or in many short ones."""

    def decorate(function: Callable[_Arguments, _Returned]) -> Callable[_Arguments, _Returned]:
        @wraps(function)
        def reported(*arguments: _Arguments.args, **keywords: _Arguments.kwargs) -> _Returned:
            if _watcher.get():
                return function(*arguments, **keywords)
            with reporting(True, stage):
                return function(*arguments, **keywords)

        return reported

    return decorate
