"""tideformats loading"""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from typing import Annotated

from typer import Argument, Option

from synthesis.cli.loading.additions import Additions, addition_options
from synthesis.cli.loading.output import Output, output_options
from synthesis.cli.options import Timing, timing
from synthesis.loading.displacement import gridding
from synthesis.loading.geocentre import geocentre_parts
from synthesis.loading.minor_lines import note_of_minor_lines
from synthesis.loading.series import Motion
from synthesis.loading.sites import SiteTides, summed
from synthesis.loading.sources import Gathered, Request
from synthesis.time.scales import with_scale
from tideformats.admittance.methods import Method
from tideformats.cli import expand, options
from tideformats.cli.printing import progress
from tideformats.errors import TideError, listed, warn
from tideformats.formats.grids.cotidal import GridLayout, count_grids
from tideformats.formats.sites.files import read_sites
from tideformats.grids.coast import REACH
from tideformats.model.grid import Mask
from tideformats.model.sites import Site
from tideformats.model.station_tides import label_of
from tideformats.tables.love import Frame

_SOURCES = "Models, cotidal or load-tide grids, displacement grids, or BLQ, HARPOS or .cmc files. Several are summed."


@contextmanager
def _showing_progress(gathered: Gathered) -> Iterator[None]:
    """Only cotidal grids take long."""
    if not (paths := dict(gathered.entries).get("cotidal grids")):
        yield
        return
    with progress("loading", count_grids(paths)) as advance:
        gathered.request = replace(gathered.request, advance=advance)
        yield


def _write_grid(gathered: Gathered, step: float, out: Output) -> None:
    grid = gridding(gathered, step)
    if gathered.kinds == {"tide model"}:
        options.note_missing_minor_lines(gathered.entries[0][1], gathered.request.admittance)
    out.grid(grid)


def _warn_of_seasons(tides: SiteTides) -> None:
    """A model of the air may hold the seasons too, which outweigh the daily waves that most users want."""
    if slow := [label_of(wave) for row, wave in tides.doodson_rows.items() if tides.air[row] and not wave.tau]:
        warn(
            f"{tides.description} includes the air's seasonal {listed(slow)}, of millimetres, which the IERS's air "
            "tide lacks and non-tidal loading holds; a BLQ file written with --waves S1,S2 leaves them out"
        )


def _write_sites(
    parts: list[SiteTides], sites: list[Site], request: Request, when: Timing, added: Additions, out: Output
) -> None:
    if request.admittance is None and not out.holds_main_waves:
        for note in filter(None, map(note_of_minor_lines, parts)):
            warn(note)
    for part in parts:
        if not (out.waves or part.format):  # The waves of a table were chosen when it was written.
            _warn_of_seasons(part)
    loading = summed(parts) if parts else None
    if loading and not when.is_given:
        out.table(loading, request.options)
    else:
        out.series(Motion(sites, loading, added.tides(loading, request)), when)


@options.grouped(
    out=output_options,
    when=timing,
    added=addition_options,
    method=options.admittance,
    reading=options.reading,
    layout=expand.layout,
    coast=expand.mask,
)
def command(
    out: Output,
    when: Timing,
    added: Additions,
    method: Method | None,
    reading: options.Reading,
    layout: GridLayout,
    coast: Mask | None,
    paths: Annotated[list[str] | None, Argument(metavar="[MODEL]...", help=_SOURCES)] = None,
    sites: Annotated[str | None, Option(metavar="FILE", help="name,lon,lat in degrees; name,x,y,z; or SINEX.")] = None,
    site: Annotated[list[str] | None, Option(metavar="NAME", help="This site alone.")] = None,
    epoch: Annotated[str | None, Option(metavar="T", help="Of the positions from SINEX.  [default: --start]")] = None,
    grid: Annotated[float | None, Option(metavar="DEGREES", help="Write NetCDF grids of this step.")] = None,
    geocentre: Annotated[bool, Option("--geocentre", help="The geocentre's motion, as .cmc or a series.")] = False,
    frame: Annotated[Frame | None, Option(case_sensitive=False, help="[default: CE, or the file's]")] = None,
    max_degree: options.MaxDegree = None,
    reach: Annotated[float, Option(metavar="KM", help="How far the tide is carried towards --mask's coast.")] = REACH,
) -> None:
    """Give up, north and east displacements at sites or on a grid: as tables of waves, or in time."""
    added, sources = added.taken_from(paths or [])
    if (sites is not None) + (grid is not None) + geocentre > 1:
        raise TideError("give only one of --sites, --grid and --geocentre")
    if grid is not None and (when.is_given or site):
        raise TideError("a grid has no sites and no times\n  Write it first, and then give it with --sites.")
    if added.names and not when.is_given:
        raise TideError("the tides of --add are given in time, not wave by wave\n  Give --track, or --start and --end.")
    if not sources and not added.names:
        raise TideError("there is no tide to compute\n  Give a model, a grid or a BLQ file, or --add solid-earth.")
    request = Request(
        frame=frame,
        admittance=method,
        max_degree=max_degree,
        layout=layout,
        mask=coast,
        reach=reach,
        options=reading.options,
    )
    gathered = Gathered(sources, request, reading.read)
    geocentre = geocentre or (gathered.kinds == {"geocentre tides"} and sites is None)
    out.check("grid" if grid is not None else "series" if when.is_given else "geocentre" if geocentre else "table")
    with _showing_progress(gathered):
        if grid is not None:
            _write_grid(gathered, grid, out)
            return
        if geocentre:
            parts = [part.select(site) if site else part for part in geocentre_parts(gathered)]
            places = list(parts[0].sites) if parts else []
        else:
            start = with_scale(when.start, when.scale)[0][0].astype("datetime64[D]") if when.start else None
            places = gathered.sites(read_sites(sites, epoch or start) if sites else None, site or ())
            parts = gathered.at(places)
    _write_sites(parts, places, request, when, added, out)
