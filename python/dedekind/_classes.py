"""The residue classes of one parameter on which each prime divides the index."""

import functools
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any, Literal

from . import _arguments, _foreign, _native, _subject
from ._arguments import Values
from ._progress import Progress
from ._stream import Computation, Record, Source
from ._task import Work


class ResidueClass(Record):
    """The prime ``p`` divides the index whenever the parameter is ``residue`` modulo ``modulus``."""

    __slots__ = ()

    p: int
    modulus: int
    residue: int


@dataclass(frozen=True)
class ClassSummary:
    """How many classes there are, and at how many primes.

    They describe the members from ``valid_from`` on, or all if that is ``None``. ``density`` has a proved lower and
    upper bound on the density of the members in some class, and 1 less the former is the second-order bound.
    """

    classes: int
    primes: int
    valid_from: int | None
    density: tuple[float, float]
    route: str


class Classes(Computation[ResidueClass, ClassSummary]):
    """Residue classes, sorted by prime. They stream as the rows of a ``Search`` do."""

    def __repr__(self) -> str:
        return "<residue classes: loop over them, or see their summary>"


def _rows(work: Work) -> Iterator[ResidueClass]:
    return (ResidueClass(p=p, modulus=modulus, residue=residue) for p, modulus, residue in work)


def _summary(work: Work) -> ClassSummary:
    return ClassSummary(*work.result)


def classes(
    family: Any,
    *,
    primes: Values = "2..1e4",
    over: str = "n",
    backend: Literal["auto", "cpu", "gpu", "both"] = "auto",
    device: str | int | None = None,
    threads: int | None = None,
    progress: Progress = None,
    parameters: Mapping[str, int] | None = None,
    **fixed: int,
) -> Classes:
    """List, for each prime, the classes of the parameter ``over`` on which it divides the index.

    Each other parameter takes one value. The options are those of ``search``.

    >>> [(c.p, c.modulus, c.residue) for c in classes("T^n - a", a=2)]
    [(1093, 1093, 0), (3511, 3511, 0)]
    """
    values, over = _arguments.named(parameters, fixed), _arguments.text(over, "over")
    expression = _subject.expression(family, _foreign.one_variable([over, *values]))
    pairs, listed = _arguments.fixed(values), _arguments.values(primes, "primes")
    machine = _arguments.machine(backend, device, threads)
    source = Source(
        functools.partial(_native.classes, expression, pairs, listed, over, machine), _rows, _summary, progress
    )
    source.begin()
    return Classes(source, ["p", "modulus", "residue"])
