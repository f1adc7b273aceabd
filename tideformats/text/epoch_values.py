"""What a column of times holds, as its heading and its first rows show."""

from __future__ import annotations

import numpy as np

from tideformats.arrays import Floats
from tideformats.text import dates
from tideformats.text.header import CLOCK, Header
from tideformats.text.headings import COUNTS, SINCE, Column
from tideformats.text.table import is_number, to_float
from tideformats.text.units import seconds_in

_SECONDS_IN = {"hour": 3600.0, "minute": 60.0, "fraction": 86_400.0}


def first_value(header: Header, column: Column) -> str:
    return next(filter(None, header.values(column)), "")


def holds_numbers(header: Header, column: Column) -> bool:
    """Whether it holds counts, as opposed to dates in any spelling, 20080723 among them."""
    values = header.values(column)
    return bool(values) and all(is_number(value) and not dates.is_compact(value) for value in values)


def holds_clocks(header: Header, column: Column) -> bool:
    is_announced = any(note.startswith("hh") for note in column.notes)
    return is_announced or CLOCK.fullmatch(first_value(header, column)) is not None


def holds_dates(header: Header, column: Column) -> bool:
    return any(header.values(column)) and not holds_numbers(header, column) and not holds_clocks(header, column)


def count_in(column: Column) -> str | None:
    """mjd, jd, unix or since, if the heading says what its numbers count."""
    if any(map(SINCE.fullmatch, column.notes)):
        return "since"
    return next((count for count in COUNTS if count == column.role or count in column.notes), None)


def seconds_per_unit(part: str, column: Column) -> float:
    stated = next(filter(None, map(seconds_in, column.notes)), None)
    if part == "subsecond":
        return seconds_in(column.spelling.replace("sec", "s") if len(column.spelling) < 5 else column.spelling) or 1e-3
    return stated or _SECONDS_IN.get(part, 1.0)


def numbers_in(header: Header, column: Column) -> Floats:
    """The sampled values of a column that holds numbers."""
    return np.array(list(map(to_float, header.values(column))))
