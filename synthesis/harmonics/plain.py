"""The potential and its derivatives in numpy alone: one degree at a time, for all orders and many points.

The symbols are those of ``cartesian``. The derivative of Q_nm by s_z is a multiple of Q_n,m+1, so one
recursion serves every derivative.
"""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from synthesis.harmonics.basis import Basis
from synthesis.harmonics.cartesian import FW, HALF_FWW, KK, KU, KW, ROWS, UU, UW, F, K, U, curvature, slope
from synthesis.harmonics.legendre import order_steps, recursion
from tideformats.arrays import Complexes, Floats, packed_degree, packed_size

_ELEMENTS = 48_000  # orders times points: long rows for numpy, in working arrays that stay in the cache


def _blocks(count: int, max_degree: int) -> list[slice]:
    size = max(128, _ELEMENTS // (max_degree + 1))
    return [slice(first, first + size) for first in range(0, count, size)]


def _of_degree(n: int) -> slice:
    return slice(packed_size(n - 1), packed_size(n))


class _Places:
    """Points, as the recursion needs them. All Q_nm carry one scale, which the powers undo."""

    def __init__(self, points: Floats, reference: tuple[float, float], max_degree: int) -> None:
        self.gm, self.max_degree = reference[0], max_degree
        self.distance = np.linalg.norm(points, axis=1)
        self.direction = np.ascontiguousarray(points.T) / self.distance
        self.rho = reference[1] / self.distance

    def legendre(self) -> Iterator[tuple[int, Floats]]:
        """Each degree n with its Q_nm as [m, point], which the next step overwrites."""
        steps, sectorial = recursion(self.max_degree)
        q, before, term = np.zeros((3, self.max_degree + 1, self.rho.size))
        for n in range(self.max_degree + 1):
            q[n] = sectorial[n]
            now, following = q[: n + 1], before[: n + 1]
            yield n, now
            a, minus_b = steps[:, _of_degree(n), None]
            following *= minus_b
            np.multiply(now, self.direction[2], out=term[: n + 1])
            term[: n + 1] *= a
            following += term[: n + 1]
            q, before = before, q

    def powers(self) -> Complexes:
        """(s_x + i s_y)^m as [m, point]."""
        powers = np.empty((self.max_degree + 1, self.rho.size), np.complex128)
        powers[0] = 1 / recursion(self.max_degree)[1][0]
        powers[1:] = self.direction[0] + 1j * self.direction[1]
        return np.asarray(np.cumprod(powers, axis=0), np.complex128)

    def by_w(self, powers: Complexes) -> Complexes:
        """The derivative of the powers by w."""
        lowered = np.zeros_like(powers)
        lowered[1:] = powers[:-1] * np.arange(1, len(powers))[:, None] / self.rho
        return lowered

    def assemble(self, sums: Complexes, derivative: int) -> Floats:
        """From [row, ..., point] to [..., point, 1, 3 or 9]."""
        unit = self.gm / self.distance ** (1 + derivative)
        parts = np.empty((3**derivative, *sums.shape[1:]))
        if derivative == 0:
            parts[0] = unit * sums[F].real
        elif derivative == 1:
            parts[:] = slope(sums[K].real, sums[U].real, sums[FW].real, sums[FW].imag, self.direction, self.rho)
            parts *= unit
        else:
            curvature(np.stack([sums.real, sums.imag], axis=1), self.direction, self.rho, unit, parts)
        return np.moveaxis(parts, 0, -1)


def _by_order(basis: Basis, factors: Floats, places: _Places, derivative: int) -> dict[int, Floats]:
    """The rows that are no derivative by w, summed over the degrees alone: each is [C or S, m, point]."""
    shape = (2, basis.max_degree + 1, places.rho.size)
    # For each derivative by s_z, the rows that weight it by 1, by n + 1, and by (n + 1)(n + 2).
    wanted = [rows[: derivative + 1 - times] for times, rows in enumerate([(F, K, KK), (U, KU), (UU,)])]
    totals = {row: np.zeros(shape) for rows in wanted[: derivative + 1] for row in rows}
    fields, terms = np.empty((2, *shape))
    raising = order_steps(basis.max_degree)
    for n, q in places.legendre():
        if (values := basis.of_degree(n)) is None:
            continue
        field = np.matmul(values.swapaxes(1, 2), factors[: values.shape[1]] * places.rho**n, out=fields[:, : n + 1])
        for times in range(min(derivative, n) + 1):
            orders = n + 1 - times
            if times:
                q = q[1:] * raising[_of_degree(n)][:orders, None]
            term = np.multiply(field[:, :orders], q, out=terms[:, :orders])
            for weight, row in enumerate(wanted[times]):
                if weight:
                    term *= n + weight
                totals[row][:, :orders] += term
    return totals


def _block(basis: Basis, factors: Floats, places: _Places, derivative: int) -> Floats:
    totals = {row: c - 1j * s for row, (c, s) in _by_order(basis, factors, places, derivative).items()}
    sums, powers = np.zeros((ROWS, places.rho.size), np.complex128), places.powers()
    for row, total in totals.items():
        sums[row] = (total * powers).sum(axis=0)
    if derivative:
        lowered = places.by_w(powers)
        sums[FW] = (totals[F] * lowered).sum(axis=0)
    if derivative == 2:
        sums[KW], sums[UW] = (totals[K] * lowered).sum(axis=0), (totals[U] * lowered).sum(axis=0)
        sums[HALF_FWW] = (totals[F] * places.by_w(lowered)).sum(axis=0) / 2
    return places.assemble(sums, derivative)


@np.errstate(all="ignore")  # Callers refuse a result that is not finite.
def sum_at_points(
    basis: Basis, factors: Floats, points: Floats, reference: tuple[float, float], derivative: int
) -> Floats:
    """The sum of the basis with ``factors[row, point]``: shape (point, 1, 3 or 9). ``reference`` is GM and R."""
    out = np.empty((len(points), 3**derivative))
    for rows in _blocks(len(points), basis.max_degree):
        out[rows] = _block(basis, factors[:, rows], _Places(points[rows], reference, basis.max_degree), derivative)
    return out


@np.errstate(all="ignore")
def each_at_points(fields: Floats, points: Floats, reference: tuple[float, float], derivative: int) -> Floats:
    """The potential or the acceleration of each of ``fields[field, C or S, nm]``: shape (field, point, 1 or 3)."""
    max_degree = packed_degree(fields.shape[2])
    out, raising = np.empty((len(fields), len(points), 3**derivative)), order_steps(max_degree)
    for rows in _blocks(len(points), max_degree):
        places = _Places(points[rows], reference, max_degree)
        powers = places.powers()
        lowered = places.by_w(powers)
        sums = np.zeros((FW + 1, len(fields), places.rho.size), np.complex128)
        for n, q in places.legendre():
            coefficients, q = fields[:, 0, _of_degree(n)] - 1j * fields[:, 1, _of_degree(n)], q * places.rho**n
            term = coefficients @ (q * powers[: n + 1])
            sums[F] += term
            if derivative:
                sums[K] += (n + 1) * term
                sums[U] += (coefficients * raising[_of_degree(n)])[:, :n] @ (q[1:] * powers[:n])
                sums[FW] += coefficients @ (q * lowered[: n + 1])
        out[:, rows] = places.assemble(sums, derivative)
    return out
