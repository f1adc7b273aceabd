"""UT1 and the pole, from the IERS tables that astropy-iers-data ships: C04, then Bulletin A."""

from __future__ import annotations

import math
from functools import cache
from pathlib import Path
from typing import Literal

import astropy_iers_data
import numpy as np

from synthesis.lines import LineSum
from synthesis.time.scales import DAY, MJD_OF_1970, SECOND, date_of, julian_years, to_tai, utc_minus_tai
from tideformats.arrays import Booleans, Floats, Integers
from tideformats.errors import TideError, warn
from tideformats.model.doodson import Doodson
from tideformats.tables import DATA

MeanPole = Literal["secular", "2010", "2003"]

ARCSECOND = math.radians(1 / 3600)


@cache
def daily_table() -> tuple[Integers, Floats]:
    """The TAI of each day in nanoseconds, and ``[day, 5]``: xp, yp, UT1 - TAI (which has no leaps), dX and dY.

    Angles are in radians, and times in seconds.
    """
    final = np.loadtxt(astropy_iers_data.IERS_B_FILE, usecols=range(4, 10))
    lines = Path(astropy_iers_data.IERS_A_FILE).read_text().rsplit("\n", 3000)[1:]
    lines = [line for line in lines if line[58:68].strip() and float(line[7:15]) > final[-1, 0]]
    columns = ((7, 15), (18, 27), (37, 46), (58, 68), (97, 106), (116, 125))
    # Bulletin A gives dX and dY in milliarcseconds, and not for all of its predictions.
    rapid = np.array([[float(line[a:b].strip() or 0) for a, b in columns] for line in lines]).reshape(-1, 6)
    rapid[:, 4:] /= 1000
    rows = np.vstack([final, rapid])
    utc = (rows[:, 0].astype(np.int64) - MJD_OF_1970) * DAY
    tai = to_tai(utc.view("datetime64[ns]"), "utc")
    values = rows[:, 1:] * [ARCSECOND, ARCSECOND, 1, ARCSECOND, ARCSECOND]
    values[:, 2] -= (tai - utc) / SECOND
    return tai, values


@cache
def _table() -> Floats:
    """The rows TAI, xp, yp and UT1 - TAI, as ``numpy.interp`` takes them without a copy."""
    tai, values = daily_table()
    return np.array([tai, *values.T[:3]])


def _interpolated(tai: Integers, row: int, instead: str) -> tuple[Floats, Booleans]:
    nodes, values = _table()[0], _table()[row]
    outside = (tai < nodes[0]) | (tai > nodes[-1])
    if outside.any():
        warn(
            f"some epochs lie outside the Earth orientation table ({date_of(nodes[0])} to {date_of(nodes[-1])}), "
            f"where {instead}; a newer astropy-iers-data reaches further"
        )
    return np.interp(tai, nodes, values), outside


def ut1_minus_tai(tai: Integers) -> Floats:
    """In seconds."""
    offsets, outside = _interpolated(tai, 3, "UTC stands in for UT1")
    return np.where(outside, utc_minus_tai(tai), offsets) if outside.any() else offsets


def pole(tai: Integers) -> Floats:
    """xp and yp in radians, shape (time, 2)."""
    (x, outside), (y, _) = (_interpolated(tai, row, "the secular pole stands in for the pole") for row in (1, 2))
    return np.where(outside[:, None], mean_pole(tai), np.stack([x, y], axis=1))


@cache
def _ocean_tides() -> LineSum:
    rows = np.loadtxt(DATA / "iers-table-8.2.txt", str, skiprows=2)
    return LineSum([Doodson.parse(number) for number in rows[:, 0]], rows[:, 1:].astype(np.float64).T)


def tidal_pole(arguments: Floats) -> Floats:
    """The diurnal and semidiurnal motion of the pole (IERS Table 8.2), which daily tables leave out."""
    x_sin, x_cos, y_sin, y_cos = _ocean_tides()(arguments)
    return np.asarray(np.stack([x_sin[1] + x_cos[0], y_sin[1] + y_cos[0]], axis=1) * (ARCSECOND / 1e6))


def mean_pole(tai: Integers, model: MeanPole = "secular") -> Floats:
    """In radians, shape (time, 2): the secular pole of 2018, or the mean pole of the 2010 or 2003 Conventions."""
    t = julian_years(tai)
    if model == "secular":
        x, y = 55.0 + 1.677 * t, 320.5 + 3.460 * t
    elif model == "2010":
        x = np.where(t < 10, 55.974 + t * (1.8243 + t * (0.18413 + t * 0.007024)), 23.513 + 7.6141 * t)
        y = np.where(t < 10, 346.346 + t * (1.7896 + t * (-0.10729 - t * 0.000908)), 358.891 - 0.6287 * t)
    elif model == "2003":
        x, y = 54.0 + 0.83 * t, 357.0 + 3.95 * t
    else:
        raise TideError(f"unknown mean pole {model!r}: choose secular, 2010 or 2003")
    return np.stack([x, y], axis=1) * (ARCSECOND / 1000)
