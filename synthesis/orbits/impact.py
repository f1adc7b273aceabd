"""The perturbation of an orbit by a tide, from the variational equations about a J2 orbit.

This is a simulation. It is no orbit determination: there are no tracking data, and the only
parameters that can absorb anything are the six of the initial state.
"""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, NamedTuple

import erfa
import numpy as np

from synthesis.orbits.elements import Orbit, orbit_named
from synthesis.synthesizer import Synthesizer
from synthesis.time import orientation
from synthesis.time.epochs import Epochs
from synthesis.time.scales import DAY, JD_OF_1970, SECOND, Scale
from tideformats.arrays import Floats
from tideformats.errors import TideError
from tideformats.model import TideModel
from tideformats.model.reference import GM, RADIUS

#: From epochs and Earth-fixed positions to Earth-fixed accelerations.
Force = Callable[[Epochs, Floats], Floats]
START = "2008-07-03T00:00:00"


class Residuals(NamedTuple):
    """RMS and the largest distance in metres; for a pair, the RMS range rate in m/s."""

    radial: float
    along_track: float
    cross_track: float
    total: float
    largest: float
    range_rate: float | None


@dataclass(frozen=True, eq=False)
class Impact:
    #: With the same initial state, and with the initial state refitted to the positions.
    raw: Residuals
    refitted: Residuals
    seconds: Floats
    #: Radial, along-track and cross-track in metres, with the same initial state: shape (time, 3).
    perturbation: Floats


def _perturb(start: Floats, epochs: Epochs, step: float, force: Force) -> tuple[Floats, Floats, Floats]:
    """The reference states, and their change before and after the refit."""
    from synthesis.kernels.orbit import propagate

    states = propagate(start, step, len(epochs), GM, RADIUS)
    reference, transition = states[:, :, 0], states[:, :, 1:]
    angle = erfa.era00(JD_OF_1970, epochs.tai / DAY + orientation.ut1_minus_tai(epochs.tai) / 86_400)
    rotation = erfa.rz(angle, np.eye(3))
    acceleration = erfa.trxp(rotation, force(epochs, erfa.rxp(rotation, reference[:, :3])))
    # Variation of constants. The matrix is symplectic, so its inverse is a rearrangement of it.
    pushes = np.einsum("tij,ti->tj", transition[:, :3], acceleration)
    pushes = np.hstack([-pushes[:, 3:], pushes[:, :3]])
    constants = step * (np.cumsum(pushes, axis=0) - (pushes + pushes[0]) / 2)
    constants -= step / 12 * ((slope := np.gradient(pushes, axis=0, edge_order=2)) - slope[0])  # Euler-Maclaurin
    change = np.einsum("tij,tj->ti", transition, constants)
    design = transition[:, :3].reshape(-1, 6)
    scale = np.linalg.norm(design, axis=0)
    fit = np.linalg.lstsq(design / scale, change[:, :3].ravel())[0] / scale
    return reference, change, change - transition @ fit


def _local(reference: Floats, change: Floats) -> Floats:
    radial, normal = reference[:, :3], np.cross(reference[:, :3], reference[:, 3:])
    axes = np.stack([radial, np.cross(normal, radial), normal], axis=1)
    return np.asarray(np.einsum("tij,tj->ti", axes / np.linalg.norm(axes, axis=2, keepdims=True), change[:, :3]))


def _range_rate(between: Floats, change: Floats) -> float:
    distance = np.linalg.norm(between[:, :3], axis=1, keepdims=True)
    sight = between[:, :3] / distance
    turning = (between[:, 3:] - sight * np.vecdot(sight, between[:, 3:])[:, None]) / distance
    return float(np.sqrt(np.mean((np.vecdot(sight, change[:, 3:]) + np.vecdot(turning, change[:, :3])) ** 2)))


def impact_of(force: Force, orbit: str | Orbit, days: float = 1.0, start: Any = START, scale: Scale = "utc") -> Impact:
    orbit = orbit_named(orbit)
    if not 0.01 <= days <= 100:
        raise TideError(f"the arc must be from 0.01 to 100 days, not {days:g}")
    perigee = orbit.semi_major_axis * (1 - orbit.eccentricity)
    count = max(8, math.ceil(days * 86_400 / (math.tau * math.sqrt(perigee**3 / GM) / 600)))
    seconds = np.linspace(0, days * 86_400, count + 1)
    tai = Epochs(start, scale).tai[0] + np.round(seconds * SECOND).astype(np.int64)
    epochs, step = Epochs(tai.view("datetime64[ns]"), "tai"), float(seconds[1])
    reference, *changes = _perturb(orbit.state(), epochs, step, force)
    second = _perturb(orbit.state(orbit.separation), epochs, step, force) if orbit.separation else None
    results = []
    for which, change in enumerate(changes, 1):
        local = _local(reference, change)
        radial, along, across = np.sqrt(np.mean(local**2, axis=0)).tolist()
        rate = _range_rate(second[0] - reference, second[which] - change) if second else None
        largest = float(np.linalg.norm(local, axis=1).max())
        results.append(Residuals(radial, along, across, math.hypot(radial, along, across), largest, rate))
    return Impact(results[0], results[1], seconds, _local(reference, changes[0]))


def impact(
    a: TideModel | Synthesizer,
    b: TideModel | Synthesizer | None = None,
    *,
    orbit: str | Orbit = "lageos",
    days: float = 1.0,
    start: Any = START,
    scale: Scale = "utc",
) -> Impact:
    """What A, or A minus B, does to the orbit of a named satellite or to one of your own."""
    first, *other = (x if isinstance(x, Synthesizer) else Synthesizer(x) for x in (a, b) if x is not None)

    def force(epochs: Epochs, positions: Floats) -> Floats:
        return first.acceleration(epochs, positions) - sum(tides.acceleration(epochs, positions) for tides in other)

    return impact_of(force, orbit, days, start, scale)
