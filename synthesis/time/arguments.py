"""Doodson's six arguments, from the Delaunay arguments (eq. 5.43) and sidereal time (eq. 5.32)."""

from __future__ import annotations

import math
from functools import lru_cache

import erfa
import numpy as np

from synthesis.time.scales import DAY, JD_OF_1970, TT_MINUS_TAI
from tideformats.arrays import Floats, Integers
from tideformats.model.doodson import RATES

ROTATION_RATE = math.tau * 1.00273781191135448 / 86_400  # of the Earth rotation angle, per second of UT1
_FEW_DAYS = 32


def _at_midnight(days: Integers) -> Floats:
    """At 0 h TAI, as if UT1 were TAI."""
    date, tt = JD_OF_1970 + days, TT_MINUS_TAI / 86_400
    t = ((date - 2_451_545.0) + tt) / 36_525
    node = erfa.faom03(t)
    s = erfa.faf03(t) + node
    h = s - erfa.fad03(t)
    tau = erfa.gmst06(date, 0.0, date, tt) + math.pi - s
    return np.asarray(np.stack([tau, s, h, s - erfa.fal03(t), -node, h - erfa.falp03(t)], axis=1) % math.tau)


def _over_days(days: Integers) -> tuple[Floats, Floats]:
    """The values at the start of each day, and their growth during it."""
    start = _at_midnight(days)
    return start, RATES + (_at_midnight(days + 1) - start - RATES + math.pi) % math.tau - math.pi


@lru_cache(maxsize=64)
def _over_few_days(first: int, last: int) -> tuple[Floats, Floats]:
    return _over_days(np.arange(first, last + 1))


def doodson_arguments(tai: Integers, ut1_minus_tai: Floats) -> Floats:
    """tau, s, h, p, N' and ps in radians, shape (time, 6).

    Within a day they are linear to 2e-14 rad. Taking them so is quick, and keeps the rounding of
    the long polynomials from scattering between neighbouring epochs.
    """
    days, part = np.divmod(tai, DAY)
    if days.size and (last := int(days.max())) - (first := int(days.min())) < _FEW_DAYS:
        index, (start, growth) = days - first, _over_few_days(first, last)
    else:
        distinct, index = np.unique(days, return_inverse=True)
        start, growth = _over_days(distinct)
    arguments = growth.take(index, axis=0)
    arguments *= (part / DAY)[:, None]
    arguments += start.take(index, axis=0)
    arguments[:, 0] += ROTATION_RATE * ut1_minus_tai
    return arguments
