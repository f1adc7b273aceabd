"""A wave's heights on a grid, and a land-sea mask."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from tideformats.arrays import Booleans, Floats, Integers
from tideformats.model.doodson import Doodson
from tideformats.model.names import describe
from tideformats.text.display import as_html

Values = NDArray[np.floating[Any]]


@dataclass(frozen=True, eq=False, repr=False)
class Grid:
    """One wave's height over (latitude, longitude): A cos(theta + chi - G). Land is zero.

    theta is the wave's Doodson argument, chi its phase bias, A the amplitude and G the Greenwich phase lag.

    Args:
        wave: Its Doodson number.
        latitude: Geodetic degrees, rising.
        longitude: Degrees east, rising, with no column twice.
        in_phase: A cos G, in metres.
        quadrature: A sin G, in metres.
        sea: Where the grid has values.
        source: The file's name, for messages.
        name: The wave's name, where its line has two, as R3 and SK3.
        bias: chi in degrees, if the file or the wave's name tells it. Otherwise the conventional one holds.
        doubt: Why no bias can be assumed for this product's wave, if that is so.

    Example:
        >>> ones = np.ones((2, 3))
        >>> grid = Grid(Doodson.parse("255.555"), np.arange(2.0), np.arange(3.0), 0.3 * ones, 0.4 * ones, ones > 0)
        >>> grid
        <Grid M2 (255.555): 2 x 3 nodes, up to 0.5 m>
        >>> round(float(grid.phase[0, 0]), 1)
        53.1
    """

    wave: Doodson
    latitude: Floats
    longitude: Floats
    in_phase: Values
    quadrature: Values
    sea: Booleans
    source: str = "grid"
    name: str = ""
    bias: float | None = None
    doubt: str = ""

    def __repr__(self) -> str:
        nodes = f"{self.latitude.size} x {self.longitude.size} nodes"
        return f"<Grid {describe(self.wave)}: {nodes}, up to {self.amplitude.max(initial=0):.3g} m>"

    def _repr_html_(self) -> str:
        facts = {
            "source": self.source,
            "latitude": f"{self.latitude.size} rows from {self.latitude[0]:g} to {self.latitude[-1]:g}",
            "longitude": f"{self.longitude.size} columns from {self.longitude[0]:g} to {self.longitude[-1]:g}",
            "sea": f"{self.sea.mean():.0%} of the nodes",
            "largest amplitude": f"{self.amplitude.max():.3g} m",
        }
        return as_html(f"Grid of {describe(self.wave)}", facts)

    @property
    def amplitude(self) -> Values:
        return np.asarray(np.hypot(self.in_phase, self.quadrature))

    @property
    def phase(self) -> Values:
        """The Greenwich phase lag G, in degrees."""
        return np.asarray(np.degrees(np.arctan2(self.quadrature, self.in_phase)) % 360)


@dataclass(frozen=True, eq=False, repr=False)
class Mask:
    """``sea[latitude, longitude]``, with both rising and longitudes from 0 to 360."""

    name: str
    latitude: Floats
    longitude: Floats
    sea: Booleans

    def __repr__(self) -> str:
        return f"<Mask {self.name!r}: {self.latitude.size} x {self.longitude.size} cells, {self.sea.mean():.0%} sea>"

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
