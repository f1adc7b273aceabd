"""From sums over degree and order to the potential and its derivatives, with no angle and so no pole.

With s the unit vector, rho = R / r and Q_nm = P_nm / cos^m(latitude), a polynomial in s_z (Pines 1973),

    V = GM / r F,    F = sum of rho^(n-m) Q_nm(s_z) Re((C - i S) w^m),    w = rho (s_x + i s_y).

F is a polynomial in w. The evaluators give it in the rows named below: K weights a term by n + 1,
KK by (n + 1)(n + 2), and each U or W is a derivative by s_z or by w.

The two functions here serve both evaluators: numpy runs them on arrays of points, and numba on one
point at a time. ``sums`` is [row, real or imaginary part], and ``s`` the three parts of the unit vector.
"""

from __future__ import annotations

from typing import Any

F, K, U, FW, KK, KU, UU, KW, UW, HALF_FWW = range(10)
ROWS = 10


def slope(k: Any, u: Any, fw_real: Any, fw_imag: Any, s: Any, rho: Any) -> tuple[Any, Any, Any]:
    """The gradient of V, in units of GM / r^2."""
    g = (rho * fw_real, -rho * fw_imag, u)
    radial = k + s[0] * g[0] + s[1] * g[1] + s[2] * g[2]
    return g[0] - radial * s[0], g[1] - radial * s[1], g[2] - radial * s[2]


def curvature(sums: Any, s: Any, rho: Any, unit: Any, out: Any) -> None:
    """The nine second derivatives of V into ``out``, where ``unit`` is GM / r^3."""
    g = (rho * sums[FW, 0], -rho * sums[FW, 1], sums[U, 0])
    xx, xy = 2 * rho * rho * sums[HALF_FWW, 0], -2 * rho * rho * sums[HALF_FWW, 1]
    xz, yz, zz = rho * sums[UW, 0], -rho * sums[UW, 1], sums[UU, 0]
    h = ((xx, xy, xz), (xy, -xx, yz), (xz, yz, zz))
    mixed = (rho * sums[KW, 0], -rho * sums[KW, 1], sums[KU, 0])
    cross = (
        xx * s[0] + xy * s[1] + xz * s[2] + g[0] + mixed[0],
        xy * s[0] - xx * s[1] + yz * s[2] + g[1] + mixed[1],
        xz * s[0] + yz * s[1] + zz * s[2] + g[2] + mixed[2],
    )
    radial = sums[K, 0] + s[0] * g[0] + s[1] * g[1] + s[2] * g[2]
    along = radial + sums[KK, 0]
    for i in range(3):
        along = along + s[i] * (cross[i] + g[i] + mixed[i])
    for i in range(3):
        for j in range(3):
            across = s[i] * cross[j] + s[j] * cross[i]
            out[3 * i + j] = unit * (h[i][j] - across + along * s[i] * s[j] - radial * (i == j))
