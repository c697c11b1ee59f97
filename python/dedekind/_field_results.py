"""The answers about one field. An element is a polynomial in the root, which is written T."""

from dataclasses import dataclass
from fractions import Fraction

from ._polynomial import Polynomial


@dataclass(frozen=True)
class PrimeIdeal:
    """The prime ideal (``p``, ``generator``), with ramification index ``e`` and residue degree ``f``."""

    p: int
    e: int
    f: int
    generator: Polynomial

    def __str__(self) -> str:
        return f"({self.p}, {self.generator})"

    def latex(self) -> str:
        """Return the ideal in LaTeX, without dollars."""
        return rf"\left({self.p},\ {self.generator.latex()}\right)"

    def _repr_latex_(self) -> str:
        return f"${self.latex()}$"


@dataclass(frozen=True)
class IdealFactorization:
    """A fractional ideal as prime ideals with exponents. Those above the numbers in ``unfactored`` are missing."""

    norm: int | Fraction
    factors: list[tuple[PrimeIdeal, int]]
    unfactored: list[int]

    def _repr_latex_(self) -> str:
        powers = [prime.latex() + (f"^{{{power}}}" if power != 1 else "") for prime, power in self.factors]
        rest = r" \cdot (\text{unfactored})" if self.unfactored else ""
        return f"${' '.join(powers) or '(1)'}{rest}$"


@dataclass(frozen=True)
class BasisStep:
    """At ``p``, ``element`` replaces the one at ``position``, from 0, and the basis gets this ``discriminant``."""

    p: int
    position: int
    element: Polynomial
    discriminant: int


@dataclass(frozen=True)
class BasisEnlargement:
    """The steps from a basis with this ``discriminant`` to an integral ``basis``.

    The primes of the numbers in ``unfactored`` may allow more steps.
    """

    discriminant: int
    steps: list[BasisStep]
    basis: list[Polynomial]
    unfactored: list[int]


@dataclass(frozen=True)
class GaloisGroup:
    """A group by its ``name``, such as ``C4``, and its ``label``, such as ``4T1``. Labels end at degree 47."""

    name: str
    label: str | None
    order: int


@dataclass(frozen=True)
class Generator:
    """An algebraic integer that generates the field."""

    element: Polynomial
    minimal_polynomial: Polynomial


@dataclass(frozen=True)
class Monogeneity:
    """Whether one element generates the ring of integers: ``monogenic`` is ``True``, ``False`` or ``None`` for unknown.

    ``generators`` has one for each class up to sign and translation, and ``complete`` tells whether it is proved that
    there are no others. ``minimal_index`` is the least index of an element, or ``None`` if that is not known.
    """

    monogenic: bool | None
    reason: str
    generators: list[Generator]
    complete: bool
    minimal_index: int | None

    def __bool__(self) -> bool:
        if self.monogenic is None:
            raise ValueError(f"it is not known whether the field is monogenic: {self.reason}")
        return self.monogenic


@dataclass(frozen=True)
class NewtonPolygon:
    """The vertices (i, valuation of the coefficient of T^(n-i)), the valuations of the roots, and the local degrees."""

    vertices: list[tuple[int, int]]
    slopes: list[int | Fraction]
    factor_degrees: list[int]


@dataclass(frozen=True)
class Criterion:
    """Dedekind's index theorem at p, where f is the product of the ``factors`` plus p times the ``remainder``.

    ``offending`` has the repeated factors that divide the remainder modulo p, and ``witnesses`` has an algebraic
    integer outside Z[α] for each.
    """

    factors: list[tuple[Polynomial, int]]
    remainder: Polynomial
    offending: list[Polynomial]
    witnesses: list[Polynomial]

    @property
    def divides_index(self) -> bool:
        """Whether p divides the index."""
        return bool(self.offending)
