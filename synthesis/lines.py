"""Sums over tidal lines."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property

import numpy as np

from synthesis.kernels import choice
from tideformats.arrays import Complexes, Floats, Integers
from tideformats.model.doodson import Doodson

_FEW = 4000  # lines times epochs, up to which a sine and a cosine for each is the quickest way
_PIECE = 20_000  # lines times epochs whose phasors stay in the cache
_SECONDS = 6e-9  # for a line at an epoch, in numpy


def _powers(phasors: Complexes, top: int) -> Complexes:
    """``[k, argument, time]`` for k from 0 to top and then from -top to -1, so that k is its own index."""
    powers = np.ones((2 * top + 1, *phasors.shape), np.complex128)
    for k in range(1, top + 1):
        np.multiply(powers[k - 1], phasors, out=powers[k])
    np.conjugate(powers[top:0:-1], out=powers[top + 1 :])
    return powers


class LineSum:
    """For each row of a matrix, the sum over lines f of ``matrix[row, f]`` times cos and sin theta_f."""

    def __init__(self, lines: Sequence[Doodson], matrix: Floats) -> None:
        used = matrix.any(axis=0)
        self._lines, self._matrix = np.array(lines, np.int64)[used], matrix[:, used]
        self._multipliers = self._lines.astype(np.float64)

    @cached_property
    def _sparse(self) -> tuple[Integers, Integers, Floats]:
        columns, rows = np.nonzero(self._matrix.T)
        starts = np.searchsorted(columns, np.arange(len(self._lines) + 1))
        return starts, np.ascontiguousarray(rows), self._matrix[rows, columns]

    @cached_property
    def _halves(self) -> list[tuple[Integers, Integers]]:
        """For tau, s and h, and for p, N' and ps: the distinct multipliers as [argument, set], and each line's set."""
        halves = []
        for multipliers in (self._lines[:, :3], self._lines[:, 3:]):
            _, firsts, sets = np.unique(multipliers @ [1 << 32, 1 << 16, 1], return_index=True, return_inverse=True)
            halves.append((multipliers[firsts].T, sets))
        return halves

    def _by_products(self, arguments: Floats, out: Floats) -> None:
        """exp(i theta) as a product of the arguments' powers. Many lines share each half of that product."""
        (fast, fast_sets), (slow, slow_sets) = self._halves
        top, size = int(np.abs(self._lines).max()), max(32, _PIECE // (len(self._lines) + 60))
        for first in range(0, len(arguments), size):
            powers = _powers(np.exp(1j * arguments[first : first + size].T), top)
            phasors = (powers[fast[0], 0] * powers[fast[1], 1] * powers[fast[2], 2])[fast_sets]
            phasors *= (powers[slow[0], 3] * powers[slow[1], 4] * powers[slow[2], 5])[slow_sets]
            sums = self._matrix @ np.ascontiguousarray(phasors).view(np.float64)
            out[:, 0, first : first + size], out[:, 1, first : first + size] = sums[:, ::2], sums[:, 1::2]

    def __call__(self, arguments: Floats) -> Floats:
        """Shape (row, cos or sin, time)."""
        out, size = np.empty((len(self._matrix), 2, len(arguments))), len(self._lines) * len(arguments)
        if size > _FEW and choice.compiles("lines", size * _SECONDS):
            from synthesis.kernels.lines import line_sums

            line_sums(arguments, self._lines, self._sparse, out)
            choice.paid("lines")
        elif size > _FEW and len(self._lines) > 6:
            self._by_products(arguments, out)
        else:
            theta = self._multipliers @ arguments.T
            out[:, 0], out[:, 1] = self._matrix @ np.cos(theta), self._matrix @ np.sin(theta)
        return out
