"""Mistakes in one of Doodson's slow arguments s, h, p, N' and ps, or in a Delaunay argument behind them."""

from __future__ import annotations

import math
from collections.abc import Iterator
from functools import partial

import numpy as np

from conformance.diagnosis.entries import mistake
from conformance.diagnosis.fit import Comparison, Fit, rms
from conformance.diagnosis.forms import FITTED, RARE, Form, fitted
from conformance.diagnosis.measure import angles
from conformance.diagnosis.measure.angles import SIDEREAL_ANGLE, SLOW_CLOCK
from conformance.diagnosis.measure.waves import multipliers_of
from conformance.diagnosis.observation import Observation
from conformance.diagnosis.steps import Direction, Step
from tideformats.arrays import Floats, Integers

_NAMES = ("tau", "s", "h", "p", "N'", "ps")
_YEAR = 365.25 * 86_400


def _plus_a_sum(message: str, angle: Direction, multipliers: Integers, price: float = FITTED) -> Form:
    """The angle has this sum of the six arguments too many."""

    def change(arguments: Floats, seen: Observation) -> Floats:
        return angle.added(arguments, arguments @ multipliers)

    return Form(message, Step.ARGUMENTS, change, price=price, slot=angle.name, order=2, direction=angle)


def _drifting(angle: Direction, offset: float, rate: float = 0.0) -> Form:
    """In radians, at J2000 and per year."""
    degrees = math.degrees(math.remainder(offset, math.tau))
    parts = [f"is {degrees:+.6g} degrees off" + " at J2000" * bool(rate)] * bool(offset)
    parts += [f"drifts by {math.degrees(rate):+.6g} degrees a year"] * bool(rate)
    return Form(
        f"The argument {angle.name} {' and '.join(parts)}.",
        Step.ARGUMENTS,
        lambda arguments, seen: angle.added(arguments, offset + rate * seen.years),
        price=RARE + 0.1 + 0.1 * bool(offset and rate),
        slot=angle.name,
        direction=angle,
    )


def _all_rates(share: float) -> Form:
    return Form(
        f"s, h, p, N' and ps all run at {1 + share:.9g} times their rates, as with a wrong length of the century.",
        Step.CLOCKS,
        lambda clocks, seen: SLOW_CLOCK.added(clocks, share * _YEAR * seen.years),
        price=RARE,
        slot="all rates",
        direction=SLOW_CLOCK,
        stages=("time", "arguments"),
    )


def _as_a_sum(comparison: Comparison, angle: Direction, errors: Floats) -> Iterator[Form]:
    """A wrong sign or term where the arguments are put together leaves a sum of them as the error."""
    if np.ptp(comparison.seen.years) < 2 or errors.size < 24:
        return
    for times in (1, 2):  # Waves with even multipliers know the angle only to half a turn.
        phasors = np.exp(1j * times * errors)
        if abs(np.mean(phasors)) > 0.9:
            return
        multipliers, agreement = multipliers_of(phasors, comparison.emulation.arguments)
        if agreement > 0.9 and not (multipliers % times).any():
            multipliers = multipliers // times
            terms = " ".join(f"{k:+d} {name}" for k, name in zip(multipliers.tolist(), _NAMES, strict=True) if k)
            name = "tau" if angle is SIDEREAL_ANGLE else angle.name
            message = f"The argument {name} is put together wrongly: it is off by {terms}."
            yield _plus_a_sum(message, angle, multipliers, RARE - 0.02)
            return


@mistake("argument", ("arguments",), "eq. 5.43", of_waves=False)
def argument(fit: Fit) -> Iterator[Form]:
    for angle in angles.ANGLES:
        value = np.array(angle.value)
        hint = ": it is +Omega, and should be -Omega" * (angle.name == "N'")
        yield _plus_a_sum(f"The argument {angle.name} has the wrong sign{hint}.", angle, -2 * value)
        yield _plus_a_sum(f"The argument {angle.name} is zero.", angle, -value)
    yield _plus_a_sum("tau lacks its - s: it is GMST + pi alone.", SIDEREAL_ANGLE, np.array([0, 1, 0, 0, 0, 0]))
    yield _plus_a_sum("tau has + s in place of - s.", SIDEREAL_ANGLE, np.array([0, 2, 0, 0, 0, 0]))
    yield fitted(_all_rates, [0.0], [1e-10])

    comparison = fit.worst
    candidates = (*angles.DISTINCT_ANGLES, SIDEREAL_ANGLE)
    ranked = sorted(candidates, key=lambda angle: angles.promise(comparison, angle))
    for angle in ranked[:3]:
        plain = fit.vacating(angle.name).worst
        errors, remainder = angles.error_series(plain, angle)
        if rms(remainder) > 0.9 * rms(plain.remainder):
            continue
        if angle is ranked[0] and rms(remainder) < 0.3 * rms(plain.remainder):
            yield from _as_a_sum(plain, angle, errors[0])
        if angle is SIDEREAL_ANGLE:
            continue
        offset, rate = angles.straight_line(plain.seen.years, errors[0])
        yield fitted(partial(_drifting, angle), [angles.constant_error(plain, angle)], [1e-6])
        if np.ptp(plain.seen.years) > 0.05:
            yield fitted(partial(_drifting, angle, 0.0), [rate], [1e-7])
        yield fitted(partial(_drifting, angle), [offset, rate], [1e-6, 1e-7])
