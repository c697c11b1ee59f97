"""Checks and prints the integers and fractions of any library."""

import contextlib
import decimal
import numbers
import operator
import reprlib
from fractions import Fraction
from typing import Any

from . import _native

# Python may refuse to print an integer of more than 640 digits.
_PRINTABLE_BITS = 2000
# The parser's own limit is a little lower, and it explains itself.
_MOST_BITS = 1 << 22


class LongInteger(int):
    """An ``int`` that prints however many digits it has."""

    def __repr__(self) -> str:
        return _native.decimal(self)

    def __format__(self, specification: str) -> str:
        try:
            return super().__format__(specification)
        except ValueError:
            return format(decimal.Decimal(repr(self)), specification.removesuffix("d"))


class LongFraction(Fraction):
    """A ``Fraction`` that prints however many digits it has."""

    def __repr__(self) -> str:
        return f"Fraction({printable(self.numerator)}, {printable(self.denominator)})"

    def __str__(self) -> str:
        return f"{printable(self.numerator)}" + (f"/{printable(self.denominator)}" if self.denominator != 1 else "")

    def __reduce__(self) -> tuple[type, tuple[int, int]]:
        # Python 3.10 pickles a fraction as its text.
        return LongFraction, (self.numerator, self.denominator)


def printable(number: int) -> int:
    """Return an equal integer that can be printed."""
    return number if number.bit_length() < _PRINTABLE_BITS else LongInteger(number)


def parse_integer(text: str) -> int:
    """Read a decimal integer. Unlike ``int``, this takes any number of digits."""
    return printable(int(decimal.Decimal(text)))


def fraction(numerator: int, denominator: int) -> Fraction:
    """Make a fraction that can be printed."""
    is_short = max(numerator.bit_length(), denominator.bit_length()) < _PRINTABLE_BITS
    return Fraction(numerator, denominator) if is_short else LongFraction(numerator, denominator)


def rational(numerator: int, denominator: int) -> int | Fraction:
    """The same, but a whole number is an ``int``."""
    return printable(numerator) if denominator == 1 else fraction(numerator, denominator)


def describe(value: object) -> str:
    """Name a value briefly, for a message."""
    try:
        return f"{reprlib.repr(value)} ({type(value).__name__})"
    except ValueError:
        return f"a huge {type(value).__name__}"


def pari_type(value: Any) -> str | None:
    """Return the type of an object of PARI, such as ``t_INT``. All of them have the same methods."""
    is_of_pari = type(value).__module__.startswith("cypari") and hasattr(value, "type")
    return str(value.type()) if is_of_pari else None


def exact(value: Any) -> int | Fraction | None:
    """Convert any library's integer or fraction. Anything else gives ``None``."""
    if isinstance(value, bool):
        return None
    with contextlib.suppress(TypeError, ValueError):
        return operator.index(value)
    # FLINT's and SymPy's ground types do not register as rationals.
    is_fraction = isinstance(value, numbers.Rational) or type(value).__name__ in ("fmpq", "PythonMPQ")
    if not is_fraction and pari_type(value) != "t_FRAC":
        return None
    if callable(value.numerator):
        return rational(int(value.numerator()), int(value.denominator()))
    return rational(int(value.numerator), int(value.denominator))


def _whole_float(value: Any) -> int | None:
    """Convert a float such as 1e6 that is certainly whole."""
    is_float = isinstance(value, numbers.Real) or getattr(value, "is_Float", None) is True
    if isinstance(value, bool) or not (is_float or pari_type(value) == "t_REAL"):
        return None
    with contextlib.suppress(OverflowError, ValueError):
        nearest = round(float(value))
        if abs(nearest) < 2**53 and not value - nearest:
            return nearest
    return None


def _number(value: Any) -> int | Fraction | None:
    number = exact(value)
    return _whole_float(value) if number is None else number


def coefficient(value: Any, name: str) -> int | Fraction:
    """Take any library's integer or fraction, or a whole float. A residue would pass for an integer, and is refused."""
    number = _number(value)
    if number is None or hasattr(value, "modulus") or pari_type(value) == "t_INTMOD":
        raise ValueError(f"{name} must be an integer or a fraction, not {describe(value)}")
    return number


def integer(value: Any, name: str) -> int:
    """Take any library's integer, or a fraction or a float that is whole."""
    number = _number(value)
    if not isinstance(number, int):
        raise ValueError(f"{name} must be an integer, not {describe(value)}")
    return number


def count(value: object, name: str) -> int:
    """Take a small integer that is not negative."""
    number = integer(value, name)
    if not 0 <= number < 2**32:
        raise ValueError(f"{name} is out of range: {describe(number)}")
    return number


def digits(number: int) -> str:
    """Spell an integer for the parser."""
    if number.bit_length() > _MOST_BITS:
        raise ValueError(f"an integer of {number.bit_length()} bits is too large")
    return str(printable(number))


def spell(number: int | Fraction) -> str:
    """Spell a fraction for the parser."""
    return digits(number.numerator) + (f"/{digits(number.denominator)}" if number.denominator != 1 else "")
