"""Searching a family or a list."""

import os
import tempfile
from collections.abc import Iterable, Mapping
from typing import Any, Literal

from . import _arguments, _files, _native
from ._arguments import Path, Values
from ._job import Job, native_job
from ._progress import Progress
from ._rows import Row
from ._task import result_of


class Search(Job[Row]):
    """The rows of a search, sorted by the parameters and then by p. They stream in bounded memory.

    Each loop sees all the rows. A long result is computed again for that, or read again from its file.
    A search is true if it has a row. ``columns`` has the headings, and ``notes`` says how the input was read.
    """

    def plot(self) -> _files.Picture:
        """Draw the hits, and the running share of members hit. Without an ``output``, this runs the search again."""
        if self._path is not None:
            return _files.plot(self._path)
        self._source.abandon()
        with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
            path = os.path.join(folder, "hits.csv")
            result_of(_native.write(self._job, _files.destination(path, None, False)), self._source.progress)
            return _files.plot(path)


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
        effort: How hard ``primes="all"`` tries to factor, from 0 to 12. The default, 2, splits any 260 bits.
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
    job = native_job(
        family,
        _arguments.named(parameters, ranges),
        {"primes": _arguments.values(primes, "primes"), "include_reducible": bool(include_reducible)},
        _arguments.machine(backend, device, threads),
        input=input,
        where=where,
        columns=columns,
        factors=factors,
        effort=effort,
        shard=shard,
        order=order,
        column=column,
        encoding=encoding,
    )
    destination = None
    if output is not None:
        destination = _files.destination(output, members, force, format, checkpoint_every)
    elif members is not None:
        raise ValueError("`members` is a second file, so it needs an `output` too")
    return Search(job, destination, progress)
