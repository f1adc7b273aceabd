"""The columns that make up a longitude or a latitude: degrees, and perhaps minutes, seconds and a hemisphere."""

from __future__ import annotations

import numpy as np

from tideformats import limits
from tideformats.arrays import Floats
from tideformats.text.angles import degrees_of, hemisphere_of
from tideformats.text.columns import Selection
from tideformats.text.header import Header
from tideformats.text.headings import COMPASS, Column, words_of
from tideformats.text.table import Table, check_last_row, is_number, to_float

_DIRECTIONS = {"lon": "EW", "lat": "NS"}
_HEMISPHERE_ROLES = {"lon": "east_west", "lat": "north_south"}
#: The words of a heading that announces hemispheres.
_POINTING = {"hemisphere", "hemi", "hem", "dir", "direction", "or", "lon", "long", "longitude", "lat", "latitude"}
_SIXTIETHS = {
    **dict.fromkeys(("m", "min", "mins", "minute", "minutes"), "minutes"),
    **dict.fromkeys(("s", "sec", "secs", "second", "seconds"), "seconds"),
}


def _sixtieth(column: Column) -> str | None:
    """minutes or seconds, if the heading ends so."""
    last = [column.spelling, *column.notes][-1]
    return _SIXTIETHS.get(last) if column.role != "height" else None


def _subdivisions(header: Header, column: Column) -> dict[str, Column]:
    """The minutes and seconds of a column of whole degrees. Beside a maximum, min is a bound."""
    has_fractions = any(is_number(value) and to_float(value) % 1 for value in header.values(column))
    if has_fractions or header.has("max") or header.has(f"{column.role}max"):
        return {}
    bare = [other for other in header.columns[column.place + 1 : column.place + 3] if other.spelling in _SIXTIETHS]
    parts: dict[str, Column] = {}
    for other in (*header.having(column.role), *bare):
        if other is not column and (part := _sixtieth(other)):
            parts.setdefault(part, other)
    return parts if "minutes" in parts else {}


def _lettered(header: Header, name: str) -> list[Column]:
    """The columns that hold nothing but the hemispheres of this angle."""
    found = []
    for column in header.columns:
        letters = {hemisphere_of(value) for value in header.values(column) if value}
        if column.role != "name" and letters and letters <= set(_DIRECTIONS[name]):
            found.append(column)
    return found


def _hemispheres(header: Header, name: str, first: int, last: int) -> Column | None:
    """A column that is headed as such, or else one beside the places ``first`` to ``last``.

    N and S stand for much else, so under another heading they count only in a table that has E and W too.
    """
    lettered = _lettered(header, name)
    headed = [column for column in lettered if set(words_of(column.label)) <= {*_POINTING, *COMPASS}]
    beside = [column for column in lettered if column.place in (first - 1, last + 1) and _lettered(header, "lon")]
    return next(iter([*header.having(_HEMISPHERE_ROLES[name]), *headed, *beside]), None)


class Angle:
    """Longitude or latitude. Making one selects its columns."""

    def __init__(self, selection: Selection, name: str) -> None:
        header = selection.header
        self.name, self.directions = name, _DIRECTIONS[name]
        column = header.best(name, [other for other in header.having(name) if not _sixtieth(other)] or None)
        selection.take(name, column, str)
        compass = [note for note in column.notes if hemisphere_of(note) in self.directions]
        self.label, self.factor = column.label, selection.factor(column, [*compass, "d"])
        self.is_reversed = set(map(hemisphere_of, compass)) == {self.directions[1]}
        parts = _subdivisions(header, column)
        for part, other in parts.items():
            selection.take(f"{name} {part}", other, str)
        if hemispheres := _hemispheres(header, name, column.place, column.place + len(parts)):
            selection.take(f"{name} hemisphere", hemispheres, str)

    def degrees(self, table: Table) -> Floats:
        parts = [
            table.strings(key) for part in ("", " minutes", " seconds") if (key := self.name + part) in table.frame
        ]
        hemispheres = table.frame.get(f"{self.name} hemisphere", [""] * len(table))
        values = np.empty(len(table))
        for row, (fields, hemisphere) in enumerate(zip(zip(*parts, strict=True), hemispheres, strict=True)):
            text = " ".join(fields)
            try:
                values[row] = degrees_of(text, self.directions, hemisphere)
                if abs(values[row]) > limits.MAGNITUDE:
                    raise ValueError("which is infinite or far too large")
                if "dms" in words_of(self.label) and is_number(text) and values[row] % 1:
                    raise ValueError(f"but under the heading {self.label} its minutes and seconds must stand apart")
                if (self.is_reversed or self.factor != 1) and (hemisphere or not is_number(text)):
                    raise ValueError(f"but under the heading {self.label} it must be a plain number")
            except ValueError as error:
                raise table.error(row, f"{self.name} is {text!r}, {error}") from None
        check_last_row(table.text, [(int(line), [field]) for line, field in self._ends(table, parts[-1])])
        return values * self.factor * (-1 if self.is_reversed else 1)

    @staticmethod
    def _ends(table: Table, fields: list[str]) -> list[tuple[int, str]]:
        """The last rows' values, if the file ends with one of them."""
        is_last = table.text.line(len(table.text)).endswith(fields[-1])
        return list(zip(table.lines[-20:].tolist(), fields[-20:], strict=True)) if is_last else []
