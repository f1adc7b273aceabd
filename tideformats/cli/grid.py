"""tideformats grid"""

from __future__ import annotations

from typing import Annotated

from typer import Option

from tideformats.cli import options
from tideformats.conventions.surface import SurfaceQuantity
from tideformats.formats import netcdf_files
from tideformats.grids.maps import cotidal_grids
from tideformats.text.output import Destination


@options.grouped(reading=options.reading)
def command(
    path: options.Model,
    output: options.Output,
    reading: options.Reading,
    quantity: Annotated[SurfaceQuantity, Option(help="What the amplitudes are of.")] = "water-height",
    step: Annotated[float, Option(metavar="DEGREES", help="The spacing of the grid.")] = 1.0,
    waves: Annotated[str | None, Option(help="These waves alone: M2,K1.")] = None,
    max_degree: options.MaxDegree = None,
    force: options.Force = False,
) -> None:
    """Write the waves of a model as global grids of amplitude and Greenwich phase lag, in CF NetCDF."""
    destination, model = Destination(output, force), reading.read(path)
    model = model if max_degree is None else model.truncated(max_degree)
    model = model if waves is None else model.select(options.listing(waves) or ())
    netcdf_files.save(cotidal_grids(model, quantity, step, **reading.options), destination)
