"""The leap seconds of UTC, and a place for 23:59:60 among the labels of ``numpy.datetime64``.

numpy's days all have 86,400 seconds. So each millisecond of a leap second borrows a label from just before that
midnight: the odd nanoseconds from 23:59:59.999997999 to 23:59:59.999999997. No clock reading in microseconds falls
on one. The labels stay in order and survive any copy, and a program that takes 23:59:60.000 at face value is off by
two microseconds.
"""

from __future__ import annotations

from functools import cache

import numpy as np

from tideformats.arrays import Integers

SECOND = 10**9
DAY = 86_400 * SECOND
MJD_OF_1970 = 40_587
#: How many nanoseconds before midnight the first borrowed label stands.
BORROWED = 2_001
_MILLISECOND = 10**6


@cache
def table() -> tuple[Integers, Integers]:
    """The UTC at which each TAI - UTC begins, and that, both in nanoseconds."""
    import astropy_iers_data

    mjd, seconds = np.loadtxt(astropy_iers_data.IERS_LEAP_SECOND_FILE, usecols=(0, 4), unpack=True)
    return (mjd.astype(np.int64) - MJD_OF_1970) * DAY, seconds.astype(np.int64) * SECOND


def follows_leap_second(midnights: Integers) -> np.typing.NDArray[np.bool_]:
    """Whether the day before each of these midnights ended with a leap second."""
    return np.isin(midnights, table()[0][1:])


def borrowed_labels(midnights: Integers, elapsed: Integers) -> Integers:
    """The labels of instants that lie ``elapsed`` nanoseconds into the leap second before each midnight."""
    milliseconds = np.minimum((elapsed + _MILLISECOND // 2) // _MILLISECOND, 999)
    return np.asarray(midnights - BORROWED + 2 * milliseconds)


def within_leap_seconds(labels: Integers) -> tuple[Integers, Integers]:
    """The rows whose labels are borrowed, and how many nanoseconds into its leap second each lies."""
    ahead = -labels % DAY
    rows = np.flatnonzero((ahead <= BORROWED) & (ahead > 1) & (ahead % 2 == 1))
    if rows.size:
        rows = rows[follows_leap_second(labels[rows] + ahead[rows])]
    return rows, (BORROWED - ahead[rows]) // 2 * _MILLISECOND


def ordinary(labels: Integers) -> Integers:
    """Labels that mean what they say. One that happens to be a borrowed one is moved by a nanosecond."""
    labels[within_leap_seconds(labels)[0]] -= 1
    return labels
