"""Degrees taken for radians, or the reverse."""

from __future__ import annotations

import cmath
import math
from collections.abc import Iterator
from functools import partial

import numpy as np

from conformance.diagnosis.columns import UNBIASED_FORMATS
from conformance.diagnosis.entries import Kind, mistake
from conformance.diagnosis.fit import Fit
from conformance.diagnosis.forms import FITTED, Form, by_rule, turning
from conformance.diagnosis.measure import angles
from conformance.diagnosis.measure.waves import wave_factors
from conformance.diagnosis.mistakes.bias import bias_of
from conformance.diagnosis.observation import Observation
from conformance.diagnosis.steps import Step
from tideformats.arrays import Complexes, Floats
from tideformats.model.doodson import RATES, Doodson

#: The factor that an angle ends up with.
_CONFUSIONS = {
    "in degrees, and taken for radians": 180 / math.pi,
    "in radians, and taken for degrees": math.pi / 180,
    "in hours, and taken for radians": 12 / math.pi,
    "in hours, and taken for degrees": 1 / 15,
    "in turns, and taken for radians": 1 / math.tau,
}
_DEGREES = dict(list(_CONFUSIONS.items())[:2])


def _reduced(values: Floats, factor: float, below_zero: float = 0.0) -> Floats:
    return ((values + below_zero) % math.tau - below_zero) * factor


def _bias_scaled(line: Doodson, factor: float) -> complex:
    return cmath.rect(1, math.radians(bias_of(line)) * (factor - 1))


def _scaled(arguments: Floats, seen: Observation, sidereal: float, slow: float, half_turn: float) -> Floats:
    """With GMST and the slow arguments reduced to a circle, each times its factor, and then put together."""
    others = arguments[:, 1:] % math.tau * slow
    tau = (arguments[:, 0] + arguments[:, 1] - math.pi) % math.tau * sidereal + half_turn - others[:, 0]
    return np.column_stack([tau, others])


def _phases_scaled(numbers: Floats, seen: Observation, factor: float, with_bias: bool) -> Floats:
    """Of a program that reads the columns of amplitude and phase, which has three decimals."""
    biases = np.radians([bias_of(line) for line in seen.waves])[:, None, None]
    absorbed = biases * (seen.format == "schwiderski")
    terms = (numbers[:, 1::2] + 1j * numbers[:, ::2]) * np.exp(-1j * absorbed)
    phases = np.radians(np.round(np.degrees(np.angle(terms)), 3) % 360) * factor + biases * (factor - 1) * with_bias
    terms = np.abs(terms) * np.exp(1j * (phases + absorbed))
    return np.stack([terms.imag, terms.real], axis=2).reshape(numbers.shape)


@mistake("angle-unit", ("arguments",), "eq. 6.8", of_waves=False)
def angle_unit(fit: Fit) -> Iterator[Form]:
    if fit.misfit < 0.01:
        return
    for how, factor in _CONFUSIONS.items():
        change = partial(_scaled, sidereal=factor, slow=1.0, half_turn=math.pi)
        yield Form(f"Sidereal time is {how}.", Step.ARGUMENTS, change, price=FITTED, order=6)
    for how, factor in _DEGREES.items():
        for what, change_of_arguments in (
            ("The six arguments are", by_rule(_reduced, factor)),
            ("The six arguments are", by_rule(_reduced, factor, math.pi)),
            ("The six arguments are", partial(_scaled, sidereal=factor, slow=factor, half_turn=math.pi * factor)),
            ("s, h, p, N' and ps are", partial(_scaled, sidereal=1.0, slow=factor, half_turn=math.pi)),
            ("The pi in tau is", partial(_scaled, sidereal=1.0, slow=1.0, half_turn=math.pi * factor)),
        ):
            yield Form(f"{what} {how}.", Step.ARGUMENTS, change_of_arguments, price=FITTED, order=6)
        if not fit.waves:
            continue
        message = f"The argument theta of each wave is {how}."
        yield Form(message, Step.ANGLES, by_rule(_reduced, factor), price=FITTED)
        if fit.format in UNBIASED_FORMATS:
            turn = turning(partial(_bias_scaled, factor=factor))
            yield Form(f"The bias chi is {how}.", Step.FACTORS, turn, price=FITTED, slot="bias", stages=("bias",))
        for with_bias in (False, True) if fit.format in ("fes-heights", "schwiderski") else ():
            message = f"The file's phases eps{' with the bias' * with_bias} are {how}."
            phases = partial(_phases_scaled, factor=factor, with_bias=with_bias)
            # Phases that were printed from more digits than the other columns have cannot be had back exactly.
            yield Form(message, Step.NUMBERS, phases, price=FITTED, stages=("reading",), allows=0.02)


def _confusion(phasors: Complexes, angle: Floats, rate: float, days: Floats) -> str:
    """The unit with which an angle of this rate per day gives the program's phasors, however it was reduced."""
    steady = rate * (days - days[0])
    unreduced = steady + angles.wrapped(angle - angle[0] - steady)
    if np.ptp(unreduced) < 1 or len(days) < 12:
        return ""
    for how, factor in _CONFUSIONS.items():
        if abs(np.mean(phasors * np.exp(-1j * factor * unreduced))) > 0.999 and factor * np.ptp(unreduced) > 0.3:
            return how
        reduced = factor * (angle % math.tau + math.tau * np.arange(-8, 9)[:, None])
        nearest = np.abs(np.angle(phasors * np.exp(-1j * reduced))).min(axis=0)
        if np.mean(nearest < max(4e-4 * factor, 1e-3)) > 0.9:
            return how
    return ""


@mistake("angle-unit", ("arguments",), "eq. 6.8", kind=Kind.REMAINDER)
def angle_unit_as_measured(fit: Fit) -> Iterator[Form]:
    """How many turns an angle had been reduced by changes the result, so no rule covers all programs."""
    comparison, seen = fit.worst, fit.worst.seen
    arguments = comparison.emulation.arguments
    if comparison.misfit < 0.01:
        return
    best = min((*angles.ANGLES, angles.SIDEREAL_ANGLE), key=lambda angle: angles.promise(comparison, angle))
    for angle in (other for other in (*angles.ANGLES, angles.SIDEREAL_ANGLE) if other.in_arguments @ best.in_arguments):
        if not np.array_equal(np.abs(angle.in_arguments), np.abs(best.in_arguments)):
            continue
        errors, remainder = angles.error_series(comparison, angle)
        for half_turn in (0, math.pi)[: 1 + (angle is angles.SIDEREAL_ANGLE)]:
            value = arguments @ angle.value - half_turn
            how = _confusion(np.exp(1j * (value + errors[0])), value, np.dot(RATES, angle.value), seen.utc_days)
            if how and comparison.is_explained_by(remainder, fit.tolerance):
                message = f"{angle.name[0].upper()}{angle.name[1:]}" if angle is angles.SIDEREAL_ANGLE else angle.name
                yield comparison.accounting(Form(f"{message} is {how}.", price=1.5, direction=angle), remainder)
    factors = wave_factors(comparison)
    if factors is None or not comparison.is_explained_by(factors.remainder, fit.tolerance):
        return
    found = {
        line: _confusion(values / (np.abs(values) + 1e-300), arguments @ line, line.frequency, seen.utc_days)
        for line, values, distinct in zip(seen.waves, factors.values, factors.distinct, strict=True)
        if distinct
    }
    for how in _CONFUSIONS:
        waves = tuple(line for line in found if found[line] == how)
        if len(waves) >= max(1, min(3, len(found) // 2)):
            message = f"The argument theta of the waves, or the angles that it is made of, are {how}."
            yield comparison.accounting(
                Form(message, waves=waves, price=1.6, hides=("time", "bias")), factors.remainder
            )
