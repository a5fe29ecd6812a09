"""What running work asks of Python: its threads, and a place for output, warnings and progress."""

import operator
import os
import sys
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from types import FrameType

from ._display import Job, Progress, Screen, watcher
from ._native import Error, Handle

MOST_THREADS = 1024

_threads: ContextVar[int] = ContextVar("threads", default=0)
_held_back: ContextVar[list[str] | None] = ContextVar("held_back", default=None)


class Warning(UserWarning):
    """A doubt about data or a result. A result also keeps its own, as `.warnings`."""

    __module__ = "spreadlab"


@contextmanager
def threads(count: int) -> Iterator[None]:
    """Runs the calls of a `with` block on so many threads. Results do not depend on it.

    Without it, all calls share one thread for each core.
    """
    if not 1 <= operator.index(count) <= MOST_THREADS:
        raise Error(f"threads: give a number from 1 to {MOST_THREADS}")
    token = _threads.set(count)
    try:
        yield
    finally:
        _threads.reset(token)


@contextmanager
def holding_warnings() -> Iterator[list[str]]:
    """Collects warnings instead of giving them."""
    held: list[str] = []
    token = _held_back.set(held)
    try:
        yield held
    finally:
        _held_back.reset(token)


def warn(text: str) -> None:
    """Warns at the user's own line."""
    held = _held_back.get()
    if held is not None:
        held.append(text)
        return
    frame: FrameType | None = sys._getframe()
    level, package = 1, os.path.dirname(__file__) + os.sep
    while frame and frame.f_code.co_filename.startswith(package):
        frame, level = frame.f_back, level + 1
    warnings.warn(text, Warning, stacklevel=level)


class Listener(Progress):
    """Serves one call. The extension calls its methods on the thread that made that call."""

    def __init__(self, place: Screen | None = None) -> None:
        super().__init__(place)
        self.threads = _threads.get()
        self.warned: set[str] = set()

    def show(self, text: str, handle: Handle | None, is_whole: bool = False) -> None:
        self.clear()
        self.screen.show(text, handle, is_whole)

    def warn(self, text: str) -> None:
        if text not in self.warned:
            self.warned.add(text)
            self.clear()
            warn(text)

    def tick(self, job: Job | None) -> None:
        (watcher.get() or self.update)(job)


class Silent(Listener):
    """For work that is done again, whose output and warnings have been given."""

    def show(self, text: str, handle: Handle | None, is_whole: bool = False) -> None:
        pass

    def warn(self, text: str) -> None:
        pass
