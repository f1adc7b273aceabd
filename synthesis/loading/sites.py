"""Sites, and the tidal displacements that a model or a file gives them."""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from synthesis.lines import LineSum
from synthesis.time.epochs import Epochs, Ut1
from synthesis.time.scales import Scale, julian_years
from tideformats.admittance.interpolation import spline
from tideformats.admittance.matrix import Admittance
from tideformats.arrays import Floats
from tideformats.doodson import Doodson
from tideformats.errors import TideError, listed, warn
from tideformats.tables.catalogue import shipped_catalogue
from tideformats.text.columns import read_columns
from tideformats.text.schema import Rule, Schema, within
from tideformats.text.source import PathLike, Source
from tideformats.text.table import Columns

_COLUMNS: Columns = {"name": str, "lon": float, "lat": float}


class Site(NamedTuple):
    """In geodetic degrees; NaN where a file does not say."""

    name: str
    lon: float
    lat: float


class Harmonic(NamedTuple):
    """An argument of HARPOS: phase + frequency t + acceleration t^2 / 2, with t in seconds of TT from J2000."""

    name: str
    phase: float
    frequency: float
    acceleration: float = 0.0


def read_sites(path: PathLike) -> list[Site]:
    """From a CSV file with the columns name, lon and lat."""
    rules = [
        Rule(lambda frame: frame["name"].astype(str) != "", "the site has no name"),
        within("lon", -360, 360, "longitude"),
        within("lat", -90, 90, "latitude"),
    ]
    table = Schema(_COLUMNS, rules, ["name"]).validate(read_columns(Source.of(path).text(), _COLUMNS))
    return list(map(Site, table.strings("name"), *table.floats("lon", "lat").tolist()))


@dataclass(frozen=True, eq=False)
class SiteTides:
    """``coefficients[site, wave, cos or sin, component]`` in metres, for up, north and east.

    The cos and sin are of the wave's argument, with any phase bias absorbed. Without an ``admittance``,
    as from a file, the minor lines are inferred as the IERS's HARDISP does.
    """

    sites: tuple[Site, ...]
    waves: tuple[Doodson | Harmonic, ...]
    coefficients: Floats
    admittance: Admittance | None = None
    #: The model and the frame, for the header of a file.
    description: str = ""
    frame: str = "CE"

    def select(self, names: list[str]) -> SiteTides:
        """These sites alone, by name or by its first word. Of a name that stands twice, the first is taken."""
        wanted = {name.lower() for name in names}
        held = [name if (name := site.name.lower()) in wanted else name.split(" ")[0] for site in self.sites]
        if missing := [name for name in names if name.lower() not in held]:
            raise TideError(f"there is no site {listed(missing)} among {listed([site.name for site in self.sites])}")
        if twice := [name for name in names if held.count(name.lower()) > 1]:
            warn(f"{listed(twice)}: several sites have this name, and the first is taken")
        rows = [held.index(name.lower()) for name in names]
        sites = tuple(self.sites[row] for row in rows)
        return SiteTides(sites, self.waves, self.coefficients[rows], self.admittance, self.description, self.frame)

    def _factors(self, epochs: Epochs, minor_lines: bool) -> Floats:
        known = {row: line for row, wave in enumerate(self.waves) if (line := _line_of(wave))}
        lines = list(dict.fromkeys(known.values()))
        modulation = np.ones((len(self.waves), len(epochs)), complex)
        if lines and minor_lines:
            admittance = self.admittance or spline(lines, shipped_catalogue())
            sums = LineSum(admittance.lines, admittance.matrix)(epochs.arguments)
            for row, line in known.items():  # What the minor lines do to the wave's own argument.
                total = sums[lines.index(line)]
                modulation[row] = (total[0] + 1j * total[1]) * np.exp(-1j * (epochs.arguments @ line))
        t = julian_years(epochs.tai) * (365.25 * 86_400)
        angles = [
            wave.phase + t * (wave.frequency + t * wave.acceleration / 2)
            if isinstance(wave, Harmonic)
            else epochs.arguments @ wave
            for wave in self.waves
        ]
        factors = modulation * np.exp(1j * np.array(angles))
        return np.stack([factors.real, factors.imag], axis=1)

    def displacement(self, times: Any, scale: Scale = "utc", *, ut1: Ut1 = "iers", minor_lines: bool = True) -> Floats:
        """Up, north and east in metres, shape (time, site, 3)."""
        factors = self._factors(times if isinstance(times, Epochs) else Epochs(times, scale, ut1), minor_lines)
        return np.tensordot(factors, self.coefficients, ([0, 1], [1, 2]))


def _line_of(wave: Doodson | Harmonic) -> Doodson | None:
    """A harmonic's tidal line, from its frequency. The tolerance is a third of the solar perigee's rate."""
    if not isinstance(wave, Harmonic):
        return wave
    species = round(wave.frequency * 86_400 / math.tau)
    lines = shipped_catalogue().band(2, species, 1e-5)
    return next((line for line in lines if abs(line.frequency / 86_400 - wave.frequency) < 3e-12), None)
