"""tideformats synth"""

from __future__ import annotations

from typing import Annotated

from typer import Argument, Option

from synthesis.cli.additions import Additions, additions
from synthesis.cli.options import Timing, timing
from synthesis.evaluation.positions import Frame
from synthesis.series.streaming import Job, stream
from synthesis.synthesizer import Synthesizer
from tideformats.admittance.methods import Method
from tideformats.cli import options
from tideformats.cli.printing import progress
from tideformats.formats.series.layout import QuantityName
from tideformats.text.output import Destination


@options.grouped(when=timing, added=additions, method=options.admittance, reading=options.reading)
def command(
    when: Timing,
    added: Additions,
    method: Method | None,
    reading: options.Reading,
    models: Annotated[list[str] | None, Argument(metavar="[MODEL]...", help="Tide models, which are summed.")] = None,
    quantity: Annotated[QuantityName, Option(help="What to evaluate.")] = "stokes",
    position: Annotated[str | None, Option(metavar="X,Y,Z", help="One point, in metres.")] = None,
    frame: Annotated[
        Frame, Option(case_sensitive=False, help="Of positions and results: itrs is Earth-fixed, gcrs celestial.")
    ] = "itrs",
    min_degree: options.MinDegree = 2,
    max_degree: options.MaxDegree = None,
    output: Annotated[
        str | None,
        Option("-o", "--output", metavar="FILE", help=".csv, .nc or .h5. Left out: CSV to standard output."),
    ] = None,
    scheduler: Annotated[str | None, Option(metavar="ADDRESS", help="Compute on this dask cluster.")] = None,
    threads: Annotated[int | None, Option(min=1, help="Left out: one for each core.")] = None,
    compiled: Annotated[
        bool | None, Option("--compiled/--no-compiled", help="The compiled kernel, or numpy. Left out: by the size.")
    ] = None,
    force: options.Force = False,
) -> None:
    """Evaluate the sum of tide models, a gravity field, and the solid Earth and pole tides."""
    destination = Destination(output, force) if output else None
    sources = added.around(models, lambda path: reading.for_use(path, method))
    tides = Synthesizer(
        *sources,
        min_degree=min_degree,
        max_degree=max_degree,
        ephemeris=added.ephemeris,
        threads=threads,
        compiled=compiled,
    )
    track = when.track(position, tides.radius, frame)
    job = Job(tides, quantity, track.scale, when.ut1, reading.settings.love, frame)
    with progress("synthesising", len(track)) as advance:
        stream(job, track, destination, scheduler, advance)
