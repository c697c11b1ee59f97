"""What a search yields: rows, and a summary."""

import json
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

from . import _display
from ._numbers import parse_integer
from ._polynomial import Polynomial
from ._stream import Record
from ._task import Work, warn


class Row(Record):
    """A member and a prime ``p`` that divides its index, with the columns of the result file as keys and attributes.

    ``irreducible`` is ``None`` where it is unknown, and so is an optional cell that is too large to compute.
    """

    __slots__ = ("_names",)
    _names: Sequence[str]

    polynomial: Polynomial
    p: int
    repeated_factor: Polynomial
    irreducible: bool | None
    label: str
    index_valuation: int | None
    witness: Polynomial | None
    splitting: list[tuple[int, int]] | None
    common_index_divisor: bool | None
    field_index_valuation: int | None

    @property
    def parameters(self) -> dict[str, int]:
        """The member's parameters by name. In a list the first is ``row``, which counts from 1."""
        return dict(zip(self._names, self.values(), strict=False))

    def __reduce__(self) -> tuple[object, ...]:
        return Row, (dict(self),), (None, {"_names": self._names})


def make_rows(work: Work) -> Iterator[Row]:
    """Give the native cells their headings."""
    headings: list[str] = []
    names: list[str] = []
    for parameters, label, polynomial, p, factor, irreducible, optional in work:
        if not headings:
            headings = work.headings
            names = ["p" if key == "param_p" else key for key in headings[: len(parameters)]]
        cells = parameters if label is None else [*parameters, label]
        cells += [Polynomial(polynomial), p, Polynomial(factor), irreducible]
        for cell in optional:
            cells.append(Polynomial(cell) if isinstance(cell, str) else cell)
        row = Row(zip(headings, cells, strict=True))
        row._names = names
        yield row


@dataclass(frozen=True)
class Gap:
    """A member that could not be decided at ``p``, or at any prime if that is ``None``."""

    parameters: tuple[int, ...]
    p: int | None
    reason: str


@dataclass(frozen=True, repr=False)
class Summary:
    """What a finished search covered, and what it did not. It prints as on the command line.

    ``counts`` has the tallies of the run record, such as ``members``, ``rows``, ``maximal`` and ``unfactored``.
    ``gaps`` has the first 5000 gaps, and ``verbose`` the text of ``--verbose``. ``notes`` says how the input
    was read, and whether the search was resumed.
    """

    counts: dict[str, int]
    gaps: list[Gap]
    route: str
    device: str
    seconds: float
    verbose: str
    _text: str = field(compare=False)
    notes: list[str] = field(default_factory=list, compare=False)

    def __repr__(self) -> str:
        return "\n".join([*self.notes, self._text])

    def _repr_html_(self) -> str:
        return _display.block(_display.note(self))


def make_summary(work: Work) -> Summary:
    """Wait for the native summary, and warn of whatever could hide a hit, since nothing prints the summary."""
    text, verbose, tallies, listed, route, device, seconds = work.finish()
    counts = json.loads(tallies)
    gaps = [Gap(tuple(parameters), p and parse_integer(p), reason) for parameters, p, reason in listed]
    if gaps:
        warn(f"not covered: {counts['gaps']} member(s), listed in summary.gaps; the first because {gaps[0].reason}")
    if counts["unfactored"]:
        warn(f"not covered: large primes of {counts['unfactored']} member(s), whose discriminants need more `effort`")
    return Summary(counts, gaps, route, device, seconds, verbose, text, work.notes)
