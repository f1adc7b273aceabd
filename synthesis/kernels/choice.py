"""Whether a piece of work runs in numpy or in a compiled kernel.

Compiling takes seconds the first time, and loading the result later takes most of a second. So work
runs in numpy until what it has cost there, in this process, would have paid for that. The costs are
estimates from the size of the work, never readings of a clock: a program chooses alike on every run.
"""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Literal

Kernel = Literal["batch", "lines", "single"]

#: In seconds. It lies between the cost of loading a kernel and that of compiling it.
PRICE = 2.5

_spent: dict[Kernel, float] = {"batch": 0.0, "lines": 0.0, "single": 0.0}
_pinned: ContextVar[bool | None] = ContextVar("compiled", default=None)


def compiles(kernel: Kernel, seconds: float) -> bool:
    """Whether to give the kernel work that would take numpy this long."""
    if (wanted := _pinned.get()) is not None:
        return wanted
    _spent[kernel] += seconds
    return _spent[kernel] >= PRICE


def paid(kernel: Kernel) -> None:
    """Note that the kernel is loaded, and so costs nothing more."""
    _spent[kernel] = PRICE


@contextmanager
def pinned(compiled: bool | None) -> Iterator[None]:
    """Settle every choice that this thread makes within the block. None changes nothing."""
    token = _pinned.set(_pinned.get() if compiled is None else compiled)
    try:
        yield
    finally:
        _pinned.reset(token)


def seconds_at_points(max_degree: int, count: int, derivative: int) -> float:
    """About what numpy takes for the potential, or a derivative of it, at this many points."""
    degrees = max_degree + 1
    return (1 + derivative) * degrees * (15e-6 + count * (2.6e-9 * degrees + 2e-8))
