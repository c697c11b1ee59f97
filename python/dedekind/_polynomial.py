"""The polynomials in results, and their way back to other libraries."""

import importlib
import math
import re
from fractions import Fraction
from typing import Any

from . import _arguments, _foreign, _native
from ._evaluation import evaluate
from ._numbers import coefficient, rational
from ._task import result_of

_PLAIN = re.compile(r"[0-9T^*/+() -]+")


class Polynomial(str):
    """A polynomial in T. It is its own text, so a result of degree 10^18 costs nothing until it is converted.

    >>> f = polynomial("(x - 1)*(x + 1/2)")
    >>> f, f.coefficients()
    ('T^2 - 1/2*T - 1/2', [Fraction(-1, 2), Fraction(-1, 2), 1])
    """

    __slots__ = ()

    def coefficients(self) -> list[int | Fraction]:
        """Return the coefficients, from the constant term up. Past degree 2048, use one of the conversions."""
        return [rational(*pair) for pair in result_of(_native.coefficients(self))]

    def _cleared(self) -> tuple[list[int], int] | None:
        """The coefficients times their least common denominator, and that denominator, unless they are too large."""
        try:
            coefficients = self.coefficients()
        except ValueError as error:
            if "too large" in str(error):
                return None
            raise
        denominator = math.lcm(*(c.denominator for c in coefficients))
        return [c.numerator * (denominator // c.denominator) for c in coefficients], denominator

    def to_sympy(self, variable: Any = "x") -> Any:
        """Return a SymPy expression in a symbol, or in the symbol of a name."""
        sympy, cleared = importlib.import_module("sympy"), self._cleared()
        x = sympy.Symbol(variable) if isinstance(variable, str) else variable
        if cleared is None:
            return evaluate(self, x, sympy.Integer, is_dense=False)
        return sympy.Add(*(sympy.Rational(c, cleared[1]) * x**k for k, c in enumerate(cleared[0]) if c))

    def to_flint(self) -> Any:
        """Return python-flint's ``fmpz_poly``, or ``fmpq_poly`` if there is a denominator."""
        ring, cleared = importlib.import_module("flint").fmpq_poly, self._cleared()
        f = ring(*cleared) if cleared else evaluate(self, ring([0, 1]), lambda n: ring([n]))
        return f.numer() if f.denom() == 1 else f

    def to_pari(self, variable: Any = "x") -> Any:
        """Return cypari2's polynomial."""
        pari, cleared = importlib.import_module("cypari2").Pari(), self._cleared()
        if cleared is None:
            return evaluate(self, pari.Polrev([0, 1], variable), pari)
        return pari.Polrev(cleared[0], variable) / cleared[1]

    def to_sage(self, ring: Any = "x") -> Any:
        """Return Sage's polynomial in a ring, or over Z or Q in the variable of a name.

        The ring may also be a number field, whose generator then stands for T.
        """
        if not isinstance(ring, str):
            return ring(self.to_sage()(ring.gen()))
        rationals, cleared = importlib.import_module("sage.rings.rational_field").QQ[ring], self._cleared()
        f = rationals(rationals(cleared[0]) / cleared[1] if cleared else evaluate(self, rationals.gen(), rationals))
        return f.numerator() if f.denominator() == 1 else f

    def latex(self) -> str:
        """Return the polynomial in LaTeX, without dollars."""
        if not _PLAIN.fullmatch(self):
            return r"\texttt{" + re.sub(r"[^\w ()*/+,!=-]|_", lambda sign: rf"\char{ord(sign[0])}{{}}", self) + "}"
        text = re.sub(r"\^(\d+)", r"^{\1}", self)
        text = re.sub(r"(\d+)/(\d+)(?![\d^])", r"\\frac{\1}{\2}", text)
        return re.sub(r"\*(?=\d)", r" \\cdot ", text).replace("*", " ")

    def _repr_latex_(self) -> str:
        return f"${self.latex()}$"


def polynomial(value: Any, *, order: str | None = None) -> Polynomial:
    """Convert text, another library's polynomial, or coefficients in the given ``order``.

    The order is ``"ascending"``, with the constant term first, or ``"descending"``.

    >>> polynomial([-10, 0, 0, 1], order="ascending")
    'T^3 - 10'
    """
    if order is None:
        return Polynomial(result_of(_native.spelling(_foreign.spelling(value))))
    listed = _arguments.several(value, "the coefficients")
    exact = [coefficient(c, "each coefficient") for c in listed]
    return polynomial(_foreign.from_terms(enumerate(exact if _arguments.is_ascending(order) else reversed(exact))))
