"""From sums over degree and order to the potential and its derivatives, with no angle and so no pole.

With s the unit vector, rho = R / r and Q_nm = P_nm / cos^m(latitude), a polynomial in s_z (Pines 1973),

    V = GM / r F,    F = sum of rho^(n-m) Q_nm(s_z) Re((C - i S) w^m),    w = rho (s_x + i s_y).

The kernels give F as a polynomial in w, by Horner's rule, in the rows named below: K weights a
term by n + 1, KK by (n + 1)(n + 2), and each U or W is a derivative by s_z or by w.
"""

from __future__ import annotations

import numpy as np
from numba import njit

from tideformats.arrays import Floats

F, K, U, FW, KK, KU, UU, KW, UW, HALF_FWW = range(10)
ROWS = 10


@njit(cache=True, nogil=True, error_model="numpy")
def assemble(sums: Floats, t: int, point: Floats, gm: float, radius: float, out: Floats) -> None:
    """From ``sums[row, real or imaginary, t]`` to 1, 3 or 9 numbers, as the size of ``out`` asks."""
    r = np.sqrt(point[0] ** 2 + point[1] ** 2 + point[2] ** 2)
    if out.size == 1:
        out[0] = gm / r * sums[F, 0, t]
        return
    rho, s = radius / r, (point[0] / r, point[1] / r, point[2] / r)
    g = (rho * sums[FW, 0, t], -rho * sums[FW, 1, t], sums[U, 0, t])
    radial = sums[K, 0, t] + s[0] * g[0] + s[1] * g[1] + s[2] * g[2]
    if out.size == 3:
        for i in range(3):
            out[i] = gm / r**2 * (g[i] - radial * s[i])
        return
    xx, xy = 2 * rho**2 * sums[HALF_FWW, 0, t], -2 * rho**2 * sums[HALF_FWW, 1, t]
    xz, yz = rho * sums[UW, 0, t], -rho * sums[UW, 1, t]
    h = ((xx, xy, xz), (xy, -xx, yz), (xz, yz, sums[UU, 0, t]))
    mixed = (rho * sums[KW, 0, t], -rho * sums[KW, 1, t], sums[KU, 0, t])
    hs = (_dot(h[0], s), _dot(h[1], s), _dot(h[2], s))
    along = _dot(hs, s) + radial + 2 * (_dot(g, s) + _dot(mixed, s)) + sums[KK, 0, t]
    for i in range(3):
        for j in range(3):
            across = s[i] * (hs[j] + g[j] + mixed[j]) + s[j] * (hs[i] + g[i] + mixed[i])
            out[3 * i + j] = gm / r**3 * (h[i][j] - across + along * s[i] * s[j] - radial * (i == j))


@njit(cache=True, inline="always")
def _dot(a: tuple[float, float, float], b: tuple[float, float, float]) -> float:
    return a[0] * b[0] + a[1] * b[1] + a[2] * b[2]
