"""Searching a family or a list."""

import functools
import os
import tempfile
from collections.abc import Iterable, Mapping
from typing import Any, Literal

from . import _arguments, _display, _files, _native, _subject
from ._arguments import Path, Values
from ._numbers import count, describe, parse_integer
from ._progress import Progress
from ._rows import Row, Summary, make_rows, make_summary
from ._stream import Computation, Source
from ._task import Work, result_of


class Search(Computation[Row, Summary]):
    """The rows of a search, sorted by the parameters and then by p. They stream in bounded memory.

    Each loop sees all the rows. A long result is computed again for that, or read again from its file.
    A search is true if it has a row. ``columns`` has the headings, and ``notes`` says how the input was read.
    """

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

    def plot(self) -> _files.Picture:
        """Draw the hits, and the running share of members hit. Without an ``output``, this runs the search again."""
        if self._path is not None:
            return _files.plot(self._path)
        self._source.abandon()
        with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
            path = os.path.join(folder, "hits.csv")
            result_of(_native.write(self._job, _files.destination(path, None, False)), self._source.progress)
            return _files.plot(path)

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


def search(
    family: Any,
    *,
    primes: Values = "2..1e6",
    input: Any = None,
    where: str | Iterable[str] = (),
    columns: str | Iterable[str] = (),
    factors: bool = False,
    include_reducible: bool = False,
    effort: int | None = None,
    output: Path | None = None,
    members: Path | None = None,
    format: Literal["csv", "jsonl"] = "csv",
    force: bool = False,
    checkpoint_every: float = 60,
    shard: tuple[int, int] | str = (1, 1),
    order: Literal["ascending", "descending"] | None = None,
    column: str | int | None = None,
    encoding: str | None = None,
    backend: Literal["auto", "cpu", "gpu", "both"] = "auto",
    device: str | int | None = None,
    threads: int | None = None,
    progress: Progress = None,
    parameters: Mapping[str, Values] | None = None,
    **ranges: Values,
) -> Search:
    """Find the members of a family, and the primes p, for which p divides the index. Each hit is verified exactly.

    >>> rows = search("T^3 - a", a=range(2, 20), primes="all", where="issquarefree(a)", columns="index")
    >>> [(row.a, row.p, row.index_valuation) for row in rows]
    [(10, 3, 1), (17, 3, 1), (19, 3, 1)]
    >>> rows.summary.counts["maximal"]
    9

    Args:
        family: An expression, a name from ``families()``, or another library's polynomial. Or a list of polynomials,
            a dictionary or ``Series`` of them by label, or a ``DataFrame`` or the ``pathlib.Path`` of a file that
            lists them.
        ranges: The values of each parameter: a ``range``, a number, a list, or text such as ``"2..1e9"``,
            ``"primes:2..1e6"`` or ``"1..n-1"``. Rows are sorted in the order of these keywords.
        parameters: More ranges, for names that are taken by an option. They come first.
        input: In place of ranges, a ``DataFrame`` or a file with a column for each parameter and a member in each row.
        primes: A ``range``, a list, a bound B for 2..B, ``"all"``, or a parameter's name for the primes that divide it.
        where: Conditions on the parameters, such as ``"gcd(n, m) == 1"``.
        columns: Any of ``index``, ``witness``, ``splitting``, ``common`` and ``field_index``.
        factors: Replace each reducible member by its irreducible factors.
        include_reducible: Keep the rows of members that are proved reducible.
        effort: How hard ``primes="all"`` tries to factor, from 0 to 12; by default 2.
        output: A result file, which gets a run record and checkpoints. The call then returns when the search is
            finished, and after an interruption the same call resumes.
        members: A second file, with the status of each member.
        format: The format of both files.
        force: Overwrite files that are not this job's.
        checkpoint_every: The seconds between checkpoints.
        shard: ``(i, k)`` does only part i, from 1, of k. ``merge`` joins their files.
        order: The order of lists of coefficients, unless only one order makes them all monic.
        column: The column of the file or frame that holds the polynomials, by heading or by number from 1.
        encoding: The code page of the file, if it is not Unicode.
        backend: Where the kernels run. It never changes a result.
        device: A GPU adapter, by its number or part of its name in ``devices()``.
        threads: The number of CPU threads; by default all cores.
        progress: ``None`` shows it in a terminal or a notebook, ``True`` also in a log, and ``False`` nowhere.
            A function is called with the phase and the share of it that is done.
    """
    given = _arguments.named(parameters, ranges)
    if input is None:
        subject = _subject.subject(family, given, column is not None)
    elif given or column is not None or order is not None:
        raise ValueError("`input` gives all parameters their values, so it goes with no range, `column` or `order`")
    else:
        subject = _subject.with_values(family, input)
    if column is not None and subject["file"] is None and subject["table"] is None:
        raise ValueError("`column` is one of a pathlib.Path or of a DataFrame; `columns` adds to the rows")
    if encoding is not None and subject["file"] is None:
        raise ValueError("`encoding` describes a file, given as a pathlib.Path")
    job = subject | {
        "is_ascending": _arguments.is_ascending(order),
        "column": _arguments.name_or_number(column, "column"),
        "encoding": None if encoding is None else _arguments.text(encoding, "encoding"),
        "parameters": [(name, _arguments.values(values, name)) for name, values in given.items()],
        "conditions": _arguments.texts(where, "where"),
        "primes": _arguments.values(primes, "primes"),
        "columns": [name for text in _arguments.texts(columns, "columns") for name in text.split(",")],
        "factors": bool(factors),
        "include_reducible": bool(include_reducible),
        "effort": None if effort is None else count(effort, "effort"),
        "shard": _shard(shard),
        "machine": _arguments.machine(backend, device, threads),
    }
    destination = None
    if output is not None:
        destination = _files.destination(output, members, force, format, checkpoint_every)
    elif members is not None:
        raise ValueError("`members` is a second file, so it needs an `output` too")
    return Search(job, destination, progress)
