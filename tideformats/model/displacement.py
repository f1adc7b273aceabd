"""Tidal displacements on a grid, whose cells are read when they are needed."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass

from tideformats.arrays import Floats
from tideformats.model.doodson import Doodson
from tideformats.model.matrix import Admittance
from tideformats.model.station_tides import Harmonic


@dataclass(frozen=True, eq=False)
class DisplacementGrid:
    """The fields from ``admittance`` on mean what they do in ``StationTides``."""

    source: str
    waves: tuple[Doodson | Harmonic, ...]
    #: Geodetic degrees, in the order of the file.
    latitude: Floats
    longitude: Floats
    #: For rows and columns, ``[row, column, wave, cos or sin, up or north or east]`` in metres, with no
    #: phase bias. NaN where the file has no value.
    read: Callable[[slice, slice], Floats]
    admittance: Admittance | None = None
    description: str = ""
    frame: str = "CE"
    air: tuple[bool, ...] = ()
    #: Of the load, where the file says.
    max_degree: int | None = None
