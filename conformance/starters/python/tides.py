"""From a time to the tide: time, arguments, factors, sum and acceleration.

    model = tides_read.read_model("FES2004/FES2004_001fileList.txt")
    arguments = doodson_arguments(utc_time(2008, 7, 3, 12, 0, 0.0))
    field = sum_waves(model, *wave_factors(model, arguments))
    print(field.c[2, 0], acceleration(field, [6.8e6, 0.0, 0.0]))

Equation numbers are those of the IERS Conventions (2010).
"""

import datetime
import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from tides_read import Field, Floats, Model

ARCSECOND = math.pi / 648000.0

# ---- Time ----

# The months that began just after a leap second. Add to them when IERS Bulletin C announces one.
LEAP_MONTHS = [
    (1972, 7), (1973, 1), (1974, 1), (1975, 1), (1976, 1), (1977, 1), (1978, 1), (1979, 1), (1980, 1),
    (1981, 7), (1982, 7), (1983, 7), (1985, 7), (1988, 1), (1990, 1), (1991, 1), (1992, 7), (1993, 7),
    (1994, 7), (1996, 1), (1997, 7), (1999, 1), (2006, 1), (2009, 1), (2012, 7), (2015, 7), (2017, 1),
]  # fmt: skip


class Time(NamedTuple):
    """A day, and the seconds since it began. One number for both would resolve only a microsecond."""

    mjd: int  # the modified Julian date of the UTC day
    ut1: float
    tt: float


def modified_julian_date(year: int, month: int, day: int) -> int:
    return (datetime.date(year, month, day) - datetime.date(1858, 11, 17)).days


def tai_minus_utc(mjd: int) -> int:
    return 10 + sum(mjd >= modified_julian_date(year, month, 1) for year, month in LEAP_MONTHS)


def utc_time(year: int, month: int, day: int, hour: int, minute: int, second: float) -> Time:
    if year < 1972:
        raise ValueError("the year must be from 1972, when UTC took its present form")
    try:
        mjd = modified_julian_date(year, month, day)
    except ValueError:
        raise ValueError("there is no such date") from None
    leap_second = tai_minus_utc(mjd + 1) - tai_minus_utc(mjd) if (hour, minute) == (23, 59) else 0
    if not (0 <= hour < 24 and 0 <= minute < 60 and 0 <= second < 60 + leap_second):
        raise ValueError("there is no such time of day")

    utc = 3600.0 * hour + 60.0 * minute + second
    ut1 = utc  # Add UT1 - UTC if you have it. It changes a semidiurnal wave by 1.3e-4 at most.
    tt = utc + tai_minus_utc(mjd) + 32.184
    return Time(mjd, ut1, tt)


# ---- Arguments ----


def polynomial(t: float, degrees: float, t1: float, t2: float, t3: float, t4: float) -> float:
    """An angle in radians, from its value at J2000 in degrees and its terms in t to t^4 in arcseconds."""
    arcseconds = 3600.0 * degrees + t * (t1 + t * (t2 + t * (t3 + t * t4)))
    return arcseconds % 1296000.0 * ARCSECOND


def doodson_arguments(time: Time) -> Floats:
    """Doodson's tau, s, h, p, N' and ps, in radians."""
    days = time.mjd - 51544.5  # from J2000 to the start of the day
    t = (days + time.tt / 86400.0) / 36525.0  # eq. 5.2

    # Delaunay's arguments, eq. 5.43
    l_moon = polynomial(t, 134.96340251, 1717915923.2178, 31.8792, 0.051635, -0.00024470)
    l_sun = polynomial(t, 357.52910918, 129596581.0481, -0.5532, 0.000136, -0.00001149)
    f = polynomial(t, 93.27209062, 1739527262.8478, -12.7512, -0.001037, 0.00000417)
    d = polynomial(t, 297.85019547, 1602961601.2090, -6.3706, 0.006593, -0.00003169)
    node = polynomial(t, 125.04455501, -6962890.5431, 7.4722, 0.007702, -0.00005939)

    # The Earth rotation angle, eq. 5.15, and Greenwich mean sidereal time, eq. 5.32
    part = time.ut1 / 86400.0
    turns = (part + 0.5) + 0.7790572732640 + 0.00273781191135448 * (days + part)
    precession = polynomial(t, 0.014506 / 3600.0, 4612.156534, 1.3915817, -0.00000044, -0.000029956)
    gmst = 2.0 * math.pi * (turns % 1.0) + precession

    s = f + node  # the mean longitude of the Moon
    h = s - d  # of the Sun
    p = s - l_moon  # of the Moon's perigee
    ps = h - l_sun  # of the Sun's perigee
    tau = gmst + math.pi - s  # mean lunar time, counted from the lower transit
    return np.array([tau, s, h, p, -node, ps])  # N' is minus the longitude of the Moon's node


def line_arguments(model: Model, arguments: Floats) -> Floats:
    """theta of eq. 6.15. No phase bias is added, since the coefficients of this format hold it already."""
    return model.multipliers @ arguments


# ---- Factors ----


def wave_factors(model: Model, arguments: Floats) -> tuple[Floats, Floats]:
    """What multiplies each wave's cos field, and its sin field."""
    theta = line_arguments(model, arguments)
    # The matrix holds the weights of eq. 6.16, and 1 for a wave's own line.
    return model.admittance @ np.cos(theta), model.admittance @ np.sin(theta)


# ---- Sum ----


def add_field(total: Field, factor: float, field: Field) -> None:
    size = field.degree + 1
    total.c[:size, :size] += factor * field.c
    total.s[:size, :size] += factor * field.s


def sum_waves(model: Model, cos_factors: Floats, sin_factors: Floats) -> Field:
    """Eq. 6.15, with its prograde and retrograde terms gathered into a cos and a sin field."""
    shape = (model.degree + 1, model.degree + 1)
    total = Field(np.zeros(shape), np.zeros(shape), model.gm, model.radius)
    for wave in range(len(model.cos_fields)):
        add_field(total, cos_factors[wave], model.cos_fields[wave])
        add_field(total, sin_factors[wave], model.sin_fields[wave])
    return total


# ---- Acceleration ----


def solid_harmonics(degree: int, radius: float, position: Sequence[float]) -> NDArray[np.complex128]:
    """(radius / r)^(n+1) P_nm(sin latitude) exp(i m longitude) at [n, m], with P_nm normalised as in eq. 6.2.

    This is Cunningham's recursion (1970). It uses no angles, so the poles are points like any other.
    """
    r = math.hypot(*position)
    x, y, z = np.array(position) * radius / r**2
    ratio = radius / r
    harmonics = np.zeros((degree + 1, degree + 1), np.complex128)
    harmonics[0, 0] = ratio
    for n in range(1, degree + 1):
        m = np.arange(n)
        a = np.sqrt((4 * n**2 - 1) / (n**2 - m**2))
        harmonics[n, m] = a * z * harmonics[n - 1, m]
        if n > 1:
            b = a * np.sqrt((n + m - 1) * (n - m - 1) / ((2 * n - 1) * (2 * n - 3)))
            harmonics[n, m] -= b * ratio**2 * harmonics[n - 2, m]
        growth = math.sqrt(3) if n == 1 else math.sqrt((2 * n + 1) / (2 * n))
        harmonics[n, n] = growth * complex(x, y) * harmonics[n - 1, n - 1]
    return harmonics


def acceleration(field: Field, position: Sequence[float]) -> Floats:
    """The gradient of the potential of eq. 6.1, from degree 2. Earth-fixed, in m and m/s^2."""
    if not math.hypot(*position) > 0.9 * field.radius:
        raise ValueError("the position is deep inside the Earth: is it in metres?")
    harmonics = solid_harmonics(field.degree + 1, field.radius, position)
    n, m = np.tril_indices(field.degree + 1)
    terms = np.where(n >= 2, field.c[n, m] - 1j * field.s[n, m], 0)

    # The gradient of a term (n, m) is made of three harmonics of degree n + 1: of the same, a higher and a lower order.
    q = (2 * n + 1) / (2 * n + 3)
    same = np.sqrt(q * (n + m + 1) * (n - m + 1))
    higher = 0.5 * np.sqrt(q * (n + m + 1) * (n + m + 2) * np.where(m == 0, 2, 1))
    lower = 0.5 * np.sqrt(q * (n - m + 1) * (n - m + 2) * np.where(m == 1, 2, 1)) * (m > 0)
    along_axis = -np.sum(same * terms * harmonics[n + 1, m])
    across = np.sum(lower * np.conj(terms * harmonics[n + 1, m - 1]) - higher * terms * harmonics[n + 1, m + 1])
    return field.gm / field.radius**2 * np.array([across.real, across.imag, along_axis.real], np.float64)
