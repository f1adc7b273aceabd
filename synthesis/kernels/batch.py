"""Potential, acceleration or gradient at many points, sixteen at a time.

Order by order, the coefficients of those sixteen epochs are formed, and used while they are in the cache.
The recursion then takes four epochs at a time, since it keeps more values than wider lanes would leave registers for.
"""

from __future__ import annotations

import numpy as np
from numba import types

from synthesis.harmonics import cartesian
from synthesis.harmonics.basis import Columns
from synthesis.harmonics.cartesian import FW, HALF_FWW, KK, KU, KW, ROWS, UU, UW, F, K, U
from synthesis.harmonics.strips import aligned_zeros
from synthesis.kernels.compiling import kernel, part
from synthesis.kernels.lanes import LANES, fma, load, of_width, splat, store
from synthesis.kernels.rank import factorise
from tideformats.arrays import Floats, Integers

BLOCK = 256  # epochs that share one reduction of rank, and one pass over the basis
_RANK = 16  # the most that is worth reducing to
_U_RHO, _RHO2, _RHO, _W_RE, _W_IM = range(5)

_FOUR = 4
_Four, _load_four, _splat_four = of_width(_FOUR)
# With these types stated, numba compiles a function once, and not once for each row that it is called with.
_SUMS, _W = types.float64[:, :, ::1], types.UniTuple(_Four, 2)
_slope, _curvature = part()(cartesian.slope), part()(cartesian.curvature)


@part()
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


@part(types.none(_SUMS, types.intp, types.intp, _W, _Four, _Four), forceinline=True)
def _horner(sums: Floats, row: int, t: int, w: tuple[float, float], re: float, im: float) -> None:
    at = 2 * row * BLOCK + t
    old_re, old_im = _load_four(sums, at), _load_four(sums, at + BLOCK)
    store(sums, at, fma(old_re, w[0], re) - old_im * w[1])
    store(sums, at + BLOCK, fma(old_re, w[1], fma(old_im, w[0], im)))


@part(types.none(_SUMS, types.intp, types.intp, types.intp, _W), forceinline=True)
def _derive(sums: Floats, row: int, of: int, t: int, w: tuple[float, float]) -> None:
    _horner(sums, row, t, w, _load_four(sums, 2 * of * BLOCK + t), _load_four(sums, (2 * of + 1) * BLOCK + t))


@part()
def _coefficients(column: Floats, rows: Integers, rank: int, factors: Floats, fields: Floats) -> None:
    """One order of sixteen epochs, into ``fields[degree, C or -S, epoch]``."""
    # A reduced column has all its C and then all its S at each degree. The basis has them in pairs.
    stride, to_s = (1, _RANK) if rank else (2, 1)
    at = 0
    for i in range(rows.size):
        c, s = splat(0.0), splat(0.0)
        for k in range(rank if rank else rows[i]):
            factor = load(factors, k * LANES)
            c = fma(factor, column[np.uintp(at + k * stride)], c)
            s = fma(factor, column[np.uintp(at + k * stride + to_s)], s)
        at += 2 * (_RANK if rank else rows[i])
        store(fields, 2 * i * LANES, c)
        store(fields, (2 * i + 1) * LANES, s)


@part(forceinline=True)
def _sweep(
    fields: Floats, steps: Floats, m: int, start: float, geometry: Floats, sums: Floats, t: int, second: np.bool_
) -> None:
    """One order, up the degrees, for the four epochs from ``t``."""
    u_rho, rho2 = _load_four(geometry, _U_RHO * BLOCK + t), _load_four(geometry, _RHO2 * BLOCK + t)
    rho, zero = _load_four(geometry, _RHO * BLOCK + t), _splat_four(0.0)
    q, q_old, dq, dq_old, ddq, ddq_old = _splat_four(start), zero, zero, zero, zero, zero
    f_re = f_im = k_re = k_im = u_re = u_im = kk_re = kk_im = ku_re = ku_im = uu_re = uu_im = zero
    lane = t % LANES
    for i in range(len(steps)):
        c, s = _load_four(fields, 2 * i * LANES + lane), _load_four(fields, (2 * i + 1) * LANES + lane)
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
    w = _load_four(geometry, _W_RE * BLOCK + t), _load_four(geometry, _W_IM * BLOCK + t)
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


@part()
def _assemble(sums: Floats, point: Floats, gm: float, radius: float, out: Floats) -> None:
    """From ``sums[row, real or imaginary]`` to 1, 3 or 9 numbers, as the size of ``out`` asks."""
    r = np.sqrt(point[0] * point[0] + point[1] * point[1] + point[2] * point[2])
    rho, s = radius / r, (point[0] / r, point[1] / r, point[2] / r)
    if out.size == 1:
        out[0] = gm / r * sums[F, 0]
    elif out.size == 3:
        slope = _slope(sums[K, 0], sums[U, 0], sums[FW, 0], sums[FW, 1], s, rho)
        for i in range(3):
            out[i] = gm / (r * r) * slope[i]
    else:
        _curvature(sums, s, rho, gm / (r * r * r), out)


@kernel()
def _evaluate(
    columns: Floats,
    offsets: Integers,
    rows: Integers,
    steps: Floats,
    sectorial: Floats,
    factors: Floats,
    points: Floats,
    gm: float,
    radius: float,
    most: int,
    room: tuple[Floats, ...],
    out: Floats,
) -> None:
    degrees, count = rows.size, factors.shape[1]
    geometry, sums, shares, curves, rest, norms, grouped, reduced, fields = room
    for t in range(count):
        x, y, z = points[t, 0], points[t, 1], points[t, 2]
        r = np.sqrt(x * x + y * y + z * z)
        rho = radius / r
        geometry[_RHO, t], geometry[_RHO2, t], geometry[_U_RHO, t] = rho, rho * rho, rho * z / r
        geometry[_W_RE, t], geometry[_W_IM, t] = rho * x / r, rho * y / r

    rank = factorise(rest, curves, shares, norms, most) if most > 4 else 0
    used, height = (curves, rank) if rank else (factors, len(factors))
    for k in range(height):
        for t in range(count):
            grouped[t // LANES, k, t % LANES] = used[k, t]

    for m in range(degrees - 1, -1, -1):
        column, above = columns[offsets[m] : offsets[m + 1]], rows[m:]
        if rank:
            _reduce(column, above, shares, reduced)
            column = reduced
        own = steps[m * degrees - m * (m - 1) // 2 :][: degrees - m]
        for first in range(0, count, LANES):
            _coefficients(column, above, rank, grouped[first // LANES], fields)
            for t in range(first, min(first + LANES, count), _FOUR):
                if out.shape[1] == 9:  # Each of the two calls becomes a loop of its own.
                    _sweep(fields, own, m, sectorial[m], geometry, sums, t, np.bool_(True))
                else:
                    _sweep(fields, own, m, sectorial[m], geometry, sums, t, np.bool_(False))
    for t in range(count):
        _assemble(sums[:, :, t], points[t], gm / sectorial[0], radius, out[t])


def evaluate_run(
    columns: Columns, factors: Floats, points: Floats, reference: tuple[float, float], out: Floats
) -> None:
    """Any number of epochs, block by block. ``factors`` is [row, time], and ``reference`` is GM and R."""
    degrees, total = columns.rows.size, len(factors)
    entries = degrees * (degrees + 1) // 2
    # numpy makes the working arrays, since numba is slow to compile that.
    geometry, sums, shares = aligned_zeros(5, BLOCK), aligned_zeros(ROWS, 2, BLOCK), aligned_zeros(total, _RANK)
    curves, rest, norms = aligned_zeros(_RANK, BLOCK), aligned_zeros(total, BLOCK), np.empty((2, total))
    grouped, reduced = aligned_zeros(BLOCK // LANES, max(total, _RANK), LANES), aligned_zeros(2 * degrees * _RANK)
    room = geometry, sums, shares, curves, rest, norms, grouped, reduced, aligned_zeros(degrees, 2, LANES)
    for first in range(0, len(points), BLOCK):
        rows = slice(first, first + BLOCK)
        block, count = np.ascontiguousarray(factors[:, rows]), len(points[rows])
        # Reducing costs what _RANK epochs do, so it pays from some rank below the mean row count.
        gain = columns.values.size / (2 * entries) * (1 - 1.5 * _RANK / count)
        most = min(_RANK, int(gain)) if entries > 5 * total else 0
        sums.fill(0.0)
        shares.fill(0.0)
        rest[:, :count], rest[:, count:] = block, 0.0
        _evaluate(*columns, block, points[rows], *reference, most, room, out[rows])
