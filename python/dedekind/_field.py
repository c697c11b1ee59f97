"""One number field."""

import functools
import os
from collections.abc import Callable, Iterable
from fractions import Fraction
from typing import Any, NamedTuple, SupportsIndex

from . import _arguments, _display, _foreign, _native
from ._field_results import (
    BasisEnlargement,
    BasisStep,
    Criterion,
    GaloisGroup,
    Generator,
    IdealFactorization,
    Monogeneity,
    NewtonPolygon,
    PrimeIdeal,
)
from ._numbers import count, exact, integer, printable, rational
from ._polynomial import Polynomial
from ._progress import Progress
from ._task import result_of, warn

_UNPROVED = "is not proved, since a number was not factored: raise `effort`, or give `known_primes`"


class _Order(NamedTuple):
    basis: list[str]
    discriminant: int
    index_of_root: int | None
    unfactored: list[int]


def _polynomials(texts: Iterable[str]) -> list[Polynomial]:
    return [Polynomial(text) for text in texts]


def _prime(p: int, e: int, f: int, generator: str) -> PrimeIdeal:
    return PrimeIdeal(p, e, f, Polynomial(generator))


class NumberField:
    """The field Q(α), where α is a root of an irreducible polynomial over Q. Elements are polynomials in α.

    >>> K = NumberField("x^3 - 10")
    >>> K.integral_basis
    ['1', 'T', '1/3*T^2 + 1/3*T + 1/3']
    >>> [(str(P), power) for P, power in K.factor_ideal("x").factors]
    [('(2, T)', 1), ('(5, T)', 1)]

    Two fields are equal if their polynomials have the same roots, whatever the options.

    Args:
        polynomial: A string, or a polynomial of SymPy, python-flint, cypari2 or Sage. It need not be monic.
        effort: How hard to try to factor, and to find generators, from 0 to 12. The default splits any number of 280
            bits.
        known_primes: Primes that may divide the discriminant and would be hard to find.
        explain: Keep an account of each computation, for ``working``.
        progress: As in ``search``.
    """

    polynomial: Polynomial
    degree: int

    def __init__(
        self,
        polynomial: Any,
        *,
        effort: int = 4,
        known_primes: Iterable[SupportsIndex] = (),
        explain: bool = False,
        progress: Progress = None,
    ) -> None:
        known = [integer(p, "each known prime") for p in _arguments.several(known_primes, "known_primes")]
        self._request = (_foreign.spelling(polynomial), count(effort, "effort"), known, bool(explain))
        self._progress = progress
        self._field: _native.Field | None = None
        self._process = 0
        self._order: _Order | None = None
        self._open()

    def _open(self) -> _native.Field:
        if self._field is None or self._process != os.getpid():
            self._field, text, self.degree = result_of(_native.open_field(*self._request), self._progress)
            self.polynomial = Polynomial(text)
            self._process = os.getpid()
        assert self._field is not None
        return self._field

    def _ask(self, question: Callable[..., _native.Task], *arguments: object) -> Any:
        return result_of(question(self._open(), *arguments), self._progress)

    def _maximal_order(self, subject: str | None = None) -> _Order:
        self._order = self._order or _Order(*self._ask(_native.Field.maximal_order))
        if subject and self._order.unfactored:
            warn(f"the {subject} {_UNPROVED}")
        return self._order

    def _elements(self, values: tuple[Any, ...]) -> list[str]:
        """Spell elements, given one by one or in one list."""
        if len(values) == 1 and _arguments.is_collection(values[0]):
            values = tuple(_arguments.several(values[0], "the elements"))
            if len(values) > 1 and all(isinstance(exact(value), int) for value in values):
                raise ValueError("a list of integers could be the coefficients of one element: give them one by one")
        return [_foreign.spelling(value) for value in values]

    @property
    def polynomial_discriminant(self) -> int | Fraction:
        """The discriminant of the polynomial."""
        return rational(*self._ask(_native.Field.polynomial_discriminant))

    @property
    def discriminant(self) -> int:
        """The discriminant of the field. This and the next two warn unless ``is_proved``."""
        return self._maximal_order("discriminant").discriminant

    @property
    def index(self) -> int | None:
        """The index [O_K : Z[α]], or ``None`` if α is no algebraic integer."""
        return self._maximal_order("index").index_of_root

    @property
    def integral_basis(self) -> list[Polynomial]:
        """A basis of the ring of integers."""
        return _polynomials(self._maximal_order("integral basis").basis)

    @property
    def unfactored(self) -> list[int]:
        """The numbers at whose primes the order may not be maximal."""
        return list(self._maximal_order().unfactored)

    @property
    def is_proved(self) -> bool:
        """Whether the discriminant, the index and the integral basis are proved."""
        return not self.unfactored

    @property
    def common_index_divisors(self) -> list[int]:
        """The primes that divide the index of every generator."""
        return list(self._ask(_native.Field.common_index_divisors))

    @property
    def field_index_bounds(self) -> tuple[int, int]:
        """A divisor and a multiple of i(K), the gcd of the indices of all generators."""
        divisor, multiple = self._ask(_native.Field.field_index_bounds)
        return printable(divisor), printable(multiple)

    @property
    def field_index(self) -> int | None:
        """i(K), or ``None`` if its bounds differ, as they may above degree 7."""
        least, most = self.field_index_bounds
        return least if least == most else None

    @property
    def galois_group(self) -> GaloisGroup | None:
        """Any group up to degree 8, and S_n or A_n above that. Otherwise it is ``None``, with a warning."""
        group, reason = self._ask(_native.Field.galois_group)
        if group is None:
            warn(f"the Galois group is not proved: {reason}")
        return group and GaloisGroup(*group)

    @property
    def reduced_polynomial(self) -> Polynomial | None:
        """What PARI's ``polredabs`` gives. It is ``None``, with a warning, past the effort or above degree 32."""
        text = self._ask(_native.Field.reduced_polynomial)
        if text is None:
            warn("the reduced polynomial is not known: the field is too large, or it needs a higher `effort`")
        return None if text is None else Polynomial(text)

    def monogenic(self) -> Monogeneity:
        """Decide whether one element generates the ring of integers. Up to degree 4, find all that do.

        >>> answer = NumberField("x^3 - x^2 - 2x - 8").monogenic()
        >>> answer.monogenic, answer.reason, answer.minimal_index
        (False, 'common index divisor 2', 2)
        """
        verdict, reason, generators, complete, minimal_index = self._ask(_native.Field.monogeneity)
        found = [Generator(*_polynomials(texts)) for texts in generators]
        return Monogeneity(verdict, reason, found, complete, minimal_index)

    def split(self, p: SupportsIndex) -> list[PrimeIdeal]:
        """Return the prime ideals above p, sorted by e and then f."""
        return [_prime(*cells) for cells in self._ask(_native.Field.split, integer(p, "p"))]

    def is_common_index_divisor(self, p: SupportsIndex) -> bool:
        """Tell whether p divides the index of every generator."""
        return bool(self._ask(_native.Field.is_common_index_divisor, integer(p, "p")))

    def generator(self, p: SupportsIndex) -> Generator | None:
        """Return a generator whose index is prime to p, or ``None`` if p is a common index divisor."""
        found = self._ask(_native.Field.generator, integer(p, "p"))
        return None if found is None else Generator(*_polynomials(found))

    def newton_polygon(self, p: SupportsIndex) -> NewtonPolygon:
        """Return the Newton polygon at p, and the degrees of the factors over Q_p."""
        vertices, slopes, degrees = self._ask(_native.Field.newton_polygon, integer(p, "p"))
        return NewtonPolygon(vertices, [rational(*slope) for slope in slopes], degrees)

    def criterion(self, p: SupportsIndex) -> Criterion:
        """Apply Dedekind's index theorem at p."""
        factors, remainder, offending, witnesses = self._ask(_native.Field.criterion, integer(p, "p"))
        powers = [(Polynomial(factor), power) for factor, power in factors]
        return Criterion(powers, Polynomial(remainder), _polynomials(offending), _polynomials(witnesses))

    def factor_ideal(self, *generators: Any) -> IdealFactorization:
        """Factor the fractional ideal that the elements generate."""
        norm, factors, unfactored = self._ask(_native.Field.factor_ideal, self._elements(generators))
        if unfactored:
            warn(f"the factorization {_UNPROVED}")
        return IdealFactorization(rational(*norm), [(_prime(*cells), power) for cells, power in factors], unfactored)

    def enlarge_basis(self, *elements: Any) -> BasisEnlargement:
        """Check a Q-basis of algebraic integers, and enlarge it step by step to an integral basis."""
        discriminant, steps, basis, unfactored = self._ask(_native.Field.enlarge_basis, self._elements(elements))
        if unfactored:
            warn(f"the integral basis {_UNPROVED}")
        steps = [BasisStep(p, position, Polynomial(element), after) for p, position, element, after in steps]
        return BasisEnlargement(discriminant, steps, _polynomials(basis), unfactored)

    def working(self) -> str:
        """Return the account of the computations since the last call. Its wording may change between releases."""
        if not self._request[3]:
            raise ValueError("the working is kept only by NumberField(..., explain=True)")
        return "\n".join(self._open().take_working())

    @functools.cached_property
    def _monic(self) -> tuple[Fraction, ...]:
        coefficients = self.polynomial.coefficients()
        return tuple(Fraction(c, coefficients[-1]) for c in coefficients)

    def __eq__(self, other: object) -> bool:
        return self._monic == other._monic if isinstance(other, NumberField) else NotImplemented

    def __hash__(self) -> int:
        return hash(self._monic)

    def __getstate__(self) -> dict[str, object]:
        return vars(self) | {"_field": None, "_progress": None}

    def __repr__(self) -> str:
        return f"NumberField({self.polynomial!r})"

    def _repr_html_(self) -> str:
        order, (least, most) = self._maximal_order(), self.field_index_bounds
        facts: list[tuple[str, object]] = [
            ("polynomial", self.polynomial),
            ("degree", self.degree),
            ("polynomial discriminant", self.polynomial_discriminant),
            ("field discriminant", order.discriminant),
            ("index", order.index_of_root or "none, as the polynomial is not monic over Z"),
            ("integral basis", _polynomials(order.basis)),
            ("common index divisors", self.common_index_divisors),
            ("field index i(K)", least) if least == most else ("a divisor and a multiple of i(K)", [least, most]),
            ("proved", self.is_proved),
        ]
        return _display.facts([*facts, ("unfactored", order.unfactored)] if order.unfactored else facts)
