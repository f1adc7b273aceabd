"""The times and lengths of astropy, Skyfield, pint and xarray, known by their attributes and never imported."""

from __future__ import annotations

import re
from typing import Any

import numpy as np

from tideformats.arrays import Integers
from tideformats.errors import TideError
from tideformats.text import dates
from tideformats.text.leap_seconds import DAY
from tideformats.text.time_scales import checked_scale
from tideformats.text.units import metres_in

_JD_OF_1970 = 2_440_587.5


def is_astropy_time(times: Any) -> bool:
    return hasattr(type(times), "jd1") and hasattr(type(times), "scale")


def is_skyfield_time(times: Any) -> bool:
    return hasattr(type(times), "utc_iso") and hasattr(times, "tt_fraction")


def astropy_labels(times: Any) -> tuple[dates.Times, str]:
    """The labels of an astropy ``Time``, and their scale. TDB, TCG, TCB and UT1 become TT."""
    if not hasattr(type(times), "sidereal_time") or times.scale == "local":
        raise TideError("an astropy TimeDelta, or a Time in the scale local, is no epoch")
    if np.any(times.mask):
        raise TideError("some of the times are masked")
    scale = times.scale if times.scale in ("utc", "tai") else "tt"
    parts = getattr(times, scale).ymdhms
    year, month, day, hour, minute, second = (
        np.array(parts[name], np.float64, ndmin=1) for name in ("year", "month", "day", "hour", "minute", "second")
    )
    labels = dates.on_days(dates.days_of(year, month, day), dates.seconds_of(hour, minute, second), scale)
    if times.format == "gps" and scale == "tai":  # astropy counts GPS time as a way of writing TAI.
        return labels - np.timedelta64(19, "s"), "gps"
    return labels, scale


def skyfield_labels(times: Any) -> dates.Times:
    """The TT labels of a Skyfield ``Time``, to the nanosecond."""
    days, fractions = np.atleast_1d(times.whole - _JD_OF_1970), np.atleast_1d(times.tt_fraction)
    if not (np.abs(days + fractions) < 100_000).all():
        raise TideError("every epoch must be a date from 1700 to 2250")
    whole = np.floor(days)
    labels: Integers = whole.astype(np.int64) * DAY + np.round((days - whole + fractions) * DAY).astype(np.int64)
    return labels.view("datetime64[ns]")


def labelled_scale(times: Any) -> str | None:
    """The scale in the attributes of an xarray array. Numbers there must be what bare numbers are taken for: MJD."""
    if not hasattr(type(times), "dims"):
        return None
    unit = str(times.attrs.get("units", "days")).lower()
    if times.dtype.kind in "fiu" and not re.fullmatch(r"d|days?|mjd|days since 1858-11-17[ t0:.z]*", unit):
        raise TideError(f"the times are in {unit}, and so no Modified Julian Dates\n  Use xarray.decode_cf first.")
    stated = times.attrs.get("time_scale")
    return checked_scale(stated) if stated else None


def _is_quantity(value: Any) -> bool:
    return hasattr(type(value), "to_value") or hasattr(type(value), "m_as")


def in_unit(value: Any, unit: str, what: str) -> Any:
    """The numbers of an astropy or pint quantity, or of a list of them, in this unit. Anything else as it is."""
    if isinstance(value, tuple | list) and value and not isinstance(value[0], float | str | np.generic):
        return [in_unit(part, unit, what) for part in value]
    if hasattr(type(value), "quantity") and getattr(value, "unit", None):  # a column of an astropy table
        value = value.quantity
    if not _is_quantity(value):
        return value
    try:
        return value.m_as(unit) if hasattr(type(value), "m_as") else value.to_value(unit)
    except (TypeError, ValueError) as error:
        raise TideError(f"{what} cannot be converted to {unit} ({error})") from None


def in_metres(positions: Any, frame: str = "itrs") -> Any:
    """Positions that know their unit, as numbers in metres with x, y and z last. Anything else as it is.

    Coordinates of astropy must be in ``frame``, itrs or gcrs.
    """
    if type(positions) is np.ndarray:
        return positions
    kind = type(positions)
    if hasattr(kind, "transform_to"):  # an astropy frame, or a SkyCoord
        if (own := getattr(positions, "frame", positions).name) != frame:
            raise TideError(f"the positions are in the frame {own}, but {frame} is needed\n  Use transform_to.")
        return in_metres(positions.cartesian)
    if hasattr(kind, "to_cartesian"):  # an astropy representation
        return np.moveaxis(in_unit(positions.to_cartesian().xyz, "m", "the positions"), 0, -1)
    if hasattr(kind, "geocentric"):  # an astropy EarthLocation
        if frame != "itrs":
            raise TideError(f"an EarthLocation is Earth-fixed, but the frame is given as {frame}")
        return np.stack(in_unit(positions.geocentric, "m", "the positions"), axis=-1)
    if hasattr(kind, "frame_xyz"):
        raise TideError("a Skyfield position is no vector of numbers\n  Give position.frame_xyz(itrs).")
    if hasattr(kind, "light_seconds"):  # a Skyfield Distance, which has x, y and z first
        return np.moveaxis(positions.m, 0, -1)
    if hasattr(kind, "dims") and (unit := getattr(positions, "attrs", {}).get("units")):
        if (factor := metres_in(str(unit))) is None:
            raise TideError(f"the positions are in {unit}, which is no length")
        return np.asarray(positions) * factor
    if hasattr(kind, "iloc") and hasattr(kind, "columns"):  # a pandas DataFrame
        names = [str(name).lower() for name in positions.columns]
        if sorted(names) == ["x", "y", "z"]:
            return positions.to_numpy()[:, np.argsort(names)]
    return in_unit(positions, "m", "the positions")
