"""Results that arrive row by row."""

import abc
import itertools
from collections.abc import Generator, Iterator, Mapping
from typing import Any, Generic, TypeVar

from . import _display

# A result this short is kept, so that a second look at it costs nothing.
_MOST_KEPT = 2000

RowType = TypeVar("RowType", bound=Mapping[str, Any])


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
