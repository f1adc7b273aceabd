"""Coefficients of the recursion for Q_nm = P_nm / cos^m(latitude), fully normalised."""

from __future__ import annotations

from functools import lru_cache

import numpy as np

from tideformats.arrays import Floats, degrees_orders

MAX_DEGREE = 2700


@lru_cache(maxsize=4)
def recursion(max_degree: int) -> tuple[Floats, Floats]:
    """a and -b of Q_(n+1) = a u Q_n - b Q_(n-1) for each packed entry, and the sectorial Q_mm.

    Near the poles Q_nm reaches 10^(0.21 n). Above degree 1300 all are scaled down by one factor,
    which is Q_00 (Holmes and Featherstone 2002). That lasts to MAX_DEGREE.
    """
    degrees, m = degrees_orders(max_degree)
    n = degrees + 1.0
    a = np.sqrt((4 * n * n - 1) / (n * n - m * m))
    b = np.sqrt((2 * n + 1) * ((n - 1) ** 2 - m * m) / (np.abs(2 * n - 3) * (n * n - m * m)))
    orders = np.arange(1.0, max_degree + 1)
    growth = np.sqrt((2 * orders + 1) / (2 * orders) * np.where(orders == 1, 2, 1))
    scale = 10.0 ** -max(0, round(0.21 * max_degree) - 280)
    return np.stack([a, -b]), scale * np.cumprod(np.concatenate([[1.0], growth]))


@lru_cache(maxsize=4)
def order_steps(max_degree: int) -> Floats:
    """k of dQ_nm / du = k Q_n,m+1 for each packed entry."""
    n, m = degrees_orders(max_degree)
    return np.asarray(np.sqrt((n - m) * (n + m + 1) / np.where(m == 0, 2, 1)))
