"""Results that arrive row by row."""

import collections
import importlib
import itertools
from collections.abc import Callable, Generator, Iterable, Iterator, Mapping, Sequence
from typing import Any, Generic, TypeVar

from . import _display, _native
from ._progress import Progress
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


def data_frame(rows: Iterable[Mapping[str, Any]], columns: Sequence[str]) -> Any:
    """Make pandas's table, which has its columns even if it has no rows, and rounds no integer."""
    pandas = importlib.import_module("pandas")
    listed = list(rows)
    frame = pandas.DataFrame(listed, columns=columns)
    for heading in frame.select_dtypes("float"):
        cells = [row[heading] for row in listed]
        if any(isinstance(cell, int) and abs(cell) > 2**53 for cell in cells):
            frame[heading] = pandas.Series(cells, dtype=object)
    return frame


class Source(Generic[RowType]):
    """Starts native work as often as its rows are wanted, and remembers what it can.

    It is apart from its stream, which holds unfinished passes: a cycle would keep their work going after the stream
    was dropped. The functions that it is given must be ones that can be pickled.
    """

    def __init__(
        self,
        start: Callable[[], _native.Task],
        make_rows: Callable[[Work], Iterator[RowType]],
        make_summary: Callable[[Work], Any] | None = None,
        progress: Progress = False,
    ) -> None:
        self._start = start
        self._make_rows = make_rows
        self._make_summary = make_summary
        self._begun: Work | None = None
        self._kept: list[RowType] | None = None
        self.progress = progress
        self.has_rows = False
        self.headings: list[str] = []
        self.summary: Any = None

    def _work(self) -> Work:
        return Work(self._start(), self.progress, restart=self._start)

    def begin(self) -> list[str]:
        """Start the first pass at once, so that the input is checked. Return the notes on it."""
        self._begun = self._work().begin()
        self.headings = self._begun.headings
        return list(self._begun.notes)

    def abandon(self) -> None:
        """Stop the work that no pass has taken up."""
        self._begun = None

    def rows(self) -> Generator[RowType, None, None]:
        """Pass over all rows."""
        if self._kept is not None:
            yield from self._kept
            return
        work = self._begun or self._work()
        self._begun = None
        rows = self._make_rows(work)
        kept = []
        try:
            for row in itertools.islice(rows, _MOST_KEPT + 1):
                self.has_rows = True
                kept.append(row)
                yield row
            yield from rows
        finally:
            work.stop()
        if self._make_summary is not None:
            self.summary = self._make_summary(work)
        if len(kept) <= _MOST_KEPT:
            self._kept = kept

    def __getstate__(self) -> dict[str, object]:
        return vars(self) | {"_begun": None, "progress": None if callable(self.progress) else self.progress}


class Stream(Generic[RowType]):
    """Rows in bounded memory. Each loop sees all of them, and a long result is computed again for it.

    It is true if there is a row. ``columns`` has the headings.
    """

    def __init__(self, source: Source[RowType], columns: Sequence[str]) -> None:
        self.columns = list(columns)
        self._source = source
        # The passes that `next` and `bool` have begun.
        self._cursor: Iterator[RowType] | None = None
        self._peeked: Iterator[RowType] | None = None

    def _footnote(self) -> str:
        return ""

    def _pass(self) -> Iterator[RowType]:
        rows = self._peeked or self._source.rows()
        self._peeked = None
        return rows

    def __bool__(self) -> bool:
        if not self._source.has_rows:
            rows = self._pass()
            for first in itertools.islice(rows, 1):
                self._peeked = itertools.chain([first], rows)
        return self._source.has_rows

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

    def to_pandas(self) -> Any:
        """Return all rows as a ``DataFrame``. Unlike ``pandas.DataFrame(rows)``, it has columns even without rows."""
        return data_frame(self._pass(), self.columns)

    def __getstate__(self) -> dict[str, object]:
        return vars(self) | {"_cursor": None, "_peeked": None}

    def _repr_html_(self) -> str:
        first = list(itertools.islice(self._pass(), _display.ROWS_SHOWN + 1))
        return _display.block(_display.table(first) + self._footnote())


class Computation(Stream[RowType], Generic[RowType, SummaryType]):
    """A stream from work that ends in a summary."""

    @property
    def summary(self) -> SummaryType:
        """What was covered and found. If no loop has reached the end, this runs the computation."""
        if self._source.summary is None:
            collections.deque(self._pass(), maxlen=0)
        summary: SummaryType = self._source.summary
        return summary

    def _footnote(self) -> str:
        return _display.note(self._source.summary) if self._source.summary else ""
