"""The basis and a timetable as the single-epoch kernel reads them, all behind one address.

The kernel takes a strip of four orders at a time, from the highest strip down. It climbs each in
steps: at step i, the lane of order m is at degree m + i.
"""

from __future__ import annotations

import math
from typing import Any, NamedTuple

import numpy as np

from synthesis.harmonics.basis import Basis
from synthesis.harmonics.legendre import recursion
from tideformats.arrays import Floats, Integers, packed_index, packed_size

WIDTH = 4
TERMS = 12  # Twelve Chebyshev terms hold an hour of M8 to 1e-12.

#: What the kernel returns.
FINE, OUTSIDE, BAD_POSITION, NOT_FINITE = range(4)

#: In ``Strips.state``, after a lock: the start of the piece that is held, and that of the last call's piece.
HELD, LAST = 1, 2

_ADDRESSES = ("edges", "terms", "counts", "values", "steps", "sectorial", "held", "state")
HEADER = np.dtype(
    [("gm", np.float64), ("radius", np.float64)]
    + [(name, np.int64) for name in ("degrees", "pieces", "rows", "rotation", *_ADDRESSES)]
)


class Timetable(NamedTuple):
    """Functions of time. Piece i runs from ``edges[i]`` to just before ``edges[i + 1]``, in nanoseconds of TAI."""

    edges: Integers
    terms: Floats  # [piece, Chebyshev term, row]


def aligned_zeros(*shape: int) -> Floats:
    """An array that starts on a cache line, so that no vector straddles two."""
    spare = np.zeros(math.prod(shape) + 8)
    start = -spare.ctypes.data % 64 // 8
    return spare[start : start + spare.size - 8].reshape(shape)


class Strips:
    """A basis, with room for the coefficients of one piece of time as polynomials.

    Those are quicker to sum than the basis wherever it has more rows than they have terms.
    """

    def __init__(self, basis: Basis, reference: tuple[float, float]) -> None:
        self.reference, self.degrees, self.rows = reference, basis.max_degree + 1, basis.order.size
        #: The rows at each degree of a step's first lane.
        self.counts = np.zeros(self.degrees, np.int64)
        for _, high, values in reversed(basis.tiers):
            self.counts[: high + 1] = values.shape[1]
        firsts = range(0, self.degrees, WIDTH)[::-1]
        #: [strip, step, row, C or -S, lane]
        self.values = aligned_zeros(2 * WIDTH * sum(int(self.counts[first:].sum()) for first in firsts))
        #: [strip, step, term, C or -S, lane], for the steps with more rows than terms.
        self.held = aligned_zeros(2 * WIDTH * TERMS * sum(int((self.counts[first:] > TERMS).sum()) for first in firsts))
        self.state = np.array([0, np.iinfo(np.int64).min, np.iinfo(np.int64).min])
        steps, sectorial = recursion(basis.max_degree)
        self.sectorial = np.append(sectorial, np.zeros(WIDTH))
        at, by_strip = 0, []
        for first in firsts:
            m = first + np.arange(WIDTH)
            n = m + np.arange(self.degrees - first)[:, None]
            entries = packed_index(n, m)
            by_strip.append((steps.take(entries, axis=1, mode="clip") * (n < self.degrees)).swapaxes(0, 1).ravel())
            starts = at + 2 * WIDTH * (np.cumsum(self.counts[first:]) - self.counts[first:])
            for low, high, values in basis.tiers:
                step, lane = np.nonzero((n >= low) & (n <= high))
                block = values[:, :, entries[step, lane] - packed_size(low - 1)]
                places = starts[step] + lane + 2 * WIDTH * np.arange(values.shape[1])[:, None]
                self.values[places], self.values[places + WIDTH] = block[0], -block[1]
            at += 2 * WIDTH * int(self.counts[first:].sum())
        #: [strip, step, a or -b, lane] of the recursion.
        self.steps = np.concatenate(by_strip)


class Plan:
    """Strips and a timetable of their factors. ``address`` is good for as long as this object lives.

    Further rows in the timetable are the matrix from the caller's frame to the Earth-fixed one.
    """

    def __init__(self, strips: Strips, timetable: Timetable) -> None:
        pieces, _, rows = timetable.terms.shape
        self.first, self.end = int(timetable.edges[0]), int(timetable.edges[-1])
        self._strips, self._edges = strips, np.ascontiguousarray(timetable.edges, np.int64)
        self._terms = np.zeros((pieces, TERMS, -(-rows // WIDTH) * WIDTH))
        self._terms[..., :rows] = timetable.terms
        self._timetable = Timetable(self._edges, self._terms[..., :rows])
        arrays = self._edges, self._terms, *(getattr(strips, name) for name in _ADDRESSES[2:])
        sizes = strips.degrees, pieces, self._terms.shape[2], strips.rows if rows > strips.rows else 0
        self._header = np.array([(*strips.reference, *sizes, *(array.ctypes.data for array in arrays))], HEADER)
        self.address: int = self._header.ctypes.data

    def __reduce__(self) -> tuple[Any, ...]:
        return Plan, (self._strips, self._timetable)  # An address means nothing to a copy.
