"""One plain epoch as nanoseconds of TAI, without the tens of microseconds that ``Epochs`` takes.

Only the plainest epochs are read here. All else, and every fault, is left to ``Epochs``.
"""

from __future__ import annotations

import struct
from datetime import datetime, timedelta
from functools import lru_cache
from typing import Any

import numpy as np
from numpy import datetime64, ndarray

from synthesis.time.scaled import ScaledTimes
from synthesis.time.scales import DAY, SECOND, to_tai

_UNITS = {"ns": 1, "us": 10**3, "ms": 10**6, "s": SECOND, "m": 60 * SECOND, "h": 3600 * SECOND, "D": DAY}
_IN_NANOSECONDS = {np.dtype(f"datetime64[{unit}]"): count for unit, count in _UNITS.items()}
_NANOSECONDS, _SECONDS = np.dtype("datetime64[ns]"), np.dtype("datetime64[s]")
_ORIGIN, _MICROSECOND = datetime(1970, 1, 1), timedelta(microseconds=1)
_DAYS = range(730, 100_000)  # from 1972, since when UTC has kept one offset for a whole day, to 2243
_unpack = struct.Struct("q").unpack


@lru_cache(maxsize=256)
def _offset(day: int, scale: str | None) -> int | None:
    """TAI less the label, if that is the same for every label of the day."""
    if day not in _DAYS:
        return None
    midnights = np.array([day * DAY, (day + 1) * DAY])
    offset, next_offset = (to_tai(midnights.view(_NANOSECONDS), "utc" if scale is None else scale) - midnights).tolist()
    return int(offset) if offset == next_offset else None  # Some labels of that day stand for its leap second.


def plain_tai(time: Any, scale: Any) -> int | None:
    """Of a ``datetime64`` or a ``datetime`` with no zone, or of a list or an array of one. Otherwise None."""
    kind = type(time)
    if kind is datetime64:
        (label,) = _unpack(time)
    elif kind is ndarray and time.shape == (1,) and time.dtype.kind == "M" and not time.dtype.metadata:
        (label,) = _unpack(time.tobytes())
    elif kind is ScaledTimes and time.shape in ((), (1,)) and time.dtype.kind == "M" and scale in (None, time.scale):
        (label,), scale = _unpack(time.tobytes()), time.scale
    elif kind is datetime and time.tzinfo is None:
        return plain_tai(datetime64((time - _ORIGIN) // _MICROSECOND, "us"), scale)
    else:
        return plain_tai(time[0], scale) if kind is list and len(time) == 1 and type(time[0]) is not list else None
    if (dtype := time.dtype) != _NANOSECONDS:  # Comparing types is much quicker than looking one up.
        if (unit := SECOND if dtype == _SECONDS else _IN_NANOSECONDS.get(dtype)) is None:
            return None
        label *= unit
    offset = _offset(label // DAY, scale)
    return None if offset is None else label + offset
