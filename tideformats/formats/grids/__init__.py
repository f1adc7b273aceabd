"""Grids over latitude and longitude."""

from tideformats.formats.registry import Format

_USE = "Make a model of them with: tideformats expand. The command loading takes them too."

FORMATS = (
    Format("mask", "mask", f"{__name__}.mask", "a land-sea mask", "Give it to --mask."),
    Format("otis", "cotidal grids", f"{__name__}.otis", "cotidal grids in OTIS binary", _USE),
    Format("got-ascii", "cotidal grids", f"{__name__}.got_ascii", "a cotidal grid as the text of GOT or DTU", _USE),
    Format("cotidal", "cotidal grids", f"{__name__}.netcdf", "cotidal grids in NetCDF", _USE, bare=True),
)
