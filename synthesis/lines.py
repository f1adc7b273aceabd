"""Sums over tidal lines."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from tideformats.arrays import Floats
from tideformats.model.doodson import Doodson

_WORTH_COMPILING = 40_000  # lines times epochs


class LineSum:
    """For each row of a matrix, the sum over lines f of ``matrix[row, f]`` times cos and sin theta_f."""

    def __init__(self, lines: Sequence[Doodson], matrix: Floats) -> None:
        used = matrix.any(axis=0)
        self._lines, self._matrix = np.array(lines, np.int64)[used], matrix[:, used]
        self._multipliers = self._lines.astype(np.float64)
        columns, rows = np.nonzero(self._matrix.T)
        starts = np.searchsorted(columns, np.arange(len(self._lines) + 1))
        self._sparse = starts, np.ascontiguousarray(rows), self._matrix[rows, columns]

    def __call__(self, arguments: Floats) -> Floats:
        """Shape (row, cos or sin, time)."""
        out = np.empty((len(self._matrix), 2, len(arguments)))
        if len(self._lines) * len(arguments) > _WORTH_COMPILING:
            from synthesis.kernels.lines import line_sums

            line_sums(np.require(arguments, requirements=["C", "W"]), self._lines, *self._sparse, out)
        else:
            theta = self._multipliers @ arguments.T
            out[:, 0], out[:, 1] = self._matrix @ np.cos(theta), self._matrix @ np.sin(theta)
        return out
