"""A tide program, step by step, that makes any mistakes on request."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from conformance.diagnosis import earth
from conformance.diagnosis.forms import Form
from conformance.diagnosis.gravity import unit_accelerations
from conformance.diagnosis.observation import Observation
from conformance.diagnosis.steps import CLOCK_RATES, Step
from tideformats.arrays import Complexes, Floats, packed_size

_OF_SPACE = (Step.NUMBERS, Step.PATTERNS, Step.GAINS, Step.FRAME)
_OF_TIME = (Step.CLOCKS, Step.ARGUMENTS, Step.LINES, Step.ANGLES)
_OF_THE_EARTH = (Step.CLOCKS, Step.ARGUMENTS, Step.BODIES, Step.POLE)


class Lines(NamedTuple):
    multipliers: Floats
    matrix: Floats


class Frame(NamedTuple):
    positions: Floats
    rotation: Floats


class Emulation:
    """The result is the sum over waves of Re(factor(t) pattern), plus the solid Earth and pole tides."""

    def __init__(self, seen: Observation, forms: Sequence[Form] = ()) -> None:
        self.seen = seen
        self.forms = sorted(forms, key=lambda form: form.order)

    def _acting_on(self, *steps: Step) -> tuple[Form, ...]:
        return tuple(form for form in self.forms if form.step in steps)

    def changed(self, step: Step, value: Any) -> Any:
        """The program's value of a step, from the right one."""
        for form in self._acting_on(step):
            value = form.change(value, self.seen)
        return value

    @cached_property
    def gains(self) -> Floats:
        return np.asarray(self.changed(Step.GAINS, np.ones(self.seen.n.size)))

    @cached_property
    def patterns(self) -> Complexes:
        """``[wave, C or S, judged nm]``, before the gains."""

        def make() -> Complexes:
            columns = self.seen.columns
            patterns = columns.patterns(self.changed(Step.NUMBERS, columns.numbers))
            return np.asarray(self.seen.judged(self.changed(Step.PATTERNS, patterns)))

        return self.seen.remembered("patterns", self._acting_on(Step.NUMBERS, Step.PATTERNS), make, 8)

    @cached_property
    def clocks(self) -> Floats:
        return np.asarray(self.changed(Step.CLOCKS, np.zeros((len(self.seen.epochs), 2))))

    @cached_property
    def arguments(self) -> Floats:
        return np.asarray(self.changed(Step.ARGUMENTS, self.seen.epochs.arguments + self.clocks @ CLOCK_RATES))

    @cached_property
    def lines(self) -> Lines:
        def right() -> Lines:
            assert self.seen.model is not None
            admittance = self.seen.model.admittance
            used = admittance.matrix.any(axis=0)
            return Lines(np.array(admittance.lines, np.float64)[used], admittance.matrix[:, used])

        lines: Lines = self.changed(Step.LINES, self.seen.remembered("lines", (), right))
        return lines

    @cached_property
    def angles(self) -> Floats:
        return np.asarray(self.changed(Step.ANGLES, self.lines.multipliers @ self.arguments.T))  # eq. 6.8

    @cached_property
    def line_sums(self) -> Complexes:
        """``[wave, time]``: each wave's lines, summed with the admittance matrix (eq. 6.16)."""

        def make() -> Complexes:
            return np.asarray(self.lines.matrix @ np.cos(self.angles) + 1j * (self.lines.matrix @ np.sin(self.angles)))

        return self.seen.remembered("line sums", self._acting_on(*_OF_TIME), make)

    @cached_property
    def factors(self) -> Complexes:
        return np.asarray(self.changed(Step.FACTORS, self.line_sums))

    @cached_property
    def _unit_accelerations(self) -> Floats:
        """``[time, axis, C or S, judged nm]``."""
        seen = self.seen

        def make() -> Floats:
            assert seen.positions is not None
            frame = self.changed(Step.FRAME, Frame(seen.positions, np.eye(3)))
            unit = seen.judged(unit_accelerations(frame.positions, *seen.reference, seen.degrees[1]))
            return np.asarray(frame.rotation @ unit.reshape(len(unit), 3, -1)).reshape(unit.shape)

        return seen.remembered("unit accelerations", self._acting_on(Step.FRAME), make, 3)

    def output_of(self, coefficients: Floats) -> Floats:
        """What the program writes for ``[time, C or S, judged nm]``, which may end at a lower degree."""
        count = coefficients.shape[2]
        if not self.seen.is_track:
            return np.pad(coefficients, ((0, 0), (0, 0), (0, self.seen.n.size - count)))
        return np.asarray(np.einsum("tapk,tpk->ta", self._unit_accelerations[..., :count], coefficients)[:, :, None])

    def responses_to(self, patterns: Complexes) -> Complexes:
        """``[time or 1, wave, value]``: the output is Re(factors @ responses), with the values in one row."""
        flat = patterns.reshape(len(patterns), -1)
        if not self.seen.is_track:
            return flat[None]
        unit = self._unit_accelerations.reshape(-1, flat.shape[1])
        real, imaginary = np.split(unit @ np.vstack([flat.real, flat.imag]).T, 2, axis=1)
        return np.asarray((real + 1j * imaginary).reshape(-1, 3, len(flat)).swapaxes(1, 2))

    @cached_property
    def responses(self) -> Complexes:
        def make() -> Complexes:
            return self.responses_to(self.patterns * self.gains)

        return self.seen.remembered("responses", self._acting_on(*_OF_SPACE), make)

    def summed(self, factors: Complexes, responses: Complexes) -> Floats:
        """Eq. 6.15, in the shape of the observed values."""
        total = factors.T @ responses[0] if len(responses) == 1 else (factors.T[:, None] @ responses)[:, 0]
        return np.asarray(total.real.reshape(self.seen.values.shape))

    @cached_property
    def added_tides(self) -> earth.AddedTides:
        def make() -> earth.AddedTides:
            return earth.AddedTides.of(self.seen, self.clocks, self.arguments, self.changed)

        return self.seen.remembered("earth", self._acting_on(*_OF_THE_EARTH), make, 8)

    def _added(self, gains: Floats) -> Floats:
        coefficients = self.added_tides.total(self.changed(Step.SOLID, self.added_tides.solid))
        coefficients = coefficients[..., packed_size(self.seen.degrees[0] - 1) :][..., : gains.size]
        return self.output_of(coefficients * gains[: coefficients.shape[2]])

    @cached_property
    def scaled_part(self) -> Floats:
        """The part of the result that the gains act on: the model's, or everything where there is no model."""
        return self.summed(self.factors, self.responses) if self.seen.model else self._added(self.gains)

    @cached_property
    def fixed_part(self) -> Floats | float:
        """The tides added to a model. Of the gains, only a truncation reaches them."""
        if not (self.seen.model and self.seen.others):
            return 0.0
        return self._added((self.gains != 0).astype(np.float64))

    @cached_property
    def result(self) -> Floats:
        return self.scaled_part + self.fixed_part
