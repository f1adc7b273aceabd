"""A reference orbit on an even grid of epochs, with the directions and rotations along it."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import erfa
import numpy as np

from synthesis.orbits import oblate
from synthesis.orbits.variations import Variations
from synthesis.time.epochs import Epochs
from synthesis.time.interpolation import Interpolation
from synthesis.time.scales import SECOND
from tideformats.arrays import Floats, Integers

#: From epochs and Earth-fixed positions to Earth-fixed accelerations.
Force = Callable[[Epochs, Floats], Floats]


def epochs_at(tai: Integers) -> Epochs:
    return Epochs(tai.view("datetime64[ns]"), "tai")


def unit(vectors: Floats) -> Floats:
    return np.asarray(vectors / np.linalg.norm(vectors, axis=-1, keepdims=True))


def rms(vectors: Floats) -> float:
    """The root of the mean square length."""
    return float(np.sqrt(np.mean(np.vecdot(vectors, vectors))))


@dataclass(frozen=True, eq=False)
class Arc:
    """Positions of shape (time, 3) in a frame that does not turn, and the rotation from the Earth's into that frame."""

    epochs: Epochs
    positions: Floats
    rotation: Floats

    @property
    def seconds(self) -> Floats:
        return np.asarray((self.epochs.tai - self.epochs.tai[0]) / SECOND)

    @property
    def step(self) -> float:
        return float(self.epochs.tai[1] - self.epochs.tai[0]) / SECOND

    @property
    def pole(self) -> Floats:
        return self.rotation[:, :, 2]

    @cached_property
    def earth_fixed(self) -> Floats:
        return np.asarray(erfa.trxp(self.rotation, self.positions))

    @cached_property
    def velocities(self) -> Floats:
        return self.rate(self.positions)

    @cached_property
    def axes(self) -> Floats:
        """The radial, along-track and cross-track directions, shape (time, direction, 3)."""
        radial, across = unit(self.positions), unit(np.cross(self.positions, self.velocities))
        return np.stack([radial, np.cross(across, radial), across], axis=1)

    @cached_property
    def gradient(self) -> Floats:
        return oblate.gradient(self.positions, self.pole)

    @cached_property
    def variations(self) -> Variations:
        return Variations(self.gradient, self.step)

    def rate(self, values: Floats) -> Floats:
        """The derivative in time of values on the grid."""
        nodes, shift = np.arange(len(values)), 2.0**-8
        later, earlier = (Interpolation(nodes, nodes + sign * shift, 8)(values) for sign in (1, -1))
        return (later - earlier) / (2 * shift * self.step)

    def sampling(self, tai: Integers) -> Interpolation:
        """From the grid to other epochs."""
        return Interpolation(self.epochs.tai, tai, 8)

    def inertial(self, earth_fixed: Floats) -> Floats:
        return np.asarray(erfa.rxp(self.rotation, earth_fixed))

    def acceleration(self, force: Force) -> Floats:
        return self.inertial(force(self.epochs, self.earth_fixed))

    def perturbation(self, force: Force) -> Floats:
        """The change of position by a small force, with the initial state kept."""
        return self.variations.of_force(self.acceleration(force))
