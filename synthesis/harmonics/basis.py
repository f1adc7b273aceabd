"""The fields of all sources as one matrix, in tiers of degree so that no zero is multiplied."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from synthesis.harmonics.legendre import recursion
from tideformats.arrays import Floats, Integers, degrees_orders, packed_degree, packed_size


class Tier(NamedTuple):
    """Degrees ``low`` to ``high`` of the rows that reach them, as ``values[C or S, row, nm]``."""

    low: int
    high: int
    values: Floats


class Columns(NamedTuple):
    """The basis order by order, as the batch kernel reads it."""

    values: Floats  # for each m, each n from m, and each row: C and -S
    offsets: Integers  # of each order in the values
    rows: Integers  # at each degree
    steps: Floats  # of the recursion, for each m and n
    sectorial: Floats


@dataclass(frozen=True, eq=False)
class Basis:
    """coefficients(t) = factors(t)[order] @ basis. Rows that reach a higher degree come first."""

    tiers: tuple[Tier, ...]
    order: Integers

    @classmethod
    def of(cls, fields: Sequence[Floats], scales: Sequence[Floats], min_degree: int, max_degree: int) -> Basis:
        """From fields ``[C or S, nm]`` of any degrees, each with a factor for every entry to ``max_degree``."""
        first, last = packed_size(min_degree - 1), packed_size(max_degree)
        used = [np.flatnonzero(field[:, first:last].any(axis=0)) for field in fields]
        degrees = np.array([packed_degree(first + int(nm[-1]) + 1) if nm.size else -1 for nm in used])
        order = np.argsort(-degrees, kind="stable")[: max(1, np.count_nonzero(degrees >= 0))]
        tiers, low = [], min_degree
        while low <= max_degree:
            rows = max(1, int(np.count_nonzero(degrees >= low)))
            # A tier goes on while at least three quarters of its rows do.
            high = int(degrees[order[(3 * rows + 3) // 4 - 1]]) if degrees[order[0]] >= low else max_degree
            start, stop = packed_size(low - 1), packed_size(high)
            values = np.zeros((2, rows, stop - start))
            for place, row in enumerate(order[:rows]):
                part = fields[row][:, start:stop]
                values[:, place, : part.shape[1]] = part * scales[row][start : start + part.shape[1]]
            tiers.append(Tier(low, high, values))
            low = high + 1
        return cls(tuple(tiers), order)

    def __reduce__(self) -> tuple[Any, ...]:
        return Basis, (self.tiers, self.order)  # without what is cached

    @property
    def max_degree(self) -> int:
        return self.tiers[-1].high

    def of_degree(self, n: int) -> Floats | None:
        """``[C or S, row, m]`` of the rows that reach this degree. None below the lowest."""
        for low, high, values in self.tiers:
            if low <= n <= high:
                return values[:, :, packed_size(n - 1) - packed_size(low - 1) :][:, :, : n + 1]
        return None

    def weighted(self, by_degree: Floats) -> Basis:
        weights = by_degree[degrees_orders(self.max_degree)[0]]
        tiers = (
            t._replace(values=t.values * weights[packed_size(t.low - 1) : packed_size(t.high)]) for t in self.tiers
        )
        return Basis(tuple(tiers), self.order)

    @cached_property
    def largest(self) -> float:
        return float(np.max([(-tier.values.min(), tier.values.max()) for tier in self.tiers]))

    def coefficients(self, factors: Floats, from_degree: int, out: Floats) -> Floats:
        """``out[C or S, time, nm]`` from ``factors[row, time]``."""
        first = packed_size(from_degree - 1)
        out[..., : packed_size(self.tiers[0].low - 1) - first] = 0.0
        for low, high, values in self.tiers:
            target = out[..., packed_size(low - 1) - first : packed_size(high) - first]
            np.matmul(factors[: values.shape[1]].T, values, out=target)
        return out

    @cached_property
    def columns(self) -> Columns:
        n, m = degrees_orders(self.max_degree)
        rows = np.zeros(self.max_degree + 1, np.int64)
        for low, high, values in self.tiers:
            rows[low : high + 1] = values.shape[1]
        offsets = np.concatenate([[0], np.cumsum(2 * np.cumsum(rows[::-1])[::-1])])
        packed, at = np.empty(offsets[-1]), 0
        for order in range(self.max_degree + 1):
            for low, high, values in self.tiers:
                degrees = np.arange(max(low, order), high + 1)
                block = values[:, :, degrees * (degrees + 1) // 2 + order - packed_size(low - 1)].T
                packed[at : at + block.size] = block.ravel()
                at += block.size
        packed[1::2] *= -1
        steps, sectorial = recursion(self.max_degree)
        return Columns(packed, offsets, rows, np.ascontiguousarray(steps.T[np.lexsort((n, m))]), sectorial)
