"""The acceleration at one epoch and point, with the recursion running for four orders at once.

``harmonics.strips`` describes the arrays. Importing this module compiles the kernel.
"""

from __future__ import annotations

import math
from typing import Any

import numpy as np
from numba import from_dtype, types

from synthesis.harmonics import cartesian
from synthesis.harmonics.strips import BAD_POSITION, FINE, HEADER, HELD, LAST, NOT_FINITE, OUTSIDE, TERMS, WIDTH
from synthesis.kernels.compiling import kernel, part
from synthesis.kernels.lanes import fma, of_width, store
from synthesis.kernels.memory import by_address, exchange, floats_at, integers_at, on_stack
from tideformats.arrays import Floats

Vector = tuple[float, float, float]

_, _load, _splat = of_width(WIDTH)
_header_at = by_address(from_dtype(HEADER))
_int: Any = np.int64  # Given a bare constant, numba would compile a function anew for that value.
_slope = part()(cartesian.slope)
_PAIR = 2 * WIDTH  # a C and an S for each lane
# The working array holds the Chebyshev polynomials, a strip's six sums, and the factors.
_SUMS = TERMS
_FACTORS = _SUMS + 6 * WIDTH


@part(forceinline=True)
def _combine(fields: Any, at: int, weights: Any, first: int, count: int) -> Any:
    """The weighted sum of ``count`` pairs."""
    c = s = _splat(0.0)
    for k in range(count):
        c = fma(_load(fields, at + k * _PAIR), weights[first + k], c)
        s = fma(_load(fields, at + k * _PAIR + WIDTH), weights[first + k], s)
    return c, s


@part()
def _hold(plan: Any, piece: int) -> None:
    """Turn the factors' polynomials of a piece into those of the coefficients."""
    counts, values, held = integers_at(plan.counts), floats_at(plan.values), floats_at(plan.held)
    terms, rows = floats_at(plan.terms), plan.rows
    at = to = _int(0)
    for first in range((plan.degrees - 1) // WIDTH * WIDTH, -1, -WIDTH):
        for n in range(first, plan.degrees):
            if counts[n] > TERMS:
                for term in range(0, TERMS, 3):  # Three sums at once, so that none waits for its last addition.
                    c0 = s0 = c1 = s1 = c2 = s2 = _splat(0.0)
                    row = (piece * TERMS + term) * rows
                    for k in range(counts[n]):
                        c, s = _load(values, at + k * _PAIR), _load(values, at + k * _PAIR + WIDTH)
                        w0, w1, w2 = terms[row + k], terms[row + rows + k], terms[row + 2 * rows + k]
                        c0, c1, c2 = fma(c, w0, c0), fma(c, w1, c1), fma(c, w2, c2)
                        s0, s1, s2 = fma(s, w0, s0), fma(s, w1, s1), fma(s, w2, s2)
                    for lanes in (c0, s0, c1, s1, c2, s2):
                        store(held, to, lanes)
                        to += WIDTH
            at += counts[n] * _PAIR


@part()
def _sum(plan: Any, work: Any, is_held: bool, x: float, y: float, z: float) -> Vector:
    """The Earth-fixed acceleration."""
    counts, values, held = integers_at(plan.counts), floats_at(plan.values), floats_at(plan.held)
    steps, sectorial = floats_at(plan.steps), floats_at(plan.sectorial)
    r = math.sqrt(x * x + y * y + z * z)
    rho, direction = plan.radius / r, (x / r, y / r, z / r)
    u_rho, rho2, w = rho * direction[2], rho * rho, complex(rho * direction[0], rho * direction[1])
    f = k = u = fw = 0j
    at = held_at = step_at = _int(0)
    for first in range((plan.degrees - 1) // WIDTH * WIDTH, -1, -WIDTH):
        q = _load(sectorial, first)
        q_old = dq = dq_old = f_re = f_im = k_re = k_im = u_re = u_im = _splat(0.0)
        for n in range(first, plan.degrees):
            if is_held and counts[n] > TERMS:
                c, s = _combine(held, held_at, work, _int(0), _int(TERMS))
                held_at += TERMS * _PAIR
            else:
                c, s = _combine(values, at, work, _int(_FACTORS), counts[n])
            at += counts[n] * _PAIR
            weighted = q * (n + 1.0)  # that of the first lane; the others get the rest below
            f_re, f_im = fma(q, c, f_re), fma(q, s, f_im)
            k_re, k_im = fma(weighted, c, k_re), fma(weighted, s, k_im)
            u_re, u_im = fma(dq, c, u_re), fma(dq, s, u_im)
            a, two = _load(steps, step_at), _load(steps, step_at + WIDTH) * rho2
            step_at += _PAIR
            dq, dq_old = fma(a * u_rho, dq, fma(a * rho, q, two * dq_old)), dq
            q, q_old = fma(a * u_rho, q, two * q_old), q
        for place, lanes in enumerate((f_re, f_im, k_re, k_im, u_re, u_im)):
            store(work, _SUMS + place * WIDTH, lanes)
        for lane in range(WIDTH - 1, -1, -1):  # Horner's rule, down the orders
            own = _SUMS + lane
            own_f = complex(work[own], work[own + WIDTH])
            fw = fw * w + f
            f = f * w + own_f
            k = k * w + (complex(work[own + 2 * WIDTH], work[own + 3 * WIDTH]) + lane * own_f)
            u = u * w + complex(work[own + 4 * WIDTH], work[own + 5 * WIDTH])
    slope, unit = _slope(k.real, u.real, fw.real, fw.imag, direction, rho), plan.gm / sectorial[0] / (r * r)
    return unit * slope[0], unit * slope[1], unit * slope[2]


@part(forceinline=True)
def _turned(matrix: Any, at: int, down: int, across: int, v: Vector) -> Vector:
    """A matrix times a vector. ``down`` and ``across`` are its strides, so exchanging them transposes it."""
    return (
        matrix[at] * v[0] + matrix[at + across] * v[1] + matrix[at + 2 * across] * v[2],
        matrix[at + down] * v[0] + matrix[at + down + across] * v[1] + matrix[at + down + 2 * across] * v[2],
        matrix[at + 2 * down] * v[0]
        + matrix[at + 2 * down + across] * v[1]
        + matrix[at + 2 * down + 2 * across] * v[2],
    )


@part(forceinline=True)
def _factors(plan: Any, tai: int, work: Any) -> int:
    """Put the Chebyshev polynomials and the factors into ``work``, and return the piece."""
    edges, terms = integers_at(plan.edges), floats_at(plan.terms)
    piece, beyond = _int(0), plan.pieces
    while beyond - piece > 1:
        middle = (piece + beyond) >> 1
        piece, beyond = (middle, beyond) if edges[middle] <= tai else (piece, middle)
    x = 2 * (tai - edges[piece]) / (edges[piece + 1] - edges[piece]) - 1
    work[0], work[1] = 1.0, x
    for term in range(2, TERMS):
        work[term] = 2 * x * work[term - 1] - work[term - 2]
    for row in range(0, plan.rows, WIDTH):
        total = _splat(0.0)
        for term in range(TERMS):
            total = fma(_load(terms, (piece * TERMS + term) * plan.rows + row), work[term], total)
        store(work, _FACTORS + row, total)
    return int(piece)


@kernel(
    types.int64(types.int64, types.int64, types.float64, types.Array(types.float64, 1, "A", True), types.float64[::1])
)
def accelerate(address: int, start: int, seconds: float, position: Floats, out: Floats) -> int:
    """At ``seconds`` from the nanosecond ``start`` of TAI, by the ``Plan`` at that address. Returns a status."""
    plan = _header_at(address)
    edges, state = integers_at(plan.edges), integers_at(plan.state)
    if not abs(seconds) < 3e9:
        return OUTSIDE
    tai = start + round(seconds * 1e9)
    if not edges[0] <= tai < edges[plan.pieces]:
        return OUTSIDE
    if position.size != 3:
        return BAD_POSITION
    point = position[0], position[1], position[2]
    if not 0.81 * plan.radius * plan.radius < point[0] * point[0] + point[1] * point[1] + point[2] * point[2] < 1e30:
        return BAD_POSITION
    work = on_stack(_FACTORS + plan.rows)
    piece = _factors(plan, tai, work)
    one, three, matrix = _int(1), _int(3), _FACTORS + plan.rotation
    if plan.rotation:
        point = _turned(work, matrix, three, one, point)

    # A thread that finds the held coefficients in use sums the basis instead, and so none ever waits.
    has_lock = edges[piece + 1] - edges[piece] > 1 and exchange(state, 1) == 0
    if has_lock:
        if state[HELD] != edges[piece] and state[LAST] == edges[piece]:  # It pays from the second call on.
            _hold(plan, piece)
            state[HELD] = edges[piece]
        state[LAST] = edges[piece]
    found = _sum(plan, work, has_lock and state[HELD] == edges[piece], *point)
    if has_lock:
        exchange(state, 0)

    if plan.rotation:
        found = _turned(work, matrix, one, three, found)
    out[0], out[1], out[2] = found
    return FINE if math.isfinite(found[0] + found[1] + found[2]) else NOT_FINITE
