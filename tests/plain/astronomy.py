"""Time scales and Doodson's arguments, from the polynomials of IERS chapter 5 in exact arithmetic."""

import math
from fractions import Fraction as F
from functools import cache

import astropy_iers_data
import numpy as np

J2000 = np.datetime64("2000-01-01T12:00:00", "ns")
# Eq. 5.43, in arcseconds: l, l', F, D and Omega.
DELAUNAY = """
485868.249036 1717915923.2178 31.8792 0.051635 -0.00024470
1287104.793048 129596581.0481 -0.5532 0.000136 -0.00001149
335779.526232 1739527262.8478 -12.7512 -0.001037 0.00000417
1072260.703692 1602961601.2090 -6.3706 0.006593 -0.00003169
450160.398036 -6962890.5431 7.4722 0.007702 -0.00005939
"""
GMST = "0.014506 4612.156534 1.3915817 -0.00000044 -0.000029956 -0.0000000368"  # eq. 5.32, less the rotation angle


@cache
def _tables():
    leaps = np.loadtxt(astropy_iers_data.IERS_LEAP_SECOND_FILE, usecols=(0, 4))
    mjd, ut1 = np.loadtxt(astropy_iers_data.IERS_B_FILE, usecols=(4, 7), unpack=True)
    return leaps, mjd, ut1 - leaps[np.searchsorted(leaps[:, 0], mjd, "right") - 1, 1]


def tai_minus_utc(utc):
    leaps = _tables()[0]
    return int(leaps[leaps[:, 0] <= 51544.5 + (utc - J2000) / np.timedelta64(1, "D")][-1, 1])


def _polynomial(coefficients, t):
    return sum(F(c) * t**power for power, c in enumerate(coefficients.split()))


@cache
def doodson_arguments(utc, ut1=True, offset=0.0):
    """In radians. ``offset`` is added to the clock, in seconds."""
    seconds = F(int((utc - J2000) / np.timedelta64(1, "us")), 10**6) + F(offset)
    leap = tai_minus_utc(utc)
    t = (seconds + leap + F("32.184")) / (86400 * 36525)
    if ut1:
        seconds += leap + F(float(np.interp(51544.5 + float(seconds) / 86400, *_tables()[1:])))
    gmst = 1296000 * (F("0.7790572732640") + F("1.00273781191135448") * seconds / 86400) + _polynomial(GMST, t)
    anomaly, solar_anomaly, latitude, elongation, node = (_polynomial(row, t) for row in DELAUNAY.strip().split("\n"))
    s = latitude + node
    angles = gmst + 648000 - s, s, s - elongation, s - anomaly, -node, s - elongation - solar_anomaly
    return np.array([float(angle % 1296000) * math.pi / 648000 for angle in angles])


def multipliers(number):
    digits = [int(c, 36) if c.upper() < "N" else int(c, 36) - 36 for c in number.replace(".", "").rjust(6, "0")]
    return (digits[0], *(digit - 5 for digit in digits[1:]))
