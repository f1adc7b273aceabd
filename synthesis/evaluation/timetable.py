"""Functions of time as polynomials, piece by piece, so that a step needs no time scale, ephemeris or tidal line."""

from __future__ import annotations

from collections.abc import Callable
from itertools import pairwise

import numpy as np

from synthesis.harmonics.strips import TERMS, Timetable
from synthesis.time.scales import DAY, SECOND, date_of, to_tai, utc_minus_tai
from tideformats.arrays import Floats, Integers
from tideformats.errors import TideError

#: Values [row, time] at nanoseconds of TAI.
Functions = Callable[[Integers], Floats]

_HOUR = 3600 * SECOND
_TOLERANCE, _NEAR_A_BREAK = 5e-12, 1e-10
_MOST_PIECES = 2000  # in a day, which one jump cuts into about 60

# The polynomial goes through the Chebyshev nodes, and is checked at the ends and in the middle.
_ANGLES = np.pi * np.append((np.arange(TERMS) + 0.5) / TERMS, [1.0, 0.5, 0.0])
_CHEBYSHEV = np.cos(np.arange(TERMS)[:, None] * _ANGLES)  # [term, sample]
_FIT = np.linalg.inv(_CHEBYSHEV[:, :TERMS])


def midnights(first: int, last: int) -> list[int]:
    """In TAI, the beginning of each UTC day that holds an epoch from ``first`` to ``last``, and the last one's end."""
    ends = np.array([first, last])
    first_day, last_day = ((ends + np.round(utc_minus_tai(ends) * SECOND).astype(np.int64)) // DAY).tolist()
    # A day to spare on each side, since a leap second has the label of the day after it.
    found = to_tai((np.arange(first_day - 1, last_day + 3) * DAY).view("datetime64[ns]"), "utc")
    begin, end = np.searchsorted(found, ends, "right")
    return list(found[begin - 1 : end + 1].tolist())


def at_one_epoch(functions: Functions, tai: int) -> Timetable:
    values = functions(np.array([tai]))[:, 0]
    terms = np.zeros((1, TERMS, values.size))
    terms[0, 0] = values
    return Timetable(np.array([tai, tai + 1]), terms)


def within_a_day(functions: Functions, begin: int, end: int) -> Timetable:
    """From ``begin`` to just before ``end``, with no UTC midnight between them.

    UT1, the pole and leap seconds break at midnight. The pieces are the hours of TAI. One that no
    polynomial fits, as where a field's coefficients jump, is halved until its parts do.
    """
    starts = np.append(begin, np.arange(begin // _HOUR + 1, -(-end // _HOUR)) * _HOUR)
    lengths, tolerance = np.diff(starts, append=end), _TOLERANCE
    fitted_starts, fitted_terms, sizes = [], [], None
    while starts.size:
        offsets = np.round((np.cos(_ANGLES) + 1) / 2 * lengths[:, None]).astype(np.int64)
        samples = starts[:, None] + np.minimum(offsets, lengths[:, None] - 1)
        values = functions(samples.ravel()).reshape(-1, _ANGLES.size)
        terms = values[:, :TERMS] @ _FIT
        misfit = np.abs(terms @ _CHEBYSHEV[:, TERMS:] - values[:, TERMS:]).reshape(-1, starts.size, 3)
        if sizes is None:
            sizes = np.abs(values).reshape(len(misfit), -1).max(axis=1)
            # A factor that passes through zero is judged by the size of its like: a wave's is about 1.
            sizes = np.maximum(sizes, np.minimum(1.0, 1e3 * sizes))
        fails = (misfit > tolerance * sizes[:, None, None]).any(axis=0).any(axis=1)
        fitted_starts.append(starts[~fails])
        fitted_terms.append(terms.reshape(-1, starts.size, TERMS).transpose(1, 2, 0)[~fails])
        starts, lengths, tolerance = starts[fails], lengths[fails], _NEAR_A_BREAK
        starts, lengths = np.append(starts, starts + lengths // 2), np.append(lengths // 2, lengths - lengths // 2)
        if starts.size + sum(map(len, fitted_starts)) > _MOST_PIECES:
            raise TideError(f"the sources change too abruptly on {date_of(begin)} to be held as polynomials")
    edges = np.concatenate(fitted_starts)
    order = np.argsort(edges)
    return Timetable(np.append(edges[order], end), np.concatenate(fitted_terms)[order])


def between(functions: Functions, first: int, last: int) -> Timetable:
    """From ``first`` to ``last``, both included."""
    edges = [first, *midnights(first, last)[1:-1], last + 1]
    days = [within_a_day(functions, begin, end) for begin, end in pairwise(edges)]
    starts = np.concatenate([day.edges[:-1] for day in days])
    return Timetable(np.append(starts, last + 1), np.concatenate([day.terms for day in days]))
