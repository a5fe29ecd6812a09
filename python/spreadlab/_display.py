"""Results and progress, in a terminal or a notebook."""

import html
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import TYPE_CHECKING, Any

from ._native import Handle

if TYPE_CHECKING:
    from typing import Self

# The name of long work, the steps done, and the steps in all.
Job = tuple[str, int, int]

# Shorter work shows no progress.
QUIET_SECONDS = 0.5
SECONDS_BETWEEN_UPDATES = 0.2

watcher: ContextVar[Callable[[Job | None], None] | None] = ContextVar("watcher", default=None)


@contextmanager
def watched(hook: Callable[[Job | None], None]) -> Iterator[None]:
    """Tells the hook of progress, 20 times a second, and draws none. It may raise to stop work."""
    token = watcher.set(hook)
    try:
        yield
    finally:
        watcher.reset(token)


def forms(handle: Handle, is_whole: bool = False) -> dict[str, str]:
    """A result by media type. Text without a table is left to the notebook's own style."""
    found = handle.forms(is_whole)
    if "<table" not in found.get("text/html", "<table"):
        del found["text/html"]
    return found


class Screen:
    """Standard output, and standard error for progress if that is a terminal."""

    def __init__(self) -> None:
        self.width = 0

    def show(self, text: str, handle: Handle | None, is_whole: bool) -> None:
        print(text)

    def draw(self, job: Job | None) -> None:
        """Draws the job in the place of the last. `None` leaves nothing."""
        if sys.stderr is not None and sys.stderr.isatty():
            line = "{} {}/{}".format(*job) if job else ""
            print(f"\r{'':{self.width}}\r{line}", end="", file=sys.stderr, flush=True)
            self.width = len(line)


class Notebook(Screen):
    """A Jupyter front end. `publish` takes forms, an id, and whether they replace that id's."""

    def __init__(self, publish: Callable[[dict[str, str], str | None, bool], None]) -> None:
        self.publish = publish
        self.bar: str | None = None

    def show(self, text: str, handle: Handle | None, is_whole: bool) -> None:
        found = forms(handle, is_whole) if handle else {}
        if len(found) > 1:
            self.publish(found, None, False)
        else:
            print(text)

    def draw(self, job: Job | None) -> None:
        shown = {"text/plain": ""}
        if job:
            name, done, steps = job
            bar = f'<progress value="{done}" max="{steps}"></progress>'
            shown = {
                "text/plain": f"{name} {done}/{steps}",
                "text/html": f"{html.escape(name)} {bar} {done}/{steps}",
            }
        is_drawn = self.bar is not None
        self.bar = self.bar or f"spreadlab-{id(self)}-{time.time_ns()}"
        self.publish(shown, self.bar, is_drawn)


def screen() -> Screen:
    """A notebook if this is Python's Jupyter kernel."""
    ipython: Any = sys.modules.get("IPython")
    shell = ipython and ipython.get_ipython()
    if getattr(shell, "kernel", None) is None:
        return Screen()

    def publish(shown: dict[str, str], display_id: str | None, replaces: bool) -> None:
        transient = {"display_id": display_id} if display_id else None
        shell.display_pub.publish(shown, transient=transient, update=replaces)

    return Notebook(publish)


class Progress:
    """A bar that appears once work has taken a while, and vanishes at the end."""

    def __init__(self, place: Screen | None = None) -> None:
        self.screen = place or screen()
        self.due = time.monotonic() + QUIET_SECONDS
        self.drawn: Job | None = None

    def update(self, job: Job | None) -> None:
        if job != self.drawn and time.monotonic() >= self.due:
            self.screen.draw(job)
            self.drawn, self.due = job, time.monotonic() + SECONDS_BETWEEN_UPDATES

    def clear(self) -> None:
        if self.drawn:
            self.screen.draw(None)
            self.drawn = None

    def __enter__(self) -> "Self":
        return self

    def __exit__(self, *exception: object) -> None:
        self.clear()
