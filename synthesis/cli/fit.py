"""tideformats fit"""

from __future__ import annotations

import textwrap
from typing import Annotated

from typer import Argument, Option

from synthesis.cli.options import OwnTimeScale
from synthesis.fitting import report
from synthesis.fitting.forces import AIR_TIDE
from synthesis.fitting.parameters import ParameterSet
from synthesis.fitting.ranking import fit
from synthesis.fitting.results import CAVEAT, OrbitFit, Table
from synthesis.time.orientation import MeanPole
from synthesis.time.rotation import Eop
from tideformats.admittance.methods import Method
from tideformats.cli import options
from tideformats.cli.printing import print_facts, print_json, print_table
from tideformats.errors import printable
from tideformats.formats.gravity_fields.icgem import read_field
from tideformats.plots.canvas import save
from tideformats.text.output import Destination

_NOT_SEPARABLE = (
    "Where a wave is not separable, this arc cannot tell it from the other parameters and waves, or it is lost in the "
    "residuals. Estimate fewer waves, or take a longer arc or another satellite."
)


def _print_paragraph(text: str) -> None:
    print("", *textwrap.wrap(printable(text, 4000), 100, break_long_words=False, break_on_hyphens=False), sep="\n")


def _print_table(table: Table) -> None:
    print(f"\n{table.title}")
    print_table(table.headings, table.rows, table.labels)


def _print(result: OrbitFit) -> None:
    print_facts(result.facts().items())
    _print_table(result.ranking)
    _print_paragraph(result.verdict)
    for table in report.details(result):
        _print_table(table)
    if not all(estimate.separable for row in result.rows for estimate in row.estimates):
        _print_paragraph(_NOT_SEPARABLE)
    _print_paragraph(CAVEAT)


@options.grouped(method=options.admittance, reading=options.reading)
def command(
    orbit: Annotated[str, Argument(metavar="ORBIT", help="An SP3 or other orbit file, with Earth-fixed positions.")],
    models: Annotated[list[str], Argument(metavar="MODEL ...", help="The tide models to rank.")],
    method: Method | None,
    reading: options.Reading,
    field: Annotated[str, Option(metavar="FILE", help="An ICGEM gravity field.")],
    parameters: Annotated[
        ParameterSet,
        Option(
            help="state: 6. constant: 9, with sunlight and steady forces. periodic: 13, with forces once in a "
            "revolution. all: 19, with degree 2 of the field and the sub-daily rotation."
        ),
    ] = "all",
    daily: Annotated[bool, Option("--daily", help="Along-track and cross-track forces for each day.")] = False,
    estimate: Annotated[list[str] | None, Option(metavar="WAVE", help="Estimate this wave's gain and phase.")] = None,
    satellite: Annotated[str | None, Option(metavar="ID", help="Which of the file's. Left out: the first.")] = None,
    start: Annotated[str | None, Option(metavar="T", help="The first epoch, in the file's time scale.")] = None,
    end: Annotated[str | None, Option(metavar="T", help="The last epoch.")] = None,
    scale: OwnTimeScale = None,
    max_degree: Annotated[int | None, Option(min=2, help="Of the tides. Left out: what the orbit feels.")] = None,
    field_degree: Annotated[int | None, Option(min=2, help="Of the field. Left out: what the orbit feels.")] = None,
    field_as_is: Annotated[
        bool, Option("--field-as-is", help="Keep its C20, C30, C40, C21 and S21, in place of the conventional ones.")
    ] = False,
    tide_system: Annotated[
        str | None, Option(metavar="SYSTEM", help="tide-free, zero-tide or mean-tide, if the field states none.")
    ] = None,
    air_tide: Annotated[str, Option(metavar="MODEL", help="The atmospheric tide of every row, or none.")] = AIR_TIDE,
    mean_pole: Annotated[MeanPole, Option(help="The pole that the wobble is reckoned from.")] = "secular",
    eop: Annotated[Eop, Option(help="The series of Earth orientation: recomputed, or as first published.")] = "c04",
    ephemeris: Annotated[str | None, Option(metavar="FILE", help="An SPK file in place of DE421.")] = None,
    plot: Annotated[str | None, Option(metavar="FILE", help="Draw the residuals: .png, .svg or .pdf.")] = None,
    force: options.Force = False,
    json: options.Json = False,
) -> None:
    """Fit a dynamic orbit to a real one with each tide model and with none, and rank them by what is left.

    Give --admittance linear for a model that holds only its main waves, and --repair for the published FES2004.
    """
    if plot:
        Destination(plot, force)  # so that a name in use is refused before the work, not after it
    result = fit(
        orbit,
        {path: reading.for_use(path, method) for path in models},
        field=read_field(field, tide_system),
        parameters=parameters,
        daily=daily,
        estimate=[wave for item in estimate or () for wave in options.listing(item) or ()],
        satellite=satellite,
        start=start,
        end=end,
        scale=scale,
        max_degree=max_degree,
        field_degree=field_degree,
        conventional_field=not field_as_is,
        air_tide=None if air_tide == "none" else air_tide,
        mean_pole=mean_pole,
        eop=eop,
        ephemeris=ephemeris,
    )
    if plot:
        save(result.plot(), plot, force)
    if json:
        print_json(report.as_json(result))
    else:
        _print(result)
