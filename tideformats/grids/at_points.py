"""Spherical harmonics summed at scattered points, in plain numpy."""

from __future__ import annotations

import math
from collections.abc import Iterator

import numpy as np

from tideformats.arrays import Floats, packed_degree, packed_index
from tideformats.errors import TideError

# Near the poles the functions of high order underflow. Carried this much larger, they last to this degree.
_SCALE, _HIGHEST_DEGREE = 1e280, 3600
_POINTS_AT_ONCE = 128


def _legendre(max_degree: int, latitude: Floats) -> Iterator[tuple[int, Floats, Floats]]:
    """Each degree n with the functions ``[order, point]`` of n and of n - 1, which the next step overwrites.

    They are the fully normalised P_nm times _SCALE, and from order 1 on divided by cos(latitude),
    so that their slopes are finite at the poles too.
    """
    sin, cos = np.sin(latitude), np.cos(latitude)
    current, previous = np.zeros((2, max_degree + 1, latitude.size))
    current[0] = _SCALE
    yield 0, current[:1], previous[:1]
    for n in range(1, max_degree + 1):
        m = np.arange(n)[:, None]
        a = np.sqrt((4 * n * n - 1) / (n * n - m * m))
        b = np.sqrt((2 * n + 1) * ((n - 1) ** 2 - m * m) / (abs(2 * n - 3) * (n * n - m * m)))
        previous[:n] = a * sin * current[:n] - b * previous[:n]
        previous[n] = current[n - 1] * (math.sqrt(3) if n == 1 else math.sqrt(1 + 0.5 / n) * cos)
        current, previous = previous, current
        yield n, current[: n + 1], previous[: n + 1]


def _sums(fields: Floats, longitude: Floats, latitude: Floats, slopes: bool) -> Floats:
    max_degree = packed_degree(fields.shape[-1])
    orders = np.arange(max_degree + 1)[:, None]
    sin_latitude, cos_latitude = np.sin(latitude), np.cos(latitude)
    all_cos, all_sin = np.cos(orders * longitude), np.sin(orders * longitude)
    total = np.zeros((2 if slopes else 1, len(fields), latitude.size))
    for n, functions, below in _legendre(max_degree, latitude):
        c, s = fields[:, :, packed_index(n, 0) : packed_index(n + 1, 0)].swapaxes(0, 1)
        m, cos, sin = orders[: n + 1], all_cos[: n + 1], all_sin[: n + 1]
        if not slopes:
            values = functions * np.where(m == 0, 1.0, cos_latitude)
            total[0] += c @ (values * cos) + s @ (values * sin)
        elif n > 0:
            northward = np.sqrt((n * n - m * m) * (2 * n + 1) / (2 * n - 1)) * below - n * sin_latitude * functions
            northward[0] = math.sqrt(n * (n + 1) / 2) * cos_latitude * functions[1]
            total[0] += c @ (northward * cos) + s @ (northward * sin)
            total[1] += (s * m.T) @ (functions * cos) - (c * m.T) @ (functions * sin)
    return total / _SCALE


def at_points(fields: Floats, longitude: Floats, latitude: Floats, *, slopes: bool = False) -> Floats:
    """``fields[field, C or S, nm]`` at spherical coordinates in degrees, shape (1, field, point).

    With ``slopes``, their northward and eastward slopes on the unit sphere, shape (2, field, point).
    """
    if (degree := packed_degree(fields.shape[-1])) > _HIGHEST_DEGREE:
        raise TideError(f"degree {degree} is too high to sum at points\n  Keep the degrees up to {_HIGHEST_DEGREE}.")
    longitude, latitude = np.radians(longitude), np.radians(latitude)
    parts = [slice(first, first + _POINTS_AT_ONCE) for first in range(0, latitude.size, _POINTS_AT_ONCE)]
    return np.concatenate([_sums(fields, longitude[part], latitude[part], slopes) for part in parts], axis=2)
