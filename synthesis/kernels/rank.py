"""Over a few hours, the factors of any number of waves are combinations of about a dozen curves."""

from __future__ import annotations

import numpy as np
from numba import njit

from tideformats.arrays import Floats

TOLERANCE = 5e-13  # RMS over the block, of each factor's own size


@njit(cache=True, nogil=True, fastmath=True, error_model="numpy")
def factorise(factors: Floats, curves: Floats, shares: Floats, most: int) -> int:
    """Find factors[k] = sum over j < rank of shares[k, j] curves[j], by Gram-Schmidt with pivoting.

    Returns the rank, or 0 if it would exceed ``most``. Nothing is assumed of the epochs: a leap
    second or a jump in a source only raises the rank.
    """
    rows, count = factors.shape
    rest, sizes, left = np.empty((rows, count)), np.empty(rows), np.empty(rows)
    for k in range(rows):
        square = 0.0
        for t in range(count):
            square += factors[k, t] * factors[k, t]
        sizes[k], left[k] = np.sqrt(square), 1.0 if square > 0 else 0.0
        scale = 1 / sizes[k] if square > 0 else 0.0
        for t in range(count):
            rest[k, t] = factors[k, t] * scale
    shares[:] = 0.0
    for rank in range(most + 1):
        pivot = np.argmax(left)
        if left[pivot] <= TOLERANCE**2:
            return rank
        if rank == most:
            break
        curve, scale = curves[rank], 1 / np.sqrt(left[pivot])
        for t in range(count):
            curve[t] = rest[pivot, t] * scale
        for k in range(rows):
            row, share, square = rest[k], 0.0, 0.0
            for t in range(count):
                share += row[t] * curve[t]
            for t in range(count):
                row[t] -= share * curve[t]
                square += row[t] * row[t]
            shares[k, rank], left[k] = share * sizes[k], square
    return 0
