"""Shows how long work is getting on: as a line in a terminal, and as a bar in a notebook."""

import datetime
import html
import sys
import time
from collections.abc import Callable
from typing import Any, TypeAlias

# None shows progress where someone is watching. A function gets the phase and the share of it that is done.
Progress: TypeAlias = bool | Callable[[str, float], object] | None

_QUIET_SECONDS = 1.0
_REDRAW_SECONDS = 0.2
_LOG_SECONDS = 5.0


def _notebook_display() -> Any:
    """IPython's ``display``, if this is a notebook's kernel."""
    shell = getattr(sys.modules.get("IPython"), "get_ipython", lambda: None)()
    return getattr(sys.modules.get("IPython.display"), "display", None) if hasattr(shell, "kernel") else None


class Meter:
    """The progress of one piece of work. Nothing shows in its first second."""

    def __init__(self, progress: Progress) -> None:
        if not (progress is None or isinstance(progress, bool) or callable(progress)):
            raise ValueError("progress must be True, False, None, or a function of the phase and the share done")
        self._wish = progress
        self._started = time.monotonic()
        self._due = self._started + (0 if callable(progress) else _QUIET_SECONDS)
        # The phase at hand, with the time and the share at which it was first seen.
        self._phase = ("", 0.0, 0.0)
        self._width = 0
        self._bar: Any = None

    def _describe(self, state: tuple[str, float] | None, now: float) -> str:
        if state is None:
            return f"working, {datetime.timedelta(seconds=round(now - self._started))}"
        (phase, share), (_, since, before) = state, self._phase
        left = (now - since) * (1 - share) / (share - before) if share > before else float("inf")
        estimate = f", {datetime.timedelta(seconds=round(left))} left" if left < 1e9 else ""
        return f"{phase} {int(1000 * share) / 10}%{estimate}"

    def show(self, state: tuple[str, float] | None) -> None:
        now = time.monotonic()
        if state is not None and state[0] != self._phase[0]:
            self._phase = (state[0], now, state[1])
        if self._wish is False or now < self._due:
            return
        self._due = now + _REDRAW_SECONDS
        text = self._describe(state, now)
        if callable(self._wish):
            self._wish(*(state or ("working", 0.0)))
        elif display := _notebook_display():
            value = "" if state is None else f' value="{state[1]:.4f}"'
            bar = {"text/html": f"<progress{value}></progress> {html.escape(text)}", "text/plain": text}
            if self._bar is None:
                self._bar = display(bar, raw=True, display_id=True)
            else:
                self._bar.update(bar, raw=True)
        elif sys.stderr is not None and sys.stderr.isatty():
            print(text.ljust(self._width), end="\r", file=sys.stderr, flush=True)
            self._width = len(text)
        elif self._wish:
            print(f"progress: {text}", file=sys.stderr, flush=True)
            self._due = now + _LOG_SECONDS

    def pause(self) -> None:
        """Clear the terminal's line, since the caller may print."""
        if self._width:
            print(" " * self._width, end="\r", file=sys.stderr, flush=True)
            self._width = 0

    def close(self) -> None:
        self.pause()
        if self._bar is not None:
            self._bar.update({"text/html": "", "text/plain": ""}, raw=True)
            self._bar = None
