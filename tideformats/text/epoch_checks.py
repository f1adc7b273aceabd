"""What is checked once the columns of the epochs are chosen: their time scale, and whether the choice is in doubt."""

from __future__ import annotations

import numpy as np

from tideformats.arrays import Floats
from tideformats.text import dates
from tideformats.text.epoch_values import (
    count_in,
    first_value,
    holds_numbers,
    numbers_in,
    seconds_per_unit,
)
from tideformats.text.header import Header
from tideformats.text.headings import COUNTS, DATE_PATTERN, SINCE, Column
from tideformats.text.leap_seconds import DAY, SECOND
from tideformats.text.time_scales import OTHER_SCALES, scale_named
from tideformats.text.units import seconds_in

_LAST_SERIAL = 50_000  # A spreadsheet counts that far by 2036.
_LAST_LIKELY_MJD = 70_000  # in 2050
_WEEKS_TO_ROLLOVER = 1024


def repeats(header: Header, beside: dict[str, Column], times: dates.Times | None) -> bool:
    """Whether these columns give the time of day that the epochs have, or the time since the first of them."""
    if times is None or "clock" in beside:
        return times is not None and all(
            label[11:].startswith(clock[:8].zfill(8 if clock.count(":") == 2 else 5))
            for label, clock in zip(dates.iso(times), header.values(beside["clock"]), strict=True)
        )
    if not all(holds_numbers(header, column) for column in beside.values()):
        return False
    units = {part: seconds_per_unit(part, column) for part, column in beside.items()}
    seconds = sum(numbers_in(header, beside[part]) * unit for part, unit in units.items())
    labels = times.view(np.int64)
    with np.errstate(all="ignore"):
        differences = labels % DAY / SECOND - seconds % 86_400, (labels - labels[0]) / SECOND - seconds
        tolerance = 60.0 if "fraction" in units else max(min(units.values()), 1e-3)
        return any(np.abs(difference).max() < tolerance for difference in differences)


def stated_scale(header: Header, columns: dict[str, Column]) -> str | None:
    scales = set()
    for part, column in columns.items():
        for note in column.notes:
            since = SINCE.fullmatch(note)
            if note in OTHER_SCALES:
                cause = f"{column.label} is in {note.upper()}, which is not read"
                raise header.error(cause, "Convert it to UTC, TAI, TT or GPS time.")
            if not (since or note in COUNTS or scale_named(note) or seconds_in(note) or DATE_PATTERN.fullmatch(note)):
                cause = f"the heading {column.label} says {note}, which is no time scale or unit that we know"
                raise header.error(cause, "Remove it if it changes nothing, or else convert the column.")
            scales.add(dates.scale_in(since["origin"]) if since else scale_named(note))
        if part in ("date", "clock"):
            scales.add(dates.scale_in("2000-01-01 " * (part == "clock") + first_value(header, column)))
    stated = sorted(filter(None, scales))
    if len(stated) > 1:
        raise header.error(f"the epochs are said to be in {' and in '.join(stated)}", "Keep the one that is right.")
    return stated[0] if stated else "gps" if "week" in columns else "utc" if "unix" in columns else None


def _other_meaning(column: Column, numbers: Floats, *, stands_alone: bool) -> str | None:
    """What else than days these numbers may well count."""
    if numbers.max() < _LAST_SERIAL:
        return "a spreadsheet's day number"
    are_whole = not (numbers % 1).any()
    if stands_alone and (not column.spelling.startswith("epoch") or (are_whole and np.ptp(numbers) > 0)):
        return "a count of seconds"
    return "a date written as YYMMDD" if are_whole and _LAST_LIKELY_MJD < numbers.max() < 1e6 else None


def doubt_about_numbers(header: Header, columns: dict[str, Column], times: dates.Times | None) -> list[str]:
    """Warnings of bare numbers under a heading that does not say what they count, and of weeks that rolled over."""
    if times is None or not times.size:
        return []
    place, year = f"{header.text.name}:{next(header.text.content(header.body))[0]}", str(times[0])[:4]
    if "week" in columns and numbers_in(header, columns["week"])[0] < _WEEKS_TO_ROLLOVER:
        return [f"{place}: this GPS week lies in {year}. If the receiver counts modulo 1024, add 1024 or 2048."]
    count = next((count for count in ("mjd", "jd") if count in columns), None)
    if count is None or count_in(columns[count]) or any(count in line.lower() for _, line in header.remarks()):
        return []
    column = columns[count]
    other = _other_meaning(column, numbers_in(header, column), stands_alone=len(columns) == 1)
    if other is None:
        return []
    meaning = "an MJD" if count == "mjd" else "a Julian Date"
    return [
        f"{place}: {column.label} {first_value(header, column)} is taken as {meaning}, in {year}, but it may be "
        f"{other}. If it is rightly taken, name the column {count}; if not, write the dates as 2008-07-03T12:00:00."
    ]
