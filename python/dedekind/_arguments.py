"""Turns Python's ranges, paths and options into the library's."""

import itertools
import os
from collections.abc import Iterable, Mapping
from typing import Any, SupportsIndex, TypeAlias

from . import _native
from ._numbers import count, describe, digits, exact, integer, pari_type
from ._task import result_of, warn

# One number, a range or other collection of numbers, or any text that the command line takes.
Values: TypeAlias = SupportsIndex | float | str | Iterable[SupportsIndex]
Path: TypeAlias = str | os.PathLike[str]

_MOST_LISTED = 1_000_000
_MODULES_OF_POLYNOMIALS = ("flint", "sympy.polys", "sympy.matrices", "sage.rings", "sage.symbolic")


def families() -> dict[str, str]:
    """Return the named families with their expressions. A name may stand wherever a family does."""
    return {name: expression for name, expression, _ in _native.families()}


def devices() -> list[str]:
    """Return the GPU adapters, in the order in which ``device=`` numbers them."""
    quieten_mesa()
    return list(result_of(_native.devices()))


def quieten_mesa() -> None:
    """Switch off Mesa's layer for choosing a display's GPU where it would only print an "error"."""
    if "XDG_RUNTIME_DIR" not in os.environ:
        os.environ.setdefault("NODEVICE_SELECT", "1")


def text(value: object, name: str) -> str:
    """Take a string."""
    if not isinstance(value, str):
        raise ValueError(f"{name} must be a string, not {describe(value)}")
    value.encode()  # A lone surrogate is no text.
    return value


def real(value: Any, name: str) -> float:
    """Take a real number."""
    try:
        number = exact(value)
        return float(value if number is None else number)
    except (TypeError, ValueError, OverflowError):
        raise ValueError(f"{name} must be a number, not {describe(value)}") from None


def several(value: Any, name: str) -> list[Any]:
    """Take a collection of bounded length."""
    try:
        if isinstance(value, bytes | bytearray | Mapping) or is_frame(value):
            raise TypeError
        iterator = iter(value)
    except TypeError:
        raise ValueError(f"{name} must be a collection, not {describe(value)}") from None
    items = list(itertools.islice(iterator, _MOST_LISTED + 1))
    if len(items) > _MOST_LISTED:
        raise ValueError(f"{name} lists more than {_MOST_LISTED} values: use a range, or text such as 'primes:2..1e9'")
    return items


def texts(value: object, name: str) -> list[str]:
    """Take one string or several."""
    return [text(item, name) for item in ([value] if isinstance(value, str) else several(value, name))]


def is_frame(value: object) -> bool:
    """Tell a data frame, as of pandas or Polars. A loop over one would not see its rows."""
    return any(kind.__name__ == "DataFrame" for kind in type(value).__mro__)


def is_collection(value: object) -> bool:
    """Tell a collection from text, a number or a polynomial, over all of which one may be able to loop."""
    if kind := pari_type(value):
        return kind in ("t_VEC", "t_COL", "t_VECSMALL", "t_LIST")
    if type(value).__module__.startswith(("sage.modules", "sage.matrix")):
        return True
    is_polynomial = callable(value) or type(value).__module__.startswith(_MODULES_OF_POLYNOMIALS)
    is_scalar = getattr(value, "shape", None) == ()
    return isinstance(value, Iterable) and not (
        isinstance(value, str | bytes | bytearray) or is_polynomial or is_scalar
    )


def _looks_like_range(given: list[int], name: str) -> bool:
    """Whether a tuple reads as (first, last) or (first, last, step), and would then have other values."""
    if len(given) == 3:
        first, last, step = given
        return name != "primes" and 0 < step < min(last, last - first)
    if len(given) != 2:
        return False
    first, last = given
    if name != "primes":
        return last - first > 1
    # A composite in a list of primes is refused anyway.
    return last - first > 2 and all(2 <= p <= 10**18 and pow(2, p, p) == 2 % p for p in given)


def _warn_of_tuple(given: list[int], name: str) -> None:
    if _looks_like_range(given, name):
        first, last, *step = map(digits, given)
        listed = ", ".join([first, last, *step])
        ranged = ":".join([f"{first}..{last}", *step])
        warn(f"{name}=({listed}) means only these values: write '{ranged}' for the range, or [{listed}] to keep them")


def values(value: object, name: str) -> str:
    """Spell the values of a parameter, or the primes."""
    if isinstance(value, str):
        return text(value, name)
    # A finite ring of Sage has elements too.
    if not (is_collection(value) or hasattr(value, "an_element")):
        return digits(integer(value, name))
    if isinstance(value, range) and value:
        low, high = sorted((value[0], value[-1]))
        return f"{digits(low)}..{digits(high)}" + (f":{digits(abs(value.step))}" if abs(value.step) > 1 else "")
    given = [integer(item, f"each value of {name}") for item in several(value, name)]
    if isinstance(value, tuple):
        _warn_of_tuple(given, name)
    listed = sorted(set(given))
    if not listed:
        raise ValueError(f"{name} has no values")
    runs = [_run(run) for _, run in itertools.groupby(enumerate(listed), lambda pair: pair[1] - pair[0])]
    # Alone, a number of primes is a bound. In a list it stands for itself.
    return ", ".join(runs * 2 if name == "primes" and len(listed) == 1 else runs)


def _run(numbered: Iterable[tuple[int, int]]) -> str:
    """Spell consecutive integers."""
    run = [number for _, number in numbered]
    return digits(run[0]) if len(run) == 1 else f"{digits(run[0])}..{digits(run[-1])}"


def named(parameters: Mapping[str, Any] | None, keywords: Mapping[str, Any]) -> dict[str, Any]:
    """Join the parameters that came in a dictionary or a labelled series with those that came as keywords."""
    if is_frame(parameters):
        raise ValueError("parameters has a range for each name; a DataFrame with one member in each row is the `input`")
    if parameters is not None and not hasattr(parameters, "items"):
        raise ValueError(f"parameters must be a dictionary, not {describe(parameters)}")
    given = {} if parameters is None else {text(str(name), "a name"): value for name, value in parameters.items()}
    if twice := given.keys() & keywords.keys():
        raise ValueError(f"the parameter {min(twice)} is given twice")
    return given | dict(keywords)


def fixed(parameters: Mapping[str, Any]) -> list[tuple[str, int]]:
    """Take one value for each parameter."""
    pairs = [(name, integer(value, f"{name}, which takes one value here,")) for name, value in parameters.items()]
    for name, value in pairs:
        if abs(value) > 10**18:
            raise ValueError(f"{name} is past the limit of 10^18")
    return pairs


def path(value: Any, name: str) -> str:
    """Take a file's name, and make it independent of the current folder."""
    if not isinstance(value, str | os.PathLike) or os.fsdecode(value) in ("", "-") or "\0" in os.fsdecode(value):
        raise ValueError(f"{name} must be the name of a file, not {describe(value)}")
    os.fsencode(value)  # Not every string can name a file.
    return os.path.join(os.getcwd(), os.path.expanduser(os.fsdecode(value)))


def name_or_number(value: object, name: str) -> str | None:
    """Take the choice of one among several things, if there is one."""
    if value is None:
        return None
    return text(value, name) if isinstance(value, str) else str(count(value, name))


def machine(backend: object, device: object, threads: object) -> dict[str, object]:
    """Take the choice of hardware."""
    quieten_mesa()
    return {
        "backend": text(backend, "backend").lower(),
        "device": name_or_number(device, "device"),
        "threads": None if threads is None else count(threads, "threads"),
    }


def is_ascending(order: object) -> bool | None:
    """Take the order of lists of coefficients."""
    if order is not None and text(order, "order") not in ("ascending", "descending"):
        raise ValueError("order must be 'ascending' (the constant term first) or 'descending'")
    return None if order is None else order == "ascending"
