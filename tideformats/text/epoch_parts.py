"""Putting epochs together from the columns that hold their parts."""

from __future__ import annotations

import re
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from tideformats.arrays import Floats, Integers
from tideformats.text import dates
from tideformats.text.dates import DateError, Times, require
from tideformats.text.leap_seconds import DAY, SECOND

_MJD_OF_JD_0 = -2_400_000.5
_FIRST_GPS_DAY = 3_657  # 6 January 1980, from 1970
_WEEK = 7 * 86_400
_COMPACT_CLOCK = re.compile(r"([0-9]{2})([0-9]{2})([0-9]{2}(?:[.,][0-9]+)?)?")


@dataclass(frozen=True)
class Parts:
    #: The day is in date (text), mjd, jd, unix, since (a count from ``origin``), year with month and day or with doy,
    #: or week (of GPS) and perhaps weekday. A time may be added by clock (text), or by the parts in ``seconds``.
    names: tuple[str, ...]
    #: How many seconds one unit of a part has.
    seconds: Mapping[str, float]
    #: In nanoseconds from 1970.
    origin: int = 0
    #: Whether the day or the month comes first in 03/07/2008, if that is known.
    first: str | None = None

    @staticmethod
    def kind(name: str) -> type:
        return str if name in ("date", "clock") else float

    def times(self, frame: Mapping[str, Any], scale: str) -> Times:
        """A ``DateError`` has the position of its row."""
        for name in self.names:
            if self.kind(name) is float:
                require(np.abs(frame[name]) < 1e20, f"{name} is far too large")
        if "jd" in self.names and "fraction" in self.names:
            return _from_jd(frame["jd"], frame["fraction"])
        times = self._base(frame, scale)
        added = [name for name in self.seconds if name not in ("unix", "since", "clock")]
        if not added and "clock" not in self.names:
            return times
        days, rest = np.divmod(times.view(np.int64), DAY)
        require(rest == 0, "the date has a time of day, and another stands beside it")
        if "clock" in self.names:
            times = _at_clocks(days, frame["clock"], scale)
            seconds = sum((frame[name] * self.seconds[name] for name in added), np.zeros(days.size))
            require((seconds >= 0) & (seconds < 60), "the seconds are outside 0 to 60")
            return np.asarray(times + np.round(seconds * SECOND).astype("timedelta64[ns]"))
        seconds = self._seconds({name: frame[name] * self.seconds[name] for name in added})
        if "sow" in added or ("week" in self.names and "weekday" not in self.names):
            require((seconds >= 0) & (seconds <= _WEEK), f"the seconds of the week are outside 0 to {_WEEK}")
            days = days - (days - _FIRST_GPS_DAY) % 7 + (seconds // 86_400).astype(np.int64)
            seconds = seconds % 86_400
        return dates.on_days(days, seconds, scale)

    @staticmethod
    def _seconds(parts: dict[str, Floats]) -> Floats:
        if "hour" in parts and len(parts) > 1:
            hour, minute, second = (parts.get(name, 0 * parts["hour"]) for name in ("hour", "minute", "second"))
            require(hour % 3600 == 0, "the hour has a fraction, and minutes or seconds stand beside it")
            return dates.seconds_of(hour / 3600, minute / 60, second + parts.get("subsecond", 0))
        return np.asarray(sum(parts.values()))

    def _base(self, frame: Mapping[str, Any], scale: str) -> Times:
        if "date" in self.names:
            return _parsed(frame["date"], scale, self.first)
        if "mjd" in self.names:
            return dates.from_mjd(frame["mjd"])
        if "jd" in self.names:
            return _from_jd(frame["jd"])
        for name in ("unix", "since"):
            if name in self.names:
                return _counted(frame[name], self.seconds[name], self.origin)
        if "week" in self.names:
            week, weekday = frame["week"], frame["weekday"] if "weekday" in self.names else 0 * frame["week"]
            require((week >= 0) & (week < 10_000) & (week % 1 == 0), "the GPS week is no whole number from 0 to 9999")
            require(np.isin(weekday, range(7)), "the day of the week is no whole number from 0 to 6")
            return _counted(7 * week + weekday, 86_400, _FIRST_GPS_DAY * DAY)
        year, ones = frame["year"], np.ones(len(frame["year"]))
        if "month" in self.names:
            day = frame["day"]
            days, fraction = dates.days_of(year, frame["month"], np.floor(day)), day % 1
        else:
            day = frame["doy"]
            start, end = dates.days_of(year, ones, ones), dates.days_of(year, 12 * ones, 31 * ones)
            require((day >= 1) & (day < end - start + 2), "the year has no such day")
            days, fraction = start + np.floor(day).astype(np.int64) - 1, day % 1
        return dates.on_days(days, np.round(fraction * 86_400, 6), scale)


def _parsed(texts: Any, scale: str, first: str | None) -> Times:
    """A run of equal dates is parsed once."""
    starts = np.flatnonzero(np.append(texts.size > 0, texts[1:] != texts[:-1]))
    try:
        times = dates.parse_dates(texts[starts].tolist(), scale, first)
    except DateError as error:
        error.position = int(starts[error.position])
        raise
    return times.repeat(np.diff(starts, append=texts.size))


def _at_clocks(days: Integers, clocks: Any, scale: str) -> Times:
    if clocks.size and ":" not in clocks[0]:
        found = [_COMPACT_CLOCK.fullmatch(clock) for clock in clocks]
        require(np.array([bool(parts) for parts in found]), "the time of day is neither like 00:10:00 nor like 001000")
        clocks = np.array([":".join(filter(None, parts.groups())) for parts in found if parts], object)
    return _parsed(np.datetime_as_string(days.view("datetime64[D]")).astype(object) + "T" + clocks, scale, None)


def _from_jd(jd: Floats, second_part: Floats | float = 0.0) -> Times:
    """A double holds a Julian Date to 20 microseconds. What is that near to a whole millisecond is taken for one."""
    mjd = jd + _MJD_OF_JD_0 + second_part
    cause = "a Julian Date must lie in 1900 to 2200 (2415021 to 2524593)"
    require((mjd > dates.FIRST_MJD) & (mjd < dates.LAST_MJD), cause)
    labels = dates.from_mjd(mjd).view(np.int64)
    rounded = (labels + 500_000) // 1_000_000 * 1_000_000
    return np.where(np.abs(rounded - labels) <= 21_000, rounded, labels).view("datetime64[ns]")


def _counted(counts: Floats, seconds: float, origin: int) -> Times:
    """To the microsecond. Every day has 86,400 seconds, as in Unix time and the CF conventions."""
    total = counts * seconds
    year = 1970 + (origin / SECOND + total) / 31_556_952
    require((year > dates.FIRST_YEAR) & (year < dates.LAST_YEAR), "the year is outside 1700 to 2250")
    whole = np.floor(total)
    labels = (whole.astype(np.int64) + origin // SECOND) * SECOND + origin % SECOND
    return np.asarray(labels + 1000 * np.round((total - whole) * 1e6).astype(np.int64)).view("datetime64[ns]")
