"""HTML for notebooks. Whatever a user wrote stays text."""

import html
import re
from collections.abc import Iterable, Mapping, Sequence

from ._polynomial import Polynomial

ROWS_SHOWN = 20
_LONGEST_CELL = 400


def _shorten(text: str) -> str:
    return text if len(text) <= _LONGEST_CELL else f"{text[: _LONGEST_CELL - 100]} … {text[-60:]}"


def cell(value: object) -> str:
    """Show one value."""
    if isinstance(value, Polynomial):
        text = re.sub(r"\^(\d+)", r"<sup>\1</sup>", html.escape(_shorten(value)))
        return re.sub(r"\*(?=\d)", "·", text).replace("*", "&thinsp;").replace("-", "−").replace("T", "<i>T</i>")
    if isinstance(value, list):
        return ", ".join(map(cell, value[:ROWS_SHOWN])) + (", …" if len(value) > ROWS_SHOWN else "") or "none"
    if value is None or isinstance(value, bool):
        return {None: "unknown", True: "yes", False: "no"}[value]
    return html.escape(_shorten(str(value)))


def block(content: str) -> str:
    """Keep MathJax from reading dollars in a label as mathematics."""
    return f'<div class="tex2jax_ignore mathjax_ignore">{content}</div>'


def note(text: object) -> str:
    """Show lines of plain text."""
    return f'<pre style="white-space: pre-wrap">{html.escape(str(text))}</pre>'


def table(rows: Sequence[Mapping[str, object]]) -> str:
    """Show the first rows under their headings."""
    if not rows:
        return "<p>No rows.</p>"
    head = "".join(f"<th>{html.escape(heading)}</th>" for heading in rows[0])
    body = "".join(f"<tr>{''.join(f'<td>{cell(x)}</td>' for x in row.values())}</tr>" for row in rows[:ROWS_SHOWN])
    more = f"<p>These are the first {ROWS_SHOWN} rows.</p>" if len(rows) > ROWS_SHOWN else ""
    return f"<table><thead><tr>{head}</tr></thead><tbody>{body}</tbody></table>{more}"


def facts(pairs: Iterable[tuple[str, object]]) -> str:
    """Show values beside their names."""
    left = 'style="text-align: left"'
    lines = "".join(f"<tr><th {left}>{html.escape(name)}</th><td {left}>{cell(x)}</td></tr>" for name, x in pairs)
    return block(f"<table>{lines}</table>")
