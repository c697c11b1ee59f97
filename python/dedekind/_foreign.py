"""Spells the polynomials of SymPy, python-flint, cypari2 and Sage for the parser, without importing any of them.

What prints like a polynomial over Q need not be one, so each reader checks the ring of the coefficients.
"""

import re
from collections.abc import Callable, Collection, Iterable
from fractions import Fraction
from typing import Any, TypeAlias

from ._numbers import describe, digits, exact, spell

# From the names in a polynomial, and the one that its library calls the variable, to their names for the parser.
Naming: TypeAlias = Callable[[set[str], str | None], dict[str, str]]

_NAME = re.compile(r"[^\W\d]\w*")
_PLAIN_IN_X = re.compile(r"[0-9x^*/+ -]+")
_SYMPY_FUNCTIONS = {"factorial": "factorial({0})", "binomial": "binomial({0}, {1})", "fibonacci": "fibonacci({0})"}


def one_variable(parameters: Collection[str] = ()) -> Naming:
    """Every name but the variable must be one of the parameters."""

    def rename(names: set[str], main: str | None) -> dict[str, str]:
        free = names - set(parameters)
        if main in parameters:
            raise ValueError(f"{main} is the variable of the polynomial, so it cannot be a parameter")
        if len(free | {main} if main else free) > 1:
            raise ValueError(f"only one of {', '.join(sorted(free))} can be the variable; the others need values")
        return {name: "T" if name in free else name for name in names}

    return rename


def free_parameters(fixed: Collection[str]) -> Naming:
    """Every name but the variable is a parameter."""

    def rename(names: set[str], main: str | None) -> dict[str, str]:
        free = names - set(fixed)
        usual = [main] if main else sorted(free & {"T", "x", "X"} or free)
        if len(usual) != 1:
            raise ValueError(f"cannot tell which of {', '.join(usual)} is the variable: call it x")
        for name in sorted(free - set(usual)):
            if not re.fullmatch(r"[A-SU-Za-z][0-9]*", name):
                raise ValueError(f"name the parameter {name} by one letter other than T, with digits if need be")
        return {name: "T" if name in usual else name for name in names}

    return rename


def from_terms(terms: Iterable[tuple[int, int | Fraction]]) -> str:
    """Spell the sum of c T^k over the pairs (k, c)."""
    parts = [f"{'-' if c < 0 else '+'} {spell(max(c, -c))}*T^{digits(k)}" for k, c in terms if c]
    return " ".join(parts).removeprefix("+ ") or "0"


def _not_rational(value: object, what: object) -> ValueError:
    return ValueError(f"{describe(value)} is not a polynomial over Z or Q: it involves {what}")


def _printed(value: object, names: set[str], main: str | None, naming: Naming) -> str:
    """Take the text of a library that prints exactly and in the parser's notation. Unused names are ignored."""
    text = str(value)
    used = set(_NAME.findall(text))
    renamed = {"factorial": "factorial", "binomial": "binomial"} | naming(names & used, main)
    if "." in text:
        raise _not_rational(value, "a floating-point number")
    if strange := used - renamed.keys():
        raise _not_rational(value, min(strange))
    return _NAME.sub(lambda name: renamed[name[0]], text)


def _sympy_tree(node: Any, renamed: dict[str, str]) -> str:
    if node.is_Rational:
        return f"({spell(Fraction(int(node.p), int(node.q)))})"
    if node.is_Symbol:
        return renamed[node.name]
    operation = "+" if node.is_Add else "*" if node.is_Mul else "^" if node.is_Pow else None
    call = _SYMPY_FUNCTIONS.get(type(node).__name__) if type(node).__module__.startswith("sympy.") else None
    if not (operation or call and call.count("{") == len(node.args)):
        raise ValueError(
            f"cannot read {describe(node)} in a polynomial over Q: use exact numbers, +, *, /, **, factorial, binomial "
            "and fibonacci, or write the family as a string"
        )
    parts = [_sympy_tree(argument, renamed) for argument in node.args]
    return f"({operation.join(parts) if operation else str(call).format(*parts)})"


def _sympy(value: Any, naming: Naming) -> str | None:
    main = None
    ring = value if getattr(value, "is_Poly", False) else getattr(value, "ring", None)
    if ring is not None and hasattr(value, "as_expr"):
        variables = ring.gens if ring is value else ring.symbols
        ground = ring.domain
        while ground.is_Composite:
            ground = ground.domain
        if not (ground.is_ZZ or ground.is_QQ or ground.is_EX):
            raise _not_rational(value, ground)
        if len(variables) == 1 and variables[0].is_Symbol:
            main = variables[0].name
            if ring is value and (ring.domain.is_ZZ or ring.domain.is_QQ):
                naming({main}, main)
                return from_terms((k, Fraction(int(c.p), int(c.q))) for (k,), c in value.terms())
        value = value.as_expr()
    if not hasattr(value, "is_Rational"):
        return None
    return _sympy_tree(value, naming({str(getattr(symbol, "name", symbol)) for symbol in value.free_symbols}, main))


def _flint(value: Any, naming: Naming) -> str | None:
    kind = type(value).__name__
    if kind in ("fmpz_mpoly", "fmpq_mpoly"):
        return _printed(value, set(value.context().names()), None, naming)
    if kind not in ("fmpz", "fmpq", "fmpz_poly", "fmpq_poly"):
        raise _not_rational(value, kind)
    coefficients = value.coeffs() if kind.endswith("poly") else [value]
    return from_terms((k, Fraction(int(c.numerator), int(c.denominator))) for k, c in enumerate(coefficients) if c)


def _pari(value: Any, naming: Naming) -> str | None:
    kind = value.type() if hasattr(value, "type") else None
    if kind not in ("t_POL", "t_INT", "t_FRAC"):
        raise _not_rational(value, kind)
    if value.characteristic():
        raise _not_rational(value, "residues")
    if naming is SINGLE and _PLAIN_IN_X.fullmatch(text := str(value)):
        return text
    return _printed(value, {str(name) for name in value.variables()}, None, naming)


def _sage(value: Any, naming: Naming) -> str | None:
    if not hasattr(value, "parent"):
        return None
    ring = value.parent()
    names: set[str] = set()
    if str(ring) == "Symbolic Ring":
        return _printed(value, {str(name) for name in value.variables()}, None, naming)
    main = ring.variable_name() if "PolynomialRing" in type(ring).__name__ and ring.ngens() == 1 else None
    while "PolynomialRing" in type(ring).__name__:
        ring, names = ring.base_ring(), names | set(ring.variable_names())
    if str(ring) not in ("Integer Ring", "Rational Field"):
        raise _not_rational(value, ring)
    return _printed(value, names, main, naming)


SINGLE = one_variable()
_READERS = {"sympy": _sympy, "flint": _flint, "cypari2": _pari, "cypari": _pari, "sage": _sage}


def library_of(value: object) -> str | None:
    """Name the library of a value, if it is one of the four."""
    library = type(value).__module__.partition(".")[0]
    return library if library in _READERS else None


def spelling(value: Any, naming: Naming = SINGLE) -> str:
    """Spell a polynomial, a family or a number."""
    if isinstance(value, str):
        value.encode()  # A lone surrogate is no text.
        return value
    if library := library_of(value):
        try:
            if (text := _READERS[library](value, naming)) is not None:
                return text
        except RecursionError:
            raise ValueError("the expression is nested too deeply") from None
    if (number := exact(value)) is not None:
        return spell(number)
    advice = "; for coefficients, use dedekind.polynomial(..., order=...)" if isinstance(value, list | tuple) else ""
    raise ValueError(
        f"expected a string, or a polynomial of SymPy, python-flint, cypari2 or Sage, not {describe(value)}{advice}"
    )
