"""Mistakes of sign in the sum, and in the angle tau."""

from __future__ import annotations

import math
from collections.abc import Iterator

import numpy as np

from conformance.diagnosis.columns import UNBIASED_FORMATS
from conformance.diagnosis.earth import solid_tide
from conformance.diagnosis.emulation import Lines
from conformance.diagnosis.entries import mistake
from conformance.diagnosis.fit import Fit
from conformance.diagnosis.forms import USUAL, Form
from conformance.diagnosis.measure.angles import SIDEREAL_ANGLE
from conformance.diagnosis.mistakes.bias import bias_of
from conformance.diagnosis.observation import Observation
from conformance.diagnosis.steps import Step


@mistake("sine-sign", ("sum",), "eq. 6.15", of_waves=False)
def sine_negated(fit: Fit) -> Iterator[Form]:
    if fit.waves:
        yield Form(
            "S(n,m) is negated.",
            Step.PATTERNS,
            lambda patterns, seen: patterns * np.array([[1], [-1]]),
            price=USUAL + 0.01,
            slot="mirror",
            masks=True,
            stages=("reading", "scale", "sum"),
        )
    if solid_tide(fit.observations[0]):
        message = "S(n,m) of the solid Earth tide is negated: eq. 6.6 gives dC - i dS."
        yield Form(message, Step.SOLID, lambda terms, seen: terms.conj(), slot="solid mirror", masks=True, order=5)


@mistake("sine-sign", ("reading", "arguments", "minor-lines", "sum"), "eq. 6.15")
def running_backwards(fit: Fit) -> Iterator[Form]:
    def backwards(lines: Lines, seen: Observation) -> Lines:
        return Lines(-lines.multipliers, lines.matrix)

    def with_the_bias(lines: Lines, seen: Observation) -> Lines:
        turns = np.exp(-2j * np.radians([bias_of(line) for line in seen.waves]))
        return Lines(-lines.multipliers, lines.matrix * turns[:, None])

    ways = {"argument": backwards} | ({"argument and bias": with_the_bias} if fit.format in UNBIASED_FORMATS else {})
    for what, change in ways.items():
        message = f"The program reverses the {what}, so that each wave runs backwards in time."
        price = USUAL + 0.05 * (change is with_the_bias)
        yield Form(message, Step.LINES, change, price=price, slot="direction", order=5, masks=True)


@mistake("sidereal-pi", ("arguments",), "eq. 6.8: theta_g + pi", of_waves=False)
def sidereal_pi(fit: Fit) -> Iterator[Form]:
    yield Form(
        "tau lacks its pi, so the odd species have the wrong sign.",
        Step.ARGUMENTS,
        lambda arguments, seen: SIDEREAL_ANGLE.added(arguments, -math.pi),
        tuple(line for line in fit.waves if line.tau % 2),
        price=USUAL + 0.01,
        order=3,
        masks=True,
        direction=SIDEREAL_ANGLE,
    )
