"""What an object or a file is, in a few labelled facts: for ``info``, and for notebooks."""

from __future__ import annotations

import html
from collections.abc import Iterable, Mapping, Sequence

#: Labels with values that JSON can hold.
Facts = Mapping[str, object]


def counted(count: int, noun: str) -> str:
    """'1 wave', '2 waves'."""
    return f"{count} {noun}{'s' * (count != 1)}"


def as_html(title: str, facts: Facts, headings: Sequence[str] = (), rows: Iterable[Sequence[object]] = ()) -> str:
    """A title, its facts, and perhaps a table below them. Every value is escaped, so names stay text."""

    def row(tag: str, cells: Iterable[object]) -> str:
        return "<tr>" + "".join(f"<{tag}>{html.escape(str(cell))}</{tag}>" for cell in cells) + "</tr>"

    listed = "".join(row("td", (label.replace("_", " "), value)) for label, value in facts.items() if value != "")
    table = f"<table>{row('th', headings)}{''.join(row('td', cells) for cells in rows)}</table>" if headings else ""
    return f"<div><strong>{html.escape(title)}</strong><table>{listed}</table>{table}</div>"
