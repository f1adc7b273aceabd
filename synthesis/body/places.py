"""Where stations are on the ellipsoid, and which way up, north and east point there."""

from __future__ import annotations

import os
from dataclasses import dataclass
from typing import Any

import erfa
import numpy as np

from synthesis.time.foreign import in_metres
from tideformats.arrays import Floats
from tideformats.errors import TideError
from tideformats.formats.sites.files import read_sites
from tideformats.grids.harmonics import FLATTENING, SEMI_MAJOR_AXIS, geocentric
from tideformats.model.sites import Site

_HIGHEST = 100e3  # metres from the ellipsoid: anything further is no station, or not in metres
_ADVICE = "Give Site(name, lon, lat) in geodetic degrees, or an array of Earth-fixed x, y, z in metres."


@dataclass(frozen=True, eq=False)
class Places:
    """Longitudes and geodetic latitudes in radians.

    Heights are left out: 10 km of height turn the geocentric latitude by 1 arcsecond, and the tide by 3 micrometres.
    """

    longitude: Floats
    latitude: Floats

    @classmethod
    def of(cls, sites: Any) -> Places:
        """From one site or several, from their file, or from Earth-fixed positions in metres."""
        if isinstance(sites, str | os.PathLike):
            sites = read_sites(sites)
        sites = [sites] if isinstance(sites, Site) else in_metres(sites)
        if not hasattr(sites, "__len__") or not len(sites):
            raise TideError(f"there is no site\n  {_ADVICE}")
        if not all(isinstance(site, Site) for site in sites):
            return cls._of_positions(sites)
        for site in sites:
            if not (abs(site.lon) <= 360 and abs(site.lat) <= 90):
                raise TideError(
                    f"site {site.name} needs a longitude, and a latitude from -90 to 90, not {site.lon} and {site.lat}"
                )
        return cls(np.radians([site.lon for site in sites]), np.radians([site.lat for site in sites]))

    @classmethod
    def _of_positions(cls, given: Any) -> Places:
        try:
            positions = np.array(given, np.float64, ndmin=2)
        except (TypeError, ValueError):
            raise TideError(f"these are neither sites nor positions\n  {_ADVICE}") from None
        if positions.shape[1:] != (3,) or not np.isfinite(positions).all():
            raise TideError(f"positions must be finite, of shape (site, 3), not {positions.shape}\n  {_ADVICE}")
        longitude, latitude, height = erfa.gc2gde(SEMI_MAJOR_AXIS, FLATTENING, positions)
        if (far := np.flatnonzero(np.abs(height) > _HIGHEST)).size:
            raise TideError(f"position {far[0]} is {abs(height[far[0]]) / 1e3:,.0f} km from the ground\n  {_ADVICE}")
        return cls(longitude, latitude)

    @property
    def geocentric_latitude(self) -> Floats:
        return geocentric(self.latitude)

    def from_geocentric(self, motion: Floats) -> Floats:
        """``[term, site, component]`` along the radius and across it, turned to the ellipsoid's normal."""
        tilt = self.latitude - self.geocentric_latitude
        radial, north, east = np.moveaxis(motion, -1, 0)
        cos, sin = np.cos(tilt), np.sin(tilt)
        return np.stack([radial * cos + north * sin, north * cos - radial * sin, east], axis=-1)

    def to_earth_fixed(self, motion: Floats) -> Floats:
        """``[term, site, component]`` from up, north and east to x, y and z."""
        cos, sin = np.cos(self.longitude), np.sin(self.longitude)
        up = np.stack([np.cos(self.latitude) * cos, np.cos(self.latitude) * sin, np.sin(self.latitude)], axis=1)
        east = np.stack([-sin, cos, np.zeros_like(cos)], axis=1)
        return np.asarray(np.einsum("tsc,csx->tsx", motion, np.stack([up, np.cross(up, east), east])))
