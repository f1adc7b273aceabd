"""The solid Earth tide, the pole tides and static fields, as an emulated program has them."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass

import erfa
import numpy as np

from conformance.diagnosis.observation import Observation
from conformance.diagnosis.steps import Step
from synthesis.sources.base import Source
from synthesis.sources.pole import PoleTide
from synthesis.sources.solid import SolidEarthTide
from synthesis.time.arguments import ROTATION_RATE
from synthesis.time.ephemeris import Ephemeris
from synthesis.time.epochs import Epochs
from synthesis.time.scales import SECOND
from tideformats.arrays import Complexes, Floats, degrees_orders, packed_degree, packed_size, resized
from tideformats.model.reference import reference_factors

SOLID_DEGREE = 4
_NODE_SPACING = 3600  # seconds


def solid_tide(seen: Observation) -> SolidEarthTide | None:
    return next((source for source in seen.others if isinstance(source, SolidEarthTide)), None)


def pole_tide(seen: Observation) -> PoleTide | None:
    return next((source for source in seen.others if isinstance(source, PoleTide)), None)


def rotated(matrices: Floats, vectors: Floats) -> Floats:
    return np.asarray((matrices @ vectors[..., None])[..., 0])


def about_the_pole(angles: Floats) -> Floats:
    """The matrices that take vectors into a frame which has turned eastward by these angles."""
    return np.asarray(erfa.rz(angles, np.eye(3)))


def _bodies(seen: Observation, solid: SolidEarthTide, clocks: Floats) -> Floats:
    """The Sun and the Moon for a program whose clocks are ahead by ``[time, sidereal or other]`` seconds."""
    ephemeris: Ephemeris = solid._ephemeris

    def without_rotation(shift: Floats) -> Floats:
        """Where they have moved to after so many seconds, seen from an Earth that stood still meanwhile."""
        later = ephemeris.positions(seen.epochs.tai + shift.astype(np.int64) * SECOND)
        return rotated(about_the_pole(-ROTATION_RATE * shift), later)

    nodes = _NODE_SPACING * np.round(np.clip(clocks[:, 1], -4e7, 4e7) / _NODE_SPACING)
    if not clocks.any():
        return seen.remembered("bodies", (), lambda: without_rotation(nodes))
    before, now, after = seen.remembered(
        "moving bodies", nodes.tobytes(), lambda: [without_rotation(nodes + shift) for shift in (-600, 0, 600)]
    )
    x = np.clip((clocks[:, 1] - nodes) / 600, -4, 4)[:, None]
    moved = now + x * (after - before) / 2 + x * x * ((after + before) / 2 - now)
    return rotated(about_the_pole(ROTATION_RATE * clocks[:, 0]), moved)


def _coefficients(seen: Observation, source: Source, epochs: Epochs) -> Floats:
    """``[time, C or S, nm]``, as far as the source and the judged degrees go."""

    def fields() -> Floats:
        degree = min(seen.degrees[1], max(packed_degree(field.shape[1]) for field in source.fields))
        scale = reference_factors(degrees_orders(degree)[0], source.gm, source.radius, *seen.reference)
        return np.asarray(np.array([resized(field, degree) for field in source.fields]) * scale)

    return np.tensordot(source.factors(epochs), seen.remembered("fields", id(source.fields), fields), (0, 0))


@dataclass(frozen=True, eq=False)
class AddedTides:
    #: ``[step 1 or 2, time, nm]``: dC - i dS to degree 4. It is zero without a solid Earth tide.
    solid: Complexes
    #: ``[time, C or S, nm]`` of each other source.
    rest: list[Floats]

    @classmethod
    def of(
        cls, seen: Observation, clocks: Floats, arguments: Floats, changed: Callable[[Step, Floats], Floats]
    ) -> AddedTides:
        """``changed`` gives the program's value of a step from the right one."""
        source = solid_tide(seen)
        given = {"arguments": np.nan_to_num(arguments)}
        if pole_tide(seen):
            given["pole"] = changed(Step.POLE, seen.epochs.pole)
        if source:
            given["sun"], given["moon"] = changed(Step.BODIES, _bodies(seen, source, clocks))
        epochs = Epochs(seen.epochs.tai.view("datetime64[ns]"), "tai", "iers", **given)
        solid = np.zeros((2, len(epochs), packed_size(SOLID_DEGREE)), np.complex128)
        if source:
            for place, version in enumerate((source.changed(elastic=False, step_2=False), source)):
                c, s = resized(_coefficients(seen, version, epochs), SOLID_DEGREE).swapaxes(0, 1)
                solid[place] = c - 1j * s
            solid[1] -= solid[0]
        return cls(solid, [_coefficients(seen, other, epochs) for other in seen.others if other is not source])

    def total(self, solid: Complexes) -> Floats:
        """``[time, C or S, nm]``, with this in place of the solid Earth tide."""
        whole = solid.sum(axis=0)
        parts = [np.stack([whole.real, -whole.imag * (degrees_orders(SOLID_DEGREE)[1] > 0)], axis=1), *self.rest]
        total = np.zeros((len(whole), 2, max(part.shape[2] for part in parts)))
        for part in parts:
            total[..., : part.shape[2]] += part
        return total
