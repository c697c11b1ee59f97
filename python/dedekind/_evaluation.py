"""Evaluates a printed polynomial in another library's ring, where it is too large for ours to multiply out."""

import math
import re
from collections import deque
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from ._numbers import parse_integer

# Dense libraries abort the process when memory runs out, so nothing is made that may pass a gigabyte.
_MOST_BITS = 8 << 30
_MOST_FACTORIAL = 10**6
_MOST_DEPTH = 100


@dataclass(frozen=True)
class _Size:
    """Bounds on the degree, the number of terms, and the logarithm of the sum of the absolute coefficients."""

    degree: int
    terms: float
    bits: float

    def __post_init__(self) -> None:
        if 64 * self.degree + min(self.terms, self.degree + 1) * self.bits > _MOST_BITS:
            raise ValueError("the polynomial is too large to multiply out; to_sympy() keeps it sparse")

    def __add__(self, other: "_Size") -> "_Size":
        return _Size(max(self.degree, other.degree), self.terms + other.terms, max(self.bits, other.bits) + 1)

    __sub__ = __add__

    def __mul__(self, other: "_Size") -> "_Size":
        return _Size(self.degree + other.degree, self.terms * other.terms, self.bits + other.bits)

    def __truediv__(self, other: "_Size") -> "_Size":
        # A quotient may be dense, and each step of the division multiplies by a root of the divisor.
        growth = self.degree * max(other.bits - 1, 0) if other.degree else other.bits
        return _Size(self.degree, self.degree + 1, self.bits + growth)

    def __pow__(self, exponent: int) -> "_Size":
        exponent = min(exponent, _MOST_BITS + 1)
        return _Size(self.degree * exponent, 1 if self.terms == 1 else math.inf, self.bits * exponent)


class _Reader:
    """Reads sums, products, quotients, powers and factorials of integers and T."""

    def __init__(self, text: str, variable: Any, number: Callable[[int], Any], squares: bool = False) -> None:
        self._tokens = deque([*re.findall(r"[0-9]+|\S", text), ""])
        self._variable, self._number, self._squares = variable, number, squares

    def _take(self, *choices: str) -> str | None:
        return self._tokens.popleft() if self._tokens[0] in choices else None

    def _expect(self, holds: object) -> None:
        if not holds:
            raise ValueError("the polynomial is too large to convert")

    def _integer(self) -> int:
        self._expect(re.fullmatch("[0-9]+", self._tokens[0]))
        return parse_integer(self._tokens.popleft())

    def _power(self, depth: int) -> Any:
        if self._take("T"):
            base = self._variable
        elif self._take("("):
            base = self._sum(depth + 1)
            self._expect(self._take(")"))
        else:
            value, is_factorial = self._integer(), self._take("!")
            self._expect(not is_factorial or value <= _MOST_FACTORIAL)
            base = self._number(math.factorial(value) if is_factorial else value)
        return self._raise(base, self._integer()) if self._take("^") else base

    def _raise(self, base: Any, exponent: int) -> Any:
        if not self._squares:
            return base**exponent
        # FLINT's own power of T goes through all the binomial coefficients, which takes gigabytes.
        power = self._number(1)
        for bit in f"{exponent:b}":
            power = power * power * base if bit == "1" else power * power
        return power

    def _product(self, depth: int) -> Any:
        value = self._power(depth)
        while sign := self._take("*", "/"):
            value = value * self._power(depth) if sign == "*" else value / self._power(depth)
        return value

    def _sum(self, depth: int) -> Any:
        self._expect(depth < _MOST_DEPTH)
        value = self._number(0) - self._product(depth) if self._take("-") else self._product(depth)
        while sign := self._take("+", "-"):
            value = value + self._product(depth) if sign == "+" else value - self._product(depth)
        return value

    def whole(self) -> Any:
        value = self._sum(0)
        self._expect(self._tokens[0] == "")
        return value


def evaluate(text: str, variable: Any, number: Callable[[int], Any], is_dense: bool = True) -> Any:
    """Return the value at ``variable``, where ``number`` brings an integer into its ring."""
    _Reader(text, _Size(int(is_dense), 1, 0), lambda n: _Size(0, 1, math.log2(n or 1))).whole()
    return _Reader(text, variable, number, squares=is_dense).whole()
