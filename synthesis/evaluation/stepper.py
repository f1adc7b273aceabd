"""One epoch and one point at a time, for numerical integrators."""

from __future__ import annotations

import threading
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy import empty, ndarray

from synthesis.evaluation import timetable
from synthesis.evaluation.evaluator import Evaluator
from synthesis.evaluation.points import NOT_FINITE, finite
from synthesis.evaluation.positions import Frame, as_points, to_earth_fixed
from synthesis.harmonics.strips import FINE, Plan, Strips
from synthesis.kernels import choice
from synthesis.time.epochs import Epochs, Ut1
from synthesis.time.foreign import in_unit
from synthesis.time.scales import DAY, SECOND
from tideformats.arrays import Floats, Integers
from tideformats.errors import TideError

_LOOP = 200  # calls after which a caller is taken to go on, and gets the kernel
_NEAR = 3600 * SECOND
_DAYS_KEPT = 8
_DOUBLE = np.dtype(np.float64)
_LONGEST_SPAN = 3660  # days


def _nanoseconds(seconds: Any) -> int:
    seconds = in_unit(seconds, "s", "the time from the start")
    if np.ndim(seconds) or np.asarray(seconds).dtype.kind not in "fiu":
        raise TideError(f"the time is a plain number of seconds from the start, not {type(seconds).__name__}")
    if not abs(seconds) < 3e9:
        raise TideError(f"{seconds} seconds from the start is not within a century of it")
    return round(float(seconds) * SECOND)


@dataclass(frozen=True, eq=False)
class CompiledStepper:
    """The acceleration as machine code, for integrators in numba, C or Fortran. See ``Synthesizer.compiled_stepper``.

    Any number of threads may call it at once. Keep this object for as long as its code is in use.

    Attributes:
        span: The first and the last second, from the start, that it serves.

    >>> from synthesis import Synthesizer
    >>> Synthesizer("builtin:schwiderski").compiled_stepper("2008-07-03", 86400)
    <CompiledStepper from 0 s to 86400 s>
    """

    span: tuple[float, float]
    _plan: Plan
    _start: int

    def __repr__(self) -> str:
        return f"<CompiledStepper from {self.span[0]:.10g} s to {self.span[1]:.10g} s>"

    def __reduce__(self) -> tuple[Any, ...]:
        return CompiledStepper, (self.span, self._plan, self._start)  # without the machine code

    @cached_property
    def function(self) -> Callable[[float, Any], Floats]:
        """``function(seconds, position)`` in m/s^2, for calls from ``numba.njit`` code. A fault raises an error."""
        from synthesis.kernels.callback import for_numba

        return for_numba(self._plan, self._start)  # type: ignore[no-any-return]

    @cached_property
    def ctypes(self) -> Any:
        """A pointer to ``int f(double seconds, const double position[3], double acceleration[3])``.

        It returns 0, or else writes NaN and returns 1 for an epoch outside the span, 2 for a position
        that is not finite or is deep inside the Earth, and 3 for a result that is not finite.
        """
        from synthesis.kernels.callback import for_c

        return for_c(self._plan, self._start)

    @property
    def address(self) -> int:
        """That pointer as a number."""
        import ctypes

        return int(ctypes.cast(self.ctypes, ctypes.c_void_p).value or 0)


class Stepper:
    """Accelerations one at a time, from any thread.

    The first calls run in numpy. Later ones go to the kernel, with a plan that holds the factors of
    the day as polynomials. ``at`` is the whole of such a call; ``_carefully`` does all that is rare.
    """

    def __init__(self, evaluator: Evaluator, ut1: Ut1, frame: Frame) -> None:
        self._evaluator, self._ut1, self._frame = evaluator, ut1, frame
        self._lock, self._days, self._last = threading.RLock(), list[Plan](), 0
        self._unfit_day = range(0)
        self._plan: Plan | None = None
        self._kernel: Callable[..., int]
        self._unchecked: Callable[..., int]

    def __reduce__(self) -> tuple[Any, ...]:
        return Stepper, (self._evaluator, self._ut1, self._frame)  # without its lock and its plans

    def _epochs(self, tai: Integers) -> Epochs:
        return Epochs(tai.view("datetime64[ns]"), "tai", self._ut1)

    def _functions(self, tai: Integers) -> Floats:
        epochs = self._epochs(tai)
        with choice.pinned(False):
            factors = finite(self._evaluator.factors(epochs))
            return factors if self._frame == "itrs" else np.vstack([factors, to_earth_fixed(epochs).reshape(-1, 9).T])

    @cached_property
    def _strips(self) -> Strips:
        return Strips(self._evaluator.basis, self._evaluator.reference)

    def _plan_for(self, tai: int) -> Plan:
        last, self._last = self._last, tai
        for plan in self._days:
            if plan.first <= tai < plan.end:
                return plan
        # Fitting a day costs several direct calls, so it waits for a call near the last one.
        if abs(tai - last) <= _NEAR and tai not in self._unfit_day:
            begin, end = timetable.midnights(tai, tai)
            try:
                day = timetable.within_a_day(self._functions, begin, end)
            except TideError:  # The day reaches past an ephemeris or a field's validity. The epoch may not.
                self._unfit_day = range(begin, end)
            else:
                self._days = [Plan(self._strips, day), *self._days[: _DAYS_KEPT - 1]]
                return self._days[0]
        return Plan(self._strips, timetable.at_one_epoch(self._functions, tai))

    def _carefully(self, tai: int, position: Any) -> Floats:
        evaluator = self._evaluator
        points = as_points(position, 1, evaluator.reference[1], self._frame)
        seconds = max(choice.seconds_at_points(evaluator.basis.max_degree, 1, 1), choice.PRICE / _LOOP)
        with choice.pinned(evaluator.compiled):
            compiles = choice.compiles("single", seconds)
        if not compiles:
            with choice.pinned(False):
                return np.asarray(evaluator.at_points(self._epochs(np.array([tai])), points, 1, self._frame)[0])
        from synthesis.kernels.compiling import unchecked
        from synthesis.kernels.single import accelerate

        choice.paid("single")
        with self._lock:
            self._kernel, self._unchecked = accelerate, unchecked(accelerate)
            self._plan = plan = self._plan_for(tai)
        out = empty(3)
        if accelerate(plan.address, tai, 0.0, points[0], out) != FINE:
            raise TideError(NOT_FINITE)
        return out

    def at(self, start: int, seconds: Any, position: Any) -> Floats:
        """At ``seconds`` from a nanosecond of TAI."""
        plan, kind = self._plan, type(position)  # Another thread may replace the plan, but this one lives on.
        if plan and kind is ndarray and type(seconds) is float and position.dtype is _DOUBLE and position.ndim == 1:
            out = empty(3)  # numba's own check of these types would take as long as the sum to degree 4.
            if self._unchecked(plan.address, start, seconds, position, out) == FINE:
                return out
        elif plan and (kind is ndarray or kind is list or kind is tuple):
            out = empty(3)
            try:
                point = position[0] if len(position) == 1 else position
                if type(point) is not ndarray:  # ``float`` refuses a number with a unit, which numpy would drop.
                    point = np.array([*map(float, point)])
                if self._kernel(plan.address, start, seconds, point, out) == FINE:
                    return out
            except Exception:  # These are no plain doubles. What numba raises for that varies with its version.
                pass
        return self._carefully(start + _nanoseconds(seconds), position)

    def compiled(self, start: int, span: Any) -> CompiledStepper:
        first, last = sorted(start + _nanoseconds(end) for end in (span if np.shape(span) == (2,) else (0, span)))
        if last - first > _LONGEST_SPAN * DAY:
            raise TideError(f"a compiled stepper spans at most {_LONGEST_SPAN} days\n  Make one for each arc.")
        # Strips of its own, since they hold a piece of time by its start, and its pieces are cut differently.
        strips = Strips(self._evaluator.basis, self._evaluator.reference)
        plan = Plan(strips, timetable.between(self._functions, first, last))
        return CompiledStepper(((first - start) / SECOND, (last - start) / SECOND), plan, start)
