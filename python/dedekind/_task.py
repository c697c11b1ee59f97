"""Waits for native work, and turns its notes and errors into Python's."""

import atexit
import contextlib
import inspect
import time
import warnings
import weakref
from collections import deque
from collections.abc import Callable, Iterator
from typing import Any

from . import _native
from ._progress import Meter, Progress

# How long an interrupted search may take to save its checkpoint before the prompt comes back.
_SAVING_SECONDS = 0.5
# How long the interpreter waits at its exit, so that no driver is unloaded under a running thread.
_EXIT_SECONDS = 3.0


class DedekindWarning(UserWarning):
    """A doubt about the input or the device, or a result that is not complete or not proved."""


def warn(message: str) -> None:
    """Warn at the caller's line."""
    frame, level = inspect.currentframe(), 1
    while frame is not None and frame.f_globals.get("__package__") == __package__:
        frame, level = frame.f_back, level + 1
    warnings.warn(message, DedekindWarning, stacklevel=level)


class Work:
    """One task: an iterator over its items, and then its ``result``. Dropping it stops the task.

    A task does not survive a fork. The child calls ``restart``, if there is one, and skips the items that it has.
    """

    result: Any = None

    def __init__(
        self, task: _native.Task, progress: Progress = None, restart: Callable[[], _native.Task] | None = None
    ) -> None:
        self.notes: list[str] = []
        self._restart = restart
        self._received = 0
        self._items: deque[Any] = deque()
        self._has_ended = False
        self._meter = Meter(progress)
        self._follow(task)
        _unfinished.add(self)

    def _follow(self, task: _native.Task) -> None:
        self._task = task
        self._repeated = self._received
        # This also runs when the work is dropped.
        self._release = weakref.finalize(self, _stop, task)

    def _poll(self, wait: bool = True) -> None:
        if self._restart is not None and self._task.is_inherited():
            self._follow(self._restart())
        items, notes, self._has_ended = self._task.poll(wait)
        new = items[self._repeated :]
        self._repeated -= len(items) - len(new)
        self._received += len(new)
        self._items.extend(new)
        for is_warning, note in notes:
            if is_warning:
                self._meter.pause()
                warn(note)
            elif note not in self.notes:
                self.notes.append(note)
        if not self._has_ended:
            self._meter.show(self._task.progress())

    @contextlib.contextmanager
    def _waiting(self) -> Iterator[None]:
        try:
            yield
        except BaseException:
            self.stop()
            _wait_for([self._task], _SAVING_SECONDS)
            raise
        finally:
            self._meter.pause()

    def _conclude(self) -> None:
        self._meter.close()
        self.result = self._task.result()

    @property
    def headings(self) -> list[str]:
        """Those of its rows, once it has begun."""
        return self._task.headings()

    def begin(self) -> "Work":
        """Wait until the input has been checked, so that bad input is an error of the call that gave it."""
        with self._waiting():
            while not (self._items or self._has_ended or self._task.progress()):
                self._poll()
            if not self._has_ended:
                # Notes may have come between the last poll and the first progress.
                self._poll(wait=False)
        if self._has_ended and not self._items:
            self._conclude()
        return self

    def __iter__(self) -> Iterator[Any]:
        try:
            while self._items or not self._has_ended:
                with self._waiting():
                    while not (self._items or self._has_ended):
                        self._poll()
                while self._items:
                    yield self._items.popleft()
            if self.result is None:
                self._conclude()
        finally:
            self.stop()

    def finish(self) -> Any:
        """Wait for the result."""
        deque(self, maxlen=0)
        return self.result

    def stop(self) -> None:
        self._meter.close()
        self._release()


_unfinished: "weakref.WeakSet[Work]" = weakref.WeakSet()
_stopping: list[_native.Task] = []


def _stop(task: _native.Task) -> None:
    task.stop()
    _stopping[:] = [other for other in (*_stopping, task) if other.is_running()]


def _wait_for(tasks: list[_native.Task], seconds: float) -> None:
    deadline = time.monotonic() + seconds
    while any(task.is_running() for task in tasks) and time.monotonic() < deadline:
        time.sleep(0.002)


def let_files_close() -> None:
    """Give interrupted work the time to let go of its files."""
    _wait_for(_stopping, _EXIT_SECONDS)


def result_of(task: _native.Task, progress: Progress = None) -> Any:
    """Wait for work that has no items."""
    return Work(task, progress).finish()


@atexit.register
def _stop_everything() -> None:
    for work in list(_unfinished):
        work.stop()
    let_files_close()
