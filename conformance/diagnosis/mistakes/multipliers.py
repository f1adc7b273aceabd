"""Waves that run with other integer multipliers than their Doodson numbers give."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import replace

import numpy as np

from conformance.cases import MATRIX_FORMATS
from conformance.diagnosis.columns import UNBIASED_FORMATS
from conformance.diagnosis.emulation import Lines
from conformance.diagnosis.entries import Kind, mistake
from conformance.diagnosis.fit import Comparison, Fit
from conformance.diagnosis.forms import GENERAL, RARE, USUAL, Form
from conformance.diagnosis.measure.waves import multipliers_of, wave_factors
from conformance.diagnosis.mistakes.bias import bias_of
from conformance.diagnosis.observation import Observation
from conformance.diagnosis.steps import Step
from tideformats.arrays import Floats
from tideformats.errors import listed
from tideformats.model.doodson import Doodson
from tideformats.model.names import TWINS, describe

Integers6 = tuple[int, ...]
_OFFSETS = np.array([0, 5, 5, 5, 5, 5])


def _replacing(used: Mapping[Doodson, Integers6], turn: complex = 1) -> Callable[[Lines, Observation], Lines]:
    def change(lines: Lines, seen: Observation) -> Lines:
        rows = lines.multipliers.tolist()
        multipliers = np.array([used.get(Doodson(*map(int, row)), row) for row in rows], np.float64)
        return Lines(multipliers, lines.matrix * np.array([[turn if line in used else 1] for line in seen.waves]))

    return change


@mistake("wave-identity", ("reading", "arguments"), "eq. 6.8")
def wave_identity(fit: Fit) -> Iterator[Form]:
    for line in set(fit.waves) & set(TWINS):
        twin = TWINS[line]
        message = (
            f"The argument is taken from the wave's name, not its Doodson number: {describe(line)} runs as {twin}."
        )
        # The program may take the bias from the name as well, or have another for so disputed a wave.
        by_name = 1j ** round((bias_of(twin) - bias_of(line)) / 90)
        for turn in (1, 1j, -1, -1j) if fit.format in UNBIASED_FORMATS else (1,):
            price = USUAL + 0.1 * (turn not in (1, by_name))
            yield Form(message, Step.LINES, _replacing({line: twin}, turn), (line,), price, f"identity of {line}", 2)


def _worded(used: Mapping[Doodson, Integers6]) -> str:
    examples = [f"{describe(line)} has {used[line]} for {tuple(line)}" for line in sorted(used, reverse=True)]
    examples.sort(key=lambda text: not text.startswith("M2"))
    return f"The multipliers of tau, s, h, p, N' and ps are misread. In the program, {listed(examples, 20)}."


def _cut_number(digits: Floats, kind: type[np.floating]) -> Floats:
    """The digits of int(1000 * 255.555), which falls one short where the number is held a little low."""
    places = 10 ** np.arange(5, -1, -1)
    whole = (kind(1000) * (digits @ places / 1000).astype(kind)).astype(np.int64)
    return np.asarray(whole[:, None] // places % 10)


def _by_rule(fit: Fit) -> Iterator[Form]:
    """These hold where the waves cannot be measured one by one, as in accelerations."""
    rules: dict[str, Callable[[Floats], Floats]] = {
        "The digits are used without taking 5 off.": lambda k: k + _OFFSETS,
        "5 is taken off the first digit too.": lambda k: k + _OFFSETS - 5,
        "The last three digits are ignored.": lambda k: k * [1, 1, 1, 0, 0, 0],
        "The last two digits are ignored.": lambda k: k * [1, 1, 1, 1, 0, 0],
        "The decimals are read as zeros.": lambda k: np.where(np.arange(6) < 3, k, -5),
        "The digits are taken in reverse order.": lambda k: (k + _OFFSETS)[:, ::-1] - _OFFSETS,
        "Each digit is taken from 5, not 5 from it.": lambda k: k * [1, -1, -1, -1, -1, -1],
        "A number of five digits is read from the left.": lambda k: np.where(
            k[:, :1] == 0, np.roll(k + _OFFSETS, -1, axis=1) - _OFFSETS, k
        ),
        "The number is cut to a whole one, not rounded.": lambda k: _cut_number(k + _OFFSETS, np.float64) - _OFFSETS,
    }
    waves = np.array(fit.waves, np.float64)
    for text, rule in rules.items():
        rows = rule(waves).astype(int).tolist()
        used = {line: tuple(row) for line, row in zip(fit.waves, rows, strict=True) if tuple(row) != line}

        def change(lines: Lines, seen: Observation, rule: Callable[[Floats], Floats] = rule) -> Lines:
            return Lines(np.asarray(rule(lines.multipliers), np.float64), lines.matrix)

        if used:
            yield Form(f"{_worded(used)} {text}", Step.LINES, change, tuple(used), RARE + 0.05, order=2)


def _measured(comparison: Comparison) -> dict[Doodson, Integers6]:
    """The multipliers of the waves that turn steadily, but not as they should."""
    factors, seen, arguments = wave_factors(comparison), comparison.seen, comparison.emulation.arguments
    used: dict[Doodson, Integers6] = {}
    if factors is None or len(seen.epochs) < 30 or np.ptp(seen.years) < 2 or comparison.misfit < 1e-3:
        return used
    failures = 0
    rows = zip(seen.waves, factors.values, comparison.emulation.factors, factors.distinct, strict=True)
    for line, values, right, is_distinct in rows:
        sizes = np.abs(values)
        if not np.std(sizes) < 0.25 * np.mean(sizes) or np.mean(sizes) < 0.3:
            continue
        phasors = values / sizes
        agreement = np.mean(phasors * np.exp(-1j * np.angle(right)))
        if abs(agreement) > 0.95:  # It has its frequency. Only the multiplier of the solar perigee may be wrong.
            steps = np.arange(-5, 6)
            agreements = (agreement * np.exp(-1j * steps * np.median(arguments[:, 5]))).real
            if agreements.max() > 0.9995 and (step := int(steps[agreements.argmax()])):
                other = line._replace(perihelion=line.perihelion + step)
                used |= {} if other == TWINS.get(line) else {line: tuple(other)}
            continue
        multipliers, best = multipliers_of(phasors, arguments)
        if best > 0.85:
            used[line] = tuple(multipliers.tolist())
        elif is_distinct and (failures := failures + 1) > len(used):
            break
    return used


def _using(used: Mapping[Doodson, Integers6], waves: Sequence[Doodson]) -> Form:
    form = Form(_worded(used), Step.LINES, _replacing(used), tuple(used), GENERAL, order=2)
    right, wrong = np.array(waves), np.array([used.get(line, line) for line in waves])
    if np.allclose(right @ np.linalg.lstsq(right, wrong)[0], wrong, atol=1e-6):
        message = f"{form.message} One rule gives them all, so the arguments themselves may be put together wrongly."
        form = replace(form, message=message, alike=("argument",), stages=("reading", "arguments", "minor-lines"))
    return form


@mistake("multipliers", ("reading", "arguments"), "eq. 6.8")
def multipliers(fit: Fit) -> Iterator[Form]:
    yield from _by_rule(fit)
    plain = fit.vacating("multipliers")
    used = _measured(plain.worst)
    for comparison in plain.comparisons if used else ():
        used = used if comparison is plain.worst else _measured(comparison) | used
    # Waves that run at each other's lines have more likely got the wrong entries of the admittance matrix.
    if not used or (fit.format in MATRIX_FORMATS and set(used.values()) <= set(fit.waves)):
        return
    yield _using(used, fit.waves)


@mistake("multipliers", ("reading", "arguments"), "eq. 6.8", kind=Kind.REMAINDER)
def multipliers_beside_faint_waves(fit: Fit) -> Iterator[Form]:
    """An equilibrium tide has C20 alone, which cannot show its multipliers. Such waves may have any factors."""
    comparison, factors = fit.worst, wave_factors(fit.worst)
    if factors is None or factors.distinct.all() or fit.format in MATRIX_FORMATS:
        return
    faint = [line for line, distinct in zip(comparison.seen.waves, factors.distinct, strict=True) if not distinct]
    if not (used := {line: row for line, row in _measured(comparison).items() if line not in faint}):
        return
    form = _using(used, [line for line in comparison.seen.waves if line not in faint])
    left = Comparison(comparison.seen, (*fit.forms, form), fit.free_gains).remainder
    responses = comparison.scaled(comparison.emulation.responses)[0, ~factors.distinct]
    design = np.vstack([responses.real, responses.imag])
    left = left - left @ np.linalg.pinv(design, 1e-5) @ design
    if comparison.is_explained_by(left, fit.tolerance):
        message = f"{form.message} The terms of {listed(list(map(describe, faint)))} are too few to show theirs."
        yield comparison.accounting(replace(form, message=message, step=None, price=1.0), left)
