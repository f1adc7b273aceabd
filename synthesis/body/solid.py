"""The body tide at a station (IERS section 7.1.1).

The equations of that section are products of a function of the Sun and the Moon and a function of
the site. Here each is Re(factor(time) * shape(site)), with complex factors and shapes.
"""

from __future__ import annotations

import math
from functools import cache

import numpy as np

from synthesis.body.base import Deformation
from synthesis.body.places import Places
from synthesis.time.ephemeris import PERMANENT_AMPLITUDE, Ephemeris, forcing
from synthesis.time.epochs import Epochs
from tideformats.arrays import Complexes, Floats
from tideformats.model.doodson import Doodson
from tideformats.model.tide_systems import tide_system_named
from tideformats.tables import DATA
from tideformats.text.source import PathLike

_RADIUS, _GM = 6378136.6, 3.986004418e14  # Table 1.1

# Love and Shida numbers of degree 2, by order. The imaginary parts make eq. 7.10 and 7.11.
_H2 = (0.6078, 0.6078 - 0.0025j, 0.6078 - 0.0022j)
_L2 = (0.0847, 0.0847 - 0.0007j, 0.0847 - 0.0007j)
_H2_BY_LATITUDE, _L2_BY_LATITUDE = -0.0006, 0.0002  # h(2) and l(2) of eq. 7.2
_L1_DIURNAL, _L1_SEMIDIURNAL = 0.0012, 0.0024  # l(1) of eq. 7.8 and 7.9
_H3, _L3 = 0.292, 0.015

# P_nm / cos^m, fully normalised, as polynomials in the sine of the latitude, in the order of ``forcing``.
_LEGENDRE = {
    (2, 0): math.sqrt(5) / 2 * np.array([3, 0, -1]),
    (2, 1): math.sqrt(15) * np.array([1, 0]),
    (2, 2): math.sqrt(15) / 2 * np.array([1]),
    (3, 0): math.sqrt(7) / 2 * np.array([5, 0, -3, 0]),
    (3, 1): math.sqrt(21 / 8) * np.array([5, 0, -1]),
    (3, 2): math.sqrt(105) / 2 * np.array([1, 0]),
    (3, 3): math.sqrt(35 / 8) * np.array([1]),
}


def _step_1_shapes(longitude: Floats, latitude: Floats) -> Complexes:
    """``[term, component, site]``: h times each harmonic, and l times its slopes (eq. 7.5 and 7.6)."""
    sin, cos = np.sin(latitude), np.cos(latitude)
    zonal = 1.5 * sin**2 - 0.5
    shapes = []
    for (n, m), polynomial in _LEGENDRE.items():
        love = _H2[m] + _H2_BY_LATITUDE * zonal if n == 2 else _H3
        shida = _L2[m] + _L2_BY_LATITUDE * zonal if n == 2 else _L3
        value = np.polyval(polynomial, sin)
        eastward = m * value * cos ** max(m - 1, 0)
        northward = np.polyval(np.polyder(polynomial), sin) * cos ** (m + 1) - sin * eastward
        up, north, east = love * value * cos**m, shida * northward, 1j * shida * eastward
        if (n, m) == (2, 1):  # eq. 7.8
            size = -_L1_DIURNAL * math.sqrt(15) * sin
            north, east = north + size * sin, east + 1j * size * np.cos(2 * latitude)
        if (n, m) == (2, 2):  # eq. 7.9
            size = -_L1_SEMIDIURNAL * math.sqrt(15) * sin * cos
            north, east = north + size, east - 1j * size * sin
        shapes.append(np.array([up, north, east]) * np.exp(1j * m * longitude))
    return np.array(shapes)


def _step_2_shapes(longitude: Floats, latitude: Floats) -> Complexes:
    """``[term, component, site]`` of the radial and transverse corrections: long-period, then diurnal."""
    none, turn = np.zeros_like(latitude), np.exp(1j * longitude)
    return np.array(
        [
            [1.5 * np.sin(latitude) ** 2 - 0.5, none, none],  # eq. 7.13a
            [none, np.sin(2 * latitude), none],  # eq. 7.13b
            [-1j * turn * np.sin(2 * latitude), none, none],  # eq. 7.12a
            [none, -1j * turn * np.cos(2 * latitude), turn * np.sin(latitude)],  # eq. 7.12b
        ]
    )


@cache
def _table_7_3() -> tuple[Floats, Complexes]:
    """The Doodson multipliers of the lines, and their amplitudes ``[term, line]`` in metres."""
    rows = np.loadtxt(DATA / "iers-table-7.3.csv", str, delimiter=",", skiprows=1)
    lines = np.array([Doodson.parse(number) for number in rows[:, 0]], np.float64)
    metres = rows[:, 1:].astype(np.float64).T / 1000
    amplitudes, diurnal = metres[0::2] + 1j * metres[1::2], lines[:, 0] == 1
    return lines, np.concatenate([amplitudes.conj() * ~diurnal, amplitudes * diurnal])


class SolidEarthDisplacement(Deformation):
    """Steps 1 and 2, with the Sun and the Moon in degrees 2 and 3.

    ``tide_system`` is that of the coordinates to which the displacement is added. Tide-free ones, as
    the ITRF's are, lack the permanent part of the tide, so the displacement holds it. Mean-tide ones
    have it, so it is left out (eq. 7.14). For the ground, zero tide is the same as mean tide.
    """

    name = "solid-earth"

    def __init__(self, tide_system: str | None = None, ephemeris: PathLike | None = None) -> None:
        self.tide_system = tide_system_named(tide_system or "") or "tide_free"
        self._ephemeris = Ephemeris(ephemeris)
        permanent = "with" if self.tide_system == "tide_free" else "without"
        self.description = (
            f"solid Earth tide by IERS Conventions 7.1.1, {permanent} its permanent part: "
            f"for {self.tide_system.replace('_', '-')} coordinates"
        )

    def factors(self, epochs: Epochs) -> Floats:
        heights = forcing(self._ephemeris.at(epochs), _RADIUS) * (_RADIUS / _GM)  # the potential over gravity
        if self.tide_system != "tide_free":
            heights[0] -= PERMANENT_AMPLITUDE / math.sqrt(4 * math.pi)
        lines, amplitudes = _table_7_3()
        terms = np.concatenate([heights, amplitudes @ np.exp(1j * (lines @ epochs.arguments.T))])
        return np.concatenate([terms.real, terms.imag])

    def _basis(self, places: Places) -> Floats:
        where = places.longitude, places.geocentric_latitude
        shapes = np.concatenate([_step_1_shapes(*where), _step_2_shapes(*where)]).swapaxes(1, 2)
        return places.from_geocentric(np.concatenate([shapes.real, -shapes.imag]))
