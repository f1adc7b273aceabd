"""Over a few hours, the factors of any number of waves are combinations of about a dozen curves."""

from __future__ import annotations

import numpy as np

from synthesis.kernels.compiling import part
from synthesis.kernels.lanes import LANES, fma, load, splat, store, total
from tideformats.arrays import Floats

TOLERANCE = 5e-13  # RMS over the block, of each factor's own size


@part()
def factorise(rest: Floats, curves: Floats, shares: Floats, norms: Floats, most: int) -> int:
    """Find factors[k] = sum over j < rank of shares[k, j] curves[j], by Gram-Schmidt with pivoting.

    ``rest`` comes with the factors, in whole lanes, and is used up. ``norms`` is room for two numbers a row.
    Returns the rank, or 0 if it would exceed ``most``. Nothing is assumed of the epochs: a leap
    second or a jump in a source only raises the rank.
    """
    rows, count = rest.shape
    sizes, left = norms[0], norms[1]
    for k in range(rows):
        squares = splat(0.0)
        for at in range(k * count, (k + 1) * count, LANES):
            squares = fma(load(rest, at), load(rest, at), squares)
        sizes[k] = np.sqrt(total(squares))
        left[k], scale = (1.0, 1 / sizes[k]) if sizes[k] > 0 else (0.0, 0.0)
        for at in range(k * count, (k + 1) * count, LANES):
            store(rest, at, load(rest, at) * scale)
    for rank in range(most + 1):
        pivot = 0
        for k in range(rows):
            if left[k] > left[pivot]:
                pivot = k
        if left[pivot] <= TOLERANCE * TOLERANCE:
            return rank
        if rank == most:
            break
        curve, scale = curves[rank], 1 / np.sqrt(left[pivot])
        for t in range(0, count, LANES):
            store(curve, t, load(rest, pivot * count + t) * scale)
        for k in range(rows):
            products = squares = splat(0.0)
            for t in range(0, count, LANES):
                products = fma(load(rest, k * count + t), load(curve, t), products)
            share = total(products)
            for t in range(0, count, LANES):
                remainder = fma(load(curve, t), -share, load(rest, k * count + t))
                store(rest, k * count + t, remainder)
                squares = fma(remainder, remainder, squares)
            shares[k, rank], left[k] = share * sizes[k], total(squares)
    return 0
