"""tideformats loading"""

from __future__ import annotations

import csv
import os
import sys
from contextlib import nullcontext
from dataclasses import replace
from typing import Annotated

from typer import Argument, Option

from synthesis.cli.options import Timing, timing
from synthesis.loading import displacement
from synthesis.loading.files import read_loading, write_harpos
from synthesis.loading.sites import SiteTides
from tideformats.admittance.methods import Method
from tideformats.cli import expand, options
from tideformats.cli.printing import progress
from tideformats.errors import TideError
from tideformats.formats import netcdf_files, registry
from tideformats.formats.grids.cotidal import GridLayout, count_grids, read_grids
from tideformats.formats.sites.files import read_sites
from tideformats.formats.station_tides.blq import write_blq
from tideformats.formats.station_tides.cmc import write_cmc
from tideformats.formats.tide_models.files import recognise
from tideformats.model import TideModel
from tideformats.model.doodson import Doodson
from tideformats.model.matrix import Admittance
from tideformats.tables.love import Frame
from tideformats.text.dates import iso
from tideformats.text.output import Destination
from tideformats.text.source import Source


def _kind(path: str) -> str:
    if not os.path.isfile(path):
        return "model"
    source = Source.of(path)
    found = registry.identify(source)
    if found and found.kind in ("cotidal grids", "station tides"):
        return "grids" if found.kind == "cotidal grids" else "table"
    with registry.expecting(source, "tide model"):
        recognise(source)  # Its error says what else the file is.
    return "model"


def _write_series(
    tides: SiteTides, when: Timing, destination: Destination | None, columns: list[str], minor: bool
) -> None:
    track = when.track()
    with destination.text() if destination else nullcontext(sys.stdout) as stream:
        writer = csv.writer(stream, lineterminator="\n")
        writer.writerow(["epoch", "name", *columns])
        for times, _ in track.chunks(max(1, 50_000 // len(tides.sites))):
            values = tides.displacement(times, when.scale, ut1=when.ut1, minor_lines=minor).tolist()
            for epoch, rows in zip(iso(times), values, strict=True):
                writer.writerows([epoch, site.name, *row] for site, row in zip(tides.sites, rows, strict=True))


@options.grouped(when=timing, method=options.admittance, reading=options.reading, layout=expand.layout)
def command(
    paths: Annotated[list[str], Argument(metavar="MODEL...", help="A model, cotidal grids, or a BLQ or HARPOS file.")],
    when: Timing,
    method: Method | None,
    reading: options.Reading,
    layout: GridLayout,
    sites: Annotated[str | None, Option(metavar="FILE", help="CSV with name,lon,lat in geodetic degrees.")] = None,
    site: Annotated[list[str] | None, Option(metavar="NAME", help="This site alone.")] = None,
    grid: Annotated[float | None, Option(metavar="DEGREES", help="Write NetCDF grids of this step.")] = None,
    geocentre: Annotated[bool, Option("--geocentre", help="The geocentre's motion, as .cmc or a series.")] = False,
    frame: Annotated[Frame | None, Option(case_sensitive=False, help="[default: CE]")] = None,
    max_degree: options.MaxDegree = None,
    output: Annotated[
        str | None,
        Option("-o", "--output", metavar="FILE", help=".blq, .hps, .cmc, .nc, or .csv for a series."),
    ] = None,
    force: options.Force = False,
) -> None:
    """Give up, north and east displacements at sites or on a grid: as tables of waves, or in time."""
    destination, kind = Destination(output, force) if output else None, _kind(paths[0])
    suffix = destination.path.suffix.lower() if destination else ".csv"
    wanted = (
        (".nc",)
        if grid is not None
        else (".csv", ".gz")
        if when.is_given
        else (".cmc",)
        if geocentre
        else (".blq", ".hps", ".harpos")
    )
    if suffix not in wanted:
        raise TideError(
            f"give -o a name that ends in {' or '.join(wanted)}\n  A time series needs --track, or --start and --end."
        )
    if len(paths) > 1 and kind != "grids":
        raise TideError("only grids can be several files\n  Join models with: tideformats combine")
    if (sites is not None) + (grid is not None) + geocentre != (kind != "table") or (kind == "grids" and not sites):
        raise TideError(
            "a model takes one of --sites, --grid and --geocentre; grids take --sites; BLQ and HARPOS take none"
        )
    if kind != "model" and (max_degree is not None or method not in (None, "none") or (frame and kind == "table")):
        raise TideError(
            "grids and site files take no --max-degree, and no --admittance but none; site files keep their frame"
        )

    def model() -> TideModel:
        whole = reading.admitted(reading.read(paths[0]), method)
        return whole if max_degree is None else whole.truncated(max_degree)

    if grid is not None and destination:
        netcdf_files.save(displacement.loading_grids(model(), grid, frame or "CE", **reading.options), destination)
        return
    if kind == "table":
        tides = read_loading(paths[0], **reading.options)
    elif not sites:
        tides = displacement.geocentre(model())
    elif kind == "model":
        tides = displacement.site_loading(model(), read_sites(sites), frame or "CE", **reading.options)
    else:
        with progress("loading", count_grids(paths)) as advance:
            grids = read_grids(paths, layout)
            tides = displacement.loading_from_grids(
                grids, read_sites(sites), frame or "CE", advance=advance, **reading.options
            )
    tides = tides.select(site) if site else tides
    if method == "none" and (lines := [wave for wave in tides.waves if isinstance(wave, Doodson)]):
        tides = replace(tides, admittance=Admittance.identity(lines))
    if when.is_given or output is None:
        _write_series(tides, when, destination, list("xyz") if geocentre else ["up", "north", "east"], method != "none")
    elif suffix in (".blq", ".cmc"):
        (write_cmc if geocentre else write_blq)(tides, output, force=force, **reading.options)
    else:
        write_harpos(tides, output, force=force)
