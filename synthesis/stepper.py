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
from synthesis.time.epochs import Epochs
from synthesis.time.scales import SECOND
from tideformats.arrays import Floats
from tideformats.errors import TideError

_WINDOW, _TERMS = 3600.0, 12  # Twelve terms hold an hour of M8 to 1e-12.
_NODES, _CHECKS = chebyshev.chebpts1(_TERMS), np.array([-1.0, 0.0, 1.0])
_FIT = np.linalg.inv(chebyshev.chebvander(_NODES, _TERMS - 1)).T
_AT_CHECKS = chebyshev.chebvander(_CHECKS, _TERMS - 1).T
_MOST_ENTRIES = 1_000_000  # of a field that is worth holding twelve times


class Stepper:
    """``stepper(seconds, position)`` is the Earth-fixed acceleration in m/s^2.

    The coefficients of each hour are held as a polynomial in time, so that a call needs no time
    scale, ephemeris or tidal line. An hour that no polynomial fits, as at a leap second, is
    evaluated directly.
    """

    def __init__(
        self, basis: Basis, factors: Callable[[Epochs], Floats], reference: tuple[float, float], start: Epochs
    ) -> None:
        from synthesis.kernels import single

        if len(start) != 1:
            raise TideError(f"a stepper starts at one epoch, not at {len(start)}")
        self._basis, self._factors, self._reference, self._start = basis, factors, reference, start
        self._recursion, self._kernels = recursion(basis.max_degree), single
        self._window = lru_cache(maxsize=3)(self._polynomial)

    def _factors_at(self, seconds: Floats) -> Floats:
        tai = self._start.tai + np.round(seconds * SECOND).astype(np.int64)
        return self._factors(Epochs(tai.view("datetime64[ns]"), "tai", self._start.ut1))

    def _polynomial(self, window: float) -> Floats | None:
        if self._recursion[0].shape[1] > _MOST_ENTRIES:
            return None
        try:
            factors = self._factors_at((window + (np.concatenate([_NODES, _CHECKS]) + 1) / 2) * _WINDOW)
        except TideError:  # The hour reaches past an ephemeris or a field's validity. The epoch may not.
            return None
        terms = factors[:, :_TERMS] @ _FIT
        misfit = np.abs(terms @ _AT_CHECKS - factors[:, _TERMS:]).max(axis=1)
        sizes = np.abs(factors).max(axis=1)
        # A factor that passes through zero is judged by the size of its like: a wave's is about 1.
        if (misfit > 5e-12 * np.maximum(sizes, np.minimum(1.0, 1e3 * sizes))).any():
            return None
        return np.ascontiguousarray(self._basis.coefficients(terms, 0).swapaxes(0, 1))

    def __call__(self, seconds: float, position: Any) -> Floats:
        point = np.array(position, np.float64)
        if point.shape != (3,) or not 0.9 * self._reference[1] < math.hypot(*point.tolist()) < 1e15:
            point = as_points(point, 1, self._reference[1])[0]
        if not abs(seconds) < 3e9:
            raise TideError(f"{seconds} seconds from the start is not within a century of it")
        window, offset = divmod(seconds, _WINDOW)
        terms = self._window(window)
        if terms is None:
            field = self._basis.coefficients(self._factors_at(np.array([seconds])), 0)[:, 0]
        else:
            field = self._kernels.chebyshev_sum(terms, 2 * offset / _WINDOW - 1)
        return self._kernels.evaluate_point(field, *self._recursion, point, *self._reference)
