"""Checks and prints the integers of any library."""

import contextlib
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


def describe(value: object) -> str:
    """Name a value briefly, for a message."""
    try:
        return f"{reprlib.repr(value)} ({type(value).__name__})"
    except ValueError:
        return f"a huge {type(value).__name__}"


def integer(value: Any, name: str) -> int:
    """Take any library's integer, or a float such as 1e6 that is certainly whole."""
    if not isinstance(value, bool):
        with contextlib.suppress(TypeError, ValueError):
            return operator.index(value)
        with contextlib.suppress(OverflowError, ValueError):
            if isinstance(value, numbers.Real) and abs(float(value)) < 2**53 and value == round(float(value)):
                return round(float(value))
    raise ValueError(f"{name} must be an integer, not {describe(value)}")


def count(value: object, name: str) -> int:
    """Take a small integer that is not negative."""
    number = integer(value, name)
    if not 0 <= number < 2**32:
        raise ValueError(f"{name} is out of range: {describe(number)}")
    return number


def digits(number: int) -> str:
    """Print an integer of any size."""
    if number.bit_length() > _MOST_BITS:
        raise ValueError(f"an integer of {number.bit_length()} bits is too large")
    return str(number) if number.bit_length() < _PRINTABLE_BITS else _native.decimal(number)


def rational(numerator: int, denominator: int) -> int | Fraction:
    """Make a whole number an ``int``."""
    return numerator if denominator == 1 else Fraction(numerator, denominator)


def spell(number: int | Fraction) -> str:
    """Print a fraction of any size."""
    return digits(number.numerator) + (f"/{digits(number.denominator)}" if number.denominator != 1 else "")
