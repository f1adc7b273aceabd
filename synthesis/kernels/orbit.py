"""A reference orbit under a point mass and J2, with its state transition matrix."""

from __future__ import annotations

import numpy as np
from numba import njit

from tideformats.arrays import Floats

J2 = 1.0826359e-3  # IERS Table 1.1


@njit(cache=True)
def _rates(state: Floats, gm: float, radius: float) -> Floats:
    """Of ``state[component, column]``: column 0 is the orbit, and the others are its six variations."""
    rates = np.empty_like(state)
    rates[:3] = state[3:]
    for column in range(1, 7):
        # A complex step gives the derivative along the variation, and the acceleration as its real part.
        x, y, z = state[:3, 0] + 1e-20j * state[:3, column]
        square = x * x + y * y + z * z
        central, oblate = -gm / (square * np.sqrt(square)), 1.5 * J2 * radius**2 / square
        level = central * (1 + oblate * (1 - 5 * z * z / square))
        for i, value in enumerate((level * x, level * y, (level + 2 * central * oblate) * z)):
            rates[3 + i, 0], rates[3 + i, column] = value.real, value.imag * 1e20
    return rates


@njit(cache=True)
def propagate(start: Floats, step: float, count: int, gm: float, radius: float) -> Floats:
    """``[time, component, column]`` by the classical Runge-Kutta method."""
    states = np.zeros((count, 6, 7))
    for i in range(6):
        states[0, i, 0], states[0, i, i + 1] = start[i], 1.0
    for t in range(1, count):
        state = states[t - 1]
        k1 = _rates(state, gm, radius)
        k2 = _rates(state + step / 2 * k1, gm, radius)
        k3 = _rates(state + step / 2 * k2, gm, radius)
        k4 = _rates(state + step * k3, gm, radius)
        states[t] = state + step / 6 * (k1 + 2 * k2 + 2 * k3 + k4)
    return states
