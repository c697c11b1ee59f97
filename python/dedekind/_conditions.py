"""Tables of congruences on the parameters of a family."""

import math
from collections.abc import Iterable, Mapping
from fractions import Fraction
from typing import Any, Literal, TypeAlias

from . import _arguments, _display, _foreign, _native, _subject
from ._arguments import Values
from ._numbers import count, fraction
from ._progress import Progress
from ._stream import Record, data_frame
from ._task import Work

# Yes or no, an exponent, or the pairs (e, f) of a splitting.
Answer: TypeAlias = bool | int | tuple[tuple[int, int], ...] | None

_LINES_SHOWN = 200


class Condition(Record):
    """At the prime ``p``, all members in one class have this ``value``, unless their discriminant is 0.

    The value is ``None`` if the class is undecided. The other columns are as in the CSV: ``a_residue``, ``a_modulus``
    and so on, and the ``density``.
    """

    __slots__ = ()

    p: int
    value: Answer
    density: Fraction

    @property
    def congruences(self) -> dict[str, tuple[int, int]]:
        """The residue and the modulus of each parameter."""
        names = [key.removesuffix("_residue") for key in self if key.endswith("_residue")]
        return {name: (self[f"{name}_residue"], self[f"{name}_modulus"]) for name in names}


def _answer(cell: Any) -> Answer:
    answer: Answer = tuple(cell) if isinstance(cell, list) else cell
    return answer


class ConditionTable(list[Condition]):
    """A list of conditions. For each prime they are disjoint and cover everything. It prints as a theorem.

    ``densities[p]`` has the exact density of each value, and ``columns`` the headings.
    """

    def __init__(self, tables: Iterable[Any] = ()) -> None:
        super().__init__()
        self.densities: dict[int, dict[Answer, Fraction]] = {}
        self.columns: list[str] = []
        self._texts: list[str] = []
        self._latex: list[str] = []
        for p, names, rows, densities, text, latex in tables:
            for congruences, value in rows:
                row = Condition(p=p)
                for name, (residue, modulus) in zip(names, congruences, strict=True):
                    row[f"{name}_residue"], row[f"{name}_modulus"] = residue, modulus
                row["value"], row["density"] = _answer(value), fraction(1, math.prod(m for _, m in congruences))
                self.append(row)
            self.columns = list(self[0])
            self.densities[p] = {_answer(value): fraction(*share) for value, share in densities}
            self._texts.append(text)
            self._latex.append(latex)

    def text(self) -> str:
        """Return the theorem for each prime."""
        return "\n".join(self._texts)

    def latex(self) -> str:
        """Return the same in LaTeX."""
        return "\n".join(self._latex)

    def to_pandas(self) -> Any:
        """Return the conditions as a ``DataFrame``."""
        return data_frame(self, self.columns)

    def __repr__(self) -> str:
        lines = self.text().splitlines()
        more = [f"... and {len(lines) - _LINES_SHOWN} more lines, which text() has"] * (len(lines) > _LINES_SHOWN)
        return "\n".join(lines[:_LINES_SHOWN] + more)

    def __str__(self) -> str:
        return self.text()

    def _repr_html_(self) -> str:
        return _display.block(_display.note(repr(self)))


def conditions(
    family: Any,
    *,
    primes: Values,
    of: Literal["hit", "index", "splitting", "common", "field-index", "field_index"] = "hit",
    undecided: float | Fraction = 1e-3,
    threads: int | None = None,
    progress: Progress = None,
    parameters: Mapping[str, int] | None = None,
    **fixed: int,
) -> ConditionTable:
    """Divide all values of the parameters into residue classes, on each of which one answer is proved.

    >>> conditions("T^3 + a*T + b", primes=[2], of="hit").densities[2]
    {True: Fraction(1, 4), False: Fraction(3, 4)}

    Args:
        family: A monic polynomial of fixed degree, whose coefficients are polynomials in the other letters.
        fixed: One value for some of those letters.
        primes: A list, a ``range``, or a bound B for 2..B.
        of: Whether p divides the index, its exponent there, its splitting, whether it is a common index divisor,
            or its exponent in i(K).
        undecided: The density that may stay undecided at each prime.
        threads, progress, parameters: As in ``search``.
    """
    values = _arguments.named(parameters, fixed)
    task = _native.conditions(
        _subject.expression(family, _foreign.free_parameters(values)),
        _arguments.fixed(values),
        _arguments.values(primes, "primes"),
        _arguments.text(of, "of"),
        _arguments.real(undecided, "undecided"),
        None if threads is None else count(threads, "threads"),
    )
    return ConditionTable(Work(task, progress))
