"""The tidal displacements of sites, and of the geocentre."""

from tideformats.formats.registry import Format

_USE = "For its displacements in time, run: tideformats loading FILE --start T --end T"

FORMATS = (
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
