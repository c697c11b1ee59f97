"""What ``search`` and ``members`` share: the native job, and the stream of its rows."""

import functools
from collections.abc import Iterable, Mapping
from typing import Any

from . import _arguments, _display, _files, _native, _subject
from ._arguments import Values
from ._numbers import count, describe, parse_integer
from ._progress import Progress
from ._rows import Summary, make_rows, make_summary
from ._stream import Computation, RowType, Source
from ._task import Work


class Job(Computation[RowType, Summary]):
    """The rows of a job, from its work or from its file."""

    def __init__(self, job: Mapping[str, object], destination: Mapping[str, object] | None, progress: Progress) -> None:
        self._job = job
        self._path = None if destination is None else str(destination["path"])
        if destination is None:
            source = Source(functools.partial(_native.search, job), make_rows, make_summary, progress)
            self.notes = source.begin()
            headings = source.headings
        else:
            source = _files.stored(str(destination["path"]))
            work = Work(_native.write(job, destination), progress)
            source.summary = make_summary(work)
            self.notes = list(source.summary.notes)
            headings = work.headings
        super().__init__(source, headings)

    def _footnote(self) -> str:
        return super()._footnote() or (_display.note("\n".join(self.notes)) if self.notes else "")

    def __repr__(self) -> str:
        return "\n".join(["<a search: loop over it for the rows, or see its summary>", *self.notes])


def _shard(shard: object) -> tuple[int, int]:
    if isinstance(shard, str):
        parts: list[Any] = [parse_integer(part) if part.strip().isdecimal() else part for part in shard.split("/")]
    else:
        parts = _arguments.several(shard, "shard")
    if len(parts) != 2:
        raise ValueError(f"shard must be (number, count), as in (3, 8), not {describe(shard)}")
    return count(parts[0], "the number of the shard"), count(parts[1], "the count of shards")


def native_job(
    family: Any,
    ranges: Mapping[str, Values],
    rows: Mapping[str, object],
    machine: Mapping[str, object],
    *,
    input: Any,
    where: str | Iterable[str],
    columns: str | Iterable[str],
    factors: bool,
    effort: int | None,
    shard: object,
    order: str | None,
    column: str | int | None,
    encoding: str | None,
) -> dict[str, object]:
    """Check the arguments. ``rows`` has those that say what has a row."""
    if input is None:
        subject = _subject.subject(family, ranges, column is not None)
    elif ranges or column is not None or order is not None:
        raise ValueError("`input` gives all parameters their values, so it goes with no range, `column` or `order`")
    else:
        subject = _subject.with_values(family, input)
    if column is not None and subject["file"] is None and subject["table"] is None:
        raise ValueError("`column` is one of a pathlib.Path or of a DataFrame; `columns` adds to the rows")
    if encoding is not None and subject["file"] is None:
        raise ValueError("`encoding` describes a file, given as a pathlib.Path")
    return subject | {
        "is_ascending": _arguments.is_ascending(order),
        "column": _arguments.name_or_number(column, "column"),
        "encoding": None if encoding is None else _arguments.text(encoding, "encoding"),
        "parameters": [(name, _arguments.values(values, name)) for name, values in ranges.items()],
        "conditions": _arguments.texts(where, "where"),
        "rows": rows,
        "columns": [name for text in _arguments.texts(columns, "columns") for name in text.split(",")],
        "factors": bool(factors),
        "effort": None if effort is None else count(effort, "effort"),
        "shard": _shard(shard),
        "machine": machine,
    }
