"""The members of a family or a list, with their fields."""

from collections.abc import Iterable, Mapping
from typing import Any, Literal

from . import _arguments, _files
from ._arguments import Path, Values
from ._job import Job, native_job
from ._progress import Progress
from ._rows import Member


class Members(Job[Member]):
    """One row for each member, sorted by the parameters. They stream in bounded memory, as those of a ``Search`` do."""


def members(
    family: Any,
    *,
    keep: str | Iterable[str] = (),
    input: Any = None,
    where: str | Iterable[str] = (),
    columns: str | Iterable[str] = (),
    factors: bool = False,
    effort: int | None = None,
    output: Path | None = None,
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
) -> Members:
    """List the members of a family with their status, and with what is proved of their fields. All primes are tried.

    >>> rows = members("x^4 + b*x^2 + d", b="-9..9", d="-9..9", keep='index == 1 && galois == "C4"', columns="ramified")
    >>> [(row.b, row.d, row.ramified_primes) for row in rows]
    [(-5, 5, [2, 5]), (-4, 2, [2]), (4, 2, [2])]

    Args:
        columns: Any of ``degree``, ``signature``, ``polynomial_discriminant``, ``field_discriminant``, ``index``,
            ``field_index``, ``ramified``, ``galois``, ``reduced``, ``monogenic``, ``generators`` and ``minimal_index``,
            in the order wanted.
        keep: Conditions on the parameters and on any columns, by their headings.

    The other arguments are those of ``search``.
    """
    job = native_job(
        family,
        _arguments.named(parameters, ranges),
        {"keep": _arguments.texts(keep, "keep")},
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
    destination = None if output is None else _files.destination(output, None, force, format, checkpoint_every)
    return Members(job, destination, progress)
