"""The Sun and the Moon from short series, and from ERFA, in the frames that programs confuse."""

import erfa
import numpy as np

from synthesis import Epochs
from synthesis.time.orientation import ut1_minus_tai

_AU = 149_597_870_700.0


def dates(times):
    """TT and UT1, as pairs for ERFA."""
    tai = Epochs(times).tai
    return (2_440_587.5, tai / 86_400e9 + 32.184 / 86_400), (2_440_587.5, tai / 86_400e9 + ut1_minus_tai(tai) / 86_400)


def accurate(times):
    """The Sun and the Moon in the celestial frame, in metres. They are good to some seconds of arc."""
    tt = dates(times)[0]
    return -erfa.epv00(*tt)[0]["p"] * _AU, erfa.moon98(*tt)["p"] * _AU


def _from_the_ecliptic(longitude, latitude, distance):
    return erfa.rxp(erfa.rx(np.radians(-23.43929111), np.eye(3)), erfa.s2p(longitude, latitude, distance))


def series(times):
    """The leading terms of the theories of Newcomb and Brown, good to a few minutes of arc."""
    t = (sum(dates(times)[0]) - 2_451_545) / 36_525
    moon, sun, latitude, twice = erfa.fal03(t), erfa.falp03(t), erfa.faf03(t), 2 * erfa.fad03(t)
    arcsecond, sin, cos = np.radians(1 / 3600), np.sin, np.cos
    longitude = np.radians(282.94) + sun + arcsecond * (6892 * sin(sun) + 72 * sin(2 * sun))
    the_sun = _from_the_ecliptic(longitude, 0.0, 1e9 * (149.619 - 2.499 * cos(sun) - 0.021 * cos(2 * sun)))
    lead = 22640 * sin(moon) + 769 * sin(2 * moon) - 4586 * sin(moon - twice) + 2370 * sin(twice) - 668 * sin(sun)
    lead += -412 * sin(2 * latitude) - 212 * sin(2 * moon - twice) - 206 * sin(moon + sun - twice)
    lead += 192 * sin(moon + twice) - 165 * sin(sun - twice)
    north = 18520 * sin(latitude + arcsecond * (lead + 412 * sin(2 * latitude))) - 526 * sin(latitude - twice)
    distance = 385_000 - 20905 * cos(moon) - 3699 * cos(twice - moon) - 2956 * cos(twice) - 570 * cos(2 * moon)
    distance += 246 * cos(2 * moon - twice) - 205 * cos(sun - twice) - 171 * cos(moon + twice)
    mean = latitude + erfa.faom03(t) - np.radians(1.3972) * t
    return the_sun, _from_the_ecliptic(mean + arcsecond * lead, arcsecond * north, 1e3 * distance)


def to_earth(times):
    tt, ut1 = dates(times)
    return erfa.c2t00b(*tt, *ut1, 0.0, 0.0)


def by_sidereal_time(times):
    tt, ut1 = dates(times)
    return erfa.rz(erfa.gmst06(*ut1, *tt), np.eye(3))
