"""Grids over latitude and longitude."""

from tideformats.formats.registry import Format

_USE = "Make a model of them with: tideformats expand. The command loading takes them too."
_AT_SITES = "Interpolate it with: tideformats loading FILE --sites SITES"

FORMATS = (
    Format(
        "displacement-grid",
        "displacement grids",
        f"{__name__}.displacement",
        "a grid of tidal displacements",
        _AT_SITES,
    ),
    Format(
        "gsfc-air-tides",
        "displacement grids",
        f"{__name__}.displacement_gsfc",
        "GSFC's grid of displacements by air tides",
        _AT_SITES,
    ),
    Format("mask", "mask", f"{__name__}.mask", "a land-sea mask", "Give it to --mask."),
    Format("otis", "cotidal grids", f"{__name__}.otis", "cotidal grids in OTIS binary", _USE),
    Format("got-ascii", "cotidal grids", f"{__name__}.got_ascii", "a cotidal grid as the text of GOT or DTU", _USE),
    Format("cotidal", "cotidal grids", f"{__name__}.netcdf", "cotidal grids in NetCDF", _USE, bare=True),
)
