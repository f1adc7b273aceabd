"""One epoch and one point at a time, for numerical integrators."""

from __future__ import annotations

import math
from collections.abc import Callable
from functools import lru_cache
from typing import Any

import numpy as np
from numpy.polynomial import chebyshev

from synthesis.basis import Basis
from synthesis.legendre import recursion
from synthesis.points import as_points
from synthesis.time.epochs import Epochs, Ut1
from synthesis.time.scales import SECOND
from tideformats.arrays import Floats, Integers
from tideformats.errors import TideError

_HOUR, _TERMS = 3600 * SECOND, 12  # Twelve terms hold an hour of M8 to 1e-12.
_NODES, _CHECKS = chebyshev.chebpts1(_TERMS), np.array([-1.0, 0.0, 1.0])
_FIT = np.linalg.inv(chebyshev.chebvander(_NODES, _TERMS - 1)).T
_AT_CHECKS = chebyshev.chebvander(_CHECKS, _TERMS - 1).T
_SAMPLES = np.round((np.concatenate([_NODES, _CHECKS]) + 1) / 2 * _HOUR).astype(np.int64)
_MOST_ENTRIES = 1_000_000  # of a field that is worth holding twelve times


class Stepper:
    """Accelerations one at a time.

    The coefficients of each hour are held as a polynomial in time, so that a call needs no time
    scale, ephemeris or tidal line. An hour that no polynomial fits, as at a leap second, is
    evaluated directly.
    """

    def __init__(
        self, basis: Basis, factors: Callable[[Epochs], Floats], reference: tuple[float, float], ut1: Ut1
    ) -> None:
        from synthesis.kernels import single

        self._basis, self._factors, self._reference, self._ut1 = basis, factors, reference, ut1
        self._recursion, self._kernels = recursion(basis.max_degree), single
        self._window, self._last_hour = lru_cache(maxsize=3)(self._polynomial), 0

    def _factors_at(self, tai: Integers) -> Floats:
        return self._factors(Epochs(tai.view("datetime64[ns]"), "tai", self._ut1))

    def _polynomial(self, hour: int) -> Floats | None:
        if self._recursion[0].shape[1] > _MOST_ENTRIES:
            return None
        try:
            factors = self._factors_at(hour * _HOUR + _SAMPLES)
        except TideError:  # The hour reaches past an ephemeris or a field's validity. The epoch may not.
            return None
        terms = factors[:, :_TERMS] @ _FIT
        misfit = np.abs(terms @ _AT_CHECKS - factors[:, _TERMS:]).max(axis=1)
        sizes = np.abs(factors).max(axis=1)
        # A factor that passes through zero is judged by the size of its like: a wave's is about 1.
        if (misfit > 5e-12 * np.maximum(sizes, np.minimum(1.0, 1e3 * sizes))).any():
            return None
        return np.ascontiguousarray(self._basis.coefficients(terms, 0).swapaxes(0, 1))

    def at(self, tai: int, position: Any) -> Floats:
        point = np.array(position, np.float64)
        if point.shape == (1, 3):
            point = point[0]
        if point.shape != (3,) or not 0.9 * self._reference[1] < math.hypot(*point.tolist()) < 1e15:
            point = as_points(point, 1, self._reference[1])[0]
        hour, offset = divmod(tai, _HOUR)
        # Fitting an hour costs several direct calls, so it waits for a call near the last one.
        terms = self._window(hour) if abs(hour - self._last_hour) <= 1 else None
        self._last_hour = hour
        if terms is None:
            field = self._basis.coefficients(self._factors_at(np.array([tai])), 0)[:, 0]
        else:
            field = self._kernels.chebyshev_sum(terms, 2 * offset / _HOUR - 1)
        return self._kernels.evaluate_point(field, *self._recursion, point, *self._reference)

    def starting_at(self, tai: int) -> Callable[[float, Any], Floats]:
        def acceleration(seconds: float, position: Any) -> Floats:
            if not abs(seconds) < 3e9:
                raise TideError(f"{seconds} seconds from the start is not within a century of it")
            return self.at(tai + round(seconds * SECOND), position)

        return acceleration
