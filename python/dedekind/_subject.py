"""Works out what is to be searched: a family, a file, or polynomials in a Python collection."""

import difflib
import os
import re
from collections.abc import Collection, Iterable, Mapping
from typing import Any

from . import _arguments, _foreign
from ._numbers import describe, digits, integer


def expression(family: object, naming: _foreign.Naming) -> str:
    """Spell a family, which may be given by its name."""
    text = _foreign.spelling(family, naming)
    named = _arguments.families()
    if text.strip() not in named and re.fullmatch(r"[A-Za-z]{3}[\w -]*", text.strip()):
        for name in difflib.get_close_matches(text.strip().lower(), named, 1, 0.75):
            raise ValueError(f"no family is called {text.strip()!r}: did you mean {name!r}? families() lists them")
    return named.get(text.strip(), text)


def _is_list(value: Any) -> bool:
    if isinstance(value, list | tuple):
        return True
    if _foreign.library_of(value) in ("cypari", "cypari2"):
        return hasattr(value, "type") and value.type() in ("t_VEC", "t_COL", "t_LIST")
    # A data frame would yield its headings.
    is_other = isinstance(value, str | bytes | bytearray) or hasattr(value, "columns") or _foreign.library_of(value)
    return isinstance(value, Iterable) and not is_other


def _item(value: object, row: int) -> str:
    if isinstance(value, str):
        return value
    try:
        if isinstance(value, list | tuple) or hasattr(value, "dtype") and isinstance(value, Iterable):
            return f"[{', '.join(digits(integer(c, 'each coefficient')) for c in _arguments.several(value, 'it'))}]"
        if isinstance(value, int):
            raise ValueError(f"{describe(value)} is no polynomial; one list of coefficients goes inside another list")
        return _foreign.spelling(value)
    except ValueError as error:
        raise ValueError(f"row {row} of the list: {error}") from None


def subject(value: Any, parameters: Collection[str]) -> dict[str, object]:
    """Return the part of a native job that says what is searched."""
    nothing: dict[str, object] = {"expression": "", "items": None, "labels": [], "file": None}
    if isinstance(value, os.PathLike):
        return nothing | {"file": _arguments.path(value, "the list")}
    if isinstance(value, str) and re.search(r"\.[A-Za-z]+$", value):
        raise ValueError(f"{describe(value)} looks like the name of a file: give that as a pathlib.Path")
    if not _is_list(value):
        return nothing | {"expression": expression(value, _foreign.one_variable(parameters))}
    labels = [str(label) for label in value] if isinstance(value, Mapping) else []
    members = value.values() if isinstance(value, Mapping) else value
    items = [_item(f, row) for row, f in enumerate(members, 1)]
    if not items:
        raise ValueError("the list has no polynomials")
    return nothing | {"items": items, "labels": labels}
