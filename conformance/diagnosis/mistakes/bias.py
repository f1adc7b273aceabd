"""Mistakes with the Doodson-Warburg phase bias chi. Each turns whole waves by quarters of a circle."""

from __future__ import annotations

import cmath
import math
from collections.abc import Callable, Iterator
from functools import partial

import numpy as np

from conformance.diagnosis.columns import UNBIASED_FORMATS
from conformance.diagnosis.entries import mistake
from conformance.diagnosis.fit import Fit, rms
from conformance.diagnosis.forms import USUAL, Form, turning
from conformance.diagnosis.measure.waves import contributions, wave_gains
from conformance.diagnosis.steps import Step
from tideformats.conventions.bias import TABLE_6_6, known_bias
from tideformats.errors import listed
from tideformats.model.doodson import Doodson
from tideformats.model.names import describe
from tideformats.tables.catalogue import shipped_catalogue

_EQUATION = "eq. 6.21, Table 6.6"


def bias_of(line: Doodson) -> float:
    return known_bias(line) or 0.0


def is_in_the_table(line: Doodson) -> bool:
    """Whether Table 6.6 gives the wave's bias. It covers the lines of the degree-2 potential."""
    degree, amplitude = shipped_catalogue().leading(line)
    return degree == 2 and TABLE_6_6.get((line.tau, amplitude > 0)) == known_bias(line)


def _turned(fit: Fit, message: str, degrees: Callable[[Doodson], float], price: float = USUAL) -> Form:
    change = turning(lambda line: cmath.rect(1, math.radians(degrees(line))))
    waves = tuple(line for line in fit.waves if degrees(line) % 360)
    return Form(message, Step.FACTORS, change, waves, price, slot="bias", masks=True)


@mistake("bias-omitted", ("bias",), _EQUATION)
def bias_omitted(fit: Fit) -> Iterator[Form]:
    if fit.format in UNBIASED_FORMATS:
        message = "The Doodson-Warburg bias chi is not applied, although the file's phases lack it."
        yield _turned(fit, message, lambda line: -bias_of(line))


@mistake("bias-reversed", ("bias",), _EQUATION)
def bias_reversed(fit: Fit) -> Iterator[Form]:
    if fit.format in UNBIASED_FORMATS:
        yield _turned(fit, "The waves are turned by -chi in place of +chi.", lambda line: -2 * bias_of(line))
    else:
        message = "The waves are turned by -chi, although the file needs no bias at all."
        yield _turned(fit, message, lambda line: -bias_of(line), USUAL + 0.03)


@mistake("bias-applied-twice", ("bias",), _EQUATION)
def bias_applied_twice(fit: Fit) -> Iterator[Form]:
    yield _turned(fit, "The bias chi is applied to numbers that have absorbed it already.", bias_of, USUAL + 0.02)


@mistake("bias-ignores-sign", ("bias",), _EQUATION)
def bias_ignores_sign(fit: Fit) -> Iterator[Form]:
    for positive, column in ((True, "H > 0"), (False, "H < 0")) if fit.format in UNBIASED_FORMATS else ():

        def turn(line: Doodson, positive: bool = positive) -> float:
            return TABLE_6_6.get((line.tau, positive), bias_of(line)) - bias_of(line)

        yield _turned(fit, f"The column {column} of Table 6.6 is used for every wave.", turn, USUAL + 0.03)


def _quarter_turns(fit: Fit) -> dict[Doodson, int]:
    """The waves that are measured to lead by whole quarters of a circle."""
    quarters = {}
    for comparison in fit.comparisons:
        if comparison.seen.biases_are_settled:
            continue
        if comparison.misfit > fit.tolerance and (gains := wave_gains(comparison)):
            strengths = rms(contributions(comparison, comparison.emulation.factors).real, (1, 2))
            for line, gain, strength in zip(comparison.seen.waves, gains.values.tolist(), strengths, strict=True):
                count = round(cmath.phase(gain) / (math.pi / 2)) % 4
                is_clear = strength > 0.3 * rms(gains.remainder) and abs(gain) > 0.3 * np.median(np.abs(gains.values))
                # The solar perigee, which parts the two meanings of S1 and Sa, is only 0.23 from a quarter turn.
                if count and is_clear and abs(cmath.phase(gain / 1j**count)) < 0.15:
                    quarters[line] = count
    return quarters


def _quarters_of(quarters: dict[Doodson, int], line: Doodson) -> complex:
    return 1j ** quarters.get(line, 0)


@mistake("bias-convention", ("bias",), "Table 6.6")
def bias_convention(fit: Fit) -> Iterator[Form]:
    has_a_wrong_rule = any(form.slot == "bias" for form in fit.forms)
    if fit.format not in UNBIASED_FORMATS and not has_a_wrong_rule:
        return
    for settled, slot in ((True, "biases of the table"), (False, "biases beyond the table")):
        found = _quarter_turns(fit.vacating(slot))
        quarters = {line: count for line, count in found.items() if is_in_the_table(line) == settled}
        if not quarters:
            continue
        turns = listed([f"{describe(line)} by {90 * count}" for line, count in sorted(quarters.items())])
        where = "from Table 6.6" if settled else "from ours where Table 6.6 is silent or disputed"
        yield Form(
            f"The bias differs {where}: {turns} degrees.",
            Step.FACTORS,
            turning(partial(_quarters_of, quarters)),
            tuple(sorted(quarters)),
            price=0.6 + 0.1 * len(quarters) if settled else 0.35,
            slot=slot,
            severity="error" if settled else "warning",
            reported=False if has_a_wrong_rule and not settled else None,
        )
