"""Keplerian elements, and rounded ones of the satellites that tide models matter to."""

from __future__ import annotations

import math
from dataclasses import astuple, dataclass

import numpy as np

from tideformats.arrays import Floats
from tideformats.errors import TideError
from tideformats.model.reference import GM, RADIUS


@dataclass(frozen=True)
class Orbit:
    """An orbit for ``impact``, as osculating Keplerian elements on the true equator.

    Args:
        semi_major_axis: In metres.
        eccentricity: From 0 to 0.8.
        inclination: In degrees.
        node: The right ascension of the ascending node in degrees, counted from the celestial intermediate origin.
        perigee: The argument of perigee in degrees.
        mean_anomaly: In degrees, at the start of the arc.
        separation: Metres to a second satellite that follows in the same orbit; 0 for none.

    Examples:
        >>> Orbit(7_000e3, 0.0, 90.0).state().astype(int).tolist()
        [7000000, 0, 0, 0, 0, 7546]
    """

    semi_major_axis: float
    eccentricity: float
    inclination: float
    node: float = 0.0
    perigee: float = 0.0
    mean_anomaly: float = 0.0
    separation: float = 0.0

    def __post_init__(self) -> None:
        if not all(map(math.isfinite, astuple(self))) or not 0 <= self.eccentricity < 0.8 or self.separation < 0:
            raise TideError("the elements must be finite, with an eccentricity from 0 to 0.8")
        if not RADIUS + 1e5 < self.semi_major_axis * (1 - self.eccentricity) < 1e8:
            raise TideError(
                f"a semi-major axis of {self.semi_major_axis:g} m puts the perigee in the Earth, or far beyond GPS\n"
                "  Give it in metres, not kilometres."
            )

    def state(self, behind: float = 0.0) -> Floats:
        """Position and velocity, of a point ``behind`` metres back along the orbit."""
        a, e = self.semi_major_axis, self.eccentricity
        anomaly = mean = math.radians(self.mean_anomaly) - behind / a
        for _ in range(200):
            anomaly = mean + e * math.sin(anomaly)
        cos, sin, root = math.cos(anomaly), math.sin(anomaly), math.sqrt(1 - e * e)
        position = a * complex(cos - e, root * sin)
        velocity = math.sqrt(GM / a) / (1 - e * cos) * complex(-sin, root * cos)
        inclination, node, perigee = map(math.radians, (self.inclination, self.node, self.perigee))
        state = []
        for vector in (position, velocity):
            planar = vector * np.exp(1j * perigee)
            level = complex(planar.real, planar.imag * math.cos(inclination)) * np.exp(1j * node)
            state += [level.real, level.imag, planar.imag * math.sin(inclination)]
        return np.array(state)


SATELLITES = {
    "lageos": Orbit(12_270e3, 0.005, 109.8),
    "starlette": Orbit(7_331e3, 0.02, 49.8),
    "stella": Orbit(7_178e3, 0.001, 98.7),
    "larets": Orbit(7_069e3, 0.001, 98.2),
    "jason-3": Orbit(7_714e3, 0.001, 66.0),
    "champ": Orbit(6_798e3, 0.002, 87.3),
    "gps": Orbit(26_560e3, 0.005, 55.0),
    "grace": Orbit(6_848e3, 0.001, 89.0, separation=220e3),
}


def orbit_named(name: str | Orbit) -> Orbit:
    if isinstance(name, Orbit):
        return name
    if name.lower() not in SATELLITES:
        raise TideError(f"unknown satellite {name!r}: choose one of {', '.join(SATELLITES)}, or give --elements")
    return SATELLITES[name.lower()]
