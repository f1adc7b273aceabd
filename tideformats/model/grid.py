"""A wave's heights on a grid, and a land-sea mask."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from tideformats.arrays import Booleans, Floats, Integers
from tideformats.model.doodson import Doodson

Values = NDArray[np.floating[Any]]


@dataclass(frozen=True, eq=False)
class Grid:
    """One wave's height, A cos(theta + chi - G), over (latitude, longitude). Land is zero."""

    wave: Doodson
    #: Geodetic degrees, rising.
    latitude: Floats
    #: Degrees, rising, with no column twice.
    longitude: Floats
    #: A cos G and A sin G, in metres.
    in_phase: Values
    quadrature: Values
    sea: Booleans
    source: str = "grid"

    @property
    def amplitude(self) -> Values:
        return np.asarray(np.hypot(self.in_phase, self.quadrature))

    @property
    def phase(self) -> Values:
        """The Greenwich phase lag G, in degrees."""
        return np.asarray(np.degrees(np.arctan2(self.quadrature, self.in_phase)) % 360)


@dataclass(frozen=True, eq=False)
class Mask:
    """``sea[latitude, longitude]``, with both rising and longitudes from 0 to 360."""

    name: str
    latitude: Floats
    longitude: Floats
    sea: Booleans

    def on(self, latitude: Floats, longitude: Floats) -> Booleans:
        """On another grid, from the nearest cell."""
        around = np.concatenate([self.longitude[-1:] - 360, self.longitude, self.longitude[:1] + 360])
        columns = (_nearest(around, longitude % 360) - 1) % self.longitude.size
        return self.sea[_nearest(self.latitude, latitude)][:, columns]

    def distance_to_sea(self, latitude: float, longitude: float) -> float:
        """In km, to the centre of the nearest cell of sea."""
        lat, here = np.radians(self.latitude)[:, None], np.radians(latitude)
        near = np.sin(lat) * np.sin(here) + np.cos(lat) * np.cos(here) * np.cos(np.radians(self.longitude - longitude))
        return 6371 * float(np.arccos(min(near.max(where=self.sea, initial=-1), 1.0)))


def _nearest(nodes: Floats, values: Floats) -> Integers:
    return np.searchsorted((nodes[1:] + nodes[:-1]) / 2, values)
