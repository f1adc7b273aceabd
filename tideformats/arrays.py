"""Array types, and the packed triangle in which coefficients are held.

Degree n and order m stand at index n (n + 1) / 2 + m, so a truncation is a slice.
"""

from __future__ import annotations

import math
from functools import lru_cache
from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Complexes = NDArray[np.complex128]
Integers = NDArray[np.int64]
Booleans = NDArray[np.bool_]

_Index = TypeVar("_Index", int, Integers)
_Scalar = TypeVar("_Scalar", bound=np.generic)


def packed_index(n: _Index, m: _Index) -> _Index:
    return n * (n + 1) // 2 + m


def packed_size(max_degree: int) -> int:
    return (max_degree + 1) * (max_degree + 2) // 2


def packed_degree(size: int) -> int:
    """The degree of the last entry of a triangle of this size."""
    return (math.isqrt(8 * size - 7) - 1) // 2


@lru_cache(maxsize=8)
def degrees_orders(max_degree: int) -> tuple[Integers, Integers]:
    """n and m of every entry.

    >>> [index.tolist() for index in degrees_orders(2)]
    [[0, 1, 1, 2, 2, 2], [0, 0, 1, 0, 1, 2]]
    """
    n = np.repeat(np.arange(max_degree + 1), np.arange(1, max_degree + 2))
    return frozen(n, np.int64), frozen(np.arange(n.size) - n * (n + 1) // 2, np.int64)


def resized(packed: NDArray[_Scalar], max_degree: int) -> NDArray[_Scalar]:
    """A copy whose last axis is cut, or padded with zeros, to a degree."""
    result = np.zeros((*packed.shape[:-1], packed_size(max_degree)), packed.dtype)
    size = min(packed.shape[-1], result.shape[-1])
    result[..., :size] = packed[..., :size]
    return result


def sum_by_degree(packed: Floats) -> Floats:
    """Sum the last axis over the orders of each degree."""
    n = np.arange(packed_degree(packed.shape[-1]) + 1)
    return np.add.reduceat(packed, n * (n + 1) // 2, axis=-1)


def frozen(values: Any, dtype: type[_Scalar]) -> NDArray[_Scalar]:
    """A read-only copy."""
    result = np.array(values, dtype=dtype, order="C")
    result.flags.writeable = False
    return result
