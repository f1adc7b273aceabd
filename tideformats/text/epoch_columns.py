"""Which columns of a table make up its epochs: one, or a day with a time of day beside it."""

from __future__ import annotations

import contextlib
import re
from collections.abc import Iterator
from dataclasses import dataclass, field, replace

import numpy as np

from tideformats.errors import TideError, listed
from tideformats.text import dates
from tideformats.text.epoch_checks import doubt_about_numbers, repeats, stated_scale
from tideformats.text.epoch_parts import Parts
from tideformats.text.epoch_values import (
    count_in,
    first_value,
    holds_clocks,
    holds_dates,
    holds_numbers,
    numbers_in,
    seconds_per_unit,
)
from tideformats.text.header import Header
from tideformats.text.headings import COUNTS, DATE_PATTERN, SINCE, Column
from tideformats.text.leap_seconds import DAY
from tideformats.text.table import to_float
from tideformats.text.units import seconds_in

_WHOLE = ("epoch", "mjd", "jd", "unix")
_TIME_OF_DAY = ("hour", "minute", "second", "sod", "sow", "fraction", "subsecond", "clock")
_ALL = (*_WHOLE, "year", "month", "day", "doy", "week", "weekday", *_TIME_OF_DAY)
_FIRST_JD = 2_400_000


@dataclass
class EpochColumns:
    #: By their part in the epoch, which ``Parts`` explains.
    columns: dict[str, Column]
    parts: Parts
    #: The time scale that the headings or the values state.
    scale: str | None = None
    warnings: list[str] = field(default_factory=list)
    #: Columns that only repeat what the others say.
    repeating: list[Column] = field(default_factory=list)
    #: The warning for a table that has other numbers too, if no column gives the hour.
    lack: str | None = None


def has_epochs(header: Header) -> bool:
    """A column T of letters holds a type."""
    has_week = header.has("week") and (header.has("sow") or header.has("second") or header.has("weekday"))
    named = [column for role in (*_WHOLE, "day") for column in header.having(role)]
    named = [column for column in named if not (column.spelling == "t" and first_value(header, column).isalpha())]
    return has_week or header.has("year", "doy") or bool(named)


def _bases(header: Header, scale: str | None) -> Iterator[dict[str, Column]]:
    """Each set of columns that gives the day and perhaps more, the best first. ``scale`` is the one asked for."""

    def in_order(columns: list[Column]) -> list[Column]:
        suitable = [column for column in columns if column.scale in (None, scale or "utc")]
        if suitable:  # Two that are equally good are refused.
            header.best("epoch", [column for column in suitable if column.scale == suitable[0].scale])
        return sorted(columns, key=lambda column: column not in suitable)

    general = [column for column in header.having("epoch") if not holds_clocks(header, column)]
    counted = [column for role in _WHOLE for column in header.having(role) if count_in(column)]
    written = [column for column in general if holds_dates(header, column) and column not in counted]
    for column in in_order(written or [column for column in header.having("day") if holds_dates(header, column)]):
        yield {"date": column}
    for count in (*COUNTS, "since"):
        for column in in_order([column for column in counted if count_in(column) == count]):
            yield {"date" if count == "mjd" and holds_dates(header, column) else count: column}
    if header.has("year", "month", "day"):
        yield {part: header.best(part) for part in ("year", "month", "day")}
    elif header.has("year") and (header.has("doy") or header.has("day")):
        yield {"year": header.best("year"), "doy": header.best("doy" if header.has("doy") else "day")}
    if header.has("week") and any(map(header.has, ("sow", "second", "weekday"))):
        yield {part: header.best(part) for part in ("week", "weekday") if header.has(part)}


def _bare_numbers(header: Header) -> dict[str, Column]:
    """A column of times whose heading does not say what they count."""
    general = [column for column in header.having("epoch") if not holds_clocks(header, column)]
    if not general:
        raise header.error("no column gives the whole date", "Add a column date, or year, month and day.")
    column = header.best("epoch", general)
    if not holds_numbers(header, column):
        return {"date": column}
    if any(seconds_in(note) not in (None, 86_400) for note in column.notes):
        advice = f"Name the column like this: {column.spelling} [s since 2000-01-01T12:00:00]"
        raise header.error(f"the header does not say from when {column.label} counts", advice)
    number = to_float(first_value(header, column))
    if 0 <= number <= dates.FIRST_MJD or dates.LAST_MJD <= number <= _FIRST_JD:
        cause = f"{column.label} {first_value(header, column)} is no Modified Julian Date (MJD) from 1900 to 2200"
        advice = f"Write dates, or say what it counts: {column.spelling} [s since 2000-01-01T12:00:00]"
        raise header.text.error(next(header.text.content(header.body))[0], cause, advice)
    if number > 1.1 * _FIRST_JD:
        advice = f"Name it unix, or state its origin: {column.spelling} [s since 1980-01-06T00:00:00 GPS]"
        raise header.error(f"the header does not say what {column.label} counts, and it is no Julian Date", advice)
    return {"jd" if number > _FIRST_JD else "mjd": column}


def _base(header: Header, scale: str | None) -> dict[str, Column]:
    """The best that has a time of day, in itself or beside it. Of date and mjd, only mjd may have one."""
    first = None
    for base in _bases(header, scale):
        times = _sampled(header, base)
        if times is None and first is None:
            return base  # Reading it will name its fault.
        if times is None:
            labels = listed([column.label for column in base.values()])
            advice = "Write a time of day as 00:10:00. Remove the column if it is none."
            raise header.error(f"{labels} stands beside a date, but holds no time that we can read", advice)
        if _is_whole(header, base, times) or set(_time_of_day(header, base)) - {"elapsed"}:
            return base
        first = first or base
    return first or _bare_numbers(header)


def _time_of_day(header: Header, base: dict[str, Column]) -> dict[str, Column]:
    """The columns that could add a time to the day."""
    others = [c for role in ("epoch", *_TIME_OF_DAY) for c in header.having(role) if c not in base.values()]
    if clocks := [column for column in others if holds_clocks(header, column) or column.spelling.startswith("hhmm")]:
        rest = [role for role in ("second", "subsecond") if header.has(role)]
        is_short = first_value(header, clocks[0]).count(":") == 1
        return {"clock": clocks[0]} | {role: header.best(role) for role in rest if is_short or role == "subsecond"}
    totals = ("sow", "sod", "fraction") if "week" in base else ("sod", "fraction")
    roles = [role for role in totals if header.has(role)][:1] or ["hour", "minute", "second"]
    found = {role: header.best(role) for role in (*roles, "subsecond") if header.has(role)}
    if not found and header.has("sow") and not header.has("week"):
        found = {"sow": header.best("sow")}
    unnamed = [c for c in others if c.role in ("epoch", "clock") and holds_numbers(header, c) and not count_in(c)]
    return found or ({"elapsed": unnamed[0]} if unnamed else {})


def _parts(header: Header, columns: dict[str, Column]) -> Parts:
    seconds = {
        part: seconds_per_unit(part, column)
        for part, column in columns.items()
        if part in (*_TIME_OF_DAY, "elapsed", "unix")
    }
    parts = Parts(tuple(columns), seconds)
    if "since" in columns:
        since = next(filter(None, map(SINCE.fullmatch, columns["since"].notes)))
        try:
            origin = dates.parse_dates([since["origin"]], dates.scale_in(since["origin"]) or "utc")[0]
        except TideError as error:
            raise header.error(str(error).partition("\n")[0], "Write it as 2000-01-01T12:00:00.") from None
        if not (step := seconds_in(since["unit"])):
            raise header.error(f"{since['unit']} is no unit of time", "Count in seconds, minutes, hours or days.")
        parts = replace(parts, seconds=seconds | {"since": step}, origin=int(origin.astype(np.int64)))
    if "date" in columns:
        patterns = " ".join(filter(DATE_PATTERN.fullmatch, columns["date"].notes))
        stated = "day" if re.match("dd?[-/]m", patterns) else "month" if re.match("mm?[-/]d", patterns) else None
        if not stated and dates.is_order_open(first_value(header, columns["date"])):
            stated = dates.order_in(header.text.span(header.body, len(header.text)))
        parts = replace(parts, first=stated)
    return parts


def _sampled(header: Header, columns: dict[str, Column]) -> dates.Times | None:
    """The epochs of the first rows. None if they have a fault, which reading will name."""
    parts = _parts(header, columns)
    frame = {}
    with contextlib.suppress(TideError, ValueError):
        for part, column in columns.items():
            values = header.values(column)
            frame[part] = np.array(values, object) if parts.kind(part) is str else np.array(list(map(to_float, values)))
        named = dates.scale_in(first_value(header, columns["date"])) if "date" in columns else None
        return replace(parts, first=parts.first or "day").times(frame, named or "utc")
    return None


def _is_whole(header: Header, base: dict[str, Column], times: dates.Times | None) -> bool:
    """Whether these columns give the time of day too."""
    if "jd" in base and header.has("fraction") and holds_numbers(header, base["jd"]):
        return bool((numbers_in(header, base["jd"]) % 0.5).any())  # A Julian Date in two parts may be cut at noon.
    if "date" in base and base["date"].spelling != "date" and ":" in first_value(header, base["date"]):
        return True
    return "unix" in base or (times is not None and bool((times.view(np.int64) % DAY).any()))


def _lack(beside: dict[str, Column]) -> str | None:
    if not beside:
        return "every epoch is taken at midnight"
    return "no column gives the hour" if "minute" in beside and "hour" not in beside else None


def choose(header: Header, scale: str | None) -> EpochColumns:
    """``scale`` is the one that the caller gives, if any."""
    base = _base(header, scale)
    beside, times = _time_of_day(header, base), _sampled(header, base)
    columns, warnings = base | beside, []
    is_whole = _is_whole(header, base, times)
    if is_whole:
        columns = base
        if beside and not repeats(header, beside, times):
            warnings.append(
                f"{header.text.name}:{header.line}: not used: {listed([column.label for column in beside.values()])}. "
                f"The epochs are taken from {listed([column.label for column in base.values()])}, with its time of day."
            )
    elif "elapsed" in beside and not any(map(seconds_in, beside["elapsed"].notes)):
        label = beside["elapsed"].label
        advice = f"State its unit, as in {label} [s], {label} [h] or {label} [hhmmss]."
        raise header.error(f"{label} stands beside a date, but the header does not say what it counts", advice)
    warnings += doubt_about_numbers(header, columns, times)
    repeating = [column for column in header.columns if column.role in _ALL]
    lack = None if is_whole else _lack(beside)
    return EpochColumns(columns, _parts(header, columns), stated_scale(header, columns), warnings, repeating, lack)


def are_plainly_there(header: Header, *, with_positions: bool) -> bool:
    """Whether the first row has an epoch, and the table is not one of other numbers that an MJD orders."""
    header = replace(header, sample=header.sample[:1])
    base = _base(header, None)
    others = [column for column in header.columns if column.role not in _ALL and holds_numbers(header, column)]
    return (with_positions or "date" in base or not others) and _sampled(header, base) is not None
