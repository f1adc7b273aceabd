"""The tidal displacements of sites, wave by wave, as a BLQ or HARPOS file holds them."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import NamedTuple, Self

from tideformats.arrays import Floats
from tideformats.errors import TideError, listed, warn
from tideformats.model.doodson import Doodson
from tideformats.model.matrix import Admittance
from tideformats.model.names import name_of
from tideformats.model.sites import Site
from tideformats.text.display import Facts


class Harmonic(NamedTuple):
    """An argument of HARPOS: phase + frequency t + acceleration t^2 / 2, with t in seconds of TT from J2000."""

    name: str
    phase: float
    frequency: float
    acceleration: float = 0.0


@dataclass(frozen=True, eq=False)
class StationTides:
    """``coefficients[site, wave, cos or sin, component]`` in metres, for up, north and east, with no phase bias."""

    sites: tuple[Site, ...]
    waves: tuple[Doodson | Harmonic, ...]
    coefficients: Floats
    admittance: Admittance | None = None
    #: The model and the frame, for the header of a file.
    description: str = ""
    frame: str = "CE"

    def select(self, names: list[str]) -> Self:
        """These sites alone, by name or by its first word. Of a name that stands twice, the first is taken."""
        wanted = {name.lower() for name in names}
        held = [name if (name := site.name.lower()) in wanted else name.split(" ")[0] for site in self.sites]
        if missing := [name for name in names if name.lower() not in held]:
            raise TideError(f"there is no site {listed(missing)} among {listed([site.name for site in self.sites])}")
        if twice := [name for name in names if held.count(name.lower()) > 1]:
            warn(f"{listed(twice)}: several sites have this name, and the first is taken")
        rows = [held.index(name.lower()) for name in names]
        sites = tuple(self.sites[row] for row in rows)
        return replace(self, sites=sites, coefficients=self.coefficients[rows])

    def facts(self) -> Facts:
        waves = [wave.name if isinstance(wave, Harmonic) else name_of(wave) or str(wave) for wave in self.waves]
        return {
            "sites": len(self.sites),
            "names": listed([site.name for site in self.sites]),
            "waves": listed(waves, 20),
            "frame": self.frame,
        }
