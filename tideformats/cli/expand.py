"""tideformats expand"""

from __future__ import annotations

import os
from typing import Annotated, Any

from typer import Argument, Option

from tideformats.cli import options
from tideformats.cli.printing import progress
from tideformats.formats.grids.cotidal import GridLayout, count_grids, read_grids
from tideformats.formats.grids.mask import read_mask
from tideformats.formats.tide_models import files
from tideformats.grids.expansion import expand
from tideformats.grids.harmonics import Geometry
from tideformats.model.grid import Mask
from tideformats.text.output import Destination, name_from_file


def layout(
    wave: Annotated[
        list[str] | None,
        Option(metavar="NAME=NUMBER", help="The wave that a name, or a file name, stands for."),
    ] = None,
    amplitude: Annotated[str | None, Option(metavar="VARIABLE", help="For a grid of another product.")] = None,
    phase: Annotated[str | None, Option(metavar="VARIABLE", help="Its Greenwich phase lag.")] = None,
    latitude: Annotated[str | None, Option(metavar="VARIABLE")] = None,
    longitude: Annotated[str | None, Option(metavar="VARIABLE")] = None,
    grid_unit: Annotated[str | None, Option(help="Of a grid that states none: m, cm or mm.")] = None,
    as_ocean: Annotated[bool, Option("--as-ocean", help="Take a grid that is labelled as a load tide.")] = False,
    phase_unit: Annotated[str | None, Option(help="Of phases that state none: degrees or radians.")] = None,
    phase_lead: Annotated[bool, Option("--phase-lead", help="The grid holds phase leads, and not lags.")] = False,
) -> GridLayout:
    waves = options.assignments(wave, "NAME=NUMBER, such as S1=164.555 or file.nc=M2")
    return GridLayout(
        waves=waves,
        amplitude=amplitude,
        phase=phase,
        latitude=latitude,
        longitude=longitude,
        unit=grid_unit,
        as_ocean=as_ocean,
        phase_unit=phase_unit,
        phase_lead=phase_lead,
    )


def mask(
    mask: Annotated[str | None, Option(metavar="FILE", help="A land-sea mask in NetCDF, or 'shipped'.")] = None,
    mask_sea: Annotated[str | None, Option(metavar="VALUES", help="The values that mean sea in it.")] = None,
) -> Mask | None:
    sea = None if mask_sea is None else options.numbers(mask_sea, "--mask-sea")
    return None if mask is None else read_mask(None if mask == "shipped" else mask, sea)


@options.grouped(physics=options.physics, layout=layout, sea=mask)
def command(
    paths: Annotated[list[str], Argument(metavar="GRID...", help="Grids of FES, EOT, GOT, DTU, HAMTIDE or TPXO.")],
    output: options.Output,
    max_degree: Annotated[int, Option(min=0, help="The degree to expand to.")],
    physics: dict[str, Any],
    layout: GridLayout,
    sea: Mask | None,
    geometry: Annotated[Geometry, Option(help="The surface that the water lies on.")] = "ellipsoid",
    conserve_mass: Annotated[bool, Option("--conserve-mass", help="Take a uniform layer off the ocean.")] = False,
    name: Annotated[str | None, Option(help="The model's name.")] = None,
    to: options.To = "netcdf",
    force: options.Force = False,
) -> None:
    """Expand global cotidal grids into a model, one wave at a time."""
    Destination(output, force)
    with progress("expanding", count_grids(paths)) as advance:
        model = expand(
            read_grids(paths, layout),
            max_degree,
            geometry,
            mask=sea,
            conserve_mass=conserve_mass,
            name=name or name_from_file(os.path.basename(output)),
            advance=advance,
            **physics,
        )
    files.write(model, output, to, force=force, **physics)
