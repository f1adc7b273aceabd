"""Running the kernels over many points, on all cores and in bounded memory."""

from __future__ import annotations

import os
from collections import deque
from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor
from typing import Any

import numpy as np

from synthesis.basis import Basis
from tideformats.arrays import Floats
from tideformats.errors import TideError

_CHUNK = 4096  # epochs whose factors are held at once


def cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def as_points(positions: Any, count: int, radius: float) -> Floats:
    """Shape (count, 3). One position serves every epoch."""
    points = np.array(positions, np.float64, ndmin=2, copy=None)
    if points.shape not in ((count, 3), (1, 3)):
        raise TideError(f"{count} epochs need positions of shape ({count}, 3) or (3,), not {points.shape}")
    squares = np.einsum("ti,ti->t", points, points)
    if not (usable := (squares > (0.9 * radius) ** 2) & (squares < 1e30)).all():
        row = int(np.argmin(usable))
        raise TideError(
            f"position {row} is {np.sqrt(squares[row]):.6g} m from the geocentre\n"
            "  Positions are finite, Earth-fixed and in metres, not kilometres."
        )
    return np.require(points if len(points) == count else points.repeat(count, axis=0), requirements=["C", "W"])


def evaluate(
    basis: Basis,
    factors: Callable[[slice], Floats],
    points: Floats,
    reference: tuple[float, float],
    derivative: int,
    threads: int | None = None,
) -> Floats:
    """The potential, or its first or second derivative: shape (point, 1, 3 or 9). ``reference`` is GM and R."""
    from synthesis.kernels.batch import BLOCK, evaluate_block

    out, columns = np.empty((len(points), 3**derivative)), basis.columns

    def run(block: Floats, start: int) -> None:
        rows = slice(start, start + BLOCK)
        evaluate_block(*columns, np.ascontiguousarray(block), points[rows], *reference, out[rows])

    waiting: deque[Future[None]] = deque()
    pool = ThreadPoolExecutor(threads or cores())
    try:
        for first in range(0, len(points), _CHUNK):
            chunk = factors(slice(first, first + _CHUNK))
            for offset in range(0, chunk.shape[1], BLOCK):
                task = chunk[:, offset : offset + BLOCK], first + offset
                if threads == 1 or len(points) <= BLOCK:
                    run(*task)
                else:
                    waiting.append(pool.submit(run, *task))
            while len(waiting) > max(_CHUNK // BLOCK, 2 * (threads or cores())):
                waiting.popleft().result()
        for future in waiting:
            future.result()
    finally:
        pool.shutdown(cancel_futures=True)
    return out
