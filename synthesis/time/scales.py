"""Epochs in UTC, TAI, TT or GPS time, as nanoseconds of TAI from 1970."""

from __future__ import annotations

from datetime import UTC, datetime
from typing import Any, Literal, cast

import erfa
import numpy as np

from synthesis.time import foreign
from synthesis.time.scaled import scale_of
from tideformats.arrays import Floats, Integers
from tideformats.errors import TideError
from tideformats.text import dates, leap_seconds
from tideformats.text.time_scales import agreed_scale, checked_scale

Scale = Literal["utc", "tai", "tt", "gps"]
Times = np.ndarray[Any, np.dtype[np.datetime64]]

SECOND, DAY = leap_seconds.SECOND, leap_seconds.DAY
MJD_OF_1970, JD_OF_1970 = leap_seconds.MJD_OF_1970, 2_440_587.5
TT_MINUS_TAI = 32.184
_TO_TAI = {"tai": 0, "tt": -32_184_000_000, "gps": 19 * SECOND}
_SECONDS, _NANOSECONDS = np.dtype("datetime64[s]"), np.dtype("datetime64[ns]")
_FIRST, _LAST = np.array(["1700", "2251"], _SECONDS).view(np.int64).tolist()


def as_times(times: Any, scale: str | None = None) -> Times:
    """A bare one-dimensional array of ``datetime64[ns]``. Use ``with_scale`` unless the scale is known."""
    return with_scale(times, scale)[0]


def with_scale(times: Any, scale: str | None = None) -> tuple[Times, Scale]:
    """Labels and their scale, from datetime64, datetimes, strings, MJD, or the times of astropy or Skyfield.

    ``scale=None`` takes the times' own, or else UTC. A scale that contradicts their own is an error.
    """
    stated: str | None = None
    if isinstance(times, tuple | list) and times and _knows_its_instant(times[0]):
        parts = [with_scale(time, scale) for time in times]
        stated = parts[0][1]
        times = from_tai(np.concatenate([to_tai(*part) for part in parts]), stated)
    elif foreign.is_astropy_time(times):
        times, stated = foreign.astropy_labels(times)
    elif foreign.is_skyfield_time(times):  # An instant, which belongs to no scale and so contradicts none.
        times = from_tai(to_tai(foreign.skyfield_labels(times), "tt"), agreed_scale(None, scale))
    else:
        if isinstance(times, np.ndarray) and hasattr(times, "mask") and np.any(times.mask):
            raise TideError("some of the times are masked\n  Leave those epochs out.")
        stated = foreign.labelled_scale(times) or scale_of(times)
        times = foreign.in_unit(times, "day", "the times, which are taken as Modified Julian Dates,")
    given = np.atleast_1d(np.asarray(times))
    if given.ndim != 1:
        raise TideError(f"the times must be a list, not an array of shape {given.shape}")
    if given.dtype.kind == "O":
        if given.size and _knows_its_instant(given[0]):
            return with_scale(list(given), scale)
        if (given != given).any():
            raise TideError("some of the times are missing (NaT or NaN)\n  Leave those epochs out.")
        if all(isinstance(time, datetime) for time in given):
            naive = [time.astimezone(UTC).replace(tzinfo=None) if time.tzinfo else time for time in given]
            given = np.array(naive, "datetime64[us]")
        else:
            given = np.array([str(time) for time in given])
    if given.dtype.kind in "US" and given.size and scale is None:
        stated = stated or dates.scale_in(str(given[:1].astype(str)[0]))
    agreed = cast(Scale, agreed_scale(stated or scale_of(given), scale))
    return _labels(given, agreed), agreed


def _knows_its_instant(time: Any) -> bool:
    return foreign.is_astropy_time(time) or foreign.is_skyfield_time(time)


def _labels(given: np.ndarray[Any, Any], scale: str) -> Times:
    if given.dtype.kind in "US":
        return dates.parse_dates(given.astype(str).tolist(), scale)
    if given.dtype.kind in "fiu":
        return dates.from_mjd(given.astype(np.float64))
    if given.dtype.kind != "M":
        raise TideError(f"times of type {given.dtype} are neither dates nor Modified Julian Dates")
    seconds = given.astype(_SECONDS).view(np.int64)
    ends = seconds.tolist() if seconds.size < 3 else [seconds.min(), seconds.max()]
    if not all(_FIRST <= end < _LAST for end in ends):
        raise TideError("every epoch must be a date from 1700 to 2250")
    return given.astype(_NANOSECONDS, copy=False).view(np.int64).view(_NANOSECONDS)


def _offsets(labels: Integers, *, of_tai: bool) -> Integers:
    starts, offsets = leap_seconds.table()
    index = (starts + offsets if of_tai else starts).searchsorted(labels, "right") - 1
    found = offsets[index]
    if index.size and index.min() < 0:  # UTC drifted against TAI until 1972, and did not exist before 1960.
        early = index < 0
        calendar = erfa.jd2cal(JD_OF_1970, labels[early] / DAY)
        found[early] = np.round(erfa.ufunc.dat(*calendar)[0] * SECOND)
    return found


def to_tai(times: Times, scale: str) -> Integers:
    labels = np.asarray(times).view(np.int64)
    scale = checked_scale(scale)
    if scale != "utc":
        return labels + _TO_TAI[scale]
    tai = labels + _offsets(labels, of_tai=False)
    if labels.size != 1 or labels.item() % 2:  # Only an odd label can stand for a leap second.
        rows, elapsed = leap_seconds.within_leap_seconds(labels)
        tai[rows] += -labels[rows] % DAY + elapsed
    return tai


def from_tai(tai: Integers, scale: str) -> Times:
    """The labels that these instants have in a scale."""
    scale = checked_scale(scale)
    if scale != "utc":
        return (tai - _TO_TAI[scale]).view(_NANOSECONDS)
    offsets = _offsets(tai, of_tai=True)
    labels = leap_seconds.ordinary(tai - offsets)
    leaps = _offsets(tai + SECOND, of_tai=True) - offsets == SECOND
    elapsed = labels[leaps] % DAY
    labels[leaps] = leap_seconds.borrowed_labels(labels[leaps] - elapsed, elapsed)
    return labels.view(_NANOSECONDS)


def utc_minus_tai(tai: Integers) -> Floats:
    """In seconds."""
    return -_offsets(tai, of_tai=True) / SECOND


def julian_years(tai: Integers) -> Floats:
    """Of TT, from J2000."""
    return (tai / DAY + (TT_MINUS_TAI / 86_400 + JD_OF_1970 - 2_451_545.0)) / 365.25


def date_of(tai: float) -> str:
    """The day, for messages."""
    return str(np.datetime64(int(tai // DAY), "D"))
