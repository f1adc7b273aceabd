"""The forces on a satellite other than the ocean tide, in the GCRS."""

from __future__ import annotations

import erfa
import numpy as np

from synthesis.orbits.arc import Arc, unit
from synthesis.orbits.oblate import flattening_acceleration
from synthesis.sources.field import ConventionalField
from synthesis.sources.gather import Given
from synthesis.sources.pole import OceanPoleTide, SolidPoleTide
from synthesis.synthesizer import Synthesizer
from synthesis.time.ephemeris import GM_BODIES, Ephemeris
from synthesis.time.orientation import MeanPole
from synthesis.time.rotation import tt_dates
from tideformats.arrays import Floats
from tideformats.model import TideModel
from tideformats.model.field import GravityField
from tideformats.model.reference import GM, RADIUS
from tideformats.text.source import PathLike

AIR_TIDE = "builtin:bode-biancale"
#: ERFA's numbers of Venus and Jupiter, and their GM.
_PLANETS = {2: 3.248586e14, 5: 1.267128e17}
_SPIN = 9.8e8  # The Earth's angular momentum per unit mass in m^2/s (IERS section 10.3)
_SOLAR_RADIUS = 6.957e8


def _length(vectors: Floats) -> Floats:
    return np.asarray(np.linalg.norm(vectors, axis=1, keepdims=True))


def _point_mass(gm: float, towards: Floats) -> Floats:
    return gm * towards / _length(towards) ** 3


def third_bodies(arc: Arc, sun: Floats, moon: Floats) -> Floats:
    """The pull of the Sun, the Moon, Venus and Jupiter on the satellite, less their pull on the Earth."""
    dates = tt_dates(arc.epochs.tai)
    bodies = [(GM_BODIES[0], sun), (GM_BODIES[1], moon)]
    bodies += [(gm, sun + erfa.DAU * erfa.plan94(*dates, number)["p"]) for number, gm in _PLANETS.items()]
    total = GM_BODIES[1] / GM * flattening_acceleration(moon, arc.pole)  # The Moon pulls on the bulge too.
    for gm, body in bodies:
        total += _point_mass(gm, body - arc.positions) - _point_mass(gm, body)
    return np.asarray(total)


def relativity(arc: Arc, sun: Floats) -> Floats:
    """IERS eq. 10.12, with beta = gamma = 1."""
    position, velocity, distance = arc.positions, arc.velocities, _length(arc.positions)
    spin = _SPIN * arc.pole
    schwarzschild = (4 * GM / distance - _length(velocity) ** 2) * position
    schwarzschild += 4 * np.vecdot(position, velocity)[:, None] * velocity
    lense_thirring = 6 / distance**2 * np.cross(position, velocity) * np.vecdot(position, spin)[:, None]
    lense_thirring += 2 * np.cross(velocity, spin)
    earth_velocity = -np.gradient(sun, arc.step, axis=0)
    de_sitter = 3 * np.cross(np.cross(earth_velocity, _point_mass(GM_BODIES[0], sun)), velocity)
    return np.asarray((GM / distance**3 * (schwarzschild + lense_thirring) + de_sitter) / erfa.CMPS**2)


def sunlight(arc: Arc, sun: Floats) -> Floats:
    """Radiation pressure on a sphere that would feel 1 m/s^2 in full sunlight at 1 au."""
    to_sun = sun - arc.positions
    separation = np.arccos(np.clip(-np.vecdot(unit(arc.positions), unit(to_sun)), -1, 1))
    # How far the Sun's centre stands above the Earth's limb, in radii of the Sun's disc.
    height = (separation - np.arcsin(RADIUS / _length(arc.positions)[:, 0])) * _length(to_sun)[:, 0] / _SOLAR_RADIUS
    # A satellite crosses the penumbra within one step, so each node takes the mean over the two steps around it.
    nodes, offsets = np.arange(len(height)), np.linspace(-1, 1, 41)
    weights = (1 - np.abs(offsets)) / np.sum(1 - np.abs(offsets))
    visible = np.zeros(len(height))
    for offset, weight in zip(offsets, weights, strict=True):
        limb = np.clip(np.interp(nodes + offset, nodes, height), -1, 1)
        visible += weight * (1 - (np.arccos(limb) - limb * np.sqrt(1 - limb**2)) / np.pi)
    return np.asarray(-visible[:, None] * _point_mass(erfa.DAU**2, to_sun))


class Background:
    """Every force that a fit takes as known. The field is used to its full degree."""

    def __init__(
        self,
        field: GravityField,
        air_tide: TideModel | None,
        conventional: bool = True,
        mean_pole: MeanPole = "secular",
        ephemeris: PathLike | None = None,
    ) -> None:
        sources: list[Given] = [ConventionalField(field, mean_pole=mean_pole) if conventional else field]
        sources += ["solid-earth", SolidPoleTide(mean_pole), OceanPoleTide(mean_pole=mean_pole)]
        if air_tide:
            sources.append(air_tide.truncated(max(field.max_degree, 2)))
        self._earth, self._ephemeris = Synthesizer(*sources, ephemeris=ephemeris), Ephemeris(ephemeris)

    def along(self, arc: Arc) -> tuple[Floats, Floats]:
        """The known acceleration, and the ``sunlight`` whose strength is fitted."""
        sun, moon = map(arc.inertial, self._ephemeris.at(arc.epochs))
        known = arc.acceleration(self._earth.acceleration) + third_bodies(arc, sun, moon) + relativity(arc, sun)
        return known + _point_mass(self._earth.gm, -arc.positions), sunlight(arc, sun)
