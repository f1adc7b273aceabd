"""The names that files and people give to time scales."""

from __future__ import annotations

from tideformats.errors import TideError

SCALES = ("utc", "tai", "tt", "gps")

#: Galileo, QZSS and NavIC keep GPS time to within some nanoseconds.
_NAMES = {
    "utc": ("utc", "gmt", "utcg", "coordinated universal time"),
    "tai": ("tai", "taig", "international atomic time"),
    "tt": ("tt", "tdt", "tdtg", "terrestrial time"),
    "gps": ("gps", "gpst", "gpsg", "gps time", "gal", "qzs", "irn"),
}
#: Scales that a file may name, and that no command takes.
OTHER_SCALES = ("tdb", "tcb", "tcg", "ut1", "bdt", "glo", "local", "cet", "cest", "est", "edt", "pst", "pdt", "jst")


def scale_named(name: str) -> str | None:
    """utc, tai, tt or gps, if this is one of their names."""
    name = " ".join(name.lower().split())
    return next((scale for scale, names in _NAMES.items() if name in names), None)


def checked_scale(name: object) -> str:
    """The scale that a caller asks for, in any case of letters."""
    if name in SCALES:
        return str(name)
    if isinstance(name, str) and (scale := scale_named(name)):
        return scale
    raise TideError(f"unknown time scale {name!r}: choose utc, tai, tt or gps")


def agreed_scale(stated: str | None, given: str | None) -> str:
    """The scale of epochs that may state their own. With neither, it is UTC."""
    given = None if given is None else checked_scale(given)
    if stated and given and stated != given:
        raise TideError(
            f"the epochs are in {stated.upper()}, but the scale is given as {given}\n"
            "  Leave out --scale (in Python, scale): epochs that state their time scale need none."
        )
    return stated or given or "utc"
