"""Works out what is to be searched: a family, a file, or polynomials in a Python collection or a data frame."""

import difflib
import numbers
import os
import re
from collections.abc import Collection, Iterable, Mapping
from typing import Any

from . import _arguments, _foreign
from ._numbers import coefficient, describe, exact, spell

_NOTHING: dict[str, object] = {"expression": None, "items": None, "labels": [], "file": None, "table": None}


def expression(family: object, naming: _foreign.Naming) -> str:
    """Spell a family, which may be given by its name."""
    text = _foreign.spelling(family, naming)
    named = _arguments.families()
    if text.strip() not in named and re.fullmatch(r"[A-Za-z]{3}[\w -]*", text.strip()):
        for name in difflib.get_close_matches(text.strip().lower(), named, 1, 0.75):
            raise ValueError(f"no family is called {text.strip()!r}: did you mean {name!r}? families() lists them")
    return named.get(text.strip(), text)


def _item(value: object) -> str:
    """Spell a polynomial, or a list of coefficients."""
    if not _arguments.is_collection(value):
        return _foreign.spelling(value)
    if isinstance(value, set | frozenset):
        raise ValueError(f"{describe(value)} has no order, so it is no list of coefficients")
    return f"[{', '.join(spell(coefficient(c, 'each coefficient')) for c in _arguments.several(value, 'it'))}]"


def _label(value: object) -> str:
    number = exact(value)
    return _arguments.text(str(value) if number is None else spell(number), "a label")


def _index_labels(value: Any) -> list[str]:
    """The index of pandas's series or data frame, unless it only counts from 0."""
    index = getattr(value, "index", None)
    if not hasattr(index, "nlevels") or list(value.index) == list(range(len(value))):
        return []
    return [_label(label) for label in value.index]


def _listed(members: Iterable[object], labels: list[str]) -> dict[str, object]:
    items = []
    for row, member in enumerate(members, 1):
        try:
            if exact(member) is not None:
                raise ValueError(
                    f"{describe(member)} is no polynomial; one list of coefficients goes inside another list"
                )
            items.append(_item(member))
        except ValueError as error:
            raise ValueError(f"row {row} of the list: {error}") from None
    if not items:
        raise ValueError("the list has no polynomials")
    return _NOTHING | {"items": items, "labels": labels}


def _cell(value: Any) -> str:
    """Spell a cell of a data frame. It may belong to a column that nobody reads, so nothing is refused here."""
    is_nan = isinstance(value, numbers.Real) and value != value
    if value is None or is_nan or type(value).__name__ in ("NAType", "NaTType"):
        return ""
    try:
        return spell(coefficient(value, "it")) if isinstance(value, numbers.Number) else _item(value)
    except ValueError as error:
        # The text of a residue or of a rounded number would be read as an integer.
        return f"<{error}>" if _foreign.library_of(value) or isinstance(value, numbers.Number) else str(value)


def _quoted(cell: str) -> str:
    """Keep text from being taken for a comment, or for the start of a bracket."""
    return cell if re.fullmatch(r"[\w-]*", cell) else '"' + cell.replace('"', '""') + '"'


def _frame(frame: Any, may_be_list: bool) -> dict[str, object]:
    """Hand a data frame to the reader of files, so that the same headings mean the same."""
    headings = list(frame.columns)
    labels = _index_labels(frame)
    columns = [list(frame.iloc[:, i] if hasattr(frame, "iloc") else frame[name]) for i, name in enumerate(headings)]
    if may_be_list and len(columns) == 1:
        return _listed(columns[0], labels)
    if not any(isinstance(heading, str) for heading in headings):
        # Numbers as headings would be read as one more row.
        if may_be_list and all(isinstance(cell, numbers.Number) for column in columns for cell in column):
            return _listed(zip(*columns, strict=True), labels)
        headings = [f"column {i}" for i in range(1, len(columns) + 1)]
    cells = [[_label(heading), *map(_cell, column)] for heading, column in zip(headings, columns, strict=True)]
    if labels and "label" not in headings:
        cells.append(["label", *labels])
    table = "".join(",".join(map(_quoted, row)) + "\n" for row in zip(*cells, strict=True))
    return _NOTHING | {"table": _arguments.text(table, "the data frame")}


def subject(value: Any, parameters: Collection[str], has_column: bool) -> dict[str, object]:
    """Return the part of a native job that says what is searched."""
    if isinstance(value, os.PathLike):
        return _NOTHING | {"file": _arguments.path(value, "the list")}
    if isinstance(value, str) and re.search(r"\.[A-Za-z]+$", value):
        raise ValueError(f"{describe(value)} looks like the name of a file: give that as a pathlib.Path")
    if _arguments.is_frame(value):
        return _frame(value, may_be_list=not has_column)
    if not _arguments.is_collection(value):
        return _NOTHING | {"expression": expression(value, _foreign.one_variable(parameters))}
    if isinstance(value, Mapping):
        return _listed(value.values(), [_label(label) for label in value])
    return _listed(value, _index_labels(value))


def with_values(family: object, table: Any) -> dict[str, object]:
    """The same for a family whose parameters get their values from the rows of a file or of a data frame."""
    if _arguments.is_frame(table):
        names = [str(heading) for heading in table.columns]
        return _frame(table, may_be_list=False) | {"expression": expression(family, _foreign.free_parameters(names))}
    if not isinstance(table, str | os.PathLike):
        raise ValueError(f"input must be a DataFrame or the name of a file, not {describe(table)}")
    spelled = expression(family, _foreign.free_parameters(()))
    return _NOTHING | {"expression": spelled, "file": _arguments.path(table, "input")}
