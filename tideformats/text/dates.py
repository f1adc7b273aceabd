"""Dates as people write them. One whose day and month are in doubt is refused."""

from __future__ import annotations

import calendar
import contextlib
import re
from collections.abc import Sequence
from datetime import date, timedelta

import numpy as np
from numpy.typing import NDArray

from tideformats.arrays import Floats, Integers
from tideformats.errors import TideError
from tideformats.text import leap_seconds
from tideformats.text.leap_seconds import DAY, MJD_OF_1970, SECOND
from tideformats.text.table import is_number, to_float
from tideformats.text.time_scales import scale_named

Times = NDArray[np.datetime64]

FIRST_YEAR, LAST_YEAR = 1700, 2250  # within what nanoseconds in 64 bits can count
FIRST_MJD, LAST_MJD = 15_020, 124_593  # 1900 and 2200
_FEW = 100
_MONTHS = "january february march april may june july august september october november december".split()  # noqa: SIM905
_ISO = re.compile(
    r"(?:(?:1[7-9]|2[01])[0-9]{2}-[0-9]{2}-[0-9]{2}(?:[T ][0-9]{2}:[0-9]{2}(?::[0-9]{2}(?:\.[0-9]{1,9})?)?)?\n)*+"
)
_DIGITS_OF_DATE = re.compile(r"(?:1[7-9]|2[0-2])[0-9]{2}[01][0-9][0-3][0-9](?:[0-9]{4}|[0-9]{6}(?:[.,][0-9]+)?)?")
_DAY_AND_MONTH = re.compile(rb"(?<![-/0-9])([0-9]{1,2})[-/]([0-9]{1,2})[-/][0-9]{4}")
_ZONE = r"\s*(?P<zone>z|utc|gmt|tai|tt|gpst?)?\s*(?P<offset>[-+][0-9]{2}(?::?[0-9]{2})?)?"
_CLOCK = re.compile(
    r"(?P<date>.*?),?(?:[t_]|\s+|(?<=[a-z]/[0-9]{4}):)(?:at )?(?P<h>[0-9]{1,2}):(?P<m>[0-9]{1,2})"
    rf"(?::(?P<s>[0-9]{{1,2}})(?:[.,](?P<f>[0-9]+))?)?\s*(?P<half>[ap]m)?{_ZONE}"
)
_COMPACT = re.compile(
    rf"(?P<date>[0-9]{{8}})[t_ ]?(?P<h>[0-9]{{2}})(?P<m>[0-9]{{2}})(?:(?P<s>[0-9]{{2}})(?:[.,](?P<f>[0-9]+))?)?{_ZONE}"
)


class DateError(TideError):
    """With the position of the date in its list."""

    position = 0


def require(holds: NDArray[np.bool_], cause: str) -> None:
    """Refuse the first date of a list for which this does not hold."""
    if not holds.all():
        failure = DateError(cause)
        failure.position = int(np.argmin(holds))
        raise failure


def days_of(year: Floats, month: Floats, day: Floats) -> Integers:
    """Days from 1970, of calendar dates."""
    require((year >= FIRST_YEAR) & (year <= LAST_YEAR), f"the year is outside {FIRST_YEAR} to {LAST_YEAR}")
    require((month >= 1) & (month <= 12) & (day >= 1) & (day <= 31), "there is no such date")
    require((year % 1 == 0) & (month % 1 == 0) & (day % 1 == 0), "year, month and day must be whole numbers")
    months = ((year - 1970) * 12 + month - 1).astype(np.int64).view("datetime64[M]")
    days = months.astype("datetime64[D]") + (day - 1).astype("timedelta64[D]")
    require(days.astype("datetime64[M]") == months, "the month has no such day")
    return np.asarray(days.view(np.int64))


def seconds_of(hour: Floats, minute: Floats, second: Floats) -> Floats:
    """Seconds of the day, of clock readings. A second of 60 is what rounding makes of 59.9999."""
    is_last_minute = (hour == 23) & (minute == 59)
    sound = (hour >= 0) & (minute >= 0) & (minute < 60) & (second >= 0) & (second < 61)
    sound &= (second <= 60) | is_last_minute
    seconds = hour * 3600 + minute * 60 + second
    require(sound & ((seconds <= 86_400) | is_last_minute), "the time of day is out of range")
    return np.asarray(seconds)


def on_days(days: Integers, seconds: Floats, scale: str) -> Times:
    """Epochs from days since 1970 and seconds of the day. In UTC, a day may end with a leap second."""
    require((seconds >= 0) & (seconds < 86_401), "the seconds of the day are outside 0 to 86400")
    elapsed = np.round(seconds * SECOND).astype(np.int64)
    labels = leap_seconds.ordinary(days * DAY + elapsed)
    if (late := elapsed >= DAY).any():
        midnights = (days + 1) * DAY
        leaps = late & leap_seconds.follows_leap_second(midnights) & (scale == "utc")
        require(leaps | (elapsed <= DAY), f"this day has no leap second in {scale.upper()}")
        labels[leaps] = leap_seconds.borrowed_labels(midnights[leaps], elapsed[leaps] - DAY)
    return labels.view("datetime64[ns]")


def days_of_mjd(mjd: Floats) -> Integers:
    """Days from 1970, of whole Modified Julian Dates."""
    require((mjd > FIRST_MJD) & (mjd < LAST_MJD), "a Modified Julian Date must lie in 1900 to 2200 (15020 to 124593)")
    require(mjd % 1 == 0, "the Modified Julian Date has a fraction, and a time of day stands beside it")
    return np.asarray(mjd.astype(np.int64) - MJD_OF_1970)


def from_mjd(days: NDArray[np.float64]) -> Times:
    """To the microsecond, which is about what a double holds."""
    cause = "a number is taken as a Modified Julian Date, and must lie in 1900 to 2200 (15020 to 124593)"
    require((days > FIRST_MJD) & (days < LAST_MJD), cause)
    whole = np.floor(days)
    micro = np.round((days - whole) * 86_400e6).astype(np.int64)
    return np.asarray((whole.astype(np.int64) - MJD_OF_1970) * DAY + 1000 * micro).view("datetime64[ns]")


def iso(times: Times) -> list[str]:
    """ISO 8601, with the decimals that each epoch needs."""
    if not (times.astype(np.int64) % 10**9).any():
        return list(np.datetime_as_string(times, "s").tolist())
    texts = np.datetime_as_string(np.asarray(times), "ns").tolist()
    for row, elapsed in zip(*leap_seconds.within_leap_seconds(np.asarray(times, np.int64)), strict=True):
        texts[row] = f"{texts[row][:17]}60.{elapsed:09d}"
    return [text.rstrip("0").rstrip(".") for text in texts]


def scale_in(text: str) -> str | None:
    """The time scale that a date names, as in 2008-07-03T12:00 TT."""
    found = _CLOCK.fullmatch(text := _tidy(text)) or _COMPACT.fullmatch(text)
    return scale_named(found["zone"] or "") if found else None


def _tidy(text: str) -> str:
    return " ".join(text.lower().split())[:100]


def is_compact(text: str) -> bool:
    """Whether a number is a date such as 20080723 or 20080723001000, and so no count."""
    return _DIGITS_OF_DATE.fullmatch(text) is not None


def order_in(text: bytes) -> str | None:
    """day or month, if the dates such as 23/07/2008 in a text show which comes first."""
    pairs = set(_DAY_AND_MONTH.findall(text))
    orders = {name for pair in pairs for name, part in zip(("day", "month"), pair, strict=True) if int(part) > 12}
    return orders.pop() if len(orders) == 1 else None


def is_order_open(text: str) -> bool:
    """Whether a date is written so that its day and month could be mistaken for one another."""
    return _DAY_AND_MONTH.match(text.encode(errors="replace")) is not None


def _from_iso(texts: Sequence[str]) -> Times | None:
    """At numpy's speed. None unless all are plain ISO 8601, and sound."""
    joined = "\n".join(texts) + "\n"
    plain = joined.replace("Z\n", "\n").replace("+00:00\n", "\n")
    if plain.count("\n") == len(texts) and _ISO.fullmatch(plain):
        with contextlib.suppress(ValueError):
            labels = np.array(texts if len(plain) == len(joined) else plain.split("\n")[:-1], "datetime64[ns]")
            return leap_seconds.ordinary(labels.view(np.int64)).view("datetime64[ns]")
    return None


def _with_iso_days(texts: Sequence[str], first: str | None) -> list[str]:
    """23.07.2008 00:10 as 2008-07-23T00:10, reading each day once. Empty unless all are a day, a blank and more."""
    pairs = [text.rpartition(" ") for text in texts]
    try:
        days = {day: _date(_tidy(day), first).isoformat() for day in {day for day, _, _ in pairs}}
    except (ValueError, OverflowError):
        return []
    return [f"{days[day]}T{clock}" for day, _, clock in pairs]


def parse_dates(texts: Sequence[str], scale: str = "utc", first: str | None = None) -> Times:
    """Read a list of dates. Unless ``first`` says whether the day or the month comes first, that must show in it."""
    if (plain := _from_iso(texts)) is not None:
        return plain
    first = first or order_in("\n".join(texts).encode(errors="replace"))
    if len(texts) > _FEW and (plain := _from_iso(_with_iso_days(texts, first))) is not None:
        return plain
    times = np.empty(len(texts), np.int64)
    for position, text in enumerate(texts):
        try:
            times[position] = _nanoseconds(_tidy(text), first, scale)
        except (ValueError, OverflowError) as error:
            failure = DateError(f"epoch {text!r}: {error}\n  Write it as 2008-07-03T12:00:00.")
            failure.position = position
            raise failure from None
    return times.view("datetime64[ns]")


def _nanoseconds(text: str, first: str | None, scale: str) -> int:
    number = text.removeprefix("mjd").strip()
    if is_number(number) and not re.fullmatch(r"[0-9]{8,}(?:[.,][0-9]+)?", text):
        return int(from_mjd(np.array([to_float(number)])).astype(np.int64)[0])
    found = _CLOCK.fullmatch(text) or _COMPACT.fullmatch(text)
    day = _date(found["date"] if found else text, first)
    if not FIRST_YEAR <= day.year <= LAST_YEAR:
        raise ValueError(f"the year is outside {FIRST_YEAR} to {LAST_YEAR}")
    label = (day - date(1970, 1, 1)).days * DAY + (_clock(found.groupdict(""), scale) if found else 0)
    if found and found["s"] == "60":
        midnight = np.array([label - label % SECOND])
        if scale != "utc" or not leap_seconds.follows_leap_second(midnight)[0]:
            raise ValueError(f"{scale.upper()} has no leap second at this time")
        return int(leap_seconds.borrowed_labels(midnight, label - midnight)[0])
    return int(leap_seconds.ordinary(np.array([label]))[0]) if label % 2 else label


def _clock(parts: dict[str, str], scale: str) -> int:
    hour, minute, second = (int(parts[key] or 0) for key in "hms")
    if half := parts.get("half"):
        if not 1 <= hour <= 12:
            raise ValueError("the hour does not go with AM or PM")
        hour = hour % 12 + 12 * (half == "pm")
    if (hour, minute, second) > (24, 0, 0) or minute > 59 or second > 60:
        raise ValueError("the time of day is out of range")
    # Z is what many programs put on any timestamp, so only a scale's own name can contradict --scale.
    if parts["zone"] not in ("", "z") and scale_named(parts["zone"]) != scale:
        raise ValueError(f"it says {parts['zone'].upper()}, but the scale is {scale}; see --scale")
    if offset := parts["offset"].replace(":", ""):
        minute -= int(offset[0] + "1") * (60 * int(offset[1:3]) + int(offset[3:] or 0))
    return ((hour * 60 + minute) * 60 + second) * 10**9 + int(parts["f"][:9].ljust(9, "0"))


def _date(text: str, first: str | None) -> date:
    if found := re.fullmatch(r"([0-9]{4})([0-9]{2})([0-9]{2})", text) or re.fullmatch(
        r"([0-9]{4})[-/. ]([0-9]{1,2})[-/. ]([0-9]{1,2})", text
    ):
        return date(*map(int, found.groups()))
    if (found := re.fullmatch(r"([0-9]{4})[-:/]([0-9]{3})", text)) and (
        1 <= int(found[2]) <= 365 + calendar.isleap(int(found[1]))
    ):
        return date(int(found[1]), 1, 1) + timedelta(int(found[2]) - 1)
    if found := re.fullmatch(r"([0-9]{1,2})([-/.])([0-9]{1,2})\2([0-9]{4})", text):
        one, other, year = int(found[1]), int(found[3]), int(found[4])
        if found[2] == "." or first == "day" or one == other:  # With points, the day is first everywhere.
            return date(year, other, one)
        if first == "month":
            return date(year, one, other)
        raise ValueError("it is ambiguous, since nothing shows whether the day or the month comes first")
    months = [i for word in re.findall("[a-z]{3,}", text) for i, name in enumerate(_MONTHS, 1) if name.startswith(word)]
    numbers = sorted(re.findall("[0-9]+", text), key=len)
    if len(months) == 1 and len(numbers) == 2 and len(numbers[1]) == 4:
        return date(int(numbers[1]), months[0], int(numbers[0]))
    if re.fullmatch(r"[0-9]{1,2}[-/. ]\w+[-/. ][0-9]{1,2}", text):
        raise ValueError("it is ambiguous, since the year has two digits")
    raise ValueError("this is no date")
