"""Files of station tides, as something that can be evaluated in time."""

from __future__ import annotations

import math
from dataclasses import replace
from typing import Any

import numpy as np

from synthesis.loading.sites import SiteTides
from synthesis.time.epochs import Epochs
from tideformats.admittance.interpolation import spline
from tideformats.formats import registry
from tideformats.formats.options import Options
from tideformats.formats.station_tides import blq, harpos
from tideformats.model.doodson import Doodson
from tideformats.model.names import TWINS, meanings, name_of
from tideformats.model.station_tides import Harmonic
from tideformats.tables.catalogue import shipped_catalogue
from tideformats.text.output import Destination
from tideformats.text.source import PathLike, Source


def read_loading(path: PathLike, **options: Any) -> SiteTides:
    """A BLQ or HARPOS file, recognised from its content."""
    source = Source.of(path)
    with registry.expecting(source, "station tides"):
        tides = harpos.read(source) if harpos.sniff(source) else blq.read(source, Options(**options))
    return SiteTides(**vars(tides))


def _as_harmonics(tides: SiteTides) -> SiteTides:
    """Every line of the admittance as a harmonic. UT1 is taken to keep its offset of 2000 from TT."""
    lines = [wave for wave in tides.waves if isinstance(wave, Doodson)]
    if not lines:
        return tides
    admittance = tides.admittance or spline(lines, shipped_catalogue())
    arguments = Epochs("2000-01-01T12:00:00", "tt").arguments[0]
    harmonics = tuple(
        Harmonic(
            name_of(line).lower() if meanings(name_of(line)) == [line] and line not in TWINS else str(line),
            float(arguments @ line % math.tau),
            line.frequency / 86_400,
        )
        for line in admittance.lines
    )
    coefficients = np.einsum("wl,swpc->slpc", admittance.matrix, tides.coefficients)
    return replace(tides, waves=harmonics, coefficients=coefficients, admittance=None)


def write_harpos(tides: SiteTides, destination: PathLike, *, force: bool = False) -> None:
    """With the minor lines, to the format's 0.01 mm. Lines that round to zero at every site are left out."""
    harpos.write(_as_harmonics(tides), Destination(destination, force))
