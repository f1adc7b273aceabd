"""The Earth as a point mass with its flattening (J2): enough to carry a small change along an orbit."""

from __future__ import annotations

import math

import numpy as np

from tideformats.arrays import Floats
from tideformats.model.reference import GM, RADIUS

J2 = 1.0826359e-3  # IERS Table 1.1
_FLATTENING = 1.5 * GM * J2 * RADIUS**2


def flattening_acceleration(positions: Floats, pole: Floats) -> Floats:
    """The pull of J2 alone. ``pole`` is the unit vector of the Earth's axis; both have shape (time, 3)."""
    distance = np.linalg.norm(positions, axis=1, keepdims=True)
    up = positions / distance
    sine = np.vecdot(up, pole)[:, None]
    return np.asarray(_FLATTENING / distance**4 * ((5 * sine**2 - 1) * up - 2 * sine * pole))


def gradient(positions: Floats, pole: Floats) -> Floats:
    """The change of the acceleration with position, shape (time, 3, 3)."""
    distance = np.linalg.norm(positions, axis=1)[:, None, None]
    up, axis = positions[:, :, None] / distance, pole[:, :, None]
    sine = up.mT @ axis
    central = 3 * up * up.mT - np.eye(3)
    flattened = (
        (5 * sine**2 - 1) * np.eye(3)
        + (5 - 35 * sine**2) * up * up.mT
        + 10 * sine * (up * axis.mT + axis * up.mT)
        - 2 * axis * axis.mT
    )
    return np.asarray(GM / distance**3 * central + _FLATTENING / distance**5 * flattened)


def _acceleration(level: complex, z: float) -> tuple[complex, float]:
    square = level.real**2 + level.imag**2 + z * z
    cube = square * math.sqrt(square)
    flattened = _FLATTENING / (cube * square)
    factor = flattened * (5 * z * z / square - 1) - GM / cube
    return factor * level, (factor - 2 * flattened) * z


def propagate(start: Floats, step: float, count: int) -> Floats:
    """``count`` states (position and velocity) that are ``step`` seconds apart, with the axis along z.

    This is Nystrom's method of order 4. Plain numbers, with x + iy as one, are ten times as quick as small arrays.
    """
    x, y, z, vx, vy, vz = map(float, start)
    level, speed = complex(x, y), complex(vx, vy)
    states = []
    for _ in range(count):
        states.append((level.real, level.imag, z, speed.real, speed.imag, vz))
        a1, b1 = _acceleration(level, z)
        a2, b2 = _acceleration(level + step / 2 * (speed + step / 4 * a1), z + step / 2 * (vz + step / 4 * b1))
        a3, b3 = _acceleration(level + step * (speed + step / 2 * a2), z + step * (vz + step / 2 * b2))
        level += step * (speed + step / 6 * (a1 + 2 * a2))
        z += step * (vz + step / 6 * (b1 + 2 * b2))
        speed += step / 6 * (a1 + 4 * a2 + a3)
        vz += step / 6 * (b1 + 4 * b2 + b3)
    return np.array(states)
