"""Tables of congruences on the parameters of a family."""

import math
from collections.abc import Iterable, Mapping
from fractions import Fraction
from typing import Any, Literal, TypeAlias, TypeVar, overload

from . import _arguments, _display, _foreign, _native, _subject
from ._arguments import Values
from ._numbers import count, fraction
from ._polynomial import Polynomial
from ._progress import Progress
from ._stream import Record, data_frame
from ._task import Work, warn

# Yes or no, an exponent, the pairs (e, f) of a splitting, or a basis. A closed table also has formulas, and "scales".
Answer: TypeAlias = bool | int | tuple[tuple[int, int], ...] | tuple[Polynomial, ...] | str | None
Question: TypeAlias = Literal["hit", "index", "splitting", "common", "field-index", "field_index", "basis"]

_RowType = TypeVar("_RowType", bound=Record)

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


class ClosedCondition(Record):
    """At the prime ``p``, all members that meet the ``condition`` have this ``value``, unless their discriminant is 0.

    The condition is an expression for PARI/GP in the parameters and ``disc``, and so is a value that is a formula. The
    value is ``None`` if it is undecided. Each parameter that has a range is a column too.
    """

    __slots__ = ()

    p: int
    condition: str
    value: Answer
    density: Fraction


def _answer(cell: Any) -> Answer:
    if isinstance(cell, list) and isinstance(cell[0], str):
        return tuple(Polynomial(element) for element in cell)
    answer: Answer = tuple(cell) if isinstance(cell, list) else cell
    return answer


class _Theorems(list[_RowType]):
    """Rows that print as theorems."""

    def __init__(self) -> None:
        super().__init__()
        self.columns: list[str] = []
        self._texts: list[str] = []
        self._latex: list[str] = []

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


class ConditionTable(_Theorems[Condition]):
    """A list of conditions. For each prime they are disjoint and cover everything. It prints as a theorem.

    ``densities[p]`` has the exact density of each value, and ``columns`` the headings.
    """

    def __init__(self, tables: Iterable[Any] = ()) -> None:
        super().__init__()
        self.densities: dict[int, dict[Answer, Fraction]] = {}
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


class ClosedTable(_Theorems[ClosedCondition]):
    """A list of conditions, of which each member meets exactly one for each prime. It prints as a theorem."""

    def __init__(self, tables: Iterable[Any] = ()) -> None:
        super().__init__()
        for parameters, p, rows, obstacle, text, latex in tables:
            for condition, value, density in rows:
                cells = {"p": p, "condition": condition, "value": _answer(value), "density": fraction(*density)}
                self.append(ClosedCondition(dict(parameters) | cells))
            if obstacle:
                warn(f"some members are undecided at p = {p}, as {obstacle}")
            self.columns = list(self[0])
            self._texts.append(text)
            self._latex.append(latex)


@overload
def conditions(
    family: Any,
    *,
    primes: Values,
    of: Question = "hit",
    closed: Literal[False] = False,
    undecided: float | Fraction | None = None,
    threads: int | None = None,
    progress: Progress = None,
    parameters: Mapping[str, int] | None = None,
    **fixed: int,
) -> ConditionTable: ...
@overload
def conditions(
    family: Any,
    *,
    primes: Values,
    of: Question = "hit",
    closed: Literal[True],
    where: str | Iterable[str] = (),
    undecided: float | Fraction | None = None,
    threads: int | None = None,
    progress: Progress = None,
    parameters: Mapping[str, Values] | None = None,
    **fixed: Values,
) -> ClosedTable: ...
def conditions(
    family: Any,
    *,
    primes: Values,
    of: Question = "hit",
    closed: bool = False,
    where: Any = (),
    undecided: float | Fraction | None = None,
    threads: int | None = None,
    progress: Progress = None,
    parameters: Mapping[str, Values] | None = None,
    **fixed: Any,
) -> ConditionTable | ClosedTable:
    """Divide all values of the parameters into classes, on each of which one answer is proved.

    >>> conditions("T^3 + a*T + b", primes=[2], of="hit").densities[2]
    {True: Fraction(1, 4), False: Fraction(3, 4)}
    >>> [(row.value, str(row.density)) for row in conditions("T^3 + a*T + b", primes=[2], of="common", closed=True)]
    [('scales', '1/32'), (True, '1/24'), (False, '89/96')]

    Args:
        family: A monic polynomial of fixed degree, whose coefficients are polynomials in the other letters.
        fixed: One value for some of those letters. If the table is closed, one in an exponent may have a range.
        primes: A list, a ``range``, or a bound B for 2..B.
        of: Whether p divides the index, its exponent there, its splitting, whether it is a common index divisor,
            its exponent in i(K), or a basis that is integral at p.
        closed: Give a finite theorem, whose conditions may speak of valuations and of the discriminant.
        where: Its hypotheses: congruences, valuations, ``issquarefree`` and ``gcd``.
        undecided: The density that may stay undecided at each prime. The default is 1/1000.
        threads, progress, parameters: As in ``search``.
    """
    values = _arguments.named(parameters, fixed)
    hypotheses = _arguments.texts(where, "where")
    if hypotheses and not closed:
        raise ValueError("`where` states the hypotheses of a closed table: add closed=True")
    ranges = {
        name: _arguments.values(value, name)
        for name, value in values.items()
        if closed and (isinstance(value, str) or _arguments.is_collection(value))
    }
    task = _native.conditions(
        _subject.expression(family, _foreign.free_parameters(values)),
        _arguments.fixed({name: value for name, value in values.items() if name not in ranges}),
        _arguments.values(primes, "primes"),
        _arguments.text(of, "of"),
        None if undecided is None else _arguments.real(undecided, "undecided"),
        None if threads is None else count(threads, "threads"),
        (list(ranges.items()), hypotheses) if closed else None,
    )
    return (ClosedTable if closed else ConditionTable)(Work(task, progress))
