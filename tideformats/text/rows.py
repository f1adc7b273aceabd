"""The rows below a header: a long, regular run through numpy's parser, and any other one by one."""

from __future__ import annotations

import io
import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass

import numpy as np

from tideformats.arrays import Floats
from tideformats.errors import printable, warn
from tideformats.text.header import RULE, TOTALS, Header, split_at
from tideformats.text.lines import Text, uncommented
from tideformats.text.table import DTYPES, Row, Table, check_last_row, is_number, parse_rows

_SPACED_COMMENT = re.compile(r"(?<=[\s;,])(?:#|!|//|\$\$|%)(?:\s.*)?$")
#: Beginnings of a whole row that are more likely a name or a number than the mark of a comment.
_NAME_WITH_MARK = re.compile(r'"|#[0-9]{1,3}\b|\$\$\w')
_COORDINATE = re.compile("[0-9][.,]|^[-+0-9EWNS]+$")
_SHORT = 100  # rows, for which the careful parser is as quick


def _are_whole(values: Floats) -> bool:
    return not (values % 1).any() and bool(np.abs(values).max() < 1e15)


@dataclass(frozen=True)
class Rows:
    header: Header
    #: For each name of the table, its column's place and ``str``, ``int`` or ``float``.
    wanted: Mapping[str, tuple[int, type]]
    #: The names that a short row may lack.
    optional: frozenset[str] = frozenset()

    def read(self, text: Text, first: int) -> Table:
        """From line ``first`` to the end of the text, which may be one piece of a file."""
        table = self._at_once(text, first)
        if table is None:
            kinds = {name: kind for name, (_, kind) in self.wanted.items()}
            table = parse_rows(text, kinds, self._one_by_one(text, first))
        return table

    @property
    def _needed(self) -> int:
        """How many fields a row has up to its last that is not optional."""
        return 1 + max(place for name, (place, _) in self.wanted.items() if name not in self.optional)

    def _one_by_one(self, text: Text, first: int) -> Iterator[Row]:
        heading = self.header.text.line(self.header.line).strip()
        count, places = len(self.header.columns), [place for place, _ in self.wanted.values()]
        fewest = self._needed if "name" in self.wanted else count
        for number, line in text.lines(first):
            fields = self._named_row(text, number, line) if "name" in self.wanted else self._plain_row(line)
            if not fields or line.strip() == heading or RULE.fullmatch(line):
                continue
            if self._is_total(line):
                warn(f"{text.name}:{number}: this row is taken for totals, and is left out: {printable(line, 60)}")
                continue
            if not fewest <= len(fields) <= count:
                cause = f"{len(fields)} fields, where the header has {count}"
                at_the_cut = text.ends_within(number) and len(fields) < count
                raise text.cut_short(cause) if at_the_cut else text.error(number, cause)
            yield number, [fields[place] if place < len(fields) else "" for place in places]

    def _is_total(self, line: str) -> bool:
        """SUM and MEAN may be the codes of stations, and Mean Point a name."""
        found = TOTALS.match(line)
        if not found or "name" not in self.wanted:
            return bool(found)
        fields = self.header.fields(line)
        label = next(filter(None, fields), "").rstrip(":")
        return not self._is_whole(fields) or (label == found[1] and not (label.isupper() and len(label) <= 4))

    def _plain_row(self, line: str) -> list[str]:
        return self.header.fields(line) if (line := uncommented(line)) else []

    def _named_row(self, text: Text, number: int, line: str) -> list[str]:
        """A name may hold a blank or a #. So a mark begins a comment only if the row is whole without it."""
        line, place = line.strip(), self.wanted["name"][0]
        if uncommented(line):
            readings = dict.fromkeys((_SPACED_COMMENT.sub("", line), uncommented(line), line))
            rows = (self._with_whole_name(self.header.fields(reading), place) for reading in readings)
            return next(filter(self._is_whole, rows), None) or self._plain_row(line)
        fields = self.header.fields(line)
        if len(fields) >= self._needed:
            fields += [""] * (len(self.header.columns) - len(fields))
        if not self._is_whole(fields):
            return []
        if _NAME_WITH_MARK.match(line):
            return fields
        warn(
            f"{text.name}:{number}: this line is taken for a comment, and is left out: {printable(line, 60)}. "
            "If it is a row, put its first field in double quotes."
        )
        return []

    def _with_whole_name(self, fields: list[str], place: int) -> list[str]:
        """Between blanks, the fields that are too many belong to the name, unless they look like coordinates."""
        end = place + len(fields) - len(self.header.columns) + 1
        has_coordinates = any(_COORDINATE.search(word) for word in fields[place + 1 : end])
        if self.header.delimiter or end <= place + 1 or has_coordinates:
            return fields
        return [*fields[:place], " ".join(fields[place:end]), *fields[end:]]

    def _is_whole(self, fields: list[str]) -> bool:
        if len(fields) != len(self.header.columns):
            return False
        for name, (place, kind) in self.wanted.items():
            if kind is not str and not is_number(fields[place]):
                return False
            if name != "name" and re.search(r"[#!%]|//|\$\$", fields[place]):
                return False
            if name in ("lon", "lat") and not re.search("[0-9]", fields[place]):
                return False
        return True

    def _at_once(self, text: Text, first: int) -> Table | None:
        """None leaves the rows to the careful parser, which finds the place of any fault."""
        last, delimiter = len(text), self.header.delimiter
        while last >= first and not text.line(last).strip():
            last -= 1
        if last - first < _SHORT or any(TOTALS.match(line) for _, line in text.lines(last - 5, last)):
            return None
        body = text.span(first, last)
        # One byte is found many times faster than two.
        if any(mark[-1:] in body and mark in body for mark in (b"#", b"%", b"!", b"$", b"//", b' "')):
            return None
        if delimiter != "," and b"," in body:
            if b"." in body or "name" in self.wanted:
                return None
            body = body.replace(b",", b".")
        fields = split_at(text.line(first), delimiter)
        joined = self.header.date_before_clock(fields) if len(fields) == len(self.header.columns) + 1 else None
        if joined is not None and " " not in self.header.fields(text.line(first))[joined]:
            return None
        frame = self._parsed(body, joined)
        if frame is None or any(column.size != last - first + 1 for column in frame.values()):
            return None
        places = [place for place, _ in self.wanted.values()]
        ends = [(number, self.header.fields(line)) for number, line in text.lines(last - 20, last)]
        check_last_row(text, [(number, [fields[max(places)]]) for number, fields in ends])
        return Table(frame, text, np.arange(first, last + 1))

    def _parsed(self, body: bytes, joined: int | None) -> dict[str, np.typing.NDArray[np.generic]] | None:
        """``joined`` is the place of a date whose time of day stands in a field of its own."""
        kinds = dict(self.wanted.values())
        layout: list[tuple[str, type | str]] = []
        for place in range(len(self.header.columns)):
            kind = kinds.get(place)
            layout.append((str(place), "U1" if kind is None else object if kind is str else np.float64))
            if place == joined:
                layout.append(("clock", object))
        try:
            delimiter = self.header.delimiter or None
            rows = np.loadtxt(io.BytesIO(body), layout, None, delimiter, encoding="utf-8", quotechar='"', ndmin=1)
        except ValueError:
            return None
        frame = {}
        for name, (place, kind) in self.wanted.items():
            values = rows[str(place)]
            if kind is str:
                values = values + " " + rows["clock"] if place == joined else values
                has_blanks = delimiter and (b" " in body or b"\t" in body)
                frame[name] = np.array([value.strip() for value in values], object) if has_blanks else values.copy()
            elif not np.isfinite(values).all() or (kind is int and not _are_whole(values)):
                return None
            else:
                frame[name] = values.astype(DTYPES[kind])
        return frame
