"""The acceleration at one point, with the recursion vectorised across orders."""

from __future__ import annotations

import numpy as np
from numba import njit

from synthesis.kernels.cartesian import FW, ROWS, F, K, U, assemble
from tideformats.arrays import Floats


@njit(cache=True, nogil=True, fastmath={"contract"}, error_model="numpy")
def evaluate_point(field: Floats, steps: Floats, sectorial: Floats, point: Floats, gm: float, radius: float) -> Floats:
    """``field`` is [C or S, nm], and ``steps`` [a or -b, nm] of the recursion that leaves each entry."""
    degrees = sectorial.size
    r = np.sqrt(point[0] ** 2 + point[1] ** 2 + point[2] ** 2)
    rho = radius / r
    u_rho, rho2 = rho * point[2] / r, rho * rho
    q, q_old, dq, dq_old = sectorial.copy(), np.zeros(degrees), np.zeros(degrees), np.zeros(degrees)
    totals = np.zeros((2, 3, degrees))
    for n in range(degrees):
        first, last = n * (n + 1) // 2, (n + 1) * (n + 2) // 2
        for part in range(2):
            values, f, k, u = field[part, first:last], totals[part, F], totals[part, K], totals[part, U]
            for m in range(n + 1):
                term = q[m] * values[m]
                f[m] += term
                k[m] += (n + 1.0) * term
                u[m] += dq[m] * values[m]
        a, b = steps[0, first:last], steps[1, first:last]
        for m in range(n + 1):
            now, slope = q[m], dq[m]
            q[m] = a[m] * u_rho * now + b[m] * rho2 * q_old[m]
            dq[m] = a[m] * (u_rho * slope + rho * now) + b[m] * rho2 * dq_old[m]
            q_old[m], dq_old[m] = now, slope
    w, horner = complex(point[0], point[1]) * (rho / r), np.zeros(ROWS, np.complex128)
    for m in range(degrees - 1, -1, -1):
        horner[FW] = horner[FW] * w + horner[F]
        for row in (F, K, U):
            horner[row] = horner[row] * w + complex(totals[0, row, m], -totals[1, row, m])
    out = np.empty(3)
    assemble(horner.view(np.float64).reshape(ROWS, 2, 1), 0, point, gm / sectorial[0], radius, out)
    return out


@njit(cache=True, nogil=True, fastmath={"contract"})
def chebyshev_sum(fields: Floats, x: float) -> Floats:
    """Sum of T_j(x) fields[j], for a multiple of four terms."""
    weights = np.empty(fields.shape[0])
    weights[0], weights[1] = 1.0, x
    for j in range(2, weights.size):
        weights[j] = 2 * x * weights[j - 1] - weights[j - 2]
    flat = fields.reshape(weights.size, -1)
    total = np.zeros(flat.shape[1])
    for j in range(0, weights.size, 4):
        (a, b, c, d), (one, two, three, four) = (
            weights[j : j + 4],
            (flat[j], flat[j + 1], flat[j + 2], flat[j + 3]),
        )
        for i in range(total.size):
            total[i] += a * one[i] + b * two[i] + c * three[i] + d * four[i]
    return total.reshape(2, -1)
