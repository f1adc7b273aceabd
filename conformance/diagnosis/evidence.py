"""What shows a mistake to the eye: the series that convicts it, and a line of the file that it spoils."""

from __future__ import annotations

import re
from collections.abc import Iterator
from pathlib import Path

import numpy as np

from conformance.diagnosis.fit import Comparison, rms
from conformance.diagnosis.forms import Form
from conformance.diagnosis.measure import angles
from conformance.diagnosis.measure.numbers import channel_gains, numbers_used
from conformance.diagnosis.observation import Observation
from conformance.diagnosis.steps import Direction, Step
from conformance.findings import Series
from tideformats.arrays import Floats, degrees_orders, packed_degree
from tideformats.model.names import describe

_MOST_POINTS = 400
_LARGEST_SEARCHED = 30_000_000  # bytes of a model's file


def _series(
    labels: tuple[str, str, str], x: Floats, measured: Floats, right: Floats, explained: Floats | None
) -> Series:
    rows = np.flatnonzero(np.isfinite(measured) & np.isfinite(measured if explained is None else explained))
    rows = rows[:: -(-rows.size // _MOST_POINTS) or 1]
    columns = [x, measured, right + 0 * x] + ([] if explained is None else [explained])
    return Series(*labels, *(tuple(float(f"{value:.7g}") for value in column[rows].tolist()) for column in columns))


def _time_axis(seen: Observation) -> tuple[str, Floats]:
    days = seen.utc_days - np.floor(seen.utc_days.min())
    first = np.datetime64(int(seen.utc_days.min()), "D")
    if days.max() > 1000:
        return "year", 2000 + seen.years
    return (f"days from {first}", days) if days.max() > 4 else (f"hours from {first}", 24 * days)


def _of_an_angle(direction: Direction, without: Comparison, named: Comparison | None) -> Series:
    is_a_clock, explained = direction.step is Step.CLOCKS, None
    # Sidereal time repeats itself each day, so a clock is measured from where the mistake puts it.
    measured = angles.error_series(named if named and is_a_clock else without, direction).values[0]
    if named:
        after, before = (each.emulation.clocks if is_a_clock else each.emulation.arguments for each in (named, without))
        column = int(np.flatnonzero(direction.change)[-1])
        explained = (after - before)[:, column] / direction.change[column]
        if is_a_clock:
            measured = explained + measured
        else:  # Half a turn either way stands in one row.
            explained = angles.wrapped(explained - 1e-3) + 1e-3
            measured = explained + angles.wrapped(measured - explained)
    factor, unit = (1.0, "seconds") if is_a_clock else (180 / np.pi, "degrees")
    label, x = _time_axis(without.seen)
    labels = f"The error of {direction.name} at each epoch", label, f"error, {unit}"
    return _series(labels, x, factor * measured, 0 * x, None if explained is None else factor * explained)


def _of_numbers(without: Comparison, named: Comparison | None) -> Series | None:
    measured, columns = numbers_used(without), without.seen.columns
    if measured is None:
        return None
    shown = (np.abs(columns.numbers) > 1e-4 * np.abs(columns.numbers).max()) & (columns.orders > 0)
    written = columns.numbers[shown]
    explained = (
        np.clip(named.emulation.changed(Step.NUMBERS, columns.numbers)[shown] / written, -3, 3) if named else None
    )
    labels = "The gain of each number of the file", "log10 of the number's size", "used / written, within 3"
    return _series(
        labels, np.log10(np.abs(written)), np.clip(measured.values[shown] / written, -3, 3), 0 * written + 1, explained
    )


def _of_gains(without: Comparison, named: Comparison | None) -> Series:
    seen, measured = without.seen, channel_gains(without).values
    before = without.emulation.gains
    explained = named.emulation.gains / np.where(before == 0, np.nan, before) if named else None
    labels = "The gain of each coefficient", "degree, with its orders side by side", "program / right"
    measured = np.where(without.sizes > 0, measured, np.nan)
    return _series(
        labels, np.asarray(seen.n + seen.m / (seen.n + 1.5), np.float64), measured, np.ones(measured.size), explained
    )


def convicting_series(form: Form | None, without: Comparison, named: Comparison | None) -> Series:
    """From the comparison that lacks the form, and the one that has it, if the form is a rule."""
    seen = without.seen
    if form and form.direction and (seen.model or form.direction.step is Step.CLOCKS):
        return _of_an_angle(form.direction, without, named)
    if form and not seen.is_track and (form.step is Step.GAINS or (not form.step and "scale" in form.stages)):
        return _of_gains(without, named)
    if form and (form.step is Step.NUMBERS or form.id == "numbers-misread") and (found := _of_numbers(without, named)):
        return found
    label, x = _time_axis(seen)
    explained = (
        100 * rms((named.emulation.result - without.emulation.result) * without.weights, (1, 2)) if named else None
    )
    labels = "The error of the result at each epoch", label, "RMS, % of the right result"
    return _series(labels, x, 100 * rms(without.left, (1, 2)), 0 * x, explained)


def _files(seen: Observation) -> Iterator[tuple[str, str]]:
    if seen.files:
        yield from seen.files.items()
    elif seen.model:
        source = Path(seen.model.provenance.source)
        for path in sorted(source.iterdir()) if source.is_dir() and source.name else [source]:
            if path.is_file() and path.stat().st_size < _LARGEST_SEARCHED:
                yield path.name, path.read_text("latin-1")


def _place(seen: Observation, number: float, n: int, m: int) -> str:
    """The file and line in which a number stands, if that can be found."""
    row = re.compile(rf"(?<![\d.]){n}\s*{m}\s")
    for name, text in _files(seen):
        for count, line in enumerate(text.splitlines(), 1):
            fields = re.findall(r"-?\d*\.\d+(?:[eE][-+]?\d+)?", line) if row.search(line) else []
            if any(abs(float(field) - number) <= 1e-6 * abs(number) for field in fields):
                return f" ({Path(name).name}, line {count})"
    return ""


def spoilt_number(form: Form, without: Comparison) -> str:
    """A sentence on one number of the file that a misreading changes."""
    seen = without.seen
    written = without.emulation.changed(Step.NUMBERS, seen.columns.numbers)
    if form.step is Step.NUMBERS:
        used = form.change(written, seen)
    elif measured := numbers_used(without):
        used = measured.values
    else:
        return ""
    n, m = degrees_orders(packed_degree(written.shape[2]))
    changes = np.abs(used - written) * seen.columns.unit * (written != 0) * (n >= seen.degrees[0])
    if form.step is not Step.NUMBERS and (changes * (m > 0)).max() > 0.01 * changes.max():
        changes = changes * (m > 0)  # Where m = 0, only the sum of + and - can be measured.
    if not changes.any():
        return ""
    wave, column, nm = np.unravel_index(np.argmax(changes), changes.shape)
    old, new = written[wave, column, nm], used[wave, column, nm]
    return (
        f" For example, {seen.columns.names[column]} of {describe(seen.waves[wave])} at ({n[nm]},{m[nm]}) is {old:.7g}"
        f"{_place(seen, old, n[nm], m[nm])}, and arrives as {new if abs(new) > 1e-3 * abs(old) else 0:.4g}."
    )
