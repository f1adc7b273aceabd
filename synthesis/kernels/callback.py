"""The single-epoch kernel as functions that C and numba code can call. Importing this module compiles."""

from __future__ import annotations

from typing import Any

import numpy as np
from numba import cfunc, types

from synthesis.harmonics.strips import BAD_POSITION, FINE, OUTSIDE, Plan
from synthesis.kernels.compiling import c_function, carray, njit
from synthesis.kernels.single import accelerate
from tideformats.arrays import Floats
from tideformats.errors import TideError

_VECTOR = types.CPointer(types.float64)


@c_function(types.intc(types.int64, types.int64, types.float64, _VECTOR, _VECTOR))
def _with_any_plan(address: int, start: int, seconds: float, position: Any, out: Any) -> int:
    status = accelerate(address, start, seconds, carray(position, 3), carray(out, 3))
    if status != FINE:  # so that a caller who ignores the status gets no plausible number
        out[0] = out[1] = out[2] = np.nan
    return status


def for_c(plan: Plan, start: int) -> Any:
    """``int f(double seconds, const double position[3], double acceleration[3])``, which keeps the plan alive."""
    call, address = _with_any_plan.ctypes, plan.address

    @cfunc(types.intc(types.float64, _VECTOR, _VECTOR))
    def step(seconds: float, position: Any, out: Any) -> Any:
        return call(address, start, seconds, position, out)

    pointer: Any = step.ctypes
    pointer.owners = step, plan
    return pointer


def for_numba(plan: Plan, start: int) -> Any:
    """``f(seconds, position)``, which raises errors, and keeps the plan alive."""
    call, address = _with_any_plan.ctypes, plan.address

    def step(seconds: float, position: Any) -> Floats:
        if len(position) != 3:
            raise TideError("a position has three numbers")
        point, out = np.empty(3), np.empty(3)
        point[0], point[1], point[2] = position[0], position[1], position[2]
        status = call(address, start, seconds, point.ctypes, out.ctypes)
        if status == OUTSIDE:
            raise TideError("the epoch is outside the span of this compiled stepper")
        if status == BAD_POSITION:
            raise TideError("the position is not finite, or is deep inside the Earth: give metres, not kilometres")
        if status != FINE:
            raise TideError("the acceleration is not finite")
        return out

    compiled = njit(nogil=True)(step)
    compiled.owner = plan
    return compiled
