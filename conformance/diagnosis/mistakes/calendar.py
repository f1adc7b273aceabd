"""Dates that are counted wrongly, so that some epochs are displaced by whole days or hours."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from conformance.diagnosis.entries import Kind, mistake
from conformance.diagnosis.fit import Comparison, Fit, rms
from conformance.diagnosis.forms import RARE, Form
from conformance.diagnosis.measure import angles
from conformance.diagnosis.measure.angles import SIDEREAL_CLOCK, WHOLE_CLOCK
from conformance.diagnosis.observation import Observation
from conformance.diagnosis.steps import Direction, Step
from synthesis.time.scales import Times
from tideformats.arrays import Booleans, Floats, Integers
from tideformats.errors import listed

_HOUR, _DAY = 3600.0, 86_400.0
_DAYS = sorted([*range(-370, 371), -731, -730, 730, 731, -36_525, -36_524, 36_524, 36_525], key=abs)[1:]
_HOURS = sorted(range(-23, 24), key=abs)[1:]
_MONTHS = "January February March April May June July August September October November December".split()  # noqa: SIM905


def _shifts(direction: Direction) -> Floats:
    """After a year of whole days, sidereal time alone is much as before."""
    days = [day for day in _DAYS if abs(day) < 183 or direction is not SIDEREAL_CLOCK]
    return np.array([*(_DAY * day for day in days), *(_HOUR * hour for hour in _HOURS)])


def _displacements(comparison: Comparison, direction: Direction, tolerance: float) -> Floats:
    """The seconds by which each epoch is displaced. That is zero, unless a shift takes most of its error away."""
    before = rms(comparison.remainder, 1)
    found = np.zeros(before.size)
    needed = 15 if comparison.seen.is_track else 4  # Three values agree by chance more easily than many.

    def tried(shifts: Floats, rows: Integers) -> Booleans:
        trial = np.zeros(before.size)
        trial[rows] = shifts
        helps = rms(angles.with_errors(comparison, (direction,), trial[None]), 1) * needed < before
        found[helps] = trial[helps]
        return np.asarray(helps)

    rows = np.argsort(-before)[: np.count_nonzero(before > tolerance)]
    if not comparison.seen.model:
        for shift in (_DAY, -_DAY, _HOUR, -_HOUR, 12 * _HOUR, -12 * _HOUR):
            tried(np.full(rows.size, shift), rows)
        return found
    shifts = _shifts(direction)
    for some in (rows[:4], rows[4:]):  # If the worst are not displaced, the others are not looked at.
        if some.size == 0 or not tried(shifts[angles.scan(comparison, direction, shifts, some).argmin(1)], some).any():
            break
    # Whole hours come near to any error of a clock. They count only if they leave no more than other epochs have.
    after = rms(angles.with_errors(comparison, (direction,), found[None]), 1)
    usual = np.median(before[found == 0]) if np.mean(found == 0) > 0.3 else 0.0
    is_exact = not found.any() or np.median(after[found != 0]) < max(
        3 * usual, 2e-3, 0.01 * np.median(before[found != 0])
    )
    return found if is_exact else 0 * found


def _pattern(times: Times, displaced: Booleans) -> str:
    """The simplest rule that picks just the displaced epochs."""
    years = times.astype("M8[Y]").astype(int) + 1970
    months = times.astype("M8[M]").astype(int) % 12
    hours = (times - times.astype("M8[D]")) // np.timedelta64(1, "h")
    is_leap = years % 4 == 0
    rules = {
        "on 29 February": (months == 1) & ((times.astype("M8[D]") - times.astype("M8[M]")).astype(int) == 28),
        "in January and February of leap years": is_leap & (months < 2),
        "from March on in leap years": is_leap & (months >= 2),
        "in leap years": is_leap,
        "in common years": ~is_leap,
        "in January and February of common years": ~is_leap & (months < 2),
        "before noon": hours < 12,
        "from noon on": hours >= 12,
        "before 2000": years < 2000,
        f"in {listed([_MONTHS[month] for month in np.unique(months[displaced])], 12)}": np.isin(
            months, months[displaced]
        ),
        f"from {times[displaced].min().astype('M8[D]')} on": times >= times[displaced].min(),
        f"until {times[displaced].max().astype('M8[D]')}": times <= times[displaced].max(),
    }
    if displaced.all() or displaced.sum() < 2:
        return ""
    return next((f" They are just those {text}." for text, rule in rules.items() if (rule == displaced).all()), "")


def _amount(seconds: float) -> str:
    count, unit = (seconds / _DAY, "day") if seconds % _DAY == 0 else (seconds / _HOUR, "hour")
    return f"{count:+.0f} {unit}{'s' * (abs(count) != 1)}"


def _worded(times: Times, shifts: Floats, direction: Direction) -> str:
    displaced = shifts != 0
    amounts = listed([_amount(shift) for shift in sorted(set(shifts[displaced].tolist()))], 4)
    part = "" if direction is WHOLE_CLOCK else f", in {direction.name} alone"
    return (
        f"{displaced.sum()} of {displaced.size} epochs are displaced by {amounts}{part}: "
        f"{listed(list(map(str, times[displaced].astype('M8[s]'))), 4)}.{_pattern(times, displaced)}"
    )


@mistake("calendar", ("time",), "eq. 5.32, 5.43", of_waves=False)
def calendar(fit: Fit) -> Iterator[Form]:
    plain = fit.vacating("calendar")
    for direction in angles.CLOCKS:
        if not _displacements(plain.worst, direction, fit.tolerance).any():
            continue
        shifts = np.concatenate([_displacements(each, direction, fit.tolerance) for each in plain.comparisons])
        tai, times = (np.concatenate([getattr(o.epochs, key) for o in fit.observations]) for key in ("tai", "times"))
        tai, first = np.unique(tai, return_index=True)
        times, shifts = times[first], shifts[first]
        if np.ptp(shifts) == 0:  # The same for all is a wrong time scale.
            continue
        table = dict(zip(tai.tolist(), shifts.tolist(), strict=True))

        def change(
            clocks: Floats, seen: Observation, table: dict[int, float] = table, way: Direction = direction
        ) -> Floats:
            return way.added(clocks, np.array([table.get(epoch, 0.0) for epoch in seen.epochs.tai.tolist()]))

        message = _worded(times, shifts, direction)
        price = RARE + 0.02 * (direction is not WHOLE_CLOCK) + 0.01 * np.unique(shifts).size
        # Years away, the program has other leap seconds and another UT1 than the emulation.
        allows = 2e-3 if np.abs(shifts).max() > 400 * _DAY else 0.0
        yield Form(message, Step.CLOCKS, change, price=price, direction=direction, allows=allows)


@mistake("calendar", ("time",), "eq. 5.32, 5.43", kind=Kind.REMAINDER)
def calendar_as_measured(fit: Fit) -> Iterator[Form]:
    """The six arguments give the program's date however far away it is."""
    comparison = fit.worst
    measured = angles.argument_errors(comparison)
    if measured is None or not comparison.is_explained_by(measured.remainder, fit.tolerance):
        return
    seconds, left = angles.clock_behind(angles.wrapped(measured.values))
    shifts = _DAY * np.round(seconds / _DAY)
    if np.ptp(shifts) and np.abs(seconds - shifts).max() < 200 and np.abs(left).max() < 3e-3:
        form = Form(_worded(comparison.seen.epochs.times, shifts, WHOLE_CLOCK), price=2.2)
        yield comparison.accounting(form, measured.remainder)
