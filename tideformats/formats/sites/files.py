"""Reading sites from a file of any format."""

from __future__ import annotations

from typing import Any

import numpy as np

from tideformats.formats import registry
from tideformats.formats.sites import onsala, sinex, table
from tideformats.model.sites import Site
from tideformats.model.solutions import Stations
from tideformats.text.dates import parse_dates, scale_in
from tideformats.text.source import PathLike, Source


def _date(epoch: Any) -> np.datetime64:
    """Its time scale does not matter, since a station moves by nanometres in a minute."""
    if hasattr(epoch, "utc_iso"):  # a Time of Skyfield
        epoch = epoch.utc_iso()
    text = str(getattr(epoch, "isot", epoch))  # or of astropy
    return np.datetime64(parse_dates([text], scale_in(text) or "utc")[0], "ns")


def read_sites(path: PathLike, epoch: Any = None) -> list[Site]:
    """Read a list of places.

    Args:
        path: A table with the columns name, lon and lat (degrees) or name, x, y and z (metres), a SINEX file, or
            the station list of the Onsala loading service.
        epoch: For SINEX, the date to which each station is moved along its velocity: text, a datetime or an MJD.
            Left out, each station stands at the epoch of its latest solution.

    Returns:
        The sites in the order of the file, in geodetic degrees on the GRS80 ellipsoid.

    >>> from pathlib import Path
    >>> _ = Path("sites.csv").write_text("station,lon,E/W,lat,height\\nNLIB,91.5749,W,41.7716,207\\n")
    >>> read_sites("sites.csv")
    [Site(name='NLIB', lon=-91.5749, lat=41.7716, height=207.0)]
    """
    source = Source.of(path)
    time = None if epoch is None else _date(epoch)
    with registry.expecting(source, "sites"):
        if sinex.sniff(source):
            return sinex.read(source, time)
        return onsala.read(source) if onsala.sniff(source) else table.read(source)


def read_stations(path: PathLike) -> Stations:
    """Every solution and eccentricity of a SINEX file."""
    source = Source.of(path)
    with registry.expecting(source, "sites"):
        return sinex.read_stations(source)
