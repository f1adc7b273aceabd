"""The error of an argument, or of a clock, at each epoch."""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from conformance.diagnosis.emulation import Emulation
from conformance.diagnosis.fit import Comparison, once, rms
from conformance.diagnosis.forms import Form
from conformance.diagnosis.measure.waves import wave_factors
from conformance.diagnosis.steps import CLOCK_RATES, Direction, Step
from tideformats.arrays import Floats, Integers

_SCANNED_RATES = 40
#: Below this misfit, an error is small enough to be found from zero without a scan.
_LINEAR = 0.1


WHOLE_CLOCK = Direction("the clock", Step.CLOCKS, (1, 1))
SIDEREAL_CLOCK = Direction("sidereal time", Step.CLOCKS, (1, 0))
SLOW_CLOCK = Direction("the clock of the Delaunay arguments", Step.CLOCKS, (0, 1))
CLOCKS = (WHOLE_CLOCK, SIDEREAL_CLOCK, SLOW_CLOCK)


def _angle(name: str, change: tuple[int, ...], value: tuple[int, ...]) -> Direction:
    return Direction(name, Step.ARGUMENTS, change, value)


SIDEREAL_ANGLE = _angle("the sidereal angle", (1, 0, 0, 0, 0, 0), (1, 1, 0, 0, 0, 0))
#: Doodson's arguments, and the Delaunay arguments that programs form them from (eq. 5.43).
ANGLES = (
    _angle("s", (-1, 1, 0, 0, 0, 0), (0, 1, 0, 0, 0, 0)),
    _angle("h", (0, 0, 1, 0, 0, 0), (0, 0, 1, 0, 0, 0)),
    _angle("p", (0, 0, 0, 1, 0, 0), (0, 0, 0, 1, 0, 0)),
    _angle("N'", (0, 0, 0, 0, 1, 0), (0, 0, 0, 0, 1, 0)),
    _angle("ps", (0, 0, 0, 0, 0, 1), (0, 0, 0, 0, 0, 1)),
    _angle("s (outside tau)", (0, 1, 0, 0, 0, 0), (0, 1, 0, 0, 0, 0)),
    _angle("s (and with it h, p and ps)", (-1, 1, 1, 1, 0, 1), (0, 1, 0, 0, 0, 0)),
    _angle("h (and with it ps)", (0, 0, 1, 0, 0, 1), (0, 0, 1, 0, 0, 0)),
    _angle("Delaunay's l (and with it p)", (0, 0, 0, -1, 0, 0), (0, 1, 0, -1, 0, 0)),
    _angle("Delaunay's l' (and with it ps)", (0, 0, 0, 0, 0, -1), (0, 0, 1, 0, 0, -1)),
    _angle("Delaunay's F (and with it s, h, p and ps)", (-1, 1, 1, 1, 0, 1), (0, 1, 0, 0, 1, 0)),
    _angle("Delaunay's D (and with it h and ps)", (0, 0, -1, 0, 0, -1), (0, 1, -1, 0, 0, 0)),
    _angle("Delaunay's Omega (and with it N', s, h, p and ps)", (-1, 1, 1, 1, -1, 1), (0, 0, 0, 0, -1, 0)),
)
#: Those that no other changes the arguments alike.
DISTINCT_ANGLES = (*ANGLES[:8], ANGLES[-1])
SIX_ARGUMENTS = (_angle("tau", (1, 0, 0, 0, 0, 0), (1, 0, 0, 0, 0, 0)), ANGLES[5], *ANGLES[1:5])


class Errors(NamedTuple):
    #: ``[direction, time]``, in radians or seconds.
    values: Floats
    remainder: Floats


def wrapped(angles: Floats) -> Floats:
    return np.asarray((angles + math.pi) % math.tau - math.pi)


def scan(comparison: Comparison, direction: Direction, errors: Floats, rows: Integers | None = None) -> Floats:
    """``[time, error]``: the sum of squares that each of these errors would leave at each epoch."""
    emulation = comparison.emulation
    rows = np.arange(len(comparison.seen.epochs)) if rows is None else rows
    multipliers, matrix = emulation.lines
    responses = comparison.scaled(emulation.responses)
    # Lines that turn alike are summed first. A weak line goes with the strong one that turns most like it.
    rates = multipliers @ direction.in_arguments
    by_strength = np.argsort(-np.abs(matrix).T @ np.abs(responses).sum(axis=(0, 2)))
    kept = np.array(list(dict.fromkeys(rates[by_strength].tolist()))[:_SCANNED_RATES])
    groups = np.argmin(np.abs(rates[:, None] - kept), axis=1) == np.arange(kept.size)[:, None]
    sums = emulation.line_sums[:, rows]
    further = emulation.factors[:, rows] / np.where(np.abs(sums) > 1e-12, sums, np.inf)
    phasors = np.exp(1j * emulation.angles[:, rows])
    factors = np.array([matrix[:, group] @ phasors[group] for group in groups]) * further
    parts = factors.transpose(2, 0, 1) @ (responses if len(responses) == 1 else responses[rows])
    turns = np.exp(1j * np.outer(errors, kept)) - 1
    changes = np.hstack([turns.real, -turns.imag]) @ np.concatenate([parts.real, parts.imag], axis=1)
    changes -= comparison.remainder[rows, None]
    return np.asarray(np.einsum("tkv,tkv->tk", changes, changes))


def with_errors(comparison: Comparison, directions: tuple[Direction, ...], errors: Floats) -> Floats:
    """The remainder if the program had these errors ``[direction, time]`` too."""
    total = errors.T @ np.array([direction.change for direction in directions], np.float64)
    form = Form("", directions[0].step, lambda values, seen: values + total, order=9)
    return comparison.remainder_of(Emulation(comparison.seen, [*comparison.emulation.forms, form]))


def _refined(comparison: Comparison, directions: tuple[Direction, ...], errors: Floats) -> Errors:
    """By Gauss-Newton, at each epoch apart. The directions must be of one step."""
    small = directions[0].small_step
    remainder = with_errors(comparison, directions, errors)
    for _ in range(6):
        steps = small * np.eye(len(directions))[:, :, None]
        slopes = np.stack([remainder - with_errors(comparison, directions, errors + step) for step in steps], axis=1)
        normal = slopes @ slopes.swapaxes(1, 2)
        normal += (1e-10 * normal.max() + 1e-40) * np.eye(len(directions))
        moved = errors + small * np.linalg.solve(normal, slopes @ remainder[:, :, None])[:, :, 0].T
        left = with_errors(comparison, directions, np.nan_to_num(moved))
        better, before = rms(left, 1) < rms(remainder, 1), rms(remainder)
        errors, remainder = np.where(better, moved, errors), np.where(better[:, None], left, remainder)
        if not 1e-7 < rms(remainder) < 0.8 * before:
            break
    return Errors(errors, remainder)


def trial_errors(direction: Direction) -> Floats:
    """A grid that is fine enough to start from, with the smallest errors first."""
    if direction.step is Step.ARGUMENTS:
        grid = np.arange(-24, 24) * (math.tau / 48)
    elif direction is SLOW_CLOCK:
        grid = np.arange(-70, 71) * 43_200.0
    else:
        grid = np.arange(-100, 101) * 1800.0 if direction is WHOLE_CLOCK else np.arange(-23, 25) * 1800.0
    return np.asarray(grid[np.argsort(np.abs(grid), kind="stable")])


@once
def scanned(comparison: Comparison, direction: Direction) -> Floats | None:
    """The scan over ``trial_errors``, or None where the error must be small."""
    if not comparison.seen.model or rms(comparison.remainder, 1).max() < _LINEAR:
        return None
    costs = scan(comparison, direction, trial_errors(direction))
    return np.asarray(costs * (1 + 1e-6 * np.arange(costs.shape[1])))


def constant_error(comparison: Comparison, direction: Direction) -> float:
    """Roughly, the one error that suits all epochs best."""
    costs = scanned(comparison, direction)
    return 0.0 if costs is None else float(trial_errors(direction)[np.argmin(costs.sum(axis=0))])


@once
def error_series(comparison: Comparison, direction: Direction) -> Errors:
    """The error of one angle or clock at each epoch, if all else is right."""
    costs = scanned(comparison, direction)
    start = np.zeros(len(comparison.seen.epochs)) if costs is None else trial_errors(direction)[costs.argmin(axis=1)]
    return _refined(comparison, (direction,), start[None])


def _angles_behind(multipliers: Floats, phases: Floats) -> Floats:
    """Six angles whose multiples are ``phases[wave, time]``, modulo 2 pi: Euclid's algorithm on the rows."""
    rows = [np.concatenate(pair) for pair in zip(multipliers, phases, strict=True)]
    pivots = []
    for column in range(6):
        while len(active := sorted((r for r in rows if r[column]), key=lambda r: abs(r[column]))) > 1:
            for row in active[1:]:
                row -= round(row[column] / active[0][column]) * active[0]
        pivots += [(column, row) for row in active]
        rows = [row for row in rows if not row[column]]
    angles = np.zeros((6, phases.shape[1]))
    for column, row in reversed(pivots):
        angles[column] = wrapped(row[6:] - row[:6] @ angles) / row[column]
    return angles


@once
def argument_errors(comparison: Comparison) -> Errors | None:
    """The errors of all six arguments at each epoch. That needs coefficients, since accelerations are only three."""
    factors, emulation = wave_factors(comparison), comparison.emulation
    if factors is None or np.count_nonzero(comparison.remainder.any(axis=0)) < 10:
        return None
    start = np.zeros((6, len(comparison.seen.epochs)))
    if factors.distinct.any() and rms(comparison.remainder, 1).max() > _LINEAR:
        own_lines = emulation.lines.multipliers[np.argmax(np.abs(emulation.lines.matrix), axis=1)]
        phases = np.angle(factors.values * emulation.factors.conj())
        start = _angles_behind(own_lines[factors.distinct], phases[factors.distinct])
    return _refined(comparison, SIX_ARGUMENTS, start)


def clock_behind(errors: Floats) -> tuple[Floats, Floats]:
    """The error of the slow arguments' clock, in seconds, that these ``[6, time]`` suggest, and what it leaves.

    Each argument refines what the next slower one gave, like the hands of a clock.
    """
    rates, found = CLOCK_RATES[1], []
    # In the usual waves, half a turn does not show if it is in h and ps together, or in tau, s and p.
    for halves in ([0, 0, 0, 0, 0, 0], [0, 0, 1, 0, 0, 1], [1, 1, 0, 1, 0, 0], [1, 1, 1, 1, 0, 1]):
        angles, seconds = errors + math.pi * np.array(halves)[:, None], np.zeros(errors.shape[1])
        for index in (5, 4, 3, 2, 1):
            seconds = seconds + wrapped(angles[index] - rates[index] * seconds) / rates[index]
        found.append(np.vstack([seconds, wrapped(angles[1:] - np.outer(rates[1:], seconds))]))
    choice = np.argmin([rms(each[1:], 0) for each in found], axis=0)
    best = np.take_along_axis(np.array(found), choice[None, None], 0)[0]
    return best[0], best[1:]


def _line_through(years: Floats, errors: Floats, rate: float) -> tuple[float, float, float]:
    """What is left, the value at J2000 and the rate, from a rate that is nearly right."""
    middle = float(np.mean(years))
    offset = float(np.angle(np.exp(1j * (errors - rate * (years - middle))).sum()))
    left = wrapped(errors - offset - rate * (years - middle))
    slope, shift = np.polyfit(years - middle, left, 1).tolist()
    return float(rms(left - shift - slope * (years - middle))), offset + shift - (rate + slope) * middle, rate + slope


def straight_line(years: Floats, errors: Floats) -> tuple[float, float]:
    """The value at J2000 and the rate per year of an angle's error, which may have wrapped many times."""
    span = float(np.ptp(years))
    if not span:
        return float(np.median(errors)), 0.0
    lines = [_line_through(years, errors, 0.0)]
    # Waves with even multipliers know the angle only to half a turn, so its double is tried too.
    for times in (1, 2) if lines[0][0] > 0.3 else ():
        rates = np.arange(-1000, 1001) * (2 / span)
        sums = np.abs(np.exp(1j * (times * errors - np.outer(rates, years - years[0]))).sum(axis=1))
        for rate in rates[np.argsort(-sums)[:12]].tolist():
            left, offset, rate = _line_through(years, times * errors, rate)
            lines.append((left, offset / times, rate / times))
    return min(lines)[1:]


def promise(comparison: Comparison, direction: Direction) -> float:
    """Roughly, the sum of squares that a free error of this angle at each epoch would leave."""
    costs = scanned(comparison, direction)
    if costs is not None:
        return float(costs.min(axis=1).sum())
    step = np.full((1, len(comparison.remainder)), direction.small_step)
    slopes = comparison.remainder - with_errors(comparison, (direction,), step)
    taken = np.sum(slopes * comparison.remainder, axis=1) ** 2 / (np.sum(slopes**2, axis=1) + 1e-24)
    return float(np.sum(comparison.remainder**2) - taken.sum())
