"""The perturbation of an orbit by a tide, from the variational equations about a J2 orbit or a real one.

This is a simulation. It is no orbit determination: there are no tracking data, and the only
parameters that can absorb anything are the six of the initial state.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import erfa
import numpy as np

from synthesis.orbits import oblate
from synthesis.orbits.arc import Arc, Force, epochs_at, unit
from synthesis.orbits.elements import Orbit, orbit_named
from synthesis.orbits.least_squares import LeastSquares
from synthesis.orbits.observed import Observed
from synthesis.orbits.reading import RealOrbit, Window, is_real, observed_orbit
from synthesis.synthesizer import Synthesizer
from synthesis.time import orientation
from synthesis.time.epochs import Epochs
from synthesis.time.scales import DAY, JD_OF_1970, SECOND, Scale
from tideformats.arrays import Floats
from tideformats.errors import TideError
from tideformats.formats.tide_models.files import ModelLike, as_model
from tideformats.model.reference import GM

START = "2008-07-03T00:00:00"
_STEPS_PER_REVOLUTION = 600


class Residuals(NamedTuple):
    """RMS and the largest distance in metres; for a pair, the RMS range rate in m/s."""

    radial: float
    along_track: float
    cross_track: float
    total: float
    largest: float
    range_rate: float | None


@dataclass(frozen=True, eq=False, repr=False)
class Impact:
    #: With the same initial state, and with the initial state refitted to the positions.
    raw: Residuals
    refitted: Residuals
    seconds: Floats
    #: Radial, along-track and cross-track in metres, with the same initial state: shape (time, 3).
    perturbation: Floats

    def __repr__(self) -> str:
        return (
            f"<Impact over {self.seconds[-1] / 86_400:.3g} d: {1e3 * self.raw.total:.2f} mm RMS, "
            f"{1e3 * self.refitted.total:.2f} mm with the state refitted>"
        )


def simulated_arcs(orbit: Orbit, days: float, start: Any, scale: Scale | None) -> list[Arc]:
    """The J2 orbit of the satellite, and that of its follower if it has one."""
    if not 0.01 <= days <= 100:
        raise TideError(f"the arc must be from 0.01 to 100 days, not {days:g}")
    perigee = orbit.semi_major_axis * (1 - orbit.eccentricity)
    steps = max(8, math.ceil(days * 86_400 / (math.tau * math.sqrt(perigee**3 / GM)) * _STEPS_PER_REVOLUTION))
    step = round(days * DAY / steps)
    epochs = epochs_at(Epochs(start, scale).tai[0] + step * np.arange(steps + 1))
    angle = erfa.era00(JD_OF_1970, epochs.tai / DAY + orientation.ut1_minus_tai(epochs.tai) / 86_400)
    rotation = erfa.rz(-angle, np.eye(3))
    starts = [orbit.state(), orbit.state(orbit.separation)] if orbit.separation else [orbit.state()]
    return [Arc(epochs, oblate.propagate(state, step / SECOND, steps + 1)[:, :3], rotation) for state in starts]


def real_arcs(observed: Observed) -> list[Arc]:
    return [observed.reference(_STEPS_PER_REVOLUTION)]


def difference(first: Synthesizer, second: Synthesizer | None = None) -> Force:
    if second is None:
        return first.acceleration
    return lambda epochs, positions: first.acceleration(epochs, positions) - second.acceleration(epochs, positions)


def _residuals(arcs: Sequence[Arc], changes: Sequence[Floats]) -> Residuals:
    local = np.vecdot(arcs[0].axes, changes[0][:, None])
    radial, along, across = np.sqrt(np.mean(local**2, axis=0)).tolist()
    range_rate = None
    if len(arcs) == 2:
        distance = np.vecdot(unit(arcs[1].positions - arcs[0].positions), changes[1] - changes[0])
        range_rate = float(np.sqrt(np.mean(arcs[0].rate(distance) ** 2)))
    largest = float(np.linalg.norm(local, axis=1).max())
    return Residuals(radial, along, across, math.hypot(radial, along, across), largest, range_rate)


def impact_along(force: Force, arcs: Sequence[Arc]) -> Impact:
    """On one satellite, or on a pair."""
    raw = [arc.perturbation(force) for arc in arcs]
    refitted = [LeastSquares(arc.variations.of_state).residuals(change) for arc, change in zip(arcs, raw, strict=True)]
    local = np.vecdot(arcs[0].axes, raw[0][:, None])
    return Impact(_residuals(arcs, raw), _residuals(arcs, refitted), arcs[0].seconds, local)


def impact_of(
    force: Force,
    orbit: Orbit | RealOrbit,
    days: float | None = None,
    start: Any = None,
    scale: Scale | None = None,
    satellite: str | None = None,
) -> Impact:
    if isinstance(orbit, Orbit) or not is_real(orbit):
        if satellite:
            raise TideError("a satellite is chosen only from an orbit file")
        elements = orbit if isinstance(orbit, Orbit) else orbit_named(str(orbit))
        return impact_along(
            force, simulated_arcs(elements, 1.0 if days is None else days, START if start is None else start, scale)
        )
    observed = observed_orbit(orbit, satellite, scale, Window(start, days=days))
    return impact_along(force, real_arcs(observed))


def impact(
    a: ModelLike | Synthesizer,
    b: ModelLike | Synthesizer | None = None,
    *,
    orbit: Orbit | RealOrbit = "lageos",
    days: float | None = None,
    start: Any = None,
    scale: Scale | None = None,
    satellite: str | None = None,
) -> Impact:
    """Simulate what tide A, or A minus B, does to an orbit.

    The change d of the position obeys d'' = G d + f, where f is the tide's acceleration and G the gradient of the
    Earth's gravity, with its flattening, along the orbit.

    Args:
        a: A model, its path, or a ``Synthesizer``.
        b: One to subtract from it.
        orbit: The name of a satellite (lageos, starlette, stella, larets, jason-3, champ, gps, or the pair grace),
            an ``Orbit`` of elements, or a real orbit: an SP3 or other orbit file, or a pair of epochs and Earth-fixed
            positions in metres.
        days: The length of the arc. Left out: one day, or all of a real orbit.
        start: Its first epoch. Left out: 2008-07-03, or the first of a real orbit.
        scale: The time scale of ``start``. Left out: UTC, or that of a real orbit.
        satellite: Which of an orbit file's satellites. Left out: the first.

    Returns:
        The RMS in metres with the initial state kept (``raw``) and ``refitted``, and the ``perturbation`` over time.

    Examples:
        >>> result = impact("builtin:schwiderski", orbit="lageos")
        >>> round(result.raw.total, 1), round(result.refitted.total, 2)
        (0.7, 0.02)
    """
    tides = (x if isinstance(x, Synthesizer) else Synthesizer(as_model(x)) for x in (a, b) if x is not None)
    return impact_of(difference(*tides), orbit, days, start, scale, satellite)
