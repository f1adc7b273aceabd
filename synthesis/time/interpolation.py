"""Interpolation by the polynomial through the nearest nodes."""

from __future__ import annotations

from typing import Any

import numpy as np

from tideformats.arrays import Floats, Integers
from tideformats.grids.lagrange import lagrange_weights


def nodes_around(places: Integers, step: int, points: int) -> Integers:
    """The multiples of ``step`` that put each place in the middle of ``points`` of them."""
    cells = np.unique(places // step)[:, None]
    return np.asarray(np.unique(cells + np.arange(1 - points // 2, 1 + points // 2)) * step)


class Interpolation:
    """From values at rising ``nodes`` to values at ``places``, by Lagrange's formula on ``points`` nodes.

    The nodes need not be evenly spaced. Near the ends the outermost nodes are used. The weights are
    computed once, so one object serves any number of quantities.
    """

    def __init__(self, nodes: Any, places: Any, points: int) -> None:
        points = min(points, len(nodes))
        first = np.clip(np.searchsorted(nodes, places, "right") - points // 2, 0, len(nodes) - points)
        self._rows = first + np.arange(points)[:, None]
        self._weights = lagrange_weights((nodes[self._rows] - places).astype(np.float64))

    def __call__(self, values: Floats) -> Floats:
        """From shape (node, ...) to shape (place, ...)."""
        result = np.zeros((self._rows.shape[1], *values.shape[1:]))
        for rows, weights in zip(self._rows, self._weights, strict=True):
            result += weights.reshape(-1, *[1] * (values.ndim - 1)) * values[rows]
        return result
