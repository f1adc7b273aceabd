"""Potential, acceleration or gradient at many points, sixteen at a time.

No epoch's coefficients are ever stored: each is formed in registers, where the recursion needs it.
"""

from __future__ import annotations

import numpy as np
from numba import njit

from synthesis.kernels.cartesian import FW, HALF_FWW, KK, KU, KW, ROWS, UU, UW, F, K, U, assemble
from synthesis.kernels.lanes import LANES, fma, load, splat, store
from synthesis.kernels.rank import factorise
from tideformats.arrays import Floats, Integers

BLOCK = 256  # epochs that share one reduction of rank, and one pass over the basis
_RANK = 16  # the most that is worth reducing to
_U_RHO, _RHO2, _RHO, _W_RE, _W_IM = range(5)


@njit(cache=True, nogil=True)
def _aligned(size: int) -> Floats:
    """Zeros that start on a cache line, so that no vector straddles two."""
    spare = np.zeros(size + 8)
    start = (64 - np.int64(spare.ctypes.data) % 64) % 64 // 8
    return spare[start : start + size]


@njit(cache=True, nogil=True)
def _reduce(column: Floats, rows: Integers, shares: Floats, reduced: Floats) -> None:
    """One order of the basis, from waves to the block's curves."""
    at = 0
    for i in range(rows.size):
        for first in range(0, _RANK, LANES):
            c, s = splat(0.0), splat(0.0)
            for k in range(rows[i]):
                share = load(shares, k * _RANK + first)
                c = fma(share, column[np.uintp(at + 2 * k)], c)
                s = fma(share, column[np.uintp(at + 2 * k + 1)], s)
            store(reduced, 2 * i * _RANK + first, c)
            store(reduced, (2 * i + 1) * _RANK + first, s)
        at += 2 * rows[i]


@njit(cache=True, inline="always")
def _horner(sums: Floats, row: int, t: int, w: tuple[float, float], re: float, im: float) -> None:
    at = 2 * row * BLOCK + t
    old_re, old_im = load(sums, at), load(sums, at + BLOCK)
    store(sums, at, fma(old_re, w[0], re) - old_im * w[1])
    store(sums, at + BLOCK, fma(old_re, w[1], fma(old_im, w[0], im)))


@njit(cache=True, inline="always")
def _derive(sums: Floats, row: int, of: int, t: int, w: tuple[float, float]) -> None:
    _horner(sums, row, t, w, load(sums, 2 * of * BLOCK + t), load(sums, (2 * of + 1) * BLOCK + t))


@njit(cache=True, inline="always")
def _sweep(
    column: Floats,
    rows: Integers,
    rank: int,
    factors: Floats,
    steps: Floats,
    m: int,
    start: float,
    geometry: Floats,
    sums: Floats,
    t: int,
    second: bool,
) -> None:
    """One order, up the degrees, for the epochs from ``t``. The column holds C and -S."""
    u_rho, rho2, rho = (
        load(geometry, _U_RHO * BLOCK + t),
        load(geometry, _RHO2 * BLOCK + t),
        load(geometry, _RHO * BLOCK + t),
    )
    zero = splat(0.0)
    q, q_old, dq, dq_old, ddq, ddq_old = splat(start), zero, zero, zero, zero, zero
    f_re = f_im = k_re = k_im = u_re = u_im = kk_re = kk_im = ku_re = ku_im = uu_re = uu_im = zero
    at = 0
    for i in range(rows.size):
        c, s = zero, zero
        if rank:
            for k in range(rank):
                factor = load(factors, k * LANES)
                c = fma(factor, column[np.uintp(2 * i * _RANK + k)], c)
                s = fma(factor, column[np.uintp((2 * i + 1) * _RANK + k)], s)
        else:
            for k in range(rows[i]):
                factor = load(factors, k * LANES)
                c = fma(factor, column[np.uintp(at + 2 * k)], c)
                s = fma(factor, column[np.uintp(at + 2 * k + 1)], s)
            at += 2 * rows[i]
        weight = float(m + i + 1)
        weighted = q * weight
        f_re, f_im = fma(q, c, f_re), fma(q, s, f_im)
        k_re, k_im = fma(weighted, c, k_re), fma(weighted, s, k_im)
        u_re, u_im = fma(dq, c, u_re), fma(dq, s, u_im)
        one, two = u_rho * steps[i, 0], rho2 * steps[i, 1]
        direct = rho * steps[i, 0]
        if second:
            twice, slope = weighted * (weight + 1), dq * weight
            kk_re, kk_im = fma(twice, c, kk_re), fma(twice, s, kk_im)
            ku_re, ku_im = fma(slope, c, ku_re), fma(slope, s, ku_im)
            uu_re, uu_im = fma(ddq, c, uu_re), fma(ddq, s, uu_im)
            ddq, ddq_old = fma(one, ddq, fma(direct * 2.0, dq, two * ddq_old)), ddq
        dq, dq_old = fma(one, dq, fma(direct, q, two * dq_old)), dq
        q, q_old = fma(one, q, two * q_old), q
    w = load(geometry, _W_RE * BLOCK + t), load(geometry, _W_IM * BLOCK + t)
    if second:
        _derive(sums, HALF_FWW, FW, t, w)
        _derive(sums, KW, K, t, w)
        _derive(sums, UW, U, t, w)
        _horner(sums, KK, t, w, kk_re, kk_im)
        _horner(sums, KU, t, w, ku_re, ku_im)
        _horner(sums, UU, t, w, uu_re, uu_im)
    _derive(sums, FW, F, t, w)
    _horner(sums, F, t, w, f_re, f_im)
    _horner(sums, K, t, w, k_re, k_im)
    _horner(sums, U, t, w, u_re, u_im)


@njit(cache=True, nogil=True, error_model="numpy")
def evaluate_block(
    columns: Floats,
    offsets: Integers,
    rows: Integers,
    steps: Floats,
    sectorial: Floats,
    factors: Floats,
    points: Floats,
    gm: float,
    radius: float,
    out: Floats,
) -> None:
    """Up to BLOCK epochs. ``factors`` is [row, time]; the first five arguments are a ``Columns``."""
    degrees, (total, count) = rows.size, factors.shape
    groups = (count + LANES - 1) // LANES
    geometry, sums = _aligned(5 * BLOCK).reshape(5, BLOCK), _aligned(2 * ROWS * BLOCK)
    for t in range(count):
        r = np.sqrt(points[t, 0] ** 2 + points[t, 1] ** 2 + points[t, 2] ** 2)
        rho = radius / r
        geometry[_RHO, t], geometry[_RHO2, t], geometry[_U_RHO, t] = rho, rho * rho, rho * points[t, 2] / r
        geometry[_W_RE, t], geometry[_W_IM, t] = rho * points[t, 0] / r, rho * points[t, 1] / r

    # Reducing costs what _RANK epochs do, so it pays from some rank below the mean row count.
    entries = degrees * (degrees + 1) // 2
    most = min(_RANK, int(columns.size / (2 * entries) * (1 - 1.5 * _RANK / count))) if entries > 5 * total else 0
    shares, curves = _aligned(total * _RANK).reshape(total, _RANK), np.empty((_RANK, count))
    rank = factorise(factors, curves, shares, most) if most > 4 else 0
    used, height = (curves, rank) if rank else (factors, total)
    grouped = _aligned(groups * height * LANES).reshape(groups, height, LANES)
    for k in range(height):
        for t in range(count):
            grouped[t // LANES, k, t % LANES] = used[k, t]

    reduced = _aligned(2 * degrees * _RANK)
    for m in range(degrees - 1, -1, -1):
        column, above = columns[offsets[m] : offsets[m + 1]], rows[m:]
        if rank:
            _reduce(column, above, shares, reduced)
            column = reduced
        own = steps[m * degrees - m * (m - 1) // 2 :]
        for group in range(groups):
            t = group * LANES
            if out.shape[1] == 9:
                _sweep(column, above, rank, grouped[group], own, m, sectorial[m], geometry, sums, t, True)
            else:
                _sweep(column, above, rank, grouped[group], own, m, sectorial[m], geometry, sums, t, False)
    table = sums.reshape(ROWS, 2, BLOCK)
    for t in range(count):
        assemble(table, t, points[t], gm / sectorial[0], radius, out[t])
