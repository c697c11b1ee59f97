"""Results that arrive row by row."""

import abc
import collections
import itertools
from collections.abc import Callable, Generator, Iterator, Mapping
from typing import Any, Generic, TypeVar

from . import _display
from ._task import Work

# A result this short is kept, so that a second look at it costs nothing.
_MOST_KEPT = 2000

RowType = TypeVar("RowType", bound=Mapping[str, Any])
SummaryType = TypeVar("SummaryType")


class Record(dict[str, Any]):
    """A row whose cells are also attributes. It is a ``dict``, so that pandas keeps the order of the columns."""

    __slots__ = ()

    def __getattr__(self, name: str) -> Any:
        try:
            return self[name]
        except KeyError:
            raise AttributeError(f"the row has no column {name!r}, only {', '.join(self)}") from None


class Stream(abc.ABC, Generic[RowType]):
    """Rows in bounded memory. Each loop sees all of them, and a long result is computed again for it."""

    def __init__(self) -> None:
        self._kept: list[RowType] | None = None
        self._cursor: Iterator[RowType] | None = None

    @abc.abstractmethod
    def _rows(self) -> Generator[RowType, None, None]:
        """Compute the rows from the first."""

    def _footnote(self) -> str:
        return ""

    def _pass(self) -> Generator[RowType, None, None]:
        if self._kept is not None:
            yield from self._kept
            return
        rows, kept = self._rows(), []
        try:
            for row in itertools.islice(rows, _MOST_KEPT + 1):
                kept.append(row)
                yield row
            if len(kept) <= _MOST_KEPT:
                self._kept = kept
            yield from rows
        finally:
            rows.close()

    def __iter__(self) -> Iterator[RowType]:
        cursor, self._cursor = self._cursor, None
        return cursor or self._pass()

    def __next__(self) -> RowType:
        """Take one row. The next loop goes on after the rows that were taken so."""
        self._cursor = self._cursor or self._pass()
        try:
            return next(self._cursor)
        except StopIteration:
            raise
        except BaseException:
            # A generator that has failed would look as if it had no more rows.
            self._cursor = None
            raise

    def _repr_html_(self) -> str:
        first = list(itertools.islice(self._pass(), _display.ROWS_SHOWN + 1))
        return _display.block(_display.table(first) + self._footnote())


class Computation(Stream[RowType], Generic[RowType, SummaryType]):
    """A stream from work that ends in a summary. Unless that is known, the work begins at once, to check the input."""

    def __init__(self, start: Callable[[], Work], summary: SummaryType | None = None) -> None:
        super().__init__()
        self._start, self._summary = start, summary
        self._begun = start().begin() if summary is None else None

    def _take_work(self) -> Work:
        work, self._begun = self._begun or self._start(), None
        return work

    @property
    def summary(self) -> SummaryType:
        """What was covered and found. If no loop has reached the end, this runs the computation."""
        if self._summary is None:
            collections.deque(self._pass(), maxlen=0)
        assert self._summary is not None
        return self._summary

    def _footnote(self) -> str:
        return _display.note(self._summary) if self._summary else ""
