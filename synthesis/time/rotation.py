"""The rotation from the Earth-fixed frame (ITRS) to the celestial one (GCRS): IERS Conventions, chapter 5."""

from __future__ import annotations

from functools import cache
from pathlib import Path
from typing import Any, Literal, get_args

import astropy_iers_data
import erfa
import numpy as np

from synthesis.lines import LineSum
from synthesis.time import orientation
from synthesis.time.epochs import Epochs
from synthesis.time.interpolation import Interpolation, nodes_around
from synthesis.time.orientation import ARCSECOND
from synthesis.time.scales import DAY, JD_OF_1970, MJD_OF_1970, SECOND, TT_MINUS_TAI, Scale, to_tai
from tideformats.arrays import Floats, Integers
from tideformats.errors import TideError
from tideformats.model.doodson import Doodson
from tideformats.tables import DATA

Eop = Literal["c04", "bulletin-b"]

_MJD_OF_2003 = 52_640
# Six nodes, six hours apart, give precession and nutation to 0.01 microarcseconds.
_NODE_STEP, _POINTS = DAY // 4, 6


@cache
def _bulletin_b() -> Floats:
    """The daily table, with Bulletin B's values from 2003 on. Its earlier offsets are of another nutation model."""
    columns = ((7, 15), (134, 144), (144, 154), (154, 165), (165, 175), (175, 185))
    lines = [line for line in Path(astropy_iers_data.IERS_A_FILE).read_text().splitlines() if line[175:185].strip()]
    rows = np.array([[float(line[a:b]) for a, b in columns] for line in lines if float(line[7:15]) >= _MJD_OF_2003])
    utc = (rows[:, 0].astype(np.int64) - MJD_OF_1970) * DAY
    tai = to_tai(utc.view("datetime64[ns]"), "utc")
    values = rows[:, 1:] * [ARCSECOND, ARCSECOND, 1, ARCSECOND / 1000, ARCSECOND / 1000]
    values[:, 2] -= (tai - utc) / SECOND
    days, table = orientation.daily_table()
    table = table.copy()
    table[np.searchsorted(days, tai)] = values
    return table


def table_span() -> tuple[int, int]:
    """The first and last TAI of the table of Earth orientation."""
    days = orientation.daily_table()[0]
    return int(days[0]), int(days[-1])


def _daily_values(tai: Integers, eop: Eop) -> Floats:
    """Shape (time, 5), by the cubic that the IERS recommends. A straight line misses UT1 by a centimetre."""
    if eop not in get_args(Eop):
        raise TideError(f"unknown series of Earth orientation {eop!r}: choose c04 or bulletin-b")
    days, table = orientation.daily_table()
    outside = (tai < days[0]) | (tai > days[-1])
    values = Interpolation(days, np.clip(tai, days[0], days[-1]), 4)(table if eop == "c04" else _bulletin_b())
    if outside.any():
        values[outside] = 0.0
        values[outside, :2] = orientation.pole(tai[outside])
        values[outside, 2] = orientation.ut1_minus_tai(tai[outside])
    return values


@cache
def _ut1_tides() -> LineSum:
    rows = np.loadtxt(DATA / "iers-table-8.3-rotation.txt", str, skiprows=2)
    return LineSum([Doodson.parse(number) for number in rows[:, 0]], rows[:, 1:].astype(np.float64).T)


def _tidal_ut1(arguments: Floats) -> Floats:
    """The diurnal and semidiurnal change of UT1 in seconds (IERS Table 8.3)."""
    with_sin, with_cos = _ut1_tides()(arguments)
    return np.asarray((with_sin[1] + with_cos[0]) / 1e6)


def tt_dates(tai: Integers) -> tuple[Floats, Floats]:
    """The Julian Date in TT, in the two parts that ERFA takes."""
    days, part = np.divmod(tai, DAY)
    return JD_OF_1970 + days, part / DAY + TT_MINUS_TAI / 86_400


def _celestial_pole(tai: Integers) -> Floats:
    """X, Y and s of IAU 2006/2000A, shape (time, 3). The series cost 50 us an epoch, so dense ones are interpolated."""
    nodes = nodes_around(tai, _NODE_STEP, _POINTS)
    if nodes.size >= tai.size:
        return np.stack(erfa.xys06a(*tt_dates(tai)), axis=1)
    return Interpolation(nodes, tai, _POINTS)(np.stack(erfa.xys06a(*tt_dates(nodes)), axis=1))


def gcrs_rotation(times: Any, scale: Scale | None = None, *, sub_daily: bool = True, eop: Eop = "c04") -> Floats:
    """The matrices that turn Earth-fixed vectors (ITRS) into celestial ones (GCRS).

    This is Q(t) R(t) W(t) of eq. 5.1 of the IERS Conventions (2010), with the IAU 2006/2000A precession
    and nutation. The pole, UT1 and the offsets dX and dY of the celestial pole come from the IERS's daily
    tables. The transpose turns the other way. A force turns with the matrix as it is; a velocity needs the
    Earth's spin added, and no centrifugal or Coriolis term is implied.

    Args:
        times: One epoch or many: ``numpy.datetime64``, datetimes, ISO strings, MJD or ``Epochs``. A pole given
            to ``Epochs`` is used as it is. UT1 is always the true one, whatever their ``ut1``.
        scale: The time scale of ``times``: utc, tai, tt or gps. Left out: their own, or else UTC.
        sub_daily: Add the diurnal and semidiurnal changes of the pole and UT1 that the ocean tides cause
            (Tables 8.2 and 8.3), which daily tables leave out. They move a point on the ground by about 3 cm.
            Libration (Tables 5.1a and 5.1b, a millimetre or two) is never added.
        eop: The daily table. ``c04`` is the IERS's series as it was last recomputed. ``bulletin-b`` has, from 2003
            on, the final values as they were first published, which Orekit reads and older orbits were made with.
            The two differ by about 1 cm on the ground.

    Returns:
        An array of shape (time, 3, 3), such that ``celestial = matrix @ earth_fixed``.

    Examples:
        >>> matrix = gcrs_rotation("2008-07-03T00:00:00", scale="gps")[0]
        >>> (matrix @ [-4151812.214, 5276550.893, -1296691.104]).round().tolist()
        [4366820.0, 5099054.0, -1300567.0]
    """
    epochs = Epochs(times, scale)
    daily = _daily_values(epochs.tai, eop)
    pole, ut1_minus_tai = daily[:, :2], daily[:, 2]
    if sub_daily:
        pole = pole + orientation.tidal_pole(epochs.arguments)
        ut1_minus_tai = ut1_minus_tai + _tidal_ut1(epochs.arguments)
    if epochs.given_pole is not None:
        pole = epochs.given_pole
    date, tt = tt_dates(epochs.tai)
    x, y, s = _celestial_pole(epochs.tai).T
    precession = erfa.c2ixys(x + daily[:, 3], y + daily[:, 4], s)
    angle = erfa.era00(date, tt + (ut1_minus_tai - TT_MINUS_TAI) / 86_400)
    wobble = erfa.pom00(*pole.T, erfa.sp00(date, tt))
    return np.ascontiguousarray(erfa.c2tcio(precession, angle, wobble).swapaxes(1, 2))
