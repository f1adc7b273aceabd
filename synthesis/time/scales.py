"""Epochs in UTC, TAI, TT or GPS time, as nanoseconds of TAI from 1970."""

from __future__ import annotations

from datetime import UTC, datetime
from functools import cache
from typing import Any, Literal

import astropy_iers_data
import erfa
import numpy as np

from tideformats.arrays import Floats, Integers
from tideformats.errors import TideError

Scale = Literal["utc", "tai", "tt", "gps"]
Times = np.ndarray[Any, np.dtype[np.datetime64]]

SECOND = 10**9
DAY = 86_400 * SECOND
MJD_OF_1970, JD_OF_1970 = 40_587, 2_440_587.5
TT_MINUS_TAI = 32.184
_TO_TAI = {"tai": 0, "tt": -32_184_000_000, "gps": 19 * SECOND}
_SECONDS, _NANOSECONDS = np.dtype("datetime64[s]"), np.dtype("datetime64[ns]")
_FIRST, _LAST = np.array(["1700", "2251"], _SECONDS).view(np.int64).tolist()


def as_times(times: Any, scale: str = "utc") -> Times:
    """A one-dimensional array of ``datetime64[ns]``, from those, datetimes, strings or MJD."""
    given = np.atleast_1d(np.asarray(times))
    if given.ndim != 1:
        raise TideError(f"the times must be a list, not an array of shape {given.shape}")
    if given.dtype.kind == "O":
        if not all(isinstance(time, datetime) for time in given):
            return as_times([str(time) for time in given], scale)
        given = np.array([t.astimezone(UTC).replace(tzinfo=None) if t.tzinfo else t for t in given], "datetime64[us]")
    if given.dtype.kind != "M":
        from tideformats.text import dates

        if given.dtype.kind in "US":
            return dates.parse_dates(given.astype(str).tolist(), scale)
        if given.dtype.kind not in "fiu":
            raise TideError(f"times of type {given.dtype} are neither dates nor Modified Julian Dates")
        return dates.from_mjd(given.astype(np.float64))
    seconds = given.astype(_SECONDS).view(np.int64)
    ends = seconds.tolist() if seconds.size < 3 else [seconds.min(), seconds.max()]
    if not all(_FIRST <= end < _LAST for end in ends):
        raise TideError("every epoch must be a date from 1700 to 2250")
    return given.astype(_NANOSECONDS, copy=False)


@cache
def _leap_seconds() -> tuple[Integers, Integers]:
    """The UTC at which each TAI - UTC begins, and that."""
    mjd, seconds = np.loadtxt(astropy_iers_data.IERS_LEAP_SECOND_FILE, usecols=(0, 4), unpack=True)
    return (mjd.astype(np.int64) - MJD_OF_1970) * DAY, seconds.astype(np.int64) * SECOND


def _offsets(labels: Integers, *, of_tai: bool) -> Integers:
    starts, offsets = _leap_seconds()
    index = (starts + offsets if of_tai else starts).searchsorted(labels, "right") - 1
    found = offsets[index]
    if index.size and index.min() < 0:  # UTC drifted against TAI until 1972, and did not exist before 1960.
        early = index < 0
        calendar = erfa.jd2cal(JD_OF_1970, labels[early] / DAY)
        found[early] = np.round(erfa.ufunc.dat(*calendar)[0] * SECOND)
    return found


def to_tai(times: Times, scale: str) -> Integers:
    labels = times.view(np.int64)
    if scale == "utc":
        return labels + _offsets(labels, of_tai=False)
    if scale not in _TO_TAI:
        raise TideError(f"unknown time scale {scale!r}: choose utc, tai, tt or gps")
    return labels + _TO_TAI[scale]


def utc_minus_tai(tai: Integers) -> Floats:
    """In seconds."""
    return -_offsets(tai, of_tai=True) / SECOND


def julian_years(tai: Integers) -> Floats:
    """Of TT, from J2000."""
    return (tai / DAY + (TT_MINUS_TAI / 86_400 + JD_OF_1970 - 2_451_545.0)) / 365.25


def date_of(tai: float) -> str:
    """The day, for messages."""
    return str(np.datetime64(int(tai // DAY), "D"))
