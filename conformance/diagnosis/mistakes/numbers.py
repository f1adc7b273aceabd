"""Mistakes in reading the file's numbers."""

from __future__ import annotations

import itertools
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial

import numpy as np

from conformance.diagnosis.columns import TWO_WAY_FORMATS
from conformance.diagnosis.entries import Kind, mistake
from conformance.diagnosis.fit import Fit, rms
from conformance.diagnosis.forms import GENERAL, RARE, Form, by_rule
from conformance.diagnosis.measure.numbers import column_mixing, numbers_used
from conformance.diagnosis.observation import Observation
from conformance.diagnosis.steps import Step
from conformance.findings import StageName
from tideformats.arrays import Floats, Integers, degrees_orders, packed_degree, packed_index

Rule = Callable[[Floats], Floats]


@mistake("retrograde-swapped", ("reading", "sum"), "eq. 6.15")
def retrograde_swapped(fit: Fit) -> Iterator[Form]:
    if fit.format in TWO_WAY_FORMATS:
        message = "The prograde and retrograde columns (+ and -) are exchanged."
        yield Form(message, Step.NUMBERS, lambda numbers, seen: numbers[:, [2, 3, 0, 1]], slot="mirror", masks=True)


@mistake("retrograde-dropped", ("reading", "sum"), "eq. 6.15")
def retrograde_dropped(fit: Fit) -> Iterator[Form]:
    def prograde(numbers: Floats, seen: Observation) -> Floats:
        if seen.columns.progressive:
            return np.asarray(numbers * np.array([1, 1, 0, 0])[:, None])
        c_cos, s_cos, c_sin, s_sin = numbers.swapaxes(0, 1)
        c_plus, s_plus = (c_cos - s_sin) / 2, (c_sin + s_cos) / 2
        return np.where(seen.columns.orders == 0, numbers, np.stack([c_plus, s_plus, s_plus, -c_plus], axis=1))

    yield Form("The retrograde terms (the - columns) are ignored.", Step.NUMBERS, prograde, order=1, masks=True)


def _decades(numbers: Floats) -> Floats:
    """The power of ten of each number's first digit."""
    return np.asarray(10.0 ** np.floor(np.log10(np.where(numbers == 0, 1.0, np.abs(numbers))) + 1e-9))


def _cut(numbers: Floats, last_digit: Floats | float, rounded: bool) -> Floats:
    scaled = np.round(numbers / last_digit, 6)
    return np.asarray((np.round(scaled) if rounded else np.trunc(scaled)) * last_digit)


def _significant(numbers: Floats, count: int, rounded: bool) -> Floats:
    return _cut(numbers, _decades(numbers) / 10 ** (count - 1), rounded)


def _digit_rules(has_exponents: bool) -> Iterator[tuple[str, Rule]]:
    """What a field that is too narrow, or set in the wrong place, does to a number."""
    yield "Minus signs are lost", np.abs
    for rounded, how in ((False, "cut"), (True, "rounded")):
        for count in range(4):
            if has_exponents:
                text = f"Numbers are {how} to {count + 1} significant digits"
                yield text, partial(_significant, count=count + 1, rounded=rounded)
            else:
                yield f"Numbers are {how} to {count} decimals", partial(_cut, last_digit=10.0**-count, rounded=rounded)
    if has_exponents:
        yield "Exponents are lost", lambda x: x / _decades(x)
        yield "Exponents lose their last digit", lambda x: x / _decades(x) * 10.0 ** np.ceil(np.log10(_decades(x)) / 10)
        return
    yield "Numbers of -10 and below lose their minus sign", lambda x: np.where(x <= -10, -x, x)
    yield "Numbers between -1 and 0 lose their minus sign", lambda x: np.where(x > -1, np.abs(x), x)
    yield "The decimals of a negative number count as positive", lambda x: np.trunc(x) + np.abs(np.fmod(x, 1))
    yield "Numbers lose their tens", lambda x: np.fmod(x, 10)
    yield "Numbers lose their tens, and with them any sign", lambda x: np.where(np.abs(x) >= 10, np.abs(x) % 10, x)
    yield "Numbers lose all before their last whole digit", lambda x: np.abs(x) % 10


def _unsigned(numbers: Floats, column: int) -> Floats:
    return np.where(np.arange(4)[:, None] == column, np.abs(numbers), numbers)


def _file_order(seen: Observation) -> tuple[Integers, Integers]:
    """The wave and nm of each row that is not zero, in the usual order of the format."""
    waves, nm = np.nonzero(seen.columns.numbers.any(axis=1))
    order = np.lexsort((nm, seen.columns.orders[nm] * seen.columns.progressive, waves))
    return waves[order], nm[order]


def _moved(numbers: Floats, seen: Observation, degrees: int, orders: int) -> Floats:
    n, m = degrees_orders(packed_degree(numbers.shape[2]))
    inside = (n + degrees <= n[-1]) & (m + orders >= 0) & (m + orders <= n + degrees)
    moved = np.zeros_like(numbers)
    moved[..., packed_index(n + degrees, m + orders)[inside]] = numbers[..., inside]
    return moved


def _slipped(numbers: Floats, seen: Observation, rows: int) -> Floats:
    waves, nm = _file_order(seen)
    slipped = np.zeros_like(numbers)
    slipped[waves, :, nm] = np.roll(numbers[waves, :, nm], rows, axis=0)
    return slipped


def _lost(numbers: Floats, seen: Observation, rows: slice) -> Floats:
    waves, nm = _file_order(seen)
    kept = numbers.copy()
    kept[waves[rows], :, nm[rows]] = 0
    return kept


def _row_rules() -> Iterator[tuple[str, Callable[[Floats, Observation], Floats]]]:
    for step, way in ((1, "high"), (-1, "low")):
        yield f"Each row is used one degree too {way}", partial(_moved, degrees=step, orders=0)
        yield f"Each row is used one order too {way}", partial(_moved, degrees=0, orders=step)
    for step, other in ((1, "before"), (-1, "after")):
        yield f"Each row gets the numbers of the row {other} it", partial(_slipped, rows=step)
        yield f"Each wave gets the numbers of the wave {other} it", by_rule(np.roll, step, 0)
    yield "The last row is lost", partial(_lost, rows=slice(-1, None))
    for count in (1, 2, 3, 4):
        rows = "row is" if count == 1 else f"{count} rows are"
        yield f"The first {rows} lost, as if part of the header", partial(_lost, rows=slice(count))


@mistake("numbers-misread", ("reading",), "eq. 6.15")
def numbers_misread(fit: Fit) -> Iterator[Form]:
    columns = fit.worst.seen.columns
    for text, rule in _digit_rules(has_exponents=not columns.progressive or fit.format == "csr"):
        yield Form(f"{text}.", Step.NUMBERS, by_rule(rule), price=RARE, order=-1)
    for column, name in enumerate(columns.names) if columns.progressive else ():
        yield Form(
            f"The column {name} loses its minus signs.", Step.NUMBERS, by_rule(_unsigned, column), price=RARE, order=-1
        )
    for text, change in _row_rules():
        yield Form(f"{text}.", Step.NUMBERS, change, price=GENERAL, order=-1, stages=("reading", "sum"))
    # One routine reads the cos and the sin field, so it cannot exchange a column of the one with one of the other.
    exchanges = [[(0, 1), (2, 3)], [(0, 2), (1, 3)]]
    if columns.progressive:
        exchanges = [exchanges[0], *([pair] for pair in itertools.combinations(range(4), 2))]
    for pairs in exchanges:
        order = list(range(4))
        for first, second in pairs:
            order[first], order[second] = second, first
        names = ", and ".join(f"{columns.names[first]} with {columns.names[second]}" for first, second in pairs)
        yield Form(
            f"Columns are exchanged: {names}.",
            Step.NUMBERS,
            by_rule(np.take, order, 1),
            price=RARE - 0.1,
            order=-1,
            stages=("reading", "sum"),
        )


def _rule_behind(written: Floats, used: Floats, noise: Floats) -> str:
    """What a reader has done to all of these numbers; or nothing, if it is none of a reader's usual faults."""

    def gives(*results: Floats) -> bool:
        return bool(np.any([np.abs(result - used) <= noise for result in results], axis=0).all())

    decades = _decades(written)
    fronts = [np.fmod(written, decades / 10**count) for count in range(2)]
    if gives(np.abs(written)):
        return "lose their minus sign"
    if gives(0 * written):
        return "arrive as zero"
    if gives(np.abs(written), *fronts, *map(np.abs, fronts)):
        return "lose their first characters"
    if gives(*(_significant(written, count, rounded) for count in range(5) for rounded in (False, True))):
        return "lose their last digits"
    if gives(*(written * 10.0**power for power in range(-15, 16))):
        return "are off by a power of ten"
    return ""


@mistake("numbers-misread", ("reading",), "eq. 6.15", kind=Kind.REMAINDER)
def numbers_changed(fit: Fit) -> Iterator[Form]:
    """The numbers that the program used are measured, and compared with the file's one by one."""
    comparison = fit.worst
    measured = numbers_used(comparison)
    if measured is None or not comparison.is_explained_by(measured.remainder, fit.tolerance):
        return
    columns = comparison.seen.columns
    written = comparison.emulation.changed(Step.NUMBERS, columns.numbers)
    relative = 10 * rms(measured.remainder) + 1e-5
    noise = np.broadcast_to(relative * np.maximum(*(rms(x, (0, 1)) for x in (written, measured.values))), written.shape)
    changed = np.abs(measured.values - written) > 3 * noise
    rule = _rule_behind(written[changed], measured.values[changed], 3 * noise[changed]) if changed.any() else ""
    counts = f"{np.count_nonzero(changed)} of the file's {np.count_nonzero(written)} numbers"
    where = [name for name, some in zip(columns.names, changed.any(axis=(0, 2)), strict=True) if some]
    counts += f", all in {' and '.join(where)}," * (0 < len(where) < 4)
    form = Form(
        f"{counts} {rule}.",
        waves=tuple(line for line, some in zip(comparison.seen.waves, changed.any(axis=(1, 2)), strict=True) if some),
        price=1.1,
    )
    # A loop that stops short drops numbers too. Only a reader drops those of a few rows.
    if not rule or (rule == "arrive as zero" and changed.mean() > 0.1):
        message = f"Each wave has its right argument, but {counts} enter the sum with other values."
        form = replace(form, message=message, id="unexplained", price=4, stages=("reading", "sum"))
        form = replace(form, hides=("scale", "bias"))
    yield comparison.accounting(form, measured.remainder)


@mistake("numbers-misread", ("reading", "sum"), "eq. 6.15", kind=Kind.REMAINDER)
def columns_mixed(fit: Fit) -> Iterator[Form]:
    """Which column of the file is used in the place of each is measured."""
    comparison = fit.worst
    measured = column_mixing(comparison)
    if measured is None or not comparison.is_explained_by(measured.remainder, fit.tolerance):
        return
    columns, shares = comparison.seen.columns, measured.values
    used = columns.numbers.any(axis=(0, 2))
    if np.abs(shares * used).max() < 0.01:  # Next to nothing is left of any column, which is a matter of scale.
        return
    sentences = []
    for name, row, right in zip(columns.names, shares * used, np.eye(4) * used, strict=True):
        if np.abs(row - right).max() > 5 * fit.tolerance:
            terms = [f"{x:+.4g} times {other}" for x, other in zip(row, columns.names, strict=True) if abs(x) > 1e-3]
            sentences.append(f"In place of {name}, the sum has {' '.join(terms) or 'nothing'}.")
    whole = shares.round()
    is_misplaced = np.abs(shares - whole).max() < 0.02 and whole.min() >= 0 and (whole.sum(axis=1) <= 1).all()
    form = Form(" ".join(sentences) or "The columns of the file are slightly mixed.", price=GENERAL)
    if not (is_misplaced and columns.progressive and sentences):  # Then a product of eq. 6.15 is more likely at fault.
        by_factor = np.allclose(shares[::2, ::2], shares[1::2, 1::2], atol=0.01) and not columns.progressive
        stages: tuple[StageName, ...] = ("sum", "minor-lines" if by_factor else "reading")
        if by_factor and is_misplaced:  # One field stands for the other, as if its file had been read twice.
            stages = (*stages, "reading")
        form = replace(form, id="unexplained", stages=stages)
    yield comparison.accounting(form, measured.remainder)
