"""Reading tide gauges from a file of any layout."""

from __future__ import annotations

from collections.abc import Mapping

from tideformats.formats import registry
from tideformats.formats.gauges import table, ticon
from tideformats.formats.gauges.rows import Choices
from tideformats.model.gauges import Gauges
from tideformats.text.source import PathLike, Source


def read_gauges(
    path: PathLike, *, unit: str | None = None, waves: Mapping[str, str] | None = None, inland: bool = False
) -> Gauges:
    """Harmonic constants from TICON (any release), or from a table with a header row.

    The table's columns are name, lon, lat, wave, amplitude_m and phase_lag_deg. Rows of a wave that is
    unknown, or that authors define in several ways (Sa, S1, M1, 3N2), are left out with a warning.

    Args:
        path: The file, which may be gzipped.
        unit: ``m``, ``cm`` or ``mm``, for amplitudes whose heading has none. TICON's are in cm.
        waves: From a wave's name in the file to its Doodson number, as in ``{"S1": "164.555"}``.
        inland: Keep the gauges that TICON places in rivers and lakes.

    Returns:
        The constants, in metres and degrees.

    Example:
        >>> from pathlib import Path
        >>> _ = Path("gan.csv").write_text("name,lon,lat,wave,amplitude_cm,phase_deg\\nGan,73.15,-0.69,M2,30,252.4\\n")
        >>> read_gauges("gan.csv").amplitude
        array([0.3])
    """
    source, choices = Source.of(path), Choices(unit=unit, waves=waves or {}, inland=inland)
    with registry.expecting(source, "tide gauges"):
        if ticon.sniff(source) and not table.sniff(source):
            return ticon.read(source, choices)
        return table.read(source, choices)
