"""Times, arguments or sums that are held in too few digits."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from conformance.diagnosis.entries import Kind, mistake
from conformance.diagnosis.fit import GROSS, Fit, rms
from conformance.diagnosis.forms import Form
from conformance.diagnosis.measure import angles
from conformance.diagnosis.measure.series import Shape, shape_of
from conformance.diagnosis.measure.waves import wave_factors
from conformance.diagnosis.observation import Observation
from tideformats.arrays import Floats

#: The seconds to which a time may have been cut or rounded.
_GRIDS = {"whole days": 86_400.0, "whole hours": 3600.0, "whole minutes": 60.0}
_GRIDS |= {f"{count} decimals of a day": 86_400 / 10**count for count in (1, 2, 3, 4)}
_GRIDS |= {"single precision, as a Julian Date": 21_600.0, "single precision, as an MJD": 337.5}


def _is_whole(values: Floats, axis: tuple[int, ...] | None = None) -> np.ndarray:
    return np.asarray(np.abs(values - np.round(values)).max(axis=axis) < 1e-3)


def _steps(seen: Observation) -> Iterator[tuple[str, Floats | float]]:
    """The spacing of the numbers that the program can write, if that is coarse."""
    sizes = np.where(seen.values == 0, np.abs(seen.values).max() * 1e-9, np.abs(seen.values))
    if seen.last_decimal:
        yield f"whole multiples of {seen.last_decimal:.0e}", seen.last_decimal
    for base, counts, name in ((10.0, range(1, 6), "significant digits"), (2.0, range(4, 17), "binary digits")):
        first = base ** np.floor(np.log(sizes) / np.log(base) + 1e-12)
        count = next((count for count in counts if _is_whole(seen.values / first * base ** (count - 1))), 0)
        if count:
            yield f"held to {count} {name}", first / base ** (count - 1)
    steps, top = np.zeros(seen.values.shape[2]), 2.0 ** np.ceil(np.log2(sizes.max(axis=(0, 1))))
    for count in range(16, -1, -1):
        steps = np.where(_is_whole(seen.values / top * 2**count, (0, 1)), top / 2**count, steps)
    if steps[seen.present].any():
        yield "whole multiples of a power of two, as after being added to a large number in single precision", steps


@mistake("precision", ("sum",), "eq. 6.15", kind=Kind.REMAINDER, of_waves=False)
def coarse_results(fit: Fit) -> Iterator[Form]:
    comparison = fit.worst
    for how, steps in _steps(comparison.seen) if comparison.remainder.size >= 24 and comparison.misfit < GROSS else ():
        # Each of the terms of a sum may have been rounded.
        reach = (
            np.maximum(steps, np.minimum(4 * steps, 4 * rms(steps + 0 * comparison.left, (0, 1)))) * comparison.weights
        )
        remainder = comparison.left - np.clip(comparison.left, -reach, reach)
        if comparison.is_explained_by(remainder, fit.tolerance):
            yield comparison.accounting(Form(f"The results are {how}.", price=1.0), remainder)


def _grid_of(seen: Observation, errors: Floats) -> str:
    """The coarse values that the program's times take, if they do."""
    for scale_ahead in (0.0, seen.leap_seconds + 32.184):
        for name, seconds in _GRIDS.items():
            counts = (seen.utc_days * 86_400 + scale_ahead + errors) / seconds
            is_on_it = np.quantile(np.abs(counts - counts.round()), 0.9) < min(0.1, 3 / seconds + 0.002)
            if is_on_it and seconds / 5 < np.ptp(errors) and np.abs(errors).max() < 1.05 * seconds + 1:
                return name
    return ""


@mistake("precision", ("time",), "eq. 5.32, 5.43", kind=Kind.REMAINDER, of_waves=False)
def coarse_times(fit: Fit) -> Iterator[Form]:
    comparison = fit.worst
    for clock in angles.CLOCKS if len(comparison.seen.epochs) >= 12 else ():
        errors, remainder = angles.error_series(comparison, clock)
        if not comparison.is_explained_by(remainder, fit.tolerance):
            continue
        subject = f"The time behind {clock.name}" if clock is not angles.WHOLE_CLOCK else "The time"
        if grid := _grid_of(comparison.seen, errors[0]):
            message = f"{subject} is held in {grid}, and so is off by up to {np.abs(errors).max():.3g} s."
            yield comparison.accounting(Form(message, price=1.4, direction=clock), remainder)
        elif shape_of(comparison.seen, errors[0]) is Shape.SCATTER and np.abs(errors).max() < 1000:
            message = f"{subject} scatters by {rms(errors):.3g} s from epoch to epoch, as if held in too few digits."
            form = Form(message, price=1.5, direction=clock, stages=("time", "arguments"))
            yield comparison.accounting(form, remainder)


@mistake("precision", ("arguments",), "eq. 6.8", kind=Kind.REMAINDER)
def coarse_arguments(fit: Fit) -> Iterator[Form]:
    comparison, found = fit.worst, list[tuple[str, float, Floats, Floats]]()
    if comparison.misfit > 0.1:
        return
    if measured := angles.argument_errors(comparison):
        found.append(("The six arguments", 1.7, *measured))
    factors = wave_factors(comparison)
    if factors and factors.is_tested and factors.distinct.any():
        ratios = (factors.values / (comparison.emulation.factors + 1e-300))[factors.distinct]
        if rms(np.abs(ratios) - 1) < 0.2 * rms(np.angle(ratios)):
            found.append(("The arguments of the waves", 1.8, np.angle(ratios), factors.remainder))
    for subject, price, errors, remainder in found:
        large = errors[rms(errors, 1) > 0.3 * rms(errors, 1).max()]
        scatters = np.mean([shape_of(comparison.seen, series) is Shape.SCATTER for series in large]) > 0.7
        # Rounding does not scatter an angle round the whole circle. A wrong frequency does.
        if scatters and rms(large) < 0.2 and comparison.is_explained_by(remainder, fit.tolerance):
            message = f"{subject} scatter by {np.degrees(rms(large)):.2g} degrees, as if held in too few digits."
            yield comparison.accounting(Form(message, price=price, direction=angles.SIDEREAL_ANGLE), remainder)
