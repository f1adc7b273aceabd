"""Mistakes without a name. Each entry frees one stage of the program, and sees whether that gives the result."""

from __future__ import annotations

import cmath
import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from conformance.diagnosis.entries import Kind, mistake
from conformance.diagnosis.fit import Fit, rms
from conformance.diagnosis.forms import Form
from conformance.diagnosis.measure import angles
from conformance.diagnosis.measure.series import Shape, described, shape_of
from conformance.diagnosis.measure.waves import contributions, solved, wave_factors, wave_gains
from conformance.diagnosis.mistakes.clocks import name_of_offset
from conformance.diagnosis.steps import Step
from conformance.findings import StageName
from tideformats.errors import listed
from tideformats.model.names import describe


@mistake("unexplained", ("scale", "sum"), "eq. 6.15", kind=Kind.REMAINDER, of_waves=False)
def gains_of_coefficients(fit: Fit) -> Iterator[Form]:
    comparison, seen = fit.worst, fit.worst.seen
    part = comparison.emulation.scaled_part * comparison.weights
    if len(seen.epochs) < 3:
        return
    squares = np.sum(part**2, axis=0)
    changes = np.sum(comparison.left * part, axis=0) / np.where(squares > 0, squares, 1)
    remainder = comparison.left - changes * part
    if not comparison.is_explained_by(remainder, fit.tolerance):
        return
    effects = np.abs(changes) * np.sqrt(squares / len(part))
    places = np.argwhere((effects > max(fit.tolerance, 5 * rms(remainder))).T)
    names = [f"a{'xyz'[part]}" if seen.is_track else f"{'CS'[part]}({seen.n[k]},{seen.m[k]})" for k, part in places]
    gains = [f"{name} by {1 + changes[part, k]:.6g}" for name, (k, part) in zip(names, places, strict=True)]
    stages: tuple[StageName, ...] = ("acceleration",) if seen.is_track else ("reading", "scale", "sum")
    message = f"The waves and their arguments are right, but the result is multiplied: {listed(gains, 6)}."
    price = 0.75 + min(0.03 * len(places), 1.5)
    yield comparison.accounting(Form(message, price=price, stages=stages), remainder)


@mistake("unexplained", ("bias", "arguments"), "eq. 6.15", kind=Kind.REMAINDER)
def gains_of_waves(fit: Fit) -> Iterator[Form]:
    comparison = fit.worst
    measured = wave_gains(comparison)
    if measured is None or not comparison.is_explained_by(measured.remainder, fit.tolerance):
        return
    if comparison.remainder.size < 4 * measured.values.size:
        return
    effects = np.abs(measured.values - 1) * rms(contributions(comparison, comparison.emulation.factors).real, (1, 2))
    rows = np.argsort(-effects)[: max(1, np.count_nonzero(effects > max(fit.tolerance / 3, rms(measured.remainder))))]
    gains, waves = measured.values[rows].tolist(), tuple(comparison.seen.waves[row] for row in rows)
    details = [
        f"{describe(line)} gain {abs(gain):.4f}, phase {math.degrees(cmath.phase(gain)):+.2f} deg"
        for line, gain in zip(waves, gains, strict=True)
    ]
    are_turns = all(abs(abs(gain) - 1) < 0.1 * abs(gain - 1) for gain in gains)
    form = Form(
        f"Each wave has its right frequency and pattern, but not its size or phase: {listed(details, 6)}.",
        waves=waves,
        price=0.9 + min(0.2 * len(waves), 1.4),
        stages=() if are_turns else ("reading", "minor-lines", "sum"),
        hides=("time",) if are_turns and len(waves) > 2 else (),
    )
    yield comparison.accounting(form, measured.remainder)


@mistake("unexplained", ("time",), "eq. 5.32, 5.43", kind=Kind.REMAINDER, of_waves=False)
def error_of_a_clock(fit: Fit) -> Iterator[Form]:
    comparison = fit.worst
    for clock in angles.CLOCKS:
        errors, remainder = angles.error_series(comparison, clock)
        if comparison.is_explained_by(remainder, fit.tolerance):
            message = (
                f"All is right but for an error in {clock.name}, which {described(comparison.seen, errors[0], 's')}."
            )
            stages: tuple[StageName, ...] = () if clock is angles.WHOLE_CLOCK else ("time", "arguments")
            price = 2 + comparison.share_of(remainder) / comparison.residual
            yield comparison.accounting(Form(message, price=price, direction=clock, stages=stages), remainder)


@mistake("unexplained", ("arguments",), "eq. 5.43", kind=Kind.REMAINDER, of_waves=False)
def error_of_an_argument(fit: Fit) -> Iterator[Form]:
    comparison = fit.worst
    angle = min(angles.DISTINCT_ANGLES, key=lambda angle: angles.promise(comparison, angle))
    errors, remainder = angles.error_series(comparison, angle)
    if comparison.is_explained_by(remainder, fit.tolerance):
        series = described(comparison.seen, np.degrees(errors[0]), "degrees")
        # Of three values at an epoch, a free angle takes too much to be blamed by name.
        is_singled_out = not comparison.seen.is_track and comparison.share_of(remainder) < comparison.residual / 30
        form = Form(
            f"All is right but for an error in the argument {angle.name}, which {series}.",
            price=2.05 + comparison.share_of(remainder) / comparison.residual,
            direction=angle,
            id="argument" if is_singled_out else "",
        )
        yield comparison.accounting(form, remainder)


@mistake("unexplained", ("arguments",), "eq. 5.32, 5.43", kind=Kind.REMAINDER)
def errors_of_all_arguments(fit: Fit) -> Iterator[Form]:
    comparison, seen = fit.worst, fit.worst.seen
    measured = angles.argument_errors(comparison)
    if measured is None or not comparison.is_explained_by(measured.remainder, fit.tolerance):
        return
    errors = angles.wrapped(measured.values)
    seconds, left = angles.clock_behind(errors)
    if np.abs(errors[1:]).max() > fit.tolerance and np.median(rms(left[:4], 0)) < min(0.02 * rms(errors[1:]), 3e-3):
        message = (
            f"The waves are summed rightly, but at other times. The error {described(seen, seconds / 86_400, 'days')}."
        )
        form = Form(message, price=2.5, stages=("time", "arguments"), direction=angles.SLOW_CLOCK)
        if shape_of(seen, seconds) is Shape.CONSTANT and np.ptp(seconds) < 100:
            name = name_of_offset(float(np.median(seconds)), float(np.mean(seen.leap_seconds)), angles.WHOLE_CLOCK)
            message = f"The clock is off by {np.median(seconds) / 86_400:+.4f} days{f': {name}' * bool(name)}."
            # One number gives every wave's phase, so this is cheaper than a free phase for each of a few waves.
            form = replace(form, message=message, price=1.6, id="time-scale")
    else:
        details = [
            f"{angle.name.split()[0]} {described(seen, np.degrees(series), 'degrees')}"
            for angle, series in zip(angles.SIX_ARGUMENTS, errors, strict=True)
            if rms(series) > max(fit.tolerance / 2, 10 * rms(measured.remainder))
        ]
        message = f"The waves are summed rightly, but with other arguments. The error of {'; of '.join(details)}."
        form = Form(message if details else message.partition(". ")[0] + ".", price=3, hides=("time",))
        if len(details) > 4:  # A wrong time spoils them all.
            form = replace(form, stages=("time", "arguments"))
    yield comparison.accounting(form, measured.remainder)


@mistake("unexplained", ("minor-lines",), "eq. 6.16", kind=Kind.REMAINDER)
def gains_of_minor_lines(fit: Fit) -> Iterator[Form]:
    comparison, emulation = fit.worst, fit.worst.emulation
    multipliers, matrix = emulation.lines
    count = len(multipliers)
    if count <= len(comparison.seen.waves) or not 5 * count < comparison.remainder.size < 4_000_000 // count:
        return
    turns = emulation.changed(Step.FACTORS, np.ones(emulation.factors.shape, np.complex128))
    parts = np.tensordot(matrix.T, contributions(comparison, turns), 1) * np.exp(1j * emulation.angles)[:, :, None]
    changes, remainder = solved(comparison, np.concatenate([parts.real, -parts.imag]))
    if comparison.is_explained_by(remainder, fit.tolerance):
        changes = changes[:count] + 1j * changes[count:]
        effects = np.abs(changes) * rms(parts.real, (1, 2))
        rows = np.argsort(-effects)[: max(1, np.count_nonzero(effects > effects.max() / 20))]
        details = [f"{tuple(multipliers[row].astype(int).tolist())} gain {abs(1 + changes[row]):.3f}" for row in rows]
        message = f"Some tidal lines have other sizes or phases than the admittance gives them: {listed(details, 4)}."
        yield comparison.accounting(Form(message, price=3.2), remainder)


@mistake("unexplained", ("minor-lines", "sum"), "eq. 6.15, 6.16", kind=Kind.REMAINDER)
def factors_of_waves(fit: Fit) -> Iterator[Form]:
    comparison, seen = fit.worst, fit.worst.seen
    factors = wave_factors(comparison)
    if not (factors and factors.is_tested and comparison.is_explained_by(factors.remainder, fit.tolerance)):
        return
    differences = rms(np.abs(factors.values - comparison.emulation.factors), 1) * factors.distinct
    waves = tuple(line for line, size in zip(seen.waves, differences, strict=True) if size > differences.max() / 10)
    off_the_circle = rms(np.abs(factors.values) - 1, 1) * factors.distinct
    is_on_the_circle = off_the_circle.max() < min(0.01, differences.max() / 5)
    what = "arguments theta" if is_on_the_circle else "factors cos(theta) and sin(theta)"
    if seen.model and seen.model.has_admittance:
        what = "factors, which are sums over their lines,"
    form = Form(
        f"The file's coefficients arrive rightly, but the waves' {what} are wrong.",
        waves=waves,
        price=4,
        stages=("reading", "arguments", "minor-lines") if is_on_the_circle else (),
        hides=("bias", "time", "arguments"),
    )
    yield comparison.accounting(form, factors.remainder)
