"""The weights of interpolation by a polynomial, in space or in time."""

from __future__ import annotations

import numpy as np

from tideformats.arrays import Floats


def lagrange_weights(offsets: Floats) -> Floats:
    """From each node's distance to the place that is wanted. The nodes run along the first axis."""
    weights = np.empty_like(offsets)
    for node in range(len(offsets)):
        others = np.delete(offsets, node, axis=0)
        weights[node] = np.prod(others / (others - offsets[node]), axis=0)
    return weights
