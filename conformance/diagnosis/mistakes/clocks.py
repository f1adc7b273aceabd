"""Wrong time scales, and other angles in the place of Greenwich mean sidereal time."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial

import erfa
import numpy as np

from conformance.diagnosis.earth import solid_tide
from conformance.diagnosis.entries import mistake
from conformance.diagnosis.fit import GROSS, Fit
from conformance.diagnosis.forms import FITTED, RARE, USUAL, Form, fitted
from conformance.diagnosis.measure import angles
from conformance.diagnosis.measure.angles import SIDEREAL_ANGLE, SIDEREAL_CLOCK, SLOW_CLOCK, WHOLE_CLOCK
from conformance.diagnosis.observation import Observation
from conformance.diagnosis.steps import Direction, Step
from synthesis.time.arguments import ROTATION_RATE
from synthesis.time.scales import JD_OF_1970
from tideformats.arrays import Floats

_J2000 = 2_451_545.0
#: The seconds by which each scale is ahead of TAI.
_SCALES = {"TT": 32.184, "TAI": 0.0, "GPS time": -19.0}


@mistake("sidereal-from-utc", ("time",), "eq. 5.32", severity="note", subtle=True, of_waves=False)
def sidereal_from_utc(fit: Fit) -> Iterator[Form]:
    form = Form(
        "Sidereal time is taken from UTC, not UT1, as in GROOPS. That is up to 1.3e-4 of a semidiurnal wave.",
        Step.ARGUMENTS,
        lambda arguments, seen: SIDEREAL_ANGLE.added(arguments, -ROTATION_RATE * seen.ut1_minus_utc),
        price=USUAL - 0.1,
        reported=True,
    )
    yield form
    if solid_tide(fit.observations[0]):  # The Sun and the Moon may be turned with UTC too.
        yield replace(form, step=Step.CLOCKS, change=lambda x, seen: SIDEREAL_CLOCK.added(x, -seen.ut1_minus_utc))


def name_of_offset(seconds: float, leaps: float, direction: Direction) -> str:
    """The confusion that puts a clock ahead by so much, where TAI - UTC is ``leaps``; or nothing."""
    ahead = _SCALES | {"UTC": -leaps}
    if direction is WHOLE_CLOCK:
        known = {f"{one} taken for {other}": ahead[one] - ahead[other] for one in ahead for other in ahead}
    else:
        due, label = ("TT", "TT") if direction is SLOW_CLOCK else ("UTC", "UT1")
        known = {f"{one} taken for {label}": ahead[one] - ahead[due] for one in ahead}
    hours = round(seconds / 3600)
    if abs(hours) == 12:
        known["JD taken for MJD, or noon for midnight"] = 3600 * hours
    elif 0 < abs(hours) < 15 and direction is WHOLE_CLOCK:
        known["a local time taken for UTC"] = 3600 * hours
    elif hours % 24 == 0:
        known["the days are miscounted"] = 3600 * hours
    name = min(known, key=lambda key: abs(known[key] - seconds) if known[key] else math.inf)
    return name if known[name] and abs(known[name] - seconds) < 1 else ""


def _near_half_a_turn(angle: float) -> float:
    """What such an error costs extra. It is more likely a missing pi with a small error beside it."""
    return 0.5 if abs(math.remainder(angle, math.tau)) > 3.1 else 0.0


def _offset(direction: Direction, leaps: Floats, leap_sign: int, seconds: float) -> Form:
    """A clock that is ahead by so much on average, and steps with the leap seconds if it has their sign."""
    mean = float(np.mean(leaps))
    name = name_of_offset(seconds, mean, direction) if leap_sign or abs(seconds) > 100 or not np.ptp(leaps) else ""
    if not leap_sign:  # A fixed number of leap seconds may be that of another year.
        name = name or name_of_offset(seconds, 37, direction)
    subject = {WHOLE_CLOCK: "The clock is", SIDEREAL_CLOCK: "Sidereal time is"}.get(direction)
    message = f"{subject or 'The Delaunay arguments are'} {abs(seconds):.1f} s {'ahead' if seconds > 0 else 'behind'}"
    message += " on average" * bool(leap_sign) + (f": {name}." if name else ".")
    is_an_angle = direction is SIDEREAL_CLOCK and not name and abs(seconds) > 100
    price = FITTED + 0.02 * (direction is not WHOLE_CLOCK) - 0.05 * bool(name) + 0.2 * is_an_angle
    return Form(
        message,
        Step.CLOCKS,
        lambda clocks, seen: direction.added(clocks, seconds + leap_sign * (seen.leap_seconds - mean)),
        price=price + _near_half_a_turn(seconds * ROTATION_RATE) * is_an_angle,
        slot=direction.name,
        reported=abs(seconds) >= (10 if direction is SLOW_CLOCK else 0.5),
        alike=("calendar",) * (name == "the days are miscounted"),
        direction=direction,
        stages=("time", "arguments") if direction is not WHOLE_CLOCK and not (leap_sign or name) else (),
    )


def _for_ut1(ahead_of_tai: float, leaps: Floats) -> Form:
    """An atomic scale in the place of UT1. Its lead grows smoothly, and would otherwise pass for a drifting angle."""

    def change(clocks: Floats, seen: Observation) -> Floats:
        return SIDEREAL_CLOCK.added(clocks, ahead_of_tai + seen.leap_seconds - seen.ut1_minus_utc)

    form = _offset(SIDEREAL_CLOCK, leaps, 1, ahead_of_tai + float(np.mean(leaps)))
    return replace(form, change=change, price=FITTED - 0.05)


@mistake("time-scale", ("time",), "eq. 5.32, 5.43", subtle=True, of_waves=False)
def time_scale(fit: Fit) -> Iterator[Form]:
    leaps = fit.observations[0].leap_seconds
    yield from (_for_ut1(ahead, leaps) for ahead in _SCALES.values())
    for direction in angles.CLOCKS:
        held = [form.amounts[0] for form in fit.forms if form.slot == direction.name and form.amounts]
        start = (held[0] if held else 0.0) + angles.constant_error(fit.worst, direction)
        if not fit.waves and direction is WHOLE_CLOCK and fit.misfit > GROSS:
            hours = {3600.0 * hour: _offset(direction, leaps, 0, 3600.0 * hour) for hour in range(-12, 13, 2)}
            start = min(hours, key=lambda seconds: fit.plus(hours[seconds]).misfit)
        for leap_sign in (0, 1, -1) if np.ptp(leaps) and fit.misfit < 0.05 else (0,):
            yield fitted(partial(_offset, direction, leaps, leap_sign), [start], [0.01])
    for seconds in (43_200.0, -43_200.0) if fit.misfit > GROSS else ():
        yield replace(fitted(partial(_offset, WHOLE_CLOCK, leaps, 0), [seconds], [0.01]), masks=True)
    if np.ptp(fit.worst.seen.ut1_minus_utc) > 0.5:
        yield Form(
            "UT1 - UTC is applied with the wrong sign.",
            Step.CLOCKS,
            lambda clocks, seen: SIDEREAL_CLOCK.added(clocks, -2 * seen.ut1_minus_utc),
            slot="sidereal-from-utc",
            reported=True,
            direction=SIDEREAL_CLOCK,
        )


def _rotation_angle(seen: Observation) -> Floats:
    date = JD_OF_1970, seen.utc_days
    return angles.wrapped(erfa.era00(*date) - erfa.gmst06(*date, *date))


def _day_fraction(seen: Observation) -> Floats:
    return np.asarray((seen.utc_days + 1e-11) % 1)


def _sidereal_angle(message: str, error: Callable[[Observation], Floats], price: float = USUAL) -> Form:
    def change(arguments: Floats, seen: Observation) -> Floats:
        return SIDEREAL_ANGLE.added(arguments, seen.remembered("sidereal", message, lambda: error(seen)))

    return Form(message, Step.ARGUMENTS, change, price=price, direction=SIDEREAL_ANGLE)


def _drifting(offset: float, rate: float) -> Form:
    """In radians, at J2000 and per year."""
    offset = math.remainder(offset, math.tau)
    parts = [f"is {math.degrees(offset):+.6g} degrees off" + " at J2000" * bool(rate)] * bool(offset)
    parts += [f"drifts by {math.degrees(rate):+.6g} degrees ({rate / ROTATION_RATE:+.4g} s) a year"] * bool(rate)
    return Form(
        f"The sidereal angle {' and '.join(parts)}.",
        Step.ARGUMENTS,
        lambda arguments, seen: SIDEREAL_ANGLE.added(arguments, offset + rate * seen.years),
        price=RARE + 0.3 * bool(offset and rate) + _near_half_a_turn(offset),
        direction=SIDEREAL_ANGLE,
    )


@mistake("sidereal-angle", ("arguments",), "eq. 5.32", subtle=True, of_waves=False)
def sidereal_angle(fit: Fit) -> Iterator[Form]:
    for form in (
        _sidereal_angle("The Earth rotation angle stands for GMST: -3.07 s a year from 2000.", _rotation_angle),
        _sidereal_angle(
            "Apparent sidereal time, which holds the nutation, stands for the mean one: up to 1.1 s.",
            lambda seen: np.asarray(erfa.ee00b(_J2000, seen.years * 365.25)),
        ),
    ):
        # Over a short time, so small an angle cannot be told from other small differences.
        yield replace(form, reported=True if np.ptp(fit.worst.seen.years) > 1 else None)
    if fit.misfit < fit.tolerance / 5:
        return
    slower = math.tau - ROTATION_RATE * 86_400
    for message, error in {
        "Within the day, sidereal time runs at the rate of solar time.": lambda s: slower * _day_fraction(s),
        "From noon, sidereal time runs at the rate of solar time.": lambda s: slower * ((s.utc_days + 0.5) % 1),
        "The day's gain of sidereal on solar time is counted twice.": lambda s: -slower * _day_fraction(s),
        "Sidereal time is that of 0 h, all day.": lambda s: -ROTATION_RATE * 86_400 * _day_fraction(s),
        "Sidereal time is that of 0 h plus twice the time of day.": lambda s: math.tau * _day_fraction(s),
        "The time of day stands for GMST.": lambda s: math.tau * _day_fraction(s) - _mean_sidereal(s),
        "The Sun's hour angle stands for GMST.": lambda s: math.tau * _day_fraction(s) + math.pi - _mean_sidereal(s),
        "GMST has the wrong sign.": lambda s: -2 * _mean_sidereal(s),
        "The precession in GMST is counted twice.": lambda s: -_rotation_angle(s),
    }.items():
        yield replace(_sidereal_angle(message, error, FITTED), stages=("time", "arguments"))
    plain = fit.vacating("sidereal-angle").worst
    errors = angles.error_series(plain, SIDEREAL_ANGLE).values[0]
    offset, rate = angles.straight_line(plain.seen.years, errors)
    yield fitted(lambda offset: _drifting(offset, 0), [angles.constant_error(plain, SIDEREAL_ANGLE)], [1e-6])
    if np.ptp(plain.seen.years) > 0.05:
        yield fitted(lambda rate: _drifting(0, rate), [rate], [1e-7])
    yield fitted(_drifting, [offset, rate], [1e-6, 1e-7])


def _mean_sidereal(seen: Observation) -> Floats:
    return np.asarray(seen.epochs.arguments[:, :2].sum(axis=1) - math.pi)
