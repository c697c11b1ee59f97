"""Result files: reading, checking, merging and drawing."""

import functools
import pathlib
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

from . import _arguments, _native
from ._arguments import Path
from ._rows import Summary, make_rows, make_summary
from ._stream import Source, Stream
from ._task import Work, let_files_close, result_of, warn


def stored(path: str) -> Source[Any]:
    """Take rows from a result file."""
    return Source(functools.partial(_native.read, path), make_rows)


class Rows(Stream[Any]):
    """The rows of a result file: each a ``Row``, or each a ``Member``."""

    def __init__(self, path: str) -> None:
        super().__init__(stored(path), Work(_native.read(path), False).begin().headings)
        self.path = path

    def __repr__(self) -> str:
        return f"dedekind.read({self.path!r})"


def read(path: Path) -> Rows:
    """Stream the rows of a result file in CSV or JSON Lines, as they stand. It takes ``verify`` to check them."""
    return Rows(_arguments.path(path, "path"))


@dataclass(frozen=True)
class Verification:
    """The outcome of ``verify``, which is true if nothing failed. ``job`` is ``None`` without a run record."""

    rows: int
    failed_rows: int
    failures: list[str]
    job: str | None

    def __bool__(self) -> bool:
        return not self.failures


def verify(path: Path) -> Verification:
    """Recheck every row of a result file exactly, and the file against its run record."""
    return Verification(*result_of(_native.verify(_arguments.path(path, "path"))))


def warn_of_ending(path: object, written: object) -> None:
    """Warn if there is a file, and its name promises another format than the one that is written."""
    if isinstance(path, str) and (warning := _native.ending_warning(path, str(written))):
        warn(warning)


def destination(
    output: object, members: object, force: object, format: object = "csv", checkpoint_every: object = 60
) -> dict[str, object]:
    """Take the options that say where a result goes."""
    let_files_close()
    return {
        "path": _arguments.path(output, "output"),
        "members": None if members is None else _arguments.path(members, "members"),
        "format": _arguments.text(format, "format").lower(),
        "force": bool(force),
        "checkpoint_every": _arguments.real(checkpoint_every, "checkpoint_every"),
    }


def merge(shards: Iterable[Path], output: Path, *, members: Path | None = None, force: bool = False) -> Summary:
    """Join the results of all shards of a job in ``output``, and their members files in ``members``."""
    if isinstance(shards, str):
        raise ValueError("shards must be a list of files, not one string")
    paths = [_arguments.path(shard, "each shard") for shard in _arguments.several(shards, "shards")]
    # A pattern such as part-* also catches the run records.
    results = [path for path in paths if not path.endswith(".run.json")]
    if not results:
        raise ValueError("there are no shards to merge")
    return make_summary(Work(_native.merge(results, destination(output, members, force))))


@dataclass(frozen=True, repr=False)
class Picture:
    """A picture, which a notebook shows."""

    svg: str

    def save(self, path: Path) -> None:
        """Write it as an SVG file."""
        name = _arguments.path(path, "path")
        warn_of_ending(name, "svg")
        pathlib.Path(name).write_text(self.svg, encoding="utf-8")

    def __repr__(self) -> str:
        return "<a picture of the hits; save('hits.svg') writes it>"

    def _repr_svg_(self) -> str:
        return self.svg


def plot(path: Path) -> Picture:
    """Draw the hits of a result file, and the running share of members hit."""
    return Picture(result_of(_native.plot(_arguments.path(path, "path"))))
