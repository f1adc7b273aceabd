"""A place on the ground."""

from __future__ import annotations

import math
from typing import Any, NamedTuple, Self

import erfa

from tideformats.arrays import Floats

#: The distances from the geocentre, in metres, between which a site must lie.
NEAR_THE_GROUND = 6.33e6, 6.41e6
_GRS80 = 2


class _Place(NamedTuple):
    name: str
    lon: float
    lat: float


class Site(_Place):
    """A named place. It unpacks into name, longitude and latitude, and keeps its height beside them.

    Args:
        name: What tables and files call it.
        lon: Geodetic longitude, in degrees east. NaN where a file does not say.
        lat: Geodetic latitude, in degrees north. NaN where a file does not say.
        height: Above the GRS80 ellipsoid, in metres.

    >>> site = Site("WTZR", 12.8789, 49.1442, height=666.0)
    >>> name, lon, lat = site
    >>> lat, site.height
    (49.1442, 666.0)
    """

    height: float = 0.0

    def __new__(cls, name: str, lon: float, lat: float, height: float = 0.0) -> Self:
        site = super().__new__(cls, name, lon, lat)
        site.height = height
        return site

    @classmethod
    def at(cls, name: str, position: Floats) -> Self:
        """The site at an Earth-fixed position in metres."""
        lon, lat, height = erfa.gc2gd(_GRS80, position)
        return cls(name, math.degrees(lon), math.degrees(lat), float(height))

    def _replace(self, **changes: Any) -> Self:
        fields: dict[str, Any] = {**self._asdict(), "height": self.height, **changes}
        return type(self)(**fields)

    def __repr__(self) -> str:
        height = f", height={self.height!r}" if self.height else ""
        return f"Site(name={self.name!r}, lon={self.lon!r}, lat={self.lat!r}{height})"
