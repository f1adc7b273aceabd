"""The motion of the solid Earth's centre about the centre of all mass."""

from __future__ import annotations

import math

import numpy as np

from synthesis.loading.load import Load
from synthesis.loading.sites import SiteTides
from synthesis.loading.sources import Gathered
from tideformats.arrays import resized
from tideformats.errors import TideError
from tideformats.formats.station_tides.cmc import GEOCENTRE
from tideformats.model.sites import Site
from tideformats.model.station_tides import EARTH_FIXED


def _under(load: Load) -> SiteTides:
    """Minus the load's dipole over the Earth's mass."""
    first = np.array([resized(stokes, 1)[..., 1:] for stokes in load.fields])
    if not first.any():
        raise TideError(f"{load.name} has no degree 1, so it does not tell the geocentre's motion")
    c10, c11, s11 = first[:, :, 0, 0], first[:, :, 0, 1], first[:, :, 1, 1]
    values = -math.sqrt(3) * load.radius * np.stack([c11, s11, c10], axis=2)
    sites, air = (Site(GEOCENTRE, math.nan, math.nan),), (load.air,) * len(load.waves)
    return SiteTides(sites, load.lines, values[None], load.admittance, load.name, "CM", air, EARTH_FIXED)


def geocentre_parts(gathered: Gathered) -> list[SiteTides]:
    parts = []
    for kind, source in gathered.entries:
        if kind == "geocentre tides":
            parts.append(gathered.as_given(source))
        elif kind in ("tide model", "cotidal grids"):
            tides = _under(gathered.load(kind, source, of_geocentre=True))
            parts.append(tides if kind == "tide model" else gathered.as_given(tides))
        else:
            raise TideError(
                "the displacements of sites do not tell the geocentre's motion\n  Give a model or a .cmc file."
            )
    return parts
