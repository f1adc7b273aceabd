"""The units that tables state beside their columns."""

from __future__ import annotations

import math
import re

_METRES = {
    **dict.fromkeys(("m", "metre", "meter"), 1.0),
    **dict.fromkeys(("km", "kilometre", "kilometer"), 1e3),
    **dict.fromkeys(("dm", "decimetre", "decimeter"), 1e-1),
    **dict.fromkeys(("cm", "centimetre", "centimeter"), 1e-2),
    **dict.fromkeys(("mm", "millimetre", "millimeter"), 1e-3),
    **dict.fromkeys(("ft", "foot", "feet"), 0.3048),
}
_DEGREES = {
    **dict.fromkeys(("deg", "degree", "\u00b0", "\u00ba", "dd", "decimal degree", "decdeg"), 1.0),
    **dict.fromkeys(("rad", "radian"), 180 / math.pi),
    "gon": 0.9,
}
_SECONDS = {
    **dict.fromkeys(("s", "sec", "second"), 1.0),
    **dict.fromkeys(("ms", "millisecond"), 1e-3),
    **dict.fromkeys(("us", "\u00b5s", "microsecond"), 1e-6),
    **dict.fromkeys(("ns", "nanosecond"), 1e-9),
    **dict.fromkeys(("min", "minute"), 60.0),
    **dict.fromkeys(("h", "hr", "hour"), 3600.0),
    **dict.fromkeys(("d", "day"), 86_400.0),
}
_ACCELERATIONS = {
    **{f"{length}s2": factor for length, factor in _METRES.items()},
    **{"ums2": 1e-6, "\u00b5ms2": 1e-6, "nms2": 1e-9, "gal": 1e-2, "mgal": 1e-5, "ugal": 1e-8, "\u00b5gal": 1e-8},
}


def _factor(units: dict[str, float], name: str) -> float | None:
    name = name.strip().lower()
    return units.get(name) or (units.get(name.removesuffix("s")) if len(name) > 2 else None)


def metres_in(unit: str) -> float | None:
    """None if it is no length."""
    return _factor(_METRES, unit)


def degrees_in(unit: str) -> float | None:
    """None if it is no angle."""
    return _factor(_DEGREES, unit)


def seconds_in(unit: str) -> float | None:
    """None if it is no duration."""
    return _factor(_SECONDS, unit)


def acceleration_in(unit: str) -> float | None:
    """In m/s^2, of any spelling such as nm/s^2 or m s-2. None if it is no acceleration."""
    unit = unit.lower().replace("\u00b2", "2").replace("\u03bc", "\u00b5").replace("/s/s", "s2").replace("sec", "s")
    return _ACCELERATIONS.get(re.sub(r"[^\w]|_|per|p(?=s)", "", unit))
