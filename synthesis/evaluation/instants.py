"""One plain epoch as nanoseconds of TAI, without the ten microseconds that ``Epochs`` takes.

Only the plainest epochs are read here. All else, and every fault, is left to ``Epochs``.
"""

from __future__ import annotations

import struct
from datetime import datetime, timedelta
from functools import lru_cache
from typing import Any

import numpy as np

from synthesis.time.scaled import ScaledTimes
from synthesis.time.scales import DAY, SECOND, to_tai

_UNITS = {"ns": 1, "us": 10**3, "ms": 10**6, "s": SECOND, "m": 60 * SECOND, "h": 3600 * SECOND, "D": DAY}
_NANOSECONDS = {np.dtype(f"datetime64[{unit}]"): count for unit, count in _UNITS.items()}
_USUAL = np.dtype("datetime64[ns]")
_ORIGIN, _MICROSECOND = datetime(1970, 1, 1), timedelta(microseconds=1)
_DAYS = range(730, 100_000)  # from 1972, since when UTC has kept one offset for a whole day, to 2243
_unpack = struct.Struct("q").unpack


@lru_cache(maxsize=256)
def _offset(day: int, scale: str | None) -> int:
    return int(to_tai(np.array([day * DAY]).view("datetime64[ns]"), scale or "utc")[0]) - day * DAY


def plain_tai(time: Any, scale: Any) -> int | None:
    """Of a ``datetime64`` or a ``datetime`` with no zone, or of a list or an array of one. Otherwise None."""
    kind = type(time)
    if kind is list and len(time) == 1:
        time, kind = time[0], type(time[0])
    if kind is np.datetime64 or (kind is np.ndarray and time.shape == (1,)):
        dtype = time.dtype
        unit = 1 if dtype == _USUAL else _NANOSECONDS.get(dtype)
        if unit is None or dtype.metadata:
            return None
        label: int = _unpack(time if kind is np.datetime64 else time.tobytes())[0] * unit
    elif kind is ScaledTimes and time.size == 1 and time.ndim < 2 and time.dtype == _USUAL:
        if scale is not None and scale != time.scale:
            return None
        label, scale = _unpack(time.tobytes())[0], time.scale
    elif kind is datetime and time.tzinfo is None:
        label = (time - _ORIGIN) // _MICROSECOND * 1000
    else:
        return None
    day = label // DAY
    if day not in _DAYS or scale not in (None, "gps", "utc", "tai", "tt"):
        return None
    if label & 1 and scale in (None, "utc"):  # It may stand for a leap second.
        return None
    return label + _offset(day, scale)
