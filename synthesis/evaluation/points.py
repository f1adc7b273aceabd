"""A basis at many points, in bounded memory: in numpy, or by the kernel on all cores."""

from __future__ import annotations

import os
from collections import deque
from collections.abc import Callable

import numpy as np

from synthesis.harmonics.basis import Basis
from synthesis.harmonics.plain import sum_at_points
from synthesis.kernels import choice
from tideformats.arrays import Floats
from tideformats.errors import TideError

NOT_FINITE = (
    "the result is not finite\n"
    "  Check the coefficients and their unit. Far below the surface, a high degree overflows: lower --max-degree."
)
_CHUNK = 4096  # epochs whose factors are held at once


def cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def _by_kernel(
    basis: Basis,
    factors: Callable[[slice], Floats],
    points: Floats,
    reference: tuple[float, float],
    threads: int,
    out: Floats,
) -> None:
    from concurrent.futures import Future, ThreadPoolExecutor

    from synthesis.kernels.batch import BLOCK, evaluate_run

    choice.paid("batch")
    columns, waiting = basis.columns, deque[Future[None]]()
    run = BLOCK if basis.max_degree > 50 else 3 * BLOCK  # long enough to be worth handing to a thread
    pool = ThreadPoolExecutor(threads)
    try:
        for first in range(0, len(points), _CHUNK):
            chunk = finite(factors(slice(first, first + _CHUNK)))  # The reduction of rank would hide a NaN.
            for offset in range(0, chunk.shape[1], run):
                own = chunk[:, offset : offset + run]
                rows = slice(first + offset, first + offset + own.shape[1])
                if threads == 1 or len(points) <= run:
                    evaluate_run(columns, own, points[rows], reference, out[rows])
                else:
                    waiting.append(pool.submit(evaluate_run, columns, own, points[rows], reference, out[rows]))
            while len(waiting) > max(_CHUNK // run, 2 * threads):
                waiting.popleft().result()
        for future in waiting:
            future.result()
    finally:
        pool.shutdown(cancel_futures=True)


def evaluate(
    basis: Basis,
    factors: Callable[[slice], Floats],
    points: Floats,
    reference: tuple[float, float],
    derivative: int,
    threads: int | None = None,
) -> Floats:
    """The potential, or its first or second derivative: shape (point, 1, 3 or 9). ``reference`` is GM and R."""
    out = np.empty((len(points), 3**derivative))
    if choice.compiles("batch", choice.seconds_at_points(basis.max_degree, len(points), derivative)):
        _by_kernel(basis, factors, points, reference, threads or cores(), out)
    else:
        for first in range(0, len(points), _CHUNK):
            rows = slice(first, first + _CHUNK)
            out[rows] = sum_at_points(basis, factors(rows), points[rows], reference, derivative)
    return finite(out)


def finite(values: Floats) -> Floats:
    if not np.isfinite(values).all():
        raise TideError(NOT_FINITE)
    return values
