"""Gravity fields as sources: an ICGEM file, and the conventional low degrees of IERS section 6.1."""

from __future__ import annotations

import math

import numpy as np

from synthesis.sources.base import Source, unit_field
from synthesis.time.epochs import Epochs
from synthesis.time.orientation import MeanPole, mean_pole
from synthesis.time.scales import julian_years
from tideformats.arrays import Floats, packed_index, packed_size
from tideformats.formats.gravity_fields.icgem import read_field
from tideformats.model.field import GravityField
from tideformats.model.tide_systems import TideSystem, convert_c20
from tideformats.text.source import PathLike

# Table 6.2: the zero-tide value at J2000, and the rate per year.
_ZONALS = {2: (-0.48416948e-3, 11.6e-12), 3: (0.9571612e-6, 4.9e-12), 4: (0.5399659e-6, 4.7e-12)}
_C22, _S22 = 2.4393836e-6, -1.4002737e-6


class Field(Source):
    def __init__(self, field: GravityField) -> None:
        self.name, self.gm, self.radius, self.tide_system = (
            field.name,
            field.gm,
            field.radius,
            field.tide_system,
        )
        self.fields = [field.coefficients, *(term.coefficients for term in field.terms)]
        self._field = field

    def factors(self, epochs: Epochs) -> Floats:
        return np.vstack([np.ones(len(epochs)), self._field.factors(julian_years(epochs.tai))])


class ConventionalField(Source):
    """The low degrees of the IERS Conventions (2010): C20, C30 and C40 of eq. 6.4, and C21 and S21 of eq. 6.5.

    Args:
        field: A gravity field such as EGM2008, or its path. These five coefficients take the place of its own.
        tide_system: That of C20: tide_free, zero_tide or mean_tide. Left out, the field's, or else zero_tide.
        mean_pole: The pole that C21 and S21 follow: secular, 2010 or 2003.

    At J2000, C20 is that of Table 6.2:

    >>> from synthesis import Synthesizer
    >>> stokes = Synthesizer(ConventionalField()).stokes("2000-01-01T12:00", scale="tt")
    >>> print(f"{stokes.C.sel(n=2, m=0).item():.7e}")
    -4.8416948e-04
    """

    def __init__(
        self,
        field: GravityField | PathLike | None = None,
        tide_system: TideSystem | None = None,
        mean_pole: MeanPole = "secular",
    ) -> None:
        if field is not None and not isinstance(field, GravityField):
            field = read_field(field)
        self.name, self._mean = "conventional low degrees", mean_pole
        self.tide_system = tide_system or (field and field.tide_system) or "zero_tide"
        self._rest = None
        self.fields = [*(unit_field(n, 0, 0) for n in _ZONALS), unit_field(2, 1, 0), unit_field(2, 1, 1)]
        if field:
            self.name += f" in {field.name}"
            self._rest = Field(field)
            n = np.repeat(np.arange(5), np.arange(1, 6))
            scale = field.gm / self.gm * (field.radius / self.radius) ** n
            self.fields = [unit / scale[: unit.shape[1]] for unit in self.fields]
            self.gm, self.radius = field.gm, field.radius
            keep = np.ones(packed_size(max(field.max_degree, 4)))
            keep[[packed_index(2, 1), *(packed_index(n, 0) for n in _ZONALS)]] = 0
            self.fields += [values * keep[: values.shape[1]] for values in self._rest.fields]

    def factors(self, epochs: Epochs) -> Floats:
        years = julian_years(epochs.tai)
        zonals = [value + rate * years for value, rate in _ZONALS.values()]  # eq. 6.4
        zonals[0] += convert_c20(0.0, "zero_tide", self.tide_system)
        x, y = mean_pole(epochs.tai, self._mean).T
        c20 = math.sqrt(3) * _ZONALS[2][0]
        figure = [x * c20 - x * _C22 + y * _S22, -y * c20 - y * _C22 - x * _S22]  # eq. 6.5
        return np.vstack([*zonals, *figure, *([self._rest.factors(epochs)] if self._rest else [])])
