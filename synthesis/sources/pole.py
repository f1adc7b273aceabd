"""The pole tides of the solid Earth and of the ocean (IERS sections 6.4 and 6.5)."""

from __future__ import annotations

import numpy as np

from synthesis.sources.base import Source, unit_field
from synthesis.time.epochs import Epochs
from synthesis.time.orientation import ARCSECOND, MeanPole, mean_pole
from tideformats.arrays import Floats, degrees_orders, packed_degree
from tideformats.conventions.surface import IERS_2010, SurfaceLoad
from tideformats.formats.catalogues.love_numbers import love_numbers as load_love_numbers
from tideformats.formats.catalogues.ocean_pole import read_ocean_pole
from tideformats.tables.love import LoveNumbers
from tideformats.text.source import PathLike

_OMEGA, _EQUATORIAL_RADIUS, _GM = 7.292115e-5, 6378136.6, 3.986004418e14  # Table 1.1
_GAMMA = 0.6870 + 0.0036j


class PoleTide(Source):
    """Two fields, per arcsecond of the wobble variables m1 and m2."""

    mean_pole: MeanPole

    def factors(self, epochs: Epochs) -> Floats:
        x, y = (epochs.pole - mean_pole(epochs.tai, self.mean_pole)).T / ARCSECOND
        return np.stack([x, -y])  # eq. 7.24


def _degree_2(c: tuple[float, float], s: tuple[float, float]) -> list[Floats]:
    return [c[i] * unit_field(2, 1, 0) + s[i] * unit_field(2, 1, 1) for i in (0, 1)]


class SolidPoleTide(PoleTide):
    """dC21 = -1.333e-9 (m1 + 0.0115 m2) and dS21 = -1.333e-9 (m2 - 0.0115 m1)."""

    name = "solid pole tide"

    def __init__(self, mean_pole: MeanPole = "secular") -> None:
        self.mean_pole = mean_pole
        self.fields = [-1.333e-9 * field for field in _degree_2((1, 0.0115), (-0.0115, 1))]


class OceanPoleTide(PoleTide):
    """Eq. 6.24 for (2,1) alone; or eq. 6.23 with a file of Desai's (2002) coefficients."""

    name = "ocean pole tide"

    def __init__(
        self,
        coefficients: PathLike | None = None,
        mean_pole: MeanPole = "secular",
        *,
        love_numbers: PathLike | LoveNumbers | None = None,
        gravitational_constant: float = IERS_2010.gravitational_constant,
    ) -> None:
        self.mean_pole = mean_pole
        if coefficients is None:
            c, s = -2.1778e-10, -1.7232e-10
            self.fields = _degree_2((c, -0.01724 * c), (-0.03365 * s, s))
            return
        terms = read_ocean_pole(coefficients)
        n = degrees_orders(packed_degree(terms.shape[-1]))[0]
        scale = SurfaceLoad(gravitational_constant).per_metre(n, load_love_numbers(love_numbers))
        scale *= _OMEGA**2 * _EQUATORIAL_RADIUS**4 / _GM * ARCSECOND  # eq. 6.23b
        self.fields = [  # eq. 6.23a
            scale * (terms.real * _GAMMA.real - terms.imag * _GAMMA.imag),
            scale * (terms.real * _GAMMA.imag + terms.imag * _GAMMA.real),
        ]
