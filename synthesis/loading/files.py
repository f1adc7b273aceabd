"""Files of station tides, as something that can be evaluated in time."""

from __future__ import annotations

from dataclasses import replace
from typing import Any

from synthesis.loading.minor_lines import admittance_in_use
from synthesis.loading.sites import SiteTides
from tideformats.formats import registry
from tideformats.formats.options import Options
from tideformats.formats.station_tides import blq, cmc, harpos
from tideformats.text.output import Destination
from tideformats.text.source import PathLike, Source


def read_loading(path: PathLike, **options: Any) -> SiteTides:
    """Read a BLQ, HARPOS or geocentre (.cmc) file, which is recognised from its content.

    A BLQ file may have any waves and any order of rows, as its header states them. A HARPOS file is the plain sum
    of its harmonics. A geocentre file gives x, y and z, with one site for each of its models.

    Args:
        path: The file.
        options: ``biases`` and ``catalogue``, as in ``Options``.

    Returns:
        The tides of the file's sites, in metres and with the phase bias chi of IERS eq. 7.16 absorbed.

    Example:
        >>> from synthesis import Site, site_loading, write_blq
        >>> write_blq(site_loading("builtin:schwiderski", Site("URUM", 87.6, 43.8)), "sites.blq")
        >>> read_loading("sites.blq").select("urum").displacement("2009-06-25").shape
        (1, 1, 3)
    """
    source, settings = Source.of(path), Options(**options)
    with registry.expecting(source, "station tides"):
        is_harpos = harpos.sniff(source)
        is_geocentre = not is_harpos and not blq.sniff(source) and cmc.sniff(source)
    with registry.expecting(source, "geocentre tides" if is_geocentre else "station tides"):
        tides = harpos.read(source) if is_harpos else (cmc if is_geocentre else blq).read(source, settings)
    return SiteTides(**vars(tides))


def write_harpos(tides: SiteTides, destination: PathLike, *, force: bool = False) -> None:
    """Write every tidal line, the minor ones too, as a harmonic of Petrov's HARPOS format.

    A harmonic is cos * cos(angle) + sin * sin(angle), with an angle that runs evenly in TT, to 0.01 mm.
    Lines that round to zero at every site are left out.

    Args:
        tides: The displacements of sites that have positions.
        destination: The file to write.
        force: Replace the file if it exists.

    Example:
        >>> from synthesis import Site, site_loading
        >>> write_harpos(site_loading("builtin:bode-biancale", Site("URUM", 87.6, 43.8)), "air.hps")
        >>> read_loading("air.hps")
        <SiteTides 'air.hps': 1 site, 4 waves, frame CE>
    """
    harpos.write(replace(tides, admittance=admittance_in_use(tides)), Destination(destination, force))
