"""The pole tides at a station: the solid Earth's (IERS section 7.1.4), and the ocean's load (7.1.5)."""

from __future__ import annotations

import numpy as np

from synthesis.body.base import Deformation
from synthesis.body.places import Places
from synthesis.sources.pole import ocean_pole_fields, wobble
from synthesis.time.epochs import Epochs
from synthesis.time.orientation import MeanPole
from tideformats.arrays import Floats, degrees_orders, packed_degree
from tideformats.formats.catalogues.love_numbers import love_numbers as load_love_numbers
from tideformats.grids.at_points import at_points
from tideformats.model.reference import RADIUS
from tideformats.tables.love import Frame, LoveNumbers
from tideformats.text.source import PathLike

_RADIAL, _TRANSVERSE = 0.033, 0.009  # metres per arcsecond of wobble (eq. 7.26)


class _PoleDisplacement(Deformation):
    """Two terms, per arcsecond of the wobble variables m1 and m2."""

    mean_pole: MeanPole

    def factors(self, epochs: Epochs) -> Floats:
        return wobble(epochs, self.mean_pole)


class SolidPoleDisplacement(_PoleDisplacement):
    """Eq. 7.26, whose colatitude and southward component are here a latitude and a northward one."""

    name = "solid-pole"

    def __init__(self, mean_pole: MeanPole = "secular") -> None:
        self.mean_pole = mean_pole
        self.description = f"solid pole tide by IERS Conventions 7.1.4, from the {mean_pole} mean pole"

    def _basis(self, places: Places) -> Floats:
        latitude, cos, sin = places.geocentric_latitude, np.cos(places.longitude), np.sin(places.longitude)
        radial = -_RADIAL * np.sin(2 * latitude) * np.array([cos, sin])
        north = -_TRANSVERSE * np.cos(2 * latitude) * np.array([cos, sin])
        east = _TRANSVERSE * np.sin(latitude) * np.array([sin, -cos])
        return places.from_geocentric(np.stack([radial, north, east], axis=-1))


class OceanPoleDisplacement(_PoleDisplacement):
    """Eq. 7.29, with the load summed from harmonics in place of the IERS's grid, which is in the CM frame."""

    name = "ocean-pole"

    def __init__(
        self,
        coefficients: PathLike | None = None,
        mean_pole: MeanPole = "secular",
        frame: Frame = "CE",
        *,
        max_degree: int | None = None,
        love_numbers: PathLike | LoveNumbers | None = None,
    ) -> None:
        self.mean_pole, love = mean_pole, load_love_numbers(love_numbers)
        fields = ocean_pole_fields(coefficients, max_degree, love)
        degree = packed_degree(fields.shape[-1])
        n = degrees_orders(degree)[0]
        vertical, horizontal = np.array(love.displacements_at(n, frame)) * RADIUS / (1 + love.k_at(n)) * (n > 0)
        self._vertical, self._horizontal = fields * vertical, fields * horizontal
        self.description = (
            f"ocean pole tide loading by IERS Conventions 7.1.5, to degree {degree}, "
            f"from the {mean_pole} mean pole, in the {frame} frame"
        )

    def _basis(self, places: Places) -> Floats:
        # The ocean was solved on a sphere with the geodetic latitudes of its mask, so up is the normal already.
        where = np.degrees(places.longitude), np.degrees(places.latitude)
        return np.stack([*at_points(self._vertical, *where), *at_points(self._horizontal, *where, slopes=True)], -1)
