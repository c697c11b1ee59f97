"""What a search yields: rows, and a summary."""

import json
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Any

from . import _display
from ._numbers import parse_integer, rational
from ._polynomial import Polynomial
from ._stream import Record
from ._task import Work, warn


class _Keyed(Record):
    """A row that begins with a member's parameters."""

    __slots__ = ("_names",)
    _names: Sequence[str]

    polynomial: Polynomial
    label: str

    @property
    def parameters(self) -> dict[str, int]:
        """The member's parameters by name. In a list the first is ``row``, which counts from 1."""
        return dict(zip(self._names, self.values(), strict=False))

    def __reduce__(self) -> tuple[object, ...]:
        return type(self), (dict(self),), (None, {"_names": self._names})


class Row(_Keyed):
    """A member and a prime ``p`` that divides its index, with the columns of the result file as keys and attributes.

    ``irreducible`` is ``None`` where it is unknown, and so is an optional cell that is too large to compute.
    """

    __slots__ = ()

    p: int
    repeated_factor: Polynomial
    irreducible: bool | None
    index_valuation: int | None
    witness: Polynomial | None
    splitting: list[tuple[int, int]] | None
    common_index_divisor: bool | None
    field_index_valuation: int | None


class Member(_Keyed):
    """A member with its ``status``, and the columns of the result file as keys and attributes.

    A cell that does not apply or is not proved is ``None``.
    """

    __slots__ = ()

    status: str
    degree: int | None
    signature: list[int] | None
    polynomial_discriminant: int | Fraction | None
    field_discriminant: int | None
    index: int | None
    field_index: int | None
    ramified_primes: list[int] | None
    galois_group: str | None
    galois_label: str | None
    reduced_polynomial: Polynomial | None
    monogenic: str | None
    monogenic_reason: str | None
    generator: Polynomial | None
    generator_classes: int | None
    minimal_index: int | None


def _from_tuple(cell: tuple[Any, ...]) -> object:
    return Polynomial(*cell) if len(cell) == 1 else rational(*cell)


def make_rows(work: Work) -> Iterator[Any]:
    """Give the native cells their headings. They make a ``Row`` or a ``Member``."""
    headings: list[str] = []
    names: list[str] = []
    kind: type[_Keyed] = Row
    for parameters, label, later in work:
        if not headings:
            headings = work.headings
            names = ["p" if key == "param_p" else key for key in headings[: len(parameters)]]
            kind = Row if "repeated_factor" in headings else Member
        cells = parameters if label is None else [*parameters, label]
        cells += [_from_tuple(cell) if type(cell) is tuple else cell for cell in later]
        row = kind(zip(headings, cells, strict=True))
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
    is_of_members = "status" in work.headings
    gaps = [Gap(tuple(parameters), p and parse_integer(p), reason) for parameters, p, reason in listed]
    if gaps:
        warn(f"not covered: {counts['gaps']} member(s), listed in summary.gaps; the first because {gaps[0].reason}")
    if counts["unfactored"]:
        warn(f"not covered: large primes of {counts['unfactored']} member(s), whose discriminants need more `effort`")
    if counts["empty_cells"] and is_of_members:
        warn(f"not covered: {counts['empty_cells']} cell(s), which are None as they are not proved; see the summary")
    return Summary(counts, gaps, route, device, seconds, verbose, text, work.notes)
