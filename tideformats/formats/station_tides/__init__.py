"""The tidal displacements of sites, and of the geocentre."""

from tideformats.formats.registry import Format

_USE = "For its displacements in time, run: tideformats loading FILE --start T --end T"

_AT_SITES = "Interpolate it with: tideformats loading FILE --sites SITES"
_GRIDS = "tideformats.formats.grids"

FORMATS = (
    Format(
        "displacement-grid", "displacement grids", f"{_GRIDS}.displacement", "a grid of tidal displacements", _AT_SITES
    ),
    Format(
        "gsfc-air-tides",
        "displacement grids",
        f"{_GRIDS}.displacement_gsfc",
        "GSFC's grid of displacements by air tides",
        _AT_SITES,
    ),
    Format("harpos", "station tides", f"{__name__}.harpos", "a HARPOS file of station displacements", _USE),
    Format("blq", "station tides", f"{__name__}.blq", "a BLQ file of station displacements", _USE),
    Format("cmc", "geocentre tides", f"{__name__}.cmc", "a table of the geocentre's tidal motion", _USE),
    Format(
        "station-series",
        "station series",
        f"{__name__}.series",
        "a series of station displacements in NetCDF",
        "Open it with xarray.open_dataset.",
    ),
)
