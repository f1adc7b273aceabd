"""Grids over latitude and longitude."""

from tideformats.formats.registry import Format

FORMATS = (
    Format("mask", "mask", f"{__name__}.mask", "a land-sea mask", "Give it to --mask."),
    Format(
        "cotidal",
        "cotidal grids",
        f"{__name__}.cotidal",
        "cotidal grids in NetCDF",
        "Make a model of them with: tideformats expand. The command loading takes them too.",
        bare=True,
    ),
)
